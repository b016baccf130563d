"""Giving each band its primer and a name of its own."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from kinband.engine.band_names import BARE, PRIMER_NAME
from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.ingest.bands.plain import BandTable, MarkerTable
from kinband.ingest.notes import Notes, counted
from kinband.ingest.options import ReadOptions

_NUMBERED = re.compile(r"(?i)(.*[^\W_])[-_ .:/]+?(?<!\d\.)\d+(?:[.,]\d+)? ?(?:bp|pb)?|(.*\d)\.\d+")
_NO_PRIMER = re.compile(r"(?i)x|v|b|m|l|loc|locus|band|marker|bin|frag|fragment|snp|col|column|unnamed|char|x[\d.]+")


def primers_in_names(bands: Sequence[str], *, told: bool = False) -> list[str] | None:
    """The primers of names such as ISSR5_215, if all the names clearly follow that pattern."""
    found = [_NUMBERED.fullmatch(band) for band in bands]
    primers = [match[1] or match[2] if match else "" for match in found]
    if told:
        return primers
    distinct = set(primers)
    if not all(primers) or any(map(_NO_PRIMER.fullmatch, distinct)):
        return None
    if any(match and match[2] for match in found) and not all(map(PRIMER_NAME.match, distinct)):
        return None  # 499.6 is a size.
    return primers if len(distinct) * 2 <= len(bands) or all(map(PRIMER_NAME.match, distinct)) else None


def with_own_primers(tables: Sequence[BandTable], options: ReadOptions, notes: Notes) -> list[BandTable]:
    """With the primers that the user, the table's own labels or its band names give."""
    if options.primer and len(options.primer) != len(tables):
        raise InputError(f"Give --primer once for each band table, in their order. There are {len(tables)}.")
    result = []
    for n, table in enumerate(tables):
        primers = table.primers
        if options.primer or options.primers_from in ("files", "none"):
            name = options.primer[n] if options.primer else title(table) if options.primers_from == "files" else ""
            primers = [name] * len(table.bands)
        elif options.primers_from == "names" or not any(primers):
            primers = primers_in_names(table.bands, told=options.primers_from == "names") or primers
            if any(primers):
                distinct = list(dict.fromkeys(filter(None, primers)))
                notes.describe(
                    f"{table.grid.name}: the band names give {counted(len(distinct), 'primer')}: "
                    f"{listed(distinct, 8)}. See --primers-from."
                )
        result.append(replace(table, primers=primers))
    return result


def title(table: MarkerTable) -> str:
    """What a table of one primer is called by: its sheet, unless that has its program's default name, or its file."""
    default = re.fullmatch(r"(?i)(?:sheet|feuil|feuille|tabelle|hoja|foglio|planilha|blad|data)? ?1?", table.grid.sheet)
    return PurePath(table.grid.file).stem if default else table.grid.sheet


def distinct_names(
    bands: Sequence[str], primers: Sequence[str], shared: set[str], where: str, notes: Notes
) -> list[str]:
    """A name that is empty, only a number, repeated or `shared` with another table gets its primer in front."""
    repeats, place, names = Counter(bands), Counter[str](), []
    for band, primer in zip(bands, primers, strict=True):
        place[primer] += 1
        vague = BARE.fullmatch(band) or repeats[band] > 1 or band in shared
        if primer and vague and not (band.startswith(primer) and len(band) > len(primer) + 1):
            names.append(f"{primer}_{band or place[primer]}")
        else:
            names.append(band or f"band{len(names) + 1}")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        notes.warn(
            f"{where} uses a band name more than once: {listed(repeated, 10)}. "
            f"Each is kept as a band of its own, as in {repeated[0] + ' (2)'!r}."
        )
    return numbered_repeats(names)


def numbered_repeats(names: Sequence[str]) -> list[str]:
    """The second `A` becomes `A (2)`, unless that is taken."""
    taken, seen, result = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return result
