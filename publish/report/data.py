"""What the report's scripts know about a run. Accessions are referred to by their place in the list."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from kinband.cypher import Graph, Version, founders, load_scores
from kinband.cypher.decisions import standing_decisions
from kinband.cypher.evidence import calls_text
from kinband.cypher.pedigree import Plant, pedigree_in
from kinband.cypher.questions import stored_conflicts
from kinband.engine.marker_words import calls_noun
from kinband.engine.names import fold, folded_names
from kinband.engine.records import bracketed
from kinband.engine.scores import DOUBTFUL, WELL_SUPPORTED, Evidence, Scores
from kinband.engine.support import remarks
from kinband.publish.pictures.labels import label_of
from kinband.publish.pictures.scope import Member, load_members, parent_names
from kinband.publish.pictures.strokes import weakest_kind
from kinband.publish.report.locus_data import locus_data
from kinband.publish.report.picture_data import Data, overview_data, picture_data
from kinband.publish.tables import plain_rows
from kinband.publish.verdict_words import decided_text, decision_text, parent_verdicts

HYPOTHESES = 5


def page_data(graph: Graph, version: Version, thresholds: list[float]) -> Data:
    """Links and verdicts are those of the lowest threshold. A higher one only takes away, so the page can do that."""
    lowest = replace(version, threshold=min(thresholds))
    scores = load_scores(graph, version.run, collection=version.collection, todays_ids=True)
    plants = graph.reading(lambda tx: pedigree_in(tx, lowest)).plants
    records = plain_rows(stored_conflicts(graph, lowest))
    members = load_members(graph, lowest, plants, records)
    number = {id_: n for n, id_ in enumerate(dict.fromkeys([*scores.collection.ids, *plants]))}
    reasons = {row["accession"]: row["reason"] for row in plain_rows(founders(graph, lowest))}
    decisions = _decisions(graph, version)
    page: Data = {
        "model": scores.settings.model,
        "support": scores.support
        and {
            "remarks": remarks(scores.support.unsampled, scores.support.sports),
            "well": WELL_SUPPORTED,
            "doubtful": DOUBTFUL,
        },
        "accepted": version.accepted,
        "threshold": version.threshold,
        "thresholds": thresholds,
        "accessions": [
            {**_accession(plants[id_], members[id_], number), **_evidence(scores, id_)}
            | {"reason": reasons.get(id_), "decisions": decisions[id_]}
            | (_accepted(plants[id_], number) if version.accepted else {})
            for id_ in number
        ],
        "records": [_record(row, number) for row in records],
        "gel": gel_data(scores),
        "overviews": overview_data({id_: _at(version, one) for id_, one in members.items()}, scores.collection, number),
        **picture_data(members, number),
    }
    return page | {"loci": locus_data(scores.collection, page["accessions"], page["records"])}


def gel_data(scores: Scores) -> Data:
    """The lanes that gel.js draws: one for each scored accession, in their order, with a letter for each band."""
    data = scores.collection
    return {
        "bands": data.bands,
        "noun": calls_noun(data),
        "dominant": [n for n, kind in enumerate(data.markers) if kind == "bands"],
        "lanes": [calls_text(calls) for calls in data.calls],
        "unused": [n for n, band in enumerate(data.bands) if band in scores.dropped_bands],
    }


def _at(version: Version, member: Member) -> Member:
    """A member of the lowest threshold, with the links that it has in this version."""
    if version.accepted or not member.parentage or member.parentage.mu >= version.threshold:
        return member
    return Member(member.accession, None, member.verdict)


def _accession(plant: Plant, member: Member, number: Mapping[str, int]) -> Data:
    accession = member.accession
    return {
        "id": accession.id,
        "taxon": accession.taxon,
        "synonyms": accession.synonyms,
        "attributes": [(heading, cell) for heading, cell in accession.attributes if cell],
        "vouchers": [vars(voucher) for voucher in plant.vouchers],
        "date": accession.date.text,
        "t": min(accession.date.t, date.max.toordinal()),
        "search": folded_names(accession),
        "searchTaxon": fold(accession.taxon),
        "label": vars(label_of(member)),
        "sources": [number[source] for source in member.sources],
        "links": [member.link_support[source]._asdict() for source in member.sources if member.link_support],
        "sport": member.sport,
        "standing": weakest_kind(member),
    }


def _evidence(scores: Scores, id_: str) -> Data:
    evidence, number = scores.evidence.get(id_, Evidence(status="no_candidate")), scores.collection.row_of
    joint = support.best if scores.support and (support := scores.support.children.get(id_)) else None
    return {
        "joint": joint and {**_parentage(joint.parent1, joint.parent2, joint.sport_of, number), "mu": joint.mu},
        "best": [
            {**_parentage(one.parent1, one.parent2, one.sport_of, number), "mu": one.mu}
            for one in evidence.best[:HYPOTHESES]
        ],
        "parentMu": [[number[parent], mu] for parent, mu in evidence.parent_mu.items()],
        "candidates": evidence.candidates,
        "ties": evidence.ties,
        "unsampledParent": evidence.unsampled_parent,
    }


def _accepted(plant: Plant, number: Mapping[str, int]) -> Data:
    found = plant.parentage
    return {
        "accepted": found and {**_parentage(found.parent1, found.parent2, found.sport_of, number), **plant.support},
        "decided": bool(plant.decision),
    }


def _decisions(graph: Graph, version: Version) -> Mapping[str, list[Data]]:
    standing = graph.reading(lambda tx: standing_decisions(tx, version.collection))
    names, found = parent_names(graph, version, standing), defaultdict(list)
    for one in standing:
        said = decided_text(one.kind, [names[id_] for id_ in one.named], bool(one.sport_of))
        found[one.child].append(
            {"said": said, "by": one.decided_by, "on": one.decided_at[:10]}
            | {"key": one.key, "reason": one.reason, "reopened": one.reopened}
        )
    return found


def _record(row: Data, number: Mapping[str, int]) -> Data:
    return {
        **{key: row[key] for key in ("key", "name", "verdict", "kind", "note", "source", "wording", "cause")},
        "parents": parent_verdicts(row),
        "doubtful": row["doubtful"],
        "pollenCandidates": row["pollen_candidates"],
        "child": number.get(row["child"]),
        "recorded": [
            {"text": bracketed(row[slot]), "accession": number.get(row[f"{slot}_id"])}
            for slot in ("recorded_parent1", "recorded_parent2")
            if row[slot]
        ],
        "prior": row["used_as_prior"],
        "decision": row["decision_key"] and decision_text(row),
        "settled": row["decision"] not in (None, "reject_inferred", "reopened"),
        "reopened": row["reopened"],
    }


def _parentage(parent1: str | None, parent2: str | None, sport_of: str | None, number: Mapping[str, int]) -> Data:
    return {"parents": [number[id_] for id_ in (parent1, parent2, sport_of) if id_], "sport": bool(sport_of)}
