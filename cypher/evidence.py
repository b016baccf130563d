"""A run's scores as `Evidence` nodes and back: all that is needed to explain or repeat it without the files."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from kinband.cypher.accessions import accession_from, accession_properties
from kinband.cypher.run_ids import as_scored
from kinband.cypher.transaction import Row, Transaction
from kinband.engine.collection import Accession, Calls, Collection, Replicates
from kinband.engine.records import Record
from kinband.engine.scores import FIRST_ALGORITHM, ChildSupport, Evidence, LinkSupport, Parentage, Scores, Support
from kinband.engine.settings import Settings

SUPPORT_PROPERTIES = ("support_of", "support", "link_support", "link_doubt", "joint_parentage", "joint_mu")
"""Those of an `Evidence` node that only a run with support has."""

# Indexed by a call, so that MISSING (-1) takes the last.
_LETTERS = np.frombuffer(b"01?", dtype=np.uint8)


def scores_properties(scores: Scores) -> Row:
    """The part of the scores that goes on the `Run` node."""
    return {
        "model": scores.settings.model,
        "algorithm_version": scores.algorithm_version,
        "parameters": scores.settings.to_json(),
        "estimates": json.dumps(dict(scores.estimates), sort_keys=True),
        "prior_records": records_json(scores.records),
        "accessions": len(scores.collection.ids),
        "bands": list(scores.collection.bands),
        "primers": list(scores.collection.primers),
        "markers": list(scores.collection.markers) if scores.collection.codominant else None,
        "replicates": list(scores.collection.replicates) if any(scores.collection.replicates) else None,
        "dropped_bands": list(scores.dropped_bands),
        "dropped_because": list(scores.dropped_bands.values()),
        **run_support_properties(scores.support),
    }


def run_support_properties(support: Support | None) -> Row:
    return {
        "support_version": support.algorithm_version if support else None,
        "unsampled_share": support.unsampled if support else None,
        "sport_share": support.sports if support else None,
    }


def support_properties(scores: Scores, id_: str) -> Row:
    """An `Evidence` node's support. The `link_` lists follow `parents`, or hold a sport's one link."""
    if not scores.support or not (child := scores.support.children.get(id_)):
        return {}
    links = [child.links[source] for source in scores.evidence[id_].best[0].sources]
    return {
        "support_of": list(child.parents),
        "support": list(child.parents.values()),
        "link_support": [link.support for link in links],
        "link_doubt": [link.doubt for link in links],
        "joint_parentage": [child.best.parent1, child.best.parent2, child.best.sport_of],
        "joint_mu": child.best.mu,
    }


def records_json(records: Sequence[Record]) -> str:
    return json.dumps(sorted({tuple(record.given().values()) for record in records}))


def evidence_properties(scores: Scores) -> list[Row]:
    rows = []
    for accession, calls in zip(scores.collection.accessions, scores.collection.calls, strict=True):
        evidence = scores.evidence[accession.id]
        parents = evidence.best[0].parents if evidence.best else ()
        rows.append(
            {
                "accession": accession.id,
                **accession_properties(accession),
                "batch": accession.batch or None,
                "calls": calls_text(calls),
                "status": evidence.status,
                "candidates": evidence.candidates,
                "parent1": [pair.parent1 for pair in evidence.best],
                "parent2": [pair.parent2 for pair in evidence.best],
                "sport_of": [pair.sport_of for pair in evidence.best],
                "mu": [pair.mu for pair in evidence.best],
                "ties": evidence.ties,
                "parents": list(parents),
                "parent_mu": [evidence.parent_mu[parent] for parent in parents],
                "expected_children": evidence.expected_children,
                "unsampled_parent": evidence.unsampled_parent or None,
                "copy_of": evidence.copy_of or None,
                "copy_mu": evidence.copy_mu if evidence.copy_of else None,
                "state": evidence.state or None,
                "mu_error": evidence.mu_error,
                "chains_disagree": evidence.chains_disagree or None,
                **support_properties(scores, accession.id),
            }
        )
    return rows


def read_scores(tx: Transaction, collection: str, run: str, *, todays_ids: bool = False) -> Scores:
    """The scores of a run that exists. With `todays_ids` they are for showing, and not for computing from."""
    (found,) = tx.run(
        "MATCH (r:Run {collection: $collection, name: $run, kinband: true}) RETURN properties(r) AS node",
        collection=collection,
        run=run,
    )
    node = found["node"]
    rows = [
        row["node"]
        for row in tx.run(
            "MATCH (e:Evidence {collection: $collection, run: $run, kinband: true}) RETURN properties(e) AS node",
            collection=collection,
            run=run,
        )
    ]
    rows = rows if todays_ids else as_scored(rows)
    used = Collection(
        tuple(accession_from(row["accession"], row) for row in rows),
        tuple(node["bands"]),
        _calls([row["calls"] for row in rows]),
        tuple(node["primers"]),
        Replicates(*node.get("replicates", ())),
        tuple(node.get("markers", ())),
    ).in_order()
    evidence = {row["accession"]: _evidence(row) for row in rows}
    support = None
    if "support_version" in node:
        children = {row["accession"]: child_support(row) for row in rows if "joint_mu" in row}
        support = Support(
            children=children,
            unsampled=node.get("unsampled_share"),
            sports=node["sport_share"],
            algorithm_version=node["support_version"],
        )
    return Scores(
        collection=used,
        settings=Settings.from_json(node["parameters"]),
        evidence={id_: evidence[id_] for id_ in used.ids},
        dropped_bands=dict(zip(node["dropped_bands"], node["dropped_because"], strict=True)),
        estimates=json.loads(node["estimates"]),
        records=tuple(Record(*fields) for fields in json.loads(node["prior_records"])),
        algorithm_version=node.get("algorithm_version", FIRST_ALGORITHM),
        support=support,
    )


def read_calls(
    tx: Transaction, collection: str, ids: Sequence[str], only_run: str | None = None
) -> Iterator[Collection]:
    """The latest calls of those plants that have any, in a collection for each run that they come from."""
    wanted = set(ids)
    for run in tx.run(
        """MATCH (r:Run {collection: $collection, kinband: true}) WHERE $run IS NULL OR r.name = $run
        RETURN r.name AS name, r.bands AS bands, r.primers AS primers, r.markers AS markers ORDER BY r.number DESC""",
        collection=collection,
        run=only_run,
    ):
        rows = tx.run(
            """UNWIND $ids AS id MATCH (e:Evidence {collection: $collection, run: $run, accession: id, kinband: true})
            USING INDEX e:Evidence(collection, run, accession) WHERE size(e.calls) = $bands
            RETURN id, e.calls AS calls""",
            collection=collection,
            run=run["name"],
            bands=len(run["bands"]),
            ids=sorted(wanted),
        )
        if rows:
            plants = tuple(Accession(row["id"]) for row in rows)
            bands, primers, markers = (tuple(run[name] or ()) for name in ("bands", "primers", "markers"))
            yield Collection(plants, bands, _calls([row["calls"] for row in rows]), primers, markers=markers)
        if not (wanted := wanted - {row["id"] for row in rows}):
            return


def child_support(node: Row) -> ChildSupport:
    """From an `Evidence` node that has support."""
    first, second, sport_of = node["joint_parentage"]
    sources = [node["sport_of"][0]] if node["sport_of"][0] else node["parents"]
    return ChildSupport(
        best=Parentage(first, second, node["joint_mu"], sport_of),
        parents=dict(zip(node["support_of"], node["support"], strict=False)),
        links=dict(zip(sources, map(LinkSupport, node["link_support"], node["link_doubt"]), strict=False)),
    )


def calls_text(calls: Calls) -> str:
    """One plant's calls, a letter a band: 0, 1 or ?."""
    return _LETTERS[calls].tobytes().decode()


def _calls(texts: Sequence[str]) -> Calls:
    letters = np.frombuffer("".join(texts).encode(), dtype=np.uint8).reshape(len(texts), -1)
    return np.asarray((letters == _LETTERS[1]).astype(np.int8) - (letters == _LETTERS[-1]), dtype=np.int8)


def _evidence(node: dict[str, Any]) -> Evidence:
    return Evidence(
        status=node["status"],
        candidates=node["candidates"],
        best=tuple(map(Parentage, node["parent1"], node["parent2"], node["mu"], node["sport_of"])),
        ties=node["ties"],
        parent_mu=dict(zip(node["parents"], node["parent_mu"], strict=True)),
        expected_children=node["expected_children"],
        unsampled_parent=node.get("unsampled_parent", ""),
        copy_of=node.get("copy_of", ""),
        copy_mu=node.get("copy_mu", 0.0),
        state=bytes(node.get("state", b"")),
        mu_error=node.get("mu_error"),
        chains_disagree=node.get("chains_disagree", False),
    )
