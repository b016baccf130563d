"""From cells as they were written to genotypes. What a 0, a lone allele or a letter means depends on the whole file."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kinband.engine.collection import Marker
from kinband.engine.errors import MOST_PROBLEMS_LISTED, InputError
from kinband.engine.genotypes import UNREAD, Codes, Genotype, allele_size, in_order
from kinband.engine.reporting import counted, listed
from kinband.ingest.bands.calls import number
from kinband.ingest.bands.plain import MarkerTable
from kinband.ingest.genotypes.cells import ALTERNATIVE, BESIDE, NULL, REFERENCE, SMALLEST_SIZE, Alleles, alleles_in
from kinband.ingest.genotypes.table import (
    GenotypeTable,
    NoGenotypesError,
    Wanted,
    alleles_of,
    genotype_table,
    not_ignored,
)
from kinband.ingest.identifiers import is_date
from kinband.ingest.notes import quoted
from kinband.ingest.options import ReadOptions

_DOSAGES = {"0": {REFERENCE}, "1": {REFERENCE, ALTERNATIVE}, "2": {ALTERNATIVE}, UNREAD: set()}
_IUPAC = {"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"}
_SNP_ALLELES = ({*"ACGTID"}, {*"AB"}, {*"XY"}, {REFERENCE, ALTERNATIVE})
_LEAST_GAP = 0.95
"""In base pairs, between two alleles that have been binned."""
_FEWEST_TWOS = 0.01
"""As a share of the cells. With fewer, a table of dosages may be one of bands with a few slips."""


@dataclass(frozen=True, eq=False)
class Written:
    """A row of cells for each plant, with one for each locus. A locus's several cells are joined by BESIDE."""

    plants: MarkerTable
    layout: str
    loci: list[str]
    rows: Iterable[Sequence[str]]
    dosages: bool = False
    kind: Marker | None = None
    """If the format fixes it."""
    place: Callable[[int, int], str] | None = None
    """Of a cell in the file, where its plant's place is not all that can be said."""
    fits: Callable[[str], bool] | None = None
    """Whether a cell that spells alleles is also like the table's others."""


def read_written(written: Written, options: ReadOptions, wanted: Wanted) -> GenotypeTable:
    cells = _Cells(written, options)
    name = written.plants.grid.name
    if written.dosages:
        genotypes, evident = cells.dosages(wanted), written.kind
    else:
        genotypes = cells.genotypes()
        alleles = [alleles_of(genotypes, column) for column in cells.codes.T]
        evident = written.kind or evident_kind([own for own in alleles if own])
        _check_binned(written, alleles)
    kind = wanted.settled(evident, name, written.layout)
    return genotype_table(written.plants, kind, written.loci, cells.codes, genotypes, options)


