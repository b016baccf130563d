"""Unnamed SSR and SNP profiles held against simulated collections."""

from itertools import product

import numpy as np
import pytest

from kinband.engine import Accession, Scenario, identify, simulate
from kinband.engine.batches import add_batch
from kinband.engine.genotypes import loci_of
from kinband.engine.identification.answers import MOST_SNPS
from kinband.engine.identification.likelihoods import Markers
from kinband.engine.identification.loci import MIXED_UP, Panel
from kinband.engine.identification.relationships import CLONE, ONE_PARENT, SELFING, Rates
from kinband.engine.simulation.breeding import cross, read_plants
from kinband.engine.simulation.codominant import draw_founders
from support.genotyped import as_table, genotyped

GIVEN = {"dropout": 0.03, "false_bands": 0.01}


@pytest.mark.parametrize(("markers", "loci"), [("ssr", 15), ("snp", 520)])
def test_plants_read_again_seedlings_and_strangers(markers, loci):
    scenario, rng = Scenario(markers=markers, loci=loci, size=24, null_alleles=0.02), np.random.default_rng(0)
    grown = simulate(scenario)
    genes = list(grown.genotypes.values())
    plants = [*genes, cross(genes[1], genes[2], grown.recombination, rng), *draw_founders(scenario, 5, rng)]
    samples = read_plants([Accession(f"s{n}") for n in range(30)], plants, scenario, rng)
    rows = identify(grown.collection, samples, **GIVEN)
    assert tuple(rows.accession[:24]) == grown.collection.ids and set(rows.answer[25:]) == {"no_match"}
    assert (rows.parent1[24], rows.parent2[24]) == ("G002", "G003") and rows.bands.sum() == 0
    assert rows.loci.max() == min(loci, MOST_SNPS)


def test_unknown_alleles_count_and_are_named_and_so_is_a_lab_shift():
    data = simulate(Scenario(markers="ssr", size=20, founders=20)).collection
    one = identify(data, as_table(data, [4], SSR03=51), **GIVEN).iloc[0]
    assert (one.accession, one.differing_loci, one.loci) == ("G005", 1, 12) and "no plant has its SSR03:" in one.note
    shifts = {locus.name: 2 for locus in loci_of(data)[:8]}
    shifted = identify(data, as_table(data, [4], **shifts), **GIVEN).iloc[0]
    assert shifted.answer == "unclear" and "would be G005 if the lab's sizes are shifted: SSR01 +2 bp" in shifted.note


def test_a_plant_without_the_samples_markers_is_not_ruled_out():
    typed = simulate(Scenario(markers="ssr", size=20, founders=20)).collection
    mixed = add_batch(simulate(Scenario(size=20)).collection, as_table(typed, range(18)), "SSRs")
    rows = identify(mixed, as_table(typed, [3, 19]), **GIVEN)
    assert list(rows.answer) == ["same_clone", "unclear"] and "2 cannot be compared" in rows.note[1]


def test_a_triploid_is_no_clone_of_the_parent_whose_alleles_it_has():
    data = simulate(Scenario(markers="ssr", size=20, founders=20)).collection
    own, other = ([locus.shown(data.calls[row]) for locus in loci_of(data)] for row in (0, 1))
    profile = " ".join("/".join((*mine, theirs[0])) for mine, theirs in zip(own, other, strict=True))
    sample = genotyped(loci=[locus.name for locus in loci_of(data)], triploid=profile)
    assert identify(data, sample, **GIVEN).answer[0] != "same_clone"


def test_the_likelihoods_against_a_sum_over_genotypes():
    data = genotyped(A="100/102", B="102", C="100/108", D="?", E="108", F="102/108")
    rates, panel = Rates(0.05, 0.01), Panel(data.calls, loci_of(data))
    model, p, null = Markers(data).model(rates, rates), panel.frequencies[0], 3
    read_as = (1 - rates.false_bands) * np.eye(4) + rates.false_bands * panel.misread[0]
    read_as[null, null] = 1
    # An allele may also be misread as one that no plant has.
    read_as = np.c_[read_as, 1 - read_as.sum(axis=1)]
    pairs = list(product(range(4), repeat=2))

    def chance(calls, true):
        shown, total = set(np.flatnonzero(calls == 1)), 0.0
        for x, y in product(range(5), repeat=2):
            seen = [({x, y} - {null}, 1 - rates.dropout), *(({one}, rates.dropout / 2) for one in (x, y))]
            seen = [({x, y} - {null}, 1)] if null in (x, y) else seen
            total += read_as[true[0], x] * read_as[true[1], y] * sum(share for one, share in seen if one == shown)
        return total if shown else 1

    def genotypes(row):
        weights = {pair: p[pair[0]] * p[pair[1]] * chance(data.calls[row], pair) for pair in pairs}
        return {pair: weight / sum(weights.values()) for pair, weight in weights.items()}

    def gametes(row):
        own = [sum(weight * pair.count(a) / 2 for pair, weight in genotypes(row).items()) for a in range(4)]
        return np.average([own, p], axis=0, weights=[1 - MIXED_UP, MIXED_UP])

    for sample in data.calls[:2]:
        near = model.shortlist(sample)
        found = model.weigh(sample, near)

        def seedling(one, other, sample=sample):
            return sum(one[a] * other[b] * chance(sample, (a, b)) for a, b in pairs)

        for place, row in enumerate(near.rows):
            clone = sum(weight * chance(sample, pair) for pair, weight in genotypes(row).items())
            halves = {pair: [pair.count(a) / 2 for a in range(4)] for pair in pairs}
            selfed = sum(weight * seedling(halves[pair], halves[pair]) for pair, weight in genotypes(row).items())
            homozygous = sum(p[a] * chance(sample, (a, a)) for a in range(4))
            stranger = (1 - panel.inbreeding) * seedling(p, p) + panel.inbreeding * homozygous
            clone, selfed = ((1 - MIXED_UP) * one + MIXED_UP * stranger for one in (clone, selfed))
            naive = np.log([clone, seedling(gametes(row), p), selfed])
            np.testing.assert_allclose(found.single[place, [CLONE, ONE_PARENT, SELFING]], naive, atol=1e-5)
            if place:
                naive = np.log(seedling(gametes(near.rows[0]), gametes(row)))
                np.testing.assert_allclose(found.crosses[0, place, 0], naive, atol=1e-5)
