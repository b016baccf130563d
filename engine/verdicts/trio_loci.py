"""Mendel's laws for one child at a time, at each kind of locus. Arrays end in (state, locus).

`below` is the chance of a child's calls given a genotype, `beliefs` each plant's genotype chances by its own calls,
and `populations` the allele frequencies: without each accession in turn, and last with all.
"""

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.inheritance import BAND, SLIP
from kinband.engine.mendel.layout import allele_pairs, genotype_places
from kinband.engine.mendel.panels import ssr_genotypes
from kinband.engine.mendel.population import allele_frequencies

OFF_TYPE = 0.01
"""The share of loci at which the sampled plant of an inbred line differs from the one that was crossed."""
FLOOR = 1e-3
"""The least chance of any genotype, against the likeliest: the most that one band or SNP can say."""
SSR_FLOOR = 2e-3
"""The same at an SSR, against a plant drawn from the population."""
SELFING = np.einsum("ga,gb,abk->gk", BAND.segregation, BAND.segregation, BAND.fusion) * (1 - 3 * SLIP) + SLIP


def offspring(one: Floats, other: Floats) -> Floats:
    """Genotype chances, from each gamete's chance of carrying the second allele."""
    return np.array([(1 - one) * (1 - other), one + other - 2 * one * other, one * other])


class BandLaws:
    """For bands and SNPs. The allele frequencies change with F, so that each band stays as common as it is."""

    def __init__(self, seen: Floats, lacking: Floats, inbreeding: float, off_type: bool) -> None:
        self._seen, self._inbreeding = seen + OFF_TYPE * (1 - 2 * seen) if off_type else seen, inbreeding
        frequencies = allele_frequencies(lacking, inbreeding)
        common = frequencies[-1]
        pure = np.array([1 - common, 0 * common, common])
        beliefs = ((1 - inbreeding) * offspring(common, common) + inbreeding * pure) * self._seen
        self.beliefs = (beliefs / beliefs.sum(axis=1, keepdims=True)).astype(np.float32)
        gametes = self.beliefs[:, 1] / 2 + self.beliefs[:, 2]
        self.gametes, self.populations = (np.stack([1 - one, one], axis=1) for one in (gametes, frequencies))

    def of_gametes(self, rows: int | Rows) -> Floats:
        """`below`, for the genotype that the cross made, before any selfing."""
        below = self._floored(rows)
        below[..., 1, :] += self._inbreeding * (below[..., ::2, :].mean(axis=-2) - below[..., 1, :])
        return below

    def of_other_gamete(self, rows: int | Rows, gametes: Singles) -> Floats:
        below = self.of_gametes(rows)
        return np.asarray(below[..., :2, :] + gametes[:, 1:] * np.diff(below, axis=-2))

    def of_lone_gamete(self, rows: int | Rows) -> Floats:
        """`below`, for each allele of a gamete that a line became homozygous for."""
        return self._floored(rows)[..., ::2, :]

    def of_selfed_parent(self, row: int) -> Floats:
        return np.asarray(SELFING @ self.of_gametes(row))

    def of_source(self, row: int) -> Floats:
        return np.asarray(BAND.mutation @ self._floored(row))

    def _floored(self, rows: int | Rows) -> Floats:
        return np.asarray(np.maximum(self._seen[rows] / self._seen[rows].max(axis=-2, keepdims=True), FLOOR))


class SsrLaws:
    def __init__(self, seen: Singles, frequencies: Floats, inbreeding: float, off_type: bool) -> None:
        self._seen, self._inbreeding, self.populations = seen, inbreeding, frequencies
        self._floor = OFF_TYPE if off_type else SSR_FLOOR
        self._founder = ssr_genotypes(frequencies[-1], inbreeding).astype(np.float32)
        alleles = frequencies.shape[1]
        self._places, self._pairs = genotype_places(alleles), allele_pairs(alleles)
        beliefs = self._founder * seen
        self.beliefs = beliefs / beliefs.sum(axis=1, keepdims=True)
        self.gametes = np.zeros((len(seen), *frequencies.shape[1:]), np.float32)
        for allele, places in enumerate(self._places):
            self.gametes[:, allele] = (self.beliefs[:, places].sum(axis=1) + self.beliefs[:, allele]) / 2

    def of_other_gamete(self, rows: int | Rows, gametes: Singles) -> Floats:
        below = self._selfed(self.of_source(rows), self._inbreeding)
        return np.asarray(np.einsum("...abl,...bl->...al", below[..., self._places, :], gametes))

    def of_lone_gamete(self, rows: int | Rows) -> Floats:
        return self.of_source(rows)[..., : len(self._places), :]

    def of_selfed_parent(self, row: int) -> Floats:
        return self._selfed(self.of_source(row), (1 + self._inbreeding) / 2)

    def of_source(self, rows: int | Rows) -> Floats:
        seen = self._seen[rows]
        return np.asarray(seen + self._floor * (seen * self._founder).sum(axis=-2, keepdims=True))

    def _selfed(self, below: Floats, inbreeding: float) -> Floats:
        """The homozygotes are the first genotypes, in the order of their alleles."""
        return np.asarray((1 - inbreeding) * below + inbreeding * below[..., self._pairs, :].mean(axis=-3))
