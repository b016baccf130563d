"""A record as it bears on one collection: which plants its names mean, and what their dates allow."""

from collections.abc import Sequence
from dataclasses import dataclass

from kinband.engine.collection import MISSING, Collection
from kinband.engine.copies import Profiles, copies_of_each
from kinband.engine.exclusions import Exclusions
from kinband.engine.marker_words import calls_noun
from kinband.engine.mendel.stored import NOBODY
from kinband.engine.mendel.timeline import Timeline
from kinband.engine.names import NameIndex
from kinband.engine.settings import Settings
from kinband.engine.verdicts.record_names import MatchedRecord, Mention


@dataclass(frozen=True)
class Side:
    """One recorded parent."""

    named: tuple[int, ...] = ()
    """The rows that the record names: none if the parent has no bands, and several for possible pollen parents."""
    plants: frozenset[int] = frozenset()
    """Those, with their near-identical copies other than the child."""
    complete: bool = True
    """False if the record also allows a plant that has no bands, so that this side cannot be refuted."""
    taxon: str = ""
    lost: bool = False
    """Whether the record names one plant, which has no bands."""
    date_problem: str = ""


@dataclass(frozen=True)
class Case:
    record: MatchedRecord
    child: int
    """NOBODY if it has no bands, and then no side has plants."""
    sides: tuple[Side, ...]
    notes: tuple[str, ...]
    """Why a name could not be used."""

    @property
    def sport(self) -> bool:
        return self.record.record.kind == "sport"


class Garden:
    """A collection in order, whose plants are rows."""

    def __init__(self, collection: Collection, settings: Settings) -> None:
        collection = collection.without_unscored_bands()
        self.collection, self.settings = collection, settings
        self.copies, self.timeline = copies_of_each(collection), Timeline.of(collection.accessions, settings)
        self.profiles, self._index = Profiles(collection), NameIndex(collection.accessions)
        self.exclusions, self.markers = Exclusions(collection), calls_noun(collection)
        self._called = (collection.calls != MISSING).any(axis=1)

    def label(self, row: int) -> str:
        return self._index.label(self.collection.ids[row])

    def case(self, record: MatchedRecord) -> Case:
        names = [[parent] for parent in record.parents] + [list(record.pollen_candidates)] * bool(
            record.pollen_candidates
        )
        if (child := self._row(record.child)) is None:
            return Case(record, NOBODY, (Side(),) * len(names), (self._why_unsampled(record.child),))
        sides = tuple(self._side(child, mentions, record.record.kind == "sport") for mentions in names)
        unsampled = [mention for mentions in names for mention in mentions if self._row(mention) is None]
        if any(side.named for side in sides):
            unsampled = [mention for mention in unsampled if mention.match != "taxon"]
        notes = tuple(map(self._why_unsampled, unsampled)) if names else ("no parent is named",)
        return Case(record, child, sides, notes)

    def _side(self, child: int, mentions: Sequence[Mention], sport: bool) -> Side:
        named = tuple(row for mention in mentions if (row := self._row(mention, besides=child)) is not None)
        if not named:
            one = mentions[0]
            if len(mentions) > 1 or one.unnamed:
                return Side()
            return Side(taxon=one.text) if one.match == "taxon" else Side(lost=True)
        if named == (child,):
            return Side(named, date_problem="the record makes the plant its own parent")
        plants = frozenset().union(*(self.copies[row] for row in named)) - {child}
        complete = len(named) == len(mentions)
        if sport:
            allowed = not all(self._certainly_younger(row, child) for row in named)
        else:
            allowed = any(self.timeline.allows(row, child) for row in plants - self.copies[child] | set(named))
        if not allowed and not complete:
            return Side()
        return Side(named, plants, complete, date_problem="" if allowed else self._date_problem(child, named[0]))

    def _row(self, mention: Mention, besides: int | None = None) -> int | None:
        """A name shared by near-identical plants means them all, and the oldest stands for it."""
        rows = [self.collection.row_of.get(id_) for id_ in mention.ids]
        found = sorted(
            (row for row in rows if row is not None and self._called[row]), key=lambda row: (row == besides, row)
        )
        return found[0] if found and len(found) == len(rows) and self.copies[found[0]].issuperset(found) else None

    def _date_problem(self, child: int, parent: int) -> str:
        young, old = (self.collection.accessions[row].date for row in (child, parent))
        if young.wild:
            return f"{self.label(child)} is listed as wild, so as a founder"
        relation = "is younger than" if self._certainly_younger(parent, child) else "is not known to be older than"
        if self.timeline.earliest[parent] < self.timeline.latest[child]:
            relation = f"is not {self.settings.min_parent_age:g} years older than"
        return f"{self.label(parent)}, dated {old.text}, {relation} the child, dated {young.text}"

    def _certainly_younger(self, one: int, other: int) -> bool:
        accessions = self.collection.accessions
        return accessions[one].date.possible_days[0] > accessions[other].date.possible_days[1]

    def _why_unsampled(self, mention: Mention) -> str:
        if mention.unnamed:
            return f"the parent given as {mention.text} has no name, so was not looked for"
        return {
            "accession": f"{mention.text} has no {self.markers} in this run",
            "taxon": f"{mention.text} names no single plant",
            "unmatched": f"no accession is called {mention.text!r}",
            "ambiguous": f"{mention.text!r} could be several accessions",
        }[mention.match]
