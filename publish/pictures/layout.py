"""A layered layout with time running down. Lengths are in points, and y grows downwards.

All of a parent's links travel down one trunk, which has a place of its own in each row that it passes. Links bend
only in the gaps between rows, so they cannot run through a label. The parents of full siblings are joined once, at a
cross, from which a stem runs to each sibling.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kinband.publish.pictures.crossings import untangled
from kinband.publish.pictures.diagram import Diagram, Link
from kinband.publish.pictures.grid import PAGE_WIDTH, TRUNK_SPACE, Grid
from kinband.publish.pictures.labels import ASIDE_SPACE, BOX_TOP, LINK_COLOURS
from kinband.publish.pictures.periods import Period, generations, periods, usual_rows

Point = tuple[float, float]
Step = tuple[Point, Point]
"""A curve that starts and ends vertically."""

BOX_SPACE, CROSS_SPACE = 12.0, 20.0
NARROWEST_GAP, WIDEST_GAP = 22.0, 260.0
PORT_SPACE = 14.0
"""Between two links where they reach a tag, so that they cannot be taken for one."""


class Row(NamedTuple):
    caption: str
    top: float
    height: float
    """Nothing for a row of crosses."""


@dataclass(frozen=True)
class Layout:
    rows: list[Row]
    places: Mapping[int, tuple[float, int]]
    """Each cell's middle, and its row."""
    routes: Mapping[Link, list[Step]]
    """To the child, or to its cross. A link aside has none unless its parent stands higher."""
    stems: Mapping[int, list[Step]]
    """From a cross to each of its cells."""
    colours: Mapping[int, str]
    """Of each parent's links."""
    width: float
    height: float


def lay_out(diagram: Diagram, rows: str | None = None) -> Layout:
    """`rows` is `date` or `generation`."""
    if not diagram.cells:
        return Layout([], {}, {}, {}, {}, 0.0, 0.0)
    widths = [cell.label.width + BOX_SPACE for cell in diagram.cells]
    if (rows or usual_rows(diagram)) == "generation":
        spans = generations(diagram, widths)
    else:
        spans = periods(diagram, widths, max(PAGE_WIDTH, 10 * math.sqrt(sum(widths))))
    return _Plan(diagram, spans, widths).finished()


def _families(diagram: Diagram) -> list[list[int]]:
    """The cells that have the same two parents, by links of the same kinds."""
    above = defaultdict(list)
    for link in diagram.links:
        if not link.aside:
            above[link.target].append((link.source, link.kind))
    found = defaultdict(list)
    for cell, parents in above.items():
        if len(parents) == 2:
            found[*sorted(parents)].append(cell)
    return [cells for cells in found.values() if len(cells) > 1]


