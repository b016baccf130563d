"""The error model of SSRs and SNPs: each call is right, or wrong in one of a few ways whose rates are fitted by EM.

As for bands, the fit is to the pseudo-likelihood, in which each call is foretold by all the others.
"""

from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.errors import Flags
from kinband.engine.mendel.population import INBRED
from kinband.engine.settings import Settings

WAYS = ("dropout", "misread", "stray")
"""A heterozygote shows one allele. An allele is read as its neighbour. An allele, or both, are some other plant's."""
PRIOR_RATES, PRIOR_CALLS = np.array([0.01, 0.01, 0.002]), 300
"""Their prior means for a call, and how many calls those are worth."""
OWN_ERRORS = 2.0
"""The Gamma shape of each locus's and each accession's factor on the rates."""
LEAST_RATE, MOST_RATE = 2e-4, 0.3
OFF_TYPE = 0.03
"""The least rate of stray calls among inbred lines, whose sampled plant is seldom quite the one that was crossed."""
EM_STEPS = 3


class Readings(NamedTuple):
    """The calls at some loci, as rows of a table of the distinct ones. Row 0 is a missing call."""

    calls: Rows
    """(accession, locus)."""
    chances: Singles
    """(way, row, genotype): the chance of the call if it is right, and then if it is wrong in each of the `WAYS`."""


class Miscalls:
    def __init__(self, readings: Readings, settings: Settings) -> None:
        """A rate that is given holds for every locus and accession."""
        self._lines = (settings.inbreeding or 0) >= INBRED
        self.readings, (accessions, loci), misread = readings, readings.calls.shape, settings.false_bands
        given = np.array([settings.dropout, None if misread is None else 2 * misread, None], dtype=float)
        self._free = np.isnan(given)
        self.rates = np.where(self._free, PRIOR_RATES, given)
        self.by_locus, self.by_accession = np.ones((len(WAYS), loci)), np.ones((len(WAYS), accessions))

    def shares(self) -> Floats:
        """(way, accession, locus): the chance that a call is right, and then that it is wrong in each way."""
        wrong = self.by_accession[:, :, None] * (self.rates[:, None] * self.by_locus)[:, None]
        wrong = np.clip(wrong, LEAST_RATE, MOST_RATE)
        wrong[-1] = np.maximum(wrong[-1], OFF_TYPE * self._lines)
        return np.concatenate([1 - wrong.sum(axis=0, keepdims=True), wrong])

    def penetrance(self) -> Singles:
        """The chance of each call given each genotype, shaped (accession, genotype, locus)."""
        calls, chances = self.readings
        found = np.einsum("wil,wilk->ikl", self.shares().astype(np.float32), chances[:, calls])
        return np.asarray(found)

    def log_likelihood(self, foretold: Floats | Singles) -> float:
        """`foretold` is each genotype's chance given every call but the plant's own, shaped as `penetrance`."""
        return float(np.log((self._by_way(foretold) * self.shares()).sum(axis=0)).sum())

    def fit(self, foretold: Floats | Singles, telling: Flags) -> None:
        """The common rates rest on the `telling` accessions."""
        by_way, called = self._by_way(foretold), self.readings.calls > 0
        for _ in range(EM_STEPS):
            parts = by_way * self.shares()
            errors = (parts / parts.sum(axis=0))[1:] * called
            exposure = self.by_accession[:, :, None] * self.by_locus[:, None] * called
            found, calls = (one[:, telling].sum(axis=(1, 2)) for one in (errors, exposure))
            self.rates = np.where(self._free, (found + PRIOR_CALLS * PRIOR_RATES) / (calls + PRIOR_CALLS), self.rates)
            expected = self.rates[:, None, None] * called
            self.by_locus = self._factors(errors[:, telling], (expected * self.by_accession[:, :, None])[:, telling], 1)
            self.by_accession = self._factors(errors, expected * self.by_locus[:, None], 2)

    def _factors(self, errors: Floats, expected: Floats, over: int) -> Floats:
        """As for bands, inbred lines have none of their own."""
        own = (errors.sum(over) + OWN_ERRORS) / (expected.sum(over) + OWN_ERRORS)
        return np.where(self._free[:, None] & (not self._lines), own, 1)

    def _by_way(self, foretold: Floats | Singles) -> Floats:
        calls, chances = self.readings
        by_locus = np.ascontiguousarray(foretold.swapaxes(1, 2), np.float32)
        return np.array([np.einsum("ilk,ilk->il", one[calls], by_locus) for one in chances], dtype=np.float64)
