"""The loops over loci. A grid of chances is (state, locus), for any number of states, and other arrays are flat."""

import math

import numpy as np

from kinband.engine.mendel.arrays import Singles, Table
from kinband.engine.mendel.compiling import inner, reducing


@inner
def fill(out: Singles, value: float) -> None:
    for at in range(out.size):
        out[at] = value


@inner
def add(out: Singles, chances: Singles, share: float) -> None:
    for at in range(out.size):
        out[at] += np.float32(share) * chances[at]


@inner
def copy(out: Singles, chances: Singles) -> None:
    for at in range(out.size):
        out[at] = chances[at]


@inner
def multiply(out: Singles, chances: Singles) -> None:
    for at in range(out.size):
        out[at] *= chances[at]


@inner
def product(out: Singles, one: Singles, other: Singles) -> None:
    for at in range(out.size):
        out[at] = one[at] * other[at]


@inner
def quotient(out: Singles, one: Singles, other: Singles) -> None:
    for at in range(out.size):
        out[at] = one[at] / other[at]


@inner
def divide(out: Singles, chances: Singles) -> None:
    for at in range(out.size):
        out[at] /= chances[at]


@inner
def mix(table: Singles, chances: Singles, out: Singles) -> None:
    """out = table @ chances. Starting a loop costs as much as running it, so each takes three terms where it can."""
    terms = table.shape[1]
    for i in range(table.shape[0]):
        if terms < 3:
            fill(out[i], 0.0)
        for j in range(0, terms - 2, 3):
            a, b, c = table[i, j], table[i, j + 1], table[i, j + 2]
            for locus in range(out.shape[1]):
                three = a * chances[j, locus] + b * chances[j + 1, locus] + c * chances[j + 2, locus]
                out[i, locus] = out[i, locus] + three if j else three
        for j in range(terms - terms % 3, terms):
            add(out[i], chances[j], table[i, j])


@inner
def sum_out(pairs: Singles, chances: Singles, side: int, out: Singles) -> None:
    """From a function of two states to one of the state on this `side`, given the other's chances."""
    states = chances.shape[0]
    step, stride = (states, 1) if side else (1, states)
    for own in range(states):
        first, second = pairs[own * stride], pairs[own * stride + step]
        for locus in range(out.shape[1]):
            out[own, locus] = first[locus] * chances[0, locus] + second[locus] * chances[1, locus]
        for other in range(2, states):
            further = pairs[own * stride + other * step]
            for locus in range(out.shape[1]):
                out[own, locus] += further[locus] * chances[other, locus]


@inner
def normalise(chances: Singles, floor: float, spare: Singles) -> None:
    """Make each locus sum to 1, and keep every chance above `floor`."""
    for locus in range(chances.shape[1]):
        spare[locus] = chances[0, locus] + chances[1, locus]
    for state in range(2, chances.shape[0]):
        for locus in range(chances.shape[1]):
            spare[locus] += chances[state, locus]
    for state in range(chances.shape[0]):
        for locus in range(chances.shape[1]):
            chances[state, locus] = chances[state, locus] / spare[locus] + np.float32(floor)


@inner
def sum_of_products(one: Singles, other: Singles, out: Singles) -> None:
    """For each column, over the rows."""
    for column in range(one.shape[1]):
        out[column] = one[0, column] * other[0, column]
    for row in range(1, one.shape[0]):
        for column in range(one.shape[1]):
            out[column] += one[row, column] * other[row, column]


@reducing
def log_product(chances: Singles, blocks: Table) -> float:
    """The sum over loci of weight x log chance."""
    total, start = 0.0, np.uint64(0)
    for block in range(blocks.size):
        whole, end = 1.0, np.uint64(blocks[block].end)
        for at in range(start, end):
            whole *= chances[at]
        total += blocks[block].weight * math.log(whole + 1e-300)
        start = end
    return total


@reducing
def two_state_log_likelihood(likelihood: Singles, chances: Singles, blocks: Table) -> float:
    """`log_product` of `sum_of_products` in one pass, for the gametes of bands, on which most of the time is spent."""
    total, start = 0.0, np.uint64(0)
    for block in range(blocks.size):
        whole, end = 1.0, np.uint64(blocks[block].end)
        for at in range(start, end):
            whole *= likelihood[0, at] + (likelihood[1, at] - likelihood[0, at]) * chances[1, at]
        total += blocks[block].weight * math.log(whole + 1e-300)
        start = end
    return total


@inner
def uniform(state: Table) -> float:
    """The next number in (0, 1) from SplitMix64, whose state is one word that a chain can carry anywhere."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52)
