"""Adding support to a run that was stored without it, and what to tell the reader of such a run."""

import re
from collections.abc import Mapping

from kinband.cypher.browser_marks import caption
from kinband.cypher.connection import Graph
from kinband.cypher.evidence import read_scores, run_support_properties, support_properties
from kinband.cypher.run_ids import EVIDENCE_IDS, relabelled, scored_ids, todays_ids
from kinband.cypher.transaction import Row, Transaction
from kinband.cypher.versions import DEFAULT_COLLECTION, find_run
from kinband.engine.errors import KinbandError
from kinband.engine.reporting import SILENT, Reporter
from kinband.engine.support import with_support

WITH_RECORDS = "This run took the records as a prior, so its support includes them."

_RUN = "MATCH (r:Run {collection: $collection, name: $run, kinband: true})"

_SUPPORT = """
UNWIND $rows AS row
MATCH (e:Evidence {collection: $collection, run: $run, accession: row.id, kinband: true})
USING INDEX e:Evidence(collection, run, accession)
MATCH (child:Accession {collection: $collection, id: row.id, kinband: true})
USING INDEX child:Accession(collection, id)
SET e += row.properties
WITH child, row
CALL (child) {
    MATCH (child)<-[link:PARENT_OF]-(source) WHERE link.run = $run RETURN link, source
  UNION ALL
    MATCH (child)-[link:SPORT_OF]->(source) WHERE link.run = $run RETURN link, source
}
WITH link, row.links[source.id] AS found WHERE source.kinband
SET link.support = found[0], link.doubt = nullIf(found[1], ''), link.caption = """ + caption("link.mu", "found[0]")


def add_support(graph: Graph, run: str, *, collection: str | None = None, reporter: Reporter = SILENT) -> bool:
    """Give a stored run's links their support, from the calls that it stored. False when they already have it."""
    run = str(run)
    name = graph.reading(lambda tx: find_run(tx, collection, run))["collection"]
    key = {"collection": name, "run": run}

    def identity(tx: Transaction) -> list[Row]:
        find_run(tx, name, run)
        return tx.run(f"{_RUN} RETURN r.digest AS digest, r.parameters, r.prior_records, r.algorithm_version", **key)

    if has_support(graph, name, run):
        return False
    before, scores = graph.reading(lambda tx: (identity(tx), read_scores(tx, name, run)))
    if scores.collection.digest() != before[0]["digest"]:
        raise KinbandError(
            f"The run {run!r} no longer holds the calls and dates that it used, so nothing was added. "
            "`kinband runs verify` shows what was changed."
        )
    scores = with_support(scores, reporter=reporter)
    assert scores.support
    children = scores.support.children

    def row(id_: str, today: Mapping[str, str]) -> Row:
        links = {today.get(source, source): [*found] for source, found in children[id_].links.items()}
        properties = relabelled(support_properties(scores, id_), EVIDENCE_IDS, today)
        return {"id": today.get(id_, id_), "properties": properties, "links": links}

    def write(tx: Transaction) -> bool:
        # The joint model ran outside the lock, which would otherwise hold up every writer for minutes.
        if identity(tx) != before:
            raise KinbandError(f"The run {run!r} was replaced meanwhile, so nothing was added. Try again.")
        if _has_support(tx, name, run):
            return False
        today = todays_ids(scored_ids(tx, name, run))
        tx.run_batched(_SUPPORT, [row(id_, today) for id_ in children], collection=name, run=run)
        tx.run(f"{_RUN} SET r += $properties", properties=run_support_properties(scores.support), **key)
        return True

    return graph.write(write)


def has_support(graph: Graph, collection: str, run: str) -> bool:
    """False also when there is no such run."""
    return graph.reading(lambda tx: _has_support(tx, collection, run))


def support_notice(graph: Graph, collection: str, run: str, *, accepted: bool = False) -> str:
    """What a reader of this run's links should know about their support, if anything."""
    rows = graph.read(
        f"{_RUN} RETURN r.support_version AS support, r.prior_records <> '[]' AS prior", collection=collection, run=run
    )
    if rows and rows[0]["support"] is None:
        return how_to_add_support(collection, run, accepted=accepted)
    return WITH_RECORDS if rows and rows[0]["prior"] else ""


def how_to_add_support(collection: str, run: str, *, accepted: bool = False) -> str:
    # Shells differ in how they quote, so a name that needs it is left for the reader to fill in.
    names = (("NAME", run), ("COLLECTION", collection))
    name, where = (text if re.fullmatch(r"\w[\w.-]*", text) else word for word, text in names)
    command = f"kinband runs add-support {name}" + f" --collection {where}" * (collection != DEFAULT_COLLECTION)
    lack = "none of its links is accepted without a decision" if accepted else "doubtful links are not marked"
    return f"This run has no support, so {lack}. `{command}` adds it."


def _has_support(tx: Transaction, collection: str, run: str) -> bool:
    return bool(tx.run(f"{_RUN} WHERE r.support_version IS NOT NULL RETURN 1", collection=collection, run=run))
