"""What the provident fund pays, and the top-up that makes it pay a given sum: sections 2.4 and 2.5."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats, Positions, distinct
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.conversion import Conversion
from xlpension._top_ups.model.members import own_or
from xlpension._top_ups.model.pension import share_lost
from xlpension._top_ups.model.tax_in_retirement import Taxed

# Twelve month-end payments earn simple interest for 11, 10, ... 0 months: on average 11/24 of a year.
PART_YEAR_INVESTED = 11 / 24
HAAS_YEARS = 5
TOP_UP = Quantity("top_up", "Top-up", "u", "amount", 0, LARGEST_AMOUNT).means(
    "The extra sum paid in at the transfer."
)


@dataclass(frozen=True)
class Fund:
    """Each step to expression (3), in money of the member's retirement date.

    The paper's tax-free part C is the smaller of `tax_free_limit` and the fund itself. Under tax tables,
    `taxed` takes the place of that and of `tax_rate`. Under a freeze, what is left after tax includes the
    frozen benefit.
    """

    conversion: Conversion
    growth: Floats
    contributions: Floats
    without_top_up: Floats

    @property
    def taxed(self) -> Taxed | None:
        return self.conversion.pension.taxed

    @property
    def _career(self) -> Career:
        return self.conversion.pension.career

    @cached_property
    def haas(self) -> Floats:
        return own_or(self._career.members.haas, self._career.mean_pay(HAAS_YEARS, False))

    @cached_property
    def allowance_ceiling(self) -> Floats:
        assumptions = self._career.assumptions
        return np.asarray(
            assumptions.tax_free_salary_share
            * np.minimum(self._career.service, assumptions.tax_free_service_cap)
            * np.minimum(self.haas, assumptions.tax_free_salary_cap)
        )

    @cached_property
    def tax_free_limit(self) -> Floats:
        assumptions = self._career.assumptions
        allowance = np.maximum(
            assumptions.tax_free_minimum, assumptions.tax_free_per_year * self._career.service
        )
        return np.asarray(self.conversion.transfer_value + np.minimum(allowance, self.allowance_ceiling))

    @cached_property
    def tax_rate(self) -> Floats:
        return own_or(self._career.members.lump_sum_tax_rate, self._career.assumptions.lump_sum_tax_rate)

    def before_tax(self, top_up: Floats | float) -> Floats:
        return self.without_top_up + self.growth * top_up

    def after_tax(self, top_up: Floats | float) -> Floats:
        return self.left_of(self.before_tax(top_up))

    def left_of(self, fund: Floats) -> Floats:
        """After tax."""
        conversion = self.conversion
        if self.taxed:
            return self.taxed.fund(fund) if conversion.shares_lines else conversion.together.after_tax(fund)
        return fund - self.tax_rate * np.maximum(fund - self.tax_free_limit, 0) + conversion.kept_value

    def tax_on_cash(self, top_up: Floats | float) -> Floats:
        """The paper's rate, or under tax tables the average that the cash taken adds."""
        if not self.taxed:
            return self.tax_rate
        together = self.conversion.together
        cash, kept = together.cash(self.before_tax(top_up)), together.kept.lump_sum
        return share_lost(self.taxed.lump_sum(kept + cash) - self.taxed.lump_sum(kept), cash)

    def needed_for(self, after_tax: Floats) -> Floats:
        """The fund that leaves `after_tax`."""
        conversion = self.conversion
        if self.taxed:
            return (
                self.taxed.fund_for(after_tax) if conversion.shares_lines else conversion.fund_for(after_tax)
            )
        if conversion.frozen:
            after_tax = np.maximum(after_tax - conversion.kept_value, 0)
        taxed = np.maximum(after_tax - self.tax_free_limit, 0)
        return after_tax + taxed * self.tax_rate / (1 - self.tax_rate)

    def top_up_for(self, after_tax: Floats) -> Floats:
        """The exact top-up that leaves `after_tax`, or 0 where the fund gets there unaided."""
        return np.maximum((self.needed_for(after_tax) - self.without_top_up) / self.growth, 0)


