"""The rows of `conflicts` as a workbook to decide in, which `kinband decide --file` reads back."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from kinband.engine.decisions import KINDS
from kinband.engine.errors import InputError
from kinband.engine.marker_words import worded
from kinband.engine.reporting import SILENT, Reporter
from kinband.publish.exports.workbook import add_sheet
from kinband.publish.files import replacing
from kinband.publish.tables import csv_text, plain_rows
from kinband.publish.verdict_words import CAUSES, DECISIONS, VERDICTS, decision_text

_TO_FILL = {"decision": 18, "decided_parent1": 18, "decided_parent2": 18, "reason": 40}
_BEFORE = ["child", "name", "verdict", "recorded_parent1", "recorded_parent2", "inferred_names"]
_AFTER = ["decided_so_far", "reopened", "kind", "cause", "note", "source", "wording"]
_SHOWN_AS_TEXT = ["decided_sport_of", "decided_names", "decided_by", "decided_at", "decision_reason"]

_HELP = {
    "what to do": "Fill in the yellow columns of Conflicts, save, and run: kinband decide --file THIS_FILE. "
    "A row with an empty decision changes nothing. You may sort rows and delete them.",
    **{f"decision: {kind}": meaning for kind, meaning in DECISIONS.items()},
    "decided_parent1, decided_parent2": "Only for parents and sport: identifiers, names or synonyms.",
    "reason": "Why. It is kept with the decision.",
    "decided_so_far": "The decision that stood when this file was written.",
    "key, decision_key, collection, run": "They say which record, decision and run a row means. Leave them alone.",
    **{f"verdict: {verdict}": meaning for verdict, meaning in VERDICTS.items()},
    **{f"cause: {cause}": meaning for cause, meaning in CAUSES.items()},
}


def write_cases(conflicts: pd.DataFrame, path: str | Path, *, reporter: Reporter = SILENT) -> None:
    """Write rows of `conflicts` to an .xlsx or .csv file, with empty columns for the curator's decisions."""
    path = Path(path)
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"Cannot tell which kind of file {path} should be. End it in .xlsx or .csv.")
    so_far = [_so_far(row) for row in plain_rows(conflicts)]
    rows = conflicts.drop(columns=_SHOWN_AS_TEXT).assign(decided_so_far=so_far, **dict.fromkeys(_TO_FILL, ""))
    first = [*_BEFORE, *_TO_FILL, *_AFTER]
    rows = rows[[*first, *(column for column in rows if column not in first)]]
    # Excel reads a CSV file as UTF-8 only if it starts with a byte order mark.
    content = _workbook(rows, reporter) if path.suffix.lower() == ".xlsx" else csv_text(rows).encode("utf-8-sig")
    with replacing(path) as partial:
        partial.write_bytes(content)


def _so_far(row: Mapping[str, Any]) -> str:
    return decision_text(row) if row["decision_key"] else ""


def _workbook(rows: pd.DataFrame, reporter: Reporter) -> bytes:
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        sheet = add_sheet(book, "Conflicts", rows, reporter)
        blank = book.add_format({"num_format": "@", "bg_color": "#FFFBE0", "border": 1, "border_color": "#D9D9D9"})
        for column, width in enumerate(_TO_FILL.values(), start=len(_BEFORE)):
            sheet.set_column(column, column, width)
            for line in range(1, len(rows) + 1):
                sheet.write_blank(line, column, None, blank)
        choices = {"validate": "list", "source": list(KINDS), "error_type": "warning"}
        sheet.data_validation(1, len(_BEFORE), max(len(rows), 1), len(_BEFORE), choices)
        sheet.freeze_panes(1, 2)
        meanings = [worded(meaning, next(iter(rows.get("judged_by", ())), "bands")) for meaning in _HELP.values()]
        add_sheet(book, "About", pd.DataFrame({"item": _HELP.keys(), "meaning": meanings}), reporter, prose=True)
    return packed.getvalue()
