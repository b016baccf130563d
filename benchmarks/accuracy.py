"""How often each model finds the true parents, with default options, on simulated and real pedigrees.

    python benchmarks/accuracy.py [SET...] [--collections 20] [--first-seed 2000] [--plot FILE]

The real sets need KINBAND_TEST_DATA. SET-half is a set with half of its true parents and their copies taken out.
"Exact" is the share of non-founders whose sampled parents are exactly recovered.
Precision and recall are of the links in rows with mu >= 0.9. The paper's model always names two parents,
so the last column compares the models on just the children that have both in the collection.
"""

import argparse
import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from cases import REAL, Case, real_case, simulated_case, without_half_the_parents
from mendel_standins import Genome, on_gels, standin

from kinband.engine import Parentage, Scores, Settings, score
from kinband.engine.simulation import Scenario, simulate

SURE = 0.9
HALVES = 8
"""A few large families decide a real set's precision, so it differs widely from one half to the next."""
BINS = (0, 0.5, 0.7, 0.9, 0.97, 1)
WELL_FILLED = 100

QUARTER = Scenario(unsampled=0.25)
SSR = replace(QUARTER, dropout=0.02, false_bands=0.002)
LINES = Scenario(selfing=0, dropout=0.01, false_bands=0.005)
SIMULATED = {
    "low-error": Scenario(),
    "high-error": Scenario(dropout=0.1, false_bands=0.03),
    "unsampled": QUARTER,
    "sports": Scenario(sports=0.1),
    "families": Scenario(unsampled=0.25, founders=8, parent_evenness=0.15),
    "vague": Scenario(missing_dates=0.2, coarse_dates=0.3),
    "undated": Scenario(missing_dates=1),
}
STANDINS = {
    "tetraploid": (QUARTER, Genome(ploidy=4)),
    "ssr": (SSR, Genome(loci=14, alleles=14)),
    "linked": (QUARTER, Genome(chromosomes=10)),
    "linked-1000": (QUARTER, Genome(loci=1000, chromosomes=10)),
    "species": (QUARTER, Genome(species=3)),
    "inbred": (replace(LINES, unsampled=0.25), Genome(loci=300, chromosomes=10, selfings=5)),
    "lines": (LINES, Genome(loci=300, chromosomes=10, selfings=5)),
    "lines-copies": (replace(LINES, sports=0.15, unsampled=0.15), Genome(loci=200, chromosomes=10, selfings=5)),
    "f3-lines": (LINES, Genome(chromosomes=20, selfings=2)),
    "rare-alleles": (replace(SSR, unsampled=0), Genome(loci=9, alleles=14)),
}
MAIN = ("low-error", "high-error", "unsampled", "sports", "pig", "shrimp", "cassava")


def cases(name: str, seeds: range) -> Iterator[Case]:
    if name.endswith("-half"):
        whole = name.removesuffix("-half")
        wholes = [real_case(whole)] * HALVES if whole in REAL else cases(whole, seeds)
        yield from map(without_half_the_parents, wholes, seeds)
    elif name in REAL:
        yield real_case(name)
    elif name == "gels":
        yield from (simulated_case(on_gels(simulate(replace(QUARTER, seed=seed)), 4, 0.08)) for seed in seeds)
    elif name == "families":
        for scenario in (replace(SIMULATED[name], seed=seed) for seed in seeds):
            yield simulated_case(simulate(scenario), simulate(replace(scenario, unsampled=0.0)))
    elif name in STANDINS:
        scenario, genome = STANDINS[name]
        yield from (simulated_case(standin(replace(scenario, seed=seed), genome)) for seed in seeds)
    else:
        yield from (simulated_case(simulate(replace(SIMULATED[name], seed=seed))) for seed in seeds)


def best_of(scores: Scores) -> dict[str, Parentage]:
    return {id_: (*one.best, Parentage("", "", 0))[0] for id_, one in scores.evidence.items()}


def judged(found: Mapping[str, Parentage], case: Case) -> pd.DataFrame:
    """A row for each child whose parents are known."""

    def groups(*ids: str) -> list[str]:
        return sorted(case.group.get(id_, id_) for id_ in ids if id_)

    rows = []
    for child, true in case.truth.items():
        best = found[child]
        named, parents = groups(best.parent1, best.parent2), groups(true.parent1, true.parent2)
        rows.append(
            {
                "mu": best.mu,
                "exact": named == parents and groups(best.sport_of) == groups(true.sport_of),
                "named": len(set(named)),
                "right": len(set(named) & set(parents)),
                "true": len(set(parents)),
                "both_sampled": len(parents) == 2,
                "sport": bool(true.sport_of),
                "uncles": len(uncles := {plant for plant in case.uncles.get(child, ()) if plant not in true.parents}),
                "uncle_named": bool(uncles & set(best.parents)),
                "called_sport": bool(best.sport_of),
            }
        )
    return pd.DataFrame(rows)


