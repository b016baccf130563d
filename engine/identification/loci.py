"""The likelihood of a sample's SSR or SNP genotypes under each relationship to a collection's plants.

Loci are independent. The chance of a reading, given the true alleles a and b, is u(a) v(b) + v(a) u(b). With m(a, x)
the chance that a is read as x, and d the dropout,

    x/y     u = m(., x)    v = (1 - d) m(., y)
    x/x     u = m(., x)    v = (1 - d) m(., x) / 2 + (1 for the null allele, and d / 2 for any other).

Three alleles count as any two of them. Under Hardy-Weinberg, a plant with that reading has one allele drawn in
proportion to p u and the other to p v, where p are the frequencies. So each likelihood is a few products of averages
of the sample's u and v over those draws.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Calls, Floats
from kinband.engine.exclusions import neighbours
from kinband.engine.genotypes import Locus
from kinband.engine.identification.relationships import FIRST_PARENTS, FOREIGNNESS, SHARING, THROUGH, Rates, oldest

NULL_FREQUENCY = 0.02
UNSEEN = 0.3
"""Added to each allele's count, so that one which the collection lacks is rare and not impossible."""
FAR_MISREADING = 0.1
"""The share of an SSR's misread alleles that are more than a repeat off."""
MIXED_UP = 0.005
"""The chance that a whole genotype is not the plant's, as when a cell is mistyped or one locus is sized otherwise."""
MOST_MISREAD = 0.01
"""Of a sample's alleles, unless the collection's own rate is higher. A poor sample loses alleles but seldom gains any,
and with a poor gel's rate an inbred line would pass for its sister."""
LEAST_LIKELIHOOD = 1e-30


class Panel:
    """A collection's loci of one kind, padded to one number of alleles. The null allele comes last."""

    def __init__(self, calls: Calls, loci: Sequence[Locus]) -> None:
        width = max(len(locus.columns) for locus in loci) + 1
        self._columns = np.array([[*one.columns, *[-1] * (width - len(one.columns))] for one in loci])
        self.real = self._columns >= 0
        cells = self.cells(calls)
        found = [np.unique(cells[:, at], axis=0, return_inverse=True) for at in range(len(loci))]
        self.reading_of = np.stack([which.ravel() for _, which in found], axis=1)
        """(plant, locus): a place in `readings`."""
        self.readings = np.zeros((len(loci), self.reading_of.max() + 1, width), dtype=np.int8)
        """(locus, reading, allele): each different one that the plants have."""
        self.misread = np.zeros((len(loci), width, width))
        """(locus, true allele, allele read), for an allele that is misread."""
        for at, (locus, (readings, _)) in enumerate(zip(loci, found, strict=True)):
            count = len(locus.columns)
            self.readings[at, : len(readings)] = readings
            far = (1 - np.eye(count)) / max(count - 1, 1)
            near = neighbours(locus) / 2
            self.misread[at, :count, :count] = far * FAR_MISREADING + near * (1 - FAR_MISREADING) if near.any() else far

        shown = cells == 1
        alleles = shown.sum(axis=-1)
        copies = 2 * shown / np.maximum(alleles, 1)[..., None]
        self.frequencies = own = self._frequencies(copies.sum(axis=0) + UNSEEN * self.real)
        even = self._frequencies(self.real.astype(np.float64))
        source = self._frequencies(oldest(copies).sum(axis=0) + 8 * own * self.real)
        self.populations = np.array([*(own * (1 - far) + even * far for far in FOREIGNNESS), source])
        """Where an unrelated plant may come from."""
        expected = (alleles > 0).sum(axis=0) @ (1 - ((own * self.real / (1 - NULL_FREQUENCY)) ** 2).sum(axis=-1))
        self.inbreeding = float(np.clip(1 - (alleles > 1).sum() / max(expected, 1), 0, 0.95))

    def cells(self, calls: Calls) -> Calls:
        """Rows of calls, shaped (..., locus, allele)."""
        return np.where(self.real, calls[..., self._columns], 0).astype(np.int8)

    def _frequencies(self, counts: Floats) -> Floats:
        frequencies: Floats = counts / counts.sum(axis=-1, keepdims=True) * (1 - NULL_FREQUENCY)
        frequencies[:, -1] = NULL_FREQUENCY
        return frequencies


class _Seen(NamedTuple):
    """A sample against each reading. Fields are shaped (locus, reading), after any leading axes."""

    clone: Floats
    selfed: Floats
    gamete: Floats
    """The averages of the sample's u and of its v over a gamete of such a plant."""
    anyone: Floats
    """The same over the population."""
    unrelated: Floats
    """(population, locus)."""

    @property
    def one_parent(self) -> Floats:
        return np.asarray((self.gamete * self.anyone[::-1]).sum(axis=0))


