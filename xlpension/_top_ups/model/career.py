"""Each member's pay and service. Every time is in years from the transfer, so year j ends at j."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import Members, anyone_has, own_or

_MONTHS = 12


@dataclass(frozen=True)
class Career:
    """Pay rises until the member `leaves`, and service counts until it `ends`. Neither is after `years`.

    Where only part of a longer service is valued, `qualifies_at` is the end of the whole of it.
    """

    members: Members
    assumptions: Assumptions
    years: Floats
    leaves: Floats
    ends: Floats
    qualifies_at: Floats | None = None

    @classmethod
    def of(cls, members: Members, assumptions: Assumptions) -> Self:
        # Expression (2) prints the exponent n - 1. The lines above it, and the paper's results, use n + 1.
        leaves = ends = years = members.years_to_retirement + assumptions.lead_years
        if assumptions.leaving_after is not None:
            leaves = ends = np.minimum(years, assumptions.leaving_after)
        if anyone_has(members.left):
            leaves, ends = np.where(np.isnan(members.left), leaves, 0.0), own_or(members.left, ends)
        career = cls(members, assumptions, years, leaves, ends)
        return career.to_date() if assumptions.service_counted == "past" else career

    def to_date(self) -> Self:
        return replace(self, ends=np.minimum(self.ends, 0.0))

    def left_now(self) -> Self:
        return replace(self.to_date(), leaves=np.zeros_like(self.leaves))

    @property
    def is_whole(self) -> bool:
        """Whether everyone serves until they retire."""
        return self.ends is self.years

    @property
    def starts(self) -> Floats:
        return self.years - self.members.service

    @property
    def service(self) -> Floats:
        return self.members.service if self.is_whole else np.maximum(self.ends - self.starts, 0)

    @property
    def contributes_until(self) -> Floats:
        return self.ends if self.is_whole else np.maximum(self.ends, 0)

    @cached_property
    def age(self) -> Floats:
        """At the transfer."""
        members = self.members
        retires_at = own_or(members.retirement_age, self.assumptions.retirement_age)
        return own_or(members.age_at_retirement, retires_at) - self.years

    @cached_property
    def final_pay(self) -> Floats:
        return self.pay(self.leaves)

    def pay(self, time: Floats | float) -> Floats:
        """For the year that ends then."""
        pay = self.members.salary * (1 + self.assumptions.salary_growth) ** time
        if scale := self.assumptions.salary_scale:
            return pay * scale.rise(self.age, time)
        return pay

    def benefit_pay(self, time: Floats | float) -> Floats:
        assumptions, pay = self.assumptions, self.pay(time)
        if not (assumptions.salary_cap or assumptions.benefit_offset):
            return pay
        prices = (1 + assumptions.price_rise) ** time
        capped = np.minimum(pay, (assumptions.salary_cap or np.inf) * prices)
        return np.asarray(np.maximum(capped - assumptions.benefit_offset * prices, 0))

    @property
    def has_level_rises(self) -> bool:
        """Whether the pay that earns benefits rises by salary_growth in every year, for everyone."""
        assumptions = self.assumptions
        return not (assumptions.salary_scale or assumptions.salary_cap or assumptions.benefit_offset)

    def mean_pay(self, count: int, for_benefits: bool) -> Floats:
        """Over the last so many years before leaving."""
        if self.has_level_rises:
            return self.final_pay * mean_share(self.assumptions.salary_growth, count)
        pay = self.benefit_pay if for_benefits else self.pay
        return np.asarray(sum(pay(self.leaves - back) for back in range(count)) / count)

    def revaluation(self, time: Floats | float) -> Floats:
        """From then to retirement."""
        return np.asarray((1 + self.assumptions.revaluation) ** (self.years - time))


def mean_share(salary_growth: float, count: int) -> float:
    """The mean of the last so many salaries, as a share of the final one."""
    return float(geometric_sum(0.0, salary_growth, count)) / count


def valuation_age(members: Members, assumptions: Assumptions) -> Floats:
    """The age at retirement. One past the scheme's is in whole months, so that a large fund has few."""
    late = np.floor(np.round(members.age_at_retirement * _MONTHS, 9)) / _MONTHS
    retires_at = own_or(members.retirement_age, assumptions.retirement_age)
    return np.where(members.age_at_retirement > retires_at, late, retires_at)


def age_matters(assumptions: Assumptions) -> bool:
    """Whether the age at retirement moves a result, other than through the years to it."""
    return bool(
        assumptions.life_tables
        or assumptions.has_tax_tables
        or assumptions.early_reduction
        or assumptions.salary_scale
    )
