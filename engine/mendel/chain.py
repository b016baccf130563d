"""One Markov chain: a pedigree, the parameters that it fitted in its burn-in, and what it has counted."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.chances import Genotypes
from kinband.engine.mendel.errors import Flags
from kinband.engine.mendel.inheritance import BAND, SPORT, Transmission
from kinband.engine.mendel.layout import joined
from kinband.engine.mendel.mating import Mating
from kinband.engine.mendel.panels import ManyAlleles, TwoAlleles, layout_of
from kinband.engine.mendel.pedigree import POPULATION, Pedigree, parents_by_row
from kinband.engine.mendel.peeling import peel_all
from kinband.engine.mendel.pools import choose_pools
from kinband.engine.mendel.population import INBRED, allele_counts
from kinband.engine.mendel.sampler import sweep
from kinband.engine.mendel.shortlists import Workspace
from kinband.engine.mendel.tally import SLOT, SLOTS, Tally
from kinband.engine.mendel.watch import Watch

Tick = Callable[[], None]
"""Called after each sweep. It may raise, to end the work."""


class Chain:
    """It shares nothing with other chains, and between stretches of work it is small enough to send to a cluster."""

    def __init__(
        self,
        two: TwoAlleles,
        many: ManyAlleles,
        mating: Mating,
        near_identical: Flags,
        rng: np.random.Generator,
        on_trial: bool,
    ) -> None:
        """`near_identical` is whether each accession's profile is so to some other."""
        self.near_identical = near_identical
        self.on_trial = on_trial
        """Whether it is to be compared with a chain of another inbreeding, and so makes no allowances for its own."""
        self.two, self.many, self.mating, self.rng, self.layout = two, many, mating, rng, layout_of(two, many)
        timeline = mating.timeline
        self.size = len(timeline.wild)
        # A vaguely dated plant starts early, or an unsampled one would take its children. A copy starts late.
        late = (rng.random(self.size) + 9 * near_identical) / 10
        born = timeline.earliest + late * (timeline.latest - timeline.earliest)
        self.pedigree = Pedigree.unrelated(timeline, born)
        self.tally = Tally(np.zeros((self.size, SLOTS), SLOT))
        self.watch = Watch.of(self.size, [])
        two.errors.mixed &= ~near_identical
        self._sources = mating.prior.sources.copy()
        if not timeline.vague.any():
            # Families form first, or siblings pass for copies. But an undated copy must not begin as a parent.
            mating.prior.sources[~near_identical] = -1

    @property
    def inbreeding(self) -> tuple[float, float]:
        """In founders and in bred plants."""
        return self.two.population.inbreeding

    @contextmanager
    def peeled(self) -> Iterator[None]:
        """Hold the genotypes, which take most of the memory, for a stretch of work."""
        self.genotypes = Genotypes.blank(self.pedigree, self.layout)
        self._work = Workspace.blank(len(self.pedigree.plants), int(self.rng.integers(2**63)))
        self.genotypes.anterior[: self.pedigree.counts["rows"][0]] = 1.0
        self.pedigree.edges["new"] = True
        self.peel(3)
        try:
            yield
        finally:
            del self.genotypes, self._work, self._penetrance

    def peel(self, times: int = 1) -> None:
        """Take up the present parameters, and peel the whole pedigree."""
        genotypes, two, many, inbreeding = self.genotypes, self.two, self.many, self.inbreeding
        self.mating.inbred = inbreeding[1] >= INBRED and not self.on_trial
        # Rates of each band and accession would explain away the faults of a pedigree of lines, and flatter a trial.
        two.errors.even = self.mating.inbred or self.on_trial
        self.tables = Transmission.of(BAND, inbreeding, self.mating.inbred)
        self.mating.lay_out()
        if self.mating.inbred:
            self.mating.part_sisters()
        genotypes.gamete[POPULATION] = joined(two.gamete(), many.frequencies)
        founder = joined(two.founder(), many.founder(inbreeding[0]))
        genotypes.anterior[POPULATION] = genotypes.marginal[POPULATION] = founder
        self._penetrance = genotypes.penetrance[:] = joined(two.penetrance(), many.miscalls.penetrance())
        (bands, ssrs), founders = self.layout.parts(genotypes.penetrance), ~self.mating.bred
        bands[founders] *= two.population.leave_out(founders)
        ssrs[founders] *= many.leave_out(founders, inbreeding[0])
        for _ in range(times):
            peel_all(self.pedigree, genotypes, self.tables)

    def choose_pools(self) -> None:
        pools = choose_pools(self.mating.timeline, self.genotypes, self.tables)
        self.mating.prior = self.mating.prior._replace(pools=pools)

    def sweep(self, counted: bool = False) -> None:
        """Draw every origin anew, and then the shares of the prior."""
        order = self.rng.permutation(self.size)
        if not self.pedigree.counts["family_rows"][0]:
            # Oldest first, so that parents have their origins before their children choose. Vague dates wait.
            order = np.lexsort((self.pedigree.plants["born"][: self.size], self.mating.timeline.vague))
        slots, watch = (self.tally.slots, self.watch) if counted else (self.tally.slots[:0], Watch.of(self.size, []))
        sweep(self.pedigree, self.genotypes, self.tables, self.mating.prior, self._work, order, slots, watch)
        self.mating.draw(self.pedigree, self.rng)
        peel_all(self.pedigree, self.genotypes, self.tables)

    def fit(self) -> None:
        """One step of stochastic EM, for the parameters that are held once the burn-in is over."""
        self.mating.fit(self.pedigree)
        self.fit_frequencies()
        (bands, ssrs), sports, two = self.foretold(), self.sports(), self.two
        cloned = sports.copy()
        cloned[parents_by_row(self.pedigree)[sports, 0]] = True
        copies, parents = self.near_identical & (not self.mating.inbred), self.seedling_parents()
        if two.has_bands:
            two.errors.draw_mixed(1 - bands[:, 0], two.tempering.weights, cloned, self.rng)
            two.errors.fit(1 - bands[:, 0], np.where(cloned, copies, self._in_crosses()))
        # Where the population gives an allele, a stray one would pass for a fault in its frequencies.
        telling = np.where(cloned, copies, (parents.min(axis=1) >= 0) & (parents.max(axis=1) < self.size))
        two.miscalls.fit(bands[:, :, two.snps], telling)
        self.many.miscalls.fit(ssrs, telling)
        mixed = two.errors.mixed
        self.mating.prior.sources[:] = np.where(mixed[:, None] | mixed[self._sources], -1, self._sources)
        self.peel()

    def fit_frequencies(self) -> None:
        bands, ssrs = self.layout.parts(self.genotypes.gamete[: self.size], "gamete")
        self.two.fit_frequencies(bands, self.allele_counts())
        self.many.fit_frequencies(ssrs, ~self.sports())

    def burn_in(self, sweeps: int, tick: Tick) -> None:
        for _ in range(sweeps):
            self.sweep()
            self.fit()
            tick()

    def count(self, sweeps: int, tick: Tick) -> None:
        for _ in range(sweeps):
            self.sweep(counted=True)
            self.tally.add(self.seedling_parents(), self.mating.summary())
            tick()

    def allele_counts(self) -> Floats:
        return allele_counts(self.mating.bred, ~self.sports())

    def founders_part(self) -> float:
        """In the allele frequencies."""
        shares = self.allele_counts()
        return float(shares[~self.mating.bred].sum() / shares.sum())

    def sports(self) -> Flags:
        return np.asarray(self.pedigree.plants["kind"][: self.size] == SPORT)

    def seedling_parents(self) -> Rows:
        """(accession, 2): the rows of its parents, sampled or not, or -1."""
        return np.where((self.sports() | self.mating.timeline.wild)[:, None], -1, parents_by_row(self.pedigree))

    def _in_crosses(self) -> Flags:
        """The children of crosses with a sampled parent, and those parents.

        Siblings could otherwise pass for badly read copies or selfings of one plant, and the dropout grow to suit.
        """
        parents = self.seedling_parents()
        crossed = (parents.min(axis=1) >= 0) & (parents.min(axis=1) < self.size)
        return np.asarray(crossed | np.isin(np.arange(self.size), parents[crossed]))

    def foretold(self) -> tuple[Floats, Singles]:
        """For both panels, each accession's genotype chances given every call but its own."""
        flat = self.genotypes.anterior[: self.size], self.genotypes.posterior[: self.size], self._penetrance
        bands, ssrs = zip(*map(self.layout.parts, flat), strict=True)
        # At an SSR the quotient is taken first, as a product of its small chances can underflow.
        found = bands[0].astype(np.float64) * bands[1] / bands[2], ssrs[1] / ssrs[2] * ssrs[0]
        return found[0] / found[0].sum(axis=1, keepdims=True), found[1] / found[1].sum(axis=1, keepdims=True)

    def log_likelihood(self) -> float:
        """The pseudo-likelihood, in which each call is foretold by all the others."""
        bands, ssrs = self.foretold()
        return self.two.log_likelihood(bands) + self.many.miscalls.log_likelihood(ssrs)

    def residuals(self) -> Floats:
        """For each locus, the calls less what the parents foretell, and 0 where that says nothing of linkage."""
        bands, ssrs = self.layout.parts(self.genotypes.anterior[: self.size])
        found = np.hstack([self.two.residuals(bands)[:, : len(self.two.tempering.order)], self.many.residuals(ssrs)])
        return np.asarray(found * ~(self.sports() | self.two.errors.mixed)[:, None])

    def noise(self) -> Floats:
        """How error-prone each accession's calls are."""
        two, many = self.two.miscalls, self.many.miscalls
        bands = self.two.errors.cell_errors().mean(axis=2).sum(axis=0) if self.two.has_bands else 0
        # A missing genotype is worse than any that was read.
        wrong = np.hstack([np.where(one.readings.calls > 0, 1 - one.shares()[0], 1) for one in (two, many)])
        return np.asarray(bands + wrong.sum(axis=1) / max(wrong.shape[1], 1))
