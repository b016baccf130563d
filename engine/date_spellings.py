"""Dates as they are spelt locally, put into the forms that `parse_date` reads."""

import re
import unicodedata

# English, French, German, Spanish, Italian, Portuguese and Dutch, and the Roman numerals of herbarium labels.
_MONTHS = (
    "january janvier januar janner enero gennaio janeiro januari i",
    "february fevrier februar febrero febbraio fevereiro februari ii",
    "march mars marz maerz mrz marzo marco maart mrt iii",
    "april avril abril aprile iv",
    "may mai mayo maggio maio mei v",
    "june juin juni junio giugno junho vi",
    "july juillet juli julio luglio julho vii",
    "august aout agosto augustus viii",
    "september septembre septiembre setiembre settembre setembro ix",
    "october octobre oktober octubre ottobre outubro x",
    "november novembre noviembre novembro xi",
    "december decembre dezember diciembre dicembre dezembro xii",
)
_UNKNOWN = re.compile(
    r"\?+|-+|\.|n/?a|#n/a|nan|nat|null|none|[ns]\.? ?d\.?|unk\.?|unknown|not known|undated|no date|inconnue?|unbekannt"
    r"|desconocid[oa]|sconosciut[oa]|onbekend"
)
_WILD = re.compile(
    r"0(?:[.,]0+)?(?:e\+0+)?|wild(?:[ -]?(?:type|form|origin|collected|species|art))?|sauvage|silvestre|selvatico"
)
_QUALIFIERS = {
    "c.": r"circa|ca?\.?|about|around|approx\.?|approximately|vers|env\.?|um|hacia|rond|~|±",
    "before": r"before|bef\.?|pre-?|prior to|ante|avant|vor|antes de|prima del|voor|<(?!=)",
    "by": r"by|<=|≤",
    "after": r"after|aft\.?|post-?|apres|nach|despues de|dopo il|>",
}
_YEAR = r"([12]\d{3})"
_TIME = r"(?:[ t]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?)$"
_DAY_AND_MONTH = re.compile(rf"(?<![\d/.])(\d\d?)(?: ?[-/.] ?| )(\d\d?)(?: ?[-/.] ?| ){_YEAR}")


def day_and_month(text: str) -> tuple[int, int] | None:
    """The two numbers of a date such as 03/05/1960, whose order the date itself may not show."""
    found = _DAY_AND_MONTH.search(_words(text))
    return (int(found[1]), int(found[2])) if found else None


def standard_spelling(text: str, order: str | None = None) -> str:
    """`order` is dmy or mdy. Text that is no date, or needs an order and has none, raises ValueError.

    >>> [standard_spelling(text) for text in ("3 mai 1960", "vers 1920-25", "13/05/1960", "1950's", "n.d.")]
    ['1960-05-03', 'c. 1920-1925', '1960-05-13', '1950s', '']
    """
    words = _words(text)
    if _UNKNOWN.fullmatch(words):
        return ""
    if _WILD.fullmatch(words):
        return "wild"
    if doubtful := re.fullmatch(r"(.*\d) ?(?:\?|\(\?\)|~|ca\.?)", words):
        return f"c. {_span(doubtful[1], order)}"
    for qualifier, spellings in _QUALIFIERS.items():
        if rest := re.fullmatch(rf"(?:{spellings})(?: |(?=\d))(.+)", words):
            return f"{qualifier} {_span(rest[1], order)}"
    return _span(words, order)


def _words(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.replace("\u00b4", "'")).lower()
    plain = re.sub("[\u2010-\u2015\u2212]", "-", re.sub("[\u0300-\u036f]", "", plain)).replace("’", "'")
    return " ".join(plain.strip("[]' ").split())


def _span(words: str, order: str | None) -> str:
    if short := re.fullmatch(rf"{_YEAR} ?[-/] ?(\d\d)", words):
        year, end = int(short[1]), int(short[2])
        if end > 12:
            return f"{year}-{year // 100 * 100 + end}"
        if end == year % 100 + 1:
            raise ValueError(words)  # 1905/06 is a winter or a June.
    if century := re.fullmatch(r"(1\d|20)th[ -]cent(?:ury|\.)?", words):
        return f"{int(century[1]) - 1}00-{century[1]}00"
    words = words.removeprefix("between ").removeprefix("from ")
    try:
        return _point(words, order)
    except ValueError:
        for joint in re.finditer(r" ?[-/] ?| (?:to|and|or|bis|a) ", words[:60]):
            try:
                return f"{_point(words[: joint.start()], order)}-{_point(words[joint.end() :], order)}"
            except ValueError:
                continue
        raise


def _point(words: str, order: str | None) -> str:
    words = re.sub(_TIME, "", words)
    if decade := re.fullmatch(
        r"(?:(?:the|early|mid|late)[ -])*([12]\d\d0)(?:'?s|er(?: jahre)?)|(?:annees|anos|anni) ([12]\d\d0)", words
    ):
        return f"{decade[1] or decade[2]}s"
    if year := re.fullmatch(
        r"(?:(?:spring|summer|autumn|fall|early|mid|late|in)[ -])?([12])[,. ]?(\d{3})(?:[.,]0+|\.|年)?", words
    ):
        return year[1] + year[2]
    if re.fullmatch(r"[12][.,]\d{3,}e\+?0*3", words) and (value := float(words.replace(",", "."))).is_integer():
        return str(int(value))
    # Gene banks write YYYYMMDD, with dashes or zeros for what they do not know.
    if packed := re.fullmatch(rf"{_YEAR}(\d\d|--)(\d\d|--)", words):
        return _iso(*(int(part.strip("-") or 0) for part in packed.groups()))
    if numeric := _DAY_AND_MONTH.fullmatch(words):
        first, second, year_number = map(int, numeric.groups())
        if order is None and first != second and 0 < min(first, second) <= max(first, second) <= 12:
            raise ValueError(words)
        month_first = order == "mdy" or (order is None and second > 12)
        return _iso(year_number, *((first, second) if month_first else (second, first)))
    if ordered := re.fullmatch(rf"{_YEAR}(?:[-/.年] ?| )(\d\d?)(?:(?:[-/.月] ?| )(\d\d?)[日.]?|月)?", words):
        return _iso(*(int(part or 0) for part in ordered.groups()))
    if month := re.fullmatch(rf"(\d\d?)[-/.]{_YEAR}", words):
        return _iso(int(month[2]), int(month[1]), 0)
    return _with_month_name(words)


def _with_month_name(words: str) -> str:
    words = re.sub(
        r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:of|del?|the|(?:mon|tues|wednes|thurs|fri|satur|sun)day)\b", " ", words
    )
    parts = re.findall(r"\d+|[^\d\s,./-]+", words)
    years = [int(part) for part in parts if re.fullmatch(_YEAR, part)]
    days = [int(part) for part in parts if re.fullmatch(r"\d\d?", part)]
    months = {
        number
        for part in parts
        for number, names in enumerate(_MONTHS, start=1)
        for name in names.split()
        if part == name or (len(part) > 2 and name.startswith(part) and name != "viii")
    }
    if len(years) != 1 or len(months) != 1 or len(days) > 1 or len(parts) != 2 + len(days):
        raise ValueError(words)
    return _iso(years[0], months.pop(), days[0] if days else 0)


def _iso(year: int, month: int, day: int) -> str:
    if day and not month:
        raise ValueError(day)
    return "-".join([str(year), *(f"{part:02}" for part in (month, day) if part)])
