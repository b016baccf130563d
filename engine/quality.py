"""What deserves a look in a collection before it is scored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from kinband.engine.collection import MISSING, Collection
from kinband.engine.copies import near_identical_pairs
from kinband.engine.diversity import Diversity, diversity_of
from kinband.engine.genotypes import loci_of, plain_bands
from kinband.engine.reporting import listed

POORLY_SCORED = 0.2
"""The share of missing calls above which an accession or a band is pointed out."""
MOST_COMPARISONS = 2e11


@dataclass(frozen=True)
class Quality:
    """A collection's counts, and the accessions and bands that deserve a look before scoring."""

    accessions: int
    bands: int
    present: int
    missing: int
    poorly_scored_accessions: dict[str, float]
    """Each with its share of missing calls, worst first."""
    poorly_scored_bands: dict[str, float]
    monomorphic_bands: list[str]
    bandless_accessions: list[str]
    near_identical: list[tuple[str, str, float]] | None
    """None when there are too many profiles to compare."""
    undated_accessions: list[str]
    future_accessions: list[str]
    diversity: Diversity | None = None
    """Of its SSRs and SNPs, if it has any. The lists of bands above then leave their alleles out."""

    def __repr__(self) -> str:
        return f"<Quality. {self.summary()}>"

    def summary(self) -> str:
        """The counts in one line."""
        if self.diversity:
            plain = self.bands - sum(locus.alleles for locus in self.diversity.loci)
            return f"Accessions: {self.accessions:,}. {f'Bands: {plain:,}. ' * bool(plain)}{self.diversity.summary()}"
        cells = self.accessions * self.bands
        return (
            f"Accessions: {self.accessions:,}. Bands: {self.bands:,}. "
            f"Calls present: {self.present:,} ({self.present / cells:.1%}). "
            f"Missing: {self.missing:,} ({self.missing / cells:.1%})."
        )

    def remarks(self) -> list[str]:
        """The findings in plain words."""
        poor = f"with over {POORLY_SCORED:.0%} of calls missing"
        pairs = [f"{one} and {other} ({share:.1%} differ)" for one, other, share in self.near_identical or ()]
        all_undated = len(self.undated_accessions) == self.accessions
        loci = self.diversity.loci if self.diversity else []
        gaps = _poor([locus.locus for locus in loci], [locus.missing for locus in loci])
        findings = {
            f"Poorly scored accessions, {poor}": _with_shares(self.poorly_scored_accessions),
            f"Poorly scored bands, {poor}": _with_shares(self.poorly_scored_bands),
            f"Poorly scored loci, {poor}": _with_shares(gaps),
            "Accessions that show no band, as when a reaction fails": self.bandless_accessions,
            "Monomorphic bands, which are alike in all and tell no parents apart": self.monomorphic_bands,
            "Monomorphic loci, which tell no parents apart": [one.locus for one in loci if one.alleles == 1],
            "Near-identical profiles, which may be sports, clones or one plant twice": pairs,
            "Undated accessions, which can be children but not parents": [] if all_undated else self.undated_accessions,
            "Accessions dated in the future": self.future_accessions,
        }
        remarks = [f"{title} ({len(names):,}): {listed(names, 10)}." for title, names in findings.items() if names]
        remarks += self.diversity.remarks() if self.diversity else []
        return remarks + ["There are too many profiles to look for near-identical ones."] * (
            self.near_identical is None
        )


def assess(collection: Collection, today: date) -> Quality:
    """Find poorly scored, uninformative and near-identical data, and dates that are unknown or after `today`."""
    plain, diversity = plain_bands(collection), diversity_of(collection) if collection.codominant else None
    present, missing = plain.calls == 1, plain.calls == MISSING
    absent = ~(present | missing)
    alike = present.any(axis=0) != absent.any(axis=0)
    bandless = absent.any(axis=1) & ~present.any(axis=1)
    comparisons = len(collection.ids) ** 2 * max(len(collection.bands), 300)
    return Quality(
        accessions=len(collection.ids),
        bands=len(collection.bands),
        present=int(np.count_nonzero(collection.calls == 1)),
        missing=int(np.count_nonzero(collection.calls == MISSING)),
        poorly_scored_accessions=_poor(collection.ids, _missing_shares(collection, missing)),
        poorly_scored_bands=_poor(plain.bands, missing.mean(axis=0).tolist()),
        monomorphic_bands=[plain.bands[n] for n in np.flatnonzero(alike)],
        bandless_accessions=[collection.ids[n] for n in np.flatnonzero(bandless)],
        near_identical=near_identical_pairs(collection) if comparisons <= MOST_COMPARISONS else None,
        undated_accessions=[a.id for a in collection.accessions if a.date.undated],
        future_accessions=[a.id for a in collection.accessions if a.date.first and a.date.first > today],
        diversity=diversity,
    )


def _missing_shares(collection: Collection, of_bands: NDArray[np.bool_]) -> list[float]:
    """Each accession's, in which a locus counts once. A kind of marker for which it was not typed does not count."""
    kinds: dict[str, list[NDArray[np.bool_]]] = {"bands": [of_bands]}
    for locus in loci_of(collection):
        kinds.setdefault(locus.kind, []).append((collection.calls[:, list(locus.columns)] != 1).all(axis=1)[:, None])
    missing, cells = np.zeros((2, len(collection.ids)))
    for gaps in map(np.hstack, kinds.values()):
        typed = ~gaps.all(axis=1)
        missing, cells = missing + typed * gaps.sum(axis=1), cells + typed * gaps.shape[1]
    return list(np.where(cells, missing / np.maximum(cells, 1), 1.0).tolist())


def _poor(names: Sequence[str], shares: list[float]) -> dict[str, float]:
    poor = [(name, share) for name, share in zip(names, shares, strict=True) if share > POORLY_SCORED]
    return dict(sorted(poor, key=lambda item: (-item[1], item[0])))


def _with_shares(shares: dict[str, float]) -> list[str]:
    return [f"{name} ({share:.0%})" for name, share in shares.items()]
