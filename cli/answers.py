"""Answers as a person reads them in a terminal. CSV and JSON get every column instead."""

import textwrap
from collections.abc import Sequence
from typing import Any

import pandas as pd

from kinband.cli.excluding_loci import show_excluding_loci
from kinband.cli.formats import Format
from kinband.cli.output import REPORTER, number_text, show_rows, show_text
from kinband.cypher import Version
from kinband.engine.reporting import listed
from kinband.engine.scores import DOUBTFUL, WELL_SUPPORTED
from kinband.publish.tables import plain_rows

Row = dict[str, Any]

WIDTH, NARROW = 100, 80
VERSION_COLUMNS = ["collection", "run", "threshold", "to_run", "to_threshold"]
SUPPORT_COLUMNS = ["support", "line_support", "support_before", "support_after", "least_support", "greatest_support"]


def show_answer(
    rows: pd.DataFrame,
    version: Version | str,
    style: Format,
    empty: str,
    child: str = "child_name",
    summary: Sequence[str] = (),
) -> None:
    """`child` is the column that names the younger end of a row's link. A table opens with the `summary`."""
    if style is Format.table:
        show_text("\n".join([f"From {version}.\n", *summary]))
        doubts = _doubts(rows, child)
        rows = _with_taxa(rows.drop(columns=VERSION_COLUMNS, errors="ignore"))
        # Without cultivar names these would only repeat the identifiers.
        pairs = [("name", "accession"), *((f"{column}_name", column) for column in rows.columns)]
        repeats = [name for name, id_ in pairs if {name, id_} <= set(rows) and rows[name].equals(rows[id_])]
        show_rows(_marked(rows.drop(columns=repeats)), empty=empty)
        if doubts:
            show_text("\n".join(["", *doubts]))
    else:
        REPORTER.say(f"From {version}.")
        show_rows(rows, style, empty=empty)


def _with_taxa(rows: pd.DataFrame) -> pd.DataFrame:
    """A wild plant, or one without a name, is known by its taxon. A column of taxa would not fit a terminal."""
    columns = [column for column in rows.columns if column.endswith("taxon")]
    for column in columns:
        prefix = column.removesuffix("taxon")
        ids, names = rows[prefix.removesuffix("_") or "accession"], rows[f"{prefix}name"]
        wild = rows["date"].isin(["wild"]) if "date" in rows else [False] * len(rows)
        texts = [
            name if pd.isna(taxon) else taxon if name == id_ else f"{name} ({taxon})" if is_wild else name
            for id_, name, taxon, is_wild in zip(ids, names, rows[column], wild, strict=True)
        ]
        rows = rows.assign(**{f"{prefix}name": pd.Series(texts, rows.index, names.dtype)})
    return rows.drop(columns=columns)


def _marked(rows: pd.DataFrame) -> pd.DataFrame:
    """With a ? after doubtful support. The reasons are too long for a table, and go below it."""
    absent = [column for column in (*SUPPORT_COLUMNS, "well_supported") if column in rows and rows[column].isna().all()]
    if "support" in rows and "line_support" in rows and (rows["line_support"] >= WELL_SUPPORTED).all():
        absent.append("line_support")
    rows = rows.drop(columns=[*absent, "doubt"], errors="ignore")
    return rows.assign(**{column: rows[column].map(support_text) for column in SUPPORT_COLUMNS if column in rows})


def support_text(support: float | None) -> str:
    return "" if support is None or pd.isna(support) else probability_text(support) + " ?" * (support < DOUBTFUL)


def probability_text(p: float) -> str:
    return "<0.001" if p < 0.001 else ">0.999" if p >= 0.9995 else f"{p:.3f}"


def _doubts(rows: pd.DataFrame, child: str) -> list[str]:
    """What the marks mean, and each reason with the children of which it is true."""
    if not (rows.filter(SUPPORT_COLUMNS).astype(float) < DOUBTFUL).any(axis=None):
        return []
    children: dict[str, dict[str, None]] = {}
    for row in plain_rows(rows):
        if row.get("doubt"):
            children.setdefault(row["doubt"], {})[row[child]] = None
    lines = [f"? A doubtful link, with support under {DOUBTFUL}.{'' if children else ' `kinband explain` says why.'}"]
    return lines + [
        textwrap.fill(f"{listed(names)}: {doubt}.", NARROW, initial_indent="  ", subsequent_indent="    ")
        for doubt, names in children.items()
    ]


