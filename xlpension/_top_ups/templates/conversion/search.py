"""The level that a budget pays for, found by halving, so that no Goal Seek or macro is needed."""

import numpy as np

from xlpension._sheets.book import Book, Formula
from xlpension._sheets.tables import TablePage, numeric
from xlpension._top_ups.templates.conversion.assumptions import page_in_force
from xlpension._top_ups.templates.conversion.example import Example
from xlpension._top_ups.working.life_formulas.trials import TRIALS, along
from xlpension._top_ups.working.paying_steps import to_the_cent

# As many as a float has bits, so that the level is right to the last cent of any budget.
_HALVINGS = 52
_LEVEL = "0.0000000000%"
_ABOUT = (
    "Each row adds its step to the level above, if the budget still pays for that on the pieces of that "
    "column's trial. The last row is the level for the next trial. The last column rounds each top-up to the "
    "cent, and ends in the level that is paid."
)


def cost_of(level: str, trial: int = TRIALS) -> str:
    """The formula for all the top-ups at `level`, on the pieces of that trial."""
    top_up = along(level, *(f"all_trial_{trial}{part}" for part in ("", "_level", "_slope")))
    paid = f"({top_up}>0)*{top_up}"
    return f"ROUND(SUMPRODUCT({to_the_cent(paid) if trial == TRIALS else paid}),2)"


def write(book: Book, example: Example, status: Formula) -> None:
    halvings, target = np.arange(_HALVINGS + 1.0), example.run.sharing.target
    columns = [
        numeric("halvings", "Halvings", "", "0").of(halvings),
        numeric("step", "Step", "", "0.000E+00").of(target / 2**halvings, "target/2^{halvings}"),
    ]
    for at in range(1, TRIALS + 1):
        fits, tried = f"N({{level_{at}_above}})", f"(N({{level_{at}_above}})+{{step}})"
        cost = cost_of(tried, at)
        columns.append(
            numeric(f"level_{at}", "Level that fits", f"trial {at}", _LEVEL, width=18).of(
                np.full_like(halvings, target),
                f'IF(OR(budget="",{fits}>=target),target,IF({cost}<=budget,{tried},{fits}))',
            )
        )
    page = TablePage("Search", "Working 6: the level that the budget pays for", _ABOUT, columns)
    sheet = page_in_force(page).write(book, status)
    for at in range(1, TRIALS + 1):
        sheet.name(f"level_{at}" if at < TRIALS else "level", sheet.reference(at + 2, sheet.next_row - 1))
