"""The likelihood and the posterior of each relationship, from a sample's bands and loci together."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import Calls, Collection, Floats
from kinband.engine.genotypes import loci_of
from kinband.engine.identification.bands import BandModel
from kinband.engine.identification.loci import LocusModel, Panel
from kinband.engine.identification.relationships import (
    CLONE,
    CROSS,
    NEAREST,
    ONE_PARENT,
    SELFING,
    THROUGH,
    UNRELATED,
    Rates,
)


class Shortlist(NamedTuple):
    """The rows of the plants that are weighed, and their calls as each part of the model indicates them."""

    rows: NDArray[np.intp]
    indicators: list[NDArray[np.float32]]


class Posterior(NamedTuple):
    """Over the shortlisted plants, whose rows in the collection are `rows`."""

    rows: NDArray[np.intp]
    clone: Floats
    one_parent: Floats
    """That the plant is a parent, and the other parent is not in the collection."""
    pairs: Floats
    """Each cross once, and the selfings on the diagonal."""


class LogLikelihoods(NamedTuple):
    single: Floats
    """(shortlisted plant, kind), for the kinds before `CROSS`."""
    crosses: Floats
    """(one of the first plants, shortlisted plant, kind), for the kinds of `THROUGH`.

    Each pair stands once, and the other cells are minus infinity."""
    unrelated: float

    def by_kind(self, plants: int) -> Floats:
        """Each kind's marginal likelihood, when all of the collection's plants and pairs are equally likely."""
        single = log_sum(self.single, axis=0) - np.log(plants)
        crosses = log_sum(self.crosses, axis=(0, 1)) - np.log(max(plants * (plants - 1) / 2, 1))
        return np.array([*single, *crosses, self.unrelated])

    def favouring(self, weights: Floats) -> "LogLikelihoods":
        """With each shortlisted plant so many times as likely a parent as the average one."""
        logs, single = np.log(weights), self.single.copy()
        single[:, [ONE_PARENT, SELFING]] += logs[:, None]
        first, second = np.transpose([*THROUGH.values()]) == 1
        crosses = self.crosses + logs[: len(self.crosses), None, None] * first + logs[None, :, None] * second
        return LogLikelihoods(single, crosses, self.unrelated)

    def posterior(self, rows: NDArray[np.intp], prior: Floats, plants: int) -> Posterior:
        """`rows` are the shortlist's, and `prior` is that of each of the `KINDS`."""
        logs = np.log(prior)
        single = self.single + logs[:CROSS] - np.log(plants)
        crosses = self.crosses + logs[CROSS:UNRELATED] - np.log(max(plants * (plants - 1) / 2, 1))
        total = log_sum(self.by_kind(plants) + logs)
        single, (both, first, second, _) = np.exp(single - total), np.moveaxis(np.exp(crosses - total), -1, 0)
        pairs, one_parent = np.diag(single[:, SELFING]), single[:, ONE_PARENT] + second.sum(axis=0)
        pairs[: len(both)] += both
        one_parent[: len(first)] += first.sum(axis=1)
        return Posterior(rows, single[:, CLONE], one_parent, pairs)


def log_sum(logs: Floats, axis: int | tuple[int, ...] | None = None) -> Floats:
    """As SciPy's logsumexp, which takes several times as long on small arrays."""
    peak = np.maximum(logs.max(axis=axis, keepdims=True), -1e300)
    return np.asarray(np.log(np.exp(np.maximum(logs - peak, -700)).sum(axis=axis)) + np.squeeze(peak, axis=axis))


class Part(Protocol):
    """The model of one kind of marker. A sample is a whole row of the collection's calls."""

    def fits(self, sample: Calls) -> Floats:
        """Each plant's log-likelihood as a parent, and as the same clone."""

    def indicators(self, rows: NDArray[np.intp]) -> NDArray[np.float32]:
        """What these plants were read as, shaped (plant, marker x reading). It does not depend on the rates."""

    def weigh(
        self, sample: Calls, rows: NDArray[np.intp], indicators: NDArray[np.float32]
    ) -> tuple[Floats, Floats, Floats]:
        """The fields of `LogLikelihoods`, with every pair, and with an unrelated plant of each population."""


class Markers:
    """A collection, oldest first, taken apart by the kind of marker."""

    def __init__(self, collection: Collection) -> None:
        self._calls, loci = collection.calls, loci_of(collection)
        self.plain = np.flatnonzero([kind == "bands" for kind in collection.markers])
        kinds = ([locus for locus in loci if locus.kind == kind] for kind in ("ssr", "snp"))
        self._panels = [Panel(collection.calls, of_kind) for of_kind in kinds if of_kind]

    def model(self, stored: Rates, fresh: Rates) -> "Model":
        """For a collection read at the rates `stored`, and a sample read at the rates `fresh`."""
        bands = [BandModel(self._calls, self.plain, stored, fresh)] if self.plain.size else []
        return Model([*bands, *(LocusModel(panel, stored, fresh) for panel in self._panels)])


class Model(NamedTuple):
    parts: list[Part]

    def shortlist(self, sample: Calls, without: int | None = None) -> Shortlist:
        """The likeliest parents, then the other plants that are likeliest as a parent or as the same clone."""
        fits = np.sum([part.fits(sample) for part in self.parts], axis=0)
        ranks = np.argsort(np.argsort(-np.round(fits, 6), axis=0, kind="stable"), axis=0)
        order = np.argsort(np.minimum(ranks[:, 0], 2 * ranks[:, 1]), kind="stable")
        rows = order[order != without][:NEAREST]
        return Shortlist(rows, [part.indicators(rows) for part in self.parts])

    def weigh(self, sample: Calls, near: Shortlist) -> LogLikelihoods:
        each = [part.weigh(sample, near.rows, own) for part, own in zip(self.parts, near.indicators, strict=True)]
        single, crosses, unrelated = (np.sum(logs, axis=0) for logs in zip(*each, strict=True))
        crosses[np.tri(*crosses.shape[:2], dtype=np.bool_)] = -np.inf
        return LogLikelihoods(single, crosses, float(log_sum(unrelated) - np.log(len(unrelated))))
