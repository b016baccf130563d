"""The options that say which files to read, and `kinband check`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinband.cli.options import START, Format, FormatOption, grouped

if TYPE_CHECKING:
    from kinband.engine import Record
    from kinband.ingest import Reading

app = typer.Typer()


@dataclass(frozen=True)
class InputOptions:
    bands: Annotated[list[Path], typer.Argument(metavar="BANDS...", help="Band tables.")]
    accessions: Annotated[Path | None, typer.Option(metavar="FILE", help="The accessions and their dates.")] = None

    def read(self) -> "Reading":
        """The collection, for scoring."""
        from kinband.cli.output import REPORTER
        from kinband.ingest import read_collection

        return read_collection(self.bands, self.accessions, reporter=REPORTER)

    def read_records(self, path: Path) -> "list[Record]":
        from kinband.cli.output import REPORTER
        from kinband.ingest import read_records

        return read_records(path, reporter=REPORTER)


@app.command(rich_help_panel=START)
@grouped
def check(files: InputOptions, style: FormatOption = Format.table) -> None:
    """See how kinband reads your files, before you score them."""
    import pandas as pd

    from kinband.cli.output import show_json, show_rows
    from kinband.engine import MISSING

    calls = files.read().collection.calls
    counts = {
        "accessions": calls.shape[0],
        "bands": calls.shape[1],
        "present": int((calls == 1).sum()),
        "missing": int((calls == MISSING).sum()),
    }
    show_json(counts) if style is Format.json else show_rows(pd.DataFrame([counts]), style)
