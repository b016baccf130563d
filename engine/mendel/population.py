"""The population that founders come from: its allele frequencies, and the inbreeding of founders and of bred plants."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc

from kinband.engine.collection import MISSING, Calls, Floats
from kinband.engine.mendel.errors import Flags
from kinband.engine.mendel.inheritance import BAND

INBREEDING = (0.0, 0.25, 0.5, 0.75, 0.875, 0.94, 0.98)
"""The values among which a coefficient is fitted. From a half on, each is about one more generation of selfing."""
INBRED = 0.5
"""From here on, bred plants are inbred lines."""
LEAST_ALLELES = 40
"""How many alleles a large collection counts for, however few its founders."""
PRIOR_ALLELES = np.array([3, 4.5, 7, 10, 15, 22])
"""How many alleles the mean over all bands may be worth in each band's frequency. Alike bands make it more."""
GRID = np.linspace(0, 1, 33)
DESCENDANT = 0.1
"""What a descendant counts for in an allele's frequency, against a founder."""


@dataclass(frozen=True)
class Population:
    frequencies: Floats
    """Of the allele that gives each band."""
    inbreeding: tuple[float, float]
    """The share of loci that selfing has made homozygous, in founders and in bred plants."""
    without: Floats | None = None
    """The frequencies as estimated without each accession in turn."""

    @classmethod
    def of(cls, calls: Calls, inbreeding: tuple[float, float]) -> "Population":
        """A first estimate, which takes the accessions for unrelated."""
        lacking = ((calls == 0).sum(axis=0) + 1) / ((calls != MISSING).sum(axis=0) + 2)
        return cls(allele_frequencies(lacking, inbreeding[1]), inbreeding)

    def fitted(self, calls: Calls, gametes: Floats, alleles: Floats) -> "Population":
        """`gametes` is each accession's chance of passing on each allele, and `alleles` how many it counts for."""
        if not (calls != MISSING).any():
            return replace(self, without=np.tile(self.frequencies, (len(calls), 1)))
        mean = self.frequencies[(calls != MISSING).any(axis=0)].mean()
        shares = alleles / (alleles.sum() + self._prior_alleles(calls, alleles / 2, mean))
        own = gametes * shares[:, None]
        frequencies = own.sum(axis=0) + mean * (1 - shares.sum())
        return replace(self, frequencies=frequencies, without=(frequencies - own) / (1 - shares[:, None]))

    def _prior_alleles(self, calls: Calls, plants: Floats, mean: float) -> float:
        """The worth of the Beta prior under which the bands' counts are likeliest."""
        lacking = self.genotypes((GRID[1:] + GRID[:-1]) / 2)[0]
        absent, present = (((calls == call) * plants[:, None]).sum(axis=0)[:, None] for call in (0, 1))
        fit = absent * np.log(lacking) + present * np.log1p(-lacking)
        priors = np.diff(betainc(PRIOR_ALLELES[:, None] * mean, PRIOR_ALLELES[:, None] * (1 - mean), GRID))
        by_band = (np.exp(fit - fit.max(axis=1, keepdims=True)) * priors[:, None]).sum(axis=2)
        return float(PRIOR_ALLELES[np.log(by_band + 1e-300).sum(axis=1).argmax()])

    def genotypes(self, frequencies: Floats) -> Floats:
        """A founder's genotype chances, on a new last axis but one."""
        return np.moveaxis(BAND.genotypes(np.array([1 - frequencies, frequencies]), self.inbreeding[0]), 0, -2)

    def leave_out(self, founders: Flags) -> Floats:
        """The factors on these accessions' genotypes that take their own calls out of the frequencies.

        Counted twice, a founder's band would seem homozygous too often, and its children would fit a relative better.
        """
        if self.without is None:
            return np.ones(1)
        return np.asarray(self.genotypes(self.without[founders]) / self.genotypes(self.frequencies))

    def lacking(self, founders: float) -> Floats:
        """The share of plants without each band, when this share of them are founders."""
        inbreeding = founders * self.inbreeding[0] + (1 - founders) * self.inbreeding[1]
        return (1 - inbreeding) * (1 - self.frequencies) ** 2 + inbreeding * (1 - self.frequencies)

    def with_inbreeding(self, inbreeding: tuple[float, float], founders: float) -> "Population":
        """With each band as common as it was. `founders` is their part in the frequencies."""
        mean = founders * inbreeding[0] + (1 - founders) * inbreeding[1]
        return Population(allele_frequencies(self.lacking(founders), mean), inbreeding)


def allele_frequencies(lacking: Floats, inbreeding: float) -> Floats:
    """Those at which plants with this inbreeding lack each band so often."""
    return np.asarray(1 - 2 * lacking / (inbreeding + np.sqrt(inbreeding**2 + 4 * (1 - inbreeding) * lacking)))


def allele_counts(bred: Flags, distinct: Flags) -> Floats:
    """How many alleles each accession counts for in the frequencies. Descendants only repeat their founders'."""
    alleles = 2 * np.where(bred, DESCENDANT, 1) * distinct
    # With few founders the descendants have to stand in for them.
    return np.asarray(np.minimum(alleles * max(1, min(LEAST_ALLELES, distinct.sum() / 2) / alleles.sum()), 2))
