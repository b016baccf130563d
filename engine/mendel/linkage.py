"""Weights that stop linked bands from counting as independent evidence."""

import math

import numpy as np

from kinband.engine.collection import MISSING, Floats
from kinband.engine.mendel.bands import Bands
from kinband.engine.mendel.pedigree import Pedigree

SIGNIFICANT = 3.5
"""In standard errors."""
COLUMNS = 512
SIBLINGS = 12
"""So many children of each parent are compared, so that no one family decides."""


def band_weights(bands: Bands, pedigree: Pedigree) -> Floats:
    """How much each band counts.

    Relatives share unlinked bands too, so linkage is judged by what the parents leave unexplained.
    """
    dropout, false_bands = bands.cell_errors()
    lacking = pedigree.above[: pedigree.sampled, 0]
    expected = (1 - lacking) * (1 - dropout) + lacking * false_bands
    usable = (pedigree.born[: pedigree.sampled, None] < np.inf) & ~bands.mixed[:, None] & (bands.calls != MISSING)
    surprise = (bands.calls - expected) * usable
    weights = (bands.weights > 0) / (1 + _echoes(surprise))
    # The square root, as a band that rules a parent out does so whatever its neighbours do. It is what
    # keeps mu calibrated on simulated chromosomes.
    return np.asarray(weights / math.sqrt(_sibling_spread(surprise * np.sqrt(weights), pedigree)))


def _echoes(surprise: Floats) -> Floats:
    """For each band, how many others say the same thing throughout the collection: the sum of squared correlations."""
    surprise = _whole(surprise)
    squares = surprise**2
    totals = squares.sum(axis=0) + 1
    echoes = np.empty(len(totals))
    for start in range(0, len(totals), COLUMNS):
        part = slice(start, start + COLUMNS)
        shared = (surprise[:, part].T @ surprise) ** 2
        linked = shared > SIGNIFICANT**2 * (squares[:, part].T @ squares)
        np.fill_diagonal(linked[:, part], False)
        echoes[part] = (linked * shared / totals).sum(axis=1) / totals[part]
    return echoes


def _sibling_spread(surprise: Floats, pedigree: Pedigree) -> float:
    """How many times more the likeness of siblings varies than it would if bands were inherited one by one.

    This sees loose linkage, whose phase differs from parent to parent. Chance is allowed one standard error.
    """
    surprise, scores = _whole(surprise), []
    for families in pedigree.families[: pedigree.sampled]:
        children = [child for family in families for child in family.children if child < pedigree.sampled]
        rows = surprise[sorted(children)[:SIBLINGS]]
        pairs = np.triu_indices(len(rows), 1)
        likeness, by_chance = (rows @ rows.T)[pairs], (rows**2 @ rows.T**2)[pairs]
        scores += (likeness / np.sqrt(by_chance + 1))[by_chance > 0].tolist()
    if len(scores) < 2:
        return 1.0
    squares = (np.array(scores) - np.mean(scores)) ** 2
    return max(float(squares.mean() - squares.std() / math.sqrt(len(squares))), 1.0)


def _whole(surprise: Floats) -> Floats:
    """Whole numbers add up exactly, whatever the BLAS and its threads."""
    return np.round(64 * surprise)
