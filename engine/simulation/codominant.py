"""Simulated SSR and SNP genotypes: the founders' alleles, and what the lab reads."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import Accession, Collection
from kinband.engine.genotypes import from_genotypes
from kinband.engine.simulation.scenario import Scenario

Alleles = NDArray[np.intp]
"""2 chromosome sets x loci: an SSR's number of repeats, or a SNP's 0 or 1. A null allele is negative."""

NULL = -1
FLANK, REPEAT = 120, 2
"""In base pairs."""
FEWEST_REPEATS = 4
UNEVENNESS = 0.8
"""The Dirichlet weight of each SSR allele. With 12 of them it gives a heterozygosity near 0.83."""


def draw_founders(scenario: Scenario, count: int, rng: np.random.Generator) -> list[Alleles]:
    """Plants of a population in Hardy-Weinberg equilibrium at the scenario's loci."""
    columns = []
    for _ in range(scenario.loci):
        if scenario.markers == "snp":
            visible = (rng.random((count, 2)) < rng.uniform(0.1, 0.9)).astype(np.intp)
        else:
            frequencies = rng.dirichlet(np.full(scenario.alleles, UNEVENNESS))
            visible = FEWEST_REPEATS + rng.choice(scenario.alleles, (count, 2), p=frequencies)
        null = rng.random((count, 2)) < min(rng.uniform(0, 2) * scenario.null_alleles, 1)
        columns.append(np.where(null, NULL, visible))
    return list(np.stack(columns, axis=2))


def call_genotypes(
    plants: Sequence[Accession], genotypes: Sequence[Alleles], scenario: Scenario, rng: np.random.Generator
) -> Collection:
    """What the lab reports. A plant with two null alleles has a missing locus."""
    true, ssr = np.array(genotypes, dtype=np.intp), scenario.markers == "ssr"
    wrong = true + rng.choice([-1, 1], true.shape) if ssr else 1 - true
    read = np.where(true < 0, NULL, np.where(rng.random(true.shape) < scenario.false_bands, wrong, true))
    lost = rng.random(true[:, :1].shape) < scenario.dropout
    read = np.where(lost, np.where(rng.random(lost.shape) < 0.5, read[:, :1], read[:, 1:]), read)
    read = np.where(rng.random(lost.shape) < scenario.missing, NULL, read)
    cells = [
        [{str(FLANK + REPEAT * one) if ssr else "AG"[one] for one in pair if one >= 0} for pair in plant]
        for plant in read.swapaxes(1, 2).tolist()
    ]
    width = max(2, len(str(true.shape[2])))
    loci = [f"{scenario.markers.upper()}{number:0{width}}" for number in range(1, true.shape[2] + 1)]
    return from_genotypes(plants, loci, cells, scenario.markers)
