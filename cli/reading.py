"""The options that say which files to read and how, `kinband check` and `kinband template`."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from kinband.cli.options import MANAGE, START, Format, FormatOption, grouped

if TYPE_CHECKING:
    from kinband.engine import Record
    from kinband.ingest import Reading
    from kinband.ingest.checking import Check

app = typer.Typer()

READING = "If a file is not read as you meant"


def _option(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=READING, show_default=False)


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    sheet: Annotated[
        list[str] | None, _option("The workbook's sheet. Repeat to join band sheets, or: all.", "NAME")
    ] = None
    column: Annotated[
        list[str] | None,
        _option('Which column plays a role, as in "date=Year bred". Repeat for several.', "ROLE=HEADING"),
    ] = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, _option("For dates such as 03/05/1960.")] = None
    encoding: Annotated[str | None, _option("Such as cp1250.", "NAME")] = None
    separator: Annotated[str | None, _option("comma, semicolon, tab, space, or a character.", "NAME")] = None

    def keywords(self) -> dict[str, Any]:
        """The options as the reading functions take them."""
        from kinband.ingest.tables.options import ReadOptions, column_roles

        given = {name: value for name, value in asdict(self).items() if name in ReadOptions.__dataclass_fields__}
        return {**given, "column": column_roles(self.column or ())}

    def read_records(self, path: Path) -> "list[Record]":
        from kinband.cli.output import REPORTER
        from kinband.ingest import read_records

        return read_records(path, reporter=REPORTER, **self.keywords())


@dataclass(frozen=True)
class InputOptions(TableOptions):
    bands: Annotated[
        list[Path],
        typer.Argument(
            metavar="BANDS...", help="Band tables: CSV or other text, xlsx, xls or ods. - is standard input."
        ),
    ]
    accessions: Annotated[Path | None, typer.Option(metavar="FILE", help="The accessions and their dates.")] = None
    repeated: Annotated[
        Literal["replicates", "different"] | None,
        _option("Rows with one identifier are replicates, to merge, or different plants."),
    ] = None
    accessions_in: Annotated[Literal["rows", "columns"] | None, _option("Which way round the band table is.")] = None
    layout: Annotated[str | None, _option("table, genalex, structure, ntsys, aflp-surv, nexus or dart.", "NAME")] = None
    calls: Annotated[str | None, _option("The first call's cell, or all of them: C3, or C3:Z40.", "CELLS")] = None
    ignore: Annotated[
        list[str] | None, _option('Leave out an accession, a band, "rows 5-9" or "column C". Repeatable.', "NAME")
    ] = None
    present_code: Annotated[list[str] | None, _option("Another way of writing 1.", "TEXT")] = None
    absent_code: Annotated[list[str] | None, _option("Another way of writing 0, or: empty.", "TEXT")] = None
    missing_code: Annotated[list[str] | None, _option("Another way of writing a missing call.", "TEXT")] = None
    primer: Annotated[list[str] | None, _option("Each band table's primer, in their order.", "NAME")] = None
    primers_from: Annotated[
        Literal["names", "files", "none"] | None, _option("Take primers from the bands' names, or files' and sheets'.")
    ] = None
    accessions_sheet: Annotated[str | None, _option("The sheet of --accessions.", "NAME")] = None
    records_sheet: Annotated[str | None, _option("The sheet of --records.", "NAME")] = None

    @cached_property
    def _identifiers(self) -> set[str]:
        """Those read so far, which tell a plant called 0 or NA from an unknown parent."""
        return set()

    def read(self, *, need_dates: bool = True) -> "Reading":
        """The collection, for scoring. A test cross is read with `need_dates=False`."""
        from kinband.cli.output import REPORTER
        from kinband.ingest import read_collection

        reading = read_collection(
            self.bands, self.accessions, need_dates=need_dates, reporter=REPORTER, **self.keywords()
        )
        self._identifiers.update(reading.collection.ids)
        return reading

    def read_records(self, path: Path) -> "list[Record]":
        from kinband.cli.output import REPORTER
        from kinband.ingest import read_records

        keywords = {**self.keywords(), "sheet": self.records_sheet}
        return read_records(path, known=self._identifiers, reporter=REPORTER, **keywords)


@app.command(rich_help_panel=START)
@grouped
def check(
    files: InputOptions,
    records: Annotated[Path | None, typer.Option(metavar="FILE", help="Historical records, to check as well.")] = None,
    style: FormatOption = Format.table,
) -> None:
    """See how kinband reads your files, and what in them deserves a look."""
    import pandas as pd

    from kinband.cli.output import REPORTER, show_json, show_rows
    from kinband.ingest.checking import check_files

    found = check_files(files.bands, files.accessions, records, records_sheet=files.records_sheet, **files.keywords())
    for warning in found.warnings:
        REPORTER.warn(warning)
    if style is Format.table:
        _show_check(found)
        return
    for warning in found.before_scoring:
        REPORTER.warn(warning)
    show_json(found.as_dict()) if style is Format.json else show_rows(pd.DataFrame([found.counts()]), style)


def _show_check(found: "Check") -> None:
    import shutil
    import sys
    import textwrap

    from kinband.cli.output import show_text

    width = min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else sys.maxsize
    wrapper = textwrap.TextWrapper(width, "  - ", "    ", break_long_words=False, break_on_hyphens=False)
    show_text(found.quality.summary())
    sections = {**found.how_read_by_file(), "Worth a look": found.remarks, "Before scoring": found.before_scoring}
    for title, lines in sections.items():
        if lines:
            show_text("\n".join(["", title, *map(wrapper.fill, lines)]))
    if not found.before_scoring:
        show_text("\nReady to score.")


@app.command(rich_help_panel=MANAGE)
def template(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write them.")] = Path(),
    xlsx: Annotated[bool, typer.Option("--xlsx", help="One Excel workbook, in place of three CSV files.")] = False,
) -> None:
    """Write example files of bands, accessions and records to fill in."""
    from kinband.cli.output import REPORTER, show_text
    from kinband.ingest.templates import example_tables
    from kinband.publish.templates import write_templates

    paths = write_templates(example_tables(), folder, workbook=xlsx)
    show_text("\n".join(map(str, paths)))
    bands, accessions, records = (f'"{path}"' if " " in str(path) else path for path in (paths * 3)[:3])
    REPORTER.say(
        "Put your own plants in place of the made-up ones. Records are optional. Then:\n"
        f"  kinband check {bands} --accessions {accessions} --records {records}"
    )
