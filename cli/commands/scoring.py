"""`kinband score` and `kinband ingest`."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kinband.cli.formats import Format
from kinband.cli.input_options import InputOptions
from kinband.cli.model_options import MODEL, ModelOptions
from kinband.cli.options import (
    START,
    TRUST,
    DryRunOption,
    FormatOption,
    NewCollectionOption,
    OverwriteListOption,
    ReplaceRecordsOption,
    connect,
    grouped,
    is_given,
)

if TYPE_CHECKING:
    from kinband.engine import Collection

app = typer.Typer()

RecordsOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Historical records of parentage.")]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to share the work.", rich_help_panel=MODEL)
]

LATER = "In later years"


def _later(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=LATER, show_default=False)


@app.command(rich_help_panel=START)
@grouped
def ingest(
    context: typer.Context,
    files: InputOptions,
    run: Annotated[str, typer.Option(metavar="NAME", help="A name for this run.")],
    model: ModelOptions,
    collection: NewCollectionOption = "default",
    threshold: Annotated[
        list[float] | None,
        typer.Option(
            metavar="P", help="Repeat for several. Default: 0.1, 0.2 and 0.3, and for mendel also 0.5 and 0.9."
        ),
    ] = None,
    records: RecordsOption = None,
    support: Annotated[
        bool, typer.Option(help="Also run the joint model, to tell sound links from doubtful ones. It takes longer.")
    ] = True,
    add_to: Annotated[
        str | None,
        _later("Score this batch together with a stored run's, by default with its model and thresholds.", "RUN"),
    ] = None,
    id_prefix: Annotated[str, _later("Put this before each identifier, as when a lab numbers from 1.", "TEXT")] = "",
    same_plants: Annotated[
        bool,
        typer.Option(
            "--same-plants", help="A known identifier is that plant, whatever its bands.", rich_help_panel=LATER
        ),
    ] = False,
    overwrite: OverwriteListOption = False,
    replace_records: ReplaceRecordsOption = False,
    dry_run: DryRunOption = False,
    scheduler: SchedulerOption = None,
    style: FormatOption = Format.table,
) -> None:
    """Score your bands or genotypes and store the pedigree in the database."""
    from kinband import cypher
    from kinband.cli.commands.records import warn_of_problems
    from kinband.cli.commands.runs import show_stored
    from kinband.cli.output import REPORTER
    from kinband.cypher.records import names_in_collection
    from kinband.cypher.support import has_support
    from kinband.engine import InputError
    from kinband.engine.settings import DEFAULT_THRESHOLDS, checked_threshold

    thresholds = [checked_threshold(p) for p in threshold] if threshold else DEFAULT_THRESHOLDS
    if replace_records and not records:
        raise InputError("--replace-records needs --records FILE.")
    stored: list[Collection] = []
    known: set[str] = set()
    if add_to is not None:
        with connect() as graph:
            stored.append(cypher.load_collection(graph, add_to, collection=collection))
            known = names_in_collection(graph, collection)
    reading = files.read(stored=stored[0].accessions if stored and not id_prefix else ())
    model = model.fitting(context, reading.collection, *stored)
    settings = model.settings()
    history = files.read_records(records, known) if records else []
    inherits = add_to is not None and not any(is_given(context, field.name) for field in fields(model))
    with connect() as graph:
        lacked_support = not has_support(graph, collection, run)
        new = cypher.ingest(
            graph,
            reading.collection,
            run,
            collection=collection,
            settings=None if inherits else settings,
            thresholds=thresholds,
            records={records.name: history} if records else (),
            digests=reading.digests,
            calibration=model.calibration(),
            scheduler=scheduler,
            support=support,
            add_to=add_to,
            join_bands=files.join_bands,
            primer=reading.title,
            id_prefix=id_prefix,
            same_plants=same_plants,
            overwrite=overwrite,
            replace_records=replace_records,
            dry_run=dry_run,
            reporter=REPORTER,
        )
        if dry_run:
            REPORTER.say(f"Nothing was changed. The run {run!r} {'would be stored' if new else 'is already stored'}.")
            return
        if history:
            warn_of_problems(graph, collection, history)
        show_stored(graph, collection, run, new, style, supported=support and lacked_support)


@app.command(rich_help_panel=TRUST)
@grouped
def score(
    context: typer.Context,
    files: InputOptions,
    model: ModelOptions,
    threshold: Annotated[float | None, typer.Option(metavar="P", help="Only rows whose mu reaches this.")] = None,
    records: RecordsOption = None,
    scheduler: SchedulerOption = None,
    style: FormatOption = Format.table,
) -> None:
    """Print each accession's most likely parents. Needs no database."""
    from kinband import engine
    from kinband.cli.output import REPORTER, show_rows
    from kinband.engine.settings import checked_threshold

    if threshold is not None:
        checked_threshold(threshold)
    data = files.read().collection
    settings = model.fitting(context, data).settings()
    if records and not settings.record_weight:
        REPORTER.warn("--records has no effect on the scores without --model mendel and --record-weight.")
    history = files.read_records(records) if records else []
    scores = engine.score(data, settings, records=history, scheduler=scheduler, reporter=REPORTER)
    show_rows(scores.frame(threshold), style, empty="No accession has parents to show.")
    if settings.model == "paper":
        REPORTER.warn("A high mu can be wrong if a parent was not sampled. `kinband ingest` adds each link's support.")
