"""Matching the names in the band tables to the rows of the accession list."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinband.engine.collection import MISSING, Accession
from kinband.engine.names import NameIndex
from kinband.engine.reporting import listed
from kinband.ingest.accessions import Entry
from kinband.ingest.bands.joining import Joined
from kinband.ingest.bands.plain import AnyTable
from kinband.ingest.identifiers import spreadsheet_hint
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions


def with_listed_identifiers(table: AnyTable, entries: Sequence[Entry], notes: Notes) -> AnyTable:
    """A table may call a plant by its name or a synonym, or in another letter case, if only one plant answers to it."""
    ids = {entry.accession.id for entry in entries}
    if not (strange := [id_ for id_ in dict.fromkeys(table.ids) if id_ not in ids]) or table.numbered:
        return table
    index, own = NameIndex(entry.accession for entry in entries), set(table.ids)
    meant = {id_: found[0] for id_ in strange if len(found := index.matches(id_)) == 1 and found[0] not in own}
    claims = Counter(meant.values())
    meant = {old: new for old, new in meant.items() if claims[new] == 1}
    if meant:
        pairs = listed((f"{old} is {new}" for old, new in meant.items()), 5)
        notes.say(f"{table.grid.name}: matched to the accession list by name: {pairs}.")
    return replace(table, ids=[meant.get(id_, id_) for id_ in table.ids])


def unlisted_entries(stored: Sequence[Accession], entries: Sequence[Entry]) -> list[Entry]:
    """A row for each stored plant that the list has under no identifier, old or new."""
    ids = {entry.accession.id for entry in entries}
    known = ids | {name for entry in entries for name in entry.accession.synonyms}
    return [Entry(plant) for plant in stored if plant.id not in known and ids.isdisjoint(plant.synonyms)]


def with_stored_rows(joined: Joined, entries: Sequence[Entry], stored: Sequence[Accession]) -> Joined:
    """With a row of missing calls for each plant of the list that has no new bands, but may have stored ones."""
    ids, scored = {plant.id for plant in stored}, set(joined.ids)
    known = ids | {name for plant in stored for name in plant.synonyms}
    rows = (entry.accession for entry in entries if entry.accession.id not in scored)
    if not (more := list(dict.fromkeys(row.id for row in rows if row.id in known or ids & set(row.synonyms)))):
        return joined
    blank = np.full((len(more), len(joined.bands)), MISSING, dtype=np.int8)
    return replace(joined, ids=joined.ids + more, calls=np.vstack([joined.calls, blank]))


def described(joined: Joined, entries: Sequence[Entry], options: ReadOptions) -> tuple[list[Accession], list[str]]:
    """An accession for each row of calls, and the problems of the rows that describe them."""
    rows = defaultdict(list)
    for entry in entries:
        rows[entry.accession.id].append(entry)
    plants, seen = Counter(joined.written.get(id_, id_) for id_ in joined.ids), Counter[str]()
    accessions, problems = [], []
    for id_ in joined.ids:
        written = id_ if id_ in rows else joined.written.get(id_, id_)
        if not (found := rows.get(written)):
            accessions.append(Accession(id_))
            continue
        if options.repeated != "replicates" and len(found) == plants[written] > 1:
            found = [found[seen[written]]]
        seen[written] += 1
        problems += [entry.problem for entry in found if entry.problem]
        dated = [entry for entry in found if entry.accession.date.text]
        names = {entry.accession.name for entry in found} - {""}
        if len({entry.accession.date.t for entry in dated}) > 1 or len(names) > 1:
            places = " and ".join(entry.place for entry in found[:4])
            problems.append(
                f"{places} describe {written} differently. Keep one, or give each plant its own identifier."
            )
        accession = (dated or found)[0].accession
        accessions.append(replace(accession, id=id_, name=next(iter(names), "")))
    return accessions, list(dict.fromkeys(problems))


def compare_names(joined: Joined, entries: Sequence[Entry]) -> tuple[list[str], list[str]]:
    """The identifiers that only the band tables have, and those that only the list has."""
    in_list = dict.fromkeys(entry.accession.id for entry in entries)
    scored = dict.fromkeys(id_ if id_ in in_list else joined.written.get(id_, id_) for id_ in joined.ids)
    return [id_ for id_ in scored if id_ not in in_list], [id_ for id_ in in_list if id_ not in scored]


def unlisted_message(name: str, unlisted: Sequence[str], unscored: Sequence[str]) -> str:
    hint = spreadsheet_hint(unlisted, unscored)
    return (
        f"{name} has no row for {listed(unlisted)}, which {'has' if len(unlisted) == 1 else 'have'} bands.{hint} "
        "Add a row for each, or leave a control or a ladder out with --ignore NAME."
    )
