"""How often `identify` is right: `python benchmarks/identification.py [COLLECTIONS [FIRST_SEED]]`.

It is given nothing but calls. With KINBAND_TEST_DATA set, real collections are tried too.
"""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
from cases import Case, real_case

from kinband.engine import Accession, Collection, Scenario, identify, simulate
from kinband.engine.collection import Calls
from kinband.engine.simulation.breeding import Genotype, call_bands, cross, draw_founder
from kinband.engine.simulation.codominant import call_genotypes, draw_founders

SCENARIOS = {
    "`simulate`'s defaults": Scenario(),
    "8% dropout, 2% false bands": Scenario(dropout=0.08, false_bands=0.02),
    "12% dropout, 4% false bands": Scenario(dropout=0.12, false_bands=0.04),
    "sports, linkage, gaps, a quarter unsampled": Scenario(sports=0.1, linked=0.3, missing=0.05, unsampled=0.25),
    "80 bands": Scenario(bands=80),
    "40 bands": Scenario(bands=40),
    "424 bands": Scenario(bands=424),
    "9 SSRs": Scenario(markers="ssr", loci=9),
    "9 SSRs, 5% null alleles, gaps, half unsampled": Scenario(
        markers="ssr", loci=9, null_alleles=0.05, missing=0.05, unsampled=0.5, size=170
    ),
    "20 SSRs": Scenario(markers="ssr", loci=20),
    "48 SNPs": Scenario(markers="snp", loci=48),
    "200 SNPs": Scenario(markers="snp", loci=200),
}
EACH, FOLDS = 40, 5
COPIES = 0.03
MEASURES = {
    "re-read: right": "again",
    "re-read: another plant": "mistaken",
    "strangers: no match": "stranger",
    "foreigners: no match": "foreigner",
    "taken out: called a clone": "absent",
    "of one that differs in 3% of bands": "distinct",
    "seedlings: named": "named",
    "of those, right": "parents",
}


class Tally:
    def __init__(self) -> None:
        self.hits, self.cases = Counter[str](), Counter[str]()

    def add(self, measure: str, outcomes: Iterable[bool]) -> None:
        for outcome in outcomes:
            self.hits[measure] += bool(outcome)
            self.cases[measure] += 1

    def row(self, title: str) -> str:
        cells = [f"{self.hits[m] / self.cases[m]:.1%}" if self.cases[m] else "" for m in MEASURES.values()]
        return f"| {title} | {' | '.join(cells)} |"


def unnamed(count: int) -> tuple[Accession, ...]:
    return tuple(Accession(f"s{n}") for n in range(count))


def answers(collection: Collection, *groups: Calls, columns: Collection | None = None) -> list[pd.DataFrame]:
    """The groups have the columns of `columns`, or else of the collection."""
    calls = np.vstack(groups)
    samples = replace(columns or collection, accessions=unnamed(len(calls)), calls=calls)
    rows, ends = identify(collection, samples), np.cumsum([0, *map(len, groups)])
    return [rows[start:end] for start, end in pairwise(ends)]


def count_again(tally: Tally, case: Case, ids: Sequence[str], rows: pd.DataFrame) -> None:
    for id_, row in zip(ids, rows.itertuples(), strict=True):
        right = row.answer == "same_clone" and case.clone(id_) in map(case.clone, [row.accession, *row.copies])
        tally.add("again", [right])
        tally.add("mistaken", [row.answer == "same_clone" and not right])


def count_seedlings(tally: Tally, case: Case, parents: Sequence[Sequence[str]], rows: pd.DataFrame) -> None:
    for true, row in zip(parents, rows.itertuples(), strict=True):
        tally.add("named", [row.answer == "seedling"])
        if row.answer == "seedling":
            tally.add(
                "parents", [{case.clone(p) for p in (row.parent1, row.parent2) if p} <= set(map(case.clone, true))]
            )


def count_absent(
    tally: Tally, case: Case, gone: Sequence[str], calls: Calls, columns: Collection | None = None
) -> pd.DataFrame:
    """The plants leave with their copies, and their parents, siblings and seedlings stay."""
    clones = set(map(case.clone, gone))
    rest = [row for row, id_ in enumerate(case.collection.ids) if case.clone(id_) not in clones]
    (rows,) = answers(case.collection.take_accessions(rest), calls, columns=columns)
    data = case.collection
    for id_, row in zip(gone, rows.itertuples(), strict=True):
        one, other = (data.calls[data.row_of[plant]] for plant in (id_, row.nearest))
        copy = (one != other)[(one >= 0) & (other >= 0)].mean() < COPIES
        tally.add("absent", [row.answer == "same_clone"])
        tally.add("distinct", [row.answer == "same_clone" and not copy])
    return rows


