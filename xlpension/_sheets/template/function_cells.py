"""Cells that call a worksheet function where the functions are there, and stay quiet elsewhere.

A template is stored as it stands without the functions, since none has run in it and previews show that.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import count_failures, start_page
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING, STRONG, TOTAL

_AGREE = "When last calculated, the worksheet functions agreed with the plain formulas."
_ABSENT = "The worksheet functions have not answered here, so only the plain formulas were used."
_DIFFER = "Warning: the worksheet functions and the plain formulas differ. See the Functions sheet."
# This status line reads the cell named `differences`, which each Functions sheet must define.
AGREEMENT = Formula(f'IF(functions_on="Yes",IF(differences=0,"{_AGREE}","{_DIFFER}"),"{_ABSENT}")', _ABSENT)


def call(text: str, fills: tuple[int, int] | None = None) -> Formula:
    """A cell's formula that works out `text` only where the functions answer. Its stored result is blank."""
    return Formula(when_on(text), "", fills)


def when_on(text: str) -> str:
    """The formula `text`, changed to give a blank where the functions do not answer."""
    return f'IF(functions_on="Yes",{text},"")'


def agreement(first: str, second: str, tolerance: str) -> str:
    """A formula that gives OK if two cells are numbers within `tolerance`, and otherwise DIFFERS."""
    return f'IF(IFERROR(ABS({first}-{second})<={tolerance},FALSE),"OK","DIFFERS")'


def probe(unless: str = "") -> Cell:
    """The cell named functions_on, which says Yes if the worksheet functions answer.

    While the formula `unless` is true, it says No, so that no function is called.
    """
    text = 'IF(ISNUMBER(AFTERTAX_ANNUITY(1,0,0,0,1)),"Yes","No")'
    if unless:
        text = f'IF({unless},"No",{text})'
    # LibreOffice works out only array formulas on opening, and would otherwise keep a Yes from Excel.
    return Cell(Formula(text, "No", fills=(1, 1)), STRONG.right(), name="functions_on")


@dataclass(frozen=True)
class Repeat:
    """A result of the plain formulas, and in `text` the call to a worksheet function that must give the same.

    `shown` is the number format of both. `tolerance` is a formula, in which {plain} is the plain result's
    cell.
    """

    label: str
    plain: Formula
    text: str
    shown: str
    tolerance: str = "MAX(1,ABS({plain}))*slack"


def add_repeats(
    book: Book, status: Formula, repeats: Sequence[Repeat], widths: Sequence[float] = (), unless: str = ""
) -> Sheet:
    """Start the Functions sheet, with a row for each repeat and the count of those that differ.

    The sheet prints on its side, unless it is given `widths` of its own. `unless` is as for `probe`.
    """
    sheet = book.add_page("Functions", widths or [30, 19, 19, 11, 62], landscape=not widths)
    introduction = (
        "The results again, from Python. They are blank until the functions have answered. If one "
        "shows an error, ERROR_REASON(that cell) says why."
    )
    start_page(sheet, "The same through the functions", introduction, status)
    sheet.add(Cell("Have the functions answered?"), probe(unless))
    sheet.skip()
    columns_left = len(sheet.widths) - 4
    text_headings = [Cell("Agree?", HEADING), Cell("The call", HEADING, span=columns_left)]
    sheet.headings("Result", "By plain formulas", "By the function", *text_headings)
    first = sheet.next_row
    for row, repeat in enumerate(repeats, first):
        agrees = agreement(f"B{row}", f"C{row}", repeat.tolerance.format(plain=f"B{row}"))
        # Where there is no answer, a plain formula says so in words and a function gives an error.
        sheet.add(
            Cell(repeat.label),
            Cell(repeat.plain, BODY.number(repeat.shown)),
            Cell(call(repeat.text), BODY.number(repeat.shown)),
            Cell(call(f'IF(AND(ISTEXT(B{row}),ISERROR(C{row})),"OK",{agrees})'), STRONG),
            Cell(repeat.text.replace(",", ", "), BODY_WRAPPED, span=columns_left),
        )
    checks = f"D{first}:D{sheet.next_row - 1}"
    sheet.alarm(checks, f'$D{first}="DIFFERS"')
    differences = Cell(call(count_failures(checks)), TOTAL.number(COUNT), name="differences")
    sheet.add(Cell("Results that differ", TOTAL), differences)
    return sheet
