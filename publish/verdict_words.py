"""Verdicts in a curator's words, the same in the terminal, the report and the workbook."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from kinband.engine.marker_words import counted_loci
from kinband.engine.records import bracketed
from kinband.engine.reporting import counted

VERDICTS = {
    "conflicts": "The bands rule out a recorded parent, or the plant is too unlike its source to be a sport.",
    "date_conflict": "The dates do not let the recorded parent be older than the plant. A date or the record is wrong.",
    "partly_agrees": "The named parent is confirmed, but the other seems not to be of the recorded taxon.",
    "unresolved": "The bands neither rule the record out nor confirm all of it.",
    "untestable": "The plant, or every parent that the record names, has no bands in this run.",
    "agrees": "The bands confirm each recorded parent that was sampled. A near-identical copy counts as that parent.",
}
"""Gravest first."""

CAUSES = {
    "swapped_samples": "Two samples seem to have changed places. Check the labels, and leave the records as they are.",
    "mislabelled_sample": "A sample seems not to be the plant on its label. Sample it again before changing a record.",
    "wrong_date": "The bands show a parent that the dates rule out. Check both dates.",
    "reversed": "Parent and child seem to have changed places in the record.",
    "selfed": "The seed parent holds, and the seedling is a selfing of it.",
    "other_pollen_parent": "The seed parent holds, but the pollen came from another plant.",
}

DECISIONS = {
    "accept_record": "The record of this row is right.",
    "reject_record": "The record of this row is wrong. That says nothing of the true parents.",
    "accept_inferred": "The parentage that the run infers is right.",
    "reject_inferred": "The parentage that the run infers is wrong. The record's case stays open.",
    "parents": "Its parents are those that you give: two, or the one that is known. A selfing names one twice.",
    "sport": "It is a sport of the one plant that you give.",
    "unknown": "Its parents are not known.",
    "keep": "Stand by a decision that a later run has reopened.",
    "withdraw": "Take the decision back.",
}


def decided_text(kind: str, names: Sequence[str], sport: bool) -> str:
    """What was decided.

    >>> decided_text("accept_record", ["Ember"], False), decided_text("parents", ["A", "B"], False)
    ('record accepted: a seedling of Ember', 'A × B')
    """
    said = " × ".join(names) if len(names) != 1 else f"a {'sport' if sport else 'seedling'} of {names[0]}"
    what = {
        **{f"{verb}_record": f"record {verb}ed" for verb in ("accept", "reject")},
        **{f"{verb}_inferred": f"inferred parentage {verb}ed" for verb in ("accept", "reject")},
        "unknown": "parents unknown",
    }.get(kind)
    return ": ".join(filter(None, (what, said))) or "no parent in the collection"


def decision_text(row: Mapping[str, Any]) -> str:
    """The decision in a row of `conflicts`, with who made it, when and why."""
    kind = "reject_record" if row["decision"] == "reopened" and row["reopened"].endswith("record") else row["decision"]
    said = decided_text(kind, row["decided_names"], bool(row["decided_sport_of"]))
    return signed(said, row["decision_key"], row["decided_by"], row["decided_at"], row["decision_reason"])


def signed(said: str, key: str, by: str, at: str, reason: str | None) -> str:
    return f"{said} ({key}, by {by} on {at[:10]}{f': {reason}' * bool(reason)})"


def parent_verdicts(row: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """For each parent that a row of `conflicts` tested: its name, its verdict, and the evidence."""
    second = " or ".join(row["pollen_candidates"]) or row["recorded_parent2"]
    names = [bracketed(row["recorded_parent1"]), "selfing" if row["kind"] == "selfing" else bracketed(second)]
    return [
        (name, row[f"{side}_verdict"], _evidence(factor, row[f"{side}_bands_against"], row.get("judged_by", "bands")))
        for name, side in zip(names, ("parent1", "parent2"), strict=True)
        if (factor := row[f"{side}_bayes_factor"]) is not None
    ]


def _evidence(bayes_factor: float, against: int, judged_by: str) -> str:
    odds = max(bayes_factor, 1 / bayes_factor)
    if odds < 2:
        return "even odds"
    amount = "over a million" if odds > 1e6 else f"{round(odds, -int(math.log10(odds / 10) if odds > 10 else 0)):,.0f}"
    if bayes_factor > 1:
        return f"{amount} to 1 for"
    if not against:
        return f"{amount} to 1 against"
    count = counted_loci(against) if judged_by == "genotypes" else counted(against, judged_by.removesuffix("s"))
    return f"{amount} to 1 against, from {count}"
