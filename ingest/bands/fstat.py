"""FSTAT: four counts, each locus's name on a line, and then a line for each plant that starts with its population."""

import re
from itertools import islice
from typing import NamedTuple

from kinband.engine.errors import InputError
from kinband.ingest.bands.plain import Plan
from kinband.ingest.bands.refusals import AS_GENOTYPES
from kinband.ingest.bands.words import genotypes, numbered_lines, plan_of, words_of
from kinband.ingest.io.grid import Grid
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_LAYOUT = "an FSTAT file"
# Populations, loci, the highest allele, and the digits of one allele.
_COUNTS = re.compile(r"[1-9]\d{0,5} ([1-9]\d{0,8}) ([1-9]\d{0,2}) ([123])", re.ASCII)


class Fstat(NamedTuple):
    loci: list[str]
    plants: list[tuple[int, list[str]]]
    """Each one's line and its calls."""
    highest: int
    digits: int


def fstat_plan(grid: Grid, options: ReadOptions) -> Plan | None:
    notes = Notes()
    if not (found := read_fstat(grid, options, notes)):
        return None
    words = {word for _, words in found.plants for word in words}
    spelling = _spelling(grid, words, found.highest, found.digits, options, notes)
    rows = [["", *(spelling.get(word, word) for word in words)] for _, words in found.plants]
    return plan_of(grid, _LAYOUT, found.loci, rows, notes)


def read_fstat(grid: Grid, options: ReadOptions, notes: Notes) -> Fstat | None:
    lines = numbered_lines(grid)
    first = next(filter(None, (_COUNTS.fullmatch(" ".join(words_of(line[:99]))) for _, line in islice(lines, 3))), None)
    if not first:
        return None
    loci, highest, digits = map(int, first.groups())
    rest = [(n, words_of(line)) for n, line in lines]
    start = next((k for k, (_, words) in enumerate(rest) if len(words) > 1 and _is_plant(words)), len(rest))
    names, plants = [" ".join(words) for _, words in rest[:start]], rest[start:]
    fits = len(names) == loci and plants and all(len(words) == 1 for _, words in rest[:start])
    if not (fits or options.layout or (start and plants and len(plants[0][1]) == loci + 1 > len(rest[0][1]) + 1)):
        return None
    if len(names) != loci or not plants:
        raise InputError(
            f"{grid.name} is {_LAYOUT} whose first line promises {loci} loci, but it names {len(names)} "
            f"and has {len(plants)} plants. Mend that line or the names."
        )
    notes.say(f"{grid.name}: set aside the first number of each line, which is the population.")
    if uneven := [(n, len(words) - 1) for n, words in plants if len(words) != loci + 1]:
        told = f"where {_LAYOUT} of {loci} loci needs as many. Write 0 for a missing call."
        raise InputError.listing([f"{grid.name}, line {n} has {count} calls, {told}" for n, count in uneven])
    return Fstat(names, [(n, words[1:]) for n, words in plants], highest, digits)


def _is_plant(words: list[str]) -> bool:
    return all(word.isdecimal() or word.upper() in ("NA", "?") for word in words[:2])


def _spelling(
    grid: Grid, words: set[str], highest: int, digits: int, options: ReadOptions, notes: Notes
) -> dict[str, str]:
    """FSTAT has no code for a band. BayeScan's users write 1 for absent and 2 for present, and 0 is missing."""
    codes = {word: word.lstrip("0") or "0" for word in words if word.isdecimal()}
    if options.present_code or options.absent_code:
        told = {code.lstrip("0") or "0": code for code in (*options.present_code, *options.absent_code)}
        others = set(codes.values()) - {*told, "0", *options.missing_code}
        # Where only one code is given, the file's other is its opposite.
        if not (options.present_code and options.absent_code) and len(others) < 2 and (others or "0" not in told):
            told[min(others, default="0")] = "0" if options.present_code else "1"
        return {word: told.get(code, "?" if code == "0" else code) for word, code in codes.items()}
    # Programs that want two alleles are given each call twice.
    doubled = {"0": "0", f"1{1:0{digits}}": "1", f"2{2:0{digits}}": "2"}
    twice = set(codes.values()) <= set(doubled)
    if twice:
        codes = {word: doubled[code] for word, code in codes.items()}
    if any(len(code) > digits for code in codes.values()) or (highest > 2 and set(codes.values()) - set("012")):
        raise genotypes(grid, _LAYOUT, AS_GENOTYPES)
    if "2" not in codes.values():
        notes.warn(f"{grid.name} has only 0 and 1, so 0 was read as absent, though in {_LAYOUT} it means missing.")
        return codes
    _, one, two = doubled if twice else "012"
    notes.warn(
        f"{grid.name} is {_LAYOUT}, which does not say which allele is the band. {two} was read as present, {one} as "
        f"absent and 0 as missing. If it is the other way round, give --present-code {one} --absent-code {two}."
    )
    return {word: {"0": "?", "1": "0", "2": "1"}.get(code, code) for word, code in codes.items()}
