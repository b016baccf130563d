from dataclasses import replace

import numpy as np
import pytest

from kinband.engine import MISSING, Evidence, InputError, Parentage, Scores, Settings
from kinband.engine.power.study import power, tally_links
from kinband.engine.simulation import Scenario, simulate
from kinband.engine.simulation.lookalikes import Conditions, Lookalikes
from support.collections import collection_of, random_collection

pytestmark = pytest.mark.slow

PLAIN = Conditions(dropout=0, false_bands=0, unsampled=0, selfing=0, sports=0)
SMALL = Scenario(size=25, founders=8, bands=60)


def test_links_are_counted_by_hand():
    best = {
        "cross": Parentage("a", "b", 0.9),
        "half": Parentage("a", "c", 0.5),
        "selfed": Parentage("a", "a", 0.3),
        "sport": Parentage("", "", 0.9, "b"),
        "orphan": Parentage("", "", 0.9),
    }
    truth = {"cross": {"a", "b"}, "half": {"a", "b"}, "selfed": {"b"}, "sport": {"b"}, "orphan": set()}
    evidence = {child: Evidence(status="scored", candidates=3, best=(one,)) for child, one in best.items()}
    scores = Scores(collection=random_collection(0), settings=Settings(), evidence=evidence)
    assert tally_links(scores, truth, [0.3, 0.6]).tolist() == [[4, 6, 6, 2, 4, 0.8], [3, 3, 6, 2, 2, 0.4]]


def test_a_lookalike_keeps_dates_gaps_founders_and_frequencies():
    real = simulate(Scenario(missing=0.05, coarse_dates=0.3, missing_dates=0.1)).collection.in_order()
    drawn, parents = Lookalikes(real).draw(PLAIN, np.random.default_rng(0))
    assert drawn.accessions == real.accessions
    for call, rows in ((MISSING, 85), (1, 12)):
        assert np.array_equal(*((one.calls[:rows] == call).sum(axis=1) for one in (real, drawn)))
    assert drawn.absent_share.mean() == pytest.approx(real.absent_share.mean(), abs=0.04)
    t = {accession.id: accession.date.t for accession in real.accessions}
    assert len(parents) == 73
    for child, pair in parents.items():
        own, one, other = (drawn.calls[drawn.row_of[id_]] for id_ in (child, *pair))
        assert not ((own == 1) & (one == 0) & (other == 0)).any()
        assert all(t[parent] < t[child] or np.isinf(t[parent]) for parent in pair)


def test_the_unsampled_share_is_of_parents():
    lookalikes = Lookalikes(simulate(Scenario(size=400, bands=5)).collection.in_order())
    parents = lookalikes.draw(replace(PLAIN, unsampled=0.3), np.random.default_rng(0))[1]
    assert np.mean([len(pair) for pair in parents.values()]) == pytest.approx(1.4, abs=0.1)


@pytest.mark.long
def test_more_bands_help_unsampled_parents_harm_and_order_changes_nothing():
    data = simulate(SMALL).collection
    result = power(data, precision=0.9, more_bands=[4], repeats=8, conditions={"unsampled": 0})
    own, more = (rows.set_index("threshold") for _, rows in result.table.groupby("bands"))
    assert (own.bands[0.2], more.bands[0.2]) == (60, 240)
    assert more.precision[0.2] > own.precision[0.2] + 0.05 and more.found[0.9] > own.found[0.9]
    assert own.found.is_monotonic_decreasing
    assert result.threshold == own.index[own.precision >= 0.9][0]
    assert f"use `threshold` {result.threshold:g}" in result.advice()[0]

    turned = data.take_accessions(range(24, -1, -1)).take_bands(range(59, -1, -1))
    worse = power(turned, thresholds=[0.2], more_bands=(), repeats=8, conditions={"unsampled": 0.6})
    assert worse.conditions == replace(result.conditions, unsampled=0.6)
    assert worse.table.precision[0] < own.precision[0.2] - 0.2
    assert worse.threshold is None and "no threshold reaches 95%" in worse.advice()[0]
    assert "`unsampled` 0.600 (given)" in worse.assumptions()


@pytest.mark.parametrize(
    "rows",
    [
        {"a": ("wild", "1"), "b": ("1960", "1")},
        {"a": ("1950", "10?"), "b": ("1960", "11?"), "c": ("", "???"), "d": ("", "01?"), "e": ("1970", "00?")},
    ],
)
def test_the_smallest_collections_get_an_answer(rows):
    table = power(collection_of(rows), thresholds=[0.1], more_bands=(), repeats=3).table
    assert 0 <= table.precision[0] <= 1


def test_a_collection_without_candidates_is_refused():
    with pytest.raises(InputError, match="Check the dates"):
        power(collection_of({"a": ("1960", "10"), "b": ("1960", "01")}))


@pytest.mark.parametrize(
    ("bad", "named"),
    [
        ({"precision": 95}, "`precision`"),
        ({"more_bands": [500]}, "`more_bands`"),
        ({"repeats": 0}, "`repeats`"),
        ({"conditions": {"unsampled": 1}}, "`unsampled`"),
        ({"conditions": {"lost": 0.1}}, "'lost'"),
        ({"thresholds": []}, "threshold"),
    ],
)
def test_bad_arguments_name_their_option(bad, named):
    with pytest.raises(InputError, match=named):
        power(random_collection(0), **bad)
