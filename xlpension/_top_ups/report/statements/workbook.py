"""A statement as a workbook: all that the PDF says, and then the working behind the top-up."""

from dataclasses import replace
from typing import BinaryIO

from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Entry, Table, Text
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Sheet
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING, MONEY, PROJECTED, STRONG, Style
from xlpension._top_ups.model.pension import Pension
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.model.words import how_often
from xlpension._top_ups.report.statements.benefits import pension_term
from xlpension._top_ups.report.statements.content import Statements

_WIDTHS = (26, 13, 13, 13, 13, 15)
_STYLES = {"lead": styles.DECISION, "notice": styles.NOTICE, "note": styles.NOTE}
_OF_THE_WORKING = (
    "The rest is for checking. It is at the assumed return, and its amounts at retirement are in the money "
    "of that date, which will buy less than the same sum today."
)


class Workbooks:
    def __init__(self, statements: Statements) -> None:
        self.statements, self.run = statements, statements.run
        self.comparison, top_up = self.run.sharing.comparison, self.run.sharing.top_up
        self.conversion, self.paid = self.comparison.conversion, self.run.sharing.split
        self.before_tax = self.comparison.fund.before_tax(top_up)
        self.after_tax = self.comparison.fund.after_tax(top_up)
        has_annuity = buys_annuity(self.run.assumptions)
        self.cash = self.conversion.together.cash(self.before_tax) if has_annuity else None

    def write(self, member: int, stream: BinaryIO, /) -> None:
        statement = self.statements.of(member)
        with Book(statement.title, is_report=True) as book:
            sheet = book.add_sheet("Statement", _WIDTHS)
            sheet.add(Cell(statement.title, styles.TITLE))
            sheet.paragraph(statement.subtitle)
            if statement.employer:
                sheet.paragraph(f"From {statement.employer}.")
            for section in statement.sections:
                if section.heading:
                    sheet.section(section.heading)
                for block in section.blocks:
                    if isinstance(block, Text):
                        sheet.paragraph(block.text, _STYLES.get(block.style, styles.PROSE))
                    elif isinstance(block, Table):
                        _add_table(sheet, block)
            sheet.section("The working behind your top-up")
            sheet.paragraph(_OF_THE_WORKING, styles.NOTE)
            self._add_given_up(sheet, member)
            self._add_received(sheet, member)
            book.save(stream)

    def _add_given_up(self, sheet: Sheet, member: int) -> None:
        if frozen := self.conversion.frozen:
            self._add_pension(
                sheet, "What you would have had without the freeze", self.comparison.pension, member
            )
            self._add_pension(sheet, "What you keep: your frozen benefit", frozen, member)
        else:
            self._add_pension(sheet, "What you give up", self.comparison.pension, member)

    def _add_pension(self, sheet: Sheet, heading: str, pension: Pension, member: int) -> None:
        sheet.section(heading)
        if cash := pension.payout.lump_sum[member]:
            label = (
                "A lump sum at retirement, before tax"
                if pension.taxed
                else "A tax-free lump sum at retirement"
            )
            if cash > (gratuity := pension.gratuity[member]):
                label += f", {'some of it ' if gratuity else ''}in place of part of your pension"
            _add_amount(sheet, label, cash)
        what = "Both" if cash else "That pension"
        if pension.before_tax[member]:
            self._add_payments(sheet, pension, member)
        else:
            what = "That lump sum, with no pension" if cash else "No benefit"
        _add_amount(sheet, f"{what}, after tax, as one sum at retirement", pension.db_value[member], STRONG)

    def _add_payments(self, sheet: Sheet, pension: Pension, member: int) -> None:
        assumptions, payout = self.comparison.assumptions, pension.payout
        term = pension_term(assumptions)
        paid = f", paid {how_often(assumptions)}," * (assumptions.instalments > 1)
        parts = {increase: each[member] for increase, each in payout.pensions.items() if each[member]}
        for at, (increase, amount) in enumerate((parts or {assumptions.pension_increase: 0.0}).items()):
            what = "A further part" if at else f"A yearly pension{paid} for {term}"
            _add_amount(
                sheet,
                f"{what}, changing by {short_percent(increase)} a year. Before tax, it starts at",
                amount,
            )

    def _add_received(self, sheet: Sheet, member: int) -> None:
        assumptions, frozen = self.comparison.assumptions, self.conversion.frozen
        before, total = round(self.before_tax[member], 2), round(self.after_tax[member], 2)
        after = total - round(frozen.db_value[member], 2) if frozen else total
        growth = "growth after fees" if assumptions.fund_fee else "growth"
        career = self.comparison.pension.career
        if career.is_whole or career.ends[member] > 0:
            until = "" if career.ends[member] == career.years[member] else " until you leave"
            growth += f", and {short_percent(assumptions.contribution_rate)} of your salary paid in{until}"
        sheet.section("What you get")
        if not frozen:
            _add_amount(
                sheet,
                "Your transfer value, paid into the new fund",
                self.conversion.transfer_value[member],
                shown=MONEY,
            )
        paid_in = "into the new fund" if frozen else "in with it"
        rate, lump_sum = self.paid.extra_rate[member], self.paid.lump_sum[member]
        if lump_sum or not rate:
            _add_amount(
                sheet, f"{'Part of your' if rate else 'Your'} top-up, paid {paid_in}", lump_sum, shown=MONEY
            )
        if rate:
            label = f"{'The rest' if lump_sum else 'Your top-up'}, paid from month to month, as one sum today"
            _add_amount(sheet, label, self.run.sharing.top_up[member] - lump_sum, shown=MONEY)
        _add_amount(
            sheet, f"With {growth}, at retirement {'your fund comes' if frozen else 'these come'} to", before
        )
        if self.cash is None:
            _add_amount(sheet, "Less tax, if you take it all in cash", before - after)
        else:
            label = "Less tax, and any cost of buying that pension"
            if assumptions.pricing_return > assumptions.personal_return:
                label = "Less tax, net of what that pension is worth above its price"
            _add_amount(sheet, "Of this you may take in cash, and the rest buys a pension", self.cash[member])
            _add_amount(sheet, label, before - after)
        _add_amount(sheet, "Your fund after tax, at retirement", after, BODY if frozen else STRONG)
        if frozen:
            _add_amount(sheet, "With your frozen benefit, after tax", total, STRONG)


def _add_amount(sheet: Sheet, label: str, amount: float, style: Style = BODY, shown: str = PROJECTED) -> None:
    name = Cell(label, replace(style, wrap=True), span=len(_WIDTHS) - 1)
    sheet.add(name, Cell(float(amount), style.number(shown)))


def _add_table(sheet: Sheet, table: Table) -> None:
    span = len(_WIDTHS) - len(table.rows[0]) + 1
    if table.headings:
        first, *others = table.headings
        sheet.add(Cell(first, HEADING, span=span), *(Cell(each, HEADING.right()) for each in others))
    for label, *figures in table.rows:
        sheet.add(Cell(str(label), BODY_WRAPPED, span=span), *map(_cell, figures))


def _cell(entry: Entry) -> Cell:
    if isinstance(entry, str):
        return Cell(entry, BODY_WRAPPED.right())
    digits = COUNT + f".{'0' * entry.decimals}" * bool(entry.decimals)
    shown = f"{digits}%" if entry.sign == "%" else f'"{entry.sign}"' * bool(entry.sign) + digits
    return Cell(entry.value, BODY.number(shown))
