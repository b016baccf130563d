"""The error model: the chance of each call, given whether the plant carries the band.

Rates are fitted by the pseudo-likelihood, in which each call is foretold by all the others.
"""

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Calls, Floats, Replicates
from kinband.engine.mendel.arrays import Rows
from kinband.engine.mendel.gels import gel_losses
from kinband.engine.settings import Settings

PRIOR_RATES, PRIOR_CALLS = (0.03, 0.01), 200
"""The prior means of dropout and false bands, and how many calls they are worth."""
REPLICATE_CALLS = 400
"""The most that replicate lanes add to that worth. They cannot show an error that repeats in every lane."""
MIXED_SHARE, MIXED_BANDS = 0.002, 0.6
"""The prior share of mixed samples, and the share of the other plant's bands that they show."""
MIXED_EXCESS = 3
"""In median absolute deviations, which makes about two standard deviations."""
LEAST_ERROR, MOST_ERROR = 5e-4, 0.45

Flags = NDArray[np.bool_]


class ErrorModel:
    def __init__(self, calls: Calls, settings: Settings, replicates: Replicates, gels: Rows | None = None) -> None:
        """`gels` numbers each accession's batch, and is -1 where it has none."""
        self.calls, self.gels = calls, gels
        self.given = (settings.dropout, settings.false_bands)
        self.prior, self.prior_calls = error_prior(replicates)
        self.rates = [mean if given is None else given for mean, given in zip(self.prior, self.given, strict=True)]
        """Dropout and false bands, over all bands."""
        self.by_band, self.by_accession = np.ones((2, calls.shape[1])), np.ones((2, len(calls)))
        """How many times those rates each has, as a faint band or poor DNA would."""
        self.even = False
        """Whether those stay 1."""
        self._suspect = _crowded(calls) & (settings.false_bands is None)
        self.mixed = self._suspect.copy()
        """Whether each sample also shows bands of some other plant. All suspects begin so, to keep their children."""
        self.losses: Floats | None = None
        """For each call, the chance that its gel lost the band. None unless the gels are seen to differ."""

    def cell_errors(self) -> Floats:
        """Dropout and false bands before any loss on the gel, shaped (2, accession, band)."""
        by_band = np.array(self.rates)[:, None] * self.by_band
        errors = np.clip(self.by_accession[:, :, None] * by_band[:, None], LEAST_ERROR, MOST_ERROR)
        if self.mixed.any():
            errors[1, self.mixed] = self._mixed_false_bands(self.mixed)
        return np.asarray(errors)

    def shows(self) -> Floats:
        """The chance of a band in a plant that carries it and in one that does not, shaped (2, accession, band)."""
        shows = self.cell_errors()
        shows[0] = 1 - shows[0]
        return shows if self.losses is None else shows * (1 - self.losses)

    def penetrance(self) -> Floats:
        """The chance of each call given each genotype, shaped (accession, 3, band)."""
        chances = (self.calls != 1) + ((self.calls == 1) * 1.0 - (self.calls == 0)) * self.shows()
        return np.stack([chances[1], chances[0], chances[0]], axis=1)

    def expected(self, carried: Floats) -> Floats:
        """The chance of a band in each cell, given the chance that the plant carries it."""
        carrier, other = self.shows()
        return np.asarray(other + carried * (carrier - other))

    def log_likelihood(self, carried: Floats) -> float:
        expected = self.expected(carried)
        return float(np.log(np.where(self.calls == 1, expected, 1 - expected * (self.calls == 0))).sum())

    def fit(self, carried: Floats, telling: Flags) -> None:
        """`carried` is the chance that each plant carries each band, given every call but its own.

        The common rates rest on the `telling` accessions.
        """
        if self.gels is not None:
            dropout, false_bands = self.cell_errors()
            self.losses = gel_losses(self.calls, carried * (1 - dropout) + (1 - carried) * false_bands, self.gels)
        called = (self.calls != MISSING) & ~self.mixed[:, None]
        kept = 1.0 if self.losses is None else 1 - self.losses
        for last in (False, True):
            dropout, false_bands = np.maximum(self.rates, LEAST_ERROR)
            # How the chance of a band moves with the logarithm of each rate.
            slopes = -carried * (kept * dropout), (1 - carried) * (kept * false_bands)
            shows = carried * kept + slopes[0] + slopes[1]
            precision = called / (shows * (1 - shows))
            residuals = (self.calls - shows) * precision
            for kind, slope in enumerate(slopes):
                if self.given[kind] is not None:
                    continue
                scores, information = residuals * slope, precision * slope**2
                rate, worth = max(self.rates[kind], LEAST_ERROR), self.prior_calls
                step = scores.sum(1)[telling].sum() + worth * (self.prior[kind] - rate)
                step /= information.sum(1)[telling].sum() + worth * rate
                self.rates[kind] = float(np.clip(rate * np.clip(1 + step, 0.5, 2), LEAST_ERROR, MOST_ERROR))
                if last and self.even:
                    self.by_band[kind] = self.by_accession[kind] = 1
                elif last:
                    scores -= step * information
                    self.by_band[kind] = _departures(scores.sum(0), information.sum(0))
                    self.by_accession[kind] = _departures(scores.sum(1), information.sum(1))

    def draw_mixed(self, carried: Floats, weights: Floats, cloned: Flags, rng: np.random.Generator) -> None:
        """Only a sample with unusually many bands is suspected, and no member of a clone group.

        Any plant looks like a mixture of its own selfed seedling and something else.
        """
        suspect = self._suspect & ~cloned
        calls, carried = self.calls[suspect], carried[suspect]
        dropout, false_bands = np.clip(np.array(self.rates)[:, None] * self.by_band, LEAST_ERROR, MOST_ERROR)
        kept = 1.0 if self.losses is None else 1 - self.losses[suspect]
        pure, mixed = (
            kept * (carried * (1 - dropout) + (1 - carried) * rate)
            for rate in (false_bands, self._mixed_false_bands(suspect))
        )
        ratios = np.where(calls == 1, mixed / pure, np.where(calls == 0, (1 - mixed) / (1 - pure), 1))
        share = min((self.mixed.sum() + MIXED_SHARE * 100) / (len(self.mixed) + 100), 0.1)
        odds = (np.log(ratios) * weights).sum(axis=1) + np.log(share / (1 - share))
        self.mixed = suspect.copy()
        self.mixed[suspect] = odds > rng.logistic(size=len(odds))

    def _mixed_false_bands(self, rows: Flags) -> Floats:
        """The other plant in a mixed sample shows each band as often as the other accessions do."""
        present, called = self.calls == 1, self.calls != MISSING
        shares = (present.sum(axis=0) - present[rows] + 0.5) / (called.sum(axis=0) - called[rows] + 1)
        return np.asarray(np.minimum(self.rates[1] * self.by_band[1] + MIXED_BANDS * shares, 0.9))


