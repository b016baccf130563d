"""The likelihood of a sample's dominant bands under each relationship to a collection's plants.

Bands are independent. A plant's genotype g has the Hardy-Weinberg prior at the collection's allele frequency, updated
by its own call. For a sample that shares 0, 1 or 2 alleles with it by descent, with chances k0, k1 and k2,

    P(carries the band) = k0 (1 - q^2) + k1 (1 - q (1 - E[g] / 2)) + k2 P(g > 0),

where q is the null allele's frequency. A band that is carried is missed with chance `dropout`, and one that is not is
called with chance `false_bands`.
"""

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Calls, Floats
from kinband.engine.identification.relationships import (
    CLONE,
    CROSS,
    FIRST_PARENTS,
    FOREIGNNESS,
    ONE_PARENT,
    SHARING,
    THROUGH,
    Rates,
    oldest,
)


class BandModel:
    """The `Part` for the plain bands, which are these `columns`."""

    def __init__(self, calls: Calls, columns: NDArray[np.intp], stored: Rates, fresh: Rates) -> None:
        self._columns, calls = columns, calls[:, columns]
        share = ((calls == 1).sum(axis=0) + 0.5) / ((calls != MISSING).sum(axis=0) + 1)
        carriers = ((share - stored.false_bands) / (1 - sum(stored))).clip(0.005, 0.995)
        q = np.sqrt(1 - carriers)[:, None]
        shows = np.array([stored.false_bands, 1 - stored.dropout, 1 - stored.dropout])
        # Shaped (band, call, genotype). The calls are 0, 1 and missing, so that MISSING indexes its own.
        genotype = np.stack([q**2, 2 * q * (1 - q), (1 - q) ** 2], axis=-1) * np.array([1 - shows, shows, np.ones(3)])
        genotype /= genotype.sum(axis=-1, keepdims=True)
        null_gamete = genotype @ np.array([1, 0.5, 0])
        by_descent = np.stack(np.broadcast_arrays(1 - q**2, 1 - q * null_gamete, 1 - genotype[..., 0]), axis=-1)
        selfed = 1 - genotype @ np.array([[1], [0.25], [0]])
        foreign = np.array(FOREIGNNESS)

        def logs(carried: Floats) -> Floats:
            shown = fresh.false_bands + (1 - sum(fresh)) * carried
            return np.log(np.stack([1 - shown, shown, np.ones_like(shown)], axis=1))

        self._single = logs(np.concatenate([by_descent @ np.array(list(SHARING.values())).T, selfed], axis=-1))
        one, other = (
            q[..., None] + (null_gamete - q)[..., None] * chance for chance in np.transpose([*THROUGH.values()])
        )
        self._cross = logs(1 - one[:, :, None] * other[:, None, :]).astype(np.float32)
        early = oldest(calls)
        source = ((early == 1).sum(axis=0) + 4 * carriers) / ((early != MISSING).sum(axis=0) + 4)
        self._unrelated = logs(np.c_[carriers[:, None] * (1 - foreign) + carriers.mean() * foreign, source])
        self._bands = np.arange(calls.shape[1])
        self._calls = calls

    def fits(self, sample: Calls) -> Floats:
        own = self._single[self._bands, sample[self._columns]][..., [ONE_PARENT, CLONE]]
        return np.asarray(sum((self._calls == call) @ own[:, call] for call in (0, 1, MISSING)))

    def indicators(self, rows: NDArray[np.intp]) -> NDArray[np.float32]:
        return np.eye(3, dtype=np.float32)[self._calls[rows]].reshape(len(rows), -1)

    def weigh(
        self, sample: Calls, rows: NDArray[np.intp], indicators: NDArray[np.float32]
    ) -> tuple[Floats, Floats, Floats]:
        sample = sample[self._columns]
        single = indicators @ self._single[self._bands, sample].reshape(-1, CROSS)
        first = self._cross[self._bands, sample, self._calls[rows[:FIRST_PARENTS]]]
        pairs = first.transpose(0, 3, 1, 2).reshape(len(first) * len(THROUGH), -1)
        crosses = (pairs @ indicators.T).reshape(len(first), len(THROUGH), -1).mT.astype(np.float64)
        return single, crosses, self._unrelated[self._bands, sample].sum(axis=0)
