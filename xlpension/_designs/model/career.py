"""One member's pay and pension. Amounts are for each unit of starting salary above the offset."""

import numpy as np

from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.scenarios import Scenarios


def salaries(basis: Assumptions, scenarios: Scenarios) -> Floats:
    """Yearly pay, with a row for each year of the career and a column for each scenario.

    The first year's is 1, and W(t + 1) = W(t) × (1 + inflation in year t + real_salary_growth). The last row
    is the final salary, so the last year's inflation gives no rise.
    """
    growth = scenarios.yearly_growth("inflation") + basis.real_salary_growth
    return np.cumprod(np.vstack([np.ones_like(growth[0]), growth[:-1]]), axis=0, dtype=np.float64)


def pension_payments(basis: Assumptions, table: LifeTable) -> Floats:
    """What a pension that starts at 1 a year is expected to pay at the start of each month from retirement.

    In month m, counted from 0, that is the chance of living m / 12 years × (1 + pension_increase)^(m // 12)
    / 12. The months run to the end of the life table.
    """
    months = np.arange((table.last_age + 1 - basis.retirement_age) * MONTHS)
    chance_alive = table.survival(np.array(float(basis.retirement_age)), months / MONTHS)
    return np.asarray(chance_alive * (1 + basis.pension_increase) ** (months // MONTHS) / MONTHS)


def price_at_one_yield(payments: Floats, yields: Floats) -> Floats:
    """The price of monthly `payments` at each yearly effective yield: Σ payment(m) / (1 + yield)^(m / 12).

    Each year's twelve payments are valued at its start, and the years are then summed as a polynomial in
    1 / (1 + yield). That takes twelve powers of each yield, and not one for every month of the pension.
    """
    payments_by_year = payments.reshape(-1, MONTHS)
    times_in_year = np.arange(MONTHS) / MONTHS
    values_at_year_start = payments_by_year @ (1 + yields) ** -times_in_year[:, None]
    return np.asarray(np.polynomial.polynomial.polyval(1 / (1 + yields), values_at_year_start, tensor=False))
