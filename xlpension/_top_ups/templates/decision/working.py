"""The Steps sheet: the fixed-term formulas for one member, with a step on each row.

The steps are the same that other workbooks lay out as columns. Here each is one named cell, so the {keys} in
its formula become those names.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.self_check.worked_example import EXAMPLE_FAILURES
from xlpension._sheets.tables import Column, numeric, strong
from xlpension._top_ups.studies.break_even import break_even_return
from xlpension._top_ups.templates.decision import member
from xlpension._top_ups.working import steps
from xlpension._top_ups.working.pension_steps import pension_steps

# A step's cell is named by its key, except for these. Some keys would say too little in a formula, and a
# cell's name must not be that of a function, such as DB_VALUE, GROWTH or EXACT.
_NAMES = {
    "years": "growth_years",
    "annuity": "annuity_value",
    "db_value": "pension_given_up",
    "growth": "fund_growth",
    "fund": "fund_before_tax",
    "ceiling": "allowance_ceiling",
    "tax_free": "tax_free_limit",
    "after_tax": "fund_after_tax",
    "aim": "aim_after_tax",
    "needed": "fund_needed",
    "exact": "break_even_top_up",
    "topped_up": "fund_with_offer",
    "reached": "offer_after_tax",
    "top_up": "offered_top_up",
}
# The number of the paper's equation, for each step that has one.
_EQUATIONS = {"annuity": "(1)", "db_value": "(2)", "after_tax": "(3)", "reached": "(3)", "exact": "(3) = (2)"}


@dataclass(frozen=True)
class Step:
    """One row. `part` is the heading that it stands under, and `section` is the paper's section for it."""

    column: Column
    part: str
    section: str

    @property
    def name(self) -> str:
        """The defined name of its cell."""
        return _NAMES.get(self.column.key, self.column.key)

    @property
    def value(self) -> float:
        (value,) = self.column.values
        assert value is not None
        return float(value)

    @property
    def link(self) -> Formula:
        """A formula that shows its value on another sheet."""
        return Formula(self.name, self.value)


Steps = Mapping[str, Step]


def member_steps() -> Steps:
    """Every step for the made-up member, by key and in the order of the rows."""
    comparison = member.comparison()
    years, *pension = pension_steps(comparison)
    # Every result flows from this step, so a bad input or a failed self-check leaves none standing.
    years = replace(years, formula=f"IF(bad_inputs+{EXAMPLE_FAILURES}=0,{years.formula},NA())")
    level = numeric("level", "Level to reach", "100% breaks even", styles.PERCENT).of([1.0])
    aim, fund_needed, top_up = steps.solving_steps(comparison, 1.0)
    return_needed = numeric(
        "return_needed", "Return that breaks even", "d: see the Return sheet", styles.PERCENT
    ).of(break_even_return(comparison, comparison.split(member.OFFER), 1.0), "return_found")
    parts = (
        ("Stay: the pension given up", "2.3", [years, *pension]),
        ("Transfer: the fund with no top-up", "2.4", steps.fund_steps(comparison)),
        ("The top-up that breaks even", "2.5", [level, aim, fund_needed, strong(top_up)]),
        ("The fund with the top-up offered", "2.4", steps.outcome_steps(comparison, np.array(member.OFFER))),
        ("The return that the offer needs", "", [strong(return_needed)]),
    )
    by_key = {}
    for part, section, columns in parts:
        for column in columns:
            by_key[column.key] = Step(column, part, section)
    # The paper derives equation (1) before the rest of the pension.
    by_key["annuity"] = replace(by_key["annuity"], section="2.1")
    return by_key


def write(book: Book, status: Formula, steps_by_key: Steps) -> None:
    sheet = book.add_page("Steps", [29, 19, 34, 11, 9, 20])
    introduction = (
        "Equation and section numbers are those of Nevin and Swart. Their expression (2) prints the exponent "
        "n-1; n+1 is used, as in the rest of the paper. A top-up is in the money of the transfer date."
    )
    start_page(sheet, "The calculation, step by step", introduction, status)
    cell_names = {typed.name: typed.name for typed in member.INPUTS}
    cell_names |= {key: key for key in steps_by_key}
    cell_names |= _NAMES
    for part, steps_in_part in groupby(steps_by_key.values(), key=lambda step: step.part):
        sheet.section(part)
        about = ("In the paper's symbols", "Equation", "Section", "Name in formulas")
        sheet.headings("Step", "Value", *(Cell(heading, styles.HEADING) for heading in about))
        for step in steps_in_part:
            _add_step(sheet, step, cell_names)


def _add_step(sheet: Sheet, step: Step, cell_names: Mapping[str, str]) -> None:
    """`cell_names` has the defined name to put in place of each {key} in the step's formula."""
    column = step.column
    content = Formula(column.formula.format_map(cell_names), step.value) if column.formula else step.value
    equation = _EQUATIONS.get(column.key)
    # The equation's number has a column of its own here, so it is taken off the front of the subheading.
    symbols = column.subheading.removeprefix(f"{equation}: ") if equation else column.subheading
    sheet.add(
        Cell(column.heading, styles.STRONG if column.style.bold else styles.BODY),
        Cell(content, column.style, name=step.name),
        Cell(symbols),
        Cell(equation),
        Cell(step.section),
        Cell(step.name),
    )
