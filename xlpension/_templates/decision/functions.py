"""The member's results again, through the worksheet functions."""

from xlpension import udfs
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.sheet_data import Value
from xlpension._templates.basis import STANDARD
from xlpension._templates.decision.member import INPUTS
from xlpension._templates.decision.working import Steps
from xlpension._templates.function_cells import Repeat, add_repeats, call

_RATES = "own_pension_tax_rate own_lump_sum_tax_rate"
_TERMS = "service years_to_retirement"
_WHOLE_MEMBER = f"salary transfer_value {_TERMS} {_RATES} level assumptions"
# The step that each function repeats, and the named cells that it is given.
_CALLS = {
    "annuity": (
        "AFTERTAX_ANNUITY",
        "first_pension pension_tax pension_increase personal_return payout_years",
    ),
    "db_value": ("DB_VALUE", f"salary {_TERMS} own_pension_tax_rate assumptions"),
    "reached": (
        "PROVIDENT_VALUE",
        f"salary transfer_value offered_top_up {_TERMS} own_lump_sum_tax_rate assumptions",
    ),
    "level_after": ("LEVEL_REACHED", f"salary transfer_value offered_top_up {_TERMS} {_RATES} assumptions"),
    "exact": ("UCRIT", _WHOLE_MEMBER),
    "return_needed": (
        "BREAK_EVEN_RETURN",
        f"salary transfer_value offered_top_up {_TERMS} {_RATES} level assumptions",
    ),
}


def write(book: Book, status: Formula, steps: Steps) -> None:
    sheet = book.add_sheet("Functions", [30, 19, 19, 11, 62], landscape=True)
    repeats = []
    for key, (function, arguments) in _CALLS.items():
        step, (text, value) = steps[key], _called(function, arguments, steps)
        shown = step.column.style.number_format
        tolerance = "near" if shown == styles.PERCENT else "MAX(half_cent,{plain}*sum_slack)"
        repeats.append(Repeat(step.column.heading, step.link, text, float(str(value)), shown, tolerance))
    add_repeats(sheet, status, repeats)
    _add_working(sheet, steps)


def _add_working(sheet: Sheet, steps: Steps) -> None:
    text, table = _called("MEMBER_WORKING", _WHOLE_MEMBER, steps)
    assert isinstance(table, list)
    sheet.section("The working, from one formula")
    sheet.paragraph(text.replace(",", ", "), styles.NOTE)
    formats = {step.column.heading: step.column.style.number_format for step in steps.values()}
    for at, (label, value, symbols) in enumerate(table):
        first: Formula | Value = label if at else call(text, label, fills=(len(table), 3))
        sheet.add(
            Cell(first, styles.Style()),
            Cell(value, styles.Style().number(formats[label])),
            Cell(symbols, styles.Style()),
        )


def _called(function: str, arguments: str, steps: Steps) -> tuple[str, object]:
    """The call's text, and what the function answers to the cells as they are first filled."""
    cells: dict[str, object] = {"assumptions": udfs.BASIS_TABLE(), **vars(STANDARD)}
    cells |= {each.name: each.value for each in INPUTS} | {step.name: step.value for step in steps.values()}
    names = arguments.split()
    return f"{function}({','.join(names)})", getattr(udfs, function)(*(cells[name] for name in names))
