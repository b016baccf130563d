"""Weighing every origin that a detached accession could have, with the rest of the pedigree held still."""

import math

import numpy as np

from kinband.engine.mendel.arrays import Rows, Table
from kinband.engine.mendel.backcrosses import backcross, newcomer_backcross
from kinband.engine.mendel.chances import (
    Genotypes,
    gamete_fit,
    genotype_fit,
    log_likelihood,
    of_lone_parent,
    of_other_gamete,
    of_relative,
    of_two_gametes,
)
from kinband.engine.mendel.compiling import inner, spliced, whole
from kinband.engine.mendel.inheritance import BRED, CLOSE_KIN, CROSS, SELFING, SPORT, Transmission
from kinband.engine.mendel.kernels import add, fill, uniform
from kinband.engine.mendel.newcomers import fit_newcomers, list_newcomers, list_relatives, shared_boost
from kinband.engine.mendel.pedigree import LONG_AGO, NEWCOMER, NONE, POPULATION, Pedigree, forget
from kinband.engine.mendel.pools import gather
from kinband.engine.mendel.prior import IMPOSSIBLE, Prior, ageing, favour, parent_prior
from kinband.engine.mendel.shortlists import (
    FREE,
    HELD,
    MOST_PARENTS,
    MOST_RELATIVES,
    NAMED,
    Workspace,
    enlist,
    offer,
    scan,
    thin,
)

SCREENED = whole(96)
"""About so many candidates are tried as partners of the anchors."""
ANCHORS = 3
"""So many of the likeliest single parents."""
PARENTS, FAMILIES = whole(14), whole(10)
"""About so many candidates are tried in all pairs, and so many of the families that exist."""
SCREENED_RELATIVES, RELATIVES = whole(40), whole(3)
"""About so many are tried as relatives of a new unsampled parent, and then in all pairs."""
_FIRST = whole(0)


@inner
def _list_parents(pedigree: Pedigree, prior: Prior, work: Workspace, child: int, before: float, now: Rows) -> int:
    plants, marks, count = pedigree.plants, work.marks, whole(0)
    terms, gaps, kinds, evenness = prior.terms, prior.gaps, prior.kinds[0], prior.rates[0].evenness
    total = math.log(prior.rates[0].novelty + pedigree.counts[0].unsampled_broods)
    for row in work.pool[: gather(pedigree, prior, work, child, now)]:
        marks[row].prior, marks[row].stamp = IMPOSSIBLE, NONE
        if plants[row].born < before:
            chance = parent_prior(plants, terms, gaps, evenness, child, row, _FIRST)
            if row >= terms.size:
                chance += ageing(plants[row], kinds, plants[child].elders) - total
            keep = NAMED if marks[row].named else HELD if row == now[0, 1] or row == now[0, 2] else FREE
            marks[row].prior, count = chance, enlist(work.parents, count, row, chance + marks[row].boost, keep)
    return int(count)


