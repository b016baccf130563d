"""How much kinband reads. Most limits are far above real use, and are there so that a wrong file fails at once."""

from kinband.engine.errors import InputError

MOST_BYTES = 500_000_000
MOST_CELLS = 100_000_000
MOST_NAMES = 100_000
"""Accessions, and likewise bands."""
MOST_LOCI = 5_000
"""SSRs and SNPs. This one is within real use: more would take long, and be too tightly linked to tell any more."""
LONGEST_CELL = 131_072
"""In characters."""
ROOM_PER_CELL = 25
_FREE_ROOM = 10_000_000


def is_mostly_void(room: int, filled: int) -> bool:
    """Whether a table of `room` cells would take memory out of all proportion to what it holds."""
    return room > max(_FREE_ROOM, ROOM_PER_CELL * filled)


def check_size(name: str, amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise InputError(
            f"{name} is too large: kinband reads up to {limit:,} {unit}. "
            "Check that it is the right file, and delete stray cells far from the table."
        )
