"""Top-ups that are paid as a share of pay, like the usual contributions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE
from xlpension._top_ups.model.assumptions import CONTRIBUTIONS
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.fund import fund_cases, fund_year, grown


def all_of_pay(career: Career, years: float | None) -> Career:
    """The same members, paying in 100% of pay for so many years or until their contributions stop."""
    ends = np.minimum(career.contributes_until, np.inf if years is None else years)
    assumptions = replace(career.assumptions, contribution_rate=1.0)
    return replace(career, assumptions=assumptions, ends=np.where(ends > YEARS_TOLERANCE, ends, 0.0))


def extra_career(career: Career) -> Career:
    return all_of_pay(career, career.assumptions.pay_years)


def at_interest(career: Career, interest: float) -> Career:
    """With that in place of the fund's return in every year. At 0, a contribution is worth its cash."""
    flat = replace(career.assumptions, fund_return=interest, final_return=None, fund_fee=0.0)
    return replace(career, assumptions=flat)


def worth_of_contributions(career: Career, fund_return: Floats | None = None) -> Floats:
    """The lump sum at the transfer that has the same effect on the fund."""
    growth, paid_in = grown(career, career.assumptions.fund_return if fund_return is None else fund_return)
    return paid_in / growth


class YearsOfPay:
    """Contributions year by year, allowing for any exits if asked. Members of like terms share a case."""

    def __init__(self, career: Career, with_exits: bool) -> None:
        self._career, self._exits = career, career.assumptions.exits if with_exits else None
        self._cases, self._case_of = fund_cases(career, career.assumptions.fund_return, bool(self._exits))

    def by_member(self) -> Floats:
        """Their worth at the transfer."""
        return (
            self._career.members.salary * sum(self._worths(), np.zeros(self._cases.shape[1]))[self._case_of]
        )

    def by_year(self, rates: Floats) -> list[float]:
        """The same for all members together, each paying so many times their contributions."""
        weights = np.bincount(self._case_of, rates * self._career.members.salary)
        return [float(np.sum(weights * each)) for each in self._worths()]

    def _worths(self) -> Iterator[Floats]:
        (_, _, until, age), growth = self._cases, np.ones(())
        spans = self._exits.spans(age, until) if self._exits else iter(())
        span = next(spans, None)
        for year in range(1, math.ceil(until.max() - YEARS_TOLERANCE) + 1):
            step = fund_year(self._career.assumptions, year, *self._cases)
            growth, in_service = growth * step.growth, np.ones(())
            if self._exits:
                # A year from the transfer lies across two years of age.
                earlier, span = span, next(spans, None)
                served = sum(each.served(year - 1, year) for each in (earlier, span) if each)
                in_service = served / np.clip(until - year + 1, YEARS_TOLERANCE, 1)
            yield step.paid_in / growth * in_service


def expected_worth(career: Career) -> Floats:
    """Of contributions that stop at an exit."""
    return (
        YearsOfPay(career, True).by_member() if career.assumptions.exits else worth_of_contributions(career)
    )


@dataclass(frozen=True)
class Split:
    """How each top-up is paid: a share of pay, and a sum at the transfer."""

    extra_rate: Floats
    lump_sum: Floats

    @classmethod
    def of(cls, career: Career, top_up: Floats | float) -> Self:
        """Under contributions, the lump sum is what the cap or the lack of time leaves over."""
        assumptions, top_up = career.assumptions, np.asarray(top_up)
        if assumptions.pay_as != CONTRIBUTIONS:
            return cls(np.broadcast_to(0.0, top_up.shape), top_up)
        worth = worth_of_contributions(extra_career(career))
        rate = np.where(worth > 0, top_up / np.where(worth > 0, worth, 1), 0)
        if assumptions.extra_rate_cap is not None:
            rate = np.minimum(rate, assumptions.extra_rate_cap)
        return cls(rate, np.maximum(whole_cents(top_up - rate * worth), 0) / 100)

    def __getitem__(self, rows: slice) -> "Split":
        return Split(self.extra_rate[rows], self.lump_sum[rows])

    def worth(self, career: Career, fund_return: Floats | None = None) -> Floats:
        """As one sum at the transfer, if pay, the time in service or the return turn out as given."""
        if not self.extra_rate.any():
            return self.lump_sum
        return self.lump_sum + self.extra_rate * worth_of_contributions(extra_career(career), fund_return)
