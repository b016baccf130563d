"""A collection's groups as a figure: a bar for each, divided by how sure its plants' parents are, or by colour."""

from collections import Counter

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from kinband.engine.reporting import counted
from kinband.publish.pictures import labels as look
from kinband.publish.pictures.colouring import NO_VALUE, Colouring
from kinband.publish.pictures.groups import STANDINGS, Group, Overview
from kinband.publish.pictures.scope import Picture
from kinband.publish.pictures.sheet import KEY_SIZE, Entry, Sheet, legend, swatch_entry
from kinband.publish.pictures.strokes import weakest_kind

MOST_GROUPS = 40
ROW_HEIGHT, BAR_HEIGHT, BAR_LENGTH, LONGEST_NAME = 19.0, 13.0, 360.0, 70


def draw_overview(picture: Picture, overview: Overview, colouring: Colouring | None = None) -> Figure:
    members, groups = picture.members, overview.groups[:MOST_GROUPS]
    smaller = overview.groups[MOST_GROUPS:]
    others = [Group(f"in {counted(len(smaller), 'more group')}", [id_ for one in smaller for id_ in one.ids], "")]
    others = [group for group in (*others, overview.rest) if group.ids]
    if colouring:
        order, key = [*colouring.legend, NO_VALUE], legend(colouring, list(members))
        swatches = {id_: colouring.swatches.get(id_, NO_VALUE) for id_ in members}
    else:
        order, swatches = [*STANDINGS.values()], {id_: STANDINGS[weakest_kind(one)] for id_, one in members.items()}
        key = [Entry("Each plant's weakest link:"), *(swatch_entry(one) for one in order if one in swatches.values())]
    remarks = [
        Entry(overview.grouping.meaning),
        *[Entry("The bars below the rule show shares, not sizes.")] * bool(others),
    ]

    rows = [*groups, *others]
    names = [look.clipped(group.name, LONGEST_NAME) for group in rows]
    dates_at = max(look.text_width(name, KEY_SIZE) for name in (*names, overview.grouping.title)) + 16
    count_at = dates_at + max(look.text_width(group.dates, KEY_SIZE) for group in rows) + 70
    bar_at = count_at + 12
    end = bar_at + BAR_LENGTH + 110
    title = f"{picture.title}, by {overview.grouping.title}"
    sheet = Sheet(title, picture.subtitle, 0, end, ROW_HEIGHT * (len(rows) + 1), [key, remarks])

    def write(y: float, name: str, dates: str, plants: str, disputed: str, colour: str) -> None:
        for x, text, side in ((4, name, "left"), (dates_at, dates, "left"), (count_at, plants, "right")):
            sheet.text(x, y, text, KEY_SIZE, colour, ha=side)
        sheet.text(end - 4, y, disputed, KEY_SIZE, look.RED if disputed.isdigit() else colour, ha="right")

    write(ROW_HEIGHT / 2, overview.grouping.title, "dates", "plants", "record in conflict", look.MUTED)
    for n, (group, name) in enumerate(zip(rows, names, strict=True)):
        top, grouped = ROW_HEIGHT * (n + 1), n < len(groups)
        if n % 2 == 0:
            sheet.add(Rectangle((0, top), end, ROW_HEIGHT, fc=look.STRIPE, lw=0))
        if n == len(groups):
            sheet.add(Rectangle((0, top), end, 0.8, fc=look.INK, lw=0))
        disputed = sum(members[id_].verdict in ("conflicts", "date_conflict") for id_ in group.ids)
        texts = (name, group.dates, f"{len(group.ids):,}", str(disputed or ""))
        write(top + ROW_HEIGHT / 2, *texts, look.INK if grouped else look.MUTED)
        counts, x = Counter(swatches[id_] for id_ in group.ids), bar_at
        for swatch in (one for one in order if counts[one]):
            length = BAR_LENGTH * counts[swatch] / len((groups[0] if grouped else group).ids)
            corner = (x, top + (ROW_HEIGHT - BAR_HEIGHT) / 2)
            sheet.add(Rectangle(corner, length, BAR_HEIGHT, fc=swatch.colour, ec=look.MUTED, lw=0.4))
            if swatch.sign and length > 9:
                sheet.text(x + length / 2, top + ROW_HEIGHT / 2, swatch.sign, look.NOTE_SIZE, weight="bold")
            x += length
    return sheet.figure
