"""Years between dates, by anniversaries."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats

_Days = NDArray[np.datetime64]
_DAY, _MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")
_DAY_ZERO = np.datetime64("0001-01-01") - _DAY
# An age or a term from dates may fall a float's last digit short of a whole number.
YEARS_TOLERANCE = 1e-9


def whole_years(years: Floats) -> Floats:
    return np.floor(years + YEARS_TOLERANCE)


def years_until(days: Floats, end: date) -> tuple[Floats, Floats]:
    """From each ordinal: the whole years, and those with the share of the next year that has passed.

    NaN stands for no date.
    """
    ordinals = np.where(missing := np.isnan(days), end.toordinal(), days).astype(np.intp)
    # A large fund has more members than there are days between its dates.
    first, last = (int(extreme(initial=end.toordinal())) for extreme in (ordinals.min, ordinals.max))
    starts, day = _DAY_ZERO + np.arange(first, last + 1) * _DAY, np.datetime64(end)
    whole = (day.astype("M8[Y]") - starts.astype("M8[Y]")).astype(np.intp)
    whole -= _anniversary(starts, whole) > day
    past, coming = _anniversary(starts, whole), _anniversary(starts, whole + 1)
    places = np.where(missing, -1, ordinals - first)
    return np.append(whole, np.nan)[places], np.append(whole + (day - past) / (coming - past), np.nan)[places]


def _anniversary(starts: _Days, years: NDArray[np.intp]) -> _Days:
    """That of 29 February is the 28th in other years, as in a spreadsheet's EDATE."""
    months = starts.astype("M8[M]")
    later = months + 12 * years * _MONTH
    return np.asarray(np.minimum(later + (starts - months), (later + _MONTH).astype("M8[D]") - _DAY))
