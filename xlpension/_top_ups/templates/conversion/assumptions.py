"""Every assumption as a named cell. A blank one is the basis's, so the formulas read the column In force."""

import re
from dataclasses import replace
from typing import Any

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._base.quantity import Choice, Definition
from xlpension._inputs.settings import IF_BLANK, IN_FORCE
from xlpension._inputs.settings.models import DEFAULT_BASIS
from xlpension._inputs.tables.tax_tables import RULES
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.sheet_data import DAY_ZERO, Value
from xlpension._sheets.styles import BODY, BODY_WRAPPED, HEADING, INPUT, format_of
from xlpension._sheets.tables import HEADING_ROW, Column, TablePage
from xlpension._sheets.template.input_cells import as_day, is_allowed
from xlpension._top_ups.examples.life_pensions import TRANSFER
from xlpension._top_ups.inputs import BASES, MODEL
from xlpension._top_ups.inputs.basis import ERA
from xlpension._top_ups.inputs.letterhead import LETTERHEAD
from xlpension._top_ups.model.assumptions import FLAT_RATES, ONE_PERIOD, Assumptions
from xlpension._top_ups.templates.conversion.example import BASIS, TWO_PERIODS, Example
from xlpension._top_ups.working.life_formulas.scope import CHOSEN, FOLLOWED, IDLE

BEYOND = "Needs TOP_UP_TABLE."
_FIRST = ("transfer_date", "conversion", "target", "budget")
_NAMED_BASIS = Choice("basis", "Basis", tuple(BASES)).means("The assumptions to start from.")
# These bear only on the reports, or on what is said of the data.
_IDLE = (*IDLE, "trace", "accept_queries", *LETTERHEAD)
USED = (*_FIRST, *CHOSEN, *FOLLOWED)
ORDER = tuple(dict.fromkeys((*USED, *MODEL.definitions)))
WITHIN = {
    "tax_rules": RULES.options,
    "pension_term": ("life",),
    "benefit_rules": (ONE_PERIOD, TWO_PERIODS),
}
# For those that mean something else in a workbook with dates and with several life tables.
MEANINGS = {
    "lead_years": "Not used where the members have dates of birth, which give the exact time.",
    "mortality": "The table on the Mortality sheet. own is its last two columns.",
    "tax_rules": "The rows of the Tax table sheet. rates is the paper's two average rates and allowance.",
}
_NAMES = re.compile(rf'"[^"]*"|\{{\w+\}}|\b({"|".join(USED)})\b')
_SPARE_ROWS = 40
_OF_TODAY = (
    "The basis's growth rates, scheme rules and life table are illustrative, and its tax tables are for "
    "2026/27, from secondary sources. Check them before anyone is paid."
)
NOTICE = Formula(
    f'IFERROR(IF(basis_tax_rules="{FLAT_RATES}","The basis has the {ERA}. It may not suit a fund today.",'
    f'"{_OF_TODAY}"),"Choose a basis from the list.")',
    _OF_TODAY,
)
_INTRODUCTION = (
    "Type in the yellow cells, and keep the names and the rows. Leave a value blank to keep the basis's. "
    "Write a rate with its % sign. For a scenario of your own in the board report, head a column to the "
    "right with its name, and fill in the values that differ."
)


def in_force(formula: str) -> str:
    return _NAMES.sub(lambda found: f"used_{found[1]}" if found[1] else found[0], formula)


def page_in_force(page: TablePage) -> TablePage:
    columns = [replace(each, formula=each.formula and in_force(each.formula)) for each in page.columns]
    return replace(page, columns=columns)


def _of_basis(basis: str, name: str) -> Any:  # noqa: ANN401
    default = {"target": 1.0}.get(name, getattr(Assumptions, name, None))
    return BASES[basis].get(name, default)


