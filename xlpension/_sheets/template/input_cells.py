"""A cell that the user types in, with a check beside it. Validation alone would miss a pasted value."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlpension._base.quantity import Choice, Definition, Quantity, Typed
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.sheet_data import Value

# This is the serial number of 31 December 2199.
_LAST_DAY = 109_574


@dataclass(frozen=True)
class Input:
    """A cell for the user to type in, with the `value` that it ships with.

    `name` is the cell's name in formulas. `if_blank` says what a blank means, where one is allowed.
    """

    quantity: Quantity | Choice
    name: str
    value: Value | None
    if_blank: str = ""


def is_valid(quantity: Quantity, cell: str, low: str, high: str, may_be_blank: bool) -> str:
    """A test that the cell has a number between the formulas `low` and `high`, and is whole if it must be."""
    above = ">=" if quantity.low_allowed else ">"
    tests = [f"ISNUMBER({cell})", f"{cell}{above}{low}", f"{cell}<={high}"]
    if quantity.unit == "whole":
        tests.append(f"{cell}=INT({cell})")
    in_range = f"AND({','.join(tests)})"
    return f'OR({cell}="",{in_range})' if may_be_blank else in_range


def _is_within_limits(quantity: Quantity, cell: str, may_be_blank: bool = False) -> str:
    return is_valid(quantity, cell, f"{quantity.low:g}", f"{quantity.high:G}", may_be_blank)


def as_day(cell: str) -> str:
    """A formula for a date's serial number, from a date or from text such as 2027-03-01.

    Anything else is left as it is.
    """
    is_iso_text = f'AND(LEN({cell})=10,MID({cell},5,1)="-",MID({cell},8,1)="-")'
    return f"IF(ISNUMBER({cell}),INT({cell}),IF({is_iso_text},DATEVALUE({cell}),{cell}))"


def is_allowed(definition: Definition, cell: str) -> str:
    """A test that a cell, which is not blank, holds what the definition allows.

    Free text and lists of several choices are not tested.
    """
    if isinstance(definition, Quantity):
        in_range = _is_within_limits(definition, cell)
        return f'IF({cell}="{definition.word}",TRUE,{in_range})' if definition.word else in_range
    if isinstance(definition, Choice) and not definition.many:
        return "OR(" + ",".join(f'{cell}="{option}"' for option in definition.options) + ")"
    if isinstance(definition, Typed) and definition.kind == "date":
        return f"AND(ISNUMBER({as_day(cell)}),{as_day(cell)}>0,{as_day(cell)}<={_LAST_DAY})"
    return "TRUE"


def write_assumptions_sheet(
    book: Book,
    status: Formula,
    notice: Formula | str,
    assumptions: Sequence[Input],
    objective: Sequence[Input] = (),
    advice: Sequence[str] = (),
) -> None:
    """Add a template's Assumptions sheet. The sentences of `advice` go in its introduction.

    The inputs of the `objective`, such as a target and a budget, come first, and are outside the range named
    `assumptions`. The commands read this sheet, so nothing but names and values stands under the headings.
    """
    name_width = max(24, *(len(assumption.name) + 2 for assumption in assumptions))
    sheet = book.add_page("Assumptions", [name_width, 17, 9, 58, 28], landscape=len(assumptions) < 20)
    introduction = "Change the values, and keep the names and the rows. Write a rate with its % sign."
    start_page(sheet, "Assumptions", " ".join([introduction, *advice]), status)
    sheet.paragraph(notice, styles.NOTICE)
    add_inputs(sheet, [*objective, *assumptions], "assumption_checks", labelled=False)
    first_row = sheet.next_row - len(assumptions)
    last_row = sheet.next_row - 1
    sheet.name("assumptions", f"Assumptions!$A${first_row}:$B${last_row}")
    sheet.name("assumption_values", sheet.reference(2, first_row, last_row))


def add_inputs(sheet: Sheet, inputs: list[Input], checks_name: str, labelled: bool) -> None:
    """Add headings, and then a row of five columns for each input.

    A row starts with the input's label if `labelled`, and otherwise with its name. It ends with a check,
    which shows "OK" or the cure. `checks_name` is given to the range of those checks.
    """
    sheet.headings(
        "Figure" if labelled else "Name",
        "Value",
        *(Cell(heading, styles.HEADING) for heading in ("Symbol", "Meaning", "Check")),
    )
    first_row = sheet.next_row
    for typed_input in inputs:
        _add_input(sheet, typed_input, labelled)
    last_row = sheet.next_row - 1
    sheet.name(checks_name, sheet.reference(5, first_row, last_row))
    sheet.alarm(f"E{first_row}:E{last_row}", f'$E{first_row}<>"OK"')


def _add_input(sheet: Sheet, typed_input: Input, labelled: bool) -> None:
    quantity = typed_input.quantity
    name = typed_input.name
    if isinstance(quantity, Choice):
        valid = is_allowed(quantity, name)
    else:
        valid = _is_within_limits(quantity, name, may_be_blank=bool(typed_input.if_blank))
    row = sheet.add(
        Cell(quantity.label if labelled else name),
        Cell(typed_input.value, styles.INPUT.number(styles.format_of(quantity)), name=name),
        Cell(quantity.symbol),
        Cell(quantity.help_with(typed_input.if_blank), styles.BODY_WRAPPED),
        Cell(Formula(f'IF(IFERROR({valid},FALSE),"OK","{quantity.cure}")', "OK"), styles.BODY_WRAPPED),
        lines=2,
    )
    sheet.validate(quantity, 2, row)
