"""One pedigree: who came from whom, and when.

Plants are rows: the accessions in order, then unsampled plants, which come and go, and last the population.
A family is the seedlings of one pair of parents, or any other plant by itself. Its edges 2f and 2f + 1 lead to its
parents. A brood is the seedlings of one family and one date.
"""

from typing import NamedTuple

import numpy as np

from kinband.engine.mendel.arrays import Rows, Table, fields
from kinband.engine.mendel.compiling import flag, inner, whole
from kinband.engine.mendel.inheritance import BRED, FOUNDERS, SPORT, UNRELATED
from kinband.engine.mendel.timeline import Timeline

POPULATION = NONE = whole(-1)
"""As a parent: a fresh draw from the population, shared with no other child."""
NEWCOMER = whole(-2)
"""As a parent in an origin: an unsampled plant that has no other child."""
NEVER = 1e18
LONG_AGO = -1e9

PLANT = fields("kind family sibling edge broods crosses stock cohort era wild", "born earliest latest dated elders")
"""`family` is the one that it came from, `sibling` the next child there, and `edge` its first as a parent.
`broods` and `crosses` count the broods and families of seedlings that it has. `elders` is how many accessions are
expected to be older than it, or for an unsampled plant than any of its children. A parent is `born` before its child,
and what cannot be a parent now is born NEVER.
"""
FAMILY = fields("kind child size broods")
"""`broods` is 0 unless its children are sampled seedlings."""
EDGE = fields("parent next new")
"""`next` is the parent's next edge. A `new` edge has no message yet."""
COUNTS = fields("sampled rows family_rows free_plant free_family stale touched unsampled_broods", "min_age")


class Pedigree(NamedTuple):
    plants: Table
    families: Table
    edges: Table
    counts: Table
    """One row. Those past `rows` and `family_rows` have never been used.

    Unused rows are chained by `sibling` or `child`.
    """
    stale: Rows
    """The families that must be peeled again."""
    touched: Rows
    """The plants that gained or lost a family, each with whether its other relatives must be told."""

    @classmethod
    def unrelated(cls, timeline: Timeline, born: Table) -> "Pedigree":
        """The accessions, as yet without origins."""
        sampled = len(born)
        # Each accession can have two unsampled parents.
        size = 3 * sampled + 3
        plants, families, counts = np.zeros(size, PLANT), np.zeros(size, FAMILY), np.zeros(1, COUNTS)
        plants["kind"], plants["family"], plants["edge"], plants["born"] = UNRELATED, NONE, NONE, NEVER
        plants["sibling"] = families["child"] = np.arange(1, size + 1)
        own = plants[:sampled]
        own["born"], own["stock"] = born, np.where(timeline.candidates(), BRED, FOUNDERS)
        own["cohort"], own["era"], own["elders"] = timeline.cohorts(), timeline.eras(), timeline.elders()
        for name in ("wild", "earliest", "latest", "dated"):
            own[name] = getattr(timeline, name)
        plants["born"][POPULATION] = LONG_AGO
        counts[0] = sampled, sampled, 0, sampled, 0, 0, 0, 0, timeline.min_age
        queues = np.zeros(4 * size + 64, dtype=np.intp), np.zeros((2 * size + 16, 2), dtype=np.intp)
        return cls(plants, families, np.full(2 * size, NONE, EDGE), counts, *queues)


def parents_by_row(pedigree: Pedigree) -> Rows:
    """(accession, 2): its parents' rows, or the POPULATION."""
    family = pedigree.plants["family"][: pedigree.counts["sampled"][0]]
    return np.where(family[:, None] == NONE, POPULATION, pedigree.edges["parent"].reshape(-1, 2)[family])


def blank_origin() -> Rows:
    """An origin is a row of (kind, first parent, second parent), then one such row for each parent that is a NEWCOMER.

    Any kind but CROSS has the POPULATION for its second parent.
    """
    return np.array([[UNRELATED, POPULATION, POPULATION]] * 3, dtype=np.intp)


@inner
def forget(origin: Rows) -> None:
    for row in range(3):
        origin[row, 0], origin[row, 1], origin[row, 2] = UNRELATED, POPULATION, POPULATION


@inner
def touch(pedigree: Pedigree, plant: int, spread: bool) -> None:
    counts = pedigree.counts[0]
    if plant != POPULATION:
        pedigree.touched[counts.touched, 0], pedigree.touched[counts.touched, 1] = plant, spread
        counts.touched += 1


