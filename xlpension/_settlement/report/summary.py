"""The report's first sheet, which goes on one page from what was offered to the cash, and is signed."""

from collections.abc import Sequence

from xlpension._base.plurals import counted
from xlpension._offers.offer import ACCEPT, MOVE, NO_REPLY
from xlpension._runs.record import Record
from xlpension._settlement.model.overpayments import Overpayment
from xlpension._settlement.model.settlement import LINE_OF_ELECTION, Settlement
from xlpension._settlement.report import overpaid
from xlpension._settlement.report.members import CONTROL_TOTALS, MembersSheet, words_for
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import add_status, start_page
from xlpension._sheets.self_check import add_verdict
from xlpension._sheets.styles import BODY, COUNT, DECISION, FINE_PERCENT, MONEY, NOTE, NOTICE, TOTAL, Style


def write(
    book: Book,
    status: Formula,
    settlement: Settlement,
    members: MembersSheet,
    excesses: Sequence[Overpayment],
    record: Record,
) -> None:
    offer = settlement.offer
    sheet = book.add_page("Summary", [54, 20, 20])
    employer = f"{offer.terms.employer}. " if offer.terms.employer else ""
    introduction = f"{employer}Settlement {settlement.run_number} of offer {offer.name}."
    start_page(sheet, "Settlement of the offer", introduction, status)
    sheet.paragraph(_headline(settlement), DECISION, lines=2)
    if excesses:
        add_status(sheet, f"Warning: {overpaid.in_all(settlement, excesses)} See the Overpayments sheet.")
    if record.warnings:
        warnings = counted(len(record.warnings), "warning")
        sheet.paragraph(f"The Basis sheet has {warnings} to read before you sign.", NOTICE)
    add_verdict(sheet)
    _add_reconciliation(sheet, settlement, members)
    _add_bridge(sheet, settlement, members)
    _add_budget(sheet, settlement, members)
    _add_control_totals(sheet, settlement, members)
    sheet.gap()
    for role in ("Prepared by", "Approved by"):
        sheet.add(Cell(role), Cell("Signature"), Cell("Date"), lines=2)


def _headline(settlement: Settlement) -> str:
    money = settlement.offer.terms.money
    paid_on = settlement.terms.paid_on
    if not settlement.is_in_the_file.any():
        return f"There is nothing to pay on {paid_on}."
    paid = int((settlement.amount > 0).sum())
    sentences = [f"No lump sum is paid on {paid_on}."]
    if paid:
        sentences = [f"{money(settlement.total_paid)} is paid on {paid_on}, for {counted(paid)}."]
    if without := int(settlement.is_in_the_file.sum()) - paid:
        sentences.append(
            f"The payment file {'also ' if paid else ''}has {counted(without)} with no lump sum."
        )
    if transfer_values := int(settlement.due.transfer_value.sum()):
        sentences.append(f"Transfer values of {money(transfer_values)} move{' as well' if paid else ''}.")
    if rates := int((settlement.due.extra_rate > 0).sum()):
        sentences.append(f"Extra contributions start or rise for {counted(rates)}.")
    return "\n".join(sentences)


def _add_money(
    sheet: Sheet, label: str, figure: Formula, style: Style = BODY, name: str | None = None
) -> int:
    """Add a row with its money in column C, and give the row's number."""
    return sheet.add(Cell(label, style, span=2), Cell(figure, style.number(MONEY), name=name))


def _sum_down(sheet: Sheet, column: str, first_row: int, value: float) -> Formula:
    """The sum of a column from that row down to the last so far."""
    return Formula(f"SUM({column}{first_row}:{column}{sheet.next_row - 1})", value)


def _taken_off(total: Formula) -> Formula:
    return Formula(f"-{total.text}", 0 - float(total.value))


def _add_reconciliation(sheet: Sheet, settlement: Settlement, members: MembersSheet) -> None:
    sheet.section("What became of the offer")
    first_row = sheet.headings("", "Members", "Top-ups") + 1
    for line in settlement.reconciliation:
        sheet.add(
            Cell(words_for(line).capitalize()),
            Cell(members.members_on(line), BODY.number(COUNT)),
            Cell(members.top_ups_on(line), BODY.number(MONEY)),
        )
    count = _sum_down(sheet, "B", first_row, settlement.offer.member_count)
    top_ups = _sum_down(sheet, "C", first_row, settlement.offer.total / 100)
    sheet.add(
        Cell("Offered", TOTAL),
        Cell(count, TOTAL.number(COUNT), name="members_reconciled"),
        Cell(top_ups, TOTAL.number(MONEY), name="top_ups_reconciled"),
    )
    if notes := _reconciliation_notes(settlement):
        sheet.paragraph(" ".join(notes), NOTE)


