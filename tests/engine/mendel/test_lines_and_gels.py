"""Inbred lines, uneven gels and replicate lanes."""

from dataclasses import replace

import numpy as np
import pytest

from kinband.engine import Accession, Collection, InputError, Settings, parse_date, score
from kinband.engine.collection import Replicates
from kinband.engine.mendel.errors import PRIOR_RATES, error_prior
from kinband.engine.mendel.gels import LOSSES, gel_losses
from kinband.engine.mendel.pilot import Findings
from kinband.engine.mendel.sampling import Plan, start_chains
from kinband.engine.mendel.workers import Workers
from kinband.engine.reporting import SILENT, Reporter
from kinband.engine.simulation import Scenario, simulate

pytestmark = pytest.mark.slow

MENDEL = Settings(model="mendel")


class Notices(Reporter):
    def __init__(self):
        self.said = []
        self.say = self.said.append


def exact_share(scores, truth):
    return np.mean([set(scores.evidence[child].best[0].parents) == set(parents) for child, parents in truth.items()])


@pytest.fixture(scope="module")
def lines():
    """Pure lines, and last a duplicate of one."""
    rng, truth = np.random.default_rng(0), {}
    calls = list(rng.random((8, 160)) < 0.4)
    for row in range(8, 36):
        one, other = rng.choice(row, 2, replace=False)
        calls.append(np.where(rng.random(160) < 0.5, calls[one], calls[other]))
        truth[f"L{row}"] = f"L{one}", f"L{other}"
    read = np.array([*calls, calls[9]]) ^ (rng.random((37, 160)) < 0.005)
    accessions = tuple(Accession(f"L{row}", parse_date("wild" if row < 8 else str(1900 + row))) for row in range(37))
    return Collection(accessions, tuple(f"b{n}" for n in range(160)), read.astype(np.int8)), truth


def test_inbred_lines_are_recognised_and_their_parents_found(lines):
    (data, truth), notices = lines, Notices()
    scores = score(data, MENDEL, reporter=notices)
    assert min(scores.estimates["inbreeding"], scores.estimates["founder_inbreeding"]) > 0.85
    assert "inbred lines" in notices.said[0]
    assert exact_share(scores, truth) > 0.9
    assert scores.evidence["L36"].best[0].sport_of == "L9"


def test_sister_lines_keep_a_parent_whose_sample_is_not_quite_the_plant_that_was_crossed(lines):
    """The last two sisters are identical, and are still two lines."""
    data, rng = lines[0].take_accessions(range(24)), np.random.default_rng(1)
    crossed = data.calls[2] ^ np.isin(np.arange(160), np.flatnonzero(data.calls[2] == data.calls[5])[:3])
    sisters = [np.where(rng.random(160) < 0.5, crossed, data.calls[5]) for _ in range(6)]
    accessions = (*data.accessions, *(Accession(f"S{n}", parse_date("1950")) for n in range(7)))
    calls = np.vstack([data.calls, *sisters, sisters[-1]]).astype(np.int8)
    scores = score(replace(data, accessions=accessions, calls=calls), replace(MENDEL, inbreeding=0.98))
    for sister in (scores.evidence[f"S{n}"] for n in range(7)):
        assert set(sister.best[0].parents) == {"L2", "L5"} and sister.best[0].mu > 0.9 and not sister.copy_of


def test_a_backcrossed_line_gets_both_its_parents(lines):
    """A quarter of its bands are from the donor."""
    data, rng = lines[0].take_accessions(range(24)), np.random.default_rng(2)
    pairs = [(0, 1), (2, 3), (4, 5), (6, 7)]
    crossed = [np.where(rng.random(160) < 0.75, data.calls[one], data.calls[donor]) for one, donor in pairs]
    accessions = (*data.accessions, *(Accession(f"B{n}", parse_date(str(1950 + n))) for n in range(4)))
    data = replace(data, accessions=accessions, calls=np.vstack([data.calls, *crossed]).astype(np.int8))
    scores = score(data, replace(MENDEL, inbreeding=0.98))
    assert exact_share(scores, {f"B{n}": (f"L{one}", f"L{donor}") for n, (one, donor) in enumerate(pairs)}) == 1


