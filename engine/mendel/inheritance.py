"""The transmission tables. The kernels take the numbers of genotypes and alleles from their shapes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import Floats
from kinband.engine.mendel.arrays import Singles

# The kinds of origin. Only a wild or unsampled plant can be UNRELATED, KIN or CLOSE_KIN.
CROSS, SELFING, SPORT, KIN, CLOSE_KIN, UNRELATED = range(6)
KINDS = 6
# The stocks, each with its own inbreeding coefficient.
FOUNDERS, BRED = range(2)

SLIP = 2e-4
"""The chance of each genotype that Mendel forbids, so that no single band can veto a pedigree."""
LINE_SLIP = 2e-3
"""The same among inbred lines, which have had generations in which to gain a stray allele."""
ONE_GAMETE, OTHER_ALLELE = 0.8, 0.0125
"""Among inbred lines, the chance at a locus that a whole family got one gamete from an accession, as through one F1,
and then that its allele is not the sample's: the sampled plant of a line is seldom quite the one that was crossed."""
SSR_SLIP = 1e-6
"""The same at an SSR, which has hundreds of genotypes. It stands for mutation too, also in a sport."""
MUTATION = 0.004
"""The chance that a sport differs from its source at a locus."""


class Locus(NamedTuple):
    """A kind of marker, with K genotypes and A alleles."""

    segregation: Floats
    """(K, A): the chance that a gamete carries each allele."""
    fusion: Floats
    """(A, A, K): the genotype that two gametes make."""
    mutation: Floats
    """(K, K): a sport's genotype, given its source's."""

    def homozygotes(self) -> Floats:
        """(A, K)."""
        return np.asarray(np.einsum("aak->ak", self.fusion))

    def drift(self) -> Floats:
        """(K, K): what an inbred line was to one of its families, given the genotype of its sampled plant."""
        states, alleles = self.segregation.shape
        swaps = np.where(np.eye(alleles), 1 - OTHER_ALLELE, OTHER_ALLELE / (alleles - 1))
        return np.asarray(
            (1 - ONE_GAMETE) * np.eye(states) + ONE_GAMETE * self.segregation @ swaps @ self.homozygotes()
        )

    def union(self, inbreeding: float, slip: float = SLIP) -> Floats:
        """(A, A, K): as `fusion`, after the selfing that makes a share `inbreeding` of the loci homozygous."""
        pure = self.homozygotes()
        made = (1 - inbreeding) * self.fusion + inbreeding * (pure[:, None] + pure) / 2
        return np.asarray(made * (1 - len(self.mutation) * slip) + slip)

    def genotypes(self, frequencies: Floats, inbreeding: float) -> Floats:
        """(K, locus), of a plant from a population with these allele frequencies, which are (A, locus)."""
        return np.asarray(np.einsum("abk,a...,b...->k...", self.union(inbreeding), frequencies, frequencies))


BAND = Locus(
    segregation=np.array([[1, 0], [0.5, 0.5], [0, 1]]),
    fusion=np.eye(3)[[[0, 1], [1, 2]]],
    mutation=np.eye(3) * (1 - MUTATION) + MUTATION * np.array([[0, 0.95, 0.05], [0.5, 0, 0.5], [0.05, 0.95, 0]]),
)
"""A genotype is 0, 1 or 2 copies of the allele that gives the band, which is the second."""


class Transmission(NamedTuple):
    """A locus's tables as the kernels read them, with a pair of genotypes or alleles as one index."""

    upward: Singles
    """(kind, stock, K x K, K): the child's genotype, given its parents'."""
    downward: Singles
    """Its transpose, (kind, stock, K, K x K)."""
    meiosis: Singles
    """(kind, A x A, K x K): the two gametes, given the parents' genotypes."""
    union: Singles
    """(stock, A x A, K)."""
    segregation: Singles
    """(2, A, K): of an unsampled plant, and of an accession, after any drift."""
    drift: Singles
    """Among inbred lines, `Locus.drift` and its transpose. Otherwise it is empty."""
    inbreeding: Floats
    """Of each stock, for the SSRs, whose tables would be too large to write out."""

    @classmethod
    def of(cls, locus: Locus, inbreeding: Sequence[float], lines: bool = False) -> "Transmission":
        """`inbreeding` is that of each stock. A plant with one parent has the population for its second."""
        states, alleles = locus.segregation.shape
        meiosis: Floats = np.empty((KINDS, states, states, alleles, alleles))
        meiosis[:] = np.einsum("ga,hb->ghab", locus.segregation, locus.segregation)
        meiosis[SELFING] = np.einsum("ga,gb->gab", locus.segregation, locus.segregation)[:, None]
        meiosis[CLOSE_KIN] = (meiosis[SELFING] + meiosis[CROSS]) / 2
        meiosis = meiosis.reshape(KINDS, states**2, alleles**2)
        slip, drift = (LINE_SLIP, locus.drift()) if lines else (SLIP, np.eye(states))
        union = np.array([locus.union(one, slip).reshape(alleles**2, states) for one in inbreeding])
        upward = np.einsum("kpa,sag->kspg", meiosis, union)
        upward[SPORT] = np.repeat(locus.mutation, states, axis=0)
        segregation = np.array([locus.segregation.T, (drift @ locus.segregation).T])
        drifts = np.array([drift, drift.T])[: 2 * lines]
        tables = upward, upward.swapaxes(2, 3), meiosis.swapaxes(1, 2), union, segregation, drifts
        return cls(*(np.ascontiguousarray(table, dtype=np.float32) for table in tables), np.array(inbreeding))  # type: ignore[call-arg,arg-type]
