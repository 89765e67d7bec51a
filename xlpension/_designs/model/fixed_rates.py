"""The paper's tools that need no scenarios."""

import numpy as np

from xlpension._actuarial.interest import annuity_certain, geometric_sum
from xlpension._actuarial.life_annuity import Annuity, Number
from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats
from xlpension._designs.model.curve import MONTHS

# The basis of the paper's 5.2.9. Its real return is 4.2%, less a margin of 0.5%.
ENTRY_AGE, RETIREMENT_AGE, MALE_SHARE = 20.0, 65.0, 0.4
REAL_RETURN, REAL_SALARY_GROWTH, ANNUITY_INTEREST = 0.037, 0.015, 0.0287
# The basis of its 2.1.8, and the rises over inflation that its 2.1.12 prices.
STATE_REAL_RETURN, STATE_INFLATION = 0.0123, 0.045
INDEXATIONS = {"none": np.nan, "prices": 0.0, "salaries": 0.02, "economy": 0.04}


def accrual_for_each_contribution(
    table: LifeTable,
    entry_age: Number = ENTRY_AGE,
    retirement_age: Number = RETIREMENT_AGE,
    real_return: Number = REAL_RETURN,
    real_salary_growth: Number = REAL_SALARY_GROWTH,
    annuity_interest: Number = ANNUITY_INTEREST,
    *,
    returns_reserve: bool,
) -> Floats:
    """The final-salary accrual rate over the contribution rate. Contributions are continuous.

    Where the reserve is not returned on death, those who reach retirement share it.
    """
    years, net_rate = np.asarray(retirement_age - entry_age), (1 + real_return) / (1 + real_salary_growth) - 1
    paid = annuity_certain(years, net_rate, "continuous")
    if not returns_reserve:
        while_alive = Annuity(table, "continuous").value(entry_age, net_rate, term=years)
        paid = while_alive / table.survival(np.asarray(entry_age), years)
    pension = Annuity(table, payments_per_year=MONTHS).value(retirement_age, annuity_interest)
    return np.asarray(paid * (1 + net_rate) ** years / (years * pension))


def averaged_salary(
    salary: Number, growth: Number, years: Number, count: Number, revaluation: Number
) -> Floats:
    """The mean of the last `count` salaries, each revalued to the date of the last, after `years` rises."""
    return np.asarray(salary * (1 + growth) ** years * geometric_sum(revaluation, growth, count) / count)


def state_pension_price(
    table: LifeTable, monthly: Number, age: Number, real_rise: Number, real_return: Number, inflation: Number
) -> Floats:
    """Monthly in advance, rising yearly by `real_rise` over inflation, or not at all where that is NaN."""
    rise = np.nan_to_num((1 + inflation) * (1 + real_rise) - 1)
    interest = (1 + inflation) * (1 + real_return) - 1
    return monthly * MONTHS * Annuity(table, payments_per_year=MONTHS).value(age, interest, escalation=rise)
