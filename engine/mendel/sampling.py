"""The course of a sampling: the pilots, the chains' burn-in, and rounds of counted sweeps."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from kinband.engine.collection import Collection, Floats
from kinband.engine.copies import copies_of_each, nearest_before
from kinband.engine.mendel.arrays import Rows, Table
from kinband.engine.mendel.chain import Chain, Tick
from kinband.engine.mendel.clones import LOOKALIKES
from kinband.engine.mendel.gels import gel_numbers
from kinband.engine.mendel.history import claims_of
from kinband.engine.mendel.inheritance import SPORT
from kinband.engine.mendel.markers import MOST_ALLELES, Markers
from kinband.engine.mendel.mating import Mating
from kinband.engine.mendel.panels import ManyAlleles, TwoAlleles
from kinband.engine.mendel.pilot import STARTS, Findings, likeliest, run_pilot, shown_inbreeding
from kinband.engine.mendel.tempering import Tempering
from kinband.engine.mendel.timeline import Timeline
from kinband.engine.mendel.workers import Workers
from kinband.engine.records import Record
from kinband.engine.settings import Settings


@dataclass(frozen=True)
class Plan:
    """How long to sample. It follows from the collection's size, never from the clock, so that a run repeats."""

    pilot: int
    chains: int
    burn_in: int
    counted: int
    """Sweeps of each chain in one round."""
    rounds: int
    """The budget."""
    alleles: int = MOST_ALLELES
    """The most that an SSR may have."""

    @classmethod
    def for_size(cls, collection: Collection) -> "Plan":
        accessions = len(collection.ids)
        if accessions <= 450:
            return cls(8, 8, 8, 16, 3) if accessions <= 150 else cls(8, 4, 20, 14, 3)
        if accessions > 3000:
            return cls(4, 4, 6, 4, 2, 15)
        return cls(4, 4, 8, 12, 1, 21) if "ssr" in collection.markers else cls(6, 4, 14, 9, 2, 21)

    @property
    def sweeps(self) -> int:
        return 3 * len(STARTS) * self.pilot + self.chains * (self.burn_in + self.counted * self.rounds)


def start_chains(
    collection: Collection, settings: Settings, records: Sequence[Record], plan: Plan, workers: Workers
) -> list[Chain]:
    """Chains without pedigrees, each with its own random numbers, and with what the likeliest pilot found."""
    if settings.inbreeding is None:
        settings = replace(settings, inbreeding=shown_inbreeding(collection))
    timeline = Timeline.of(collection.accessions, settings)
    claims = claims_of(collection, records, settings.record_weight, timeline.elders())
    mating = Mating(timeline, settings, claims, _sources(collection, claims), "ssr" in collection.markers)
    alike = np.array([len(copies) > 1 for copies in copies_of_each(collection)])
    streams = iter(np.random.default_rng(settings.seed).spawn(2 * len(STARTS) + plan.chains))

    markers = Markers.of(collection, plan.alleles)

    def chain(weights: Floats, inbreeding: tuple[float, float], gels: Rows | None, on_trial: bool = False) -> Chain:
        bands, ssrs = np.split(weights, [len(markers.snps)])
        two = TwoAlleles(markers, Tempering.of(bands), settings, collection.replicates, inbreeding, gels)
        many = ManyAlleles(markers.ssrs, ssrs.mean() if ssrs.size else 1.0, settings)
        return Chain(two, many, deepcopy(mating), alike, next(streams), on_trial)

    given, plain = settings.inbreeding, np.ones(len(markers.snps) + markers.ssrs.shown.shape[2])
    work = partial(run_pilot, plan.pilot, gel_numbers(collection.accessions))

    def run(pilots: Sequence[Chain]) -> list[Findings]:
        return workers.map(work, pilots, plan.pilot)

    if given is not None:
        found = run([chain(plain, (given, given), None) for _ in STARTS])
    else:
        found = run([chain(plain, (start, start), None, on_trial=True) for start in STARTS])
        if likeliest(found).lines and not all(one.lines for one in found):
            # A short pilot can lead by chance, so lines must win twice.
            found = run([one.chain for one in found])
        if (best := likeliest(found)).lines:
            # Afresh, as a trial takes many lines for sports.
            found = run([chain(plain, best.chain.inbreeding, None) for _ in STARTS])
    pilot, _, weights = likeliest(found)
    chains = [chain(weights, pilot.inbreeding, pilot.two.errors.gels) for _ in range(plan.chains)]
    for one in chains:
        one.mating.follow(pilot.mating)
        one.two.errors.rates = list(pilot.two.errors.rates)
        one.two.miscalls.rates, one.many.miscalls.rates = pilot.two.miscalls.rates, pilot.many.miscalls.rates
    return chains


def advanced(chains: Sequence[Chain], burn_in: int, counted: int, workers: Workers) -> list[Chain]:
    return workers.map(partial(_advance, burn_in, counted), chains, burn_in + counted)


def _advance(burn_in: int, counted: int, chain: Chain, tick: Tick) -> Chain:
    with chain.peeled():
        chain.burn_in(burn_in, tick)
        chain.count(counted, tick)
    return chain


def _sources(collection: Collection, claims: Table) -> Rows:
    """For each accession, the earlier ones that it may be a sport of: the most alike, and any that a record names."""
    alike = nearest_before(collection, LOOKALIKES)
    for child, plant, kind, _ in claims.tolist():
        if kind == SPORT and plant < child and plant not in alike[child]:
            alike[child].append(plant)
    width = max(1, *map(len, alike))
    return np.array([rows + [-1] * (width - len(rows)) for rows in alike], dtype=np.intp)
