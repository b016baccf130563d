"""Which of a collection's plants each row of a new file is."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from kinband.engine.batches.alleles import on_same_alleles
from kinband.engine.batches.repeats import Repeats
from kinband.engine.catalogue.plants import Plants, with_synonyms
from kinband.engine.collection import MISSING, Accession, Collection
from kinband.engine.copies import CLOSE, Profiles
from kinband.engine.errors import InputError
from kinband.engine.marker_words import calls_noun
from kinband.engine.names import fold, folded_names
from kinband.engine.option_names import option
from kinband.engine.reporting import listed

Likeness = Literal["same", "unlike", "other", "unknown"]
"""Of two profiles. `unlike` ones may still be two poor readings of one plant, and `other` ones are not."""

StoredCalls = Callable[[Sequence[str]], Iterable[Collection]]
"""For some plants, collections that together hold the latest calls of each one that has any."""

ANOTHER_PLANT = 0.5
"""Of the differences between two plants drawn at random. A seedling and its parent have about 0.6."""


@dataclass
class Identities:
    today: dict[str, str] = field(default_factory=dict)
    """For each identifier of the file that means a plant of the collection, that plant's present one."""
    renumbered: set[str] = field(default_factory=set)
    """Those of them that are the plant's new number."""
    warnings: list[str] = field(default_factory=list)

    def former(self) -> dict[str, str]:
        """Today's identifier for each one of the file that its plant no longer has."""
        return {id_: today for id_, today in self.today.items() if id_ != today and id_ not in self.renumbered}

    def repeated(self) -> list[str]:
        """The plants that several rows mean."""
        return [id_ for id_, rows in Counter(self.today.values()).items() if rows > 1]


def identify_rows(
    data: Collection, plants: Plants, stored: StoredCalls, *, same_plants: bool = False, adding: bool = False
) -> Identities:
    """A row is the plant that has or had its identifier, or else the absent one whose identifier is its synonym.

    It is an error if a known identifier comes with another plant's bands and name. When `adding`, the calls will be
    merged with the stored ones, so less is enough.
    """
    found = Identities({id_: today for id_ in data.ids if (today := plants.id_of(id_))})
    rows, present = {plant.id: plant for plant in data.accessions}, set(found.today.values())
    new = [plant for plant in data.accessions if plant.id not in found.today]
    claimed = _sole_claims({a.id: {plants.id_of(name) for name in a.synonyms} - {""} for a in new}, present)
    namesakes = {a.id: set(plants.index.matches(a.name)) for a in new if a.name and a.id not in claimed}
    namesake = _sole_claims(namesakes, present)
    likeness, noun = likenesses(data, found.today | claimed | namesake, stored), calls_noun(data)

    pairs = {} if same_plants else {id_: (rows[id_], plants.accessions[today]) for id_, today in found.today.items()}
    if adding:
        pairs = {id_: pair for id_, pair in pairs.items() if (data.calls[data.row_of[id_]] != MISSING).any()}
    differing = [id_ for id_ in pairs if likeness[id_] == "other"]
    if clashes := [
        f"{_label(pairs[id_][0])} is stored as {_label(pairs[id_][1])}" for id_ in _others(pairs, likeness, adding)
    ]:
        raise InputError(
            f"These identifiers belong to other plants of the collection, by their {noun}, names or dates: "
            f"{listed(clashes, 5)}. Nothing was changed. If they are other plants, as when a lab numbers each batch "
            f"from 1, give them numbers of their own in the files, or with {option('id_prefix', 'B2-')}. If they are "
            f"the same plants and the files correct them, give {option('same_plants')}."
        )
    if differing:
        found.warnings.append(
            f"The {noun} of {listed(differing)} are unlike those stored under the same identifier. "
            "Check that the samples were not mixed up, and that no number was used again for another plant."
        )
    for id_, today in claimed.items():
        renamed = _has_other_name(rows[id_], plants.accessions[today])
        if same_plants or likeness[id_] == "same" or (likeness[id_] != "other" and not renamed):
            found.today[id_] = today
            found.renumbered.add(id_)
        else:
            found.warnings.append(
                f"{id_} has {today} as a synonym, but not that plant's {'name' if renamed else noun}, so it is "
                "added as a new plant. If they are one, `kinband accessions merge` joins them."
            )
    if twice := [f"{id_} and {today}" for id_, today in namesake.items() if likeness[id_] == "same"]:
        found.warnings.append(
            f"Added as new plants, though each has the name and {noun} of one that the file leaves out: "
            f"{listed(twice, 5)}. If a plant was renumbered, `kinband accessions merge OLD NEW` makes it one again."
        )
    return found


