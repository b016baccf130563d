"""Every query that users are shown runs on the demo, and finds what its title promises.

The right answers come from the scores in memory and from the demo's written-out story, never from the graph.
"""

import html
import re
from collections import Counter

import networkx as nx
import pytest

from kinband import cypher
from kinband.engine import score
from kinband.engine.simulation.demo import build_demo
from support import ROOT


class Story:
    def __init__(self):
        self.demo = build_demo()
        self.data = self.demo.simulation.collection
        self.plants = {plant.id: plant for plant in self.data.accessions}
        self.scores = score(self.data)
        self.pedigree = self.at(0.2)
        self.by_name = nx.relabel_nodes(self.pedigree, {id_: plant.name for id_, plant in self.plants.items()})

    def at(self, threshold):
        pedigree = nx.DiGraph()
        pedigree.add_nodes_from(self.plants)
        for row in self.scores.frame(threshold).itertuples():
            pedigree.add_edges_from([(row.parent1, row.child), (row.parent2, row.child)], mu=row.mu)
        return pedigree

    def siblings(self, id_):
        return {child for parent in self.pedigree.pred[id_] for child in self.pedigree[parent]} - {id_}

    def links_above(self, id_):
        return set(self.pedigree.in_edges(nx.ancestors(self.pedigree, id_) | {id_}))


@pytest.fixture(scope="module")
def story():
    return Story()


@pytest.fixture
def demo(kinband, graph):
    assert kinband("demo").code == 0
    return graph


def parameters(graph, text):
    return graph.read(f"RETURN {re.search(r':param ({.*})', text)[1]} AS given")[0]["given"]


def values(rows, *columns):
    """As a set, with a node as its identifier."""
    cells = [[cell["id"] if isinstance(cell, dict) else cell for cell in rows[column]] for column in columns]
    return set(cells[0] if len(columns) == 1 else zip(*cells, strict=True))


@pytest.mark.long
def test_the_library_with_its_example_parameters(demo, story):
    pedigree, data = story.pedigree, story.data
    texts = {name: cypher.query_text(name) for name in cypher.query_names()}
    given = {name: parameters(demo, text) for name, text in texts.items()}
    rows = {name: cypher.query(demo, text, given[name]) for name, text in texts.items()}
    one = {name: values.get("accession") for name, values in given.items()}

    def check(name, columns, right):
        assert right and values(rows.pop(name), *columns.split()) == set(right), name

    check("ancestors", "accession", nx.ancestors(pedigree, one["ancestors"]))
    check("descendants", "accession", nx.descendants(pedigree, one["descendants"]))
    check("siblings", "accession", story.siblings(one["siblings"]))
    a, b = (nx.ancestors(pedigree, id_) | {id_} for id_ in map(given["common_ancestors"].get, "ab"))
    check("common_ancestors", "accession", a & b)
    chains = nx.all_shortest_paths(pedigree, given["path"]["a"], given["path"]["b"])
    assert values(rows.pop("path"), "parent", "child") in [set(nx.utils.pairwise(chain)) for chain in chains]
    check("founders", "accession", [id_ for id_ in pedigree if not pedigree.pred[id_]])
    check("top_parents", "accession children", sorted(pedigree.out_degree, key=lambda one: (-one[1], one[0]))[:20])
    sizes = story.scores.frame(0.2).value_counts(["parent1", "parent2"])
    check("families", "parent1 parent2 siblings", [(*pair, size) for pair, size in sizes.items() if size > 1])
    check("diff", "change parent child", [("lost", *link) for link in story.at(0.1).edges - story.at(0.3).edges])
    assert values(rows.pop("stability"), "parent", "child") >= set(story.at(0.1).edges)
    check("draw_version", "one other", pedigree.edges)
    drawn = rows.pop("draw_ancestry").dropna(subset="parent")
    assert values(drawn, "parent", "child") == story.links_above(one["draw_ancestry"])
    check("explain", "parent1 parent2", [(h.parent1, h.parent2) for h in story.scores.evidence[one["explain"]].best])
    trio = data.calls[[data.row_of[given["bands_against"][role]] for role in ("accession", "parent1", "parent2")]]
    findings = zip(data.bands, map({(1, 0, 0): "gained", (0, 1, 1): "lost"}.get, map(tuple, trio.T)), strict=True)
    check("bands_against", "band finding", [(band, finding) for band, finding in findings if finding])
    check("find", "name", ["Ember", "Night Ember"])
    of_taxon = cypher.query(demo, texts["find"], {**given["find"], "text": "Oromediterraneus"})
    assert set(of_taxon.name) == {"Ridge 1", "Ridge 2", "Ridge 3"}
    check("conflicts", "wording", [record.wording for record in story.demo.records])
    sound = cypher.query(demo, texts["draw_version"].replace("WITH 0.0", "WITH 0.9"), given["draw_version"])
    check("accepted", "parent child", values(sound, "one", "other"))
    assert rows.pop("decisions").empty
    assert not rows, "each query of the library needs its answer here"


COOKBOOK = "docs/graph.md", r"```cypher\n(.*?)```"
GUIDE = "cypher/browser/guide.html", r'runnable">([^:].*?)</pre>'


def shown(graph, file, pattern, **others):
    text = (ROOT / file).read_text("utf-8")
    queries = re.findall(pattern, text, re.DOTALL)
    given = parameters(graph, text) | others
    return [cypher.query(graph, html.unescape(query), given) for query in queries]


