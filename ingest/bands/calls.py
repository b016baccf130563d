"""What each cell of a band table is, and the calls that the cells spell."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Calls
from kinband.engine.errors import InputError
from kinband.ingest.io.cells import ERROR
from kinband.ingest.notes import Notes, counted, quoted
from kinband.ingest.options import ReadOptions

Kinds = NDArray[np.uint8]
EMPTY_CODE = "empty"
_LABELS = 16


class Kind(IntEnum):
    """In an order that makes each question one comparison: calls, then no calls, then what is foreign."""

    ZERO = 0
    ONE = 1
    NO = 2
    YES = 3
    PLUS = 4
    DASH = 5
    UNCALLED = 6
    BLANK = 7
    NUMBER = 8
    TEXT = 9


_SPELLINGS = {
    Kind.BLANK: [""],
    Kind.PLUS: ["+"],
    Kind.DASH: ["-", "–", "—"],
    Kind.YES: ["true", "present", "yes", "vrai", "wahr", "verdadero", "verdadeiro", "vero", "waar", "presente"],
    Kind.NO: ["false", "absent", "no", "faux", "falsch", "falso", "onwaar", "ausente"],
    Kind.UNCALLED: ["?", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nd", "n.d.", "null", "missing"],
}
_WORDS = {word: kind for kind, words in _SPELLINGS.items() for word in words}
_NUMBERS: dict[float | None, Kind] = {0: Kind.ZERO, 1: Kind.ONE, -1: Kind.UNCALLED, -9: Kind.UNCALLED}
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?", re.ASCII | re.IGNORECASE)


def number(text: str) -> float | None:
    """A cell's value, with a decimal point or comma."""
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").lower()


class Classifier(dict[str, int]):
    """Cell -> Kind. A dictionary, since a table has millions of cells and a handful of spellings."""

    def __init__(self, options: ReadOptions) -> None:
        codes = {Kind.ONE: options.present_code, Kind.ZERO: options.absent_code, Kind.UNCALLED: options.missing_code}
        self.told = {_plain(code): kind for kind, some in codes.items() for code in some}
        self.told_numbers = {number(code): kind for code, kind in self.told.items() if number(code) is not None}

    def __missing__(self, cell: str) -> int:
        text = _plain(cell)
        if text in self.told and text != EMPTY_CODE and text:
            kind = self.told[text]
        elif (value := number(text)) is None:
            kind = _WORDS.get(text, Kind.UNCALLED if ERROR.fullmatch(cell) else Kind.TEXT)
        elif re.match(r"0\d", text):
            kind = Kind.NUMBER  # 001 is a name.
        else:
            kind = self.told_numbers.get(value, _NUMBERS.get(value, Kind.NUMBER))
        self[cell] = int(kind)
        return int(kind)

    @cached_property
    def _of_letters(self) -> bytes:
        """The kind of each ASCII character, and past those of an empty cell."""
        return bytes(self[chr(code) if code < 128 else ""] for code in range(256))

    def _row(self, row: Sequence[str]) -> bytes:
        """Between its labels a long row is often one character a cell, which can be translated at a stroke."""
        middle = row[_LABELS:-_LABELS]
        if len(middle) > 2 * _LABELS and len(text := "\n".join(middle)) < 2 * len(middle) and text.isascii():
            # Twice, since neighbouring empty cells share a line break.
            filled = f"\n{text}\n".encode().replace(b"\n\n", b"\n\xff\n").replace(b"\n\n", b"\n\xff\n")
            if len(filled) == 2 * len(middle) + 1:
                return self._row(row[:_LABELS]) + filled[1::2].translate(self._of_letters) + self._row(row[-_LABELS:])
        return bytes(map(self.__getitem__, row))

    def kinds(self, rows: Sequence[Sequence[str]]) -> Kinds:
        blank = bytes([Kind.BLANK]) * len(rows[0]) if rows else b""
        flat = bytearray().join(self._row(row) if any(row) else blank for row in rows)
        return np.frombuffer(flat, dtype=np.uint8).reshape(len(rows), len(rows[0]) if rows else 0)


def calls_of(kinds: Kinds, cell: Callable[[int, int], str], name: str, options: ReadOptions, notes: Notes) -> Calls:
    """The calls of a matrix with nothing foreign in it. What `-` and an empty cell mean depends on the rest."""
    total = {kind: np.count_nonzero(kinds == int(kind)) for kind in Kind if kind < Kind.NUMBER}
    meaning = np.full(256, MISSING, dtype=np.int8)
    meaning[[Kind.ZERO, Kind.NO]] = 0
    meaning[[Kind.ONE, Kind.YES, Kind.PLUS]] = 1
    spelt_absent = total[Kind.ZERO] + total[Kind.NO]
    if total[Kind.DASH] and total[Kind.PLUS] and spelt_absent:
        raise InputError(
            f"{name} has + and - as well as 0, so - could mean absent or missing. "
            "Say which, with --absent-code=- or --missing-code=-."
        )
    if total[Kind.DASH]:
        meaning[Kind.DASH] = MISSING if spelt_absent else 0
        tell = notes.describe if spelt_absent or total[Kind.PLUS] else notes.warn
        told, other = ("missing", "absent") if spelt_absent else ("absent", "missing")
        tell(f"{name}: - is read as {told}, in {counted(int(total[Kind.DASH]), 'cell')}. See --{other}-code=-.")
    if {"", EMPTY_CODE} & set(options.absent_code):
        meaning[Kind.BLANK] = 0
    calls: Calls = np.frombuffer(bytearray(kinds.tobytes()).translate(meaning.tobytes()), np.int8).reshape(kinds.shape)
    if total[Kind.UNCALLED] * 6 > calls.size:
        first = np.unravel_index(np.argmax(kinds == int(Kind.UNCALLED)), kinds.shape)
        if number(cell(int(first[0]), int(first[1]))) == -1:
            notes.warn(f"{name} has many a -1, read as missing. If -1, 0 and 1 are allele dosages, give --markers snp.")
    if not options.missing_code and calls.size > 3 and not (calls == 0).any() and (calls == MISSING).any():
        spellings = Counter(cell(row, column) for row, column in np.argwhere(calls == MISSING)[:1000].tolist())
        code = spellings.most_common(1)[0][0]
        if code not in ("?", "NA"):
            raise InputError(
                f"{name} has no 0, so {quoted(code) if code else 'an empty cell'} could mean absent or missing. "
                f"Say which, with --absent-code={code or EMPTY_CODE} or --missing-code={code or EMPTY_CODE}."
            )
    return calls
