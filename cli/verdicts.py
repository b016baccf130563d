"""`kinband conflicts` and decisions as a person reads them in a terminal."""

import textwrap
from collections import Counter
from collections.abc import Sequence

import pandas as pd
from rich.cells import cell_len

from kinband.cli.answers import NARROW, Row, parentage_text
from kinband.cli.output import printable, show_text
from kinband.cypher import Version
from kinband.engine import names
from kinband.engine.marker_words import worded
from kinband.engine.records import bracketed
from kinband.publish.tables import plain_rows
from kinband.publish.verdict_words import CAUSES, VERDICTS, decided_text, decision_text, parent_verdicts

_BRIEFLY = {
    "conflicts": "the bands rule out a recorded parent",
    "date_conflict": "the dates rule out a recorded parent",
    "partly_agrees": "the other parent is not of the recorded taxon",
    "unresolved": "the bands cannot tell",
    "untestable": "the plant or its parents have no bands",
    "agrees": "the bands confirm each sampled parent",
}
_OF_PLANTS = ("swapped_samples", "mislabelled_sample", "wrong_date")
"""Records have one of these causes in common only if it concerns the same plants."""


def show_conflicts(frame: pd.DataFrame, version: Version, wanted: Sequence[str]) -> None:
    """The summary is of all the records, and the list of those with a `wanted` verdict, grouped by their cause."""
    _wrapped(f"From {version}.")
    if not (rows := plain_rows(frame)):
        show_text("No records to show. `kinband records import FILE` adds historical records.")
        return
    _summary(rows)
    cases: dict[str, list[Row]] = {"Reopened": [], "Open": [], "Decided": []}
    for row in rows:
        if row["verdict"] in wanted:
            cases[_state(row)].append(row)
    for state, of_state in cases.items():
        if of_state and any(row["decision"] for row in rows):
            show_text(f"\n{state} ({len(of_state)})\n{'─' * (NARROW - 1)}")
        _by_cause(of_state)


def show_decisions(frame: pd.DataFrame) -> None:
    """Rows of `list_decisions`."""
    for number, row in enumerate(plain_rows(frame)):
        if number:
            show_text()
        name = names.label(row["child"], row["name"])
        said = decided_text(row["kind"], row["names"], bool(row["sport_of"]))
        _wrapped(f"{name}: {said}" if name else said, f"{row['key']:6}")
        ended = row["ended_at"] and f"on {row['ended_at'][:10]}" + f", by {row['ended_by']}" * bool(row["ended_by"])
        for label, text in (
            ("record", row["recorded"]),
            ("reason", row["reason"]),
            ("decided", f"on {row['decided_at'][:10]}, by {row['decided_by']}"),
            ("reopened", row["reopened"]),
            (row["status"], ended and ended + f": {row['ended_because']}" * bool(row["ended_because"])),
        ):
            if text:
                _wrapped(text, f"      {label:11}")


def _state(row: Row) -> str:
    return "Reopened" if row["reopened"] else "Open" if row["decision"] in (None, "reject_inferred") else "Decided"


def _by_cause(rows: Sequence[Row]) -> None:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        plants = row["cause_accessions"] if row["cause"] in _OF_PLANTS else []
        groups.setdefault((row["cause"] or row["key"], *plants), []).append(row)
    for first, *others in groups.values():
        if first["cause"]:
            count = f", {len(others) + 1} records" * bool(others)
            show_text()
            _wrapped(worded(CAUSES[first["cause"]], first.get("judged_by", "bands")), f"{first['cause']}{count}: ", "")
        for row in (first, *others):
            _record(row, "  " * bool(first["cause"]))


def _summary(rows: Sequence[Row]) -> None:
    verdicts, causes = Counter(row["verdict"] for row in rows), Counter(row["cause"] for row in rows if row["cause"])
    width, noun = len(str(len(rows))), rows[0].get("judged_by", "bands")
    show_text(f"\n{len(rows)} record{'s' * (len(rows) > 1)}:")
    for verdict in filter(verdicts.get, VERDICTS):
        show_text(f"  {verdicts[verdict]:{width}} {verdict:14} {worded(_BRIEFLY[verdict], noun)}")
    if causes:
        _wrapped(", ".join(f"{cause} ({causes[cause]})" for cause in filter(causes.get, CAUSES)), "Likely causes: ")


def _record(row: Row, indent: str) -> None:
    name = names.label(row["child"], row["name"])
    show_text()
    _wrapped(name, f"{indent}{row['verdict']:15}")
    parents = [bracketed(parent) for parent in (row["recorded_parent1"], row["recorded_parent2"]) if parent]
    recorded = parentage_text(row["kind"], parents) if parents else row["wording"]
    if row["pollen_candidates"]:
        recorded += f", by {' or '.join(row['pollen_candidates'])}"
    details = [
        ("recorded", recorded + ", which the source doubts" * row["doubtful"]),
        *((verdict, f"{parent}: {evidence}") for parent, verdict, evidence in parent_verdicts(row)),
        ("note", row["note"]),
        ("source", row["source"]),
        ("decision", row["decision_key"] and decision_text(row)),
        ("reopened", row["reopened"]),
    ]
    for label, text in details:
        if text:
            _wrapped(text, f"{indent}    {label:11}")


def _wrapped(text: str, start: str = "", indent: str | None = None) -> None:
    indent = " " * len(start) if indent is None else indent
    # textwrap counts characters, so each that is two columns wide, as in Chinese, gets a filler before it.
    padded = "".join("\0" * (cell_len(character) - 1) + character for character in printable(" ".join(text.split())))
    lines = textwrap.wrap(padded, NARROW - 1, initial_indent=start, subsequent_indent=indent, break_on_hyphens=False)
    for line in lines:
        show_text(line.replace("\0", ""))
