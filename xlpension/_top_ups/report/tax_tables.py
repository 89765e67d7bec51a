"""The tax tables in use."""

import numpy as np

from xlpension._actuarial.tax import TaxSystem, TaxTable
from xlpension._base.arrays import Floats
from xlpension._base.quantity import short_percent
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import COUNT, INPUT, NOTE, Style
from xlpension._top_ups.model.members import anyone_has
from xlpension._top_ups.report.extent import Extent
from xlpension._top_ups.working.life_formulas.taxes import band_columns

_NOT_MODELLED = (
    "earlier lump sums, small funds taken wholly in cash, rights kept from older rules, and limits on "
    "contributions."
)


def tax_figures(tax: TaxSystem) -> dict[str, Floats]:
    """Those that a reviewer can change, by their names in formulas."""
    assert tax.lump_sum
    ages, amounts = np.array(tax.rebates or [(0, 0)], np.float64).T
    tables = {"income": tax.income, "lump_sum": tax.lump_sum}
    bands = {}
    for name, table in tables.items():
        bands[f"{name}_floors"] = np.array(table.thresholds)
        bands[f"{name}_rates"] = np.array(table.rates)
    return bands | {"rebate_ages": ages, "rebate_amounts": amounts}


def write(book: Book, extent: Extent, status: Formula) -> None:
    run, tax, look = extent.run, extent.run.assumptions.tax, extent.input_style
    sheet = book.add_sheet("Tax tables", [23] * 4)
    left_out = f" Nor are {tax.left_out}." if tax.left_out else ""
    about = (
        "Each pension is taxed as that person's only income. Not modelled: other income, a state pension, "
    )
    if run.assumptions.other_income or anyone_has(run.roster.members.other_income):
        about = "Each pension bears the tax that it adds to that person's other income. Not modelled: "
    start_page(sheet, "The tax tables", about + _NOT_MODELLED + left_out, status)
    for name, title, table in (
        ("income", "Income tax", tax.income),
        ("lump_sum", "Tax on lump sums", tax.lump_sum),
    ):
        assert table
        _add_bands(sheet, name, title, table, look)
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
        sheet.figures(Cell(age, look.number("0")), [amount], COUNT, look)
    for column, name in enumerate(("rebate_ages", "rebate_amounts"), 1):
        sheet.name(name, sheet.reference(column, first, sheet.next_row - 1))


def _add_bands(sheet: Sheet, name: str, title: str, table: TaxTable, look: Style) -> None:
    sheet.section(title)
    sheet.paragraph(f"As run: {table.source}" if look is INPUT else table.source, NOTE)
    columns = band_columns(name, table)
    first = sheet.figure_headings(*(each.heading for each in columns)) + 1
    for row, values in enumerate(zip(*(each.cells for each in columns), strict=True), first):
        places = {"band": f"ROW()-ROW(A${first - 1})"}
        for letter, each in zip("AB", columns, strict=False):
            places |= {each.key: f"{letter}{row}", f"{each.key}_above": f"{letter}{row - 1}"}
        sheet.add(
            *(
                Cell(Formula(each.formula.format_map(places), value or 0.0), each.style)
                if each.formula
                else Cell(value, look.number(each.style.number_format))
                for each, value in zip(columns, values, strict=True)
            )
        )
    for at, each in enumerate(columns, 1):
        sheet.name(str(each.name), sheet.reference(at, first, sheet.next_row - 1))
