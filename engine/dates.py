"""An accession's date, kept as the interval that the curator's wording allows."""

import calendar
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from kinband.engine.date_spellings import day_and_month, standard_spelling
from kinband.engine.errors import InputError

FORMS = "1960-05-03, 1960, c. 1960, 1950s, 1920-1925, before 1928, wild, or leave it empty"
CIRCA_YEARS = 5


@dataclass(frozen=True)
class Dating:
    """When a plant came into being. With neither end and not wild, the date is unknown."""

    text: str = ""
    first: date | None = None
    last: date | None = None
    wild: bool = False
    approximate: bool = False

    @property
    def undated(self) -> bool:
        """No day is known by which the plant existed."""
        return self.last is None and not self.wild

    @property
    def t(self) -> float:
        """The paper's t: 0 if wild, else the interval's last day, and infinity when there is none."""
        if self.wild:
            return 0.0
        return math.inf if self.last is None else float(self.last.toordinal())

    @property
    def possible_days(self) -> tuple[float, float]:
        """The first and last day numbers that the wording does not rule out, with room for `c.`."""
        if self.wild:
            return 0.0, 0.0
        room = CIRCA_YEARS * 365.25 if self.approximate else 0.0
        return (self.first.toordinal() - room if self.first else 0.0), self.t + room


def parse_date(text: str, order: str | None = None) -> Dating:
    """Read one of the documented date forms, or a local spelling of one, which is then kept in the documented form.

    `order` is dmy or mdy, for dates such as 03/05/1960.

    >>> parse_date("1950s").last
    datetime.date(1959, 12, 31)
    >>> parse_date("03/05/1960", "dmy").text
    '1960-05-03'
    """
    text = " ".join(text.split())
    with suppress(ValueError):
        return _documented(text)
    with suppress(ValueError):
        return _documented(standard_spelling(text, order))
    raise InputError(f"{text!r} {_fault(text, order)}")


def _fault(text: str, order: str | None) -> str:
    if order is None and (numbers := day_and_month(text)) and max(numbers) <= 12:
        return "could have its day or its month first. Write it year first, like 1960-05-03."
    if re.fullmatch(r"\d\d?[-/. ]\w+[-/. ]\d\d|[A-Za-z]+-\d\d|\d\d", text):
        return "does not show its century. Write the year with four digits."
    if re.fullmatch(r"\d{5}(?:\.\d+)?", text):
        return "may be a spreadsheet's count of days. Format the column as dates, and save it again."
    return f"is not a date that kinband knows. Write it like {FORMS}."


def _documented(text: str) -> Dating:
    words = text.lower().replace("–", "-")
    if not words:
        return Dating()
    if words in ("0", "wild"):
        return Dating("wild", wild=True)
    return _dating(text, words)


def _dating(text: str, words: str) -> Dating:
    if bound := re.fullmatch(r"(before|by|after) (.+)", words):
        first, last = _span(bound[2])
        if bound[1] == "after":
            return Dating(text, first=last + timedelta(days=1))
        return Dating(text, last=last if bound[1] == "by" else first - timedelta(days=1))
    if circa := re.fullmatch(r"(?:circa|ca?\.?) ?(\d.*)", words):
        return Dating(text, *_span(circa[1]), approximate=True)
    return Dating(text, *_span(words))


_POINT = r"[12]\d{3}(?:s|-\d\d(?:-\d\d)?)?"


def _span(words: str) -> tuple[date, date]:
    ends = re.fullmatch(rf"({_POINT})(?: ?(?:-|/|to) ?({_POINT}))?", words)
    if not ends:
        raise ValueError(words)
    first, last = _point(ends[1])[0], _point(ends[2] or ends[1])[1]
    if first > last:
        raise ValueError(words)
    return first, last


def _point(words: str) -> tuple[date, date]:
    year = int(words[:4])
    if words.endswith("0s"):
        return date(year, 1, 1), date(year + 9, 12, 31)
    match [int(part) for part in words.split("-")]:
        case [_, month, day]:
            return date(year, month, day), date(year, month, day)
        case [_, month]:
            return date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1])
    return date(year, 1, 1), date(year, 12, 31)
