"""What is paid in over a career, and what the promised pension costs at its end."""

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._success.model.assumptions import Assumptions


def salaries(basis: Assumptions) -> Floats:
    return basis.starting_salary * (1 + basis.salary_growth) ** np.arange(basis.career_years, dtype=float)


def rises(basis: Assumptions) -> Floats:
    """What each year's contribution rate has over the first year's."""
    return basis.contribution_rise * np.minimum(np.arange(basis.career_years), basis.contribution_rise_years)


def within_salary(basis: Assumptions, rates: Floats) -> Floats:
    """NaN in place of a first rate that is, or would rise, past the whole salary."""
    return np.where(np.round(rates + rises(basis)[-1], 12) <= 1, rates, np.nan)


def payments(basis: Assumptions) -> tuple[Floats, Floats]:
    """What enters the fund at the start of each year: for each unit of the first rate, and whatever it is."""
    per_rate = salaries(basis) * (1 - basis.contribution_fee)
    fixed = per_rate * rises(basis)
    fixed[0] += basis.opening_balance
    return per_rate, fixed


def replacement_rate(basis: Assumptions) -> float:
    return basis.replacement_rate if basis.accrual_rate is None else basis.accrual_rate * basis.career_years


def pension_salary(basis: Assumptions) -> float:
    if basis.salary_basis == "average":
        return float(salaries(basis).mean())
    # One rise past the last salary that contributes. Nothing else fits the paper's Table 4.
    return basis.starting_salary * (1 + basis.salary_growth) ** basis.career_years


def annuity(basis: Assumptions) -> float:
    """The price at retirement of a pension that starts at 1 a year."""
    parts = basis.payments_per_year
    rate = basis.annuity_interest / parts
    first_year = geometric_sum(0.0, rate, parts) / (1 + rate) / parts
    return float(
        first_year * geometric_sum(basis.pension_increase, (1 + rate) ** parts - 1, basis.payout_years)
    )


def price_of_salary(basis: Assumptions) -> float:
    """The price of a replacement rate of 100%."""
    return pension_salary(basis) * annuity(basis)


def target(basis: Assumptions) -> float:
    return replacement_rate(basis) * price_of_salary(basis)
