"""Arlequin's project files of haplotypes, as which bands are entered: a name, a count and the calls."""

import re
from typing import NamedTuple

from kinband.engine.errors import InputError
from kinband.engine.reporting import listed
from kinband.ingest.bands.calls import number
from kinband.ingest.bands.plain import Plan
from kinband.ingest.bands.refusals import NoBandsError
from kinband.ingest.bands.words import genotypes, names_within_groups, numbered_lines, opening, plan_of, words_of
from kinband.ingest.io.grid import Grid
from kinband.ingest.io.limits import MOST_CELLS, check_size
from kinband.ingest.notes import Notes
from kinband.ingest.options import ReadOptions

_LAYOUT = "an Arlequin file"
_SETTING = re.compile(r"""\b([A-Za-z]{1,30})[\s,;]*=\s*("[^"]*"|'[^']*'|\{|[^\s{]*)""")
_LISTS = ("sampledata", "hapllist")


class _Line(NamedTuple):
    number: int
    sample: str
    words: list[str]


def arlequin_plan(grid: Grid, options: ReadOptions) -> Plan | None:
    if not re.search(r"(?im)^\W?\[profile\]\W*(?:#|\w+\s*=|$)", opening(grid)):
        return None
    settings, lists = _parts(grid)
    if (kind := settings.get("datatype", "standard").upper()) not in ("RFLP", "STANDARD", "AFLP"):
        raise NoBandsError(
            f"{grid.name} is {_LAYOUT} of {kind} data, and not of bands. "
            "kinband reads DataType=RFLP or STANDARD, with the states 0 and 1."
        )
    if settings.get("genotypicdata") == "1":
        raise genotypes(grid, _LAYOUT)
    separator = settings.get("locusseparator", "whitespace")
    defined = {line.words[0]: _calls(line.words[1:], separator) for line in lists["hapllist"]}
    plants, rows, shared = [], list[list[str]](), []
    for line in lists["sampledata"]:
        name, count, *states = [*line.words, ""] if len(line.words) < 2 else line.words
        calls = _calls(states, separator) or defined.get(name)
        if number(count) is None or not calls:
            raise InputError(
                f"{grid.name}, line {line.number}: in {_LAYOUT} each line of SampleData needs a name without spaces, "
                "a count and the calls. The calls may be in a HaplList of the same file."
            )
        if rows and len(calls) != len(rows[0]):
            raise InputError(
                f"{grid.name}, line {line.number}: {name} has {len(calls)} calls, where the first plant of this "
                f"Arlequin file has {len(rows[0])}. Give each plant a call for every band."
            )
        if number(count):
            plants.append((line.sample, name))
            rows.append(calls)
            shared += [f"{name} ({count})"] * (number(count) != 1)
            check_size(grid.name, len(rows) * len(calls), MOST_CELLS, "cells")
    if not rows:
        raise NoBandsError(f"{grid.name} is {_LAYOUT} with no plants in its SampleData.")
    notes = Notes()
    if shared:
        notes.warn(
            f"{grid.name}: a haplotype that several plants share was read as one accession: {listed(shared, 5)}."
        )
    table = [
        [name, *calls] for name, calls in zip(names_within_groups(plants, "sample", grid, notes), rows, strict=True)
    ]
    return plan_of(grid, _LAYOUT, [], table, notes, settings.get("missingdata") or "?")


def _parts(grid: Grid) -> tuple[dict[str, str], dict[str, list[_Line]]]:
    """The settings, and the lines between the braces of each kind of list."""
    settings: dict[str, str] = {}
    lists: dict[str, list[_Line]] = {key: [] for key in _LISTS}
    within = ""
    for n, line in numbered_lines(grid):
        line = re.sub(r"(?:^|(?<=\s))#.*", "", line)
        for found in () if within else _SETTING.finditer(line):
            key = found[1].lower()
            if key in _LISTS:
                if "EXTERN" in line.upper():
                    raise InputError(
                        f"{grid.name}, line {n}: this Arlequin file's calls are in another. Paste them in."
                    )
                within, line = key, line[found.end() :]
                break
            settings[key] = found[2].strip("\"'")
        if within:
            if words := words_of(line.partition("}")[0].replace("{", " ")):
                lists[within].append(_Line(n, settings.get("samplename", ""), words))
            within = "" if "}" in line else within
    if within:
        raise InputError(f"{grid.name} is {_LAYOUT} whose last list has no closing brace. Check that it is whole.")
    return settings, lists


def _calls(words: list[str], separator: str) -> list[str]:
    if len(separator) == 1 and separator in "".join(words):
        return "".join(words).strip(separator).split(separator)
    runs = all(len(word) > 2 and not word.strip("01?") for word in words[:-1])
    return list("".join(words)) if separator.upper() == "NONE" or runs else words
