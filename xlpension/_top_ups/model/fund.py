"""What the provident fund pays, and the top-up that makes it pay a given sum: sections 2.4 and 2.5.

Amounts are in the money of the member's retirement date, but for the top-up, which is paid at the transfer.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._top_ups.model.accumulation import grown
from xlpension._top_ups.model.allowance import Allowance
from xlpension._top_ups.model.conversion import Conversion
from xlpension._top_ups.model.pension import share_lost
from xlpension._top_ups.model.tax_in_retirement import Taxed

TOP_UP = Quantity("top_up", "Top-up", "u", "amount", 0, LARGEST_AMOUNT).means(
    "The extra sum paid in at the transfer."
)


@dataclass(frozen=True)
class Fund(ABC):
    """Each step to expression (3). The two subclasses are the two methods of tax.

    `growth` is G, what 1 at the transfer comes to. `without_top_up` is V = transfer value × G +
    `contributions`, with any money that was paid out put back. Under a freeze, what is left after tax
    includes the frozen benefit.
    """

    conversion: Conversion
    growth: Floats
    contributions: Floats
    without_top_up: Floats

    @abstractmethod
    def left_of(self, fund: Floats) -> Floats:
        """What a fund of this size leaves after tax."""

    @abstractmethod
    def needed_for(self, after_tax: Floats) -> Floats:
        """The inverse of `left_of`: the fund that leaves so much."""

    @abstractmethod
    def tax_on_cash(self, top_up: Floats | float) -> Floats:
        """The average rate of tax on the taxable cash that is taken from the fund."""

    def before_tax(self, top_up: Floats | float) -> Floats:
        """The fund with a top-up of u: V + u G."""
        return self.without_top_up + self.growth * top_up

    def after_tax(self, top_up: Floats | float) -> Floats:
        """Expression (3): what the fund with that top-up leaves after tax."""
        return self.left_of(self.before_tax(top_up))

    def top_up_for(self, after_tax: Floats) -> Floats:
        """The exact top-up that leaves so much, which is never below 0."""
        return np.maximum(self.gap_to(after_tax), 0)

    def gap_to(self, after_tax: Floats) -> Floats:
        """(fund needed - V) / G. It is negative where the fund leaves more than that unaided."""
        return np.asarray((self.needed_for(after_tax) - self.without_top_up) / self.growth)

    @property
    def taxed(self) -> Taxed | None:
        """The tax by tables. It is None at average rates, where the three figures below apply instead."""
        return self.conversion.pension.taxed

    @cached_property
    def allowance(self) -> Allowance:
        """The tax-free allowance, with the figures that it rests on."""
        return Allowance(self.conversion.pension.career)

    @cached_property
    def tax_free_limit(self) -> Floats:
        """Transfer value + allowance. The paper's tax-free part, C, is the smaller of this and the fund."""
        return self.conversion.credited + self.allowance.amount

    @property
    def tax_rate(self) -> Floats:
        """β, the average rate on the rest of the fund."""
        return self.allowance.tax_rate


class _AtAnAverageRate(Fund):
    """The paper's method: the whole fund is taken in cash, and its part above a limit is taxed at β."""

    def left_of(self, fund: Floats) -> Floats:
        """fund - β × max(fund - limit, 0), and any frozen benefit."""
        return self.allowance.after_tax(fund, self.tax_free_limit) + self.conversion.kept_value

    def needed_for(self, after_tax: Floats) -> Floats:
        """aim + max(aim - limit, 0) × β / (1 - β), where the aim is net of any frozen benefit."""
        if self.conversion.frozen:
            after_tax = np.maximum(after_tax - self.conversion.kept_value, 0)
        above_limit = np.maximum(after_tax - self.tax_free_limit, 0)
        return after_tax + above_limit * self.tax_rate / (1 - self.tax_rate)

    def tax_on_cash(self, top_up: Floats | float) -> Floats:
        """β, whatever the top-up."""
        return self.tax_rate


class _UnderTaxTables(Fund):
    """The member takes all the cash that is allowed, and the rest buys an annuity that is taxed as income."""

    def left_of(self, fund: Floats) -> Floats:
        """The cash after tax, plus the value of the annuity after tax, together with any frozen benefit."""
        together = self.conversion.together
        return together.taxed.fund(fund) if self.conversion.shares_lines else together.after_tax(fund)

    def needed_for(self, after_tax: Floats) -> Floats:
        """Read off the model point's line where there is one, and otherwise searched for."""
        if self.conversion.shares_lines:
            return self.conversion.together.taxed.fund_for(after_tax)
        return self.conversion.fund_for(after_tax)

    def tax_on_cash(self, top_up: Floats | float) -> Floats:
        """The tax that the cash adds to that on any frozen lump sum, as a share of the cash."""
        together = self.conversion.together
        cash = together.cash(self.before_tax(top_up))
        kept = together.kept.lump_sum
        return share_lost(together.taxed.lump_sum(kept + cash) - together.taxed.lump_sum(kept), cash)


def project_fund(conversion: Conversion, fund_return: Floats | float) -> Fund:
    """Each member's fund at retirement, if it earns this yearly return before its fee."""
    growth, contributions = grown(conversion.pension.career, fund_return)
    without_top_up = conversion.credited * growth + contributions
    if conversion.pension.taxed:
        return _UnderTaxTables(conversion, growth, contributions, without_top_up)
    return _AtAnAverageRate(conversion, growth, contributions, without_top_up)
