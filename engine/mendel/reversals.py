"""The move that turns round a parent and its child."""

import math

from kinband.engine.mendel.chances import Genotypes
from kinband.engine.mendel.compiling import inner, spliced, whole
from kinband.engine.mendel.inheritance import SPORT, UNRELATED, Transmission
from kinband.engine.mendel.kernels import uniform
from kinband.engine.mendel.origins import draw_birth, parents_of, spell_out, weigh_seedling
from kinband.engine.mendel.pedigree import (
    NONE,
    Pedigree,
    attach,
    detach,
    forget,
    latest_birth,
)
from kinband.engine.mendel.peeling import propagate
from kinband.engine.mendel.prior import IMPOSSIBLE, Prior
from kinband.engine.mendel.shortlists import Workspace, draw, name, to_chances, unname


@inner
def _require(work: Workspace, count: int, plants: int, parent: int) -> None:
    """Rule out the options without this parent."""
    for at in range(count):
        first, second = parents_of(work.options[at], work.parents, plants)
        if first != parent and second != parent:
            work.options[at].weight += IMPOSSIBLE


@inner
def _share_unsampled(pedigree: Pedigree, plant: int, one: int, other: int) -> bool:
    """Whether either of two parents is an unsampled parent of this seedling too."""
    family = pedigree.plants[plant].family
    for edge in range(2 * family, 2 * family + 2):
        parent = pedigree.edges[edge].parent
        if parent >= pedigree.counts[0].sampled and (parent == one or parent == other):
            return True
    return False


@inner
def _reversible(pedigree: Pedigree, child: int, side: int) -> int:
    """The seedling's parent on this side, if the dates allow that it is the seedling's child instead."""
    plants, family = pedigree.plants, pedigree.plants[child].family
    if family == NONE or not pedigree.families[family].broods:
        return int(NONE)
    parent, mate = pedigree.edges[2 * family + side].parent, pedigree.edges[2 * family + 1 - side].parent
    if not 0 <= parent < pedigree.counts[0].sampled or plants[parent].wild or plants[parent].kind == SPORT:
        return int(NONE)
    if plants[child].earliest >= plants[parent].latest - pedigree.counts[0].min_age:
        return int(NONE)
    return int(NONE if _share_unsampled(pedigree, parent, mate, mate) else parent)


@spliced
def try_reversals(
    pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, prior: Prior, work: Workspace
) -> None:
    """Metropolis-Hastings steps that make a parent its child's child, where the dates allow either.

    Neither would give up the other alone. The Hastings ratio is that of the two orders' summed weights.
    """
    plants, counts, options = pedigree.plants, pedigree.counts[0], work.options
    now, new, random, sampled, age = work.origins[0], work.origins[1], work.random, counts.sampled, counts.min_age
    was, other = work.origins[2], work.origins[3]
    for _ in range(sampled):
        child = whole(uniform(random) * sampled)
        parent = _reversible(pedigree, child, whole(uniform(random) < 0.5))
        if parent == NONE:
            continue
        times, odds, time = (plants[child].born, plants[parent].born), 0.0, 0.0
        # The present order is taken apart, child first, and the other is built, former child first.
        for step in range(4):
            plant, mate = (child, parent) if step % 2 == 0 else (parent, child)
            origin, younger = now if step == 0 else was if step == 1 else other, step == 0 or step == 3
            if step < 2:
                detach(pedigree, plant, origin)
                propagate(pedigree, genotypes, tables)
            else:
                forget(origin)
            latest = latest_birth(pedigree, plant)
            if not younger:
                latest = min(latest, latest_birth(pedigree, mate) - age)
            if step == 2 and plants[plant].earliest >= latest_birth(pedigree, mate) - age:
                odds = IMPOSSIBLE
                break
            name(work, mate if younger else NONE)
            count, _ = weigh_seedling(pedigree, genotypes, tables, prior, work, plant, latest, origin)
            unname(work, whole(0))
            if younger:
                _require(work, count, plants.size, mate)
            odds += to_chances(options[:count]) * (1 if step >= 2 else -1)
            if step >= 2:
                after = spell_out(pedigree, work, draw(options[:count], random), new) + age
                time = draw_birth(plants[plant], after, latest, random)
            if step == 2:
                attach(pedigree, child, new, time)
                propagate(pedigree, genotypes, tables)
        if math.log(uniform(random)) < odds and not _share_unsampled(pedigree, child, new[0, 1], new[0, 2]):
            attach(pedigree, parent, new, time)
        else:
            if plants[child].kind != UNRELATED:
                detach(pedigree, child, other)
                propagate(pedigree, genotypes, tables)
            attach(pedigree, parent, was, times[1])
            propagate(pedigree, genotypes, tables)
            attach(pedigree, child, now, times[0])
        propagate(pedigree, genotypes, tables)
