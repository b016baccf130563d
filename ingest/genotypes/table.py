"""One file's genotypes, whatever its format, and the checks that all formats share."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Calls, Marker
from kinband.engine.errors import InputError
from kinband.engine.genotypes import UNREAD, Codes, Genotype, in_order
from kinband.engine.reporting import counted, listed
from kinband.ingest.bands.plain import MarkerTable
from kinband.ingest.bands.primers import numbered_repeats
from kinband.ingest.io.grid import Grid
from kinband.ingest.io.limits import MOST_CELLS, MOST_LOCI, MOST_NAMES, check_size
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_FEWEST_TO_JUDGE = 50
"""Genotypes, to call their share of heterozygotes odd."""


class NoGenotypesError(InputError):
    """This file or sheet is something other than a table of genotypes."""


class Wanted(NamedTuple):
    """What --markers says of one table."""

    kind: Marker | None = None
    firm: bool = False
    """It was said of this table, and not only of those among several whose kind is uncertain."""

    def settled(self, evident: Marker | None, name: str, what: str) -> Marker:
        if evident and self.firm and self.kind != evident:
            told = f"so give --markers {evident}, not {self.kind}."
            raise InputError(f"{name} is {what} with {evident.upper()} genotypes, {told}")
        if kind := evident or self.kind:
            return kind
        raise InputError(
            f"{name} is {what} whose alleles could be those of SSRs or of SNPs. "
            "Say which, with --markers ssr or --markers snp."
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class GenotypeTable(MarkerTable):
    kind: Marker
    loci: list[str]
    codes: Codes
    genotypes: list[Genotype]

    def allele_counts(self) -> Codes:
        """Accessions x loci: how many alleles were read."""
        return np.array([len(genotype - {UNREAD}) for genotype in self.genotypes], dtype=np.int32)[self.codes]

    def alleles(self) -> list[set[str]]:
        """Those of each locus."""
        return [alleles_of(self.genotypes, column) for column in self.codes.T]


def alleles_of(genotypes: Sequence[Genotype], codes: Codes) -> set[str]:
    return {allele for code in np.unique(codes) for allele in genotypes[code]} - {UNREAD}


def genotype_of(alleles: Iterable[str]) -> Genotype:
    """A missing allele counts only beside a single one that was read."""
    genotype = frozenset(alleles)
    return genotype if len(genotype) == 2 else genotype - {UNREAD}


def too_many_loci(name: str, count: str) -> InputError:
    return InputError(
        f"{name} has {count} loci, and kinband reads up to {MOST_LOCI:,}. Give --thin 1000 to keep 1,000 of them, "
        "evenly spread, or choose the best with PLINK's --maf and --indep-pairwise."
    )


def kept_loci(name: str, count: int, options: ReadOptions, notes: Notes) -> Sequence[int]:
    """Which of a file's loci to read. This comes before their cells are, so that too large a file fails at once."""
    if options.thin is None and count > MOST_LOCI:
        raise too_many_loci(name, f"{count:,}")
    if options.thin is None or count <= options.thin:
        return range(count)
    notes.say(f"{name}: kept {options.thin:,} of its {count:,} loci, evenly spread in its order, as --thin asks.")
    return [(2 * n + 1) * count // (2 * options.thin) for n in range(options.thin)]


def check_plants(name: str, plants: int, loci: int) -> None:
    check_size(name, plants, MOST_NAMES, "accessions")
    check_size(name, 2 * plants * loci, MOST_CELLS, "alleles in all")


def bare_table(
    grid: Grid, ids: list[str], loci: list[str], notes: Notes, places: list[str] | None = None
) -> MarkerTable:
    """The plants of a format that says nothing of them but their names."""
    check_plants(grid.name, len(ids), len(loci))
    grid = replace(grid, in_place=places is not None)
    return MarkerTable(grid=grid, ids=ids, bands=loci, places=places or ids, notes=notes)


def with_distinct_names(loci: list[str], name: str, notes: Notes) -> list[str]:
    """For the formats in which each variant is a locus, whatever it is called."""
    if repeated := [locus for locus, count in Counter(loci).items() if count > 1]:
        notes.warn(f"{name} has several variants of one name, and each is kept as a locus: {listed(repeated, 10)}.")
    return numbered_repeats(loci)


def not_ignored(names: Sequence[str], options: ReadOptions, obeyed: set[str]) -> list[int]:
    """The places of the names that --ignore leaves in. Those that it names are added to `obeyed`."""
    ignored = {name.casefold(): name for name in options.ignore}
    obeyed.update(ignored[name.casefold()] for name in names if name.casefold() in ignored)
    return [n for n, name in enumerate(names) if name.casefold() not in ignored]


def genotype_table(
    plants: MarkerTable, kind: Marker, loci: list[str], codes: Codes, genotypes: list[Genotype], options: ReadOptions
) -> GenotypeTable:
    """Every format ends here. It leaves out what --ignore names and the loci that no plant has."""
    name, notes = plants.grid.name, plants.notes
    rows = not_ignored(plants.ids, options, plants.obeyed)
    columns = not_ignored(loci, options, plants.obeyed)
    typed = np.count_nonzero(np.array(list(map(bool, genotypes)))[codes[rows]], axis=0)
    if not typed[columns].any():
        raise InputError(f"{name} has no genotype at any locus.")
    if empty := [loci[n] for n in columns if not typed[n]]:
        notes.warn(f"{name}: left out {counted(len(empty), 'locus')} with no genotype at all: {listed(empty, 10)}.")
    columns = [n for n in columns if typed[n]]
    if repeated := [locus for locus, count in Counter(loci[n] for n in columns).items() if count > 1]:
        raise InputError(f"{name} has the locus {listed(repeated, 10)} more than once. Keep one, or rename the other.")
    table = GenotypeTable(
        grid=plants.grid,
        ids=[plants.ids[n] for n in rows],
        bands=plants.bands,
        places=[plants.places[n] for n in rows],
        notes=notes,
        details=[replace(label, values=[label.values[n] for n in rows]) for label in plants.details],
        obeyed=plants.obeyed,
        numbered=plants.numbered,
        id_heading=plants.id_heading,
        kind=kind,
        loci=[loci[n] for n in columns],
        codes=codes[np.ix_(rows, columns)],
        genotypes=genotypes,
    )
    noun = f"{kind.upper()} locus"
    notes.describe(f"{name}: read {counted(len(columns), noun)}: {listed(table.loci, 12)}.")
    _tell_of_odd_genotypes(table)
    return table


def _tell_of_odd_genotypes(table: GenotypeTable) -> None:
    name, notes, counts = table.grid.name, table.notes, table.allele_counts()
    if many := np.flatnonzero((counts > 2).any(axis=1)).tolist():
        where = (f"{table.ids[n]} ({listed((table.loci[k] for k in np.flatnonzero(counts[n] > 2)), 3)})" for n in many)
        notes.warn(
            f"{name}: three or more alleles at a locus, as in a triploid, a chimera or a mixed sample, in "
            f"{counted(len(many), 'plant')}: {listed(where, 20)}. Every allele is kept."
        )
    if table.kind == "snp" and (
        odd := [
            f"{locus} ({', '.join(in_order(own))})"
            for locus, own in zip(table.loci, table.alleles(), strict=True)
            if len(own) > 2
        ]
    ):
        notes.warn(f"{name}: {counted(len(odd), 'SNP')} with more than two alleles, all kept: {listed(odd, 5)}.")
    typed, mixed = np.count_nonzero(counts, axis=0), np.count_nonzero(counts > 1, axis=0)
    if table.kind == "snp" and typed.sum() >= _FEWEST_TO_JUDGE and not mixed.any():
        notes.warn(
            f"{name} has no heterozygote at all. That is right for inbred lines. But if each allele has a column, "
            "give both columns of a locus the same heading."
        )
    fixed = (mixed > 0.8 * typed) & (typed >= 20)
    if table.kind == "snp" and fixed.sum() * 5 > len(fixed) > 4:
        notes.warn(
            f"{name}: at {counted(int(fixed.sum()), 'SNP')} nearly every plant is heterozygous. Unless they are all "
            "hybrids, check the codes: a dosage of 1 is read as the heterozygote, and 0 and 2 as the homozygotes."
        )


def biallelic(dosages: Calls, alleles: Sequence[tuple[str, str]]) -> tuple[Codes, list[Genotype]]:
    """`dosages`, accessions x loci, count the second of each locus's `alleles`. A missing one is negative."""
    pairs = {pair: n for n, pair in enumerate(dict.fromkeys(alleles))}
    genotypes = [frozenset(own) for one, other in pairs for own in ((), (one,), (one, other), (other,))]
    starts = np.array([4 * pairs[pair] for pair in alleles], dtype=np.int32)
    return (starts + np.maximum(dosages, -1) + 1).astype(np.int32), genotypes
