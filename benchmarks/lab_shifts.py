"""How often `check` finds a shift of 2 bp at one of nine SSRs between two labs, and how often it names one that is not.

Each simulated collection is split between the labs, and both read a few of its plants, each with errors of its own.
"""

from collections import Counter
from itertools import product

import numpy as np

from kinband.engine import Accession, Scenario, simulate
from kinband.engine.batches.shifts import batch_shifts
from kinband.engine.genotypes import from_genotypes, loci_of

COLLECTIONS, IN_COMMON = 100, (1, 3, 10)
MISSING, DROPOUT, MIS_SIZED = 0.02, 0.02, 0.01


def misread(alleles: tuple[str, ...], shift: int, rng: np.random.Generator) -> set[str]:
    two = [int(alleles[0]), int(alleles[-1])]
    read = [] if rng.random() < MISSING else [rng.choice(two)] if rng.random() < DROPOUT else two
    return {str(size + shift + rng.choice([-2, 2]) * (rng.random() < MIS_SIZED)) for size in read}


def main() -> None:
    found, false = Counter[tuple[int, bool]](), Counter[tuple[int, bool]]()
    for seed in range(COLLECTIONS):
        rng = np.random.default_rng(seed)
        plants = simulate(Scenario(markers="ssr", loci=9, seed=seed, dropout=0, false_bands=0, missing=0)).collection
        loci, size = loci_of(plants), len(plants.ids)
        for common, named, shift in product(IN_COMMON, (True, False), (0, 2)):
            labs = rng.integers(0, 2, size)
            rows = [*enumerate(labs), *((row, 1 - labs[row]) for row in rng.choice(size, common, replace=False))]
            cells = [
                [misread(locus.shown(plants.calls[row]), shift * lab * (locus is loci[0]), rng) for locus in loci]
                for row, lab in rows
            ]
            lanes = [Accession(str(n), batch="AB"[lab]) for n, (_, lab) in enumerate(rows)]
            readings = from_genotypes(lanes, [locus.name for locus in loci], cells, "ssr")
            for one in batch_shifts(readings, [[str(row)] * named for row, _ in rows]):
                right = (one.locus, one.size) == (loci[0].name, shift if one.second == "B" else -shift)
                (found if right else false)[common, named] += 1
    for common, named in product(IN_COMMON, (True, False)):
        print(
            f"{common:2} in common, known by {'name   ' if named else 'profile'}: found in "
            f"{found[common, named]} of {COLLECTIONS}; {false[common, named]} false in {2 * COLLECTIONS}"
        )


if __name__ == "__main__":
    main()
