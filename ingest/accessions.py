"""Accession lists: who each plant is, and when it came into being."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from kinband.engine.collection import Accession
from kinband.engine.names import fold
from kinband.engine.reporting import listed
from kinband.engine.taxa import taxon_and_cultivar
from kinband.ingest import headings
from kinband.ingest.attributes import attribute_columns, attributes_of
from kinband.ingest.bands.labels import Label, headed, with_role
from kinband.ingest.bands.plain import MarkerTable
from kinband.ingest.columns import Headed, find_headings, tidy_names, with_subheadings
from kinband.ingest.identifiers import identifier_column, warn_of_dates
from kinband.ingest.io.grid import Grid
from kinband.ingest.io.limits import MOST_NAMES, check_size
from kinband.ingest.list_dates import DATE_ROLES, DateCell, is_bound, read_dates, tell_dates
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_ROLES = ("accession", "date", "name", "taxon", "synonyms", "genus", "month", "day", "earliest", "latest", "batch")


@dataclass(frozen=True)
class Entry:
    """One row. Its problem counts only if the plant has bands, since a garden's list holds many that have none."""

    accession: Accession
    place: str = ""
    problem: str = ""
    dated: DateCell | None = None


def find_list(grids: Sequence[Grid], options: ReadOptions) -> Headed:
    needed = [("accession", "name"), ("date", "earliest")]
    table = find_headings(grids, _ROLES, needed, options.column, "--accessions-sheet")
    table = with_subheadings(table, _ROLES, options.column)
    check_size(table.grid.name, len(table.body), 10 * MOST_NAMES, "rows of accessions")
    return table


def names_in(table: Headed) -> set[str]:
    """Everything in the list that a band table could call a plant by, folded."""
    columns = {n for role in ("accession", "name") for _, n in table.candidates.get(role, [])}
    return {fold(cell) for n in columns for cell in tidy_names(table.cells(n)) if cell}


def entries_of(table: Headed, tables: Sequence[MarkerTable], options: ReadOptions, notes: Notes) -> list[Entry]:
    """The band tables choose among several columns of identifiers."""
    scored, titles = {id_ for one in tables for id_ in one.ids}, {one.id_heading for one in tables}
    used: dict[str, int | None] = {"accession": identifier_column(table, scored, titles, notes)}
    for role in _ROLES[1:-1]:
        taken = [n for other, n in used.items() if n is not None and (other, role) != ("accession", "name")]
        used[role] = None if role == "synonyms" and role not in options.column else table.column(role, taken)
    synonyms = [
        n for n, title in enumerate(table.titles) if headings.names_role(title.rstrip("0123456789"), "synonyms")
    ]
    synonyms = synonyms if used["synonyms"] is None else [used["synonyms"]]
    if (used["earliest"] is None) != (used["latest"] is None):
        raise table.lacking([role for role in ("earliest", "latest") if used[role] is None])
    labels = {role: table.label(n) for role in DATE_ROLES if (n := used[role]) is not None}
    if not labels:
        raise table.lacking(["date"])
    others = attribute_columns(table, {*used.values(), *synonyms}, {band for one in tables for band in one.bands})
    batch = next((n for _, n in table.candidates.get("batch", []) if any(table.cells(n))), None)
    used |= {} if batch is None else {"batch": batch}
    table.tell({**used, **{f"synonyms{f' {k + 1}' * bool(k)}": n for k, n in enumerate(synonyms)}}, notes, others)
    spare = [n for _, n in table.candidates.get("date", []) if n not in used.values()]
    if unread := [table.label(n) for n in spare if any(table.cells(n))]:
        notes.warn(
            f"{table.grid.name}: dates were read from {' and '.join(labels.values())}, and not from "
            f"{' or '.join(unread)}. "
            'To choose, give --column "date=HEADING".'
        )
    cells = {role: table.cells(used.get(role)) for role in _ROLES}
    cells["synonyms"] = [";".join(row) for row in zip(cells["synonyms"], *map(table.cells, synonyms), strict=True)]
    places = [f"{table.grid.name}, row {n + 1}" for n in table.body]
    uneven = table.uneven_rows()
    heading = "" if used["date"] is None else table.full_titles[used["date"]]
    bound = is_bound(table.grid.name, labels.get("date", ""), heading, options, notes)
    entries = _entries(cells, places, read_dates(cells, places, labels, options, notes, bound=bound))
    entries = [
        replace(entry, accession=replace(entry.accession, attributes=own)) if own else entry
        for entry, own in zip(entries, attributes_of(table, others), strict=True)
    ]
    warn_of_dates(table.grid.name, [entry.accession.id for entry in entries], notes)
    if nameless := [e.place for e in entries if not e.accession.id and e.accession.date.text]:
        notes.warn(f"Left out, because they have a date but no identifier: {listed(nameless, 3)}.")
    return [
        replace(entry, problem=uneven[n]) if n in uneven else entry
        for n, entry in zip(table.body, entries, strict=True)
        if entry.accession.id and (entry.accession.id in scored or not _is_total(entry))
    ]


