"""A pedigree in Graphviz's DOT language, for those who want to restyle it."""

import textwrap
from itertools import pairwise

from kinband.engine.reporting import short_probability
from kinband.publish.pictures import labels as look
from kinband.publish.pictures.colouring import Colouring
from kinband.publish.pictures.diagram import Cell, Diagram, Link, diagram_of
from kinband.publish.pictures.labels import one_line
from kinband.publish.pictures.periods import generations, periods
from kinband.publish.pictures.scope import Picture
from kinband.publish.pictures.strokes import STROKES


def dot_text(pedigree: Picture, rows: str | None = None, colouring: Colouring | None = None) -> str:
    """Nodes are numbered, since DOT cannot quote every identifier. The attribute `accession` holds it."""
    diagram = diagram_of(pedigree.members, group_siblings=False)
    lines = [
        f"graph {_attributes(label=_lines(pedigree.title, pedigree.subtitle), labelloc='t', fontname='Helvetica')}",
        f"node {_attributes(shape='box', style='rounded,filled', fillcolor='white', fontname='Helvetica')}",
        f"edge {_attributes(color=look.MUTED, fontname='Helvetica', fontsize='11')}",
    ]
    lines += [f"n{n} {_node(cell, pedigree.focus, colouring)}" for n, cell in enumerate(diagram.cells, start=1)]
    widths = [0.0] * len(diagram.cells)
    spans = generations(diagram, widths) if rows == "generation" else periods(diagram, widths, 0.0)
    for n, period in enumerate(spans):
        lines.append(f"period{n} {_attributes(label=period.caption, shape='plaintext', fontcolor=look.MUTED)}")
        lines.append(f"{{rank=same; period{n}; {'; '.join(f'n{cell + 1}' for cell in period.cells)}}}")
    lines += [f"period{upper} -> period{lower} [style=invis]" for upper, lower in pairwise(range(len(spans)))]
    lines += [f"n{link.source + 1} -> n{link.target + 1} {_edge(diagram, link)}" for link in diagram.links]
    return "digraph pedigree {\n" + "".join(f"    {line};\n" for line in lines) + "}\n"


def _edge(diagram: Diagram, link: Link) -> str:
    stroke, (child,) = STROKES[link.kind], diagram.cells[link.target].members
    dashes = "dotted" if link.kind == "doubtful" else "dashed" if stroke.dashes else "solid"
    style = {"label": look.tag_of(child, None), "style": dashes}
    if link.aside:
        ending = "tee" if link.kind == "refuted" else "odot"
        style |= {
            "label": link.kind.replace("refuted", "recorded, refuted"),
            "arrowhead": ending,
            "constraint": "false",
        }
    elif link.kind == "unsampled":
        style |= {"label": ""}
    elif found := child.link_support.get(diagram.cells[link.source].members[0].accession.id):
        words = [style["label"], f"support {short_probability(found.support)}", *textwrap.wrap(found.doubt, 24)]
        style |= {"label": _lines(*words), "support": str(found.support)}
    colour = ":".join([stroke.colour or look.MUTED] * (1 + link.sport))
    return _attributes(**style, kind=link.kind, penwidth=f"{stroke.width:g}", color=colour)


def _node(cell: Cell, focus: str, colouring: Colouring | None) -> str:
    texts = [cell.label.name, cell.label.detail, *(line.text for line in cell.label.lines)]
    if not cell.members:
        return _attributes(label=_lines(*texts), shape="ellipse", style="dashed")
    (member,) = cell.members
    style: dict[str, str] = {}
    if mark := look.MARKS.get(member.verdict):
        texts.append(mark.meaning)
        style |= {"color": mark.colour, "penwidth": "3"}
    if colouring and (swatch := colouring.swatches.get(member.accession.id)):
        texts.append(f"{colouring.title}: {swatch.meaning}")
        style |= {"fillcolor": swatch.colour}
    if member.founder:
        style |= {"penwidth": "3"} if colouring else {"fillcolor": "black", "fontcolor": "white"}
    if member.cut:
        style |= {"style": "rounded,filled,dotted"}
    if member.accession.id == focus:
        style |= {"peripheries": "2"}
    return _attributes(accession=_lines(member.accession.id), label=_lines(*texts), **style)


def _lines(*texts: str) -> str:
    """Graphviz gives a meaning to backslashes, and to HTML's entities even in plain labels."""
    return r"\n".join(one_line(text).replace("\\", r"\\").replace('"', r"\"").replace("&", "&amp;") for text in texts)


def _attributes(**values: str) -> str:
    return "[" + ", ".join(f'{name}="{value}"' for name, value in values.items()) + "]"
