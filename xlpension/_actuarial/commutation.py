"""Commutation columns."""

import numpy as np

from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats


def commutation(table: LifeTable, interest: float) -> dict[str, Floats]:
    """The commutation columns, with one value for each age x of the table.

    With v = 1 / (1 + interest), and l_x counted from 100,000 lives at the table's first age:

        d_x = l_x q_x
        D_x = v^x l_x                          N_x = Σ D_y        S_x = Σ N_y
        C_x = v^(x+1) d_x                      M_x = Σ C_y        R_x = Σ M_y
        Dbar_x = v^(x+½) (l_x - d_x / 2)       Nbar_x = Σ Dbar_y

    Each sum is over the ages y from x to the end of the table. Dbar is D at the middle of the year of age,
    as Odiwuor and Were define it, and not the integral of D over that year.
    """
    ages = table.ages
    lives = table.lives(ages)
    deaths = lives * table.qx
    discount = (1 + interest) ** -ages
    discounted_lives = discount * lives
    discounted_deaths = discount * deaths / (1 + interest)
    discounted_mid_year_lives = discount * (lives - deaths / 2) / np.sqrt(1 + interest)
    return {
        "age": ages,
        "qx": table.qx,
        "lx": lives,
        "dx": deaths,
        "Dx": discounted_lives,
        "Nx": sums_to_the_end(discounted_lives),
        "Sx": sums_to_the_end(sums_to_the_end(discounted_lives)),
        "Cx": discounted_deaths,
        "Mx": sums_to_the_end(discounted_deaths),
        "Rx": sums_to_the_end(sums_to_the_end(discounted_deaths)),
        "Dbarx": discounted_mid_year_lives,
        "Nbarx": sums_to_the_end(discounted_mid_year_lives),
    }


def sums_to_the_end(column: Floats) -> Floats:
    """For each age, the sum of the column from that age to the last, as in N_x = D_x + D_(x+1) + ..."""
    return np.cumsum(column[::-1])[::-1]
