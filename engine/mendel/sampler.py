"""One sweep of the Markov chain over pedigrees. With exact peeling, every move leaves the posterior invariant."""

import math

from kinband.engine.mendel.arrays import Rows, Table
from kinband.engine.mendel.chances import Genotypes
from kinband.engine.mendel.compiling import entry, inner, spliced, whole
from kinband.engine.mendel.inheritance import BRED, FOUNDERS, SELFING, SPORT, Transmission
from kinband.engine.mendel.kernels import uniform
from kinband.engine.mendel.origins import draw_birth, spell_out, weigh_seedling, weigh_sports
from kinband.engine.mendel.pedigree import (
    NEVER,
    NONE,
    Pedigree,
    attach,
    deadline,
    detach,
    latest_birth,
)
from kinband.engine.mendel.peeling import propagate
from kinband.engine.mendel.pools import gather
from kinband.engine.mendel.prior import Prior
from kinband.engine.mendel.references import by_address
from kinband.engine.mendel.regrouping import (
    OF_UNSAMPLED,
    lift_group,
    limits,
    pick_group,
    set_group,
    weigh_backcrosses,
    weigh_plants,
    weigh_relatives,
)
from kinband.engine.mendel.reversals import try_reversals
from kinband.engine.mendel.shortlists import Workspace, draw, name, to_chances, unname
from kinband.engine.mendel.tally import count_options
from kinband.engine.mendel.watch import Watch, answer

SPLITS = 0.3
"""The chance that a parent's further families may follow the one that is drawing it anew."""


