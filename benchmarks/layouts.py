"""kinband's layout against Graphviz's dot and dagre, on the latest run of each collection named.

    python benchmarks/layouts.py demo pig cassava

All three get the same boxes and links, with rows by generation. dot must be on PATH. A stretch that links share counts
once, in the crossings and in the length.
"""

import json
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from kinband import cypher
from kinband.publish.pictures.diagram import Diagram, diagram_of
from kinband.publish.pictures.labels import BOX_TOP
from kinband.publish.pictures.layout import BOX_SPACE, lay_out
from kinband.publish.pictures.scope import connected, load_members
from kinband.publish.report.libraries import load_libraries

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium_page

Lines = list[np.ndarray]

LEVELS, RANK_SPACE = 600, 60
DAGRE = """([sizes, links, nodesep, ranksep]) => {
    const graph = new dagre.graphlib.Graph().setGraph({ nodesep, ranksep, edgesep: 8 });
    sizes.forEach(([width, height], n) => graph.setNode(n, { width, height }));
    for (const [source, target] of links) graph.setEdge(source, target, {});
    dagre.layout(graph);
    return graph.edges().map((edge) => graph.edge(edge).points.map(({ x, y }) => [x, y]));
}"""


def sizes(diagram: Diagram) -> list[tuple[float, float]]:
    return [(cell.label.width, BOX_TOP + cell.label.height) for cell in diagram.cells]


def ours(diagram: Diagram) -> Lines:
    layout = lay_out(diagram, "generation")
    return [np.array(steps).reshape(-1, 2) for steps in (*layout.routes.values(), *layout.stems.values())]


def dot(diagram: Diagram) -> Lines:
    text = f"digraph {{ nodesep={BOX_SPACE / 72}; ranksep={RANK_SPACE / 72}; splines=polyline; "
    text += 'node [shape=box, fixedsize=true, label=""]; edge [dir=none]; '
    text += "".join(f"{n} [width={w / 72}, height={h / 72}]; " for n, (w, h) in enumerate(sizes(diagram)))
    text += "".join(f"{link.source} -> {link.target}; " for link in diagram.links) + "}"
    drawn = json.loads(
        subprocess.run(["dot", "-Tjson0"], input=text, capture_output=True, text=True, check=True).stdout
    )
    return [np.array([point.split(",") for point in edge["pos"].split()], float) * (1, -1) for edge in drawn["edges"]]


def dagre(diagram: Diagram) -> Lines:
    with chromium_page() as page:
        page.add_script_tag(content=load_libraries()[1].script)
        given = [sizes(diagram), [link[:2] for link in diagram.links], BOX_SPACE, RANK_SPACE]
        return list(map(np.array, page.evaluate(DAGRE, given)))


def crossings(lines: Lines) -> int:
    """Links only run down, so two cross where their order changes from one level to the next."""
    heights = np.concatenate([line[:, 1] for line in lines])
    levels = np.linspace(heights.min(), heights.max(), LEVELS)
    xs = np.array([np.interp(levels, line[:, 1], line[:, 0], np.nan, np.nan) for line in lines]).round(2)
    count = 0
    for n in range(LEVELS - 1):
        upper, lower = np.unique(xs[~np.isnan(xs[:, n : n + 2]).any(axis=1), n : n + 2], axis=0).T
        count += int(((upper[:, None] < upper) & (lower[:, None] > lower)).sum())
    return count


def length(lines: Lines) -> float:
    steps = np.unique(np.vstack([np.hstack([line[:-1], line[1:]]) for line in lines]), axis=0)
    return float(np.hypot(*(steps[:, 2:] - steps[:, :2]).T).sum())


if __name__ == "__main__":
    print("| collection | layout | crossings | links' length (m) | width (m) | seconds |\n|---|---|--:|--:|--:|--:|")
    metre = 72 / 0.0254
    with cypher.Graph.connect() as graph:
        for collection in sys.argv[1:]:
            members = load_members(graph, cypher.find_version(graph, collection))
            diagram = diagram_of(connected(members))
            diagram = replace(diagram, links=[link for link in diagram.links if not link.aside])
            for name, engine in (("kinband", ours), ("dot", dot), ("dagre", dagre)):
                start = time.perf_counter()
                lines = engine(diagram)
                seconds, width = time.perf_counter() - start, np.ptp(np.vstack(lines)[:, 0])
                figures = f"{crossings(lines):,} | {length(lines) / metre:,.0f} | {width / metre:.1f} | {seconds:.1f}"
                print(f"| {collection} | {name} | {figures} |", flush=True)