def error_prior(replicates: Replicates) -> tuple[list[float], float]:
    """The prior means of the two rates and their worth in calls, given replicate lanes.

    Two lanes disagree about twice as often as one errs. Which lane erred is unknown, so both means are scaled alike.
    """
    if not (cells := sum(replicates)):
        return list(PRIOR_RATES), PRIOR_CALLS
    carried = (replicates.present + replicates.disagreeing / 2) / cells
    expected = 2 * (carried * PRIOR_RATES[0] + (1 - carried) * PRIOR_RATES[1])
    scale = (replicates.disagreeing / expected + PRIOR_CALLS) / (cells + PRIOR_CALLS)
    return [min(rate * scale, MOST_ERROR) for rate in PRIOR_RATES], PRIOR_CALLS + min(cells, REPLICATE_CALLS)


def _crowded(calls: Calls) -> Flags:
    """The accessions that show unusually many bands, of those that have any call."""
    called, crowded = (calls != MISSING).sum(axis=1), np.zeros(len(calls), dtype=bool)
    if called.any():
        shown = (calls == 1).sum(axis=1)[called > 0] / called[called > 0]
        excess = shown - np.median(shown)
        crowded[called > 0] = excess > MIXED_EXCESS * np.median(np.abs(excess))
    return crowded


def _departures(scores: Floats, information: Floats) -> Floats:
    """Each one's rate over the common rate, shrunk towards 1 by the variance that they show."""
    variance = np.clip((scores**2 - information).sum() / ((information**2).sum() + 1), 0.01, 1)
    return np.asarray(np.maximum(1 + scores / (information + 1 / variance), 0.1))
