"""Dates as files hold them: real dates, serial numbers, or text with the day or the month first."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import cache
from numbers import Real

from xlpension._base.quantity import DATE_ORDERS
from xlpension._inputs.cells import Unreadable, is_blank, quote

_, DAY_FIRST, MONTH_FIRST = DATE_ORDERS
_YEARS = range(1880, 2200)
_MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)
_TIME = re.compile(r"(?:t|\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAMED = r"(?P<name>[a-z]{3,9})\.?"
_EITHER_WAY = re.compile(rf"(?P<first>\d\d?)(?P<gap>[-/.] ?| )(?P<second>\d\d?)(?P=gap){_YEAR}")
_PLAIN = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})(?P<gap>[-/.] ?| )(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}[-/. ]*{_NAMED}[-/, ]*{_YEAR}",
        rf"{_NAMED}[-/ ]{_DAY}[-/, ]+{_YEAR}",
        rf"(?P<year>\d{{4}})[-/ ]{_NAMED}[-/ ]{_DAY}",
    )
]
_SERIAL = re.compile(r"\d{1,5}(?:\.\d+)?")
_DAYS_AHEAD = 20 * 365
_CURE = "Enter a date such as 1965-03-14."


class DateColumn:
    """Settles the order of day and month from all of a column's cells. Every fault is a ValueError."""

    def __init__(self, cells: Iterable[object], order: str, latest: date, from_1904: bool = False) -> None:
        self._latest = latest
        self._day_zero = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
        distinct = dict.fromkeys(cell for cell in cells if isinstance(cell, str | Real))
        texts = list(filter(None, map(_text, distinct)))
        self.has_serials = any(map(_SERIAL.fullmatch, texts))
        self._is_day_first = (
            order == DAY_FIRST if order in (DAY_FIRST, MONTH_FIRST) else _shows_day_first(texts)
        )
        self._from_text = cache(self._parse)

    def read(self, cell: object) -> date:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.reason)
        if is_blank(cell):
            raise ValueError(f"there is no date. {_CURE}")
        found = cell.date() if isinstance(cell, datetime) else cell if isinstance(cell, date) else None
        found = found or self._from_text(_text(cell))
        if found is None or found.year not in _YEARS:
            raise ValueError(f"{quote(cell)} is not a date. {_CURE}")
        return found

    def _parse(self, text: str) -> date | None:
        if _SERIAL.fullmatch(text):
            # As serials these are days in 1905, and far more likely to be years.
            return None if float(text) < _YEARS.stop else self._day_zero + timedelta(int(float(text)))
        if match := _EITHER_WAY.fullmatch(text):
            day, month = (match["first"], match["second"])[:: 1 if self._is_day_first else -1]
            return self._date(match["year"], int(month), int(day))
        if match := next(filter(None, (pattern.fullmatch(text) for pattern in _PLAIN)), None):
            name = match.groupdict().get("name")
            months = [number for number, each in enumerate(_MONTHS, 1) if name and each.startswith(name)]
            return self._date(match["year"], sum(months) if name else int(match["month"]), int(match["day"]))
        return None

    def _date(self, digits: str, month: int, day: int) -> date | None:
        year, latest = int(digits), self._latest
        if len(digits) == 2:
            year += latest.year // 100 * 100
            year -= 100 * ((year, month, day) > (latest.year, latest.month, latest.day))
        try:
            return date(year, month, day)
        except ValueError:
            return None


def one_date(cell: object) -> date:
    """With no column to show the order, one that could be read both ways is refused."""
    try:
        column = DateColumn([cell], DATE_ORDERS[0], date.today() + timedelta(_DAYS_AHEAD))
    except ValueError:
        raise ValueError(
            f"{quote(cell)} could have the day or the month first. Write it as in 2027-03-01."
        ) from None
    return column.read(cell)


def _text(cell: object) -> str:
    """A cell that is not yet a date, tidied for the patterns."""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return "" if is_blank(cell) else f"{cell:.15g}"
    if not isinstance(cell, str):
        return ""
    return _WEEKDAY.sub("", _TIME.sub("", " ".join(cell.lower().split()).removeprefix("'")))


def _shows_day_first(texts: Iterable[str]) -> bool:
    pairs = {
        match[0]: (int(match["first"]), int(match["second"]))
        for match in map(_EITHER_WAY.fullmatch, texts)
        if match
    }
    day_first = next((text for text, (first, second) in pairs.items() if 31 >= first > 12 >= second), None)
    month_first = next((text for text, (first, second) in pairs.items() if first <= 12 < second <= 31), None)
    if day_first and month_first:
        raise ValueError(
            f"{quote(day_first)} has the day first, and {quote(month_first)} the month. Write them all one "
            "way."
        )
    doubtful = next(
        (text for text, (first, second) in pairs.items() if first != second and max(first, second) <= 12),
        None,
    )
    if doubtful and not (day_first or month_first):
        raise ValueError(
            f"every date, such as {quote(doubtful)}, could have the day or the month first. Set date_order "
            "to day-first or month-first, or write them as in 1965-03-14."
        )
    return not month_first
