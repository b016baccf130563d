"""Tables with named columns, as accession lists and records are: finding the headings and what each one holds."""

import difflib
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from kinband.engine.errors import InputError
from kinband.engine.names import fold
from kinband.engine.reporting import listed
from kinband.ingest import headings
from kinband.ingest.io.grid import Grid, column_letters
from kinband.ingest.notes import Notes, quoted

_DATE_WORD = re.compile(r"\b(?:date|year|yr|annee|jahr|datum|fecha)\b")
_DATE_UNIT = re.compile(
    r"(?:[dmyjat]{1,4}[-/. ]?){0,2}(?:yyyy|aaaa|jjjj)(?:[-/. ]?[dmjt]{1,3}){0,2}|years?|yrs?|a\.?d\.?|ce"
)
_UNIT = re.compile(
    r"units?|text|string|char|character|integer|int|number|numeric|float|factor|required|optional|mandatory|from|to|min"
    r"|max|latin|[cmk]?m|k?g|bp|%"
)
_BOUND = 3
_LOOSE = 9
_TOLD = -1


@dataclass(frozen=True)
class Headed:
    """A grid with its row of headings found. `candidates` has each role's columns, by how surely they are headed."""

    grid: Grid
    header: int
    candidates: dict[str, list[tuple[int, int]]]

    @property
    def titles(self) -> list[str]:
        return self.grid.rows[self.header] if self.grid.rows else []

    @cached_property
    def body(self) -> list[int]:
        """The rows of data."""
        return self._below[len(self.subheadings) :]

    @cached_property
    def subheadings(self) -> list[int]:
        """The rows of units or further headings, between the headings and the data."""
        return list(takewhile(lambda n: is_subheading(self.grid.rows[n], self.titles), self._below[:3]))

    @cached_property
    def full_titles(self) -> list[str]:
        """Each heading with the words under it. A merged cell's text is in its first column only."""
        rows, titles, above = [self.grid.rows[n] for n in self.subheadings], [], ""
        for n, title in enumerate(self.titles):
            words = [row[n] for row in rows if row[n]]
            above = title or above
            titles.append(" ".join([above, *words]) if words else title)
        return titles

    @cached_property
    def _below(self) -> list[int]:
        """The rows below the headings, but for empty ones, rules, and headings repeated on each printed page."""
        rows = self.grid.rows
        return [
            n for n in range(self.header + 1, len(rows)) if "".join(rows[n]).strip("-=`") and rows[n] != self.titles
        ]

    @property
    def obeyed(self) -> set[str]:
        """The roles that --column filled."""
        return {role for role, columns in self.candidates.items() if columns[0][0] == _TOLD}

    def cells(self, column: int | None) -> list[str]:
        return ["" if column is None else self.grid.rows[n][column] for n in self.body]

    def label(self, column: int) -> str:
        return f"column {column_letters(column)}" + (f" ({quoted(self.titles[column])})" if self.titles[column] else "")

    def column(self, role: str, taken: Collection[int] = ()) -> int | None:
        """The surest column for a role. Two that are equally sure and differ are not chosen between."""
        ranked = [(rank, n) for rank, n in self.candidates.get(role, []) if n not in taken or rank == _TOLD]
        ranked = [(rank, n) for rank, n in ranked if any(self.cells(n)) or rank == _TOLD] or ranked[:1]
        rivals = [n for rank, n in ranked if rank == ranked[0][0]]
        if len({tuple(self.cells(n)) for n in rivals}) > 1:
            raise InputError(
                f"{self.grid.name}: {' and '.join(map(self.label, rivals))} could each be the {role}. "
                f'Choose with --column "{role}=column {column_letters(rivals[0])}".'
            )
        return rivals[0] if rivals else None

    def lacking(self, roles: Sequence[str]) -> InputError:
        has = (
            f"Its headings are {listed(map(quoted, filter(None, self.titles)))}." if self.grid.rows else "It is empty."
        )
        return InputError.listing(
            [
                f'{self.grid.name} needs a column headed {role}. {has} Rename one, or give --column "{role}=HEADING".'
                for role in roles
            ]
        )

    def uneven_rows(self) -> dict[int, str]:
        """Rows with more cells than headings, which a separator inside a name causes, and what to say of each."""
        if not self.grid.separator:
            return {}
        lengths, named = self.grid.lengths, max(n for n, title in enumerate(self.titles) if title) + 1
        usual = Counter(lengths[n] for n in self.body).most_common(1)
        return {
            n: f"{self.grid.name}, row {n + 1} has {lengths[n]} cells under {named} headings. "
            f"Put double quotes round any cell that holds {self.grid.separator!r}."
            for n in self.body
            if lengths[n] > lengths[self.header] and (any(self.grid.rows[n][named:]) or lengths[n] != usual[0][0])
        }

    def tell(self, used: Mapping[str, int | None], notes: Notes, attributes: Collection[int] = ()) -> None:
        """Say which column was read as what, and warn of one that looks like a misspelt heading."""
        name = self.grid.name
        notes.warn(self.grid.doubt)
        read = [
            f"{role} from {f'column {column_letters(n)}' if self.titles[n] == role else self.label(n)}"
            for n, role in sorted((n, role) for role, n in used.items() if n is not None)
        ]
        notes.describe(f"{name}: read {', '.join(read)}. See --column.")
        if titles := [f"row {n + 1}" for n in range(self.header) if any(self.grid.rows[n])]:
            notes.describe(f"{name}: set aside {listed(titles)}, above the headings.")
        for n in self.subheadings:
            notes.say(subheading_message(name, n, self.grid.rows[n]))
        unused = [n for n in range(len(self.titles)) if n not in used.values() and any(self.cells(n))]
        for done, columns in (("kept as attributes", attributes), ("set aside", set(unused) - set(attributes))):
            if labels := [self.label(n) for n in unused if n in columns]:
                notes.say(f"{name}: {done} {listed(labels)}.")
        for role in (role for role, n in used.items() if n is None and role not in ("earliest", "latest")):
            for n in unused:
                if is_misspelling(self.titles[n], role):
                    notes.warn(
                        f"{name}: {self.label(n)} was not read. "
                        f'If it is the {role}, give --column "{role}={self.titles[n]}".'
                    )


