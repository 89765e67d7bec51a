"""Why a settlement was refused, for the ribbon, when that is more than a message can hold."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from xlpension._base.saving import Output
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, write_book

_TITLE = "Why nothing was settled"


def problems_output(problems: Sequence[str], path: Path) -> Output:
    return path, partial(write_book, _TITLE, partial(_fill, problems), is_report=True)


def _fill(problems: Sequence[str], book: Book) -> None:
    sheet = book.add_page("Problems", [76])
    sheet.add(Cell(_TITLE, styles.TITLE))
    sheet.paragraph("Mend these, switch to the offer, and press Settle again.", styles.NOTE)
    for problem in problems:
        sheet.add(Cell(problem, styles.BODY_WRAPPED))
