"""Which column of a list holds the band table's identifiers, and what a spreadsheet may have done to them."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from kinband.engine.dates import parse_date
from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.ingest import headings
from kinband.ingest.columns import Headed, tidy_names
from kinband.ingest.io.grid import column_letters
from kinband.ingest.notes import Notes

_PARTS = re.compile(r"\d+|[^\W\d_]+")
_LIKE_A_DATE = re.compile(
    r"\d{4}-\d\d-\d\d(?: 00:00:00)?|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?(?:-|\. )[^\W\d_]{3,4}\.?(?:-\d\d)?|[^\W\d_]{3,4}-\d\d"
)
_AS_TEXT = "Format the column as text, and type them again."


def identifier_column(table: Headed, scored: Collection[str], titles: Collection[str], notes: Notes) -> int | None:
    """The column that has most of the band tables' identifiers. Among equals, the one headed like theirs, `titles`."""
    columns = [n for _, n in table.candidates.get("accession", [])]
    if not scored or "accession" in table.obeyed:
        return table.column("accession" if columns else "name")
    cells = {n: tidy_names(table.cells(n)) for n in range(min(len(table.titles), 200))}
    shared = {n: len(set(cells.get(n, ())).intersection(scored)) for n in {*cells, *columns}}
    alike = {n: _likeness(table.titles[n], titles) for n in shared}
    names = [n for _, n in table.candidates.get("name", [])]
    # A table that calls plants by their names is matched by name, and the list keeps its own identifiers.
    contested = any(shared[n] for n in columns)
    fitting = columns + [n for n in cells if alike[n] and n not in columns and (contested or n not in names)]
    chosen = max(fitting, key=lambda n: (shared[n], alike[n]), default=None)
    if chosen is None or not shared[chosen]:
        return table.column("accession" if columns else "name")

    def joins_otherwise(n: int) -> bool:
        return any(cell in scored and cell != own for cell, own in zip(cells[n], cells[chosen], strict=True))

    close = [n for n in cells if shared[n] >= shared[chosen] or (shared[n] * 2 >= shared[chosen] and alike[n])]
    if rivals := [n for n in close if chosen in cells and joins_otherwise(n)]:
        joined, others = table.label(chosen), " and ".join(map(table.label, rivals))
        if alike[chosen] > max(alike[n] for n in rivals):
            notes.say(f"{table.grid.name}: joined on {joined}, which is headed as in the band table, not on {others}.")
        else:
            rival = table.titles[rivals[0]] or f"column {column_letters(rivals[0])}"
            notes.warn(
                f"{table.grid.name} was joined to the band table on {joined}, but {others} could fit too, and would "
                f'give plants other names and dates. Choose with --column "accession={rival}".'
            )
    return chosen


def _likeness(title: str, titles: Collection[str]) -> int:
    """2 for the same heading, and 1 for one like Sample no beside Sample ID."""
    own, keys = headings.key(title), set(map(headings.key, titles)) - {""}
    if own in keys:
        return 2
    return int(headings.without_number(own) in set(map(headings.without_number, keys)) - {""})


def warn_of_dates(name: str, ids: Sequence[str], notes: Notes) -> None:
    """A few identifiers in a spreadsheet's own spelling of a date were once something else, such as 3-12."""
    dated = [id_ for id_ in ids if is_date(id_) and (id_[-1].isalpha() or not re.match(r"[^\W\d]", id_))]
    if dated and len(dated) < len(ids):
        notes.warn(f"{name}: a spreadsheet may have turned identifiers into dates: {listed(dated, 5)}. {_AS_TEXT}")


def spreadsheet_hint(unlisted: Sequence[str], unscored: Sequence[str]) -> str:
    """Why identifiers that only the band tables have may be those that only the list has."""
    spare, hints = {_bare(id_): id_ for id_ in unscored}, []
    if near := [(id_, spare[_bare(id_)]) for id_ in unlisted if _bare(id_) in spare]:
        hints.append(f"These differ only in zeros or punctuation: {listed(map(' and '.join, near), 3)}.")
        if any(_is_number(one) and _is_number(other) for one, other in near):
            hints.append(f"A spreadsheet strips leading and trailing zeros from what it takes for a number. {_AS_TEXT}")
    if dated := [id_ for id_ in (*unlisted, *unscored) if is_date(id_)]:
        hints.append(f"A spreadsheet may have turned identifiers into dates: {listed(dated, 3)}. {_AS_TEXT}")
    return "".join(f" {hint}" for hint in hints)


def _is_number(id_: str) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]\d+)?", id_))


def _bare(id_: str) -> str:
    id_ = re.sub(r"^(\d+[.,]\d*?)0+$", r"\1", id_) if len(id_) < 40 else id_
    return "".join(part.lstrip("0") for part in _PARTS.findall(id_.casefold()))


def is_date(id_: str) -> bool:
    if not _LIKE_A_DATE.fullmatch(id_):
        return False
    month = re.search(r"[^\W\d_]+", id_)
    for order in ("dmy", "mdy"):
        with suppress(InputError):
            return parse_date(f"1 {month[0]} 2000" if month else id_, order).last is not None
    return False
