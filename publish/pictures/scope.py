"""The part of a version's pedigree that a picture shows: all of it, or one family."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from kinband.cypher import Graph, Version
from kinband.cypher.decisions import standing_decisions
from kinband.cypher.pedigree import Plant, pedigree_in
from kinband.cypher.questions import stored_conflicts
from kinband.cypher.transaction import Row
from kinband.engine.collection import Accession
from kinband.engine.decisions import Decision
from kinband.engine.scores import LinkSupport, Parentage
from kinband.publish.pictures.notes import Note, decided_notes, recorded_notes, rulings
from kinband.publish.tables import plain_rows

MARKED = ("conflicts", "date_conflict", "partly_agrees")
"""The verdicts that a picture marks, gravest first."""

COMFORTABLE_FAMILY = 60
"""More accessions than this no longer fit a page legibly."""


@dataclass(frozen=True)
class Member:
    accession: Accession
    parentage: Parentage | None = None
    """None for a founder, and for an accession that is `cut`."""
    verdict: str = ""
    """The gravest of the `MARKED` verdicts on its records."""
    cut: bool = False
    """Whether it has parents that the picture leaves out."""
    link_support: Mapping[str, LinkSupport] = field(default_factory=dict, hash=False)
    """For each of its `sources`. Empty in a run without support."""
    decided: bool = False
    """Whether its parentage is the curator's decision, which has no mu."""
    notes: tuple[Note, ...] = ()
    """The curator's decisions, then the recorded parents that differ from those drawn."""
    rulings: Mapping[str, bool] = field(default_factory=dict, hash=False)
    """Whether the curator accepts the link from a source, where a decision says."""
    unsampled: str = ""
    """The label of an unsampled parent that it shares with siblings."""

    @property
    def relation(self) -> str:
        return self.parentage.relation if self.parentage else "founder"

    @property
    def founder(self) -> bool:
        return self.parentage is None and not self.cut

    @property
    def sport(self) -> bool:
        return bool(self.parentage and self.parentage.sport_of)

    @property
    def sources(self) -> tuple[str, ...]:
        """Its parents, or the plant that it is a sport of."""
        return self.parentage.sources if self.parentage else ()

    @property
    def weakest(self) -> LinkSupport | None:
        return min(self.link_support.values(), default=None)

    def doubts(self, source: str) -> bool:
        return source in self.link_support and bool(self.link_support[source].doubt)

    @property
    def both_parents_known(self) -> bool:
        """Only then can it be called a full sibling."""
        return self.relation in ("cross", "selfing") or (self.relation == "one_parent" and bool(self.unsampled))

    @property
    def noted_parents(self) -> tuple[str, ...]:
        """The other plants that a record or a decision gives as its parents."""
        return tuple(id_ for note in self.notes for id_ in note.parents)


Members = Mapping[str, Member]


@dataclass(frozen=True)
class Picture:
    """What one picture shows. `focus` is the accession whose family it is, if it is a family."""

    version: Version
    members: Members
    scope: str
    focus: str = ""

    def __repr__(self) -> str:
        return f"<Picture of {len(self.members):,} accessions, from {self.version}>"

    @property
    def title(self) -> str:
        if not self.focus:
            collection = self.version.collection
            return f"{'Accepted pedigree' if self.version.accepted else 'Pedigree'} of the collection {collection}"
        return f"Family of {self.members[self.focus].accession.name or self.focus}"

    @property
    def subtitle(self) -> str:
        return f"From {self.version}. {self.scope}"


def load_members(
    graph: Graph, version: Version, plants: Mapping[str, Plant] | None = None, records: Sequence[Row] | None = None
) -> dict[str, Member]:
    """Every accession of the run, with what its records and the curator say. Call it inside `read_whole`."""
    plants = plants or graph.reading(lambda tx: pedigree_in(tx, version)).plants
    own_records, own_decisions = defaultdict(list), defaultdict(list)
    for record in plain_rows(stored_conflicts(graph, version)) if records is None else records:
        own_records[record["child"]].append(record)
    standing = graph.reading(lambda tx: standing_decisions(tx, version.collection))
    for decision in standing:
        own_decisions[decision.child].append(decision)
    names = parent_names(graph, version, standing)

    def member(plant: Plant) -> Member:
        judged, decided = own_records[plant.id], own_decisions[plant.id]
        return Member(
            plant.accession,
            _by_identifier(plant.parentage),
            next((verdict for verdict in MARKED if any(row["verdict"] == verdict for row in judged)), ""),
            link_support=plant.link_support,
            decided=bool(plant.decision),
            notes=(*decided_notes(plant, decided, names), *recorded_notes(plant, judged, plants)),
            rulings=rulings(plant, decided),
            unsampled="" if version.accepted else plant.unsampled_parent,
        )

    return {id_: member(plant) for id_, plant in sorted(plants.items())}


