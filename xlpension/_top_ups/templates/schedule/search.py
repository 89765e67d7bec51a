"""The Search sheet: the level that a budget pays for, found by halving, with no Goal Seek or macro.

Each row has a level that fits the budget, in column A, and one that is too high, in B. It tries the level
halfway between them, in C, whose total cost is one SUMPRODUCT, in D. The next row keeps the half in which the
answer lies. The sheet also sets the step between the levels that the Cost sheet shows.
"""

import math

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, MONEY, PERCENT, TOTAL
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.templates.schedule.checks import STATUS
from xlpension._top_ups.working.cost_lines import total_cost

# A float has this many bits, so the level is right to the last cent of any budget.
_HALVINGS = 52
_LEVEL_FORMAT = "0.0000000000%"
_FIRST_ROW = 9
_CURVE_STEPS = 20


def write(book: Book, sharing: Sharing) -> None:
    sheet = book.add_page("Search", [24, 24, 24, 24])
    introduction = (
        "Each row tries the level halfway between one that fits the budget and one that does not. The rows "
        "are blank unless the target costs more than the budget."
    )
    start_page(sheet, "Working 5: the level that the budget pays for", introduction, STATUS)
    sheet.add(
        Cell("Step on the Cost sheet"), Cell(_curve_step(sharing), BODY.number(PERCENT), name="curve_step")
    )
    at_target = Formula(f"ROUND({total_cost('target')},2)", sharing.comparison.cost(sharing.target))
    sheet.add(Cell("Cost at the target"), Cell(at_target, BODY.number(MONEY), name="cost_at_target"))
    is_over = Formula('IF(budget="","No",IF(cost_at_target>budget,"Yes","No"))', "No")
    sheet.add(Cell("Is that over the budget?"), Cell(is_over, BODY.right(), name="over_budget"))
    level = Formula(f'IF(over_budget="Yes",A{_FIRST_ROW + _HALVINGS},target)', sharing.level)
    sheet.add(Cell("Level", TOTAL), Cell(level, TOTAL.number(_LEVEL_FORMAT), name="level"))
    _add_halvings(sheet)


def _add_halvings(sheet: Sheet) -> None:
    def if_over_budget(formula: str, shown: str) -> Cell:
        """The workbook ships with no budget, so each of these cells is stored blank."""
        return Cell(Formula(f'IF(over_budget="Yes",{formula},"")', ""), BODY.number(shown))

    sheet.figure_headings("Fits", "Too high", "Halfway", "Its cost")
    fits = "0"
    too_high = "target"
    for row in range(_FIRST_ROW, _FIRST_ROW + _HALVINGS + 1):
        sheet.add(
            if_over_budget(fits, _LEVEL_FORMAT),
            if_over_budget(too_high, _LEVEL_FORMAT),
            if_over_budget(f"(A{row}+B{row})/2", _LEVEL_FORMAT),
            if_over_budget(f"ROUND({total_cost(f'C{row}')},2)", MONEY),
        )
        fits = f"IF(D{row}<=budget,C{row},A{row})"
        too_high = f"IF(D{row}<=budget,B{row},C{row})"


def curve_levels(sharing: Sharing) -> list[Formula]:
    """The levels that the Cost sheet shows, which rise in equal steps to the target, or to 100% if higher."""
    step = float(_curve_step(sharing).value)
    highest = max(sharing.target, 1)
    return [
        Formula(f"MAX(MAX(target,1)-{steps_down}*curve_step,0)", max(highest - steps_down * step, 0))
        for steps_down in range(_CURVE_STEPS, -1, -1)
    ]


def _curve_step(sharing: Sharing) -> Formula:
    """The least multiple of 2.5% that takes the curve down to the lowest member's level, and to 90%."""
    lowest = min(float(sharing.comparison.level_with(0.0).min()), 0.9)
    span = max(sharing.target, 1) - lowest
    formula = f"ROUNDUP((MAX(target,1)-MIN(schedule_level_before,90%))/{_CURVE_STEPS}/2.5%,0)*2.5%"
    return Formula(formula, math.ceil(span / _CURVE_STEPS / 0.025) * 0.025)
