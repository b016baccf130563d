"""Peeling the SSRs of a cross with several seedlings.

That takes a sum over the pairs of the parents' genotypes, of which 30 alleles make 200,000. But two parents have four
alleles at most. So the family's commonest four and the null are kept apart, and the others count as one.
"""

import numpy as np

from kinband.engine.mendel.arrays import Singles
from kinband.engine.mendel.chances import Genotypes, ssr_gamete
from kinband.engine.mendel.compiling import inner
from kinband.engine.mendel.diagonals import contract, fold, fuse, normalise_alleles, segregate
from kinband.engine.mendel.kernels import add, copy, fill, multiply
from kinband.engine.mendel.layout import CLASSES, LUMPED
from kinband.engine.mendel.pedigree import NONE, POPULATION, Pedigree
from kinband.engine.mendel.references import grid

OTHER = CLASSES - 1
FIRST, SECOND = (np.ascontiguousarray(classes) for classes in np.triu_indices(CLASSES))
"""The classes of each lumped genotype."""
MASK, COMMON, SHARES = 4, 5, 6
"""Rows of `sums`: 1 for each of the other alleles, and their shares in the population and in each parent's gamete."""


@inner
def _among_others(genotypes: Genotypes, out: Singles) -> None:
    """Turn a gamete's chances into those given that it has one of the other alleles."""
    multiply(out, genotypes.sums[MASK])
    normalise_alleles(grid(out, 0, 1, out.size), genotypes.sizes[0].loci, 0.0, genotypes.sums[0])


@inner
def choose_classes(pedigree: Pedigree, genotypes: Genotypes, family: int, first: Singles, second: Singles) -> None:
    """`first` and `second` are the parents' genotype chances without this family."""
    loci, alleles, sums = genotypes.sizes[0].loci, genotypes.sizes[0].alleles, genotypes.sums
    shown, mask, child = sums[COMMON][: alleles * loci], sums[MASK], pedigree.families[family].child
    fill(shown, 0.0)
    fill(mask, 1.0)
    while child != NONE:
        add(shown, ssr_gamete(genotypes, genotypes.gamete[child]), 1.0)
        child = pedigree.plants[child].sibling
    for locus in range(loci):
        for place in range(OTHER):
            best = 0
            for allele in range(1, alleles if place else 0):
                best = allele if shown[allele * loci + locus] > shown[best * loci + locus] else best
            genotypes.chosen[place, locus], shown[best * loci + locus], mask[best * loci + locus] = best, -1, 0
    copy(shown, ssr_gamete(genotypes, genotypes.gamete[POPULATION]))
    _among_others(genotypes, shown)
    for side in range(2):
        segregate(second if side else first, loci, sums, sums[SHARES + side][: shown.size])
        _among_others(genotypes, sums[SHARES + side][: shown.size])


