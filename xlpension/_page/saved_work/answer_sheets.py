"""The saved work's sheets of answers, which have the headings of a query workbook's."""

from collections.abc import Iterable, Sequence

from xlpension._page.answers import lasting_reference
from xlpension._page.rewording import CODES
from xlpension._page.saved_work.cells import as_it_was
from xlpension._sheets.book import Book, Cell, Sheet
from xlpension._sheets.styles import HEADING, NOTE, STRONG, TITLE
from xlpension._top_ups.inputs.answers import filled_workbook as names
from xlpension._top_ups.inputs.answers.filled_workbook import BLANK_CODE, QUESTIONS, Answers

_ABOUT = "Every run of this workbook uses these answers, unless it is given a query workbook."


def add(book: Book, answers: Answers) -> None:
    if answers.lines:
        _add_lines(book, answers)
    if answers.every_column or answers.settings:
        _add_columns(book, answers)
    if answers.codes:
        sheet = _start(book, names.SAVED_CODES, CODES, [10, 30, 30, 20])
        rows = (
            (code.column.letter, code.column.heading, code.code or BLANK_CODE, code.meaning)
            for code in answers.codes
        )
        _add_list(sheet, (names.LETTER, names.HEADING, names.CODE, names.MEANS), rows)


def _add_lines(book: Book, answers: Answers) -> None:
    headings = (names.MEMBER, names.NAME, names.CELL, names.ANSWER, names.SEEN, names.REFERENCE)
    sheet = _start(book, names.SAVED_LINES, "Answers to the queries", [14, 24, 10, 18, 100, 20])
    sheet.hide_column(len(headings))
    rows = (
        (line.member, line.name, line.cell, line.answer, line.seen, lasting_reference(line))
        for line in answers.lines
    )
    _add_list(sheet, headings, rows)


def _add_columns(book: Book, answers: Answers) -> None:
    sheet = _start(book, names.SAVED_COLUMNS, "What each column holds", [10, 40, 30])
    for name, setting in answers.settings.items():
        sheet.add(Cell(QUESTIONS[name], STRONG, span=2), as_it_was(setting.value))
    # Columns that are headed alike are told apart by their letters, so each of those needs a row.
    uses = {
        (letter, column.heading): ""
        for column in answers.every_column
        if not column.goes_by_heading
        for letter in column.letters_alike
    }
    uses |= {(column.letter, column.heading): column.use for column in answers.columns}
    rows = ((letter, heading, use) for (letter, heading), use in uses.items())
    _add_list(sheet, (names.LETTER, names.HEADING, names.USE_AS), rows)


def _start(book: Book, name: str, title: str, widths: Sequence[float]) -> Sheet:
    sheet = book.add_sheet(name, widths, landscape=True)
    sheet.add(Cell(title, TITLE))
    sheet.paragraph(_ABOUT, NOTE)
    return sheet


def _add_list(sheet: Sheet, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    sheet.add(*(Cell(heading, HEADING) for heading in headings))
    for row in rows:
        sheet.add(*map(as_it_was, row))