def _sole_claims(claims: Mapping[str, set[str]], present: set[str]) -> dict[str, str]:
    """The rows that point to one absent plant, to which no other row points."""
    absent = {id_: plants - present for id_, plants in claims.items()}
    counts = Counter(plant for plants in absent.values() for plant in plants)
    return {id_: min(plants) for id_, plants in absent.items() if len(plants) == 1 and counts[min(plants)] == 1}


def _others(
    pairs: Mapping[str, tuple[Accession, Accession]], likeness: Mapping[str, Likeness], adding: bool
) -> list[str]:
    """The rows that are not the plant that has their identifier."""
    renamed = {id_ for id_, (row, plant) in pairs.items() if _has_other_name(row, plant)}
    found = {id_ for id_ in renamed if likeness[id_] in ("unlike", "other")}
    if adding:
        dated = {
            id_: (row.date, plant.date) for id_, (row, plant) in pairs.items() if row.date.text and plant.date.text
        }
        redated = {id_ for id_, (one, other) in dated.items() if one.t != other.t}
        found |= {id_ for id_ in redated if likeness[id_] == "other"}
        # A new primer's bands cannot vouch for a plant. One new name or date is a correction, and many are not.
        unvouched = {id_ for id_ in renamed | redated if likeness[id_] == "unknown"}
        found |= unvouched if 2 * len(unvouched) > len(pairs) else unvouched & renamed & redated
    return [id_ for id_ in pairs if id_ in found]


def _has_other_name(row: Accession, plant: Accession) -> bool:
    named = row.name not in ("", row.id) and plant.name not in ("", plant.id)
    return named and fold(row.name) not in folded_names(plant) and fold(plant.name) not in folded_names(row)


def _label(plant: Accession) -> str:
    details = ", ".join(filter(None, (plant.name, plant.date.text)))
    return f"{plant.id} ({details})" if details else plant.id


def likenesses(data: Collection, pairs: Mapping[str, str], stored: StoredCalls) -> dict[str, Likeness]:
    """For each of these rows of `data`, how like the stored calls of the plant paired with it its own are."""
    found: dict[str, Likeness] = dict.fromkeys(pairs, "unknown")
    for latest in stored(sorted(set(pairs.values()))) if pairs else ():
        old, new = on_same_alleles(latest, data)
        column_of = {band: column for column, band in enumerate(new.bands)}
        old = old.take_bands([column for column, band in enumerate(old.bands) if band in column_of])
        calls = np.vstack([new.calls[:, [column_of[band] for band in old.bands]], old.calls])
        rows = tuple(Accession(str(row)) for row in range(len(calls)))
        profiles = Profiles(replace(old, accessions=rows, calls=calls))
        for id_, today in pairs.items():
            if today in old.row_of:
                pair = profiles.compare_two(data.row_of[id_], len(data.ids) + old.row_of[today])
                differing, expected = (pair.lost + pair.gained).item(), pair.expected.item()
                if expected and differing <= CLOSE * expected:
                    found[id_] = "same"
                elif pair.telling.item():
                    found[id_] = "other" if differing > ANOTHER_PLANT * expected else "unlike"
    return found


def with_ids(data: Collection, ids: Mapping[str, str]) -> Collection:
    """Under other identifiers. Rows that come to share one are replicates, described by the row that had it."""
    rows: dict[str, list[int]] = {}
    for row, id_ in enumerate(data.ids):
        rows.setdefault(ids.get(id_, id_), []).append(row)
    calls = np.full((len(rows), len(data.bands)), MISSING, dtype=np.int8)
    accessions, repeats = [], Repeats(data)
    for place, (id_, lanes) in enumerate(rows.items()):
        calls[place] = repeats.merged(data.calls[lanes])
        plant = data.accessions[data.row_of[id_] if data.row_of.get(id_) in lanes else lanes[0]]
        accessions.append(with_synonyms(replace(plant, id=id_), [data.ids[row] for row in lanes]))
    return replace(data, accessions=tuple(accessions), calls=calls, replicates=data.replicates.plus(repeats.bands))
