"""The Assumptions sheet, which has a row for every assumption, and the Bases sheet behind it.

A row has the user's value, the basis's value, and the value in force, which is the user's unless that is
blank. Its check says OK, or how to mend the row, or that the value needs the add-in.
"""

import re

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.countries import TAX_YEARS
from xlpension._base.examples import EXAMPLE_BASIS, TWO_PERIODS
from xlpension._base.quantity import Choice, Definition, Typed
from xlpension._inputs.settings import IF_BLANK, IN_FORCE
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.sheet_data import DAY_ZERO, Value
from xlpension._sheets.styles import BODY, BODY_WRAPPED, HEADING, INPUT, Style, format_of
from xlpension._sheets.tables import HEADING_ROW, Column, TablePage
from xlpension._top_ups.examples.life_pensions import TRANSFER
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.inputs.basis_notice import PAPERS_RULES, tax_year_in_words
from xlpension._top_ups.inputs.forms import BASIS, EVERY_DEFINITION, basis_value
from xlpension._top_ups.model.options import FLAT_RATES
from xlpension._top_ups.templates.conversion import input_checks
from xlpension._top_ups.templates.conversion.assumption_rows import (
    CHOICES_FOLLOWED,
    ORDER,
    SECTIONS,
    Effect,
    effect_of,
    minimum_wage_of,
    unit_of,
)
from xlpension._top_ups.templates.conversion.example import Example
from xlpension._top_ups.templates.conversion.input_checks import if_blank_formula, in_force_formula

# These take the place of the usual help, in a workbook that has dates and sheets of tables to choose from.
MEANINGS = {
    "lead_years": "Not used where the members have dates of birth, which give the exact time.",
    "mortality": "The life table. Type own to use the last two columns of the Mortality sheet.",
    "conversion": (
        "A transfer moves each member's value to the new fund. A freeze keeps what they have earned."
    ),
    "transfer_date": "The day of the transfer or the freeze. Ages, service and top-ups are as at this day.",
    "pension_term": "The pension is paid for life, by the life table.",
    "benefit_rules": f"Choose {TWO_PERIODS} for that fund's two periods of service, which have different "
    "rates.",
    "target": "Each member is brought up to this share of what the old scheme would have paid, after tax.",
    "budget": (
        "The most to spend. If it is too little for the target, it pays for the highest level that it can."
    ),
    "tax_rules": (
        "Which rows of the Tax table sheet apply. The basis sets it. Type own to use rows of your own."
    ),
    "salary_period": "What every salary on Members is for. If blank, it is a year's pay.",
    "salary_is": "Choose actual to confirm that part-timers' salaries are what they are really paid.",
    "accept_queries": (
        "Choose amounts, dates or status to confirm data that a warning doubts. List several with commas."
    ),
}
_QUERIES_RAISED_HERE = ("amounts", "dates", "status")
# Other formulas read the basis's own value of these, as basis_mortality and so on.
_BASIS_VALUES_NAMED = ("mortality", "tax_rules", "currency")
_WIDTHS = (28, 23, 15, 18, 14, 14, 18, 62)
_VALUE_COLUMN = 3
_SCENARIO_COLUMNS = 8
# The named ranges run on below the list, so that a row which a user adds there is seen.
_SPARE_ROWS = 40
_INTRODUCTION = (
    "Most people need only the first five. Type in the yellow cells, and write a rate with its % sign. "
    "Leave a value blank to keep the basis's, which is under If blank. For a scenario of your own in the "
    "board report, head a column to the right with its name, and fill in the values that differ."
)


def _illustrative(tax_rules: str) -> str:
    return (
        "The basis's growth rates, scheme rules and life table are illustrative, and its tax tables are "
        f"{tax_year_in_words(tax_rules)}. Check them before anyone is paid."
    )


def _notice() -> Formula:
    """The warning that suits the chosen basis. Only tax rules of another year or standing need a test."""
    usual = _illustrative(BASES[EXAMPLE_BASIS]["tax_rules"])
    formula = f'"{usual}"'
    for tax_rules in TAX_YEARS:
        if _illustrative(tax_rules) != usual:
            formula = f'IF(basis_tax_rules="{tax_rules}","{_illustrative(tax_rules)}",{formula})'
    of_the_paper = f"The basis has the {PAPERS_RULES}. It may not suit a fund today."
    formula = f'IF(basis_tax_rules="{FLAT_RATES}","{of_the_paper}",{formula})'
    return Formula(f'IFERROR({formula},"Choose a basis from the list.")', usual)


NOTICE = _notice()


