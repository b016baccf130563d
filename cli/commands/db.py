"""`kinband db`: the local server, and backups."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinband.cli.formats import Format
from kinband.cli.options import MANAGE, FormatOption, VersionOptions, connect, grouped

if TYPE_CHECKING:
    import pandas as pd

    from kinband.cypher.local import LocalServer

app = typer.Typer()
db = typer.Typer(help="Start, stop and open kinband's own Neo4j server; back up and restore.", no_args_is_help=True)
app.add_typer(db, name="db", rich_help_panel=MANAGE)

CollectionsOption = Annotated[
    list[str] | None, typer.Option("--collection", metavar="NAME", help="Repeat for several. Default: all.")
]


@db.command()
def start() -> None:
    """Start the local server. Other commands do so when they need it."""
    from kinband.cli.output import show_text

    show_text(f"The local server is running at {_server().start().bolt_uri}.")


@db.command()
def stop() -> None:
    """Stop the local server. Its data stays."""
    from kinband.cli.output import show_text

    show_text("The local server has stopped." if _server().stop() else "The local server was not running.")


@db.command()
def status(style: FormatOption = Format.table) -> None:
    """Say whether the local server is running, and where."""
    import pandas as pd

    from kinband.cli.output import show_json, show_rows, show_text
    from kinband.publish.tables import cell_text

    server = _server()
    now = server.status()
    facts = {
        "running": now.running,
        "bolt_uri": now.bolt_uri,
        "browser_url": now.browser_url,
        "pid": now.pid,
        "home": str(now.home),
        "log": str(now.log),
        "password_file": str(server.password_file),
        "problem": now.problem,
    }
    if style is Format.json:
        show_json(facts)
    elif style is Format.csv:
        show_rows(pd.DataFrame([facts]), style)
    else:
        for name, value in facts.items():
            if value is not None:
                show_text(f"{name.replace('_', ' '):14} {cell_text(value)}")


@db.command()
@grouped
def browser(
    which: VersionOptions,
    open_: Annotated[bool, typer.Option("--open/--no-open", help="Open it in your web browser.")] = True,
    show_password: Annotated[
        bool, typer.Option("--show-password", help="Print the password even into a file.")
    ] = False,
) -> None:
    """Open Neo4j Browser on the local server, and say how to log in."""
    import sys
    import webbrowser

    from kinband.cli.output import show_text
    from kinband.engine import KinbandError

    server = _server()
    now = server.start()
    username, password = server.credentials()
    # Redirected output may well be a log.
    shown = password if show_password or sys.stdout.isatty() else f"in the file {server.password_file}"
    login = f"  Connect URL: {now.bolt_uri}\n  Username:    {username}\n  Password:    {shown}"
    if now.browser_url is None:
        raise KinbandError(f"The local server runs without Neo4j Browser. Any Neo4j client can log in with:\n{login}")
    preset = _prepare_browser(server, now.bolt_uri or "", which)
    show_text(f"Neo4j Browser is at {now.browser_url}\nLog in with:\n{login}{preset}")
    if open_:
        webbrowser.open(now.browser_url)


@db.command()
def captions() -> None:
    """Caption an earlier release's links for Neo4j Browser. `db browser` does so on the local server."""
    from kinband.cli.output import REPORTER, show_text
    from kinband.cypher.browser_marks import add_marks
    from kinband.engine.reporting import counted

    with connect() as graph:
        added = add_marks(graph, reporter=REPORTER)
    show_text(f"Captioned the links of {counted(added, 'version')}." if added else "Every link has its caption.")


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


def _prepare_browser(server: "LocalServer", uri: str, which: VersionOptions) -> str:
    """Returns a line that says what the guide is set to, if there is a run."""
    from kinband.cli.output import REPORTER
    from kinband.cypher import Graph
    from kinband.cypher.browser_marks import add_marks
    from kinband.cypher.guide import guide_parameters, guide_version
    from kinband.engine import InputError, KinbandError
    from kinband.engine.names import label

    try:
        with Graph(uri, server.credentials()) as graph:
            graph.check()
            if not (version := guide_version(graph, which.collection, which.run, which.threshold)):
                return ""
            add_marks(graph, reporter=REPORTER)
            server.preset_guide(given := guide_parameters(graph, version))
    except InputError:
        raise
    except KinbandError as error:
        # Browser is also where one looks into a graph that kinband cannot use.
        REPORTER.warn(f"The guide stays set to the demo. {error}")
        return ""
    return f"\nIts guide is set to {version}, and to the plant {label(given['accession'], given['name'])}."


def _conclude(message: str, held: "pd.DataFrame", style: Format) -> None:
    from kinband.cli.output import REPORTER, show_rows, show_text

    (show_text if style is Format.table else REPORTER.say)(message)
    show_rows(held, style)


def _server() -> "LocalServer":
    from kinband.cli.output import REPORTER
    from kinband.cypher.local import LocalServer

    if os.environ.get("NEO4J_URI"):
        REPORTER.warn("NEO4J_URI is set, so other commands use that server and not the local one.")
    return LocalServer(reporter=REPORTER)
