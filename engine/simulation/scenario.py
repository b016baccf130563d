"""What to simulate."""

import math
from dataclasses import dataclass
from numbers import Integral
from typing import get_args

from kinband.engine.collection import Marker
from kinband.engine.errors import InputError
from kinband.engine.option_names import option

FIRST_YEAR, LAST_YEAR = 1821, 2020
LARGEST_SIZE = 70_000  # Each plant needs a day of its own between those years.


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """What to simulate. Shares and error rates lie between 0 and 1."""

    size: int = 85
    """All plants, with the founders and those left unsampled."""
    founders: int = 12
    bands: int = 168
    selfing: float = 0.05
    """The chance that a seedling is a selfing."""
    parent_evenness: float = 1.0
    """The Gamma shape of each plant's weight as a parent. The smaller, the more a few favourites are used."""
    sports: float = 0.0
    """The chance that a plant other than a founder is a sport of an older one."""
    unsampled: float = 0.0
    """The share of plants left out of the collection. A sport's source is never left out."""
    linked: float = 0.0
    """The chance that a band is tightly linked to the one before it."""
    dropout: float = 0.03
    false_bands: float = 0.01
    missing: float = 0.0
    coarse_dates: float = 0.0
    """The chance that a date is known only to its decade."""
    missing_dates: float = 0.0
    seed: int = 0
    markers: Marker = "bands"
    """With genotypes, `dropout` is the chance that a locus shows only one of its two alleles. `false_bands` is the
    chance that an allele is read as another: at an SSR, as one a repeat longer or shorter."""
    loci: int = 12
    """How many SSRs or SNPs there are, in the place of `bands`."""
    alleles: int = 12
    """Of each SSR, in the founders' population."""
    null_alleles: float = 0.0
    """Their mean frequency at an SSR or SNP."""

    def __post_init__(self) -> None:
        problems = []
        for name, least in (("size", 2), ("founders", 1), ("bands", 1), ("seed", 0), ("loci", 1), ("alleles", 2)):
            value = getattr(self, name)
            if not isinstance(value, Integral) or value < least:
                problems.append(f"{option(name)} must be a whole number, {least} or more, not {value}.")
        if not problems and self.founders > self.size:
            problems.append(
                f"{option('founders')} ({self.founders}) cannot be more than {option('size')} ({self.size})."
            )
        if not problems and self.size > LARGEST_SIZE:
            problems.append(f"{option('size')} can be at most {LARGEST_SIZE}, not {self.size}.")
        if not 0 < self.parent_evenness < math.inf:
            problems.append(f"{option('parent_evenness')} must be a number above 0, not {self.parent_evenness}.")
        if self.markers not in get_args(Marker):
            problems.append(f"{option('markers')} must be {' or '.join(get_args(Marker))}, not {self.markers!r}.")
        problems += [
            f"{option(name)} must lie between 0 and 1, not {getattr(self, name)}."
            for name in _SHARES
            if not 0 <= getattr(self, name) <= 1
        ]
        if problems:
            raise InputError.listing(problems)


_SHARES = (
    "selfing",
    "sports",
    "unsampled",
    "linked",
    "dropout",
    "false_bands",
    "missing",
    "coarse_dates",
    "missing_dates",
    "null_alleles",
)
