"""Deleting our nodes without cutting anyone else's links to them."""

from collections.abc import Sequence

from kinband.cypher.transaction import Transaction
from kinband.engine.errors import InputError
from kinband.engine.reporting import listed


def delete_nodes(tx: Transaction, element_ids: Sequence[str]) -> None:
    """Refuses when a node that is not ours is linked to one of them."""
    foreign = tx.run(
        """UNWIND $ids AS id MATCH (n)-[link]-(other) WHERE elementId(n) = id AND other.kinband IS NULL
        RETURN DISTINCT type(link) AS type ORDER BY type""",
        ids=list(element_ids),
    )
    if foreign:
        raise InputError(
            f"Nodes that kinband did not write are linked to this by {listed(row['type'] for row in foreign)}. "
            "Remove those relationships in Neo4j Browser first. Nothing was deleted."
        )
    tx.run_batched("UNWIND $rows AS id MATCH (n) WHERE elementId(n) = id DETACH DELETE n", element_ids)