def calibration(rows: pd.DataFrame) -> pd.DataFrame:
    bins = rows.groupby(pd.cut(rows.mu, BINS, include_lowest=True), observed=False)
    return bins.agg(children=("mu", "size"), stated=("mu", "mean"), realised=("exact", "mean"))


def calibration_rows(sets: Mapping[str, pd.DataFrame]) -> str:
    lines = [f"\nStated mu and the share that is right, in bins of {WELL_FILLED} children or more:\n"]
    lines += [
        "| set | " + " | ".join(f"{low} to {high}" for low, high in pairwise(BINS)) + " |",
        "|---" * len(BINS) + "|",
    ]
    for name, rows in sets.items():
        cells = (
            f"{r.stated:.2f}, {r.realised:.2f}" * (r.children >= WELL_FILLED) for r in calibration(rows).itertuples()
        )
        lines.append(f"| {name} | " + " | ".join(cells) + " |")
    return "\n".join(lines)


def draw(tables: dict[str, pd.DataFrame], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.2, 5), layout="constrained")
    axes = figure.subplots()
    axes.fill_between([0, 1], [-0.05, 0.95], [0.05, 1.05], color="0.9", label="within 5 points")
    axes.plot([0, 1], [0, 1], color="0.6", linewidth=1)
    for name, table in tables.items():
        error = 1.96 * np.sqrt(table.realised * (1 - table.realised) / table.children)
        axes.errorbar(table.stated, table.realised, error, fmt="o", label=name)
    axes.set(xlim=(0.2, 1.02), ylim=(0.2, 1.02), xlabel="stated mu", ylabel="share of parentages exactly right")
    axes.set_title("The mendel model on simulated sets, with 95% intervals")
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", nargs="*", help=f"of {', '.join([*SIMULATED, *STANDINS, 'gels', *REAL])}")
    parser.add_argument("--collections", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=2000)
    parser.add_argument("--plot", type=Path, help="where to draw the calibration on the simulated sets")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.collections)

    print("| set | children | paper, exact | mendel, exact | precision | recall | both sampled: paper, mendel |")
    print("|---|---|---|---|---|---|---|")
    pooled, found = [], {}
    for name in arguments.sets or [name for name in MAIN if name not in REAL or "KINBAND_TEST_DATA" in os.environ]:
        results = [
            [judged(best_of(score(case.collection, Settings(model=model))), case) for model in ("paper", "mendel")]
            for case in cases(name, seeds)
        ]
        paper, mendel = (pd.concat(frames, ignore_index=True) for frames in zip(*results, strict=True))
        sure, both = mendel[mendel.mu >= SURE], mendel.both_sampled
        print(
            f"| {name} | {len(mendel)} | {paper.exact.mean():.3f} | {mendel.exact.mean():.3f} "
            f"| {sure.right.sum() / max(sure.named.sum(), 1):.3f} | {sure.right.sum() / mendel.true.sum():.3f} "
            f"| {paper.exact[both].mean():.3f}, {mendel.exact[both].mean():.3f} |",
            flush=True,
        )
        found[name] = mendel
        if name.removesuffix("-half") not in REAL:
            pooled.append(mendel)
    print(calibration_rows(found))
    if not pooled:
        return

    rows = pd.concat(pooled, ignore_index=True)
    sports, others = rows[rows.sport], rows[~rows.sport]
    print(f"\nSports found: {sports.exact.sum()} of {len(sports)}.", end=" ")
    print(f"Other children called sports: {others.called_sport.sum()} of {len(others)}.\n")
    if len(nephews := rows[rows.uncles > 0]):
        print(f"Of {len(nephews)} children with an unsampled parent whose full sibling is sampled,", end=" ")
        print(f"{nephews.uncle_named.sum()} get that sibling, {nephews.uncle_named[nephews.mu >= SURE].sum()} as sure.")
    if arguments.plot:
        bins = {name: calibration(one) for name, one in found.items()}
        draw({name: table[table.children >= WELL_FILLED] for name, table in bins.items()}, arguments.plot)


if __name__ == "__main__":
    main()
