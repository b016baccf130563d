"""The plants that a step in a large collection looks at, so that its cost does not grow with the collection.

Those that are likely parents of the child are always there. Any other is there by chance, or because it is part of
the present origin, and its prior is divided by that chance as in `shortlists`.
"""

import math

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows
from kinband.engine.mendel.chances import Genotypes, gamete_fit, of_other_gamete, of_two_gametes
from kinband.engine.mendel.compiling import entry, inner, whole
from kinband.engine.mendel.inheritance import BRED, Transmission
from kinband.engine.mendel.kernels import uniform
from kinband.engine.mendel.pedigree import NEVER, NONE, POPULATION, Pedigree
from kinband.engine.mendel.prior import Prior
from kinband.engine.mendel.references import by_address
from kinband.engine.mendel.shortlists import Workspace
from kinband.engine.mendel.timeline import Timeline

POOLED_FROM = 450
"""Up to so many accessions, every step looks at every plant."""
LIKELY, SIBLINGS, OTHERS = 160, 48, 24
"""A pool has the likeliest single parents, the parents of the likeliest siblings, and about so many others."""
_BLOCK = 64


@entry
def _single_fits(genotypes: Genotypes, tables: Transmission, start: int, out: Floats) -> None:
    own, unions = by_address(genotypes), genotypes.spare[7]
    for at in range(out.shape[0]):
        of_two_gametes(own, by_address(tables), whole(BRED), own.posterior[start + at], unions)
        of_other_gamete(own, unions, own.gamete[POPULATION], own.spare[8])
        for row in range(out.shape[1]):
            out[at, row] = gamete_fit(own, own.spare[8], row)


def choose_pools(timeline: Timeline, genotypes: Genotypes, tables: Transmission) -> Rows:
    """For each accession, its `LIKELY` parents and then its `SIBLINGS`, by their likelihood as its one known parent."""
    size = len(timeline.wild)
    if size <= POOLED_FROM:
        return np.zeros((size, 0), np.intp)
    rows, pools = np.arange(size), np.empty((size, LIKELY + SIBLINGS), np.intp)
    for start in range(0, size, _BLOCK):
        children = rows[start : start + _BLOCK, None]
        fits = np.empty((len(children), size))
        _single_fits(genotypes, tables, start, fits)
        older = timeline.earliest < timeline.latest[children] - timeline.min_age
        older |= timeline.wild[children] & (rows < children)
        # Rounded and with ties broken by row, so that every processor chooses alike.
        ranks = np.where(rows == children, np.inf, np.round(-8 * fits) * size + rows)
        likely, siblings = _least(np.where(older, ranks, np.inf), LIKELY), _least(ranks, SIBLINGS)
        pools[start : start + _BLOCK] = np.hstack([likely, siblings])
    return pools


def _least(ranks: Floats, count: int) -> Rows:
    """Each row's columns with the least finite values, in order of column and filled up with NONE."""
    found = np.argpartition(ranks, count, axis=1)[:, :count]
    return np.sort(np.where(np.isfinite(np.take_along_axis(ranks, found, axis=1)), found, NONE))


@inner
def _admit(pedigree: Pedigree, work: Workspace, row: int, boost: float) -> None:
    mark, counts = work.marks[row], work.counts[0]
    if row >= 0 and not mark.pooled and pedigree.plants[row].born < NEVER:
        mark.pooled, mark.boost, work.pool[counts.pooled] = True, boost, row
        counts.pooled += 1


@inner
def gather(pedigree: Pedigree, prior: Prior, work: Workspace, child: int, now: Rows) -> int:
    """Put in `work.pool` the plants to try as parents or grandparents of this accession. The result is how many.

    `now` is the origin that is being drawn anew, and is no longer in the pedigree.
    """
    plants, edges, counts, pool = pedigree.plants, pedigree.edges, work.counts[0], prior.pools[child]
    for at in range(counts.pooled):
        work.marks[work.pool[at]].pooled = False
    counts.pooled = 0
    for at in range(pool.size - SIBLINGS if pool.size else pedigree.counts[0].rows):
        _admit(pedigree, work, pool[at] if pool.size else at, 0.0)
    if not pool.size:
        return int(counts.pooled)
    for sibling in pool[pool.size - SIBLINGS :]:
        for side in range(2 * (plants[sibling].family != NONE)):
            _admit(pedigree, work, edges[2 * plants[sibling].family + side].parent, 0.0)
    for named in work.named[: counts.named]:
        _admit(pedigree, work, named, 0.0)
        edge = plants[named].edge
        while edge != NONE:
            _admit(pedigree, work, edges[edge ^ 1].parent, 0.0)
            edge = edges[edge].next
    chance, row = OTHERS / prior.terms.size, whole(-1)
    for at in range(6):
        _admit(pedigree, work, now[at // 2, 1 + at % 2], -math.log(chance))
    while True:
        row += 1 + whole(math.log(uniform(work.random)) / math.log1p(-chance))
        if row >= pedigree.counts[0].rows:
            return int(counts.pooled)
        _admit(pedigree, work, row, -math.log(chance))
