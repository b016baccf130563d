"""Accessions and their band calls."""

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kinband.engine.dates import Dating
from kinband.engine.errors import InputError

MISSING = -1
"""The call of a band that could not be read. The others are 1 for present and 0 for absent."""

Calls = NDArray[np.int8]
"""Accessions x bands: 1 present, 0 absent, MISSING not called."""

Floats = NDArray[np.float64]

Marker = Literal["bands", "ssr", "snp"]
"""What a column of calls is: a dominant band, or one allele of a microsatellite or of a SNP."""


@dataclass(frozen=True)
class Accession:
    """One plant or clone of a collection. Results refer to it by `id`."""

    id: str
    date: Dating = field(default_factory=Dating)
    name: str = ""
    taxon: str = ""
    synonyms: tuple[str, ...] = ()
    batch: str = ""
    """The gel, plate or lab run on which its bands were read."""
    attributes: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    """The accession list's other columns, each as its heading and this plant's cell. No model reads them."""


def updated(old: Accession, new: Accession) -> Accession:
    """A plant described anew. What `new` leaves empty stays as it was, synonyms add up, and a batch is kept."""
    return Accession(
        new.id,
        new.date if new.date.text else old.date,
        new.name if new.name not in ("", new.id) else old.name,
        new.taxon or old.taxon,
        tuple(dict.fromkeys((*old.synonyms, *new.synonyms))),
        old.batch or new.batch,
        tuple((dict(old.attributes) | {heading: cell for heading, cell in new.attributes if cell}).items()),
    )


