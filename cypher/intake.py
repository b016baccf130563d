"""From the collection that was read to the one that is scored: with a stored run's calls, and each plant once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinband.cypher.accessions import read_plants
from kinband.cypher.connection import Graph
from kinband.cypher.lists import identities_in
from kinband.cypher.run_ids import scored_ids
from kinband.cypher.runs import load_collection
from kinband.cypher.transaction import Transaction
from kinband.cypher.versions import run_names
from kinband.engine.batches import add_batch
from kinband.engine.catalogue.identity import with_ids
from kinband.engine.catalogue.list_plan import ListRules
from kinband.engine.collection import MISSING, Collection, updated
from kinband.engine.errors import InputError
from kinband.engine.marker_words import calls_noun
from kinband.engine.option_names import option
from kinband.engine.records import Record
from kinband.engine.reporting import Reporter, listed


@dataclass(frozen=True)
class Intake:
    run: str
    add_to: str | None
    join_bands: bool
    primer: str
    id_prefix: str
    rules: ListRules


def take_in(
    graph: Graph, collection: str, data: Collection, records: Sequence[Record], how: Intake, reporter: Reporter
) -> Collection:
    if how.id_prefix:
        data = _prefixed(data, records, how.id_prefix)
    adding = how.add_to is not None
    found = graph.reading(
        lambda tx: identities_in(tx, collection, data, read_plants(tx, collection), how.rules, adding=adding)
    )
    if twice := set(found.repeated()):
        reporter.say(f"Read as replicates, under a present and a former identifier: {listed(sorted(twice))}.")
    if not adding:
        return with_ids(data, {id_: today for id_, today in found.today.items() if today in twice}) if twice else data
    if how.add_to == how.run:
        raise InputError(f"Runs are never rewritten, so the new run needs another name than {how.run!r}.")
    stored = load_collection(graph, how.add_to, collection=collection)
    stored = with_ids(stored, {found.today[id_]: id_ for id_ in found.renumbered})
    data = with_ids(data, found.former())
    called = (data.calls != MISSING).any(axis=1)
    listed_only = {plant.id: plant for plant, some in zip(data.accessions, called, strict=True) if not some}
    if blank := [id_ for id_ in listed_only if id_ not in stored.row_of]:
        reporter.say(f"Left out, because they have no {calls_noun(data)}: {listed(blank)}.")
    stored = replace(stored, accessions=tuple(updated(a, listed_only.get(a.id, a)) for a in stored.accessions))
    lanes = data.take_accessions(np.flatnonzero(called).tolist())
    return add_batch(stored, lanes, how.run, join_bands=how.join_bands, primer=how.primer, reporter=reporter)


def warn_of_left_out(tx: Transaction, collection: str, data: Collection, reporter: Reporter) -> None:
    """A new gel that is scored by itself makes founders of its plants, and becomes the run that answers by default."""
    plants = read_plants(tx, collection)
    held = {plants.id_of(name) for plant in data.accessions for name in (plant.id, *plant.synonyms)}
    runs = {run: set(map(plants.id_of, scored_ids(tx, collection, run))) for run in run_names(tx, collection)}
    scored = set().union(*runs.values())
    if 2 * len(scored - held) > len(scored):
        fullest = max(reversed(runs), key=lambda run: len(runs[run]))
        reporter.warn(
            f"These files leave out {len(scored - held):,} of the collection's {len(scored):,} plants with "
            f"{calls_noun(data)}, so none of those can be found as a parent, and this run will be the one that "
            f"answers by default. To score a new batch together with them, use {option('add_to', fullest)}."
        )


def _prefixed(data: Collection, records: Sequence[Record], prefix: str) -> Collection:
    names = (name for one in records for name in (one.child, one.parent1, one.parent2, *one.pollen_candidates))
    if unclear := sorted({name for name in names if name in data.row_of}):
        raise InputError(
            f"The records name {listed(unclear, 5)}, which with {option('id_prefix', prefix)} could be a plant of this "
            f"batch or an older one. Write this batch's plants as {prefix}{unclear[0]} and so on, and if numbers of "
            "older plants remain, bring the records in afterwards with `kinband records import`."
        )
    return replace(data, accessions=tuple(replace(plant, id=prefix + plant.id) for plant in data.accessions))
