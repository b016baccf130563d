"""Writing example tables for a curator to fill in."""

import io
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.publish.files import replacing
from kinband.publish.tables import csv_text, plain_rows


def write_templates(tables: Mapping[str, pd.DataFrame], folder: Path, *, workbook: bool = False) -> list[Path]:
    """A CSV file for each table, or one workbook with a sheet for each. No file is ever overwritten."""
    if workbook:
        contents = {folder / "collection.xlsx": _workbook(tables)}
    else:
        contents = {folder / f"{name}.csv": csv_text(table).encode() for name, table in tables.items()}
    if taken := [str(path) for path in contents if path.exists()]:
        raise InputError(f"Nothing was written, so as not to replace {listed(taken)}. Name another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    for path, content in contents.items():
        with replacing(path) as partial:
            partial.write_bytes(content)
    return list(contents)


def _workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    import xlsxwriter

    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        # Whole columns are text, so that 007 and 1960-05 stay as they are typed.
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"num_format": "@", "bold": True})
        for name, table in tables.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, table.columns, bold)
            for line, row in enumerate(plain_rows(table), start=1):
                sheet.write_row(line, 0, row.values())
            for column, title in enumerate(table.columns):
                words = [value for value in table[title] if isinstance(value, str)]
                sheet.set_column(column, column, max(map(len, [title, *words])) + 3, text if words else None)
            sheet.freeze_panes(1, 1)
    return packed.getvalue()
