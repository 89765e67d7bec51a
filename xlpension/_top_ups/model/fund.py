"""What the provident fund pays, and the top-up that makes it pay a given sum: sections 2.4 and 2.5."""

from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import Members, own_or
from xlpension._top_ups.model.pension import Pension, share_lost
from xlpension._top_ups.model.retirement import Taxed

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
    `taxed` takes the place of that and of `tax_rate`.
    """

    growth: Floats
    first_contributions: Floats
    contributions: Floats
    without_top_up: Floats
    haas: Floats
    allowance_ceiling: Floats
    tax_free_limit: Floats
    tax_rate: Floats
    taxed: Taxed | None

    def before_tax(self, top_up: Floats | float) -> Floats:
        return self.without_top_up + self.growth * top_up

    def after_tax(self, top_up: Floats | float) -> Floats:
        fund = self.before_tax(top_up)
        if self.taxed:
            return self.taxed.fund(fund)
        return fund - self.tax_rate * np.maximum(fund - self.tax_free_limit, 0)

    def tax_on_cash(self, top_up: Floats | float) -> Floats:
        """The paper's rate, or under tax tables the average on the cash taken."""
        if not self.taxed:
            return self.tax_rate
        cash = self.taxed.cash(self.before_tax(top_up))
        return share_lost(self.taxed.lump_sum(cash), cash)

    def needed_for(self, after_tax: Floats) -> Floats:
        """The fund that leaves `after_tax`."""
        if self.taxed:
            return self.taxed.fund_for(after_tax)
        taxed = np.maximum(after_tax - self.tax_free_limit, 0)
        return after_tax + taxed * self.tax_rate / (1 - self.tax_rate)

    def top_up_for(self, after_tax: Floats) -> Floats:
        """The exact top-up that leaves `after_tax`, or 0 where the fund gets there unaided."""
        return np.maximum((self.needed_for(after_tax) - self.without_top_up) / self.growth, 0)


def haas_share(salary_growth: float) -> float:
    """The mean of the last five salaries, as a share of the final one."""
    return float(geometric_sum(0.0, salary_growth, HAAS_YEARS)) / HAAS_YEARS


def contribution_factor(assumptions: Assumptions, earned: Floats | float) -> Floats | float:
    """The first year's contributions with their interest, as a share of salary."""
    return assumptions.contribution_rate * (1 + assumptions.salary_growth) * (1 + PART_YEAR_INVESTED * earned)


def project_fund(
    members: Members, pension: Pension, assumptions: Assumptions, fund_return: Floats | float
) -> Fund:
    salary_growth, fund_return = assumptions.salary_growth, assumptions.after_fee(fund_return)
    growth = (1 + fund_return) ** pension.growth_years
    first_contributions = members.salary * contribution_factor(assumptions, fund_return)
    accumulation = (
        growth / (1 + fund_return) * geometric_sum(salary_growth, fund_return, pension.growth_years)
    )
    contributions = first_contributions * accumulation

    haas = own_or(members.haas, pension.final_salary * haas_share(salary_growth))
    allowance_ceiling = (
        assumptions.tax_free_salary_share
        * np.minimum(members.service, assumptions.tax_free_service_cap)
        * np.minimum(haas, assumptions.tax_free_salary_cap)
    )
    allowance = np.maximum(assumptions.tax_free_minimum, assumptions.tax_free_per_year * members.service)
    return Fund(
        growth=growth,
        first_contributions=first_contributions,
        contributions=contributions,
        without_top_up=members.transfer_value * growth + contributions,
        haas=haas,
        allowance_ceiling=allowance_ceiling,
        tax_free_limit=members.transfer_value + np.minimum(allowance, allowance_ceiling),
        tax_rate=own_or(members.lump_sum_tax_rate, assumptions.lump_sum_tax_rate),
        taxed=pension.taxed,
    )
