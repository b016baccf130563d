"""What the pictures and the report cost, for the demo and for large collections, on a temporary local server.

    python benchmarks/pictures.py FOLDER [--bands bands.csv] [--simulated 10000]

FOLDER also holds accessions.csv and records.csv. The simulated pedigree is stored without scoring or records.
Times are processor time, Python's or the page's main thread's, but for the one that says that it is elapsed.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from queries import one_run

from kinband import cypher
from kinband.engine.simulation import Scenario, simulate
from kinband.publish.pictures.plotting import plot
from kinband.publish.report.document import write_report

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium_page
from support.pictures import store_folder
from support.servers import local_server, started


def measure(graph: cypher.Graph, version: cypher.Version, folder: Path, whole: bool = True) -> dict[str, float]:
    parent, report = cypher.top_parents(graph, version).accession[0], folder / "report.html"
    costs = {}
    for name, work in {
        "`plot`, whole, SVG": lambda: plot(graph, version, folder / "whole.svg"),
        "`plot`, overview": lambda: plot(graph, version, folder / "overview.svg", overview="founder"),
        "`plot`, family of the most used parent": lambda: plot(graph, version, folder / "family.svg", parent),
        "`report`": lambda: write_report(graph, version, report),
    }.items():
        if "whole" in name and not whole:
            continue
        start = time.process_time()
        work()
        costs[f"{name} (s)"] = time.process_time() - start
    costs["the report's size (MB)"] = report.stat().st_size / 1e6

    with chromium_page() as page:
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        before = 0.0
        for name, act in {
            "opening it": lambda: page.goto(report.as_uri()),
            "sorting its plants": lambda: page.click("#plant-columns button"),
            "that parent's page": lambda: (page.fill("#search", parent), page.keyboard.press("Enter")),
            "showing the whole pedigree": lambda: (page.click("nav >> text=Pedigree"), page.click("#view-whole")),
            "changing its threshold": lambda: page.fill("#threshold", "0.3"),
        }.items():
            start = time.perf_counter()
            act()
            page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
            costs.setdefault("opening it, elapsed (s)", time.perf_counter() - start)
            metrics = {one["name"]: one["value"] for one in session.send("Performance.getMetrics")["metrics"]}
            costs[f"{name} (s)"], before = metrics["TaskDuration"] - before, metrics["TaskDuration"]
        if not whole:
            del costs["showing the whole pedigree (s)"], costs["changing its threshold (s)"]
        if page.errors:
            sys.exit(f"The page reported errors: {page.errors}")
    return costs


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bands", default="bands.csv")
    parser.add_argument("--simulated", type=int, default=10_000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, local_server(Path(home)) as server, started(server).connect() as graph:
        demo = measure(graph, store_folder(graph, "demo"), Path(home))
        large = measure(graph, store_folder(graph, "large", arguments.folder, arguments.bands), Path(home))
        pedigree = simulate(Scenario(size=arguments.simulated, founders=max(12, arguments.simulated // 50)))
        cypher.save_run(graph, one_run(pedigree, 0), "simulated")
        simulated = measure(graph, cypher.find_version(graph, "default"), Path(home), whole=False)
    print(f"| | demo | {arguments.folder.name} | simulated |\n|---|--:|--:|--:|")
    for name in demo:
        cells = (f"{costs[name]:.2f}" if name in costs else "" for costs in (demo, large, simulated))
        print(f"| {name} | {' | '.join(cells)} |")