class _Cells:
    """Each spelling once, since a table has millions of cells and few spellings."""

    def __init__(self, written: Written, options: ReadOptions) -> None:
        self.written, self.name, self.notes = written, written.plants.grid.name, written.plants.notes
        code_of = {"": 0}
        rows = [[code_of.setdefault(cell, len(code_of)) for cell in row] for row in written.rows]
        read = np.array(rows, dtype=np.int32).reshape(len(written.plants.ids), len(written.loci))
        # What is left out must not be refused, nor decide what the rest means.
        kept = np.ix_(*(not_ignored(names, options, set()) for names in (written.plants.ids, written.loci)))
        self.codes: Codes = np.zeros_like(read)
        self.codes[kept] = read[kept]
        self.counts: list[int] = np.bincount(self.codes.ravel(), minlength=len(code_of)).tolist()
        self.texts = [text if count else "" for text, count in zip(code_of, self.counts, strict=True)]
        self.missing = tuple(options.missing_code)
        parsed = [self._alleles(text) for text in self.texts]
        self._refuse([code for code, alleles in enumerate(parsed) if alleles is None])
        self.alleles = [alleles or () for alleles in parsed]

    def _alleles(self, text: str) -> Alleles | None:
        found: Alleles = ()
        for cell in text.split(BESIDE):
            alleles = alleles_in(cell, self.missing)
            if alleles is None or (self.written.fits and not self.written.fits(cell)):
                return None
            found += alleles
        return None if self.written.dosages and "/".join(found) not in _DOSAGES else found

    def _where(self, row: int, column: int) -> str:
        plants = self.written.plants
        place = self.written.place(row, column) if self.written.place else plants.places[row] * plants.grid.in_place
        return (
            f"{self.name}{f', {place}' * bool(place)} (accession {plants.ids[row]}, locus {self.written.loci[column]})"
        )

    def _refuse(self, bad: list[int]) -> None:
        if not bad:
            return
        places = np.argwhere(np.isin(self.codes, bad))
        problems = [self._problem(row, column) for row, column in places[: MOST_PROBLEMS_LISTED - 5].tolist()]
        if len(places) > len(problems):
            problems.append(f"{self.name} has {len(places) - len(problems):,} more such cells.")
        raise InputError.listing(problems)

    def _problem(self, row: int, column: int) -> str:
        code = self.codes[row, column]
        cell = next(part for part in self.texts[code].split(BESIDE) if self._alleles(part) is None)
        if is_date(cell):
            mend = (
                "A spreadsheet seems to have made a date of it, as of 1/2. "
                "Format the columns as text, and enter the genotypes again."
            )
        elif self.written.dosages:
            mend = "Write 0, 1 or 2, or leave it empty."
        elif alleles_in(cell, self.missing):
            mend = "It is unlike the table's other alleles. If it is right, say where the genotypes start with --calls."
        else:
            mend = "Write its alleles like the others, as in 151/155 or A/G, or leave it empty."
        if self.counts[code] > 1 and len(cell) < 10 and not is_date(cell):
            mend += f" If it marks a missing call, give --missing-code={cell}."
        return f"{self._where(row, column)}: {quoted(cell)} is not a genotype. {mend}"

    def _cells_with(self, test: Callable[[Alleles], bool]) -> int:
        return sum(count for alleles, count in zip(self.alleles, self.counts, strict=True) if test(alleles))

    def dosages(self, wanted: Wanted) -> list[Genotype]:
        twos, typed = self._cells_with(lambda own: own == ("2",)), self._cells_with(lambda own: own != (UNREAD,))
        few = twos < _FEWEST_TWOS * typed and not self.written.kind
        if not self.written.kind and (wanted.kind != "snp" or (few and not wanted.firm)):
            raise NoGenotypesError(
                f"{self.name} has one number from 0 to 2 for each locus, which is no SSR genotype. "
                "Give --markers snp for dosages, or --markers bands."
            )
        if not twos and "-1" not in self.missing and any(number(text) == -1 for text in self.texts):
            raise InputError(
                f"{self.name} holds -1, 0 and 1. If these are the three genotypes, add 1 to each. "
                "If -1 marks a missing call, give --missing-code=-1."
            )
        if few:
            self.notes.warn(
                f"{self.name} has {'hardly a' if twos else 'no'} 2, and each 1 was read as a heterozygote. If 1 is the "
                "other homozygote, write it as 2. If these are bands, give --markers bands."
            )
        elif not self.written.kind and not self._cells_with(lambda own: own == ("0",)):
            self.notes.warn(
                f"{self.name} has no 0, and each 1 was read as a heterozygote. If 1 and 2 are the two alleles, "
                "write them as 1/1, 1/2 and 2/2."
            )
        self.notes.describe(f"{self.name}: dosages 0, 1 and 2 are read as ref/ref, ref/alt and alt/alt.")
        return [frozenset(_DOSAGES[alleles[0]]) for alleles in self.alleles]

    def genotypes(self) -> list[Genotype]:
        self._settle_letters()
        self._settle_zeros()
        doubled = self._cells_with(lambda own: any(own.count(allele) > 1 for allele in own if allele != UNREAD))
        halves = {code for code, alleles in enumerate(self.alleles) if _is_half(alleles)}
        # A question mark says itself that the allele is unknown.
        unknown = {code for code in halves if doubled or UNREAD in self.texts[code]}
        halves = halves if doubled else halves - unknown
        if halves:
            row, column = np.argwhere(np.isin(self.codes, list(halves)))[0]
            first = self.texts[self.codes[row, column]].replace(BESIDE, "/")
            some = f"{counted(sum(self.counts[code] for code in halves), 'genotype')} with one allele of two"
            meaning = (
                "Homozygotes are written twice in this file, so the other allele is taken as unknown"
                if doubled
                else "No allele is written twice in this file, so these are taken as homozygotes"
            )
            self.notes.say(
                f"{self.name}: {some}, such as {quoted(first)} of {self.written.plants.ids[row]} at "
                f"{self.written.loci[column]}. {meaning}."
            )
        return [frozenset(own) - {NULL, *[UNREAD] * (code not in unknown)} for code, own in enumerate(self.alleles)]

    def _settle_letters(self) -> None:
        """A lone letter may stand for a heterozygote: H between A and B, or IUPAC's code for two bases."""
        lone = {alleles[0] for alleles in self.alleles if len(alleles) == 1} - {UNREAD}
        if "H" in lone and lone <= {*"ABH"}:
            codes = {"H": "AB"}
        elif lone & {*"ACGT"} or {allele for alleles in self.alleles for allele in alleles} - lone <= {*"ACGT?"}:
            codes = _IUPAC
            if lone & {*"CGT"}:
                strange = {letter for letter in lone if len(letter) == 1 and letter.isalpha()} - {*"ACGT", *_IUPAC}
                self._refuse([code for code, own in enumerate(self.alleles) if len(own) == 1 and own[0] in strange])
        else:
            return
        if used := sorted(lone & set(codes)):
            self.notes.describe(f"{self.name}: read {', '.join(f'{c} as ' + '/'.join(codes[c]) for c in used)}.")
            self.alleles = [tuple(codes[own[0]]) if len(own) == 1 and own[0] in codes else own for own in self.alleles]

    def _settle_zeros(self) -> None:
        """Nearly everywhere 0 is a missing allele, but VCF and some programs number the alleles from it."""
        seen = {allele for alleles in self.alleles for allele in alleles} - {UNREAD, NULL}
        if "0" not in seen:
            return
        sizes = [allele_size(allele) for allele in seen]
        largest = max(SMALLEST_SIZE if size is None else size for size in sizes)
        beside = self._cells_with(lambda own: "0" in own and bool(set(own) - {"0", UNREAD}))
        alone = self._cells_with(lambda own: set(own) == {"0"})
        minus_nine = any("-9" in text for text in self.texts)
        names = {"0": UNREAD}
        if seen == {"0", "1"}:
            names = {"0": REFERENCE, "1": ALTERNATIVE}
            self.notes.describe(f"{self.name}: the alleles 0 and 1 are read as ref and alt.")
        elif largest < SMALLEST_SIZE and (minus_nine or (largest <= 3 and beside * 10 > alone)):
            names = {}
            self.notes.warn(f"{self.name}: 0 was read as an allele. If it marks a missing one, give --missing-code 0.")
        else:
            self.notes.describe(f"{self.name}: 0 is read as a missing allele.")
        self.alleles = [tuple(names.get(allele, allele) for allele in alleles) for alleles in self.alleles]


