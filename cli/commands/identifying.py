"""`kinband identify`."""

from dataclasses import replace
from typing import Any

import typer

from kinband.cli.formats import Format
from kinband.cli.input_options import InputOptions
from kinband.cli.options import QUESTIONS, CollectionOption, FormatOption, RunOption, connect, grouped

app = typer.Typer()


@app.command(rich_help_panel=QUESTIONS)
@grouped
def identify(
    files: InputOptions, collection: CollectionOption = None, run: RunOption = None, style: FormatOption = Format.table
) -> None:
    """Say which plant a sample without a label is, or whose seedling. Stores nothing."""
    from kinband import cypher
    from kinband.cli.output import REPORTER, show_rows, show_text
    from kinband.publish.tables import plain_rows

    with connect() as graph:
        version = cypher.find_version(graph, collection, run)
        kinds = set(cypher.load_collection(graph, version.run, collection=version.collection).markers)
        # A row or two seldom show what kind of marker they are, and only the run's kind could be compared.
        if kinds in ({"ssr"}, {"snp"}) and not files.markers:
            files = replace(files, markers=list(kinds))
        reading = files.read(need_dates=False)
        rows = cypher.identify(
            graph,
            reading.collection,
            version.run,
            collection=version.collection,
            join_bands=files.join_bands,
            primer=reading.title,
            reporter=REPORTER,
        )
    REPORTER.say(f"From collection {version.collection}, run {version.run}.")
    if style is not Format.table:
        show_rows(rows, style)
        return
    for row in plain_rows(rows):
        show_text(f"{row['sample']}: {_answer(row)}")
        show_text(f"    nearest   {row['nearest']}, which differs in {_differences(row)}")
        if row["note"]:
            show_text(f"    note      {row['note']}")


def _differences(row: dict[str, Any]) -> str:
    loci = [f"{row['differing_loci']} of {row['loci']} loci"] * bool(row["loci"])
    return " and ".join(loci + [f"{row['differing']} of {row['bands']} bands"] * bool(row["bands"] or not loci))


def _answer(row: dict[str, Any]) -> str:
    from kinband.cli.answers import probability_text
    from kinband.engine.names import label

    if row["answer"] == "unclear":
        chances = (probability_text(row[f"p_{answer}"]) for answer in ("same_clone", "seedling", "no_match"))
        return "unclear: the same clone as a plant {}, a seedling {}, no match {}".format(*chances)
    parents = [label(row[role], row[f"{role}_name"]) for role in ("parent1", "parent2") if row[role]]
    clone = label(row["accession"], row["name"]) + " or a copy of it" * bool(row["copies"])
    answers = {
        "same_clone": f"the same clone as {clone}",
        "seedling": f"a seedling of {' × '.join(parents)}",
        "no_match": "no match",
    }
    return f"{answers[row['answer']]}, with probability {probability_text(row['probability'])}"
