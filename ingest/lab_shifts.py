"""Which batch each row of genotypes was read in, so that two labs' readings of one plant can be compared."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from kinband.engine.batches.shifts import Shift, batch_shifts
from kinband.engine.collection import Accession
from kinband.engine.names import folded_names
from kinband.ingest.accessions import Entry
from kinband.ingest.bands.labels import headed, with_role
from kinband.ingest.columns import tidy_names
from kinband.ingest.genotypes.joining import Readings
from kinband.ingest.genotypes.table import GenotypeTable
from kinband.ingest.options import ReadOptions


def lab_shifts(readings: Readings, entries: Sequence[Entry], options: ReadOptions) -> list[Shift]:
    if "ssr" not in readings.kinds.values():
        return []
    rows = defaultdict(list)
    for entry in entries:
        rows[entry.accession.id].append(entry.accession)
    ids = [id_ for table in readings.tables for id_ in table.ids]
    times, seen = Counter(ids), Counter[str]()
    batches = []
    for table in readings.tables:
        # The list gives a reading's batch only if it has a row for each reading of that plant.
        listed = []
        for id_ in table.ids:
            listed.append(rows[id_][seen[id_]].batch if len(rows[id_]) == times[id_] else "")
            seen[id_] += 1
        batches += _batches(table, listed, options, alone=len(readings.tables) == 1)
    if len(set(batches)) < 2:
        return []
    lanes = [Accession(str(n), batch=batch) for n, batch in enumerate(batches)]
    names = [{id_, *(name for plant in rows[id_] for name in folded_names(plant))} for id_ in ids]
    return batch_shifts(readings.collection(lanes, readings.codes), names)


def _batches(table: GenotypeTable, listed: list[str], options: ReadOptions, *, alone: bool) -> list[str]:
    """From the table's own column, or else the list. A row with neither is of the batch of its file."""
    told = options.column.get("batch")
    label = headed(table.details, told) if told else with_role(table.details, "batch") or headed(table.details, "lab")
    own = tidy_names(label.values) if label else [""] * len(listed)
    batches = [mine or theirs for mine, theirs in zip(own, listed, strict=True)]
    named = set(batches) - {""}
    rest = "" if alone else named.pop() if len(named) == 1 else table.grid.name
    return [batch or rest for batch in batches]
