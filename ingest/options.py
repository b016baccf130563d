"""What a user can say about their files, each in place of one of the reader's guesses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import get_args

from kinband.engine.collection import Marker
from kinband.engine.errors import InputError
from kinband.ingest.io.limits import MOST_LOCI

LAYOUTS = ("table", "genalex", "structure", "ntsys", "aflp-surv", "nexus", "dart", "fstat", "popgene", "arlequin")
ROLES = (
    *("accession", "date", "name", "taxon", "synonyms", "band", "primer"),
    *("child", "parent1", "parent2", "parentage", "kind", "source", "wording"),
    *("earliest", "latest", "batch"),
)
_CHOICES = {
    "layout": LAYOUTS,
    "accessions_in": ("rows", "columns"),
    "date_order": ("dmy", "mdy"),
    "repeated": ("replicates", "different"),
    "primers_from": ("names", "files", "none"),
}


@dataclass(frozen=True)
class ReadOptions:
    """Named after the command line's options. A single text serves where a list of one is meant."""

    sheet: Sequence[str] = ()
    accessions_sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    column: Mapping[str, str] = field(default_factory=dict)
    """The heading that plays each role, such as {"date": "Year bred"}."""
    date_order: str | None = None
    layout: str | None = None
    accessions_in: str | None = None
    calls: str | None = None
    ignore: Sequence[str] = ()
    present_code: Sequence[str] = ()
    absent_code: Sequence[str] = ()
    missing_code: Sequence[str] = ()
    repeated: str | None = None
    primer: Sequence[str] = ()
    primers_from: str | None = None
    join_bands: bool = False
    markers: Sequence[str] = ()
    """`bands`, `ssr` or `snp`: once, or once for each file. Without it the kind is recognised where that is certain."""
    thin: int | None = None
    """How many SNPs to keep of a file that has more, evenly spread in its order."""

    def __post_init__(self) -> None:
        for name in ("sheet", "ignore", "present_code", "absent_code", "missing_code", "primer", "markers"):
            value = getattr(self, name)
            values = [value] if isinstance(value, str | int) else value or ()
            object.__setattr__(self, name, tuple(map(str, values)))
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"--{name.replace('_', '-')} takes one of {', '.join(choices)}.")
        if not set(self.markers) <= set(get_args(Marker)):
            raise InputError(f"--markers takes one of {', '.join(get_args(Marker))}.")
        if self.thin is not None and not 0 < self.thin <= MOST_LOCI:
            raise InputError(f"--thin takes the number of SNPs to keep, from 1 to {MOST_LOCI}.")
        if unknown := [role for role in self.column if role not in ROLES]:
            raise InputError(f"--column knows no role {unknown[0]!r}. The roles are {', '.join(ROLES)}.")


def column_roles(pairs: Sequence[str]) -> dict[str, str]:
    """The values of --column as a mapping. `HEADING=role` is understood too.

    >>> column_roles(["date=Year bred", "Lab no=accession"])
    {'date': 'Year bred', 'accession': 'Lab no'}
    """
    roles = {}
    for pair in pairs:
        role, _, heading = (part.strip() for part in pair.partition("="))
        if role.lower() not in ROLES and heading.lower() in ROLES:
            role, heading = heading, role
        if not heading:
            raise InputError(f'--column {pair} needs a role and a heading, as in --column "date=Year bred".')
        roles[role.lower()] = heading
    return roles