def is_subheading(row: Sequence[str], titles: Sequence[str]) -> bool:
    """Whether a row just under the headings holds units or more headings, and no plant."""
    cells = [(fold(cell[:80]).strip("()[]<> "), cell, title) for cell, title in zip(row, titles, strict=False) if cell]
    if any(word.isdigit() or (re.search(r"\d{4}", word) and not word.startswith("e.g")) for word, _, _ in cells):
        return False
    for word, _, title in cells:
        if _rank(title, "date") is not None and not _UNIT.fullmatch(word) and not word.startswith("e.g"):
            return bool(_DATE_UNIT.fullmatch(word)) or _rank(word, "date") is not None
    units = [
        bool(_UNIT.fullmatch(w) or _DATE_UNIT.fullmatch(w) or re.fullmatch(r"[(\[].*[)\]]", c)) for w, c, _ in cells
    ]
    # A heading that says again what the one above it says.
    again = [
        any(headings.names_role(word, role) and headings.names_role(title, role) for role in headings.ROLE_HEADINGS)
        for word, _, title in cells
    ]
    return bool(cells) and all(map(max, units, again)) and (len(cells) > 1 or not row[0])


def subheading_message(name: str, n: int, row: Sequence[str]) -> str:
    return f"{name}: set aside row {n + 1} ({listed(map(quoted, filter(None, row)), 3)}) as units or further headings."


def is_misspelling(title: str, role: str) -> bool:
    return difflib.SequenceMatcher(None, headings.key(title)[:40], role).ratio() >= 0.75


