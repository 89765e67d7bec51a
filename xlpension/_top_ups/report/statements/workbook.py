"""A statement as a workbook: all that the PDF says, and on a last sheet the working for a reviewer."""

from dataclasses import replace
from typing import BinaryIO

import numpy as np

from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Blank, Entry, Table, Text, TickBox
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Sheet
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING, MONEY, PROJECTED, STRONG, Style
from xlpension._top_ups.model.pension import Pension
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.model.words import how_often
from xlpension._top_ups.report.statements.content import Statement, Statements
from xlpension._top_ups.report.statements.form import Form
from xlpension._top_ups.report.statements.phrases import pension_term
from xlpension._top_ups.studies.outlook import payout_with_cash, price_index

_WIDTHS = (26, 13, 13, 13, 13, 15)
_FORM_WIDTHS = (26, 7, 40, 20)
_WORKING_WIDTHS = (78, 15)
_STYLES = {"lead": styles.FINDING, "notice": styles.NOTICE, "note": styles.NOTE}
_BOX = "\N{BALLOT BOX}"
_TO_TICK = replace(styles.INPUT, size=18, ruled=False).right()
_LINES_TO_WRITE_IN = 3
_OF_THE_WORKING = (
    "You do not need this sheet, which is for anyone who checks your top-up. Unless it names a market, it "
    "takes the fund to earn as assumed. Its amounts at retirement are in the money of that date, which will "
    "buy less than the same sum today."
)


