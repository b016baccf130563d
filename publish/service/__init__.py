"""A read-only web service over the graph: BrAPI 2.1, a few JSON routes, and the report."""

from kinband.publish.service.access import read_token
from kinband.publish.service.app import create_app
from kinband.publish.service.running import serve
from kinband.publish.service.source import Selection, Source

__all__ = ["Selection", "Source", "create_app", "read_token", "serve"]
