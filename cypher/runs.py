"""Storing, listing and deleting runs. Each change is one transaction."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version as installed_version

import pandas as pd

from kinband.cypher.accessions import read_plants
from kinband.cypher.browser_marks import caption, mark_founders
from kinband.cypher.connection import Graph
from kinband.cypher.deleting import delete_nodes
from kinband.cypher.evidence import evidence_properties, read_scores, records_json, scores_properties
from kinband.cypher.lists import save_files
from kinband.cypher.record_files import Records
from kinband.cypher.records import refresh_records
from kinband.cypher.renumbering import drop_merged
from kinband.cypher.reopening import hold_decisions
from kinband.cypher.run_ids import relabelled_evidence
from kinband.cypher.transaction import Row, Transaction
from kinband.cypher.versions import DEFAULT_COLLECTION, find_run
from kinband.engine.catalogue.identity import with_ids
from kinband.engine.catalogue.list_plan import ListPlan, ListRules
from kinband.engine.collection import Collection
from kinband.engine.errors import InputError
from kinband.engine.marker_words import counts_text, marker_counts
from kinband.engine.moved import forward
from kinband.engine.records import Record
from kinband.engine.reporting import SILENT, Reporter
from kinband.engine.scores import DOUBTFUL, FIRST_ALGORITHM, WELL_SUPPORTED, Scores
from kinband.engine.settings import DEFAULT_THRESHOLDS, MENDEL_THRESHOLDS, Settings, checked_threshold

_LINK = f"""
MATCH (e:Evidence {{collection: $collection, run: $run, kinband: true}}) WHERE e.mu[0] >= $threshold
MATCH (child:Accession {{collection: $collection, id: e.accession, kinband: true}})
USING INDEX child:Accession(collection, id)
CALL (e, child) {{
    UNWIND range(0, size(e.parents) - 1) AS i
    MATCH (parent:Accession {{collection: $collection, id: e.parents[i], kinband: true}})
    USING INDEX parent:Accession(collection, id)
    CREATE (parent)-[:PARENT_OF {{
        run: $run, threshold: $threshold, mu: e.mu[0], selfed: e.parent1[0] = e.parent2[0],
        parent_mu: e.parent_mu[i], support: e.link_support[i], doubt: nullIf(e.link_doubt[i], ''),
        caption: {caption("e.mu[0]", "e.link_support[i]")}
    }}]->(child)
}}
CALL (e, child) {{
    MATCH (source:Accession {{collection: $collection, id: e.sport_of[0], kinband: true}})
    USING INDEX source:Accession(collection, id)
    CREATE (child)-[:SPORT_OF {{
        run: $run, threshold: $threshold, mu: e.mu[0], support: e.link_support[0], doubt: nullIf(e.link_doubt[0], ''),
        caption: {caption("e.mu[0]", "e.link_support[0]")}
    }}]->(source)
}}"""


def save_run(
    graph: Graph,
    scores: Scores,
    run: str,
    *,
    collection: str = DEFAULT_COLLECTION,
    thresholds: Sequence[float] = DEFAULT_THRESHOLDS,
    records: Records = (),
    digests: Mapping[str, str] | None = None,
    calibration: str = "",
    rules: ListRules | None = None,
    replace_records: bool = False,
    added_to: str | None = None,
    tell_changes: bool = True,
    reporter: Reporter = SILENT,
) -> bool:
    """Store scores as a run, whole or not at all. False when that very run is already there.

    Unless `thresholds` are given, a mendel run also gets 0.5 and 0.9. The catalogue takes over what is new in the
    accessions, under `rules`, and with `tell_changes` the `reporter` hears what. `added_to` names the run whose calls
    are among these.
    """
    collection, run = str(collection), str(run)
    wanted = run_identity(collection, run, scores.collection, scores.settings, thresholds, scores.records)
    # The further thresholds are no part of the identity: a stored run that lacks them is still the same run.
    further = thresholds is DEFAULT_THRESHOLDS and scores.settings.model == "mendel"
    node = {
        **wanted,
        "thresholds": list(MENDEL_THRESHOLDS) if further else wanted["thresholds"],
        **scores_properties(scores),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "kinband_version": installed_version("kinband"),
        "calibration": calibration or None,
        "added_to": None if added_to is None else str(added_to),
        "input_digests": json.dumps(dict(digests or {}), sort_keys=True),
    }
    rows = evidence_properties(scores)

    def write(tx: Transaction) -> tuple[bool, ListPlan]:
        stored = is_stored(tx, wanted)
        plan, removed = save_files(
            tx, collection, run, scores.collection, records, rules or ListRules(), replace_records
        )
        if not stored:
            create(tx, plan.identities.former())
        refresh_records(tx, collection, reporter, None if stored else {run: scores}, anew=removed)
        if not stored:
            hold_decisions(tx, collection, run, scores, reporter)
        return not stored, plan

    def create(tx: Transaction, ids: Mapping[str, str]) -> None:
        with reporter.task("Writing the graph", len(rows) * (1 + len(node["thresholds"]))) as advance:
            tx.run_batched(
                """UNWIND $rows AS row
                CREATE (e:Evidence {collection: $collection, run: $run, kinband: true}) SET e += row""",
                [relabelled_evidence(row, ids) for row in rows],
                advance,
                collection=collection,
                run=run,
            )
            for threshold in node["thresholds"]:
                tx.run(_LINK, collection=collection, run=run, threshold=threshold)
                advance(len(rows))
            tx.run(
                """OPTIONAL MATCH (earlier:Run {collection: $node.collection, kinband: true})
                WITH coalesce(max(earlier.number), 0) + 1 AS number
                CREATE (r:Run {number: number, kinband: true}) SET r += $node""",
                node=node,
            )
            mark_founders(tx, collection)

    new, plan = graph.write(write)
    if tell_changes:
        plan.tell(reporter)
    return new


def add_threshold(graph: Graph, run: str, threshold: float, *, collection: str | None = None) -> bool:
    """Add a version to a run from what the run stored. False when it was already there."""
    run, threshold = str(run), checked_threshold(threshold)

    def write(tx: Transaction) -> bool:
        node = find_run(tx, collection, run)
        if threshold in node["thresholds"]:
            return False
        tx.run(_LINK, collection=node["collection"], run=run, threshold=threshold)
        tx.run(
            "MATCH (r:Run {collection: $collection, name: $run, kinband: true}) SET r.thresholds = $thresholds",
            collection=node["collection"],
            run=run,
            thresholds=sorted([*node["thresholds"], threshold]),
        )
        mark_founders(tx, node["collection"])
        return True

    return graph.write(write)


def delete_run(graph: Graph, run: str, *, collection: str | None = None) -> None:
    """Delete a run and its links. Accessions, records and other runs stay."""
    run = str(run)

    def write(tx: Transaction) -> None:
        name = find_run(tx, collection, run)["collection"]
        nodes = tx.run(
            """MATCH (n:Run {collection: $collection, name: $run, kinband: true}) RETURN elementId(n) AS id
            UNION ALL
            MATCH (n:Evidence {collection: $collection, run: $run, kinband: true}) RETURN elementId(n) AS id""",
            collection=name,
            run=run,
        )
        delete_nodes(tx, [node["id"] for node in nodes])
        tx.run(
            """MATCH (:Accession {collection: $collection, kinband: true})-[link:PARENT_OF|SPORT_OF {run: $run}]->
                (:Accession {kinband: true})
            DELETE link""",
            collection=name,
            run=run,
        )
        drop_merged(tx, name)
        mark_founders(tx, name)

    graph.write(write)


def list_runs(graph: Graph, collection: str | None = None) -> pd.DataFrame:
    """The runs of one collection or of all, oldest first."""
    runs = graph.reading(
        lambda tx: tx.frame(
            f"""MATCH (r:Run {{kinband: true}}) WHERE $collection IS NULL OR r.collection = $collection
            RETURN r.collection AS collection, r.name AS name, r.model AS model, r.thresholds AS thresholds,
                r.accessions AS accessions, size(r.bands) - size(r.dropped_bands) AS bands, r.created AS created,
                r.support_version IS NOT NULL AS support, {_KINDS} AS kinds
            ORDER BY collection, r.number""",
            collection=None if collection is None else str(collection),
        )
    )
    used = map(_markers_used, runs["bands"], runs.pop("kinds"))
    return runs.join(pd.DataFrame(used, columns=["loci", "markers"]))


_KINDS = """[i IN range(0, coalesce(size(r.markers), 0) - 1) WHERE NOT r.bands[i] IN r.dropped_bands
    | [r.markers[i], r.primers[i]]]"""
"""The kind and the primer of each band that a run used. Empty for a run of plain bands."""


def _markers_used(bands: int, kinds: Sequence[Sequence[str]]) -> Row:
    """`bands` counts every allele, so a run is also described by its `loci`, and in words."""
    counts = marker_counts(*zip(*kinds, strict=True)) if kinds else Counter(bands=bands)
    return {"loci": counts["ssr"] + counts["snp"], "markers": counts_text(counts) if pd.notna(bands) else ""}


def describe_run(graph: Graph, run: str | None = None, *, collection: str | None = None) -> Row:
    """How a run was made, and under `versions` what each threshold holds."""

    def read(tx: Transaction) -> Row:
        found = find_run(tx, collection, run)
        key = {"collection": found["collection"], "run": found["name"]}
        (node,) = tx.run(
            f"""MATCH (r:Run {{collection: $collection, name: $run, kinband: true}})
            RETURN {_KINDS} AS kinds, r.model AS model, r.thresholds AS thresholds, r.created AS created,
                r.kinband_version AS kinband_version, r.accessions AS accessions,
                size(r.bands) - size(r.dropped_bands) AS bands,
                [i IN range(0, size(r.dropped_bands) - 1) | [r.dropped_bands[i], r.dropped_because[i]]]
                    AS dropped_bands,
                r.parameters AS parameters, r.estimates AS estimates, r.input_digests AS input_digests,
                r.algorithm_version AS algorithm_version, r.support_version AS support_version,
                r.unsampled_share AS unsampled_share, r.sport_share AS sport_share, r.added_to AS added_to""",
            **key,
        )
        versions = tx.run(
            """MATCH (e:Evidence {collection: $collection, run: $run, kinband: true})
            UNWIND $thresholds AS threshold
            WITH threshold, e, coalesce(e.mu[0] >= threshold, false) AS kept
            WITH threshold, CASE WHEN kept THEN size(e.parents) ELSE 0 END AS links,
                kept AND e.sport_of[0] <> '' AS sport,
                CASE WHEN kept AND size(e.parents) > 0 THEN coalesce(e.link_support, []) ELSE [] END AS support
            RETURN threshold, sum(sign(links)) AS with_parents, sum(toInteger(sport)) AS sports,
                sum(toInteger(links = 0 AND NOT sport)) AS founders, sum(links) AS links,
                sum(size([p IN support WHERE p >= $well])) AS well_supported,
                sum(size([p IN support WHERE p < $doubtful])) AS doubtful
            ORDER BY threshold""",
            thresholds=node["thresholds"],
            well=WELL_SUPPORTED,
            doubtful=DOUBTFUL,
            **key,
        )
        later = {name: node.pop(name) for name in ("support_version", "unsampled_share", "sport_share", "added_to")}
        if later["support_version"] is None:
            versions = [{**one, "well_supported": None, "doubtful": None} for one in versions]
        algorithm_version = node.pop("algorithm_version") or FIRST_ALGORITHM
        used = _markers_used(node["bands"], node.pop("kinds"))
        decoded = {name: json.loads(node[name]) for name in ("parameters", "estimates", "input_digests")}
        return {
            **found,
            **node,
            **decoded,
            "dropped_bands": dict(node["dropped_bands"]),
            "versions": versions,
            "algorithm_version": algorithm_version,
            **later,
            **used,
        }

    return graph.reading(read)


def load_scores(
    graph: Graph, run: str | None = None, *, collection: str | None = None, todays_ids: bool = False
) -> Scores:
    """A stored run as the engine's scores, with the calls, dates and identifiers that it used.

    With `todays_ids`, renumbered plants have their present identifiers. Such scores are not for `weigher`.
    """

    def read(tx: Transaction) -> Scores:
        node = find_run(tx, collection, run)
        return read_scores(tx, node["collection"], node["name"], todays_ids=todays_ids)

    return graph.reading(read)


def load_collection(graph: Graph, run: str | None = None, *, collection: str | None = None) -> Collection:
    """A stored run's calls, under the identifiers, names and dates that its plants have today."""

    def read(tx: Transaction) -> Collection:
        node = find_run(tx, collection, run)
        data = read_scores(tx, node["collection"], node["name"], todays_ids=True).collection
        plants = read_plants(tx, node["collection"])
        data = with_ids(data, {id_: plants.id_of(id_) or id_ for id_ in data.ids})
        today = (replace(plants.accessions.get(a.id, a), batch=a.batch) for a in data.accessions)
        return replace(data, accessions=tuple(today))

    return graph.reading(read)