@inner
def make_stale(pedigree: Pedigree, family: int) -> None:
    counts = pedigree.counts[0]
    pedigree.stale[counts.stale] = family
    counts.stale += 1


@inner
def link(pedigree: Pedigree, edge: int, parent: int) -> None:
    """Make an edge lead to `parent`, in place of any that it had."""
    plants, edges, broods = pedigree.plants, pedigree.edges, pedigree.families[edge // 2].broods
    old, counts = edges[edge].parent, pedigree.counts[0]
    counts.unsampled_broods += broods * (whole(parent >= counts.sampled) - whole(old >= counts.sampled))
    if old != POPULATION:
        before = plants[old].edge
        if before == edge:
            plants[old].edge = edges[edge].next
        else:
            while edges[before].next != edge:
                before = edges[before].next
            edges[before].next = edges[edge].next
        plants[old].broods -= broods
        plants[old].crosses -= broods > 0
    edges[edge].parent, edges[edge].new = parent, True
    if parent != POPULATION:
        edges[edge].next, plants[parent].edge = plants[parent].edge, edge
        plants[parent].broods += broods
        plants[parent].crosses += broods > 0


@inner
def deadline(plants: Table, families: Table, edges: Table, plant: int, min_age: float) -> float:
    """The time before which the plant must have been born, for the sake of its sampled children."""
    time, edge = NEVER, plants[plant].edge
    while edge != NONE:
        child, age = families[edge // 2].child, 0.0 if families[edge // 2].kind == SPORT else min_age
        while child != NONE and (families[edge // 2].broods or families[edge // 2].kind == SPORT):
            time, child = min(time, plants[child].born - age), plants[child].sibling
        edge = edges[edge].next
    return time


@inner
def latest_birth(pedigree: Pedigree, plant: int) -> float:
    """The latest that an accession can have been born, by its date and its descendants."""
    plants, families, edges, counts = pedigree.plants, pedigree.families, pedigree.edges, pedigree.counts[0]
    time, edge = min(plants[plant].latest, deadline(plants, families, edges, plant, counts.min_age)), plants[plant].edge
    while edge != NONE:
        child = families[edge // 2].child
        if child >= counts.sampled:
            time = min(time, deadline(plants, families, edges, child, counts.min_age))
        edge = edges[edge].next
    return float(time)


@inner
def set_born(pedigree: Pedigree, plant: int, time: float) -> None:
    """An unsampled child counts as born with its younger parent, which leaves it free to have any children."""
    plants, edges = pedigree.plants, pedigree.edges
    plants[plant].born, edge = time, plants[plant].edge
    while edge != NONE:
        child = pedigree.families[edge // 2].child
        if child >= pedigree.counts[0].sampled:
            plants[child].born = max(time, plants[edges[edge ^ 1].parent].born)
        edge = edges[edge].next


@inner
def count_elders(pedigree: Pedigree, plant: int) -> None:
    """Keep an unsampled plant's `elders` up to date."""
    plants, edge = pedigree.plants, pedigree.plants[plant].edge
    if plant < pedigree.counts[0].sampled:
        return
    plants[plant].elders = NEVER
    while edge != NONE:
        child = pedigree.families[edge // 2].child
        while child != NONE:
            plants[plant].elders, child = min(plants[plant].elders, plants[child].elders), plants[child].sibling
        edge = pedigree.edges[edge].next


@inner
def opens_brood(plants: Table, child: int, others: int) -> bool:
    """Whether none of the siblings from `others` on has the child's date."""
    while others != NONE and plants[others].cohort != plants[child].cohort:
        others = plants[others].sibling
    return bool(others == NONE)


@inner
def _count_brood(pedigree: Pedigree, family: int, change: int) -> None:
    before = pedigree.families[family].broods
    pedigree.families[family].broods += change
    for edge in range(2 * family, 2 * family + 2):
        parent = pedigree.plants[pedigree.edges[edge].parent]
        parent.broods += change
        pedigree.counts[0].unsampled_broods += change * (pedigree.edges[edge].parent >= pedigree.counts[0].sampled)
        parent.crosses += change * (before == 0 or before + change == 0)


@inner
def join(pedigree: Pedigree, child: int, kind: int, first: int, second: int) -> None:
    """Give an origin, whose parents are in the pedigree, to a plant that has none."""
    plants, families, edges, counts = pedigree.plants, pedigree.families, pedigree.edges, pedigree.counts[0]
    own = plants[child]
    own.kind = kind
    if child >= counts.sampled:
        own.born, own.stock = max(plants[first].born, plants[second].born), FOUNDERS if kind == UNRELATED else BRED
    if kind == UNRELATED:
        touch(pedigree, child, flag(False))
        return
    seedling = child < counts.sampled and not own.wild and kind != SPORT
    edge = plants[first].edge if seedling else NONE
    while edge != NONE and not (families[edge // 2].broods and edges[edge ^ 1].parent == second):
        edge = edges[edge].next
    family = edge // 2
    if edge == NONE:
        family, counts.free_family = counts.free_family, families[counts.free_family].child
        families[family].kind, families[family].child = kind, NONE
        counts.family_rows = max(counts.family_rows, family + 1)
        link(pedigree, 2 * family, first)
        link(pedigree, 2 * family + 1, second)
    if seedling:
        _count_brood(pedigree, family, whole(opens_brood(plants, child, families[family].child)))
    own.family, own.sibling, families[family].child = family, families[family].child, child
    families[family].size += 1
    make_stale(pedigree, family)
    for parent in (first, second):
        count_elders(pedigree, parent)
        touch(pedigree, parent, seedling or kind == SPORT)


@inner
def leave(pedigree: Pedigree, child: int, origin: Rows) -> None:
    """Take a plant from its family, and note its kind and parents in `origin`, which is one row."""
    plants, families, counts = pedigree.plants, pedigree.families, pedigree.counts[0]
    family, kind = plants[child].family, plants[child].kind
    origin[0], origin[1], origin[2] = kind, POPULATION, POPULATION
    if family == NONE:
        return
    before = families[family].child
    if before == child:
        families[family].child = plants[child].sibling
    else:
        while plants[before].sibling != child:
            before = plants[before].sibling
        plants[before].sibling = plants[child].sibling
    plants[child].family, plants[child].kind = NONE, UNRELATED
    families[family].size -= 1
    spread = families[family].broods > 0 or kind == SPORT
    if families[family].broods:
        _count_brood(pedigree, family, -whole(opens_brood(plants, child, families[family].child)))
    for side in range(2):
        parent = origin[1 + side] = pedigree.edges[2 * family + side].parent
        if not families[family].size:
            link(pedigree, 2 * family + side, POPULATION)
        count_elders(pedigree, parent)
        touch(pedigree, parent, spread)
    if families[family].size:
        make_stale(pedigree, family)
    else:
        families[family].child, counts.free_family = counts.free_family, family


@inner
def release(pedigree: Pedigree, origin: Rows, side: int) -> None:
    """If this parent of `origin` is unsampled and has no child left, it leaves the pedigree and becomes a NEWCOMER."""
    plant, counts = origin[0, 1 + side], pedigree.counts[0]
    if plant >= counts.sampled and pedigree.plants[plant].edge == NONE:
        leave(pedigree, plant, origin[1 + side])
        pedigree.plants[plant].born, origin[0, 1 + side] = NEVER, NEWCOMER
        pedigree.plants[plant].sibling, counts.free_plant = counts.free_plant, plant


@inner
def realise(pedigree: Pedigree, origin: Rows, side: int) -> int:
    """This parent of `origin`, brought into the pedigree if it is a NEWCOMER."""
    plant, counts = origin[0, 1 + side], pedigree.counts[0]
    if plant == NEWCOMER:
        plant, counts.free_plant = counts.free_plant, pedigree.plants[counts.free_plant].sibling
        counts.rows = max(counts.rows, plant + 1)
        join(pedigree, plant, origin[1 + side, 0], origin[1 + side, 1], origin[1 + side, 2])
    return int(plant)


@inner
def detach(pedigree: Pedigree, plant: int, origin: Rows) -> None:
    """Take a plant from its parents, and note in `origin` how to put it back."""
    forget(origin)
    leave(pedigree, plant, origin[0])
    for side in range(2):
        release(pedigree, origin, side)
    set_born(pedigree, plant, NEVER)


@inner
def attach(pedigree: Pedigree, plant: int, origin: Rows, time: float) -> None:
    first, second = realise(pedigree, origin, whole(0)), realise(pedigree, origin, whole(1))
    set_born(pedigree, plant, time)
    join(pedigree, plant, origin[0, 0], first, second)
