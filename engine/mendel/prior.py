"""The factors of the prior on pedigrees, as logarithms. docs/mendel.md gives their product."""

import math
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Table, fields
from kinband.engine.mendel.compiling import inner
from kinband.engine.mendel.inheritance import CROSS, SELFING, SPORT, UNRELATED

GAPS = (0.01, 1.5, 2.5, 4.5, 8.5, 16.5, 32.5, 64.5, 999.0)
"""The bounds, in years, of the classes of age gap between a parent and its child. Wild parents lie beyond 999."""
GAP_CLASSES = len(GAPS) + 2
"""The last is for gaps that are unknown."""
IMPOSSIBLE = -1e9

TERMS = fields("claims last_claim", "sampled unsampled fresh repeat sport seedling exposure popularity")
"""For an accession as a child: the logarithms of its factors for a `sampled` and an `unsampled` parent, for a `fresh`
brood, for each sibling in a brood that it would `repeat`, for each source of a `sport`, and for all ways to be a
`seedling`. As a parent: the `exposure` against which its broods count, and the log `popularity` that it has as a
relative of unsampled plants.
"""
RATES = fields("inbred", "selfed crossed evenness novelty")
"""`selfed` and `crossed` are logarithms."""
CLAIM = fields("child plant kind", "factor")


class Prior(NamedTuple):
    terms: Table
    rates: Table
    """One row."""
    gaps: Floats
    """How much each class of age gap is favoured."""
    kinds: Floats
    """The log chance of each kind of origin, for an unsampled plant and for a wild one."""
    backcrosses: Floats
    """For each kind of origin, the log factor of a family that such a plant has with its own parent."""
    claims: Table
    """What the records say. Each accession has those from its `claims` to its `last_claim`."""
    sources: Rows
    """For each accession, those that it may be a sport of, filled up with -1."""
    pools: Rows
    """No factor, but where to look: see `choose_pools`. Without columns, everywhere."""


@inner
def gap_class(gap: float) -> int:
    if math.isnan(gap):
        return GAP_CLASSES - 1
    place = 0
    for bound in GAPS:
        place += gap > bound
    return place


def gap_classes(gaps: Floats) -> Rows:
    """`gap_class` of many."""
    return np.where(np.isnan(gaps), GAP_CLASSES - 1, np.searchsorted(GAPS, gaps))


@inner
def origin_prior(kinds: Floats, kind: int, elders: float) -> float:
    """Of a wild or unsampled plant, before the popularity of its relatives."""
    if kind == UNRELATED:
        return float(kinds[kind]) if elders else 0.0
    return float(kinds[kind]) - math.log(max(elders, 1.0)) * (1 + (kind == CROSS)) + math.log(2) * (kind == CROSS)


@inner
def parent_prior(
    plants: Table, terms: Table, gaps: Floats, evenness: float, child: int, plant: int, more: int
) -> float:
    """Of a plant as one parent of the child's brood, when it has `more` broods than the pedigree shows."""
    broods = plants[plant].broods + more
    if plant >= terms.size:
        return float(terms[child].unsampled) + math.log(broods)
    gap = gaps[gap_class(plants[child].dated - plants[plant].dated)]
    return float(terms[child].sampled) + math.log(gap * (evenness + broods) / terms[plant].exposure)


@inner
def ageing(plant: Table, kinds: Floats, elders: float) -> float:
    """The change in an unsampled plant's own prior when it gains a child with so many elders."""
    if elders >= plant.elders:  # type: ignore[attr-defined]
        return 0.0
    return origin_prior(kinds, plant.kind, elders) - origin_prior(kinds, plant.kind, plant.elders)  # type: ignore[attr-defined]


@inner
def favour(claims: Table, kind: int, first: int, second: int) -> float:
    """What a child's records add to an origin. A recorded parent is a claim of the kind CROSS."""
    total = 0.0
    for at in range(claims.size):
        claim = claims[at]
        as_parent = claim.kind == CROSS and kind != SPORT and (claim.plant == first or claim.plant == second)
        if as_parent or (claim.kind == kind and (kind == SELFING or kind == SPORT) and claim.plant == first):
            total += claim.factor
    return total


def logarithm(chances: Floats | float) -> Floats:
    """With a finite value for 0."""
    return np.where(np.greater(chances, 0), np.log(np.maximum(chances, 1e-300)), IMPOSSIBLE)