@inner
def lump(genotypes: Genotypes, pairs: Singles, weights: Singles, out: Singles) -> None:
    """From a grid of genotypes to (class x class, locus), with the other alleles summed by these weights."""
    loci, chosen, width = genotypes.sizes[0].loci, genotypes.chosen, pairs.shape[1]
    each, flat = genotypes.sums[3][:width], grid(pairs, 0, pairs.size // loci, loci)
    contract(pairs, weights[:width], loci, genotypes.sums, each)
    for i in range(OTHER):
        for locus in range(loci):
            allele = chosen[i, locus]
            out[i * CLASSES + OTHER, locus] = out[OTHER * CLASSES + i, locus] = each[allele * loci + locus]
            for j in range(OTHER):
                out[i * CLASSES + j, locus] = flat[genotypes.places[allele, chosen[j, locus]], locus]
    multiply(each, weights)
    fold(each, loci)
    copy(out[OTHER * CLASSES + OTHER], each)


@inner
def lump_parent(genotypes: Genotypes, chances: Singles, classes: Singles, out: Singles) -> None:
    """The chance of each lumped genotype, as (genotype, locus). `classes` is room for `lump`."""
    lump(genotypes, chances, genotypes.sums[MASK], classes)
    for lumped in range(LUMPED):
        copy(out[lumped], classes[FIRST[lumped] * CLASSES + SECOND[lumped]])
    # `lump` has counted each heterozygote of two other alleles twice, and each homozygote once.
    pure = genotypes.sums[3][: chances.shape[1]]
    copy(pure, chances[0])
    multiply(pure, genotypes.sums[MASK])
    fold(pure, out.shape[1])
    for locus in range(out.shape[1]):
        out[LUMPED - 1, locus] = (out[LUMPED - 1, locus] + pure[locus]) / 2


@inner
def unlump(genotypes: Genotypes, classes: Singles, first: Singles, second: Singles, out: Singles) -> None:
    """From the chances of two gametes' classes to those of the genotypes, given each one's shares of other alleles."""
    loci, alleles, chosen = genotypes.sizes[0].loci, genotypes.sizes[0].alleles, genotypes.chosen
    width, flat = out.shape[1], grid(out, 0, out.size // loci, loci)
    ones, others, both = grid(first, 0, alleles, loci), grid(second, 0, alleles, loci), genotypes.sums[3][:width]
    for allele in range(alleles):
        for locus in range(loci):
            both[allele * loci + locus] = ones[allele, locus] * classes[OTHER * CLASSES + OTHER, locus]
    fuse(both, second[:width], loci, genotypes.sums, out)
    for locus in range(loci):
        for i in range(OTHER):
            places = genotypes.places[chosen[i, locus]]
            as_first, as_second = classes[i * CLASSES + OTHER, locus], classes[OTHER * CLASSES + i, locus]
            for allele in range(alleles):
                flat[places[allele], locus] = as_first * others[allele, locus] + as_second * ones[allele, locus]
            for j in range(i + 1):
                turned = classes[j * CLASSES + i, locus] if j < i else np.float32(0)
                flat[places[chosen[j, locus]], locus] = classes[i * CLASSES + j, locus] + turned


@inner
def of_both_parents(classes: Singles, spare: Singles, out: Singles) -> None:
    """From the likelihood of two gametes' classes to four times that of the parents' lumped genotypes.

    `out` has a row for each of the first parent's, which holds (the second's, locus).
    """
    loci = classes.shape[1]
    half = grid(spare, 0, CLASSES, LUMPED * loci)
    for i in range(CLASSES):
        for lumped in range(LUMPED):
            one, other = classes[i * CLASSES + FIRST[lumped]], classes[i * CLASSES + SECOND[lumped]]
            for locus in range(loci):
                half[i, lumped * loci + locus] = one[locus] + other[locus]
    for lumped in range(LUMPED):
        one, other = half[FIRST[lumped]], half[SECOND[lumped]]
        for at in range(out.shape[1]):
            out[lumped, at] = one[at] + other[at]


@inner
def gametes_of_both(joint: Singles, spare: Singles, sums: Singles, out: Singles) -> None:
    """From the weights of the parents' lumped genotypes to the chances of their two gametes' classes."""
    loci = out.shape[1]
    half = grid(spare, 0, CLASSES, LUMPED * loci)
    fill(spare[: half.size], 0.0)
    for lumped in range(LUMPED):
        add(half[FIRST[lumped]], joint[lumped], 1.0)
        add(half[SECOND[lumped]], joint[lumped], 1.0)
    for pair in range(CLASSES * CLASSES):
        fill(out[pair], 0.0)
    for i in range(CLASSES):
        for lumped in range(LUMPED):
            one, other = out[i * CLASSES + FIRST[lumped]], out[i * CLASSES + SECOND[lumped]]
            for locus in range(loci):
                one[locus] += half[i, lumped * loci + locus]
                other[locus] += half[i, lumped * loci + locus]
    normalise_alleles(grid(out, 0, CLASSES, CLASSES * loci), loci, 0.0, sums)
