"""What one chain believes about each kind of locus: its allele frequencies and its errors.

Arrays are (accession, state, locus). `foretold` is each genotype's chance, given every call but the plant's own.
"""

import numpy as np

from kinband.engine.collection import MISSING, Floats, Replicates
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.errors import ErrorModel, Flags
from kinband.engine.mendel.inheritance import BAND
from kinband.engine.mendel.layout import Layout, allele_pairs
from kinband.engine.mendel.markers import NULL, Markers, Ssrs, snp_readings
from kinband.engine.mendel.miscalls import Miscalls
from kinband.engine.mendel.population import Population
from kinband.engine.mendel.tempering import Tempering
from kinband.engine.settings import Settings

PRIOR_NULL, PRIOR_ALLELES = 0.02, 12
"""The prior mean frequency of an SSR's null allele, and how many alleles the prior of its frequencies is worth."""
_UNSEEN = 1e-9


class TwoAlleles:
    """Bands and SNPs, in the order of their tempering."""

    def __init__(
        self,
        markers: Markers,
        tempering: Tempering,
        settings: Settings,
        replicates: Replicates,
        inbreeding: tuple[float, float],
        gels: Rows | None,
    ) -> None:
        self.tempering, self.calls = tempering, tempering.arranged(markers.calls)
        self.snps = np.flatnonzero(markers.snps[tempering.order])
        bands = self.calls.copy()
        bands[:, self.snps] = MISSING
        self.errors = ErrorModel(bands, settings, replicates, gels)
        self.miscalls = Miscalls(snp_readings(self.calls[:, self.snps]), settings)
        self.has_bands = not markers.snps.all()
        self.population = Population.of(self.calls, inbreeding)

    def gamete(self) -> Floats:
        return np.array([1 - self.population.frequencies, self.population.frequencies])

    def founder(self) -> Floats:
        return self.population.genotypes(self.population.frequencies)

    def penetrance(self) -> Floats:
        found = self.errors.penetrance()
        found[:, :, self.snps] = self.miscalls.penetrance()
        return found

    def fit_frequencies(self, gametes: Singles, alleles: Floats) -> None:
        self.population = self.population.fitted(np.minimum(self.calls, 1), gametes[:, 1].astype(np.float64), alleles)

    def log_likelihood(self, foretold: Floats) -> float:
        return self.errors.log_likelihood(1 - foretold[:, 0]) + self.miscalls.log_likelihood(foretold[:, :, self.snps])

    def residuals(self, anterior: Singles) -> Floats:
        """The calls less what the parents foretell, and 0 where they are missing."""
        expected = self.errors.expected(1 - anterior[:, 0].astype(np.float64))
        expected[:, self.snps] = (anterior[:, 1] + 2 * anterior[:, 2])[:, self.snps]
        return np.asarray((self.calls - expected) * (self.calls != MISSING))


class ManyAlleles:
    """SSRs. They all have one weight."""

    def __init__(self, ssrs: Ssrs, weight: float, settings: Settings) -> None:
        self.shown, self.weight = ssrs.shown, weight
        self.miscalls = Miscalls(ssrs.readings, settings)
        seen = self.shown.any(axis=0)
        self._prior = (1 - PRIOR_NULL) * seen / np.maximum(seen.sum(axis=0), 1) + _UNSEEN
        self._prior[NULL : NULL + 1] = PRIOR_NULL
        self.fit_frequencies(
            (1 - PRIOR_NULL) * self.shown + PRIOR_NULL * self._null(), np.ones(len(self.shown), dtype=bool)
        )

    def founder(self, inbreeding: float) -> Floats:
        return ssr_genotypes(self.frequencies, inbreeding)

    def leave_out(self, founders: Flags, inbreeding: float) -> Floats:
        """As `Population.leave_out`."""
        return np.asarray(ssr_genotypes(self.without[founders], inbreeding) / self.founder(inbreeding))

    def fit_frequencies(self, gametes: Singles | Floats, distinct: Flags) -> None:
        """Each clone counts for one allele where it was read, as founders alone would miss most of the rare ones."""
        own = gametes * (self.shown.any(axis=1) & distinct[:, None])[:, None].astype(np.float64)
        counts = own.sum(axis=0) + PRIOR_ALLELES * self._prior
        without = np.maximum(counts - own, _UNSEEN)
        self.frequencies: Floats = counts / counts.sum(axis=0)
        self.without: Floats = without / without.sum(axis=1, keepdims=True)

    def residuals(self, anterior: Singles) -> Floats:
        """As `TwoAlleles.residuals`, of the dosage of each locus's commonest allele."""
        if not self.shown.size:
            return np.empty((len(anterior), 0))
        commonest = self.shown.sum(axis=0).argmax(axis=0)
        dosages = (allele_pairs(self.shown.shape[1])[:, :, None] == commonest).sum(axis=0)
        shown = np.take_along_axis(self.shown, commonest[None, None], axis=1)[:, 0]
        return np.asarray((2 * shown - (anterior * dosages).sum(axis=1)) * self.shown.any(axis=1))

    def _null(self) -> Floats:
        return np.asarray(np.arange(self.shown.shape[1])[:, None] == NULL, dtype=np.float64)


def ssr_genotypes(frequencies: Floats, inbreeding: float) -> Floats:
    """The genotype chances of a plant from a population with these frequencies, which end in (allele, locus)."""
    first, second = allele_pairs(frequencies.shape[-2])
    one, other = frequencies[..., first, :], frequencies[..., second, :]
    pure = (first == second)[:, None]
    # Even a pure line has a heterozygous locus now and then.
    inbreeding = min(inbreeding, 0.999)
    return np.asarray((1 - inbreeding) * (2 - pure) * one * other + inbreeding * pure * one)


def layout_of(two: TwoAlleles, many: ManyAlleles) -> Layout:
    _, alleles, loci = many.shown.shape
    return Layout.of(two.tempering.blocks, BAND.segregation, loci, alleles, many.weight)
