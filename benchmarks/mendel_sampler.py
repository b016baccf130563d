"""How far the mendel model's sampler is from the exact posterior, and how much another seed changes.

python benchmarks/mendel_sampler.py [exact] [seeds]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from kinband.engine import Settings, parse_date, score
from kinband.engine.simulation import Scenario, simulate

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.enumeration import largest_gaps, sampled_chain

DATES = (["wild", "1950", "1960"], ["wild", "1950", "1950"], ["wild", "wild", "1950"])


def exact() -> None:
    gaps: dict[float, list[float]] = {0.0: [], 0.98: []}
    for seed in range(2000, 2024):
        data = simulate(Scenario(size=4, founders=2, unsampled=0.25, bands=24, seed=seed)).collection.in_order()
        dated = (replace(a, date=parse_date(date)) for a, date in zip(data.accessions, DATES[seed % 3], strict=True))
        data = replace(data, accessions=tuple(dated))
        for inbreeding, own in gaps.items():
            own.append(max(largest_gaps(sampled_chain(data, 3000, inbreeding=inbreeding))))
    for inbreeding, own in gaps.items():
        print(f"F = {inbreeding}: the largest error in a mu has median {np.median(own):.3f}, worst {max(own):.3f}.")


def seeds() -> None:
    data = simulate(Scenario(size=1867, founders=70, unsampled=0.25, seed=2000)).collection
    one, other = (score(data, Settings(model="mendel", seed=seed)) for seed in (0, 1))
    sure = {child: found.best[0] for child, found in one.evidence.items() if found.chosen(0.9)}
    again = [
        sum(rival.mu for rival in other.evidence[child].best if replace(rival, mu=best.mu) == best)
        for child, best in sure.items()
    ]
    print(f"Of {len(sure)} sure parentages among {len(data.ids)} accessions,", end=" ")
    print(f"{sum(mu < 0.7 for mu in again)} fall under 0.7 with another seed.")
    first, second = one.frame(), other.frame()
    ratio = np.sqrt(((first.mu - second.mu) ** 2).sum() / (first.mu_error**2 + second.mu_error**2).sum())
    print(f"mu moves by {ratio:.2f} times what `mu_error` foretells. Estimates: {one.estimates}")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("exact", "seeds"):
        {"exact": exact, "seeds": seeds}[name]()
