"""The mendel model's fast parts against sums over every genotype and every pedigree."""

from dataclasses import replace

import numpy as np
import pytest

from kinband.engine import parse_date
from kinband.engine.mendel import mating, pools
from kinband.engine.mendel.chances import Genotypes, log_likelihoods
from kinband.engine.mendel.exposure import expose
from kinband.engine.mendel.inheritance import BAND, CROSS, LINE_SLIP, SELFING, SLIP, Locus, Transmission
from kinband.engine.mendel.layout import Layout, joined
from kinband.engine.mendel.pedigree import POPULATION, Pedigree, parents_by_row
from kinband.engine.mendel.peeling import peel_all
from kinband.engine.mendel.prior import GAP_CLASSES, gap_classes
from kinband.engine.mendel.tempering import Tempering
from kinband.engine.mendel.timeline import Timeline
from kinband.engine.simulation import Scenario, simulate
from support.enumeration import DRIFT, largest_gaps, sampled_chain, seedling

pytestmark = pytest.mark.slow


def tiny(dates, seed, bands=24):
    """One more plant was bred than is sampled."""
    scenario = Scenario(size=len(dates) + 1, founders=2, unsampled=1 / (len(dates) + 1), bands=bands, seed=seed)
    data = simulate(scenario).collection.in_order()
    accessions = (replace(one, date=parse_date(date)) for one, date in zip(data.accessions, dates, strict=True))
    return replace(data, accessions=tuple(accessions))


@pytest.mark.parametrize(
    ("dates", "seed"), [(["wild", "1950", "1960"], 0), (["wild", "1950", "1950"], 1), (["wild", "wild", "1950"], 2)]
)
@pytest.mark.long
def test_mu_agrees_with_the_sum_over_every_pedigree_with_learnt_rates_and_unsampled_parents(dates, seed):
    """So few plants make tight loops, where peeling is at its worst."""
    assert max(largest_gaps(sampled_chain(tiny(dates, seed), 1500))) < 0.1


@pytest.mark.parametrize(("dates", "seed"), [(["wild", "1950", "1960"], 0), (["wild", "1950", "1950"], 1)])
@pytest.mark.long
def test_it_agrees_among_inbred_lines_too(dates, seed, monkeypatch):
    """The factor for backcrosses is that of a large collection, so that a move which forgot it would show."""
    monkeypatch.setattr(mating, "BACKCROSSES", 3.0)
    assert max(largest_gaps(sampled_chain(tiny(dates, seed), 1500, inbreeding=0.98))) < 0.1


def codominant(alleles):
    """A marker whose genotypes are all the unordered pairs of so many alleles."""
    pairs = [(a, b) for a in range(alleles) for b in range(a + 1)]
    fusion = [[pairs.index((max(a, b), min(a, b))) for b in range(alleles)] for a in range(alleles)]
    return Locus(np.eye(alleles)[pairs].mean(axis=1), np.eye(len(pairs))[fusion], np.eye(len(pairs)))


@pytest.mark.parametrize(
    ("locus", "inbreeding", "lines"),
    [(BAND, (0.0, 0.0), False), (BAND, (0.5, 0.875), True), (codominant(3), (0.0, 0.5), False)],
)
def test_peeling_is_exact_without_loops_for_any_number_of_states(locus, inbreeding, lines):
    rng, (states, alleles) = np.random.default_rng(0), locus.segregation.shape
    timeline = Timeline(tiny(["wild"] * 3 + ["1950", "1950", "1960", "1970"], 0).accessions, 0)
    pedigree = Pedigree.unrelated(timeline, timeline.latest)
    families = [(CROSS, 0, 1, [3, 4]), (CROSS, 3, 2, [5]), (SELFING, 5, POPULATION, [6])]
    for family, (kind, first, second, children) in enumerate(families):
        pedigree.families[family] = kind, children[0], len(children), 1
        pedigree.plants["family"][children], pedigree.plants["sibling"][children] = family, [*children[1:], -1]
        for edge, parent in enumerate((first, second), 2 * family):
            pedigree.edges[edge] = parent, -1, True
            pedigree.plants["edge"][parent] = edge
    assert parents_by_row(pedigree)[4].tolist() == [0, 1]

    tables, frequencies = Transmission.of(locus, inbreeding, lines), rng.dirichlet(np.ones(alleles), 16).T
    genotypes = Genotypes.blank(pedigree, Layout.of(Tempering.of(np.ones(16)).blocks, locus.segregation))
    penetrance, founder = rng.uniform(0.02, 1, (7, states, 16)), locus.genotypes(frequencies, inbreeding[0])
    genotypes.penetrance[:], genotypes.anterior[:] = joined(penetrance), joined(founder)
    for _ in range(2):
        peel_all(pedigree, genotypes, tables)

    union = locus.union(inbreeding[1], LINE_SLIP if lines else SLIP)
    law = np.einsum("ga,hb,abk->ghk", locus.segregation, locus.segregation, union)
    # Axis 10 + i is plant i as it was crossed, which full siblings share.
    drift = DRIFT if lines else np.eye(states)
    factors = [operand for plant in range(4) for operand in (drift, [plant, 10 + plant])]
    factors += [founder, [0, 9], founder, [1, 9], founder, [2, 9], law, [10, 11, 3], law, [10, 11, 4], law, [13, 12, 5]]
    factors += [law, [5, 5, 6], *(operand for plant in range(7) for operand in (penetrance[plant], [plant, 9]))]
    for plant in range(7):
        exact = np.einsum(*factors, [plant, 9], optimize="greedy")
        assert genotypes.marginal[plant] == pytest.approx(joined(exact / exact.sum(axis=0)), abs=1e-4)


