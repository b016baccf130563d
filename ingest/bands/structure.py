"""STRUCTURE's input: label, population and flags before the alleles, with a locus on two rows or in two columns."""

import re
from pathlib import PurePath

import numpy as np

from kinband.ingest import headings
from kinband.ingest.bands.block import Bounds
from kinband.ingest.bands.calls import Classifier, Kind, Kinds
from kinband.ingest.bands.plain import Plan, call_range
from kinband.ingest.io.grid import Grid, column_letters
from kinband.ingest.notes import Notes, counted
from kinband.ingest.options import ReadOptions

_LOCUS = re.compile(r"\d")
_SUFFIXES = (".str", ".stru", ".struct", ".structure")
_MOST_FLAG_COLUMNS, _MOST_EXTRA_COLUMNS = 6, 16


def is_called_structure(grid: Grid, options: ReadOptions) -> bool:
    return options.layout == "structure" or PurePath(grid.file).suffix.lower() in _SUFFIXES


def structure_plan(grid: Grid, options: ReadOptions) -> Plan | None:
    """Only for a file with something that a plain table has not, since the two can look alike."""
    told = is_called_structure(grid, options)
    classify = Classifier(options)
    if grid.separator == "\t" and "1 0" in grid.rows[-1][-1] + grid.rows[-1][-1][::-1]:
        grid = grid.split_by(" ")
    used = [n for n, row in enumerate(grid.rows) if any(row)]
    start = next((k for k, n in enumerate(used[:12]) if all(grid.rows[n])), None)
    if start is None:
        return None
    if any(headings.is_known(cell) for n in used[: start + 1] for cell in grid.rows[n][:3]):
        if not told:
            return None
        start += any(map(headings.is_known, grid.rows[used[start]][:3])) and start + 1 < len(used)
    body = [grid.rows[n] for n in used[start:]]
    heads = [[cell for cell in grid.rows[n] if cell and not headings.is_known(cell)] for n in used[:start]]
    heads = [head for head in heads if len(head) == len(heads[-1])]
    ids, width = [row[0] for row in body], len(body[0])
    two_rows = ids[::2] == ids[1::2] and len(set(ids)) * 2 == len(ids)
    populations = width > 2 and all(row[1].isdecimal() and len(row[1]) < 3 and int(row[1]) for row in body)
    extras = _extra_columns(classify.kinds([row[:_MOST_EXTRA_COLUMNS] for row in body]), width)
    # Spreadsheets and R put a band's name over its calls, and STRUCTURE at the start of the line.
    loci_listed = bool(heads and grid.rows[used[start - 1]][0]) and all(map(_LOCUS.search, heads[-1]))
    # One series of names from the start of the line has no heading for the labels, so any columns over are flags.
    flagged = loci_listed and grid.separator in (" ", "\t") and len(set(map(headings.stem, heads[-1]))) == 1
    first, two_columns = _first_call(heads, width, extras, populations or flagged, loci_listed)
    if not (told or two_rows or len(set(ids)) == len(ids)) or (
        first == 1 and len(heads) == 1 and not two_rows and not two_columns
    ):
        return None

    kinds = classify.kinds(body)
    if (kinds[:, 0] <= int(Kind.ONE)).all() or (kinds == int(Kind.BLANK)).any():
        return None
    counted_out = first is not None
    if first is None:
        bare = not heads and (told or populations or two_rows or grid.separator == " ")
        heads, two_columns = [], False
        foreign = np.flatnonzero((kinds[:, : _MOST_FLAG_COLUMNS + 1] > int(Kind.BLANK)).any(axis=0))
        first = 2 if populations and (told or 1 in foreign or (two_rows and width % 2)) else 1
        first = 2 if populations and width % 2 == 0 and _doubled(kinds[:, 2:]) else first
        first = max([first, *(int(column) + 1 for column in foreign if told and column < 3)])
        first = max(first, extras) if bare or told else first
        # Where each locus has two columns, the twins show how many flags stand before them.
        twins = (c for c in range(first, first + _MOST_FLAG_COLUMNS) if populations and _doubled(kinds[:, c:]))
        first = first if two_rows else next(twins, first)
    if options.calls:
        first = call_range(options.calls)[1].first or first
    alleles = kinds[:, first:]
    if not alleles.size or (alleles > int(Kind.BLANK)).any():
        return None
    two_columns = two_columns or (not heads and not two_rows and _doubled(alleles))
    recessive = any(set(head) == {"0"} for head in heads)
    sure = (
        told
        or recessive
        or two_columns
        or (first > 1 and (populations or (flagged and counted_out)))
        or (first > 2 and first >= extras > 1)
    )
    if two_columns and alleles.shape[1] % 2:
        return None
    pair = (alleles[::2], alleles[1::2]) if two_rows else (alleles[:, ::2], alleles[:, 1::2]) if two_columns else None
    mixed = int(np.count_nonzero(pair[0] + pair[1] == 1)) if pair else 0
    # Pairs of rows that disagree may as well be replicates.
    if not sure and (not two_rows or mixed):
        return None

    notes = Notes()
    if mixed:
        notes.warn(
            f"{grid.name}: {counted(mixed, 'call')} with one allele 1 and one 0 were read as present. "
            "If the pairs of rows are replicates, give --layout table --repeated replicates."
        )
    if first > 1:
        notes.say(f"{grid.name}: set aside {counted(first - 1, 'column')} of populations and flags. See --calls.")
    guessed = first > 1 and not (counted_out or two_columns or options.calls)
    if guessed and (first > 2 or _follows(alleles[:, 0], body)):
        notes.warn(
            f"{grid.name} has no row of loci, so its calls were taken to start in column {column_letters(first)}. "
            f"If that is a flag of 1 and 0, such as PopFlag, give --calls {column_letters(first + 1)}1."
        )
    if pair:
        alleles = np.where((pair[0] == int(Kind.ONE)) | (pair[1] == int(Kind.ONE)), Kind.ONE, np.minimum(*pair))
    names = next((head for head in heads[:1] if set(head) != {"0"}), [""] * alleles.shape[1])
    spelling = np.array(["0", "1", *["?"] * (len(Kind) - 2)], dtype=object)
    rows = [[id_, *calls] for id_, calls in zip(ids[:: 1 + two_rows], spelling[alleles].tolist(), strict=True)]
    shape = "two rows an individual" if two_rows else "two columns a locus" if two_columns else "one row an individual"
    table = grid.rearranged([["", *names], *rows])
    return Plan(table, f"a STRUCTURE file with {shape}", Bounds(1), Bounds(1), "rows", notes=notes, obeys_calls=True)


