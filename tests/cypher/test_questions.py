"""Every question against networkx, on random pedigrees: two runs in each of two collections that share identifiers."""

import copy
import itertools
import uuid
from collections import Counter, defaultdict
from dataclasses import asdict

import networkx as nx
import numpy as np
import pytest

from kinband import cypher
from kinband.cypher import Version
from kinband.engine import Parentage
from kinband.publish.tables import plain_rows
from support.pedigrees import scores_of, supported

IDS = [f"A{n:02}" for n in range(30)]
THRESHOLDS = (0.2, 0.5)


def random_run(seed):
    rng = np.random.default_rng(seed)
    best, labels, seedlings = dict.fromkeys(IDS[:3]), {}, IDS[:3]
    for child in IDS[3:]:
        first, second = sorted(map(str, rng.choice(seedlings[-6:], 2)))
        mu, kind = float(rng.uniform(0.1, 1)), rng.choice(["two", "one", "none", "sport"], p=[0.65, 0.2, 0.05, 0.1])
        if kind == "sport":
            best[child] = Parentage("", "", mu, first)
            continue
        best[child] = Parentage(first * (kind != "none"), second * (kind == "two"), mu)
        if kind == "one" and rng.random() < 0.7:
            labels[child] = "U1"
        seedlings = [*seedlings, child]
    return best, labels


def support_of(parent, child):
    return (0.1, 0.6, 0.95, 0.99, 0.92)[(int(parent[1:]) * 7 + int(child[1:]) * 3) % 5]


class Expected:
    def __init__(self, best, labels, threshold):
        self.kept = {child: p for child, p in best.items() if p and p.mu >= threshold}
        self.graph = nx.DiGraph()
        self.graph.add_nodes_from(IDS)
        for child, p in self.kept.items():
            relation = {"sport": "sport", "selfing": "selfing"}.get(p.relation, "parent")
            for parent in p.parents or filter(None, [p.sport_of]):
                self.graph.add_edge(parent, child, mu=p.mu, relation=relation, weight=int(relation != "sport"))
        self.slots = {
            child: Counter(filter(None, (p.parent1, p.parent2, labels.get(child)))) for child, p in self.kept.items()
        }

    def up(self, id_):
        return nx.shortest_path_length(self.graph.reverse(), id_, weight="weight")

    def seedling(self, id_):
        return (self.kept[id_].sport_of if id_ in self.kept else "") or id_


@pytest.fixture(scope="module")
def versions(shared_graph):
    found = {}
    collections = [f"test-{uuid.uuid4().hex}" for _ in range(2)]
    for seed, (collection, run) in enumerate(itertools.product(collections, "xy")):
        best, labels = random_run(seed)
        scores = supported(scores_of(best, labels), support_of) if run == "x" else scores_of(best, labels)
        cypher.save_run(shared_graph, scores, run, collection=collection, thresholds=THRESHOLDS)
        found |= {Version(collection, run, p): Expected(best, labels, p) for p in THRESHOLDS}
    return found


def sampled(versions, size=1, count=6):
    rng = np.random.default_rng(0)
    for version, pedigree in versions.items():
        sports = [child for child, p in pedigree.kept.items() if p.sport_of][:1]
        for last in [*sports, *map(str, rng.choice(IDS, count))]:
            yield version, pedigree, [*map(str, rng.choice(IDS, size - 1)), last]


def test_ancestors_and_descendants(graph, versions):
    for version, pedigree, (id_,) in sampled(versions):
        below = nx.shortest_path_length(pedigree.graph, id_, weight="weight")
        for question, expected, step in ((cypher.ancestors, pedigree.up(id_), 1), (cypher.descendants, below, -1)):
            rows = question(graph, version, id_)
            assert sorted(zip(rows.accession, rows.generation, strict=True)) == sorted(
                item for item in expected.items() if item[0] != id_
            )
            for row in rows.itertuples():
                link = pedigree.graph.edges[(row.accession, row.via)[::step]]
                assert (row.mu, row.relation) == (link["mu"], link["relation"])
                assert expected[row.via] + link["weight"] == row.generation


