"""What the report's scripts draw: the diagram, its layouts, the colourings and the overviews."""

from collections.abc import Iterable, Mapping
from typing import Any

from kinband.engine.collection import Collection
from kinband.publish.pictures import labels as look
from kinband.publish.pictures.colouring import BAND_SWATCHES, NO_VALUE, by_values, columns_of
from kinband.publish.pictures.diagram import Diagram, diagram_of
from kinband.publish.pictures.groups import GROUPINGS, STANDINGS, Group, overview_of
from kinband.publish.pictures.layout import PORT_SPACE, Layout, Point, Step, lay_out
from kinband.publish.pictures.periods import ROWS, usual_rows
from kinband.publish.pictures.scope import Members, connected
from kinband.publish.pictures.strokes import STROKES

Data = dict[str, Any]

MOST_CELLS = 1500
"""Beyond this a whole pedigree takes minutes to lay out, and no one could read it."""

LOOK = {
    "tag": look.TAG_HEIGHT,
    "boxTop": look.BOX_TOP,
    "box": look.BOX_HEIGHT,
    "line": look.LINE_HEIGHT,
    "chip": look.CHIP_HEIGHT,
    "aside": look.ASIDE_SPACE,
    "port": PORT_SPACE,
    "colours": look.LINK_COLOURS,
    "muted": look.MUTED,
    "doubts": look.DOUBT_SIGNS,
    "marks": {verdict: vars(mark) for verdict, mark in look.MARKS.items()},
    "strokes": {kind: stroke._asdict() for kind, stroke in STROKES.items()},
    "standings": STANDINGS,
    "noValue": NO_VALUE,
}


def picture_data(members: Members, number: Mapping[str, int]) -> Data:
    """A cell of one plant has no label here, since the plant has it."""
    diagram = diagram_of(connected(members))
    colourings = [by_values(*column) for column in columns_of([one.accession for one in members.values()]).items()]
    return {
        "look": LOOK,
        "cells": [
            {"members": [number[member.accession.id] for member in cell.members]}
            | ({} if len(cell.members) == 1 else {"label": vars(cell.label)})
            for cell in diagram.cells
        ],
        "links": diagram.links,
        "rows": usual_rows(diagram),
        "layouts": {
            rows: _layout(diagram, lay_out(diagram, rows)) for rows in ROWS if len(diagram.cells) <= MOST_CELLS
        },
        "colourings": [
            {
                "title": one.title,
                "legend": one.legend,
                "places": [one.legend.index(one.swatches[id_]) if id_ in one.swatches else -1 for id_ in number],
            }
            for one in colourings
        ],
        "bandSwatches": dict(zip("10?", BAND_SWATCHES.values(), strict=True)),
    }


def overview_data(members: Members, data: Collection, number: Mapping[str, int]) -> Data:
    def group(one: Group) -> Data:
        return {"name": one.name, "dates": one.dates, "members": [number[id_] for id_ in one.ids]}

    overviews = {by: overview_of(members, by, data) for by in GROUPINGS}
    return {
        by: {**one.grouping._asdict(), "groups": list(map(group, one.groups)), "rest": group(one.rest)}
        for by, one in overviews.items()
    }


def _layout(diagram: Diagram, layout: Layout) -> Data:
    """Routes share most of their way. So each point is given once, with the one before it, and a route by its last."""
    points: dict[tuple[Point, int], int] = {}

    def last(steps: Iterable[Step]) -> int:
        before = -1
        for start, end in steps:
            for point in (end,) if before >= 0 else (start, end):
                before = points.setdefault((point, before), len(points))
        return before

    return {
        "rows": [row._asdict() for row in layout.rows],
        "places": [layout.places[n] for n in range(len(diagram.cells))],
        "routes": [last(layout.routes.get(link, ())) for link in diagram.links],
        "stems": {n: last(steps) for n, steps in layout.stems.items()},
        "points": [[x, y, before] for (x, y), before in points],
        "colours": layout.colours,
        "width": layout.width,
    }
