"""One member's pay and pension. Amounts are for each unit of starting salary above the offset."""

import numpy as np

from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.scenarios import Scenarios


def salaries(basis: Assumptions, scenarios: Scenarios) -> Floats:
    """A row for each year. The last is the final salary."""
    rises = scenarios.yearly("inflation") + basis.real_salary_growth
    return np.cumprod(np.vstack([np.ones_like(rises[0]), rises[:-1]]), axis=0, dtype=np.float64)


def pension_payments(basis: Assumptions, table: LifeTable) -> Floats:
    """What a pension that starts at 1 a year is expected to pay in each month from retirement."""
    months = np.arange((table.last_age + 1 - basis.retirement_age) * MONTHS)
    alive = table.survival(np.array(float(basis.retirement_age)), months / MONTHS)
    return np.asarray(alive * (1 + basis.pension_increase) ** (months // MONTHS) / MONTHS)


def price_at_one_yield(payments: Floats, yields: Floats) -> Floats:
    by_year, months = payments.reshape(-1, MONTHS), np.arange(MONTHS) / MONTHS
    within_years = by_year @ (1 + yields) ** -months[:, None]
    return np.asarray(np.polynomial.polynomial.polyval(1 / (1 + yields), within_years, tensor=False))
