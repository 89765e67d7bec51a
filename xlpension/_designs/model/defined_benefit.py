"""The defined-benefit designs, whose future accrual follows the fund's solvency."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.curve import MONTHS


def review_years(basis: Assumptions) -> list[int]:
    """Each is the years served at a review."""
    return [
        year
        for year in range(1, basis.years)
        if year % basis.review_years == 0 or year >= basis.years - basis.review_years
    ]


@dataclass(frozen=True)
class Valuation:
    """At a review: the fund, the long yield, and the price at retirement of the pension at that yield."""

    fund: Floats
    long_yield: Floats
    annuity: Floats


@dataclass(frozen=True)
class Promise:
    """`accrual` has a row for each year."""

    pension: Floats
    accrual: Floats


def promise(
    basis: Assumptions,
    salaries: Floats,
    valuations: Mapping[int, Valuation],
    revalues_at_fixed_rate: bool,
) -> Promise:
    accrual, rate = np.empty_like(salaries), np.full(salaries.shape[1], basis.accrual_rate)
    # The pension earned so far, in terms of the year's own salary.
    earned = np.zeros_like(rate)
    for year, salary in enumerate(salaries):
        if year:
            earned = earned * (
                1 + basis.long_term_salary_growth if revalues_at_fixed_rate else salary / salaries[year - 1]
            )
        if year in valuations:
            rate = _reviewed(basis, rate, earned, salary, basis.years - year, valuations[year])
        accrual[year], earned = rate, earned + rate * salary
    return Promise(earned, accrual)


def _reviewed(
    basis: Assumptions, rate: Floats, earned: Floats, salary: Floats, left: int, now: Valuation
) -> Floats:
    """Outside the corridor, the rate that leaves solvency on its edge at retirement, within the limits."""
    growth, interest = basis.long_term_salary_growth, now.long_yield
    price = (1 + growth) ** (left - 1) * now.annuity / (1 + interest) ** left
    solvency = now.fund / (earned * price)
    edge = np.clip(solvency, basis.solvency_floor, basis.solvency_ceiling)
    one_year = geometric_sum(0.0, (1 + interest) ** (1 / MONTHS) - 1, MONTHS) / MONTHS
    to_come = basis.contribution_rate * salary * one_year * geometric_sum(growth, interest, left)
    wanted = ((now.fund + to_come) / edge / price - earned) / (left * salary)
    lowest = np.where(solvency < basis.solvency_floor, rate * (1 - basis.accrual_step), rate)
    highest = np.where(solvency > basis.solvency_ceiling, rate * (1 + basis.accrual_step), rate)
    overall = basis.accrual_rate * basis.accrual_limit
    return np.asarray(
        np.clip(np.clip(wanted, lowest, highest), basis.accrual_rate - overall, basis.accrual_rate + overall)
    )
