"""The one simulator: diploid inheritance down a given pedigree, seen through its markers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Accession, Calls, Collection, Floats
from kinband.engine.records import Record
from kinband.engine.scores import Parentage
from kinband.engine.simulation.codominant import call_genotypes
from kinband.engine.simulation.scenario import Scenario

Genotype = NDArray[Any]
"""2 chromosome sets x bands: True where the set carries the allele that gives the band. SSRs and SNPs have numbers."""

SPORT_MUTATION = 0.002  # For each allele of a sport.


@dataclass(frozen=True, eq=False, kw_only=True)
class Simulation:
    """A simulated collection, with what a curator could never know about it."""

    scenario: Scenario
    collection: Collection
    """The sampled plants only."""
    records: tuple[Record, ...]
    """The true record of each sampled non-founder. An unsampled parent appears under its own identifier."""
    genotypes: Mapping[str, Genotype]
    """Of every plant, sampled or not."""
    recombination: Floats
    """For each band, the chance that a gamete takes it from another chromosome set than the band before."""

    def __repr__(self) -> str:
        return f"<Simulation with seed {self.scenario.seed}: {self.collection!r}>"

    @property
    def truth(self) -> dict[str, Parentage]:
        """Each sampled non-founder's sampled parents, oldest first, or its source if it is a sport."""
        accessions, row_of = self.collection.accessions, self.collection.row_of
        truth = {}
        for record in self.records:
            sampled = [parent for parent in (record.parent1, record.parent2) if parent in row_of]
            first, second = [*sorted(sampled, key=lambda p: (accessions[row_of[p]].date.t, p)), "", ""][:2]
            sport = record.kind == "sport"
            truth[record.child] = Parentage("", "", 1.0, first) if sport else Parentage(first, second, 1.0)
        return truth

    def truth_frame(self) -> pd.DataFrame:
        """The true pedigree. An unsampled parent is empty, and a sport names its source as `parent1`."""
        truth = self.truth
        rows = [
            (r.child, truth[r.child].sport_of or truth[r.child].parent1, truth[r.child].parent2, r.kind)
            for r in self.records
        ]
        return pd.DataFrame(rows, columns=["child", "parent1", "parent2", "kind"])


def grow(
    founders: Mapping[str, Genotype],
    pedigree: Sequence[Record],
    sampled: Sequence[Accession],
    scenario: Scenario,
    *,
    meiosis: np.random.Generator,
    gel: np.random.Generator,
    recombination: Floats | None = None,
) -> Simulation:
    """Breed `pedigree` from `founders`, and read the `sampled` plants' bands with the scenario's error rates.

    Bands are unlinked unless `recombination` says otherwise. The two generators may be one.
    """
    bands = next(iter(founders.values())).shape[1]
    recombination = np.full(bands, 0.5) if recombination is None else recombination
    genotypes = breed(founders, pedigree, recombination, meiosis)
    collection = read_plants(sampled, [genotypes[plant.id] for plant in sampled], scenario, gel)
    return Simulation(
        scenario=scenario,
        collection=collection,
        records=tuple(record for record in pedigree if record.child in collection.row_of),
        genotypes=genotypes,
        recombination=recombination,
    )


def draw_founder(frequencies: Floats, recombination: Floats, rng: np.random.Generator) -> Genotype:
    """A plant from a population in Hardy-Weinberg equilibrium."""
    # Linked bands share a draw, which associates their alleles and keeps each one's frequency.
    block = np.cumsum(recombination >= 0.5)
    return rng.random((2, block[-1] + 1))[:, block] < frequencies


def cross(mother: Genotype, father: Genotype, recombination: Floats, rng: np.random.Generator) -> Genotype:
    """One seedling, from a gamete of each parent."""
    switches = rng.random((2, recombination.size)) < recombination
    switches[:, 0] = rng.random(2) < 0.5
    from_mother, from_father = np.logical_xor.accumulate(switches, axis=1)
    return np.stack([np.where(from_mother, mother[0], mother[1]), np.where(from_father, father[0], father[1])])


def breed(
    founders: Mapping[str, Genotype],
    pedigree: Sequence[Record],
    recombination: Floats,
    rng: np.random.Generator,
) -> dict[str, Genotype]:
    """Every plant's genotype. `pedigree` holds crosses, selfings and sports, each after its parents."""
    genotypes = dict(founders)
    for record in pedigree:
        first = genotypes[record.parent1]
        if record.kind == "sport":
            genotypes[record.child] = first ^ (rng.random(first.shape) < SPORT_MUTATION)
        else:
            genotypes[record.child] = cross(first, genotypes[record.parent2], recombination, rng)
    return genotypes


def read_plants(
    plants: Sequence[Accession], genotypes: Sequence[Genotype], scenario: Scenario, rng: np.random.Generator
) -> Collection:
    """The collection that a lab would report, with the scenario's kind of marker."""
    if scenario.markers != "bands":
        return call_genotypes(plants, genotypes, scenario, rng)
    return Collection(tuple(plants), numbered("B", genotypes[0].shape[1]), call_bands(genotypes, scenario, rng))


def call_bands(genotypes: Sequence[Genotype], scenario: Scenario, rng: np.random.Generator) -> Calls:
    """What is read from the gels, with the scenario's dropout, false bands and missing calls."""
    carried = np.array([genotype.any(axis=0) for genotype in genotypes])
    draws = rng.random(carried.shape)
    calls: Calls = np.where(carried, draws >= scenario.dropout, draws < scenario.false_bands).astype(np.int8)
    calls[rng.random(calls.shape) < scenario.missing] = MISSING
    return calls


def numbered(prefix: str, count: int) -> tuple[str, ...]:
    width = max(3, len(str(count)))
    return tuple(f"{prefix}{number:0{width}}" for number in range(1, count + 1))
