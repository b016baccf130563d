"""Moves of a plant that is known only by its children: what it came from, and whether it is another plant."""

import math

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.backcrosses import backcross, newcomer_backcross
from kinband.engine.mendel.chances import Genotypes, genotype_fit, normalise_genotype, of_other_gamete, of_two_gametes
from kinband.engine.mendel.compiling import flag, inner, whole
from kinband.engine.mendel.inheritance import SELFING, Transmission
from kinband.engine.mendel.kernels import divide, fill, multiply, uniform
from kinband.engine.mendel.newcomers import fit_newcomers, list_newcomers, list_relatives
from kinband.engine.mendel.pedigree import (
    NEVER,
    NONE,
    POPULATION,
    Pedigree,
    count_elders,
    forget,
    link,
    make_stale,
    opens_brood,
    realise,
    release,
    touch,
)
from kinband.engine.mendel.peeling import take_in
from kinband.engine.mendel.prior import Prior, ageing, parent_prior
from kinband.engine.mendel.shortlists import FREE, HELD, MOST_RELATIVES, Workspace, enlist, offer, scan, thin

SCREENED, RELATIVES = whole(48), whole(4)
"""About so many accessions are tried as the mate of the likeliest relative, and then in all pairs."""
OF_UNSAMPLED, OF_ACCESSION = whole(11), whole(13)
"""The spare rows that hold a lifted group's likelihood of each sort of parent. They differ only among inbred lines."""
_FIRST = whole(0)


@inner
def weigh_relatives(
    pedigree: Pedigree,
    genotypes: Genotypes,
    tables: Transmission,
    prior: Prior,
    work: Workspace,
    likelihood: Singles,
    stock: int,
    before: float,
    rows: int,
    elders: float,
    kinds: Floats,
    now: Rows,
) -> int:
    """List the origins of a wild or unsampled plant, from the pool's first `rows` accessions. Each is a newcomer."""
    unions, table, relatives = genotypes.spare[7], genotypes.spare[8], work.relatives
    count, partner = list_relatives(work, pedigree.plants, prior.terms, before, rows, now), POPULATION
    of_two_gametes(genotypes, tables, stock, likelihood, unions)
    for wanted in (SCREENED, RELATIVES):
        if count > RELATIVES + RELATIVES // 2:
            of_other_gamete(genotypes, unions, genotypes.gamete[partner], table)
            partner = relatives[scan(relatives[:count], genotypes, table)].row
            most = MOST_RELATIVES if wanted == RELATIVES else count
            count = thin(relatives[:count], wanted, most, work.bins, work.random)
    count = list_newcomers(work.parents, relatives[:count], pedigree.plants, kinds, elders, 0.0)
    fit_newcomers(work.parents[:count], genotypes, tables, likelihood, stock)
    for at in range(count):
        one = work.parents[at]
        one.row = pedigree.plants.size
        offer(work.options, at, one.kind, at, NONE, one.prior + one.fit)
    return count


@inner
def weigh_backcrosses(prior: Prior, work: Workspace, count: int, mate: int) -> None:
    """Add to the options of `weigh_relatives` that the plant has a family with this mate."""
    for at in range(count):
        work.options[at].weight += newcomer_backcross(prior, work.parents[at], mate)