class Workbooks:
    """The arrays are worked out once for all members. In each method, `member` is a position in the input."""

    def __init__(self, statements: Statements) -> None:
        run = statements.run
        self.statements = statements
        self.run = run
        outlook = run.studies.outlook
        # These are the member's real fund and frozen benefit, which are after any money paid out.
        fund = outlook.sharing.comparison.fund
        self.frozen = fund.conversion.frozen
        self.share_left = np.broadcast_to(outlook.share_left, run.top_up.shape)
        self.before_tax = fund.before_tax(run.top_up)
        self.after_tax = fund.after_tax(run.top_up)
        # This is the part of the fund that is taken in cash, where the rest buys an annuity.
        self.cash = fund.conversion.together.cash(self.before_tax) if buys_annuity(run.assumptions) else None
        self.prices = price_index(outlook.sharing.comparison)
        self.middle_fund = outlook.sharing.market_funds["middle"]
        self.same_cash = None
        if buys_annuity(run.assumptions):
            old_cash = outlook.old.cash * self.prices
            self.same_cash = payout_with_cash(fund.conversion.together, self.middle_fund, old_cash)

    def write(self, member: int, stream: BinaryIO, /) -> None:
        statement = self.statements.of(member)
        with Book(statement.title, is_report=True) as book:
            _add_document(book.add_sheet("Statement", _WIDTHS), statement)
            if statement.form:
                sheet = book.add_page("Option form", _FORM_WIDTHS)
                _add_document(sheet, statement.form)
                sheet.gap()
                sheet.paragraph(statement.form.footer, styles.NOTE)
            sheet = book.add_sheet("Working", _WORKING_WIDTHS)
            sheet.add(Cell("The working behind your top-up", styles.TITLE))
            sheet.paragraph(statement.footer)
            sheet.paragraph(_OF_THE_WORKING, styles.NOTE)
            self._add_old_benefits(sheet, member)
            sheet.section("What you get")
            self._add_paid_in(sheet, member)
            self._add_fund(sheet, member)
            self._add_same_cash(sheet, member)
            book.save(stream)

    def _add_old_benefits(self, sheet: Sheet, member: int) -> None:
        run = self.run
        heading = "What you would have had without the freeze" if self.frozen else "What you give up"
        self._add_pension(sheet, heading, run.pension, member)
        if run.paid_out is not None and run.paid_out[member]:
            label = "The same, less the share that has already been paid out"
            _add_amount(sheet, label, run.db_value[member] * self.share_left[member], STRONG)
        if self.frozen:
            self._add_pension(sheet, "What you keep: your frozen benefit", self.frozen, member)

    def _add_pension(self, sheet: Sheet, heading: str, pension: Pension, member: int) -> None:
        sheet.section(heading)
        cash = pension.payout.lump_sum[member]
        if cash:
            _add_amount(sheet, _lump_sum_label(pension, member), cash)
        if pension.before_tax[member]:
            self._add_payments(sheet, pension, member)
            what = "Both" if cash else "That pension"
        else:
            what = "That lump sum, with no pension" if cash else "No benefit"
        _add_amount(sheet, f"{what}, after tax, as one sum at retirement", pension.db_value[member], STRONG)

    def _add_payments(self, sheet: Sheet, pension: Pension, member: int) -> None:
        """Add a row for each part of the pension that has its own rate of increase."""
        assumptions = self.run.assumptions
        pensions = pension.payout.pensions
        parts = {increase: amounts[member] for increase, amounts in pensions.items() if amounts[member]}
        if not parts:
            parts = {assumptions.pension_increase: 0.0}
        how_paid = f", paid {how_often(assumptions)}," if assumptions.instalments > 1 else ""
        what = f"A yearly pension{how_paid} for {pension_term(assumptions)}"
        if assumptions.has_spouses_pension:
            of_what = " of the full pension" if assumptions.share_commuted else ""
            what += f", then {short_percent(assumptions.spouse_share)}{of_what} to a spouse"
        for increase, amount in parts.items():
            label = f"{what}, changing by {short_percent(increase)} a year. Before tax, it starts at"
            _add_amount(sheet, label, amount)
            what = "A further part"

    def _add_paid_in(self, sheet: Sheet, member: int) -> None:
        run = self.run
        if not run.frozen:
            label = "Your transfer value, paid into the new fund"
            _add_amount(sheet, label, run.transfer_value[member], shown=MONEY)
        paid = "paid into the new fund" if run.frozen else "paid in with it"
        lump_sum = run.split.lump_sum[member]
        if not run.split.extra_rate[member]:
            _add_amount(sheet, f"Your top-up, {paid}", lump_sum, shown=MONEY)
            return
        if lump_sum:
            _add_amount(sheet, f"Part of your top-up, {paid}", lump_sum, shown=MONEY)
        what = "The rest" if lump_sum else "Your top-up"
        label = f"{what}, paid from month to month, as one sum at the {run.assumptions.conversion}"
        _add_amount(sheet, label, run.top_up[member] - lump_sum, shown=MONEY)

    def _add_fund(self, sheet: Sheet, member: int) -> None:
        """Add the fund at retirement, before and after tax. The amounts are rounded so that they add up."""
        assumptions = self.run.assumptions
        frozen = self.frozen
        before_tax = round(self.before_tax[member], 2)
        with_any_frozen = round(self.after_tax[member], 2)
        after_tax = with_any_frozen - round(frozen.db_value[member], 2) if frozen else with_any_frozen
        comes_to = "your fund comes to" if frozen else "these come to"
        _add_amount(sheet, f"With {self._what_is_added(member)}, at retirement {comes_to}", before_tax)
        if self.cash is None:
            less = "Less tax, if you take it all in cash"
        else:
            _add_amount(sheet, "Of this you may take in cash, and the rest buys a pension", self.cash[member])
            less = "Less tax, and any cost of buying that pension"
            if assumptions.pricing_return > assumptions.personal_return:
                less = "Less tax, net of what that pension is worth above its price"
        _add_amount(sheet, less, before_tax - after_tax)
        _add_amount(sheet, "Your fund after tax, at retirement", after_tax, BODY if frozen else STRONG)
        if frozen:
            _add_amount(sheet, "With your frozen benefit, after tax", with_any_frozen, STRONG)

    def _add_same_cash(self, sheet: Sheet, member: int) -> None:
        """Add the steps from the fund in a middle market to the pension that the first lines give."""
        if self.same_cash is None or not self.middle_fund[member]:
            return
        with_frozen = ", with your frozen benefit's" if self.frozen else ""
        sheet.section("With the same cash if possible, in a middle market")
        _add_amount(sheet, "Your fund at retirement, before tax", self.middle_fund[member])
        _add_amount(
            sheet, f"The cash that you take{with_frozen}, before tax", self.same_cash.lump_sum[member]
        )
        label = f"The yearly pension that the rest buys{with_frozen}, before tax"
        _add_amount(sheet, label, self.same_cash.first_pension[member])
        label = "For today's money, take off tax and divide by the rise in prices, which is"
        _add_amount(sheet, label, self.prices[member], shown=styles.FACTOR)

    def _what_is_added(self, member: int) -> str:
        """What the fund gains before retirement: its growth, and any usual contributions."""
        assumptions = self.run.assumptions
        career = self.run.career
        text = "growth after fees" if assumptions.fund_fee else "growth"
        if career.is_whole or career.ends[member] > 0:
            invested = np.broadcast_to(career.invested_rate, career.years.shape)[member]
            text += f", and {short_percent(invested)} of your salary paid in"
            if career.ends[member] != career.years[member]:
                text += " until you leave"
        return text


