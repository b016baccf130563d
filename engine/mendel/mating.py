"""How the collection was bred: the parameters of the prior on pedigrees.

The shares are drawn from their Beta and Dirichlet conditionals in every sweep. The rest is fitted during the burn-in.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Table
from kinband.engine.mendel.exposure import expose
from kinband.engine.mendel.inheritance import CLOSE_KIN, CROSS, KIN, KINDS, SELFING, SPORT, UNRELATED
from kinband.engine.mendel.pedigree import NEVER, Pedigree, parents_by_row
from kinband.engine.mendel.prior import GAP_CLASSES, RATES, TERMS, Prior, gap_classes, logarithm
from kinband.engine.mendel.timeline import Timeline
from kinband.engine.settings import Settings

PRIOR_SHARES = {"selfing": (1.0, 19.0), "unsampled": (0.4, 3.6), "sports": (0.5, 19.5), "wild_sports": (0.5, 19.5)}
"""Each share's Beta prior."""
PRIOR_PLANTS = 4
"""How many plants the prior of a fitted parameter is worth."""
ORIGINS = [CROSS, KIN, CLOSE_KIN, UNRELATED]
PRIOR_ORIGINS = np.array([[3.5, 3.5, 0.25, 2.5], [0.4, 1.0, 0.6, 8.0]])
"""The Dirichlet prior on those origins, for unsampled plants and for wild ones.

CROSS includes selfing, in the share that the accessions show, up to SELFED_KIN. Bands can hardly tell a plant's selfed
seedling from the plant as a parent, so a share learnt from the unsampled plants would drift.
"""
SELFED_KIN = 0.05
SSR_ORIGINS, SSR_PLANTS = np.array([60.0, 80, 45, 10]), 300
"""That prior for unsampled plants where there are SSRs, and the size of collection from which it fades.

A few loci of a few plants understate how related the missing parents are, and a grandparent then seems sure.
"""
WARY_FROM, WARY_SHARE, WARY_SWEEPS, WARY_PLANTS = 0.15, 0.6, 4, 20
"""Where the pilot found the first share of the parents unsampled, a chain's first sweeps expect at least the second.

An accession easily takes a family from an unsampled parent. But once a relative has taken a missing parent's place, its
genotype and error rates are fitted to that family, and it seldom gives it up. Inbred lines have no error rates of their
own, and there it is the unsampled parent that holds on.
"""
INBRED_SHARES = {"selfing": 1e-8, "sports": 3e-4}
"""Held among inbred lines. A line lies close to one parent far more often than unlinked loci allow, so learnt shares
would run away. A true copy has odds enough, and a pure line's selfing is such a copy."""
SISTER_LINES = 0.15
"""Among inbred lines, the share of the unsampled plants that are close kin. It is held for the same reason."""
BACKCROSSES = 0.05
"""Among n lines, an unsampled plant is 1 + n times this likelier to be crossed with its own parent than with another.

That stands for backcrosses, and for any line that lies much nearer one parent. Close kin is never crossed so, since
the line would then be all but a copy.
"""
POPULAR_KIN, POPULAR_KIN_IN_DOUBT = 0.15, 0.7
"""The share of the unsampled plants' relatives that are chosen by their popularity as parents, and not evenly.

The second is for SSRs and for inbred lines, where a popular grandparent would too often seem sure as a parent.
"""
NOVEL = 0.5
"""The prior chance that an unsampled parent has no other brood."""
EVENNESS = 2.0 ** np.arange(-3, 4.1, 0.5)
CONCENTRATIONS = 2.0 ** np.arange(-1, 16.1, 0.5)


class Broods(NamedTuple):
    """A pedigree's broods, each by its first seedling."""

    first: Rows
    sizes: Rows
    parents: Rows
    """(brood, 2). The second parent of a selfing is -1."""

    @classmethod
    def of(cls, pedigree: Pedigree) -> "Broods":
        own = pedigree.plants[: pedigree.counts["sampled"][0]]
        rows = np.flatnonzero((own["wild"] == 0) & (own["kind"] <= SELFING))
        keys = own["family"][rows] * len(own) + own["cohort"][rows]
        _, first, sizes = np.unique(keys, return_index=True, return_counts=True)
        return cls(rows[first], sizes, parents_by_row(pedigree)[rows[first]])


