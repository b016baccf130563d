"""Any file, workbook or frame as rectangles of text cells, which is all that the readers above it see."""

import hashlib
import re
import sys
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from kinband.engine.errors import InputError
from kinband.engine.formula_guard import unguard_formula
from kinband.engine.reporting import listed
from kinband.ingest.io.cells import ERROR, cell_name, cell_text, column_letters, column_number
from kinband.ingest.io.delimited import SEPARATORS, find_separator, split_rows
from kinband.ingest.io.encodings import decode, decode_with_doubt
from kinband.ingest.io.limits import LONGEST_CELL, MOST_BYTES, MOST_CELLS, check_size, is_mostly_void
from kinband.ingest.io.sheets import Row, Rows, count, filled_rows, rectangle, trimmed, without_strays
from kinband.ingest.io.workbooks import is_workbook, read_sheets

__all__ = ["Grid", "Source", "column_letters", "column_number", "decode", "read_grids"]

Source = str | Path | pd.DataFrame
STANDARD_INPUT = "-"

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_FULL_WIDTH_DIGITS = {ord("\uff10") + digit: str(digit) for digit in range(10)}
_UNTIDY = re.compile(r"[^!-&(-<>-~]")
_OTHER_FILES = {
    rb"%PDF": "a PDF",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "compressed",
    rb"\x89PNG|\xff\xd8\xff|II\*\x00|MM\x00\*|GIF8[79]a": "a picture",
    rb"ABIF\x00": "a sequencer's raw trace (ABIF), whose peaks need calling and binning first",
    rb"RD[XA][23]\n|X\n\x00\x00\x00[\x02\x03]": "an R data file",
    rb"\$FL[23]@": "an SPSS file",
    rb"SQLite format 3|\x00\x01\x00\x00Standard (?:Jet|ACE)": "a database",
    rb"\x6c\x1b\x01": "a PLINK file of SNP genotypes",
    rb"\{\\rtf": "a Rich Text document",
}


@dataclass(frozen=True)
class Grid:
    """One sheet or text file. Cells are trimmed, rows are equally long, and `rows[i]` is the file's row i + 1."""

    name: str
    """The file and sheet, for messages."""
    rows: list[list[str]]
    file: str = ""
    """The file's name without its folder."""
    sheet: str = ""
    digest: str = ""
    text: str = ""
    """All of a text file, for the formats that are not tables."""
    separator: str = ""
    lengths: Sequence[int] = ()
    """How many cells each row had before short ones were filled."""
    doubt: str = ""
    """A warning to pass on, of a guessed code page, stray cells or a spreadsheet's errors."""
    in_place: bool = True
    errors: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """A spreadsheet's errors, such as #REF!, by row and column. Their cells are empty."""

    def rearranged(self, rows: list[list[str]]) -> "Grid":
        """The same file's content as another table, whose rows and columns are no longer the file's own."""
        cells, lengths = filled_rows(rows)
        return _squared(replace(self, separator="", in_place=False, lengths=lengths), cells)

    def with_errors(self) -> "Grid":
        """With the errors back in their cells, but for a row or column of nothing else, such as failed totals."""
        if not self.errors:
            return self
        rows = list(self.rows)
        columns = {column for _, column in self.errors}
        columns = {column for column in columns if any(row[column] for row in rows)}
        for n in {n for n, _ in self.errors if any(rows[n])}:
            rows[n] = [self.errors.get((n, c), cell) if c in columns else cell for c, cell in enumerate(rows[n])]
        return replace(self, rows=rows)

    def split_by(self, separator: str) -> "Grid":
        """The same text under another separator."""
        rows, lengths = split_rows(self.text, separator, self.name)
        if re.match(r'"?sep=.', self.text, re.IGNORECASE):
            rows.pop(0, None)
        return _squared(replace(self, separator=separator, lengths=lengths), rows)


