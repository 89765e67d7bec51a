"""The page that a template opens on."""

from collections.abc import Mapping, Sequence

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell

_EDITIONS = (
    "Every result comes from plain formulas, which need no Python and no macros, on Windows, on a Mac and on "
    "the web. The Functions sheet works the results out again with xlpension's worksheet functions, and "
    "checks that the two agree. Those need Excel for Windows and the .xlsm edition of this workbook, which "
    "the command xlpension new FOLDER writes."
)
_SOURCE = (
    "The model is that of J. M. Nevin and J. Swart, ORiON 11, pp. 19-40. Rates are constant and certain. "
    "Death, early leaving and changes in tax are not modelled."
)


def write_how_to(
    book: Book,
    title: str,
    purpose: str,
    steps: Sequence[str],
    sheets: Mapping[str, str],
    method: str = _SOURCE,
    editions: str = _EDITIONS,
) -> None:
    sheet = book.add_sheet("Start here", [22, 78])
    sheet.fit_one_page()
    sheet.add(Cell(title, styles.TITLE))
    sheet.paragraph(purpose, styles.DECISION, lines=3)
    sheet.section("How to use it")
    for number, step in enumerate(steps, 1):
        sheet.paragraph(f"{number}. {step}")
    sheet.skip()
    sheet.add(Cell("Blue on yellow", styles.INPUT), Cell("is for you to change. Leave other cells alone."))
    sheet.section("The sheets")
    for name, holds in sheets.items():
        sheet.add(Cell(name, styles.STRONG), Cell(holds, styles.BODY_WRAPPED))
    sheet.section("With and without macros")
    sheet.paragraph(editions)
    sheet.section("Method")
    sheet.paragraph(method)
