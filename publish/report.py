"""A version as one HTML page that works offline."""

from pathlib import Path

import jinja2

from kinband.cypher import Graph, Version, conflicts, describe_run
from kinband.publish.tables import plain_rows

PAGE = Path(__file__).parent / "report_page"


def report_html(graph: Graph, version: Version) -> str:
    """The whole page, with its scripts and styles inside it."""
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(PAGE), autoescape=True)
    run = describe_run(graph, version.run, collection=version.collection)
    records = plain_rows(conflicts(graph, version))
    return templates.get_template("page.html").render(version=version, run=run, records=records)
