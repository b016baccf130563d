"""How well the mendel model finds parents from SSR and SNP genotypes, against two simpler ways.

    python benchmarks/genotypes.py [SET...] [--collections 10] [--first-seed 6000]

"As bands" is the same model with each allele read as a band. "Plain trios" weighs each child by itself against every
pair of older accessions and the population, and is told the true share of unsampled parents. Each cell is exact /
precision / recall, as in accuracy.py. The real sets need KINBAND_TEST_DATA.
"""

import argparse
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from accuracy import SURE, best_of, calibration_rows, judged
from cases import REAL_GENOTYPES, Case, real_case, simulated_case, without_half_the_parents

from kinband.engine import Parentage, Settings, score
from kinband.engine.genotypes import loci_of
from kinband.engine.scoring import candidate_counts
from kinband.engine.simulation import Scenario, simulate

ERROR = 0.01
"""For plain trios, the chance that a genotype is a random one."""
SSR = Scenario(
    markers="ssr",
    size=300,
    founders=40,
    unsampled=0.5,
    null_alleles=0.04,
    dropout=0.01,
    false_bands=0.005,
    missing=0.02,
)
SIMULATED = {
    "ssr-9": replace(SSR, loci=9),
    "ssr-20": replace(SSR, loci=20),
    "ssr-9-sports": replace(SSR, loci=9, sports=0.1, unsampled=0.25),
    "ssr-9-undated": replace(SSR, loci=9, missing_dates=1),
    "snp-96": replace(SSR, markers="snp", loci=96, null_alleles=0.005),
    "snp-linked": replace(SSR, markers="snp", loci=400, linked=0.8, null_alleles=0.005),
    "ssr-1400": replace(SSR, loci=9, alleles=30, size=2800, founders=400, parent_evenness=0.3, selfing=0.01),
}
MAIN = ("ssr-9", "ssr-20", "snp-96", "snp-linked")


def cases(name: str, seeds: range) -> Iterator[Case]:
    if name in SIMULATED:
        yield from (simulated_case(simulate(replace(SIMULATED[name], seed=seed))) for seed in seeds)
    elif name.endswith("-half"):
        yield from (without_half_the_parents(real_case(name.removesuffix("-half")), seed) for seed in seeds[:3])
    else:
        yield real_case(name)


def plain_trios(case: Case) -> Mapping[str, Parentage]:
    data = case.collection.in_order()
    sampled = np.mean([bool(parent) for one in case.truth.values() for parent in (one.parent1, one.parent2)])
    loci = []
    for locus in loci_of(data):
        shown = data.calls[:, locus.columns] == 1
        gametes = shown / np.maximum(shown.sum(axis=1, keepdims=True), 1)
        common = gametes.sum(axis=0) / gametes.sum()
        loci.append((shown, np.vstack([common, np.where(shown.any(axis=1, keepdims=True), gametes, common)])))
    found, names = {}, ("", *data.ids)
    for child, count in enumerate(candidate_counts(data)):
        if data.ids[child] not in case.truth:
            continue
        prior = np.append(1 - sampled, np.full(count, sampled / max(count, 1))) + 1e-9
        chances = np.outer(prior, prior)
        for shown, gametes in loci:
            if (alleles := np.flatnonzero(shown[child])).size:
                both = np.outer(gametes[: count + 1, alleles[0]], gametes[: count + 1, alleles[-1]])
                chances *= (1 - ERROR) * (both + both.T) / (2 * both[0, 0]) + ERROR
        chances = np.triu(chances + np.triu(chances, 1))
        second, first = np.unravel_index(chances.argmax(), chances.shape)
        found[data.ids[child]] = Parentage(names[first], names[second], chances.max() / chances.sum())
    return found


def figures(rows: pd.DataFrame) -> str:
    sure = rows[rows.mu >= SURE]
    shares = rows.exact.mean(), sure.right.sum() / max(sure.named.sum(), 1), sure.right.sum() / rows.true.sum()
    return " / ".join(f"{share:.3f}" for share in shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", nargs="*", help=f"of {', '.join([*SIMULATED, *REAL_GENOTYPES])}, or a real SET-half")
    parser.add_argument("--collections", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=6000)
    parser.add_argument("--alone", action="store_true", help="leave out the alleles read as bands")
    arguments = parser.parse_args()
    seeds, pooled = range(arguments.first_seed, arguments.first_seed + arguments.collections), {}
    print("| set | children | genotypes | as bands | plain trios | s a run | processor s |\n" + "|---" * 7 + "|")
    for name in arguments.sets or MAIN:
        # A first run compiles the model.
        score(simulate(replace(SIMULATED.get(name, SSR), size=8, founders=4)).collection)
        ours, as_bands, plain, times = [], [], [], []
        for case in cases(name, seeds):
            started = time.perf_counter(), time.process_time()
            ours.append(judged(best_of(score(case.collection)), case))
            times.append(np.subtract((time.perf_counter(), time.process_time()), started))
            plain.append(judged(plain_trios(case), case))
            if not arguments.alone:
                bands = replace(case.collection, markers=(), primers=())
                as_bands.append(judged(best_of(score(bands, Settings(model="mendel"))), case))
        pooled[name] = pd.concat(ours)
        cells = [figures(pd.concat(one)) if one else "" for one in (ours, as_bands, plain)]
        cells += [f"{seconds:.0f}" for seconds in np.mean(times, axis=0)]
        print(f"| {name} | {len(pooled[name])} |", " | ".join(cells), "|", flush=True)
    print(calibration_rows(pooled))


if __name__ == "__main__":
    main()
