"""A trace of what is paid in retirement: survival, tax and discount, for each person and year."""

import numpy as np

from xlpension._actuarial.tax import TaxTable
from xlpension._sheets.expressions import ONE, ZERO, Expression, added, most, total
from xlpension._sheets.styles import FACTOR, FINE_PERCENT, MONEY, PROJECTED, YEARS
from xlpension._top_ups.model.members import own_or
from xlpension._top_ups.model.payments import Life, life_traits, payments
from xlpension._top_ups.model.tax_lines import band_index
from xlpension._top_ups.report.trace.earning import Paid
from xlpension._top_ups.report.trace.page import Page, Row, one
from xlpension._top_ups.working.pension_steps import tax_by_bands

_HEADINGS = (
    "Year",
    "Age",
    "Chance paid",
    "Pension",
    "Other income",
    "Tax bands",
    "Rebate",
    "Discount",
    "Tax",
    "Worth",
)
ABOUT = (
    "Year 0 starts at retirement. The chance and the discount are over the year's instalments. A spouse's "
    "chance is that of being there, alive, after the member and any guarantee."
)


class Paying:
    """Makes the cells that a member's tables of payments share."""

    def __init__(self, page: Page) -> None:
        self.page, self.assumptions = page, (assumptions := page.comparison.assumptions)
        members, self.career = page.comparison.members, page.comparison.pension.career
        self.paid = payments(assumptions, Life(*map(one, life_traits(self.career))))
        self.index, self.other, self.cash_limit = ONE, ZERO, None
        self.rate = self.lump_sum_rate = None
        if not (assumptions.has_tax_tables and np.isnan(one(members.pension_tax_rate))):
            own = own_or(members.pension_tax_rate, assumptions.pension_tax_rate)
            self.rate = page.line("Tax on the pension", own, FINE_PERCENT)
        if not assumptions.has_tax_tables:
            return
        if not np.isnan(one(members.lump_sum_tax_rate)):
            self.lump_sum_rate = page.line(
                "The member's own tax on lump sums", members.lump_sum_tax_rate, FINE_PERCENT
            )
        self.index = page.line(
            "Tax bands at retirement, against today's", band_index(assumptions, self.career.years), FACTOR
        )
        self.other = page.line(
            "Other income, in today's money", own_or(members.other_income, assumptions.other_income), MONEY
        )
        if assumptions.cash_limit is not None:
            limit = Expression("cash_limit", assumptions.cash_limit)
            self.cash_limit = page.line("Limit on cash at retirement", limit * self.index)

    def add_payments(self, paid: Paid, interest: float, is_taxed: bool = True) -> Expression:
        """What it is all worth at retirement."""
        page, worth = self.page, []
        if any(each.value for each in paid.uncut.values()):
            page.sheet.headings("Paid to", *_HEADINGS)
            chances, weights = self.paid.chances.mean(axis=2), self.paid.weights(interest)
            for person, year in np.argwhere(chances * np.array(self.paid.shares)[:, None] > 0).tolist():
                row = Row(page.sheet, ("Member", "Spouse")[person])
                discount = weights[person, year] / chances[person, year]
                worth.append(self._add_year(row, paid, person, year, discount, is_taxed))
                row.end()
        pensions = page.line(f"Pensions {'after' if is_taxed else 'before'} tax, as one sum", total(worth))
        if not (is_taxed and self.assumptions.has_tax_tables and paid.lump_sum.value):
            return paid.lump_sum + pensions
        return paid.lump_sum - page.line("Tax on the lump sum", self._on_lump_sum(paid)) + pensions

    def _add_year(
        self, row: Row, paid: Paid, person: int, year: int, discount: float, is_taxed: bool
    ) -> Expression:
        time, age = row.put(year, "0"), row.put(self.paid.ages[person, year], YEARS)
        chance = row.put(self.paid.chances[person, year].mean(), FACTOR)
        parts = (paid.pensions, paid.uncut)[person].items()
        pension = added(
            [each * Expression(f"{1 + increase:.15g}", 1 + increase) ** time for increase, each in parts]
        )
        pension = row.put(
            pension * Expression("spouse_share", self.paid.shares[1]) if person else pension, PROJECTED
        )
        if is_taxed and not self.rate:
            index = one(band_index(self.assumptions, self.career.years + year))
            other = row.put(self.other * Expression.at(7, self.page.sheet.next_row, index), PROJECTED)
            bands = row.put(index, FACTOR)
            rebate = row.put(self._rebate(age) * bands, PROJECTED)
            tax = self._added_tax(pension, other, bands, rebate)
        else:
            row.skip(3)
            tax = pension * self.rate if is_taxed and self.rate else ZERO
        factor = row.put(discount, FACTOR)
        return row.put(chance * (pension - row.put(tax, PROJECTED)) * factor, PROJECTED)

    def _rebate(self, age: Expression) -> Expression:
        amount = one(self.assumptions.tax.rebate(np.array(age.value)))
        return Expression(f"SUMPRODUCT((rebate_ages<={age.text})*rebate_amounts)", amount)

    def _added_tax(
        self, amount: Expression, other: Expression, bands: Expression, rebate: Expression
    ) -> Expression:
        income = self.assumptions.tax.income
        if not other.value:
            return most(_by_bands("income", income, amount, bands) - rebate)
        with_it, without = (
            most(_by_bands("income", income, each, bands) - rebate) for each in (amount + other, other)
        )
        return with_it - without

    def _on_lump_sum(self, paid: Paid) -> Expression:
        tax = self.assumptions.tax
        if self.lump_sum_rate:
            return paid.lump_sum * self.lump_sum_rate
        assert tax.lump_sum
        due = _by_bands("lump_sum", tax.lump_sum, paid.lump_sum, self.index)
        if tax.allowance is None or paid.lump_sum.value <= tax.allowance * self.index.value + 1e-6:
            return due
        line, age = self.page.line, self.paid.ages[0, 0]
        excess = line(
            "Lump sum above the allowance",
            paid.lump_sum - line("The allowance today", tax.allowance, MONEY) * self.index,
        )
        if self.rate:
            return due + excess * self.rate
        income = line(
            "The first year's other income and pension",
            added([self.other * self.index, *paid.pensions.values()]),
        )
        return due + self._added_tax(
            excess, income, self.index, self._rebate(Expression(f"{age:.15g}", age)) * self.index
        )


def _by_bands(name: str, table: TaxTable, amount: Expression, bands: Expression) -> Expression:
    return Expression(
        tax_by_bands(name, amount.text, bands.text),
        bands.value * one(table.tax(np.array(amount.value / bands.value))),
    )
