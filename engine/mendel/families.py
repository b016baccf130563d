"""Peeling one family: what it says of each parent, each child and a further seedling.

Each function is given the parents' genotype chances without the family, in the spare rows `REST` and `REST + 1`. It
writes its loci of the family's `messages` and `seedling`, and of each child's `anterior`.
"""

from kinband.engine.mendel.arrays import Singles
from kinband.engine.mendel.chances import (
    Genotypes,
    band_genotype,
    band_pair,
    band_parents,
    before_selfing,
    of_lone_ssr_parent,
    selfed_share,
    ssr_gamete,
    ssr_genotype,
    ssr_pair,
)
from kinband.engine.mendel.compiling import inner, pruned, spliced
from kinband.engine.mendel.diagonals import blend, contract, fuse, normalise_alleles, scale, segregate
from kinband.engine.mendel.inheritance import CROSS, SPORT, SSR_SLIP, Transmission
from kinband.engine.mendel.kernels import add, copy, divide, fill, mix, multiply, normalise, quotient, sum_out
from kinband.engine.mendel.layout import CLASSES, LUMPED
from kinband.engine.mendel.pedigree import NONE, POPULATION, Pedigree
from kinband.engine.mendel.references import grid
from kinband.engine.mendel.sibships import (
    COMMON,
    FIRST,
    MASK,
    SECOND,
    SHARES,
    choose_classes,
    gametes_of_both,
    lump,
    lump_parent,
    of_both_parents,
    unlump,
)

REST = 4


@spliced
def peel_bands(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, family: int) -> None:
    """Full siblings are peeled together, and make no loop."""
    plants, own, sizes, work = pedigree.plants, pedigree.families[family], genotypes.sizes[0], genotypes.spare
    states, spare = sizes.states, genotypes.sums[0]
    length = states * states * sizes.bands
    joint, term = band_parents(genotypes, work[1]), band_parents(genotypes, work[2])
    without = band_parents(genotypes, work[3])
    first, second = band_genotype(genotypes, work[REST]), band_genotype(genotypes, work[REST + 1])
    fill(work[1][:length], 1.0)
    child, count = own.child, 0
    while child != NONE:
        below = band_genotype(genotypes, genotypes.posterior[child])
        mix(tables.upward[own.kind, plants[child].stock], below, term)
        multiply(work[1][:length], work[2])
        child, count = plants[child].sibling, count + 1
        if count % 3 == 0 or (child == NONE and count > 1):
            normalise(joint, 1e-15, spare)
    for side in range(2):
        if pedigree.edges[2 * family + side].parent != POPULATION:
            message = band_genotype(genotypes, genotypes.messages[2 * family + side])
            sum_out(joint, first if side else second, side, message)

    for pair in range(states * states):
        one, other = pair // states, pair % states
        for locus in range(sizes.bands):
            joint[pair, locus] *= first[one, locus] * second[other, locus]
    if own.broods:
        seedling = band_pair(genotypes, genotypes.seedling[family])
        mix(tables.meiosis[own.kind], joint, seedling)
        normalise(seedling, 0.0, spare)
    child = own.child
    while child != NONE:
        if own.size > 1:
            below = band_genotype(genotypes, genotypes.posterior[child])
            mix(tables.upward[own.kind, plants[child].stock], below, term)
        quotient(work[3][:length], work[1], work[2])
        above = band_genotype(genotypes, genotypes.anterior[child])
        mix(tables.downward[own.kind, plants[child].stock], without, above)
        normalise(above, 0.0, spare)
        child = plants[child].sibling


@pruned
def peel_ssrs(
    pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, family: int, any_ssrs: bool | None
) -> None:
    if any_ssrs is not None:
        _peel_ssrs(pedigree, genotypes, tables, family)


@inner
def _peel_ssrs(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, family: int) -> None:
    own, edges = pedigree.families[family], pedigree.edges
    sampled = min(edges[2 * family].parent, edges[2 * family + 1].parent) < pedigree.counts[0].sampled
    if own.kind != CROSS:
        _peel_lone_parent(pedigree, genotypes, tables, family)
    elif own.size == 1 and sampled:
        _peel_only_child(pedigree, genotypes, tables, family)
    else:
        _peel_siblings(pedigree, genotypes, tables, family)


