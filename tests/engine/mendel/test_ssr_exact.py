"""The likelihood of SSRs against its definition, written out with full tables."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

from kinband.engine import Accession, parse_date
from kinband.engine.genotypes import from_genotypes
from kinband.engine.mendel.chances import Genotypes, log_likelihoods
from kinband.engine.mendel.inheritance import BAND, CLOSE_KIN, CROSS, KIN, SELFING, SPORT, SSR_SLIP, Transmission
from kinband.engine.mendel.layout import Layout, allele_pairs, genotype_places, joined
from kinband.engine.mendel.markers import Markers
from kinband.engine.mendel.panels import ssr_genotypes
from kinband.engine.mendel.pedigree import POPULATION, Pedigree
from kinband.engine.mendel.peeling import peel_all
from kinband.engine.mendel.tempering import Tempering
from kinband.engine.mendel.timeline import Timeline
from kinband.engine.simulation import Scenario, simulate
from support.enumeration import sampled_chain

pytestmark = pytest.mark.slow

FAMILIES = [
    (CROSS, 0, 1, [3, 4, 5]),
    (CROSS, 3, 2, [6]),
    (SELFING, 6, POPULATION, [7, 8]),
    (KIN, 4, POPULATION, [9]),
    (CLOSE_KIN, 5, POPULATION, [10]),
    (SPORT, 9, POPULATION, [11]),
]
PLANTS, LOCI, LOCUS = 12, 3, 20


def cross_law(alleles, inbreeding):
    """(mother, father, child), by listing the gametes."""
    pairs, places = allele_pairs(alleles).T, genotype_places(alleles)
    law = np.zeros((len(pairs),) * 3)
    for (mother, ones), (father, others) in product(enumerate(pairs), repeat=2):
        for one, other in product(ones, others):
            law[mother, father, places[one, other]] += (1 - inbreeding) / 4
            law[mother, father, places[one, one]] += inbreeding / 8
            law[mother, father, places[other, other]] += inbreeding / 8
    return law


def peeled(alleles, inbreeding, frequencies, penetrance, bands):
    timeline = Timeline([Accession(str(n), parse_date("wild" if n < 3 else "1950")) for n in range(PLANTS)], 0)
    pedigree = Pedigree.unrelated(timeline, np.arange(PLANTS))
    for family, (kind, first, second, children) in enumerate(FAMILIES):
        pedigree.families[family] = kind, children[0], len(children), kind in (CROSS, SELFING)
        pedigree.plants["family"][children], pedigree.plants["sibling"][children] = family, [*children[1:], -1]
        for edge, parent in enumerate((first, second), 2 * family):
            pedigree.edges[edge] = parent, pedigree.plants["edge"][parent], True
            pedigree.plants["edge"][parent] = edge if parent != POPULATION else -1
    layout = Layout.of(Tempering.of(np.ones(bands)).blocks, BAND.segregation, LOCI, alleles)
    genotypes = Genotypes.blank(pedigree, layout)
    genotypes.penetrance[:] = joined(np.ones((PLANTS, 3, bands)), penetrance)
    genotypes.anterior[:] = joined(np.ones((3, bands)) / 3, ssr_genotypes(frequencies, inbreeding[0]))
    genotypes.gamete[POPULATION] = joined(np.ones((2, bands)) / 2, frequencies)
    for _ in range(3):
        peel_all(pedigree, genotypes, Transmission.of(BAND, inbreeding))
    return layout.parts(genotypes.marginal)[1], layout.parts(genotypes.seedling, "pair")[1]


def exactly(alleles, inbreeding, frequencies, penetrance):
    """Each plant's genotype chances, and those of the two gametes of a further seedling of each family."""
    founder, law = ssr_genotypes(frequencies, inbreeding[0]), cross_law(alleles, inbreeding[1]) + SSR_SLIP
    selfed, kin = np.einsum("ggk,l->gkl", law, np.ones(LOCI)), np.einsum("ghk,hl->gkl", law, founder)
    copied = (np.eye(len(law)) + SSR_SLIP)[:, :, None] * np.ones(LOCI)
    lone = {SELFING: selfed, KIN: kin, CLOSE_KIN: (selfed + kin) / 2, SPORT: copied}
    factors = [operand for plant in range(3) for operand in (founder, [plant, LOCUS])]
    factors += [operand for plant in range(PLANTS) for operand in (penetrance[plant], [plant, LOCUS])]
    for kind, first, second, children in FAMILIES:
        for child in children:
            factors += [law, [first, second, child]] if kind == CROSS else [lone[kind], [first, child, LOCUS]]

    def chances(*more):
        found = np.einsum(*factors, *more, optimize=("greedy", 10**7))
        return found / found.sum(axis=0)

    outbred = cross_law(alleles, 0)
    further = [[a, a if kind == SELFING else b, PLANTS] for kind, a, b, _ in FAMILIES[:3]]
    return [chances([plant, LOCUS]) for plant in range(PLANTS)], [chances(outbred, f, [PLANTS, LOCUS]) for f in further]


@pytest.mark.parametrize(("inbreeding", "bands"), [((0.0, 0.0), 0), ((0.25, 0.75), 16)])
def test_peeling_is_exact_with_four_alleles_and_a_null(inbreeding, bands):
    rng, frequencies = np.random.default_rng(0), np.full((7, LOCI), 1e-9)
    for locus in range(LOCI):
        frequencies[[0, *1 + rng.permutation(6)[:4]], locus] = rng.dirichlet(np.full(5, 3))
    penetrance = rng.uniform(0.02, 1, (PLANTS, 28, LOCI))
    # The first child of an only child's parent ties the gametes of a second together, unless a parent is known.
    penetrance[2] = (ssr_genotypes(frequencies, 0) == ssr_genotypes(frequencies, 0).max(axis=0)) + 1e-7
    found = peeled(7, inbreeding, frequencies, penetrance, bands)
    for ours, exact in zip(found, exactly(7, inbreeding, frequencies, penetrance), strict=True):
        assert ours[: len(exact)] == pytest.approx(np.array(exact), abs=2e-4)


