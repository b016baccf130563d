"""Band tables, accession lists and records, from the plainest CSV files or from pandas frames."""

import csv
import hashlib
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from kinband.engine.collection import MISSING, Accession, Collection
from kinband.engine.dates import parse_date
from kinband.engine.errors import InputError
from kinband.engine.records import Record
from kinband.engine.reporting import SILENT, Reporter, listed

Source = str | Path | pd.DataFrame

_CALLS = {"0": 0, "1": 1, "0.0": 0, "1.0": 1, "": MISSING}


@dataclass(frozen=True)
class Reading:
    """A collection, and the SHA-256 of each file that it came from, by file name."""

    collection: Collection
    digests: dict[str, str]


def read_collection(
    bands: Source | Sequence[Source], accessions: Source | None = None, *, reporter: Reporter = SILENT
) -> Reading:
    digests: dict[str, str] = {}
    sources = [bands] if isinstance(bands, str | Path | pd.DataFrame) else bands
    frames = [_read_bands(source, digests) for source in sources]
    table = pd.concat(frames, axis=1).fillna(MISSING)
    known = _read_accessions(accessions, digests) if accessions is not None else {i: Accession(i) for i in table.index}
    if unknown := [id_ for id_ in table.index if id_ not in known]:
        raise InputError(f"{_name(accessions)} has no row for {listed(unknown)}, which have bands. Add a row for each.")
    if unscored := [id_ for id_ in known if id_ not in table.index]:
        reporter.say(f"Left out, because they have no bands: {listed(unscored)}.")
    members = tuple(known[id_] for id_ in table.index)
    return Reading(Collection(members, tuple(table.columns), table.to_numpy(np.int8)), digests)


def read_records(source: Source, *, reporter: Reporter = SILENT) -> list[Record]:
    rows = _named_rows(source, {}, ("child", "parent1"))
    columns = ("child", "parent1", "parent2", "kind", "source", "wording")
    return [Record(*(row.get(column, "") for column in columns)) for _, row in rows]


def _read_bands(source: Source, digests: dict[str, str]) -> pd.DataFrame:
    header, *rows = _rows(source, digests)
    problems = [
        f"{_name(source)}, row {line}, band {band}: {cell!r} is not a call. Write 1, 0, or leave it empty."
        for line, row in enumerate(rows, start=2)
        for band, cell in zip(header[1:], row[1:], strict=True)
        if cell not in _CALLS
    ]
    if problems:
        raise InputError.listing(problems)
    return pd.DataFrame([[_CALLS[c] for c in row[1:]] for row in rows], [row[0] for row in rows], header[1:])


def _read_accessions(source: Source, digests: dict[str, str]) -> dict[str, Accession]:
    accessions = {}
    for line, row in _named_rows(source, digests, ("accession", "date")):
        try:
            date = parse_date(row["date"])
        except InputError as error:
            raise InputError(f"{_name(source)}, row {line}: {error}") from None
        synonyms = tuple(filter(None, map(str.strip, row.get("synonyms", "").split(";"))))
        id_ = row["accession"]
        accessions[id_] = Accession(id_, date, row.get("name", ""), row.get("taxon", ""), synonyms)
    return accessions


def _named_rows(source: Source, digests: dict[str, str], needed: Sequence[str]) -> list[tuple[int, dict[str, str]]]:
    header, *rows = _rows(source, digests)
    if absent := [column for column in needed if column not in header]:
        raise InputError(f"{_name(source)} needs a column headed {' and one headed '.join(absent)}.")
    return [(line, dict(zip(header, row, strict=True))) for line, row in enumerate(rows, start=2)]


def _rows(source: Source, digests: dict[str, str]) -> list[list[str]]:
    if isinstance(source, pd.DataFrame):
        text = source.to_csv(index=source.index.name is not None)
    else:
        try:
            content = Path(source).read_bytes()
            text = content.decode("utf-8-sig")
        except (OSError, UnicodeDecodeError) as error:
            raise InputError(f"Cannot read {source}: {error}") from None
        digests[Path(source).name] = hashlib.sha256(content).hexdigest()
    rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text, newline="")) if row]
    if len(rows) < 2:
        raise InputError(f"{_name(source)} needs a header row and at least one more.")
    for line, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            raise InputError(f"{_name(source)}, row {line}: {len(row)} cells under {len(rows[0])} headers.")
    return rows


def _name(source: Source | None) -> str:
    return "the frame" if isinstance(source, pd.DataFrame) else str(source)
