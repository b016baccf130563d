"""What Neo4j Browser's guide starts from."""

from dataclasses import asdict

from kinband.cypher.connection import Graph
from kinband.cypher.transaction import Row
from kinband.cypher.versions import DEMO_COLLECTION, NotFoundError, Version, find_version

# The youngest plant with parents has the fullest ancestry.
_PLANT = """
MATCH (e:Evidence {collection: $collection, run: $run, kinband: true})
WITH e ORDER BY coalesce(e.mu[0] >= $threshold AND size(e.parents) > 0, false) DESC, coalesce(e.date_last, '') DESC,
    e.accession LIMIT 1
MATCH (a:Accession {collection: $collection, id: e.accession, kinband: true})
RETURN a.id AS accession, a.name AS name"""


def guide_version(graph: Graph, collection: str | None, run: str | None, threshold: float | None) -> Version | None:
    """As `find_version`, but with nothing named it never refuses: it takes the user's newest run, if there is any."""
    if (collection, run, threshold) != (None, None, None):
        return find_version(graph, collection, run, threshold)
    try:
        return find_version(graph)
    except NotFoundError:
        rows = graph.read(
            """MATCH (r:Run {kinband: true}) RETURN r.collection AS collection
            ORDER BY r.collection = $demo, r.created DESC, collection LIMIT 1""",
            demo=DEMO_COLLECTION,
        )
        return find_version(graph, rows[0]["collection"]) if rows else None


def guide_parameters(graph: Graph, version: Version) -> Row:
    """The version and a plant of it, under the names that the guide, the cookbook and the library use."""
    (plant,) = graph.read(_PLANT, **asdict(version))
    return asdict(version) | plant
