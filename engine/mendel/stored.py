"""An accession's weighed parentages, as a run keeps them, and claims weighed against them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinband.engine.claims import Claim, Weight
from kinband.engine.collection import Collection, Floats
from kinband.engine.mendel.arrays import Rows
from kinband.engine.mendel.timeline import Timeline
from kinband.engine.scores import Scores

NOBODY, SPORT = -1, -2
STORED = 100
"""Hypotheses that a run keeps for each accession, at 12 bytes each."""
_RECORD = np.dtype([("first", "<i4"), ("second", "<i4"), ("mu", "<f4")])


class Hypotheses(NamedTuple):
    """Parents as rows of the ordered collection, the higher first. For a sport, its source and then SPORT."""

    first: Rows
    second: Rows
    mu: Floats

    def to_bytes(self) -> bytes:
        return np.rec.fromarrays([column[:STORED] for column in self], dtype=_RECORD).tobytes()

    @classmethod
    def from_bytes(cls, state: bytes) -> "Hypotheses":
        kept = np.frombuffer(state, dtype=_RECORD)
        return cls(kept["first"].astype(np.intp), kept["second"].astype(np.intp), kept["mu"].astype(np.float64))

    def take(self, places: Rows) -> "Hypotheses":
        return Hypotheses(self.first[places], self.second[places], self.mu[places])


def merged(parts: Sequence[Hypotheses], most: int | None = None) -> Hypotheses:
    """Each parentage once, with its mu summed: the likeliest first, and the oldest among equals."""
    first, second, mu = (np.concatenate(column) for column in zip(*parts, strict=True))
    _, where, which = np.unique((first.astype(np.int64) << 32) + second, return_index=True, return_inverse=True)
    total = np.bincount(which, mu).astype(np.float64)
    return Hypotheses(first[where], second[where], total).take(np.argsort(-total, kind="stable")[:most])


class MendelWeigher:
    """Weighs a claim by the hypotheses that a run kept. One too unlikely to be kept has mu 0 and no rank."""

    def __init__(self, scores: Scores, used: Collection) -> None:
        self.evidence, self.row_of = scores.evidence, used.row_of
        self.timeline = Timeline(used.accessions, scores.settings.date_slack)

    def weigh(self, claim: Claim) -> Weight | None:
        evidence, child = self.evidence[claim.child], self.row_of[claim.child]
        if not evidence.best or (self.timeline.wild[child] and not claim.sport):
            return None
        first, second, mu = Hypotheses.from_bytes(evidence.state)
        if claim.sport:
            # A record may have two copies the other way round. They are of one clone group all the same.
            ones = [row for row in map(self._representative, claim.first) if row < child]
            fits = (second == SPORT) & np.isin(first, ones)
        else:
            ones = self._parents(claim.first, child)
            fits = (np.isin(first, ones) | np.isin(second, ones)) & (second != SPORT)
            if claim.second is not None:
                if not (others := self._parents(claim.second, child)):
                    return None
                fits &= np.isin(first, ones) & np.isin(second, others) | np.isin(first, others) & np.isin(second, ones)
        if not ones:
            return None
        return Weight(min(float(mu[fits].sum()), 1.0), int(fits.argmax()) + 1 if fits.any() else None)

    def _parents(self, ids: frozenset[str], child: int) -> list[int]:
        """The representatives of those that the dates allow, by their own date or their representative's."""
        pairs = [(self.row_of[id_], self._representative(id_)) for id_ in ids]
        return [pair[1] for pair in pairs if any(self.timeline.allows(row, child) for row in pair)]

    def _representative(self, id_: str) -> int:
        best = self.evidence[id_].best
        return self.row_of[best[0].sport_of or id_ if best else id_]
