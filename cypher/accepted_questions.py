"""The questions, answered from the accepted pedigree.

Its links are not in the graph, so the library's files cannot walk them. Each answer has the columns of the file of its
name, and `basis`, which is `decided` if the row rests on decisions alone and otherwise `inferred`.
"""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from kinband.cypher.pedigree import Pedigree
from kinband.cypher.transaction import Row, frame_of

_TAXON_COLUMNS = {"accession": "taxon"} | {role: f"{role}_taxon" for role in ("parent", "child", "parent1", "parent2")}


class _Link(NamedTuple):
    parent: str
    child: str
    relation: str
    mu: float | None
    support: float | None
    basis: str

    @property
    def firmness(self) -> float:
        return math.inf if self.mu is None else self.mu

    @property
    def facts(self) -> tuple[object, ...]:
        return self.support, None, self.basis


class AcceptedQuestions:
    """A decided link is followed whatever `min_support` is."""

    def __init__(self, pedigree: Pedigree, min_support: float = 0.0) -> None:
        self._plants = pedigree.plants
        self._up: dict[str, list[_Link]] = defaultdict(list)
        self._down: dict[str, list[_Link]] = defaultdict(list)
        for source, plant in pedigree.links:
            relation = plant.relation if plant.relation in ("sport", "selfing") else "parent"
            support, basis = plant.link_facts(source.id).get("support"), "decided" if plant.decision else "inferred"
            link = _Link(source.id, plant.id, relation, plant.support.get("mu"), support, basis)
            if support is None or support >= min_support:
                self._up[plant.id].append(link)
                self._down[source.id].append(link)

    def ancestors(self, accession: str) -> pd.DataFrame:
        return self._lineage(accession, self._up, "parent", "child")

    def descendants(self, accession: str) -> pd.DataFrame:
        return self._lineage(accession, self._down, "child", "parent")

    def path(self, a: str, b: str) -> pd.DataFrame:
        links = self._chain(a, b) or self._chain(b, a)
        least = min((link.mu for link in links if link.mu is not None), default=-1)
        rows = [
            (
                n,
                *self._named(link.parent),
                *self._named(link.child),
                link.relation,
                link.mu,
                link.mu == least,
                *link.facts,
            )
            for n, link in enumerate(links, start=1)
        ]
        return self._frame("step parent parent_name child child_name relation mu weakest support doubt basis", rows)

    def siblings(self, accession: str) -> pd.DataFrame:
        line: list[_Link] = []
        while sports := [link for link in self._up[accession] if link.relation == "sport"]:
            line, accession = line + sports, sports[0].parent
        shared = defaultdict(list)
        for up in sorted(self._up[accession]):
            for down in self._down[up.parent]:
                if down.child != accession and down.relation != "sport":
                    shared[down.child].append((up, down))
        rows = []
        for id_, pairs in shared.items():
            up, down = pairs[0]
            kinship = "full" if len(pairs) > 1 or up.relation == down.relation == "selfing" else "half"
            parents = [link.parent for link, _ in pairs]
            names, links = [self._plants[p].name for p in parents], [*line, *(link for pair in pairs for link in pair)]
            rows.append((kinship, *self._dated(id_), down.mu, parents, names, *_weakest(links)))
        return self._frame(
            "kinship accession name date mu shared_parents shared_parent_names support basis", sorted(rows)
        )

    def common_ancestors(self, a: str, b: str) -> pd.DataFrame:
        one, other = (_generations(start, self._up, "parent") for start in (a, b))
        shared = sorted(one.keys() & other.keys(), key=lambda id_: (one[id_] + other[id_], id_))
        rows = [
            (*self._dated(id_), one[id_], other[id_], _weakest([*self._chain(id_, a), *self._chain(id_, b)])[1])
            for id_ in shared
        ]
        return self._frame("accession name date generations_from_a generations_from_b basis", rows)

    def families(self) -> pd.DataFrame:
        children = defaultdict(list)
        for id_, links in sorted(self._up.items()):
            parents = sorted(link.parent for link in links for _ in range(1 + (link.relation == "selfing")))
            if len(parents) == 2:
                children[parents[0], parents[1]].append(id_)
        rows = [
            (*self._named(a), *self._named(b), len(ids), ids, *_weakest(link for id_ in ids for link in self._up[id_]))
            for (a, b), ids in sorted(children.items(), key=lambda family: (-len(family[1]), family[0]))
            if len(ids) > 1
        ]
        return self._frame("parent1 parent1_name parent2 parent2_name siblings children support basis", rows)

    def founders(self, inferred: Mapping[str, Row]) -> pd.DataFrame:
        """`inferred` has the run's own founders."""
        counts, rows = self._children(), list[tuple[object, ...]]()
        for id_ in sorted(self._plants, key=lambda id_: (-counts[id_], id_)):
            plant = self._plants[id_]
            if plant.decision and not plant.parentage:
                reason = "decided unknown" if plant.decision.kind == "unknown" else "decided, with no parent here"
                rows.append((*self._dated(id_), reason, None, counts[id_], "decided"))
            elif not plant.parentage and id_ in inferred:
                rows.append((*self._dated(id_), inferred[id_]["reason"], inferred[id_]["mu"], counts[id_], "inferred"))
            elif not plant.parentage:
                rows.append((*self._dated(id_), plant.left_out, None, counts[id_], None))
        return self._frame("accession name date reason mu children basis", rows)

    def top_parents(self, limit: int) -> pd.DataFrame:
        """`expected_children` is a figure of the run's, and stays empty."""
        counts, inferred = self._children(), self._children("inferred")
        rows = [
            (*self._dated(id_), counts[id_], None, inferred[id_], "inferred" if inferred[id_] else "decided")
            for id_ in sorted(counts, key=lambda id_: (-counts[id_], id_))[:limit]
        ]
        return self._frame("accession name date children expected_children well_supported basis", rows)

    def _children(self, basis: str = "") -> Counter[str]:
        links = (link for links in self._down.values() for link in links)
        return Counter(link.parent for link in links if link.relation != "sport" and basis in ("", link.basis))

    def _lineage(self, start: str, links: Mapping[str, list[_Link]], far: str, near: str) -> pd.DataFrame:
        generations, best = _generations(start, links, far), defaultdict(list)
        for link in _nearest(generations, links, far):
            best[getattr(link, far)].append(link)
        rows = []
        for id_ in sorted(best, key=lambda id_: (generations[id_], id_)):
            link = min(best[id_], key=lambda link: (-link.firmness if far == "parent" else 0, getattr(link, near)))
            via = self._named(getattr(link, near))
            rows.append((generations[id_], *self._dated(id_), link.relation, *via, link.mu, *link.facts))
        return self._frame("generation accession name date relation via via_name mu support doubt basis", rows)

    def _chain(self, top: str, bottom: str) -> list[_Link]:
        """Of the shortest chains, the one whose weakest link is strongest."""
        generations, below = _generations(bottom, self._up, "parent"), defaultdict(list)
        for link in _nearest(generations, self._up, "parent"):
            below[link.parent].append(link)
        chains: dict[str, list[_Link]] = {bottom: []}
        for id_ in reversed(list(self._plants)) if top in below else ():
            if options := [[link, *chains[link.child]] for link in below.get(id_, ())]:
                chains[id_] = min(options, key=lambda chain: (-min(one.firmness for one in chain), chain[0].child))
        return chains.get(top, [])

    def _frame(self, columns: str, rows: Iterable[tuple[object, ...]]) -> pd.DataFrame:
        frame = frame_of(columns.split(), list(rows))
        for role in (role for role in _TAXON_COLUMNS if role in frame):
            frame[_TAXON_COLUMNS[role]] = pd.Series([self._plants[id_].accession.taxon or None for id_ in frame[role]])
        return frame

    def _named(self, id_: str) -> tuple[str, str]:
        return id_, self._plants[id_].name

    def _dated(self, id_: str) -> tuple[str, str, str | None]:
        return *self._named(id_), self._plants[id_].accession.date.text or None


def _generations(start: str, links: Mapping[str, list[_Link]], far: str) -> dict[str, int]:
    """A sport is of its source's generation."""
    found, queue = {start: 0}, deque([start])
    while queue:
        id_ = queue.popleft()
        for link in links.get(id_, ()):
            other, steps = getattr(link, far), found[id_] + (link.relation != "sport")
            if steps < found.get(other, math.inf):
                found[other] = steps
                queue.append(other)
    return found


def _nearest(generations: Mapping[str, int], links: Mapping[str, list[_Link]], far: str) -> Iterator[_Link]:
    """The links that lie on a shortest line."""
    for id_, steps in generations.items():
        for link in links.get(id_, ()):
            if generations[getattr(link, far)] == steps + (link.relation != "sport"):
                yield link


def _weakest(links: Iterable[_Link]) -> tuple[float | None, str]:
    support = min((link.support for link in links if link.support is not None), default=None)
    return support, "decided" if support is None else "inferred"
