"""Survival as formulas. Between birthdays, deaths are spread evenly."""

import numpy as np

from xlpension._actuarial.life_table import RADIX, LifeTable
from xlpension._base.arrays import Floats
from xlpension._sheets.tables import Column, numeric

QX_FORMAT = "0.00000000"


def padded_rates(table: LifeTable, count: int) -> Floats:
    """The table's qx for `count` ages from 0. It is 0 before the table starts, and 1 after it ends."""
    return np.concatenate([np.zeros(table.first_age), table.qx, np.ones(count)])[:count]


def survivors_column(key: str, heading: str, qx: Column) -> Column:
    """A column of lx for these rates: l(0) is the radix, and l(x+1) = l(x) × (1 - q(x)).

    Its table needs a column with the key `age`, which starts at 0.
    """
    lx = np.cumprod(np.append(RADIX, 1 - np.asarray(qx.values)[:-1]))
    return numeric(key, heading, "lx", "#,##0.0000", width=14).of(
        lx, f"IF({{age}}=0,{RADIX:g},{{{key}_above}}*(1-{{{qx.key}_above}}))"
    )


def alive(lx: str, row: str, later: str) -> str:
    """A formula for l(x+t), where x is the age in `row`, and t is `later`: from 0 to 2 years, or an array.

    `lx` is the formula for a cell of lx, with {} for its row. The result is on a straight line between whole
    ages: l(x) × max(1 - t, 0) + l(x+1) × (1 - |t - 1|) + l(x+2) × max(t - 1, 0).
    """
    first, second, third = (lx.replace("{}", row + step) for step in ("", "+1", "+2"))
    return f"({first}*({later}<1)*(1-({later}))+{second}*(1-ABS({later}-1))+{third}*({later}>1)*({later}-1))"
