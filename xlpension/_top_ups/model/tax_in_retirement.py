"""What each member's lump sum and pensions leave after tax, in the money of their retirement date.

There are two methods, with one interface: the paper's average rates, and progressive tables. Under tables,
the members of a model point share a line from tax_lines.py where there is one. Otherwise yearly_tax.py taxes
each year's payment in turn.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from xlpension._actuarial.piecewise import Lines
from xlpension._base.arrays import Floats, Positions, picked
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import BOTH, Payees, Payout, Pensions
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import anyone_has, own_or
from xlpension._top_ups.model.payments import Annuities, Life, life_traits, model_points
from xlpension._top_ups.model.tax_lines import (
    NO_RATE,
    Taxpayer,
    annuity_price,
    band_index,
    fund_line,
    lump_sum_line,
    pension_line,
)
from xlpension._top_ups.model.yearly_tax import YearlyTax


class TaxOnBenefits(Protocol):
    """A method of taxing what the scheme pays."""

    @property
    def cash_limit(self) -> Floats | float:
        """The most that a member may take as a lump sum."""

    def cash(self, payout: Payout) -> Floats:
        """The lump sum after tax."""

    def pensions(self, payout: Payout) -> Floats:
        """The value at retirement of the pensions after tax, at the member's own return."""

    def first_year(self, payout: Payout) -> Floats:
        """The member's pension after tax, in its first year."""


def tax_on_benefits(career: Career, annuities: Annuities) -> TaxOnBenefits:
    """The method that the assumptions choose."""
    if career.assumptions.has_tax_tables:
        return Taxed.of(career)
    return AverageRate(career, annuities)


def buys_annuity(assumptions: Assumptions) -> bool:
    """Whether any of a fund can be left after the cash."""
    return assumptions.has_tax_tables and (assumptions.cash_share < 1 or assumptions.cash_limit is not None)


@dataclass(frozen=True)
class AverageRate:
    """The paper's method: the gratuity is free of tax, and every pension payment is taxed at the rate α."""

    career: Career
    annuities: Annuities
    cash_limit: float = np.inf

    @property
    def rate(self) -> Floats:
        """α: the member's own rate, or else the assumption."""
        return own_or(self.career.members.pension_tax_rate, self.career.assumptions.pension_tax_rate)

    def cash(self, payout: Payout) -> Floats:
        """The whole lump sum."""
        return payout.lump_sum

    def pensions(self, payout: Payout) -> Floats:
        """Their value before tax × (1 - α)."""
        return self.annuities.value(payout, self.career.assumptions.personal_return) * (1 - self.rate)

    def first_year(self, payout: Payout) -> Floats:
        """The first year's pension × (1 - α)."""
        return payout.first_pension * (1 - self.rate)


class _ModelPoints:
    """The lines and yearly taxes of a fund's model points. Each is worked out only when it is needed."""

    def __init__(self, assumptions: Assumptions, taxpayers: list[Taxpayer], points: Positions) -> None:
        self.assumptions = assumptions
        self._taxpayers = taxpayers
        self._points = points
        self._pensions: dict[Payees, Lines] = {}
        self._yearly: dict[int, YearlyTax] = {}
        self.prices = np.array([annuity_price(assumptions, taxpayer.life) for taxpayer in taxpayers])
        self.ages = np.array([taxpayer.life.age for taxpayer in taxpayers])
        self.pension_rates = np.array([taxpayer.pension_rate for taxpayer in taxpayers])
        self.lump_sum_rates = np.array([taxpayer.lump_sum_rate for taxpayer in taxpayers])

    def pension(self, payees: Payees) -> Lines:
        """Each one's `pension_line`."""
        if payees not in self._pensions:
            lines = [pension_line(self.assumptions, taxpayer, payees) for taxpayer in self._taxpayers]
            self._pensions[payees] = Lines(lines, self._points)
        return self._pensions[payees]

    @cached_property
    def lump_sum(self) -> Lines:
        """Each one's `lump_sum_line`."""
        lines = [lump_sum_line(self.assumptions, taxpayer.lump_sum_rate) for taxpayer in self._taxpayers]
        return Lines(lines, self._points)

    @cached_property
    def fund(self) -> Lines:
        """Each one's `fund_line`."""
        return Lines([fund_line(self.assumptions, taxpayer) for taxpayer in self._taxpayers], self._points)

    def yearly(self, person: int) -> YearlyTax:
        """The tax year by year, of the members or of their spouses."""
        if person not in self._yearly:
            self._yearly[person] = YearlyTax(self.assumptions, self._taxpayers, person)
        return self._yearly[person]


