"""The loci that speak against a parentage, as `explain` shows them in a terminal."""

from typing import Any

import pandas as pd

from kinband.cli.output import show_rows, show_text
from kinband.engine.marker_words import counted_loci

MOST_LOCI = 20


def show_excluding_loci(row: dict[str, Any]) -> None:
    """For a row of `explain`. A run of plain bands has nothing to show."""
    if (found := row["exclusions"]) is None:
        return
    if not row["loci"]:
        show_text("    No locus was read in both generations.")
        return
    verb = "They differ" if row["sport_of"] else "It is excluded"
    show_text(f"    {verb} at {len(found) or 'none'} of {counted_loci(row['loci'])}{':' if found else '.'}")
    if not found:
        return
    roles = [role for role in ("parent1", "parent2", "sport_of") if row[role]]
    names = dict(zip(roles, row["names"], strict=True))
    if row["parent1"] == row["parent2"]:
        names.pop("parent2", None)
    pair = "the pair" if len(names) > 1 else "a selfing"
    lines = [
        [
            *(one[column] for column in ("locus", "child", *names)),
            " and ".join(name for role, name in names.items() if row[role] in one["excludes"]) or pair,
            "; ".join(one["could_be"]),
        ]
        # Those that no usual fault explains say most.
        for one in sorted(found, key=lambda one: bool(one["could_be"]))[:MOST_LOCI]
    ]
    headings = ["locus", "child", *names.values(), "excludes", "could be a"]
    table = pd.DataFrame(lines, columns=headings)
    show_text()
    show_rows(table.drop(columns="excludes") if row["sport_of"] or not row["parent2"] else table)
    if len(found) > MOST_LOCI:
        show_text(f"And {len(found) - MOST_LOCI:,} more, which --format json lists.")
