from dataclasses import astuple
from datetime import date
from itertools import product
from math import prod

import numpy as np
import pytest

from kinband.engine import Accession, assess
from kinband.engine.batches.effects import batch_effects
from kinband.engine.diversity import diversity_of, power_of
from kinband.engine.genotypes import from_genotypes


def collection_of(rows, batches=None):
    plants = [Accession(f"P{n}", batch=batches[n] if batches else "") for n in range(len(rows))]
    return from_genotypes(plants, [f"L{n}" for n in range(len(rows[0]))], rows, "ssr")


def enumerated(frequencies):
    """The five chances, by going through every pair of parents, their children, and unrelated plants."""
    plants = [((a, b), p * q) for (a, p), (b, q) in product(enumerate(frequencies), repeat=2)]

    def fits(child, one, other):
        return any(sorted(gametes) == sorted(child) for gametes in product(one, other))

    identity = sum(p * q for (one, p), (other, q) in product(plants, repeat=2) if sorted(one) == sorted(other))
    sibs = first = second = pair = 0
    for (mother, p), (father, q) in product(plants, repeat=2):
        for child in product(mother, father):
            chance = p * q / 4
            sibs += chance * sum(sorted(sib) == sorted(child) for sib in product(mother, father)) / 4
            first += chance * sum(r for other, r in plants if set(other) & set(child))
            second += chance * sum(r for other, r in plants if fits(child, mother, other))
            pair += chance * sum(r * s for (one, r), (other, s) in product(plants, repeat=2) if fits(child, one, other))
    return identity, sibs, first, second, pair


@pytest.mark.parametrize("frequencies", [[1.0], [0.3, 0.7], [0.15, 0.25, 0.6]])
def test_the_formulas_equal_an_enumeration(frequencies):
    assert astuple(power_of(np.array(frequencies))) == pytest.approx(enumerated(frequencies))


def test_a_locus_by_hand_and_the_panel_as_a_product():
    cells = ["ab", "aa", "aa", "bc", "", "a?"]
    found = diversity_of(collection_of([[set(cell), {"x", "y"}] for cell in cells]))
    locus, he = found.loci[0], 1 - (5**2 + 2**2 + 1) / 8**2
    assert (locus.typed, locus.alleles, locus.ho, locus.he, locus.missing) == pytest.approx((5, 3, 0.5, he, 1 / 6))
    assert locus.null == pytest.approx((he * 8 / 7 - 0.5) / (he * 8 / 7 + 0.5)) and found.loci[1].null == 0
    both = zip(enumerated([5 / 8, 2 / 8, 1 / 8]), enumerated([0.5, 0.5]), strict=True)
    assert astuple(found.panel) == pytest.approx([prod(chances) for chances in both])


def test_a_null_allele_is_estimated_and_named_and_inbreeding_is_not_taken_for_one():
    rng = np.random.default_rng(0)
    drawn = rng.integers(1, 9, (1000, 5, 2))
    drawn[:, 0][rng.random((1000, 2)) < 0.2] = 0
    rows = [[{str(allele) for allele in pair if allele} for pair in plant] for plant in drawn.tolist()]
    found = diversity_of(collection_of(rows))
    assert [locus.null for locus in found.loci] == pytest.approx([0.2, 0, 0, 0, 0], abs=0.03)
    assert "(1): L0 (0." in found.remarks()[0]
    assert (
        "inbred"
        in diversity_of(collection_of([[{min(cell, default="1")} for cell in row] for row in rows])).remarks()[0]
    )


def test_alleles_are_not_judged_as_bands():
    rows = [[{"1", str(2 + n % 2 + 2 * (n < 20 and locus < 3))} for locus in range(30)] + [{"7"}] for n in range(40)]
    collection = collection_of(rows, ["east"] * 20 + ["west"] * 20)
    quality = assess(collection, date(2020, 1, 1))
    assert not quality.monomorphic_bands and not batch_effects(collection)
    assert "Monomorphic loci, which tell no parents apart (1): L30." in quality.remarks()
