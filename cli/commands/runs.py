"""`kinband runs` and `kinband cypher`."""

import json
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kinband.cli.formats import Format
from kinband.cli.options import MANAGE, QUESTIONS, CollectionOption, FormatOption, YesOption, connect

if TYPE_CHECKING:
    from kinband.cypher import Graph

app = typer.Typer()
runs = typer.Typer(help="List, inspect and delete stored runs.", no_args_is_help=True)
app.add_typer(runs, name="runs", rich_help_panel=MANAGE)

RunName = Annotated[str, typer.Argument(metavar="NAME", help="The run's name.")]


@runs.command("list")
def list_(
    collection: Annotated[str | None, typer.Option(metavar="NAME", help="Default: all.")] = None,
    style: FormatOption = Format.table,
) -> None:
    """List the runs, oldest first."""
    from kinband.cli.output import show_rows
    from kinband.cypher import list_runs

    with connect() as graph:
        rows = list_runs(graph, collection)
    if style is Format.table:
        if rows.pop("loci").any():
            rows["bands"] = rows.pop("markers")
            rows = rows.rename(columns={"bands": "markers"})
        else:
            del rows["markers"]
    show_rows(rows, style, empty="No runs yet. Try `kinband demo`.")


@runs.command()
def show(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Default: the latest run.")] = None,
    collection: CollectionOption = None,
    style: FormatOption = Format.table,
) -> None:
    """Show how a run was made and what each of its thresholds holds."""
    import pandas as pd

    from kinband.cli.output import show_rows, show_text
    from kinband.cypher import describe_run
    from kinband.engine.reporting import listed
    from kinband.publish.tables import cell_text

    with connect() as graph:
        run = describe_run(graph, name, collection=collection)
        summary = _support_summary(graph, run)
    if style is not Format.table:
        show_rows(pd.DataFrame([run]), style)
        return
    versions = run.pop("versions")
    del run["support_version"], run["unsampled_share"], run["sport_share"]
    markers, genotypes = run.pop("markers"), run.pop("loci")
    for key, value in run.items():
        if key == "bands" and genotypes:
            key, value = "markers", markers
        if isinstance(value, dict):
            value = listed(f"{k}: {cell_text(v)}" for k, v in value.items() if v is not None)
        if text := cell_text(value):
            show_text(f"{key.replace('_', ' '):17} {text}")
    show_text()
    _show_versions(versions)
    show_text("\n".join(["", *summary]))


@runs.command()
def add_threshold(
    name: RunName,
    value: Annotated[float | None, typer.Argument(metavar="P", help="Between 0 and 1.")] = None,
    threshold: Annotated[float | None, typer.Option(metavar="P", help="The same as the argument P.")] = None,
    collection: CollectionOption = None,
) -> None:
    """Add a version at another threshold. The original files are not needed."""
    from kinband import cypher
    from kinband.cli.output import show_text
    from kinband.engine import InputError

    given = [p for p in (value, threshold) if p is not None]
    if len(given) != 1:
        raise InputError("Give one threshold, as in: kinband runs add-threshold NAME 0.5")
    with connect() as graph:
        new = cypher.add_threshold(graph, name, given[0], collection=collection)
    show_text(f"The run {name!r} {'now has' if new else 'already has'} a version at {given[0]:g}.")


@runs.command()
def add_support(name: RunName, collection: CollectionOption = None) -> None:
    """Give the links of a run their support, if it has none. The original files are not needed."""
    from kinband import cypher
    from kinband.cli.output import REPORTER, show_text

    with connect() as graph:
        new = cypher.add_support(graph, name, collection=collection, reporter=REPORTER)
        run = cypher.describe_run(graph, name, collection=collection)
        summary = _support_summary(graph, run) + _records_summary(graph, run["collection"], name)
    show_text("\n".join([f"The run {name!r} {'now has' if new else 'already has'} support.", *summary]))


