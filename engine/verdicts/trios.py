"""Parentages weighed one child at a time, with each plant's genotype told by its own calls alone.

A parent is a candidate, an unsampled first-degree relative of one, or an unrelated plant. With t the chance that a
parent's gamete carries a band's allele, and F the collection's inbreeding, the child lacks the allele with chance

    (1 - F) (1 - t1) (1 - t2) + F (1 - (t1 + t2) / 2).

Allele frequencies, error rates and the bands' weights are those that the joint model learnt.
"""

import math
from collections.abc import Collection as Group
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.chances import log_likelihoods
from kinband.engine.mendel.layout import joined
from kinband.engine.mendel.parent_odds import JointFit, Odds
from kinband.engine.mendel.stored import NOBODY, STORED, Hypotheses, merged_pairs
from kinband.engine.verdicts.trio_loci import BandLaws, SsrLaws, offspring

ANCHORS = 16
"""So many of the likeliest parents are tried with every partner. Pairs of two others are left out."""
SELFED = 0.05
RELATED = 0.6
"""The prior that an unsampled parent is a first-degree relative of a candidate."""
INBREEDING = (0.0, 0.9)
"""The values between which F is chosen, by the likelihood of at most `INBREEDING_SAMPLE` children."""
INBREEDING_SAMPLE = 60
LEANING = 0.1
"""The prior that an inbred line has half of its loci from one parent alone, as after a backcross or selection.

Without it, a line that is very like one parent would refute the other.
"""
AGAINST = 1.5
"""A band speaks against a parent if another parentage makes the child's call this many times likelier.

Under 2, so that it counts a band of the parent that the child lacks, which happens half the time.
"""


class Parentages(NamedTuple):
    """The posterior over a child's parentages. Rows stand for `first` and columns for `second`."""

    first: Rows
    second: Rows
    """The candidates, and last NOBODY for every unsampled plant."""
    chances: Floats
    log_likelihood: float
    each: float
    """The prior that a given parent is a given candidate."""

    def odds(self, parents: Group[int]) -> Odds:
        """That one of these is a parent, with any partner."""
        ones, others = np.isin(self.first, list(parents)), np.isin(self.second, list(parents))
        without, chance = self.chances[~ones], self.each * others.sum()
        prior = SELFED * chance + (1 - SELFED) * chance * (2 - chance)
        return Odds.of(self.chances[ones].sum() + without[:, others].sum(), without[:, ~others].sum(), prior)

    def selfing_odds(self, parents: Group[int]) -> Odds:
        """That both parents are among these, given that one is."""
        ones, others = np.isin(self.first, list(parents)), np.isin(self.second, list(parents))
        crossed = self.chances[ones][:, ~others].sum() + self.chances[~ones][:, others].sum()
        return Odds.of(self.chances[ones][:, others].sum(), crossed, SELFED / (2 - SELFED))

    def best(self, cells: NDArray[np.bool_]) -> tuple[int, int]:
        """The likeliest pair among these cells of `chances`."""
        one, other = np.unravel_index(np.where(cells, self.chances, -1).argmax(), cells.shape)
        return int(self.first[one]), int(self.second[other])

    def likeliest(self) -> Hypotheses:
        cells = np.argpartition(-self.chances, min(STORED, self.chances.size - 1), axis=None)[:STORED]
        ones, others = np.unravel_index(cells, self.chances.shape)
        pairs = np.stack([self.first[ones], self.second[others]])
        return merged_pairs(pairs, self.chances.take(cells))