class Mating:
    def __init__(self, timeline: Timeline, settings: Settings, claims: Table, sources: Rows, ssrs: bool) -> None:
        self.timeline, self.bred, size = timeline, timeline.candidates() > 0, len(sources)
        self.given = {name: rate for name in PRIOR_SHARES if (rate := getattr(settings, name, None)) is not None}
        self.shares = {name: yes / (yes + no) for name, (yes, no) in PRIOR_SHARES.items()} | self.given
        self._ssrs, self._prior_origins = ssrs, PRIOR_ORIGINS.copy()
        if ssrs:
            self._prior_origins[0] = SSR_ORIGINS * min(1, SSR_PLANTS / size)
        self.origins = self._prior_origins / self._prior_origins.sum(axis=1, keepdims=True)
        self.inbred = False
        """Whether the bred plants are inbred lines."""
        self.selfed_kin, self._wary_sweeps = min(SELFED_KIN, self.shares["selfing"]), 0
        terms, rates = np.zeros(size, TERMS), np.zeros(1, RATES)
        terms["claims"], terms["last_claim"] = (claims["child"].searchsorted(np.arange(size) + n) for n in (0, 1))
        terms["exposure"] = rates["evenness"] = 2.0
        rates["novelty"] = size / 4
        pools = np.zeros((size, 0), np.intp)
        self.prior = Prior(
            terms, rates, np.ones(GAP_CLASSES), np.zeros((2, KINDS)), np.zeros(KINDS), claims, sources, pools
        )
        self.candidate_weights = np.maximum(timeline.elders(), 1)
        cohorts = timeline.cohorts()
        self._peers = np.bincount(cohorts)[cohorts] - 1
        self.concentration = 20.0 * max(self._peers.max(), 1)
        """Against the siblings of one date, the weight of a fresh brood."""
        self.lay_out()

    def follow(self, pilot: "Mating") -> None:
        self.prior = self.prior._replace(pools=pilot.prior.pools)
        # The share in a handful of plants is mostly chance.
        missing = pilot.shares["unsampled"] >= WARY_FROM and self.bred.sum() >= WARY_PLANTS
        if missing and not pilot.inbred and "unsampled" not in self.given:
            self._wary_sweeps = WARY_SWEEPS

    def part_sisters(self) -> None:
        """Let no line be a copy of one of its date. Sister lines can be all but identical, and are still two lines."""
        sources, timeline = self.prior.sources, self.timeline
        sisters = (timeline.dated[sources] == timeline.dated[:, None]) & ~(timeline.wild | timeline.vague)[:, None]
        sources[sisters] = -1

    def counts(self, pedigree: Pedigree) -> tuple[dict[str, tuple[int, int]], Rows]:
        """For each share, the cases for and against. Then how many plants have each of the `ORIGINS`."""
        size, broods, plants = len(self.bred), Broods.of(pedigree), pedigree.plants
        own, unsampled = plants[:size], plants[size : pedigree.counts["rows"][0]]
        sport, wild, parents = own["kind"] == SPORT, self.timeline.wild, broods.parents[self.bred[broods.first]]
        kinds = [one["kind"][one["elders"] > 0] for one in (unsampled[unsampled["born"] < NEVER], own[wild])]
        cases = {
            "selfing": own["kind"][broods.first] == SELFING,
            "unsampled": parents[parents >= 0] >= size,
            "sports": sport[~wild],
            "wild_sports": sport[wild & (own["elders"] > 0)],
        }
        origins = np.array([np.bincount(np.where(one == SELFING, CROSS, one), minlength=KINDS) for one in kinds])
        return {name: (int(yes.sum()), int((~yes).sum())) for name, yes in cases.items()}, origins[:, ORIGINS]

    def draw(self, pedigree: Pedigree, rng: np.random.Generator) -> None:
        counts, origins = self.counts(pedigree)
        self.shares = {name: rng.beta(*np.add(cases, PRIOR_SHARES[name])) for name, cases in counts.items()}
        self.shares |= self.given
        self.origins = np.array([rng.dirichlet(row) for row in origins + self._prior_origins])
        self.lay_out()

    def summary(self) -> dict[str, float]:
        """The shares that a run reports. `related` is that of the unsampled parents which are akin to an accession."""
        shares = {name: self.shares[name] for name in ("selfing", "unsampled", "sports")}
        return shares | {"related": 1 - self.origins[0, ORIGINS.index(UNRELATED)]}

    def fit(self, pedigree: Pedigree) -> None:
        size, broods, rates = len(self.bred), Broods.of(pedigree), self.prior.rates
        self._wary_sweeps -= 1
        self._fit_popularity(pedigree, broods)
        yes, no = np.add(self.counts(pedigree)[0]["selfing"], PRIOR_SHARES["selfing"])
        self.selfed_kin = min(SELFED_KIN, self.given.get("selfing", yes / (yes + no)))
        taken = pedigree.plants["broods"][size : pedigree.counts["rows"][0]]
        novel = ((taken == 1).sum() + PRIOR_PLANTS * NOVEL) / (taken.sum() + PRIOR_PLANTS)
        rates["novelty"] = (taken.sum() + PRIOR_PLANTS) * novel / (1 - novel)

        # Ewens's formula for each date's seedlings.
        seedlings = np.bincount(pedigree.plants["cohort"][broods.first], broods.sizes)
        seedlings, grid = seedlings[seedlings > 1], CONCENTRATIONS
        fit = (gammaln(grid[:, None]) - gammaln(grid[:, None] + seedlings)).sum(axis=1)
        fit += (seedlings.sum() - (broods.sizes - 1).sum()) * np.log(grid)
        self.concentration = _mean(grid, fit - np.log(grid / (20 * max(self._peers.max(), 1))) ** 2 / 8)
        self.lay_out()

    def _fit_popularity(self, pedigree: Pedigree, broods: Broods) -> None:
        """Popularity is Gamma-distributed, so a plant's count of broods is negative binomial."""
        size, (terms, rates, gaps, *_) = len(self.bred), self.prior
        taken, parents = pedigree.plants["broods"][:size], np.zeros(size)
        parents[broods.first] = ((broods.parents >= 0) & (broods.parents < size)).sum(axis=1)
        for last in (False, True):
            popularity = (rates["evenness"] + taken) / terms["exposure"]
            totals, exposure, by_gap = np.zeros(size), np.zeros(size), np.zeros(GAP_CLASSES)
            expose(pedigree.plants[:size], self.timeline.min_age, gaps, popularity, parents, totals, exposure, by_gap)
            if last:
                break
            shapes = EVENNESS[:, None]
            fit = gammaln(shapes + taken) - gammaln(shapes) + shapes * np.log(shapes)
            fit = (fit - (shapes + taken) * np.log(shapes + exposure)).sum(axis=1) - np.log(EVENNESS) ** 2 / 2
            rates["evenness"] = _mean(EVENNESS, fit)
            terms["exposure"] = rates["evenness"] + exposure
            dated, sampled = self.timeline.dated, (broods.parents >= 0) & (broods.parents < size)
            classes = gap_classes(dated[broods.first[sampled.nonzero()[0]]] - dated[broods.parents[sampled]])
            gaps[:] = (np.bincount(classes, minlength=GAP_CLASSES) + PRIOR_PLANTS) / (by_gap + PRIOR_PLANTS)
        self.candidate_weights = np.where(totals > 0, totals, 1)
        share = POPULAR_KIN_IN_DOUBT if self._ssrs or self.inbred else POPULAR_KIN
        terms["popularity"] = np.log(1 - share + share * popularity / popularity.mean())

    def lay_out(self) -> None:
        terms, rates, shares = self.prior.terms, self.prior.rates, self.shares
        if self.inbred:
            shares |= INBRED_SHARES | self.given
            origins, close = self.origins[0], ORIGINS.index(CLOSE_KIN)
            origins[close] = 0
            origins *= (1 - SISTER_LINES) / origins.sum()
            origins[close] = SISTER_LINES
        backcross = 1 + BACKCROSSES * len(terms)
        self.prior.backcrosses[[CROSS, KIN, CLOSE_KIN]] = np.log([backcross, backcross, 1e-9]) * self.inbred
        least = WARY_SHARE * (self._wary_sweeps > 0)
        unsampled, wild = np.where(self.bred, max(shares["unsampled"], least), 1), self.timeline.wild
        terms["sampled"] = logarithm((1 - unsampled) / self.candidate_weights)
        terms["unsampled"] = logarithm(unsampled)
        terms["seedling"] = logarithm(1 - shares["sports"])
        terms["repeat"] = terms["seedling"] - np.log(self.concentration + self._peers)
        terms["fresh"] = terms["repeat"] + np.log(self.concentration)
        sports = np.where(wild, shares["wild_sports"] / max(1 - shares["wild_sports"], 1e-9), shares["sports"])
        terms["sport"] = logarithm(sports / np.maximum(np.arange(len(terms)), 1))
        rates["selfed"], rates["crossed"] = logarithm(shares["selfing"]), logarithm(2 - 2 * shares["selfing"])
        rates["inbred"] = self.inbred
        kinds = self.prior.kinds
        kinds[:, ORIGINS] = logarithm(self.origins)
        selfed = min(self.selfed_kin, shares["selfing"]) if self.inbred else self.selfed_kin
        kinds[:, SELFING] = kinds[:, CROSS] + logarithm(selfed)
        kinds[:, CROSS] += logarithm(1 - selfed)


def _mean(grid: Floats, log_posterior: Floats) -> float:
    """The geometric mean of a posterior on a grid."""
    weights = np.exp(log_posterior - log_posterior.max())
    return float(np.exp((weights * np.log(grid)).sum() / weights.sum()))