class Replicates(NamedTuple):
    """How often a band that was read in several lanes of one plant was present in all, absent in all, or neither."""

    present: int = 0
    absent: int = 0
    disagreeing: int = 0

    def plus(self, other: "Replicates") -> "Replicates":
        return Replicates(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


def merge_lanes(lanes: Calls) -> tuple[Calls, Replicates]:
    """One plant's calls from its lanes, which are the rows. A band on which they disagree is missing."""
    present, absent = (lanes == 1).sum(axis=0), (lanes == 0).sum(axis=0)
    clash = (present > 0) & (absent > 0)
    counts = Replicates(*(int(cells.sum()) for cells in ((present > 1) & ~clash, (absent > 1) & ~clash, clash)))
    return np.where(clash, MISSING, lanes.max(axis=0)).astype(np.int8), counts


@dataclass(frozen=True, eq=False)
class Collection:
    """What a run is computed from. `primers` has one entry a band, empty where unknown."""

    accessions: tuple[Accession, ...]
    bands: tuple[str, ...]
    calls: Calls
    primers: tuple[str, ...] = ()
    replicates: Replicates = field(default_factory=Replicates)
    markers: tuple[Marker, ...] = ()
    """The kind of each band. An allele's band is named `LOCUS:ALLELE`, and its primer is the locus."""

    def __repr__(self) -> str:
        return f"<Collection of {len(self.accessions):,} accessions and {len(self.bands):,} bands>"

    def __post_init__(self) -> None:
        if not self.primers:
            object.__setattr__(self, "primers", ("",) * len(self.bands))
        if set(self.markers) <= {"bands"}:
            object.__setattr__(self, "markers", ("bands",) * len(self.bands))
        if len(self.markers) != len(self.bands) or not set(self.markers) <= set(get_args(Marker)):
            raise InputError(f"The markers need one kind a band: {', '.join(get_args(Marker))}.")
        if self.calls.shape != (len(self.accessions), len(self.bands)) or len(self.primers) != len(self.bands):
            raise InputError("The calls need one row an accession, and one column and one primer a band.")
        if self.calls.size and not MISSING <= self.calls.min() <= self.calls.max() <= 1:
            raise InputError(f"A call must be 1, 0 or {MISSING} for missing.")
        for kind, names in (("accession", self.ids), ("band", self.bands)):
            if repeated := [name for name, count in Counter(names).items() if count > 1]:
                raise InputError(f"Each {kind} needs a name of its own. Repeated: {', '.join(repeated)}.")

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """The accessions' identifiers, in the order of the rows of `calls`."""
        return tuple(accession.id for accession in self.accessions)

    @cached_property
    def row_of(self) -> dict[str, int]:
        """Each identifier's row in `calls`."""
        return {id_: row for row, id_ in enumerate(self.ids)}

    @cached_property
    def codominant(self) -> bool:
        """Whether any of its bands are the alleles of an SSR or a SNP."""
        return any(kind != "bands" for kind in self.markers)

    @cached_property
    def absent_share(self) -> Floats:
        """The paper's pi00 for each band: the share of its called cells that are 0."""
        called = (self.calls != MISSING).sum(axis=0)
        return np.asarray((self.calls == 0).sum(axis=0) / np.maximum(called, 1), dtype=np.float64)

    def take_accessions(self, rows: Sequence[int]) -> "Collection":
        """A collection of these rows only, in this order."""
        return replace(self, accessions=tuple(self.accessions[r] for r in rows), calls=self.calls[list(rows)])

    def take_bands(self, columns: Sequence[int]) -> "Collection":
        """A collection of these columns only, in this order."""
        return replace(
            self,
            bands=tuple(self.bands[c] for c in columns),
            primers=tuple(self.primers[c] for c in columns),
            markers=tuple(self.markers[c] for c in columns),
            calls=np.ascontiguousarray(self.calls[:, list(columns)]),
        )

    def without_unscored_bands(self) -> "Collection":
        """Without the bands that have no call in any accession."""
        return self.take_bands(np.flatnonzero((self.calls != MISSING).any(axis=0)).tolist())

    def in_order(self) -> "Collection":
        """Oldest first, then by identifier, and bands by name, so that a file's order changes nothing."""
        rows = sorted(range(len(self.ids)), key=lambda r: (self.accessions[r].date.t, self.ids[r]))
        return self.take_accessions(rows).take_bands(sorted(range(len(self.bands)), key=self.bands.__getitem__))

    def digest(self) -> str:
        """SHA-256 of the calls, dates and names, whatever the order of rows and columns."""
        ordered = self.in_order()
        labels = [(a.id, a.date.text, a.name or a.id, a.taxon, sorted(a.synonyms)) for a in ordered.accessions]
        header = json.dumps([labels, ordered.bands, ordered.primers, *[ordered.markers] * self.codominant]).encode()
        return hashlib.sha256(header + ordered.calls.astype(np.int8).tobytes()).hexdigest()

    def lanes_digest(self) -> str:
        """SHA-256 of what `digest` leaves out and a model reads: the batches and the replicates."""
        batches = sorted((accession.id, accession.batch) for accession in self.accessions if accession.batch)
        return hashlib.sha256(json.dumps([batches, self.replicates]).encode()).hexdigest()

    def bands_frame(self) -> pd.DataFrame:
        """The plainest band table: `accession`, then a column a band with 1, 0 or `pd.NA`."""
        columns = [pd.arrays.IntegerArray(calls, calls == MISSING) for calls in self.calls.T.astype(np.int8, order="C")]
        frame = pd.DataFrame(dict(zip(self.bands, columns, strict=True)), index=range(len(self.ids)), copy=False)
        return pd.concat([pd.DataFrame({"accession": self.ids}), frame], axis=1)

    def accessions_frame(self) -> pd.DataFrame:
        """The plainest accession list: `accession`, `date`, `name`, `taxon` and `synonyms`, then any other columns."""
        frame = list_frame(self.accessions)
        if any(accession.batch for accession in self.accessions):
            frame["batch"] = [accession.batch for accession in self.accessions]
        return with_attributes(frame, self.accessions)


def list_frame(accessions: Sequence[Accession]) -> pd.DataFrame:
    return pd.DataFrame(
        [(a.id, a.date.text, a.name, a.taxon, "; ".join(a.synonyms)) for a in accessions],
        columns=["accession", "date", "name", "taxon", "synonyms"],
    )


def with_attributes(frame: pd.DataFrame, accessions: Sequence[Accession]) -> pd.DataFrame:
    """With a column for each attribute of these accessions, which are its rows. No column takes another's place."""
    cells, columns = [dict(accession.attributes) for accession in accessions], {}
    for heading in dict.fromkeys(heading for row in cells for heading in row):
        values = [row.get(heading, "") for row in cells]
        if heading not in frame:
            columns[heading] = values
        elif frame[heading].tolist() != values:
            columns[f"{heading} (attribute)"] = values
    return pd.concat([frame, pd.DataFrame(columns, index=frame.index)], axis=1) if columns else frame
