"""The graph: its schema, the writes, the query library and the local server."""

from kinband.cypher.adhoc import query
from kinband.cypher.connection import Graph, GraphUnavailableError
from kinband.cypher.runs import (
    add_threshold,
    delete_run,
    describe_run,
    ingest,
    list_runs,
    load_scores,
    save_run,
)
from kinband.cypher.schema import SchemaTooNewError
from kinband.cypher.versions import NotFoundError, Version, find_version

__all__ = [
    "Graph",
    "GraphUnavailableError",
    "NotFoundError",
    "SchemaTooNewError",
    "Version",
    "add_threshold",
    "delete_run",
    "describe_run",
    "find_version",
    "ingest",
    "list_runs",
    "load_scores",
    "query",
    "save_run",
]