def _lump_sum_label(pension: Pension, member: int) -> str:
    if pension.actuarial_interest and pension.actuarial_interest.is_taken[member]:
        return (
            f"Cash from your actuarial interest at retirement, {'before' if pension.taxed else 'after'} tax"
        )
    label = "A lump sum at retirement, before tax" if pension.taxed else "A tax-free lump sum at retirement"
    gratuity = pension.gratuity[member]
    if pension.payout.lump_sum[member] <= gratuity:
        return label
    if gratuity:
        return f"{label}, some of it in place of part of your pension"
    return f"{label}, in place of part of your pension"


def _add_document(sheet: Sheet, document: Statement | Form) -> None:
    """Add the text and the tables. A chart is left out, since its figures are all in a table."""
    sheet.add(Cell(document.title, styles.TITLE))
    sheet.paragraph(document.subtitle)
    if document.employer:
        sheet.paragraph(f"From {document.employer}.")
    for section in document.sections:
        if section.heading:
            sheet.section(section.heading)
        elif section.blocks:
            sheet.gap()
        for block in section.blocks:
            if isinstance(block, Text):
                sheet.paragraph(block.text, _STYLES.get(block.style, styles.PROSE))
            elif isinstance(block, Table):
                _add_table(sheet, block)
            elif isinstance(block, TickBox):
                sheet.add(Cell(block.text, styles.FINDING), Cell(_BOX, _TO_TICK))
            elif isinstance(block, Blank):
                sheet.gap()
                space = Cell(None, styles.INPUT, span=len(sheet.widths) - 1)
                sheet.add(Cell(block.label, styles.PROSE), space, lines=_LINES_TO_WRITE_IN)


def _add_amount(sheet: Sheet, label: str, amount: float, style: Style = BODY, shown: str = PROJECTED) -> None:
    sheet.add(Cell(label, replace(style, wrap=True)), Cell(float(amount), style.number(shown)))


def _add_table(sheet: Sheet, table: Table) -> None:
    # The labels take up the columns that the figures do not need.
    span = len(sheet.widths) - len(table.rows[0]) + 1
    if table.headings:
        first, *others = table.headings
        sheet.add(Cell(first, HEADING, span=span), *(Cell(heading, HEADING.right()) for heading in others))
    for label, *figures in table.rows:
        sheet.add(Cell(str(label), BODY_WRAPPED, span=span), *map(_cell, figures))


def _cell(entry: Entry) -> Cell:
    """A figure stays a number, in a format that shows it as the PDF does."""
    if isinstance(entry, str):
        return Cell(entry, BODY_WRAPPED.right())
    shown = COUNT
    if entry.decimals:
        shown += "." + "0" * entry.decimals
    if entry.sign == "%":
        shown += "%"
    elif entry.sign:
        shown = f'"{entry.sign}"{shown}'
    return Cell(entry.value, BODY.number(shown))
