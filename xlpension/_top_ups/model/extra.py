"""Top-ups that are paid as a share of pay, like the usual contributions.

Their worth is the lump sum at the transfer that would have the same effect on the fund at retirement.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.accumulation import fund_cases, fund_year, grown
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.first_year import FirstYear, first_years_pay
from xlpension._top_ups.model.options import CONTRIBUTIONS


def all_of_pay(career: Career, years: float | None) -> Career:
    """The same members, paying in 100% of pay for so many years or until their contributions stop."""
    ends = np.minimum(career.contributes_until, np.inf if years is None else years)
    return replace(career.ending(np.where(ends > YEARS_TOLERANCE, ends, 0.0)), invests_all_pay=True)


def extra_career(career: Career) -> Career:
    """The same members, paying in 100% of pay for as long as extra contributions are paid."""
    return all_of_pay(career, career.assumptions.pay_years)


def at_interest(career: Career, interest: float) -> Career:
    """The same career in a fund that earns this rate every year. At 0, a contribution is worth its cash."""
    flat = replace(career.assumptions, fund_return=interest, final_return=None, fund_fee=0.0)
    return replace(career, assumptions=flat)


def worth_of_contributions(career: Career, fund_return: Floats | None = None) -> Floats:
    """What the contributions come to at retirement / what 1 at the transfer comes to."""
    growth, paid_in = grown(career, career.assumptions.fund_return if fund_return is None else fund_return)
    return paid_in / growth


class YearsOfPay:
    """The worth of 100% of pay year by year, allowing for any exits if asked."""

    def __init__(self, career: Career, with_exits: bool) -> None:
        self._career = career
        self._exits = career.assumptions.exits if with_exits else None
        self._cases, self._case_of_member = fund_cases(
            career, career.assumptions.fund_return, by_age=self._exits is not None
        )

    def by_member(self) -> Floats:
        """The worth of each member's pay, over all the years."""
        on_a_salary_of_1 = sum(self._worth_of_each_year(), np.zeros(self._cases.years.size))
        return self._career.members.salary * on_a_salary_of_1[self._case_of_member]

    def by_year(self, rates: Floats) -> list[float]:
        """The worth of each year's, for all members together. Each pays in `rates` times their pay."""
        pay_of_case = np.bincount(self._case_of_member, rates * self._career.members.salary)
        return [float(np.sum(pay_of_case * worth)) for worth in self._worth_of_each_year()]

    def _worth_of_each_year(self) -> Iterator[Floats]:
        """For each case, on a salary of 1: paid in / growth to the year's end × the share in service."""
        years = range(1, math.ceil(self._cases.until.max() - YEARS_TOLERANCE) + 1)
        growth = np.ones(())
        for year, in_service in zip(years, self._shares_in_service(years), strict=True):
            this_year = fund_year(self._career.assumptions, year, *self._cases)
            growth = growth * this_year.growth
            yield this_year.paid_in / growth * in_service

    def _shares_in_service(self, years: range) -> Iterator[Floats]:
        """For each year: the time that is expected to be served, as a share of the time with no exits."""
        if self._exits is None:
            yield from (np.ones(()) for _ in years)
            return
        until = self._cases.until
        spans = self._exits.spans(self._cases.age, until)
        later = next(spans, None)
        for year in years:
            # A year from the transfer lies across two years of age.
            earlier = later
            later = next(spans, None)
            served = sum(span.served(year - 1, year) for span in (earlier, later) if span)
            yield served / np.clip(until - year + 1, YEARS_TOLERANCE, 1)


def expected_worth(career: Career) -> Floats:
    """The worth of contributions that stop at an exit, by any Exits table."""
    if career.assumptions.exits:
        return YearsOfPay(career, with_exits=True).by_member()
    return worth_of_contributions(career)


def rate_within_tax_limit(career: Career) -> Floats:
    """Each member's highest extra rate that keeps year 1 within the limit, if there is no lump sum."""
    pay = first_years_pay(extra_career(career))
    return _as_a_share_of(pay, FirstYear.of(career).room)


def _as_a_share_of(pay: Floats, amount: Floats) -> Floats:
    """amount / pay, or 0 for a member who has no pay to come."""
    return np.where(pay > 0, amount / np.where(pay > 0, pay, 1), 0.0)


def rate_cap(career: Career) -> Floats | float:
    """The highest extra rate that extra_rate_cap allows. With no cap, it is infinite."""
    assumptions = career.assumptions
    if assumptions.keeps_to_tax_limit:
        return rate_within_tax_limit(career)
    return np.inf if assumptions.common_rate_cap is None else assumptions.common_rate_cap


@dataclass(frozen=True)
class Split:
    """How each top-up is paid: a share of pay, and a sum at the transfer."""

    extra_rate: Floats
    lump_sum: Floats

    @classmethod
    def of(cls, career: Career, top_up: Floats | float, to_minimum: Floats | float) -> Self:
        """Under contributions, the rate is (top-up - to_minimum) / the worth of 100% of pay, up to any cap.

        The lump sum is what a legal minimum needs, with whatever the cap, or the lack of time to
        contribute, leaves over.
        """
        assumptions = career.assumptions
        top_up = np.asarray(top_up)
        if assumptions.pay_as != CONTRIBUTIONS:
            return cls(np.broadcast_to(0.0, top_up.shape), top_up)
        worth = worth_of_contributions(extra_career(career))
        over_time = np.maximum(top_up - to_minimum, 0)
        rate = np.minimum(_as_a_share_of(worth, over_time), rate_cap(career))
        return cls(rate, np.maximum(whole_cents(top_up - rate * worth), 0) / 100)

    def __getitem__(self, rows: slice) -> "Split":
        return Split(self.extra_rate[rows], self.lump_sum[rows])

    def worth(self, career: Career, fund_return: Floats | None = None) -> Floats:
        """Lump sum + rate × the worth of 100% of pay, if the career and the return turn out as given."""
        if not self.extra_rate.any():
            return self.lump_sum
        return self.lump_sum + self.extra_rate * worth_of_contributions(extra_career(career), fund_return)

    def in_first_year(self, career: Career) -> Floats:
        """The cash that goes into the fund in year 1: lump sum + rate × that year's pay."""
        if not self.extra_rate.any():
            return self.lump_sum
        return self.lump_sum + self.extra_rate * first_years_pay(extra_career(career))
