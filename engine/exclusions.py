"""The SSR and SNP loci at which a plant's genotype cannot come from given parents, or differs from its source's.

A parent is excluded where it shares no allele with the child. A pair is also excluded where the child has an allele
that neither has. A call that is missing excludes nothing, since it may be present.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import Calls, Collection
from kinband.engine.genotypes import Locus, allele_size, loci_of

Claim = Literal["parent", "pair", "source"]
"""What the other plants are to the child. A pair of one plant is a selfing."""

Excuse = Literal["null allele or dropout", "dropout", "mis-sizing by one repeat", "third allele"]

LONGEST_REPEAT = 6
"""In base pairs."""


@dataclass(frozen=True, eq=False)
class Exclusion:
    """One locus that speaks against a claim."""

    locus: Locus
    claim: Claim
    child: Calls
    others: tuple[Calls, ...]
    """Whole rows of the collection: one for each different parent, or the source's."""

    @property
    def genotypes(self) -> tuple[str, ...]:
        """The child's, then each other plant's."""
        return tuple(self.locus.spelt(row) for row in (self.child, *self.others))

    @property
    def alone(self) -> tuple[bool, ...]:
        """For each other plant, whether the locus excludes it with any partner. If none, it excludes only the pair."""
        calls, claim = self._calls(), self.claim
        return tuple(not _fits(calls[[0, n]], "parent" if claim == "pair" else claim) for n in range(1, len(calls)))

    @property
    def excuses(self) -> tuple[Excuse, ...]:
        """The usual faults of a reading, any one of which would make the genotypes fit."""
        calls = self._calls()
        # A null allele would leave both readings of one clone alike.
        null = self.claim != "source" and any(_fits(other, self.claim) for other in _with_null(calls))
        readings: dict[Excuse, Iterator[Calls]] = {
            "null allele or dropout" if null else "dropout": _with_unseen(calls),
            "mis-sizing by one repeat": _resized(calls, neighbours(self.locus)),
            "third allele": _without_third(calls),
        }
        return tuple(name for name, others in readings.items() if any(_fits(other, self.claim) for other in others))

    def _calls(self) -> Calls:
        return np.array([row[list(self.locus.columns)] for row in (self.child, *self.others)])


class Exclusions:
    """For asking about many plants of one collection. Plants are its rows."""

    def __init__(self, collection: Collection) -> None:
        self.loci, self._calls = loci_of(collection), collection.calls
        self._columns = [column for locus in self.loci for column in locus.columns]
        self._starts = np.cumsum([0, *(len(locus.columns) for locus in self.loci)])[:-1]

    def of_parents(self, child: int, parents: Sequence[int]) -> list[Exclusion]:
        """One parent stands with any partner, and the same one twice is a selfing."""
        return self._found(child, list(dict.fromkeys(parents)), "pair" if len(parents) == 2 else "parent")

    def of_source(self, sport: int, source: int) -> list[Exclusion]:
        """The loci at which two plants are not one clone."""
        return self._found(sport, [source], "source")

    def compared(self, child: int, others: Sequence[int]) -> int:
        """How many loci were read in the child and in at least one of the others."""
        read = _any(self._calls[[child, *others]][:, self._columns] == 1, self._starts)
        return int((read[0] & read[1:].any(axis=0)).sum())

    def _found(self, child: int, others: list[int], claim: Claim) -> list[Exclusion]:
        calls = self._calls[[child, *others]]
        clashes = np.flatnonzero(_clashes(calls[:, self._columns], claim, self._starts))
        return [Exclusion(self.loci[at], claim, calls[0], tuple(calls[1:])) for at in clashes]


def excluding_loci(collection: Collection, child: int, parents: Sequence[int]) -> list[Exclusion]:
    """The loci that exclude one parent or a pair, all given as rows. `Exclusions` is quicker for many children."""
    return Exclusions(collection).of_parents(child, parents)


def neighbours(locus: Locus) -> NDArray[np.bool_]:
    """Alleles x alleles: whether two sizes of an SSR are at most a repeat apart, taken to be their commonest step."""
    sizes = np.array([allele_size(allele) if locus.kind == "ssr" else None for allele in locus.alleles], dtype=float)
    steps = np.diff(sizes[~np.isnan(sizes)]).round().astype(int)
    repeat = np.bincount(steps[(steps > 0) & (steps <= LONGEST_REPEAT)], minlength=1).argmax()
    apart = np.abs(sizes[:, None] - sizes)
    return np.asarray((apart > 0) & (apart < repeat + 0.5))


def _any(cells: NDArray[np.bool_], starts: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For each locus, whose alleles are the columns from its start to the next."""
    return np.logical_or.reduceat(cells, starts, axis=-1)


def _clashes(calls: Calls, claim: Claim, starts: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For each locus. The first row is the child's."""
    shown, possible = calls == 1, calls != 0
    if claim == "source":
        return _any((shown & ~possible[::-1]).any(axis=0), starts)
    read = _any(shown, starts)
    apart = (read[0] & read[1:] & ~_any(possible[0] & possible[1:], starts)).any(axis=0)
    if claim == "parent":
        return np.asarray(apart)
    return np.asarray(apart | (read.all(axis=0) & _any(shown[0] & ~possible[1:].any(axis=0), starts)))


def _fits(calls: Calls, claim: Claim) -> bool:
    return not _clashes(calls, claim, np.zeros(1, dtype=np.intp))[0]


def _changed(calls: Calls, plant: int, changes: dict[int, int]) -> Calls:
    other = calls.copy()
    other[plant, list(changes)] = list(changes.values())
    return other


def _showing(calls: Calls, count: int) -> list[int]:
    return list(np.flatnonzero((calls == 1).sum(axis=1) == count).tolist())


def _with_null(calls: Calls) -> Iterator[Calls]:
    """The child and one parent, if each shows one allele, with a further one that they share."""
    single = _showing(calls, 1)
    for parent in single[1:] if 0 in single else ():
        yield np.c_[calls, np.isin(range(len(calls)), [0, parent])]


def _with_unseen(calls: Calls) -> Iterator[Calls]:
    for plant in _showing(calls, 1):
        for allele in np.flatnonzero((calls == 1).any(axis=0)).tolist():
            yield _changed(calls, plant, {allele: 1})


def _resized(calls: Calls, near: NDArray[np.bool_]) -> Iterator[Calls]:
    single = _showing(calls, 1)
    for plant, read in np.argwhere(calls == 1).tolist():
        for true in np.flatnonzero(near[read]).tolist():
            yield _changed(calls, plant, {read: 0, true: 1})
            if plant in single:
                yield _changed(calls, plant, {true: 1})


def _without_third(calls: Calls) -> Iterator[Calls]:
    """A chimera has an allele that it did not inherit."""
    for plant in _showing(calls, 3):
        for allele in np.flatnonzero(calls[plant] == 1).tolist():
            yield _changed(calls, plant, {allele: 0})
