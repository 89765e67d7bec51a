"""The paper's calculations at fixed rates, which need no scenarios."""

import numpy as np

from xlpension._actuarial.interest import annuity_certain, geometric_sum
from xlpension._actuarial.life_annuity import Annuity, Number
from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats
from xlpension._designs.model.curve import MONTHS

# The basis of the paper's 5.2.9. Its real return is 4.2%, less a margin of 0.5%.
ENTRY_AGE = 20.0
RETIREMENT_AGE = 65.0
MALE_SHARE = 0.4
REAL_RETURN = 0.037
REAL_SALARY_GROWTH = 0.015
ANNUITY_INTEREST = 0.0287
# The basis of its 2.1.8.
STATE_REAL_RETURN = 0.0123
STATE_INFLATION = 0.045
# The yearly rises over inflation that its 2.1.12 prices. NaN stands for a pension that never rises.
INDEXATIONS = {"none": np.nan, "prices": 0.0, "salaries": 0.02, "economy": 0.04}


def accrual_per_contribution(
    table: LifeTable,
    entry_age: Number,
    retirement_age: Number,
    real_return: Number,
    real_salary_growth: Number,
    annuity_interest: Number,
    *,
    returns_reserve: bool,
) -> Floats:
    """The final-salary accrual rate that a contribution rate of 100% pays for: ā (1 + j)^n / (n × ä(12)).

    Here n is the years of service, and j = (1 + real_return) / (1 + real_salary_growth) - 1. ä(12) is the
    life annuity at retirement, monthly in advance at `annuity_interest`. Contributions are continuous, so ā
    is the continuous annuity-certain for n years at j.

    Where the reserve is not returned on death, those who reach retirement share it. Then ā is paid only
    while the member lives, and is divided by the chance of reaching retirement.
    """
    years = np.asarray(retirement_age - entry_age)
    net_rate = (1 + real_return) / (1 + real_salary_growth) - 1
    if returns_reserve:
        contributions = annuity_certain(years, net_rate, "continuous")
    else:
        while_alive = Annuity(table, "continuous").value(entry_age, net_rate, term=years)
        contributions = while_alive / table.survival(np.asarray(entry_age), years)
    annuity_price = Annuity(table, payments_per_year=MONTHS).value(retirement_age, annuity_interest)
    return np.asarray(contributions * (1 + net_rate) ** years / (years * annuity_price))


def averaged_salary(
    salary: Number, growth: Number, years: Number, count: Number, revaluation: Number
) -> Floats:
    """The mean of the last `count` yearly salaries after `years` rises, each revalued to the last one's date.

    It is salary × (1 + growth)^years × Σ ((1 + revaluation) / (1 + growth))^j / count, for j from 0 to
    count - 1.
    """
    return np.asarray(salary * (1 + growth) ** years * geometric_sum(revaluation, growth, count) / count)


def state_pension_price(
    table: LifeTable, monthly: Number, age: Number, real_rise: Number, real_return: Number, inflation: Number
) -> Floats:
    """The price of a pension for life that starts at `monthly`, in advance: 12 × monthly × ä(12).

    Interest is (1 + inflation)(1 + real_return) - 1. The pension rises once a year by
    (1 + inflation)(1 + real_rise) - 1, or not at all where `real_rise` is NaN.
    """
    rise = np.nan_to_num((1 + inflation) * (1 + real_rise) - 1)
    interest = (1 + inflation) * (1 + real_return) - 1
    return monthly * MONTHS * Annuity(table, payments_per_year=MONTHS).value(age, interest, escalation=rise)
