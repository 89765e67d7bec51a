"""The template benefit-designs.xlsx.

Plain formulas cannot generate scenarios. So it calls the worksheet functions where they are available, and
otherwise uses outcomes that were stored on the default assumptions.
"""

from dataclasses import replace
from functools import partial

from xlpension._actuarial.mortality_assumptions import TABLE_NAMES
from xlpension._designs.inputs.salaries import SALARY
from xlpension._designs.job import DEFAULTS, Request, Run, run_job
from xlpension._designs.model.assumptions import DEFINITIONS, PAPER_SALARIES, RATIO_ASSUMPTIONS
from xlpension._designs.model.outcomes import DESIGNS, MEDIAN
from xlpension._designs.report import METHOD
from xlpension._designs.working import TITLE, cost_page
from xlpension._designs.working.results import K_MEANING, K_RANGES, Results, outcome_columns, result_cell
from xlpension._inputs.sources import Sources
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.factors import Factor
from xlpension._sheets.page import start_page
from xlpension._sheets.self_check.worked_example import WorkedExample
from xlpension._sheets.styles import BODY, COUNT, INPUT, PERCENT, format_of
from xlpension._sheets.tables import TablePage
from xlpension._sheets.template import Template
from xlpension._sheets.template.faults import FIXED_IN_THE_EXAMPLE, GUARD, NO_FAULT, STATUS, write_factors
from xlpension._sheets.template.function_cells import Repeat, add_repeats
from xlpension._sheets.template.input_cells import Input, write_assumptions_sheet

_PURPOSE = "Shows what two defined-benefit and four defined-contribution designs give, at what risk and cost."
_STEPS = (
    "Type four starting salaries on the Salaries sheet.",
    "On the Assumptions sheet, set the offset, the grant and the target, which are the first three.",
    "The other assumptions change the scenarios, so they need the worksheet functions. Without those, run: "
    "xlpension designs --assumptions benefit-designs.xlsx",
    "Read the Summary sheet. The line under each title turns red if something needs mending.",
)
_SHEETS = {
    "Summary": "The median ratio, the cost and the chance of a shortfall.",
    "Salaries": "The starting salaries.",
    "Assumptions": "The scheme's rules and the markets.",
    "Risk and return": "A chart for each salary.",
    "Results": "Every statistic of the ratio, with the 90% intervals.",
    "Costs": "What each design costs, and how often the guarantee is called on.",
    "Functions": "Some of the same through the worksheet functions.",
    "Factors": "The checks, and the assumptions of the stored scenarios.",
    "Outcomes": "Each scenario's pension under each design.",
    "Stored": "The same on the default assumptions, for use without the functions.",
}
_EDITIONS = (
    "The ratios are plain formulas on 2,500 scenarios. New scenarios and costs need xlpension's worksheet "
    "functions, and so Excel for Windows and the .xlsm edition of this workbook, which the command xlpension "
    "new FOLDER writes. Elsewhere it uses the stored ones, and refuses to answer for assumptions that they "
    "do not fit."
)
_NOTICE = f"This workbook comes with {DEFAULTS}"
# Each formula is true when an input is at fault, and its text then shows under every title.
_FAULTS = {
    "OR(COUNT(all_salaries)<ROWS(all_salaries),MIN(all_salaries)<1)": "each salary must be 1 or more.",
    "retirement_age<=entry_age": "the retirement age is not above the entry age.",
    'AND(functions_on<>"Yes",changed>0)': (
        "these assumptions need new scenarios, and the worksheet functions are not available. Undo the "
        "change, or run xlpension designs on this workbook."
    ),
    "COUNT(k_balanced)<ROWS(k_balanced)": "no scenarios were made. Point ERROR_REASON at the Outcomes sheet.",
}
# The sheets have rows for one number of scenarios, and no place for a life table of the user's. The
# assumptions that need no new scenarios come first.
_DEFINITIONS = {name: DEFINITIONS[name] for name in (*RATIO_ASSUMPTIONS, *DEFINITIONS) if name != "paths"}
_DEFINITIONS["mortality"] = replace(DEFINITIONS["mortality"], options=TABLE_NAMES).means(
    "It prices the pension."
)