def read(
    groups: Sequence[Sequence[Genotype]], scenario: Scenario, rng: np.random.Generator
) -> tuple[list[Calls], Collection | None]:
    """Each group's calls. Genotypes come with their columns, since they may show alleles that the collection lacks."""
    if scenario.markers == "bands":
        return [call_bands(group, scenario, rng) for group in groups], None
    plants = [plant for group in groups for plant in group]
    table = call_genotypes(unnamed(len(plants)), plants, scenario, rng)
    return np.split(table.calls, np.cumsum([len(group) for group in groups])[:-1]), table


def try_simulated(tally: Tally, scenario: Scenario) -> None:
    rng = np.random.default_rng([scenario.seed, 1])
    frequencies, foreign = rng.beta(1.2, 2.5, (2, scenario.bands)).clip(0.03, 0.9)
    grown = simulate(scenario, frequencies=frequencies if scenario.markers == "bands" else None)
    group: dict[str, str] = {}
    for record in grown.records:
        if record.kind == "sport":
            group[record.child] = group.get(record.parent1, record.parent1)
    case, ids, genes = Case(grown.collection, {}, group), grown.collection.ids, grown.genotypes
    parents = [rng.choice(ids, 2, replace=False).tolist() for _ in range(EACH)]
    if scenario.markers == "bands":
        outsiders = [[draw_founder(of, grown.recombination, rng) for _ in range(EACH)] for of in (frequencies, foreign)]
    else:
        # A stranger is drawn from the founders' own alleles, which makes it closer to them than their population is.
        pool = np.concatenate([genes[id_] for id_ in list(genes)[: scenario.founders]])
        outsiders = [[rng.permuted(pool, axis=0)[:2] for _ in range(EACH)], draw_founders(scenario, EACH, rng)]
    plants = (
        [genes[id_] for id_ in ids],
        *outsiders,
        [cross(genes[one], genes[other], grown.recombination, rng) for one, other in parents],
    )
    calls, columns = read(plants, scenario, rng)
    again, strangers, foreigners, seedlings = answers(case.collection, *calls, columns=columns)
    count_again(tally, case, ids, again)
    tally.add("stranger", strangers.answer == "no_match")
    tally.add("foreigner", foreigners.answer == "no_match")
    count_seedlings(tally, case, parents, seedlings)
    gone = rng.choice(ids, len(ids) // FOLDS, replace=False).tolist()
    (fresh,), columns = read([[genes[id_] for id_ in gone]], scenario, rng)
    count_absent(tally, case, gone, fresh, columns)


def try_real(tally: Tally, case: Case, seed: int) -> None:
    """No set has second readings, so the stored calls are misread at `simulate`'s default rates."""
    rng, data = np.random.default_rng(seed), case.collection
    misread = rng.random(data.calls.shape) < np.where(data.calls == 1, Scenario.dropout, Scenario.false_bands)
    again = np.where(misread & (data.calls >= 0), 1 - data.calls, data.calls).astype(np.int8)
    foreigners = rng.permuted(data.calls[rng.choice(len(data.ids), 5 * EACH)], axis=1)
    found, foreign = answers(data, again, foreigners)
    count_again(tally, case, data.ids, found)
    tally.add("foreigner", foreign.answer == "no_match")
    for fold in np.array_split(rng.permutation(len(data.ids)), FOLDS):
        gone = [data.ids[row] for row in fold]
        rows, clones = count_absent(tally, case, gone, again[fold]), set(map(case.clone, gone))
        true = [case.truth[id_].parents if id_ in case.truth else () for id_ in gone]
        kept = [bool(pair) and not clones & set(map(case.clone, pair)) for pair in true]
        count_seedlings(tally, case, [pair for pair, keep in zip(true, kept, strict=True) if keep], rows[kept])


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), *(30, 5000)[len(sys.argv) - 1 :]]
    print(f"| collections | {' | '.join(MEASURES)} |\n|---{'|--:' * len(MEASURES)}|")
    for title, scenario in SCENARIOS.items():
        tally = Tally()
        for seed in range(first, first + count):
            try_simulated(tally, replace(scenario, seed=seed))
        print(tally.row(title), flush=True)
    for name in ("pig", "shrimp", "cassava", "barley") if os.environ.get("KINBAND_TEST_DATA") else ():
        tally, case = Tally(), real_case(name)
        try_real(tally, case, first)
        print(tally.row(f"real: {name}, {len(case.collection.ids):,} x {len(case.collection.bands)}"), flush=True)
