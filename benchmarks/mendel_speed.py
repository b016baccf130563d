"""The mendel model's time and memory, each collection in a process of its own. For Linux and macOS.

    python benchmarks/mendel_speed.py [SIZE...]

The demo comes first, with an empty numba cache as after installing, and again with that cache filled.
"""

import argparse
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor


def measure(size: int | None) -> tuple[float, float, float, str]:
    """Seconds on the clock and of the processor, imports included, the most megabytes held, and the accuracy."""
    started = time.perf_counter()
    from kinband.engine import Settings, score
    from kinband.engine.simulation import Scenario, simulate
    from kinband.engine.simulation.demo import build_demo

    if size is None:
        simulation = build_demo().simulation
    else:
        # A quarter of the plants are unsampled, as they make much of the work.
        simulation = simulate(Scenario(size=round(size / 0.75), founders=max(12, size // 20), unsampled=0.25))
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
    runs = [("demo, 85 x 424, first run", None), ("demo, 85 x 424", None)]
    runs += [(f"simulated, {size:,} x 168", size) for size in parser.parse_args().sizes]
    print("| collection | s | processor s | MB | exact | precision | recall |\n|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        for name, size in runs:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                clock, processor, memory, accuracy = pool.submit(measure, size).result()
            print(f"| {name} | {clock:.1f} | {processor:.1f} | {memory:.0f} | {accuracy} |", flush=True)


if __name__ == "__main__":
    main()
