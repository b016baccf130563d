from itertools import product

import pytest

from kinband.engine import MISSING, Scenario, simulate
from kinband.engine.exclusions import Exclusions, excluding_loci
from kinband.engine.genotypes import loci_of
from support.collections import random_collection
from support.genotyped import genotyped

NULL, SIZE = "null allele or dropout", "mis-sizing by one repeat"


@pytest.mark.parametrize(
    ("child", "parents", "alone", "excuses"),
    [
        ("100/110", ["120/130"], (True,), ()),
        ("100", ["120"], (True,), (NULL,)),
        ("100/110", ["120"], (True,), ("dropout",)),
        ("100/110", ["112/130"], (True,), (SIZE,)),
        ("100/110", ["114/130"], (True,), ()),
        ("100", ["102"], (True,), (NULL, SIZE)),
        ("100/110", ["100/120", "100/130"], (False, False), ()),
        ("100/110", ["100/120", "112/130"], (False, True), (SIZE,)),
        ("100", ["120", "100/130"], (True, False), (NULL,)),
        ("100", ["120", "130"], (True, True), ()),
        ("100/110", ["120/130", "?"], (True, False), ()),
        ("100/110/140", ["100/120", "110/130"], (False, False), ("third allele",)),
    ],
)
def test_who_is_excluded_and_what_would_explain_it(child, parents, alone, excuses):
    others = {f"P{n}": text for n, text in enumerate(parents)}
    data = genotyped(C=child, **others, ladder="150/152/154/156")
    (found,) = excluding_loci(data, 0, range(1, len(parents) + 1))
    assert (found.alone, found.excuses) == (alone, excuses)


@pytest.mark.parametrize("markers", ["ssr", "snp"])
def test_the_loci_are_those_at_which_no_two_gametes_give_the_child(markers):
    data = simulate(Scenario(markers=markers, size=12, founders=4, alleles=4, missing=0.1)).collection
    finder, loci = Exclusions(data), loci_of(data)
    for child, *parents in product(range(0, 12, 2), range(12), range(0, 12, 3)):
        naive = []
        for locus in loci:
            own, *others = (locus.shown(data.calls[row]) for row in (child, *parents))
            seedlings = [set(pair) for pair in product(*(alleles or locus.alleles for alleles in others))]
            naive += [locus] * bool(own and set(own) not in seedlings)
        assert [one.locus for one in finder.of_parents(child, parents)] == naive


def test_an_unsure_allele_excludes_nothing_and_a_sport_must_equal_its_source():
    data = genotyped(C="100/110 200/202 300", P="110/120 200 ?")
    finder = Exclusions(data)
    assert [(one.genotypes, one.excuses) for one in finder.of_source(0, 1)] == [
        (("100/110", "110/120"), ()),
        (("200/202", "200/200"), ("dropout", SIZE)),
    ]
    assert finder.compared(0, [1]) == 2 and len(finder.of_parents(0, [1, 1])) == 2
    data.calls[0, data.bands.index("L2:202")] = MISSING
    assert [one.locus.name for one in finder.of_parents(0, [1, 1])] == ["L1"]


def test_plain_bands_exclude_nothing():
    assert excluding_loci(random_collection(0), 0, [1, 2]) == []
