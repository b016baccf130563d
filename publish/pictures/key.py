"""The key of a pedigree, which explains whatever the picture has and nothing else."""

from typing import Any

from kinband.publish.pictures import labels as look
from kinband.publish.pictures.diagram import Diagram
from kinband.publish.pictures.layout import Layout
from kinband.publish.pictures.sheet import Entry, Sheet, mark_entry
from kinband.publish.pictures.strokes import STROKES

SAMPLE_LENGTH = 34.0


def link_entries(layout: Layout) -> list[Entry]:
    kinds = {link.kind for link in layout.routes}
    entries = [_link(kind, stroke.meaning) for kind, stroke in STROKES.items() if kind in kinds]
    if any(link.sport for link in layout.routes):
        entries.append(_link("high_mu", "a sport, or bud mutation", sport=True))
    if layout.stems:
        entries.append(Entry("a cross that gave several siblings", lambda sheet, x, y: sheet.dot(x + 4, y), 14))
    return entries


def box_entries(diagram: Diagram, coloured: bool) -> list[Entry]:
    members = [member for cell in diagram.cells for member in cell.members]
    relations = {member.relation for member in members}
    weakest = [member.weakest for member in members if member.weakest]
    doubts, verdicts = {link.doubt for link in weakest}, {member.verdict for member in members}
    inferred = any(member.parentage and not member.decided for member in members)
    founder = {"fc": "white", "ec": look.INK, "lw": 2.4} if coloured else {"color": look.INK}
    entries = [
        (any(member.founder for member in members), _box("founder", **founder)),
        (any(member.cut for member in members), _box("its parents are not drawn", fc="white", ec=look.MUTED, ls=":")),
        (inferred and not weakest, _tag("0.85", "mu: this parentage's probability among the candidates")),
        (bool(weakest), _tag("0.85 | 0.97", "mu among the candidates | support: the probability of its weakest link")),
        (any(member.parentage and member.decided for member in members), _tag("decided", "the curator's decision")),
        ("selfing" in relations, _tag("selfed", "a selfing")),
        ("one_parent" in relations, _tag("× ?", "the other parent was not sampled")),
        *((verdict in verdicts, mark_entry(mark)) for verdict, mark in look.MARKS.items()),
        *((doubt in doubts, _tag(sign, doubt, doubtful=True)) for doubt, sign in look.DOUBT_SIGNS.items()),
        (any(cell.label.chips for cell in diagram.cells), Entry("A box of siblings has the least of their figures.")),
        (bool(diagram.links) and not coloured, Entry("Links from one parent share a colour.")),
        (inferred and not weakest, Entry("Doubtful links are not marked. kinband runs add-support adds that.")),
    ]
    return [entry for present, entry in entries if present]


def _link(kind: str, meaning: str, sport: bool = False) -> Entry:
    def sample(sheet: Sheet, x: float, y: float) -> None:
        sheet.link([((x, y), (x + SAMPLE_LENGTH, y))], kind, sport=sport)
        if kind in ("recorded", "refuted"):
            sheet.link_end(x + SAMPLE_LENGTH, y, kind)

    return Entry(meaning, sample, SAMPLE_LENGTH + 8)


def _box(meaning: str, **style: Any) -> Entry:
    return Entry(meaning, lambda sheet, x, y: sheet.box(x + 6, y - 6, 12, 12, 3, **style), 18)


def _tag(text: str, meaning: str, doubtful: bool = False) -> Entry:
    width = look.text_width(text, look.SMALL_SIZE) + 10
    return Entry(
        meaning, lambda sheet, x, y: sheet.tag(x + width / 2, y - look.TAG_HEIGHT / 2, text, width, doubtful), width + 6
    )
