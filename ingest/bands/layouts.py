"""Telling which program's layout a grid is in, and what that layout fixes."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from kinband.engine.errors import InputError
from kinband.ingest import headings
from kinband.ingest.bands.arlequin import arlequin_plan
from kinband.ingest.bands.block import Bounds
from kinband.ingest.bands.calls import Classifier, Kind
from kinband.ingest.bands.fstat import fstat_plan
from kinband.ingest.bands.nexus import nexus_plan
from kinband.ingest.bands.ntsys import ntsys_plan
from kinband.ingest.bands.other_formats import refuse_other_format
from kinband.ingest.bands.plain import Plan
from kinband.ingest.bands.popgene import popgene_plan
from kinband.ingest.bands.refusals import AS_GENOTYPES, NoBandsError
from kinband.ingest.bands.structure import structure_plan
from kinband.ingest.io.grid import Grid, refuse_long_cells
from kinband.ingest.io.limits import MOST_CELLS, MOST_NAMES, check_size, is_mostly_void
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_DART_NAMES = ("cloneid", "alleleid", "markername")
_DART_DETAILS = re.compile(r"callrate|oneratio|pic|avgreaddepth|stdevreaddepth|qpmr|reproducibility|\w+sequence\w*")
_PACKED = re.compile(r"[01?-]{12,}")


def plan_for(grid: Grid, options: ReadOptions) -> Plan:
    if options.layout is None:
        refuse_other_format(grid)
    grid = grid.with_errors()
    recognisers: dict[str, Callable[[Grid, ReadOptions], Plan | None]] = {
        "nexus": nexus_plan,
        "arlequin": arlequin_plan,
        "popgene": popgene_plan,
        "fstat": fstat_plan,
        "ntsys": ntsys_plan,
        "dart": _dart_plan,
        "genalex": _genalex_plan,
        "aflp-surv": _aflp_surv_plan,
        "structure": structure_plan,
    }
    for layout, recognise in recognisers.items():
        if options.layout in (None, layout) and grid.rows and (plan := recognise(grid, options)):
            return plan
    if options.layout not in (None, "table"):
        raise NoBandsError(f"{grid.name} is not laid out as --layout {options.layout} needs. Try without that option.")
    refuse_long_cells(grid)
    return long_plan(grid) or _packed_plan(grid) or table_plan(grid, Classifier(options))


def _counts(row: list[str]) -> list[int]:
    """The whole numbers with which a row starts."""
    counts = []
    for cell in row:
        if not re.fullmatch(r"[0-9]{1,9}(?:[.,]0+)?", cell):
            break
        counts.append(int(re.split("[.,]", cell)[0]))
    return counts


def genalex_counts(grid: Grid) -> Iterator[tuple[int, int, int, bool]]:
    """Each row that may be GenAlEx's first, its numbers of loci and samples, and whether its populations add up."""
    for top, row in enumerate(grid.rows[:10]):
        counts = _counts(row)
        if len(counts) >= 3 and min(counts) >= 1 and counts[1] >= 2:
            loci, samples, populations, *sizes = counts
            fits = sum(sizes[:populations]) == samples if sizes else not any(row[3:]) and len(row) > 3
            yield top, loci, samples, fits


