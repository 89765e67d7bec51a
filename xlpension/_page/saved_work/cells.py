"""Write a cell that was read from a user's file, so that it is read the same again."""

import math
from datetime import date, datetime, timedelta

from xlpension._base.text_direction import Verbatim
from xlpension._inputs.cells import Unreadable, is_blank
from xlpension._sheets.book import Cell
from xlpension._sheets.sheet_data import DAY_ZERO
from xlpension._sheets.styles import DATE, INPUT, TEXT_INPUT

_NUMBER = INPUT.number("General")
_DATE = INPUT.number(DATE)
# Excel's serial numbers are wrong before this day, since it takes 1900 for a leap year.
_FIRST_SURE_DAY = date(1900, 3, 1)


def as_it_was(value: object) -> Cell | None:
    """Text stays text, so that an id keeps its zeros and no date's order is guessed."""
    if isinstance(value, Unreadable):
        # This is written as an error, which is unreadable in its turn.
        return Cell(math.nan, _NUMBER)
    if is_blank(value):
        return None
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell(value, _NUMBER)
    if isinstance(value, date) and value.toordinal() >= _FIRST_SURE_DAY.toordinal():
        return Cell(value.toordinal() - DAY_ZERO + _part_of_the_day(value), _DATE)
    return Cell(Verbatim(value), TEXT_INPUT)


def _part_of_the_day(day: date) -> float:
    if not isinstance(day, datetime):
        return 0
    return timedelta(hours=day.hour, minutes=day.minute, seconds=day.second) / timedelta(days=1)