@dataclass(frozen=True)
class FundYear:
    """`rate` is after the fee. A last part year ends at retirement, and later years change nothing.

    `paid_in` is the year's contributions on a salary of 1 today, with their interest to its end.
    """

    rate: Floats
    growth: Floats
    paid_in: Floats


def contribution_factor(assumptions: Assumptions, earned: Floats | float) -> Floats | float:
    """The first year's contributions with their interest, as a share of salary."""
    return assumptions.contribution_rate * (1 + assumptions.salary_growth) * (1 + PART_YEAR_INVESTED * earned)


def is_steady(assumptions: Assumptions) -> bool:
    """Whether the return and the rise in contributions are the same in every year, as in the paper."""
    return assumptions.final_return is None and assumptions.salary_scale is None


def fund_year(
    assumptions: Assumptions,
    year: Floats | float,
    fund_return: Floats | float,
    years: Floats,
    until: Floats,
    age: Floats,
) -> FundYear:
    """For members of that `age` who retire after so many `years`, and contribute `until` then or sooner."""
    if assumptions.final_return is not None:
        steps = np.clip(1 - (years - year) / assumptions.glide_years, 0, 1)
        fund_return = fund_return + (assumptions.final_return - fund_return) * steps
    rate, rise = np.asarray(assumptions.after_fee(fund_return)), assumptions.salary_growth
    growth = (1 + rate) ** np.clip(years - year + 1, 0, 1)
    # Part of a year counts for what it does in the paper's formula.
    part = geometric_sum(rise, rate, np.clip(until - year + 1, 0, 1)) * growth / (1 + rate)
    paid_in = contribution_factor(assumptions, rate) * (1 + rise) ** (year - 1) * part
    if scale := assumptions.salary_scale:
        paid_in = paid_in * scale.rise(age, np.minimum(until, year))
    return FundYear(rate, growth, paid_in)


def project_fund(conversion: Conversion, fund_return: Floats | float) -> Fund:
    growth, contributions = grown(conversion.pension.career, fund_return)
    return Fund(conversion, growth, contributions, conversion.transfer_value * growth + contributions)


def grown(career: Career, fund_return: Floats | float) -> tuple[Floats, Floats]:
    """What 1 at the transfer, and what the contributions, come to at retirement."""
    assumptions, salary = career.assumptions, career.members.salary
    if not is_steady(assumptions):
        growth, paid_in = _year_by_year(career, fund_return)
        return growth, salary * paid_in
    rate = assumptions.after_fee(fund_return)
    growth = (1 + rate) ** career.years
    rising = geometric_sum(assumptions.salary_growth, rate, career.contributes_until)
    return growth, salary * contribution_factor(assumptions, rate) * (growth / (1 + rate) * rising)


def fund_cases(career: Career, fund_return: Floats | float, by_age: bool = False) -> tuple[Floats, Positions]:
    """The distinct values of fund_year's last four arguments, and which of them each member has."""
    age = career.age if by_age or career.assumptions.salary_scale else np.zeros(())
    terms = (np.asarray(fund_return), career.years, career.contributes_until, age)
    cases, codes, case_of_code = distinct(terms, np.broadcast_shapes(*map(np.shape, terms)))
    return cases, case_of_code[codes]


def _year_by_year(career: Career, fund_return: Floats | float) -> tuple[Floats, Floats]:
    cases, case_of = fund_cases(career, fund_return)
    growth, paid_in = np.ones(cases.shape[1]), np.zeros(cases.shape[1])
    for year in range(1, math.ceil(career.years.max()) + 1):
        step = fund_year(career.assumptions, year, *cases)
        growth, paid_in = growth * step.growth, paid_in * step.growth + step.paid_in
    return growth[case_of], paid_in[case_of]