class TrioModel:
    def __init__(self, fit: JointFit, copies: Sequence[frozenset[int]]) -> None:
        self._fit, self._born, self._copies = fit, fit.born, copies
        self._unsampled = min(max(fit.unsampled, 0.1), 0.9)
        children = np.flatnonzero(self._born > self._born.min())
        sample = children[:: len(children) // INBREEDING_SAMPLE + 1].tolist()

        def log_likelihood(inbreeding: float) -> float:
            self._assume(inbreeding, lines=False)
            return sum(self.parentages(child).log_likelihood for child in sample)

        inbreeding = max(INBREEDING, key=log_likelihood)
        self._assume(inbreeding, lines=bool(inbreeding))

    def parentages(self, child: int, named: Group[int] = (), *, as_old_as: int | None = None) -> Parentages:
        """Among the plants born before the child, apart from its copies, and the `named` whatever their dates."""
        born = self._born[child if as_old_as is None else as_old_as]
        # Wild plants, which are born at 0, are one another's rivals when one is said to have parents.
        allowed = self._born < born if born else self._born == 0
        allowed[list(self._copies[child])] = False
        allowed[list(named)] = True
        rows, population = np.flatnonzero(allowed), self._populations[child]
        count, unsampled = len(rows), self._unsampled if len(rows) else 1.0
        each = (1 - unsampled) / max(count, 1)

        own = self._gametes[rows]
        gametes = np.concatenate([own, (own + population) / 2, population[None]])
        prior = np.repeat([each, unsampled * RELATED / max(count, 1), unsampled * (1 - RELATED)], [count, count, 1])
        log_prior, every = np.log(prior / prior.sum()), np.arange(len(gametes))
        alone = self._cross_fit(child, gametes[-1:], gametes)[0] + log_prior
        likeliest = np.argsort(-alone, kind="stable")[:ANCHORS]
        anchors = np.unique([*likeliest, *rows.searchsorted(list(named)), every[-1]])

        fit = self._cross_fit(child, gametes[anchors], gametes)
        # A pair of two anchors is met in both orders, and any other pair in one.
        orders = np.full(len(gametes), math.log(2))
        orders[anchors] = 0
        fit += log_prior[anchors, None] + log_prior + orders + math.log(1 - SELFED)
        sampled = anchors[anchors < count]
        selfed = self._selfed_fit(child, rows[sampled])
        fit[np.arange(len(sampled)), sampled] = selfed + log_prior[sampled] + math.log(SELFED)

        chances = np.exp(np.maximum(fit - fit.max(), -600))
        chances = np.column_stack([chances[:, :count], chances[:, count:].sum(axis=1)])
        second = np.append(rows, NOBODY)
        total = chances.sum()
        return Parentages(
            second[np.minimum(anchors, count)], second, chances / total, fit.max() + math.log(total), each
        )

    def sport_odds(self, child: int, sources: Group[int]) -> Odds:
        """That the child is a sport or a selfing of one of these, which bands tell apart poorly."""
        found, rows = self.parentages(child, sources), np.array(sorted(sources))
        others = found.chances[~(np.isin(found.first, rows)[:, None] & np.isin(found.second, rows))].sum()
        copied = joined(*(laws.of_source(child) for laws in self._laws))
        fits = np.concatenate([self._lone_fit(copied, rows), self._selfed_fit(child, rows)])
        log_factor = np.logaddexp.reduce(fits) - math.log(len(fits)) - found.log_likelihood - math.log(others + 1e-300)
        return Odds(float(log_factor), float(log_factor) + math.log(SELFED * found.each))

    def trio_scores(self, children: Rows, first: int, second: int) -> Floats:
        """Each child's log likelihood ratio of these parents to unrelated ones. Either may be NOBODY."""
        gametes = np.stack([self._gamete(row) for row in (first, second, NOBODY)])
        named, unrelated = (
            self._cross_fit(children, gametes[[one]], gametes[[other]])[:, 0] for one, other in ((0, 1), (2, 2))
        )
        return np.asarray(named - unrelated)

    def bands_against(self, child: int, claimed: tuple[int, int], rival: tuple[int, int], sport: bool = False) -> int:
        """How many of the child's dominant bands are far likelier with the rival parents than with those claimed."""
        ours, bands = self._calls_given(child, *claimed), self._laws[0]
        if sport:
            ours = (bands.of_source(child) * bands.beliefs[claimed[0]]).sum(axis=0)
        return int(np.delete(self._calls_given(child, *rival) >= AGAINST * ours, self._fit.snps).sum())

    def _cross_fit(self, children: int | Rows, ones: Singles, others: Singles) -> Floats:
        """The log likelihood of each gamete of `ones` with each of `others`. Several children take one of `ones`."""
        layout, every = self._fit.layout, np.arange(len(others))
        (two, many), (bands, ssrs) = self._laws, layout.parts(ones, "gamete")
        even = joined(two.of_other_gamete(children, bands), many.of_other_gamete(children, ssrs))
        fit = log_likelihoods(layout, "gamete", even, others, every)
        if not self._leaning:
            return fit
        lone = (two.of_lone_gamete(children), bands), (many.of_lone_gamete(children), ssrs)
        from_other = joined(*(below for below, _ in lone))
        from_one = joined(
            *((below * gametes).sum(axis=-2, keepdims=True) * np.ones_like(gametes) for below, gametes in lone)
        )
        leaning = (log_likelihoods(layout, "gamete", (even + one) / 2, others, every) for one in (from_one, from_other))
        return np.logaddexp(fit + math.log(1 - LEANING), np.logaddexp(*leaning) + math.log(LEANING / 2))

    def _selfed_fit(self, child: int, rows: Rows) -> Floats:
        return self._lone_fit(joined(*(laws.of_selfed_parent(child) for laws in self._laws)), rows)

    def _lone_fit(self, by_genotype: Singles, rows: Rows) -> Floats:
        return np.asarray(log_likelihoods(self._fit.layout, "genotype", by_genotype[None], self._beliefs, rows)[0])

    def _calls_given(self, child: int, first: int, second: int) -> Floats:
        bands = self._laws[0]
        if first == second != NOBODY:
            return np.asarray((bands.of_selfed_parent(child) * bands.beliefs[first]).sum(axis=0))
        gametes = (self._fit.layout.parts(self._gamete(row), "gamete")[0][1] for row in (first, second))
        return np.asarray(
            (offspring(*(one.astype(np.float64) for one in gametes)) * bands.of_gametes(child)).sum(axis=0)
        )

    def _gamete(self, row: int) -> Singles:
        return np.asarray(self._populations[-1] if row == NOBODY else self._gametes[row])

    def _assume(self, inbreeding: float, lines: bool) -> None:
        """Only `lines` may lean or be off type. Either would favour inbreeding while F is being chosen."""
        self.inbreeding, self._leaning, (bands, ssrs) = inbreeding, lines, self._fit.penetrance
        self._laws = two, many = (
            BandLaws(bands, self._fit.lacking, inbreeding, off_type=lines),
            SsrLaws(ssrs, self._fit.frequencies, inbreeding, off_type=lines),
        )
        self._beliefs, self._gametes = joined(two.beliefs, many.beliefs), joined(two.gametes, many.gametes)
        self._populations = joined(two.populations, many.populations)