def parent_names(graph: Graph, version: Version, decisions: Sequence[Decision]) -> dict[str, str]:
    """Of the plants that these decisions name, which the run may not have."""
    rows = graph.read(
        """UNWIND $ids AS id MATCH (a:Accession {collection: $collection, id: id, kinband: true})
        RETURN id, a.name AS name""",
        collection=version.collection,
        ids=sorted({id_ for one in decisions for id_ in one.named}),
    )
    return {row["id"]: row["name"] for row in rows}


def _by_identifier(parentage: Parentage | None) -> Parentage | None:
    """Full siblings then name their parents in one order, whichever model found them."""
    if parentage and parentage.parent2 and parentage.parent2 < parentage.parent1:
        return replace(parentage, parent1=parentage.parent2, parent2=parentage.parent1)
    return parentage


def named_parents(members: Members) -> set[str]:
    """Every plant from which a link starts."""
    return {id_ for member in members.values() for id_ in (*member.sources, *member.noted_parents)}


def connected(members: Members) -> dict[str, Member]:
    parents = named_parents(members)
    return {
        id_: member
        for id_, member in members.items()
        if member.sources or member.unsampled or member.noted_parents or id_ in parents
    }


def whole(version: Version, members: Members) -> Picture:
    """As in the paper's figures, accessions with no link are left out."""
    shown = connected(members)
    hidden = [member for id_, member in members.items() if id_ not in shown]
    scope = f"{len(shown)} accessions"
    if hidden:
        disputed = sum(bool(member.verdict) for member in hidden)
        scope += f"; {len(hidden)} with no link left out" + f" ({disputed} with a disputed record)" * bool(disputed)
    return Picture(version, shown, f"{scope}.")


def family(version: Version, members: Members, focus: str, generations: int | None = None) -> Picture:
    """Ancestors, descendants, the descendants' other parents, and the plant's own recorded or decided parents.

    By default it has as many generations as fit a page.
    """
    children = defaultdict(list)
    for id_, member in members.items():
        for source in member.sources:
            children[source].append(id_)
    up = _distances(focus, {id_: list(member.sources) for id_, member in members.items()})
    down = _distances(focus, children)

    def within(above: int, below: int) -> dict[str, Member]:
        linked = {id_ for id_ in up if up[id_] < above} | {id_ for id_ in down if down[id_] <= below}
        shown = {*linked, *members[focus].noted_parents, *(source for id_ in linked for source in members[id_].sources)}
        return {
            id_: member if id_ in linked else Member(member.accession, None, member.verdict, cut=not member.founder)
            for id_, member in members.items()
            if id_ in shown
        }

    highest, lowest = max(up.values()), max(down.values())
    above = below = generations or 1
    while generations is None:
        if above < highest and above <= below and len(within(above + 1, below)) <= COMFORTABLE_FAMILY:
            above += 1
        elif below < lowest and len(within(above, below + 1)) <= COMFORTABLE_FAMILY:
            below += 1
        elif above < highest and len(within(above + 1, below)) <= COMFORTABLE_FAMILY:
            above += 1
        else:
            break
    scope = f"{_extent('Ancestors', above, highest)}. {_extent('Descendants', below, lowest)}."
    return Picture(version, within(above, below), scope, focus)


def _distances(start: str, neighbours: Mapping[str, list[str]]) -> dict[str, int]:
    distances, queue = {start: 0}, [start]
    for id_ in queue:
        for other in neighbours.get(id_, ()):
            if other not in distances:
                distances[other] = distances[id_] + 1
                queue.append(other)
    return distances


def _extent(relatives: str, shown: int, existing: int) -> str:
    if not existing:
        return f"{relatives}: none"
    return f"{relatives}: all" if shown >= existing else f"{relatives}: {shown} of {existing} generations"
