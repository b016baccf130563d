"""A curator's own Cypher, which may read but not write."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from neo4j.exceptions import ClientError
from neo4j.graph import Node, Path, Relationship

from kinband.cypher.connection import Graph
from kinband.cypher.transaction import frame_of
from kinband.engine.errors import InputError

_READ_ONLY = "This query would change the database, and `kinband cypher` only reads. Nothing was changed."


def query(graph: Graph, text: str, parameters: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Run a read-only query. Nodes and relationships come back as dictionaries of their properties."""
    values = dict(parameters or {})
    with graph.session() as session:
        try:
            # Read mode alone lets administration commands through, so the plan is checked first.
            planned = text if text.lstrip().upper().startswith(("EXPLAIN", "PROFILE")) else f"EXPLAIN {text}"
            # No `with`: its polite rollback would make Ctrl-C wait for the query.
            tx = session.begin_transaction(timeout=graph.timeout)
            if tx.run(planned, values).consume().query_type != "r":
                raise InputError(_READ_ONLY)
            result = tx.run(text, values)
            frame = frame_of(result.keys(), [[_plain(value) for value in record] for record in result])
            tx.rollback()
        except ClientError as error:
            code = error.code or ""
            if code.endswith("AccessMode"):
                raise InputError(_READ_ONLY) from error
            if code.endswith("ParameterMissing"):
                raise InputError(f"{error.message}. Give each with --param NAME=VALUE.") from error
            if ".Statement." in code or ".Procedure." in code:
                raise InputError(f"Neo4j cannot run this query: {error.message}") from error
            raise
    return frame


def _plain(value: Any) -> Any:
    if isinstance(value, Path):
        steps = [part for link, node in zip(value, value.nodes[1:], strict=True) for part in (link, node)]
        return _plain([value.start_node, *steps])
    if isinstance(value, Node | Relationship | dict):
        return {key: _plain(item) for key, item in sorted(value.items())}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, bytes | bytearray):
        return value.hex()
    return value if isinstance(value, str | int | float | None) else str(value)