def run_identity(
    collection: str,
    run: str,
    data: Collection,
    settings: Settings,
    thresholds: Sequence[float],
    prior: Sequence[Record],
) -> Row:
    """The properties by which a run that is asked for again is known to be the same."""
    for option, name in (("--run", run), ("--collection", collection)):
        if not name.strip():
            raise InputError(f"{option} needs a name.")
    if not thresholds:
        raise InputError("A run needs at least one threshold.")
    return {
        "collection": collection,
        "name": run,
        "digest": data.digest(),
        "lanes_digest": data.lanes_digest(),
        "parameters": settings.to_json(),
        "prior_records": records_json(prior),
        "thresholds": sorted({checked_threshold(threshold) for threshold in thresholds}),
    }


def is_stored(tx: Transaction, wanted: Row) -> bool:
    """Whether this run exists. Another run under its name is an error."""
    rows = tx.run(
        """MATCH (r:Run {collection: $wanted.collection, name: $wanted.name})
        RETURN r.kinband AS ours, r.digest AS digest, r.parameters AS parameters, r.thresholds AS thresholds,
            r.prior_records AS prior_records, r.lanes_digest AS lanes_digest""",
        wanted=wanted,
    )
    if not rows:
        return False
    stored, advice = (
        rows[0],
        "Runs are never rewritten: choose another name with --run, or delete that run first.",
    )
    if not stored["ours"]:
        difference, advice = "that kinband did not write", "Choose another name with --run."
    elif stored["digest"] != wanted["digest"]:
        difference = "with other calls, dates or names"
    elif stored["lanes_digest"] not in (None, wanted["lanes_digest"]):
        difference = "with other batches or replicates"
    elif Settings.from_json(stored["parameters"]) != Settings.from_json(wanted["parameters"]):
        difference = "with other model options"
    elif stored["prior_records"] != wanted["prior_records"]:
        difference = "with other records as its prior"
    elif not set(wanted["thresholds"]) <= set(stored["thresholds"]):
        difference, advice = "with other thresholds", "`kinband runs add-threshold` adds one."
    else:
        return True
    raise InputError(
        f"The collection {wanted['collection']!r} already has a run {wanted['name']!r} {difference}. {advice}"
    )


forward(__name__)
