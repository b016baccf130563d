"""Writing several tables into one folder, all of them or none."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.publish.files import replacing
from kinband.publish.tables import csv_text


def write_tables(folder: Path, tables: Mapping[str, pd.DataFrame], *, overwrite: bool = False) -> pd.DataFrame:
    """Write each table as NAME.csv, and list what was written."""
    files = {folder / f"{name}.csv": table for name, table in tables.items()}
    if not overwrite and (taken := [path.name for path in files if path.exists()]):
        raise InputError(f"{folder} already holds {listed(taken)}. Choose another folder, or add --overwrite.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    with ExitStack() as stack:
        for path, table in files.items():
            stack.enter_context(replacing(path)).write_bytes(csv_text(table).encode())
    return pd.DataFrame(
        [(str(path), *table.shape) for path, table in files.items()], columns=["file", "rows", "columns"]
    )
