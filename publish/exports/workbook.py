"""An Excel workbook with the parentage, the conflicts and the accessions. Text is never a formula or a link."""

import io
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from kinband.cypher.pedigree import ACCEPTED, INFERRED, UNORDERED, WEAKEST, Pedigree
from kinband.cypher.support import how_to_add_support
from kinband.engine.marker_words import worded
from kinband.engine.reporting import Reporter
from kinband.publish.reviews import MEANINGS
from kinband.publish.tables import cell_text, plain_rows
from kinband.publish.verdict_words import CAUSES, VERDICTS

LONGEST_CELL = 32_767
WIDEST_COLUMN = 60

_GLOSSARY = {
    "basis": INFERRED,
    "parent1, parent2": f"{UNORDERED} A selfing names the parent twice. An unsampled parent is empty.",
    "mu": "A parentage is listed when its mu reaches the threshold.",
    "support": WEAKEST,
    "doubt": "Why the child's weakest link is doubtful. Such rows are tinted.",
    "candidates": "How many accessions could be its parent. With only one, a high mu says little.",
    "ties": "How many other parentages score exactly as well.",
    **MEANINGS,
    "Conflicts": "Every historical record with its verdict and any decision: open cases and strong refutations first.",
    **{f"verdict: {verdict}": meaning for verdict, meaning in VERDICTS.items()},
    "parent1_verdict, parent2_verdict": "Each recorded parent is confirmed, compatible, refuted or untestable.",
    "bayes_factor": "How many times likelier the child's bands are if this plant is a parent than if it is not.",
    "bands_against": "How many of the child's bands another parentage explains far better.",
    "judged_by": "What the run was scored from.",
    "replacement": "For a refuted parent, the accession that is more likely than not to be the true one.",
    **{f"cause: {cause}": meaning for cause, meaning in CAUSES.items()},
    "recorded_mu, recorded_rank": "The run's own mu and rank of the recorded parentage. No verdict rests on them.",
}


def workbook(pedigree: Pedigree, conflicts: pd.DataFrame, reporter: Reporter) -> bytes:
    glossary = _GLOSSARY | ({"basis": ACCEPTED} if pedigree.version.accepted else {})
    about = {**pedigree.provenance, "created": pedigree.created}
    about |= {item: worded(meaning, pedigree.markers) for item, meaning in glossary.items()}
    about["mu"] = f"{pedigree.meaning_of_mu} {about['mu']}"
    if pedigree.meaning_of_support:
        about["support"] = f"{pedigree.meaning_of_support} {about['support']}"
    else:
        about["support"] = how_to_add_support(
            pedigree.version.collection, pedigree.version.run, accepted=pedigree.version.accepted
        )
    sheets = {
        "Parentage": _names_beside_identifiers(pedigree.parentage_frame()),
        "Conflicts": conflicts,
        "Accessions": pedigree.accessions_frame(),
        "About": pd.DataFrame({"item": about.keys(), "meaning": map(str, about.values())}),
    }
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        for name, frame in sheets.items():
            add_sheet(book, name, frame, reporter, prose=name == "About")
    return packed.getvalue()


def _names_beside_identifiers(frame: pd.DataFrame) -> pd.DataFrame:
    first = ["child", "child_name", "parent1", "parent1_name", "parent2", "parent2_name", "mu", "relation"]
    return frame[[*first, *(column for column in frame if column not in first)]]


def add_sheet(book: Any, name: str, frame: pd.DataFrame, reporter: Reporter, *, prose: bool = False) -> Any:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bg_color": "#E8EEE4", "bottom": 1})
    # The format @ keeps a cell as text even after someone edits it.
    text = book.add_format({"num_format": "@"})
    wrapped = book.add_format({"text_wrap": prose, "valign": "top" if prose else "bottom"})
    probability = book.add_format({"num_format": "0.0000"})
    rows = plain_rows(frame)
    for column, title in enumerate(map(str, frame.columns)):
        sheet.write_string(0, column, title, heading)
        width = len(title) + 2
        for line, row in enumerate(rows, start=1):
            value = row[title]
            if isinstance(value, bool):
                sheet.write_boolean(line, column, value)
            elif isinstance(value, int | float):
                sheet.write_number(line, column, value, probability if title.endswith(("mu", "support")) else None)
            elif cell := cell_text(value):
                if len(cell) > LONGEST_CELL:
                    reporter.warn(
                        f"Sheet {name}, row {line + 1}: {title} was cut to Excel's {LONGEST_CELL} characters."
                    )
                # Some versions of Excel show a long cell of format @ as ####.
                _write_text(sheet, line, column, cell[:LONGEST_CELL], wrapped if prose or len(cell) > 255 else text)
                width = max(width, len(cell))
        sheet.set_column(column, column, max(min(width, WIDEST_COLUMN), 6) + 2)
    if "doubt" in frame and rows:
        # The reason is in one of the last columns, far from the names.
        doubt = xl_rowcol_to_cell(1, list(frame).index("doubt"), col_abs=True)
        tinted = {"type": "formula", "criteria": f'={doubt}<>""', "format": book.add_format({"bg_color": "#FFF5DF"})}
        sheet.conditional_format(1, 0, len(rows), len(frame.columns) - 1, tinted)
    sheet.freeze_panes(1, 1)
    if not prose:
        sheet.autofilter(0, 0, len(rows), len(frame.columns) - 1)
    return sheet


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup and leave it unescaped.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(line, column, text, style)
