"""What the mendel model concludes, on small simulated collections."""

from dataclasses import replace
from graphlib import TopologicalSorter

import numpy as np
import pytest

from kinband.engine import Accession, Claim, Record, Settings, parse_date, score, weigher
from kinband.engine.collection import Collection
from kinband.engine.simulation import Scenario, simulate
from kinband.engine.simulation.breeding import breed, call_bands, draw_founder
from kinband.engine.simulation.demo import build_demo
from support.collections import collection_of, random_collection
from support.reporting import Warnings

pytestmark = pytest.mark.slow

MENDEL = Settings(model="mendel")

# Child: date, then its parents, or the source of a sport. Those named `lost` are not sampled.
GARDEN = {
    "AB": ("1900", "A", "B"),
    "CD": ("1905", "C", "D"),
    "cross": ("1920", "AB", "CD"),
    "sport": ("1925", "AB"),
    "sport2": ("1930", "sport"),
    "selfed": ("1935", "CD", "CD"),
    "of_sport": ("1940", "sport", "E"),
    "half1": ("1950", "lost", "A"),
    "half2": ("1951", "lost", "C"),
    "half3": ("1952", "lost", "F"),
    "orphan": ("1960", "lost2", "lost3"),
    "twin1": ("1970", "E", "F"),
    "twin2": ("1970", "twin1"),
    "of_twin": ("1980", "twin2", "G"),
    "G2": ("wild", "G"),
}


def bred(plan, bands=640, seed=0):
    rng, unlinked = np.random.default_rng(seed), np.full(bands, 0.5)
    frequencies = rng.uniform(0.1, 0.5, bands)
    founders = sorted({parent for _, *parents in plan.values() for parent in parents} - set(plan))
    records = [Record(id_, p[0], p[-1], "sport" if len(p) == 1 else "") for id_, (_, *p) in plan.items()]
    genotypes = breed({id_: draw_founder(frequencies, unlinked, rng) for id_ in founders}, records, unlinked, rng)
    ids = [id_ for id_ in genotypes if not id_.startswith("lost")]
    return Collection(
        tuple(Accession(id_, parse_date(plan.get(id_, ["wild"])[0]), f"'{id_} Gold'") for id_ in ids),
        tuple(f"b{n}" for n in range(bands)),
        call_bands([genotypes[id_] for id_ in ids], Scenario(), rng),
    )


def redated(data, **dates):
    accessions = (replace(a, date=parse_date(dates[a.id])) if a.id in dates else a for a in data.accessions)
    return replace(data, accessions=tuple(accessions))


def parents(scores, child):
    return set(scores.evidence[child].best[0].parents)


def assert_sound(scores):
    sources = {}
    for child, evidence in scores.evidence.items():
        mus = [one.mu for one in evidence.best]
        assert bool(mus) == (evidence.status == "scored") == bool(evidence.candidates)
        assert mus == sorted(mus, reverse=True) and sum(mus) < 1 + 1e-6
        if mus:
            best = evidence.best[0]
            assert all(best.mu - 1e-9 <= evidence.parent_mu[parent] <= 1 for parent in best.parents)
            sources[child] = {*best.parents, best.sport_of, evidence.copy_of} - {""}
    TopologicalSorter(sources).prepare()


@pytest.fixture(scope="module")
def garden():
    return score(bred(GARDEN), MENDEL)


@pytest.fixture(scope="module")
def wild_g(garden):
    """The one of two wild copies that stands for both, and the other."""
    return ("G", "G2") if garden.evidence["G2"].best else ("G2", "G")


def test_each_kind_of_origin_is_told_from_the_others(garden):
    rows = garden.frame().set_index("child")[["parent1", "parent2", "relation", "sport_of"]]
    assert rows.loc["cross"].tolist() == ["AB", "CD", "cross", ""]
    assert rows.loc["selfed"].tolist() == ["CD", "CD", "selfing", ""]
    assert rows.loc["half1"].tolist() == ["A", "", "one_parent", ""]
    assert rows.loc["orphan"].tolist() == ["", "", "none", ""]
    assert rows.loc["sport"].tolist() == ["", "", "sport", "AB"]
    assert garden.evidence["A"].status == "wild"
    assert_sound(garden)


def test_a_clone_group_is_one_candidate_named_by_its_oldest(garden):
    assert garden.evidence["sport2"].best[0].sport_of == "AB"
    assert parents(garden, "of_sport") == {"AB", "E"}
    assert garden.evidence["of_sport"].best[0].mu > 0.9
    assert garden.evidence["sport"].expected_children == 0


def test_copies_of_one_date_keep_their_parents_and_count_once(garden, wild_g):
    ((copy, original),) = [(id_, one.copy_of) for id_, one in garden.evidence.items() if one.copy_of]
    assert {copy, original} == {"twin1", "twin2"}
    assert parents(garden, copy) == parents(garden, original) == {"E", "F"}
    assert garden.frame().set_index("child").note[copy] == f"same clone as {original}"
    assert parents(garden, "of_twin") == {original, wild_g[0]}
    assert garden.evidence[wild_g[1]].best[0].sport_of == wild_g[0]


