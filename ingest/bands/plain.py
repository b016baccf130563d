"""Reading a matrix of calls with its labels. Every layout ends here, having said what it knows in a Plan."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from kinband.engine.collection import Calls
from kinband.engine.errors import InputError
from kinband.ingest import headings
from kinband.ingest.bands import refusals
from kinband.ingest.bands.account import (
    tell_doubtful_plants,
    tell_layout,
    tell_names,
    tell_plants_like_totals,
    tell_set_aside,
)
from kinband.ingest.bands.block import Bounds, Side, find_block
from kinband.ingest.bands.calls import Classifier, Kind, Kinds, calls_of
from kinband.ingest.bands.flags import flag_lines
from kinband.ingest.bands.labels import (
    Label,
    band_labels,
    evidence_for_rows,
    headed,
    identifier_label,
    labels_of,
    section_primers,
)
from kinband.ingest.bands.lines import Lines
from kinband.ingest.columns import tidy_names
from kinband.ingest.io.grid import Grid, column_number
from kinband.ingest.io.limits import MOST_NAMES, check_size
from kinband.ingest.notes import Notes, counted
from kinband.ingest.options import ReadOptions

_PLACES = re.compile(r"(?i)rows? (\d{1,7})(?: ?- ?(\d{1,7}))?|columns? ([a-z]{1,4})(?: ?- ?([a-z]{1,4}))?")


@dataclass(frozen=True)
class Plan:
    """What a layout fixes about a grid. Whatever it leaves open is worked out from the cells."""

    grid: Grid
    layout: str = "a plain table"
    down: Bounds = field(default_factory=Bounds)
    along: Bounds = field(default_factory=Bounds)
    accessions_in: str | None = None
    identifiers: str | None = None
    bands: str | None = None
    """The places of the two lines of names, such as `column A` and `row 3`."""
    missing: tuple[str, ...] = ()
    declared: tuple[int, int] | None = None
    """How many accessions and bands the file says it has."""
    notes: Notes = field(default_factory=Notes)
    obeys_calls: bool = False
    """The layout has already applied --calls, to the file as it was."""
    leaning: float = 0
    """Evidence that the accessions are the rows, or below 0 the columns, besides that of the labels."""


@dataclass(frozen=True, eq=False, kw_only=True)
class MarkerTable:
    """What a file or sheet of bands or of genotypes says of its plants. Their names may still be repeated."""

    grid: Grid
    ids: list[str]
    bands: list[str]
    """The headings of its bands, or of its loci's columns. One may be repeated or empty."""
    places: list[str]
    notes: Notes
    details: list[Label] = field(default_factory=list)
    """The other labels of the accessions, such as their dates."""
    obeyed: set[str] = field(default_factory=set)
    """The roles of --column and the names of --ignore that applied."""
    numbered: bool = False
    id_heading: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class BandTable(MarkerTable):
    primers: list[str]
    calls: Calls
    sparse: bool
    """Calls are a small part of the sheet, as in a sheet of results."""
    in_rows: bool


AnyTable = TypeVar("AnyTable", bound=MarkerTable)