def read_grids(
    source: Source,
    *,
    sheet: str | Sequence[str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
) -> list[Grid]:
    """One grid for a frame or a text file (`-` is standard input), and one for each sheet of a workbook."""
    if isinstance(source, pd.DataFrame):
        rows, lengths = filled_rows(_frame_rows(source))
        return [_squared(Grid("the frame", [], lengths=lengths), rows)]
    name = "standard input" if str(source) == STANDARD_INPUT else str(source)
    content = _content(source, name)
    whole = Grid(name, [], Path(name).name, digest=hashlib.sha256(content).hexdigest())
    if is_workbook(content):
        sheets, doubt = read_sheets(content, name, [sheet] if isinstance(sheet, str) else sheet or ())
        return _sheet_grids(replace(whole, doubt=doubt), sheets) or [whole]
    for start, kind in _OTHER_FILES.items():
        if re.match(start, content):
            raise InputError(f"{name} is {kind}. kinband reads tables saved as CSV or other text, xlsx, xls or ods.")
    text, doubt = decode_with_doubt(content, name, encoding)
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    return [replace(whole, text=text, doubt=doubt).split_by(_named(separator) if separator else find_separator(text))]


def first_bytes(source: str | Path) -> bytes:
    """Of an ordinary file, to know its format by. A pipe cannot be read twice, and `read_grids` words any fault."""
    with suppress(OSError):
        if str(source) != STANDARD_INPUT and Path(source).is_file():
            with Path(source).open("rb") as file:
                return file.read(4096)
    return b""


def text_of(path: Path, encoding: str | None) -> str:
    return decode_with_doubt(_content(path, str(path)), str(path), encoding)[0]


def streamed_grid(path: Path, more: bytes = b"") -> Grid:
    """The name and digest of a file that is not laid out in cells. `more` is from the files that go with it."""
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(more)
    return Grid(str(path), [], path.name, digest=digest.hexdigest())


def refuse_long_cells(grid: Grid) -> None:
    """For a grid that is read as a table. A format that is not one may well have so long a line."""
    for n, row in enumerate(grid.rows if len(grid.text) > LONGEST_CELL else ()):
        if len("".join(row)) > LONGEST_CELL and len(cell := max(row, key=len)) > LONGEST_CELL:
            raise InputError(
                f"{grid.name}, row {n + 1}, column {column_letters(row.index(cell))}: the cell that starts "
                f"{cell[:30]!r} is too long, at {len(cell):,} characters. kinband reads up to {LONGEST_CELL:,}. "
                "Shorten it, or look for a quotation mark that is not closed."
            )


def _sheet_grids(whole: Grid, sheets: dict[str, Rows]) -> list[Grid]:
    grids, room, filled = [], 0, sum(map(count, sheets.values()))
    for title, rows in sheets.items():
        grid = _squared(replace(whole, name=f"{whole.name}, sheet {title!r}", sheet=title), rows)
        if grid.rows:
            grids.append(grid)
            room += len(grid.rows) * len(grid.rows[0])
            check_size(whole.name, room, MOST_CELLS, "cells")
            if is_mostly_void(room, filled):
                raise InputError(f"{whole.name} has several vast and nearly empty sheets. Choose one with --sheet.")
    return grids


def _named(separator: str) -> str:
    mark = {word: mark for mark, word in SEPARATORS.items()}.get(separator.lower(), separator.replace("\\t", "\t"))
    if len(mark) != 1 or mark in '"\r\n':
        raise InputError(f"--separator takes one character, or one of {', '.join(SEPARATORS.values())}.")
    return mark


def _content(source: str | Path, name: str) -> bytes:
    try:
        if str(source) == STANDARD_INPUT:
            content = sys.stdin.buffer.read(MOST_BYTES + 1)
        elif Path(source).is_dir():
            raise InputError(f"{name} is a folder. Name the files in it.")
        else:
            check_size(name, Path(source).stat().st_size, MOST_BYTES, "bytes")
            with Path(source).open("rb") as file:
                content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    check_size(name, len(content), MOST_BYTES, "bytes")
    return content


def _frame_rows(frame: pd.DataFrame) -> list[list[str]]:
    check_size("the frame", frame.size, MOST_CELLS, "cells")
    header = [cell_text(column) for column in frame.columns]
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    # An unnamed index of integers only counts the rows.
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        header = [*(str(level or "") for level in frame.index.names), *header]
        labels = frame.index.to_frame().astype(object).to_numpy().tolist()
        values = [label + row for label, row in zip(labels, values, strict=True)]
    return [header, *(list(map(cell_text, row)) for row in values)]


def _squared(grid: Grid, written: Rows) -> Grid:
    rows: Rows = {}
    errors: dict[tuple[int, int], str] = {}
    for n, row in written.items():
        text = "".join(row.cells)
        if _UNTIDY.search(text):
            row = Row(row.columns, list(map(_tidy, row.cells)))
        if grid.in_place and ("#" in text or "Err:" in text):
            errors |= {(n, column): cell for column, cell in zip(*row, strict=True) if ERROR.fullmatch(cell)}
        if any(row.cells):
            rows[n] = trimmed(row)
    rows, strays = without_strays(rows, grid.name)
    table = rectangle(rows, grid.name)
    errors = {(n, column): cell for (n, column), cell in errors.items() if n in rows and column < len(table[n])}
    for n in {n for n, _ in errors}:
        table[n] = ["" if (n, column) in errors else cell for column, cell in enumerate(table[n])]
    doubts = [doubt for doubt in (strays, _told_errors(grid.name, errors)) if doubt not in grid.doubt]
    lengths = grid.lengths or [len(table[0]) if table else 0] * len(table)
    return replace(grid, rows=table, lengths=lengths, errors=errors, doubt=" ".join([grid.doubt, *doubts]).strip())


def _told_errors(name: str, errors: Mapping[tuple[int, int], str]) -> str:
    cells = listed((f"{cell_name(*place)} ({text})" for place, text in errors.items()), 10)
    return f"{name} has spreadsheet errors in place of values, which were read as missing: {cells}." if errors else ""


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE).translate(_FULL_WIDTH_DIGITS)).replace(
            "\u00a0", " "
        )
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]  # How exports keep a spreadsheet from turning 007 into 7.
    return unguard_formula(cell) if cell.startswith("'") else cell
