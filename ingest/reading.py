"""Bands, genotypes, accession lists and records, from files as labs and gardens save them or from pandas frames."""

import gc
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from kinband.engine.batches.shifts import Shift, shift_warning
from kinband.engine.collection import Accession, Collection
from kinband.engine.errors import InputError
from kinband.engine.names import folded_names
from kinband.engine.parentage import is_unread
from kinband.engine.records import Record
from kinband.engine.reporting import SILENT, Reporter, listed
from kinband.ingest import matching
from kinband.ingest.accessions import Entry, entries_of, entries_within, find_list, names_in, tell_of
from kinband.ingest.bands.joining import Joined, join
from kinband.ingest.bands.plain import BandTable, MarkerTable
from kinband.ingest.bands.primers import title, with_own_primers
from kinband.ingest.columns import Headed
from kinband.ingest.genotypes.files import marker_tables, streamed_table, with_kinds
from kinband.ingest.genotypes.joining import Readings, beside, join_genotypes
from kinband.ingest.genotypes.table import GenotypeTable, Wanted
from kinband.ingest.io.grid import STANDARD_INPUT, Grid, Source, read_grids, refuse_long_cells
from kinband.ingest.lab_shifts import lab_shifts
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions
from kinband.ingest.records import records_in, tell_kinds

NO_DATES = (
    "No accession has a date, and only an older plant can be a parent. Give --accessions FILE with the columns "
    "accession and date, or put a date column in the band table. kinband template writes examples."
)


@dataclass(frozen=True)
class Reading:
    """A collection, and the SHA-256 of each file that it came from, by file name."""

    collection: Collection
    digests: dict[str, str]
    title: str = ""
    """The name of the first band table's sheet or file, which may be that of its primer."""

    def __repr__(self) -> str:
        return f"<Reading of {listed(self.digests, 3) or 'frames'}: {self.collection!r}>"


@dataclass(frozen=True)
class Survey:
    """All that was learnt in reading, for `kinband check`."""

    reading: Reading
    notes: Notes
    unsettled: list[str]
    """What must be settled before scoring. Meanwhile, repeated identifiers count as different plants."""
    only_in_bands: list[str]
    only_in_accessions: list[str]
    near_sizes: list[list[str]]
    shifts: list[Shift]


def read_collection(
    bands: Source | Sequence[Source],
    accessions: Source | None = None,
    *,
    need_dates: bool = False,
    stored: Sequence[Accession] = (),
    reporter: Reporter = SILENT,
    **options: Any,
) -> Reading:
    """Read bands or genotypes, with their accession list if there is one. `options` are the fields of `ReadOptions`.

    For a batch, `stored` has the plants that it will be added to. They need no row in the list, and one that has a row
    but no new bands is in the result with every call missing.
    """
    found = survey(bands, accessions, stored=stored, **options)
    found.notes.pass_on(reporter)
    undated = need_dates and all(accession.date.undated for accession in found.reading.collection.accessions)
    if unsettled := found.unsettled + [NO_DATES] * undated:
        raise InputError.listing(unsettled)
    if found.only_in_accessions:
        reporter.say(f"Left out, because they have no bands: {listed(found.only_in_accessions)}.")
    return found.reading


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The garbage collector would walk a large table's millions of cells again and again, to find nothing."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_collector_paused()
def survey(
    bands: Source | Sequence[Source],
    accessions: Source | None = None,
    *,
    stored: Sequence[Accession] = (),
    **options: Any,
) -> Survey:
    """Like `read_collection`, but it goes on past what only stands in the way of scoring."""
    reader = _Reader(ReadOptions(**options))
    tables, entries = reader.read([bands] if isinstance(bands, str | Path | pd.DataFrame) else list(bands), accessions)
    notes = reader.notes
    spare = matching.unlisted_entries(stored, entries)
    if accessions is not None or stored:
        tables = [matching.with_listed_identifiers(table, entries + spare, notes) for table in tables]
    joined, shifts = _joined(tables, entries, reader.options, notes)
    joined, scored = matching.with_stored_rows(joined, entries, stored), set(joined.ids)
    entries += [entry for entry in spare if entry.accession.id in scored]
    members, problems = matching.described(joined, entries, reader.options)
    with_bands = {*joined.ids, *joined.written.values()}
    tell_of((entry for entry in entries if entry.accession.id in with_bands), notes)
    unlisted, unscored = ([], []) if accessions is None else matching.compare_names(joined, entries)
    unsettled = joined.unsettled + [matching.unlisted_message(reader.list_name, unlisted, unscored)] * bool(unlisted)
    if problems:
        raise InputError.listing(problems + unsettled)
    collection = Collection(
        tuple(members), tuple(joined.bands), joined.calls, tuple(joined.primers), joined.replicates, joined.markers
    )
    reading = Reading(collection, reader.digests, title(tables[0]))
    return Survey(reading, notes, unsettled, unlisted, unscored, joined.near_sizes, shifts)


