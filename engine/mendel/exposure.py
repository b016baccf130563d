"""The prior's normalisers: how often each plant and each age gap would be met by chance.

The accessions of an era have nearly the same candidates, so each sum is taken for its first one alone.
"""

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Table
from kinband.engine.mendel.compiling import entry, inner, whole
from kinband.engine.mendel.prior import gap_class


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
