from datetime import date

import pytest

from kinband.engine import InputError, parse_date


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("1960-05-03", date(1960, 5, 3), date(1960, 5, 3)),
        ("1960-02", date(1960, 2, 1), date(1960, 2, 29)),
        ("1960", date(1960, 1, 1), date(1960, 12, 31)),
        ("c. 1960", date(1960, 1, 1), date(1960, 12, 31)),
        ("1950s", date(1950, 1, 1), date(1959, 12, 31)),
        ("1920-1925", date(1920, 1, 1), date(1925, 12, 31)),
        ("before 1928", None, date(1927, 12, 31)),
        ("after 1928", date(1929, 1, 1), None),
    ],
)
def test_the_interval_is_kept(text, first, last):
    when = parse_date(text)
    assert (when.text, when.first, when.last) == (text, first, last)


def test_wild_is_not_undated():
    assert parse_date("0").wild and parse_date("Wild").wild
    assert parse_date("").undated and not parse_date("").wild


@pytest.mark.parametrize("text", ["1925-1920", "1960-13-01", "60", "soon"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(InputError, match=text):
        parse_date(text)
