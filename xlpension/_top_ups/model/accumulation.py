"""How a sum at the transfer, and contributions after it, build up in the fund until retirement.

The letters are the paper's: i is the share of pay that is invested, c the salary growth, d the fund's return
after its fee, and N the years from the transfer to retirement.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats, Positions, distinct
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import Career

# Twelve month-end payments earn simple interest for 11, 10, ... 0 months: on average 11/24 of a year.
PART_YEAR_INVESTED = 11 / 24


@dataclass(frozen=True)
class FundYear:
    """One year of the fund. A last part year ends at retirement, and later years change nothing.

    `rate` is the year's return after the fee, and `growth` is what 1 at its start comes to at its end.
    `paid_in` is 100% of its pay on a salary of 1 at the transfer, with interest to its end.
    """

    rate: Floats
    growth: Floats
    paid_in: Floats


class FundCases(NamedTuple):
    """Each different combination of the last four arguments of `fund_year`."""

    fund_return: Floats
    years: Floats
    until: Floats
    age: Floats


def contribution_factor(
    assumptions: Assumptions, invested_rate: Floats | float, earned: Floats | float
) -> Floats | float:
    """The first year's contributions with their interest, as a share of salary: i (1 + c) (1 + 11 d / 24)."""
    return invested_rate * (1 + assumptions.salary_growth) * (1 + PART_YEAR_INVESTED * earned)


def is_steady(assumptions: Assumptions) -> bool:
    """Whether the return and the rise in contributions are the same in every year, as in the paper."""
    return assumptions.final_return is None and assumptions.salary_scale is None


def _return_in(
    year: Floats | float, assumptions: Assumptions, fund_return: Floats | float, years: Floats
) -> Floats:
    """That year's return after the fee, on any glide path, for members who retire after so many `years`."""
    if assumptions.final_return is not None:
        share_of_glide = np.clip(1 - (years - year) / assumptions.glide_years, 0, 1)
        fund_return = fund_return + (assumptions.final_return - fund_return) * share_of_glide
    return np.asarray(assumptions.after_fee(fund_return))


def fund_year(
    assumptions: Assumptions,
    year: Floats | float,
    fund_return: Floats | float,
    years: Floats,
    until: Floats,
    age: Floats,
) -> FundYear:
    """Year j of the fund, counted from 1. A whole year pays in (1 + 11 d / 24) × (1 + c)^j.

    The members are of that `age` at the transfer, retire after so many `years`, and contribute `until` then
    or sooner.
    """
    rate = _return_in(year, assumptions, fund_return, years)
    salary_growth = assumptions.salary_growth
    time_invested = np.clip(years - year + 1, 0, 1)
    time_contributing = np.clip(until - year + 1, 0, 1)
    growth = (1 + rate) ** time_invested
    # Part of a year counts for what it does in the paper's formula.
    share_of_year = geometric_sum(salary_growth, rate, time_contributing) * growth / (1 + rate)
    paid_in = contribution_factor(assumptions, 1.0, rate) * (1 + salary_growth) ** (year - 1) * share_of_year
    if scale := assumptions.salary_scale:
        paid_in = paid_in * scale.rise(age, np.minimum(until, year))
    return FundYear(rate, growth, paid_in)


def grown(career: Career, fund_return: Floats | float) -> tuple[Floats, Floats]:
    """What 1 at the transfer comes to at retirement, and what the contributions come to.

    In a steady fund the first is G = (1 + d)^N. With contributions until retirement, the second is
    salary × contribution_factor × (G - (1 + c)^N) / (d - c).
    """
    assumptions = career.assumptions
    salary = career.members.salary
    if not is_steady(assumptions):
        growth, paid_in = _year_by_year(career, fund_return)
        return growth, salary * career.invested_rate * paid_in
    rate = assumptions.after_fee(fund_return)
    growth = (1 + rate) ** career.years
    rising_annuity = geometric_sum(assumptions.salary_growth, rate, career.contributes_until)
    first_year = salary * contribution_factor(assumptions, career.invested_rate, rate)
    return growth, first_year * (growth / (1 + rate) * rising_annuity)


def growth_after_leaving(career: Career) -> Floats:
    """What 1 comes to at retirement, if it is invested at the assumed return when the member leaves."""
    assumptions = career.assumptions
    if assumptions.final_return is None:
        return np.asarray((1 + assumptions.net_return) ** (career.years - career.leaves))
    growth = np.ones(np.shape(career.years))
    for year in range(1, math.ceil(career.years.max()) + 1):
        time_invested = np.clip(career.years - year + 1, 0, 1) - np.clip(career.leaves - year + 1, 0, 1)
        growth *= (1 + _return_in(year, assumptions, assumptions.fund_return, career.years)) ** time_invested
    return growth


def fund_cases(
    career: Career, fund_return: Floats | float, by_age: bool = False
) -> tuple[FundCases, Positions]:
    """The cases that must be followed year by year, and which of them each member is.

    Age sets members apart only under a salary scale, or if `by_age` asks for it.
    """
    age = career.age if by_age or career.assumptions.salary_scale else np.zeros(())
    traits = (np.asarray(fund_return), career.years, career.contributes_until, age)
    cases, codes, case_of_code = distinct(traits, np.broadcast_shapes(*map(np.shape, traits)))
    return FundCases(*cases), case_of_code[codes]


def _year_by_year(career: Career, fund_return: Floats | float) -> tuple[Floats, Floats]:
    """As `grown`, for all of a salary of 1: each year, fund = fund × that year's growth + what it pays in."""
    cases, case_of_member = fund_cases(career, fund_return)
    growth = np.ones(cases.years.size)
    paid_in = np.zeros(cases.years.size)
    for year in range(1, math.ceil(career.years.max()) + 1):
        this_year = fund_year(career.assumptions, year, *cases)
        growth = growth * this_year.growth
        paid_in = paid_in * this_year.growth + this_year.paid_in
    return growth[case_of_member], paid_in[case_of_member]
