"""The prior's factor for a family whose unsampled parent descends from its other parent. It is 1 unless among lines."""

from kinband.engine.mendel.arrays import Table
from kinband.engine.mendel.compiling import inner
from kinband.engine.mendel.pedigree import NONE, POPULATION, Pedigree
from kinband.engine.mendel.prior import Prior


@inner
def _backcross(prior: Prior, kind: int, first: int, second: int, mate: int) -> float:
    return float(prior.backcrosses[kind]) if mate != POPULATION and (first == mate or second == mate) else 0.0


@inner
def newcomer_backcross(prior: Prior, newcomer: Table, mate: int) -> float:
    return _backcross(prior, newcomer.kind, newcomer.first, newcomer.second, mate)  # type: ignore[attr-defined]


@inner
def backcross(pedigree: Pedigree, prior: Prior, one: int, other: int) -> float:
    """Of two plants of the pedigree, in either order."""
    plant, edges = pedigree.plants[max(one, other)], pedigree.edges
    if max(one, other) < prior.terms.size or plant.family == NONE:
        return 0.0
    first, second = edges[2 * plant.family].parent, edges[2 * plant.family + 1].parent
    return _backcross(prior, plant.kind, first, second, min(one, other))