def _reconciliation_notes(settlement: Settlement) -> list[str]:
    notes = []
    if undecided := int(settlement.is_undecided.sum()):
        if settlement.terms.no_reply == MOVE:
            notes.append(f"No reply counts as accepting, which moves {counted(undecided)} now.")
        else:
            notes.append(f"No reply counts as declining, which leaves {counted(undecided)} unpaid.")
    if paid_in_part := int((settlement.paid.has_moved & (settlement.outstanding > 0)).sum()):
        notes.append(
            f"Earlier files met only part of the top-up of {counted(paid_in_part)}. That part is under "
            "Already paid, and the member and the rest are under their election."
        )
    if no_longer_moving := int((settlement.is_settled_already & ~settlement.moves).sum()):
        notes.append(
            f"Already paid includes {counted(no_longer_moving)} whose election is now decline or left."
        )
    if withdrawn := len(settlement.offer.withdrawn):
        notes.append(f"The offer no longer has {counted(withdrawn)} whom a revision withdrew.")
    return notes


def _add_bridge(sheet: Sheet, settlement: Settlement, members: MembersSheet) -> None:
    sheet.section("From the top-ups to the cash")
    first_row = _add_money(sheet, "Top-ups accepted", members.top_ups_on(LINE_OF_ELECTION[ACCEPT]))
    if (settlement.elected(NO_REPLY) & settlement.is_in_the_file).any():
        _add_money(sheet, "Top-ups of those who move without a reply", members.moved_without_a_reply)
    if members.has("contributions"):
        label = "Less the worth of new extra contributions (see the Payroll sheet)"
        _add_money(sheet, label, _taken_off(members.total("contributions")))
    if members.has("shared"):
        _add_money(sheet, "Shared out from the budget", members.total("shared"))
    _add_money(sheet, _interest_label(settlement), members.total("interest"))
    paid = _sum_down(sheet, "C", first_row, members.bridged_cents / 100)
    _add_money(sheet, f"Paid on {settlement.terms.paid_on}", paid, TOTAL, "total_paid")
    if settlement.days:
        sheet.paragraph(
            "Each member's interest is their lump sum × ((1 + rate)^(days / 365) - 1), to the nearest cent."
            + (" Transfer values carry none here." if settlement.due.transfer_value.any() else ""),
            NOTE,
        )


def _interest_label(settlement: Settlement) -> str:
    transfer_date = settlement.offer.terms.transfer_date
    if transfer_date is None:
        return "No interest, since the offer has no transfer date"
    if not settlement.days:
        return "No interest, since the payment is on the transfer date"
    rate = f"{settlement.terms.interest * 100:.12g}%"
    return f"Interest at {rate} a year, for {counted(settlement.days, 'day')} from {transfer_date}"


def _add_budget(sheet: Sheet, settlement: Settlement, members: MembersSheet) -> None:
    budget, left_over = settlement.terms.budget, settlement.left_over
    if budget is None or left_over is None:
        return
    sheet.section("The budget, before interest")
    first_row = _add_money(sheet, "Budget", Formula("budget", budget / 100))
    label = "Less the top-ups of those who move"
    if settlement.paid.has_moved.any():
        label += ", and lump sums paid beyond those"
    _add_money(sheet, label, _taken_off(members.committed))
    _add_money(sheet, "Less what is shared out now", _taken_off(members.total("shared")))
    _add_money(sheet, "Left over", _sum_down(sheet, "C", first_row, left_over / 100), TOTAL, "budget_left")
    sheet.paragraph(_what_the_budget_does(settlement, left_over), NOTE)


def _what_the_budget_does(settlement: Settlement, left_over: int) -> str:
    terms, rises = settlement.offer.terms, settlement.rises
    gainers = int((rises.cents > 0).sum())
    if not settlement.moves.any():
        return "Nobody moves, so nothing is shared out."
    level = f"{rises.level:.2%}"
    if terms.maximum_top_up is not None:
        level += ", or as near as the maximum top-up allows"
    if not gainers:
        return f"Nothing is shared out now. Those who move are already at a level of at least {level}."
    words = f"The offer's level was {terms.level:.2%}. The share raises {counted(gainers)} to {level}."
    may_yet_reply = settlement.elected(NO_REPLY) & ~settlement.moves
    if settlement.top_up[may_yet_reply].sum() > left_over:
        words += " Too little is left for those with no reply, if they all accept later."
    return words


def _add_control_totals(sheet: Sheet, settlement: Settlement, members: MembersSheet) -> None:
    """The payment file's totals, and beside them those of any earlier files."""
    sheet.section("Control totals")
    sheet.headings("", "Earlier files", "This payment file")
    counts = [members.members_paid_before, members.rows_in_the_file]
    sheet.figures("Members, who have one row each in this file", counts, COUNT)
    for key, label in CONTROL_TOTALS.items():
        sheet.figures(label, [members.total_before(key), members.total(key)], MONEY)
    rates = [float(parts.extra_rate.sum()) for parts in (settlement.paid.parts, settlement.due)]
    if any(rates):
        sheet.figures("Extra rates, added up only as a check", rates, FINE_PERCENT)