@inner
def _list_families(pedigree: Pedigree, prior: Prior, work: Workspace, child: int, parents: int, now: Rows) -> int:
    """The listed `parents`' families of seedlings, scored by how well each parent fits by itself."""
    plants, edges, marks, count = pedigree.plants, pedigree.edges, work.marks, whole(0)
    terms, rates, counts = prior.terms[child], prior.rates[0], work.counts[0]
    both_unsampled = math.log1p(1 / (rates.novelty + pedigree.counts[0].unsampled_broods))
    counts.named_broods = 0.0
    for at in range(parents):
        first = work.parents[at].row
        following = plants[first].edge
        while following != NONE:
            edge, following = following, edges[following].next
            own, second = pedigree.families[edge // 2], edges[edge ^ 1].parent
            mate = first if own.kind == SELFING else second
            if edge % 2 or not own.broods or not marks[mate].pooled or marks[mate].prior == IMPOSSIBLE:
                continue
            siblings, sibling = 0, own.child
            while sibling != NONE:
                siblings, sibling = siblings + (plants[sibling].cohort == plants[child].cohort), plants[sibling].sibling
            drawn = marks[first].prior + (rates.selfed if own.kind == SELFING else rates.crossed + marks[mate].prior)
            drawn += terms.fresh - (min(first, second) >= prior.terms.size) * both_unsampled
            chance = terms.repeat + math.log(siblings) if siblings else drawn
            named = marks[first].named or marks[mate].named
            if named and siblings:
                counts.named_broods += math.exp(chance)
            chance += marks[first].boost + (mate != first) * marks[mate].boost
            held = (first == now[0, 1] and second == now[0, 2]) or (first == now[0, 2] and second == now[0, 1])
            count = enlist(work.families, count, edge // 2, chance, NAMED if named else HELD if held else FREE)
            work.families[count - 1].score = chance + marks[first].fit + marks[mate].fit
    return int(count)


@spliced
def _shortlists(
    pedigree: Pedigree, genotypes: Genotypes, prior: Prior, work: Workspace, child: int, before: float, now: Rows
) -> tuple[int, int, int]:
    """How many parents, families and relatives are left to try."""
    gamete, unions, table, half = genotypes.gamete, genotypes.spare[7], genotypes.spare[8], genotypes.spare[9]
    parents, relatives, marks = work.parents, work.relatives, work.marks
    count = _list_parents(pedigree, prior, work, child, before, now)
    of_other_gamete(genotypes, unions, gamete[POPULATION], table)
    best = parents[scan(parents[:count], genotypes, table)].row if count else POPULATION
    work.counts[0].named_parents = 0.0
    for at in range(count):
        marks[parents[at].row].fit = parents[at].fit
        if parents[at].keep == NAMED:
            work.counts[0].named_parents += math.exp(parents[at].prior)
    families = _list_families(pedigree, prior, work, child, count, now)
    families = thin(work.families[:families], FAMILIES, families, work.bins, work.random)

    kin = list_relatives(work, pedigree.plants, prior.terms, before, prior.terms.size, now)
    for at in range(kin):
        relatives[at].score = relatives[at].prior + marks[relatives[at].row].fit / 2
    kin = thin(relatives[:kin], SCREENED_RELATIVES, kin, work.bins, work.random)
    if kin > RELATIVES + RELATIVES // 2:
        for at in range(kin):
            relatives[at].score = -np.inf
        for partner in (POPULATION, best):
            of_other_gamete(genotypes, unions, gamete[partner], table)
            of_relative(genotypes, table, half)
            scan(relatives[:kin], genotypes, half)
        kin = thin(relatives[:kin], RELATIVES, whole(MOST_RELATIVES), work.bins, work.random)

    count = thin(parents[:count], SCREENED, count, work.bins, work.random)
    if count > PARENTS + PARENTS // 2:
        ceiling = np.inf
        for _ in range(ANCHORS):
            anchor, alone = 0, -np.inf
            for at in range(count):
                odds = marks[parents[at].row].fit + marks[parents[at].row].prior
                if alone < odds and odds < ceiling:
                    anchor, alone = at, odds
            ceiling, parents[anchor].score = alone, 0.0
            of_other_gamete(genotypes, unions, gamete[parents[anchor].row], table)
            scan(parents[:count], genotypes, table)
        count = thin(parents[:count], PARENTS, whole(MOST_PARENTS), work.bins, work.random)
    return count, families, kin


@inner
def _room(plant: Table, latest: float, after: float) -> float:
    """The logarithm of the years in which a vaguely dated accession can have been born, if `after` this time."""
    if plant.earliest == plant.latest:  # type: ignore[attr-defined]
        return 0.0
    return math.log(max(latest - max(plant.earliest, after), 1e-300))  # type: ignore[attr-defined]


@inner
def weigh_seedling(
    pedigree: Pedigree,
    genotypes: Genotypes,
    tables: Transmission,
    prior: Prior,
    work: Workspace,
    child: int,
    latest: float,
    now: Rows,
) -> tuple[int, int]:
    """List the crosses and selfings of an accession born by `latest`, whose origin was `now`.

    The result is the number of options, and that of the parents which they refer to.
    """
    plants, edges, own, age = pedigree.plants, pedigree.edges, pedigree.plants[child], pedigree.counts[0].min_age
    gamete, unions, table, selfed = genotypes.gamete, genotypes.spare[7], genotypes.spare[8], genotypes.spare[10]
    terms, rates, listed, options, marks = prior.terms[child], prior.rates[0], work.parents, work.options, work.marks
    claims = prior.claims[terms.claims : terms.last_claim]
    of_two_gametes(genotypes, tables, own.stock, genotypes.posterior[child], unions)
    of_lone_parent(genotypes, tables, whole(SELFING), own.stock, genotypes.posterior[child], selfed)
    known, families, kin = _shortlists(pedigree, genotypes, prior, work, child, latest - age, now)

    total = rates.novelty + pedigree.counts[0].unsampled_broods
    novel, both_unsampled = terms.unsampled + math.log(rates.novelty / total), math.log1p(1 / total)
    size = known + list_newcomers(listed[known:], work.relatives[:kin], plants, prior.kinds[0], own.elders, novel)
    fit_newcomers(listed[known:size], genotypes, tables, selfed, whole(BRED))
    for at in range(size):
        one = listed[at]
        if at < known:
            one.fit = genotype_fit(genotypes, selfed, one.row)
            one.born = plants[one.row].born
        else:
            one.row = plants.size + at - known
            share = 1.0 if one.kind == SELFING else 0.75 if one.kind == CLOSE_KIN else 0.5
            fill(gamete[one.row], 0.0)
            add(gamete[one.row], gamete[one.first], share)
            add(gamete[one.row], gamete[one.second], 1 - share)
        one.score = _room(own, latest, one.born + age)

    count = whole(0)
    for i in range(size):
        one = listed[i]
        # A pair that has a family is weighed as that family, which knows its parents better.
        edge, selfed_before = plants[one.row].edge if i < known else NONE, False
        while edge != NONE:
            if pedigree.families[edge // 2].broods:
                marks[edges[edge ^ 1].parent].stamp = i
                selfed_before |= pedigree.families[edge // 2].kind == SELFING
            edge = edges[edge].next
        if not selfed_before:
            weight = terms.fresh + rates.selfed + one.prior + one.fit + one.score
            count = offer(options, count, whole(SELFING), i, NONE, weight)
        of_other_gamete(genotypes, unions, gamete[one.row], table)
        for j in range(i + (i >= known)):
            other, weight = listed[j], terms.fresh + rates.crossed
            if j >= known:
                # Two newcomers can have the same origin, and then have one order and not two.
                weight -= shared_boost(one, other) + math.log(2) * (i == j)
            elif marks[other.row].stamp == i:
                continue
            elif i < known:
                weight += backcross(pedigree, prior, one.row, other.row)
            elif other.row == one.first or other.row == one.second:
                # The parent is the newcomer's relative too, and came into the pool once.
                weight += newcomer_backcross(prior, one, other.row) - marks[other.row].boost
            weight -= both_unsampled * (min(one.row, other.row) >= prior.terms.size)
            weight += one.prior + other.prior + min(one.score, other.score)
            weight += gamete_fit(genotypes, table, other.row)
            count = offer(options, count, whole(CROSS), i, j, weight)

    for at in range(families):
        family, weight = work.families[at].row, work.families[at].prior
        first, second = edges[2 * family].parent, edges[2 * family + 1].parent
        weight += _room(own, latest, max(plants[first].born, plants[second].born) + age)
        weight += log_likelihood(genotypes, unions, genotypes.seedling[family], genotypes.sizes[0].gametes ** 2)
        count = offer(options, count, pedigree.families[family].kind, size, size + 1, weight)
        listed[size].row, listed[size + 1].row, size = first, second, size + 2
    if claims.size:
        for at in range(count):
            first, second = parents_of(options[at], listed, plants.size)
            options[at].weight += favour(claims, options[at].kind, first, second)
    return int(count), size


@inner
def weigh_sports(
    pedigree: Pedigree,
    genotypes: Genotypes,
    tables: Transmission,
    prior: Prior,
    work: Workspace,
    child: int,
    latest: float,
    count: int,
    size: int,
) -> int:
    """Add the accession's sources to `count` options that refer to `size` parents. The result is the new count."""
    own, terms, table = pedigree.plants[child], prior.terms[child], genotypes.spare[10]
    of_lone_parent(genotypes, tables, whole(SPORT), own.stock, genotypes.posterior[child], table)
    for source in prior.sources[child]:
        born = pedigree.plants[source].born
        if source != NONE and (born < latest or born == latest == own.earliest):
            weight = terms.sport + _room(own, latest, born)
            weight += favour(prior.claims[terms.claims : terms.last_claim], whole(SPORT), source, NONE)
            weight += genotype_fit(genotypes, table, source)
            count = offer(work.options, count, whole(SPORT), size, NONE, weight)
            work.parents[size].row, size = source, size + 1
    return count


@inner
def parents_of(option: Table, listed: Table, plants: int) -> tuple[int, int]:
    """An option's parents as rows, or NEWCOMER."""
    first = listed[option.first].row  # type: ignore[attr-defined]
    second = POPULATION if option.second == NONE else listed[option.second].row  # type: ignore[attr-defined]
    return NEWCOMER if first >= plants else first, NEWCOMER if second >= plants else second


@inner
def spell_out(pedigree: Pedigree, work: Workspace, choice: int, origin: Rows) -> float:
    """Write an option as an origin. The result is when its younger parent was born."""
    option, born = work.options[choice], LONG_AGO
    forget(origin)
    origin[0, 0] = option.kind
    origin[0, 1], origin[0, 2] = parents_of(option, work.parents, pedigree.plants.size)
    for side in range(2):
        one = work.parents[option.second if side else option.first]
        if origin[0, 1 + side] == NEWCOMER:
            origin[1 + side, 0], origin[1 + side, 1], origin[1 + side, 2] = one.kind, one.first, one.second
        born = max(born, one.born if origin[0, 1 + side] == NEWCOMER else pedigree.plants[origin[0, 1 + side]].born)
    return born


@inner
def draw_birth(plant: Table, after: float, latest: float, random: Table) -> float:
    after = max(after, plant.earliest)  # type: ignore[attr-defined]
    return after + (latest - after) * uniform(random)
