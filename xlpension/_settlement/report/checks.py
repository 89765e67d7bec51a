"""What must hold between the report's totals, and the figures that its formulas must reproduce."""

from xlpension._settlement.model.interest import interest_factor
from xlpension._settlement.model.settlement import Settlement
from xlpension._settlement.report.members import CONTROL_TOTALS, FLOAT_ERROR, MembersSheet, words_for
from xlpension._sheets.book import Formula
from xlpension._sheets.record_page import Check
from xlpension._sheets.self_check import KnownAnswer
from xlpension._sheets.styles import COUNT, MONEY

FACTOR_IN_FULL = "0.000000000000"
_HALF_A_CENT = 0.005
# Sums that are this close are the same number of cents. It shows as 0.00.
_LESS_THAN_A_CENT = 0.004
# A spreadsheet's sum of many amounts is out by less than this share of it.
_SUMMING_ERROR = 1e-13


def _to_the_cent(amount: float) -> float:
    """How far a sum may be from this amount, and still agree with it."""
    return max(_LESS_THAN_A_CENT, amount * _SUMMING_ERROR)


def build_checks(settlement: Settlement, members: MembersSheet) -> list[Check]:
    """The names in these formulas are those of cells on the Summary and columns on the Members sheet."""
    offer = settlement.offer
    tallies = settlement.reconciliation.values()
    counted = Formula("members_reconciled", sum(tally.members for tally in tallies))
    reconciled = Formula("top_ups_reconciled", sum(tally.top_up for tally in tallies) / 100)
    bridged = Formula("total_paid", members.bridged_cents / 100)
    # The allowance for a float's error lets interest that is on a half cent pass.
    wrong_interest = Formula(
        "SUMPRODUCT(--(ABS(all_interest-all_lump_sum*interest_factor)>"
        f"{_HALF_A_CENT}+all_amount*{FLOAT_ERROR:.0E}))",
        0,
    )
    checks = [
        Check("The reconciliation has every member of the offer", counted, offer.member_count, 0, COUNT),
        _money_check("The reconciliation comes to the offer's total", reconciled, offer.total),
        _money_check("The top-ups owed lead to the payment file's amount", bridged, settlement.total_paid),
        Check("Members whose interest is not the formula's, to the cent", wrong_interest, 0, 0, COUNT),
    ]
    if settlement.left_over is not None:
        overspent = Formula("MAX(-budget_left,0)", max(-settlement.left_over, 0) / 100)
        allowed = _to_the_cent(settlement.committed / 100)
        checks.append(Check("Spent beyond the budget", overspent, 0, allowed, MONEY))
    return checks


def _money_check(label: str, found: Formula, expected_cents: int) -> Check:
    expected = expected_cents / 100
    return Check(label, found, expected, _to_the_cent(expected), MONEY)


def known_answers(settlement: Settlement, members: MembersSheet) -> list[KnownAnswer]:
    """The lines of the reconciliation and the control totals, added up from the Members sheet."""
    factor = float(interest_factor(settlement.terms.interest, settlement.days))
    answers = [KnownAnswer("Interest factor", Formula("interest_factor", factor), FACTOR_IN_FULL)]
    for line in settlement.reconciliation:
        label = words_for(line).capitalize()
        answers += [
            KnownAnswer(f"{label}: members", members.members_on(line), COUNT),
            _money_answer(f"{label}: top-ups", members.top_ups_on(line)),
        ]
    answers.append(KnownAnswer("Payment file: rows", members.rows_in_the_file, COUNT))
    for key, label in CONTROL_TOTALS.items():
        answers.append(_money_answer(f"Payment file: {label.lower()}", members.total(key)))
        if members.has(f"{key}_before"):
            answers.append(_money_answer(f"Earlier files: {label.lower()}", members.total_before(key)))
    if settlement.terms.budget is not None:
        answers.append(_money_answer("Budget: committed", members.committed))
    return answers


def _money_answer(label: str, total: Formula) -> KnownAnswer:
    return KnownAnswer(label, total, MONEY, _to_the_cent(float(total.value)))