def test_siblings_share_the_label_of_their_unsampled_parent(garden):
    labels = {id_: one.unsampled_parent for id_, one in garden.evidence.items() if one.unsampled_parent}
    assert labels == {"half1": "U1", "half2": "U1", "half3": "U1"}


def test_claims_are_weighed_from_what_the_run_kept(garden, wild_g):
    def weigh(child, first, second=None, sport=False):
        return weigher(garden).weigh(Claim(child, frozenset(first), second and frozenset(second), sport))

    cross = garden.evidence["cross"]
    assert weigh("cross", ["CD"], ["AB"]).mu == pytest.approx(cross.best[0].mu)
    assert weigh("cross", ["CD"], ["AB"]).rank == 1
    assert weigh("cross", ["AB"]).mu == pytest.approx(cross.parent_mu["AB"])
    assert weigh("cross", ["E"], ["F"]).mu < 1e-6
    assert weigh("of_sport", ["sport2"], ["E", "F"]).mu > 0.9
    assert weigh("half1", ["A"]).mu > 0.8
    assert weigh("sport2", ["sport"], sport=True).mu > 0.9
    assert weigh("sport", ["AB"]).mu < 0.05
    assert weigh("cross", ["AB"], sport=True).mu < 1e-6
    assert weigh("twin1", ["twin2"], sport=True).mu == weigh("twin2", ["twin1"], sport=True).mu > 0.9
    assert weigh("cross", ["orphan"]) is weigh("cross", ["AB"], ["orphan"]) is None
    assert weigh("AB", ["sport"], sport=True) is None
    assert weigh("A", ["B"]) is weigh(wild_g[1], ["B"]) is None


def test_an_unsampled_child_of_a_sampled_plant_is_not_taken_for_it():
    plan = {"lost": ("1900", "A", "B"), "grandchild": ("1920", "lost", "C"), "CD": ("1910", "C", "D")}
    assert parents(score(bred(plan), MENDEL), "grandchild") == {"C"}


def test_rates_are_estimated_unless_given():
    simulation = simulate(Scenario(size=50, founders=8, dropout=0.08, false_bands=0.02, seed=3))
    scores = score(simulation.collection, replace(MENDEL, selfing=0.05))
    assert scores.estimates["dropout"] == pytest.approx(0.08, abs=0.025)
    assert scores.estimates["false_bands"] == pytest.approx(0.02, abs=0.012)
    assert scores.estimates["unsampled"] < 0.1
    assert "selfing" not in scores.estimates
    assert np.mean([parents(scores, child) == set(true.parents) for child, true in simulation.truth.items()]) > 0.75


def test_a_mixed_sample_is_named_and_still_found_as_a_parent():
    plan = {f"child{n}": (f"19{n}0", "P", mate) for n, mate in enumerate("ABCDEF")} | {"Q": ("1990", "lost", "lost")}
    plan |= {f"other{n}": ("1995", *pair) for n, pair in enumerate(["AB", "CD", "EF", "AD", "BE", "CF"])}
    data, warnings = bred(plan), Warnings()
    data.calls[data.row_of["P"]] |= data.calls[data.row_of["Q"]]
    scores = score(data, MENDEL, reporter=warnings)
    assert [message.split(":")[0] for message in warnings.given if "mixed" in message] == ["P"]
    assert parents(scores, "child0") == {"P", "A"}


SMALL = {"AB": ("1900", "A", "B"), "CD": ("1905", "C", "D"), "cross": ("1920", "AB", "CD")}


@pytest.mark.parametrize("date", ["", "1900-1950", "after 1890"])
def test_an_undated_or_vaguely_dated_accession_can_be_a_parent(date):
    scores = score(redated(bred(SMALL), AB=date), MENDEL)
    assert parents(scores, "cross") == {"AB", "CD"}
    assert parents(scores, "AB") == {"A", "B"}


@pytest.mark.parametrize("seed", range(2))
def test_an_undated_copy_is_a_sport_and_not_the_parent_of_its_original(seed):
    scores = score(bred(SMALL | {"copy": ("", "cross"), "copy2": ("", "AB")}), replace(MENDEL, seed=seed))
    assert [scores.evidence[id_].best[0].sport_of for id_ in ("copy", "copy2")] == ["cross", "AB"]
    assert scores.evidence["copy"].best[0].mu > 0.95
    assert parents(scores, "cross") == {"AB", "CD"}


def test_date_slack_admits_a_parent_that_was_accessioned_late():
    data, claim = redated(bred(SMALL), AB="1930"), Claim("cross", frozenset({"AB"}))
    strict, slack = score(data, MENDEL), score(data, replace(MENDEL, date_slack=30))
    assert "AB" not in parents(strict, "cross") and weigher(strict).weigh(claim) is None
    assert parents(slack, "cross") == {"AB", "CD"} and weigher(slack).weigh(claim).mu > 0.9


