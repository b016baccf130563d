"""The curator's own changes to the catalogue. Each is one transaction, is logged, and can be previewed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from kinband.cypher import renumbering
from kinband.cypher.accessions import find_plant, read_plants, save_accessions
from kinband.cypher.change_log import log_changes
from kinband.cypher.connection import Graph
from kinband.cypher.decisions import decisions_naming
from kinband.cypher.deleting import delete_nodes
from kinband.cypher.evidence import read_calls, read_scores
from kinband.cypher.lists import planned_list, save_list
from kinband.cypher.record_nodes import move_records
from kinband.cypher.records import refresh_records
from kinband.cypher.transaction import Transaction
from kinband.cypher.versions import find_collection
from kinband.engine.catalogue.changes import Change, changes_frame, differences
from kinband.engine.catalogue.identity import likenesses
from kinband.engine.catalogue.list_plan import ListRules, keeping_old_names
from kinband.engine.catalogue.plants import Plants, renumbered, with_synonyms
from kinband.engine.collection import Accession, Collection, updated
from kinband.engine.errors import InputError
from kinband.engine.marker_words import calls_noun
from kinband.engine.names import fold
from kinband.engine.option_names import option
from kinband.engine.reporting import SILENT, Reporter, counted, listed


class _Edit(NamedTuple):
    changes: list[Change]
    apply: Callable[[], None]
    warnings: Sequence[str] = ()


class _Previewed(Exception):
    """Undoes the transaction of a preview, which so meets every refusal that the change itself would."""


def rename_accession(
    graph: Graph,
    accession: str,
    name: str,
    *,
    collection: str | None = None,
    dry_run: bool = False,
    reporter: Reporter = SILENT,
) -> pd.DataFrame:
    """Give a plant another name. The old one becomes a synonym, unless another plant bears it. Returns the changes."""
    name = _checked(name, "name")

    def edit(tx: Transaction, collection: str, plants: Plants) -> _Edit:
        old = plants.accessions[find_plant(plants, accession)]
        new = keeping_old_names({old.id: replace(old, name="" if name == old.id else name)}, plants)[old.id]
        others = [plants.index.label(id_) for id_ in plants.index.matches(name) if id_ != old.id]
        shared = [f"{listed(others)} also answers to {name!r}, so new records should use identifiers."] * bool(others)
        return _Edit(list(differences(old, new)), lambda: save_accessions(tx, collection, [new]), shared)

    return _make(graph, collection, "accessions rename", edit, dry_run, reporter)


def renumber_accession(
    graph: Graph,
    accession: str,
    identifier: str,
    *,
    collection: str | None = None,
    dry_run: bool = False,
    reporter: Reporter = SILENT,
) -> pd.DataFrame:
    """Give a plant another identifier, in every run too. The old one still finds it. Returns the changes."""
    identifier = _checked(identifier, "identifier")

    def edit(tx: Transaction, collection: str, plants: Plants) -> _Edit:
        old, holder = plants.accessions[find_plant(plants, accession)], plants.id_of(identifier)
        if identifier == old.id:
            return _Edit([], lambda: None)
        if holder == identifier:
            raise InputError(
                f"{identifier} is the identifier of {plants.index.label(holder)}. Renumber that plant first, "
                "or if the two are one plant, use `kinband accessions merge`."
            )
        if holder and (runs := renumbering.runs_holding(tx, collection, identifier)):
            raise InputError(
                f"{identifier} was merged into {holder}, but is still a plant of its own in the runs {listed(runs)}. "
                "Choose another identifier, or delete those runs first."
            )
        after, warnings = {old.id: renumbered(old, identifier)}, []
        if holder not in ("", old.id):
            other = plants.accessions[holder]
            after[holder] = replace(other, synonyms=tuple(one for one in other.synonyms if one != identifier))
            warnings.append(f"{identifier} was a former number of {holder}, and will no longer find that plant.")

        def apply() -> None:
            renumbering.renumber(tx, collection, {old.id: identifier})
            save_accessions(tx, collection, list(after.values()))

        changes = [change for id_, new in after.items() for change in differences(plants.accessions[id_], new)]
        return _Edit(changes, apply, warnings)

    return _make(graph, collection, "accessions renumber", edit, dry_run, reporter)


def merge_accessions(
    graph: Graph,
    duplicate: str,
    into: str,
    *,
    collection: str | None = None,
    same_plants: bool = False,
    dry_run: bool = False,
    reporter: Reporter = SILENT,
) -> pd.DataFrame:
    """Make one plant of two entries. `into` stays, and gains the other's names, records and vouchers.

    Two entries with different bands are refused, unless `same_plants`. Returns the changes.
    """

    def edit(tx: Transaction, collection: str, plants: Plants) -> _Edit:
        old, kept = (plants.accessions[find_plant(plants, text)] for text in (duplicate, into))
        if old.id == kept.id:
            raise InputError(f"{duplicate!r} and {into!r} are one plant already: {plants.index.label(kept.id)}.")
        runs = renumbering.runs_holding(tx, collection, old.id)
        if runs and not same_plants:
            # The whole run, which says how much two plants usually differ.
            data = read_scores(tx, collection, runs[-1], todays_ids=True).collection
            if likenesses(data, {old.id: kept.id}, lambda ids: read_calls(tx, collection, ids))[old.id] == "other":
                raise InputError(
                    f"The {calls_noun(data)} of {plants.index.label(old.id)} and {plants.index.label(kept.id)} are "
                    "those of two plants, so nothing was changed. "
                    f"If one sample is wrong, give {option('same_plants')}."
                )
        new = with_synonyms(updated(replace(old, id=kept.id, synonyms=()), kept), [old.id, old.name, *old.synonyms])
        both = [run for run in renumbering.runs_holding(tx, collection, kept.id) if run in runs]
        warnings = [f"The runs that scored both keep them as two plants: {listed(both)}."] * bool(both)
        if old.date.text and kept.date.text and old.date.t != kept.date.t:
            warnings.append(f"{kept.id} keeps its date, {kept.date.text}. {old.id} was dated {old.date.text}.")

        def apply() -> None:
            renumbering.merge(tx, collection, old.id, kept.id)
            save_accessions(tx, collection, [new])

        gained = [change for change in differences(kept, new) if change.after != old.id]
        return _Edit([Change(kept.id, "merged", old.id, kept.id), *gained], apply, warnings)

    return _make(graph, collection, "accessions merge", edit, dry_run, reporter)


def delete_accession(
    graph: Graph, accession: str, *, collection: str | None = None, dry_run: bool = False, reporter: Reporter = SILENT
) -> pd.DataFrame:
    """Delete an entry that no run or decision has, with its vouchers. Returns the changes.

    Records that name it stay, unmatched.
    """

    def edit(tx: Transaction, collection: str, plants: Plants) -> _Edit:
        plant = plants.accessions[find_plant(plants, accession)]
        if runs := renumbering.runs_holding(tx, collection, plant.id):
            raise InputError(
                f"{plants.index.label(plant.id)} is in the runs {listed(runs)}, which never change, so it was not "
                "deleted. If it is a second entry of another plant, use `kinband accessions merge`. A dead plant "
                "should stay, since it is still a parent. Otherwise delete those runs first."
            )
        if decisions := decisions_naming(tx, collection, plant.id):
            raise InputError(
                f"{plants.index.label(plant.id)} is named in {counted(decisions, 'decision')}, whose history is kept, "
                "so it was not deleted. If it is a second entry of another plant, use `kinband accessions merge`."
            )
        (found,) = tx.run(
            """MATCH (a:Accession {collection: $collection, id: $id, kinband: true})
            RETURN elementId(a) AS node, COUNT { MATCH (r:Record)-->(a) RETURN DISTINCT r } AS records,
                COLLECT { MATCH (s:Specimen {kinband: true})-[:VOUCHER_OF]->(a) RETURN elementId(s) } AS vouchers""",
            collection=collection,
            id=plant.id,
        )
        warnings = [f"Its vouchers go with it: {len(found['vouchers'])}."] * bool(found["vouchers"])
        warnings += [f"Records that name it stay, unmatched: {found['records']}."] * bool(found["records"])

        def apply() -> None:
            move_records(tx, collection, lambda id_: "" if id_ == plant.id else id_)
            delete_nodes(tx, [found["node"], *found["vouchers"]])

        return _Edit([Change(plant.id, "deleted", plant.name)], apply, warnings)

    return _make(graph, collection, "accessions delete", edit, dry_run, reporter)


def update_accessions(
    graph: Graph,
    accessions: Sequence[Accession],
    *,
    collection: str | None = None,
    overwrite: bool = False,
    dry_run: bool = False,
    reporter: Reporter = SILENT,
) -> pd.DataFrame:
    """Take over what a list says of the collection's plants, as an ingest would, with no bands. Returns the changes."""
    data = Collection(tuple(accessions), (), np.empty((len(accessions), 0), dtype=np.int8))

    def edit(tx: Transaction, collection: str, plants: Plants) -> _Edit:
        known = [row for row, a in enumerate(accessions) if any(map(plants.id_of, (a.id, *a.synonyms)))]
        plan = planned_list(tx, collection, data.take_accessions(known), ListRules(overwrite=overwrite))
        plan.accessions = [plant for plant in plan.accessions if plant.id not in plan.added]
        unknown = [id_ for id_ in data.ids if id_ not in plan.identities.today]
        left = [f"Left out, because the collection does not have them: {listed(unknown)}."] * bool(unknown)
        return _Edit(plan.changes, lambda: save_list(tx, collection, plan), [*plan.warnings(), *left])

    return _make(graph, collection, "accessions update", edit, dry_run, reporter)


def _make(
    graph: Graph,
    collection: str | None,
    command: str,
    edit: Callable[[Transaction, str, Plants], _Edit],
    dry_run: bool,
    reporter: Reporter,
) -> pd.DataFrame:
    def write(tx: Transaction) -> _Edit:
        name = find_collection(tx, collection)
        made = edit(tx, name, read_plants(tx, name))
        made.apply()
        if dry_run:
            raise _Previewed(made)
        log_changes(tx, name, made.changes, command)
        refresh_records(tx, name, reporter)
        return made

    try:
        made = graph.write(write)
    except _Previewed as preview:
        (made,) = preview.args
    for warning in made.warnings:
        reporter.warn(warning)
    return changes_frame(made.changes)


def _checked(text: str, what: str) -> str:
    if not fold(tidy := " ".join(str(text).split())):
        raise InputError(f"The new {what} is empty.")
    return tidy
