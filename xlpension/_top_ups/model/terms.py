"""Years between dates, by anniversaries."""

import calendar
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats


def years_until(days: Floats, end: date) -> tuple[Floats, Floats]:
    """From each ordinal: the whole years, and those with the share of the next year that has passed."""
    starts, which = np.unique(days, return_inverse=True)
    whole, exact = np.array([_years(date.fromordinal(int(day)), end) for day in starts]).reshape(-1, 2).T
    return whole[which], exact[which]


def _years(start: date, end: date) -> tuple[int, float]:
    whole = end.year - start.year - (_anniversary(start, end.year) > end)
    last, coming = (_anniversary(start, start.year + whole + more) for more in (0, 1))
    return whole, whole + (end - last) / (coming - last)


def _anniversary(start: date, year: int) -> date:
    """That of 29 February is the 28th in other years, as in a spreadsheet's EDATE."""
    return date(year, start.month, min(start.day, calendar.monthrange(year, start.month)[1]))