class LocusModel:
    """The `Part` for the SSRs, or for the SNPs."""

    def __init__(self, panel: Panel, stored: Rates, fresh: Rates) -> None:
        self._panel = panel
        self._fresh = Rates(fresh.dropout, min(fresh.false_bands, max(stored.false_bands, MOST_MISREAD)))
        drawn = self._factors(panel.readings, stored) * panel.frequencies[:, None]
        self._drawn = drawn / drawn.sum(axis=-1, keepdims=True)
        """(a plant's two alleles, locus, reading, allele)."""
        self._loci = np.arange(len(panel.readings))
        self._shown = (panel.readings == 1).sum(axis=-1)

    def fits(self, sample: Calls) -> Floats:
        seen = self._seen(sample)
        logs = _log(np.stack([seen.one_parent, seen.clone], axis=-1))
        return np.asarray(logs[self._loci, self._panel.reading_of].sum(axis=1))

    def indicators(self, rows: NDArray[np.intp]) -> NDArray[np.float32]:
        which = self._panel.reading_of[rows]
        return np.asarray(which[..., None] == self._used(rows), dtype=np.float32).reshape(len(rows), -1)

    def weigh(
        self, sample: Calls, rows: NDArray[np.intp], indicators: NDArray[np.float32]
    ) -> tuple[Floats, Floats, Floats]:
        seen, used = self._seen(sample), (self._loci[:, None], self._used(rows))
        by_descent = np.broadcast_arrays(seen.unrelated[0][:, None], seen.one_parent[used], seen.clone[used])
        sharing = np.stack(by_descent, axis=-1) @ np.array(list(SHARING.values())).T
        single = _log(np.concatenate([sharing, seen.selfed[used][..., None]], axis=-1))
        # Shaped (u or v, kind of pair, locus, reading).
        anyone, excess = seen.anyone[:, None], (seen.gamete - seen.anyone)[:, None]
        one, other = (
            (anyone + excess * chance[:, None, None]).astype(np.float32) for chance in np.transpose([*THROUGH.values()])
        )
        first = one[:, :, self._loci, self._panel.reading_of[rows[:FIRST_PARENTS]], None]
        second = other[:, :, None, *used]
        pairs = _log(first[0] * second[1] + first[1] * second[0])
        crosses = (pairs.reshape(-1, indicators.shape[1]) @ indicators.T).reshape(len(THROUGH), -1, len(rows))
        return (
            indicators @ single.reshape(indicators.shape[1], -1),
            np.moveaxis(crosses, 0, -1).astype(np.float64),
            _log(seen.unrelated).sum(axis=-1),
        )

    def _used(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        """For each locus, the readings that these plants have, and others to fill the row."""
        unused = np.ones(self._shown.shape, dtype=bool)
        unused[self._loci, self._panel.reading_of[rows]] = False
        return np.argsort(unused, axis=1, kind="stable")[:, : (~unused).sum(axis=1).max()]

    def _seen(self, sample: Calls) -> _Seen:
        panel = self._panel
        cells = panel.cells(sample)[:, None]
        u, v = self._factors(cells, self._fresh)[:, :, 0]
        vectors = np.stack([u, v, 2 * u * v], axis=-1)
        first, second = np.moveaxis(self._drawn @ vectors, -1, 1)
        clone = first[0] * second[1] + first[1] * second[0]
        selfed = (first[2] + second[2]) / 4 + clone / 2
        # A triploid often has both alleles of a parent, and is no clone of it.
        shown = (cells == 1).sum(axis=-1)
        extra = (np.maximum(shown, self._shown) > 2) & (np.minimum(shown, self._shown) > 0)
        clone = np.where(extra & (cells != panel.readings).any(axis=-1), clone * self._fresh.dropout, clone)
        mean_u, mean_v, homozygous = np.einsum("pla,lak->kpl", panel.populations, vectors)
        unrelated = (1 - panel.inbreeding) * 2 * mean_u * mean_v + panel.inbreeding * homozygous
        anyone = np.stack([mean_u[0], mean_v[0]])[..., None]
        clone, selfed = ((1 - MIXED_UP) * own + MIXED_UP * unrelated[0][:, None] for own in (clone, selfed))
        return _Seen(clone, selfed, (1 - MIXED_UP) * (first + second)[:2] / 2 + MIXED_UP * anyone, anyone, unrelated)

    def _factors(self, readings: Calls, rates: Rates) -> Floats:
        """u and v, for readings shaped (locus, reading, allele)."""
        panel, shown = self._panel, readings == 1
        real = panel.real[:, None]
        count = shown.sum(axis=-1, keepdims=True)
        lowest = shown & (shown.cumsum(axis=-1) == 1)
        first, every = (
            (1 - rates.false_bands) * alleles + rates.false_bands * alleles @ panel.misread.mT
            for alleles in (lowest, shown)
        )
        u = np.select([count == 0, count > 2], [1.0, every], first)
        alone = (1 - rates.dropout) * first / 2 + np.where(real, rates.dropout / 2, 1)
        unsure = (readings == MISSING).any(axis=-1, keepdims=True)
        cases = [(count == 0) | (count > 2), count == 2, unsure]
        return np.stack([u, np.select(cases, [u / 2, (1 - rates.dropout) * (every - first), 1 - first / 2], alone)])


def _log(likelihoods: Floats) -> Floats:
    return np.log(np.maximum(likelihoods, LEAST_LIKELIHOOD))
