"""STRUCTURE's genotypes, whose row of loci, if there is one, need not stand over their columns."""

import re
from itertools import takewhile
from statistics import median

from kinband.engine.errors import InputError
from kinband.engine.reporting import counted
from kinband.ingest import headings
from kinband.ingest.bands.calls import number
from kinband.ingest.bands.plain import call_range
from kinband.ingest.bands.structure import is_called_structure
from kinband.ingest.bands.words import words_of
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.cells import BESIDE, SMALLEST_SIZE, alleles_in
from kinband.ingest.genotypes.columns import groups_in, lines_of_a_plant
from kinband.ingest.genotypes.spelling import Written
from kinband.ingest.genotypes.table import NoGenotypesError, Wanted, bare_table, kept_loci
from kinband.ingest.io.grid import Grid, column_letters
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_LAYOUT = "a STRUCTURE file"
_MOST_LABELS = 16
_WHOLE = re.compile(r"-?\d+(?:[.,]0+)?")


def structure_cells(grid: Grid, options: ReadOptions, wanted: Wanted) -> Written | None:
    """None for a file with a heading over every column, which is a plain table."""
    if grid.separator == "\t" and any(len(words_of(cell)) > 1 for cell in grid.rows[-1][2:]):
        grid = grid.split_by(" ") if is_called_structure(grid, options) else grid
    used = {n: row for n, row in enumerate(grid.rows) if any(row) and not row[0].startswith("#")}
    start = next((n for n, row in list(used.items())[:12] if all(row)), None)
    if start is None or not _WHOLE.fullmatch(used[start][-1]):
        return None
    if any(headings.is_known(cell) for n in used if n <= start for cell in used[n][:2]):
        return None
    body = {n: row for n, row in used.items() if n >= start}
    rows, width = list(body.values()), len(used[start])
    copies = lines_of_a_plant([row[0] for row in rows])
    heads = [row for n, row in used.items() if n < start and (width < 5 or sum(map(bool, row)) > 1)]
    # Under the loci's names there may be rows of recessive alleles and of distances.
    head = next((row for row in heads[::-1] if any(cell and number(cell) is None for cell in row)), None)
    head = head or next(iter(heads), [])
    names, notes = tidy_names(list(filter(None, head))), Notes()
    columns = 1 if copies > 1 else 2
    paired = groups_in(names)
    in_twos = len(paired) > 1 and all(len(group.places) == 2 for group in paired)
    if in_twos and (len(names) * columns >= width or not head[0] or copies > 1):
        return None
    told = call_range(options.calls)[1].first if options.calls else None
    first = width - columns * len(names) if names else told or _first_allele(grid, rows, copies, wanted)
    if told and told != first:
        return None
    sure = is_called_structure(grid, options) or copies > 1 or grid.separator in (" ", "\t")
    aligned = bool(names) and not head[0] and head.index(next(filter(None, head))) == first
    if not 0 < first <= _MOST_LABELS or (width - first) % columns or not (sure or aligned or head[:1] != [""]):
        return None
    if names and not aligned and first > 2 and not told and _are_sizes(rows, first - 1):
        raise InputError(
            f"{grid.name} names {counted(len(names), 'locus')}, but has alleles before their columns too, in column "
            f"{column_letters(first - 1)}. Mend its row of loci. If the alleles do start after that column, "
            f"give --calls {column_letters(first)}1."
        )
    if short := [(n, row.index("")) for n, row in body.items() if not all(row)]:
        raise InputError.listing(
            [
                f"{grid.name}, row {n + 1} has {count} cells where {_LAYOUT} needs {width} in every row. Write -9 for "
                "a missing allele, and no spaces in a name."
                for n, count in short
            ]
        )
    shape = f"{copies} rows a plant" if copies > 1 else "two columns a locus"
    notes.describe(f"{grid.name}: {_LAYOUT} with {shape}, and {counted(len(rows) // copies, 'accession')}.")
    notes.warn(grid.doubt)
    if first > 1:
        notes.say(f"{grid.name}: set aside {counted(first - 1, 'column')} of populations and flags.")
    if not names and not told:
        notes.warn(
            f"{grid.name} has no row of loci, so they are numbered, and their alleles were taken to start in column "
            f"{column_letters(first)}. If they start elsewhere, say where, as in --calls {column_letters(first + 1)}1."
        )
    names = names or [f"locus{n + 1}" for n in range((width - first) // columns)]
    kept = kept_loci(grid.name, len(names), options, notes)
    spans = [slice(first + k * columns, first + (k + 1) * columns) for k in kept]
    cells = (
        [BESIDE.join([cell for row in rows[n : n + copies] for cell in row[span]]) for span in spans]
        for n in range(0, len(rows), copies)
    )
    loci, places = [names[k] for k in kept], [f"row {n + 1}" for n in list(body)[::copies]]
    plants = bare_table(grid, tidy_names([row[0] for row in rows[::copies]]), loci, notes, places)
    return Written(plants, _LAYOUT, loci, cells, fits=lambda cell: len(alleles_in(cell) or ()) < 2)


def _are_sizes(rows: list[list[str]], column: int) -> bool:
    values = [number(row[column]) for row in rows[:200]]
    read = [value for value in values if value and value > 0]
    if not read:
        return -9 in values
    return values.count(None) * 2 < len(values) and SMALLEST_SIZE <= median(read) < 1000


def _first_allele(grid: Grid, rows: list[list[str]], copies: int, wanted: Wanted) -> int:
    """Without a row of loci only the sizes show where the labels end, and small codes do not."""
    width = len(rows[0])
    sized = len(list(takewhile(lambda column: _are_sizes(rows, column), range(width - 1, 0, -1))))
    if sized and (copies > 1 or sized % 2 == 0):
        return width - sized
    if not wanted.kind:
        raise NoGenotypesError(f"{grid.name} may hold bands.")
    raise InputError(
        f"{grid.name} has no row of loci, and its alleles cannot be told from the populations and flags before them. "
        "Add a row with the loci's names, or say where the alleles start, as in --calls C1."
    )
