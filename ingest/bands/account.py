"""Saying in plain words where a band table's parts were found, and what was set aside."""

import re
from collections import Counter
from collections.abc import Collection

from kinband.engine.names import fold
from kinband.engine.reporting import listed, plural
from kinband.ingest import headings
from kinband.ingest.bands.block import Side
from kinband.ingest.bands.calls import Kind
from kinband.ingest.bands.labels import Label
from kinband.ingest.io.grid import Grid
from kinband.ingest.notes import Notes, counted, quoted


def tell_layout(layout: str, plants: Side, markers: Side, notes: Notes, noun: str = "band") -> None:
    grid = plants.lines.grid
    extents = f"{_extent(plants, 'accession')} and {_extent(markers, noun)}"
    notes.describe(f"{grid.name}: {layout}{_container(grid)}, with {extents}.")


def _extent(side: Side, noun: str) -> str:
    where = side.lines.places(side.members) if side.lines.grid.in_place else f"{side.lines.word}s"
    return f"{counted(len(side.members), noun)} in {where}"


def _container(grid: Grid) -> str:
    words = {"\t": "tabs", ";": "semicolons", ",": "commas", " ": "spaces"}
    return f", separated by {words.get(grid.separator, repr(grid.separator))}" if grid.separator else ""


def tell_names(
    grid: Grid, ids: Label | None, bands: Label | None, primers: Label | None, notes: Notes, noun: str = "band"
) -> None:
    found = {"identifiers": ids, f"{noun} names": bands, "primers": primers}
    if grid.in_place and (parts := [f"{what} in {label}" for what, label in found.items() if label]):
        notes.describe(f"{grid.name}: {', '.join(parts)}. See --column.")
    if ids is None:
        notes.warn(f"{grid.name} has no names for its accessions, so they are numbered 1, 2, 3 and on, in its order.")
    elif rounded := [id_ for id_ in ids.values if re.fullmatch(r"\d[.,]\d+E\+\d\d", id_)]:
        notes.warn(f"{grid.name}: a spreadsheet seems to have rounded the identifiers {listed(rounded, 5)}.")
    if bands is None:
        notes.say(f"{grid.name}: the {plural(noun)} have no names, so they are numbered.")


def tell_plants_like_totals(
    grid: Grid, ids: list[str], places: list[str], known: Collection[str], notes: Notes
) -> None:
    if headings.is_statistic(ids[-1]) and fold(ids[-1]) not in known:
        notes.warn(
            f"{grid.name}: {places[-1]} ({quoted(ids[-1])}) holds calls and no sums, so it was read as an accession. "
            f'If it is none, give --ignore "{places[-1]}".'
        )


def tell_doubtful_plants(plants: Side, used: list[Label | None], notes: Notes, way: str = "as 1 and 0") -> None:
    lines = plants.lines
    for line in sorted(set(plants.doubtful) - {label.line for label in used if label}):
        name = next(filter(None, lines.start(line)), "")
        notes.warn(
            f"{lines.grid.name}: {lines.place(line)} ({quoted(name)}) was set aside, since its cells are not calls. "
            f'If it is an accession, write them {way}. If not, give --ignore "{lines.place(line)}".'
        )


def tell_set_aside(side: Side, across: Side, labels: list[Label], used: list[Label | None], notes: Notes) -> None:
    """Name every line that was not read, and warn of those that could be calls."""
    lines, name = side.lines, side.lines.grid.name
    taken = {label.line for label in used if label}
    heading = {label.line: label.heading for label in labels}
    told, suspects = [], []
    for line in (line for line in side.others if line not in taken):
        text = ("" if lines.are_rows else heading.get(line)) or next(filter(None, lines.start(line)), "")
        told.append(f"{lines.place(line)} ({quoted(text)})" if text else lines.place(line))
        kinds = Counter(lines.kinds[line, across.members].tolist())
        binary = kinds[Kind.ONE] and (kinds[Kind.ZERO] + kinds[Kind.ONE]) * 2 > kinds.total() > 1
        counts = kinds[Kind.NUMBER] and headings.may_be_statistic(text)
        explained = (
            counts
            or (headings.is_statistic(text) and not headings.is_total(text))
            or headings.describes_bands(text)
            or headings.is_group(text)
        )
        if binary and not explained and text != "*":
            suspects.append(told[-1])
    if told:
        notes.say(f"{name}: set aside {listed(told)}.")
    if side.ignored:
        notes.describe(f"{name}: left out {lines.places(side.ignored)}.")
    if suspects:
        notes.warn(f"{name}: {listed(suspects)} looks like calls, but was set aside. To read it, give --calls.")
