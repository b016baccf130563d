"""The joint model's odds that a given plant is a parent, however unlikely that is.

A run keeps only the likely parentages. Here a short sampling is watched: at each child's turn the plant asked about is
put on the shortlist, and the prior and posterior of the parentages with it are noted. The questions never touch the
chains, so no answer depends on what else was asked.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Collection, Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.chain import Chain
from kinband.engine.mendel.layout import Layout
from kinband.engine.mendel.pedigree import parents_by_row
from kinband.engine.mendel.sampling import Plan, advanced, start_chains
from kinband.engine.mendel.stored import STORED, Hypotheses
from kinband.engine.mendel.tally import pooled
from kinband.engine.mendel.watch import Watch
from kinband.engine.mendel.workers import Workers
from kinband.engine.reporting import Reporter
from kinband.engine.settings import Settings

SWEEPS = 16
"""The most that are counted, in all chains."""
_TINY = 1e-300


class Question(NamedTuple):
    """Is one of `parents` a parent of `child`? All are rows of the collection."""

    child: int
    parents: frozenset[int]


class Odds(NamedTuple):
    """Natural logarithms of a Bayes factor, and of the posterior odds that it gives on the model's own prior."""

    log_factor: float
    log_odds: float

    @classmethod
    def of(cls, yes: float, no: float, prior: float) -> "Odds":
        log_odds = math.log(yes + _TINY) - math.log(no + _TINY)
        return cls(log_odds - math.log(prior / (1 - prior)), log_odds)


@dataclass(frozen=True)
class JointFit:
    odds: Mapping[Question, Odds]
    """Without the questions whose parents were never free to be parents, as when the dates rule them out."""
    parentages: Mapping[int, Hypotheses]
    """The likeliest of each child asked about."""
    layout: Layout
    penetrance: tuple[Floats, Singles]
    """The chance of each accession's calls given each genotype, for both parts of the layout."""
    snps: Rows
    """Their columns in the first part."""
    lacking: Floats
    """The share of the population without each band: estimated without each accession in turn, and last with all."""
    frequencies: Floats
    """Of the SSRs' alleles, likewise."""
    unsampled: float
    """The share of parents that are not in the collection."""
    born: Floats
    """An order of birth that fits the dates and the last pedigree. A sport is as old as its source."""


def fit_jointly(
    collection: Collection, settings: Settings, questions: Iterable[Question], reporter: Reporter
) -> JointFit:
    """Sample pedigrees of a collection that is in order, and answer the questions."""
    plan = Plan.for_size(collection)
    chains_run = plan.chains // 2
    plan = replace(plan, chains=chains_run, counted=min(plan.counted, SWEEPS // chains_run), rounds=1)
    asked = sorted(set(questions), key=lambda question: (question.child, sorted(question.parents)))
    with reporter.task("Weighing the recorded parents", plan.sweeps) as advance:
        workers = Workers(None, reporter, advance)
        chains = start_chains(collection, settings, (), plan, workers)
        for chain in chains:
            chain.watch = Watch.of(chain.size, asked)
        chains = advanced(chains, plan.burn_in, plan.counted, workers)
    first, tallies = chains[0], [chain.tally for chain in chains]
    sums = np.sum([chain.watch.sums for chain in chains], axis=0).tolist()
    children = {question.child for question in asked if not first.mating.timeline.wild[question.child]}
    return JointFit(
        odds={
            question: Odds.of(yes, no, min(prior / sweeps, 0.999))
            for question, (yes, no, prior, sweeps) in zip(asked, sums, strict=True)
            if sweeps
        },
        parentages={child: pooled(tallies, child, STORED) for child in children},
        layout=first.layout,
        penetrance=(first.two.penetrance(), first.many.miscalls.penetrance()),
        snps=first.two.snps,
        lacking=_lacking(first),
        frequencies=np.concatenate([first.many.without, first.many.frequencies[None]]),
        unsampled=float(np.mean([tally.shares["unsampled"] / tally.sweeps for tally in tallies])),
        born=_born(first),
    )


def _lacking(chain: Chain) -> Floats:
    """Left in, an accession would seem to come from the population more than from its own parents."""
    population = chain.two.population
    assert population.without is not None
    population = replace(population, frequencies=np.vstack([population.without, population.frequencies]))
    return population.lacking(chain.founders_part())


def _born(chain: Chain) -> Floats:
    born, parents = chain.pedigree.plants["born"][: chain.size].copy(), parents_by_row(chain.pedigree)
    for sport in np.flatnonzero(chain.sports()):
        born[sport] = born[parents[sport, 0]]
    return np.asarray(born)
