"""Dividing a diagram into rows: by date, or by generation."""

import heapq
import math
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass
from datetime import date
from graphlib import TopologicalSorter
from itertools import groupby

from kinband.publish.pictures.diagram import Diagram

ROWS = ("date", "generation")
WIDEST_GENERATION = 9000.0
"""In points. A generation that is wider takes several rows."""

Sources = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Period:
    caption: str
    cells: list[int]


def usual_rows(diagram: Diagram) -> str:
    """By generation where the dates say no more than that, as in a breeding trial."""
    years = {_year(cell.t) for cell in diagram.cells if not _era(cell.t)}
    return "generation" if len(years) <= max(_depths(diagram.sources()), default=0) + 1 else "date"


def periods(diagram: Diagram, widths: Sequence[float], widest: float) -> list[Period]:
    """Oldest first. A row ends where it would hold a parent with its child, or grow wider than `widest`."""
    sources = diagram.sources()
    times = _times([cell.t for cell in diagram.cells], sources)
    floating = {n for n in _founding(diagram) if diagram.cells[n].t == 0}
    rows: list[list[int]] = []

    def fits(cells: list[int]) -> bool:
        row = set(rows[-1] if rows else ())
        return (
            bool(row)
            and _era(times[cells[0]]) == _era(times[rows[-1][0]])
            and not any(source in row for n in cells for source in sources[n])
            and sum(widths[n] for n in (*rows[-1], *cells)) <= widest
        )

    dated = (n for n in _in_order(sources, times) if n not in floating)
    for _, group in groupby(dated, key=lambda n: _year(times[n])):
        coeval = list(group)
        # A year is split between rows only when it must be.
        if not fits(coeval):
            rows.append([])
        for n in coeval:
            if rows[-1] and not fits([n]):
                rows.append([])
            rows[-1].append(n)
    spans = [Period(_caption([times[n] for n in row if times[n] == diagram.cells[n].t]), row) for row in rows]
    return _with_founders(diagram, [Period("", []), *spans], floating)


def generations(diagram: Diagram, widths: Sequence[float]) -> list[Period]:
    """A plant's generation is one more than its latest parent's."""
    sources, floating = diagram.sources(), _founding(diagram)
    depths = _depths(sources)
    spans = [Period("founders", [])]
    for depth, group in groupby(sorted(range(len(depths)), key=lambda n: (depths[n], sources[n])), depths.__getitem__):
        cells = [n for n in group if n not in floating]
        if not depth:
            spans[0].cells.extend(cells)
            continue
        count = math.ceil(sum(widths[n] for n in cells) / WIDEST_GENERATION) or 1
        size = math.ceil(len(cells) / count)
        spans += [Period(f"gen. {depth}", cells[start : start + size]) for start in range(0, len(cells), size)]
    return _with_founders(diagram, spans, floating)


def _founding(diagram: Diagram) -> set[int]:
    """The cells with a link below them and none of the version's above."""
    return {link.source for link in diagram.links} - {link.target for link in diagram.links if not link.aside}


def _with_founders(diagram: Diagram, spans: list[Period], floating: Container[int]) -> list[Period]:
    """Each goes just above its first child. From the top of the picture, its links would be too long to trace."""
    row_of = {n: row for row, period in enumerate(spans) for n in period.cells}
    below = defaultdict(list)
    for link in diagram.links:
        if link.source in floating:
            below[link.source].append(row_of.get(link.target, 1))
    for n, rows in below.items():
        spans[max(0, min(rows) - 1)].cells.append(n)
    return [period for period in spans if period.cells]


def _depths(sources: Sources) -> list[int]:
    depths = [0] * len(sources)
    for n in TopologicalSorter(dict(enumerate(sources))).static_order():
        depths[n] = max((depths[source] + 1 for source in sources[n]), default=0)
    return depths


def _times(own: Sequence[float], sources: Sources) -> list[float]:
    """Each cell's t, except that an undated or loosely dated parent is no later than its children."""
    times = list(own)
    for n in reversed(_in_order(sources, times)):
        for source in sources[n]:
            times[source] = min(times[source], times[n])
    return times


def _in_order(sources: Sources, times: Sequence[float]) -> list[int]:
    """By time, with parents before their children and siblings of one date together."""
    sorter = TopologicalSorter(dict(enumerate(sources)))
    sorter.prepare()
    ready: list[tuple[float, Sequence[int], int]] = []
    order = []
    while sorter.is_active():
        for n in sorter.get_ready():
            heapq.heappush(ready, (times[n], sources[n], n))
        order.append(heapq.heappop(ready)[-1])
        sorter.done(order[-1])
    return order


def _era(t: float) -> str:
    return "wild" if t == 0 else "undated" if t == math.inf else ""


def _year(t: float) -> str:
    return _era(t) or str(date.fromordinal(int(t)).year)


def _caption(times: list[float]) -> str:
    return "–".join(dict.fromkeys(map(_year, times[:1] + times[-1:])))
