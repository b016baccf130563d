"""What the graph holds only for Neo4j Browser, which can show a property but not round it, and colours by label."""

from functools import partial

from kinband.cypher.connection import Graph
from kinband.cypher.transaction import Row, Transaction
from kinband.cypher.versions import run_names
from kinband.engine.reporting import SILENT, Reporter
from kinband.engine.scores import DOUBTFUL


def caption(mu: str, support: str) -> str:
    """Cypher for a link's `caption`, given that for its figures: `0.97`, `0.02 ?`, or without support `mu 0.85`."""
    figure = f"coalesce({support}, {mu})"
    return f"""CASE WHEN {support} IS NULL THEN 'mu ' ELSE '' END
        + CASE WHEN {figure} >= 0.995 THEN '>0.99' WHEN {figure} < 0.005 THEN '<0.01'
            ELSE '0.' + right('0' + toString(toInteger(100 * {figure} + 0.5)), 2) END
        + CASE WHEN {support} < {DOUBTFUL} THEN ' ?' ELSE '' END"""


def mark_founders(tx: Transaction, collection: str) -> None:
    """A `Founder` is a scored plant with no parent in any version, so the label is true of whichever is drawn."""
    tx.run(
        """MATCH (a:Accession {collection: $collection, kinband: true})
        WITH a, CASE WHEN EXISTS { (a)<-[:PARENT_OF]-({kinband: true}) } THEN false
            WHEN EXISTS { (a)-[:SPORT_OF]->({kinband: true}) } THEN false
            ELSE EXISTS {
                UNWIND $runs AS run
                MATCH (e:Evidence {collection: $collection, run: run, accession: a.id})
                USING INDEX e:Evidence(collection, run, accession)
            } END AS founder
        WHERE founder <> a:Founder
        FOREACH (_ IN CASE WHEN founder THEN [1] ELSE [] END | SET a:Founder)
        FOREACH (_ IN CASE WHEN founder THEN [] ELSE [1] END | REMOVE a:Founder)""",
        collection=collection,
        runs=run_names(tx, collection),
    )


# Each follows a clause that names `collection`, `run` and `threshold`.
_LINKS = [
    f"""MATCH (a)-[link:{type_} {{run: run, threshold: threshold}}]->(b) USING INDEX link:{type_}(run, threshold)
    WHERE a.kinband AND b.kinband AND a.collection = collection
        AND link.mu IS :: FLOAT NOT NULL AND link.support IS :: FLOAT"""
    for type_ in ("PARENT_OF", "SPORT_OF")
]


def add_marks(graph: Graph, *, reporter: Reporter = SILENT) -> int:
    """Caption the links, and label the founders, that an earlier release stored. Returns how many versions gained any.

    It is no migration, since all the links of a large graph do not fit in one transaction.
    """
    # A version is captioned whole or not at all, so its first link tells.
    lacks_any = " OR ".join(f"COLLECT {{ {match} RETURN link.caption IS NULL LIMIT 1 }}[0]" for match in _LINKS)
    lacking = graph.read(
        f"""MATCH (r:Run {{kinband: true}}) UNWIND r.thresholds AS threshold
        WITH r.collection AS collection, r.name AS run, threshold WHERE {lacks_any}
        RETURN collection, run, threshold"""
    )

    def write(version: Row, tx: Transaction) -> None:
        for match in _LINKS:
            tx.run(
                f"""WITH $collection AS collection, $run AS run, $threshold AS threshold {match}
                SET link.caption = {caption("link.mu", "link.support")}""",
                **version,
            )

    if lacking:
        with reporter.task("Captioning the links for Neo4j Browser", len(lacking)) as advance:
            # The founders first, so that an interruption leaves links by which to know that work remains.
            for collection in dict.fromkeys(one["collection"] for one in lacking):
                graph.write(partial(mark_founders, collection=collection))
            for version in lacking:
                graph.write(partial(write, version))
                advance(1)
    return len(lacking)
