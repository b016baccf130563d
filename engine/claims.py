"""A question put to a finished run: how likely is it that these were the child's parents?"""

from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True)
class Claim:
    """One parent is among `first` and the other among `second`, or anyone at all when `second` is None.

    A set holds several accessions when copies of one plant count alike. With `sport`, the child arose on `first`.
    """

    child: str
    first: frozenset[str]
    second: frozenset[str] | None = None
    sport: bool = False


@dataclass(frozen=True)
class Weight:
    """The summed mu of the hypotheses that fit a claim, and the rank of the best of them (1 is the run's choice)."""

    mu: float
    rank: int | None


class Weigher(Protocol):
    def weigh(self, claim: Claim) -> Weight | None:
        """None when the run did not consider the claim, as when a claimed parent is not a candidate."""
