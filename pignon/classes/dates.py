"""When an exam was set, from the date that its teacher typed, and the school year that follows."""

import re
from contextlib import suppress
from datetime import date

from pignon_grader.storage.cleaning import fold

_FIRST_MONTH = 8  # of a school year
_MONTH_STARTS = "jan fe[bv] mar(?!di) a[pv]r ma[iy] jui?n jui?l aug|aou sep oct nov dec"
_MONTHS = [re.compile(rf"\b(?:{start})") for start in _MONTH_STARTS.split()]
_HOUR = re.compile(r"\b\d{1,2} ?(?:h|:) ?(?:\d\d)?\b")


def school_year(day: date) -> int:
    """Return the year in which that school year began."""
    return day.year if day.month >= _FIRST_MONTH else day.year - 1


def day_in(text: str, near: date) -> date | None:
    """Return the day that a header gives. With no year, it is the one nearest to `near`.

    >>> texts = "mardi 5 janvier 2027, 8 h 30", "05/01/27", "2027-01-05", "January 5th", "1/25/2027"
    >>> [str(day_in(text, date(2026, 12, 20))) for text in (*texts, "semaine 3")]
    ['2027-01-05', '2027-01-05', '2027-01-05', '2027-01-05', '2027-01-25', 'None']
    """
    words = fold(_HOUR.sub(" ", text.lower()))
    numbers = [int(digits) for digits in re.findall(r"\d{1,4}", words)]
    named = [month for month, name in enumerate(_MONTHS, 1) if name.search(words)]
    years = [near.year, near.year - 1, near.year + 1]
    match numbers, named:
        case [year, following], [] if year > 1900 and following in (year + 1, year % 100 + 1):
            years, month, day = [year], _FIRST_MONTH + 1, 1
        case [year], [month] if year > 31:
            years, day = [year], 1
        case [day], [month]:
            pass
        case [day, year], [month]:
            years = [year]
        case [year, month, day], [] if year > 31:
            years = [year]
        case [day, month, year], []:
            years = [year]
        case [day, month], []:
            pass
        case _:
            return None
    if month > 12:
        day, month = month, day
    days = []
    for year in years:
        with suppress(ValueError):
            days.append(date(year + 2000 if year < 100 else year, month, day))
    return min(days, key=lambda each: abs(each - near), default=None)
