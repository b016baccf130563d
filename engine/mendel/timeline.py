"""When each accession can have been born, and so which can be a parent of which."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from kinband.engine.collection import Accession, Floats
from kinband.engine.mendel.arrays import Rows
from kinband.engine.settings import Settings

YEAR = 365.25


class Timeline:
    """Times are in years, and 0 for a wild accession.

    A date of a year or finer is one moment, as in the paper, so that seedlings of one season exclude each other.
    """

    def __init__(self, accessions: Sequence[Accession], slack: float, min_age: float = 0.0) -> None:
        self.min_age = min_age
        """A parent is born more than this long before its seedling."""
        dates = [accession.date for accession in accessions]
        self.wild = np.array([date.wild for date in dates])
        self.dated = np.array([np.nan if date.undated else date.t / YEAR for date in dates])
        first, last = np.array([date.possible_days for date in dates]).T / YEAR
        first = np.where(last - first < 1.001, last, first)

        # An open end reaches somewhat beyond the dates that are known.
        known = [time for time in (*first, *last) if 0 < time < np.inf] or [2000.0]
        room = max((max(known) - min(known)) / 4, 10.0)
        self.earliest = np.where(self.wild, 0, np.maximum(np.where(first > 0, first, min(known) - room) - slack, 1))
        self.latest = np.minimum(last, max(known) + room)
        self.vague = self.earliest < self.latest

    @classmethod
    def of(cls, accessions: Sequence[Accession], settings: Settings) -> "Timeline":
        return cls(accessions, settings.date_slack, settings.min_parent_days / YEAR)

    def candidates(self) -> Rows:
        """How many accessions the dates allow as a parent of each."""
        deadlines = self.latest - self.min_age
        return np.asarray(np.searchsorted(np.sort(self.earliest), deadlines, side="left") - (self.earliest < deadlines))

    def allows(self, parent: int, child: int) -> bool:
        return parent != child and bool(self.earliest[parent] < self.latest[child] - self.min_age)

    def cohorts(self) -> Rows:
        """For each accession, the first row that has the same date."""
        return _first_alike(self.earliest, self.latest, np.nan_to_num(self.dated, nan=-1))

    def eras(self) -> Rows:
        """For each accession, the first row with a like date and as many possible and sure elders, to within 1%."""
        elders = np.floor(100 * np.log1p([self.candidates(), self._sure_elders()]))
        return _first_alike(*elders, np.isnan(self.dated), self.wild, self.vague)

    def elders(self) -> Floats:
        """About how many accessions are old enough to be a parent of each. For a wild one, the wild ones before it."""
        candidates, surely = self.candidates(), self._sure_elders()
        return np.where(self.wild, np.cumsum(self.wild) - 1, np.maximum((surely + candidates) / 2, candidates > 0))

    def _sure_elders(self) -> Rows:
        return np.searchsorted(np.sort(self.latest), self.earliest - self.min_age, side="left")


def _first_alike(*columns: ArrayLike) -> Rows:
    _, firsts, which = np.unique(np.column_stack(columns), axis=0, return_index=True, return_inverse=True)
    return np.asarray(firsts[which.ravel()])
