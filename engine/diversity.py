"""What each SSR or SNP shows of a collection's diversity, and how well the whole panel tells plants and parents apart.

With allele frequencies p, and a_n for the sum of their nth powers, a locus has:

    He                        1 - a2
    probability of identity   2 a2^2 - a4
    the same among sibs       (1 + 2 a2 + 2 a2^2 - a4) / 4
    non-exclusion, first      4 a2 - 2 a2^2 - 4 a3 + 3 a4
    non-exclusion, second     2 a2 - a3 - 2 a4 + 3 a5 + 2 a2^2 - 3 a2 a3
    non-exclusion, pair       -4 a4 + 4 a5 + 3 a6 + 8 a2^2 - 8 a2 a3 - 2 a3^2

The panel's are their products, which takes the loci to be unlinked and in Hardy-Weinberg equilibrium.
"""

from collections import Counter
from dataclasses import asdict, dataclass, fields
from math import prod

import numpy as np
import pandas as pd

from kinband.engine.collection import Collection, Floats, Marker
from kinband.engine.genotypes import Locus, loci_of
from kinband.engine.reporting import listed

NOTABLE_NULL = 0.1
"""The frequency of null alleles above which a locus is pointed out."""
_CHANCE_Z = 2.33
"""Standard errors by which heterozygotes must be too few, which leaves 1% to chance."""
_TINY = 1e-99


@dataclass(frozen=True)
class Power:
    """The chances that a locus, or a panel, fails to tell. One minus a non-exclusion is the exclusion power."""

    identity: float
    """That two unrelated plants have the same genotype."""
    sib_identity: float
    non_exclusion_first: float
    """That an unrelated plant fits as a parent, when the other is unknown."""
    non_exclusion_second: float
    """The same, when the other parent is known."""
    non_exclusion_pair: float
    """That two unrelated plants fit as the parents."""


@dataclass(frozen=True)
class LocusFigures:
    """A plant with only one of two alleles read is typed, but is left out of the frequencies."""

    locus: str
    kind: Marker
    typed: int
    alleles: int
    ho: float
    he: float
    unbiased_he: float
    """He times 2n / (2n - 1), as Cervus gives it."""
    null: float
    """Chakraborty's (He - Ho) / (He + Ho) with the unbiased He, or 0. It suits data in which two nulls are missing."""
    missing: float
    """As a share of the plants that have any locus of this kind."""
    power: Power

    @property
    def lacks_heterozygotes(self) -> bool:
        error = np.sqrt(self.he * (1 - self.he) / max(self.typed, 1))
        return bool(self.null > NOTABLE_NULL and self.he - self.ho > _CHANCE_Z * error)


@dataclass(frozen=True)
class Diversity:
    """The figures of each locus, and of all together."""

    loci: list[LocusFigures]
    panel: Power

    def summary(self) -> str:
        """The counts in one line."""
        kinds = Counter(f"{locus.kind.upper()} loci" for locus in self.loci)
        missing = float(np.mean([locus.missing for locus in self.loci]))
        kinds["Alleles"] = sum(locus.alleles for locus in self.loci)
        return f"{' '.join(f'{kind}: {count:,}.' for kind, count in kinds.items())} Genotypes missing: {missing:.1%}."

    def frame(self) -> pd.DataFrame:
        """A row for each locus."""
        return pd.DataFrame(
            [{k: v for k, v in vars(one).items() if k != "power"} | asdict(one.power) for one in self.loci]
        )

    def panel_in_words(self) -> list[str]:
        """The means over the loci, the probabilities of identity and the exclusion power."""
        alleles, ho, he = np.mean([(one.alleles, one.ho, one.he) for one in self.loci], axis=0)
        panel = self.panel
        return [
            f"On average a locus has {alleles:.1f} alleles, Ho {ho:.3f} and He {he:.3f}.",
            f"Probability of identity: {_chance(panel.identity)}, and among sibs {_chance(panel.sib_identity)}.",
            f"Exclusion power: {_power(panel.non_exclusion_first)} for the first parent, "
            f"{_power(panel.non_exclusion_second)} for the second, "
            f"and {_power(panel.non_exclusion_pair)} for the pair.",
        ]

    def remarks(self) -> list[str]:
        """Null alleles strike single loci, and inbreeding all of them."""
        varied = [locus for locus in self.loci if locus.alleles > 1]
        short = [locus for locus in varied if locus.lacks_heterozygotes]
        if len(varied) > 3 and np.median([locus.null for locus in varied]) > NOTABLE_NULL and len(short) > 1:
            return [
                "Most loci have too few heterozygotes, as in inbred lines or a mix of species. The estimates of null "
                "alleles then mean little, and the panel is weaker than its figures say."
            ]
        named = [f"{locus.locus} ({locus.null:.2f})" for locus in sorted(short, key=lambda locus: -locus.null)]
        title = "Loci with too few heterozygotes, which may have null alleles of this frequency"
        return [f"{title} ({len(named):,}): {listed(named, 10)}."] * bool(named)


def diversity_of(collection: Collection) -> Diversity:
    """Plain bands are left out."""
    loci = loci_of(collection)
    present = collection.calls == 1
    markers = np.array(collection.markers)
    plants = {kind: int(present[:, markers == kind].any(axis=1).sum()) for kind in {locus.kind for locus in loci}}
    figures = [_figures(locus, collection, plants[locus.kind]) for locus in loci]
    panel = Power(*(prod(getattr(one.power, chance.name) for one in figures) for chance in fields(Power)))
    return Diversity(figures, panel)


def power_of(frequencies: Floats) -> Power:
    """Of a locus with these allele frequencies."""
    a2, a3, a4, a5, a6 = (float((frequencies**n).sum()) for n in range(2, 7))
    return Power(
        identity=2 * a2**2 - a4,
        sib_identity=(1 + 2 * a2 + 2 * a2**2 - a4) / 4,
        non_exclusion_first=4 * a2 - 2 * a2**2 - 4 * a3 + 3 * a4,
        non_exclusion_second=2 * a2 - a3 - 2 * a4 + 3 * a5 + 2 * a2**2 - 3 * a2 * a3,
        non_exclusion_pair=-4 * a4 + 4 * a5 + 3 * a6 + 8 * a2**2 - 8 * a2 * a3 - 2 * a3**2,
    )


def _figures(locus: Locus, collection: Collection, plants: int) -> LocusFigures:
    shown, counts = collection.calls[:, list(locus.columns)] == 1, locus.counts(collection.calls)
    typed, whole = int(shown.any(axis=1).sum()), counts > 0
    size = int(whole.sum())
    # Each plant counts once, shared among the alleles that it shows.
    frequencies = (shown[whole] / counts[whole, None]).mean(axis=0) if size else np.ones(1)
    ho, he = float((counts > 1).sum() / max(size, 1)), max(1 - float((frequencies**2).sum()), 0.0)
    unbiased = he * 2 * size / max(2 * size - 1, 1)
    null = (unbiased - ho) / (unbiased + ho) if unbiased > ho else 0.0
    alleles, missing = int(shown.any(axis=0).sum()), 1 - typed / max(plants, 1)
    return LocusFigures(locus.name, locus.kind, typed, alleles, ho, he, unbiased, null, missing, power_of(frequencies))


def _chance(value: float) -> str:
    return f"{value:.2g}" if value >= _TINY else f"under {_TINY:g}"


def _power(failing: float) -> str:
    return f"{1 - failing:.6f}" if failing >= 1e-6 else "over 0.999999"
