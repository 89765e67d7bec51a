"""Income tax in progressive bands."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats

_FAR = 1e12


@dataclass(frozen=True)
class TaxTable:
    """Each rate applies from its floor to the next. The floors rise from 0."""

    thresholds: tuple[float, ...]
    rates: tuple[float, ...]
    source: str

    def tax(self, income: Floats) -> Floats:
        steps = zip(self.thresholds, self.steps, strict=True)
        return np.asarray(sum(rise * np.maximum(income - floor, 0) for floor, rise in steps))

    def average_rate(self, income: Floats) -> Floats:
        """On no income it is the first band's rate, which is its limit."""
        rates = np.full(np.shape(income), self.rates[0])
        np.divide(self.tax(income), income, out=rates, where=income > 0)
        return rates

    @property
    def steps(self) -> Floats:
        """The rise in the rate at each floor."""
        return np.diff(self.rates, prepend=0.0)

    def income_untaxed(self, rebate: Floats) -> Floats:
        """The income up to which a rebate pays all the tax."""
        edges = np.append(self.thresholds, self.thresholds[-1] + _FAR)
        return np.asarray(np.interp(rebate, self.tax(edges), edges) * (rebate > 0))


@dataclass(frozen=True)
class CashRule:
    """A lump sum may be at most `share` of the benefits, in which a pension counts so many times over."""

    share: float
    pension_multiple: float


@dataclass(frozen=True)
class TaxSystem:
    """`rebates` pairs an age with what is taken off each year's income tax from then on. They add up.

    The part of a lump sum above `allowance` is income. `left_out` names the country's rules that are missing.
    """

    income: TaxTable
    lump_sum: TaxTable | None = None
    rebates: tuple[tuple[float, float], ...] = ()
    cash_rule: CashRule | None = None
    allowance: float | None = None
    left_out: str = ""

    def due(self, income: Floats, age: Floats) -> Floats:
        """A year's income tax, after the rebates."""
        return np.asarray(np.maximum(self.income.tax(income) - self.rebate(age), 0))

    def rebate(self, age: Floats) -> Floats:
        return np.asarray(
            sum((amount * (age >= start) for start, amount in self.rebates), np.zeros_like(age))
        )