@inner
def pick_group(pedigree: Pedigree, prior: Prior, work: Workspace, edge: int, share: float) -> int:
    """Put in `work.group` this edge, and each of its parent's other families of seedlings with chance `share`.

    The result is how many, or 0 if any child has a record, of which these moves take no account.
    """
    count, other = 0, pedigree.plants[pedigree.edges[edge].parent].edge
    while other != NONE:
        if other == edge or (pedigree.families[other // 2].broods and uniform(work.random) < share):
            work.group[count], count = other, count + 1
            child = pedigree.families[other // 2].child
            while child != NONE:
                if prior.terms[child].last_claim > prior.terms[child].claims:
                    return 0
                child = pedigree.plants[child].sibling
        other = pedigree.edges[other].next
    return count


@inner
def lift_group(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, group: Rows, now: Rows) -> None:
    """Take these edges from their parent, and note what they say of its genotype."""
    parent, width, spare = pedigree.edges[group[0]].parent, genotypes.anterior.shape[1], genotypes.spare
    accession, unsampled = spare[OF_ACCESSION][:width], spare[OF_UNSAMPLED][:width]
    fill(accession, 1.0)
    fill(unsampled, 1.0)
    for edge in group:
        take_in(pedigree, genotypes, tables, edge, _FIRST, accession)
        # The two will be compared, so they must be scaled alike.
        multiply(unsampled, genotypes.messages[edge])
        divide(unsampled, accession)
        normalise_genotype(genotypes, accession, 1e-20)
        multiply(unsampled, accession)
        link(pedigree, edge, POPULATION)
    forget(now)
    now[0, 1] = parent
    count_elders(pedigree, parent)
    touch(pedigree, parent, flag(True))
    release(pedigree, now, _FIRST)


@inner
def limits(pedigree: Pedigree, group: Rows) -> tuple[float, float]:
    """The time before which the parent of these edges was born, and its elders if it is unsampled."""
    born, elders = NEVER, NEVER
    for edge in group:
        child = pedigree.families[edge // 2].child
        while child != NONE:
            own = pedigree.plants[child]
            born, elders, child = min(born, own.born), min(elders, own.elders), own.sibling
    return born - pedigree.counts[0].min_age, elders


@inner
def _chance_of_group(size: int, others: int) -> float:
    """The log chance that `pick_group`, with a uniform share, picks a given group and none of so many others."""
    return math.lgamma(size) + math.lgamma(others + 1) - math.lgamma(size + others + 1)


@inner
def _selfed(pedigree: Pedigree, plant: int) -> bool:
    """Whether it has selfed seedlings."""
    edge, families = pedigree.plants[plant].edge, pedigree.families
    while edge != NONE and not (families[edge // 2].broods and families[edge // 2].kind == SELFING):
        edge = pedigree.edges[edge].next
    return bool(edge != NONE)


@inner
def weigh_plants(
    pedigree: Pedigree,
    genotypes: Genotypes,
    prior: Prior,
    work: Workspace,
    group: Rows,
    picked: bool,
    count: int,
    now: Rows,
) -> int:
    """To `count` newcomers as the parent of a lifted group, add the plants of the pool that could be it.

    It follows `weigh_relatives`, which leaves the likelihood of that parent's two gametes in a spare row.
    """
    plants, families, edges, marks, terms = pedigree.plants, pedigree.families, pedigree.edges, work.marks, prior.terms
    rates = prior.rates[0]
    before, elders = limits(pedigree, group)
    pool = work.pool[: work.counts[0].pooled]
    for row in pool:
        marks[row].stamp, marks[row].prior = plants[row].born < before, marks[row].boost
    novel, broods = math.log(rates.novelty) + picked * _chance_of_group(group.size, _FIRST), 0
    for edge in group:
        # No family may become a selfing, or the same as another.
        mate, child = edges[edge ^ 1].parent, families[edge // 2].child
        marks[mate].stamp = False
        if rates.inbred:
            weigh_backcrosses(prior, work, count, mate)
            for row in pool:
                marks[row].prior += backcross(pedigree, prior, row, mate)
        if mate == POPULATION:
            for row in pool:
                marks[row].stamp &= not _selfed(pedigree, row)
        other = plants[mate].edge
        while other != NONE:
            if families[other // 2].broods:
                marks[edges[other ^ 1].parent].stamp = False
            other = edges[other].next
        while child != NONE:
            if opens_brood(plants, child, plants[child].sibling):
                novel += terms[child].unsampled + math.log(max(broods, 1))
                for row in pool:
                    if marks[row].stamp:
                        marks[row].prior += parent_prior(plants, terms, prior.gaps, rates.evenness, child, row, broods)
                broods += 1
            child = plants[child].sibling
    total = rates.novelty + pedigree.counts[0].unsampled_broods
    unsampled = math.lgamma(total) - math.lgamma(total + broods)
    for at in range(count):
        work.options[at].weight += novel + unsampled
    listed, size = work.relatives, whole(0)
    for row in pool:
        if marks[row].stamp:
            weight = marks[row].prior
            if row >= terms.size:
                weight += unsampled + ageing(plants[row], prior.kinds[0], elders)
            if picked:
                weight += _chance_of_group(group.size, plants[row].crosses)
            size = enlist(listed, size, row, weight, HELD if row == now[0, 1] else FREE)
    if genotypes.sizes[0].loci:
        # A gamete is far quicker to fit than the hundreds of genotypes of an SSR.
        of_other_gamete(genotypes, genotypes.spare[7], genotypes.gamete[POPULATION], genotypes.spare[8])
        scan(listed[:size], genotypes, genotypes.spare[8])
        size = thin(listed[:size], SCREENED, size, work.bins, work.random)
    for at in range(size):
        work.parents[count].row = listed[at].row
        likelihood = genotypes.spare[OF_ACCESSION if listed[at].row < terms.size else OF_UNSAMPLED]
        weight = listed[at].prior + genotype_fit(genotypes, likelihood, listed[at].row)
        count = offer(work.options, count, NONE, count, NONE, weight)
    return count


@inner
def set_group(pedigree: Pedigree, group: Rows, origin: Rows) -> None:
    """Give a lifted group the first parent of `origin`."""
    parent = realise(pedigree, origin, _FIRST)
    for edge in group:
        link(pedigree, edge, parent)
        make_stale(pedigree, edge // 2)
    count_elders(pedigree, parent)
    touch(pedigree, parent, flag(True))
