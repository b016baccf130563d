"""How an accession looks in every kind of picture: its words, their size in points, and the colours."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from pathlib import Path
from string import ascii_lowercase
from typing import NamedTuple

import matplotlib
from matplotlib.ft2font import FT2Font

from kinband.engine.reporting import short_probability
from kinband.engine.scores import LinkSupport
from kinband.engine.support import DOUBTS
from kinband.publish.pictures.notes import Note
from kinband.publish.pictures.scope import Member

FONT = "DejaVu Sans"
"""It comes with matplotlib, and is wider than what a viewer would put in its place."""
NAME_SIZE, SMALL_SIZE, NOTE_SIZE = 11.0, 8.5, 8.0

# An accession's cell, from the top: a tag with mu, where its links meet; an arrow; its box.
TAG_HEIGHT, ARROW_HEIGHT, BOX_HEIGHT = 14.0, 8.0, 32.0
BOX_TOP = TAG_HEIGHT + ARROW_HEIGHT
LINE_HEIGHT, CHIP_HEIGHT, ASIDE_SPACE = 11.0, 18.0, 8.0
MOST_NOTES, SHORT_NOTE, LONGEST_LINE = 4, 26, 44

INK, MUTED, RULE, STRIPE, FOCUS = "#16181d", "#565e6c", "#8b93a1", "#f3f5f7", "#ffe27a"
RED = "#c4271c"
LINE_COLOURS = {"taxon": MUTED, "recorded": MUTED, "refuted": RED, "decided": INK}
LINK_COLOURS = ("#2f6db5", "#2c8a5b", "#8557b8", "#12919e", "#86702c", "#3b3f9e", "#b5559a", "#6f9a2a")
"""No red or amber, which mark records."""
DOUBT_SIGNS = {doubt: f"?{letter}" for doubt, letter in zip(DOUBTS, ascii_lowercase, strict=False)}
"""What a tag says for each reason, which the key spells out."""


@dataclass(frozen=True)
class Mark:
    sign: str
    colour: str
    tint: str
    meaning: str


MARKS = {
    "conflicts": Mark("!", RED, "#fdeceb", "a record conflicts with the bands"),
    "date_conflict": Mark("d", RED, "#fdeceb", "a record conflicts with the dates"),
    "partly_agrees": Mark("~", "#9a5b00", "#fff5df", "a record partly agrees"),
}


class Line(NamedTuple):
    """Below a box's name and detail. `kind` is `taxon`, or a note's."""

    kind: str
    text: str


class Chip(NamedTuple):
    """One name in a box of siblings, placed from the middle of the box's top."""

    text: str
    x: float
    y: float
    width: float


@dataclass(frozen=True)
class Label:
    name: str
    detail: str
    tag: str
    width: float
    tag_width: float
    height: float = BOX_HEIGHT
    lines: tuple[Line, ...] = ()
    chips: tuple[Chip, ...] = ()


def label_of(member: Member) -> Label:
    accession = member.accession
    detail = f"{accession.id} · " * bool(accession.name) + (accession.date.text or "undated")
    # A cultivar is known by its name, and any other plant by its taxon.
    lines = [Line("taxon", accession.taxon)] * bool(accession.taxon and (accession.date.wild or not accession.name))
    lines += _note_lines(member.notes[:MOST_NOTES])
    if len(member.notes) > MOST_NOTES:
        lines.append(Line("recorded", f"and {len(member.notes) - MOST_NOTES} more"))
    lines = [Line(kind, clipped(text, LONGEST_LINE)) for kind, text in lines]
    # Beside the tag there must be room for the notes' links, and beyond them for a mark.
    beside = 20 + 2 * ASIDE_SPACE * sum(len(note.parents) for note in member.notes)
    label = _label(accession.name or accession.id, detail, tag_of(member, member.weakest), beside)
    width = max([label.width, *(text_width(line.text, NOTE_SIZE) + 14 for line in lines)])
    return replace(label, width=round(width, 1), height=BOX_HEIGHT + LINE_HEIGHT * len(lines), lines=tuple(lines))


