"""Near-identical profiles: duplicates and sports, which bands cannot tell from one another.

Two profiles are compared on the bands called in both, against the differences that two accessions drawn at random
from the collection would show there. A seedling differs from a parent by about 0.6 of that and a selfing by about
0.3, while two readings of one plant stay near 0.1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Collection

NEAR_IDENTICAL = 0.2
CLOSE = 0.35
LEAST_EXPECTED_DIFFERENCES = 8
# A selfing only loses bands, and with rare bands it loses few. Reading errors go both ways.
ONE_SIDED_Z = 3.0
ONE_SIDED_ABOVE = 0.06
ALLELE_SHARE = 0.5
"""Genotypes are read with fewer errors than bands, and a few SSRs leave siblings alike by chance. So two readings of
one plant may differ by only this share as much."""
BLOCK_CELLS = 1 << 22

Grid = NDArray[np.float32]


class Comparison(NamedTuple):
    """Each field is shaped (rows asked for, accessions)."""

    lost: Grid
    gained: Grid
    expected: Grid
    called: Grid

    @property
    def telling(self) -> NDArray[np.bool_]:
        return self.expected >= LEAST_EXPECTED_DIFFERENCES

    @property
    def close(self) -> NDArray[np.bool_]:
        return self.telling & (self.lost + self.gained <= CLOSE * self.expected)

    @property
    def near_identical(self) -> NDArray[np.bool_]:
        differences = self.lost + self.gained
        one_sided = (self.lost - self.gained) ** 2 > ONE_SIDED_Z**2 * differences
        most = np.where(one_sided, np.float32(ONE_SIDED_ABOVE), np.float32(NEAR_IDENTICAL))
        return np.asarray(self.telling & (differences <= most * self.expected))


class Profiles:
    def __init__(self, collection: Collection) -> None:
        self._present = (collection.calls == 1).astype(np.float32)
        self._called = (collection.calls != MISSING).astype(np.float32)
        self._absent = self._called - self._present
        chance = 2 * collection.absent_share * (1 - collection.absent_share)
        chance *= [1 if kind == "bands" else ALLELE_SHARE for kind in collection.markers]
        # In 256ths, which float32 adds exactly, so that the order of bands cannot tip a comparison.
        self._chance = (np.round(256 * chance) / 256).astype("f4")

    def compare(self, rows: slice, others: slice = slice(None)) -> Comparison:
        present, absent, called = self._present[others].T, self._absent[others].T, self._called[others].T
        return Comparison(
            lost=self._absent[rows] @ present,
            gained=self._present[rows] @ absent,
            expected=(self._called[rows] * self._chance) @ called,
            called=self._called[rows] @ called,
        )

    def compare_two(self, one: int, other: int) -> Comparison:
        return self.compare(slice(one, one + 1), slice(other, other + 1))

    def blocks(self) -> list[slice]:
        """All the rows, so few at a time that comparing them with the rest takes little memory."""
        size = len(self._called)
        height = max(1, BLOCK_CELLS // max(size, 1))
        return [slice(start, start + height) for start in range(0, size, height)]


def near_identical_pairs(collection: Collection) -> list[tuple[str, str, float]]:
    """Each such pair once, with the share of their bands that differ."""
    profiles, ids = Profiles(collection), collection.ids
    pairs = []
    for rows in profiles.blocks():
        start = rows.start
        block = profiles.compare(rows, slice(start, None))
        for j, k in np.argwhere(np.triu(block.near_identical, 1)):
            share = float(block.lost[j, k] + block.gained[j, k]) / float(block.called[j, k])
            pairs.append((ids[start + j], ids[start + k], share))
    return pairs


def copies_of_each(collection: Collection) -> list[frozenset[int]]:
    """For each row, itself and the rows that are near-identical to it."""
    found = [{row} for row in range(len(collection.ids))]
    for one, other, _ in near_identical_pairs(collection):
        found[collection.row_of[one]].add(collection.row_of[other])
        found[collection.row_of[other]].add(collection.row_of[one])
    return list(map(frozenset, found))


def nearest_before(collection: Collection, count: int) -> list[list[int]]:
    """For each row, the `count` earlier rows whose calls differ least from its own, nearest first."""
    profiles, found = Profiles(collection), []
    for rows in profiles.blocks():
        block = profiles.compare(rows, slice(rows.stop))
        # Laplace's rule, so that two profiles with few bands in common are not taken to be alike.
        differing = (block.lost + block.gained + 1) / (block.called + 2)
        for row, shares in enumerate(differing, rows.start):
            found.append(np.argsort(shares[:row], kind="stable")[:count].tolist())
    return found
