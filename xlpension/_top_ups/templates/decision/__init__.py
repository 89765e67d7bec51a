"""member-decision.xlsx: should one member stay, or transfer with the top-up offered?

The fixed-term formulas are laid out one step to a row, each in a named cell. The workbook then rolls the fund
forward year by year, as a check and for the chart, and searches for the return that the offer would need.
"""

from functools import partial

from xlpension._base.countries import PAPERS_SETTING
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.self_check import KnownAnswer
from xlpension._sheets.self_check.worked_example import EXAMPLE_FAILURES, WorkedExample
from xlpension._sheets.template import Template
from xlpension._top_ups.templates import options
from xlpension._top_ups.templates.basis import INPUTS, METHOD, write_assumptions, write_factors
from xlpension._top_ups.templates.decision import answer, functions, member, return_needed, working, years

_PURPOSE = (
    "Compares the pension that a member gives up with the provident fund that they get, both after tax, and "
    "finds the top-up that makes the two equal."
)
_STEPS = (
    "On the Decision sheet, type the member's figures and the top-up offered over the made-up ones.",
    f"On the Assumptions sheet, set your fund's rules and rates. Those there now are for {PAPERS_SETTING}.",
    "Read the answer on the Decision sheet. The line under each title turns red if something needs mending.",
    "Try a lower fund_return. The member carries that risk, and a small change moves the answer a long way.",
)
_SHEETS = {
    "Decision": "The member's figures, the answer and a chart.",
    "Assumptions": "Growth rates, the fund's rules and tax.",
    "Steps": "The paper's calculation, one step to a row.",
    "Years": "The fund, year by year.",
    "Return": "The fund return at which the offer would just break even.",
    "Functions": "The same results through the worksheet functions.",
    "Factors": "Factors that the formulas share.",
    "Options": options.DESCRIPTION,
}
# The steps whose results the self-check holds to Python's.
_KNOWN_STEPS = ("db_value", "after_tax", "exact", "reached", "return_needed")
_CURE = "Add a Members sheet and use the ribbon's Board report or xlpension allocate, or take it out."


def _fill(book: Book) -> None:
    steps = working.member_steps()
    _add_sheets(steps, book)
    answers = [
        KnownAnswer(steps[key].column.heading, steps[key].link, steps[key].column.style.number_format)
        for key in _KNOWN_STEPS
    ]
    answers.append(KnownAnswer("The Years sheet's check", Formula("years_check", "OK"), "General"))
    inputs = [*(typed.name for typed in member.INPUTS), "assumption_values"]
    # The copy's inputs are sound, and to read its own count of failures would be a circular reference.
    fixed = {"bad_inputs": "0", EXAMPLE_FAILURES: "0"}
    example = WorkedExample(partial(_add_sheets, steps), answers, fixed, inputs)
    example.write(book, answer.STATUS, example.part_as_shipped("bad_inputs=0"))


def _add_sheets(steps: working.Steps, book: Book) -> None:
    answer.write(book, steps)
    write_assumptions(book, answer.STATUS, objective=[])
    working.write(book, answer.STATUS, steps)
    years.write(book, answer.STATUS, steps)
    return_needed.write(book, answer.STATUS)
    functions.write(book, answer.STATUS, steps)
    write_factors(book, answer.STATUS)
    options.write(book, answer.STATUS, _CURE, INPUTS)


TEMPLATE = Template(
    "member-decision", "One member: stay or transfer?", _fill, _PURPOSE, _STEPS, _SHEETS, METHOD
)
