"""kinband's own Neo4j server: downloaded once, started on demand, reachable from this computer only."""

from kinband.cypher.local.server import LocalServer, ServerStatus

__all__ = ["LocalServer", "ServerStatus"]
