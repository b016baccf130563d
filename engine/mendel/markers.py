"""A collection's columns as the model's loci: bands and SNPs with two alleles, and SSRs with many."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import MISSING, Calls, Collection, Floats
from kinband.engine.exclusions import neighbours
from kinband.engine.genotypes import Locus, loci_of
from kinband.engine.mendel.errors import Flags
from kinband.engine.mendel.layout import allele_pairs
from kinband.engine.mendel.miscalls import Readings

NULL = 0
"""The allele of an SSR that does not show."""
FEWEST_ALLELES, MOST_ALLELES = 7, 31
"""With the null. `sibships` needs the first, and time and memory grow as the square of the second."""

_SNP_CHANCES = np.array(
    [
        [[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
        [[1, 1, 1], [1, 1 / 2, 0], [0, 0, 0], [0, 1 / 2, 1]],
        [[1, 1, 1], [0, 1 / 2, 0], [1, 0, 1], [0, 1 / 2, 0]],
        [[1, 1, 1], *[[1 / 3] * 3] * 3],
    ],
    dtype=np.float32,
)
"""`Readings.chances` of a missing call and of the three dosages."""


class Ssrs(NamedTuple):
    readings: Readings
    shown: Floats
    """(accession, allele, locus): each allele's share of those that the accession shows. All are 0 if it is missing."""


class Markers(NamedTuple):
    calls: Calls
    """A column for each band, and then for each SNP, whose call is the dosage of its second allele."""
    snps: Flags
    """Which columns are SNPs."""
    ssrs: Ssrs

    @classmethod
    def of(cls, collection: Collection, most_alleles: int = MOST_ALLELES) -> "Markers":
        loci = loci_of(collection)
        snps = [locus for locus in loci if locus.kind == "snp" and len(locus.alleles) == 2]
        others = [locus for locus in loci if len(locus.alleles) > (2 if locus.kind == "snp" else 1)]
        bands = collection.calls[:, [kind == "bands" for kind in collection.markers]]
        first, second = (collection.calls[:, [locus.columns[allele] for locus in snps]] for allele in (0, 1))
        dosages = np.where((np.minimum(first, second) == MISSING) | (first + second == 0), MISSING, 1 + second - first)
        calls = np.hstack([bands, dosages]).astype(np.int8)
        return cls(calls, np.arange(calls.shape[1]) >= bands.shape[1], _ssrs(collection.calls, others, most_alleles))


def snp_readings(dosages: Calls) -> Readings:
    return Readings(dosages.astype(np.intp) + 1, _SNP_CHANCES)


def _ssrs(calls: Calls, loci: Sequence[Locus], most_alleles: int) -> Ssrs:
    alleles = (
        int(np.clip(max(len(locus.alleles) + 1 for locus in loci) | 1, FEWEST_ALLELES, most_alleles)) if loci else 0
    )
    first, second = allele_pairs(alleles)
    rows, shown = np.zeros((len(calls), len(loci)), np.intp), np.zeros((len(calls), alleles, len(loci)))
    chances = [np.ones((4, len(first)))]
    for at, locus in enumerate(loci):
        own = calls[:, locus.columns]
        classes = _classes((own == 1).sum(axis=0), alleles)
        present = (own == 1) @ classes > 0
        shown[:, :, at] = present / np.maximum(present.sum(axis=1, keepdims=True), 1)
        common = shown[:, :, at].sum(axis=0) / max(present.any(axis=1).sum(), 1)
        steps = _steps(locus, (own == 1).sum(axis=0), classes)
        # A class that is not ruled out may be the second allele of a plant that shows one.
        distinct, index = np.unique(np.hstack([present, (own != 0) @ classes > 0]), axis=0, return_inverse=True)
        rows[:, at] = np.where(present.any(axis=1), len(chances) + index.reshape(-1), 0)
        chances += [_by_way(_read_as(*one.reshape(2, -1)), steps, common)[:, first, second] for one in distinct]
    return Ssrs(Readings(rows, np.stack(chances, axis=1).astype(np.float32)), shown)


def _classes(counts: Floats, alleles: int) -> Floats:
    """(allele, class). Where there are too many alleles, the two rarest classes are made one until all have room."""
    groups = [[allele] for allele in range(len(counts))]
    while len(groups) >= alleles:
        groups.sort(key=lambda group: -counts[group].sum())
        groups[-2:] = [groups[-2] + groups[-1]]
    classes = np.zeros((len(counts), alleles))
    for number, group in enumerate(groups, NULL + 1):
        classes[group, number] = 1
    return classes


def _steps(locus: Locus, counts: Floats, classes: Floats) -> Floats:
    """(class, class): what a mis-sized allele is read as, up to a repeat away, or any if they have no sizes."""
    near = neighbours(locus)
    if not near.any():
        near = ~np.eye(len(counts), dtype=bool)
    shares = near / np.maximum(near.sum(axis=1, keepdims=True), 2)
    weights = classes * (counts[:, None] + 0.5)
    steps = (weights / np.maximum(weights.sum(axis=0), 0.5)).T @ shares @ classes
    steps[NULL, NULL] = 1
    return np.asarray(steps)


def _read_as(present: Flags, possible: Flags) -> Floats:
    """(allele, allele): 1 for the pairs that give this call. Of three alleles, any two may be the plant's."""
    if present.sum() > 1:
        return np.asarray(np.outer(present, present) * (1 - np.eye(len(present))))
    pairs = np.outer(present, possible | (np.arange(len(present)) == NULL))
    return np.asarray((pairs | pairs.T) * 1.0)


def _by_way(read: Floats, steps: Floats, common: Floats) -> Floats:
    """(way, allele, allele): the chance of a call, given the two true alleles."""
    alone = np.diag(read)
    dropped = (alone[:, None] + alone) / 2
    dropped[NULL], dropped[:, NULL] = read[NULL], read[NULL]
    shifted = steps @ read
    shifted = (shifted + shifted.T) / 2
    # A homozygote's one peak may move as a whole.
    np.fill_diagonal(shifted, (np.diag(shifted) + steps @ alone) / 2)
    replaced = common @ read
    return np.array([read, dropped, shifted, (replaced[:, None] + replaced) / 4 + replaced @ common / 2])
