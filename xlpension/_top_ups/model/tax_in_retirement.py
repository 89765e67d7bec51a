"""What each member's payments leave after progressive tax.

Members of one kind share a broken line where there is one. Otherwise each year's payment is taxed in turn.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlpension._actuarial.piecewise import Lines
from xlpension._base.arrays import Floats, Positions, picked
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import BOTH, Payees, Payout
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import anyone_has, own_or
from xlpension._top_ups.model.payments import Life, kinds_of, life_traits
from xlpension._top_ups.model.tax_lines import (
    NO_RATE,
    Kind,
    annuity_price,
    band_index,
    fund_line,
    lump_sum_line,
    pension_line,
)
from xlpension._top_ups.model.yearly_tax import YearlyTax


def buys_annuity(assumptions: Assumptions) -> bool:
    """Whether any of a fund can be left after the cash."""
    return assumptions.has_tax_tables and (assumptions.cash_share < 1 or assumptions.cash_limit is not None)


class _Tables:
    """What is known of each kind of member. Nothing is worked out until it is needed."""

    def __init__(self, assumptions: Assumptions, cases: list[list[float]], kinds: Positions) -> None:
        self.assumptions, self._kinds = assumptions, kinds
        self._cases = [Kind(Life(*each[:4]), *each[4:]) for each in cases]
        self._pensions: dict[Payees, Lines] = {}
        self._yearly: dict[int, YearlyTax] = {}
        self.prices = np.array([annuity_price(assumptions, each.life) for each in self._cases])
        self.ages, *_, self.pension_rates, self.lump_sum_rates = np.array(cases).T

    def pension(self, payees: Payees) -> Lines:
        if payees not in self._pensions:
            lines = [pension_line(self.assumptions, each, payees) for each in self._cases]
            self._pensions[payees] = Lines(lines, self._kinds)
        return self._pensions[payees]

    @cached_property
    def lump_sum(self) -> Lines:
        return Lines(
            [lump_sum_line(self.assumptions, each.lump_sum_rate) for each in self._cases], self._kinds
        )

    @cached_property
    def fund(self) -> Lines:
        return Lines([fund_line(self.assumptions, each) for each in self._cases], self._kinds)

    def yearly(self, person: int) -> YearlyTax:
        if person not in self._yearly:
            self._yearly[person] = YearlyTax(self.assumptions, self._cases, person)
        return self._yearly[person]


@dataclass(frozen=True)
class Taxed:
    """`index` is the bands at retirement, against today's. `other_income` is None unless members' own."""

    index: Floats
    other_income: Floats | None
    _kinds: Positions
    _tables: _Tables

    @classmethod
    def of(cls, career: Career) -> Self:
        """A member's own rate takes the place of that table."""
        members, assumptions = career.members, career.assumptions
        waited = np.minimum(np.floor(career.years), assumptions.band_freeze_years)
        rates = (own_or(each, NO_RATE) for each in (members.pension_tax_rate, members.lump_sum_tax_rate))
        cases, kinds = kinds_of(career, (*life_traits(career), waited, *rates))
        own = (
            own_or(members.other_income, assumptions.other_income)
            if anyone_has(members.other_income)
            else None
        )
        return cls(band_index(assumptions, career.years), own, kinds, _Tables(assumptions, cases, kinds))

    def only(self, rows: Positions) -> Self:
        own = None if self.other_income is None else picked(self.other_income, rows)
        return replace(
            self, index=picked(self.index, rows), other_income=own, _kinds=picked(self._kinds, rows)
        )

    @property
    def assumptions(self) -> Assumptions:
        return self._tables.assumptions

    @cached_property
    def price(self) -> Floats:
        """What the fund pays for an annuity of 1 a year."""
        return self._tables.prices[self._kinds]

    @property
    def cash_limit(self) -> Floats | float:
        return np.inf if (limit := self.assumptions.cash_limit) is None else limit * self.index

    def fund(self, fund: Floats) -> Floats:
        """For members with nothing beside it, and no other income of their own."""
        return self.index * self._tables.fund.at(fund / self.index)

    def fund_for(self, after_tax: Floats) -> Floats:
        return self.index * self._tables.fund.inverse(after_tax / self.index)

    def lump_sum(self, amount: Floats) -> Floats:
        return self.index * self._tables.lump_sum.on(self._kinds).at(amount / self.index)

    def pensions(self, payout: Payout) -> Floats:
        """As one sum at retirement."""
        first, *others = (self._pension(payees, each) for payees, each in payout.streams.items())
        return self.index * sum(others, first)

    def margins(self, payout: Payout) -> tuple[Floats, Floats]:
        """What 1 more of lump sum adds, and 1 a year more of a pension that follows the shared line."""
        lump_sum, pension = (
            each.on(self._kinds) for each in (self._tables.lump_sum, self._tables.pension(BOTH))
        )
        return lump_sum.slope(payout.lump_sum / self.index), pension.slope(payout.first_pension / self.index)

    def excess_tax(self, payout: Payout) -> Floats:
        """A lump sum above the allowance is income, on top of the first year's."""
        tax, tables, due = self.assumptions.tax, self._tables, np.zeros(np.shape(payout.lump_sum))
        if tax.allowance is None or not (is_over := payout.lump_sum > tax.allowance * self.index).any():
            return due
        rows = np.flatnonzero(is_over)
        taxed, payout = self.only(rows), payout.only(rows)
        excess = payout.lump_sum / taxed.index - tax.allowance
        added = taxed._tax_on(excess, payout.first_pension / taxed.index + taxed._other_income)
        due.flat[rows] = taxed.index * added * (tables.lump_sum_rates[taxed._kinds] == NO_RATE)
        return due

    def cash(self, payout: Payout) -> Floats:
        return self.lump_sum(payout.lump_sum) - self.excess_tax(payout)

    def first_year(self, payout: Payout) -> Floats:
        """The member's own pension."""
        first = payout.first_pension
        return first - self.index * self._tax_on(first / self.index, self._other_income)

    def worth(self, payout: Payout) -> Floats:
        return self.cash(payout) + self.pensions(payout)

    def _tax_on(self, more: Floats, income: Floats | float) -> Floats:
        """What so much more adds to the tax on the first year's income, in today's bands."""
        tax, tables = self.assumptions.tax, self._tables
        age, own = tables.ages[self._kinds], tables.pension_rates[self._kinds]
        added = tax.due(income + more, age) - tax.due(np.asarray(income), age)
        return np.where(own == NO_RATE, added, own * more)

    @property
    def _other_income(self) -> Floats | float:
        return self.assumptions.other_income if self.other_income is None else self.other_income

    def _pension(self, payees: Payees, pensions: Mapping[float, Floats]) -> Floats:
        """In today's bands."""
        increase = self.assumptions.pension_increase
        if self.other_income is None and pensions.keys() == {increase}:
            return self._tables.pension(payees).on(self._kinds).at(pensions[increase] / self.index)
        firsts = (each / self.index for each in pensions.values())
        columns = np.broadcast_arrays(self._kinds, self._other_income, *firsts)
        kinds, other, *amounts = (each.ravel() for each in columns)
        flat, own_rate = dict(zip(pensions, amounts, strict=True)), self._tables.pension_rates[kinds]
        worth = np.zeros(kinds.size)
        for tax in map(self._tables.yearly, payees):
            before_tax = tax.before_tax(kinds, flat)
            worth += before_tax - np.where(
                own_rate == NO_RATE, tax.added(kinds, other, flat), own_rate * before_tax
            )
        return worth.reshape(columns[0].shape)