def _genalex_plan(grid: Grid, options: ReadOptions) -> Plan | None:
    """A row of counts (loci, samples, populations and their sizes), a row of titles, and the headings."""
    classify = Classifier(options)
    for top, loci, samples, fits in genalex_counts(grid):
        row = grid.rows[top]
        below = [n for n in range(top + 1, min(top + 6, len(grid.rows))) if any(grid.rows[n][2:])]
        # The row of titles may have been dropped, if it was empty.
        data = [
            n for n in below if n > top + 2 or all(classify[cell] <= Kind.BLANK for cell in grid.rows[n][2 : 2 + loci])
        ]
        if not (fits or options.layout) or not data or (data[0] == top + 1 and not options.layout):
            continue
        first = next((n for n in data if grid.rows[n][0] and not headings.is_known(grid.rows[n][0])), data[0])
        header = max((n for n in below if n < first), default=top)
        names = grid.rows[header][2 : 2 + 2 * loci]
        if len(names) == 2 * loci and all(names[::2]) and not any(names[1::2]) and grid.rows[first][1 + 2 * loci]:
            raise NoBandsError(f"{grid.name} is a GenAlEx file of codominant genotypes, not of bands. {AS_GENOTYPES}")
        # Coordinates and other extras follow an empty column.
        gaps = (c for c in range(2 + loci, len(row)) if not grid.rows[header][c] and not grid.rows[first][c])
        along = Bounds(2, next(gaps, len(row)) - 1 if len(row) == 2 + loci or not any(names[loci : loci + 1]) else None)
        place, down = f"row {header + 1}", Bounds(header + 1, ignored=frozenset(range(top, header)))
        return Plan(grid, "a GenAlEx file", down, along, "rows", "column A", place, declared=(samples, loci))
    return None


def _aflp_surv_plan(grid: Grid, options: ReadOptions) -> Plan | None:
    """The numbers of populations and loci before the loci's names; population, individual and calls; END."""
    used = [n for n, row in enumerate(grid.rows) if any(row)]
    ended = grid.rows[-1][0].upper() == "END" and not any(grid.rows[-1][1:])
    for top in used[:5]:
        counts, body = _counts(grid.rows[top][:2]), [n for n in used[: -1 if ended else None] if n > top]
        if len(counts) < 2 or not body:
            continue
        names = list(filter(None, grid.rows[top][2:]))
        fits = len(names) == counts[1] > 1 and len({grid.rows[n][0] for n in body}) == counts[0]
        if ended or options.layout or (fits and not set(names) <= {"0", "1"}):
            down, declared = Bounds(top + 1, body[-1]), (len(body), counts[1])
            return Plan(grid, "an AFLP-SURV file", down, Bounds(2), "rows", "column B", None, ("9",), declared)
    return None


class DartHead(NamedTuple):
    row: int
    keys: list[str]
    """The first headings, folded."""
    name: int
    first: int
    """The columns of the markers' names, and of the first sample."""

    @property
    def of_snps(self) -> bool:
        return bool({"snp", "snpposition", "oneratiosnp"} & set(self.keys))


def dart_head(grid: Grid) -> DartHead | None:
    """Markers in rows. The rows above the headings have a star over each column that is not a sample."""
    for header, row in enumerate(grid.rows[:30]):
        keys = list(map(headings.key, row[:80]))
        name = next((n for n, key in enumerate(keys) if key in _DART_NAMES), None)
        stars = [above for above in grid.rows[:header] if above[0] == "*"]
        details = [n for n, key in enumerate(keys) if _DART_DETAILS.fullmatch(key)]
        # A report of SNPs must never pass for a table of dosages, whose 2 means something else.
        if name is None and details and {"snp", "snpposition"} & set(keys) and (stars or len(details) > 2):
            name = 0
        if name is not None and (stars or details):
            first = next((n for n, cell in enumerate(stars[-1]) if cell != "*"), len(row)) if stars else details[-1] + 1
            return DartHead(header, keys, name, first)
    return None


def _dart_plan(grid: Grid, options: ReadOptions) -> Plan | None:
    if not (head := dart_head(grid)):
        return None
    if head.of_snps:
        raise NoBandsError(
            f"{grid.name} is a DArT report of SNP genotypes, and not of bands. Give --markers snp, "
            "or the SilicoDArT report of the same order."
        )
    places = f"row {head.row + 1}", grid.rows[head.row][head.name]
    return Plan(grid, "a SilicoDArT report", Bounds(head.row + 1), Bounds(head.first), "columns", *places)


