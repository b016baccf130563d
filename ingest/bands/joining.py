"""Several band tables as one: more plants for the same bands, more bands for the same plants, and repeated plants."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinband.engine.batches.gels import Gel
from kinband.engine.batches.sizes import with_near_sizes_settled
from kinband.engine.collection import MISSING, Calls, Marker, Replicates, merge_lanes
from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.ingest.bands.plain import AnyTable, BandTable, MarkerTable
from kinband.ingest.bands.primers import distinct_names, numbered_repeats, title
from kinband.ingest.io.limits import MOST_CELLS, MOST_NAMES, check_size
from kinband.ingest.notes import Notes, counted
from kinband.ingest.options import ReadOptions


@dataclass(frozen=True, eq=False)
class Joined:
    ids: list[str]
    bands: list[str]
    primers: list[str]
    calls: Calls
    written: dict[str, str]
    """For a repeated identifier's later plants, the identifier as the file has it."""
    unsettled: list[str]
    """What the user must settle before scoring."""
    replicates: Replicates
    near_sizes: list[list[str]]
    """Groups of bands that may be one, and were not joined."""
    markers: tuple[Marker, ...] = ()


def join(tables: Sequence[BandTable], options: ReadOptions, notes: Notes) -> Joined:
    parts, unsettled, replicates = [], list[str](), Replicates()
    written: dict[str, str] = {}
    named = _named(_stacked(tables, notes), options, notes)
    gels = [Gel(table.ids, table.bands, table.primers, table.calls) for table in named]
    gels, near_sizes = with_near_sizes_settled(gels, join=options.join_bands, reporter=notes)
    for table, gel in zip(named, gels, strict=True):
        table = replace(table, bands=list(gel.bands), primers=list(gel.primers), calls=gel.calls)
        if options.repeated != "replicates":
            table = with_repeats_numbered(table, options, notes, written, unsettled)
        elif _repeated(table):
            table, lanes = _merged(table, notes)
            replicates = replicates.plus(lanes)
        parts.append(table)
    ids = list(dict.fromkeys(id_ for part in parts for id_ in part.ids))
    primers = {band: primer for part in parts for band, primer in zip(part.bands, part.primers, strict=True)}
    check_size("The band tables' sum", max(len(ids), len(primers)), MOST_NAMES, "accessions, and as many bands")
    check_size("The band tables' sum", len(ids) * len(primers), MOST_CELLS, "cells")
    calls = parts[0].calls
    if len(parts) > 1:
        calls, lanes = _side_by_side(parts, ids, list(primers), options, notes)
        replicates = replicates.plus(lanes)
    return Joined(ids, list(primers), list(primers.values()), calls, written, unsettled, replicates, near_sizes)


def with_repeats_numbered(
    table: AnyTable, options: ReadOptions, notes: Notes, written: dict[str, str], unsettled: list[str]
) -> AnyTable:
    """With a repeated identifier's rows as different plants. It adds to the `written` and `unsettled` of a `Joined`."""
    if not (repeated := _repeated(table)):
        return table
    ids = numbered_repeats(table.ids)
    written |= {new: old for new, old in zip(ids, table.ids, strict=True) if new != old}
    if options.repeated:
        notes.say(f"{table.grid.name}: repeated identifiers became {listed(written, 10)}.")
    else:
        unsettled.append(
            f"{table.grid.name} repeats {counted(len(repeated), 'identifier')}: {listed(repeated, 10)}. "
            "To score, give --repeated replicates if they are the same plant, or --repeated different if they are not."
        )
    return replace(table, ids=ids)


def refuse_unjoinable(table: MarkerTable, others: Sequence[MarkerTable], *, shares_markers: bool) -> None:
    name = table.grid.name
    if table.numbered and any(other.ids != table.ids for other in others):
        raise InputError(f"{name} has no names for its accessions, so it cannot be joined to the other tables.")
    if not shares_markers and all(set(table.ids).isdisjoint(other.ids) for other in others):
        raise InputError(
            f"{name} has no accession in common with the other tables. It has {listed(table.ids, 3)}, and "
            f"{others[0].grid.name} has {listed(others[0].ids, 3)}. Name each plant alike in all of them."
        )


def _stacked(tables: Sequence[BandTable], notes: Notes) -> list[BandTable]:
    """Tables with the same bands go one under the other, unless they have the same plants and may be other primers."""
    stacks: list[BandTable] = []
    for table in tables:
        for n, stack in enumerate(stacks):
            table = _in_order_of(stack, table)
            if (stack.ids, stack.bands) == (table.ids, table.bands) and np.array_equal(stack.calls, table.calls):
                raise InputError(f"{stack.grid.name} and {table.grid.name} hold the same table. Give it once.")
            same_plants = len(set(stack.ids) & set(table.ids)) * 2 > min(len(stack.ids), len(table.ids))
            if (stack.bands, stack.primers) == (table.bands, table.primers) and (all(table.primers) or not same_plants):
                if not same_plants and not all(table.primers) and title(stack) != title(table):
                    notes.warn(
                        f"{stack.grid.name} and {table.grid.name} have the same band names and other accessions, so "
                        "they were read as more plants for the same bands. If not, make their identifiers agree."
                    )
                stacks[n] = replace(
                    stack,
                    grid=replace(stack.grid, name=f"{stack.grid.name} with {table.grid.name}"),
                    ids=stack.ids + table.ids,
                    places=stack.places + table.places,
                    calls=np.vstack([stack.calls, table.calls]),
                )
                break
        else:
            stacks.append(table)
    return stacks


