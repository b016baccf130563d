"""Weighing the origins that one plant could have, with the rest of the pedigree held still."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.bands import Bands
from kinband.engine.mendel.habits import Habits
from kinband.engine.mendel.pedigree import POPULATION, SELFING, SPORT, Pedigree, offspring

ANCHORS = 4
"""So many of the likeliest parents are tried with every candidate, to find their partners."""
PARENTS = 24
"""So many candidates are tried in all pairs."""
GRANDPARENTS = 6
"""So many are tried, in all pairs, as the parents of a new unsampled plant."""
SOURCES = 6
"""So many are tried as the source of a sport."""
FLOOR = 1e-3
"""The least chance of any genotype, against the likeliest: the most that one band can say."""


@dataclass(frozen=True)
class Slot:
    """The prior for one parent of a plant."""

    rows: Rows
    """The plants that it can be, sampled ones first."""
    chances: Floats
    sampled: int
    kin: Floats
    """Each sampled one's share, should the parent or its own parent be sampled."""
    novel: float
    """The chance of an unsampled plant that is not yet in the pedigree."""


@dataclass(frozen=True)
class Newcomers:
    """Unsampled plants that the pedigree could gain, each known by its own two parents."""

    parents: Rows
    chances: Floats


@dataclass(frozen=True)
class Options:
    """Origins with their prior and log likelihood. A parent below -1 is the newcomer at -2 - parent."""

    first: Rows
    second: Rows
    prior: Floats
    fit: Floats
    sports: int
    """So many at the end are sports."""
    repeats: Floats
    """For the families at the start, the part of the prior that is due to each kind of repeated cross."""
    newcomers: Newcomers
    slot: Slot


