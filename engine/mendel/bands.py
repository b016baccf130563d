"""What is learnt about each band: its allele frequency, its error rates and how much it counts."""

import numpy as np

from kinband.engine.collection import MISSING, Calls, Floats
from kinband.engine.mendel.arrays import Rows, Singles
from kinband.engine.mendel.kernels import gamete_fit, genotype_fit
from kinband.engine.mendel.pedigree import Pedigree
from kinband.engine.settings import Settings

FIRST_GUESS = (0.04, 0.02)
"""Dropout and false bands, until the data say otherwise."""
GUESS_CALLS = 100
"""How many calls that guess is worth."""
LEAST_ERROR, MOST_ERROR = 5e-4, 0.45
BLOCK = 192
"""As many chances as can be multiplied without underflow."""


class Bands:
    def __init__(self, calls: Calls, settings: Settings) -> None:
        self.calls = calls
        self.given = (settings.dropout, settings.false_bands)
        self.errors = [guess if given is None else given for guess, given in zip(FIRST_GUESS, self.given, strict=True)]
        """Dropout and false bands, over all bands."""
        self.band_errors = np.repeat(np.maximum(self.errors, LEAST_ERROR)[:, None], calls.shape[1], axis=1)
        absent = ((calls == 0).sum(axis=0) + 0.5) / ((calls != MISSING).sum(axis=0) + 1)
        self.frequencies: Floats = 1 - np.sqrt(absent)
        self.weights = np.ones(calls.shape[1])
        self._block()

    def seen(self) -> Floats:
        """The chance of each call given each genotype, shaped (accession, 3, band)."""
        dropout, false_bands = self.band_errors
        shows = np.stack([false_bands, 1 - dropout, 1 - dropout])
        calls = self.calls[:, None]
        return np.where(calls == MISSING, 1, np.where(calls == 1, shows, 1 - shows))

    def gamete_fit(self, below: Floats, ones: Singles, others: Singles, rows: Rows, *, upper: bool = False) -> Floats:
        out = np.full((len(ones), len(rows)), -np.inf)
        gamete_fit(below, ones, others, rows, upper, self._ends, self._block_weights, out)
        return out

    def genotype_fit(self, below: Floats, chances: Singles, rows: Rows) -> Floats:
        out = np.empty(len(rows))
        genotype_fit(below, chances, rows, self._ends, self._block_weights, out)
        return out

    def carried(self, pedigree: Pedigree) -> Floats:
        """Each accession's chance of carrying each band, going by its relatives alone."""
        chances = pedigree.above[: pedigree.sampled] * pedigree.below[: pedigree.sampled]
        chances /= self.seen()
        return np.asarray(1 - chances[:, 0] / chances.sum(axis=1))

    def learn(self, pedigree: Pedigree) -> None:
        """Fit the rates to how well each call is foretold by the accession's relatives."""
        distinct = pedigree.born[: pedigree.sampled] < np.inf
        copies = 2 * pedigree.gamete[: pedigree.sampled][distinct].sum(axis=0, dtype=np.float64)
        self.frequencies = (copies + 0.5) / (2 * distinct.sum() + 1)

        carried = self.carried(pedigree)
        present, absent = self.calls == 1, self.calls == 0
        for _ in range(3):
            dropout, false_bands = self.band_errors
            shown, lost = carried * (1 - dropout), carried * dropout
            false = (1 - carried) * false_bands
            shows = shown + false
            true_present, lost_absent = present * shown / shows, absent * lost / (1 - shows)
            false_present, true_absent = present - true_present, absent - lost_absent
            for kind, (wrong, right) in enumerate(((lost_absent, true_present), (false_present, true_absent))):
                if self.given[kind] is None:
                    self._learn_error(kind, wrong, right)

    def _learn_error(self, kind: int, wrong: Floats, right: Floats) -> None:
        """Each band's rate leans on the common one, the more so the less the bands seem to differ."""
        errors, calls = wrong.sum(axis=0), (wrong + right).sum(axis=0)
        rate = (errors.sum() + GUESS_CALLS * FIRST_GUESS[kind]) / (calls.sum() + GUESS_CALLS)
        rate = self.errors[kind] = float(np.clip(rate, LEAST_ERROR, MOST_ERROR))
        scores = wrong - right * rate / (1 - rate)
        information = (scores**2).sum(axis=0)
        spread = (scores.sum(axis=0) ** 2 - information).sum() / ((information**2).sum() + 1)
        strength = 1 / np.clip(spread, 0.02, 1)
        self.band_errors[kind] = np.clip((errors + strength) / (calls + strength / rate), LEAST_ERROR, MOST_ERROR)

    def reweigh(self, weights: Floats) -> None:
        """Take each band's weight. Bands are put in order of weight, so a pedigree built before is void."""
        order = np.argsort(-weights, kind="stable")
        self.calls, self.band_errors = self.calls[:, order], self.band_errors[:, order]
        self.frequencies, self.weights = self.frequencies[order], weights[order]
        self._block()

    def _block(self) -> None:
        """Neighbours whose weights are within a factor of two share their mean weight."""
        ends, start = [], 0
        while start < len(self.weights):
            start += int((self.weights[start : start + BLOCK] > self.weights[start] * 0.55).sum())
            ends.append(start)
        self._ends = np.array(ends)
        self._block_weights = np.array([block.mean() for block in np.split(self.weights, ends[:-1])])
