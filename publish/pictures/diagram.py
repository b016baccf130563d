"""A picture's boxes and links, before they have places. `plot` and the report both draw from this."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from kinband.publish.pictures.labels import Label, label_of, siblings_label, unsampled_label
from kinband.publish.pictures.scope import Member, Members, named_parents
from kinband.publish.pictures.strokes import link_kind


@dataclass(frozen=True)
class Cell:
    """One plant, several full siblings, or with no `members` an unsampled parent."""

    members: tuple[Member, ...]
    label: Label

    @property
    def t(self) -> float:
        return min((member.accession.date.t for member in self.members), default=0.0)


class Link(NamedTuple):
    """Between two cells, by their numbers. A link `aside` is a record's or a decision's, and not the version's own."""

    source: int
    target: int
    kind: str
    sport: bool = False
    aside: bool = False


@dataclass(frozen=True)
class Diagram:
    cells: list[Cell]
    links: list[Link]

    def sources(self) -> list[list[int]]:
        """For each cell, those that it descends from in the version."""
        found: list[list[int]] = [[] for _ in self.cells]
        for link in self.links:
            if not link.aside:
                found[link.target].append(link.source)
        return found


def diagram_of(members: Members, focus: str = "", *, group_siblings: bool = True) -> Diagram:
    groups = _sibling_groups(members, focus) if group_siblings else [[member] for member in members.values()]
    cells = [Cell((*group,), siblings_label(group) if len(group) > 1 else label_of(group[0])) for group in groups]
    number = {member.accession.id: n for n, group in enumerate(groups) for member in group}
    unsampled: dict[str, int] = {}
    links = []
    for n, (member, *_) in enumerate(groups):
        links += [Link(number[source], n, link_kind(member, source), member.sport) for source in member.sources]
        if member.unsampled:
            if member.unsampled not in unsampled:
                unsampled[member.unsampled] = len(cells)
                cells.append(Cell((), unsampled_label(member.unsampled)))
            links.append(Link(unsampled[member.unsampled], n, "unsampled"))
        # One link from a parent that several notes name: the first note's, which is a decision's if there is any.
        named = {id_: note.kind for note in reversed(member.notes) for id_ in note.parents if id_ in number}
        links += [Link(number[id_], n, kind, aside=True) for id_, kind in named.items() if number[id_] != n]
    return Diagram(cells, links)


def _sibling_groups(members: Members, focus: str) -> list[list[Member]]:
    """Full siblings share a box, unless one has children, a mark or a note of its own, or links of another kind."""
    apart = named_parents(members) | {focus}
    alike: dict[object, list[Member]] = defaultdict(list)
    for id_, member in members.items():
        if member.both_parents_known and not (id_ in apart or member.verdict or member.notes):
            kinds = [link_kind(member, source) for source in member.sources]
            alike[*member.sources, member.unsampled, *kinds, member.weakest and member.weakest.doubt].append(member)
        else:
            alike[id_].append(member)
    return list(alike.values())
