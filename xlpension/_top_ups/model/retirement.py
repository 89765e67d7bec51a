"""What a pension and a fund leave after progressive tax.

In bands of the year of retirement, each is one increasing broken line for all members of an age and a sex.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xlpension._actuarial.piecewise import Line, Lines
from xlpension._actuarial.tax import TaxTable
from xlpension._base.arrays import Floats, distinct
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import Members, own_or
from xlpension._top_ups.model.payments import Payments, payments

_MONTHS = 12
_NO_RATE = -1.0
# A long list is valued in blocks, and each meets the same ages again.
_KINDS_KEPT = 1024


def band_index(assumptions: Assumptions, years: Floats) -> Floats:
    """The bands so long after the transfer, against today's. They rise on its anniversaries."""
    rises = np.maximum(np.floor(years) - assumptions.band_freeze_years, 0)
    return np.asarray((1 + assumptions.band_indexation) ** rises)


def valuation_age(members: Members, assumptions: Assumptions) -> Floats:
    """The age at retirement. One past the scheme's is in whole months, so that a large fund has few."""
    late = np.floor(np.round(members.age_at_retirement * _MONTHS, 9)) / _MONTHS
    retires_at = own_or(members.retirement_age, assumptions.retirement_age)
    return np.where(members.age_at_retirement > retires_at, late, retires_at)


def age_matters(assumptions: Assumptions) -> bool:
    """Whether the age at retirement moves a result, other than through the years to it."""
    return bool(assumptions.lives or assumptions.has_tables or assumptions.early_reduction)


def buys_annuity(assumptions: Assumptions) -> bool:
    """Whether any of a fund can be left after the cash."""
    return assumptions.has_tables and (assumptions.cash_share < 1 or assumptions.cash_limit is not None)


def annuity_factors(members: Members, assumptions: Assumptions) -> Floats:
    """What a pension that starts at 1 a year is worth to each member, before tax."""
    cases, kinds = _kinds(
        members, valuation_age(members, assumptions), own_or(members.male, assumptions.male_share)
    )
    return np.array([_annuity_factor(assumptions, *case) for case in cases])[kinds]


@lru_cache(_KINDS_KEPT)
def _annuity_factor(assumptions: Assumptions, age: float, male_share: float) -> float:
    return payments(assumptions, age, male_share).value(assumptions.personal_return)


@dataclass(frozen=True)
class Taxed:
    """`price` is what the fund pays for an annuity of 1 a year, in the same form as the pension."""

    index: Floats
    price: Floats
    _assumptions: Assumptions
    _pension: Lines
    _lump_sum: Lines
    _fund: Lines

    def pension(self, first_payment: Floats) -> Floats:
        return self.index * self._pension.at(first_payment / self.index)

    def lump_sum(self, amount: Floats) -> Floats:
        return self.index * self._lump_sum.at(amount / self.index)

    def cash(self, fund: Floats) -> Floats:
        limit = self._assumptions.cash_limit
        return np.minimum(
            self._assumptions.cash_share * fund, np.inf if limit is None else limit * self.index
        )

    def fund(self, fund: Floats) -> Floats:
        return self.index * self._fund.at(fund / self.index)

    def fund_for(self, after_tax: Floats) -> Floats:
        return self.index * self._fund.inverse(after_tax / self.index)


def taxed(members: Members, assumptions: Assumptions, growth_years: Floats) -> Taxed:
    """A member's own rate takes the place of that table."""
    cases, kinds = _kinds(
        members,
        valuation_age(members, assumptions),
        own_or(members.male, assumptions.male_share),
        np.minimum(np.floor(growth_years), assumptions.band_freeze_years),
        own_or(members.pension_tax_rate, _NO_RATE),
        own_or(members.lump_sum_tax_rate, _NO_RATE),
    )
    prices, *lines = zip(*(_lines(assumptions, *case) for case in cases), strict=True)
    return Taxed(
        band_index(assumptions, growth_years),
        np.array(prices)[kinds],
        assumptions,
        *(Lines(each, kinds) for each in lines),
    )