@runs.command()
def delete(name: RunName, collection: CollectionOption = None, yes: YesOption = False) -> None:
    """Delete a run and its links. Accessions, records and other runs stay."""
    from kinband.cli.output import confirm, show_text
    from kinband.cypher import delete_run, find_version

    with connect() as graph:
        collection = find_version(graph, collection, name).collection
        if not yes:
            confirm(f"Delete the run {name!r} of the collection {collection!r}, at all its thresholds?")
        delete_run(graph, name, collection=collection)
    show_text(f"Deleted the run {name!r} of the collection {collection!r}.")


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


@app.command(rich_help_panel=QUESTIONS)
def cypher(
    query: Annotated[str, typer.Argument(help="The query, or - to read it from standard input.")],
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="A value for $NAME. Numbers are numbers: write 'id=\"12\"' for text."),
    ] = None,
    style: FormatOption = Format.table,
) -> None:
    """Run your own Cypher query. It can only read."""
    import kinband.cypher
    from kinband.cli.output import show_rows

    parameters = dict(map(_parameter, param or ()))
    text = sys.stdin.read() if query == "-" else query
    with connect() as graph:
        show_rows(kinband.cypher.query(graph, text, parameters), style)


def show_stored(
    graph: "Graph", collection: str, run: str, new: bool, style: Format = Format.table, *, supported: bool = False
) -> None:
    """The summary after an ingest. `supported` says that it computed the run's support."""
    from kinband.cli.output import REPORTER, show_text
    from kinband.cypher import describe_run

    stored = describe_run(graph, run, collection=collection)
    what = f"run {run!r} of the collection {collection!r} ({stored['accessions']} accessions, {stored['markers']})"
    say = show_text if style is Format.table else REPORTER.say
    since = "now has support" if supported else "is unchanged"
    say(f"Stored the {what}." if new else f"The {what} was already stored, and {since}.")
    _show_versions(stored["versions"], style)
    say("\n".join(["", *_support_summary(graph, stored), *_records_summary(graph, collection, run)]))


def _show_versions(versions: list[dict[str, Any]], style: Format = Format.table) -> None:
    import pandas as pd

    from kinband.cli.output import show_rows

    rows = pd.DataFrame(versions)
    show_rows(rows.dropna(axis="columns", how="all") if style is Format.table else rows, style)


def _support_summary(graph: "Graph", run: dict[str, Any]) -> list[str]:
    """A few plain lines on the version that answers by default."""
    from kinband.cypher import find_version
    from kinband.cypher.support import support_notice
    from kinband.engine.scores import DOUBTFUL, WELL_SUPPORTED
    from kinband.engine.support import remarks

    lines = []
    if run["support_version"] is not None:
        threshold = find_version(graph, run["collection"], run["name"]).threshold
        one = next((one for one in run["versions"] if one["threshold"] == threshold), run["versions"][0])
        lines.append(
            f"Well supported ({WELL_SUPPORTED} or more): {one['well_supported']:,} of the {one['links']:,} links "
            f"at threshold {one['threshold']:g}."
        )
        if one["doubtful"]:
            lines.append(f"Doubtful (under {DOUBTFUL}): {one['doubtful']:,}. `kinband explain NAME` says why.")
        lines += remarks(run["unsampled_share"], run["sport_share"])
    elif run["model"] == "paper":
        lines.append("mu assumes that both parents were sampled, so a link with a high mu can be wrong.")
    return [*lines, *filter(None, [support_notice(graph, run["collection"], run["name"])])]


def _records_summary(graph: "Graph", collection: str, run: str) -> list[str]:
    from kinband.cli.output import REPORTER
    from kinband.cypher import conflicts, find_version

    verdicts = conflicts(graph, find_version(graph, collection, run), reporter=REPORTER)["verdict"]
    agree, against = (verdicts == "agrees").sum(), verdicts.isin(["conflicts", "date_conflict"]).sum()
    line = (
        f"Records: {agree:,} of {len(verdicts):,} confirmed, {against:,} in conflict. `kinband conflicts` lists them."
    )
    return [line] if len(verdicts) else []


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise typer.BadParameter(f"Write NAME=VALUE, not {text!r}.", param_hint="--param")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value
