"""The test of one child at a time, against its definition summed over every pair and genotype."""

from itertools import product

import numpy as np
import pytest

from kinband.engine import Settings
from kinband.engine.collection import Replicates
from kinband.engine.mendel.errors import ErrorModel
from kinband.engine.mendel.inheritance import BAND
from kinband.engine.mendel.layout import Layout
from kinband.engine.mendel.parent_odds import JointFit
from kinband.engine.mendel.tempering import Tempering
from kinband.engine.simulation import Scenario, simulate
from kinband.engine.verdicts import trios
from kinband.engine.verdicts.trio_loci import OFF_TYPE

pytestmark = pytest.mark.slow

DROPOUT, FALSE_BANDS, UNSAMPLED = 0.04, 0.02, 0.3


def naive_factor(calls, allele, child, parent, inbreeding):
    shows = np.array([FALSE_BANDS, 1 - DROPOUT, 1 - DROPOUT])[:, None]
    seen = [np.where(row == -1, 1, np.where(row == 1, shows, 1 - shows)) for row in calls]
    if inbreeding:
        seen = [(1 - OFF_TYPE) * one + OFF_TYPE * (1 - one) for one in seen]
    pure = np.array([1 - allele, 0 * allele, allele])
    founder = (1 - inbreeding) * np.array([(1 - allele) ** 2, 2 * allele * (1 - allele), allele**2]) + inbreeding * pure
    genotypes = [founder * one / (founder * one).sum(axis=0) for one in seen[:child]]

    def calls_given(one, other):
        lacks = (1 - inbreeding) * (1 - one) * (1 - other) + inbreeding * (1 - (one + other) / 2)
        return lacks * seen[child][0] + (1 - lacks) * seen[child][1]

    def crossed(one, other):
        even = calls_given(one, other)
        leaning = sum(((even + (1 - t) * seen[child][0] + t * seen[child][2]) / 2).prod() for t in (one, other)) / 2
        return (1 - trios.LEANING) * even.prod() + trios.LEANING * leaning if inbreeding else even.prod()

    parents = [(None, allele, UNSAMPLED * (1 - trios.RELATED))]
    for row, chances in enumerate(genotypes):
        gamete = chances[1] / 2 + chances[2]
        parents += [
            (row, gamete, (1 - UNSAMPLED) / child),
            (None, (gamete + allele) / 2, UNSAMPLED * trios.RELATED / child),
        ]
    totals = {True: np.zeros(2), False: np.zeros(2)}
    for (one, first, a), (other, second, b) in product(parents, repeat=2):
        prior, likelihood = a * b * (1 - trios.SELFED), crossed(first, second)
        if one is not None and one == other:
            prior = a * trios.SELFED
            likelihood = sum(genotypes[one][g] * calls_given(g / 2, g / 2) for g in range(3)).prod()
        totals[parent in (one, other)] += prior * likelihood, prior
    return np.log(totals[True][0] / totals[True][1] / (totals[False][0] / totals[False][1]))


@pytest.mark.parametrize(("inbreeding", "size"), [(0.0, 8), (0.9, 8), (0.0, 25)])
def test_the_bayes_factor_is_the_sum_over_all_pairs(monkeypatch, inbreeding, size):
    monkeypatch.setattr(trios, "INBREEDING", (inbreeding,))
    calls = simulate(Scenario(size=size, founders=4, bands=48, missing=0.05, seed=size)).collection.in_order().calls
    errors = ErrorModel(calls, Settings(model="mendel", dropout=DROPOUT, false_bands=FALSE_BANDS), Replicates())
    without = np.tile(((calls == 0).sum(axis=0) + 1) / ((calls >= 0).sum(axis=0) + 2), (size + 1, 1))
    layout, no_ssrs = Layout.of(Tempering.of(np.ones(48)).blocks, BAND.segregation), np.zeros((size + 1, 0, 0))
    seen = errors.penetrance(), no_ssrs[1:]
    fit = JointFit({}, {}, layout, seen, [], without, no_ssrs, UNSAMPLED, np.arange(1.0, size + 1))
    model, child = trios.TrioModel(fit, [frozenset([row]) for row in range(size)]), size - 1
    # The frequency at which inbred founders lack each band as often as outbred ones do.
    grid = np.linspace(0, 1, 20001)[:, None]
    lacking = (1 - inbreeding) * (1 - grid) ** 2 + inbreeding * (1 - grid)
    allele = grid[np.abs(lacking - without[-1]).argmin(axis=0), 0]
    for parent in range(0, child, 1 + size // 10):
        found = model.parentages(child, {parent}).odds({parent}).log_factor
        assert found == pytest.approx(naive_factor(calls, allele, child, parent, inbreeding), abs=0.15)
