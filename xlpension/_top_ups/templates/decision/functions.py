"""The Functions sheet, which works out the member's results again in Python and compares the two."""

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.template.function_cells import Repeat, add_repeats, call
from xlpension._top_ups.templates.decision import member
from xlpension._top_ups.templates.decision.working import Steps
from xlpension._top_ups.templates.options import ANY_FOUND
from xlpension._top_ups.working.steps import steps_to_the_top_up

# These are runs of arguments that several of the calls share.
_TAX_RATES = "own_pension_tax_rate,own_lump_sum_tax_rate"
_YEARS = "service,years_to_retirement"
_WHOLE_MEMBER = f"salary,transfer_value,{_YEARS},{_TAX_RATES},level,assumptions"
_WITH_OFFER = f"salary,transfer_value,offered_top_up,{_YEARS}"
# Each call, by the key of the step that it repeats.
_CALLS = {
    "annuity": "AFTERTAX_ANNUITY(first_pension,pension_tax,pension_increase,personal_return,payout_years)",
    "db_value": f"DB_VALUE(salary,{_YEARS},own_pension_tax_rate,assumptions)",
    "reached": f"PROVIDENT_VALUE({_WITH_OFFER},own_lump_sum_tax_rate,assumptions)",
    "level_after": f"LEVEL_REACHED({_WITH_OFFER},{_TAX_RATES},assumptions)",
    "exact": f"UCRIT({_WHOLE_MEMBER})",
    "return_needed": f"BREAK_EVEN_RETURN({_WITH_OFFER},{_TAX_RATES},level,assumptions)",
}
_RATE_TOLERANCE = "near"
_AMOUNT_TOLERANCE = "MAX(half_cent,{plain}*sum_slack)"


def write(book: Book, status: Formula, steps: Steps) -> None:
    repeats = []
    for key, formula in _CALLS.items():
        step = steps[key]
        shown = step.column.style.number_format
        tolerance = _RATE_TOLERANCE if shown == styles.PERCENT else _AMOUNT_TOLERANCE
        repeats.append(Repeat(step.column.heading, step.link, formula, shown, tolerance))
    sheet = add_repeats(book, status, repeats, unless=ANY_FOUND)
    _add_member_working(sheet)


def _add_member_working(sheet: Sheet) -> None:
    """One call of MEMBER_WORKING, over three columns whose rows have the number format of each step."""
    formula = f"MEMBER_WORKING({_WHOLE_MEMBER})"
    sheet.section("The working, from one formula")
    sheet.paragraph(formula.replace(",", ", "), styles.NOTE)
    steps = steps_to_the_top_up(member.comparison(), 1.0)
    plain = styles.Style()
    for position, step in enumerate(steps):
        # The array formula stands in the first cell, and fills the rest.
        content = call(formula, fills=(len(steps), 3)) if position == 0 else None
        sheet.add(Cell(content, plain), Cell(None, plain.number(step.style.number_format)), Cell(None, plain))