def _joined(
    tables: Sequence[MarkerTable], entries: Sequence[Entry], options: ReadOptions, notes: Notes
) -> tuple[Joined, list[Shift]]:
    of_bands = [table for table in tables if isinstance(table, BandTable)]
    of_genotypes = [table for table in tables if isinstance(table, GenotypeTable)]
    if not of_genotypes:
        return join(with_own_primers(of_bands, options, notes), options, notes), []
    readings = Readings(of_genotypes, notes)
    if shifts := lab_shifts(readings, entries, options):
        notes.warn(shift_warning(shifts))
    joined = join_genotypes(readings, of_bands, options, notes)
    return beside(_joined(of_bands, entries, options, notes)[0], joined, notes) if of_bands else joined, shifts


def read_accessions(source: Source, *, reporter: Reporter = SILENT, **options: Any) -> list[Accession]:
    """Read an accession list by itself."""
    return [entry.accession for entry in read_entries(source, reporter=reporter, **options)]


def read_entries(source: Source, *, reporter: Reporter = SILENT, **options: Any) -> list[Entry]:
    reader = _Reader(ReadOptions(**options))
    listing = reader.open_list(source, reader.options.sheet)
    if isinstance(listing, Headed) and "batch" in set(reader.options.column) - listing.obeyed:
        raise listing.lacking(["batch"])
    entries = reader.entries(listing, ())
    tell_of(entries, reader.notes)
    reader.notes.pass_on(reporter)
    if problems := _faults(entries):
        raise InputError.listing(problems)
    return entries


def read_records(
    source: Source, *, known: Iterable[str] = (), reporter: Reporter = SILENT, **options: Any
) -> list[Record]:
    """Read historical records. `known` has the names in use, in case a plant is called NA or 759/4."""
    return survey_records(source, known=known, reporter=reporter, **options)[0]


def survey_records(
    source: Source, *, known: Iterable[str] = (), reporter: Reporter = SILENT, **options: Any
) -> tuple[list[Record], list[Record]]:
    """All the records, and those of them that are notes only because their wording was not understood."""
    reader, records, meant = _Reader(ReadOptions(**options)), None, set()
    if path := reader.exchange_path(source, reader.options.sheet, ("child", "parent1", "parent2", "parentage")):
        from kinband.ingest.exchange.hooks import records_of

        records, name = records_of(path, reader.notes, known := set(known)), path.name
    if records is None:
        grids = reader.tables(source, reader.options.sheet)
        rows = records_in(grids, set(known), reader.options, reader.notes)
        records, meant = [record for record, _ in rows], {record for record, row in rows if row.kind == "note"}
        name = grids[0].name if len(grids) == 1 else grids[0].file
    unread = [record for record in records if record not in meant and is_unread(record)]
    tell_kinds(name, records, unread, reader.notes)
    reader.notes.pass_on(reporter)
    return records, unread


def _faults(entries: Iterable[Entry]) -> list[str]:
    return list(dict.fromkeys(entry.problem for entry in entries if entry.problem))