def write(book: Book, example: Example, status: Formula) -> None:
    """Add the Assumptions sheet, and the sheet of working behind its checks."""
    sheet = book.add_sheet("Assumptions", _WIDTHS, landscape=True)
    sheet.style_columns(*[Style(unlocked=True)] * _SCENARIO_COLUMNS, first=len(_WIDTHS) + 1)
    start_page(sheet, "Assumptions", _INTRODUCTION, status)
    sheet.paragraph(NOTICE, styles.NOTICE)
    sheet.headings(
        "Description",
        Cell("Name", HEADING),
        Cell("Value", HEADING.right()),
        Cell("Unit", HEADING),
        Cell(IF_BLANK, HEADING.right()),
        Cell(IN_FORCE, HEADING.right()),
        Cell("Check", HEADING),
        Cell("Meaning", HEADING),
    )
    sheet.freeze(HEADING_ROW, HEADING_ROW)

    typed: dict[str, Value] = {
        BASIS.name: EXAMPLE_BASIS,
        "transfer_date": TRANSFER.toordinal() - DAY_ZERO,
        "conversion": example.run.assumptions.conversion,
        "target": example.run.sharing.target,
    }
    rows = {}
    for section in SECTIONS:
        sheet.section(section.heading)
        if section.notice:
            sheet.paragraph(section.notice, styles.NOTICE)
        for name in section.names:
            rows[name] = sheet.next_row
            _add_row(sheet, EVERY_DEFINITION[name], typed.get(name))

    first = HEADING_ROW + 1
    sheet.alarm(f"G{first}:G{sheet.next_row - 1}", f'AND($G{first}<>"",$G{first}<>"OK")')
    last = sheet.next_row - 1 + _SPARE_ROWS
    for name, column in {"listed_names": 2, "listed_values": _VALUE_COLUMN, "assumption_checks": 7}.items():
        sheet.name(name, sheet.reference(column, first, last))
    sheet.name("assumptions", f"Assumptions!$B${HEADING_ROW}:$E${last}")
    sheet.name("value_column", "Assumptions!$C:$C")
    input_checks.write(book, status, rows)


def _add_row(sheet: Sheet, definition: Definition, typed: Value | None) -> None:
    """One assumption's row. `typed` is the value that the workbook ships with in the user's cell, if any."""
    name = definition.name
    row = sheet.next_row
    shown = format_of(definition)
    if_blank = if_blank_formula(name)
    used = Formula(in_force_formula(name, f"E{row}"), if_blank.value if typed is None else typed)
    sheet.add(
        Cell(definition.label, BODY_WRAPPED),
        Cell(name, styles.NAME),
        Cell(typed, INPUT.number(shown), name=name),
        Cell(unit_of(definition), styles.NAME),
        Cell(
            if_blank,
            styles.AS_RUN.number(shown),
            name=f"basis_{name}" if name in _BASIS_VALUES_NAMED else None,
        ),
        Cell(used, BODY.number(shown), name=f"used_{name}"),
        Cell(Formula(input_checks.verdict_of(name), "OK"), BODY_WRAPPED),
        Cell(_meaning(definition), BODY_WRAPPED),
        lines=2,
    )
    if name == "tax_rules":
        # It has no drop-down, since another country's rules would refuse the basis's share of cash.
        sheet.validate(Typed(name, definition.label, "name"), _VALUE_COLUMN, row)
    elif isinstance(definition, Choice):
        # Those who have the add-in can type any other choice.
        sheet.drop_down(_choices_offered(definition), _VALUE_COLUMN, row, takes_others=True)
    else:
        sheet.validate(definition, _VALUE_COLUMN, row)


def _choices_offered(choice: Choice) -> tuple[str, ...]:
    """The choices that the formulas will calculate, with nothing else changed."""
    if choice.name == "accept_queries":
        return _QUERIES_RAISED_HERE
    if effect_of(choice.name) is Effect.NEEDS_THE_ADD_IN:
        # Only the default calculates. A choice of yes or no that has none, such as strict, is off.
        default = basis_value(EXAMPLE_BASIS, choice.name)
        return (str(default or "no"),)
    # The user's own tables are empty until they are filled in.
    return tuple(word for word in CHOICES_FOLLOWED.get(choice.name, choice.options) if word != OWN_TABLE)


def _meaning(definition: Definition) -> str:
    """The help, and then the choices that the drop-down leaves out because they need the add-in."""
    meaning = MEANINGS.get(definition.name, definition.help)
    if not isinstance(definition, Choice):
        return meaning
    calculated = CHOICES_FOLLOWED.get(definition.name, definition.options)
    if effect_of(definition.name) is Effect.NEEDS_THE_ADD_IN:
        calculated = _choices_offered(definition)
    others = [word for word in definition.options if word not in calculated]
    return f"{meaning} With the add-in, you can also type: {', '.join(others)}." if others else meaning


def write_bases(book: Book, status: Formula) -> None:
    """The Bases sheet, with a row for each assumption and a column for each basis."""
    columns = [Column("name", "Name", "", BODY, [*ORDER, "A year at the minimum wage"], width=26)]
    for basis in BASES:
        values = [*(basis_value(basis, name) for name in ORDER), minimum_wage_of(basis)]
        columns.append(Column(basis, basis, "", styles.AS_RUN.right(), values, width=15))
    table = TablePage("Bases", "The bases", "What a blank assumption stands for, on each basis.", columns)
    sheet = table.write(book, status)
    first_basis, *_, last_basis = BASES
    all_values = table.block(first_basis, last_basis)
    book.name("all_bases", all_values)
    # The names of the bases, and their minimum wages, are in the same columns.
    for name, row in {"basis_names": HEADING_ROW, "minimum_wages": sheet.next_row - 1}.items():
        book.name(name, re.sub(r"\$\d+", f"${row}", all_values))
