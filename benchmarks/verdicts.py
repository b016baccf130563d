"""How often a true record is accused and a false one caught, and how often a mix-up is named, with default options.

    python benchmarks/verdicts.py [SET...] [--collections 20] [--first-seed 1000]
    python benchmarks/verdicts.py --causes
    python benchmarks/verdicts.py --busy

The real sets need KINBAND_TEST_DATA. A true record names both parents, of which an unsampled one matches no accession.
A false one has either parent replaced by a random older plant, or a sampled parent by its full or half sibling.
"Accused" and "caught" mean that a parent is refuted. Only records that name a sampled parent are counted.
"Replaced" is how many of the plants named in a refuted parent's place are true parents.
"""

import argparse
import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy import STANDINS
from cases import REAL, Case, real_case, simulated_case, without_half_the_parents
from genotypes import SIMULATED as GENOTYPED
from mendel_standins import Genome, standin

from kinband.engine import Collection, Record, parse_date, score
from kinband.engine.names import NameIndex
from kinband.engine.simulation import Scenario, simulate
from kinband.engine.verdicts.assessment import Judge
from kinband.engine.verdicts.findings import Finding
from kinband.engine.verdicts.record_names import match_records

SIMULATED = {
    "quarter": Scenario(unsampled=0.25),
    "half": Scenario(unsampled=0.5),
    "high-error": Scenario(unsampled=0.25, dropout=0.1, false_bands=0.03),
    "sports": Scenario(unsampled=0.25, sports=0.1),
    "vague": Scenario(unsampled=0.25, missing_dates=0.2, coarse_dates=0.3),
    "undated": Scenario(unsampled=0.25, missing_dates=1),
    **{name: replace(GENOTYPED[name], size=170, founders=24) for name in ("ssr-9", "ssr-20", "snp-96")},
}
LINES = Scenario(unsampled=0.25, selfing=0, dropout=0.01, false_bands=0.005)
GENOMES = {**STANDINS, "inbred": (LINES, Genome(loci=300, chromosomes=10, selfings=5))}
SETS = ("pig", "shrimp", "barley", "cassava")
HALVES = 2
"""So many ways of taking out half of a real set's parents."""


def judged(data: Collection, records: Sequence[Record]) -> list[Finding]:
    return Judge(score(data)).judge_all(match_records(records, NameIndex(data.accessions)))


def refuted(finding: Finding) -> bool:
    return any(parent.verdict == "refuted" for parent in finding.parents)


def true_records(case: Case) -> list[Record]:
    return [
        Record(child, true.sport_of, kind="sport")
        if true.sport_of
        else Record(child, true.parent1 or "lost seed parent", true.parent2 or "lost pollen parent")
        for child, true in case.truth.items()
    ]


def trial_records(case: Case, rng: np.random.Generator) -> Iterator[tuple[str, Record]]:
    data = case.collection
    t = {accession.id: accession.date.t for accession in data.accessions}
    for record in true_records(case):
        true = case.truth[record.child]
        if true.sources:
            yield "true", record
        kin = {case.clone(id_) for id_ in (record.child, *true.sources)}
        older = [id_ for id_ in data.ids if t[id_] <= t[record.child] and case.clone(id_) not in kin]
        older = [id_ for id_ in older if t[id_] < t[record.child] or t[id_] == np.inf]
        side = "parent1" if true.sport_of else str(rng.choice(["parent1", "parent2"]))
        if older:
            yield "random", replace(record, kind=record.kind * bool(true.sport_of), **{side: str(rng.choice(older))})
        if (own := case.truth.get(getattr(record, side))) and not true.sport_of:
            siblings = [id_ for id_ in older if id_ in case.truth and set(case.truth[id_].parents) & set(own.parents)]
            if siblings:
                yield "sibling", replace(record, kind="", **{side: str(rng.choice(siblings))})


def cases(name: str, seeds: range) -> list[Case]:
    if name in SIMULATED:
        return [simulated_case(simulate(replace(SIMULATED[name], seed=seed))) for seed in seeds]
    if name in GENOMES:
        return [simulated_case(standin(replace(GENOMES[name][0], seed=seed), GENOMES[name][1])) for seed in seeds]
    case = real_case(name.removesuffix("/2"))
    return [without_half_the_parents(case, seed) for seed in seeds[:HALVES]] if name.endswith("/2") else [case]


