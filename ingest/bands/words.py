"""Formats that are lines of words and not tables, whichever separator or spreadsheet they have been through."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from kinband.ingest.bands.block import Bounds
from kinband.ingest.bands.plain import Plan
from kinband.ingest.bands.refusals import NoBandsError
from kinband.ingest.io.grid import Grid
from kinband.ingest.notes import Notes

SAVE_GENOTYPES = "Save it as GENEPOP, GenAlEx, VCF or a table with a column for each locus, which kinband reads."


def numbered_lines(grid: Grid) -> Iterator[tuple[int, str]]:
    """The lines that hold something, counting from 1."""
    # A spreadsheet fills every line with separators, and quotes the cells that hold one.
    resaved = not grid.text or len({grid.lengths[n] for n in range(min(len(grid.rows), 5))}) == 1
    lines = (
        (" ".join(filter(None, row)) for row in grid.rows)
        if resaved
        else (line[0] for line in re.finditer(r"(?m)^.*$", grid.text))
    )
    return ((n, text) for n, line in enumerate(lines, 1) if (text := line.strip(" \t,;")))


def opening(grid: Grid) -> str:
    """The start of a file, by which its format is known."""
    return "\n".join(line[:500] for _, line in islice(numbered_lines(grid), 60))


def words_of(line: str) -> list[str]:
    return re.findall(r'[^\s,;|"]+', line)


def plan_of(grid: Grid, layout: str, bands: Sequence[str], rows: list[list[str]], notes: Notes, *missing: str) -> Plan:
    """Each row is a plant's name, which may be empty, and then its calls."""
    table = grid.rearranged([["", *bands], *rows])
    return Plan(table, layout, Bounds(1), Bounds(1), "rows", missing=missing, notes=notes)


def genotypes(grid: Grid, layout: str, mend: str = SAVE_GENOTYPES) -> NoBandsError:
    return NoBandsError(f"{grid.name} is {layout} of codominant genotypes, and not of bands. {mend}")


def names_within_groups(plants: list[tuple[str, str]], noun: str, grid: Grid, notes: Notes) -> list[str]:
    """Each sample or family may number its plants afresh, and those are no replicates."""
    groups = Counter(name for _, name in set(plants))
    if max(groups.values()) == 1:
        return [name for _, name in plants]
    names = [f"{group}_{name}" if groups[name] > 1 else name for group, name in plants]
    example = next(new for new, (_, old) in zip(names, plants, strict=True) if new != old)
    notes.warn(f"{grid.name}: a name used in more than one {noun} got its {noun}'s in front, as in {example!r}.")
    return names