def _is_total(entry: Entry) -> bool:
    """Soma means a sum too, but with a date it is a plant."""
    plant = entry.accession
    dated = plant.date.text and not entry.problem
    return headings.is_total(plant.id) and not plant.name and ("total" in plant.id.lower() or not dated)


def entries_within(tables: Sequence[MarkerTable], options: ReadOptions, notes: Notes) -> list[Entry]:
    """What band tables say of their accessions beside the calls."""
    return [entry for table in tables for entry in _entries_beside(table, options, notes)]


def _entries_beside(table: MarkerTable, options: ReadOptions, notes: Notes) -> list[Entry]:
    labels = {
        role: headed(table.details, options.column[role]) if role in options.column else with_role(table.details, role)
        for role in _ROLES[1:]
    }
    if not (labels["earliest"] and labels["latest"]):
        labels |= {"earliest": None, "latest": None}
    labels["date"] = labels["date"] or _upper_bounds(table.details)
    if not (found := {role: label for role, label in labels.items() if label}):
        return []
    notes.describe(f"{table.grid.name}: read {', '.join(f'{role} from {one}' for role, one in found.items())}.")
    cells = {role: label.values if label else [""] * len(table.ids) for role, label in labels.items()}
    places = [f"{table.grid.name}, {place}" for place in table.places]
    named = {role: str(found[role]) for role in DATE_ROLES if role in found}
    date = labels["date"]
    bound = date is not None and is_bound(
        table.grid.name, f"{date.place} ({date.heading!r})", date.heading, options, notes
    )
    return _entries(
        {**cells, "accession": table.ids}, places, read_dates(cells, places, named, options, notes, bound=bound)
    )


def _upper_bounds(labels: Sequence[Label]) -> Label | None:
    return next((label for label in labels if headings.is_upper_bound(label.heading)), None)


def _entries(cells: dict[str, list[str]], places: list[str], dates: list[DateCell]) -> list[Entry]:
    entries = []
    batches = tidy_names(cells["batch"])
    for n, (id_, dated, place) in enumerate(zip(tidy_names(cells["accession"]), dates, places, strict=True)):
        name, genus, taxon = cells["name"][n], cells["genus"][n], cells["taxon"][n]
        taxon = taxon if taxon.startswith(genus) else f"{genus} {taxon}".strip()
        if not name and (parts := taxon_and_cultivar(taxon))[1]:
            taxon, name = parts
        synonyms = tuple(dict.fromkeys(filter(None, map(str.strip, re.split(r"[;|\n]", cells["synonyms"][n])))))
        accession = Accession(id_, dated.when, "" if name == id_ else name, taxon, synonyms, batches[n])
        entries.append(Entry(accession, place, dated.problem, dated))
    return entries


def tell_of(entries: Iterable[Entry], notes: Notes) -> None:
    """What deserves a word in the rows that are used."""
    tell_dates([(entry.accession, entry.dated) for entry in entries if entry.dated], notes)
