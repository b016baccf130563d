"""One sweep of the Markov chain over pedigrees. With exact peeling, every move leaves the posterior invariant."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Table
from kinband.engine.mendel.chances import Genotypes
from kinband.engine.mendel.compiling import entry, inner, spliced, whole
from kinband.engine.mendel.inheritance import BRED, FOUNDERS, SELFING, SPORT, UNRELATED, Transmission
from kinband.engine.mendel.kernels import uniform
from kinband.engine.mendel.lineage import named_parents
from kinband.engine.mendel.origins import draw_birth, parents_of, spell_out, weigh_seedling, weigh_sports
from kinband.engine.mendel.pedigree import (
    NEVER,
    NONE,
    Pedigree,
    attach,
    deadline,
    detach,
    forget,
    latest_birth,
)
from kinband.engine.mendel.peeling import propagate
from kinband.engine.mendel.pools import gather
from kinband.engine.mendel.prior import IMPOSSIBLE, Prior
from kinband.engine.mendel.references import by_address
from kinband.engine.mendel.regrouping import (
    OF_UNSAMPLED,
    lift_group,
    limits,
    pick_group,
    set_group,
    weigh_plants,
    weigh_relatives,
)
from kinband.engine.mendel.shortlists import Workspace, draw, name, to_chances, unname
from kinband.engine.mendel.tally import count_options

SPLITS = 0.3
"""The chance that a parent's further families may follow the one that is drawing it anew."""


class Watch(NamedTuple):
    """Questions of the form: is one of these plants a parent of that child? They never touch the chain."""

    starts: Rows
    """Where each accession's questions start, and then the end."""
    plants: Rows
    """(question, place), filled up with -1."""
    sums: Floats
    """For each question, over the sweeps: the posterior for and against, the prior, and how many sweeps."""

    @classmethod
    def of(cls, accessions: int, questions: Sequence[tuple[int, Collection[int]]]) -> "Watch":
        """Each question is a child and some plants, and they come in order of child."""
        plants = np.full((len(questions), max((len(named) for _, named in questions), default=0)), NONE)
        for row, (_, named) in zip(plants, questions, strict=True):
            row[: len(named)] = sorted(named)
        starts = np.searchsorted([child for child, _ in questions], np.arange(accessions + 1))
        return cls(starts, plants, np.zeros((len(questions), 4)))


@inner
def _answer(pedigree: Pedigree, work: Workspace, prior: Prior, child: int, count: int, sums: Floats) -> None:
    """Note the posterior and the prior of the seedling's options that have a NAMED parent."""
    chance = min(work.counts[0].named_parents, 1.0)
    if not chance:
        return
    to_chances(work.options[:count])
    for at in range(count):
        first, second = named_parents(pedigree, work.options[at], work.parents, prior.rates[0].inbred > 0)
        named = (first >= 0 and work.marks[first].named) or (second >= 0 and work.marks[second].named)
        sums[0 if named else 1] += work.options[at].weight
    selfing, fresh = math.exp(prior.rates[0].selfed), math.exp(prior.terms[child].fresh)
    drawn = selfing * chance + (1 - selfing) * chance * (2 - chance)
    sums[2] += (fresh * drawn + work.counts[0].named_broods) / math.exp(prior.terms[child].seedling)
    sums[3] += 1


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
                _answer(pedigree, work, prior, child, count, watch.sums[question])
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
        to_chances(options[:count])
        choice = draw(options[:count], random)
        spell_out(pedigree, work, choice, new)
        _adopt(work, choice, new)
        attach(pedigree, plant, new, NEVER)
        propagate(pedigree, genotypes, tables)


@spliced
def _try_reversals(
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
    _try_reversals(pedigree_, genotypes_, tables_, prior_, work_)
