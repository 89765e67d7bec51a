"""The member's results again, through the worksheet functions."""

from xlpension import udfs
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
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
        step, text = steps[key], _call_text(function, arguments)
        shown = step.column.style.number_format
        tolerance = "near" if shown == styles.PERCENT else "MAX(half_cent,{plain}*sum_slack)"
        repeats.append(Repeat(step.column.heading, step.link, text, shown, tolerance))
    add_repeats(sheet, status, repeats)
    _add_working(sheet, steps)


def _add_working(sheet: Sheet, steps: Steps) -> None:
    text = _call_text("MEMBER_WORKING", _WHOLE_MEMBER)
    sheet.section("The working, from one formula")
    sheet.paragraph(text.replace(",", ", "), styles.NOTE)
    formats = {step.column.heading: step.column.style.number_format for step in steps.values()}
    # Any member's working has the same rows.
    labels = [label for label, *_ in udfs.MEMBER_WORKING(1, 1, 1, 1)]
    for at, label in enumerate(labels):
        sheet.add(
            Cell(None if at else call(text, fills=(len(labels), 3)), styles.Style()),
            Cell(None, styles.Style().number(formats[label])),
            Cell(None, styles.Style()),
        )


def _call_text(function: str, arguments: str) -> str:
    return f"{function}({','.join(arguments.split())})"
