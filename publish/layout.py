"""A layered layout with time running down. Lengths are in points, and y grows downwards.

All of a parent's links travel down one trunk, which has a place of its own in each row that it passes. Links bend
only in the gaps between rows, so they cannot run through a label.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from kinband.engine.collection import Floats
from kinband.publish.crossings import Rows, untangled
from kinband.publish.labels import CELL_HEIGHT, Label, label_of
from kinband.publish.pedigree import Members
from kinband.publish.periods import Period, periods

Point = tuple[float, float]
Trunk = tuple[str, bool]
"""A parent, and whether these are the links to its sports."""

BOX_SPACE, TRUNK_SPACE = 12.0, 7.0
NARROWEST_GAP, WIDEST_GAP = 22.0, 170.0
PAGE_WIDTH = 950.0
ROUNDS = 60


@dataclass(frozen=True)
class Layout:
    periods: list[Period]
    tops: list[float]
    """Where each row starts."""
    labels: Mapping[str, Label]
    places: Mapping[str, tuple[float, int]]
    """Each accession's middle, and its row."""
    trunks: Mapping[Trunk, list[float]]
    """The x in each row passed, from the one below the parent."""
    width: float
    height: float

    def route(self, trunk: Trunk, child: str) -> list[Point]:
        """From the foot of the parent's box to the top of the child's tag. Each step starts and ends vertically."""
        (start, first), (end, last) = self.places[trunk[0]], self.places[child]
        points = [(start, self.tops[first] + CELL_HEIGHT)]
        for top, x in zip(self.tops[first + 1 : last], self.trunks[trunk], strict=False):
            points += [(x, top), (x, top + CELL_HEIGHT)]
        return [*points, (end, self.tops[last])]


def lay_out(members: Members) -> Layout:
    labels = {id_: label_of(member) for id_, member in members.items()}
    if not members:
        return Layout([], [], labels, {}, {}, 0.0, 0.0)
    widths = {id_: label.width + BOX_SPACE for id_, label in labels.items()}
    spans = periods(members, widths, max(PAGE_WIDTH, 11 * math.sqrt(sum(widths.values()))))
    row_of = {id_: row for row, period in enumerate(spans) for id_ in period.ids}

    grid = _Grid(len(spans))
    nodes = {id_: grid.add(row, widths[id_]) for id_, row in row_of.items()}
    trunks: dict[Trunk, list[int]] = {}
    for child, row in row_of.items():
        for source in members[child].sources:
            trunk = trunks.setdefault((source, members[child].sport), [nodes[source]])
            for passed in range(row_of[source] + len(trunk), row):
                trunk.append(grid.add(passed, TRUNK_SPACE))
                grid.join(trunk[-2], trunk[-1])
            grid.join(trunk[-1], nodes[child])
    grid.rows = untangled(grid.rows, grid.above, grid.below)
    xs = grid.straightened()

    tops = [0.0]
    for row_nodes in grid.rows[1:]:
        # The further links travel sideways, the more height they need to be told apart.
        sideways = sum(abs(xs[node] - xs[other]) for node in row_nodes for other in grid.above[node])
        tops.append(round(tops[-1] + CELL_HEIGHT + min(WIDEST_GAP, NARROWEST_GAP + 0.8 * math.sqrt(sideways))))
    return Layout(
        spans,
        tops,
        labels,
        {id_: (xs[node], row_of[id_]) for id_, node in nodes.items()},
        {key: [xs[node] for node in trunk[1:]] for key, trunk in trunks.items()},
        max(x + width / 2 for x, width in zip(xs, grid.widths, strict=True)),
        tops[-1] + CELL_HEIGHT,
    )


class _Grid:
    """Boxes and stretches of trunk, as numbered nodes in rows."""

    def __init__(self, rows: int) -> None:
        self.rows: Rows = [[] for _ in range(rows)]
        self.widths: list[float] = []
        self.above: list[list[int]] = []
        self.below: list[list[int]] = []

    def add(self, row: int, width: float) -> int:
        self.rows[row].append(len(self.widths))
        self.widths.append(width)
        self.above.append([])
        self.below.append([])
        return self.rows[row][-1]

    def join(self, upper: int, lower: int) -> None:
        self.above[lower].append(upper)
        self.below[upper].append(lower)

    def straightened(self) -> list[float]:
        """Each node's x, so that links are short and trunks straight while the rows keep their order."""
        widths, xs = np.array(self.widths), np.zeros(len(self.widths))
        rows = []
        for row in self.rows:
            packed = np.cumsum(widths[row]) - widths[row] / 2
            xs[row] = packed - widths[row].sum() / 2
            links = [(n, other) for n, node in enumerate(row) for other in self.above[node] + self.below[node]]
            ends, others = np.array(links, dtype=np.intp).reshape(-1, 2).T
            stiffness = np.where((widths[row][ends] == TRUNK_SPACE) & (widths[others] == TRUNK_SPACE), 4.0, 1.0)
            rows.append((np.array(row), packed, ends, others, stiffness))
        # Least squares at first, and by the end least distances, which leaves links exactly upright where it can.
        for softness in np.geomspace(400, 0.5, ROUNDS):
            for nodes, packed, ends, others, stiffness in rows:
                pulls = stiffness / (softness + np.abs(xs[others] - xs[nodes][ends]))
                xs[nodes] = _nearest(xs[nodes], packed, ends, xs[others], pulls)
            rows.reverse()
        return list(map(float, np.round(xs - np.min(xs - widths / 2), 1)))


def _nearest(xs: Floats, packed: Floats, ends: NDArray[np.intp], to: Floats, pulls: Floats) -> Floats:
    """A row's places that give way most to the pulls, with no two nodes closer than they are in `packed`."""
    inertia = 1e-6
    weights = np.bincount(ends, pulls, len(xs)) + inertia
    wanted = (np.bincount(ends, pulls * to, len(xs)) + inertia * xs) / weights
    return np.asarray(isotonic_regression(wanted - packed, weights=weights).x + packed, dtype=np.float64)


def steps(layout: Layout, members: Members) -> dict[Trunk, list[tuple[Point, Point]]]:
    """Each trunk with its branches, every step once."""
    found: dict[Trunk, dict[tuple[Point, Point], None]] = {}
    for child, member in members.items():
        for source in member.sources:
            trunk = (source, member.sport)
            found.setdefault(trunk, {}).update(dict.fromkeys(pairwise(layout.route(trunk, child))))
    return {trunk: list(pairs) for trunk, pairs in found.items()}
