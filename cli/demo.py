"""`kinband demo`."""

import typer

from kinband.cli.options import START, connect

app = typer.Typer()

NEXT = """
Where to look next:
  kinband runs show --collection demo
  kinband db browser"""


@app.command(rich_help_panel=START)
def demo() -> None:
    """Load a simulated collection of 85 brooms to try things on."""
    from kinband.cli.output import REPORTER, show_text
    from kinband.cli.runs import show_stored
    from kinband.cypher import ingest
    from kinband.ingest import read_collection, read_records
    from kinband.ingest.bundled import demo_folder

    folder = demo_folder()
    reading = read_collection(folder / "bands.csv", folder / "accessions.csv")
    with connect() as graph:
        new = ingest(
            graph,
            reading.collection,
            "paper",
            collection="demo",
            records=read_records(folder / "records.csv"),
            digests=reading.digests,
            reporter=REPORTER,
        )
        show_text("The demo is simulated: its cultivars, bands and records are invented.\n")
        show_stored(graph, "demo", "paper", new)
    show_text(NEXT)
