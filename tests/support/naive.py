"""The paper's model written as its definition reads, in exact fractions."""

import itertools
import math
from fractions import Fraction

from kinband.engine import MISSING


def naive_mu(data, delta=0.15, epsilon=0.05):
    """{child: {(parent, parent): mu}}, with older parents first. A child with no possible pair has {}."""
    order = sorted(range(len(data.ids)), key=lambda row: (data.accessions[row].date.t, data.ids[row]))
    columns = [column for column in data.calls.T.tolist() if set(column) != {MISSING}]
    result = {}
    for i in order:
        older = [j for j in order if data.accessions[j].date.t < data.accessions[i].date.t]
        nu = {
            (data.ids[j], data.ids[k]): math.prod(
                Fraction(_chance(column, i, j, k, delta, epsilon)) for column in columns
            )
            for j, k in itertools.combinations_with_replacement(older, 2)
        }
        if older:
            total = sum(nu.values())
            result[data.ids[i]] = {pair: float(value / total) for pair, value in nu.items() if value}
    return result


def _chance(column, i, j, k, delta, epsilon):
    if column[i] == MISSING:
        return 1.0
    absent = column.count(0) / (column.count(0) + column.count(1))
    s = math.sqrt(absent)
    shows = [epsilon, min(1 / (1 + s) - delta, 1), min((1 + 2 * s) / (1 + s) ** 2 - delta, 1)]

    def states(call):
        return [(0, absent), (1, 1 - absent)] if call == MISSING else [(call, 1)]

    return sum(
        weight_j * weight_k * (shows[x + y] if column[i] else 1 - shows[x + y])
        for x, weight_j in states(column[j])
        for y, weight_k in states(column[k])
    )