def find_headings(
    grids: Sequence[Grid], roles: Sequence[str], needed: Sequence[Sequence[str]], told: Mapping[str, str], option: str
) -> Headed:
    """The one sheet that has a column for one role of each group in `needed`, or else the nearest to it."""

    def merit(table: Headed) -> tuple[int, int]:
        return sum(any(role in table.candidates for role in group) for group in needed), len(table.candidates)

    tables = []
    for grid in grids:
        tops = [n for n, row in enumerate(grid.rows[:200]) if any(row)][:40]
        options = [Headed(grid, top, _candidates(grid.rows[top], roles, told)) for top in tops]
        # Of a title and the headings under it that are equally good, the fuller row is the headings.
        best = max(options, key=lambda one: (merit(one), sum(map(bool, one.titles)) > 1), default=Headed(grid, 0, {}))
        if merit(best)[0] < len(needed):
            # A row of data may hold a word like a heading. The first row that is as full has the headings to mend.
            best = next((one for one in options if sum(map(bool, one.titles)) >= sum(map(bool, best.titles))), best)
        tables.append(best)
    fitting = [table for table in tables if merit(table)[0] == len(needed)]
    if len(fitting) > 1:
        sheets = listed(repr(table.grid.sheet) for table in fitting)
        raise InputError(f"{grids[0].file} has several sheets that could be meant: {sheets}. Choose one with {option}.")
    table = fitting[0] if fitting else max(tables, key=merit)
    # A batch may be named for the rows of a table of genotypes, in which one plant can be in several.
    if absent := [
        f"{role}={told[role]}" for role in roles if role in told and role not in (*table.candidates, "batch")
    ]:
        has = listed(map(quoted, filter(None, table.titles)))
        raise InputError(f"{table.grid.name} has no column for --column {absent[0]}. Its headings are {has}.")
    if not fitting:
        raise table.lacking([group[0] for group in needed if not any(role in table.candidates for role in group)])
    if not table.body:
        raise InputError(f"{table.grid.name} has headings but no rows below them.")
    return table


def _candidates(row: list[str], roles: Sequence[str], told: Mapping[str, str]) -> dict[str, list[tuple[int, int]]]:
    titles = dict(enumerate(row[:1000]))
    found: dict[str, list[tuple[int, int]]] = {}
    for role in (role for role in roles if role in told):
        places = (n for n in titles if fold(told[role]) == f"column {column_letters(n).lower()}")
        columns = [n for n, title in titles.items() if fold(title) == fold(told[role])] or list(places)
        if columns:
            found[role] = [(_TOLD, n) for n in columns]
    taken = {n for columns in found.values() for _, n in columns}
    for role in roles:
        # The band table may have a use for --column accession=... when this file has none.
        if role not in found and (role not in told or role == "accession"):
            ranks = ((_rank(title, role), n) for n, title in titles.items() if title and n not in taken)
            if ranked := sorted((rank, n) for rank, n in ranks if rank is not None):
                found[role] = ranked
    return _with_range(found)


def with_subheadings(table: Headed, roles: Sequence[str], told: Mapping[str, str]) -> Headed:
    """A table in which Year over From and To, or Date over Received and Bred, is read as both rows say."""
    if not table.subheadings:
        return table
    whole = _candidates(table.full_titles, roles, told)
    dates = {role: whole[role] for role in ("date", "earliest", "latest") if role in whole and role not in told}
    if "earliest" not in dates and not any(map(headings.is_upper_bound, table.full_titles)):
        return table
    return Headed(table.grid, table.header, _with_range(table.candidates | dates))


def _with_range(found: dict[str, list[tuple[int, int]]]) -> dict[str, list[tuple[int, int]]]:
    """The earliest and the latest date count only as a pair, and then neither is the date itself."""
    if "earliest" not in found or "latest" not in found:
        return {role: at for role, at in found.items() if role not in ("earliest", "latest") or at[0][0] == _TOLD}
    ends = {n for role in ("earliest", "latest") for _, n in found[role]}
    dates = [(rank, n) for rank, n in found.get("date", []) if n not in ends or rank == _TOLD]
    return {role: dates if role == "date" else at for role, at in found.items() if role != "date" or dates}


def _rank(title: str, role: str) -> int | None:
    rank = headings.rank(title, role)
    if rank is None and role in ("earliest", "latest"):
        return headings.rank(re.sub(r"[()\[\]]", " ", title), role)
    if role != "date" or len(title) >= 40:
        return rank
    if rank is not None:
        return max(rank, _BOUND) if headings.is_upper_bound(title) else rank
    if _DATE_WORD.search(fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", title))):
        return _LOOSE
    return _LOOSE + 1 if headings.is_upper_bound(title) else None


def tidy_names(cells: list[str]) -> list[str]:
    """Names each on one line, and without the `.0` that programs add to numbers, unless some are true decimals."""
    names = [_unrounded(" ".join(cell.split())) for cell in cells]
    if any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", name) for name in names):
        return names
    return [re.sub(r"^(0|[1-9]\d*)[.,]0{1,2}$", r"\1", name) for name in names]


def _unrounded(name: str) -> str:
    """1.570E+03 is 1570, but 9.01E+11 has lost its digits."""
    found = re.fullmatch(r"([1-9])[.,]?([0-9]*)E\+(\d\d)", name)
    return found[1] + found[2] if found and len(found[2]) == int(found[3]) else name
