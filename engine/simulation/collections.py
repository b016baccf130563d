"""A scenario's collection: its dates, founders and random pedigree, and a test cross within it."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from kinband.engine.batches import add_batch
from kinband.engine.collection import Accession, Collection, Floats
from kinband.engine.dates import Dating, parse_date
from kinband.engine.errors import InputError
from kinband.engine.option_names import option
from kinband.engine.records import Record
from kinband.engine.simulation.breeding import Simulation, call_bands, cross, draw_founder, grow, numbered, read_plants
from kinband.engine.simulation.codominant import draw_founders
from kinband.engine.simulation.scenario import FIRST_YEAR, LARGEST_SIZE, LAST_YEAR, Scenario

RECOMBINATION = 0.02  # Between linked neighbours.


def simulate(
    scenario: Scenario, *, frequencies: ArrayLike | None = None, dates: Sequence[Dating] | None = None
) -> Simulation:
    """Breed a collection. The same arguments always give the same one.

    `frequencies` are the founders' allele frequencies, and replace the scenario's number of bands.
    `dates` has one entry a plant, and replaces its size and founders: the oldest plants are the founders.

    >>> simulation = simulate(Scenario(seed=1))
    >>> simulation.collection.calls.shape, len(simulation.truth)
    ((85, 168), 73)
    """
    # A stream for each step, so that changing the error rates, say, leaves the pedigree as it was.
    dating, mating, alleles, meiosis, sampling, gel, wording = np.random.default_rng(scenario.seed).spawn(7)
    dates = _distinct_dates(scenario, dating) if dates is None else dates
    if not 2 <= len(dates) <= LARGEST_SIZE:
        raise InputError(f"A simulation needs between 2 and {LARGEST_SIZE} dates, not {len(dates)}.")
    plants = [Accession(id_, when) for id_, when in zip(numbered("G", len(dates)), dates, strict=True)]
    pedigree = _pedigree(plants, scenario, mating)

    children = {record.child for record in pedigree}
    oldest = [plant.id for plant in plants if plant.id not in children]
    if scenario.markers == "bands":
        if frequencies is None:
            frequencies = alleles.beta(1.2, 2.5, scenario.bands).clip(0.03, 0.9)
        frequencies = _checked_frequencies(frequencies)
        scenario = replace(scenario, bands=frequencies.size)
        recombination = _recombination(scenario.bands, scenario, alleles)
        founders = {id_: draw_founder(frequencies, recombination, alleles) for id_ in oldest}
    elif frequencies is not None:
        raise InputError(f"Frequencies can be given for bands only, not with {option('markers', scenario.markers)}.")
    else:
        recombination = _recombination(scenario.loci, scenario, alleles)
        founders = dict(zip(oldest, draw_founders(scenario, len(oldest), alleles), strict=True))

    left_out = _unsampled(plants, pedigree, scenario, sampling)
    sampled = [replace(p, date=_blurred(p.date, scenario, wording)) for p in plants if p.id not in left_out]
    scenario = replace(scenario, size=len(plants), founders=len(founders))
    return grow(founders, pedigree, sampled, scenario, meiosis=meiosis, gel=gel, recombination=recombination)


def simulate_test_cross(
    simulation: Simulation, parent1: str, parent2: str, *, offspring: int = 33, seed: int = 0
) -> Collection:
    """Two accessions as the collection scored them, then their offspring, with the same error rates."""
    collection = simulation.collection
    if unknown := [parent for parent in (parent1, parent2) if parent not in collection.row_of]:
        raise InputError(f"The simulated collection has no accession {unknown[0]!r}.")
    if offspring < 1:
        raise InputError(f"A test cross needs 1 or more offspring, not {offspring}.")
    rng = np.random.default_rng(seed)
    pair = simulation.genotypes[parent1], simulation.genotypes[parent2]
    seedlings = [cross(*pair, simulation.recombination, rng) for _ in range(offspring)]
    parents = collection.take_accessions([collection.row_of[p] for p in dict.fromkeys((parent1, parent2))])
    if collection.codominant:
        plants = tuple(map(Accession, numbered("T", offspring)))
        family = add_batch(parents, read_plants(plants, seedlings, simulation.scenario, rng), "")
        return replace(family, accessions=(*parents.accessions, *plants))
    return replace(
        parents,
        accessions=(*parents.accessions, *map(Accession, numbered("T", offspring))),
        calls=np.vstack([parents.calls, call_bands(seedlings, simulation.scenario, rng)]),
    )


def _recombination(loci: int, scenario: Scenario, rng: np.random.Generator) -> Floats:
    return np.where(rng.random(loci) < scenario.linked, RECOMBINATION, 0.5)


def _checked_frequencies(frequencies: ArrayLike) -> Floats:
    values = np.asarray(frequencies, dtype=np.float64)
    if values.ndim != 1 or not values.size or not np.all((values >= 0) & (values <= 1)):
        raise InputError("Give one allele frequency a band, each between 0 and 1.")
    return values


def _distinct_dates(scenario: Scenario, rng: np.random.Generator) -> list[Dating]:
    count = scenario.size - scenario.founders
    years = np.arange(FIRST_YEAR, LAST_YEAR + 1)
    if count <= years.size:
        texts = [str(year) for year in np.sort(rng.choice(years, count, replace=False))]
    else:
        days = np.arange(date(FIRST_YEAR, 1, 1).toordinal(), date(LAST_YEAR + 1, 1, 1).toordinal())
        texts = [str(date.fromordinal(day)) for day in np.sort(rng.choice(days, count, replace=False))]
    return [parse_date(text) for text in ["wild"] * scenario.founders + texts]


def _pedigree(plants: Sequence[Accession], scenario: Scenario, rng: np.random.Generator) -> list[Record]:
    plants = sorted(plants, key=lambda plant: plant.date.t)
    times = [plant.date.t for plant in plants]
    # A very small shape can round a weight to zero, which would leave a plant with no parent to draw.
    weights = np.maximum(rng.gamma(scenario.parent_evenness, size=len(plants)), 1e-300)
    pedigree = []
    for plant in plants:
        older = weights[: bisect_left(times, plant.date.t)].copy()
        if not older.size:
            continue
        first = second = rng.choice(older.size, p=older / older.sum())
        if rng.random() < scenario.sports:
            kind = "sport"
        elif rng.random() < scenario.selfing or older.size == 1:
            kind = "selfing"
        else:
            older[first] = 0
            kind, second = "cross", rng.choice(older.size, p=older / older.sum())
        pedigree.append(Record(plant.id, plants[first].id, plants[second].id, kind, "Simulated"))
    return pedigree


def _unsampled(
    plants: Sequence[Accession], pedigree: Sequence[Record], scenario: Scenario, rng: np.random.Generator
) -> set[str]:
    count = round(scenario.unsampled * len(plants))
    if len(plants) - count < 2:
        raise InputError(f"{option('unsampled', scenario.unsampled)} leaves fewer than 2 of the {len(plants)} plants.")
    # Without its source, nothing in the collection could show that a plant is a sport.
    sources = {record.parent1 for record in pedigree if record.kind == "sport"}
    free = [plant.id for plant in plants if plant.id not in sources]
    return {free[index] for index in rng.permutation(len(free))[:count]}


def _blurred(when: Dating, scenario: Scenario, rng: np.random.Generator) -> Dating:
    if when.last is None:
        return when
    lost, coarse = rng.random(2) < (scenario.missing_dates, scenario.coarse_dates)
    if lost:
        return Dating()
    return parse_date(f"{when.last.year // 10}0s") if coarse else when
