"""The sheet Input checks, which has the working behind the Check cell of each assumption."""

from collections.abc import Mapping

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._base.countries import DEFAULT_BASIS
from xlpension._base.examples import EXAMPLE_BASIS
from xlpension._base.quantity import Choice, Definition
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.page import start_page
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import BODY, BODY_WRAPPED, HEADING
from xlpension._sheets.template.faults import first_that_applies
from xlpension._sheets.template.input_cells import as_day, is_allowed
from xlpension._top_ups.inputs.forms import BASIS, EVERY_DEFINITION, basis_value
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.templates.conversion.assumption_rows import (
    BASES_FOLLOWED,
    CHOICES_FOLLOWED,
    ORDER,
    Effect,
    effect_of,
)
from xlpension._top_ups.templates.faults import Check

SHEET = "Input checks"
NEEDS_THE_ADD_IN = "Needs the add-in."
TYPED_OVER = "A formula is typed over."
_NAMES = (BASIS.name, *ORDER)
_HEADINGS = ("In its row", "Valid", "If blank is intact", "In force is intact", "Followed")
# The basis has the first row of tests, and the other assumptions follow it.
_FIRST_ROW = 5
_OTHERS_ARE_FOLLOWED = f"MIN(F{_FIRST_ROW + 1}:F{_FIRST_ROW + len(ORDER)})=1"
_ABOUT = "The tests of each row of the Assumptions sheet. Each is 1 if the row passes it."


def if_blank_formula(name: str) -> Formula:
    """The formula that looks up the chosen basis's value on the Bases sheet."""
    if name == BASIS.name:
        return Formula(f'"{DEFAULT_BASIS}"', DEFAULT_BASIS)
    if name == "lead_years":
        return Formula("0", 0)
    cell = f"INDEX(all_bases,{ORDER.index(name) + 1},basis_column)"
    if name in ADJUSTMENTS:
        # An age rating or scale belongs to the basis's own life table, and lapses if another is chosen.
        formula = f"IF(used_mortality=basis_mortality,{cell},{getattr(Assumptions, name):g})"
    else:
        formula = f'IF({cell}="","",{cell})'
    value = basis_value(EXAMPLE_BASIS, name)
    return Formula(formula, "" if value is None else value)


def in_force_formula(name: str, if_blank_cell: str) -> str:
    as_typed = {"transfer_date": as_day(name), "lead_years": "0"}.get(name, name)
    return f'IF({name}="",{if_blank_cell},{as_typed})'


def verdict_of(name: str) -> str:
    """The formula for the Check cell of an assumption's row."""
    return f"INDEX(input_verdicts,{_NAMES.index(name) + 1})"


def write(book: Book, status: Formula, rows: Mapping[str, int]) -> None:
    """Add the sheet. `rows` has each assumption's row on the Assumptions sheet."""
    sheet = book.add_sheet(SHEET, [46, *[11] * len(_HEADINGS), 40])
    start_page(sheet, SHEET, _ABOUT, status, lines=4)
    first = sheet.headings("Assumption", *_HEADINGS, Cell("Check", HEADING)) + 1
    sheet.freeze(first - 1, first - 1)
    for row, name in enumerate(_NAMES, first):
        definition = EVERY_DEFINITION[name]
        faults = [
            (f"B{row}=0", f'"Put {name} back in this row."'),
            (f"C{row}=0", f'"{_cure(definition)}"'),
            ("ISERROR(basis_column)", '"OK"'),
            (f"D{row}*E{row}=0", f'"{TYPED_OVER}"'),
            (f"F{row}=0", f'"{NEEDS_THE_ADD_IN}"'),
        ]
        passes = (Formula(f"IF(IFERROR({test},FALSE),1,0)", 1) for test in _tests(definition, rows[name]))
        verdict = Formula(first_that_applies(faults, '"OK"'), "OK")
        place = Formula(
            f'"{name}, in row "&ROW({name})&" of Assumptions"', f"{name}, in row {rows[name]} of Assumptions"
        )
        sheet.add(
            Cell(place), *(Cell(test, BODY.number("0")) for test in passes), Cell(verdict, BODY_WRAPPED)
        )
    sheet.name("input_verdicts", sheet.reference(len(_HEADINGS) + 2, first, sheet.next_row - 1))
    sheet.name("input_places", sheet.reference(1, first, sheet.next_row - 1))


