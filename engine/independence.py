"""Choosing bands that pass a pairwise test of independence."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Collection, Floats
from kinband.engine.errors import InputError
from kinband.engine.option_names import option

Indices = NDArray[np.intp]

# Bands compared at once with all that are kept so far, which bounds memory.
BLOCK = 128


def dependent_bands(collection: Collection, level: float = 0.05) -> dict[str, str]:
    """The bands to drop, each with a reason that names the kept band it was dropped for.

    Bands are taken from the most evenly split down, and one is kept unless it depends on a band kept before it.
    The test is Fisher's exact test, two-sided by doubling, at `level` divided by the number of pairs of polymorphic
    bands (Bonferroni). A copy or complement of a kept band is dropped even when it is too rare to fail the test.
    """
    if not 0 < level < 1:
        raise InputError(f"{option('independence_level')} must lie between 0 and 1, not {level}.")
    calls, names = collection.calls, collection.bands
    called = (calls != MISSING).sum(axis=0)
    rarer = np.minimum((calls == 1).sum(axis=0), (calls == 0).sum(axis=0))
    order = sorted(np.flatnonzero(called).tolist(), key=lambda column: (-rarer[column], -called[column], names[column]))
    constant = [names[column] for column in order if not rarer[column]]
    dropped = dict.fromkeys(constant[1:], f"never varies, like {constant[0]}") if constant else {}

    varying = collection.take_bands([column for column in order if rarer[column]])
    count = len(varying.bands)
    tests = _PairTests(varying, math.log(level) - math.log(max(math.comb(count, 2), 1)))
    kept = np.ones(count, dtype=bool)
    for start in range(0, count, BLOCK):
        stop = min(start + BLOCK, count)
        rows, others, log_p, same, opposite = tests.failures(np.arange(start, stop), np.flatnonzero(kept[:stop]))
        strength = np.where(same | opposite, -np.inf, log_p)
        for row in np.unique(rows):
            own = np.arange(*np.searchsorted(rows, [row, row + 1]))
            if (own := own[kept[others[own]]]).size:
                pair = own[np.argmin(strength[own])]
                other = varying.bands[others[pair]]
                kept[row] = False
                dropped[varying.bands[row]] = _reason(other, log_p[pair], same[pair], opposite[pair])
    return dict(sorted(dropped.items()))


def dependent_bands_frame(collection: Collection, level: float = 0.05) -> pd.DataFrame:
    """`dependent_bands` as rows of `band` and `reason`."""
    return pd.DataFrame(list(dependent_bands(collection, level).items()), columns=["band", "reason"])


def _reason(other: str, log_p: float, same: bool, opposite: bool) -> str:
    if same or opposite:
        return f"{'duplicate' if same else 'complement'} of {other}"
    return f"depends on {other} (p {'< 1e-300' if log_p < -690 else f'= {math.exp(log_p):.1e}'})"


class _PairTests:
    """The 2 x 2 tables of pairs of bands, over the accessions called for both."""

    def __init__(self, collection: Collection, log_cutoff: float) -> None:
        self.log_cutoff = log_cutoff
        # float32 counts exactly up to 16 million, so the order of the accessions cannot matter.
        self.shown = (collection.calls.T == 1).astype(np.float32, order="C")
        self.called = (collection.calls.T != MISSING).astype(np.float32, order="C")
        self.complete = bool(self.called.all())
        self.calls_of = self.called.sum(axis=1)
        self.log_factorial = np.array([math.lgamma(n + 1) for n in range(len(collection.ids) + 1)])

    def failures(
        self, rows: Indices, others: Indices
    ) -> tuple[Indices, Indices, Floats, NDArray[np.bool_], NDArray[np.bool_]]:
        """(row, an earlier other, log p, is a copy, is a complement) for each dependent pair, sorted by row."""
        shown, other_shown = self.shown[rows], self.shown[others]
        both = shown @ other_shown.T
        if self.complete:
            first, second, total = shown.sum(axis=1)[:, None], other_shown.sum(axis=1), self.calls_of[:1]
        else:
            called, other_called = self.called[rows], self.called[others]
            first, second, total = shown @ other_called.T, called @ other_shown.T, called @ other_called.T

        # An exact tail is hardly ever below exp(-chi squared), so with room to spare this skips no failing pair.
        # A copy has a chi squared of `total`.
        spread = first * (total - first) * (second * (total - second))
        needed = np.minimum(0.5 * (-self.log_cutoff - 2), 0.9 * total)
        suspect = (total * (both * total - first * second) ** 2 >= needed * spread) & (spread > 0)
        i, j = np.nonzero(suspect & (others < rows[:, None]))
        a, one, two, n = (np.broadcast_to(x, both.shape)[i, j].astype(np.intp) for x in (both, first, second, total))
        b, c, d = one - a, two - a, n - one - two + a
        rows, others = rows[i], others[j]

        # Bands that are seldom called together can agree by chance.
        overlap = 2 * n >= np.maximum(self.calls_of[rows], self.calls_of[others])
        same, opposite = overlap & (b + c == 0), overlap & (a + d == 0)
        log_p = self._log_p(np.where(a * d >= b * c, [a, b, c, d], [b, a, d, c]))
        failed = same | opposite | (log_p < self.log_cutoff)
        return rows[failed], others[failed], log_p[failed], same[failed], opposite[failed]

    def _log_p(self, tables: Indices) -> Floats:
        """Twice the upper tail of each table (a, b, c, d). Where that is above the cutoff, some value that is too."""
        a, b, c, d = tables
        logs = self.log_factorial
        margins = logs[a + b] + logs[c + d] + logs[a + c] + logs[b + d] - logs[a + b + c + d]
        first_term = math.log(2) + margins - logs[tables].sum(axis=0)
        term, tail = np.ones(a.size), np.ones(a.size)
        live, step = np.flatnonzero(first_term < self.log_cutoff), 0
        while live.size:
            term[live] *= (b[live] - step) * (c[live] - step) / ((a[live] + step + 1) * (d[live] + step + 1))
            tail[live] += term[live]
            live, step = live[term[live] > 1e-12], step + 1
        return np.asarray(first_term + np.log(tail))
