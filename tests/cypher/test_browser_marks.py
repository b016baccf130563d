"""The captions and the label that Neo4j Browser draws by."""

from kinband import cypher
from kinband.engine import Parentage
from support.collections import snapshot
from support.pedigrees import scores_of, supported

BEST = {"A": None, "B": None, "C": Parentage("A", "B", 0.125), "D": Parentage("", "", 0.9999, "A")}
SUPPORT = {("A", "C"): 0.001, ("B", "C"): 0.505, ("A", "D"): 0.07}


def test_they_follow_the_runs_and_an_earlier_releases_graph_gains_them(graph, collection, kinband):
    def founders():
        return {row["id"] for row in graph.read("MATCH (a:Founder {collection: $c}) RETURN a.id AS id", c=collection)}

    cypher.save_run(graph, scores_of(BEST), "bare", collection=collection, thresholds=[0.2])
    assert founders() == set("ABC")
    cypher.add_threshold(graph, "bare", 0.1, collection=collection)
    assert founders() == set("AB")
    scores = supported(scores_of(BEST), lambda *link: SUPPORT[link])
    cypher.save_run(graph, scores, "held", collection=collection, thresholds=[0.1])
    rows = graph.read(
        "MATCH (:Accession {collection: $c})-[r]->() RETURN r.caption AS caption, r.mu AS mu", c=collection
    )
    assert {(row["caption"], row["mu"]) for row in rows} == {
        *((caption, 0.125) for caption in ("mu 0.13", "<0.01 ?", "0.51")),
        *((caption, 0.9999) for caption in ("mu >0.99", "0.07 ?")),
    }

    before = snapshot(graph, collection)
    stripping = "MATCH (a:Accession {collection: $c})-[r]-() REMOVE r.caption, a:Founder"
    graph.write(lambda tx: tx.run(stripping, c=collection))
    assert "Captioned the links of" in kinband("db", "captions").out
    assert snapshot(graph, collection) == before

    for run in ("bare", "held"):
        cypher.delete_run(graph, run, collection=collection)
    assert founders() == set()
