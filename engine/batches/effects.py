"""Whether the bands cluster by batch, as they do when gels differ in which bands they show.

Each batch is compared with the others band by band, by the G-test. Relatives share bands and are often run together,
which inflates every band's statistic. So the statistics are scaled by their median (genomic control), and only bands
that stand out from the rest count. A gel that is fainter throughout shows in their mean instead.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, ndtri, xlogy

from kinband.engine.collection import Calls, Collection, Floats
from kinband.engine.genotypes import plain_bands
from kinband.engine.reporting import listed

LEVEL = 0.01
"""The chance of a false alarm, shared among all batches and bands."""
FEWEST_PLANTS, FEWEST_BANDS = 5, 20
MEDIAN_CHI_SQUARE = 0.455
LEAST_SHIFT = 0.1
"""How much fainter or stronger, as a share of the bands shown, a gel must be to matter."""


@dataclass(frozen=True)
class BatchEffect:
    batch: str
    lost: list[str]
    gained: list[str]
    shift: float
    """By what share it shows more bands than the other batches do, if that is beyond chance. Otherwise 0."""

    def __str__(self) -> str:
        parts = [f"lacks {listed(self.lost, 5)}"] * bool(self.lost)
        parts += [f"has too much of {listed(self.gained, 5)}"] * bool(self.gained)
        parts += [f"shows {abs(self.shift):.0%} {'more' if self.shift > 0 else 'fewer'} bands"] * bool(self.shift)
        return f"{self.batch} {', and '.join(parts)}"


def batch_effects(collection: Collection) -> list[BatchEffect]:
    """The batches that differ from the others by more than chance and kinship explain."""
    # A locus's alleles are not independent, and one family's rare ones would pass for a gel's. See shifts.py for those.
    collection = plain_bands(collection)
    labels = np.array([accession.batch for accession in collection.accessions])
    sizes = Counter(labels.tolist())
    batches = [name for name, size in sizes.items() if name and FEWEST_PLANTS <= size <= len(labels) - FEWEST_PLANTS]
    effects = (_effect(name, collection, labels == name, LEVEL / len(batches)) for name in sorted(batches))
    return [one for one in effects if one.lost or one.gained or one.shift]


def batch_warning(effects: list[BatchEffect]) -> str:
    return (
        f"The bands cluster by batch. Against the other batches, {'; '.join(map(str, effects[:5]))}"
        f"{f'; and {len(effects) - 5} more differ' * (len(effects) > 5)}. If the gels differ, plants of one gel will "
        "pass for relatives and true parents may be refuted. A few plants run on two gels would tell."
    )


def _effect(name: str, collection: Collection, own: NDArray[np.bool_], level: float) -> BatchEffect:
    inside, outside = (_counts(collection.calls[rows]) for rows in (own, ~own))
    # A band that is rare, or nearly fixed, cannot differ, and would pull the median down.
    telling = (np.minimum(inside.sum(axis=0), outside.sum(axis=0)) >= FEWEST_PLANTS) & (
        (inside + outside).min(axis=0) >= FEWEST_PLANTS
    )
    if telling.sum() < FEWEST_BANDS:
        return BatchEffect(name, [], [], 0.0)
    inside, outside = inside[:, telling], outside[:, telling]
    g = 2 * (_log_likelihood(inside) + _log_likelihood(outside) - _log_likelihood(inside + outside))
    here, elsewhere = (counts[1] / counts.sum(axis=0) for counts in (inside, outside))
    z = np.sign(here - elsewhere) * np.sqrt(g.clip(0))
    inflation = max(float(np.median((z - np.median(z)) ** 2)) / MEDIAN_CHI_SQUARE, 1.0)
    outlying = g / inflation > chdtri(1, level / 2 / len(g))
    shift = float(here.sum() / elsewhere.sum() - 1)
    shifted = abs(shift) >= LEAST_SHIFT and abs(z.mean()) * np.sqrt(len(z)) > -ndtri(level / 4) * max(z.std(), 1)
    bands = np.array(collection.bands, dtype=object)[telling]
    lost, gained = ([bands[n] for n in np.argsort(-g) if outlying[n] and sign * z[n] > 0] for sign in (-1, 1))
    return BatchEffect(name, lost, gained, shift * bool(shifted))


def _counts(calls: Calls) -> Floats:
    """Of absent and of present calls, for each band."""
    return np.array([(calls == call).sum(axis=0) for call in (0, 1)], dtype=float)


def _log_likelihood(counts: Floats) -> Floats:
    return np.asarray(xlogy(counts, counts / counts.sum(axis=0)).sum(axis=0))
