"""The constant by which two labs' allele sizes differ at an SSR, found from plants that both have read.

Dyes, primer tails and size standards move all the alleles of a locus alike. So one plant's two readings keep the gap
between their alleles, and differ by the same amount in every plant, which a misreading does not.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from kinband.engine.collection import Collection
from kinband.engine.genotypes import allele_size, loci_of
from kinband.engine.reporting import counted, listed

FEWEST_ALLELES = 2
"""That must have moved alike: a heterozygote's two, or two homozygotes'. One may just be mis-sized."""
FEWEST_HETEROZYGOUS, FEWEST_PROFILES = 5, 3
"""To know plants by their gaps alone, the loci that each needs, and the plants that must agree on every shift."""

Sizes = tuple[float, ...]
Profile = dict[str, Sizes]
"""A plant's alleles at each SSR that was wholly read."""


class Shift(NamedTuple):
    """At `locus`, the sizes of the batch `second` are those of `first` plus `size`, in base pairs."""

    locus: str
    size: float
    agreeing: int
    compared: int
    """Of the plants that both have read at this locus, `agreeing` show just that difference."""
    first: str = "the first reading"
    second: str = "the second reading"


def find_shifts(first: Collection, second: Collection) -> list[Shift]:
    """Between two sets of readings, from the identifiers and SSRs that both have."""
    common = [id_ for id_ in first.ids if id_ in second.row_of]
    mine, theirs = (_profiles(one.take_accessions([one.row_of[id_] for id_ in common])) for one in (first, second))
    return _shifts(zip(mine, theirs, strict=True))


def batch_shifts(readings: Collection, names: Sequence[Iterable[str]]) -> list[Shift]:
    """Between every two batches. Rows that have one of their `names` in common are meant to be the same plant."""
    order = {
        batch: n for n, batch in enumerate(dict.fromkeys(plant.batch for plant in readings.accessions if plant.batch))
    }
    if len(order) < 2:
        return []
    profiles = _profiles(readings)

    def paired(keys: Iterable[Iterable[object]]) -> dict[tuple[str, str], set[tuple[int, int]]]:
        rows: dict[object, dict[str, int]] = defaultdict(dict)
        for row, (plant, own) in enumerate(zip(readings.accessions, keys, strict=True)):
            for key in own if plant.batch else ():
                rows[key].setdefault(plant.batch, row)
        pairs = defaultdict(set)
        for found in rows.values():
            for one, other in combinations(sorted(found, key=order.__getitem__), 2):
                pairs[one, other].add((found[one], found[other]))
        return pairs

    named, alike = paired(names), paired(map(_gaps, profiles))
    shifts = []
    for batches in sorted({*named, *alike}, key=lambda pair: (order[pair[0]], order[pair[1]])):
        rows = sorted(named[batches] | _moved_alike(alike[batches], profiles))
        found = _shifts((profiles[one], profiles[other]) for one, other in rows)
        shifts += [shift._replace(first=batches[0], second=batches[1]) for shift in found]
    return shifts


def shift_warning(shifts: Sequence[Shift]) -> str:
    """Each shift in words, and what to do."""
    found = defaultdict(list)
    for shift in shifts:
        found[shift.first, shift.second].append(
            f"{shift.locus} {shift.size:+g} bp ({shift.agreeing} of {counted(shift.compared, 'plant')} in common)"
        )
    told = [f"against {first}, {second} reads {listed(loci, 30)}" for (first, second), loci in found.items()]
    return (
        f"Allele sizes are shifted between batches: {'; '.join(told[:5])}"
        f"{f'; and {len(told) - 5} more pairs of batches differ' * (len(told) > 5)}. Nothing was corrected, so true "
        "parents in the other batch will seem excluded. Take each shift off that batch's sizes before you score."
    )


def _profiles(collection: Collection) -> list[Profile]:
    profiles: list[Profile] = [{} for _ in collection.ids]
    for locus in loci_of(collection):
        sizes = [size for allele in locus.alleles if (size := allele_size(allele)) is not None]
        if locus.kind == "ssr" and len(sizes) == len(locus.alleles):
            shown = (collection.calls[:, list(locus.columns)] == 1).tolist()
            for profile, marks, count in zip(profiles, shown, locus.counts(collection.calls), strict=True):
                if count:
                    profile[locus.name] = tuple(size for size, mark in zip(sizes, marks, strict=True) if mark)
    return profiles


def _moved(one: Sizes, other: Sizes) -> float | None:
    """By how much all the alleles differ, if they differ alike."""
    steps = {round(after - before, 2) for before, after in zip(one, other, strict=False)}
    return steps.pop() if len(one) == len(other) and len(steps) == 1 else None


def _shifts(pairs: Iterable[tuple[Profile, Profile]]) -> list[Shift]:
    steps: dict[str, list[tuple[float | None, int]]] = defaultdict(list)
    for one, other in pairs:
        moved = {locus: _moved(sizes, other[locus]) for locus, sizes in one.items() if locus in other}
        # Two plants under one name say nothing of the labs. Homozygotes fit any shift, so they cannot tell.
        telling = [step for locus, step in moved.items() if max(len(one[locus]), len(other[locus])) > 1]
        if telling.count(None) * 3 <= len(telling):
            for locus, step in moved.items():
                steps[locus].append((step, len(one[locus])))
    shifts = []
    for locus, seen in steps.items():
        size, agreeing = Counter(step for step, _ in seen).most_common(1)[0]
        if size and agreeing * 2 > len(seen) and sum(n for step, n in seen if step == size) >= FEWEST_ALLELES:
            shifts.append(Shift(locus, size, agreeing, len(seen)))
    return shifts


def _gaps(profile: Profile) -> list[object]:
    """What no shift changes in a profile, if that is enough to know a plant by."""
    gaps = tuple((locus, *(round(size - sizes[0], 2) for size in sizes)) for locus, sizes in profile.items())
    return [gaps] if sum(len(sizes) > 1 for sizes in profile.values()) >= FEWEST_HETEROZYGOUS else []


def _moved_alike(pairs: set[tuple[int, int]], profiles: Sequence[Profile]) -> set[tuple[int, int]]:
    """Of the pairs with equal gaps, those that are one plant. Chance would give each pair shifts of its own."""
    groups = defaultdict(set)
    for one, other in pairs:
        steps = (_moved(sizes, profiles[other][locus]) for locus, sizes in profiles[one].items())
        groups[frozenset((locus, step) for locus, step in zip(profiles[one], steps, strict=True) if step)].add(
            (one, other)
        )
    best = max(groups.values(), key=len, default=set())
    return best if len(best) >= FEWEST_PROFILES and len(best) * 2 > len(pairs) else set()
