"""The options that say which files to read, and how."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from kinband.engine import Accession, Record
    from kinband.ingest import Reading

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
        from kinband.ingest.options import ReadOptions, column_roles

        given = {name: value for name, value in asdict(self).items() if name in ReadOptions.__dataclass_fields__}
        return {**given, "column": column_roles(self.column or ())}

    def read_records(self, path: Path, known: Iterable[str] = ()) -> "list[Record]":
        from kinband.cli.output import REPORTER
        from kinband.ingest import read_records

        return read_records(path, known=known, reporter=REPORTER, **self.keywords())


@dataclass(frozen=True)
class InputOptions(TableOptions):
    bands: Annotated[
        list[Path],
        typer.Argument(
            metavar="BANDS...",
            help="Bands or genotypes: CSV or other text, xlsx, xls, ods, VCF or PLINK. - is standard input.",
        ),
    ]
    accessions: Annotated[Path | None, typer.Option(metavar="FILE", help="The accessions and their dates.")] = None
    markers: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ssr|snp|bands",
            help="What the files hold, where that is not certain. Once, or once for each file.",
            show_default=False,
        ),
    ] = None
    thin: Annotated[int | None, _option("Keep so many SNPs of a larger file, evenly spread.", "N")] = None
    repeated: Annotated[
        Literal["replicates", "different"] | None,
        _option("Rows with one identifier are replicates, to merge, or different plants."),
    ] = None
    accessions_in: Annotated[Literal["rows", "columns"] | None, _option("Which way round the band table is.")] = None
    layout: Annotated[
        str | None,
        _option("table, genalex, structure, ntsys, aflp-surv, nexus, dart, fstat, popgene or arlequin.", "NAME"),
    ] = None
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
    join_bands: Annotated[
        bool,
        typer.Option(
            "--join-bands", help="A primer's sizes 1 bp apart on different gels are one band.", rich_help_panel=READING
        ),
    ] = False
    accessions_sheet: Annotated[str | None, _option("The sheet of --accessions.", "NAME")] = None
    records_sheet: Annotated[str | None, _option("The sheet of --records.", "NAME")] = None

    @cached_property
    def _names(self) -> set[str]:
        """Those read so far, which tell a plant called NA or 759/4 from a wording."""
        return set()

    def read(self, *, need_dates: bool = True, stored: "Sequence[Accession]" = ()) -> "Reading":
        """The collection, for scoring. A test cross is read with `need_dates=False`."""
        from kinband.cli.output import REPORTER
        from kinband.engine.parentage import names_in_use
        from kinband.ingest import read_collection

        reading = read_collection(
            self.bands, self.accessions, need_dates=need_dates, stored=stored, reporter=REPORTER, **self.keywords()
        )
        self._names.update(names_in_use(reading.collection.accessions))
        return reading

    def read_records(self, path: Path, known: Iterable[str] = ()) -> "list[Record]":
        from kinband.cli.output import REPORTER
        from kinband.ingest import read_records

        keywords = {**self.keywords(), "sheet": self.records_sheet}
        return read_records(path, known={*known, *self._names}, reporter=REPORTER, **keywords)
