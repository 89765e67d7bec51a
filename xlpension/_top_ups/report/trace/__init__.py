"""A sheet for each member traced: the whole path from pay to top-up, year by year."""

import math
from collections.abc import Sequence

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import short_percent
from xlpension._inputs.cells import listing
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.expressions import ONE, ZERO, Expression, added, least, most
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import FACTOR, FINE_PERCENT, MONEY, PERCENT, PROJECTED, YEARS
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.accumulation import fund_year
from xlpension._top_ups.model.conversion import past_career
from xlpension._top_ups.report.extent import not_in_the_working
from xlpension._top_ups.report.trace.earning import Paid, add_commutation, add_earning
from xlpension._top_ups.report.trace.employer import add_exits, add_top_up
from xlpension._top_ups.report.trace.page import WIDTHS, Page, Row, one
from xlpension._top_ups.report.trace.paying import ABOUT, Paying

_INTRODUCTION = (
    "As run. Grey cells are from Python, and the rest are formulas on them. Amounts are in the money of "
    "their own date. To trace other members, give their ids as trace on the Assumptions sheet, or with "
    "--trace."
)
_FUND_HEADINGS = ("Year", "Age", "Return", "Pay", "Paid in, with its interest", "Growth", "Growth so far")


def write(book: Book, run: Run, status: Formula) -> None:
    not_shown = not_in_the_working(run)
    for number, member in enumerate(_members_to_trace(run), 1):
        sheet = book.add_sheet(f"Trace {number}", WIDTHS, landscape=True)
        member_id = run.roster.ids[member]
        title = f"Member {member_id}, year by year"
        if not_shown:
            why = f"Member {member_id} cannot be traced, since a trace has no step for {listing(not_shown)}."
            start_page(sheet, title, why, status)
        else:
            start_page(sheet, title, _INTRODUCTION, status)
            _trace(Page(sheet, run, member, run.comparison_of(member)))


def _members_to_trace(run: Run) -> Sequence[int]:
    """With nobody named, the largest top-up is traced if the working has figures that only Python gives."""
    if run.traced:
        return run.traced
    if run.tax.tables or run.assumptions.life_tables or run.assumptions.exits or run.rules:
        return [int(run.top_up.argmax())]
    return []


def _trace(page: Page) -> None:
    assumptions = page.assumptions
    years = _add_member(page)
    paying = Paying(page)
    pension = _add_pension(page, paying, years)

    frozen = Paid(ZERO, {}, {})
    transfer_value = None
    if assumptions.freezes:
        earned = add_earning(page, "The frozen benefit", past_career(page.career))
        frozen = add_commutation(page, earned, paying.cash_limit)
    elif not assumptions.takes_transfer_values:
        transfer_value = _add_transfer_value(page, paying, years)
    fund, growth = _add_fund(page, transfer_value)
    needed = _add_fund_needed(page, paying, frozen, aim=pension * Expression("level", page.run.level))

    page.sheet.section("The top-up")
    label = "The fund needed, less the fund without a top-up, over its growth"
    exact = page.line(label, most(needed - fund) / growth, MONEY)
    if page.run.is_simulated:
        margin = page.working.exact_need(page.run.level) - exact.value
        exact = most(exact + page.line("Margin for confidence, from the simulated markets", margin, MONEY))
    add_top_up(page, exact)
    if assumptions.exits:
        add_exits(page)


def _add_member(page: Page) -> Expression:
    """Add the member's own figures, and give the years to retirement."""
    career = page.career
    page.sheet.section("The member")
    page.line("Salary", career.members.salary, MONEY)
    page.line("Age at the transfer", career.age, "0.0000")
    years = page.line("Years to retirement", career.years, "0.0000")
    page.line("Service counted", career.service, "0.0000")
    return years


def _add_pension(page: Page, paying: Paying, years: Expression) -> Expression:
    """Add the old scheme's benefit, and give its worth at retirement after tax."""
    the_pension = f"The {page.run.words.pension}"
    earned = add_earning(page, f"{the_pension}: what is earned", page.career)
    paid = add_commutation(page, earned, paying.cash_limit)
    page.section(f"{the_pension}: what is paid", ABOUT)
    worth = paying.add_payments(paid, page.assumptions.personal_return)
    pension = page.line(f"{the_pension}: lump sum and pensions, after tax", worth, is_total=True)
    page.check(pension, "The same on the Pension sheet", page.run.db_value[page.member])
    prices = (ONE + page.line("Inflation", page.assumptions.price_rise, FINE_PERCENT)) ** years
    first_year = added(list(paid.pensions.values()))
    page.line("The member's first year's pension, in today's money", first_year / prices)
    return pension


def _add_transfer_value(page: Page, paying: Paying, years: Expression) -> Expression:
    discount = page.assumptions.transfer_discount
    earned = add_earning(page, "The transfer value: what is earned", past_career(page.career))
    page.section("The transfer value: what is paid, before tax and commutation", ABOUT)
    worth = paying.add_payments(earned, discount, is_taxed=False)
    rate = page.line("Return in transfer values", discount, FINE_PERCENT)
    label = "Gratuity and pensions, discounted to the transfer"
    return page.line(label, worth / (ONE + rate) ** years, MONEY, is_total=True)