def read_plan(plan: Plan, options: ReadOptions, known: Collection[str]) -> BandTable:
    """`known` holds the folded names of the accession list, which show which way round the table is."""
    grid, notes = plan.grid, Notes()
    present = (*options.present_code, *_padded_ones(grid))
    options = replace(options, present_code=present, missing_code=(*options.missing_code, *plan.missing))
    lines = Lines(grid, Classifier(options).kinds(grid.rows))
    rows, columns = _find(lines, plan, options, known)
    check_size(grid.name, max(len(rows.members), len(columns.members)), MOST_NAMES, "accessions, and as many bands")
    kinds = lines.kinds[rows.members].take(columns.members, axis=1)
    sparse = _is_sparse(lines, kinds, told=bool(options.calls or plan.accessions_in))
    of_rows, of_columns = labels_of(rows, columns), labels_of(columns, rows)
    in_rows, doubt = which_way(plan, options, of_rows, of_columns, known)
    plants, markers = (rows, columns) if in_rows else (columns, rows)
    details, above = (of_rows, of_columns) if in_rows else (of_columns, of_rows)

    names, _ = band_labels(above, headed(above, options.column.get("band") or plan.bands), None)
    flagging = Notes()
    keep = bool(options.calls or plan.along.first or doubt)
    if names and (flags := flag_lines(markers, names, flagging, keep=keep)):
        markers.members = [line for line in markers.members if line not in flags]
        markers.ignored = sorted({*markers.ignored, *flags})
        kinds = lines.kinds[rows.members].take(columns.members, axis=1)
        of_rows, of_columns = labels_of(rows, columns), labels_of(columns, rows)
        details, above = (of_rows, of_columns) if in_rows else (of_columns, of_rows)

    problems, identifiers = [], None
    told = told_labels(options, details, above)
    try:
        identifiers = (
            told.get("accession") or headed(details, plan.identifiers) or identifier_label(details, known, grid.name)
        )
    except InputError as error:
        problems.append(str(error))
    names, primers = band_labels(above, told.get("band") or headed(above, plan.bands), told.get("primer"))
    ids = tidy_names(identifiers.values) if identifiers else [str(n + 1) for n in range(len(plants.members))]
    bands = tidy_names(names.values) if names else [""] * len(markers.members)

    def about(row: int, column: int) -> str:
        plant, band = (row, column) if in_rows else (column, row)
        return f"accession {ids[plant]}, band {bands[band] or band + 1}"

    places = list(map(plants.lines.place, plants.members))
    problems += nameless_problems(plants, identifiers)
    last_named = any(label.values[-1] for label in of_columns)
    problems += refusals.length_problems(rows, columns, kinds, last_named=last_named)
    if problems := problems + refusals.cell_problems(rows, columns, kinds, about):
        raise InputError.listing(problems)

    tell_layout(plan.layout, plants, markers, notes)
    plan.notes.pass_on(notes)
    notes.warn(grid.doubt)
    notes.warn(doubt)
    flagging.pass_on(notes)
    tell_plants_like_totals(grid, ids, places, known, notes)
    tell_doubtful_plants(plants, [names, primers], notes)
    tell_names(grid, identifiers, names, primers, notes)
    tell_set_aside(markers, plants, details, [identifiers], notes)
    tell_set_aside(plants, markers, above, [names, primers], notes)
    calls = calls_of(kinds, lambda r, c: lines.cell(rows.members[r], columns.members[c]), grid.name, options, notes)
    calls = np.ascontiguousarray(calls if in_rows else calls.T)
    if plan.declared and plan.declared != calls.shape:
        notes.warn(
            f"{grid.name} says that it has {counted(plan.declared[0], 'accession')} and "
            f"{counted(plan.declared[1], 'band')}, but {len(ids)} and {len(bands)} were found. Check that it is whole."
        )
    if names is None and in_rows and identifiers and grid.separator in (" ", "\t") and (calls[:, 0] == 1).all():
        notes.warn(f"{grid.name}: its first band is 1 throughout. If that is a population, skip it with --calls.")
    return BandTable(
        grid=grid,
        ids=ids,
        bands=bands,
        primers=primers.filled_down if primers else section_primers(markers),
        calls=calls,
        details=[label for label in details if label is not identifiers],
        places=places,
        notes=notes,
        obeyed={*told, *obeyed_ignores(options, rows, columns)},
        numbered=identifiers is None,
        sparse=sparse,
        in_rows=in_rows,
        id_heading=identifiers.heading if identifiers else "",
    )


def told_labels(options: ReadOptions, details: Sequence[Label], above: Sequence[Label]) -> dict[str, Label]:
    """The labels of the accessions and of the bands that --column gives a role."""
    return {
        role: label
        for role, heading in options.column.items()
        if (label := headed(above if role in ("band", "primer") else details, heading))
    }


def nameless_problems(plants: Side, identifiers: Label | None) -> list[str]:
    lines = plants.lines
    if identifiers is None:
        return []
    return [
        f"{lines.grid.name}, {lines.place(line)} has calls but no accession in {identifiers}"
        + (f", only the error {shown}" if (shown := lines.cell(line, identifiers.line)) else "")
        + f'. Name it, or give --ignore "{lines.place(line)}".'
        for line, id_ in zip(plants.members, identifiers.values, strict=True)
        if not id_
    ]


def obeyed_ignores(options: ReadOptions, *sides: Side) -> set[str]:
    skipped = {cell.casefold() for side in sides for n in side.ignored for cell in side.lines.start(n)}
    return {name for name in options.ignore if name.casefold() in skipped or _PLACES.fullmatch(name)}


