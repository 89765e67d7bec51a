"""The frame of a template, which is a workbook for the user to fill in.

A template calculates by plain formulas, and checks those against the worksheet functions where it has them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from xlpension._sheets import self_check, styles
from xlpension._sheets.book import Book, Cell, write_book

_EDITIONS = (
    "Every result comes from plain formulas, which need no Python and no macros, on Windows, on a Mac and on "
    "the web. The Functions sheet works the results out again with xlpension's worksheet functions, and "
    "checks that the two agree. Those need Excel for Windows and the .xlsm edition of this workbook, which "
    "the command xlpension new FOLDER writes."
)
_SELF_CHECK = "Answers that Python knows, worked out again by your spreadsheet."


@dataclass(frozen=True)
class Template:
    """A template: the words of its first sheet, Start here, and the function that adds its other sheets.

    `stem` is its file's name without the suffix. `add_sheets` must add the self-check's sheets last.
    `purpose`, `steps`, `editions` and `method` are the first sheet's text, and `sheets` says what each sheet
    holds. `failure_formula` gives the words that the first sheet shows when the self-check fails.
    """

    stem: str
    title: str
    add_sheets: Callable[[Book], None]
    purpose: str
    steps: Sequence[str]
    sheets: Mapping[str, str]
    method: str
    editions: str = _EDITIONS
    failure_formula: str = self_check.FAILED_AS_FORMULA

    def write(self, stream: BinaryIO) -> None:
        """Write the template as an .xlsx file."""
        write_book(self.title, self.fill, stream)

    def fill(self, book: Book) -> None:
        """Add Start here to the book, and then the other sheets."""
        sheet = book.add_page("Start here", [22, 78])
        sheet.add(Cell(self.title, styles.TITLE))
        sheet.paragraph(self.purpose, styles.DECISION, lines=3)
        self_check.add_verdict(sheet, failed=self.failure_formula)
        sheet.section("How to use it")
        for number, step in enumerate(self.steps, 1):
            sheet.paragraph(f"{number}. {step}")
        sheet.skip()
        sheet.add(
            Cell("Blue on yellow", styles.INPUT), Cell("is for you to change. Leave other cells alone.")
        )
        sheet.section("The sheets")
        for name, holds in {**self.sheets, self_check.SHEET: _SELF_CHECK}.items():
            sheet.add(Cell(name, styles.STRONG), Cell(holds, styles.BODY_WRAPPED))
        sheet.section("With and without macros")
        sheet.paragraph(self.editions)
        sheet.section("Method")
        sheet.paragraph(self.method)
        self.add_sheets(book)
