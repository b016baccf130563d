"""A matplotlib figure in which one unit is one point, with a heading above and a key below."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, PathPatch
from matplotlib.path import Path

from kinband.publish.pictures import labels as look
from kinband.publish.pictures.colouring import NO_VALUE, Colouring, Swatch
from kinband.publish.pictures.labels import Mark, one_line, text_width
from kinband.publish.pictures.layout import Point, Step
from kinband.publish.pictures.strokes import STROKES

MARGIN, HEADING_HEIGHT, KEY_LINE, NARROWEST, WIDEST_KEY = 24.0, 58.0, 19.0, 520.0, 1200.0
TITLE_SIZE, KEY_SIZE = 17.0, 10.0

# Tried in turn for the letters that matplotlib's own font lacks.
OTHER_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Hiragino Sans",
    "Arial Unicode MS",
    "Droid Sans Fallback",
)


class Entry(NamedTuple):
    """Of the key. `sample` draws from its left end, in so much `room`."""

    meaning: str
    sample: Callable[["Sheet", float, float], None] | None = None
    room: float = 0


class Sheet:
    """The picture lies between `start` and `end`, and from 0 down to `height`. Each part of `key` starts a line."""

    def __init__(
        self, title: str, subtitle: str, start: float, end: float, height: float, key: Sequence[Sequence[Entry]]
    ) -> None:
        title, subtitle = one_line(title), one_line(subtitle)
        texts = [subtitle, *(entry.meaning for part in key for entry in part)]
        self.width = max(
            end - start, NARROWEST, text_width(title, TITLE_SIZE), *(text_width(t, KEY_SIZE) for t in texts)
        )
        self.left = left = (start + end - self.width) / 2
        placed = _flowed(key, min(self.width, WIDEST_KEY), height + 34)
        top, bottom = -HEADING_HEIGHT - MARGIN, max((y for _, y, _ in placed), default=height) + MARGIN
        self.figure = Figure(figsize=((self.width + 2 * MARGIN) / 72, (bottom - top) / 72), facecolor="white")
        across = (left - MARGIN, left + self.width + MARGIN)
        self._axes = self.figure.add_axes((0, 0, 1, 1), xlim=across, ylim=(bottom, top))
        self._axes.set_axis_off()
        installed = set(font_manager.get_font_names())
        self._fonts = [look.FONT, *(name for name in OTHER_FONTS if name in installed), "sans-serif"]

        self.text(left, -HEADING_HEIGHT + 8, title, TITLE_SIZE, ha="left")
        self.text(left, -HEADING_HEIGHT + 30, subtitle, KEY_SIZE, look.MUTED, ha="left")
        for x, y, entry in placed:
            if entry.sample:
                entry.sample(self, left + x, y)
            self.text(left + x + entry.room, y, entry.meaning, KEY_SIZE, look.MUTED, ha="left")

    def add(self, patch: Any) -> None:
        patch.set_clip_on(False)
        self._axes.add_artist(patch)

    def text(self, x: float, y: float, text: str, size: float, colour: str = look.INK, **style: Any) -> None:
        """Centred on `y` by its capitals, so that neighbours share a baseline."""
        style = {"ha": "center", "va": "baseline", "parse_math": False, "usetex": False, **style}
        self._axes.text(x, y + 0.36 * size, text, size=size, color=colour, family=self._fonts, **style)

    def box(self, x: float, top: float, width: float, height: float, radius: float, **style: Any) -> None:
        self.add(FancyBboxPatch((x - width / 2, top), width, height, f"round,pad=0,rounding_size={radius}", **style))

    def tag(self, x: float, top: float, text: str, width: float, doubtful: bool) -> None:
        fill, ink = (look.MUTED, "white") if doubtful else ("white", look.INK)
        self.box(x, top, width, look.TAG_HEIGHT, look.TAG_HEIGHT / 2, fc=fill, ec=look.RULE, lw=0.7)
        self.text(x, top + look.TAG_HEIGHT / 2, text, look.SMALL_SIZE, ink)

    def mark(self, x: float, y: float, mark: Mark) -> None:
        self.add(Circle((x, y), 6, fc=mark.colour, ec="white", lw=1))
        self.text(x, y, mark.sign, look.SMALL_SIZE, "white", weight="bold")

    def swatch(self, x: float, y: float, swatch: Swatch) -> None:
        self.box(x, y - 6, 12, 12, 2, fc=swatch.colour, ec=look.INK, lw=0.5)
        if swatch.sign:
            self.text(x, y, swatch.sign, look.SMALL_SIZE, weight="bold")

    def dot(self, x: float, y: float) -> None:
        self.add(Circle((x, y), 3.2, fc=look.INK, lw=0))

    def link(self, steps: Sequence[Step], kind: str, colour: str = look.MUTED, sport: bool = False) -> None:
        points: list[Point] = []
        codes = []
        for (x0, y0), (x1, y1) in steps:
            if points[-1:] != [(x0, y0)]:
                points.append((x0, y0))
                codes.append(Path.MOVETO)
            points += [(x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2), (x1, y1)]
            codes += [Path.CURVE4] * 3
        stroke, path = STROKES[kind], Path(points, codes)
        width = 2 * stroke.width + 1 if sport else stroke.width
        dashes = (0, [length / width for length in stroke.dashes]) if stroke.dashes else "solid"
        self.add(PathPatch(path, fill=False, ec=stroke.colour or colour, lw=width, ls=dashes, snap=False))
        if sport:
            self.add(PathPatch(path, fill=False, ec="white", lw=1.4, snap=False))

    def link_end(self, x: float, y: float, kind: str) -> None:
        """Where a link aside reaches a box: crossed out if it is refuted."""
        colour = STROKES[kind].colour
        if kind == "refuted":
            corners = [(x - 3, y - 3), (x + 3, y + 3), (x - 3, y + 3), (x + 3, y - 3)]
            self.add(PathPatch(Path(corners, [Path.MOVETO, Path.LINETO] * 2), ec=colour, lw=1.6))
        else:
            self.add(Circle((x, y), 2.6, fc=colour if kind == "decided" else "white", ec=colour, lw=1))


def swatch_entry(swatch: Swatch) -> Entry:
    return Entry(swatch.meaning, lambda sheet, x, y: sheet.swatch(x + 6, y, swatch), 18)


def mark_entry(mark: Mark) -> Entry:
    return Entry(mark.meaning, lambda sheet, x, y: sheet.mark(x + 6, y, mark), 18)


def legend(colouring: Colouring, ids: Sequence[str]) -> list[Entry]:
    """Of the colours that these plants have."""
    used = {colouring.swatches.get(id_) for id_ in ids}
    swatches = [swatch for swatch in colouring.legend if swatch in used]
    swatches += [NO_VALUE] * (None in used)
    return [Entry(f"Coloured by {one_line(colouring.title)}:"), *map(swatch_entry, swatches)]


def _flowed(key: Sequence[Sequence[Entry]], width: float, top: float) -> list[tuple[float, float, Entry]]:
    placed, y = [], top
    for part in filter(None, key):
        x = 0.0
        for entry in part:
            needed = entry.room + text_width(entry.meaning, KEY_SIZE)
            if x and x + needed > width:
                x, y = 0.0, y + KEY_LINE
            placed.append((x, y, entry))
            x += needed + 20
        y += KEY_LINE + 5
    return placed
