"""Saying what a file is, when it is not a band table or has cells that are not calls."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from kinband.engine.errors import MOST_PROBLEMS_LISTED, InputError
from kinband.ingest import headings
from kinband.ingest.bands.block import Side
from kinband.ingest.bands.calls import Kind, Kinds, number
from kinband.ingest.bands.lines import Lines
from kinband.ingest.io.grid import Grid
from kinband.ingest.notes import quoted

AS_GENOTYPES = "To read it as genotypes, give --markers ssr or --markers snp."

_PEAK = re.compile(r"(?:peak)?(?:height|area|conc|concentration|rfu|intensity|molarity)\w*")
_GENOTYPE = re.compile(r"\d+ ?[/:|] ?\d+|[ACGT][/:|]?[ACGT]?")
_DOSAGES = (
    "holds 0, 1 and 2, which look like allele dosages and not bands. If they count a SNP's alleles, give --markers "
    "snp. If they are bands, give --present-code 2, or --missing-code 2 if 2 marks a missing call."
)


class NoBandsError(InputError):
    """This file or sheet is something other than a band table."""


def refuse_peak_list(grid: Grid) -> None:
    for row in grid.rows[:40]:
        keys = [headings.key(cell).rstrip("0123456789") for cell in row[:60]]
        if any(headings.names_role(key, "size") for key in keys) and any(map(_PEAK.fullmatch, keys)):
            raise NoBandsError(
                f"{grid.name} is a peak list, with the size and strength of each peak, and not a band table. The peaks "
                "need binning first, for example in RawGeno or GeneMapper. Give kinband the table of 1 and 0 from that."
            )


def has_more_genotypes(grid: Grid, kinds: Kinds) -> bool:
    """Whether the few columns of 1 and 0 that were found are only flags beside genotypes such as A/G."""
    genotypes = sum(bool(_GENOTYPE.fullmatch(cell)) for row in grid.rows[:50] for cell in row[:300])
    return genotypes > 2 * min(len(grid.rows), 50) and genotypes > 2 * kinds[:50, :300].size


def no_bands(rows: Lines) -> NoBandsError:
    """What a grid without a matrix of calls seems to be instead."""
    grid = rows.grid
    refuse_peak_list(grid)
    cells = Counter(cell for row in grid.rows[1:300] for cell in row[1:300] if cell not in ("", "-9"))
    values = [value for cell in cells.elements() if (value := number(cell)) is not None and value >= 0]
    pairs = sum(count for cell, count in cells.items() if _GENOTYPE.fullmatch(cell))
    top = [row[:30] for row in grid.rows[:5]]
    if not grid.rows:
        problem = "is empty."
    elif sum(map(any, grid.rows)) == 1:
        problem = "has only one row, and no calls."
    elif grid.text.lstrip().startswith(("<", "{")):
        problem = "is HTML, XML or JSON, and not a table. Open it in a spreadsheet program and save it as xlsx or CSV."
    elif any(_heads(row, "child") and _heads(row, "parent1", "parentage") for row in top):
        problem = "has no calls, and looks like records of parentage. Give those with --records."
    elif any(_heads(row, "accession", "name") and _heads(row, "date") for row in top) and len(grid.rows[0]) < 30:
        problem = (
            "has no calls, and looks like a list of accessions. Give the band table first, and this with --accessions."
        )
    elif _is_distances(grid):
        problem = "has no matrix of calls. It looks like distances or similarities: give the bands behind them."
    elif len(values) * 2 > cells.total() and 2 in values and set(values) <= {0, 1, 2}:
        problem = _DOSAGES if 0 in values else _one_and_two()
    elif pairs * 2 > cells.total() or (len(values) * 2 > cells.total() and all(v.is_integer() for v in values)):
        problem = f"seems to hold allele sizes, genotypes or counts, and not bands. {AS_GENOTYPES}"
    else:
        problem = (
            "has no matrix of calls (1/0, +/-, true/false or present/absent). If it uses other codes, name them with "
            f"--present-code and --absent-code. If its cells were not told apart, give --separator. {AS_GENOTYPES}"
        )
    return NoBandsError(f"{grid.name} {problem}")


def _heads(row: list[str], *roles: str) -> bool:
    return any(headings.names_role(cell, *roles) for cell in row if not re.fullmatch(r"(?i)p\d", cell))


def _is_distances(grid: Grid) -> bool:
    """The same names head the rows and the columns."""
    down = [row[0] for row in grid.rows[1:4]]
    return len(set(down) - {""}) == 3 and down == grid.rows[0][1:4] and not down[0].isdecimal()


def _one_and_two() -> str:
    return (
        "holds 1 and 2 but no 0, which look like allele codes. If they are bands, say which is which, "
        "as in --present-code 2 --absent-code 1. If they are SNPs, give --markers snp."
    )


def cell_problems(rows: Side, columns: Side, kinds: Kinds, about: Callable[[int, int], str]) -> list[str]:
    """What is wrong inside the matrix. `about` names the accession and band of a cell, counted within it."""
    lines, name = rows.lines, rows.lines.grid.name
    foreign = kinds > int(Kind.BLANK)
    if not foreign.any():
        return []
    problems = []
    sums = np.flatnonzero(foreign.any(axis=1) & ((kinds != int(Kind.BLANK)).sum(axis=1) == 1)).tolist()
    if len(sums) > 2 and kinds.shape[1] > 5:
        foreign[sums] = False
        lone = [rows.members[row] for row in sums]
        problems.append(
            f"{name}, {lines.places(lone)}: each has one value in place of calls, like a calculation. "
            f'Delete such rows, or leave them out with --ignore "rows {lone[0] + 1}-{lone[-1] + 1}".'
        )
    places = np.argwhere(foreign)
    sample = places[:: 1 + len(places) // 5000].tolist()
    spellings = Counter(lines.cell(rows.members[row], columns.members[column]) for row, column in sample)
    twos = sum(count for cell, count in spellings.items() if number(cell) == 2)
    if twos * 10 >= spellings.total() * 9 and twos > 1 and foreign.any(axis=0).sum() > 1:
        row, column = sample[0]
        first = f"{lines.place(rows.members[row])}, {columns.lines.place(columns.members[column])}"
        kind = _DOSAGES if (kinds == int(Kind.ZERO)).any() else _one_and_two()
        return [*problems, f"{name} {kind} The first is in {first}."]
    shown = places[: MOST_PROBLEMS_LISTED - 5].tolist()
    for row, column in shown:
        cell = lines.cell(rows.members[row], columns.members[column])
        mend = "Write 1, 0, or leave it empty."
        if number(cell) == 2:
            mend = "Write 1 or 0, or give --markers snp if the table holds dosages."
        if spellings[cell] > 1 and len(cell) < 10:
            mend += f" If it marks a missing call, give --missing-code={cell}."
        if foreign[:, column].sum() > 2:
            mend += f' If the column holds no calls, give --ignore "{columns.lines.place(columns.members[column])}".'
        place = f", {lines.place(rows.members[row])}, {columns.lines.place(columns.members[column])}"
        problems.append(
            f"{name}{place * lines.grid.in_place} ({about(row, column)}): {quoted(cell)} is not a call. {mend}"
        )
    if len(places) > len(shown):
        commonest = ", ".join(quoted(cell) for cell, _ in spellings.most_common(5))
        problems.append(f"{name} has {len(places) - len(shown):,} more such cells. The commonest are {commonest}.")
    return problems


def length_problems(rows: Side, columns: Side, kinds: Kinds, *, last_named: bool) -> list[str]:
    """Rows with a cell too few or too many, in which every later call may have slipped."""
    grid, last = rows.lines.grid, columns.members[-1]
    scored = (kinds != int(Kind.BLANK)).any(axis=1)
    lengths = {row: grid.lengths[row] for row, any_call in zip(rows.members, scored, strict=True) if any_call}
    usual = Counter(lengths.values()).most_common(1)[0][0]
    reach = np.flatnonzero(kinds[:, -1] != int(Kind.BLANK)).tolist()
    if not last_named and len(reach) * 2 < len(lengths):
        return [
            f"{grid.name}, row {rows.members[row] + 1} runs on to {columns.lines.place(last)}, past the other rows. "
            "Look for a cell too many, or a separator inside a name."
            for row in reach
        ]
    return [
        f"{grid.name}, row {row + 1} has {length} cells where {max(usual, last + 1)} are needed, so its calls may have "
        "slipped. Give it a cell for each band, empty or ? where the call is missing."
        for row, length in lengths.items()
        if length <= last
    ]
