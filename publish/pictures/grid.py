"""The nodes of a layered graph, and where each stands in its row."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from kinband.engine.collection import Floats
from kinband.publish.pictures.crossings import Rows

TRUNK_SPACE = 8.0
PAGE_WIDTH = 820.0
ROUNDS = 150


class Grid:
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
        rows, room = [], max(PAGE_WIDTH, *(widths[row].sum() for row in self.rows))
        for row in self.rows:
            packed = np.cumsum(widths[row]) - widths[row] / 2
            spare = room - widths[row].sum()
            xs[row] = packed + spare / 2
            links = [(n, other) for n, node in enumerate(row) for other in self.above[node] + self.below[node]]
            ends, others = np.array(links, dtype=np.intp).reshape(-1, 2).T
            stiffness = np.where((widths[row][ends] == TRUNK_SPACE) & (widths[others] == TRUNK_SPACE), 4.0, 1.0)
            rows.append((np.array(row), packed, spare, ends, others, stiffness))
        # At first the longest steps pull hardest. By the end the shortest do, which sets them exactly upright.
        for softness, power in zip(np.geomspace(400, 0.3, ROUNDS), np.linspace(0.8, 1.8, ROUNDS), strict=True):
            for nodes, packed, spare, ends, others, stiffness in rows:
                pulls = stiffness / (softness + np.abs(xs[others] - xs[nodes][ends])) ** power
                xs[nodes] = packed + _shifts(xs[nodes], packed, ends, xs[others], pulls).clip(0, spare)
            rows.reverse()
        return list(map(float, np.round(xs - np.min(xs - widths / 2), 1)))


def _shifts(xs: Floats, packed: Floats, ends: NDArray[np.intp], to: Floats, pulls: Floats) -> Floats:
    """How far from `packed` a row's nodes move to give way to the pulls, with no two coming closer together."""
    inertia = 1e-9
    weights = np.bincount(ends, pulls, len(xs)) + inertia
    wanted = (np.bincount(ends, pulls * to, len(xs)) + inertia * xs) / weights
    return np.asarray(isotonic_regression(wanted - packed, weights=weights).x, dtype=np.float64)