def test_the_cookbook(demo, story):
    parents, wild, weakest, hybrids, agreed, sports, said, contradicted = shown(demo, *COOKBOOK)
    named, plants, truth = story.by_name, story.plants, story.demo.simulation.truth
    assert values(parents, "parent") == {"Marmalade", "Red Admiral"}
    wild_names = {plant.name for plant in plants.values() if plant.date.wild}
    assert values(wild, "ancestor") == nx.ancestors(named, "Paprika") & wild_names
    assert list(weakest.mu) == sorted(mu for *_, mu in named.edges(data="mu"))[:10]
    mixed = [id_ for id_ in plants if len({plants[parent].taxon for parent in story.pedigree.pred[id_]}) == 2]
    assert values(hybrids, "hybrid") == {plants[id_].name for id_ in mixed}
    assert {("Marmalade", "Paprika")} < values(agreed, "parent", "child") < set(named.edges)
    true_sports = {(plants[true.sport_of].name, plants[id_].name) for id_, true in truth.items() if true.sport_of}
    assert sports.empty
    sports = shown(demo, *COOKBOOK, run="mendel")[5]
    assert values(sports.explode("sports"), "source", "sports") == true_sports
    assert list(said.wording) == ["Marmalade × Red Admiral."]
    assert {"Simulated register, 1975"} < values(contradicted, "source") <= {r.source for r in story.demo.wrong_records}


def test_the_guide(demo, story):
    runs, version, sound, doubtful, ancestry, family, contradicted = shown(demo, *GUIDE)
    assert values(runs[runs.collection == "demo"], "run", "model") == {("paper", "paper"), ("mendel", "mendel")}
    assert values(version, "a", "b") == set(story.pedigree.edges)
    truth = story.demo.simulation.truth
    wrong = set(story.pedigree.edges) - values(sound, "a", "b")
    assert values(doubtful, "parent", "child") == {tuple(story.plants[id_].name for id_ in link) for link in wrong}
    assert wrong and not any(parent in truth[child].parents for parent, child in wrong)
    assert values(ancestry.dropna(subset="parent"), "parent", "child") == story.links_above("G072")
    assert values(family, "sibling") == story.siblings("G072")
    assert {"Ember × Beacon Hill."} < values(contradicted, "wording") <= {r.wording for r in story.demo.wrong_records}


@pytest.mark.parametrize("run", ["paper", "mendel"])
def test_the_guide_and_the_cookbook_give_the_commands_answers(demo, story, kinband, run):
    def command(*words):
        return kinband(*words, "--collection", "demo", "--run", run, "--format", "json").json()

    def cells(rows, *columns):
        return {tuple(row[column] for column in columns) if columns[1:] else row[columns[0]] for row in rows}

    judged = command("conflicts")
    # A cross and a sport. Then a seedling that shares an unsampled parent, and a wild plant.
    for id_ in ("G072", "G033", "G043", "G001")[: 4 if run == "mendel" else 2]:
        plant = {"run": run, "accession": id_, "name": story.plants[id_].name}
        runs, version, sound, doubtful, ancestry, family, refuted = shown(demo, *GUIDE, **plant)
        parents, wild, weakest, hybrids, agreed, sports, said, sources = shown(demo, *COOKBOOK, **plant)
        ancestors = command("ancestors", id_)
        drawn = values(ancestry, "child") | values(ancestry.dropna(subset="parent"), "parent")
        assert drawn - {id_} == cells(ancestors, "accession")
        assert values(family.dropna(subset="sibling"), "sibling") == cells(command("shared-parents", id_), "accession")
        assert values(parents, "parent", "mu") == cells(
            (row for row in ancestors if row["generation"] == 1), "name", "mu"
        )
        assert values(wild, "ancestor", "taxon") == cells(
            (row for row in ancestors if row["date"] == "wild"), "name", "taxon"
        )
        assert values(said, "source", "wording") == cells(
            (row for row in judged if row["child"] == id_), "source", "wording"
        )

    links = command("stability", "--threshold", "0.2")
    seedlings = [row for row in links if row["relation"] == "parent"]
    arrows = {(row["parent"], row["child"])[:: -1 if row["relation"] == "sport" else 1]: row for row in links}
    assert values(runs[runs.collection == "demo"], "run", "model") == cells(
        kinband("runs", "list", "--collection", "demo", "--format", "json").json(), "name", "model"
    )
    assert values(version, "a", "b") == set(arrows)
    assert values(sound, "a", "b") == {arrow for arrow, row in arrows.items() if row["least_support"] >= 0.9}
    assert values(doubtful, "parent", "child") == cells(
        (row for row in links if row["least_support"] < 0.5), "parent_name", "child_name"
    )
    assert list(weakest.mu) == sorted(row["least_mu"] for row in seedlings)[:10]
    taxa = Counter(child for child, _ in cells(seedlings, "child_name", "parent_taxon"))
    assert values(hybrids, "hybrid") == {child for child, count in taxa.items() if count > 1}
    both = kinband("stability", "--collection", "demo", "--threshold", "0.2", "--format", "json").json()
    assert values(agreed, "parent", "child") == cells(
        (row for row in both if row["held_by"] == 2), "parent_name", "child_name"
    )
    assert values(sports.explode("sports"), "source", "sports") == cells(
        (row for row in links if row not in seedlings), "parent_name", "child_name"
    )
    conflicts = [row for row in judged if row["verdict"] == "conflicts"]
    assert values(refuted, "wording", "note") == cells(conflicts, "wording", "note")
    assert values(sources, "source", "contradicted") == set(Counter(row["source"] for row in conflicts).items())
