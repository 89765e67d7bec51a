"""One subscriber's pension from airtime, on commutation columns that are plain formulas."""

from functools import partial

from xlpension._airtime import working
from xlpension._airtime.job import DEFAULTS, Request, run_job
from xlpension._airtime.model.assumptions import DEFINITIONS
from xlpension._airtime.model.fund import Savings
from xlpension._airtime.report import METHOD, one
from xlpension._airtime.templates import functions, tables
from xlpension._inputs.sources import Sources
from xlpension._sheets.book import Book
from xlpension._sheets.self_check.worked_example import WorkedExample
from xlpension._sheets.template import Template
from xlpension._sheets.template.faults import FIXED_IN_THE_EXAMPLE, GUARD, NO_FAULT, STATUS, write_factors
from xlpension._sheets.template.input_cells import Input, write_assumptions_sheet

_PURPOSE = (
    "Finds the pension that saving a share of airtime buys, and the share that a chosen pension needs, "
    "beside Odiwuor and Were's published contribution rate and liability."
)
_STEPS = (
    "On the Assumptions sheet, type the subscriber's figures and your rates over the made-up ones.",
    "Choose a life table there. For your own, choose own and fill in the Mortality sheet.",
    "Read the Summary sheet. The line under each title turns red if something needs mending.",
    "For a list of subscribers, run: xlpension mobile LIST --assumptions airtime-pension.xlsx",
)
_SHEETS = {
    "Summary": "The answer and a chart.",
    "Steps": "The calculation, one step to a row.",
    "Assumptions": "The subscriber, the rates and the choice of life table.",
    "Mortality": "Your own life table.",
    "Life table": "The chosen table and its commutation columns.",
    "Functions": "The same results through the worksheet functions.",
    "Factors": "Factors that the formulas share, and the checks.",
    "Rates": "The life tables to choose from.",
    "Growth": "The chart's figures.",
}
_NOTICE = f"This workbook comes with {DEFAULTS}"
# Each condition that stops the workbook from answering, with what it then tells the user.
_FAULTS = {
    "benefit_age<=age": "the benefit age is not above the age.",
    'AND(mortality="own",own_faults>0)': (
        "on the Mortality sheet, give a qx from 0 to 1 for every age, with no gap, up to 99 or to a qx of 1."
    ),
    "OR(age+age_rating<first_age,INDEX(all_lx,benefit_age+1)<=0)": "an age is outside the life table.",
}


def _fill(book: Book) -> None:
    savings = run_job(Request(), Sources()).savings
    _add_sheets(savings, book)
    answers = working.known_answers(working.steps(savings))
    example = WorkedExample(
        partial(_add_sheets, savings), answers, FIXED_IN_THE_EXAMPLE, ["assumption_values"]
    )
    example.write(book, STATUS, example.part_as_shipped(NO_FAULT))


def _add_sheets(savings: Savings, book: Book) -> None:
    """Add every sheet but the self-check's, which calls this again for its own copy of the formulas."""
    steps = working.steps(savings)
    basis = savings.basis
    growth = one.write_pages(book, savings, steps, STATUS, _NOTICE, GUARD)
    # The workbook reads no dates, so it has no use for date_order.
    inputs = [
        Input(definition, name, getattr(basis, name))
        for name, definition in DEFINITIONS.items()
        if name != "date_order"
    ]
    write_assumptions_sheet(book, STATUS, _NOTICE, inputs)
    tables.write_own_table(book)
    tables.life_table(basis).write(book, STATUS)
    functions.write(book, steps)
    write_factors(book, [*working.factors(basis), *tables.factors()], _FAULTS)
    tables.write_rates(book)
    growth.write(book, STATUS)


TEMPLATE = Template("airtime-pension", one.TITLE, _fill, _PURPOSE, _STEPS, _SHEETS, " ".join(METHOD))
