import re
import shutil
import subprocess
import uuid
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread
from matplotlib.patches import PathPatch

from kinband import cypher
from kinband.engine import Accession, Parentage, Reporter
from kinband.engine.decisions import Ruling
from kinband.publish.pictures.diagram import diagram_of
from kinband.publish.pictures.drawing import draw
from kinband.publish.pictures.plotting import plot, write_picture
from kinband.publish.pictures.scope import Member, Picture, load_members, whole
from kinband.publish.pictures.strokes import STROKES
from support import deciding
from support.collections import collection_of, edges
from support.pictures import AWKWARD, BEDS, KINDS, overlaps, specks, store_every_kind, store_folder


@pytest.fixture(scope="module")
def demo(shared_graph):
    return store_folder(shared_graph, f"test-{uuid.uuid4().hex}")


@pytest.fixture(scope="module")
def kinds(shared_graph):
    return store_every_kind(shared_graph, f"test-{uuid.uuid4().hex}")


def svg_texts(path):
    return [node.text for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def pair_named(name):
    members = {"P": Member(Accession("P", name=name)), "C": Member(Accession("C"), Parentage("P", "P", 0.5))}
    return Picture(cypher.Version("c", "r", 0.2), members, "")


@pytest.mark.parametrize("threshold", [0.1, 0.3])
def test_the_picture_has_the_versions_links_founders_and_conflicts(graph, demo, threshold, tmp_path):
    version = cypher.find_version(graph, demo.collection, threshold=threshold)
    members = plot(graph, version, tmp_path / "p.dot").members
    stored = edges(graph, demo.collection, "paper", threshold)
    assert {
        (parent, id_, m.parentage.mu, m.parentage.relation == "selfing")
        for id_, m in members.items()
        for parent in m.sources
    } == stored
    judged = cypher.conflicts(graph, version)
    recorded = {
        (parent, row.child)
        for row in judged.itertuples()
        for parent in (row.recorded_parent1_id, row.recorded_parent2_id)
        if isinstance(parent, str) and parent
    }
    differing = recorded - {link[:2] for link in stored}
    assert {(parent, id_) for id_, m in members.items() for parent in m.noted_parents} == differing != set()
    assert set(members) == {id_ for link in stored | differing for id_ in link[:2]}
    assert {id_ for id_, m in members.items() if m.founder} == set(cypher.founders(graph, version).accession) & set(
        members
    )
    contradicted = set(cypher.conflicts(graph, version).query("verdict == 'conflicts'").child)
    assert {id_ for id_, m in members.items() if m.verdict == "conflicts"} == contradicted & set(members) != set()

    dot = (tmp_path / "p.dot").read_text("utf-8")
    id_of = dict(re.findall(r'(n\d+) \[accession="(\w+)"', dot))
    kinds = {(id_of[a], id_of[b]): kind for a, b, kind in re.findall(r'(n\d+) -> (n\d+) .*kind="(\w+)"', dot)}
    assert {link: kind for link, kind in kinds.items() if link not in differing} == {
        (parent, child): "high_mu" if mu >= 0.9 else "low_mu" for parent, child, mu, _ in stored
    }
    assert {kinds[link] for link in differing} == {"recorded", "refuted"} and kinds["G037", "G062"] == "refuted"


def test_no_label_of_the_demo_meets_another_or_a_link(graph, demo):
    figure = draw(whole(demo, load_members(graph, demo)))
    (axes,), renderer = figure.axes, FigureCanvasAgg(figure).get_renderer()
    labels = np.array([text.get_window_extent(renderer).extents for text in axes.texts])
    curves = [
        curve
        for p in axes.patches
        if type(p) is PathPatch and not p.get_fill()
        for curve, _ in p.get_path().iter_bezier()
    ]
    points = axes.transData.transform(np.vstack([curve(np.linspace(0, 1, 30)) for curve in curves]))
    assert len(labels) > 200
    assert overlaps(labels) == 0
    assert overlaps(specks(points), labels) == 0
    assert (labels >= 0).all()
    assert (labels[:, 2:] <= figure.bbox.size).all()


def test_every_kind_of_parentage_is_drawn_and_names_stay_text(graph, kinds, tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path"}):
        members = plot(graph, kinds, tmp_path / "p.svg").members
    texts = svg_texts(tmp_path / "p.svg")
    assert set(AWKWARD.values()) <= set(texts)
    assert {">0.99 | 0.02 ?a", "selfed 0.25 | 0.97", "× ? 0.60 | 0.97", "sport 0.90 | 0.97"} <= set(texts)
    assert {"Cytisus albus", "U1", "sport of " + AWKWARD["W1"], "recorded, refuted:"} <= set(texts)
    assert {STROKES[kind].meaning for kind in ("sure", "likely", "doubtful", "unsampled")} <= set(texts)
    assert {"a record conflicts with the bands", "?a", "its parents are probably not in the collection"} <= set(texts)
    assert {id_: set(m.sources) for id_, m in members.items() if m.sources} == {
        id_: {one.parent1, one.parent2, one.sport_of} - {""} for id_, one in KINDS.items() if id_ != "alone"
    }
    assert "<script" not in (tmp_path / "p.svg").read_text("utf-8")


def test_the_kinds_of_link_differ_without_colour():
    shapes = {(stroke.width, stroke.dashes) for kind, stroke in STROKES.items() if kind != "refuted"}
    assert len(shapes) == len(STROKES) - 1
    assert STROKES["sure"].width > 1.5 * STROKES["doubtful"].width and STROKES["high_mu"].width < STROKES["sure"].width


def test_decisions_are_drawn_on_the_runs_own_pedigree(graph, collection, tmp_path):
    version = deciding.store(graph, collection)
    rulings = [Ruling("D", "parents", ("A", "C")), Ruling("F", "reject_inferred"), Ruling("E", "accept_inferred")]
    cypher.decide_all(graph, rulings, reason="r", by="Curator", collection=collection)
    members = plot(graph, version, tmp_path / "p.dot").members
    diagram = diagram_of(members)
    ids = [cell.members[0].accession.id for cell in diagram.cells]
    assert {ids[link.source] + ids[link.target]: link.kind for link in diagram.links if ids[link.target] in "DF"} == {
        "AD": "decided",
        "BD": "overruled",
        "CD": "decided",
        "EF": "overruled",
    }
    assert [members[id_].notes[0].text for id_ in "DEF"] == [
        "decided: A × C",
        "decided: C × D",
        "decided: parentage rejected",
    ]


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (
            ["--colour-by", "BED <I>", "--rows", "generation"],
            {"Coloured by Bed <i>:", *BEDS.values(), "no value", "gen. 3"},
        ),
        (["cross", "--colour-by", "b0"], {"Coloured by band b0:", "present", "absent"}),
        (["--overview", "founder"], {"main founder", f"{AWKWARD['W1']} (W1)", "well supported", "doubtful"}),
        (["--overview", "clone", "--colour-by", "taxon"], {"clone group", "Cytisus albus", "like no other plant"}),
    ],
)
def test_colours_rows_and_overviews(graph, kinds, kinband, tmp_path, arguments, shown):
    assert kinband("plot", *arguments, "--collection", kinds.collection, "-o", tmp_path / "p.svg").code == 0
    assert shown <= set(svg_texts(tmp_path / "p.svg"))


