"""What the self-checks of the report and the member templates have in common.

A known answer is a formula with Python's result for it. A spreadsheet that gives any other result fails the
self-check, and the workbook then withholds its figures.
"""

from xlpension._sheets.book import Formula
from xlpension._sheets.self_check import KnownAnswer, Part
from xlpension._sheets.self_check.rows import some_and_total
from xlpension._sheets.styles import MONEY, PROJECTED
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.working.factors import HALF_CENT

# A template's worked example has some rows with no member, as the template does.
SPARE_ROWS = 2
# The name of the cell that counts the failures of `schedule_in_step`.
SCHEDULE_FAILURES = "schedule_out_of_step"


def top_up_answers(sharing: Sharing) -> list[KnownAnswer]:
    """The top-up and the fund that it gives after tax, for a few members and in total."""
    reached = sharing.comparison.fund.after_tax(sharing.top_up)
    return [
        *some_and_total("Top-up", "all_top_up", sharing.top_up, MONEY, HALF_CENT),
        *some_and_total("Fund with top-up, after tax", "all_reached", reached, PROJECTED),
    ]


def searched_cost(formula: str, sharing: Sharing) -> KnownAnswer:
    """The total cost by `formula`, which is the one that the search for a budget's level uses."""
    label = "The cost, by the formula that searches for a budget's level"
    return KnownAnswer(label, Formula(formula, sharing.total), MONEY, HALF_CENT)


def schedule_in_step(sheet: str, total: str = "SUM(all_top_up)", applies: str | None = None) -> Part:
    """A check that the schedule on `sheet` adds up to `total`, the formula for the working's total.

    It compares totals and not rows, since a reader may sort the schedule. If `applies` is given, the
    check counts only while that formula is true.
    """
    # An error in the working is a fault in the inputs, which the workbook's other checks name.
    gap = f"IF(ISERROR({total}),0,ROUND(SUM(schedule_top_up)-{total},2))"
    answer = KnownAnswer(f"The total of {sheet}, less that of the working", Formula(gap, 0), MONEY, HALF_CENT)
    about = f"The {sheet} sheet must show the top-ups that the working gives."
    return Part(f"The {sheet} sheet", about, [answer], SCHEDULE_FAILURES, applies)
