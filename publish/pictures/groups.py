"""A large collection in groups: families of full siblings, clone groups, or the descendants of each main founder."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from kinband.engine.collection import Collection
from kinband.engine.copies import near_identical_pairs
from kinband.engine.names import label
from kinband.publish.pictures.colouring import Swatch
from kinband.publish.pictures.labels import INK
from kinband.publish.pictures.scope import Members
from kinband.publish.pictures.strokes import link_kind


class Grouping(NamedTuple):
    title: str
    meaning: str
    rest: str


GROUPINGS = {
    "family": Grouping("family", "Each row is the full siblings of one pair of parents.", "without a full sibling"),
    "clone": Grouping(
        "clone group",
        "Each row is plants with near-identical bands, or sports, named after the oldest.",
        "like no other plant",
    ),
    "founder": Grouping(
        "main founder",
        "Each row is a founder and the plants that owe more to it than to any other, leaving out doubtful links.",
        "in no such line",
    ),
}

# From dark to light, so that they read in grey.
STANDINGS = {
    "decided": Swatch("", "#0b3b2b", "decided"),
    "sure": Swatch("", "#1f7a55", "well supported"),
    "high_mu": Swatch("", "#5f87b0", "high mu, unchecked"),
    "low_mu": Swatch("", "#c5d6e8", "low mu, unchecked"),
    "likely": Swatch("", "#86c2a3", "likely"),
    "doubtful": Swatch("", "#fbe3b0", "doubtful"),
    "overruled": Swatch("", "#dddddd", "overruled"),
    "founder": Swatch("", INK, "founder"),
}
"""A plant's standing is the kind of its weakest link."""

_FOLLOWED = ("decided", "sure", "likely", "high_mu", "low_mu")


class Group(NamedTuple):
    name: str
    ids: list[str]
    dates: str


@dataclass(frozen=True)
class Overview:
    grouping: Grouping
    groups: list[Group]
    """Largest first."""
    rest: Group


def overview_of(members: Members, by: str, data: Collection) -> Overview:
    found = _families(members) if by == "family" else _clones(members, data) if by == "clone" else _lines(members)
    groups = sorted((_group(name, ids, members) for name, ids in found if len(ids) > 1), key=lambda one: one.name)
    grouped = {id_ for group in groups for id_ in group.ids}
    rest = _group(GROUPINGS[by].rest, members.keys() - grouped, members)
    return Overview(GROUPINGS[by], sorted(groups, key=lambda group: -len(group.ids)), rest)


def _group(name: str, ids: Iterable[str], members: Members) -> Group:
    dates = [members[id_].accession.date for id_ in ids]
    years = sorted(date.last.year for date in dates if date.last)
    span = "–".join(dict.fromkeys(map(str, years[:1] + years[-1:])))
    return Group(name, sorted(ids), ", ".join(filter(None, ("wild" * any(date.wild for date in dates), span))))


def _name(members: Members, id_: str) -> str:
    return label(id_, members[id_].accession.name)


def _families(members: Members) -> list[tuple[str, list[str]]]:
    found = defaultdict(list)
    for id_, member in members.items():
        if member.both_parents_known:
            found[member.sources, member.unsampled].append(id_)
    named = []
    for (sources, unsampled), ids in found.items():
        parents = [_name(members, source) for source in sources] + [f"{unsampled} (not sampled)"] * bool(unsampled)
        named.append((" × ".join(parents) + ", selfed" * (len(parents) == 1), ids))
    return named


def _clones(members: Members, data: Collection) -> list[tuple[str, list[str]]]:
    sets = DisjointSet(members)
    for one, other, _ in near_identical_pairs(data):
        sets.merge(one, other)
    for id_, member in members.items():
        if member.sport and link_kind(member, member.sources[0]) in _FOLLOWED:
            sets.merge(id_, member.sources[0])
    oldest_first = (sorted(ids, key=lambda id_: (members[id_].accession.date.t, id_)) for ids in sets.subsets())
    return [(_name(members, ids[0]), ids) for ids in oldest_first]


def _lines(members: Members) -> list[tuple[str, list[str]]]:
    """Between equal shares, as of a first cross, the founder that gave the collection more is the main one."""
    shares: dict[str, Mapping[str, float]] = {}
    totals: Counter[str] = Counter()
    for id_ in TopologicalSorter({id_: member.sources for id_, member in members.items()}).static_order():
        member, own = members[id_], defaultdict[str, float](float)
        part = 1.0 if member.relation in ("sport", "selfing") else 0.5
        for source in (source for source in member.sources if link_kind(member, source) in _FOLLOWED):
            for founder, share in shares[source].items():
                own[founder] += part * share
        shares[id_] = own or {id_: 1.0}
        totals.update(shares[id_])
    found = defaultdict(list)
    for id_, known in shares.items():
        found[max(known, key=lambda founder: (known[founder], totals[founder], founder))].append(id_)
    return [(_name(members, founder), ids) for founder, ids in found.items()]
