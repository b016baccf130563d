"""Short lists of candidates that stand for long ones, and leave the posterior as it is.

Each candidate is kept with a chance that owes nothing to the present origin, whose plants are kept regardless. Dividing
each prior by that chance makes a draw from the list a Gibbs step on the pedigree and the list together.
"""

import math
from typing import NamedTuple

import numpy as np

from kinband.engine.mendel.arrays import Rows, Singles, Table, fields
from kinband.engine.mendel.chances import Genotypes, gamete_fit
from kinband.engine.mendel.compiling import inner
from kinband.engine.mendel.kernels import uniform
from kinband.engine.mendel.pedigree import NONE, blank_origin

FREE, HELD, NAMED = range(3)
"""A HELD candidate is part of the present origin. A NAMED one is always listed, and so stands only for itself."""
MOST_PARENTS, MOST_RELATIVES = 64, 14
"""Room in the last lists, which are a third as long on average."""

CANDIDATE = fields("row keep kind first second", "prior boost other_boost fit score born")
"""`prior` includes `boost`, the logarithm of how many candidates this one stands for. `fit` is a log-likelihood.
Only a newcomer has a `kind` and parents, and its two boosts are theirs."""
OPTION = fields("kind first second", "weight")
"""An origin whose parents are places in the list of parents."""
MARK = fields("named pooled stamp", "prior boost fit")
COUNTS = fields("named pooled", "named_parents named_broods")
"""The lengths of two lists, and the prior of a NAMED parent and of the broods with one."""


class Workspace(NamedTuple):
    parents: Table
    relatives: Table
    families: Table
    options: Table
    marks: Table
    """By plant."""
    pool: Rows
    named: Rows
    """The plants that are NAMED."""
    origins: Rows
    group: Rows
    bins: Rows
    counts: Table
    """One row."""
    random: Table

    @classmethod
    def blank(cls, plants: int, seed: int) -> "Workspace":
        listed = MOST_PARENTS + MOST_RELATIVES * (MOST_RELATIVES + 5) // 2 + 2
        lists = (np.zeros(2 * plants + listed, CANDIDATE) for _ in range(3))
        options, marks = np.zeros(listed**2 + 2 * plants, OPTION), np.zeros(plants, MARK)
        pool, named, group = np.zeros((3, plants), np.intp)
        origins, bins, counts = np.array([blank_origin()] * 4), np.zeros(256, np.intp), np.zeros(1, COUNTS)
        return cls(*lists, options, marks, pool, named, origins, group, bins, counts, np.array([seed], np.uint64))  # type: ignore[call-arg,arg-type]


@inner
def name(work: Workspace, plant: int) -> None:
    if plant != NONE and not work.marks[plant].named:
        work.marks[plant].named, work.named[work.counts[0].named] = True, plant
        work.counts[0].named += 1


@inner
def unname(work: Workspace, kept: int) -> None:
    """Let only so many of the first plants stay NAMED."""
    for plant in work.named[kept : work.counts[0].named]:
        work.marks[plant].named = False
    work.counts[0].named = kept


@inner
def enlist(listed: Table, at: int, row: int, prior: float, keep: int) -> int:
    """The new length of the list."""
    one = listed[at]
    one.row, one.prior, one.keep, one.boost, one.score = row, prior, keep, 0.0, -np.inf
    return at + 1


@inner
def scan(listed: Table, genotypes: Genotypes, likelihood: Singles) -> int:
    """Fit each candidate's gamete, and raise its score to its log odds against the best, whose place is returned."""
    best, place = -np.inf, 0
    for at in range(listed.size):
        listed[at].fit = gamete_fit(genotypes, likelihood, listed[at].row)
        if listed[at].fit + listed[at].prior > best:
            best, place = listed[at].fit + listed[at].prior, at
    for at in range(listed.size):
        listed[at].score = max(listed[at].score, listed[at].fit + listed[at].prior - best)
    return place


@inner
def thin(listed: Table, wanted: int, most: int, bins: Rows, random: Table) -> int:
    """Keep the high scores and a draw from the rest, about `wanted` in all. The result is how many."""
    size = listed.size
    if size <= wanted + wanted // 2:
        return size
    high, low = -np.inf, np.inf
    for at in range(size):
        high, low = max(high, listed[at].score), min(low, listed[at].score)
    width = min(max((high - low) / bins.size, 0.25), 4.0)
    for place in range(bins.size):
        bins[place] = 0
    for at in range(size):
        bins[int(min((high - listed[at].score) / width, bins.size - 1.0))] += 1
    # The bins before `cut` are kept whole, and the chance falls off from there.
    cut, above = 0, 0
    while above + bins[cut] <= wanted // 2:
        cut, above = cut + 1, above + bins[cut]
    fall, tail, chance = math.exp(-width / 2), 0.0, 1.0
    for place in range(cut, bins.size):
        tail, chance = tail + bins[place] * chance, chance * fall + 1e-30
    scale, floor, kept = (wanted - above) / tail, 0.15 * wanted / size, 0
    for at in range(size):
        one, chance = listed[at], 1.0
        beyond = int(min((high - one.score) / width, bins.size - 1.0)) - cut
        if beyond >= 0 and one.keep != NAMED:
            chance = min(floor + (scale * math.exp(-beyond * width / 2) if beyond * width < 24 else 0.0), 1.0)
        if (one.keep != FREE or uniform(random) < chance) and kept < most - 4 * (one.keep == FREE):
            one.prior, one.boost = one.prior - math.log(chance), one.boost - math.log(chance)
            listed[kept], kept = one, kept + 1
    return kept


@inner
def offer(options: Table, at: int, kind: int, first: int, second: int, weight: float) -> int:
    """The new number of options."""
    one = options[at]
    one.kind, one.first, one.second, one.weight = kind, first, second, weight
    return at + 1


@inner
def to_chances(options: Table) -> float:
    """Turn the log weights into probabilities. The result is the logarithm of their sum."""
    best, total = -np.inf, 0.0
    for at in range(options.size):
        best = max(best, options[at].weight)
    for at in range(options.size):
        options[at].weight = math.exp(max(options[at].weight - best, -300.0))
        total += options[at].weight
    for at in range(options.size):
        options[at].weight /= total
    return best + math.log(total)


@inner
def draw(options: Table, random: Table) -> int:
    left, best = uniform(random), 0
    for at in range(options.size):
        left -= options[at].weight
        if left < 0:
            return at
        if options[at].weight > options[best].weight:
            best = at
    return best
