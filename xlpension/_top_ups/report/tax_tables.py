"""The tax tables in use, and one member's pension taxed year by year, to trace the figure from Python."""

import numpy as np

from xlpension._actuarial.tax import TaxTable
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import AS_RUN, BODY, COUNT, FACTOR, MONEY, NOTE, PERCENT, TOTAL, YEARS
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.members import own_or
from xlpension._top_ups.model.payments import payments
from xlpension._top_ups.model.retirement import band_index, valuation_age

_NOT_MODELLED = (
    "Each pension is taxed as that person's only income. Not modelled: other income, a state pension, "
    "earlier lump sums, small funds taken wholly in cash, rights kept from older rules, and limits on "
    "contributions."
)
_HEADINGS = ("Year", "Age", "Chance paid", "Pension", "Bands", "Rebate", "Tax", "Worth, after tax")


def write(book: Book, run: Run, status: Formula) -> None:
    tax = run.assumptions.tax
    sheet = book.add_sheet("Tax tables", [16, 11, 13, 13, 17, 12, 13, 17, 17])
    left_out = f" Nor are {tax.left_out}." if tax.left_out else ""
    start_page(sheet, "The tax tables", _NOT_MODELLED + left_out, status)
    for name, title, table in (
        ("income", "Income tax", tax.income),
        ("lump_sum", "Tax on lump sums", tax.lump_sum),
    ):
        assert table
        _add_bands(sheet, name, title, table)
    if rule := tax.cash_rule:
        sheet.paragraph(
            f"A lump sum is at most {short_percent(rule.share)} of the fund, or of the benefits with the "
            f"pension counted {rule.pension_multiple:g} times."
        )
    if tax.allowance:
        sheet.paragraph(
            f"The allowance is {tax.allowance:,.15g}, and rises with the bands. No more is taken from the "
            "fund in cash. A gratuity above it is taxed as income, on top of the first year's pension."
        )
    sheet.section("Rebates, which add up")
    first = sheet.figure_headings("From age", "Amount") + 1
    for age, amount in tax.rebates or [(0, 0)]:
        sheet.figures(Cell(age, AS_RUN.number("0")), [amount], COUNT, AS_RUN)
    for column, name in enumerate(("rebate_ages", "rebate_amounts"), 1):
        sheet.name(name, sheet.reference(column, first, sheet.next_row - 1))
    on_the_tables = np.flatnonzero(np.isnan(run.roster.members.pension_tax_rate))
    if on_the_tables.size:
        sheet.new_page()
        _add_years(sheet, run, int(on_the_tables[run.sharing.top_up[on_the_tables].argmax()]))


def _add_bands(sheet: Sheet, name: str, title: str, table: TaxTable) -> None:
    sheet.section(title)
    sheet.paragraph(table.source, NOTE)
    first = sheet.figure_headings("From", "Rate", "Rise in rate") + 1
    for row, (floor, rate, rise) in enumerate(
        zip(table.floors, table.rates, table.steps.tolist(), strict=True), first
    ):
        step = Cell(Formula(f"B{row}-N(B{row - 1})", rise), BODY.number(PERCENT))
        sheet.add(Cell(floor, AS_RUN.number(COUNT)), Cell(rate, AS_RUN.number(PERCENT)), step)
    sheet.name(f"{name}_floors", sheet.reference(1, first, sheet.next_row - 1))
    sheet.name(f"{name}_steps", sheet.reference(3, first, sheet.next_row - 1))


def _add_years(sheet: Sheet, run: Run, member: int) -> None:
    members, assumptions, pension = run.roster.members, run.assumptions, run.sharing.comparison.pension
    age, male = (
        float(np.broadcast_to(each, members.salary.shape)[member])
        for each in (valuation_age(members, assumptions), own_or(members.male, assumptions.male_share))
    )
    paid, start, wait = (
        payments(assumptions, age, male),
        pension.first_pension[member],
        pension.growth_years[member],
    )
    sheet.section(f"The pension of member {run.roster.ids[member]}, year by year")
    sheet.add(Cell("First year's pension", span=4), Cell(start, AS_RUN.number(MONEY), name="traced_pension"))
    sheet.add(Cell("Years to retirement", span=4), Cell(wait, AS_RUN.number(YEARS), name="traced_years"))
    first, total = sheet.headings("Paid to", *_HEADINGS) + 1, 0.0
    for who, year in np.argwhere(paid.chances * paid.amounts > 0).tolist():
        row, chance, then = sheet.next_row, paid.chances[who, year], paid.ages[who, year]
        amount, index = start * paid.amounts[who, year], band_index(assumptions, wait + year)
        rebate = index * assumptions.tax.rebate(then)
        tax = index * assumptions.tax.due(amount / index, then)
        total += (worth := chance * (amount - tax) / (1 + assumptions.personal_return) ** year)
        over = f"(E{row}-income_floors*F{row})"
        formulas = (
            (f"traced_pension*(1+pension_increase)^B{row}" + "*spouse_share" * who, amount, MONEY),
            (f"(1+band_indexation)^MAX(INT(traced_years)+B{row}-band_freeze_years,0)", index, FACTOR),
            (f"F{row}*SUMPRODUCT((rebate_ages<=C{row})*rebate_amounts)", rebate, MONEY),
            (f"MAX(SUMPRODUCT(({over}>0)*{over}*income_steps)-G{row},0)", tax, MONEY),
            (f"D{row}*(E{row}-H{row})/(1+personal_return)^B{row}", worth, MONEY),
        )
        given = (
            Cell(value, AS_RUN.number(shown))
            for value, shown in ((year, "0"), (then, YEARS), (chance, FACTOR))
        )
        worked = (Cell(Formula(text, float(value)), BODY.number(shown)) for text, value, shown in formulas)
        sheet.add(Cell(("Member", "Spouse")[who]), *given, *worked)
    summed = Formula(f"SUM(I{first}:I{sheet.next_row - 1})", float(total))
    sheet.add(
        Cell("Pension after tax, as one sum", TOTAL, span=8),
        Cell(summed, TOTAL.number(MONEY), name="traced_value"),
    )
    as_run = Cell(pension.annuity_value[member], AS_RUN.number(MONEY), name="traced_as_run")
    sheet.add(Cell("The same from Python, as on the Pension sheet", span=8), as_run)
