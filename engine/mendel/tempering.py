"""The power to which each band's likelihood is raised, laid out as the kernels read it."""

from typing import NamedTuple

import numpy as np

from kinband.engine.collection import MISSING, Calls, Floats
from kinband.engine.mendel.arrays import Rows, Table
from kinband.engine.mendel.layout import BLOCK

LONGEST_BLOCK = 192
"""As many chances as can be multiplied without underflow."""
LANES = 16
"""Blocks of a multiple of this many bands are multiplied several times faster."""


class Tempering(NamedTuple):
    order: Rows
    """The bands, heaviest first."""
    weights: Floats
    """In that order, and then 0 for the blank bands that fill the last lanes."""
    blocks: Table

    @classmethod
    def of(cls, weights: Floats) -> "Tempering":
        """Neighbours whose weights are within a factor of two share their mean weight."""
        order = np.argsort(-weights, kind="stable")
        weights = np.pad(weights[order], (0, -len(weights) % LANES))
        lanes = weights.reshape(-1, LANES)
        means = lanes.sum(axis=1) / np.maximum((lanes > 0).sum(axis=1), 1)
        blocks, start = [], 0
        while start < len(means):
            end = start + int((means[start : start + LONGEST_BLOCK // LANES] >= means[start] / 2).sum())
            own = lanes[start:end]
            own[own > 0] = mean = own.sum() / max((own > 0).sum(), 1)
            blocks.append((end * LANES, mean))
            start = end
        return cls(order, weights, np.array(blocks, BLOCK))

    def arranged(self, calls: Calls) -> Calls:
        blank = len(self.weights) - len(self.order)
        return np.pad(calls[:, self.order], ((0, 0), (0, blank)), constant_values=MISSING)