def call_range(text: str) -> tuple[Bounds, Bounds]:
    """The rows and columns of --calls C3 or --calls C3:Z40."""
    corners = re.fullmatch(r"([A-Z]{1,4})([1-9]\d{0,8})(?::([A-Z]{1,4})([1-9]\d{0,8}))?", text.upper().replace("$", ""))
    if not corners:
        raise InputError(f"--calls takes the first call's cell or the whole range, such as C3 or C3:Z40, not {text!r}.")
    last_row, last_column = (int(corners[4]) - 1, column_number(corners[3])) if corners[3] else (None, None)
    return Bounds(int(corners[2]) - 1, last_row), Bounds(column_number(corners[1]), last_column)


def _padded_ones(grid: Grid) -> list[str]:
    """A sheet that is formatted throughout to show 007 shows its calls as 001, far too often for a name."""
    cells = Counter(cell for row in grid.rows[:60] for cell in row[:60]) if grid.sheet else Counter()
    return [cell for cell, count in cells.items() if count > 2 and re.fullmatch("0+1", cell) and not cells["1"]]


def _find(lines: Lines, plan: Plan, options: ReadOptions, known: Collection[str]) -> tuple[Side, Side]:
    bounds = bounds_of(plan, options)
    try:
        block = find_block(lines, *bounds, options.ignore, known) if plan.grid.rows else None
    except InputError:
        if np.count_nonzero(lines.kinds < int(Kind.BLANK)) > np.count_nonzero(lines.kinds == int(Kind.NUMBER)):
            raise
        block = None
    if block is None or lines.kinds[block[0].members].min(axis=0)[block[1].members].min() >= Kind.DASH:
        raise refusals.no_bands(lines)
    return block


def bounds_of(plan: Plan, options: ReadOptions) -> tuple[Bounds, Bounds]:
    down, along = call_range(options.calls) if options.calls and not plan.obeys_calls else (plan.down, plan.along)
    rows, columns = set(plan.down.ignored), set(plan.along.ignored)
    for span in filter(None, map(_PLACES.fullmatch, options.ignore)):
        if span[1]:
            rows.update(range(max(int(span[1]) - 1, 0), int(span[2] or span[1])))
        else:
            columns.update(range(column_number(span[3]), column_number(span[4] or span[3]) + 1))
    return replace(down, ignored=frozenset(rows)), replace(along, ignored=frozenset(columns))


def _is_sparse(lines: Lines, kinds: Kinds, *, told: bool) -> bool:
    """Peak lists, allele sizes and distances all have a few cells of 0 or 1, which must not pass for bands."""
    called = np.count_nonzero(kinds < int(Kind.UNCALLED))
    if not told and refusals.has_more_genotypes(lines.grid, kinds):
        raise refusals.no_bands(lines)
    if told or called >= np.count_nonzero(lines.kinds == int(Kind.NUMBER)):
        return False
    refusals.refuse_peak_list(lines.grid)
    used_rows = np.count_nonzero((lines.kinds == int(Kind.NUMBER)).any(axis=1))
    both = (kinds == int(Kind.ZERO)).any() and np.isin(kinds, (Kind.ONE, Kind.PLUS)).any()
    if (kinds > int(Kind.BLANK)).any() or called * 2 < kinds.size or len(kinds) * 2 < used_rows or not both:
        raise refusals.no_bands(lines)
    return True


def which_way(
    plan: Plan, options: ReadOptions, of_rows: Sequence[Label], of_columns: Sequence[Label], known: Collection[str]
) -> tuple[bool, str]:
    """Whether the accessions are the rows, and a warning if that is a guess."""
    if told := options.accessions_in or plan.accessions_in:
        return told == "rows", ""
    evidence = evidence_for_rows(of_rows, of_columns, known) + plan.leaning
    in_rows = evidence > -0.5
    against_corner = not in_rows and any(headings.names_role(label.heading, "accession") for label in of_rows)
    # A heading over an empty column passes for that of its row, though the names in that row look like bands.
    by_corner_alone = not of_rows and -2 < evidence < 0 and any(label.heading for label in of_columns)
    if abs(evidence) >= 0.5 and not (against_corner and evidence > -4) and not by_corner_alone:
        return in_rows, ""
    taken, other = ("rows", "columns") if in_rows else ("columns", "rows")
    return in_rows, (
        f"{plan.grid.name} does not show clearly which way round it is. Its {taken} were taken as the accessions. "
        f"If its {other} are, give --accessions-in {other}."
    )
