"""Which neighbouring columns, or rows, hold the alleles of one locus."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

_NUMBERED = re.compile(r"(?i)(.+?)(?:[-_ .:(]*(?:(?<![a-z])(?:all[eè]le|al{0,2}))?[-_ .]*([1-8])|[-_ .(]*([a-h]))\)?")
# What pandas, R and readr call a column with no heading.
_UNNAMED = re.compile(r"|Unnamed: \d+|X(?:\.\d+)?|\.{3}\d+")


class Group(NamedTuple):
    name: str
    places: range


def groups_in(names: Sequence[str]) -> list[Group]:
    """Runs of headings such as `A, A`, `A, (empty)`, `A_1, A_2`, `Aa, Ab` and `A, A.1`. Any other stands alone.

    >>> [(name, len(places)) for name, places in groups_in(["Plot", "VVS2a", "VVS2b", "VVMD5", "", "VVMD7", "VVMD7.1"])]
    [('Plot', 1), ('VVS2', 2), ('VVMD5', 2), ('VVMD7', 2)]
    """
    groups, start = [], 0
    while start < len(names):
        first, (stem, order) = names[start], _split(names[start])
        name, end = first, start + 1
        while end < len(names) and not _UNNAMED.fullmatch(first) and _repeats(first, names[end]):
            end += 1
        if end == start + 1 and order == 1:
            while end < len(names) and _split(names[end]) == (stem, end - start + 1):
                name, end = stem, end + 1
        groups.append(Group(name, range(start, end)))
        start = end
    return groups


def _split(name: str) -> tuple[str, int]:
    found = _NUMBERED.fullmatch(name)
    if not found:
        return name, 0
    return found[1], int(found[2]) if found[2] else ord(found[3].lower()) - ord("a") + 1


def _repeats(first: str, name: str) -> bool:
    again = name.startswith(first) and re.fullmatch(r"|[-_ .]+[1-4b-d]| ?\([2-4]\)|'", name[len(first) :])
    return bool(again or _UNNAMED.fullmatch(name))


def lines_of_a_plant(ids: Sequence[str]) -> int:
    """How many lines each plant has, if all have as many in a row. The later ones may lack the name."""
    filled: list[str] = []
    for id_ in ids:
        filled.append(id_ or (filled[-1] if filled else ""))
    runs = [len(list(run)) for _, run in groupby(filled)]
    least = min(runs, default=1)
    return least if len(runs) > 1 and not any(run % least for run in runs) else 1