def _fill(book: Book) -> None:
    run = run_job(Request(), Sources())
    results = Results(run.basis, run.outcomes, run.salaries, STATUS, are_live=True, guard=GUARD)
    _add_sheets(run, results, book)
    # No user changes the stored scenarios, so the worked example reads them where they are.
    fixed = FIXED_IN_THE_EXAMPLE | {name: f"stored_{name}" for name in K_RANGES}
    example = WorkedExample(
        partial(_add_sheets, run, results),
        results.known_answers(),
        fixed,
        ["assumption_values", "all_salaries"],
    )
    # The shipped answers are checked only without the functions. Those may draw other scenarios, since
    # NumPy can change its random numbers.
    example.write(book, STATUS, example.part_as_shipped(f'{NO_FAULT},functions_on<>"Yes"'))


def _add_sheets(run: Run, results: Results, book: Book) -> None:
    inputs = [Input(definition, name, getattr(run.basis, name)) for name, definition in _DEFINITIONS.items()]
    results.write_summary(book, [_NOTICE])
    _write_salaries(book)
    write_assumptions_sheet(book, STATUS, _NOTICE, inputs)
    results.write_charts(book)
    results.write_tables(book)
    cost_page.write_live(book, run.costs, STATUS)
    _write_functions(book, run)
    _write_factors(book, [assumption for assumption in inputs if assumption.name not in RATIO_ASSUMPTIONS])
    _write_outcomes(book, run)


def _write_salaries(book: Book) -> None:
    sheet = book.add_sheet("Salaries", [14, 22, 44])
    start_page(sheet, "Starting salaries", "Each is a yearly salary at the entry age.", STATUS)
    first_row = sheet.headings("Number", "Salary") + 1
    for number, salary in enumerate(PAPER_SALARIES, 1):
        sheet.add(Cell(number), Cell(salary, INPUT.number(COUNT)))
    last_row = sheet.next_row - 1
    salary_column = 2
    sheet.validate(SALARY, salary_column, first_row, last_row)
    sheet.name("all_salaries", sheet.reference(salary_column, first_row, last_row))


def _write_functions(book: Book, run: Run) -> None:
    """Set DESIGN_NRR beside the plain formulas, for each design's median at the last salary."""
    last_salary = len(run.salaries)
    medians = run.outcomes.statistics(run.basis, run.salaries[-1])[:, MEDIAN].tolist()
    repeats = []
    for position, design in enumerate(DESIGNS):
        plain = Formula(f"Results!{result_cell(last_salary, position, MEDIAN)}", medians[position])
        call = f'DESIGN_NRR(INDEX(all_salaries,{last_salary}),"{design}","median",assumptions)'
        repeats.append(Repeat(f"{design.capitalize()}: last salary", plain, call, PERCENT))
    add_repeats(book, STATUS, repeats)


def _write_factors(book: Book, assumptions: list[Input]) -> None:
    """Record the assumptions that the stored scenarios rest on, and count those that have since changed."""
    factors = []
    for assumption in assumptions:
        quantity = assumption.quantity
        stored = Factor(f"stored_{assumption.name}", quantity.label, format_of(quantity))
        value = 0.0 if assumption.value is None else assumption.value
        factors.append(stored.of(value).means("The stored scenarios assume this."))
    changes = "+".join(f"({assumption.name}<>stored_{assumption.name})" for assumption in assumptions)
    changed = Factor("changed", "Assumptions that differ", COUNT).of(0, changes)
    factors.append(changed.means("How many differ from those above."))
    write_factors(book, factors, _FAULTS)


def _write_outcomes(book: Book, run: Run) -> None:
    """The Outcomes sheet, which the results read, and the Stored sheet that it falls back on."""
    number_column, *k_columns = outcome_columns(run.outcomes)
    live_columns = [number_column]
    stored_columns = [number_column]
    for design, column in zip(DESIGNS, k_columns, strict=True):
        stored_name = f"stored_{column.name}"
        formula = f'IF(functions_on="Yes",DESIGN_OUTCOMES("{design}",assumptions),{stored_name})'
        live_columns.append(replace(column, style=BODY.number(PERCENT), formula=formula, is_array=True))
        stored_columns.append(replace(column, name=stored_name))
    TablePage("Outcomes", "Each scenario's outcome", K_MEANING, live_columns).write(book, STATUS)
    about_stored = "On the default assumptions. Leave them alone."
    TablePage("Stored", "The stored outcomes", about_stored, stored_columns).write(book, STATUS)


TEMPLATE = Template("benefit-designs", TITLE, _fill, _PURPOSE, _STEPS, _SHEETS, " ".join(METHOD), _EDITIONS)
