"""The paper's equations (3) to (8), as it gives them."""

import numpy as np

from xlpension._actuarial.interest import annuity_certain, continuous_accumulation
from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats

DAYS_IN_A_MONTH = 30
DAYS_IN_A_YEAR = 365


def accumulated(daily_saving: Floats, interest: Floats | float, days: int) -> Floats:
    """What a daily saving C, paid continuously, has grown to after n days, in money: equation (5).

    It is C (e^(δn) - 1) / δ, at the daily force δ = ln(1 + interest) / 365. For 30 days the paper calls it
    CCM.
    """
    return daily_saving * continuous_accumulation(np.log1p(interest) / DAYS_IN_A_YEAR, days)


def present_value(daily_saving: Floats, interest: Floats | float, days: int) -> Floats:
    """The value of a daily saving C for n days, in money at their start: equation (6).

    It is C (1 - e^(-δn)) / δ, at the daily force δ = ln(1 + interest) / 365.
    """
    return daily_saving * continuous_accumulation(-np.log1p(interest) / DAYS_IN_A_YEAR, days)


def contributions_value(
    table: LifeTable, age: Floats, benefit_age: Floats, interest: Floats | float
) -> Floats:
    """The paper's Nbar / D: the present value of 1 a year, paid while alive from age x to the benefit age y.

    Each year's 1 is taken to be paid at the middle of the year. The ages are whole, and the value is

        Σ (1 + interest)^-(t+½) × l_(x+t+½) / l_x,  for t from 0 to y - x - 1
    """
    years = benefit_age - age
    mid_year_lives = table.lives(table.ages + 0.5)
    first_row = (age - table.first_age).astype(np.intp)
    value = np.zeros(age.shape)
    for year in range(int(years.max(initial=0))):
        is_saving = year < years
        discount = (1 + interest) ** -(year + 0.5)
        value += is_saving * mid_year_lives.take(first_row + year, mode="clip") * discount
    return value / table.lives(age)


def standard_contribution_rate(
    table: LifeTable, age: Floats, benefit_age: Floats, interest: Floats | float
) -> Floats:
    """The published SCR: Nbar / D over the continuous annuity-certain to the benefit age, equation (7).

    It is a ratio near 1, and not a share of airtime.
    """
    certain = annuity_certain(benefit_age - age, interest, "continuous")
    return contributions_value(table, age, benefit_age, interest) / certain


def liability(yearly_saving: Floats, contributions: Floats, pension_annuity: Floats) -> Floats:
    """The published actuarial liability, in money: CCY × Nbar / D × (a' - 1), from equation (8).

    CCY is `yearly_saving`, Nbar / D is `contributions`, and a' is `pension_annuity`. The paper subtracts
    SCR × CCY × the annuity-certain, which by equation (7) is CCY × Nbar / D.
    """
    return yearly_saving * contributions * (pension_annuity - 1)
