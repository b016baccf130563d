"""Historical records as a prior."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Collection, Floats
from kinband.engine.mendel.habits import Habits
from kinband.engine.mendel.options import Options
from kinband.engine.names import NameIndex
from kinband.engine.records import Record


class Said(NamedTuple):
    """That `plant` is a `parent` of some child, or gave it by `selfing`, or as a `sport`."""

    plant: int
    kind: str


def said_of(collection: Collection, records: Sequence[Record]) -> dict[int, list[Said]]:
    """What the records say of each row. A name counts only if it means one accession, and a claim only once."""
    names = NameIndex(collection.accessions)
    said: dict[int, set[Said]] = defaultdict(set)
    for record in records:
        kind = record.kind if record.kind in ("selfing", "sport") else "parent"
        child = names.matches(record.child)
        for parent in (names.matches(name) for name in (record.parent1, record.parent2) if name):
            if len(child) == len(parent) == 1 and child != parent:
                said[collection.row_of[child[0]]].add(Said(collection.row_of[parent[0]], kind))
    return {child: sorted(claims) for child, claims in said.items()}


def favour(said: Sequence[Said], options: Options, habits: Habits) -> Floats:
    """The factor on each option's prior, when each claim has odds of `record_weight` to 1 of being well founded."""
    factors = np.ones(len(options.prior))
    sport = np.arange(len(factors)) >= len(factors) - options.sports
    for plant, kind in said:
        first, second = options.first == plant, options.second == plant
        fits = first & sport if kind == "sport" else first & second if kind == "selfing" else (first | second) & ~sport
        if by_chance := options.prior[fits].sum():
            if kind == "parent":
                # The options hold only its likelier partners.
                by_chance = max(by_chance, 2 * options.slot.chances[options.slot.rows == plant].sum())
            factors[fits] *= 1 + habits.settings.record_weight / min(by_chance, 1)
    return factors
