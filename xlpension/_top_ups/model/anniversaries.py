"""Years between dates, counted by anniversaries."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats

_Days = NDArray[np.datetime64]
_DAY = np.timedelta64(1, "D")
_MONTH = np.timedelta64(1, "M")
# The day whose ordinal is 0.
_DAY_ZERO = np.datetime64("0001-01-01") - _DAY
# An age or a term from dates may fall a float's last digit short of a whole number.
YEARS_TOLERANCE = 1e-9


def whole_years(years: Floats) -> Floats:
    """The completed years, such as the age last birthday."""
    return np.floor(years + YEARS_TOLERANCE)


def years_until(days: Floats, end: date) -> tuple[Floats, Floats]:
    """The completed years, and the exact years, from each day to `end`.

    The exact years add (days since the last anniversary) / (days between it and the next). `days` are
    ordinals, and NaN stands for no date.
    """
    is_missing = np.isnan(days)
    ordinals = np.where(is_missing, end.toordinal(), days).astype(np.intp)
    # A large fund has more members than there are days between its dates, so each day is worked out once.
    first = int(ordinals.min(initial=end.toordinal()))
    last = int(ordinals.max(initial=end.toordinal()))
    starts = _DAY_ZERO + np.arange(first, last + 1) * _DAY
    end_day = np.datetime64(end)

    completed = (end_day.astype("M8[Y]") - starts.astype("M8[Y]")).astype(np.intp)
    completed -= _anniversary(starts, completed) > end_day
    last_anniversary = _anniversary(starts, completed)
    next_anniversary = _anniversary(starts, completed + 1)
    exact = completed + (end_day - last_anniversary) / (next_anniversary - last_anniversary)

    # A missing date takes the NaN that is put at the end.
    positions = np.where(is_missing, -1, ordinals - first)
    return np.append(completed, np.nan)[positions], np.append(exact, np.nan)[positions]


def days_after(days: Floats, years: Floats) -> Floats:
    """The day that is so many exact years after each day, which inverts `years_until`. Days are ordinals."""
    starts = _DAY_ZERO + days.astype(np.intp) * _DAY
    completed = whole_years(years).astype(np.intp)
    last_anniversary = (_anniversary(starts, completed) - _DAY_ZERO) / _DAY
    next_anniversary = (_anniversary(starts, completed + 1) - _DAY_ZERO) / _DAY
    return np.asarray(last_anniversary + np.rint((years - completed) * (next_anniversary - last_anniversary)))


def _anniversary(starts: _Days, years: NDArray[np.intp]) -> _Days:
    """The day so many years on. That of 29 February is the 28th in other years, as in Excel's EDATE."""
    first_of_month = starts.astype("M8[M]")
    later_month = first_of_month + 12 * years * _MONTH
    last_of_later_month = (later_month + _MONTH).astype("M8[D]") - _DAY
    return np.asarray(np.minimum(later_month + (starts - first_of_month), last_of_later_month))
