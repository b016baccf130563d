"""Short chains that come before the others, to find the inbreeding, the bands' weights and whether the gels differ."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Collection, Floats
from kinband.engine.diversity import diversity_of
from kinband.engine.mendel.arrays import Rows
from kinband.engine.mendel.chain import Chain, Tick
from kinband.engine.mendel.gels import gels_differ
from kinband.engine.mendel.linkage import band_weights
from kinband.engine.mendel.population import INBRED, INBREEDING

STARTS = (0.0, 0.875)
"""Outbred plants and inbred lines are far apart, and a chain seldom gets from one to the other."""
SURELY_INBRED = 0.6
"""Genotypes show inbreeding directly. With this deficit of heterozygotes, the plants are taken for inbred lines."""
OUTBRED = 10.0, 50.0
"""What a coefficient of 0 is granted in log pseudo-likelihood, in founders and in bred plants.

A pedigree that was drawn to fit a coefficient flatters it.
"""
OUTBRED_CALLS = 10_000
"""With fewer calls than about this it is granted less, down to a fifth."""
SSR_WORTH = 10
"""In bands."""


class Findings(NamedTuple):
    chain: Chain
    log_likelihood: float
    weights: Floats

    @property
    def lines(self) -> bool:
        """Whether it takes the bred plants for inbred lines."""
        return self.chain.inbreeding[1] >= INBRED


def shown_inbreeding(collection: Collection) -> float | None:
    """That of inbred lines, from their deficit of heterozygotes. None unless there are genotypes that show such."""
    loci = [locus for locus in diversity_of(collection).loci if locus.typed]
    expected = sum(locus.he for locus in loci)
    deficit = 1 - sum(locus.ho for locus in loci) / expected if expected else 0.0
    return min(INBREEDING, key=lambda value: abs(value - deficit)) if deficit >= SURELY_INBRED else None


def run_pilot(sweeps: int, gels: Rows | None, chain: Chain, tick: Tick) -> Findings:
    with chain.peeled():
        chain.choose_pools()
        for sweep in range(sweeps):
            chain.burn_in(1, tick)
            errors = chain.two.errors
            if gels is not None and errors.gels is None and sweep and chain.two.has_bands:
                expected = errors.expected(1 - chain.foretold()[0][:, 0])
                errors.gels = gels if gels_differ(errors.calls, expected, gels) else None
            if chain.on_trial and sweep % 2:
                _fit_inbreeding(chain)
        chain.choose_pools()
        parents = chain.seedling_parents()
        weights = band_weights(chain.residuals(), np.where(parents < chain.size, parents, -1))
        return Findings(chain, chain.log_likelihood(), weights)


def likeliest(pilots: Sequence[Findings]) -> Findings:
    """Pilots count linked bands in full, which inflates a chance lead, so their log-likelihoods are tempered alike."""
    weight = min(found.weights.mean() for found in pilots)
    return max(pilots, key=lambda found: weight * found.log_likelihood + _granted(found.chain))


def _granted(chain: Chain) -> float:
    granted = sum(bonus for bonus, one in zip(OUTBRED, chain.inbreeding, strict=True) if not one)
    calls = chain.two.calls.size + SSR_WORTH * chain.many.miscalls.readings.calls.size
    return granted * min(0.2 + calls / OUTBRED_CALLS, 1)


def _fit_inbreeding(chain: Chain) -> None:
    """Try each coefficient one step up and down, and both together, and keep the best."""
    start = chain.two.population
    founders, places = chain.founders_part(), np.searchsorted(INBREEDING, start.inbreeding)
    tried = []
    for steps in ((0, 0), (0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, 1)):
        one, other = places + steps
        if min(one, other) >= 0 and max(one, other) < len(INBREEDING):
            chain.two.population = start.with_inbreeding((INBREEDING[one], INBREEDING[other]), founders)
            chain.peel()
            chain.fit_frequencies()
            chain.peel()
            tried.append((chain.log_likelihood() + _granted(chain), chain.two.population))
    chain.two.population = max(tried, key=lambda one: one[0])[1]
    chain.peel()
