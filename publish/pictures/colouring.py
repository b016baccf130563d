"""Colouring plants by taxon, by a column of the accession list, or by a band. A number goes with each colour."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kinband.engine.collection import MISSING, Accession, Collection
from kinband.engine.errors import InputError
from kinband.engine.names import attribute_key, fold
from kinband.engine.reporting import listed
from kinband.publish.pictures.labels import clipped

# Paul Tol's "light" scheme, which the colour-blind can tell apart and black text can be read on.
KINDS = ("#77aadd", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#ee8866", "#aaaa00")
SHADES = ("#edf8d0", "#c2e6b5", "#8ad0bf", "#5cb8cf", "#5b9bd5")
OTHER = "#dddddd"
LONGEST_VALUE = 50


class Swatch(NamedTuple):
    sign: str
    colour: str
    meaning: str


NO_VALUE = Swatch("", "white", "no value")
BAND_SWATCHES = {
    1: Swatch("+", KINDS[0], "present"),
    0: Swatch("\u2212", KINDS[1], "absent"),
    MISSING: Swatch("?", OTHER, "not read"),
}


@dataclass(frozen=True)
class Colouring:
    """A plant with no value has no swatch."""

    title: str
    legend: tuple[Swatch, ...]
    swatches: Mapping[str, Swatch]


def columns_of(accessions: Sequence[Accession]) -> dict[str, dict[str, str]]:
    """The taxon and each attribute that any plant has, with the plants' values."""
    columns: dict[str, dict[str, str]] = {}
    headings: dict[str, str] = {}
    for accession in accessions:
        for heading, cell in (("taxon", accession.taxon), *accession.attributes):
            if cell:
                columns.setdefault(headings.setdefault(attribute_key(heading), heading), {})[accession.id] = cell
    return columns


def find_colouring(name: str, accessions: Sequence[Accession], data: Collection) -> Colouring:
    """`name` is `taxon`, a heading, or a band. `band:NAME` is the band, where a column has the same name."""
    columns = columns_of(accessions)
    for heading, values in columns.items():
        if attribute_key(heading) == attribute_key(name):
            return by_values(heading, values)
    for band in (name, name.removeprefix("band:")):
        if band in data.bands:
            calls = data.calls[:, data.bands.index(band)].tolist()
            swatches = {id_: BAND_SWATCHES[call] for id_, call in zip(data.ids, calls, strict=True)}
            return Colouring(f"band {band}", tuple(BAND_SWATCHES.values()), swatches)
    choices = f"{listed(columns)}, or " * bool(columns)
    raise InputError(f"No plant has a value for {name!r}. Colour by {choices}a band: {listed(data.bands, 5)}.")


def by_values(title: str, values: Mapping[str, str]) -> Colouring:
    """Many different numbers go by ranges. Of many words, the commonest have colours of their own."""
    numbers = {id_: number for id_, value in values.items() if (number := _number(value)) is not None}
    if len(set(numbers.values())) > len(KINDS) and len(numbers) >= 0.8 * len(values):
        edges = np.unique(np.quantile(list(numbers.values()), np.linspace(0, 1, len(SHADES) + 1)[:-1], method="lower"))
        places = {id_: int(np.searchsorted(edges, number, "right")) - 1 for id_, number in numbers.items()}
        ranges = [[number for id_, number in numbers.items() if places[id_] == n] for n in range(len(edges))]
        meanings = [" to ".join(dict.fromkeys(f"{end(own):.10g}" for end in (min, max))) for own in ranges]
        colours, rest = SHADES[: len(edges)], "not a number"
    else:
        # "Red" and "red" are one value, under its commoner spelling.
        spellings = {fold(value): value for value, _ in reversed(Counter(sorted(values.values())).most_common())}
        counts = Counter(sorted(map(fold, values.values())))
        kept = sorted((key for key, _ in counts.most_common(len(KINDS))), key=lambda key: (_number(key) or 0, key))
        places = {id_: kept.index(fold(value)) for id_, value in values.items() if fold(value) in kept}
        meanings = [clipped(spellings[key], LONGEST_VALUE) for key in kept]
        colours, rest = KINDS[: len(kept)], f"any other value ({len(counts) - len(kept):,})"
    legend = [Swatch(str(n), *one) for n, one in enumerate(zip(colours, meanings, strict=True), start=1)]
    legend += [Swatch("0", OTHER, rest)] * (len(places) < len(values))
    return Colouring(title, tuple(legend), {id_: legend[places.get(id_, -1)] for id_ in values})


def _number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None