def _is_half(alleles: Alleles) -> bool:
    """One allele, and a code for a missing one. Beside two alleles such a code only fills a triploid's column."""
    return len(alleles) - alleles.count(UNREAD) == 1 < len(alleles) and NULL not in alleles


def evident_kind(alleles: list[set[str]]) -> Marker | None:
    """From the alleles of each locus."""
    every = {allele for own in alleles for allele in own}
    many = sum(len(own) > 2 for own in alleles) * 2 > len(alleles)
    if any(every <= letters for letters in _SNP_ALLELES) and not (many and "D" in every):
        return "snp"
    sizes = Counter(size >= SMALLEST_SIZE for allele in every if (size := allele_size(allele)) is not None)
    # Some programs write the four bases as 100, 110, 120 and 130.
    return "ssr" if many or (sizes[True] > sizes[False] and (len(every) > 4 or len(alleles) < 5)) else None


def _check_binned(written: Written, alleles: list[set[str]]) -> None:
    """Sizes straight from the sequencer would make one allele several."""
    name, raw, decimal = written.plants.grid.name, [], []
    for locus, own in zip(written.loci, alleles, strict=True):
        sizes = [size for allele in in_order(own) if (size := allele_size(allele) or 0) >= SMALLEST_SIZE]
        if close := next(((one, other) for one, other in pairwise(sizes) if other - one < _LEAST_GAP), None):
            raw.append(f"{locus} ({close[0]:g} and {close[1]:g})")
        decimal += [f"{size:g} at {locus}" for size in sizes if size % 1][:1]
    if raw:
        raise InputError(
            f"{name} has sizes under 1 bp apart, which look unbinned: {listed(raw, 10)}. Each would be an allele of "
            "its own. Bin them first, as in GeneMapper or TANDEM, so that each allele has one size."
        )
    if decimal:
        written.plants.notes.warn(
            f"{name} has sizes with decimals, which were kept as they are: {listed(decimal, 5)}. "
            "One allele must be written alike in every plant and file."
        )