class Chooser:
    def __init__(self, pedigree: Pedigree, bands: Bands, habits: Habits, rng: np.random.Generator) -> None:
        self.pedigree, self.bands, self.habits, self.rng = pedigree, bands, habits, rng

    def slot(self, child: int, deadline: float) -> Slot:
        pedigree, habits, timeline = self.pedigree, self.habits, self.pedigree.timeline
        allowed = pedigree.born < deadline
        allowed[child] = False
        rows = np.flatnonzero(allowed)
        sampled = int(np.searchsorted(rows, pedigree.sampled))
        kin = habits.popularity(pedigree, rows[:sampled])
        if child < pedigree.sampled:
            kin *= habits.gaps[timeline.gap_classes(child, rows[:sampled])]
            if timeline.vague[child]:
                kin *= deadline - np.maximum(pedigree.born[rows[:sampled]], timeline.earliest[child]) + 1e-9
        kin /= kin.sum() or 1
        unsampled = habits.unsampled if sampled else 1.0
        matings = pedigree.matings[rows[sampled:]]
        # As in a Chinese restaurant: the fewer unsampled plants are old enough, the likelier a new one.
        novel = (pedigree.matings[pedigree.sampled :].sum() + 1) * habits.novel / (1 - habits.novel)
        each = unsampled / (matings.sum() + novel)
        return Slot(rows, np.concatenate([kin * (1 - unsampled), matings * each]), sampled, kin, novel * each)

    def for_accession(self, child: int, deadline: float, sources: Rows, named: Rows) -> Options:
        """Every way that a detached accession could have arisen. `named` plants are sure to be tried."""
        pedigree, habits = self.pedigree, self.habits
        below = _floored(pedigree.below[child])
        slot = self.slot(child, deadline)
        listed, boost, newcomers = self._shortlists(below, slot, named)
        rows, chances = slot.rows[listed], slot.chances[listed] * boost

        # Crosses, of plants and newcomers alike. A newcomer beside itself stands for two of the same parentage.
        gametes = np.concatenate([pedigree.gamete[rows], pedigree.gamete[newcomers.parents].sum(axis=0) / 2])
        codes = np.concatenate([rows, -2 - np.arange(len(newcomers.chances))])
        chances = np.concatenate([chances, newcomers.chances * slot.novel])
        fit = self.bands.gamete_fit(below[None], gametes, gametes, np.arange(len(gametes)), upper=True)
        prior = np.outer(chances, chances * (2 - 2 * habits.selfing))
        diagonal = prior.reshape(-1)[:: len(codes) + 1]
        diagonal /= 2
        diagonal[: len(rows)] = chances[: len(rows)] * habits.selfing
        fit.reshape(-1)[:: len(codes) + 1][: len(rows)] = self.bands.genotype_fit(
            SELFING @ below, pedigree.belief, rows
        )

        families, family_prior, repeats, fresh = self._families(child, slot, rows, prior)
        ones, others = _upper(len(codes))
        sources, source_fit = self._sources(below, sources, named)
        return Options(
            first=np.concatenate([pedigree.pairs[0, families], codes[ones], sources[0]]),
            second=np.concatenate([pedigree.pairs[1, families], codes[others], np.full(len(source_fit), POPULATION)]),
            prior=np.concatenate([family_prior, prior[ones, others] * fresh, sources[1]]),
            fit=np.concatenate(
                [self.bands.genotype_fit(below, pedigree.seedling, families), fit[ones, others], source_fit]
            ),
            sports=len(source_fit),
            repeats=repeats,
            newcomers=newcomers,
            slot=slot,
        )

    def for_wild(self, child: int, sources: Rows) -> Options:
        """A wild accession is a founder, unless it is a copy of another."""
        below, population = _floored(self.pedigree.below[child]), np.array([POPULATION])
        (sources, prior), fit = self._sources(below, sources, sources[:0])
        gamete, slot = self.pedigree.gamete, self.slot(child, -np.inf)
        return Options(
            first=np.append(POPULATION, sources),
            second=np.full(len(sources) + 1, POPULATION),
            prior=np.append(1 - self.habits.sports, prior),
            fit=np.append(self.bands.gamete_fit(below[None], gamete[population], gamete, population), fit),
            sports=len(sources),
            repeats=np.zeros((2, 0)),
            newcomers=self._newcomers(slot, slot.kin, 0),
            slot=slot,
        )

    def for_unsampled(self, below: Floats, slot: Slot) -> tuple[Newcomers, Floats]:
        """The parents that an unsampled plant could have, and the log likelihood of each pair."""
        gamete, below, rows = self.pedigree.gamete, _floored(below)[None], slot.rows[: slot.sampled]
        score = slot.kin
        if len(rows) > 2 * GRANDPARENTS:
            score = _shares(self.bands.gamete_fit(below, gamete[POPULATION:], gamete, rows), slot.kin)
            partner = gamete[rows[score.argmax()]][None]
            score = score + _shares(self.bands.gamete_fit(below, partner, gamete, rows), slot.kin)
        newcomers = self._newcomers(slot, score, 2 * GRANDPARENTS)
        ones, others = newcomers.parents
        plants = others[: np.searchsorted(ones != ones[0], True)]
        fit = self.bands.gamete_fit(below, gamete[plants], gamete, plants, upper=True)
        selfed = np.arange(len(plants) - 1)
        fit[selfed, selfed] = self.bands.genotype_fit(SELFING @ below[0], self.pedigree.belief, plants[:-1])
        return newcomers, fit[_upper(len(plants))]

    def as_plants(self, below: Floats, rows: Rows) -> Floats:
        """The log likelihood that an unsampled plant is in truth each of `rows`."""
        return self.bands.genotype_fit(_floored(below), self.pedigree.belief, rows)

    def _shortlists(self, below: Floats, slot: Slot, named: Rows) -> tuple[Rows, Floats, Newcomers]:
        gamete, fit = self.pedigree.gamete, self.bands.gamete_fit
        if not slot.rows.size:
            return slot.rows, slot.chances, self._newcomers(slot, slot.kin, 0)
        alone = fit(below[None], gamete[POPULATION:], gamete, slot.rows)
        score = _shares(alone, slot.chances)
        anchors = np.argsort(-score)[:ANCHORS]
        partners = gamete[slot.rows[anchors]]
        paired = fit(below[None], partners, gamete, slot.rows) + np.log(slot.chances[anchors] + 1e-300)[:, None]
        paired[np.arange(len(anchors)), anchors] = -1e9
        score = np.sqrt(score + _shares(paired, slot.chances))
        score[anchors] = 1e9
        if named.size:
            score[np.isin(slot.rows, named)] = 1e9
        listed, boost = self._sample(score, PARENTS + len(named))

        # A grandparent gives half of a gamete, and the population the other half.
        score = slot.kin
        if slot.sampled > GRANDPARENTS:
            partners = np.stack([gamete[POPULATION], partners[0], partners[min(1, len(partners) - 1)]])
            halves = fit(_halved(below, partners, gamete[POPULATION]), partners, gamete, slot.rows[: slot.sampled])
            score = _shares(halves[:1], slot.kin) + _shares(halves[1:], slot.kin)
        return listed, boost, self._newcomers(slot, score, GRANDPARENTS)

    def _newcomers(self, slot: Slot, score: Floats, count: int) -> Newcomers:
        listed, boost = self._sample(score, count)
        related = self.habits.related if listed.size else 0.0
        plants = np.append(slot.rows[listed], POPULATION)
        chances = np.append(slot.kin[listed] * boost * related, 1 - related)
        ones, others = _upper(len(plants))
        selfing = self.habits.selfing
        prior = chances[ones] * chances[others] * (2 - 2 * selfing)
        prior[ones == others] = chances * selfing
        prior[-1] += chances[-1] ** 2 * (1 - selfing)
        return Newcomers(np.stack([plants[ones], plants[others]]), prior)

    def _families(self, child: int, slot: Slot, listed: Rows, prior: Floats) -> tuple[Rows, Floats, Floats, float]:
        """The families worth trying, with their prior. They are struck from `prior`, as they know their parents better.

        Also the part of that prior that is due to repeated crosses, and the chance left for a cross drawn afresh.
        """
        pedigree, habits = self.pedigree, self.habits
        chances, place = np.zeros(len(pedigree.born)), np.full(len(pedigree.born), -1)
        chances[slot.rows], place[listed] = slot.chances, np.arange(len(listed))
        both = chances[pedigree.pairs[0]] * chances[pedigree.pairs[1]]
        families = np.flatnonzero(both)
        same_date = pedigree.sown[families] == pedigree.timeline.dated[child]
        counts = np.stack([~same_date, same_date]) * pedigree.seedlings[families]
        totals = counts.sum(axis=1)
        rates = habits.repeats * (totals > 0)
        rates *= (1 - habits.sports) / max(1, rates.sum() / 0.98)
        fresh = 1 - habits.sports - rates.sum()

        ones, others = place[pedigree.pairs[:, families]]
        struck = np.minimum(ones, others) >= 0
        prior[ones[struck], others[struck]] = prior[others[struck], ones[struck]] = 0
        tried = np.maximum(ones, others) >= 0
        families = families[tried]
        with np.errstate(invalid="ignore"):
            repeats = counts[:, tried] * (rates / totals)[:, None]
        first, second = pedigree.pairs[:, families]
        drawn = np.where(first == second, chances[first] * habits.selfing, both[families] * (2 - 2 * habits.selfing))
        return families, drawn * fresh + repeats[totals > 0].sum(axis=0), repeats, fresh

    def _sources(self, below: Floats, sources: Rows, named: Rows) -> tuple[tuple[Rows, Floats], Floats]:
        fit = self.bands.genotype_fit(SPORT @ below, self.pedigree.belief, sources)
        best = np.arange(len(sources)) if len(sources) <= SOURCES else np.argpartition(-fit, SOURCES)[:SOURCES]
        if named.size:
            best = np.union1d(best, np.flatnonzero(np.isin(sources, named)))
        return (sources[best], np.full(len(best), self.habits.sports / max(len(sources), 1))), fit[best]

    def _sample(self, score: Floats, count: int) -> tuple[Rows, Floats]:
        """The places of the high scores and a draw from the low ones, with how many each stands for.

        This is priority sampling: sums over the list are unbiased, so a short list makes no one look surer.
        """
        if len(score) <= count:
            return np.arange(len(score)), np.ones(len(score))
        score = score + 1e-300
        priority = score / (1 - self.rng.random(len(score)))
        order = np.argpartition(-priority, count)
        listed = np.sort(order[:count])
        return listed, np.maximum(1, priority[order[count]] / score[listed])


@cache
def _upper(size: int) -> tuple[Rows, Rows]:
    ones, others = np.triu_indices(size)
    return ones, others


def _floored(below: Floats) -> Floats:
    return np.maximum(below / below.max(axis=0), FLOOR)


def _shares(fit: Floats, chances: Floats) -> Floats:
    """Each column's posterior share."""
    weights = np.exp(fit - fit.max()).sum(axis=0) * chances
    return np.asarray(weights / (weights.sum() + 1e-300))


def _halved(below: Floats, partners: Singles, frequencies: Singles) -> Floats:
    """For each partner, `below` as it bears on a plant that gives only half of the other gamete."""
    unrelated = (offspring(partners, frequencies) * below[:, None]).sum(axis=0)
    return np.asarray((below + unrelated[:, None]) / 2)
