"""The kinds of column that the report's lists of members share."""

from collections.abc import Sequence
from datetime import date

from xlpension._base.text_direction import Verbatim
from xlpension._offers.offer import RATE_DECIMALS, Cents
from xlpension._sheets.sheet_data import DAY_ZERO
from xlpension._sheets.styles import BODY, MONEY
from xlpension._sheets.tables import Column, numeric

# A percentage shows every decimal that a rate has, and takes two of them before its point.
_WHOLE_RATE = f"0.{'0' * (RATE_DECIMALS - 2)}%"
_LEAST_MONEY_WIDTH = 13


def member_columns(ids: Sequence[str], names: Sequence[str]) -> list[Column]:
    """The ids, and the names if anybody has one."""
    columns = [Column("id", "Member", "", BODY, [Verbatim(member_id) for member_id in ids])]
    if any(names):
        columns.append(Column("name", "Name", "", BODY, names))
    return columns


def money_column(key: str, heading: str, note: str, cents: Cents) -> Column:
    width = max(len(f"{cents.max() / 100:,.2f}") + 2, _LEAST_MONEY_WIDTH)
    return numeric(key, heading, note, MONEY, width=width).of((cents / 100).tolist())


def rate_column(key: str, heading: str, rates: Sequence[float]) -> Column:
    return numeric(key, heading, "of pay", _WHOLE_RATE, width=16).of(rates)


def day_number(day: date) -> int:
    """The date as a cell holds it."""
    return day.toordinal() - DAY_ZERO
