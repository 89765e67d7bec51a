"""What is paid in over a career, and what the promised pension costs at its end."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._success.model.assumptions import Assumptions


def salaries(basis: Assumptions) -> Floats:
    """The salary in each year t of the career: W(t) = starting_salary × (1 + salary_growth)^(t - 1)."""
    return basis.starting_salary * (1 + basis.salary_growth) ** np.arange(basis.career_years, dtype=float)


def rate_rises(basis: Assumptions) -> Floats:
    """How far the contribution rate in each year t is above the first year's, as a share of salary.

    It is contribution_rise × min(t - 1, contribution_rise_years).
    """
    return basis.contribution_rise * np.minimum(np.arange(basis.career_years), basis.contribution_rise_years)


def is_payable(basis: Assumptions, first_rates: Floats | float) -> NDArray[np.bool_]:
    """Whether each first-year contribution rate is still at most the whole salary after its last rise."""
    return np.asarray(np.round(first_rates + rate_rises(basis)[-1], 12) <= 1)


def if_payable(basis: Assumptions, first_rates: Floats) -> Floats:
    """The first-year contribution rates, with NaN for any that is, or would rise, past the whole salary."""
    return np.where(is_payable(basis, first_rates), first_rates, np.nan)


class Payments(NamedTuple):
    """The money that enters the fund at the start of each year, split by whether it depends on the rate."""

    per_rate: Floats
    fixed: Floats

    def at_rate(self, first_rate: float) -> Floats:
        """Each year's payment at a first-year contribution rate: first_rate × per_rate + fixed."""
        return first_rate * self.per_rate + self.fixed


def payments(basis: Assumptions) -> Payments:
    """What enters the fund at the start of each year t, after the fee on contributions.

    The part for each unit of the first year's rate is W(t) × (1 - contribution_fee). The fixed part is that
    times the rise in the rate, with the opening balance added in the first year.
    """
    per_rate = salaries(basis) * (1 - basis.contribution_fee)
    fixed = per_rate * rate_rises(basis)
    fixed[0] += basis.opening_balance
    return Payments(per_rate, fixed)


def replacement_rate(basis: Assumptions) -> float:
    """The promised pension as a share of salary: accrual_rate × career_years, or else replacement_rate."""
    if basis.accrual_rate is None:
        return basis.replacement_rate
    return basis.accrual_rate * basis.career_years


def pension_salary(basis: Assumptions) -> float:
    """The yearly salary that the pension is a share of.

    The average salary is the plain mean of the years' salaries. The final salary is
    starting_salary × (1 + salary_growth)^career_years.
    """
    if basis.salary_basis == "average":
        return float(salaries(basis).mean())
    # This is one rise past the last salary that contributes. Nothing else fits the paper's Table 4.
    return basis.starting_salary * (1 + basis.salary_growth) ** basis.career_years


def annuity(basis: Assumptions) -> float:
    """The price at retirement of a pension that starts at 1 a year, and is paid in arrears for a fixed term.

    With m payments a year and v = 1 / (1 + annuity_interest / m), it is

        (v + v² + ... + v^m) / m × Σ ((1 + pension_increase) v^m)^k, for k from 0 to payout_years - 1.
    """
    parts = basis.payments_per_year
    period_rate = basis.annuity_interest / parts
    yearly_rate = (1 + period_rate) ** parts - 1
    first_year = geometric_sum(0.0, period_rate, parts) / (1 + period_rate) / parts
    return float(first_year * geometric_sum(basis.pension_increase, yearly_rate, basis.payout_years))


def price_of_salary(basis: Assumptions) -> float:
    """The price at retirement of a pension of the whole salary: pension salary × annuity."""
    return pension_salary(basis) * annuity(basis)


def target(basis: Assumptions) -> float:
    """The price of the promised pension, which the fund must reach: replacement rate × salary × annuity."""
    return replacement_rate(basis) * price_of_salary(basis)
