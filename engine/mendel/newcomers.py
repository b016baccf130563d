"""The origins that an unsampled or wild plant could have: unrelated, akin to one accession, or the child of two."""

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles, Table
from kinband.engine.mendel.chances import (
    Genotypes,
    gamete_fit,
    genotype_fit,
    of_lone_parent,
    of_other_gamete,
    of_two_gametes,
)
from kinband.engine.mendel.compiling import inner, whole
from kinband.engine.mendel.inheritance import CLOSE_KIN, CROSS, KIN, SELFING, UNRELATED, Transmission
from kinband.engine.mendel.pedigree import POPULATION
from kinband.engine.mendel.prior import origin_prior
from kinband.engine.mendel.shortlists import FREE, HELD, Workspace, enlist


@inner
def list_relatives(work: Workspace, plants: Table, terms: Table, before: float, rows: int, origin: Rows) -> int:
    """The pool's accessions in the first `rows`, if born `before`. Those of the newcomers in `origin` are held."""
    count, relatives = whole(0), work.relatives
    for row in work.pool[: work.counts[0].pooled]:
        if row < rows and plants[row].born < before:
            held = row == origin[1, 1] or row == origin[1, 2] or row == origin[2, 1] or row == origin[2, 2]
            boost = work.marks[row].boost
            count = enlist(relatives, count, row, terms[row].popularity + boost, HELD if held else FREE)
            relatives[count - 1].boost = boost
    return int(count)


@inner
def list_newcomers(listed: Table, relatives: Table, plants: Table, kinds: Floats, elders: float, prior: float) -> int:
    """Every origin from these relatives."""
    count = whole(0)
    for i in range(-1, relatives.size):
        for j in range(-3 if i >= 0 else -2, i):
            kind = UNRELATED if i < 0 else CROSS if j >= 0 else SELFING if j == -3 else KIN if j == -2 else CLOSE_KIN
            count = enlist(listed, count, POPULATION, prior + origin_prior(kinds, kind, elders), whole(FREE))
            one = listed[count - 1]
            one.kind, one.first, one.second, one.other_boost = kind, POPULATION, POPULATION, 0.0
            if i >= 0:
                one.first, one.boost = relatives[i].row, relatives[i].boost
                one.prior += relatives[i].prior
            if j >= 0:
                one.second, one.other_boost = relatives[j].row, relatives[j].boost
                one.prior += relatives[j].prior
            one.born = max(plants[one.first].born, plants[one.second].born)
    return int(count)


@inner
def shared_boost(one: Table, other: Table) -> float:
    """A relative of both newcomers was listed once, and must be boosted once."""
    first = one.first == other.first or one.first == other.second  # type: ignore[attr-defined]
    second = one.second == other.first or one.second == other.second  # type: ignore[attr-defined]
    return float(one.boost * first + one.other_boost * second)  # type: ignore[attr-defined]


@inner
def fit_newcomers(listed: Table, genotypes: Genotypes, tables: Transmission, likelihood: Singles, stock: int) -> None:
    """The log-likelihood of each origin, for a plant whose calls and descendants have this `likelihood`."""
    work = genotypes.spare
    unions, partner = work[2], work[3]
    of_two_gametes(genotypes, tables, stock, likelihood, unions)
    for place, kind in enumerate((SELFING, KIN, CLOSE_KIN)):
        of_lone_parent(genotypes, tables, kind, stock, likelihood, work[4 + place])
    for at in range(listed.size):
        one = listed[at]
        if one.kind == UNRELATED:
            one.fit = genotype_fit(genotypes, likelihood, POPULATION)
        elif one.kind == CROSS:
            of_other_gamete(genotypes, unions, genotypes.gamete[one.first], partner)
            one.fit = gamete_fit(genotypes, partner, one.second)
        else:
            one.fit = genotype_fit(
                genotypes, work[4 if one.kind == SELFING else 5 if one.kind == KIN else 6], one.first
            )