@inner
def _any_child(pedigree: Pedigree, plant: int, random: Table) -> int:
    chosen, count, edge = NONE, 0, pedigree.plants[plant].edge
    while edge != NONE:
        child = pedigree.families[edge // 2].child
        while child != NONE:
            count += 1
            chosen, child = child if uniform(random) * count < 1 else chosen, pedigree.plants[child].sibling
        edge = pedigree.edges[edge].next
    return int(chosen)


@inner
def _adopt(work: Workspace, choice: int, origin: Rows) -> None:
    """If the option spelt out in `origin` is a newcomer's own origin, make it the plant's."""
    if work.options[choice].kind != SPORT:
        for column in range(3):
            origin[0, column] = origin[1, column]


@spliced
def _draw_origins(
    pedigree: Pedigree,
    genotypes: Genotypes,
    tables: Transmission,
    prior: Prior,
    work: Workspace,
    order: Rows,
    slots: Table,
    watch: Watch,
) -> None:
    """A Gibbs step for each accession's origin and time of birth."""
    plants, counts, options = pedigree.plants, pedigree.counts[0], work.options
    now, new, random, age = work.origins[0], work.origins[1], work.random, counts.min_age
    for child in order:
        own, terms = plants[child], prior.terms[child]
        detach(pedigree, child, now)
        propagate(pedigree, genotypes, tables)
        latest = latest_birth(pedigree, child) if own.earliest < own.latest else own.latest
        if own.wild:
            now[1, 1], now[1, 2] = (NONE, NONE) if now[0, 0] == SPORT else (now[0, 1], now[0, 2])
            gather(pedigree, prior, work, child, now)
            count = size = weigh_relatives(
                pedigree, genotypes, tables, prior, work, genotypes.posterior[child], whole(FOUNDERS),
                0.5, child, own.elders, prior.kinds[1], now,
            )  # fmt: skip
        else:
            for at in range(terms.claims, terms.last_claim):
                name(work, prior.claims[at].plant)
            for question in range(watch.starts[child], watch.starts[child + 1]):
                state, claimed = random[0], work.counts[0].named
                for plant in watch.plants[question]:
                    name(work, plant)
                count, size = weigh_seedling(pedigree, genotypes, tables, prior, work, child, latest, now)
                answer(pedigree, work, prior, child, count, watch.sums[question])
                unname(work, claimed)
                random[0] = state
            count, size = weigh_seedling(pedigree, genotypes, tables, prior, work, child, latest, now)
            unname(work, whole(0))
        seedlings = count
        count = weigh_sports(pedigree, genotypes, tables, prior, work, child, latest, count, size)
        to_chances(options[:count])
        choice = draw(options[:count], random)
        if slots.shape[0]:
            if watch.sums.shape[0]:
                count = seedlings
                for at in range(count):
                    options[at].weight = math.log(options[at].weight)
                to_chances(options[:count])
            count_options(
                slots[child], options[:count], work.parents, pedigree, prior.rates[0].inbred > 0 and own.stock == BRED
            )
        after = spell_out(pedigree, work, choice, new) + (0.0 if options[choice].kind == SPORT else age)
        if own.wild:
            _adopt(work, choice, new)
        attach(pedigree, child, new, draw_birth(own, after, latest, random) if own.earliest < own.latest else latest)
        propagate(pedigree, genotypes, tables)


@spliced
def _draw_shared_parents(
    pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, prior: Prior, work: Workspace
) -> None:
    """Gibbs steps for one parent of whole families, as no sibling would leave the others alone."""
    plants, families, options, sampled = pedigree.plants, pedigree.families, work.options, pedigree.counts[0].sampled
    now, new, random, likelihood = work.origins[0], work.origins[1], work.random, genotypes.spare[OF_UNSAMPLED]
    for child in range(sampled):
        family = plants[child].family
        if family == NONE or not families[family].broods or uniform(random) * families[family].size > 1:
            continue
        edge = 2 * family + (families[family].kind != SELFING and uniform(random) < 0.5)
        picked = uniform(random) < SPLITS
        group = work.group[: pick_group(pedigree, prior, work, edge, picked * uniform(random))]
        if not group.size or (families[family].size == 1 and group.size == 1):
            continue
        lift_group(pedigree, genotypes, tables, group, now)
        propagate(pedigree, genotypes, tables)
        before, elders = limits(pedigree, group)
        gather(pedigree, prior, work, whole(child), now)
        count = weigh_relatives(
            pedigree, genotypes, tables, prior, work, likelihood, whole(BRED),
            before, sampled, elders, prior.kinds[0], now,
        )  # fmt: skip
        count = weigh_plants(pedigree, genotypes, prior, work, group, picked, count, now)
        to_chances(options[:count])
        spell_out(pedigree, work, draw(options[:count], random), new)
        set_group(pedigree, group, new)
        propagate(pedigree, genotypes, tables)


@spliced
def _draw_unsampled_origins(
    pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, prior: Prior, work: Workspace
) -> None:
    """A Gibbs step for each unsampled plant with several children. One with a single child is drawn with it."""
    plants, families, counts, options = pedigree.plants, pedigree.families, pedigree.counts[0], work.options
    now, new, random, sampled, age = work.origins[0], work.origins[1], work.random, counts.sampled, counts.min_age
    for plant in range(sampled, counts.rows):
        edge = plants[plant].edge
        if edge == NONE or (pedigree.edges[edge].next == NONE and families[edge // 2].size == 1):
            continue
        detach(pedigree, plant, now)
        propagate(pedigree, genotypes, tables)
        now[1, 1], now[1, 2] = now[0, 1], now[0, 2]
        gather(pedigree, prior, work, _any_child(pedigree, whole(plant), random), now)
        count = weigh_relatives(
            pedigree, genotypes, tables, prior, work, genotypes.posterior[plant], whole(BRED),
            deadline(plants, families, pedigree.edges, plant, age), sampled, plants[plant].elders, prior.kinds[0], now,
        )  # fmt: skip
        while edge != NONE:
            weigh_backcrosses(prior, work, count, pedigree.edges[edge ^ 1].parent)
            edge = pedigree.edges[edge].next
        to_chances(options[:count])
        choice = draw(options[:count], random)
        spell_out(pedigree, work, choice, new)
        _adopt(work, choice, new)
        attach(pedigree, plant, new, NEVER)
        propagate(pedigree, genotypes, tables)


@entry
def sweep(
    pedigree: Pedigree,
    genotypes: Genotypes,
    tables: Transmission,
    prior: Prior,
    work: Workspace,
    order: Rows,
    slots: Table,
    watch: Watch,
) -> None:
    """Each kind of move in turn.

    Options are counted in `slots`, if it has rows. With questions to watch, only those as a seedling are.
    """
    pedigree_, genotypes_, tables_ = by_address(pedigree), by_address(genotypes), by_address(tables)
    prior_, work_ = by_address(prior), by_address(work)
    _draw_origins(pedigree_, genotypes_, tables_, prior_, work_, order, slots, by_address(watch))
    _draw_shared_parents(pedigree_, genotypes_, tables_, prior_, work_)
    _draw_unsampled_origins(pedigree_, genotypes_, tables_, prior_, work_)
    try_reversals(pedigree_, genotypes_, tables_, prior_, work_)
