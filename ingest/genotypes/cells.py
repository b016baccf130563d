"""The alleles that a cell spells, and what sort of cells a table has."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache

from kinband.engine.genotypes import UNREAD, allele_size
from kinband.ingest.bands.calls import Classifier, Kind, number
from kinband.ingest.identifiers import is_date
from kinband.ingest.io.grid import Grid
from kinband.ingest.options import ReadOptions

Alleles = tuple[str, ...]
"""As written, each in its one spelling. UNREAD stands for a code of a missing allele."""

BESIDE = "\x1f"
"""Joins the cells of a locus that has one for each allele."""
NULL = "null"
REFERENCE, ALTERNATIVE = "ref", "alt"
SMALLEST_SIZE = 50
"""In base pairs. Smaller numbers count repeats, or only number the alleles."""

_PLAUSIBLE_SIZES = 20, 1000
_NO_CALL = re.compile(r"(?i)[-–—?.*]+|n{1,2}|nc|no ?call|uncallable|undetermined|fail(?:ed)?")
_SEPARATOR = re.compile(r"\s*[/|:;+_\\]\s*")
_LOOSE_SEPARATOR = re.compile(r"\s[-–]\s|(?<=[\dA-Za-z])[-–]|\s*,\s+|\s+")
_NUMBER = re.compile(r"(\d{1,9}(?:[.,]\d{1,3}0*)?) ?(?:bp|pb)?", re.ASCII | re.IGNORECASE)
_LETTERS = re.compile(r"[A-Z]|[ACGT]+")
_RUN_TOGETHER = re.compile(r"[ACGTN]{2,4}|[AB]{2,4}|[ID]{2}|[XY]{2}")
_PLAIN = Classifier(ReadOptions())


class Style(Enum):
    """What most of a table's alleles are."""

    SIZES = auto()
    PACKED = auto()
    """Two sizes of three digits, run together."""
    CODES = auto()
    DOSAGES = auto()
    """Lone numbers up to 2, which may also be the codes of two alleles."""
    LETTERS = auto()


@lru_cache(maxsize=1 << 16)
def alleles_in(cell: str, missing: tuple[str, ...] = ()) -> Alleles | None:
    """None if the cell is no genotype. `missing` has the user's own codes.

    >>> alleles_in("0151.0 / 155"), alleles_in("151,155"), alleles_in("151,5"), alleles_in("ag"), alleles_in("151/-9")
    (('151', '155'), ('151', '155'), ('151.5',), ('A', 'G'), ('151', '?'))
    """
    text = cell.replace("\u2212", "-").strip("()[]' ")
    if _is_missing(text, missing):
        return (UNREAD,)
    if is_date(text):
        return None
    if "e" in text.lower() and (value := number(text)) is not None:
        parts = [f"{value:.10g}"]
    elif _RUN_TOGETHER.fullmatch(text.upper()):
        parts = list(text)
    elif _SEPARATOR.search(text):
        parts = _SEPARATOR.split(text)
    else:
        parts = [part for piece in _LOOSE_SEPARATOR.split(text) for part in _split_at_commas(piece)]
    alleles = [_allele(part, missing) for part in parts]
    return None if None in alleles else tuple(filter(None, alleles))


def _is_missing(text: str, missing: tuple[str, ...]) -> bool:
    told = any(text.lower() == code.lower() or number(text) == number(code) is not None for code in missing)
    return told or _PLAIN[text] in (Kind.UNCALLED, Kind.BLANK) or bool(_NO_CALL.fullmatch(text))


def _split_at_commas(text: str) -> list[str]:
    """A comma is a decimal one unless what follows it could be the other allele."""
    parts = text.split(",")
    if len(parts) == 2 and all(part.isascii() and part.isdigit() and len(part) < 9 for part in parts):
        first, second = map(int, parts)
        if not second or (first >= _PLAUSIBLE_SIZES[0] and second * 2 < first):
            return [text]
    return parts


def _allele(text: str, missing: tuple[str, ...]) -> str | None:
    if text.lower() in (NULL, REFERENCE, ALTERNATIVE):
        return text.lower()
    if _is_missing(text, missing):
        return UNREAD
    if size := _NUMBER.fullmatch(text):
        return f"{float(size[1].replace(',', '.')):.10g}"
    return text.upper() if _LETTERS.fullmatch(text.upper()) else None