@inner
def _after_selfing(genotypes: Genotypes, chances: Singles, inbreeding: float) -> None:
    """From the chances of two gametes to those of the plant's genotype."""
    gamete = genotypes.sums[3][: chances.shape[1]]
    if inbreeding:
        segregate(chances, genotypes.sizes[0].loci, genotypes.sums, gamete)
    scale(chances, 1 - inbreeding, SSR_SLIP)
    if inbreeding:
        add(chances[0], gamete, inbreeding)


@inner
def _lone_gametes(genotypes: Genotypes, parent: Singles, kind: int, out: Singles) -> None:
    """The chances of a child's two gametes, from the weights of its one parent's genotypes."""
    loci, selfed, gamete = genotypes.sizes[0].loci, selfed_share(kind), genotypes.sums[3][: out.shape[1]]
    normalise_alleles(parent, loci, 0.0, genotypes.sums[0])
    if kind == SPORT:
        copy(grid(out, 0, 1, out.size)[0], grid(parent, 0, 1, out.size)[0])
        return
    segregate(parent, loci, genotypes.sums, gamete)
    fuse(gamete, ssr_gamete(genotypes, genotypes.gamete[POPULATION]), loci, genotypes.sums, out)
    if selfed:
        scale(out, 1 - selfed, 0.0)
        add(grid(out, 0, 1, out.size)[0], grid(parent, 0, 1, out.size)[0], selfed / 2)
        add(out[0], gamete, selfed / 2)


@spliced
def _peel_lone_parent(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, family: int) -> None:
    plants, own, sizes, work = pedigree.plants, pedigree.families[family], genotypes.sizes[0], genotypes.spare
    start, end = sizes.states * sizes.bands, genotypes.anterior.shape[1]
    message, term, parent = genotypes.messages[2 * family], work[2], work[3]
    fill(message[start:end], 1.0)
    for downward in range(2):
        child = own.child
        while child != NONE:
            inbreeding = 0.0 if own.kind == SPORT else tables.inbreeding[plants[child].stock]
            if own.size > 1 or not downward:
                below = ssr_genotype(genotypes, genotypes.posterior[child])
                of_lone_ssr_parent(genotypes, own.kind, inbreeding, below, ssr_genotype(genotypes, term))
            if downward:
                copy(parent[start:end], work[REST][start:])
                if own.size > 1:
                    multiply(parent[start:end], message[start:])
                    divide(parent[start:end], term[start:])
                _lone_gametes(
                    genotypes,
                    ssr_genotype(genotypes, parent),
                    own.kind,
                    ssr_genotype(genotypes, genotypes.anterior[child]),
                )
                _after_selfing(genotypes, ssr_genotype(genotypes, genotypes.anterior[child]), inbreeding)
            else:
                multiply(message[start:end], term[start:])
                if own.size > 1:
                    normalise_alleles(ssr_genotype(genotypes, message), sizes.loci, 1e-18, genotypes.sums[0])
            child = plants[child].sibling
    if own.broods:
        multiply(work[REST][start:end], message[start:])
        _lone_gametes(
            genotypes, ssr_genotype(genotypes, work[REST]), own.kind, ssr_pair(genotypes, genotypes.seedling[family])
        )


@spliced
def _peel_only_child(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, family: int) -> None:
    own, sums, loci, work = pedigree.families[family], genotypes.sums, genotypes.sizes[0].loci, genotypes.spare
    unions, inbreeding = ssr_genotype(genotypes, work[1]), tables.inbreeding[pedigree.plants[own.child].stock]
    width, above = unions.shape[1], ssr_genotype(genotypes, genotypes.anterior[own.child])
    before_selfing(genotypes, ssr_genotype(genotypes, genotypes.posterior[own.child]), inbreeding, unions)
    # Rows 4 and 5 get each parent's gamete, and rows 6 and 7 the likelihood of each.
    for side in range(2):
        segregate(ssr_genotype(genotypes, work[REST + side]), loci, sums, sums[4 + side][:width])
        contract(unions, sums[4 + side][:width], loci, sums, sums[7 - side][:width])
    for side in range(2):
        message = ssr_genotype(genotypes, genotypes.messages[2 * family + side])
        blend(message, unions, 0.0, sums[6 + side], 1.0, loci, sums)
    fuse(sums[4][:width], sums[5][:width], loci, sums, above)
    _after_selfing(genotypes, above, inbreeding)
    if own.broods:
        # One parent's genotype is known, so the first child does not tie the two gametes of a second together.
        start, end = genotypes.sizes[0].states * genotypes.sizes[0].bands, genotypes.anterior.shape[1]
        for side in range(2):
            multiply(work[REST + side][start:end], genotypes.messages[2 * family + side][start:])
            segregate(ssr_genotype(genotypes, work[REST + side]), loci, sums, sums[4 + side][:width])
            normalise_alleles(grid(sums[4 + side], 0, 1, width), loci, 0.0, sums[0])
        fuse(sums[4][:width], sums[5][:width], loci, sums, ssr_pair(genotypes, genotypes.seedling[family]))


