"""`kinband accessions`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kinband.cli.formats import Format
from kinband.cli.input_options import TableOptions
from kinband.cli.options import (
    MANAGE,
    CollectionOption,
    DryRunOption,
    FormatOption,
    OverwriteListOption,
    YesOption,
    connect,
    grouped,
)

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer()
accessions = typer.Typer(help="List, rename, renumber, merge and delete the collection's plants.", no_args_is_help=True)
app.add_typer(accessions, name="accessions", rich_help_panel=MANAGE)

Plant = Annotated[str, typer.Argument(metavar="PLANT", help="Its identifier, a former one, its name or a synonym.")]
# A change that can be undone asks nothing, but a script may give --yes to every change alike.
UnaskedOption = Annotated[bool, typer.Option("--yes", "-y", hidden=True)]


@accessions.command("list")
def list_(
    collection: CollectionOption = None,
    taxon: Annotated[str, typer.Option(metavar="TEXT", help="Only those whose taxon holds this text.")] = "",
    style: FormatOption = Format.table,
) -> None:
    """List the plants, with the other columns of the accession list."""
    from kinband.cli.output import show_rows
    from kinband.cypher import list_accessions

    with connect() as graph:
        rows = list_accessions(graph, collection, taxon=taxon)
    if style is Format.table:
        rows = rows.loc[:, rows.astype(bool).any()]
    empty = f"No plant's taxon holds {taxon!r}." if taxon else "No plants yet. Try `kinband demo` or `kinband ingest`."
    show_rows(rows, style, empty=empty)


@accessions.command()
def show(plant: Plant, collection: CollectionOption = None, style: FormatOption = Format.table) -> None:
    """Show what the catalogue holds of one plant, and what was changed when."""
    import pandas as pd

    from kinband.cli.output import show_rows, show_text
    from kinband.cypher import describe_accession
    from kinband.publish.tables import cell_text

    with connect() as graph:
        found = describe_accession(graph, plant, collection=collection)
    if style is not Format.table:
        show_rows(pd.DataFrame([found]), style)
        return
    changes, attributes = found.pop("changes"), found.pop("attributes")
    facts = [(name.replace("_", " "), value) for name, value in found.items() if value]
    for name, value in (*facts, *attributes.items()):
        show_text(f"{name:17} {cell_text(value)}")
    if changes:
        show_text()
        show_rows(_dated(pd.DataFrame(changes)).drop(columns="accession"))


@accessions.command()
def log(collection: CollectionOption = None, style: FormatOption = Format.table) -> None:
    """List every change to the plants, with its date."""
    from kinband.cli.output import show_rows
    from kinband.cypher import catalogue_changes

    with connect() as graph:
        rows = catalogue_changes(graph, collection)
    show_rows(_dated(rows) if style is Format.table else rows, style, empty="No plant has been changed.")


@accessions.command()
def rename(
    plant: Plant,
    name: Annotated[str, typer.Argument(metavar="NAME", help="Its new name.")],
    collection: CollectionOption = None,
    dry_run: DryRunOption = False,
    yes: UnaskedOption = False,
    style: FormatOption = Format.table,
) -> None:
    """Give a plant another name. The old one becomes a synonym."""
    from kinband.cypher import rename_accession

    _change(rename_accession, plant, name, collection=collection, dry_run=dry_run, style=style)


@accessions.command()
def renumber(
    plant: Annotated[str, typer.Argument(metavar="OLD", help="The plant's identifier, or its name.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Its new identifier.")],
    collection: CollectionOption = None,
    dry_run: DryRunOption = False,
    yes: UnaskedOption = False,
    style: FormatOption = Format.table,
) -> None:
    """Give a plant another identifier, in every run too. The old one still finds it."""
    from kinband.cypher import renumber_accession

    _change(renumber_accession, plant, new, collection=collection, dry_run=dry_run, style=style)


@accessions.command()
def merge(
    duplicate: Annotated[str, typer.Argument(metavar="DUPLICATE", help="The entry that goes.")],
    into: Annotated[str, typer.Argument(metavar="INTO", help="The entry that stays.")],
    same_plants: Annotated[bool, typer.Option("--same-plants", help="Even if their bands differ.")] = False,
    collection: CollectionOption = None,
    dry_run: DryRunOption = False,
    yes: YesOption = False,
    style: FormatOption = Format.table,
) -> None:
    """Make one plant of two entries. This cannot be undone."""
    from kinband.cypher import merge_accessions

    options = {"collection": collection, "same_plants": same_plants}
    _change(merge_accessions, duplicate, into, **options, dry_run=dry_run, style=style, ask=not yes)


@accessions.command()
def delete(
    plant: Plant,
    collection: CollectionOption = None,
    dry_run: DryRunOption = False,
    yes: YesOption = False,
    style: FormatOption = Format.table,
) -> None:
    """Delete an entry that no run has. A dead plant should stay, since it is still a parent."""
    from kinband.cypher import delete_accession

    _change(delete_accession, plant, collection=collection, dry_run=dry_run, style=style, ask=not yes)


@accessions.command()
@grouped
def update(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An accession list.")],
    table: TableOptions,
    collection: CollectionOption = None,
    overwrite: OverwriteListOption = False,
    dry_run: DryRunOption = False,
    style: FormatOption = Format.table,
) -> None:
    """Take over a list's names, numbers, dates and other columns, without scoring anything."""
    from kinband.cli.output import REPORTER
    from kinband.cypher import update_accessions
    from kinband.ingest import read_accessions

    rows = read_accessions(file, reporter=REPORTER, **table.keywords())
    _change(update_accessions, rows, collection=collection, overwrite=overwrite, dry_run=dry_run, style=style)


def _change(
    make: "Callable[..., pd.DataFrame]", *what: Any, dry_run: bool, style: Format, ask: bool = False, **options: Any
) -> None:
    from kinband.cli.output import REPORTER, confirm, show_rows, show_text
    from kinband.engine.catalogue.changes import Change, in_words
    from kinband.engine.reporting import ProgressOnly, Reporter

    def words(rows: "pd.DataFrame") -> str:
        lines = in_words([Change(*row) for row in rows.itertuples(index=False)])
        return "\n".join(f"{line}." for line in lines) or "There is nothing to change."

    reporter: Reporter = REPORTER
    with connect() as graph:
        if ask and not dry_run:
            REPORTER.say(words(make(graph, *what, **options, dry_run=True, reporter=reporter)))
            confirm("This cannot be undone. Go on?")
            reporter = ProgressOnly(reporter)
        rows = make(graph, *what, **options, dry_run=dry_run, reporter=reporter)
    if style is Format.table:
        show_text(words(rows))
    else:
        show_rows(rows, style)
    if dry_run:
        REPORTER.say("This is a preview. Nothing was changed.")


def _dated(changes: "pd.DataFrame") -> "pd.DataFrame":
    return changes.assign(made=[moment[:10] for moment in changes["made"]])
