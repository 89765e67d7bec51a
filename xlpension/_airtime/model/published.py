"""The paper's equations (3) to (8), as it gives them."""

import numpy as np

from xlpension._actuarial.interest import annuity_certain, continuous_accumulation
from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats

DAYS_IN_A_MONTH = 30
DAYS_IN_A_YEAR = 365


def accumulated(daily_saving: Floats, interest: Floats | float, days: int) -> Floats:
    """Equation (5), at the daily force that matches a yearly rate of `interest`."""
    return daily_saving * continuous_accumulation(np.log1p(interest) / DAYS_IN_A_YEAR, days)


def present_value(daily_saving: Floats, interest: Floats | float, days: int) -> Floats:
    """Equation (6)."""
    return daily_saving * continuous_accumulation(-np.log1p(interest) / DAYS_IN_A_YEAR, days)


def contributions_value(
    table: LifeTable, age: Floats, benefit_age: Floats, interest: Floats | float
) -> Floats:
    """Nbar / D: 1 a year, paid at the middle of each year of age that is lived, up to the benefit age."""
    years, value = benefit_age - age, np.zeros(age.shape)
    mid_year, start = table.lives(table.ages + 0.5), (age - table.first_age).astype(np.intp)
    for year in range(int(years.max(initial=0))):
        value += (year < years) * mid_year.take(start + year, mode="clip") * (1 + interest) ** -(year + 0.5)
    return value / table.lives(age)


def standard_contribution_rate(
    table: LifeTable, age: Floats, benefit_age: Floats, interest: Floats | float
) -> Floats:
    """Equation (7). It is a ratio near 1, and not a share of airtime."""
    certain = annuity_certain(benefit_age - age, interest, "continuous")
    return contributions_value(table, age, benefit_age, interest) / certain


def liability(yearly_saving: Floats, contributions: Floats, pension_annuity: Floats) -> Floats:
    """Equation (8). Its last term, SCR × CCY × a, is CCY × Nbar / D by equation (7)."""
    return yearly_saving * contributions * (pension_annuity - 1)
