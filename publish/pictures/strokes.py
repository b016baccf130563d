"""The kinds of link, and how each is drawn. Weight and dashes tell them apart, so that colour need not."""

from typing import NamedTuple

from kinband.engine.scores import DOUBTFUL, WELL_SUPPORTED
from kinband.publish.pictures.labels import INK, MUTED, RED, RULE
from kinband.publish.pictures.scope import Member


class Stroke(NamedTuple):
    width: float
    dashes: tuple[float, ...]
    """In points."""
    colour: str
    """Empty for the parent's own."""
    meaning: str


STROKES = {
    "decided": Stroke(3.0, (), INK, "decided by the curator"),
    "sure": Stroke(1.9, (), "", f"well supported ({WELL_SUPPORTED} or more)"),
    "high_mu": Stroke(1.3, (), "", f"mu of {WELL_SUPPORTED} or more"),
    "low_mu": Stroke(0.6, (), "", f"mu under {WELL_SUPPORTED}"),
    "likely": Stroke(1.2, (6, 3), "", f"likely (support {DOUBTFUL} to {WELL_SUPPORTED})"),
    "doubtful": Stroke(1.2, (1.4, 2.4), "", f"doubtful (support under {DOUBTFUL})"),
    "overruled": Stroke(0.8, (3, 7), MUTED, "inferred, but the curator decided otherwise"),
    "unsampled": Stroke(0.8, (), RULE, "from an unsampled parent that siblings seem to share"),
    "recorded": Stroke(1.0, (8, 2.5, 1.5, 2.5), MUTED, "a recorded parent other than those drawn"),
    "refuted": Stroke(1.0, (8, 2.5, 1.5, 2.5), RED, "a recorded parent that the bands refute"),
}
"""Where links share a stretch, it takes the first of their kinds."""

RANK = {kind: rank for rank, kind in enumerate(STROKES)}


def link_kind(member: Member, source: str) -> str:
    """A run without support has no sure link, however high its mu."""
    assert member.parentage
    if member.decided or source in member.rulings:
        return "decided" if member.rulings.get(source, True) else "overruled"
    if source not in member.link_support:
        return "high_mu" if member.parentage.mu >= WELL_SUPPORTED else "low_mu"
    support = member.link_support[source].support
    return "sure" if support >= WELL_SUPPORTED else "likely" if support >= DOUBTFUL else "doubtful"


def weakest_kind(member: Member) -> str:
    """That of its weakest link, or `founder`."""
    return max((link_kind(member, source) for source in member.sources), key=RANK.__getitem__, default="founder")
