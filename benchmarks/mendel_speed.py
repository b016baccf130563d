"""The mendel model's time and memory, each collection in a process of its own. For Linux and macOS.

    python benchmarks/mendel_speed.py [SIZE...] [--beside COMMIT]

The demo comes first, with an empty numba cache as after installing, and again with that cache filled.
With --beside, each size is timed instead under this engine and that commit's, in turns, once both are compiled.
"""

import argparse
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

TURNS = 2


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def simulated(size: int):
    from kinband.engine.simulation import Scenario, simulate

    # A quarter of the plants are unsampled, as they make much of the work.
    return simulate(Scenario(size=round(size / 0.75), founders=max(12, size // 20), unsampled=0.25, seed=2000))


def seconds(size: int, tree: str | None) -> float:
    """On the clock, with the engine that is in `tree`, if one is given."""
    sys.path[:0] = [tree] if tree else []
    from kinband.engine import Settings, score

    score(simulated(20).collection, Settings(model="mendel"))
    collection, started = simulated(size).collection, time.perf_counter()
    score(collection, Settings(model="mendel"))
    return time.perf_counter() - started


def beside(commit: str, sizes: list[int]) -> None:
    with tempfile.TemporaryDirectory() as tree:
        archive = ["git", "archive", "--prefix=kinband/", "--end-of-options", commit, "engine"]
        packed = subprocess.run(archive, cwd=Path(__file__).parents[1], check=True, stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x", "-C", tree], input=packed, check=True)
        for size in sizes:
            turns = [(apart(seconds, size, None), apart(seconds, size, tree)) for _ in range(TURNS)]
            now, then = (sum(times) / TURNS for times in zip(*turns, strict=True))
            print(f"{size:,} x 168: {now:.1f} s, against {then:.1f} s at {commit}. The ratio is {now / then:.2f}.")


def measure(size: int | None) -> tuple[float, float, float, str]:
    """Seconds on the clock and of the processor, imports included, the most megabytes held, and the accuracy."""
    started = time.perf_counter()
    from kinband.engine import Settings, score
    from kinband.engine.simulation.demo import build_demo

    simulation = build_demo().simulation if size is None else simulated(size)
    scores = score(simulation.collection, Settings(model="mendel"))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    clock, processor = time.perf_counter() - started, time.process_time()
    from accuracy import SURE, best_of, judged
    from cases import Case

    rows = judged(best_of(scores), Case(simulation.collection, simulation.truth, {}))
    sure = rows[rows.mu >= SURE]
    shares = rows.exact.mean(), sure.right.sum() / sure.named.sum(), sure.right.sum() / rows.true.sum()
    return clock, processor, peak, " | ".join(f"{share:.3f}" if size else "" for share in shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="*", type=int, default=[85, 600, 850, 1000, 8500])
    parser.add_argument("--beside", metavar="COMMIT")
    arguments = parser.parse_args()
    if arguments.beside:
        beside(arguments.beside, arguments.sizes)
        return
    runs = [("demo, 85 x 424, first run", None), ("demo, 85 x 424", None)]
    runs += [(f"simulated, {size:,} x 168", size) for size in arguments.sizes]
    print("| collection | s | processor s | MB | exact | precision | recall |\n|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        for name, size in runs:
            clock, processor, memory, accuracy = apart(measure, size)
            print(f"| {name} | {clock:.1f} | {processor:.1f} | {memory:.0f} | {accuracy} |", flush=True)


if __name__ == "__main__":
    main()
