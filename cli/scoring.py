"""The model's options, `kinband score` and `kinband ingest`."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from kinband.cli.options import START, TRUST, Format, FormatOption, NewCollectionOption, connect, grouped
from kinband.cli.reading import InputOptions

if TYPE_CHECKING:
    from kinband.engine import Settings

app = typer.Typer()

MODEL = "Model"


@dataclass(frozen=True)
class ModelOptions:
    model: Annotated[Literal["paper"], typer.Option(help="The model.", rich_help_panel=MODEL)] = "paper"
    delta: Annotated[
        float,
        typer.Option(help="How much less often an inherited band shows than it should.", rich_help_panel=MODEL),
    ] = 0.15
    epsilon: Annotated[
        float, typer.Option(help="How often a band shows that neither parent has.", rich_help_panel=MODEL)
    ] = 0.05
    select_bands: Annotated[Literal["all"], typer.Option(help="Which bands to use.", rich_help_panel=MODEL)] = "all"
    undated: Annotated[
        Literal["child", "founder"],
        typer.Option(help="Score undated accessions as children, or treat them as wild.", rich_help_panel=MODEL),
    ] = "child"
    keep: Annotated[int, typer.Option(help="How many of each child's best pairs to keep.", rich_help_panel=MODEL)] = 10

    def settings(self) -> "Settings":
        from kinband.engine import Settings

        return Settings(**asdict(self))


@app.command(rich_help_panel=START)
@grouped
def ingest(
    files: InputOptions,
    run: Annotated[str, typer.Option(metavar="NAME", help="A name for this run.")],
    model: ModelOptions,
    collection: NewCollectionOption = "default",
    threshold: Annotated[
        list[float] | None, typer.Option(metavar="P", help="Repeat for several. Default: 0.1, 0.2 and 0.3.")
    ] = None,
    style: FormatOption = Format.table,
) -> None:
    """Score your bands and store the pedigree in the database."""
    from kinband import cypher
    from kinband.cli.output import REPORTER
    from kinband.cli.runs import show_stored
    from kinband.engine.settings import DEFAULT_THRESHOLDS, checked_threshold

    settings = model.settings()
    thresholds = [checked_threshold(p) for p in threshold or DEFAULT_THRESHOLDS]
    reading = files.read()
    with connect() as graph:
        new = cypher.ingest(
            graph,
            reading.collection,
            run,
            collection=collection,
            settings=settings,
            thresholds=thresholds,
            digests=reading.digests,
            reporter=REPORTER,
        )
        show_stored(graph, collection, run, new, style)


@app.command(rich_help_panel=TRUST)
@grouped
def score(
    files: InputOptions,
    model: ModelOptions,
    threshold: Annotated[float | None, typer.Option(metavar="P", help="Only rows whose mu reaches this.")] = None,
    style: FormatOption = Format.table,
) -> None:
    """Print each accession's most likely parents. Needs no database."""
    from kinband import engine
    from kinband.cli.output import REPORTER, show_rows
    from kinband.engine.settings import checked_threshold

    settings = model.settings()
    if threshold is not None:
        checked_threshold(threshold)
    scores = engine.score(files.read().collection, settings, reporter=REPORTER)
    show_rows(scores.frame(threshold), style, empty="No accession has parents to show.")
