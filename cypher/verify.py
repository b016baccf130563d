"""Recomputing a run from what it stored, to find what someone has changed since."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.metadata import version as installed_version
from typing import Any, NamedTuple

import pandas as pd

from kinband.cypher.assessments import as_judged, assessments, stored_assessments
from kinband.cypher.connection import Graph
from kinband.cypher.evidence import SUPPORT_PROPERTIES, evidence_properties, read_scores, scores_properties
from kinband.cypher.record_nodes import matched_records
from kinband.cypher.run_ids import ASSESSMENT_IDS, as_scored, relabelled, scored_ids, todays_ids
from kinband.cypher.transaction import Row, Transaction, frame_of
from kinband.cypher.versions import find_run
from kinband.engine.reporting import SILENT, ProgressOnly, Reporter, short_probability
from kinband.engine.scores import DOUBTFUL, Scores
from kinband.engine.scoring import ALGORITHM_VERSIONS, score
from kinband.engine.support import with_support
from kinband.engine.verdicts.findings import METHOD_VERSION
from kinband.engine.verdicts.pins import has_bands
from kinband.engine.verdicts.record_names import MatchedRecord

TOLERANCE = 1e-6
"""Relative. Another processor may round a recomputed number differently."""

# What reading a node raises once someone has removed a property or changed its type.
_GARBLED = (AttributeError, LookupError, TypeError, ValueError)

_LINKS = """
MATCH (a:Accession {collection: $collection, kinband: true})-[r:PARENT_OF|SPORT_OF {run: $run}]-()
WITH DISTINCT r
WITH r, [n IN [startNode(r), endNode(r)] | CASE
    WHEN n:Accession AND n.kinband = true AND n.collection = $collection THEN toString(n.id)
    ELSE '(outside) ' + coalesce(toStringOrNull(n.id), toStringOrNull(n.name), '') END] AS ends
