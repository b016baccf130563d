"""What the records and the curator say of a plant's parents, where a picture's own links do not already show it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from kinband.cypher.decision_notices import contradicts
from kinband.cypher.pedigree import Plant
from kinband.cypher.transaction import Row
from kinband.engine.decisions import Decision
from kinband.engine.verdicts.record_names import is_of_taxon
from kinband.publish.verdict_words import decided_text


class Note(NamedTuple):
    """A line in a plant's box. `kind` is `recorded`, `refuted` or `decided`, and `parents` are the plants it names."""

    kind: str
    text: str
    parents: tuple[str, ...] = ()


def recorded_notes(plant: Plant, records: Sequence[Row], plants: Mapping[str, Plant]) -> list[Note]:
    """From its rows of `conflicts`: the refuted parents first."""
    standing = (record for record in records if record["decision"] != "reject_record")
    notes = {note for record in standing for note in _differences(plant, record, plants)}
    return sorted(notes, key=lambda note: (note.kind != "refuted", note))


def _differences(plant: Plant, record: Row, plants: Mapping[str, Plant]) -> Iterator[Note]:
    kind = record["kind"]
    other_kind = kind != plant.relation and (kind in ("sport", "selfing") or plant.relation == "sport")
    for side in ("parent1", "parent2")[: 1 if kind == "selfing" else 2]:
        written, id_, verdict = record[f"recorded_{side}"], record[f"recorded_{side}_id"], record[f"{side}_verdict"]
        if not written:
            continue
        if kind == "selfing" and record["parent2_verdict"] == "refuted":
            verdict = "refuted"
        if id_ in plant.sources:
            differs = other_kind or verdict == "refuted"
        elif id_ in plants:
            differs = True
        else:
            # A name without bands may be the unsampled parent, and a taxon may be an inferred parent's.
            taxa = [plants[source].accession.taxon for source in plant.sources]
            differs = plant.relation in ("cross", "selfing", "sport") and not any(is_of_taxon(t, written) for t in taxa)
        if differs:
            name = f"{kind} of " * (kind in ("sport", "selfing")) + (plants[id_].name if id_ in plants else written)
            standing = f", {verdict}" * (verdict in ("confirmed", "refuted"))
            # Where only the selfing or the sport is refuted, the plant may be a parent all the same.
            of_kind = verdict == "refuted" and (kind == "sport" or record[f"{side}_verdict"] != "refuted")
            linked = (id_,) if id_ in plants and id_ not in plant.sources and not of_kind else ()
            yield Note("refuted" if verdict == "refuted" else "recorded", f"recorded{standing}: {name}", linked)


def decided_notes(plant: Plant, decisions: Sequence[Decision], names: Mapping[str, str]) -> list[Note]:
    notes = []
    for one in decisions:
        named = tuple(dict.fromkeys(one.named))
        if one.kind == "reject_record":
            said, named = "record rejected", ()
        elif not one.settles:
            said, named = "parentage rejected" * contradicts(one, plant.as_decision), ()
        elif plant.decision and named and not one.reopened:
            # In the accepted pedigree its tag and its links say so.
            said = ""
        else:
            kind = "unknown" if one.kind == "unknown" else "parents"
            said = decided_text(kind, [names[id_] for id_ in one.named], bool(one.sport_of))
        if said:
            text = f"decided{', reopened' * bool(one.reopened)}: {said}"
            notes.append(Note("decided", text, tuple(id_ for id_ in named if id_ not in plant.sources)))
    return list(dict.fromkeys(notes))


def rulings(plant: Plant, decisions: Sequence[Decision]) -> dict[str, bool]:
    """For each of its links that a decision bears on, whether the curator accepts it."""
    for one in decisions:
        if one.settles:
            same_kind = bool(one.sport_of) == (plant.relation == "sport")
            return {source: same_kind and source in one.named for source in plant.sources}
    rejected = any(one.kind == "reject_inferred" and contradicts(one, plant.as_decision) for one in decisions)
    return dict.fromkeys(plant.sources, False) if rejected else {}
