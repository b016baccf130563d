from dataclasses import replace

import pytest

from kinband.engine import Accession, Scenario, simulate
from kinband.engine.batches.shifts import Shift, batch_shifts, find_shifts, shift_warning
from kinband.engine.genotypes import from_genotypes, loci_of


def read(*rows):
    cells = [[set(cell.split("/")) for cell in row.split()] for row in rows]
    return from_genotypes([Accession(f"P{n}") for n in range(len(rows))], "ABCD"[: len(cells[0])], cells, "ssr")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (["151/155 200/204", "153 202"], ["154/158 200/204", "156 202"], [Shift("A", 3, 2, 2)]),
        (["151/155 200/204"], ["151/155 199/203"], [Shift("B", -1, 1, 1)]),
        (["151 200/204"], ["153 200/204"], []),  # One allele may be mis-sized.
        (["151/155", "151/157", "153/155"], ["153/157", "151/157", "153/155"], []),
        (["151/155 200/204 90/94"], ["153/157 200/210 90/92"], []),  # Another plant.
        (["151/? 200", "153/155 202"], ["153/? 200", "153/155 202"], []),
    ],
)
def test_a_shift_moves_most_plants_alleles_alike(first, second, expected):
    assert find_shifts(read(*first), read(*second)) == expected


@pytest.mark.parametrize("by", [0, 2])
@pytest.mark.parametrize("named", [True, False])
def test_batches_are_compared_on_plants_with_one_name_or_one_profile(by, named):
    plants = simulate(Scenario(markers="ssr", loci=9, seed=1)).collection
    loci, size = loci_of(plants), len(plants.ids)
    rows = [*((row, "east") for row in range(size // 2 + 12)), *((row, "west") for row in range(size // 2, size))]
    cells = [[set(locus.shown(plants.calls[row])) for locus in loci] for row, _ in rows]
    for genotypes, (_, batch) in zip(cells, rows, strict=True):
        genotypes[3] = {str(int(allele) + by * (batch == "west")) for allele in genotypes[3]}
    lanes = [replace(plants.accessions[row], id=f"{batch}{row}", batch=batch) for row, batch in rows]
    readings = from_genotypes(lanes, [locus.name for locus in loci], cells, "ssr")
    found = batch_shifts(readings, [[str(row)] * named for row, _ in rows])
    assert [(s.locus, s.size, s.first, s.second) for s in found] == [("SSR04", 2, "east", "west")] * bool(by)
    assert ("against east, west reads SSR04 +2 bp" in shift_warning(found)) == bool(by)
