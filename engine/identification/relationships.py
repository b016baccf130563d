"""What a sample can be to a collection's plants, and the rates at which either is misread."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

SHARING = {
    "clone": (0, 0, 1),
    "one_parent": (0, 1, 0),
    "cousin": (0.75, 0.25, 0),
    "half_sibling": (0.5, 0.5, 0),
    "full_sibling": (0.25, 0.5, 0.25),
    "inbred_60": (0.4, 0, 0.6),
    "inbred_75": (0.25, 0, 0.75),
    "inbred_87": (0.13, 0, 0.87),
}
"""k0, k1 and k2. The last three are relatives in an inbred family."""
FOREIGNNESS = (0.0, 0.15, 0.4, 1.0)
"""How far an unrelated plant's frequencies lie from the collection's towards their mean."""
THROUGH = {"cross": (1, 1), "first_parent": (1, 0.5), "second_parent": (0.5, 1), "two_relatives": (0.5, 0.5)}
"""For a pair of plants, the chance that each gave the sample its allele: 1 for a parent, and 0.5 for a parent's close
relative. Without the latter, a relative would be named whenever the true parent is missing."""
KINDS = (*SHARING, "selfing", *THROUGH, "unrelated")
CLONE, ONE_PARENT, SELFING, CROSS, UNRELATED = map(
    KINDS.index, ("clone", "one_parent", "selfing", "cross", "unrelated")
)

NEAREST, FIRST_PARENTS = 96, 24
"""Only so many plants are weighed for a sample, and a pair has one of the first so many."""
OLDEST = 0.15
"""The share of a collection whose frequencies stand for those of the population that it came from."""


class Rates(NamedTuple):
    dropout: float
    false_bands: float


def oldest(rows: NDArray[Any]) -> NDArray[Any]:
    """Of a collection that is in order."""
    return rows[: max(round(OLDEST * len(rows)), 1)]