def long_plan(grid: Grid) -> Plan | None:
    """One row for each call, as databases export them."""
    if not grid.rows or not 3 <= len(grid.rows[0]) <= 8:
        return None
    header, *body = [row for row in grid.rows if any(row[1:])] or [[]]
    plant, band, primer = (
        next((n for n, cell in enumerate(header) if headings.names_role(cell, *roles)), None)
        for roles in (("accession", "name"), ("band", "size"), ("primer",))
    )
    words = ("call", "value", "score", "presence", "present", "state")
    call = next((n for n, cell in enumerate(header) if headings.key(cell) in words), None)
    if plant is None or band is None or call is None:
        return None
    cells: dict[str, dict[tuple[str, str], str]] = {}
    for row in body:
        key = ("" if primer is None else row[primer], row[band])
        if cells.setdefault(row[plant], {}).setdefault(key, row[call]) != row[call]:
            raise InputError(f"{grid.name} gives {row[plant]} two different calls for band {row[band]}. Keep one.")
    bands = list(dict.fromkeys(key for calls in cells.values() for key in calls))
    if is_mostly_void(len(cells) * len(bands), len(body)):
        raise InputError(
            f"{grid.name} is too large a table for what it holds: its {len(body):,} calls, one a row, name "
            f"{len(cells):,} accessions and {len(bands):,} bands, which makes {len(cells) * len(bands):,} cells. "
            f"Check that {header[plant]!r} and {header[band]!r} name each plant and band alike in all its rows."
        )
    check_size(grid.name, max(len(cells), len(bands)), MOST_NAMES, "accessions, and as many bands")
    check_size(grid.name, len(cells) * len(bands), MOST_CELLS, "cells")
    heads = [["primer", *(key[0] for key in bands)], ["accession", *(key[1] for key in bands)]]
    rows = [[id_, *(calls.get(key, "") for key in bands)] for id_, calls in cells.items()]
    return Plan(grid.rearranged(heads + rows), "a list with a row for each call", Bounds(2), Bounds(1), "rows")


def _packed_plan(grid: Grid) -> Plan | None:
    """A name, and then all its calls written together, as in PHYLIP."""
    if not grid.rows or len(grid.rows[0]) != 2:
        return None
    used = [row for row in grid.rows if any(row)]
    packed = [row for row in used if _PACKED.fullmatch(row[1])]
    if len(packed) < 2 or len(packed) < len(used) - 2:
        return None
    top = grid.rows.index(packed[0])
    rows = [[row[0], *row[1]] if n >= top else [] for n, row in enumerate(grid.rows)]
    return Plan(grid.rearranged(rows), "a list of names, each with its calls run together", accessions_in="rows")


def table_plan(grid: Grid, classify: Classifier) -> Plan:
    """R, and so RawGeno, write no cell over the row names, which leaves every heading one column to the left."""
    width = len(grid.rows[0]) if grid.rows else 0
    top = next(
        (n for n, row in enumerate(grid.rows[:20]) if sum(map(bool, row)) * 2 >= width and row[-2:-1] != [""]), None
    )
    if top is None or width < 2:
        return Plan(grid)
    header, body = grid.rows[top], [row for row in grid.rows[top + 1 : top + 50] if any(row)]
    last_is_call = sum(classify[row[-1]] < Kind.BLANK for row in body) * 2 > len(body)
    all_names = all(header[:-1]) and sum(classify[cell] > Kind.BLANK for cell in header) * 2 >= width - 1
    stems = Counter(map(headings.stem, header[:-1]))
    in_series = stems[headings.stem(header[0])] > 1
    if header[-1] or not (all_names and last_is_call) or headings.is_known(header[0]):
        return Plan(grid)
    if width == 2 and any(classify[row[0]] <= Kind.ONE for row in body[1:]):
        return Plan(grid)
    if grid.lengths[top] >= width and not in_series:
        return Plan(grid)
    notes = Notes()
    notes.describe(f"{grid.name}: row {top + 1} has no cell over the first column, so it was moved one to the right.")
    rows = [*grid.rows[:top], ["", *header[:-1]], *grid.rows[top + 1 :]]
    return Plan(replace(grid, rows=rows), "a table as R and RawGeno write them", notes=notes)
