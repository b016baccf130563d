"""Letting all that names a plant follow it to another identifier."""

from collections.abc import Mapping

from kinband.cypher.accessions import refuse_foreign
from kinband.cypher.assessments import stored_assessments, update_assessments
from kinband.cypher.browser_marks import mark_founders
from kinband.cypher.change_log import move_changes
from kinband.cypher.decisions import move_decisions
from kinband.cypher.deleting import delete_nodes
from kinband.cypher.record_nodes import move_records
from kinband.cypher.run_ids import ASSESSMENT_IDS, EVIDENCE_IDS, relabelled, relabelled_evidence
from kinband.cypher.transaction import Transaction
from kinband.cypher.versions import run_names

_NAMING = """
MATCH (e:Evidence {collection: $collection, run: $run, kinband: true})
WHERE any(name IN $names WHERE any(id IN [] + e[name] WHERE $ids[id] IS NOT NULL))
RETURN elementId(e) AS node, [name IN $names + ['scored_as'] | e[name]] AS values"""

_MOVE_LINKS = """
MATCH (old:Accession {collection: $collection, id: $old, kinband: true})
MATCH (new:Accession {collection: $collection, id: $new, kinband: true})
MATCH (old)-[link:PARENT_OF|SPORT_OF|VOUCHER_OF]-({kinband: true})
WHERE type(link) = 'VOUCHER_OF' OR link.run IN $runs
WITH link, [n IN [startNode(link), endNode(link)] | CASE n WHEN old THEN new ELSE n END] AS ends
WITH link, ends[0] AS start, ends[1] AS end
CREATE (start)-[moved:$(type(link))]->(end) SET moved = properties(link)
DELETE link"""


def renumber(tx: Transaction, collection: str, ids: Mapping[str, str]) -> None:
    """Give plants new identifiers, which no plant has. Their descriptions are for the caller to save."""
    if not ids:
        return
    refuse_foreign(tx, collection, list(ids.values()))
    tx.run(
        """MATCH (a:Accession {collection: $collection, kinband: true}) WHERE any(id IN a.former_ids WHERE id IN $new)
        SET a.former_ids = [id IN a.former_ids WHERE NOT id IN $new]""",
        collection=collection,
        new=list(ids.values()),
    )
    tx.run_batched(
        """UNWIND $rows AS row MATCH (a:Accession {collection: $collection, id: row[0], kinband: true})
        USING INDEX a:Accession(collection, id)
        SET a.id = row[1], a.former_ids = coalesce(a.former_ids, []) + row[0]""",
        list(map(list, ids.items())),
        collection=collection,
    )
    for run in run_names(tx, collection):
        _move_in_run(tx, collection, run, ids)
    _move_the_rest(tx, collection, ids)


def merge(tx: Transaction, collection: str, old: str, new: str) -> None:
    """Make one plant of two. A run that scored both keeps both, and for it the node `old` stays."""
    runs = sorted(set(runs_holding(tx, collection, old)) - set(runs_holding(tx, collection, new)))
    names = {"collection": collection, "old": old, "new": new}
    move_decisions(tx, collection, old, new)
    tx.run(_MOVE_LINKS, runs=runs, **names)
    for run in runs:
        _move_in_run(tx, collection, run, {old: new})
    tx.run(
        """MATCH (old:Accession {collection: $collection, id: $old, kinband: true})
        MATCH (new:Accession {collection: $collection, id: $new, kinband: true})
        SET new.former_ids = coalesce(new.former_ids, []) + $old + coalesce(old.former_ids, []),
            old.merged_into = $new, old.search_names = []
        REMOVE old.former_ids""",
        **names,
    )
    _move_the_rest(tx, collection, {old: new})
    drop_merged(tx, collection)
    mark_founders(tx, collection)


def drop_merged(tx: Transaction, collection: str) -> None:
    """Delete the nodes of merged plants that no run needs."""
    rows = tx.run(
        """MATCH (a:Accession {collection: $collection, kinband: true}) WHERE a.merged_into IS NOT NULL
        RETURN elementId(a) AS node, a.id AS id""",
        collection=collection,
    )
    if unused := [row["node"] for row in rows if not runs_holding(tx, collection, row["id"])]:
        delete_nodes(tx, unused)


def runs_holding(tx: Transaction, collection: str, id_: str) -> list[str]:
    rows = tx.run(
        """MATCH (r:Run {collection: $collection, kinband: true})
        MATCH (e:Evidence {collection: $collection, run: r.name, accession: $id, kinband: true})
        USING INDEX e:Evidence(collection, run, accession)
        RETURN r.name AS name ORDER BY r.number""",
        collection=collection,
        id=id_,
    )
    return [row["name"] for row in rows]


def _move_in_run(tx: Transaction, collection: str, run: str, ids: Mapping[str, str]) -> None:
    rows = []
    for row in tx.run(_NAMING, collection=collection, run=run, names=list(EVIDENCE_IDS), ids=dict(ids)):
        named = zip((*EVIDENCE_IDS, "scored_as"), row["values"], strict=True)
        node = {name: value for name, value in named if value is not None}
        rows.append({"node": row["node"], "properties": relabelled_evidence(node, ids)})
    tx.run_batched("UNWIND $rows AS row MATCH (e) WHERE elementId(e) = row.node SET e += row.properties", rows)
    stored = stored_assessments(tx, collection, run)
    moved = {key: new for key, found in stored if (new := relabelled(found, ASSESSMENT_IDS, ids)) != found}
    update_assessments(tx, collection, run, moved)


def _move_the_rest(tx: Transaction, collection: str, ids: Mapping[str, str]) -> None:
    tx.run(
        """MATCH (a:Accession {collection: $collection, kinband: true})
        WHERE a.merged_into IS NOT NULL AND $ids[a.merged_into] IS NOT NULL SET a.merged_into = $ids[a.merged_into]""",
        collection=collection,
        ids=dict(ids),
    )
    move_records(tx, collection, lambda id_: ids.get(id_, id_))
    move_changes(tx, collection, dict(ids))
