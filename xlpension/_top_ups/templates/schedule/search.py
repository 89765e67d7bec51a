"""The level that a budget pays for, found by halving, so that no Goal Seek or macro is needed."""

import math

from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, MONEY, PERCENT, TOTAL
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.templates.schedule.checks import STATUS
from xlpension._top_ups.working.cost_lines import total_cost

# As many as a float has bits, so that the level is right to the last cent of any budget.
_HALVINGS = 52
_LEVEL = "0.0000000000%"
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
    rounded = Formula(f"ROUND({total_cost('target')},2)", sharing.comparison.cost(sharing.target))
    sheet.add(Cell("Cost at the target"), Cell(rounded, BODY.number(MONEY), name="cost_at_target"))
    over = Formula('IF(budget="","No",IF(cost_at_target>budget,"Yes","No"))', "No")
    sheet.add(Cell("Is that over the budget?"), Cell(over, BODY.right(), name="over_budget"))
    level = Formula(f'IF(over_budget="Yes",A{_FIRST_ROW + _HALVINGS},target)', sharing.level)
    sheet.add(Cell("Level", TOTAL), Cell(level, TOTAL.number(_LEVEL), name="level"))
    sheet.figure_headings("Fits", "Too high", "Halfway", "Its cost")
    fits, too_high = "0", "target"
    for row in range(_FIRST_ROW, _FIRST_ROW + _HALVINGS + 1):
        cost = f"ROUND({total_cost(f'C{row}')},2)"
        texts = ((fits, _LEVEL), (too_high, _LEVEL), (f"(A{row}+B{row})/2", _LEVEL), (cost, MONEY))
        sheet.add(
            *(
                Cell(Formula(f'IF(over_budget="Yes",{text},"")', ""), BODY.number(shown))
                for text, shown in texts
            )
        )
        fits, too_high = f"IF(D{row}<=budget,C{row},A{row})", f"IF(D{row}<=budget,B{row},C{row})"


def curve_levels(sharing: Sharing) -> list[Formula]:
    step = float(_curve_step(sharing).value)
    return [
        Formula(f"MAX(MAX(target,1)-{back}*curve_step,0)", max(max(sharing.target, 1) - back * step, 0))
        for back in range(_CURVE_STEPS, -1, -1)
    ]


def _curve_step(sharing: Sharing) -> Formula:
    """The least multiple of 2.5% that takes the curve down to the member who is furthest behind."""
    span = max(sharing.target, 1) - min(float(sharing.comparison.level_with(0.0).min()), 0.9)
    text = f"ROUNDUP((MAX(target,1)-MIN(schedule_level_before,90%))/{_CURVE_STEPS}/2.5%,0)*2.5%"
    return Formula(text, math.ceil(span / _CURVE_STEPS / 0.025) * 0.025)
