"""The tables of bands and of genotypes in the files of one reading."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import cast

from kinband.engine.collection import Marker
from kinband.engine.errors import InputError
from kinband.engine.reporting import counted, listed
from kinband.ingest import headings
from kinband.ingest.bands.files import band_tables
from kinband.ingest.bands.plain import MarkerTable
from kinband.ingest.genotypes.cells import are_genotypes
from kinband.ingest.genotypes.layouts import genotypes_in
from kinband.ingest.genotypes.plink import bed_table, is_bed, main_file
from kinband.ingest.genotypes.table import GenotypeTable, NoGenotypesError, Wanted
from kinband.ingest.genotypes.vcf import is_vcf, vcf_table
from kinband.ingest.io.grid import Grid, Source, first_bytes
from kinband.ingest.io.workbooks import ALL_SHEETS
from kinband.ingest.options import ReadOptions

_FEWEST_BANDS = 3
"""Fewer columns of 1 and 0 beside faulty genotypes are more likely flags."""


def with_kinds(sources: Sequence[Source], options: ReadOptions) -> list[tuple[Source, Wanted]]:
    """Each file with what --markers says of it. A set of PLINK files counts once."""
    files: list[Source] = []
    for source in sources:
        main = main_file(source)
        of_a_set = isinstance(main, str | Path) and Path(main).suffix in (".bed", ".ped")
        if not (of_a_set and str(main) in (str(one) for one in files if isinstance(one, str | Path))):
            files.append(main)
    kinds = cast(Sequence[Marker], options.markers)
    if len(kinds) not in (0, 1, len(files)):
        raise InputError(f"Give --markers once, or once for each file in their order. There are {len(files)}.")
    one_sheet = len(options.sheet) < 2 and ALL_SHEETS not in options.sheet
    if len(kinds) == len(files):
        return [(file, Wanted(kind, one_sheet)) for file, kind in zip(files, kinds, strict=True)]
    return [(file, Wanted(next(iter(kinds), None))) for file in files]


def streamed_table(source: Source, options: ReadOptions, wanted: Wanted) -> GenotypeTable | None:
    """The formats that are read without a grid, which would not hold them."""
    if not isinstance(source, str | Path) or not (start := first_bytes(source)):
        return None
    if is_vcf(start):
        return vcf_table(Path(source), start, options, wanted)
    return bed_table(Path(source), start, options, wanted) if is_bed(Path(source), start) else None


def marker_tables(
    grids: Sequence[Grid], options: ReadOptions, known: Collection[str], wanted: Wanted
) -> Sequence[MarkerTable]:
    """A file's one table, or those of a workbook's sheets that are meant."""
    if wanted.kind == "bands":
        return band_tables(grids, options, known)
    tables, faults, others = [], list[tuple[Grid, InputError]](), list[tuple[Grid, InputError]]()
    for grid in grids:
        try:
            tables.append(_genotypes(grid, options, known, wanted))
        except NoGenotypesError as error:
            others.append((grid, error))
        except InputError as error:
            faults.append((grid, error))
    named = bool(options.sheet) and ALL_SHEETS not in options.sheet
    # A few bands beside many measurements may have passed for faulty genotypes.
    if not wanted.kind and faults and all(_bands_in([grid], options, known) >= _FEWEST_BANDS for grid, _ in faults):
        others, faults = others + faults, []
    if not tables and not faults and not wanted.firm:
        return _only_bands(grids, options, known)
    bands: Sequence[MarkerTable] = []
    if others and not wanted.firm:
        rest = [grid for grid, _ in others]
        bands = band_tables(rest, options, known) if named or _bands_in(rest, options, known) else []
    if bands and not options.sheet:
        sheets = listed(repr(grid.sheet) for grid in [*(table.grid for table in tables), *(grid for grid, _ in faults)])
        bands[0].notes.warn(
            f"{grids[0].file}: only the bands were read, though there seem to be genotypes in the sheets {sheets}. "
            "To read both, give --sheet all."
        )
        return bands
    if faults or not tables or (named and wanted.firm and others):
        raise InputError("\n".join(str(error) for _, error in faults or others))
    if len(tables) > 1 and not options.sheet:
        sheets = listed(
            f"{one.grid.sheet!r} ({counted(len(one.ids), 'accession')}, {counted(len(one.loci), 'locus')})"
            for one in tables
        )
        raise InputError(
            f"{grids[0].file} has several sheets that could each be the data: {sheets}. Choose one with "
            "--sheet NAME. To join them, repeat --sheet, or give --sheet all."
        )
    if others and not bands:
        sheets = listed(repr(grid.sheet) for grid, _ in others)
        tables[0].notes.say(f"{grids[0].file}: no genotypes in the sheets {sheets}. See --sheet.")
    return [*bands, *tables]


def _only_bands(grids: Sequence[Grid], options: ReadOptions, known: Collection[str]) -> Sequence[MarkerTable]:
    tables = band_tables(grids, options, known)
    for table in tables:
        unread = [label for label in table.details if not headings.is_known(label.heading)]
        if loci := [str(label) for label in unread if are_genotypes(label.values)]:
            table.notes.warn(
                f"{table.grid.name}: {listed(loci, 10)} may hold genotypes, but only the bands were read. "
                "To use both, give the genotypes a file or a sheet of their own."
            )
    return tables


def _genotypes(grid: Grid, options: ReadOptions, known: Collection[str], wanted: Wanted) -> GenotypeTable:
    """Among several tables, --markers is for those that are no band tables."""
    try:
        return genotypes_in(grid, options, known, wanted)
    except NoGenotypesError:
        if wanted.firm or not wanted.kind or _bands_in([grid], options, known):
            raise
    return genotypes_in(grid, options, known, wanted, no_bands=True)


def _bands_in(grids: Sequence[Grid], options: ReadOptions, known: Collection[str]) -> int:
    """How many bands the first of these grids that is a band table has."""
    for grid in grids:
        try:
            return sum(len(table.bands) for table in band_tables([grid], options, known))
        except InputError:
            continue
    return 0
