"""What a collection says of its own error rates, and of how close its different plants come to one another.

Some of its plants are each held against the others, as a sample would be. The rates, and then the shares of the kinds
of relationship, are those that maximise this pseudo-likelihood.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Collection, Floats
from kinband.engine.identification.likelihoods import Markers, Model
from kinband.engine.identification.relationships import CLONE, CROSS, KINDS, UNRELATED, Rates

USUAL = Rates(0.03, 0.01)
LEAST, MOST, STEP = 0.002, 0.3, 1.3
"""The range of a rate, and the factor by which the search for it moves."""
MOST_PLANTS, MOST_CHILDREN, EM_STEPS = 80, 400, 60

SAME_CLONE, STRANGER = 0.5, 0.25
"""A sample's prior probability of being a plant of the collection, and the least of being unrelated to all."""
WORSE_GELS = {Rates(0, 0): 0.6, USUAL: 0.3, Rates(0.08, 0.025): 0.08, Rates(0.15, 0.05): 0.02}
"""The prior probability that the sample's rates are the collection's or these, whichever are higher."""
POPULAR = 0.5
"""The prior probability that a parent is drawn by its children in the collection, and not evenly from all plants."""
BENEFIT_OF_DOUBT = 2
"""As how many plants with credible parents a collection starts."""


class Fit(NamedTuple):
    rates: Rates
    prior: Floats
    """A sample's, of each of the `KINDS`."""
    popularity: Floats
    """How many times as likely a parent each plant is as the average one."""
    credible: tuple[float, float]
    """Of what fits as one parent, and as a pair of parents, the share that the dates allow.

    With linked bands or inbred lines a sibling can fit better than a parent. It shows in parents of a plant's own date.
    """


def fit(collection: Collection, markers: Markers, dropout: float | None, false_bands: float | None) -> Fit:
    """`collection` is in order. A rate that is given is not estimated."""
    calls, plants = collection.calls, len(collection.ids)
    rows = _spread(plants, MOST_PLANTS) if plants > 1 else []
    usual = markers.model(USUAL, USUAL)
    near = {row: usual.shortlist(calls[row], without=row) for row in rows}

    @cache
    def by_kind(rates: Rates) -> Floats:
        model = markers.model(rates, rates)
        logs = [model.weigh(calls[row], near[row]).by_kind(plants - 1) for row in rows]
        return np.reshape(logs, (len(rows), len(KINDS)))

    def log_posterior(rates: Rates) -> float:
        # Pairs of relatives would pass misreadings off as inheritance, so they are left out here.
        log_likelihood = _mixture(np.delete(by_kind(rates), range(CROSS + 1, UNRELATED), axis=1))[0]
        # A weak log-normal prior, which decides when the collection is too small to.
        return log_likelihood - float(np.sum(np.log(np.divide(rates, USUAL)) ** 2)) / 2

    steps = [(STEP, 1.0), (1 / STEP, 1.0)] * (dropout is None) + [(1.0, STEP), (1.0, 1 / STEP)] * (false_bands is None)
    given = zip((dropout, false_bands), USUAL, strict=True)
    rates, before = Rates(*(guess if rate is None else max(rate, LEAST) for rate, guess in given)), None
    while rates != before:
        around = [Rates(*np.multiply(rates, step).clip(LEAST, MOST).round(9).tolist()) for step in steps]
        rates, before = max([rates, *around], key=log_posterior), rates

    shares = _mixture(by_kind(rates))[1]
    prior = np.where(np.arange(len(KINDS)) == CLONE, 0, shares)
    prior *= (1 - SAME_CLONE - STRANGER) / prior.sum()
    prior[[CLONE, UNRELATED]] += SAME_CLONE, STRANGER
    return Fit(rates, prior, *_as_parents(collection, markers.model(rates, rates), shares))


def _mixture(logs: Floats) -> tuple[float, Floats]:
    """The log-likelihood and the weights of a mixture, by EM. `logs` is (plant, kind), and no weight falls to 0."""
    peak = logs.max(axis=1, keepdims=True)
    likelihoods, weights = np.exp(logs - peak), np.full(logs.shape[1], 1 / logs.shape[1])
    for _ in range(EM_STEPS):
        weights = (likelihoods / (likelihoods @ weights)[:, None]).sum(axis=0) * weights + 0.5
        weights /= weights.sum()
    return float(np.log(likelihoods @ weights).sum() + peak.sum()), weights


def _as_parents(collection: Collection, model: Model, shares: Floats) -> tuple[Floats, tuple[float, float]]:
    """`Fit.popularity` and `Fit.credible`, from the plants that can have a parent in the collection."""
    calls, t = collection.calls, np.array([accession.date.t for accession in collection.accessions])
    later = np.flatnonzero(np.isfinite(t) & (t > t[0]))
    weighed, own, children = {}, {}, np.zeros(len(t))
    for row in later[_spread(len(later), MOST_CHILDREN)].tolist():
        near = model.shortlist(calls[row], without=row)
        weighed[row] = near.rows, model.weigh(calls[row], near)
        found, older = weighed[row][1].posterior(near.rows, shares, len(t) - 1), t[near.rows] < t[row]
        own[row] = (found.one_parent + (found.pairs + found.pairs.T) @ older) * older
        children[near.rows] += own[row]

    def popularity(counts: Floats) -> Floats:
        return (1 - POPULAR) + POPULAR * (counts * len(t) + 1) / float(children.sum() + 1)

    allowed, fitting = np.full((2, 2), float(BENEFIT_OF_DOUBT))
    for row, (rows, logs) in weighed.items():
        # A plant does not vouch for its own parents.
        found = logs.favouring(popularity((children[rows] - own[row]).clip(0))).posterior(rows, shares, len(t) - 1)
        other_date = t[rows] != t[row]
        allowed += found.one_parent @ other_date, other_date @ found.pairs @ other_date
        fitting += found.one_parent.sum(), found.pairs.sum()
    one, pair = (allowed / fitting).tolist()
    return popularity(children), (one, pair)


def _spread(count: int, most: int) -> list[int]:
    return list(np.unique(np.linspace(0, count - 1, min(most, count)).round().astype(int)).tolist())