RETURN type(r) AS type, ends, properties(r) AS properties"""

_STRAYS = """
WITH COLLECT { MATCH (r:Run {collection: $collection, kinband: true}) RETURN r.name } AS runs
MATCH (:Accession {collection: $collection, kinband: true})-[r:PARENT_OF|SPORT_OF]->(:Accession {kinband: true})
WHERE r.run IS NULL OR NOT r.run IN runs
RETURN count(r) AS count"""


class Difference(NamedTuple):
    change: str
    what: str
    threshold: float | None = None
    child: str = ""
    parent: str = ""
    """For a sport, its source."""
    detail: str = ""


class _Link(NamedTuple):
    type: str
    threshold: float | None
    child: str
    parent: str


@dataclass(frozen=True)
class _Stored:
    node: Row
    evidence: dict[str, Row]
    links: dict[_Link, list[Row]]
    strays: int
    records: dict[str, MatchedRecord]
    assessments: list[tuple[str, Row]]
    scores: Scores | None
    """None when the calls, dates and names are no longer those that the run used."""
    today: dict[str, str]
    """All else is under the identifiers that the run was scored with. These are the ones that differ today."""


def verify_run(
    graph: Graph, run: str | None = None, *, collection: str | None = None, reporter: Reporter = SILENT
) -> pd.DataFrame:
    """A row for each link, verdict or piece of evidence that is not what the run computed. None: it is intact."""
    stored = graph.reading(lambda tx: _read(tx, collection, run))
    if stored.strays:
        reporter.warn(f"PARENT_OF or SPORT_OF links in this collection that belong to no run: {stored.strays}.")
    if stored.scores is None:
        found, right = [_inputs_changed(stored)], stored.evidence
    elif (made := stored.scores.algorithm_version) != (now := ALGORITHM_VERSIONS[stored.scores.settings.model]):
        reporter.warn(
            f"Version {made} of the model's algorithm made this run, and this release has version {now}. "
            "So it was not recomputed, and only its links were compared with its stored evidence."
        )
        found, right = [], stored.evidence
    else:
        again = score(
            stored.scores.collection,
            stored.scores.settings,
            records=stored.scores.records,
            reporter=ProgressOnly(reporter),
        )
        support = stored.scores.support
        outdated = support is not None and support.algorithm_version != ALGORITHM_VERSIONS["mendel"]
        if support and not outdated:
            again = with_support(again, reporter=reporter)
        right = {row["accession"]: row for row in evidence_properties(again)}
        if outdated:
            reporter.warn(
                "Another version of the joint model gave this run its support, which was therefore not recomputed. "
                "The links' support was compared with the stored evidence."
            )
            again = replace(again, support=support)
            for id_, row in right.items():
                row |= {name: stored.evidence[id_].get(name) for name in SUPPORT_PROPERTIES}
        found = list(_evidence_differences(stored, again, right))
        if found and (maker := stored.node.get("kinband_version")) != installed_version("kinband"):
            reporter.warn(f"kinband {maker} made this run, and this release may compute it differently.")
    # Where the stored evidence holds, links are compared with it, and so to the last digit.
    doubted = {difference.child for difference in found}
    evidence = {id_: row if id_ in doubted else stored.evidence[id_] for id_, row in right.items()}
    found += sorted(_link_differences(stored, evidence, doubted), key=lambda d: (d.child, d.threshold or 0, d.parent))
    if stored.scores is not None and not doubted:
        found += _assessment_differences(stored, stored.scores, reporter)
    today = stored.today
    found = [d._replace(child=today.get(d.child, d.child), parent=today.get(d.parent, d.parent)) for d in found]
    return frame_of(Difference._fields, found)


def _read(tx: Transaction, collection: str | None, run: str | None) -> _Stored:
    while True:
        found = find_run(tx, collection, run)
        key = {"collection": found["collection"], "run": found["name"]}
        query = "MATCH (r:Run {collection: $collection, name: $run, kinband: true}) RETURN properties(r) AS node"
        runs = tx.run(query, **key)
        rows = tx.run(
            "MATCH (e:Evidence {collection: $collection, run: $run, kinband: true}) RETURN properties(e) AS node", **key
        )
        links, scored = defaultdict(list), scored_ids(tx, **key)
        for row in tx.stream(_LINKS, **key):
            ends = [scored.get(end, end) for end in row["ends"]]
            parent, child = ends if row["type"] == "PARENT_OF" else reversed(ends)
            threshold = row["properties"].get("threshold")
            link = _Link(row["type"], threshold if isinstance(threshold, float) else None, child or "", parent or "")
            links[link].append(row["properties"])
        scores = None
        with suppress(*_GARBLED):
            scores = read_scores(tx, **key)
        strays = tx.run(_STRAYS, **key)[0]["count"]
        records, judged = matched_records(tx, found["collection"]), stored_assessments(tx, **key)
        # Neo4j gives a reader no snapshot: a threshold or record added meanwhile must not be taken for an edit.
        if records != matched_records(tx, found["collection"]) or scored != scored_ids(tx, **key):
            continue
        if runs and not _edits(runs[0]["node"], next(iter(tx.run(query, **key)), {}).get("node", {}), 0):
            node = runs[0]["node"]
            intact = scores is not None and scores.collection.digest() == node.get("digest")
            evidence = {str(one.get("accession")): one for one in as_scored([row["node"] for row in rows])}
            with suppress(*_GARBLED):
                records = as_judged(records, scored, {record: one.get("judged_as") for record, one in judged})
            judged = [(record, relabelled(one, ASSESSMENT_IDS, scored)) for record, one in judged]
            scores = scores if intact else None
            return _Stored(node, evidence, links, strays, records, judged, scores, todays_ids(scored))


def _inputs_changed(stored: _Stored) -> Difference:
    made, now = stored.node.get("accessions"), len(stored.evidence)
    what = "its stored calls, dates, names or options were changed, or its evidence is damaged"
    if made != now:
        what = f"it has Evidence nodes for {now} accessions, not {made}"
    return Difference("edited", "Run", detail=f"{what}, so it cannot be recomputed")


def _evidence_differences(stored: _Stored, again: Scores, right: Mapping[str, Row]) -> Iterator[Difference]:
    names = ("model", "accessions", "dropped_bands", "unsampled_share", "sport_share")
    properties = scores_properties(again)
    computed = {name: properties[name] for name in names}
    now = {name: stored.node.get(name) for name in computed}
    estimates = json.loads(stored.node["estimates"])
    if detail := _edits({**now, "estimates": estimates}, {**computed, "estimates": dict(again.estimates)}, TOLERANCE):
        yield Difference("edited", "Run", detail=detail)
    for id_, row in right.items():
        node = stored.evidence[id_]
        same = {name: node.get(name) for name in ("collection", "run", "kinband")}
        # The model's working state is packed numbers, which cannot be compared with a tolerance.
        if detail := _edits(node, {**row, **same, "state": node.get("state")}, TOLERANCE):
            yield Difference("edited", "Evidence", child=id_, detail=detail)


def _assessment_differences(stored: _Stored, scores: Scores, reporter: Reporter) -> Iterator[Difference]:
    of_plants = [found for key, found in stored.assessments if has_bands(stored.records[key].child)]
    if of_plants and all(found.get("method") != METHOD_VERSION for found in of_plants):
        reporter.warn("Another release judged the records against this run, so their verdicts were not recomputed.")
        return
    if not stored.records:
        return
    expected = next(assessments([scores], stored.records, reporter))
    judged = defaultdict(list)
    for key, found in stored.assessments:
        judged[key].append(found)
    earlier = {key for key, found in stored.assessments if found.get("judged_with") != expected[key].get("judged_with")}
    if earlier:
        reporter.warn(
            f"Verdicts that were not recomputed, as they were given before a name in another record was matched, "
            f"or by another release: {len(earlier):,}."
        )
    for key, right in expected.items():
        if key in earlier:
            continue
        child = stored.records[key].child.id.strip() or stored.records[key].child.text
        detail, *others = sorted(_edits(found, right, TOLERANCE) for found in judged[key]) or [""]
        if not judged[key]:
            yield Difference(
                "deleted", "ASSESSED_IN", child=child, detail=f"the record {key} had the verdict {right['finding']}"
            )
        elif detail:
            yield Difference("edited", "ASSESSED_IN", child=child, detail=f"the record {key}: {detail}")
        yield from [
            Difference("added", "ASSESSED_IN", child=child, detail=f"a second verdict on the record {key}")
        ] * len(others)


def _link_differences(stored: _Stored, evidence: Mapping[str, Row], doubted: set[str]) -> Iterator[Difference]:
    expected: dict[_Link, Row] = {}
    understood = set()
    for child, row in evidence.items():
        with suppress(*_GARBLED):
            expected.update(_links_of(child, row, stored.node["name"], stored.node["thresholds"]))
            understood.add(child)
    for link in expected.keys() - stored.links.keys():
        yield Difference("deleted", *link, f"mu was {expected[link]['mu']:.6g}")
    for link, copies in stored.links.items():
        if link not in expected:
            if link.child in understood or stored.scores is not None:
                yield from [Difference("added", *link, "the run has no such link")] * len(copies)
            continue
        # An earlier release wrote no captions.
        copies = [{"caption": expected[link]["caption"], **copy} for copy in copies]
        detail, *others = sorted(_edits(copy, expected[link], TOLERANCE * (link.child in doubted)) for copy in copies)
        if detail:
            yield Difference("edited", *link, detail)
        yield from [Difference("added", *link, "a second copy of the run's link")] * len(others)


def _links_of(child: str, evidence: Row, run: str, thresholds: Sequence[float]) -> Iterator[tuple[_Link, Row]]:
    """What `runs` writes for one child, worked out here independently of its Cypher."""
    for threshold in thresholds:
        if evidence["mu"] and evidence["mu"][0] >= threshold:
            shared = {"run": run, "threshold": threshold, "mu": float(evidence["mu"][0])}
            selfed = evidence["parent1"][0] == evidence["parent2"][0]
            for place, (parent, mu) in enumerate(zip(evidence["parents"], evidence["parent_mu"], strict=True)):
                own = {"selfed": selfed, "parent_mu": mu, **_support_of(evidence, place)}
                yield _Link("PARENT_OF", threshold, child, parent), shared | own
            if source := evidence["sport_of"][0]:
                yield _Link("SPORT_OF", threshold, child, source), shared | _support_of(evidence, 0)


def _support_of(evidence: Row, place: int) -> Row:
    if evidence.get("link_support") is None:
        return {"caption": f"mu {short_probability(evidence['mu'][0])}"}
    support = evidence["link_support"][place]
    caption = short_probability(support) + " ?" * (support < DOUBTFUL)
    return {"support": support, "doubt": evidence["link_doubt"][place] or None, "caption": caption}


def _edits(now: Row, right: Row, tolerance: float) -> str:
    """How two sets of properties differ, in words. Empty when they agree."""
    return "; ".join(
        _edit(name, now.get(name), right.get(name), tolerance)
        for name in sorted(now.keys() | right.keys())
        if not _agree(now.get(name), right.get(name), tolerance)
    )


def _edit(name: str, now: Any, right: Any, tolerance: float) -> str:
    if isinstance(now, list) and isinstance(right, list) and len(now) == len(right):
        place = next(n for n in range(len(now)) if not _agree(now[n], right[n], tolerance))
        name, now, right = f"{name}[{place}]", now[place], right[place]
    if right is None:
        return f"{name} was added: {now!r}"
    return f"{name} is {'missing' if now is None else repr(now)}, not {right!r}"


def _agree(a: Any, b: Any, tolerance: float) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        both_nan = math.isnan(a) and math.isnan(b)
        return both_nan or math.isclose(a, b, rel_tol=tolerance, abs_tol=tolerance**2)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(_agree(x, y, tolerance) for x, y in zip(a, b, strict=True))
    if isinstance(a, dict) and isinstance(b, dict):
        return not _edits(a, b, tolerance)
    return bool(a == b)