def test_with_more_alleles_it_is_close_though_neither_parent_of_a_family_was_read():
    rng, places = np.random.default_rng(1), genotype_places(11)
    frequencies, penetrance = rng.dirichlet(np.full(11, 3), LOCI).T, np.full((PLANTS, 66, LOCI), 1e-4)
    for locus in range(LOCI):
        true = {plant: rng.choice(11, 2, p=frequencies[:, locus]) for plant in (0, 1, 2, POPULATION)}
        for kind, first, second, children in FAMILIES:
            for child in children:
                parents = first, first if kind == SELFING else second
                true[child] = true[first] if kind == SPORT else [rng.choice(true[parent]) for parent in parents]
        for plant in range(PLANTS):
            penetrance[plant, places[tuple(true[plant])] if plant > 1 else slice(None), locus] = 1
    found = peeled(11, (0.0, 0.0), frequencies, penetrance, 0)
    for ours, exact in zip(found, exactly(11, (0.0, 0.0), frequencies, penetrance), strict=True):
        assert ours[: len(exact)] == pytest.approx(np.array(exact), abs=5e-3)


@pytest.mark.parametrize("kind", ["gamete", "genotype"])
def test_the_kernel_equals_a_weighted_sum_of_logarithms_over_bands_and_ssrs(kind):
    rng, layout = np.random.default_rng(0), Layout.of(Tempering.of(np.ones(32)).blocks, BAND.segregation, 30, 9, 0.5)
    likelihoods = [rng.uniform(0.05, 1, (3, *shape)) for shape in layout.shapes(kind)]
    chances = [rng.dirichlet(np.ones(states), (5, loci)).swapaxes(1, 2) for states, loci in layout.shapes(kind)]
    bands, ssrs = (
        np.log(np.einsum("isl,jsl->ijl", *part)).sum(axis=2) for part in zip(likelihoods, chances, strict=True)
    )
    found = log_likelihoods(layout, kind, joined(*likelihoods), joined(*chances), np.arange(5))
    assert found == pytest.approx(bands + ssrs / 2, rel=1e-5)


def test_each_way_to_err_gives_the_calls_that_the_manual_says():
    sizes = ["150", "152", "154", "160"]
    calls = [{one, other} for one, other in product(sizes, repeat=2) if one <= other]
    data = from_genotypes([Accession(str(n)) for n in range(len(calls))], ["L"], [[call] for call in calls], "ssr")
    (rows, chances), places = Markers.of(data).ssrs.readings, genotype_places(7)

    def read(way, *true):
        found = chances[way, rows[:, 0], places[true]]
        return {
            "/".join(sorted(call)): pytest.approx(chance) for call, chance in zip(calls, found, strict=True) if chance
        }

    # Allele 0 is the null, and the others are in order of size.
    assert read(0, 1, 3) == {"150/154": 1} and read(0, 0, 2) == read(0, 2, 2) == {"152": 1} and read(0, 0, 0) == {}
    assert read(1, 1, 3) == {"150": 0.5, "154": 0.5} and read(1, 0, 2) == {"152": 1}
    assert read(2, 2, 4) == {"150/160": 0.25, "154/160": 0.25}
    assert read(2, 2, 2) == {"150": 0.25, "154": 0.25, "150/152": 0.25, "152/154": 0.25}
    assert sum(chances[3, rows[:, 0], places[1, 3]]) == pytest.approx(1)


def test_the_sampler_gives_the_posterior_of_every_pair_of_parents():
    """One child of 40 wild plants, with too few loci to tell, and a prior that leaves only the pairs to sum over."""
    scenario = Scenario(markers="ssr", size=41, founders=40, loci=3, alleles=6, null_alleles=0.1, selfing=0, seed=3)
    chain = sampled_chain(simulate(scenario).collection.in_order(), 0, unsampled=0.0, selfing=0.0, inbreeding=0.0)
    prior, drawn = chain.mating.prior, Counter()
    prior.sources[:] = -1
    chain.mating.origins[1] = 0, 0, 0, 1
    chain.mating.draw = lambda *_: None
    with chain.peeled():
        chain.sweep()
        for _ in range(700):
            chain.sweep()
            drawn.update(chain.seedling_parents()[40].tolist())
        beliefs = chain.layout.parts(chain.genotypes.anterior[POPULATION] * chain.genotypes.penetrance[:40])[1]
    beliefs, seen = beliefs / beliefs.sum(axis=1, keepdims=True), chain.many.miscalls.penetrance()[40]
    calls = np.einsum("igl,jhl,ghk,kl->ijl", beliefs, beliefs, cross_law(7, 0), seen, optimize=True)
    each = 1 / prior.terms["exposure"][:40]
    pairs = calls.prod(axis=2) ** chain.many.weight * np.outer(each, each) * (1 - np.eye(40))
    shares = np.array([drawn[plant] for plant in range(40)]) / 700
    assert shares.max() < 0.8, "the loci must leave room for doubt"
    assert shares == pytest.approx(2 * pairs.sum(axis=0) / pairs.sum(), abs=0.05)