@dataclass(frozen=True)
class Taxed:
    """Tax by progressive tables. A member's own average rate takes the place of that table.

    `index` is each member's tax bands at retirement, as a multiple of those in the tables. An amount is
    divided by it, taxed by the tables as they stand, and multiplied by it again. `other_income` is None
    unless members have their own.
    """

    index: Floats
    other_income: Floats | None
    _point_of_member: Positions
    _points: _ModelPoints

    @classmethod
    def of(cls, career: Career) -> Self:
        """Sort the members into model points."""
        members, assumptions = career.members, career.assumptions
        traits = (
            np.minimum(np.floor(career.years), assumptions.band_freeze_years),
            own_or(members.pension_tax_rate, NO_RATE),
            own_or(members.lump_sum_tax_rate, NO_RATE),
        )
        points, point_of_member = model_points(career, (*life_traits(career), *traits))
        taxpayers = [
            Taxpayer(Life(*life), years_waited, pension_rate, lump_sum_rate)
            for *life, years_waited, pension_rate, lump_sum_rate in points
        ]
        other_income = None
        if anyone_has(members.other_income):
            other_income = own_or(members.other_income, assumptions.other_income)
        index = band_index(assumptions, career.years)
        return cls(
            index, other_income, point_of_member, _ModelPoints(assumptions, taxpayers, point_of_member)
        )

    def only(self, rows: Positions) -> Self:
        """The same, for these members."""
        return replace(
            self,
            index=picked(self.index, rows),
            other_income=None if self.other_income is None else picked(self.other_income, rows),
            _point_of_member=picked(self._point_of_member, rows),
        )

    @property
    def assumptions(self) -> Assumptions:
        """Those that the tax is worked out on."""
        return self._points.assumptions

    @cached_property
    def price(self) -> Floats:
        """What each member's fund pays for an annuity of 1 a year."""
        return self._points.prices[self._point_of_member]

    @property
    def cash_limit(self) -> Floats | float:
        """The assumption cash_limit, risen with the bands."""
        limit = self.assumptions.cash_limit
        return np.inf if limit is None else limit * self.index

    def fund(self, fund: Floats) -> Floats:
        """What a fund leaves, for members with no frozen benefit and no other income of their own."""
        return self.index * self._points.fund.at(fund / self.index)

    def fund_for(self, after_tax: Floats) -> Floats:
        """The inverse of `fund`: the fund that leaves so much."""
        return self.index * self._points.fund.inverse(after_tax / self.index)

    def lump_sum(self, amount: Floats) -> Floats:
        """What a lump sum leaves under the table for lump sums."""
        return self.index * self._points.lump_sum.on(self._point_of_member).at(amount / self.index)

    def pensions(self, payout: Payout) -> Floats:
        """The value at retirement of every payment to the member and the spouse, less the tax on it."""
        first, *others = (self._after_tax(payees, pensions) for payees, pensions in payout.streams.items())
        return self.index * sum(others, first)

    def margins(self, payout: Payout) -> tuple[Floats, Floats]:
        """What 1 more of lump sum adds, and what 1 a year more adds to a pension on a shared line."""
        lump_sum = self._points.lump_sum.on(self._point_of_member)
        pension = self._points.pension(BOTH).on(self._point_of_member)
        return lump_sum.slope(payout.lump_sum / self.index), pension.slope(payout.first_pension / self.index)

    def excess_tax(self, payout: Payout) -> Floats:
        """The tax on a lump sum above the allowance, which is income on top of the first year's."""
        allowance = self.assumptions.tax.allowance
        due = np.zeros(np.shape(payout.lump_sum))
        if allowance is None:
            return due
        rows = np.flatnonzero(payout.lump_sum > allowance * self.index)
        if not rows.size:
            return due
        taxed = self.only(rows)
        payout = payout.only(rows)
        excess = payout.lump_sum / taxed.index - allowance
        added = taxed._tax_added(excess, payout.first_pension / taxed.index + taxed._other_income)
        has_no_rate_of_their_own = self._points.lump_sum_rates[taxed._point_of_member] == NO_RATE
        due.flat[rows] = taxed.index * added * has_no_rate_of_their_own
        return due

    def cash(self, payout: Payout) -> Floats:
        """The lump sum, less the tax in its own table and that on any excess over the allowance."""
        return self.lump_sum(payout.lump_sum) - self.excess_tax(payout)

    def first_year(self, payout: Payout) -> Floats:
        """The member's first year of pension, less the tax that it adds to that on their other income."""
        pension = payout.first_pension
        return pension - self.index * self._tax_added(pension / self.index, self._other_income)

    def worth(self, payout: Payout) -> Floats:
        """The cash and the value of the pensions together, after tax."""
        return self.cash(payout) + self.pensions(payout)

    def _tax_added(self, extra: Floats, income: Floats | float) -> Floats:
        """tax(income + extra) - tax(income), in the first year of retirement, in the tables' own money."""
        tax = self.assumptions.tax
        age = self._points.ages[self._point_of_member]
        own_rate = self._points.pension_rates[self._point_of_member]
        added = tax.due(income + extra, age) - tax.due(np.asarray(income), age)
        return np.where(own_rate == NO_RATE, added, own_rate * extra)

    @property
    def _other_income(self) -> Floats | float:
        """Each member's own, or else the assumption."""
        return self.assumptions.other_income if self.other_income is None else self.other_income

    def _after_tax(self, payees: Payees, pensions: Pensions) -> Floats:
        """The value of these people's payments after tax, in the tables' own money."""
        increase = self.assumptions.pension_increase
        if self.other_income is None and pensions.keys() == {increase}:
            return self._points.pension(payees).on(self._point_of_member).at(pensions[increase] / self.index)
        return self._after_yearly_tax(payees, pensions)

    def _after_yearly_tax(self, payees: Payees, pensions: Pensions) -> Floats:
        """The same, where no shared line applies."""
        in_tables_money = (pension / self.index for pension in pensions.values())
        columns = np.broadcast_arrays(self._point_of_member, self._other_income, *in_tables_money)
        points, other_income, *amounts = (column.ravel() for column in columns)
        flat_pensions = dict(zip(pensions, amounts, strict=True))
        own_rate = self._points.pension_rates[points]
        worth = np.zeros(points.size)
        for person in payees:
            tax = self._points.yearly(person)
            before_tax = tax.before_tax(points, flat_pensions)
            by_the_table = tax.added(points, other_income, flat_pensions)
            worth += before_tax - np.where(own_rate == NO_RATE, by_the_table, own_rate * before_tax)
        return worth.reshape(columns[0].shape)