def test_dot_quotes_names(graph, kinds, tmp_path):
    plot(graph, kinds, tmp_path / "p.dot")
    dot = (tmp_path / "p.dot").read_text("utf-8")
    assert r'label="back\\N &amp;amp; <!-- {{ 7*7 }} \\\nhalf · 1950"' in dot
    assert r"Shepherd's \"Fire\" `x`" in dot
    assert re.findall(r'style="dotted", support="(.*?)"', dot) == ["0.02"]


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_the_names_back(graph, kinds, tmp_path):
    plot(graph, kinds, tmp_path / "p.dot")
    subprocess.run(["dot", "-Tsvg", "-o", tmp_path / "p.svg", tmp_path / "p.dot"], check=True)
    assert set(AWKWARD.values()) <= set(svg_texts(tmp_path / "p.svg"))


def test_line_breaks_and_control_characters_leave_the_svg_well_formed(tmp_path):
    write_picture(pair_named("two\nlines\x07"), tmp_path / "p.svg")
    assert "two lines\ufffd" in svg_texts(tmp_path / "p.svg")


def test_letters_without_a_font_are_warned_of_except_in_svg(tmp_path):
    reporter, warned = Reporter(), []
    reporter.warn = warned.append
    write_picture(pair_named("\U0010fffd"), tmp_path / "p.svg", reporter)
    assert not warned
    write_picture(pair_named("\U0010fffd"), tmp_path / "p.png", reporter)
    assert len(warned) == 1


@pytest.mark.parametrize(
    ("suffix", "start"), [("svg", b"<?xml"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF"), ("gv", b"digraph")]
)
def test_the_command_writes_each_format_the_same_every_time(graph, kinds, kinband, tmp_path, suffix, start):
    files = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for file in files:
        done = kinband("plot", "etincelle oresund", "--collection", kinds.collection, "-o", file)
        assert (done.code, done.out) == (0, f"Wrote {file}. Ancestors: all. Descendants: none.\n")
        assert "threshold 0.2" in done.err
    assert files[0].read_bytes().startswith(start)
    assert files[0].read_bytes() == files[1].read_bytes()
    assert suffix != "PNG" or imread(files[0]).std() > 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "p.jpg"], "End it in .svg"),
        (["p.png"], "put -o before it"),
        (["Red Admirl"], "Did you mean Red Admiral"),
        (["--generations", "2"], "needs an accession"),
        (["--colour-by", "height"], "Colour by taxon, or a band: "),
        (["Ember", "--overview", "family"], "takes no accession"),
        (["--overview", "family", "-o", "p.dot"], "no links for Graphviz"),
        (["--threshold", "0.5"], "add-threshold"),
        (["Ember", "-o", "nowhere/p.svg"], "Cannot write"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(graph, demo, kinband, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    done = kinband("plot", "--collection", demo.collection, *arguments)
    assert done.code == 2
    assert message in done.err
    assert not list(tmp_path.iterdir())


def test_a_version_without_links_is_refused_but_one_plant_is_drawn(graph, collection, kinband, tmp_path):
    cypher.ingest(
        graph, collection_of({"A": ("wild", "10"), "B": ("wild", "01")}), "r", collection=collection, support=False
    )
    arguments = ["--collection", collection, "-o", tmp_path / "p.svg"]
    assert "no links to draw" in kinband("plot", *arguments).err
    assert kinband("plot", "A", *arguments).code == 0
    assert "Family of A" in svg_texts(tmp_path / "p.svg")
