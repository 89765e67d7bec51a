"""top-up-schedule.xlsx: every member's top-up on the fixed-term formulas, at a target or within a budget.

The user pastes into the sheet of `members`, which `data` reads and checks. `working` values each member, and
states their top-up as straight lines in the level. `search` uses those lines to find the level that a budget
pays for. `results` shows the answer, and `functions` works it out again in Python.
"""

from xlpension._base.countries import PAPERS_SETTING
from xlpension._sheets.book import Book
from xlpension._sheets.template import Template
from xlpension._top_ups.examples import fixed_term
from xlpension._top_ups.report.cost_page import write_cost_page
from xlpension._top_ups.templates import options
from xlpension._top_ups.templates.basis import INPUTS, METHOD, write_assumptions, write_factors
from xlpension._top_ups.templates.schedule import (
    checks,
    functions,
    results,
    search,
    self_check,
    working,
)
from xlpension._top_ups.templates.schedule.members import CAPACITY, example_sharing, write_members

_PURPOSE = (
    "Works out the top-up that brings every member's provident fund to the same share of the pension that "
    "they give up, after tax. With a budget, it finds the highest share that the money pays for."
)
_STEPS = (
    f"On the Members sheet, clear the made-up members and paste in up to {CAPACITY:,} of your own, as "
    f"values. The columns may be in any order under these headings: {', '.join(fixed_term.FIELDS)}. "
    "Service is at retirement, not to date. Name, group and the tax rates may be blank.",
    "On the Assumptions sheet, set the target, the budget if there is one, and your fund's rules and rates. "
    f"Those there now are for {PAPERS_SETTING}.",
    "Read the Results and Top-ups sheets. The line under each title turns red if something needs mending.",
    "For the board's report, press Board report on the xlpension ribbon, or save this workbook and run "
    "xlpension allocate on it. Both read the members, the assumptions, the target and the budget from here.",
)
_SCENARIOS = (
    "For a scenario of your own in the board report, head a column to the right with its name, and fill in "
    "the values that differ."
)
_SHEETS = {
    "Results": "The level, the cost and a chart of the top-ups.",
    "Cost": "What other levels would cost.",
    "Assumptions": "The target, the budget, growth rates, the fund's rules and tax.",
    "Members": "Your members. It holds no formulas, so you can paste, sort and delete freely.",
    "Top-ups": "Each member's top-up, or what is wrong with their row. Filter out the blanks to print it.",
    "Checks": "What is checked, and what was found.",
    "Functions": "The same results through the worksheet functions.",
    "Data to Factors": "The working. A member has the same row on each sheet, from Top-ups to Sharing.",
    "Options": options.DESCRIPTION,
}
_CURE = "Use the ribbon's Board report or xlpension allocate, or take it out."


def _fill(book: Book) -> None:
    sharing = example_sharing()
    status = checks.STATUS
    workings = working.tables(sharing)
    results.write(book, sharing, workings.sharing)
    write_cost_page(book, sharing, status, search.curve_levels(sharing))
    write_assumptions(book, status, checks.OBJECTIVE, _SCENARIOS)
    write_members(book)
    results.write_top_ups(book, sharing, workings)
    checks.write(book)
    functions.write(book, sharing, workings)
    for table in workings:
        table.write(book, status, workings)
    search.write(book, sharing)
    write_factors(book, status)
    options.write(book, status, _CURE, [*checks.OBJECTIVE, *INPUTS])
    self_check.write(book, sharing, workings)


TEMPLATE = Template(
    "top-up-schedule", "The institution's top-up schedule", _fill, _PURPOSE, _STEPS, _SHEETS, METHOD
)
