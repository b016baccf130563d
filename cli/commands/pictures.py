"""`kinband plot` and `kinband report`."""

from itertools import count
from pathlib import Path
from typing import Annotated, Literal

import typer

from kinband.cli.options import PICTURES, START, PedigreeOptions, connect, grouped

app = typer.Typer()


@app.command(rich_help_panel=START)
@grouped
def report(
    which: PedigreeOptions,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: a new file, report.html.")
    ] = None,
    show: Annotated[bool, typer.Option("--open", help="Then open it in your browser.")] = False,
) -> None:
    """Write one page with the pedigree and its evidence, to send to a colleague."""
    import webbrowser

    from kinband.cli.output import REPORTER, show_text
    from kinband.publish.report.document import write_report

    output = output or _unused("report", ".html")
    with connect() as graph:
        write_report(graph, which.find(graph), output, reporter=REPORTER)
    show_text(f"Wrote {output}. It opens in any browser, with no network and no database.")
    if show:
        webbrowser.open(output.resolve().as_uri())


@app.command(rich_help_panel=PICTURES)
@grouped
def plot(
    which: PedigreeOptions,
    accession: Annotated[
        str | None, typer.Argument(help="Draw only its family. An identifier, name or synonym.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A .svg, .png, .pdf or .dot. Default: a new pedigree.svg."),
    ] = None,
    generations: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Of a family, up and down. Default: what fits a page.")
    ] = None,
    colour_by: Annotated[
        str | None,
        typer.Option(
            "--colour-by", "--color-by", metavar="WHAT", help="taxon, a column of the accession list, or a band."
        ),
    ] = None,
    rows: Annotated[
        Literal["date", "generation"] | None, typer.Option(help="Default: date, unless the dates are only generations.")
    ] = None,
    overview: Annotated[
        Literal["family", "clone", "founder"] | None,
        typer.Option(help="For a large collection: a bar for each family, clone group or main founder."),
    ] = None,
) -> None:
    """Draw the pedigree, or one accession's family."""
    from kinband.cli.output import REPORTER, show_text
    from kinband.engine import InputError
    from kinband.publish.pictures import plotting

    if accession and Path(accession).suffix.lower() in plotting.FORMATS:
        raise InputError(f"To name the picture's file, put -o before it: kinband plot -o {accession}")
    output = output or _unused("pedigree", ".svg")
    with connect() as graph:
        drawn = plotting.plot(
            graph,
            which.find(graph),
            output,
            accession,
            generations=generations,
            rows=rows,
            colour_by=colour_by,
            overview=overview,
            reporter=REPORTER,
        )
    show_text(f"Wrote {output}. {drawn.scope}")


def _unused(stem: str, suffix: str) -> Path:
    """Only a file that the user names is replaced."""
    paths = (Path(stem + f"-{n}" * (n > 1) + suffix) for n in count(1))
    return next(path for path in paths if not path.exists())
