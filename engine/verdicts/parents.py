"""A verdict on each parent of one record, and from those on the record."""

import math
from dataclasses import replace

from kinband.engine.collection import MISSING
from kinband.engine.marker_words import counted_loci
from kinband.engine.mendel.parent_odds import Question
from kinband.engine.mendel.stored import NOBODY
from kinband.engine.verdicts.cases import Case, Garden, Side
from kinband.engine.verdicts.findings import POSITIVE, STRONG, SURE, Finding, ParentFinding
from kinband.engine.verdicts.weighing import Scale, verdict_of

UNDATED_REVERSAL = 200
"""The odds for the other order that refute a record which the dates allow. It is a second chance to be refuted."""


def judge_seedling(case: Case, garden: Garden, scale: Scale) -> Finding:
    found = Finding("untestable")
    for side in case.sides:
        if not side.plants:
            found = found.adding(ParentFinding())
        elif found.parents and len(side.named) == 1 and side.named[0] in case.sides[0].plants:
            found = found.adding(_selfing(case.child, side, found.parents[0], garden, scale))
        else:
            found = _parent(found, case, side, garden, scale)
    return found


def _parent(found: Finding, case: Case, side: Side, garden: Garden, scale: Scale) -> Finding:
    child, late = case.child, [other for other in case.sides if other.date_problem]
    # The wrong date may be the child's, and then the dates hide its other parent too.
    also = frozenset().union(*(other.plants for other in case.sides)) if late else frozenset()
    one = scale.weigh(Question(child, side.plants), also=also)
    parent, unsure, ids = side.named[0], replace(one, verdict="compatible"), garden.collection.ids
    if twins := [row for row in side.named if row in garden.copies[child]]:
        return found.adding(unsure, f"near-identical to {garden.label(twins[0])}, so perhaps its sport or duplicate")
    if one.verdict == "confirmed" and len(side.named) == 1 and (copies := sorted(side.plants - {parent})):
        found = found.adding(
            None, f"{garden.label(copies[0])} is near-identical to {garden.label(parent)} and counts as it"
        )
    if not side.complete and one.verdict == "refuted":
        return found.adding(unsure)
    if len(side.named) > 1 or not (side.date_problem or garden.timeline.allows(child, parent)):
        return found.adding(one)

    # A parent and its child resemble each other both ways. Their other parents tell which is which.
    mirrored, markers = garden.copies[child], garden.markers
    backward = scale.trios.parentages(parent, mirrored).odds(mirrored)
    lead = scale.trios.parentages(child, side.plants | also).odds(side.plants).log_factor - backward.log_factor
    mirrors = verdict_of(backward) == "confirmed" and backward.log_factor >= math.log(STRONG)
    least = STRONG if side.date_problem else UNDATED_REVERSAL
    mirrors = mirrors and lead <= -math.log(least) and not garden.timeline.wild[parent]
    # By its calls alone a plant also fits as the child of its own offspring or siblings.
    if mirrors and scale.chance_of_parent(parent, child) >= SURE:
        one = replace(one, verdict="refuted", bayes_factor=min(one.bayes_factor or 1.0, math.exp(lead)))
        note = f"the {markers} show {garden.label(child)} as a parent of {garden.label(parent)}, the other way round"
        return found.adding(one, note).because("reversed", ids[child], ids[parent])
    if side.date_problem and one.verdict != "refuted" and scale.full_siblings(child, parent):
        return found.adding(unsure, f"{garden.label(parent)} is probably its full sibling")
    if one.verdict == "confirmed" and lead < math.log(POSITIVE):
        note = f"{garden.label(parent)} is its parent or its child; the {markers} cannot tell which"
        return found.adding(unsure, note)
    if one.firm and side.date_problem:
        note = f"the {markers} confirm {garden.label(parent)} as a parent, so one of their dates is probably wrong"
        misdated = child if len({other.named for other in late}) > 1 or garden.timeline.wild[child] else parent
        return found.adding(one, note).because("wrong_date", ids[misdated])
    return found.adding(one)


def _selfing(child: int, side: Side, first: ParentFinding, garden: Garden, scale: Scale) -> ParentFinding:
    """The second parent of a selfing. It can be no surer than the first."""
    if first.verdict == "refuted":
        return first
    second = scale.weigh(Question(child, side.plants), "selfing")
    unsure = second.verdict == "confirmed" or side.named[0] in garden.copies[child]
    return replace(second, verdict="compatible") if unsure and first.verdict == "compatible" else second


def _differences(one: int, other: int, garden: Garden) -> str:
    """Such as `3 of 168 bands`, or `1 of 9 loci`."""
    data, said = garden.collection, []
    calls = data.calls[[one, other]][:, [kind == "bands" for kind in data.markers]]
    if calls.size:
        both = calls[:, (calls != MISSING).all(axis=0)]
        said.append(f"{(both[0] != both[1]).sum()} of {both.shape[1]} bands")
    if data.codominant:
        loci = garden.exclusions
        said.append(f"{len(loci.of_source(one, other))} of {counted_loci(loci.compared(one, [other]))}")
    return " and ".join(said)


def judge_sport(case: Case, garden: Garden, scale: Scale) -> Finding:
    found, child, side = Finding("untestable"), case.child, case.sides[0]
    source, ids = side.named[0], garden.collection.ids
    comparison = garden.profiles.compare_two(child, source)
    told = f"differs from {garden.label(source)} at {_differences(child, source, garden)}"
    one = scale.weigh(Question(child, side.plants), "sport")
    unsure = replace(one, verdict="compatible")
    if comparison.near_identical.item() and one.verdict != "refuted":
        found = found.adding(replace(one, verdict="confirmed"), f"near-identical: {told}")
        if side.date_problem:
            note = "one of their dates is wrong, or the sport and its source have changed places"
            return found.adding(None, note).because("wrong_date", ids[source])
        return found
    if comparison.close.item():
        return found.adding(unsure, f"{told}: a selfing, or a sport read with many errors")
    if not comparison.telling.item():
        return found.adding(unsure, f"{told}, which are too few to tell a sport from a relative")
    if one.verdict != "refuted":
        return found.adding(unsure, f"{told}: many for a sport, but it might be a selfing")
    told += ", too many for a sport"
    if twins := sorted(garden.copies[child] - {child}):
        return found.adding(
            replace(one, replacement=ids[twins[0]]), told, f"near-identical to {garden.label(twins[0])}"
        )
    first, second, chance = (column[0] for column in scale.parentages(child))
    if chance > 0.5 and first != NOBODY:
        parents = " and ".join(garden.label(row) for row in dict.fromkeys((second, first)) if row != NOBODY)
        return found.adding(one, told, f"it is probably a seedling of {parents}")
    return found.adding(one, told, "its source or its parents are probably not in the collection")
