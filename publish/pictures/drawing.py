"""A pedigree as a matplotlib figure."""

from collections import defaultdict
from collections.abc import Mapping

from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle

from kinband.publish.pictures import labels as look
from kinband.publish.pictures.colouring import Colouring, Swatch
from kinband.publish.pictures.diagram import Cell, Diagram, diagram_of
from kinband.publish.pictures.key import box_entries, link_entries
from kinband.publish.pictures.labels import BOX_TOP
from kinband.publish.pictures.layout import Layout, Step, lay_out
from kinband.publish.pictures.scope import Picture
from kinband.publish.pictures.sheet import KEY_SIZE, Sheet, legend
from kinband.publish.pictures.strokes import RANK, weakest_kind

AXIS_WIDTH = 76.0


def draw(pedigree: Picture, rows: str | None = None, colouring: Colouring | None = None) -> Figure:
    diagram = diagram_of(pedigree.members, pedigree.focus)
    layout = lay_out(diagram, rows)
    key = [legend(colouring, list(pedigree.members)) if colouring else [], link_entries(layout)]
    key.append(box_entries(diagram, bool(colouring)))
    sheet = Sheet(pedigree.title, pedigree.subtitle, -AXIS_WIDTH, layout.width, layout.height, key)
    for caption, top, height in layout.rows:
        if height:
            sheet.add(
                Rectangle((sheet.left, top + BOX_TOP - 4), sheet.width, height - BOX_TOP + 8, fc=look.STRIPE, lw=0)
            )
            sheet.text(sheet.left + 6, top + BOX_TOP + look.BOX_HEIGHT / 2, caption, KEY_SIZE, look.MUTED, ha="left")
    # Colour then means one thing only.
    _draw_links(sheet, diagram, layout, {} if colouring else layout.colours)
    for n, (x, row) in layout.places.items():
        _draw_cell(sheet, x, layout.rows[row].top, diagram.cells[n], pedigree.focus, colouring)
    return sheet.figure


def _draw_links(sheet: Sheet, diagram: Diagram, layout: Layout, colours: Mapping[int, str]) -> None:
    lines = [
        (link.kind, colours.get(link.source, look.MUTED), link.sport, steps) for link, steps in layout.routes.items()
    ]
    lines += [
        (weakest_kind(diagram.cells[n].members[0]), look.MUTED, False, steps) for n, steps in layout.stems.items()
    ]
    strands: dict[tuple[str, str, bool], list[Step]] = defaultdict(list)
    drawn: set[Step] = set()
    for kind, colour, sport, steps in sorted(lines, key=lambda line: RANK[line[0]]):
        strands[kind, colour, sport] += [step for step in steps if step not in drawn]
        drawn.update(steps)
    for style, steps in reversed(strands.items()):
        if steps:
            sheet.link(steps, *style)
    for cross in dict.fromkeys(steps[0][0] for steps in layout.stems.values()):
        sheet.dot(*cross)
    for link, steps in layout.routes.items():
        if link.aside:
            x, y = steps[-1][1]
            sheet.link_end(x, y - 6, link.kind)


def _draw_cell(sheet: Sheet, x: float, top: float, cell: Cell, focus: str, colouring: Colouring | None) -> None:
    label, box_top = cell.label, top + BOX_TOP
    swatches = [colouring.swatches.get(member.accession.id) if colouring else None for member in cell.members]
    if any(member.accession.id == focus for member in cell.members):
        sheet.box(x, box_top - 4, label.width + 8, label.height + 8, 8, fc=look.FOCUS, lw=0)
    if label.tag:
        sheet.tag(x, top, label.tag, label.tag_width, any(map(cell.members[0].doubts, cell.members[0].sources)))
        stem, head = top + look.TAG_HEIGHT, box_top - 5
        arrow = [(x, stem), (x, head), (x - 2.5, head), (x, box_top - 1), (x + 2.5, head), (x, head)]
        sheet.add(Polygon(arrow, color=look.MUTED, lw=0.8))
    if label.chips:
        _draw_siblings(sheet, x, box_top, cell, swatches)
    elif cell.members:
        _draw_plant(sheet, x, box_top, cell, swatches[0], bool(colouring))
    else:
        sheet.box(x, box_top, label.width, label.height, label.height / 2, fc="white", ec=look.RULE, ls="--")
        _write_label(sheet, x, box_top, cell, look.MUTED)


def _draw_plant(sheet: Sheet, x: float, top: float, cell: Cell, swatch: Swatch | None, coloured: bool) -> None:
    (member,), label = cell.members, cell.label
    mark, black = look.MARKS.get(member.verdict), member.founder and not coloured
    plain = look.INK if black else mark.tint if mark and not coloured else "white"
    sheet.box(
        *(x, top, label.width, label.height, 5),
        fc=swatch.colour if swatch else plain,
        ec=mark.colour if mark else look.INK if member.founder else look.MUTED,
        lw=2.4 if member.founder and coloured else 2 if mark else 0.9,
        ls=":" if member.cut else "-",
    )
    _write_label(sheet, x, top, cell, "white" if black else look.INK if swatch else "")
    if mark:
        sheet.mark(x + label.width / 2 - 2, top - 1, mark)
    if swatch:
        sheet.swatch(x - label.width / 2 + 2, top - 1, swatch)


def _write_label(sheet: Sheet, x: float, top: float, cell: Cell, ink: str) -> None:
    """Without `ink`, each line has its own colour."""
    sheet.text(x, top + 11, cell.label.name, look.NAME_SIZE, ink or look.INK)
    sheet.text(x, top + 23.5, cell.label.detail, look.SMALL_SIZE, ink or look.MUTED)
    for n, (kind, text) in enumerate(cell.label.lines, start=1):
        slant = "italic" if kind == "taxon" else "normal"
        sheet.text(
            x, top + 23.5 + n * look.LINE_HEIGHT, text, look.NOTE_SIZE, ink or look.LINE_COLOURS[kind], style=slant
        )


def _draw_siblings(sheet: Sheet, x: float, top: float, cell: Cell, swatches: list[Swatch | None]) -> None:
    label = cell.label
    sheet.box(x, top, label.width, label.height, 5, fc="white", ec=look.MUTED, lw=0.9)
    sheet.text(x, top + 10, label.detail, look.SMALL_SIZE, look.MUTED)
    for chip, swatch in zip(label.chips, swatches, strict=True):
        middle, height = top + chip.y + look.CHIP_HEIGHT / 2 - 1, look.CHIP_HEIGHT - 2
        sheet.box(x + chip.x, top + chip.y, chip.width, height, 3, fc=swatch.colour if swatch else look.STRIPE, lw=0)
        sheet.text(x + chip.x + 5 * bool(swatch), middle, chip.text, look.NAME_SIZE)
        if swatch:
            sheet.text(x + chip.x - chip.width / 2 + 6, middle, swatch.sign, look.NOTE_SIZE, weight="bold")
