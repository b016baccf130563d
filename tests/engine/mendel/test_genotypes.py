"""The mendel model on SSRs and SNPs, alone and with bands."""

from dataclasses import replace

import numpy as np
import pytest

from kinband.engine import Collection, InputError, Record, Settings, score
from kinband.engine.collection import MISSING
from kinband.engine.genotypes import loci_of
from kinband.engine.mendel import sampling
from kinband.engine.mendel.layout import genotype_places
from kinband.engine.mendel.markers import Markers
from kinband.engine.mendel.parent_odds import fit_jointly
from kinband.engine.mendel.pilot import shown_inbreeding
from kinband.engine.reporting import SILENT
from kinband.engine.simulation import Scenario, simulate
from kinband.engine.verdicts import trios
from support.genotyped import genotyped
from support.judging import judged
from support.reporting import Warnings

pytestmark = pytest.mark.slow

SMALL = Scenario(size=40, founders=10, unsampled=0.2, dropout=0.01, false_bands=0.005, seed=4)


@pytest.fixture(autouse=True)
def short_chains(monkeypatch):
    monkeypatch.setattr(sampling.Plan, "for_size", lambda _: sampling.Plan(2, 4, 7, 6, 1))


def exact_share(scores, truth):
    return np.mean([set(scores.evidence[child].best[0].parents) == set(true.parents) for child, true in truth.items()])


def test_genotypes_take_the_mendel_model_which_finds_their_parents_and_null_alleles():
    simulation = simulate(replace(SMALL, markers="ssr", loci=20, null_alleles=0.1))
    scores = score(simulation.collection)
    assert scores.settings.model == "mendel" and exact_share(scores, simulation.truth) > 0.9
    assert 0.05 < scores.estimates["null_alleles"] < 0.15 and "dropout" not in scores.estimates


def test_three_kinds_of_marker_add_up_though_some_plants_lack_one():
    """One seed breeds one pedigree, whatever the markers."""
    kinds = [
        simulate(replace(SMALL, bands=48, markers=kind, loci=loci))
        for kind, loci in (("bands", 1), ("ssr", 5), ("snp", 32))
    ]
    parts = [one.collection for one in kinds]
    for number, part in enumerate(parts):
        part.calls[number::8] = MISSING
    columns = {name: sum((getattr(part, name) for part in parts), ()) for name in ("bands", "primers", "markers")}
    whole = Collection(parts[0].accessions, calls=np.hstack([part.calls for part in parts]), **columns)
    scores, truth = score(whole), kinds[0].truth
    alone = [exact_share(score(part, Settings(model="mendel")), truth) for part in parts]
    assert exact_share(scores, truth) > max(0.8, *alone)
    assert {"dropout", "ssr_misread", "snp_dropout"} <= set(scores.estimates)
    order = np.random.default_rng(0).permutation(len(whole.bands)).tolist()
    assert score(whole.take_bands(order)).evidence == scores.evidence


def test_a_false_record_is_refuted_by_the_loci_that_exclude_it():
    simulation = simulate(replace(SMALL, markers="ssr", loci=20, unsampled=0))
    child, true = next((child, true) for child, true in reversed(simulation.truth.items()) if len(true.parents) == 2)
    stranger = next(id_ for id_ in simulation.collection.ids if id_ not in true.parents)
    records = [
        Record(child, *true.parents),
        Record(child, true.parent1, stranger),
        Record(child, stranger, kind="sport"),
    ]
    right, wrong, sport = judged(simulation.collection, records)
    assert right.outcome == "agrees"
    assert (wrong.parents[1].verdict, wrong.parents[1].replacement) == ("refuted", true.parent2)
    assert 3 <= wrong.parents[1].bands_against <= 20
    assert "of 20 loci, too many for a sport" in sport.notes[0]


def test_a_line_that_is_very_like_one_parent_speaks_for_the_other_and_against_a_stranger(monkeypatch):
    alleles = 150 + 2 * np.random.default_rng(0).integers(6, size=(21, 40))
    alleles[20] = np.where(np.arange(40) < 7, alleles[1], alleles[0])
    data = genotyped(**{f"L{n}": " ".join(map(str, line)) for n, line in enumerate(alleles)})
    fit = fit_jointly(data, Settings(model="mendel"), [], SILENT)
    model = trios.TrioModel(fit, [frozenset([n]) for n in range(21)])

    def log_factor(parent):
        return model.parentages(20, range(20)).odds({parent}).log_factor

    donor = log_factor(1)
    assert model.inbreeding and donor > 0 > log_factor(2)
    monkeypatch.setattr(trios, "LEANING", 1e-100)
    assert log_factor(1) < donor


def test_a_third_allele_or_an_unknown_second_leaves_every_pair_possible():
    data = genotyped(A="150/152/154", B="150/160", C="150")
    data.calls[1, 1:] = MISSING
    (rows, chances), places = Markers.of(data).ssrs.readings, genotype_places(7)
    pairs = [
        {pair for pair in np.ndindex(5, 5) if pair[0] <= pair[1] and chances[0, row, places[pair]]}
        for row in rows[:, 0]
    ]
    assert pairs == [{(1, 2), (1, 3), (2, 3)}, {(0, 1), (1, 1), (1, 2), (1, 3), (1, 4)}, {(0, 1), (1, 1)}]


def test_of_too_many_alleles_only_the_rarest_share_a_class():
    data = genotyped(**{f"P{n}": f"100/{102 + 2 * n}" for n in range(40)})
    shown = Markers.of(data).ssrs.shown
    assert len(loci_of(data)[0].alleles) == 41 and shown.shape == (40, 31, 1)
    assert sorted(set((shown > 0).sum(axis=0)[1:, 0])) == [1, 2, 40]


def test_loci_that_tell_nothing_leave_no_parentage_sure():
    data = simulate(replace(SMALL, size=12, founders=4)).collection
    blank = replace(genotyped(**dict.fromkeys(data.ids, "150 200")), accessions=data.accessions)
    assert max(one.best[0].mu for one in score(blank).evidence.values() if one.best and one.best[0].parents) < 0.7


def test_inbred_lines_are_known_by_their_lack_of_heterozygotes():
    assert shown_inbreeding(genotyped("snp", A="A G A G", B="G A G A", C="A A G G", D="G G A A/G")) == 0.875
    assert shown_inbreeding(simulate(replace(SMALL, markers="snp")).collection) is None


def test_the_papers_model_says_that_it_reads_alleles_as_bands_and_no_allele_is_selected_away():
    data, warnings = simulate(replace(SMALL, markers="ssr")).collection, Warnings()
    found = score(data, Settings(), reporter=warnings)
    assert "reads each allele as a band" in warnings.given[0]
    assert found.evidence == score(replace(data, markers=())).evidence
    with pytest.raises(InputError, match="would drop single alleles"):
        score(data, Settings(model="mendel", select_bands="independent"))