@spliced
def _peel_siblings(pedigree: Pedigree, genotypes: Genotypes, tables: Transmission, family: int) -> None:
    plants, own, sums, work = pedigree.plants, pedigree.families[family], genotypes.sums, genotypes.spare
    loci = genotypes.sizes[0].loci
    length, wide = LUMPED * LUMPED * loci, LUMPED * loci
    joint, term, classes = (
        grid(work[1], 0, LUMPED, wide),
        grid(work[2], 0, LUMPED, wide),
        grid(sums[8], 0, CLASSES * CLASSES, loci),
    )
    parents = grid(sums[9], 0, 2 * LUMPED, loci)
    choose_classes(
        pedigree, genotypes, family, ssr_genotype(genotypes, work[REST]), ssr_genotype(genotypes, work[REST + 1])
    )
    for side in range(2):
        lump_parent(genotypes, ssr_genotype(genotypes, work[REST + side]), classes, parents[side * LUMPED :])
    fill(work[1][:length], 1.0)
    for downward in range(2):
        child = own.child
        while child != NONE:
            inbreeding, unions = tables.inbreeding[plants[child].stock], ssr_genotype(genotypes, work[3])
            before_selfing(genotypes, ssr_genotype(genotypes, genotypes.posterior[child]), inbreeding, unions)
            lump(genotypes, unions, sums[COMMON], classes)
            of_both_parents(classes, work[3], term)
            if downward:
                for at in range(length):
                    work[2, at] = work[1, at] / work[2, at]
                gametes_of_both(term, work[3], sums[0], classes)
                above = ssr_genotype(genotypes, genotypes.anterior[child])
                unlump(genotypes, classes, sums[SHARES], sums[SHARES + 1], above)
                _after_selfing(genotypes, above, inbreeding)
            else:
                multiply(work[1][:length], work[2])
                normalise_alleles(joint, loci, 1e-18, sums[0])
            child = plants[child].sibling
        if not downward:
            _tell_parents(genotypes, family, joint, parents, classes)
    gametes_of_both(joint, work[3], sums[0], classes)
    unlump(genotypes, classes, sums[SHARES], sums[SHARES + 1], ssr_pair(genotypes, genotypes.seedling[family]))


@spliced
def _tell_parents(genotypes: Genotypes, family: int, joint: Singles, parents: Singles, classes: Singles) -> None:
    """Write both messages, and then weigh the children's `joint` likelihood by the lumped `parents`' chances."""
    loci, mask = parents.shape[1], genotypes.sums[MASK]
    pairs, lumped = grid(joint, 0, LUMPED * LUMPED, loci), grid(genotypes.spare[3], 0, LUMPED, loci)
    for side in range(2):
        sum_out(pairs, parents[:LUMPED] if side else parents[LUMPED:], side, lumped)
        for one in range(LUMPED):
            copy(classes[FIRST[one] * CLASSES + SECOND[one]], lumped[one])
            copy(classes[SECOND[one] * CLASSES + FIRST[one]], lumped[one])
        message = ssr_genotype(genotypes, genotypes.messages[2 * family + side])
        unlump(genotypes, classes, mask, mask, message)
        # `unlump` has counted a heterozygote in both orders.
        add(message[0], message[0], 1.0)
    for pair in range(LUMPED * LUMPED):
        for locus in range(loci):
            pairs[pair, locus] *= parents[pair // LUMPED, locus] * parents[LUMPED + pair % LUMPED, locus]
