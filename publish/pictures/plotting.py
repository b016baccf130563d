"""Writing a picture of a version, or of one accession's family."""

import math
import warnings
from pathlib import Path
from typing import Any

import matplotlib.style

from kinband.cypher import Graph, Version, load_scores
from kinband.cypher.decision_notices import decision_notice
from kinband.cypher.questions import find_member
from kinband.cypher.whole import read_whole
from kinband.engine.collection import Collection
from kinband.engine.errors import InputError
from kinband.engine.option_names import option
from kinband.engine.reporting import SILENT, Reporter, counted, listed
from kinband.publish.files import write_text
from kinband.publish.pictures.colouring import Colouring, find_colouring
from kinband.publish.pictures.dot import dot_text
from kinband.publish.pictures.drawing import draw
from kinband.publish.pictures.groups import GROUPINGS, Overview, overview_of
from kinband.publish.pictures.overview import draw_overview
from kinband.publish.pictures.periods import ROWS
from kinband.publish.pictures.saving import save_figure
from kinband.publish.pictures.scope import Members, Picture, family, load_members, whole

GRAPHVIZ = (".dot", ".gv")
FORMATS = (".svg", ".png", ".pdf", *GRAPHVIZ)
CROWDED = 200
SHARP_DPI, LEGIBLE_DPI, MOST_PIXELS = 144, 65, 80e6

# Text stays text, and the same pedigree gives the same bytes.
_STYLE = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "kinband", "text.hinting": "none"}
_NO_DATE: dict[str, dict[str, Any]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def plot(
    graph: Graph,
    version: Version,
    path: str | Path,
    accession: str | None = None,
    *,
    generations: int | None = None,
    rows: str | None = None,
    colour_by: str | None = None,
    overview: str | None = None,
    reporter: Reporter = SILENT,
) -> Picture:
    """Write a version's pedigree, or an accession's family, in the format that the suffix names. Returns what it drew.

    A family has `generations` up and down, or else as many as fit a page. `rows` is `date` or `generation`.
    `colour_by` is `taxon`, a column of the accession list or a band. An `overview` by `family`, `clone` or `founder`
    has a bar for each such group in place of the pedigree.
    """
    path = Path(path)
    _check(path, accession, generations, rows, overview)

    def read() -> tuple[Members, Collection | None]:
        members = load_members(graph, version)
        if colour_by is None and overview is None:
            return members, None
        return members, load_scores(graph, version.run, collection=version.collection, todays_ids=True).collection

    members, data = read_whole(graph, version, read)
    colouring = groups = None
    if data and colour_by is not None:
        colouring = find_colouring(colour_by, [member.accession for member in members.values()], data)
    if data and overview:
        groups = overview_of(members, overview, data)
        grouped = f"{len(members) - len(groups.rest.ids):,} of them in {counted(len(groups.groups), 'group')}"
        pedigree = Picture(version, members, f"{counted(len(members), 'accession')}, {grouped}.")
    elif accession is not None:
        pedigree = family(version, members, find_member(graph, version, accession), generations)
    else:
        pedigree = whole(version, members)
    if not pedigree.members:
        raise InputError(f"There are no links to draw in {version}. `kinband founders` says why.")
    if notice := decision_notice(graph, version):
        reporter.warn(notice)
    with reporter.task("Drawing"):
        write_picture(pedigree, path, reporter, rows=rows, colouring=colouring, overview=groups)
    if len(pedigree.members) > CROWDED and not overview:
        reporter.say(
            "That is a crowded picture. `--overview founder`, one family or `kinband report` is easier to read."
        )
    return pedigree


def _check(path: Path, accession: str | None, generations: int | None, rows: str | None, overview: str | None) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"Cannot tell which kind of picture {path} should be. End it in .svg, .png, .pdf or .dot.")
    if generations is not None and (accession is None or generations < 1):
        raise InputError("--generations takes 1 or more, and needs an accession to count from.")
    for name, value, choices in (("rows", rows, ROWS), ("overview", overview, tuple(GROUPINGS))):
        if value is not None and value not in choices:
            raise InputError(f"{option(name)} takes one of {listed(choices)}, not {value!r}.")
    if overview and (accession is not None or rows):
        raise InputError(f"An overview is of the whole collection, so it takes no accession and no {option('rows')}.")
    if overview and path.suffix.lower() in GRAPHVIZ:
        raise InputError("An overview has no links for Graphviz to draw. End its name in .svg, .png or .pdf.")


def write_picture(
    pedigree: Picture,
    path: Path,
    reporter: Reporter = SILENT,
    *,
    rows: str | None = None,
    colouring: Colouring | None = None,
    overview: Overview | None = None,
) -> None:
    suffix = path.suffix.lower()
    if suffix in GRAPHVIZ:
        write_text(path, dot_text(pedigree, rows, colouring))
        return
    with matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph")
        figure = draw_overview(pedigree, overview, colouring) if overview else draw(pedigree, rows, colouring)
        dpi = min(SHARP_DPI, math.sqrt(MOST_PIXELS / math.prod(figure.get_size_inches())))
        if suffix == ".png" and dpi < LEGIBLE_DPI:
            reporter.warn("The names are hard to read in a PNG of this many accessions. SVG and PDF stay sharp.")
        save_figure(figure, path, dpi=dpi, metadata=_NO_DATE.get(suffix))
    if suffix != ".svg" and any("Glyph" in str(warning.message) for warning in caught):
        reporter.warn("No font was found for some letters of the names. An SVG or `kinband report` will show them.")