def _style_of(alleles: Alleles) -> Style | None:
    if not (read := [allele for allele in alleles if allele not in (UNREAD, NULL)]):
        return None
    sizes = [size for allele in read if (size := allele_size(allele)) is not None]
    if len(sizes) < len(read):
        return None if sizes else Style.LETTERS
    if len(alleles) == 1 and sizes[0] <= 2:
        return Style.DOSAGES if sizes[0].is_integer() else None
    if len(alleles) == 1 and sizes[0].is_integer() and 50_050 <= sizes[0] < 1e6:
        return Style.PACKED if sizes[0] % 1000 >= SMALLEST_SIZE else None
    if max(sizes) >= _PLAUSIBLE_SIZES[1]:
        return None
    return Style.SIZES if max(sizes) >= SMALLEST_SIZE else Style.CODES


def are_genotypes(cells: Sequence[str]) -> bool:
    """Whether most of these cells are pairs of sizes or of bases."""
    sample = [alleles_in(cell) or () for cell in cells[:100]]
    return sum(len(own) > 1 and _style_of(own) in (Style.SIZES, Style.LETTERS) for own in sample) * 2 > len(sample)


class GenotypeClassifier(Classifier):
    """Genotypes as the kinds of a band table's cells, by which a matrix is found: a homozygote as 0, others as 1."""

    def __init__(self, grid: Grid, options: ReadOptions) -> None:
        super().__init__(options)
        self.missing = tuple(options.missing_code)
        sample = Counter(cell for row in grid.rows[:150] for cell in row[1:300])
        seen, self.paired = Counter[Style | None](), 0
        for cell, count in sample.items():
            alleles = alleles_in(cell, self.missing) or ()
            seen[style := _style_of(alleles)] += count
            self.paired += count * (style is not None and len(alleles) > 1)
        lone = seen[Style.DOSAGES]
        # A 0 is missing beside any alleles, and 1 and 2 are among the codes of many.
        weights = {style: seen[style] for style in Style}
        weights[Style.DOSAGES] -= sample["0"] if max(seen[Style.SIZES], seen[Style.PACKED]) * 3 > lone else 0
        weights[Style.CODES] += lone * (seen[Style.CODES] * 3 > lone)
        self.style = max(weights, key=weights.__getitem__)
        calls = sum(count for cell, count in sample.items() if _PLAIN[cell] < Kind.DASH and cell != "0")
        coded = options.present_code or options.absent_code
        self.outnumber_calls = self.style is not Style.DOSAGES and seen[self.style] > calls and not coded

    def __missing__(self, cell: str) -> int:
        self[cell] = kind = int(self._kind(cell))
        return kind

    def _kind(self, cell: str) -> Kind:
        alleles = alleles_in(cell, self.missing)
        if not cell:
            return Kind.BLANK
        if alleles is None:
            # It may have been 1/2, and then the cell must be refused and not passed over.
            spoilt = self.style is Style.CODES and self.paired and is_date(cell)
            return Kind.ONE if spoilt else Kind.TEXT if number(cell) is None else Kind.NUMBER
        zero_counts = self.style in (Style.CODES, Style.DOSAGES)
        if not (read := set(alleles) - {UNREAD, NULL, *["0"] * (not zero_counts)}):
            return Kind.UNCALLED
        if not self._fits(alleles, read):
            return Kind.TEXT if number(cell) is None else Kind.NUMBER
        return Kind.ZERO if len(read) == 1 < len(alleles) or read == {"0"} else Kind.ONE

    def _fits(self, alleles: Alleles, read: set[str]) -> bool:
        style = _style_of(alleles)
        if self.style in (Style.LETTERS, Style.DOSAGES):
            return style is self.style
        if style is Style.PACKED:
            return self.style is style
        least = 0 if self.style is Style.CODES else _PLAUSIBLE_SIZES[0]
        return style not in (None, Style.LETTERS) and all((allele_size(allele) or 0) >= least for allele in read)
