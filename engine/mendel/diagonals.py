"""The loops over loci with many alleles, which take time as the genotypes do, and not as the pairs of them.

With A alleles, A odd, each genotype is {a, a + d} modulo A for one allele a and one step d from 0 to A // 2. A grid of
genotypes has a row for each step, and a column for each allele of each locus, the loci running fastest. A gamete is one
such row. So the second allele of every genotype in a row is found by one shift, and each loop is long and plain.
"""

import numpy as np

from kinband.engine.mendel.arrays import Singles
from kinband.engine.mendel.compiling import inner
from kinband.engine.mendel.kernels import copy, fill


@inner
def _twice(gamete: Singles, out: Singles) -> None:
    """So that a shift wraps around."""
    copy(out[: gamete.size], gamete)
    copy(out[gamete.size : 2 * gamete.size], gamete)


@inner
def fold(row: Singles, loci: int) -> None:
    """Sum over the alleles, into the first place of each locus."""
    count = row.size // loci
    while count > 1:
        half, count = count // 2 * loci, count - count // 2
        upper = row[count * loci :]
        for at in range(half):
            row[at] += upper[at]


@inner
def normalise_alleles(chances: Singles, loci: int, floor: float, spare: Singles) -> None:
    """Make each locus of a grid sum to 1, and keep every chance above `floor`."""
    scale = spare[: chances.shape[1]]
    copy(scale, chances[0])
    for step in range(1, chances.shape[0]):
        for at in range(scale.size):
            scale[at] += chances[step, at]
    fold(scale, loci)
    for at in range(loci):
        scale[at] = np.float32(1) / scale[at]
    done = loci
    while done < scale.size:
        copy(scale[done : 2 * done], scale)
        done *= 2
    for step in range(chances.shape[0]):
        for at in range(scale.size):
            chances[step, at] = chances[step, at] * scale[at] + np.float32(floor)


@inner
def contract(pairs: Singles, gamete: Singles, loci: int, spare: Singles, out: Singles) -> None:
    """out[a] = the sum over b of pairs{a, b} x gamete[b]."""
    width, around, sums = gamete.size, spare[0], spare[1]
    _twice(gamete, around)
    fill(sums[: 2 * width], 0.0)
    for at in range(width):
        out[at] = pairs[0, at] * gamete[at]
    for step in range(1, pairs.shape[0]):
        row, second, into = pairs[step], around[step * loci :], sums[step * loci :]
        for at in range(width):
            out[at] += row[at] * second[at]
        for at in range(width):
            into[at] += row[at] * gamete[at]
    wrapped = sums[width:]
    for at in range(width):
        out[at] += sums[at] + wrapped[at]


@inner
def segregate(genotype: Singles, loci: int, spare: Singles, out: Singles) -> None:
    """The chances of a gamete, from those of the genotypes."""
    ones = spare[2][: out.size]
    fill(ones, 1.0)
    contract(genotype, ones, loci, spare, out)
    for at in range(out.size):
        out[at] = np.float32(0.5) * (out[at] + genotype[0, at])


@inner
def blend(out: Singles, pairs: Singles, kept: float, each: Singles, share: float, loci: int, spare: Singles) -> None:
    """out{a, b} = kept x pairs{a, b} + share x (each[a] + each[b]) / 2."""
    width, around, keep, half = out.shape[1], spare[0], np.float32(kept), np.float32(share / 2)
    _twice(each[:width], around)
    for step in range(out.shape[0]):
        row, own, second = out[step], pairs[step], around[step * loci :]
        for at in range(width):
            row[at] = keep * own[at] + half * (around[at] + second[at])


@inner
def fuse(one: Singles, other: Singles, loci: int, spare: Singles, out: Singles) -> None:
    """The chances of the genotypes that two gametes make."""
    _twice(one, spare[0])
    _twice(other, spare[1])
    for at in range(one.size):
        out[0, at] = one[at] * other[at]
    for step in range(1, out.shape[0]):
        row, first, second = out[step], spare[0][step * loci :], spare[1][step * loci :]
        for at in range(one.size):
            row[at] = one[at] * second[at] + other[at] * first[at]


@inner
def scale(pairs: Singles, factor: float, extra: float) -> None:
    """pairs = factor x pairs + extra."""
    for step in range(pairs.shape[0]):
        for at in range(pairs.shape[1]):
            pairs[step, at] = np.float32(factor) * pairs[step, at] + np.float32(extra)