def show_explanation(accession: str, rows: pd.DataFrame, version: Version, style: Format, model: str = "paper") -> None:
    if style is not Format.table:
        show_answer(rows, version, style, "")
        return
    every = plain_rows(rows)
    best, kept = every[0], [row for row in every if row["rank"] and not row["named"]]
    show_text(f"From {version}.\n")
    name = accession if accession == best["accession"] else f"{accession} ({best['accession']})"
    if best["founder_reason"]:
        show_text(f"{name} is a founder: {best['founder_reason']}.")
    else:
        show_text(f"{name}: {_inferred(best['names'], best['sport_of'])}{_weight(best['mu'])}")
        for doubt in dict.fromkeys(filter(None, (best["doubt"], best["parent1_doubt"], best["parent2_doubt"]))):
            show_text(f"This is doubtful: {doubt}.")
    if kept:
        candidates = f"its {best['candidates']} candidate parent{'s' * (best['candidates'] > 1)}"
        if model == "mendel":
            show_text(f"mu is the probability under the model, which weighs {candidates}, unsampled ones and sports.")
        else:
            show_text(f"mu is relative to {candidates}.")
        if best["ties"]:
            show_text(f"The best pair ties with {best['ties']} more.")
        if best["copy_of"]:
            show_text(f"It is the same clone as {best['copy_of']}, under which their descendants are listed.")
        if best["unsampled_parent"]:
            show_text(f"It shares the unsampled parent {best['unsampled_parent']} with its siblings.")
        if best["joint_mu"] is not None:
            _show_support(best, model)
        show_text()
        table = pd.DataFrame(map(_hypothesis, kept)).astype(dict.fromkeys(("gained", "lost", "loci against"), "Int64"))
        unused = ["gained", "lost"] if table["loci against"].notna().any() else ["loci against"]
        table = table.drop(columns=[column for column in unused if table[column].isna().all()])
        show_rows(table.drop(columns="support") if best["joint_mu"] is None else table)
    for row in [*kept[:1], *(row for row in every if row["named"])]:
        alone = row["named"] and not row["parent2"]
        what = f"{row['names'][0]} with any partner" if alone else _inferred(row["names"], row["sport_of"])
        weight = ": not weighed, since the dates exclude it" if row["mu"] is None else _weight(row["mu"], row["rank"])
        show_text(f"\n{'You asked about' if row['named'] else 'The best is'} {what}{weight}")
        if row["gained_bands"] is not None:
            gained, lost = (listed(row[f"{kind}_bands"], 40) or "none" for kind in ("gained", "lost"))
            if not row["sport_of"]:
                gained = f"in the child but in neither parent, which speaks against them: {gained}"
                lost = f"in both parents but not in the child, as is common in a seedling: {lost}"
            _detail("gained", gained)
            _detail("lost", lost)
        show_excluding_loci(row)
        if row["named"]:
            _detail("support", "; ".join(_each_support(row)))


def _show_support(best: Row, model: str) -> None:
    if lines := _each_support(best):
        what = "its source" if best["sport_of"] else "a parent"
        show_text(f"\nSupport, the probability that a plant or a copy of it is {what}:")
        show_text("\n".join(f"    {line}" for line in lines))
    if model != "mendel":
        answer = _inferred(best["joint_names"], best["joint_sport_of"])
        show_text(f"The joint model's best answer is {answer} (probability {number_text(best['joint_mu'])}).")
        if best["joint_sport_of"]:
            show_text("A sport or duplicate has the parents of the plant that it copies.")


def _each_support(row: Row) -> list[str]:
    prefixes = [""] if row["sport_of"] else ["parent1_", "parent2_"][: len({row["parent1"], row["parent2"]})]
    return [
        f"{name} {support_text(support)}"
        for name, prefix in zip(row["names"], prefixes, strict=False)
        if (support := row[f"{prefix}support"]) is not None
    ]


def _hypothesis(row: Row) -> Row:
    counts = {kind: None if row[f"{kind}_bands"] is None else len(row[f"{kind}_bands"]) for kind in ("gained", "lost")}
    ids = [id_ for id_ in (row["parent1"], row["parent2"], row["sport_of"]) if id_]
    support = [row["support"]] if row["sport_of"] else [row["parent1_support"], row["parent2_support"]]
    return {
        "rank": row["rank"],
        "mu": row["mu"],
        "support": "; ".join(probability_text(p) for p in support if p is not None) or None,
        **counts,
        "loci against": None if row["excluding_loci"] is None else len(row["excluding_loci"]),
        "identifiers": ids,
        "parentage": _inferred(row["names"], row["sport_of"]),
    }


def _inferred(names: list[str], sport_of: str | None) -> str:
    if not names:
        return "no sampled parent"
    return parentage_text("sport", names) if sport_of else parentage_text("cross", [*names, "an unsampled plant"][:2])


def parentage_text(kind: str, parents: list[str]) -> str:
    return f"a {kind} of {parents[0]}" if kind in ("sport", "seedling") else " × ".join(parents)


def _weight(mu: float | None, rank: int | None = None) -> str:
    return "" if mu is None else f" (mu {number_text(mu)}{f', rank {rank}' if rank else ''})"


def _detail(label: str, text: str) -> None:
    if text:
        start = f"    {label:11}"
        show_text(textwrap.fill(text, WIDTH, initial_indent=start, subsequent_indent=" " * len(start)))
