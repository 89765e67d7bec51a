"""The year after the transfer: each member's pay, what goes into their fund, and their income tax.

Amounts are that year's cash, and tax is in the tables' own bands, with the rebates for the age at the
transfer. The member is taken to have no income but this pay.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._actuarial.tax import ContributionLimit
from xlpension._base.arrays import Floats
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.liability import whole_career


def first_years_pay(career: Career) -> Floats:
    """The pay that contributions are made on in year 1. Part of a year counts as it does in the fund."""
    time = np.minimum(career.contributes_until, 1.0)
    assumptions = career.assumptions
    growth = assumptions.salary_growth
    pay = career.members.salary * (1 + growth) * geometric_sum(growth, 0.0, time)
    if scale := assumptions.salary_scale:
        return pay * scale.rise(career.age, time)
    return pay


@dataclass(frozen=True)
class FirstYear:
    """In each method, `top_up` is the cash that a top-up brings into the fund in this year."""

    career: Career
    pay: Floats

    @classmethod
    def of(cls, career: Career) -> Self:
        """Members are paid, and contribute, whether or not the top-ups count their future service."""
        career = whole_career(career.members, career.assumptions)
        return cls(career, first_years_pay(career))

    @property
    def usual(self) -> Floats:
        """The usual contributions of the member and the employer together, before the cost of cover."""
        return self.career.contribution_rate * self.pay

    @property
    def from_member(self) -> Floats:
        """The member's own part of those."""
        return (self.career.assumptions.member_rate_new or 0.0) * self.pay

    @property
    def _rule(self) -> ContributionLimit:
        rule = self.career.assumptions.contribution_limit
        assert rule
        return rule

    @property
    def room(self) -> Floats:
        """The most that can be paid in beside the usual contributions, with no excess."""
        return np.maximum(self._rule.most_paid_in(self.pay, self.from_member) - self.usual, 0)

    def limit(self, top_up: Floats | float) -> Floats | float:
        """The tax rules' limit, which may itself rise with what the employer pays in."""
        return self._rule.for_a_year(self.pay, self.usual - self.from_member + top_up)

    def excess(self, top_up: Floats | float) -> Floats:
        """max(usual contributions + top-up - limit, 0)."""
        return np.maximum(self.usual + top_up - self.limit(top_up), 0)

    def income_tax(self, top_up: Floats | float) -> Floats:
        """The tax on pay - the member's own contributions + the excess."""
        taxable = self.pay - self.from_member + self.excess(top_up)
        return self.career.assumptions.tax.due(taxable, self.career.age)