def _in_order_of(model: BandTable, table: BandTable) -> BandTable:
    """With its bands in the model's order, if they are the same bands."""
    column_of = {band: n for n, band in enumerate(zip(table.primers, table.bands, strict=True))}
    wanted = list(zip(model.primers, model.bands, strict=True))
    if not len(wanted) == len(column_of) == len(table.bands) or set(wanted) != set(column_of):
        return table
    return replace(
        table, bands=model.bands, primers=model.primers, calls=table.calls[:, [column_of[b] for b in wanted]]
    )


def _repeated(table: MarkerTable) -> list[str]:
    places = defaultdict(list)
    for id_, place in zip(table.ids, table.places, strict=True):
        places[id_].append(place)
    return [
        f"{id_} ({listed(where, 4) if table.grid.in_place else counted(len(where), 'time')})"
        for id_, where in places.items()
        if len(where) > 1
    ]


def _merged(table: BandTable, notes: Notes) -> tuple[BandTable, Replicates]:
    rows = defaultdict(list)
    for row, id_ in enumerate(table.ids):
        rows[id_].append(row)
    calls = np.empty((len(rows), len(table.bands)), dtype=np.int8)
    counts = Replicates()
    for n, replicates in enumerate(rows.values()):
        calls[n], lanes = merge_lanes(table.calls[replicates])
        counts = counts.plus(lanes)
    _tell_of_replicates(table.grid.name, sum(len(lanes) > 1 for lanes in rows.values()), counts, notes)
    return replace(table, ids=list(rows), calls=calls), counts


def _tell_of_replicates(where: str, plants: int, counts: Replicates, notes: Notes) -> None:
    compared, disagreeing = sum(counts), counts.disagreeing
    notes.say(
        f"{where}: merged the replicates of {counted(plants, 'accession')}. "
        f"They disagree in {disagreeing:,} of {counted(compared, 'call')} ({disagreeing / max(compared, 1):.1%}), "
        "which are now missing."
    )


def _named(parts: list[BandTable], options: ReadOptions, notes: Notes) -> list[BandTable]:
    """With the file or sheet as the primer where there is no other, and with distinct band names."""
    titles = numbered_repeats([title(part) or "table" for part in parts])
    owners = Counter(band for part in parts for band in set(part.bands))
    shared = {band for band, count in owners.items() if count > 1}
    result = []
    for part, name in zip(parts, titles, strict=True):
        primers = prefixes = part.primers
        if len(parts) > 1 and not any(primers):
            prefixes = [name] * len(primers)
            if options.primers_from is None and part.grid.file:
                primers = prefixes
                notes.describe(f"{part.grid.name}: taken to hold one primer, {name}. See --primer.")
            if len(same := [band for band in part.bands if band in shared and band[-1:].isalnum()]) and any(
                _has_same_calls(part, other, same[0]) for other in parts if other is not part
            ):
                notes.warn(
                    f"{part.grid.name} has band {same[0]} with the same calls as another table. Is it given twice?"
                )
        bands = distinct_names(part.bands, prefixes, shared, part.grid.name, notes)
        result.append(replace(part, bands=bands, primers=primers))
    return result


def _has_same_calls(one: BandTable, other: BandTable, band: str) -> bool:
    if band not in other.bands or one.ids != other.ids or len(one.ids) < 20:
        return False
    mine, theirs = one.calls[:, one.bands.index(band)], other.calls[:, other.bands.index(band)]
    return bool(np.array_equal(mine, theirs) and mine.min() != mine.max())


def _side_by_side(
    parts: list[BandTable], ids: list[str], bands: list[str], options: ReadOptions, notes: Notes
) -> tuple[Calls, Replicates]:
    row_of, column_of = ({name: n for n, name in enumerate(names)} for names in (ids, bands))
    calls = np.full((len(ids), len(bands)), MISSING, dtype=np.int8)
    merging = options.repeated == "replicates"
    lanes: dict[int, list[Calls]] = defaultdict(list)
    for part in sorted(parts, key=lambda part: not part.numbered):
        name, others = part.grid.name, [other for other in parts if other is not part]
        refuse_unjoinable(part, others, shares_markers=any(set(part.bands) & set(other.bands) for other in others))
        cells = np.ix_([row_of[id_] for id_ in part.ids], [column_of[band] for band in part.bands])
        earlier = calls[cells]
        if merging:
            for row in np.flatnonzero(((earlier != MISSING) & (part.calls != MISSING)).any(axis=1)):
                lane = np.full(len(bands), MISSING, dtype=np.int8)
                lane[cells[1][0]] = np.where(earlier[row] == MISSING, MISSING, part.calls[row])
                lanes[row_of[part.ids[row]]].append(lane)
        elif len(clashes := np.argwhere(earlier + part.calls == 1)):
            row, column = clashes[0]
            raise InputError(
                f"{name} and an earlier table both score band {part.bands[column]} of {part.ids[row]}, and disagree in "
                f"{counted(len(clashes), 'call')}. Keep each band in one table, or tell them apart with --primer. "
                "If the plant was run again, give --repeated replicates."
            )
        calls[cells] = np.where(earlier == MISSING, part.calls, earlier)
        if absent := sorted(set(ids) - set(part.ids), key=row_of.__getitem__):
            notes.warn(f"{name} lacks accessions that other tables have, so their calls are missing: {listed(absent)}.")
    notes.describe(f"All {len(parts)} band tables: joined on the accession.")
    counts = Replicates()
    for plant, later in lanes.items():
        calls[plant], merged = merge_lanes(np.stack([calls[plant], *later]))
        counts = counts.plus(merged)
    if lanes:
        _tell_of_replicates(f"All {len(parts)} band tables", len(lanes), counts, notes)
    return calls, counts
