"""Collections whose true pedigree is known, simulated and real, for the benchmarks of accuracy."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist, squareform

from kinband.engine import Collection, Parentage
from kinband.engine.simulation import Simulation
from kinband.ingest.reading import read_collection

REAL = {
    "pig": "pig/bands168.csv",
    "shrimp": "shrimp/bands.csv",
    "barley": "barley/bands.csv",
    "cassava": "cassava/bands168.csv",
    "cassava-clones": "cassava/bands168.csv",
    "barley-168": "barley/bands168.csv",
    "pig-1000": "pig/bands.csv",
    "cassava-1000": "cassava/bands.csv",
}

CLONE_DIFFERENCE = 0.08
"""For `cassava-clones`. Of the 1,000 bands, no accession differs from its nearest at between 8% and 10%."""

REAL_GENOTYPES = {"shrimp-ssr": "shrimp/genotypes.csv", "barley-snp": "barley/genotypes.csv"}


@dataclass(frozen=True)
class Case:
    collection: Collection
    truth: Mapping[str, Parentage]
    group: Mapping[str, str]
    """Accessions of one clone group count as the same parent."""
    uncles: Mapping[str, set[str]] = field(default_factory=dict)
    """The sampled full siblings of each child's unsampled parents, where they are known."""

    def clone(self, id_: str) -> str:
        return self.group.get(id_, id_)


def simulated_case(simulation: Simulation, whole: Simulation | None = None) -> Case:
    """Identifiers are shuffled, since the simulator numbers its plants by age. `whole` is the same with all sampled."""
    data = simulation.collection
    name = {"": ""} | dict(zip(data.ids, map(str, np.random.default_rng(0).permutation(data.ids)), strict=True))
    truth = {
        name[child]: Parentage(name[p.parent1], name[p.parent2], 1, name[p.sport_of])
        for child, p in simulation.truth.items()
    }
    group: dict[str, str] = {}
    for child, parentage in truth.items():
        if parentage.sport_of:
            group[child] = group.get(parentage.sport_of, parentage.sport_of)
    parents = {child: set(true.parents) for child, true in whole.truth.items()} if whole else {}
    uncles = {}
    for child in parents.keys() & name.keys():
        crosses = [parents[lost] for lost in parents[child] - name.keys() if lost in parents]
        uncles[name[child]] = {name[id_] for id_ in data.ids if id_ < child and parents.get(id_) in crosses}
    renamed = replace(data, accessions=tuple(replace(a, id=name[a.id]) for a in data.accessions))
    return Case(renamed, truth, group, uncles)


def real_case(name: str) -> Case:
    """One of REAL, from KINBAND_TEST_DATA. The truth is the trios that the original genotypes bear out."""
    bands = Path(os.environ["KINBAND_TEST_DATA"], "pedigrees", (REAL | REAL_GENOTYPES)[name])
    trios = pd.read_csv(bands.with_name("trios.csv"), dtype=str).query("marked == '1'")
    groups = pd.read_csv(bands.with_name("clone_groups.csv"), dtype=str)
    markers = name.rpartition("-")[2] if name in REAL_GENOTYPES else ()
    return Case(
        read_collection(bands, bands.with_name("accessions.csv"), markers=markers).collection,
        {trio.child: Parentage(trio.parent1, trio.parent2, 1) for trio in trios.itertuples()},
        _clones(bands.with_name("bands.csv"))
        if name.endswith("-clones")
        else dict(zip(groups.accession, groups.clone_group, strict=True)),
    )


def _clones(bands: Path) -> dict[str, str]:
    data = read_collection(bands).collection
    _, groups = connected_components(squareform(pdist(data.calls, "hamming") < CLONE_DIFFERENCE))
    return dict(zip(data.ids, map(str, groups), strict=True))


def without_half_the_parents(case: Case, seed: int) -> Case:
    """A random half of the true parents taken out, with their copies. In the truth they become unsampled."""
    parents = sorted({case.clone(parent) for true in case.truth.values() for parent in true.parents})
    gone = set(np.random.default_rng(seed).permutation(parents)[: len(parents) // 2].tolist())
    data = case.collection.take_accessions(
        [row for row, id_ in enumerate(case.collection.ids) if case.clone(id_) not in gone]
    )
    truth = {}
    for child, true in case.truth.items():
        if child in data.row_of:
            first, second, *_ = *(parent for parent in (true.parent1, true.parent2) if parent in data.row_of), "", ""
            truth[child] = replace(true, parent1=first, parent2=second)
    return Case(data, truth, case.group)