class _Reader:
    """Opens the files of one reading, and gathers their digests, notes and problems."""

    def __init__(self, options: ReadOptions) -> None:
        self.options, self.notes, self.list_name = options, Notes(), ""
        self.digests: dict[str, str] = {}
        self.problems: list[str] = []

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """One file's problems do not hide the next one's."""
        try:
            yield
        except InputError as error:
            self.problems.append(str(error))

    def read(self, sources: list[Source], accessions: Source | None) -> tuple[list[MarkerTable], list[Entry]]:
        if not sources:
            raise InputError("Give at least one band table.")
        if sum(isinstance(one, str | Path) and str(one) == STANDARD_INPUT for one in (*sources, accessions)) > 1:
            raise InputError("Standard input can stand for one file only.")
        files: list[tuple[list[Grid], Wanted] | GenotypeTable] = []
        tables: list[MarkerTable] = []
        listing: Headed | list[Entry] = []
        for source, wanted in with_kinds(sources, self.options):
            with self.going_on():
                if streamed := streamed_table(source, self.options, wanted):
                    self._remember(streamed.grid.file, streamed.grid.digest)
                files.append(streamed or (self.grids(source, self.options.sheet), wanted))
        if accessions is not None:
            # With no workbook among the band tables, --sheet can only mean the accession list's.
            workbooks = any(isinstance(file, tuple) and file[0][0].sheet for file in files)
            spare = () if self.problems or workbooks else self.options.sheet
            with self.going_on():
                listing = self.open_list(accessions, spare)
        known = self._names(listing)
        for file in files:
            with self.going_on():
                tables += marker_tables(file[0], self.options, known, file[1]) if isinstance(file, tuple) else [file]
        for table in tables:
            table.notes.pass_on(self.notes)
        entries: list[Entry] = []
        with self.going_on():
            entries = self.entries(listing, tables)
            if accessions is None:
                entries = entries_within(tables, self.options, self.notes)
        if self.problems:
            faults = [str(InputError.listing(_faults(entries)))] if _faults(entries) else []
            raise InputError("\n".join(self.problems + faults))
        self._check_columns(tables, listing)
        return tables, entries

    def grids(self, source: Source, sheet: Sequence[str]) -> list[Grid]:
        grids = read_grids(source, sheet=sheet, encoding=self.options.encoding, separator=self.options.separator)
        if grids[0].digest:
            self._remember(grids[0].file, grids[0].digest)
        return grids

    def tables(self, source: Source, sheet: Sequence[str]) -> list[Grid]:
        grids = self.grids(source, sheet)
        refuse_long_cells(grids[0])
        return grids

    def exchange_path(self, source: Source, sheet: Sequence[str], roles: Sequence[str]) -> Path | None:
        """A file that may be a herbarium's or a gene bank's, unless the user has said how to read it as a table."""
        told = sheet or self.options.encoding or self.options.separator or set(roles) & set(self.options.column)
        return None if told or isinstance(source, pd.DataFrame) else Path(source)

    def open_list(self, source: Source, sheet: Sequence[str]) -> Headed | list[Entry]:
        sheet = [self.options.accessions_sheet] if self.options.accessions_sheet else sheet
        if path := self.exchange_path(source, sheet, ("date", "earliest", "latest")):
            from kinband.ingest.exchange.hooks import accessions_of

            if (found := accessions_of(path, self.notes)) is not None:
                self.list_name = str(path)
                if path.is_file():
                    self._remember(path.name, hashlib.sha256(path.read_bytes()).hexdigest())
                return [Entry(accession, self.list_name) for accession in found]
        table = find_list(self.tables(source, sheet), self.options)
        self.list_name = table.grid.name
        return table

    def entries(self, listing: Headed | list[Entry], tables: Sequence[MarkerTable]) -> list[Entry]:
        if isinstance(listing, Headed):
            return entries_of(listing, tables, self.options, self.notes)
        return listing

    def _names(self, listing: Headed | list[Entry]) -> set[str]:
        if isinstance(listing, Headed):
            return names_in(listing)
        return {name for entry in listing for name in folded_names(entry.accession)}

    def _remember(self, name: str, digest: str) -> None:
        key, count = name, 1
        while self.digests.setdefault(key, digest) != digest:
            count += 1
            key = f"{name} ({count})"

    def _check_columns(self, tables: list[MarkerTable], listing: Headed | list[Entry]) -> None:
        """A --column that fits nothing is a mistake, and must not pass in silence."""
        obeyed = {role for table in tables for role in table.obeyed}
        if strange := [name for name in self.options.ignore if name not in obeyed]:
            self.notes.warn(f"No band table has {listed(map(repr, strange))}, which --ignore names.")
        if isinstance(listing, Headed) and not any(
            "batch" in table.obeyed for table in tables if isinstance(table, GenotypeTable)
        ):
            obeyed.discard("batch")  # Beside a list, a band table's own is not read.
        obeyed |= listing.obeyed if isinstance(listing, Headed) else set()
        for role in ("accession", "band", "primer", "date", "name", "taxon", "synonyms", "earliest", "latest", "batch"):
            if role in self.options.column and role not in obeyed:
                raise InputError(
                    f"No file has a line of labels for --column {role}={self.options.column[role]}. Give its heading, "
                    'or its place, such as "column B" or "row 2". kinband check shows what was found.'
                )