def write(book: Book, example: Example, status: Formula) -> None:
    sheet = book.add_sheet("Assumptions", [24, 17, 16, 16, 58, 26], landscape=True)
    start_page(sheet, "Assumptions", _INTRODUCTION, status)
    sheet.paragraph(NOTICE, styles.NOTICE, lines=2)
    words = (Cell(each, HEADING) for each in ("Meaning", "Check"))
    sheet.freeze(HEADING_ROW, sheet.headings("Name", "Value", IF_BLANK, IN_FORCE, *words))
    typed: dict[str, Value] = {
        "basis": BASIS,
        "transfer_date": TRANSFER.toordinal() - DAY_ZERO,
        "conversion": example.run.assumptions.conversion,
        "target": example.run.sharing.target,
    }
    _add_row(sheet, _NAMED_BASIS, BASIS, DEFAULT_BASIS)
    for at, name in enumerate(ORDER, 1):
        value, cell = _of_basis(BASIS, name), f"INDEX(all_bases,{at},basis_column)"
        if_blank = f'IF({cell}="","",{cell})'
        if name in ADJUSTMENTS:
            # They belong to the basis's own life table.
            if_blank = f"IF(used_mortality=basis_mortality,{cell},{getattr(Assumptions, name):g})"
        if name == "lead_years":
            value, if_blank = 0, "0"
        _add_row(
            sheet, MODEL.definitions[name], typed.get(name), Formula(if_blank, "" if value is None else value)
        )
    first, last = HEADING_ROW + 1, sheet.next_row - 1
    sheet.alarm(f"F{first}:F{last}", f'$F{first}<>"OK"')
    end = last + _SPARE_ROWS
    for name, column in (("listed_names", 1), ("listed_values", 2), ("assumption_checks", 6)):
        sheet.name(name, sheet.reference(column, first, end))
    sheet.name("assumptions", f"Assumptions!$A${HEADING_ROW}:$C${end}")
    sheet.name("value_column", "Assumptions!$B:$B")


def _add_row(sheet: Sheet, definition: Definition, value: Value | None, if_blank: Formula | str) -> None:
    name, row, shown = definition.name, sheet.next_row, format_of(definition)
    given = {"transfer_date": as_day(name), "lead_years": "0"}.get(name, name)
    usual = if_blank.value if isinstance(if_blank, Formula) else if_blank
    used = Formula(f'IF({name}="",C{row},{given})', usual if value is None else value)
    meaning = MEANINGS.get(name, definition.help)
    sheet.add(
        Cell(name),
        Cell(value, INPUT.number(shown), name=name),
        Cell(
            if_blank, styles.AS_RUN.number(shown), name=f"basis_{name}" * (name in ("mortality", "tax_rules"))
        ),
        Cell(used, BODY.number(shown), name=f"used_{name}"),
        Cell(meaning, BODY_WRAPPED),
        Cell(Formula(_check(definition, row), "OK"), BODY_WRAPPED),
        lines=2,
    )
    sheet.validate(definition, 2, row)


def _check(definition: Definition, row: int) -> str:
    name, used, verdict = definition.name, f"D{row}", '"OK"'
    if name in WITHIN:
        verdict = f'IF({is_allowed(Choice(name, "", WITHIN[name]), used)},"OK","{BEYOND}")'
    elif name not in ("basis", *USED, *_IDLE):
        verdict = f'IF({used}={_as_constant(getattr(Assumptions, name, None))},"OK","{BEYOND}")'
    if_blank = "FALSE" if name == "transfer_date" else "TRUE"
    valid = f'IFERROR(IF({name}="",{if_blank},{is_allowed(definition, name)}),FALSE)'
    is_in_place = f'IFERROR(AND(A{row}="{name}",ROW({name})=ROW()),FALSE)'
    return (
        f'IF({is_in_place},IF({valid},IFERROR({verdict},"Mend the basis."),"{definition.cure}"),'
        f'"Put {name} back in this row.")'
    )


def _as_constant(value: Value | None) -> str:
    return f"{value:.15g}" if isinstance(value, int | float) else f'"{value or ""}"'


def write_bases(book: Book, status: Formula) -> None:
    columns = [
        Column("name", "Name", "", BODY, ORDER, width=26),
        *(
            Column(name, name, "", styles.AS_RUN.right(), [_of_basis(name, each) for each in ORDER], width=15)
            for name in BASES
        ),
    ]
    table = TablePage("Bases", "The bases", "What a blank assumption stands for. Leave these alone.", columns)
    table.write(book, status)
    first, *_, last = BASES
    book.name("all_bases", block := table.block(first, last))
    book.name("basis_names", re.sub(r"\$\d+", f"${HEADING_ROW}", block))
