"""Where each locus's chances lie in a plant's flat arrays: first the loci with two alleles, and then the SSRs.

Each part is (state, locus). The states are a gamete's alleles, a plant's genotypes, or the pairs of gametes that make
one. At an SSR such a pair has no order, and so is laid out as a genotype is.
"""

from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Rows, Singles, Table, aligned_zeros, fields

SIZES = fields("bands states gametes loci alleles")
"""`bands` loci have so many `states` of a genotype and `gametes`. `loci` SSRs have so many `alleles` each."""
BLOCK = fields("end", "weight")
"""A run of loci with one weight, whose chances are multiplied so that the run needs one logarithm."""
LONGEST_SSR_BLOCK = 24
"""As many SSRs' chances as can be multiplied without underflow."""
CLASSES = 6
"""Of an SSR's alleles in a family of full siblings: the null, the four that they show most, and all the others."""
LUMPED = CLASSES * (CLASSES + 1) // 2
"""The genotypes of those classes."""

Kind = Literal["gamete", "genotype", "pair"]


@cache
def allele_pairs(alleles: int) -> Rows:
    """(2, genotype): the two alleles of each genotype of an SSR, in the order of `diagonals`."""
    step, first = np.divmod(np.arange(alleles * (alleles + 1) // 2), max(alleles, 1))
    return np.stack([first, (first + step) % max(alleles, 1)])


@cache
def genotype_places(alleles: int) -> Rows:
    """(allele, allele): their genotype."""
    places, (first, second) = np.zeros((alleles, alleles), np.intp), allele_pairs(alleles)
    places[first, second] = places[second, first] = np.arange(len(first))
    return places


class Layout(NamedTuple):
    sizes: Table
    """One row."""
    blocks: Table
    ssr_blocks: Table

    @classmethod
    def of(cls, blocks: Table, segregation: Floats, loci: int = 0, alleles: int = 0, weight: float = 1.0) -> "Layout":
        """`blocks` and `segregation` are of the first part, and the rest is of the SSRs."""
        sizes = np.array([(blocks["end"].max(initial=0), *segregation.shape, loci, alleles)], SIZES)
        ends = range(LONGEST_SSR_BLOCK, loci + LONGEST_SSR_BLOCK, LONGEST_SSR_BLOCK)
        return cls(sizes, blocks, np.array([(min(end, loci), weight) for end in ends], BLOCK))

    def shapes(self, kind: Kind) -> tuple[tuple[int, int], tuple[int, int]]:
        bands, states, gametes, loci, alleles = self.sizes[0].tolist()
        first = {"gamete": gametes, "genotype": states, "pair": gametes**2}[kind]
        return (first, bands), (alleles if kind == "gamete" else alleles * (alleles + 1) // 2, loci)

    def length(self, kind: Kind) -> int:
        return sum(states * loci for states, loci in self.shapes(kind))

    def parts(self, flat: Singles, kind: Kind = "genotype") -> tuple[Singles, Singles]:
        """Views of both parts, with the last axis made into (state, locus)."""
        (first, second), others = self.shapes(kind), flat.shape[:-1]
        cut = first[0] * first[1]
        return flat[..., :cut].reshape(*others, *first), flat[..., cut:].reshape(*others, *second)

    def spare(self) -> Singles:
        """Rows for the kernels' short-lived sums."""
        bands, _, _, loci, alleles = self.sizes[0].tolist()
        return aligned_zeros(10, max(bands, 2 * max(alleles, LUMPED) * loci))


def joined(*parts: Floats | Singles) -> Singles:
    """The flat array of these parts, each of which ends in (state, locus)."""
    flat = [part.reshape(*part.shape[:-2], part.shape[-2] * part.shape[-1]) for part in parts]
    return np.concatenate(flat, axis=-1, dtype=np.float32)