@pytest.mark.parametrize(
    ("leads", "weight", "inbred"),
    [([100, -100], 1, False), ([100, 100, 0], 1, True), ([-100], 1, False), ([100], 0.2, False)],
)
def test_lines_must_win_the_pilots_trial_twice(monkeypatch, leads, weight, inbred):
    """Each lead is that of the second pilot, which starts inbred, in one comparison. Linked bands discount it."""
    leads = list(leads)

    def run(self, work, pilots, sweeps):
        lead, weights = leads.pop(0), np.full(len(SIMULATION.collection.bands), weight)
        return [Findings(pilots[0], 0, weights), Findings(pilots[1], lead, weights)]

    monkeypatch.setattr(Workers, "map", run)
    workers = Workers(None, SILENT, print)
    (chain,) = start_chains(SIMULATION.collection.in_order(), MENDEL, (), Plan(1, 1, 0, 0, 0), workers)
    assert (chain.inbreeding[1] > 0, chain.on_trial, leads) == (inbred, False, [])


def test_inbreeding_can_be_stated(lines):
    settings = replace(MENDEL, inbreeding=1.0)
    scores = score(lines[0], settings)
    assert "inbreeding" not in scores.estimates and exact_share(scores, lines[1]) > 0.9
    assert Settings.from_json(settings.to_json()) == settings and "inbreeding" not in MENDEL.to_json()
    with pytest.raises(InputError, match="between 0 and 1"):
        replace(MENDEL, inbreeding=1.5)


SIMULATION = simulate(Scenario(size=48, founders=8, bands=128, seed=1))


def in_batches(data, names):
    accessions = (replace(one, batch=names[row % len(names)]) for row, one in enumerate(data.accessions))
    return replace(data, accessions=tuple(accessions))


def test_batches_change_nothing_unless_the_gels_differ():
    plain, labelled = (
        score(data, MENDEL) for data in (SIMULATION.collection, in_batches(SIMULATION.collection, "abc"))
    )
    assert (plain.evidence, plain.estimates) == (labelled.evidence, labelled.estimates)
    assert plain.estimates["inbreeding"] == 0


@pytest.mark.long
def test_each_gel_has_its_own_dropout_whatever_it_is_called():
    lost = np.random.default_rng(0).random((3, 128)) < 0.12
    data = replace(SIMULATION.collection, calls=SIMULATION.collection.calls * ~lost[np.arange(48) % 3])
    truth, notices = {child: true.parents for child, true in SIMULATION.truth.items()}, Notices()
    scores = score(in_batches(data, "abc"), MENDEL, reporter=notices)
    assert scores.estimates["gel_dropout"] == pytest.approx(lost.mean(), abs=0.04)
    assert "batches differ" in notices.said[0]
    assert exact_share(scores, truth) > exact_share(score(data, MENDEL), truth) + 0.1
    assert score(in_batches(data, ["z", "gel 10", "Gel 2"]), MENDEL).evidence == scores.evidence


def test_a_call_is_no_evidence_for_its_own_loss():
    calls, gels = np.array([[0, 1], [0, 0], [0, 1], [0, 1], [1, 0]], dtype=np.int8), np.array([0, 0, 0, 0, -1])
    losses = gel_losses(calls, np.full((5, 2), 0.97), gels)
    assert losses[0, 0] > 0.9 * LOSSES[-1] and losses[1, 1] < 0.05 and not losses[4].any()


def test_replicate_lanes_inform_the_error_rates():
    assert error_prior(Replicates())[0] == list(PRIOR_RATES)
    assert error_prior(Replicates(4800, 4800, 400))[0] == pytest.approx(PRIOR_RATES)
    data = simulate(Scenario(size=12, founders=4, bands=48)).collection
    clean, noisy = (score(replace(data, replicates=Replicates(900, 900, clashes)), MENDEL) for clashes in (5, 300))
    assert noisy.estimates["dropout"] > 3 * clean.estimates["dropout"]
