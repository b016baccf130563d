"""Weights that stop linked bands from counting as independent evidence."""

import numpy as np

from kinband.engine.collection import MISSING, Floats
from kinband.engine.mendel.bands import Bands
from kinband.engine.mendel.pedigree import Pedigree

SIGNIFICANT = 3.5
"""In standard errors."""
COLUMNS = 512


def band_weights(bands: Bands, pedigree: Pedigree) -> Floats:
    """One over the number of bands that say the same thing.

    Relatives share unlinked bands too, so the test is on what the parents leave unexplained.
    """
    distinct = np.flatnonzero(pedigree.born[: pedigree.sampled] < np.inf)
    calls, lacking = bands.calls[distinct], pedigree.above[distinct, 0]
    dropout, false_bands = bands.cell_errors()[:, distinct]
    expected = (1 - lacking) * (1 - dropout) + lacking * false_bands
    # Whole numbers add up exactly, whatever the BLAS and its threads.
    surprise = np.round(64 * np.where(calls == MISSING, 0, calls - expected))
    squares = surprise**2
    totals = squares.sum(axis=0) + 1
    echoes = np.empty(len(totals))
    for start in range(0, len(totals), COLUMNS):
        part = slice(start, start + COLUMNS)
        shared = (surprise[:, part].T @ surprise) ** 2
        by_chance = squares[:, part].T @ squares
        linked = shared > SIGNIFICANT**2 * by_chance
        np.fill_diagonal(linked[:, part], False)
        echoes[part] = (linked * shared / totals).sum(axis=1) / totals[part]
    return np.asarray((bands.weights > 0) / (1 + echoes))
