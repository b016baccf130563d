"""What a herbarium needs beside a parentage to judge it: the plant's records with their verdicts, and the decisions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from kinband.cypher import Graph, Version
from kinband.cypher.accessions import read_catalogue
from kinband.cypher.decision_notices import contradicts
from kinband.cypher.decisions import standing_decisions
from kinband.cypher.pedigree import Pedigree, Plant, pedigree_in
from kinband.cypher.questions import stored_conflicts
from kinband.cypher.transaction import Row
from kinband.cypher.whole import read_whole
from kinband.engine.decisions import Decision
from kinband.engine.names import NameIndex
from kinband.engine.records import Record, claim_of
from kinband.publish.tables import plain_rows
from kinband.publish.verdict_words import VERDICTS, decided_text, parent_verdicts, signed

MEANINGS = {
    "record_verdict": "The gravest verdict on any historical record of the plant.",
    "records": "Each such record with its source and verdict. One that names other parents than these is contrary.",
    "curator": "Whether the curator agrees or disagrees with this parentage, or a later run reopened the decision.",
    "decision": "The curator's standing decisions on the plant, with who made them, when and why.",
}


def reviewed_pedigree(graph: Graph, version: Version) -> Pedigree:
    """Every plant's `review` has the keys of `MEANINGS`."""

    def read() -> Pedigree:
        records, decisions = defaultdict(list), defaultdict(list)
        pedigree = graph.reading(lambda tx: pedigree_in(tx, version))
        standing = graph.reading(lambda tx: standing_decisions(tx, version.collection))
        names = graph.reading(lambda tx: read_catalogue(tx, version.collection)) if standing else NameIndex(())
        for row in plain_rows(stored_conflicts(graph, version)):
            if row["kind"] != "note":
                records[row["child"]].append(row)
        for one in standing:
            decisions[one.child].append(one)
        plants = {
            id_: replace(plant, review=_of_records(plant, records[id_]) | _of_decisions(plant, decisions[id_], names))
            for id_, plant in pedigree.plants.items()
        }
        return replace(pedigree, plants=plants)

    return read_whole(graph, version, read)


def in_sentences(plant: Plant) -> list[str]:
    records, curator, decision = (plant.review.get(name, "") for name in ("records", "curator", "decision"))
    stance = f"The curator {curator}, and decided" if curator in ("agrees", "disagrees") else "The curator decided"
    return [f"Records: {records}."] * bool(records) + [f"{stance}: {decision}."] * bool(decision)


def _of_records(plant: Plant, rows: Sequence[Row]) -> dict[str, str]:
    # An earlier release refuted many true records, and only a command that may write can renew its verdicts.
    verdicts = ["outdated" if row["note"].startswith("an outdated verdict") else row["verdict"] for row in rows]
    order = ["outdated", *VERDICTS]
    judged = sorted(zip(verdicts, rows, strict=True), key=lambda pair: (order.index(pair[0]), pair[1]["key"]))
    texts = (_record_text(plant, verdict, row) for verdict, row in judged)
    return {"record_verdict": judged[0][0] if judged else "", "records": " | ".join(texts)}


def _record_text(plant: Plant, verdict: str, row: Row) -> str:
    parents = row["recorded_parent1"], row["recorded_parent2"]
    claim = claim_of(Record(row["name"], *parents, row["kind"], pollen_candidates=tuple(row["pollen_candidates"])))
    named = {row["recorded_parent1_id"], row["recorded_parent2_id"]} - {None, ""}
    other_kind = row["kind"] != plant.relation and bool({row["kind"], plant.relation} & {"sport", "selfing"})
    # A seedling of the plant that was selfed is no contradiction.
    other_kind &= (row["kind"], plant.relation) != ("seedling", "selfing")
    contrary = bool(plant.sources) and (other_kind or not named <= set(plant.sources))
    tested = ", ".join(f"{name} {found}" for name, found, _ in parent_verdicts(row))
    source = f" ({row['source']})" * bool(row["source"])
    judged = f"whose verdict by the {row['judged_by']} is {verdict}" + f" ({tested})" * bool(tested)
    return f"{'contrary: ' * contrary}{claim}{source}, {judged}"


def _of_decisions(plant: Plant, decisions: Sequence[Decision], names: NameIndex) -> dict[str, str]:
    texts = []
    for one in decisions:
        said = decided_text(one.kind, [names.accessions[id_].name or id_ for id_ in one.named], bool(one.sport_of))
        reopened = f", reopened because {one.reopened}" * bool(one.reopened)
        texts.append(signed(said, one.key, one.decided_by, one.decided_at, one.reason) + reopened)
    return {"curator": _stance(plant, decisions), "decision": " | ".join(texts)}


def _stance(plant: Plant, decisions: Sequence[Decision]) -> str:
    if any(contradicts(one, plant.as_decision) for one in decisions):
        return "disagrees"
    return next(("reopened" if one.reopened else "agrees" for one in decisions if one.settles), "")
