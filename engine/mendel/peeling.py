"""What a pedigree implies about every plant's hidden genotype, by iterated peeling. It is exact without loops."""

import numpy as np

from kinband.engine.mendel.arrays import Singles
from kinband.engine.mendel.chances import Genotypes, drift, find_gamete, normalise_genotype
from kinband.engine.mendel.compiling import entry, inner, spliced
from kinband.engine.mendel.families import REST, peel_bands, peel_ssrs
from kinband.engine.mendel.inheritance import CROSS, Transmission
from kinband.engine.mendel.kernels import copy, divide, fill, multiply, product
from kinband.engine.mendel.pedigree import NONE, POPULATION, Pedigree
from kinband.engine.mendel.references import by_address

SPREAD_FAMILIES, SPREAD_SIZE = 6, 12
"""One child says little about a parent of more families, or a larger one, so those wait for the end of the sweep."""
_WEAKEST, _LEAST = 1e-8, 1e-24
_DRIFTED = 12
"""A spare row."""


@inner
def _drifts(pedigree: Pedigree, tables: Transmission, edge: int, parent: int) -> bool:
    """Whether this parent is an inbred line that is known by a sample, and was crossed."""
    return bool(
        tables.drift.size and parent < pedigree.counts[0].sampled and pedigree.families[edge // 2].kind == CROSS
    )


@inner
def take_in(
    pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, edge: int, parent: int, likelihood: Singles
) -> None:
    """Multiply a plant's `likelihood` by the posterior term that it has as the parent at this edge."""
    drifts = _drifts(pedigree, tables, edge, parent)
    if drifts:
        drift(genotypes, tables.drift[0], genotypes.messages[edge], genotypes.spare[_DRIFTED])
    multiply(likelihood, genotypes.spare[_DRIFTED] if drifts else genotypes.messages[edge])


@inner
def _combine(genotypes: Genotypes, tables: Transmission, plant: int) -> None:
    marginal = genotypes.marginal[plant]
    product(marginal, genotypes.anterior[plant], genotypes.posterior[plant])
    normalise_genotype(genotypes, marginal, 1e-12)
    find_gamete(genotypes, tables, plant)


@spliced
def _peel(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, family: int) -> None:
    """Pass on what one family says of each member's genotype."""
    anterior, posterior = genotypes.anterior, genotypes.posterior
    for edge in range(2 * family, 2 * family + 2):
        parent, rest = pedigree.edges[edge].parent, genotypes.spare[REST + edge % 2][: anterior.shape[1]]
        if parent == POPULATION:
            copy(rest, anterior[parent])
        else:
            drifts, spare = _drifts(pedigree, tables, edge, parent), genotypes.spare[_DRIFTED]
            if drifts:
                drift(genotypes, tables.drift[0], genotypes.messages[edge], spare)
            divide(posterior[parent], spare if drifts else genotypes.messages[edge])
            product(rest, anterior[parent], posterior[parent])
            normalise_genotype(genotypes, rest, _WEAKEST)
            if drifts:
                drift(genotypes, tables.drift[1], rest, spare)
                copy(rest, spare)
    if genotypes.sizes[0].bands:
        peel_bands(pedigree, genotypes, tables, family)
    peel_ssrs(pedigree, genotypes, tables, family, genotypes.any_ssrs)
    for edge in range(2 * family, 2 * family + 2):
        parent = pedigree.edges[edge].parent
        if parent != POPULATION:
            normalise_genotype(genotypes, genotypes.messages[edge], _WEAKEST)
            take_in(pedigree, genotypes, tables, edge, parent, posterior[parent])
            normalise_genotype(genotypes, posterior[parent], _LEAST)
            _combine(genotypes, tables, parent)
    child = pedigree.families[family].child
    while child != NONE:
        _combine(genotypes, tables, child)
        child = pedigree.plants[child].sibling


@inner
def propagate(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission) -> None:
    """Bring the genotypes up to date with the pedigree's changes, as far as the next relatives."""
    plants, families, edges, counts = pedigree.plants, pedigree.families, pedigree.edges, pedigree.counts[0]
    changed = counts.stale
    for at in range(changed):
        for edge in range(2 * pedigree.stale[at], 2 * pedigree.stale[at] + 2):
            if edges[edge].new:
                fill(genotypes.messages[edge], 1.0)
                edges[edge].new = False
    for at in range(counts.touched):
        plant, spread = pedigree.touched[at, 0], pedigree.touched[at, 1]
        posterior, edge, first = genotypes.posterior[plant], plants[plant].edge, counts.stale
        if plant < counts.sampled:
            copy(posterior, genotypes.penetrance[plant])
        else:
            fill(posterior, 1.0)
        normalise_genotype(genotypes, posterior, _LEAST)
        if plants[plant].family == NONE:
            copy(genotypes.anterior[plant], genotypes.anterior[POPULATION])
        elif spread and families[plants[plant].family].size <= SPREAD_SIZE:
            pedigree.stale[counts.stale] = plants[plant].family
            counts.stale += 1
        while edge != NONE:
            take_in(pedigree, genotypes, tables, edge, plant, posterior)
            normalise_genotype(genotypes, posterior, _LEAST)
            last = changed and edge // 2 == pedigree.stale[changed - 1]
            if spread and not last and families[edge // 2].size <= SPREAD_SIZE:
                pedigree.stale[counts.stale] = edge // 2
                counts.stale += 1
            edge = edges[edge].next
        if counts.stale - first > SPREAD_FAMILIES:
            counts.stale = first
        if plants[plant].family == NONE or plant < counts.sampled or genotypes.anterior[plant, 0] > 0:
            _combine(genotypes, tables, plant)
    for at in range(counts.stale):
        if families[pedigree.stale[at]].size:
            _peel(pedigree, genotypes, tables, pedigree.stale[at])
    counts.stale = counts.touched = 0


@entry
def _peel_stale(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission) -> None:
    propagate(by_address(pedigree), by_address(genotypes), by_address(tables))


def peel_all(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission) -> None:
    """Peel every family, up the pedigree and down again."""
    counts, used = pedigree.counts, np.flatnonzero(pedigree.families["size"])
    born = pedigree.plants["born"][pedigree.edges["parent"].reshape(-1, 2)[used]].max(axis=1)
    used = used[np.argsort(born, kind="stable")]
    counts["stale"], counts["touched"] = 2 * len(used), counts["rows"]
    pedigree.stale[: 2 * len(used)] = np.concatenate([used[::-1], used])
    rows = counts["rows"][0]
    pedigree.touched[:rows] = np.column_stack([np.arange(rows), np.zeros(rows)])
    _peel_stale(pedigree, genotypes, tables)
