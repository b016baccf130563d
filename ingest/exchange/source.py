"""Whatever `kinband import` is given: a file, a frame, or the address of a service."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from kinband.engine.catalogue import Catalogue
from kinband.engine.errors import InputError
from kinband.engine.reporting import SILENT, Reporter, listed
from kinband.ingest.exchange.files import column_mapping, read_file
from kinband.ingest.exchange.mapping import FIELDS
from kinband.ingest.exchange.options import FILE_FORMATS, SERVICES, SourceOptions
from kinband.ingest.exchange.tables import HEADER_WITHIN_ROWS, read_table
from kinband.ingest.exchange.values import heading
from kinband.ingest.reading import read_records
from kinband.ingest.tables.grid import read_grids


def read_source(
    source: str | Path | pd.DataFrame, options: SourceOptions | None = None, *, reporter: Reporter = SILENT
) -> Catalogue:
    """Everything that the source holds. No database is needed."""
    options = options or SourceOptions()
    if options.format not in (None, *FILE_FORMATS, *SERVICES):
        raise InputError(f"{options.format!r} is not a kind of source. Use one of {listed(FILE_FORMATS + SERVICES)}.")
    if not (options.timeout > 0 and 0 < options.max_megabytes < 1e9):
        raise InputError("--timeout and --max-size must be numbers above 0.")
    if isinstance(source, str) and re.match(r"https?://", source, re.IGNORECASE):
        if options.mapping:
            raise InputError("A column mapping is for a spreadsheet, not for a service.")
        from kinband.ingest.exchange.services import read_service

        return read_service(source, options, reporter)
    if options.format in SERVICES:
        options = replace(options, format=None)  # A saved reply is known by its content.
    return _read(source, options, reporter) or _read_plain(source, options, reporter)


def _read(source: str | Path | pd.DataFrame, options: SourceOptions, reporter: Reporter) -> Catalogue | None:
    if isinstance(source, pd.DataFrame):
        columns = column_mapping(None, options, reporter)
        return read_table(read_grids(source), options.name or "a data frame", options, columns, reporter)
    return read_file(Path(source), options, reporter)


def _read_plain(source: str | Path | pd.DataFrame, options: SourceOptions, reporter: Reporter) -> Catalogue:
    """kinband's own tables of accessions and of records."""
    grids = read_grids(source, sheet=options.sheet, encoding=options.encoding)
    headers = [row for grid in grids for row in grid.rows[:HEADER_WITHIN_ROWS] if any(row)]
    if not headers:
        raise InputError(f"{grids[0].name} is empty.")
    for header in headers if not options.format else ():
        headings = {heading(title): title for title in header if title}
        if "child" in headings:
            records = read_records(source, reporter=reporter)
            return Catalogue(options.name or grids[0].file or "a data frame", "records", len(records), records=records)
        columns = {field: headings[heading(field)] for field in FIELDS if heading(field) in headings}
        if "accession" in columns and len(columns) > 1:
            if unused := [title for title in headings.values() if title not in columns.values()]:
                reporter.say(f"Columns that were not used: {listed(unused)}. --map gives one a meaning.")
            if catalogue := _read(source, replace(options, mapping=columns), reporter):
                return replace(catalogue, format="accessions")
    header = max(headers, key=lambda row: sum(map(bool, row)))
    raise InputError(
        f"{grids[0].name} is not in {'that' if options.format else 'a'} format that kinband knows: its columns are "
        f"{listed(filter(None, header), 12)}. Say what they hold, as in --map accession=Number --map name=Cultivar. "
        "A Helium pedigree with no header needs --from helium."
    )