@lru_cache(_KINDS_KEPT)
def _lines(
    assumptions: Assumptions,
    age: float,
    male_share: float,
    years_waited: float,
    pension_rate: float,
    lump_sum_rate: float,
) -> tuple[float, Line, Line, Line]:
    """The annuity's price, and what the pension, a lump sum and the fund leave, for one kind of member."""
    paid = payments(assumptions, age, male_share)
    price, pension = (
        paid.value(assumptions.pricing_return),
        _after_income_tax(assumptions, paid, years_waited, pension_rate),
    )
    lump_sum = _after(assumptions.tax.lump_sum if lump_sum_rate == _NO_RATE else None, lump_sum_rate)
    return price, pension, lump_sum, _cash_and_annuity(assumptions, lump_sum, pension, price)


def tax_above_allowance(
    members: Members, assumptions: Assumptions, index: Floats, gratuity: Floats, first_pension: Floats
) -> Floats:
    """A gratuity above the allowance is income, on top of the first year's pension.

    A member's own rates take the place of the tables, as elsewhere.
    """
    tax, age = assumptions.tax, valuation_age(members, assumptions)
    if tax.allowance is None:
        return np.broadcast_to(0.0, np.shape(gratuity))
    excess, pension = np.maximum(gratuity / index - tax.allowance, 0), first_pension / index
    due = own_or(members.pension_tax_rate * excess, tax.due(pension + excess, age) - tax.due(pension, age))
    return np.where(np.isnan(members.lump_sum_tax_rate), index * due, 0.0)


def _kinds(members: Members, *traits: Floats) -> tuple[list[list[float]], NDArray[np.intp]]:
    cases, codes, case_of_code = distinct(traits, np.shape(members.salary))
    return cases.T.tolist(), case_of_code[codes]


def _after(table: TaxTable | None, flat_rate: float) -> Line:
    if table is None:
        return Line.bending(1 - flat_rate, np.empty(0), np.empty(0))
    return Line.bending(1.0, np.array(table.floors), -table.steps)


def _after_income_tax(assumptions: Assumptions, paid: Payments, years_waited: float, own_rate: float) -> Line:
    """Each year's payment to each person is taxed as their only income, in that year's bands."""
    weights, income = paid.weights(assumptions.personal_return), assumptions.tax.income
    value = paid.value(assumptions.personal_return)
    if own_rate != _NO_RATE:
        return Line.bending(value * (1 - own_rate), np.empty(0), np.empty(0))
    counts = weights * paid.amounts > 0
    index = np.broadcast_to(band_index(assumptions, years_waited + paid.years), counts.shape)[counts]
    floors = np.maximum(income.floors, income.threshold(assumptions.tax.rebate(paid.ages[counts]))[:, None])
    knots = floors * (index / paid.amounts[counts])[:, None]
    return Line.bending(
        value, knots.ravel(), -np.outer((weights * paid.amounts)[counts], income.steps).ravel()
    )


def _cash_and_annuity(assumptions: Assumptions, lump_sum: Line, pension: Line, price: float) -> Line:
    """The member takes all the cash allowed, and the rest buys the annuity."""
    share, limit = (
        assumptions.cash_share,
        np.inf if assumptions.cash_limit is None else assumptions.cash_limit,
    )
    capped_from = limit / share if share else np.inf
    spent = pension.knots * price
    with np.errstate(divide="ignore", invalid="ignore"):
        bends = np.concatenate(
            [[0, capped_from], lump_sum.knots / share, np.fmin(spent / (1 - share), spent + limit)]
        )
    knots = np.unique(bends[np.isfinite(bends)])
    # A piece's slope is read at its middle, clear of the knots at its ends.
    middles = (knots + np.append(knots[1:], 2 * knots[-1] + 1)) / 2
    cash, cash_slope = np.minimum(share * middles, limit), share * (middles < capped_from)
    on_cash = lump_sum.slopes[np.searchsorted(lump_sum.knots, cash, "right") - 1]
    on_rest = pension.slopes[np.searchsorted(spent, middles - cash, "right") - 1] / price
    return Line.bending(0.0, knots, np.diff(cash_slope * on_cash + (1 - cash_slope) * on_rest, prepend=0.0))
