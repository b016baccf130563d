"""The accepted pedigree against its definition in networkx, and its questions against those of a run."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from kinband import cypher
from kinband.cypher.accessions import save_accessions
from kinband.cypher.pedigree import read_pedigree
from kinband.engine import Accession, InputError, Parentage, Ruling
from kinband.publish.tables import plain_rows
from support import deciding
from support.pedigrees import scores_of, supported
from support.reporting import Warnings

IDS = [f"A{n:02}" for n in range(24)]


def random_run(rng):
    best, seedlings = dict.fromkeys(IDS[:3]), IDS[:3]
    for child in IDS[3:]:
        (first, second), mu = sorted(map(str, rng.choice(seedlings[-6:], 2))), float(rng.uniform(0.9, 1))
        if rng.random() < 0.15:
            best[child] = Parentage("", "", mu, first)
        else:
            best[child], seedlings = Parentage(first, second * (rng.random() < 0.8), mu), [*seedlings, child]
    return best


def store(graph, collection, scores):
    cypher.save_run(graph, scores, "run", collection=collection, thresholds=[0.2])
    return cypher.Version(collection, "run", 0.2)


@pytest.mark.parametrize("seed", range(3))
def test_the_file_and_python_give_the_definition(graph, collection, seed):
    rng = np.random.default_rng(seed)
    best = random_run(rng)
    support = {(p, c): rng.choice([0.5, 0.9, 0.99], p=[0.2, 0.4, 0.4]) for c in IDS[3:] for p in best[c].sources}
    version = store(graph, collection, supported(scores_of(best), lambda *link: float(support[link])))
    order = list(map(str, rng.permutation(IDS)))
    decided = {child: tuple(map(str, rng.choice(order[8:], 2))) for child in order[:5]} | {order[5]: ()}
    rejected = [child for child in order[6:9] if best[child]]
    rulings = [Ruling(child, "parents" if parents else "unknown", parents) for child, parents in decided.items()]
    cypher.decide_all(graph, rulings + [Ruling(child, "reject_inferred") for child in rejected], collection=collection)

    right = {(parent, child): "decided" for child, parents in decided.items() for parent in parents}
    right |= {link: "inferred" for link, p in support.items() if p >= 0.9 and link[1] not in (*decided, *rejected)}
    mixed = nx.DiGraph(list(right))
    assert not nx.is_directed_acyclic_graph(mixed)
    right = {(p, c): basis for (p, c), basis in right.items() if basis == "decided" or not nx.has_path(mixed, c, p)}

    rows = cypher.query(graph, cypher.query_text("accepted"), vars(version))
    assert {(row.parent, row.child): row.basis for row in rows.itertuples()} == right
    assert list(rows.mu.isna()) == list(rows.basis == "decided")
    pedigree = read_pedigree(graph, version.as_accepted())
    assert {(p.id, c.id): "decided" if c.decision else "inferred" for p, c in pedigree.links} == right
    place = list(pedigree.plants).index
    assert all(place(parent) < place(child) for parent, child in right)
    for id_ in order[:3]:
        found = cypher.ancestors(graph, pedigree.version, id_)
        assert set(found.accession) == nx.ancestors(nx.DiGraph(list(right)), id_)


def test_without_decisions_the_answers_are_those_of_the_well_supported_links(graph, collection):
    scores = scores_of(random_run(np.random.default_rng(5)))
    version = store(graph, collection, supported(scores, lambda p, c: 0.9 + int(p[1:]) * int(c[1:]) % 10 / 100))
    questions = [(cypher.families,), (cypher.founders,), (cypher.top_parents,)]
    questions += [(ask, id_) for ask in (cypher.ancestors, cypher.descendants, cypher.siblings) for id_ in IDS[2::7]]
    questions += [(ask, IDS[n], IDS[-n]) for ask in (cypher.path, cypher.common_ancestors) for n in (1, 2, 5)]
    for ask, *names in questions:
        right, found = (ask(graph, one, *names) for one in (version, version.as_accepted()))
        taxa = [column for column in right if column.endswith("taxon")]
        assert list(found) == [*right.drop(columns=taxa), "basis", *taxa]
        same = right.columns.difference(["expected_children"])
        assert plain_rows(found[same]) == plain_rows(right[same]), (ask, names)


def test_only_the_part_of_a_parentage_that_is_well_supported_is_accepted(graph, collection):
    best = {"A": None, "B": None, "half": Parentage("A", "B", 0.6), "selfed": Parentage("A", "A", 0.7)}
    scores = supported(scores_of(best), lambda parent, child: 0.99 if parent == "A" else 0.6)
    evidence = {id_: replace(e, parent_mu=dict.fromkeys(e.parent_mu, 0.98)) for id_, e in scores.evidence.items()}
    plants = read_pedigree(graph, store(graph, collection, replace(scores, evidence=evidence)).as_accepted()).plants
    assert plants["half"].parentage == plants["selfed"].parentage == Parentage("A", "", 0.98)


def test_decisions_reach_plants_without_bands_and_may_go_against_the_run(graph, collection):
    version, warnings = deciding.store(graph, collection).as_accepted(), Warnings()
    graph.write(lambda tx: save_accessions(tx, collection, [Accession("Dead"), Accession("New")]))
    rulings = [Ruling("New", "sport", ("F",)), Ruling("C", "parents", ("Dead", "E"))]
    cypher.decide_all(graph, rulings, collection=collection, reporter=warnings)
    assert "E is younger than C" in warnings.text and "leaves out inferred links to E" in warnings.text
    rows = cypher.ancestors(graph, version, "New")
    assert dict(zip(rows.accession, rows.generation, strict=True)) == {"F": 0, "E": 0, "D": 1, "A": 2, "B": 2}
    assert pd.isna(rows.set_index("accession").line_support["F"]) and rows.line_support.min() == 0.97
    assert list(cypher.path(graph, version, "C", "A").basis) == ["inferred", "inferred", "decided"]
    assert list(cypher.ancestors(graph, version, "C", min_support=0.99).accession) == ["Dead", "E"]
    assert cypher.founders(graph, version).set_index("accession").reason["Dead"] == "no bands in this run"
    with pytest.raises(InputError, match="no bands"):
        cypher.ancestors(graph, version.as_inferred(), "New")
