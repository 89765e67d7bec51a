"""The two defined-benefit designs, whose future accrual follows the fund's solvency.

The reviews are those of the paper's 3.2.3 to 3.2.5. Amounts are for each unit of starting salary above the
offset, and the last axis of every array is the scenarios.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.curve import MONTHS


def service_at_reviews(basis: Assumptions) -> list[int]:
    """The years served at each review: every `review_years`, and then yearly for the last `review_years`."""
    return [
        service
        for service in range(1, basis.years)
        if service % basis.review_years == 0 or service >= basis.years - basis.review_years
    ]


@dataclass(frozen=True)
class Valuation:
    """What the markets give a review.

    `fund` is at market value, and `long_yield` is yearly effective. `annuity_price` is the price at
    retirement, at that yield, of a pension that starts at 1 a year.
    """

    fund: Floats
    long_yield: Floats
    annuity_price: Floats


@dataclass(frozen=True)
class Promise:
    """The first year's `pension`, and the `accrual_rates` that earned it, with a row for each year."""

    pension: Floats
    accrual_rates: Floats


def promise(
    basis: Assumptions,
    salaries: Floats,
    valuations: Mapping[int, Valuation],
    *,
    revalues_at_fixed_rate: bool,
) -> Promise:
    """The yearly pension: the sum over the years of accrual rate × salary, revalued to the last year.

    Revaluation is at `long_term_salary_growth`, or else in step with the member's own salary, which gives a
    final-salary pension. `valuations` is keyed by the years served at each review.
    """
    accrual_rates = np.empty_like(salaries)
    rate = np.full(salaries.shape[1], basis.accrual_rate)
    accrued_pension = np.zeros_like(rate)
    for service, salary in enumerate(salaries):
        # The pension is revalued before the review, which therefore projects from the coming year's pay.
        if service > 0:
            if revalues_at_fixed_rate:
                accrued_pension = accrued_pension * (1 + basis.long_term_salary_growth)
            else:
                accrued_pension = accrued_pension * (salary / salaries[service - 1])
        if service in valuations:
            years_left = basis.years - service
            rate = _reviewed_rate(basis, rate, accrued_pension, salary, years_left, valuations[service])
        accrual_rates[service] = rate
        accrued_pension = accrued_pension + rate * salary
    return Promise(accrued_pension, accrual_rates)


def _reviewed_rate(
    basis: Assumptions,
    rate: Floats,
    accrued_pension: Floats,
    coming_salary: Floats,
    years_left: int,
    valuation: Valuation,
) -> Floats:
    """The accrual rate after a review, as a share of salary for each year of service.

    With g the long-term salary growth, y the long yield and n the years left:

        price    = (1 + g)^(n - 1) × annuity price / (1 + y)^n
        solvency = fund / (accrued pension × price)
        aim      = (((fund + future contributions) / edge) / price - accrued pension) / (n × coming salary)

    Future accrual cannot change the solvency at the review itself. So the aim is the rate that would bring
    solvency to the nearer edge of the corridor by retirement, and the rate moves towards it within limits.
    """
    interest = valuation.long_yield
    rises_to_final_salary = (1 + basis.long_term_salary_growth) ** (years_left - 1)
    price = rises_to_final_salary * valuation.annuity_price / (1 + interest) ** years_left
    solvency = valuation.fund / (accrued_pension * price)
    edge = np.clip(solvency, basis.solvency_floor, basis.solvency_ceiling)
    resources = valuation.fund + _future_contributions(basis, coming_salary, years_left, interest)
    affordable_pension = resources / edge / price
    aim = (affordable_pension - accrued_pension) / (years_left * coming_salary)
    return _within_limits(basis, aim, rate, solvency)


def _future_contributions(
    basis: Assumptions, coming_salary: Floats, years_left: int, interest: Floats
) -> Floats:
    """The value at a review of the contributions still to be paid, monthly in advance.

    It is contribution_rate × coming salary × ä(12) for one year × Σ ((1 + g) / (1 + interest))^j, where g is
    the long-term salary growth and j runs from 0 to `years_left` - 1.
    """
    monthly_interest = (1 + interest) ** (1 / MONTHS) - 1
    one_year_annuity = geometric_sum(0.0, monthly_interest, MONTHS) / MONTHS
    rising_years = geometric_sum(basis.long_term_salary_growth, interest, years_left)
    return basis.contribution_rate * coming_salary * one_year_annuity * rising_years


def _within_limits(basis: Assumptions, aim: Floats, last_rate: Floats, solvency: Floats) -> Floats:
    """The accrual rate nearest to `aim` that a review may set.

    The rate may fall only when solvency is below the corridor, and rise only when it is above. So a surplus
    never cuts accrual and a deficit never raises it, even where the aim lies that way. It moves by at most
    `accrual_step` of the last rate, and stays within `accrual_limit` of the first.
    """
    lowest = np.where(solvency < basis.solvency_floor, last_rate * (1 - basis.accrual_step), last_rate)
    highest = np.where(solvency > basis.solvency_ceiling, last_rate * (1 + basis.accrual_step), last_rate)
    stepped = np.clip(aim, lowest, highest)
    most_change = basis.accrual_rate * basis.accrual_limit
    return np.asarray(np.clip(stepped, basis.accrual_rate - most_change, basis.accrual_rate + most_change))
