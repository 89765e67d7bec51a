"""Income tax in progressive bands. Every amount is in the money of the table's own year."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats

# An income so far above the top threshold that no rebate could pay the tax on it.
_BEYOND_ANY_REBATE = 1e12


@dataclass(frozen=True)
class TaxTable:
    """Each rate applies from its threshold to the next. The thresholds rise from 0."""

    thresholds: tuple[float, ...]
    rates: tuple[float, ...]
    source: str

    @property
    def steps(self) -> Floats:
        """The rise in the marginal rate at each threshold."""
        return np.diff(self.rates, prepend=0.0)

    def tax(self, income: Floats) -> Floats:
        """The tax before rebates: the sum over the bands of step × max(income - threshold, 0)."""
        bands = zip(self.thresholds, self.steps, strict=True)
        return np.asarray(sum(step * np.maximum(income - threshold, 0) for threshold, step in bands))

    def average_rate(self, income: Floats) -> Floats:
        """Tax / income. On no income it is the first band's rate, which is the limit of that ratio."""
        rates = np.full(np.shape(income), self.rates[0])
        np.divide(self.tax(income), income, out=rates, where=income > 0)
        return rates

    def income_untaxed(self, rebate: Floats) -> Floats:
        """The income at which the tax equals the rebate, so that none is paid up to it. 0 with no rebate."""
        edges = np.append(self.thresholds, self.thresholds[-1] + _BEYOND_ANY_REBATE)
        return np.asarray(np.interp(rebate, self.tax(edges), edges) * (rebate > 0))


@dataclass(frozen=True)
class CashRule:
    """A lump sum may be at most `share` of the benefits, where a pension counts `pension_multiple` times."""

    share: float
    pension_multiple: float

    @property
    def most_cash_for_1_a_year(self) -> float:
        """The most cash beside a pension of 1 a year: multiple × share / (1 - share)."""
        return self.pension_multiple * self.share / (1 - self.share)


@dataclass(frozen=True)
class ContributionLimit:
    """The most that may go into a member's fund in a year before they pay income tax on the excess.

    It is `amount` or, if that is less, `share` of their pay and their employer's contributions together.
    `left_out` has whole sentences on the rules that would make the true tax differ.
    """

    amount: float
    source: str
    share: float | None = None
    left_out: str = ""

    def for_a_year(self, pay: Floats, from_employer: Floats) -> Floats | float:
        """The limit for a year in which the employer pays this much in."""
        if self.share is None:
            return self.amount
        return np.minimum(self.amount, self.share * (pay + from_employer))

    def most_paid_in(self, pay: Floats, from_member: Floats) -> Floats | float:
        """The most that the member and the employer together can pay in, with no excess.

        The employer's part raises the limit, so the total is found from total = share × (pay + total -
        from_member).
        """
        if self.share is None:
            return self.amount
        return np.minimum(self.amount, self.share * (pay - from_member) / (1 - self.share))


@dataclass(frozen=True)
class TaxSystem:
    """A country's tax on a retired person's income and on their lump sum.

    `rebates` pairs an age with what is taken off each year's income tax from that age on. They add up.
    The part of a lump sum above `allowance` is taxed as income. `left_out` names the country's rules that are
    not modelled.
    """

    income: TaxTable
    lump_sum: TaxTable | None = None
    rebates: tuple[tuple[float, float], ...] = ()
    cash_rule: CashRule | None = None
    allowance: float | None = None
    left_out: str = ""
    contribution_limit: ContributionLimit | None = None

    def due(self, income: Floats, age: Floats) -> Floats:
        """A year's income tax: max(tax on the income - rebates at that age, 0)."""
        return np.asarray(np.maximum(self.income.tax(income) - self.rebate(age), 0))

    def rebate(self, age: Floats) -> Floats:
        """The sum of the yearly rebates that have started by that age."""
        rebates = (amount * (age >= first_age) for first_age, amount in self.rebates)
        return np.asarray(sum(rebates, np.zeros_like(age)))