def _extra_columns(kinds: Kinds, width: int) -> int:
    """How many columns reach to the last that is plainly no band, such as a place or a height."""
    foreign = np.count_nonzero(kinds > int(Kind.BLANK), axis=0)
    numbered = (foreign > 1) & (foreign + np.count_nonzero(kinds == int(Kind.ONE), axis=0) == len(kinds))
    plain = np.flatnonzero((foreign * 2 > len(kinds)) | numbered)
    return int(plain[-1]) + 1 if plain.size and plain[-1] + 3 < width else 1


def _follows(band: Kinds, body: list[list[str]]) -> bool:
    """Whether the plants of each population agree in a band, as they do in a flag."""
    populations = [row[1] for row in body]
    return len(set(zip(populations, band.tolist(), strict=True))) == len(set(populations)) <= len(body) // 2


def _first_call(
    heads: list[list[str]], width: int, extras: int, populations: bool, loci_listed: bool
) -> tuple[int | None, bool]:
    """Where the rows above, which have one cell a locus, put the first call; and whether a locus has two columns."""
    loci = len(heads[-1]) if heads else 0
    for columns in (2, 1):
        first = width - columns * loci
        flags = populations and first <= _MOST_FLAG_COLUMNS
        others = loci_listed and (populations or extras > 1) and first <= _MOST_EXTRA_COLUMNS
        if loci > 1 and first >= extras and (first == 1 or flags or others):
            return first, columns == 2
    return None, False


def _doubled(alleles: Kinds) -> bool:
    """Whether every column is followed by its twin, too often to be chance."""
    if alleles.shape[1] % 2:
        return False
    left, right = alleles[:, ::2], alleles[:, 1::2]
    twins = (left == right) | ((left == int(Kind.ONE)) & (right == int(Kind.UNCALLED)))
    return bool(twins.all() and min(np.count_nonzero(left == kind) for kind in (0, 1)) >= 8)
