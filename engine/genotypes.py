"""SSR and SNP genotypes, which a collection holds as one band for each allele.

That loses nothing: two bands of a locus are a heterozygote, one is a homozygote or hides a null allele, and more are a
triploid or a chimera. A locus that was not read is missing in all its bands.
"""

import re
from collections.abc import Collection as Group
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Accession, Calls, Collection, Marker

Genotype = frozenset[str]
"""The alleles read in one plant at one locus. It is empty where the locus is missing."""
UNREAD = "?"
"""In a genotype, a second allele that could not be read. The locus's other bands are then missing."""
Codes = NDArray[np.int32]
"""Accessions x loci: each one's place in a list of genotypes."""


class Locus(NamedTuple):
    """One SSR or SNP of a collection."""

    name: str
    kind: Marker
    alleles: tuple[str, ...]
    """Sizes in rising order, and then other names in that of the alphabet."""
    columns: tuple[int, ...]
    """Each allele's column in the collection's calls."""

    def shown(self, calls: Calls) -> tuple[str, ...]:
        """The alleles in one plant's row of calls."""
        return tuple(allele for allele, column in zip(self.alleles, self.columns, strict=True) if calls[column] == 1)

    def spelt(self, calls: Calls) -> str:
        """One plant's genotype, as `151/155` or `151/151`. It is empty if missing, and `151/?` if only part is sure."""
        shown = self.shown(calls)
        if len(shown) == 1:
            shown += (UNREAD,) if (calls[list(self.columns)] == MISSING).any() else shown
        return "/".join(shown)

    def counts(self, calls: Calls) -> NDArray[np.intp]:
        """How many alleles each plant shows: 0 where the locus is missing, or only one of two was read."""
        own = calls[:, list(self.columns)]
        shown = (own == 1).sum(axis=1)
        return np.where((shown == 1) & (own == MISSING).any(axis=1), 0, shown)


def allele_band(locus: str, allele: str) -> str:
    """The name of an allele's band. Its primer is the locus."""
    return f"{locus}:{allele}"


def locus_key(name: str) -> str:
    """The same for one locus in two files, such as VrZAG62 and VRZAG 62."""
    return re.sub(r"(?<!\d)[\W_]|[\W_](?!\d)", "", name.casefold())


def allele_size(allele: str) -> float | None:
    """In base pairs, if the allele is named by its size."""
    return float(allele) if allele.isascii() and allele.replace(".", "", 1).isdigit() else None


def _allele_order(allele: str) -> tuple[bool, float, str]:
    size = allele_size(allele)
    return size is None, size or 0.0, allele


def in_order(alleles: Group[str]) -> list[str]:
    """Sizes in rising order, and then other names in that of the alphabet."""
    return sorted(alleles, key=_allele_order)


def loci_of(collection: Collection) -> list[Locus]:
    """Its SSRs and SNPs, in the order of their first bands."""
    found: dict[tuple[str, Marker], dict[str, int]] = {}
    for column, (band, locus, kind) in enumerate(
        zip(collection.bands, collection.primers, collection.markers, strict=True)
    ):
        if kind != "bands":
            found.setdefault((locus, kind), {})[band.removeprefix(allele_band(locus, ""))] = column
    loci = []
    for (name, kind), columns in found.items():
        alleles = tuple(in_order(columns))
        loci.append(Locus(name, kind, alleles, tuple(columns[allele] for allele in alleles)))
    return loci


def from_genotypes(
    accessions: Sequence[Accession], loci: Sequence[str], genotypes: Sequence[Sequence[Group[str]]], kind: Marker
) -> Collection:
    """`genotypes` has a row for each accession, with the alleles read at each locus: none where it is missing."""
    code_of: dict[Genotype, int] = {}
    codes = [[code_of.setdefault(frozenset(cell), len(code_of)) for cell in row] for row in genotypes]
    matrix = np.array(codes, dtype=np.int32).reshape(len(accessions), len(loci))
    return from_codes(accessions, loci, matrix, list(code_of), [kind] * len(loci))


def from_codes(
    accessions: Sequence[Accession],
    loci: Sequence[str],
    codes: Codes,
    genotypes: Sequence[Genotype],
    kinds: Sequence[Marker],
) -> Collection:
    """Like `from_genotypes`, for a large table: `codes` points into `genotypes`, and `kinds` has each locus's."""
    bands: list[str] = []
    primers: list[str] = []
    markers: list[Marker] = []
    blocks = [np.empty((len(accessions), 0), dtype=np.int8)]
    for locus, kind, column in zip(loci, kinds, codes.T, strict=True):
        used, which = np.unique(column, return_inverse=True)
        cells = [genotypes[code] for code in used]
        alleles = in_order({allele for cell in cells for allele in cell} - {UNREAD})
        lacking = [0 if cell and UNREAD not in cell else MISSING for cell in cells]
        rows = [[allele in cell or lack for allele in alleles] for cell, lack in zip(cells, lacking, strict=True)]
        blocks.append(np.array(rows, dtype=np.int8).reshape(len(cells), len(alleles))[which])
        bands += [allele_band(locus, allele) for allele in alleles]
        primers += [locus] * len(alleles)
        markers += [kind] * len(alleles)
    return Collection(tuple(accessions), tuple(bands), np.hstack(blocks), tuple(primers), markers=tuple(markers))


def plain_bands(collection: Collection) -> Collection:
    """Without the alleles of its SSRs and SNPs."""
    if not collection.codominant:
        return collection
    return collection.take_bands([column for column, kind in enumerate(collection.markers) if kind == "bands"])


def genotypes_frame(collection: Collection) -> pd.DataFrame:
    """The plainest genotype table: `accession`, then a column for each locus. Plain bands are left out."""
    columns = {}
    for locus in loci_of(collection):
        # Each genotype is spelt once, since a panel has millions of cells and a locus few genotypes.
        own = np.ascontiguousarray(collection.calls[:, list(locus.columns)], dtype=np.int8)
        _, rows, which = np.unique(own.view(f"V{own.shape[1]}").ravel(), return_index=True, return_inverse=True)
        columns[locus.name] = np.array([locus.spelt(collection.calls[row]) for row in rows], dtype=object)[
            which
        ].tolist()
    return pd.concat([pd.DataFrame({"accession": collection.ids}), pd.DataFrame(columns)], axis=1)
