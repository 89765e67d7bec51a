"""Each member's pay and service. Every time is in years from the transfer, so year j ends at time j."""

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
    """When each member retires, leaves and stops earning benefits.

    They retire after so many `years`. Their pay rises until the time that they `leaves`, and their service
    counts until it `ends`. Neither is after retirement.
    """

    members: Members
    assumptions: Assumptions
    years: Floats
    leaves: Floats
    ends: Floats
    # Where only part of a longer service is valued, this is the end of the whole of it.
    qualifies_at: Floats | None = None
    # Whether everyone serves until they retire, as in the paper. The formulas are then simpler.
    is_whole: bool = False
    # Whether 100% of pay is invested, in place of the usual contributions. That gives the worth of pay.
    invests_all_pay: bool = False

    @classmethod
    def of(cls, members: Members, assumptions: Assumptions) -> Self:
        """The career that the run assumes. N = years_to_retirement + lead_years is the time to retirement."""
        # Expression (2) prints the exponent n - 1. The lines above it, and the paper's results, use n + 1.
        years = members.years_to_retirement + assumptions.lead_years
        career = cls(members, assumptions, years, leaves=years, ends=years, is_whole=True)
        if assumptions.leaving_after is not None:
            leaves = np.minimum(years, assumptions.leaving_after)
            career = replace(career.ending(leaves), leaves=leaves)
        if anyone_has(members.left):
            # A deferred member's pay has stopped rising, and their service ended before the transfer.
            leaves = np.where(np.isnan(members.left), career.leaves, 0.0)
            career = replace(career.ending(own_or(members.left, career.ends)), leaves=leaves)
        return career.to_date() if assumptions.service_counted == "past" else career

    def ending(self, ends: Floats) -> Self:
        """The same pay, with service that counts only until these times."""
        return replace(self, ends=ends, is_whole=False)

    def to_date(self) -> Self:
        """Service up to the transfer, with pay still projected."""
        return self.ending(np.minimum(self.ends, 0.0))

    def on_projected_pay(self) -> Self:
        """The same service, with pay that goes on rising until retirement."""
        return replace(self, leaves=self.years, is_whole=False)

    def left_now(self) -> Self:
        """Service and pay as if the member left at the transfer."""
        return replace(self.to_date(), leaves=np.zeros_like(self.leaves))

    @property
    def starts(self) -> Floats:
        """When service started: N less the service at retirement. It is negative for past service."""
        return self.years - self.members.service

    @property
    def service(self) -> Floats:
        """The years of service that count, before any cap."""
        return self.members.service if self.is_whole else np.maximum(self.ends - self.starts, 0)

    @property
    def contributes_until(self) -> Floats:
        """When contributions to the new fund stop. It is 0 for a member who pays none."""
        return self.ends if self.is_whole else np.maximum(self.ends, 0)

    @property
    def contribution_rate(self) -> Floats | float:
        """The share of pay that goes to the new fund: the member's own, or else the assumption."""
        own_rate = self.members.own_contribution_rate
        assumed = self.assumptions.contribution_rate
        return own_or(own_rate, assumed) if anyone_has(own_rate) else assumed

    @property
    def invested_rate(self) -> Floats | float:
        """The share of pay that is invested: the contribution rate less the cost of cover."""
        if self.invests_all_pay:
            return 1.0
        # Only a member who pays nothing more in may have a rate under the cost of cover.
        return np.maximum(self.contribution_rate - self.assumptions.cover_cost, 0.0)

    @cached_property
    def age(self) -> Floats:
        """The exact age at the transfer: the age at retirement less N."""
        retirement_age = own_or(self.members.retirement_age, self.assumptions.retirement_age)
        return own_or(self.members.age_at_retirement, retirement_age) - self.years

    @cached_property
    def final_pay(self) -> Floats:
        """Yearly pay at leaving."""
        return self.pay(self.leaves)

    def pay(self, time: Floats | float) -> Floats:
        """Pay for the year that ends at time t: salary × (1 + salary_growth)^t × any rise in the scale."""
        pay = self.members.salary * (1 + self.assumptions.salary_growth) ** time
        if scale := self.assumptions.salary_scale:
            return pay * scale.rise(self.age, time)
        return pay

    def benefit_pay(self, time: Floats | float) -> Floats:
        """The part of that pay which earns benefits: max(min(pay, cap) - offset, 0).

        The cap and the offset rise with prices from the transfer.
        """
        assumptions = self.assumptions
        pay = self.pay(time)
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
        """Mean pay over the last `count` years before leaving: all pay, or that which earns benefits."""
        if self.has_level_rises:
            return self.final_pay * mean_share(self.assumptions.salary_growth, count)
        pay = self.benefit_pay if for_benefits else self.pay
        return np.asarray(sum(pay(self.leaves - years_back) for years_back in range(count)) / count)

    def revaluation(self, time: Floats | float) -> Floats:
        """What 1 at time t is revalued to by retirement: (1 + revaluation)^(N - t)."""
        return np.asarray((1 + self.assumptions.revaluation) ** (self.years - time))


def mean_share(salary_growth: float, count: int) -> float:
    """The mean of the last m salaries as a share of the final one: (1 + v + ... + v^(m-1)) / m.

    Here m is `count`, and v = 1 / (1 + salary_growth).
    """
    return float(geometric_sum(0.0, salary_growth, count)) / count


def valuation_age(members: Members, assumptions: Assumptions) -> Floats:
    """The age from which the pension is valued.

    It is the retirement age. For a member who is already past that, it is their age in completed months, so
    that even a large fund has few different ages to value.
    """
    late_age = np.floor(np.round(members.age_at_retirement * _MONTHS, 9)) / _MONTHS
    retirement_age = own_or(members.retirement_age, assumptions.retirement_age)
    return np.where(members.age_at_retirement > retirement_age, late_age, retirement_age)


def age_matters(assumptions: Assumptions) -> bool:
    """Whether the age at retirement moves a result, other than through the years to it."""
    return bool(
        assumptions.life_tables
        or assumptions.has_tax_tables
        or assumptions.early_reduction
        or assumptions.salary_scale
    )
