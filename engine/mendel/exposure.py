"""The prior's normalisers: how often a plant, an age gap or an earlier cross would be met by chance.

The accessions of an era have nearly the same candidates, so each sum is taken for its first one alone.
"""

import math

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Table
from kinband.engine.mendel.compiling import entry, inner, whole
from kinband.engine.mendel.inheritance import SELFING
from kinband.engine.mendel.pedigree import NONE, Pedigree
from kinband.engine.mendel.prior import Prior, gap_class, parent_prior


@inner
def _old_enough(plants: Table, parent: int, child: int, min_age: float) -> float:
    """A plant that may or may not be so counts for half."""
    if plants[parent].earliest >= plants[child].latest - min_age:
        return 0.0
    return 1.0 if plants[parent].latest < plants[child].earliest - min_age else 0.5


@entry
def expose(
    plants: Table,
    min_age: float,
    gaps: Floats,
    popularity: Floats,
    parents: Floats,
    totals: Floats,
    exposure: Floats,
    by_gap: Floats,
) -> None:
    """Add up the weight of each child's candidates, and the `parents` that each plant and gap would get by chance."""
    for era in range(plants.size):
        if plants[era].era != era:
            continue
        total = each = 0.0
        for step in range(3):
            for row in range(plants.size):
                share = _old_enough(plants, row, whole(era), min_age)
                gap = gap_class(plants[era].dated - plants[row].dated)
                weight, member = share * gaps[gap] * popularity[row], plants[row].era == era
                # A member of a vaguely dated era is a candidate for the others, and not for itself.
                own = parents[row] / (total - weight) if step and member and parents[row] else 0.0
                if step == 0:
                    total += weight
                elif step == 1 and member:
                    totals[row], each = total - weight, each + own
                elif step == 2:
                    exposure[row] += (each - own) * share * gaps[gap]
                    by_gap[gap] += (each - own) * share * popularity[row]


@entry
def repeatable(pedigree: Pedigree, prior: Prior, chances: Floats, out: Floats) -> None:
    """For each accession, the chance that a fresh brood has the parents of a brood of another date, times how many.

    `chances` is room for a number for each plant.
    """
    plants, edges, counts, rates = pedigree.plants, pedigree.edges, pedigree.counts[0], prior.rates[0]
    unsampled, selfed, crossed = rates.novelty + counts.unsampled_broods, math.exp(rates.selfed), math.exp(rates.crossed)
    for era in range(counts.sampled):
        out[era] = out[plants[era].era]
        if plants[era].era != era or plants[era].wild:
            continue
        for row in range(counts.rows):
            chances[row] = 0.0
            if plants[row].broods and plants[row].born < plants[era].latest - counts.min_age:
                chance = parent_prior(plants, prior.terms, prior.gaps, rates.evenness, whole(era), row, whole(0))
                chances[row] = math.exp(chance) / (1.0 if row < counts.sampled else unsampled)
        for family in range(counts.family_rows):
            own, child = pedigree.families[family], pedigree.families[family].child
            while own.broods and child != NONE and plants[child].cohort != plants[era].cohort:
                child = plants[child].sibling
            if own.broods and child == NONE:
                second = selfed if own.kind == SELFING else crossed * chances[edges[2 * family + 1].parent]
                out[era] += own.broods * chances[edges[2 * family].parent] * second
