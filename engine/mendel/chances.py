"""Every plant's genotype chances, and what the sampler does with them, over loci of every kind at once.

A likelihood is a function of the states, and need not sum to 1.
"""

from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles, Table, aligned_zeros
from kinband.engine.mendel.compiling import entry, inner, whole
from kinband.engine.mendel.diagonals import blend, contract, fold, normalise_alleles, scale, segregate
from kinband.engine.mendel.inheritance import KIN, SELFING, SPORT, SSR_SLIP, Transmission
from kinband.engine.mendel.kernels import copy, log_product, mix, normalise, sum_of_products, sum_out
from kinband.engine.mendel.kernels import two_state_log_likelihood as two_states
from kinband.engine.mendel.layout import CLASSES, LUMPED, Kind, Layout, genotype_places
from kinband.engine.mendel.pedigree import POPULATION, Pedigree
from kinband.engine.mendel.references import grid, viewer

NEWCOMERS = 200
"""Rows of `gamete` for unsampled plants that are only being tried."""
_ZERO = whole(0)


class Genotypes(NamedTuple):
    """Each of the first arrays has a row for each plant, edge or family, which `Layout` describes."""

    penetrance: Singles
    """The chance of an accession's calls, given each genotype."""
    anterior: Singles
    """Genotype chances given everything but the plant's own calls and descendants."""
    posterior: Singles
    """The chance of its own calls and descendants, given each genotype."""
    marginal: Singles
    """Genotype chances given everything."""
    gamete: Singles
    messages: Singles
    """For each edge, the posterior term that the family gives to that parent."""
    seedling: Singles
    """For each family, the chances of the two gametes that would make a further seedling."""
    spare: Singles
    """Rows long enough for any of the above."""
    sums: Singles
    """Shorter ones, of which no call leaves anything in the first three."""
    chosen: Rows
    """For one family, the allele of each class but the last at each SSR."""
    places: Rows
    parts: Rows
    """The start and the shape of each view below."""
    sizes: Table
    blocks: Table
    ssr_blocks: Table
    any_ssrs: bool | None
    """True or None, which are two types."""

    @classmethod
    def blank(cls, pedigree: Pedigree, layout: Layout) -> "Genotypes":
        size, (bands, states, gametes, loci, alleles) = len(pedigree.plants), layout.sizes[0].tolist()
        genotype, pair = layout.length("genotype"), layout.length("pair")
        shapes = [(pedigree.counts["sampled"][0], genotype), *[(size, genotype)] * 3]
        shapes += [(size + NEWCOMERS, layout.length("gamete")), (2 * size, genotype), (size, pair)]
        shapes += [(14, max(states**2 * bands, genotype, pair, LUMPED**2 * loci))]
        # Zeros take no memory until they are used.
        arrays = (aligned_zeros(*shape) for shape in shapes)
        parts = [(0, rows, bands) for rows in (gametes, states, gametes**2, states**2)]
        parts += [(rows * bands, alleles // 2 + 1, alleles * loci) for rows in (states, gametes**2, gametes)]
        tables = np.zeros((CLASSES - 1, loci), np.intp), genotype_places(alleles), np.array(parts, np.intp)
        return cls(*arrays, layout.spare(), *tables, *layout, bool(loci) or None)  # type: ignore[call-arg,arg-type]


band_gamete, band_genotype, band_pair, band_parents, ssr_genotype, ssr_pair = map(viewer, range(6))
"""Views of a flat array, given the `Genotypes`. `band_parents` has a state for each pair of genotypes."""
ssr_gamete = viewer(6, 1)


@inner
def normalise_genotype(genotypes: Genotypes, chances: Singles, floor: float) -> None:
    sizes = genotypes.sizes[0]
    normalise(band_genotype(genotypes, chances), floor, genotypes.sums[0])
    if sizes.loci:
        normalise_alleles(ssr_genotype(genotypes, chances), sizes.loci, floor, genotypes.sums[0])


@inner
def find_gamete(genotypes: Genotypes, tables: Transmission, plant: int) -> None:
    sizes, chances, out = genotypes.sizes[0], genotypes.marginal[plant], genotypes.gamete[plant]
    mix(
        tables.segregation[whole(plant < len(genotypes.penetrance))],
        band_genotype(genotypes, chances),
        band_gamete(genotypes, out),
    )
    if sizes.loci:
        segregate(ssr_genotype(genotypes, chances), sizes.loci, genotypes.sums, ssr_gamete(genotypes, out))


@inner
def drift(genotypes: Genotypes, table: Singles, chances: Singles, out: Singles) -> None:
    """A copy, with one of `Transmission.drift` applied to the bands."""
    copy(out[: chances.size], chances)
    mix(table, band_genotype(genotypes, chances), band_genotype(genotypes, out))


@inner
def before_selfing(genotypes: Genotypes, likelihood: Singles, inbreeding: float, out: Singles) -> None:
    """At the SSRs, from a plant's likelihood, which sums to 1, to that of the two gametes that began its line."""
    blend(out, likelihood, 1 - inbreeding, likelihood[0], inbreeding, genotypes.sizes[0].loci, genotypes.sums)
    scale(out, 1.0, SSR_SLIP)


@inner
def of_two_gametes(genotypes: Genotypes, tables: Transmission, stock: int, likelihood: Singles, out: Singles) -> None:
    """From a plant's `likelihood` to that of the pair of gametes that made it."""
    sizes = genotypes.sizes[0]
    mix(tables.union[stock], band_genotype(genotypes, likelihood), band_pair(genotypes, out))
    if sizes.loci:
        own = ssr_genotype(genotypes, likelihood)
        before_selfing(genotypes, own, tables.inbreeding[stock], ssr_pair(genotypes, out))


@inner
def of_other_gamete(genotypes: Genotypes, unions: Singles, gamete: Singles, out: Singles) -> None:
    """From the likelihood of a pair of gametes to that of one, given the chances of the other."""
    sizes = genotypes.sizes[0]
    known = band_gamete(genotypes, gamete)
    sum_out(band_pair(genotypes, unions), known, _ZERO, band_gamete(genotypes, out))
    if sizes.loci:
        both, one = ssr_pair(genotypes, unions), ssr_gamete(genotypes, gamete)
        contract(both, one, sizes.loci, genotypes.sums, ssr_gamete(genotypes, out))


@inner
def of_relative(genotypes: Genotypes, table: Singles, out: Singles) -> None:
    """From a gamete's likelihood to twice that of a relative's, which gives half of it, as the population does."""
    sizes, population = genotypes.sizes[0], genotypes.gamete[POPULATION]
    copy(out[: population.size], table)
    for part in range(2):
        states, loci = (sizes.alleles, sizes.loci) if part else (sizes.gametes, sizes.bands)
        start = part * sizes.gametes * sizes.bands
        own, common, into = grid(table, start, states, loci), grid(population, start, states, loci), out[start:]
        if loci:
            sum_of_products(own, common, genotypes.sums[0])
        for state in range(states):
            row = into[state * loci :]
            for locus in range(loci):
                row[locus] += genotypes.sums[0, locus]


@inner
def selfed_share(kind: int) -> float:
    """For a plant with one parent, the chance that its second gamete is from that parent too."""
    return 1.0 if kind == SELFING else 0.0 if kind == KIN else 0.5


@inner
def of_lone_ssr_parent(genotypes: Genotypes, kind: int, inbreeding: float, likelihood: Singles, out: Singles) -> None:
    """`of_lone_parent` at the SSRs, whose grids these are."""
    loci, selfed, each = genotypes.sizes[0].loci, selfed_share(kind), genotypes.sums[3][: out.shape[1]]
    if kind == SPORT:
        before_selfing(genotypes, likelihood, 0.0, out)
        return
    unions = ssr_pair(genotypes, genotypes.spare[1])
    before_selfing(genotypes, likelihood, inbreeding, unions)
    contract(unions, ssr_gamete(genotypes, genotypes.gamete[POPULATION]), loci, genotypes.sums, each)
    for at in range(each.size):
        each[at] = np.float32(1 - selfed) * each[at] + np.float32(selfed / 2) * unions[0, at]
    blend(out, unions, selfed / 2, each, 1.0, loci, genotypes.sums)


@inner
def of_lone_parent(
    genotypes: Genotypes, tables: Transmission, kind: int, stock: int, likelihood: Singles, out: Singles
) -> None:
    """From a plant's `likelihood` to that of the one parent from which it came in this way."""
    pairs = band_parents(genotypes, genotypes.spare[1])
    mix(tables.upward[kind, stock], band_genotype(genotypes, likelihood), pairs)
    population = band_genotype(genotypes, genotypes.anterior[POPULATION])
    sum_out(pairs, population, _ZERO, band_genotype(genotypes, out))
    if genotypes.sizes[0].loci:
        own = ssr_genotype(genotypes, likelihood)
        of_lone_ssr_parent(genotypes, kind, tables.inbreeding[stock], own, ssr_genotype(genotypes, out))


@inner
def _log_likelihood(
    likelihood: Singles, chances: Singles, states: int, sizes: Table, blocks: Table, ssr_blocks: Table, sums: Singles
) -> float:
    bands, loci, total = sizes[0].bands, sizes[0].loci, 0.0
    if states == 2:
        total = two_states(grid(likelihood, 0, 2, bands), grid(chances, 0, 2, bands), blocks)
    elif bands:
        sum_of_products(grid(likelihood, 0, states, bands), grid(chances, 0, states, bands), sums)
        total = log_product(sums, blocks)
    if loci:
        start, width = states * bands, sizes[0].alleles * loci
        rows = 1 if chances.size == start + width else sizes[0].alleles // 2 + 1
        sum_of_products(grid(likelihood, start, rows, width), grid(chances, start, rows, width), sums)
        fold(sums[:width], loci)
        total += log_product(sums, ssr_blocks)
    return total


@inner
def log_likelihood(genotypes: Genotypes, likelihood: Singles, chances: Singles, states: int) -> float:
    """The sum over loci of weight x log (the sum over states of likelihood x chance). A band has so many `states`."""
    bands = genotypes.sizes[0].bands
    if states == 2 and not genotypes.sizes[0].loci:
        return two_states(grid(likelihood, 0, 2, bands), grid(chances, 0, 2, bands), genotypes.blocks)
    return _log_likelihood(
        likelihood, chances, states, genotypes.sizes, genotypes.blocks, genotypes.ssr_blocks, genotypes.sums[0]
    )


@inner
def gamete_fit(genotypes: Genotypes, likelihood: Singles, plant: int) -> float:
    return log_likelihood(genotypes, likelihood, genotypes.gamete[plant], genotypes.sizes[0].gametes)


@inner
def genotype_fit(genotypes: Genotypes, likelihood: Singles, plant: int) -> float:
    return log_likelihood(genotypes, likelihood, genotypes.marginal[plant], genotypes.sizes[0].states)


@entry
def _log_likelihoods(
    likelihoods: Singles, chances: Singles, rows: Rows, states: int, layout: Layout, sums: Singles, out: Floats
) -> None:
    for j in range(rows.size):
        for i in range(likelihoods.shape[0]):
            out[i, j] = _log_likelihood(
                likelihoods[i], chances[rows[j]], states, layout.sizes, layout.blocks, layout.ssr_blocks, sums
            )


def log_likelihoods(layout: Layout, kind: Kind, likelihoods: Singles, chances: Singles, rows: Rows) -> Floats:
    """`log_likelihood` of each of `likelihoods` under each of these `rows` of `chances`."""
    out = np.empty((len(likelihoods), len(rows)))
    _log_likelihoods(likelihoods, chances, rows, layout.shapes(kind)[0][0], layout, layout.spare()[0], out)
    return out