@pytest.mark.parametrize("selfings", [0, 1, 4])
def test_inbreeding_is_generations_of_selfing(selfings):
    plant, gametes = BAND.fusion[0, 1], np.array([0, 0.5, 1])
    for _ in range(selfings):
        plant = seedling(gametes, gametes, 0) @ plant
    assert BAND.union(1 - 0.5**selfings)[0, 1] == pytest.approx(plant, abs=2e-3)


@pytest.mark.parametrize("states", [2, 3, 6])
def test_the_kernel_equals_a_weighted_sum_of_logarithms(states):
    rng, tempering = np.random.default_rng(0), Tempering.of(np.repeat([0.25, 1], [192, 208]))
    likelihoods = rng.uniform(0.05, 1, (3, states, 400))
    chances = np.ascontiguousarray(rng.dirichlet(np.ones(states), (5, 400)).swapaxes(1, 2), dtype=np.float32)
    expected = np.log(np.einsum("isl,jsl->ijl", likelihoods, chances)) @ np.repeat([1, 0.25], [208, 192])
    layout = Layout.of(tempering.blocks, np.ones((states, 2)))
    found = log_likelihoods(layout, "genotype", joined(likelihoods), joined(chances), np.arange(5))
    assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("pooled", [False, True])
def test_short_lists_give_the_posterior_of_the_whole_list(pooled, monkeypatch):
    """One child of 60 wild plants, with too few bands to tell, and a prior that leaves only the pairs to sum over."""
    data = tiny(["wild"] * 60 + ["1950"], 0, bands=16)
    if pooled:
        monkeypatch.setattr(pools, "POOLED_FROM", 0)
        monkeypatch.setattr(pools, "LIKELY", 4)
    chain = sampled_chain(data, 0, unsampled=0.0, selfing=0.0, inbreeding=0.0)
    assert bool(chain.mating.prior.pools.size) == pooled
    prior, sums = chain.mating.prior, np.zeros(60)
    prior.sources[:] = -1
    # With no wild plant akin to another, each genotype rests on its own calls.
    chain.mating.origins[1] = 0, 0, 0, 1
    chain.mating.draw = lambda *_: None
    with chain.peeled():
        chain.sweep()
        for _ in range(1000):
            chain.sweep()
            sums[chain.seedling_parents()[60]] += 1 / 1000
        beliefs = chain.genotypes.anterior[POPULATION] * chain.genotypes.penetrance[:60].astype(float)
    beliefs = chain.layout.parts(beliefs)[0]
    gametes = (beliefs[:, 1] / 2 + beliefs[:, 2]) / beliefs.sum(axis=1)
    calls = (seedling(gametes[:, None], gametes, 0) * chain.two.errors.penetrance()[60][:, None, None]).sum(axis=0)
    each = 1 / prior.terms["exposure"][:60]
    pairs = np.exp(np.log(calls) @ chain.two.tempering.weights) * np.outer(each, each) * (1 - np.eye(60))
    assert sums.max() < 0.7, "the bands must leave room for doubt"
    assert sums == pytest.approx(2 * pairs.sum(axis=0) / pairs.sum(), abs=0.05)


def test_the_normalisers_by_era_equal_those_taken_child_by_child():
    dates = ["wild"] * 3 + ["1950"] * 3 + ["1953", "1960s", "1960s", "1965", "1990", "1990", "", ""]
    rng, size, timeline = np.random.default_rng(0), len(dates), Timeline(tiny(dates, 0).accessions, 0)
    gaps, popularity = rng.uniform(0.5, 2, GAP_CLASSES), rng.uniform(0.5, 2, size)
    parents = rng.integers(3, size=size) * ~timeline.wild * 1.0
    totals, exposure, by_gap = np.zeros(size), np.zeros(size), np.zeros(GAP_CLASSES)
    plants = Pedigree.unrelated(timeline, timeline.latest).plants[:size]
    expose(plants, 0.0, gaps, popularity, parents, totals, exposure, by_gap)

    allowed = np.array([[timeline.allows(parent, child) for parent in range(size)] for child in range(size)])
    shares = allowed * np.where(timeline.latest < timeline.earliest[:, None], 1, 0.5)
    classes = gap_classes(timeline.dated[:, None] - timeline.dated)
    assert totals == pytest.approx(shares * gaps[classes] @ popularity)
    met = shares * (parents / np.where(parents, totals, 1))[:, None]
    assert exposure == pytest.approx((met * gaps[classes]).sum(axis=0))
    assert by_gap == pytest.approx(np.bincount(classes.ravel(), (met * popularity).ravel(), GAP_CLASSES))
