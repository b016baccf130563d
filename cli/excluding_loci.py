"""The loci that speak against a parentage, as `explain` shows them in a terminal."""

from typing import Any

import pandas as pd

from kinband.cli.output import show_rows, show_text
from kinband.engine.marker_words import counted_loci
from kinband.engine.names import label

MOST_LOCI = 20


def show_excluding_loci(row: dict[str, Any]) -> None:
    """For a row of `explain`. A run of plain bands has nothing to show."""
    if (found := row["exclusions"]) is None:
        return
    if not row["loci"]:
        show_text("    No locus was read in both generations.")
        return
    share = f"{len(found) or 'none'} of {counted_loci(row['loci'])}"
    show_text(f"    {'differing' if row['sport_of'] else 'against':11}{share}")
    if not found:
        return
    roles = [role for role in ("parent1", "parent2", "sport_of") if row[role]]
    # With the identifiers, since two plants may have one name.
    names = {role: label(row[role], name) for role, name in zip(roles, row["names"], strict=True)}
    if row["parent1"] == row["parent2"]:
        names.pop("parent2", None)
    pair = "the pair" if len(names) > 1 else "a selfing"
    lines = [
        [
            *(one[column] for column in ("locus", "child", *names)),
            " and ".join(one["excludes"]) or pair,
            "; ".join(one["could_be"]),
        ]
        # Those that no usual fault explains say most.
        for one in sorted(found, key=lambda one: bool(one["could_be"]))[:MOST_LOCI]
    ]
    headings = ["locus", "child", *names.values(), "against", "could be a"]
    table = pd.DataFrame(lines, columns=headings)
    show_text()
    show_rows(table.drop(columns="against") if row["sport_of"] or not row["parent2"] else table)
    if len(found) > MOST_LOCI:
        show_text(f"And {len(found) - MOST_LOCI:,} more, which --format json lists.")
