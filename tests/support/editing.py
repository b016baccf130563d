"""Changing the graph behind kinband's back, as someone in Neo4j Browser can."""

import neo4j


def edit(graph, collection, query, **parameters):
    """Run a query, in which `$c` is the collection, and make sure that it changed something."""
    with graph.session(neo4j.WRITE_ACCESS) as session:
        result = session.run(query, c=collection, **parameters)
        rows = result.data()
        assert result.consume().counters.contains_updates
    return rows


def wipe(graph, collection):
    graph.write(lambda tx: tx.run("MATCH (n {collection: $c}) DETACH DELETE n", c=collection))