@pytest.fixture(scope="module")
def dated_and_undated():
    data = bred(
        {"child": ("1950", "parent", "lost")} | {pair: ("1900", *pair) for pair in ("AB", "CD", "EF", "GH", "IJ")}
    )
    return score(data, MENDEL), score(redated(data, parent="", child=""), MENDEL)


def parent_mu(scores, child, parent):
    return weigher(scores).weigh(Claim(child, frozenset({parent}))).mu


def test_without_dates_a_parent_and_child_are_not_put_in_order_with_confidence(dated_and_undated):
    dated, undated = dated_and_undated
    assert parent_mu(dated, "child", "parent") > 0.9, "the bands must show the relationship"
    assert max(parent_mu(undated, "child", "parent"), parent_mu(undated, "parent", "child")) < 0.7
    assert_sound(undated)


def test_without_dates_both_orders_of_a_parent_and_child_are_as_likely(dated_and_undated):
    _, undated = dated_and_undated
    # With an unsampled mate, the two orders have the same likelihood.
    assert parent_mu(undated, "child", "parent") == pytest.approx(parent_mu(undated, "parent", "child"), abs=0.3)


def test_records_count_only_when_given_weight_and_only_by_sure_names():
    data = bred(SMALL, bands=12)
    claim = Claim("cross", frozenset({"AB"}), frozenset({"CD"}))
    records = [Record("cross gold", "ab gold", "CD")]
    plain, weighted = (score(data, replace(MENDEL, record_weight=w), records=records) for w in (0, 5))
    assert plain.records == () and weighted.records == tuple(records)
    assert plain.evidence == score(data, MENDEL).evidence
    assert weigher(weighted).weigh(claim).mu > weigher(plain).weigh(claim).mu + 0.3
    misspelt = score(data, replace(MENDEL, record_weight=5), records=[Record("cross", "ab golt")])
    assert misspelt.evidence == plain.evidence


def test_the_bands_overrule_a_wrong_record():
    records = [Record("cross", "A", "C"), Record("CD", "AB", kind="sport"), Record("AB", "A", "A")]
    scores = score(bred(SMALL), replace(MENDEL, record_weight=5), records=records)
    assert [parents(scores, child) for child in SMALL] == [{"A", "B"}, {"C", "D"}, {"AB", "CD"}]


def test_row_and_column_order_change_nothing():
    data, rng = random_collection(0, size=8), np.random.default_rng(0)
    shuffled = data.take_accessions(rng.permutation(8)).take_bands(rng.permutation(20))
    assert score(shuffled, MENDEL).evidence == score(data, MENDEL).evidence


def test_another_seed_moves_mu_a_little_and_no_likely_parentage():
    data = bred(GARDEN, bands=100)
    one, other = (score(data, replace(MENDEL, seed=seed)).frame() for seed in (0, 1))
    likely = (one.mu > 0.5) | (other.mu > 0.5)
    assert one[likely].iloc[:, :3].equals(other[likely].iloc[:, :3]) and one.sport_of.equals(other.sport_of)
    assert one.mu.between(0.4, 0.95).sum() > 5, "the collection must leave room for doubt"
    assert 0 < (one.mu - other.mu).abs().max() < 0.1


@pytest.mark.parametrize(
    ("seed", "options"),
    list(
        enumerate(
            [
                {},
                {"date_slack": 25},
                {"undated": "founder"},
                {"unsampled": 0, "selfing": 0, "dropout": 0, "false_bands": 0},
                {"unsampled": 0.99, "selfing": 0.99},
            ]
        )
    ),
)
def test_awkward_collections_give_sound_acyclic_results(seed, options):
    data = random_collection(seed, size=9)
    data.calls[1:3], data.calls[3] = data.calls[0], -1
    assert_sound(score(data, replace(MENDEL, **options)))


@pytest.mark.parametrize("dates", [["wild"], [""], ["wild", "wild"], ["", ""], ["1960", "1960"], ["1950", "1960"]])
def test_the_smallest_collections(dates):
    assert_sound(score(collection_of({f"A{n}": (date, "1") for n, date in enumerate(dates)}), MENDEL))


def test_the_demo_of_several_species_has_no_confident_error():
    simulation, warnings = build_demo().simulation, Warnings()
    scores, truth = score(simulation.collection, MENDEL, reporter=warnings), simulation.truth
    source = {child: true.sport_of for child, true in truth.items() if true.sport_of}
    rows = scores.frame(0.9)
    assert not warnings.given and len(rows) > 0.9 * len(truth)
    for row in rows.itertuples():
        assert row.sport_of == truth[row.child].sport_of
        assert parents(scores, row.child) == {source.get(parent, parent) for parent in truth[row.child].parents}
