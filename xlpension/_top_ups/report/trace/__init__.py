"""A sheet for each member traced: the whole path from pay to top-up, year by year."""

import math

import numpy as np

from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.expressions import ONE, ZERO, Expression, added, least, most
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import FACTOR, FINE_PERCENT, MONEY, PERCENT, PROJECTED, YEARS
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.conversion import past_career
from xlpension._top_ups.model.fund import fund_year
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
    """With nobody named, the largest top-up is traced if the working has figures that only Python gives."""
    assumptions = run.assumptions
    needs_one = assumptions.has_tax_tables or assumptions.life_tables or assumptions.exits or run.rules
    for number, member in enumerate(run.traced or [int(run.sharing.top_up.argmax())] * bool(needs_one), 1):
        sheet = book.add_sheet(f"Trace {number}", WIDTHS, landscape=True)
        start_page(sheet, f"Member {run.roster.ids[member]}, year by year", _INTRODUCTION, status)
        _trace(Page(sheet, run.sharing.comparison.changed(run.roster.members[[member]])), run, member)


def _trace(page: Page, run: Run, member: int) -> None:
    comparison, assumptions, words = page.comparison, run.assumptions, run.words
    career = comparison.pension.career
    page.sheet.section("The member")
    page.line("Salary", career.members.salary, MONEY)
    page.line("Age at the transfer", career.age, "0.0000")
    years = page.line("Years to retirement", career.years, "0.0000")
    page.line("Service counted", career.service, "0.0000")
    paying = Paying(page)
    earned = add_earning(page, f"The {words.pension}: what is earned", career)
    paid = add_commutation(page, earned, paying.cash_limit)
    page.section(f"The {words.pension}: what is paid", ABOUT)
    worth = paying.add_payments(paid, assumptions.personal_return)
    pension = page.line(f"The {words.pension}: lump sum and pensions, after tax", worth, is_total=True)
    page.check(pension, "The same on the Pension sheet", run.sharing.comparison.pension.db_value[member])
    prices = (ONE + page.line("Inflation", assumptions.price_rise, FINE_PERCENT)) ** years
    page.line(
        "The member's first year's pension, in today's money", added(list(paid.pensions.values())) / prices
    )

    kept, transfer_value = Paid(ZERO, {}, {}), None
    if assumptions.freezes:
        kept = add_commutation(
            page, add_earning(page, "The frozen benefit", past_career(career)), paying.cash_limit
        )
    elif not assumptions.takes_transfer_values:
        transfer_value = _add_transfer_value(page, paying, years)
    fund, growth = _add_fund(page, transfer_value)
    aim = pension * Expression("level", run.sharing.level)
    needed = _add_needed(page, paying, kept, aim)

    page.sheet.section("The top-up")
    exact = page.line(
        "The fund needed, less the fund without a top-up, over its growth",
        most(needed - fund) / growth,
        MONEY,
    )
    if comparison.is_simulated:
        margin = comparison.exact_need(run.sharing.level) - exact.value
        exact = most(exact + page.line("Margin for confidence, from the simulated markets", margin, MONEY))
    add_top_up(page, run.sharing, member, exact)
    if assumptions.exits:
        add_exits(page)


def _add_transfer_value(page: Page, paying: Paying, years: Expression) -> Expression:
    assumptions = page.comparison.assumptions
    earned = add_earning(page, "The transfer value: what is earned", past_career(paying.career))
    page.section("The transfer value: what is paid, before tax and commutation", ABOUT)
    worth = paying.add_payments(earned, assumptions.transfer_discount, is_taxed=False)
    rate = page.line("Return in transfer values", assumptions.transfer_discount, FINE_PERCENT)
    return page.line(
        "Gratuity and pensions, discounted to the transfer",
        worth / (ONE + rate) ** years,
        MONEY,
        is_total=True,
    )


def _add_fund(page: Page, transfer_value: Expression | None) -> tuple[Expression, Expression]:
    """The fund at retirement without a top-up, and what 1 grows to."""
    assumptions, career = page.comparison.assumptions, page.comparison.pension.career
    paid = f"Contributions are {short_percent(assumptions.contribution_rate)} of pay, monthly."
    about = (
        f"Returns are after any fee. {paid if one(career.contributes_until) else 'Nothing more is paid in.'}"
    )
    page.section("The fund without a top-up", about)
    fund, growth = ZERO, ONE
    if not assumptions.freezes:
        fund = page.line("Transfer value", transfer_value or page.comparison.conversion.transfer_value, MONEY)
    if one(career.years):
        page.sheet.headings("Until retirement", *_FUND_HEADINGS, "", "", "Fund at the year's end")
    for year in range(1, math.ceil(one(career.years)) + 1):
        until = career.contributes_until
        step = fund_year(assumptions, year, assumptions.fund_return, career.years, until, career.age)
        row = Row(page.sheet, "A whole year" if year <= one(career.years) else "Part of a year")
        row.put(year, "0")
        row.put(career.age + np.minimum(career.years, year), YEARS)
        row.put(step.rate, PERCENT)
        row.put(career.pay(np.minimum(until, year)) * (until > year - 1), PROJECTED)
        paid_in, grows = (
            row.put(step.paid_in * career.members.salary, PROJECTED),
            row.put(step.growth, FACTOR),
        )
        growth = row.put(growth * grows, FACTOR)
        row.skip(2)
        fund = row.put(fund * grows + paid_in, PROJECTED)
        row.end()
    return page.line("Fund at retirement, without a top-up", fund, is_total=True), growth


def _add_needed(page: Page, paying: Paying, kept: Paid, aim: Expression) -> Expression:
    """Python finds the fund, and its payments show that it is the right one."""
    assumptions, fund = page.comparison.assumptions, page.comparison.fund
    beside = ", beside the frozen benefit" * assumptions.freezes
    page.section(
        "The fund that reaches the level",
        f"It is solved for, and then paid out{beside}. {ABOUT * bool(fund.taxed)}",
    )
    aim = page.line("The aim: the level times the pension, after tax", aim)
    needed = page.line("Fund needed at retirement", fund.needed_for(np.array([aim.value])))
    if fund.taxed:
        cash = Expression("cash_share", assumptions.cash_share) * needed
        if paying.cash_limit:
            cash = least(
                cash, most(paying.cash_limit - kept.lump_sum) if assumptions.freezes else paying.cash_limit
            )
        cash = page.line("Taken in cash", cash)
        price = page.line("Price of an annuity of 1 a year", fund.taxed.price, FACTOR)
        bought, increase = (
            page.line("Annuity that the rest buys", (needed - cash) / price),
            assumptions.pension_increase,
        )
        own, uncut = (
            {**each, increase: each[increase] + bought if increase in each else bought}
            for each in (kept.pensions, kept.uncut)
        )
        lump_sum = page.line("Lump sums together", kept.lump_sum + cash) if assumptions.freezes else cash
        worth = paying.add_payments(Paid(lump_sum, own, uncut), assumptions.personal_return)
    else:
        free, rate = (
            page.line("Tax-free limit", fund.tax_free_limit),
            page.line("Tax above it", fund.tax_rate, PERCENT),
        )
        worth = needed - rate * most(needed - free)
        if assumptions.freezes:
            worth += paying.add_payments(kept, assumptions.personal_return)
    worth = page.line("All of it, after tax", worth, is_total=True)
    if needed.value:
        page.check(worth, "The aim", aim)
    else:
        page.sheet.paragraph("That is not below the aim, so no fund is needed.")
    return needed