def verdicts(names: Sequence[str], seeds: range) -> None:
    print("| set | true records | accused | agree | false: caught | agree | siblings | caught | agree | replaced |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
    for name in names:
        rows, replacements = [], []
        for seed, case in enumerate(cases(name, seeds), seeds.start):
            kinds, records = zip(*trial_records(case, np.random.default_rng(seed)), strict=True)
            # A parent's verdict does not depend on the other records, so all kinds can be judged at once.
            for kind, record, finding in zip(kinds, records, judged(case.collection, records), strict=True):
                true = {case.clone(id_) for id_ in case.truth[record.child].sources}
                replacements += [case.clone(p.replacement) in true for p in finding.parents if p.replacement]
                rows.append((kind, refuted(finding), finding.outcome == "agrees"))
        frame = pd.DataFrame(rows, columns=["kind", "refuted", "agrees"]).set_index("kind")
        cells = [name]
        for kind in ("true", "random", "sibling"):
            part = frame[frame.index == kind]
            cells += [str(len(part))] * (kind != "random") + [f"{x:.1%}" if len(part) else "" for x in part.mean()]
        print(f"| {' | '.join(cells)} | {sum(replacements)} of {len(replacements)} |", flush=True)
    if "cassava" in names:
        trios = pd.read_csv(Path(os.environ["KINBAND_TEST_DATA"], "pedigrees", "cassava", "trios.csv"))
        wrong = [Record(*row) for row in trios.query("mismatch_rate > 0.07").iloc[:, :3].to_numpy()]
        outcomes = Counter(finding.outcome for finding in judged(real_case("cassava").collection, wrong))
        print(f"\nCassava's {len(wrong)} wrong trios: {dict(outcomes)}")


def with_mix_ups(case: Case, rng: np.random.Generator) -> tuple[Collection, set[str], str]:
    """Two seedlings of different parents change samples, and a parent of a third is dated a year after that child."""
    data, truth = case.collection, case.truth
    children = [child for child, true in truth.items() if true.parents]
    while True:
        one, other, child = map(str, rng.choice(children, 3, replace=False))
        parent = str(rng.choice(truth[child].parents))
        if set(truth[one].parents) != set(truth[other].parents) and parent not in (one, other):
            break
    calls, rows = data.calls.copy(), [data.row_of[one], data.row_of[other]]
    calls[rows] = calls[rows[::-1]]
    later = parse_date(str(date.fromordinal(int(data.accessions[data.row_of[child]].date.t)) + timedelta(366)))
    accessions = tuple(replace(a, date=later) if a.id == parent else a for a in data.accessions)
    return replace(data, accessions=accessions, calls=calls), {one, other}, parent


def causes(seeds: range) -> None:
    print("| unsampled | swap named | date named | both | records | wrong cause | the same, among false records |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for unsampled in (0, 0.25, 0.5):
        named, total, wrong, misled = [], 0, 0, 0
        for seed in seeds:
            case = simulated_case(simulate(Scenario(bands=300, unsampled=unsampled, seed=seed)))
            data, swapped, misdated = with_mix_ups(case, np.random.default_rng(seed))
            records, right = true_records(case), set()
            for record, found in zip(records, judged(data, records), strict=True):
                swap = found.cause == "swapped_samples" and set(found.cause_accessions) == swapped
                late = found.cause == "wrong_date" and misdated in (record.parent1, record.parent2)
                half = found.cause == "mislabelled_sample" and found.cause_accessions[0] in swapped
                right |= {found.cause} if swap or late else set()
                wrong += bool(found.cause) and not (swap or late or half)
            named.append(("swapped_samples" in right, "wrong_date" in right, len(right) == 2))
            total += len(records)
            # No mix-up at all, but every fifth record is false.
            false = {r.child: r for kind, r in trial_records(case, np.random.default_rng(seed)) if kind == "random"}
            records = [false.get(r.child, r) if number % 5 == 0 else r for number, r in enumerate(records)]
            for record, found in zip(records, judged(case.collection, records), strict=True):
                true = case.truth[record.child]
                pollen = {"selfed": true.relation == "selfing", "other_pollen_parent": true.relation != "selfing"}
                holds = record is false.get(record.child) and record.parent1 in true.parents
                misled += bool(found.cause) and not (holds and pollen.get(found.cause))
        shares = " | ".join(f"{share:.0%}" for share in np.mean(named, axis=0))
        print(f"| {unsampled:.0%} | {shares} | {total} | {wrong / total:.2%} | {misled / total:.2%} |", flush=True)


def busy() -> None:
    case = simulated_case(simulate(Scenario(size=3050, founders=50)))
    scores, data = score(case.collection), case.collection
    records = match_records(true_records(case), NameIndex(data.accessions))

    def seconds() -> float:
        start = time.perf_counter()
        Judge(scores).judge_all(records)
        return time.perf_counter() - start

    judged(data.take_accessions(range(60)), true_records(case))
    idle = seconds()
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as other:
        try:
            beside = seconds()
        finally:
            other.kill()
    print(
        f"{len(records)} records: {idle:.0f} s alone, {beside:.0f} s beside a busy process ({beside / idle:.2f} times)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        "sets", nargs="*", help=f"of {', '.join([*SIMULATED, *GENOMES, *REAL])}; NAME/2 halves a real one's parents"
    )
    parser.add_argument("--collections", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--causes", action="store_true", help="a swap and a wrong date in each collection of 300 bands")
    parser.add_argument("--busy", action="store_true", help="3,000 records, alone and beside a busy process")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.collections)
    real = [name + half for name in SETS for half in ("", "/2")] * ("KINBAND_TEST_DATA" in os.environ)
    if arguments.causes:
        causes(seeds)
    elif arguments.busy:
        busy()
    else:
        verdicts(arguments.sets or ["quarter", "half", *real], seeds)


if __name__ == "__main__":
    main()