def test_descendants_are_those_that_the_librarys_file_finds(graph, versions):
    for version, least in zip(list(versions)[:4], (0.9, 0, 0, 0), strict=True):
        text = cypher.query_text("descendants").replace("WITH 0.0", f"WITH {least}")
        for id_ in IDS[:3]:
            filed = cypher.query(graph, text, {**asdict(version), "accession": id_})
            rows = cypher.descendants(graph, version, id_, min_support=least)
            assert plain_rows(rows[filed.columns]) == plain_rows(filed)


def test_a_line_is_as_well_supported_as_its_weakest_link(graph, versions):
    version = next(iter(versions))
    for question, id_, step in ((cypher.ancestors, "A27", 1), (cypher.descendants, "A01", -1)):
        rows = question(graph, version, id_)
        lines = nx.DiGraph(zip(rows.via, rows.accession, strict=True))
        for row in rows.itertuples():
            line = [
                support_of(*link[::-step]) for link in itertools.pairwise(nx.shortest_path(lines, id_, row.accession))
            ]
            assert (row.support, row.line_support) == (line[-1], min(line))
        assert (rows.support > rows.line_support).any()
        assert list(rows.doubt.notna()) == list(rows.support < 0.5)


def test_a_least_support_is_as_if_the_other_links_were_not_there(graph, versions):
    version, whole = next(iter(versions.items()))
    pedigree = copy.deepcopy(whole)
    pedigree.graph.remove_edges_from([link for link in whole.graph.edges if support_of(*link) < 0.9])
    links = pedigree.graph
    for a, b in zip(IDS[2::6], IDS[4::6], strict=False):
        assert set(cypher.ancestors(graph, version, b, min_support=0.9).accession) == nx.ancestors(links, b)
        assert set(cypher.descendants(graph, version, a, min_support=0.9).accession) == nx.descendants(links, a)
        steps = len(nx.shortest_path(links, a, b)) - 1 if nx.has_path(links, a, b) else 0
        assert len(cypher.path(graph, version, a, b, min_support=0.9)) == steps
        if not any(id_ in whole.kept and whole.kept[id_].sport_of for id_ in (a, b)):
            shared = cypher.common_ancestors(graph, version, a, b, min_support=0.9)
            assert set(shared.accession) == pedigree.up(a).keys() & pedigree.up(b).keys()
            rows = cypher.siblings(graph, version, b, min_support=0.9).dropna(subset="support")
            seedlings = {child for parent in links.pred[b] for child, link in links[parent].items() if link["weight"]}
            assert set(rows.accession) >= seedlings - {b} and (rows.support >= 0.9).all()
    for row in cypher.families(graph, version).itertuples():
        assert row.support == min(support_of(p, child) for child in row.children for p in whole.graph.pred[child])
    assert (cypher.families(graph, version, min_support=0.9).support >= 0.9).all()
    for row in cypher.top_parents(graph, version).itertuples():
        assert row.well_supported == links.out_degree(row.accession, weight="weight")


def test_the_path_is_the_shortest_with_the_strongest_weakest_link(graph, versions):
    lengths = set()
    for version, pedigree, ends in sampled(versions, 2, 12):
        rows = cypher.path(graph, version, *ends)
        top, bottom = sorted(ends)
        lengths.add(len(rows))
        if top == bottom or not nx.has_path(pedigree.graph, top, bottom):
            assert rows.empty
            continue
        chain = [top, *rows.child]
        assert chain in list(nx.all_shortest_paths(pedigree.graph, top, bottom))
        assert rows.mu.tolist() == [pedigree.graph.edges[link]["mu"] for link in itertools.pairwise(chain)]
        assert rows.mu[rows.weakest].tolist() == [
            max(
                min(pedigree.graph.edges[link]["mu"] for link in itertools.pairwise(other))
                for other in nx.all_shortest_paths(pedigree.graph, top, bottom)
            )
        ]
    assert {0, 1, 2, 3} <= lengths


def test_siblings(graph, versions):
    for version, pedigree, (id_,) in sampled(versions):
        own = pedigree.seedling(id_)
        shared = {other: slots & pedigree.slots.get(own, Counter()) for other, slots in pedigree.slots.items()}
        rows = cypher.siblings(graph, version, id_)
        assert {row.accession: (row.kinship, row.shared_parents) for row in rows.itertuples()} == {
            other: ("full" if slots.total() == 2 else "half", sorted(slots))
            for other, slots in shared.items()
            if slots and other != own
        }