def _cure(definition: Definition) -> str:
    return "Choose one from the list." if isinstance(definition, Choice) else definition.cure


def _tests(definition: Definition, row: int) -> list[str]:
    """The tests that are under `_HEADINGS`, for the assumption in that row of the Assumptions sheet."""
    name = definition.name
    if_blank_cell = f"Assumptions!$E${row}"
    may_be_blank = "FALSE" if name == "transfer_date" else "TRUE"
    return [
        f'AND(Assumptions!$B${row}="{name}",ROW({name})=ROW(Assumptions!$B${row}))',
        f'IF({name}="",{may_be_blank},{is_allowed(definition, name)})',
        f"{if_blank_cell}={if_blank_formula(name).text}",
        f"used_{name}={in_force_formula(name, if_blank_cell)}",
        _is_followed(name),
    ]


def _is_followed(name: str) -> str:
    """The formula for whether the formulas follow the value in force."""
    used = f"used_{name}"
    if name == BASIS.name:
        # The user may have changed each of the basis's values that the formulas do not follow.
        return f"OR({is_allowed(Choice(name, '', BASES_FOLLOWED), used)},{_OTHERS_ARE_FOLLOWED})"
    if name in CHOICES_FOLLOWED:
        return f'OR({used}="",{is_allowed(Choice(name, "", CHOICES_FOLLOWED[name]), used)})'
    if name == "strict":
        return f'{used}<>"yes"'
    if effect_of(name) is Effect.NEEDS_THE_ADD_IN:
        # The formulas do not read such an option, so they are right only while it has its default.
        return f"{used}={_as_constant(getattr(Assumptions, name, None))}"
    return "TRUE"


def _as_constant(value: Value | None) -> str:
    """The value as a formula writes it."""
    if value is None:
        return '""'
    if isinstance(value, int | float):
        return f"{value:.15g}"
    return f'"{value}"'


def _first_with(verdict: str) -> str:
    """The formula for the name and the row of the first assumption whose check says this."""
    return f'INDEX(input_places,MATCH("{verdict}",input_verdicts,0))'


def stops() -> list[Check]:
    """Python would use the value under Value, so its figures could not stand in for the formulas' either."""
    return [
        Check(
            "Formulas typed over on Assumptions",
            f'COUNTIF(input_verdicts,"{TYPED_OVER}")',
            f'"the In force or If blank cell of "&{_first_with(TYPED_OVER)}&", is typed over. Undo that, or '
            'take a new copy of this workbook. Type your own figure under Value."',
        )
    ]


def faults() -> list[Check]:
    needs_mending = "*".join(f'(input_verdicts<>"{words}")' for words in ("OK", NEEDS_THE_ADD_IN, TYPED_OVER))
    last_to_mend = f"SUMPRODUCT(MAX({needs_mending}*(ROW(input_places)-MIN(ROW(input_places))+1)))"
    return [
        Check(
            "Assumptions to mend",
            f"SUMPRODUCT({needs_mending})",
            f'INDEX(input_places,{last_to_mend})&", needs mending. "&INDEX(input_verdicts,{last_to_mend})',
        ),
        Check(
            "Rows added to the assumptions",
            f'SUMPRODUCT((listed_names&listed_values<>"")*(assumption_checks=""))'
            f"+ABS(COUNTA(assumption_checks)-{len(_NAMES)})",
            '"a row has been added to the Assumptions sheet, or a Check cell has been cleared. Undo that."',
        ),
    ]


def options_not_followed() -> Check:
    """The basis comes first among the names, so a basis that is beyond the formulas is what gets named."""
    return Check(
        "Options beyond the formulas",
        f'COUNTIF(input_verdicts,"{NEEDS_THE_ADD_IN}")',
        f'"the formulas do not follow this value of "&{_first_with(NEEDS_THE_ADD_IN)}&"."',
    )