def _add_fund(page: Page, transfer_value: Expression | None) -> tuple[Expression, Expression]:
    """Add the fund's years, and give the fund at retirement without a top-up, and what 1 grows to.

    `transfer_value` is its cell, if this sheet has worked it out.
    """
    assumptions = page.assumptions
    career = page.career
    contributions = "Nothing more is paid in."
    if one(career.contributes_until):
        contributions = f"Contributions are {short_percent(assumptions.contribution_rate)} of pay, monthly."
    page.section("The fund without a top-up", f"Returns are after any fee. {contributions}")
    fund = ZERO
    growth = ONE
    if not assumptions.freezes:
        given = page.working.conversion.transfer_value
        fund = page.line("Transfer value", given if transfer_value is None else transfer_value, MONEY)
    if one(career.years):
        page.sheet.headings("Until retirement", *_FUND_HEADINGS, "", "", "Fund at the year's end")
    until = career.contributes_until
    for year in range(1, math.ceil(one(career.years)) + 1):
        step = fund_year(assumptions, year, assumptions.fund_return, career.years, until, career.age)
        row = Row(page.sheet, "A whole year" if year <= one(career.years) else "Part of a year")
        row.put(year, "0")
        row.put(career.age + np.minimum(career.years, year), YEARS)
        row.put(step.rate, PERCENT)
        still_contributes = one(until) > year - 1
        row.put(career.pay(np.minimum(until, year)) if still_contributes else 0.0, PROJECTED)
        paid_in = row.put(step.paid_in * career.members.salary, PROJECTED)
        years_growth = row.put(step.growth, FACTOR)
        growth = row.put(growth * years_growth, FACTOR)
        row.skip(2)
        fund = row.put(fund * years_growth + paid_in, PROJECTED)
        row.end()
    return page.line("Fund at retirement, without a top-up", fund, is_total=True), growth


def _add_fund_needed(page: Page, paying: Paying, frozen: Paid, aim: Expression) -> Expression:
    """Python finds the fund that reaches the `aim`, and paying it out shows that it is the right one."""
    fund = page.working.fund
    beside = ", beside the frozen benefit" if page.assumptions.freezes else ""
    about_payments = ABOUT if fund.taxed else ""
    page.section(
        "The fund that reaches the level", f"It is solved for, and then paid out{beside}. {about_payments}"
    )
    aim = page.line("The aim: the level times the pension, after tax", aim)
    needed = page.line("Fund needed at retirement", fund.needed_for(np.array([aim.value])))
    if fund.taxed:
        worth = _add_cash_and_annuity(page, paying, frozen, needed, fund.taxed.price)
    else:
        worth = _add_tax_at_one_rate(page, paying, frozen, needed)
    worth = page.line("All of it, after tax", worth, is_total=True)
    if needed.value:
        page.check(worth, "The aim", aim)
    else:
        page.sheet.paragraph("That is not below the aim, so no fund is needed.")
    return needed


def _add_cash_and_annuity(
    page: Page, paying: Paying, frozen: Paid, fund: Expression, annuity_price: Floats
) -> Expression:
    """Pay out a fund under tax tables, with any frozen benefit, and give the worth of both after tax."""
    assumptions = page.assumptions
    cash = Expression("cash_share", assumptions.cash_share) * fund
    if limit := paying.cash_limit:
        cash = least(cash, most(limit - frozen.lump_sum) if assumptions.freezes else limit)
    cash = page.line("Taken in cash", cash)
    price = page.line("Price of an annuity of 1 a year", annuity_price, FACTOR)
    annuity = page.line("Annuity that the rest buys", (fund - cash) / price)
    increase = assumptions.pension_increase

    def with_the_annuity(pensions: dict[float, Expression]) -> dict[float, Expression]:
        return pensions | {increase: pensions[increase] + annuity if increase in pensions else annuity}

    lump_sum = page.line("Lump sums together", frozen.lump_sum + cash) if assumptions.freezes else cash
    together = Paid(lump_sum, with_the_annuity(frozen.pensions), with_the_annuity(frozen.uncut))
    return paying.add_payments(together, assumptions.personal_return)


def _add_tax_at_one_rate(page: Page, paying: Paying, frozen: Paid, fund: Expression) -> Expression:
    """Pay out a fund in cash, with any frozen benefit, and give the worth of both after tax."""
    tax_free = page.line("Tax-free limit", page.working.fund.tax_free_limit)
    rate = page.line("Tax above it", page.working.fund.tax_rate, PERCENT)
    worth = fund - rate * most(fund - tax_free)
    if page.assumptions.freezes:
        worth += paying.add_payments(frozen, page.assumptions.personal_return)
    return worth
