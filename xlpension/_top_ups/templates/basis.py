"""The Assumptions and Factors sheets of the two templates on the fixed-term formulas.

Both open on the paper's assumptions, and show a notice that counts how many of those the user has kept.
"""

from collections.abc import Sequence

from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.factors import factors_page
from xlpension._sheets.styles import BODY, COUNT, NOTE, TOTAL, UNIT_FORMATS
from xlpension._sheets.template.input_cells import Input, write_assumptions_sheet
from xlpension._top_ups.inputs.basis_notice import PAPERS_RULES
from xlpension._top_ups.model.assumptions import PAPER_DEFINITIONS, Assumptions
from xlpension._top_ups.working.factors import factors

STANDARD = Assumptions()
METHOD = (
    "The model is that of J. M. Nevin and J. Swart, ORiON 11, pp. 19-40. Rates are constant and certain. "
    "Death, early leaving and changes in tax are not modelled."
)
_ALL_KEPT = f"The assumptions are {PAPERS_RULES}. They may not suit a fund today."
_SOME_KEPT = f" of the {len(PAPER_DEFINITIONS)} assumptions still match the {PAPERS_RULES}."
NOTICE = Formula(
    f'IF(kept_from_1995=ROWS(basis_of_1995),"{_ALL_KEPT}",kept_from_1995&"{_SOME_KEPT}")', _ALL_KEPT
)
INPUTS = [Input(PAPER_DEFINITIONS[name], name, value) for name, value in STANDARD.values().items()]


def write_assumptions(book: Book, status: Formula, objective: Sequence[Input], *advice: str) -> None:
    """`objective` are the rows above the assumptions, such as the target. `advice` joins the introduction."""
    write_assumptions_sheet(book, status, NOTICE, INPUTS, objective, advice)


def bad_assumptions(objective: Sequence[Input] = ()) -> str:
    """The formula that counts the rows of the Assumptions sheet whose check fails or has been deleted.

    A row that the user inserts has no check, and is for the Options sheet to judge.
    """
    return f'MAX(COUNTA(assumption_checks),{len(objective) + len(INPUTS)})-COUNTIF(assumption_checks,"OK")'


def write_factors(book: Book, status: Formula) -> None:
    """The shared factors, and below them a copy of the paper's assumptions for the notice to compare with."""
    sheet = factors_page(book, [27, 23, 16, 50], status, factors(STANDARD))
    sheet.section("The paper's basis of 1995")
    sheet.paragraph("Used only to tell you how many assumptions are still the paper's.", NOTE)
    first = sheet.next_row
    for name, value in STANDARD.values().items():
        quantity = PAPER_DEFINITIONS[name]
        sheet.add(Cell(quantity.label, span=2), Cell(value, BODY.number(UNIT_FORMATS[quantity.unit])))
    sheet.name("basis_of_1995", sheet.reference(3, first, sheet.next_row - 1))
    # Each is compared by its name and not by its position, since a user may insert a row among them.
    matches = (f"IF({name}=C{row},1,0)" for row, name in enumerate(PAPER_DEFINITIONS, first))
    kept = Formula("+".join(matches), len(PAPER_DEFINITIONS))
    sheet.add(
        Cell("Assumptions that match", TOTAL, span=2),
        Cell(kept, TOTAL.number(COUNT), name="kept_from_1995"),
    )
