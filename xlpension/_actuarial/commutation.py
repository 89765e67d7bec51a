"""Commutation columns."""

import numpy as np

from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats


def commutation(table: LifeTable, interest: float) -> dict[str, Floats]:
    """Dbar is D at the middle of the year of age, as Odiwuor and Were have it, and Nbar is its sum."""
    ages, lives = table.ages, table.lives(table.ages)
    deaths, discount = lives * table.qx, (1 + interest) ** -ages
    living, dying = discount * lives, discount * deaths / (1 + interest)
    mid_year = discount * (lives - deaths / 2) / np.sqrt(1 + interest)
    return {
        "age": ages,
        "qx": table.qx,
        "lx": lives,
        "dx": deaths,
        "Dx": living,
        "Nx": from_here_on(living),
        "Sx": from_here_on(from_here_on(living)),
        "Cx": dying,
        "Mx": from_here_on(dying),
        "Rx": from_here_on(from_here_on(dying)),
        "Dbarx": mid_year,
        "Nbarx": from_here_on(mid_year),
    }


def from_here_on(column: Floats) -> Floats:
    return np.cumsum(column[::-1])[::-1]
