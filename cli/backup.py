"""`kinband db backup`, `kinband db restore` and `kinband runs verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinband.cli.db import db
from kinband.cli.options import CollectionOption, Format, FormatOption, connect
from kinband.cli.runs import runs

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer()

CollectionsOption = Annotated[
    list[str] | None, typer.Option("--collection", metavar="NAME", help="Repeat for several. Default: all.")
]


@db.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write, such as garden.kinband.")],
    collection: CollectionsOption = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
    style: FormatOption = Format.table,
) -> None:
    """Save all accessions, runs, records and specimens in one file."""
    from kinband.cli.output import REPORTER
    from kinband.publish import backups

    with connect() as graph:
        held = backups.backup(graph, file, collections=collection or (), overwrite=overwrite, reporter=REPORTER)
    _conclude(f"Backed up to {file}.", held, style)


@db.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `kinband db backup` wrote.")],
    collection: CollectionsOption = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace collections that the database already has.")
    ] = False,
    style: FormatOption = Format.table,
) -> None:
    """Bring back the collections in a backup. Other collections stay as they are."""
    from kinband.cli.output import REPORTER
    from kinband.publish import backups

    with connect() as graph:
        held = backups.restore(graph, file, collections=collection or (), overwrite=overwrite, reporter=REPORTER)
    _conclude(f"Restored from {file}.", held, style)


@runs.command()
def verify(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Default: the latest run.")] = None,
    collection: CollectionOption = None,
    style: FormatOption = Format.table,
) -> None:
    """Recompute a run, and list what was edited since it was stored. Exits with 1 if anything was."""
    from kinband.cli.output import REPORTER, show_rows
    from kinband.cypher.verify import verify_run
    from kinband.cypher.versions import find_run
    from kinband.engine import KinbandError

    with connect() as graph:
        run = graph.reading(lambda tx: find_run(tx, collection, name))
        found = verify_run(graph, run["name"], collection=run["collection"], reporter=REPORTER)
    what = f"The run {run['name']!r} of the collection {run['collection']!r}"
    show_rows(found, style, empty=f"{what} is intact: its links and evidence are as it computed them.")
    if len(found):
        raise KinbandError(
            f"{what} differs from what it computed. Restore a backup, or delete the run and ingest its files again."
        )


def _conclude(message: str, held: "pd.DataFrame", style: Format) -> None:
    from kinband.cli.output import REPORTER, show_rows, show_text

    (show_text if style is Format.table else REPORTER.say)(message)
    show_rows(held, style)
