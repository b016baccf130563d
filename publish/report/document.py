"""The report's HTML, with its data, scripts and styles inside it."""

from collections.abc import Mapping
from pathlib import Path

import jinja2

from kinband.cypher import Graph, Version, describe_run
from kinband.cypher.decision_notices import decision_notice
from kinband.cypher.support import support_notice
from kinband.cypher.whole import read_whole
from kinband.engine.errors import InputError
from kinband.engine.marker_words import worded
from kinband.engine.reporting import SILENT, Reporter
from kinband.publish.files import write_text
from kinband.publish.pictures.labels import MARKS
from kinband.publish.report.data import page_data
from kinband.publish.report.libraries import load_libraries
from kinband.publish.verdict_words import CAUSES, VERDICTS

PAGE = Path(__file__).parent / "page"
SCRIPTS = (
    *("facts", "words", "colours", "scenes", "cells", "picture", "moving", "overview"),
    *("gel", "loci", "evidence", "plant", "plants", "records", "tasks", "search", "printing", "page"),
)
STYLES = ("page", "picture", "narrow", "paper")


def report_html(graph: Graph, version: Version, *, reporter: Reporter = SILENT) -> str:
    """The whole page, with its scripts and styles inside it. It opens at this version, and holds the run's others.

    The first report on a computer downloads the page's JavaScript libraries into the cache.
    """
    libraries = load_libraries(reporter)
    run = describe_run(graph, version.run, collection=version.collection)
    thresholds = [version.threshold] if version.accepted else run["thresholds"]
    data = read_whole(graph, version, lambda: page_data(graph, version, thresholds))
    if notice := decision_notice(graph, version):
        reporter.warn(notice)
    noun = data["gel"]["noun"]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PAGE), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return templates.get_template("page.html").render(
        version=version,
        run=run,
        data={**data, "verdicts": _worded(VERDICTS, noun), "causes": _worded(CAUSES, noun)},
        noun=noun,
        marks=MARKS,
        support_notice=support_notice(graph, version.collection, version.run, accepted=version.accepted),
        decision_notice=notice,
        styles=[(PAGE / f"{name}.css").read_text("utf-8") for name in STYLES],
        libraries=libraries,
        scripts=[(PAGE / f"{name}.js").read_text("utf-8") for name in SCRIPTS],
    )


def _worded(meanings: Mapping[str, str], noun: str) -> dict[str, str]:
    return {name: worded(meaning, noun) for name, meaning in meanings.items()}


def write_report(graph: Graph, version: Version, path: str | Path, *, reporter: Reporter = SILENT) -> None:
    """Write the page of `report_html` to a .html file, whole or not at all."""
    path = Path(path)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A browser would not know that {path} is a page. End its name in .html.")
    write_text(path, report_html(graph, version, reporter=reporter))