def _note_lines(notes: Sequence[Note]) -> Iterator[Line]:
    """Notes that begin alike go under one heading. So does a long one, which would widen its box."""
    for (kind, heading), alike in groupby(notes, key=lambda note: (note.kind, note.text.partition(": ")[0])):
        texts = [note.text for note in alike]
        if len(texts) > 1 or len(texts[0]) > SHORT_NOTE:
            texts = [f"{heading}:", *(text.partition(": ")[2] for text in texts)]
        yield from (Line(kind, text) for text in texts)


def siblings_label(siblings: Sequence[Member]) -> Label:
    """The tag has the least of their figures."""
    weakest = min((member.weakest for member in siblings if member.weakest), default=None)
    least = min(siblings, key=lambda member: member.parentage.mu if member.parentage else 0)
    dates = [member.accession.date.text or "undated" for member in siblings]
    texts = [one_line(member.accession.name or member.accession.id) for member in siblings]
    if len(set(dates)) > 1:
        texts = [f"{text} · {one_line(date)}" for text, date in zip(texts, dates, strict=True)]
    title = f"{len(siblings)} full siblings" + f" · {dates[0]}" * (len(set(dates)) == 1)
    label = _label("", title, tag_of(least, weakest), 20)
    pitch = round(max(text_width(text, NAME_SIZE) for text in texts) + 26)
    columns = max(1, int(math.sqrt(len(texts) * CHIP_HEIGHT / pitch)), min(len(texts), int(label.width // pitch)))
    rows = math.ceil(len(texts) / columns)
    chips = tuple(
        Chip(text, (n // rows - (columns - 1) / 2) * pitch, CHIP_HEIGHT * (1 + n % rows) + 2, pitch - 2)
        for n, text in enumerate(texts)
    )
    return replace(label, width=max(label.width, columns * pitch + 6), height=CHIP_HEIGHT * (rows + 1) + 5, chips=chips)


def unsampled_label(name: str) -> Label:
    return _label(name, "not sampled", "", 0)


def _label(name: str, detail: str, tag: str, beside_tag: float) -> Label:
    name, detail, tag_width = one_line(name), one_line(detail), text_width(tag, SMALL_SIZE) + 10
    width = max(text_width(name, NAME_SIZE) + 16, text_width(detail, SMALL_SIZE) + 16, tag_width + beside_tag)
    return Label(name, detail, tag, round(width, 1), round(tag_width, 1))


def tag_of(member: Member, link: LinkSupport | None) -> str:
    """The parentage's mu and then a link's support, or that it was decided."""
    if not member.parentage:
        return ""
    kind = {"selfing": "selfed ", "sport": "sport ", "one_parent": "× ? "}.get(member.relation, "")
    support = f" | {short_probability(link.support)} {DOUBT_SIGNS.get(link.doubt, '')}".rstrip() if link else ""
    return kind + ("decided" if member.decided else short_probability(member.parentage.mu)) + support


def clipped(text: str, longest: int) -> str:
    """Cut in the middle, since numbered lines differ at their ends."""
    text, tail = one_line(text), longest // 4
    return text if len(text) <= longest else f"{text[: longest - tail - 1]}…{text[-tail:]}"


def one_line(text: str) -> str:
    """Without line breaks, and without the characters that XML forbids."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", " ".join(text.split()))


def text_width(text: str, size: float) -> float:
    return size * sum(map(_advance, text))


def in_font(letter: str) -> bool:
    return _font().get_char_index(ord(letter)) != 0


@cache
def _font() -> FT2Font:
    return FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")))


@cache
def _advance(letter: str) -> float:
    """In ems."""
    if not in_font(letter):
        return 0.0 if unicodedata.combining(letter) else 1.2
    font = _font()
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100
