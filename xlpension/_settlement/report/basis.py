"""The Basis sheet: the terms of the payment, the checks, the record of the run and the method."""

from collections.abc import Sequence

from xlpension._runs.record import Record
from xlpension._settlement.model.interest import DAYS_IN_A_YEAR, interest_factor
from xlpension._settlement.model.settlement import Settlement
from xlpension._settlement.report.checks import FACTOR_IN_FULL
from xlpension._settlement.report.columns import day_number
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.record_page import Check, finish_basis
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import AS_RUN, BODY, BODY_WRAPPED, COUNT, DATE, FINE_PERCENT, HEADING, MONEY

_FROM_THE_OFFER = "the offer"
_NOT_GIVEN = "not given"
_METHOD = (
    "Every amount comes from the offer's workbook, in whole cents. No member is valued again.",
    "A member moves if they accepted, or if they did not reply and either no reply counts as accepting or an "
    "earlier payment file has them. One who moves is owed their transfer value, lump sum and extra rate.",
    "The payment file has what is owed and is not in the earlier files, so each of its figures adds to "
    "those. A member who moves now has a row even if they have no top-up. An excess in one of the three "
    "parts is listed as an overpayment, and is never set off against another part.",
    "The reconciliation counts each member of the offer once. A member who has had their whole top-up is "
    "already paid, even if they now get a share of a budget or more transfer value. Any other is counted "
    "under their election. Whatever earlier payments have met of a top-up is already paid, and the rest "
    "stands under the election. They have met the lump sum paid, up to the one offered, and the worth of the "
    "extra contributions in proportion to the rate started.",
    "Interest is on the lump sums alone, and a half cent rounds up. The Members sheet has it as a formula, "
    "unless the list is very long or a spreadsheet might round some member's half cent the other way. The "
    "check above tests every member's interest in either case.",
)
_BUDGET_METHOD = (
    "The budget is for the whole offer, earlier payments included, and does not cover interest or transfer "
    "values. It first meets the top-up of everyone who moves, and any lump sum that was paid beyond that. "
    "What is spare raises the lowest of those who move to one higher level, up to the target, as a lump sum. "
    "The top-up for that level is read from a table that the offer stores."
)


def write(
    book: Book, status: Formula, settlement: Settlement, record: Record, checks: Sequence[Check]
) -> None:
    sheet = book.add_sheet("Basis", [25, 27, 25, 19, 14, 28], landscape=True)
    introduction = "Grey cells hold what was run. To change one, settle the offer again."
    start_page(sheet, "Terms, checks and method", introduction, status)
    _add_terms(sheet, settlement, record)
    method = _METHOD if settlement.terms.budget is None else (*_METHOD, _BUDGET_METHOD)
    finish_basis(sheet, record, checks, method)


def _add_terms(sheet: Sheet, settlement: Settlement, record: Record) -> None:
    offer, terms = settlement.offer, settlement.terms

    def add(label: str, name: str, value: Formula | Value | None, shown: str, origin: str = "") -> None:
        style = BODY if isinstance(value, Formula) else AS_RUN
        sheet.add(
            Cell(label),
            Cell(name),
            Cell(value, style.number(shown), name=name),
            Cell(origin or record.origins.get(name, _NOT_GIVEN), BODY_WRAPPED, span=3),
        )

    sheet.section("Terms")
    sheet.headings("Term", Cell("Name", HEADING), "Value", Cell("Origin", HEADING, span=3))
    add("Offer", "offer", offer.name, "General", _FROM_THE_OFFER)
    if offer.terms.reply_by:
        add("Date for replies", "reply_by", day_number(offer.terms.reply_by), DATE, _FROM_THE_OFFER)
    add("Day of payment", "paid_on", day_number(terms.paid_on), DATE)
    add("If there is no reply", "no_reply", terms.no_reply, "General")
    add("Budget", "budget", None if terms.budget is None else terms.budget / 100, MONEY)
    add("Interest, a year", "interest", terms.interest, FINE_PERCENT)
    if offer.terms.transfer_date:
        add("Transfer date", "transfer_date", day_number(offer.terms.transfer_date), DATE, _FROM_THE_OFFER)
        days = Formula("paid_on-transfer_date", settlement.days)
        add("Days of interest", "interest_days", days, COUNT, "from the transfer to the payment")
    else:
        add("Days of interest", "interest_days", settlement.days, COUNT, "the offer has no transfer date")
    factor = Formula(
        f"(1+interest)^(interest_days/{DAYS_IN_A_YEAR})-1",
        float(interest_factor(terms.interest, settlement.days)),
    )
    add(
        "Interest factor",
        "interest_factor",
        factor,
        FACTOR_IN_FULL,
        f"(1 + rate)^(days / {DAYS_IN_A_YEAR}) - 1",
    )
