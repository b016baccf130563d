"""The band tables in a file: its one table, or those of a workbook's sheets that are meant."""

from collections.abc import Collection, Sequence

from kinband.engine.band_names import PRIMER_NAME
from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.ingest.bands.calls import Classifier, Kind
from kinband.ingest.bands.layouts import plan_for
from kinband.ingest.bands.other_formats import refuse_genotypes, refuse_other_format
from kinband.ingest.bands.plain import BandTable
from kinband.ingest.bands.primers import primers_in_names
from kinband.ingest.bands.refusals import NoBandsError
from kinband.ingest.bands.stacks import read_blocks
from kinband.ingest.io.grid import Grid
from kinband.ingest.io.workbooks import ALL_SHEETS
from kinband.ingest.options import ReadOptions


def band_tables(grids: Sequence[Grid], options: ReadOptions, known: Collection[str]) -> list[BandTable]:
    tables = []
    blocks: dict[BandTable, list[BandTable]] = {}
    faulty: dict[str, str] = {}
    others: dict[str, str] = {}
    for grid in grids:
        try:
            first, *below = _read(grid, options, known)
            tables.append(first)
            blocks[first] = [first, *below]
        except NoBandsError as error:
            others[grid.sheet] = str(error)
        except InputError as error:
            (faulty if len(grids) == 1 or _mostly_calls(grid, options) else others)[grid.sheet] = str(error)
    named = bool(options.sheet) and tuple(options.sheet) != (ALL_SHEETS,)
    if others and (named or not (tables or faulty)):
        raise InputError("\n".join([*faulty.values(), *others.values()]))
    if not named and (faulty or not all(table.sparse for table in tables)):
        others |= {table.grid.sheet: "" for table in tables if table.sparse}
        tables = [table for table in tables if not table.sparse]
    if len(tables) + len(faulty) > 1 and not options.sheet and (faulty or not _one_for_each_primer(tables)):
        sheets = [
            f"{t.grid.sheet!r} ({len(t.ids)} accessions, {sum(len(b.bands) for b in blocks[t])} bands)" for t in tables
        ]
        sheets += [f"{sheet!r} (with faults)" for sheet in faulty]
        raise InputError(
            f"{grids[0].file} has several sheets that could each be the data: {listed(sheets)}. Choose one with "
            "--sheet NAME. To join sheets of different primers, repeat --sheet, or give --sheet all."
        )
    if faulty:
        raise InputError("\n".join(faulty.values()))
    if others:
        tables[0].notes.say(f"{grids[0].file}: no band table in the sheets {listed(map(repr, others))}. See --sheet.")
    return [block for table in tables for block in blocks[table]]


def _read(grid: Grid, options: ReadOptions, known: Collection[str]) -> list[BandTable]:
    try:
        return read_blocks(plan_for(grid, options), options, known)
    except InputError:
        if options.layout is None:
            refuse_other_format(grid, unread=True)
            refuse_genotypes(grid)
        raise


def _mostly_calls(grid: Grid, options: ReadOptions) -> bool:
    """Tells a band table with faults from a sheet of results that has many a 0 and 1."""
    kinds = Classifier(options).kinds(grid.rows)
    calls, numbers = (kinds < int(Kind.BLANK)).sum(), (kinds == int(Kind.NUMBER)).sum()
    # A row and a column of numbers may be names.
    return bool(calls > max(numbers, 4 * (numbers - sum(kinds.shape))))


def _one_for_each_primer(tables: Sequence[BandTable]) -> bool:
    """Whether the sheets have the same accessions, and each names primers that no other has."""
    primers: list[str] = []
    for table in tables:
        own = set(filter(None, table.primers)) or set(primers_in_names(table.bands) or ())
        sheet = PRIMER_NAME.match(table.grid.sheet) and table.grid.sheet[-1].isdigit()
        if not (own or sheet) or table.numbered or set(table.ids) != set(tables[0].ids):
            return False
        primers += own or [table.grid.sheet]
    profiles = {table.calls.tobytes() for table in tables}
    return len(set(primers)) == len(primers) and len(profiles) == len(tables)