@pytest.mark.long
def test_common_ancestors(graph, versions):
    for version, pedigree, ends in sampled(versions, 2):
        a, b = (pedigree.up(pedigree.seedling(id_)) for id_ in ends)
        rows = cypher.common_ancestors(graph, version, *ends)
        assert {r.accession: (r.generations_from_a, r.generations_from_b) for r in rows.itertuples()} == {
            id_: (a[id_], b[id_]) for id_ in a.keys() & b.keys()
        }


def test_families_founders_and_most_used_parents(graph, versions):
    for version, pedigree in versions.items():
        families = defaultdict(list)
        for child, slots in pedigree.slots.items():
            families[tuple(slots.elements())].append(child)
        assert {(r.parent1, r.parent2): r.children for r in cypher.families(graph, version).itertuples()} == {
            pair: children for pair, children in families.items() if len(pair) == 2 and len(children) > 1
        }
        children = dict(pedigree.graph.out_degree(weight="weight"))
        rows = cypher.founders(graph, version)
        assert dict(zip(rows.accession, rows.children, strict=True)) == {
            id_: children[id_] for id_, parents in pedigree.graph.in_degree if not parents
        }
        rows = cypher.top_parents(graph, version, 5)
        ranked = sorted(children.items(), key=lambda item: (-item[1], item[0]))
        assert list(zip(rows.accession, rows.children, strict=True)) == ranked[:5]


def test_diff(graph, versions):
    for old, new in itertools.product(list(versions)[:4], repeat=2):
        before, after = (versions[version].graph.edges for version in (old, new))
        expected = dict.fromkeys(after - before, "gained") | dict.fromkeys(before - after, "lost")
        expected |= {link: "changed" for link in before & after if before[link] != after[link]}
        rows = cypher.diff(graph, old, new, min_change=0)
        assert sorted(((r.parent, r.child), r.change) for r in rows.itertuples()) == sorted(expected.items())


def test_stability(graph, versions):
    collection = next(iter(versions)).collection
    holders = defaultdict(list)
    for version, pedigree in versions.items():
        for parent, child, weight in pedigree.graph.edges(data="weight") if version.collection == collection else ():
            holders[parent, child, "parent" if weight else "sport"].append(f"{version.run}@{version.threshold}")
    rows = cypher.stability(graph, collection)
    assert {(r.parent, r.child, r.relation): r.versions for r in rows.itertuples()} == holders
    assert set(rows.out_of) == {4} and rows.held_by.is_monotonic_increasing
    for child in {*rows[rows.relation == "sport"].child[:1], *rows[rows.relation == "sport"].parent[:1], "A20"}:
        assert plain_rows(cypher.stability(graph, collection, child)) == plain_rows(rows[rows.child == child])
    one = cypher.stability(graph, collection, "A20", run="x")
    assert {(r.parent, r.out_of) for r in one.itertuples()} == {
        (parent, 2) for parent in versions[Version(collection, "x", 0.2)].graph.predecessors("A20")
    }


def test_the_drawing_queries_return_one_versions_links(graph, versions):
    def drawn(name, version, **more):
        rows = graph.read(cypher.query_text(name), **asdict(version), **more)
        links = [row.get(key) for row in rows for key in ("link", "sport")]
        return {tuple(sorted(node["id"] for node in link.nodes)) for link in links if link is not None}

    for version, pedigree, (id_,) in sampled(versions, count=1):
        assert drawn("draw_version", version) == set(pedigree.graph.edges)
        assert drawn("draw_ancestry", version, accession=id_) == set(pedigree.graph.subgraph(pedigree.up(id_)).edges)


def test_an_inbred_pedigree_with_more_paths_than_could_be_counted(graph, collection):
    best = dict.fromkeys(["0a", "0b"]) | {
        f"{n}{sib}": Parentage(f"{n - 1}a", f"{n - 1}b", 0.9) for n in range(1, 61) for sib in "ab"
    }
    cypher.save_run(graph, supported(scores_of(best), lambda *link: 0.95), "r", collection=collection)
    version = Version(collection, "r", 0.2)
    assert len(cypher.ancestors(graph, version, "60a")) == len(cypher.descendants(graph, version, "0a")) == 120
    assert len(cypher.common_ancestors(graph, version, "60a", "60b")) == 120
    assert len(cypher.path(graph, version, "60a", "0b")) == 60
    assert len(cypher.ancestors(graph, version, "60a", min_support=0.9)) == 120
