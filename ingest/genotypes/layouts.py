"""Telling whether a grid holds genotypes, and in which program's layout."""

import re
from collections.abc import Collection
from dataclasses import replace

from kinband.engine.errors import InputError
from kinband.ingest import headings
from kinband.ingest.bands import other_formats
from kinband.ingest.bands.arlequin import arlequin_plan
from kinband.ingest.bands.block import Bounds
from kinband.ingest.bands.calls import number
from kinband.ingest.bands.fstat import fstat_plan
from kinband.ingest.bands.layouts import dart_head, genalex_counts, long_plan, table_plan
from kinband.ingest.bands.nexus import nexus_plan
from kinband.ingest.bands.ntsys import ntsys_plan
from kinband.ingest.bands.plain import Plan
from kinband.ingest.bands.popgene import popgene_plan
from kinband.ingest.bands.refusals import refuse_peak_list
from kinband.ingest.bands.words import opening
from kinband.ingest.genotypes.cells import GenotypeClassifier, Style
from kinband.ingest.genotypes.columns import groups_in
from kinband.ingest.genotypes.dart import dart_table
from kinband.ingest.genotypes.genepop import fstat_cells, genepop_cells
from kinband.ingest.genotypes.long import long_cells
from kinband.ingest.genotypes.matrix import Matrix
from kinband.ingest.genotypes.plain import written_in
from kinband.ingest.genotypes.plink import is_ped, ped_table
from kinband.ingest.genotypes.spelling import read_written
from kinband.ingest.genotypes.structure import structure_cells
from kinband.ingest.genotypes.table import GenotypeTable, NoGenotypesError, Wanted
from kinband.ingest.genotypes.vcf import vcf_in_grid
from kinband.ingest.io.grid import Grid, refuse_long_cells
from kinband.ingest.options import ReadOptions

_HAPMAP_LABELS, _PLINK_LABELS = 11, 6


def genotypes_in(
    grid: Grid, options: ReadOptions, known: Collection[str], wanted: Wanted, *, no_bands: bool = False
) -> GenotypeTable:
    """Raises NoGenotypesError for what may be bands, unless --markers is firm or `no_bands` says that it is not."""
    if not grid.rows:
        raise NoGenotypesError(f"{grid.name} is empty.")
    start, free = opening(grid), options.layout is None

    def is_format(pattern: tuple[str, str]) -> bool:
        return free and bool(re.search(pattern[0], start, re.IGNORECASE | re.MULTILINE))

    if is_format(other_formats.VCF):
        return vcf_in_grid(grid, options, wanted)
    if options.layout in (None, "dart") and (head := dart_head(grid)) and head.of_snps:
        return dart_table(grid, head, options, wanted)
    if free and (is_ped(grid) or is_format(other_formats.PLINK_TEXT)) and not is_format(other_formats.PLINK_DOSAGES):
        return ped_table(grid, options, wanted)
    if free and (written := genepop_cells(grid, options)):
        return read_written(written, options, wanted)
    if options.layout in (None, "fstat") and (written := fstat_cells(grid, options)):
        return read_written(written, options, wanted)
    grid = grid.with_errors()
    classify = GenotypeClassifier(grid, options)
    if plan := _snp_plan(grid, hapmap=is_format(other_formats.HAPMAP), raw=is_format(other_formats.PLINK_DOSAGES)):
        written = written_in(Matrix(plan, classify, options, known, Wanted("snp")))
        return read_written(replace(written, kind="snp"), options, wanted)
    plan = _genalex_plan(grid, options)
    if plan is None and free and (written := long_cells(grid, options, wanted)):
        return read_written(written, options, wanted)
    if plan is None and not (wanted.firm or no_bands or classify.outnumber_calls):
        raise NoGenotypesError(f"{grid.name} may hold bands.")
    if plan is None:
        _refuse_other_formats(grid, options)
        if options.layout in (None, "structure") and (written := structure_cells(grid, options, wanted)):
            return read_written(written, options, wanted)
        if classify.style is Style.PACKED and not wanted.kind:
            raise NoGenotypesError(f"{grid.name} may hold counts.")
    refuse_long_cells(grid)
    written = written_in(Matrix(plan or table_plan(grid, classify), classify, options, known, wanted))
    return read_written(written, options, wanted)


def _refuse_other_formats(grid: Grid, options: ReadOptions) -> None:
    """Their numbers could pass for a table's."""
    if options.layout not in (None, "table", "structure"):
        raise NoGenotypesError(f"{grid.name} has no genotypes laid out as --layout {options.layout} needs.")
    if options.layout:
        return
    try:
        other_formats.refuse_other_format(grid)
        other_formats.refuse_other_format(grid, unread=True)
        refuse_peak_list(grid)
        plans = (read(grid, options) for read in (nexus_plan, arlequin_plan, popgene_plan, fstat_plan, ntsys_plan))
        plan = next(filter(None, plans), None) or long_plan(grid)
    except InputError as error:
        raise NoGenotypesError(str(error)) from None
    if plan:
        raise NoGenotypesError(f"{grid.name} is {plan.layout} of bands. Give --markers bands.")


def _snp_plan(grid: Grid, *, hapmap: bool, raw: bool) -> Plan | None:
    """Two tables with a fixed number of labels, some of which look like genotypes."""
    top = next(n for n, row in enumerate(grid.rows) if any(row))
    down, place = Bounds(top + 1), f"row {top + 1}"
    if hapmap:
        along = Bounds(_HAPMAP_LABELS, ignored=frozenset(range(1, _HAPMAP_LABELS)))
        return Plan(grid, "a HapMap file", down, along, "columns", place, "column A")
    if raw:
        along = Bounds(_PLINK_LABELS, ignored=frozenset(range(2, _PLINK_LABELS)))
        return Plan(grid, "a PLINK file of dosages", down, along, "rows", "column B", place)
    return None


def _genalex_plan(grid: Grid, options: ReadOptions) -> Plan | None:
    """As for bands, but each locus's name has further columns after it, which the count of loci leaves out."""
    for top, loci, samples, fits in genalex_counts(grid) if options.layout in (None, "genalex") else ():
        # The row of titles may have been dropped, if it was empty.
        below = [n for n in range(top + 1, min(top + 7, len(grid.rows))) if any(grid.rows[n])]
        header = next((n for n in below[:2][::-1] if _heads_loci(grid.rows[n])), None)
        if header is None or not (fits or options.layout):
            continue
        groups = groups_in(grid.rows[header][2:])
        copies = len(groups[0].places) if len(groups) > 1 else 2
        named = groups[: min(loci, len(groups)) - 1]
        first = next((grid.rows[n] for n in below if n > header), [])
        if 1 < copies <= 8 and all(len(group.places) == copies for group in named) and any(first[2 + loci :]):
            last = 1 + copies * max(loci, sum(len(group.places) == copies for group in groups))
            down = Bounds(header + 1, ignored=frozenset(range(top, header)))
            places = "column A", f"row {header + 1}"
            return Plan(grid, "a GenAlEx file", down, Bounds(2, last), "rows", *places, declared=(samples, loci))
    return None


def _heads_loci(row: list[str]) -> bool:
    if len(row) < 4 or not row[2]:
        return False
    return headings.is_known(row[0]) or number(row[2]) is None or not row[3]