class _Plan:
    """The grid of a diagram. A cell's node has the cell's number."""

    def __init__(self, diagram: Diagram, spans: Sequence[Period], widths: Sequence[float]) -> None:
        self._diagram = diagram
        span_of = {cell: n for n, period in enumerate(spans) for cell in period.cells}
        families = {(*cells,): min(span_of[cell] for cell in cells) for cells in _families(diagram)}
        self._spans, row_of_span = list[Period](), []
        for n, period in enumerate(spans):
            self._spans += [Period("", [])] * (n in families.values()) + [period]
            row_of_span.append(len(self._spans) - 1)

        self._grid, self._row_of = Grid(len(self._spans)), list[int]()
        for cell, width in enumerate(widths):
            self._add(row_of_span[span_of[cell]], width)
        cross_of: dict[int, int] = {}
        for cells, span in families.items():
            cross_of |= dict.fromkeys(cells, self._add(row_of_span[span] - 1, CROSS_SPACE))

        self._trunks: dict[tuple[int, Hashable], list[int]] = {}
        self._paths = {
            link: self._path(link.source, link.target, link.kind)
            if link.aside
            else self._path(link.source, cross_of.get(link.target, link.target), link.sport)
            for link in diagram.links
            if span_of[link.source] < span_of[link.target]
        }
        self._stems = {cell: self._path(cross, cell, None) for cell, cross in cross_of.items()}

    def _add(self, row: int, width: float) -> int:
        self._row_of.append(row)
        return self._grid.add(row, width)

    def _path(self, start: int, end: int, strand: Hashable) -> list[int]:
        """A node in each row, on the trunk that `start` has for links of this strand."""
        trunk = self._trunks.setdefault((start, strand), [start])
        first, last = self._row_of[start], self._row_of[end]
        for passed in range(first + len(trunk), last):
            trunk.append(self._add(passed, TRUNK_SPACE))
            self._grid.join(trunk[-2], trunk[-1])
        if trunk[last - first - 1] not in self._grid.above[end]:
            self._grid.join(trunk[last - first - 1], end)
        return [*trunk[: last - first], end]

    def finished(self) -> Layout:
        grid, cells = self._grid, self._diagram.cells
        grid.rows = untangled(grid.rows, grid.above, grid.below)
        xs, rows, foot = grid.straightened(), list[Row](), 0.0
        for period, nodes in zip(self._spans, grid.rows, strict=True):
            # The further links travel sideways, the more height they need to be told apart.
            sideways = sum(abs(xs[node] - xs[other]) for node in nodes for other in grid.above[node])
            top = round(foot + min(WIDEST_GAP, NARROWEST_GAP + 0.8 * math.sqrt(sideways))) if rows else 0
            rows.append(
                Row(period.caption, top, max((BOX_TOP + cells[n].label.height for n in period.cells), default=0))
            )
            foot = top + rows[-1].height
        ports = self._ports(xs)

        def steps(path: list[int], port: float = 0, aside: bool = False) -> list[Step]:
            start, *passed, end = path
            own = BOX_TOP + cells[start].label.height if start < len(cells) else 0
            x, row = xs[start] + ASIDE_SPACE * aside, rows[self._row_of[start]]
            points = [(x, row.top + own), (x, row.top + row.height)]
            for node in passed:
                row = rows[self._row_of[node]]
                points += [(xs[node], row.top), (xs[node], row.top + row.height)]
            x, top = round(xs[end] + port, 1), rows[self._row_of[end]].top
            # Without a tag to end on, a link goes on to the box.
            points += [(x, top), (x, top + BOX_TOP * (end < len(cells) and (aside or not cells[end].label.tag)))]
            return [step for step in pairwise(points) if step[0] != step[1]]

        return Layout(
            rows,
            {n: (xs[n], self._row_of[n]) for n in range(len(cells))},
            {link: steps(path, ports.get(link, 0), link.aside) for link, path in self._paths.items()},
            {cell: steps(path) for cell, path in self._stems.items()},
            self._colours(xs),
            max(x + width / 2 for x, width in zip(xs, grid.widths, strict=True)),
            foot,
        )

    def _ports(self, xs: list[float]) -> dict[Link, float]:
        """How far from a cell's middle each link ends: in the order of their coming, on the tag or else beside it."""
        arriving = defaultdict(list)
        for link, path in sorted(self._paths.items(), key=lambda item: xs[item[1][-2]]):
            if path[-1] == link.target:
                side = (1 if xs[path[-2]] > xs[link.target] else -1) if link.aside else 0
                arriving[link.target, side].append(link)
        ports = {}
        for (cell, side), links in arriving.items():
            edge = self._diagram.cells[cell].label.tag_width / 2
            for n, link in enumerate(links[:: side or 1]):
                ports[link] = side * (edge + ASIDE_SPACE * (n + 0.7)) or PORT_SPACE * (n - (len(links) - 1) / 2)
        return ports

    def _colours(self, xs: list[float]) -> dict[int, str]:
        """For each parent in turn, the colour least used by the links that run near its own."""
        grid = self._grid
        parents = {parent: n for n, parent in enumerate(dict.fromkeys(link.source for link in self._paths))}
        owner = {
            node: parents[start] for (start, _), nodes in self._trunks.items() if start in parents for node in nodes
        }
        nearness = np.zeros((len(parents), len(parents)), dtype=np.float32)
        for row in grid.rows[1:]:
            passing = [(owner[upper], xs[node]) for node in row for upper in grid.above[node] if upper in owner]
            owners, ends = np.array([n for n, _ in passing], dtype=np.intp), np.array([x for _, x in passing])
            np.add.at(nearness, np.ix_(owners, owners), 1 / (20 + np.abs(ends[:, None] - ends)) ** 2)
        chosen = np.full(len(parents), len(LINK_COLOURS))
        for n in np.argsort(-nearness.sum(axis=1), kind="stable"):
            chosen[n] = np.bincount(chosen, nearness[n], len(LINK_COLOURS) + 1)[:-1].argmin()
        return {parent: LINK_COLOURS[chosen[n]] for parent, n in parents.items()}
