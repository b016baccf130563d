"""A sample that is a plant of the collection, but for sizes that another lab reads a constant longer at each locus.

Such a shift leaves the distance between a locus's two alleles as it was.
"""

import math
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Calls, Collection, Floats
from kinband.engine.genotypes import allele_size, loci_of

SIBLINGS_ALIKE = 0.35
"""About the chance that two siblings have one genotype at an SSR."""
MISREAD = 0.1
LEAST_ODDS = 20
"""Against a chance match with any of the plants."""


class Shifted(NamedTuple):
    row: int
    shifts: dict[str, float]
    """How much longer the sample's alleles are, for each locus where they are."""


class Spacings:
    def __init__(self, collection: Collection) -> None:
        ssrs = (locus for locus in loci_of(collection) if locus.kind == "ssr")
        self._loci = [locus for locus in ssrs if None not in map(allele_size, locus.alleles)]
        self._shortest, self._spacing = self._measure(collection.calls)

    def shifted_plant(self, sample: Calls) -> Shifted | None:
        """The plant that it would be with other sizes at two loci or more, if that is beyond chance."""
        shortest, spacing = self._measure(sample[None])
        shifts = (shortest - self._shortest).round(1)
        read, alike = ~np.isnan(shifts), spacing == self._spacing
        shifted = alike & (shifts != 0)
        by_chance = (alike.sum(axis=0) + 1) / (read.sum(axis=0) + 2)
        chances = np.select([shifted, alike, read], [by_chance, SIBLINGS_ALIKE, 1 / MISREAD], 1)
        evidence = -np.log(chances).sum(axis=1)
        row = int(evidence.argmax())
        if shifted[row].sum() < 2 or evidence[row] < math.log(LEAST_ODDS * len(evidence)):
            return None
        return Shifted(row, {self._loci[at].name: float(shifts[row, at]) for at in np.flatnonzero(shifted[row])})

    def _measure(self, calls: Calls) -> tuple[Floats, Floats]:
        """(plant, locus): its shortest allele, and how much longer its longest is. NaN where it was not read."""
        shortest, longest = np.empty((2, len(calls), len(self._loci)))
        for at, locus in enumerate(self._loci):
            sizes = np.where(calls[:, list(locus.columns)] == 1, list(map(float, locus.alleles)), np.nan)
            shortest[:, at], longest[:, at] = np.fmin.reduce(sizes, axis=1), np.fmax.reduce(sizes, axis=1)
        return shortest, (longest - shortest).round(1)
