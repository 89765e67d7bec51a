"""The sheets on which the user says what each column is, and what their own codes mean."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._base.assumptions import definitions
from xlpension._base.quantity import Choice
from xlpension._base.text_direction import Verbatim
from xlpension._inputs.cells import quote, says_nothing
from xlpension._inputs.cells.amended import as_shown, unamended
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.column_choices import IGNORE, ColumnAnswer
from xlpension._inputs.lists.column_uses import ColumnUse, column_uses
from xlpension._inputs.lists.table import Table
from xlpension._sheets.book import Book, Cell, Sheet
from xlpension._sheets.styles import BODY, BODY_WRAPPED, COUNT, HEADING, STRONG
from xlpension._top_ups.inputs.answers import filled_workbook as names
from xlpension._top_ups.inputs.answers.codes import MEANT
from xlpension._top_ups.inputs.answers.filled_workbook import MEANINGS, QUESTIONS, USES, CodeAnswer
from xlpension._top_ups.inputs.member_fields import field_help
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.report.queries.layout import ROWS, TO_FILL_IN, add_headings, start_list

_FIELD_NAMES = "field_names"
_ABOUT_COLUMNS = (
    f"Check what each column of the member file was taken for. To say otherwise, choose a field under "
    f"{names.USE_AS}: the sheet Fields explains them. Choose '{IGNORE}' to confirm that a column may be "
    "passed over. Where you leave a yellow cell blank, xlpension decides again on each run."
)
ABOUT_CODES = (
    f"These are the values in the columns of status, sex and pay period. Under {names.MEANS}, say what any "
    "of them means that was not understood, or was misread."
)
COLUMN_HEADINGS = (names.LETTER, names.HEADING, "Some of its values", "Taken for", "Why", names.USE_AS)
CODE_HEADINGS = (names.LETTER, names.HEADING, names.CODE, ROWS, "Taken as", names.MEANS)
_USE_AS_COLUMN = len(COLUMN_HEADINGS)
_VALUES_SHOWN = 4
_ROWS_SAMPLED = 2000
_MOST_CODES = 50
_NOT_IN_THE_FILE = "It is not in this file."
_NOT_READ = "The run stopped before it found the members."


class ColumnLine(NamedTuple):
    letter: str
    heading: str
    values: str
    taken_for: str
    why: str
    use_as: str


class CodeLine(NamedTuple):
    letter: str
    heading: str
    code: str
    rows: int | None
    taken_as: str
    means: str
    field: str


def column_lines(audit: Audit) -> list[ColumnLine]:
    """A line for each column of the member file, and for each answer whose column the file lacks."""
    table = audit.roster.table if audit.roster else None
    lines = list(_columns_of(table)) if table else []
    for answer in audit.answering.given.columns:
        if _waits_for_its_column(table, answer):
            why = _NOT_IN_THE_FILE if table else _NOT_READ
            lines.append(ColumnLine(answer.letter, answer.heading, "", "", why, answer.use))
    return lines


def add_columns(book: Book, audit: Audit) -> None:
    lines = column_lines(audit)
    # The questions stand above the list even when it is empty.
    sheet = start_list(book, names.COLUMNS, _ABOUT_COLUMNS, [10, 28, 34, 19, 28, 20], max(len(lines), 1))
    _add_questions(sheet, audit)
    sheet.gap()
    rows = add_headings(sheet, COLUMN_HEADINGS, len(lines))
    for *texts, use_as in lines:
        sheet.add(*(Cell(Verbatim(text), BODY_WRAPPED) for text in texts), Cell(use_as or None, TO_FILL_IN))
    if rows:
        sheet.drop_down(_FIELD_NAMES, _USE_AS_COLUMN, rows[0], rows[-1])


def code_lines(audit: Audit) -> list[CodeLine]:
    """A line for each code in the member file, and for each answer whose column the file lacks."""
    table = audit.roster.table if audit.roster else None
    answers = audit.answering.given.codes
    lines = list(_codes_of(table, answers)) if table else []
    for answer in answers:
        column = answer.column
        if _waits_for_its_column(table, column):
            code = answer.code or names.BLANK_CODE
            lines.append(CodeLine(column.letter, column.heading, code, None, "", answer.meaning, column.use))
    return lines


def add_codes(book: Book, audit: Audit) -> None:
    """Add the sheet, if the file has a column of codes or an earlier answer gave some."""
    lines = code_lines(audit)
    if not lines:
        return
    sheet = start_list(book, names.CODES, ABOUT_CODES, [10, 30, 30, 10, 22, 20], len(lines))
    add_headings(sheet, CODE_HEADINGS, len(lines))
    for line in lines:
        row = sheet.add(
            *(Cell(Verbatim(text), BODY_WRAPPED) for text in (line.letter, line.heading, line.code)),
            Cell(line.rows, BODY.number(COUNT)),
            Cell(line.taken_as, BODY_WRAPPED),
            Cell(line.means or None, TO_FILL_IN),
        )
        sheet.drop_down(MEANINGS[line.field], len(CODE_HEADINGS), row)


def add_fields(book: Book) -> None:
    """The list behind the drop-downs of Use as, which is too long for a drop-down to hold itself."""
    about = f"These are the choices for {names.USE_AS}, on the sheet {names.COLUMNS}."
    sheet = start_list(book, "Fields", about, [24, 110], len(USES))
    first_row = sheet.headings("Field", Cell("What the column holds", HEADING)) + 1
    for use in USES:
        sheet.add(Cell(use), Cell(meaning_of_use(use), BODY_WRAPPED))
    sheet.name(_FIELD_NAMES, sheet.reference(1, first_row, sheet.next_row - 1))


def meaning_of_use(use: str) -> str:
    return "Nothing that bears on a top-up. It is not read." if use == IGNORE else field_help(use)


def which_sheet_was_read(audit: Audit) -> str:
    sheet_read = audit.roster.table.grid.sheet if audit.roster else None
    return f"{quote(sheet_read)} was read." if sheet_read else "No sheet was read."


def _add_questions(sheet: Sheet, audit: Audit) -> None:
    """The questions on the whole file. That on its sheets is asked only where there is a choice."""
    answered = {name: str(setting.value) for name, setting in audit.answering.given.settings.items()}
    chosen_sheet = audit.chosen_sheet or answered.get("sheet")
    if chosen_sheet or len(audit.sheets) > 1:
        _add_question(sheet, "sheet", which_sheet_was_read(audit), chosen_sheet, audit.sheets)
    for name, definition in definitions(MemberRules).items():
        if name in QUESTIONS and isinstance(definition, Choice):
            about = f"{definition.help} This is the setting {name}."
            _add_question(sheet, name, about, answered.get(name), definition.options)


def _add_question(sheet: Sheet, name: str, about: str, answer: str | None, options: Sequence[str]) -> None:
    row = sheet.add(
        Cell(QUESTIONS[name], STRONG, span=2),
        Cell(about, BODY_WRAPPED, span=3),
        Cell(Verbatim(answer or ""), TO_FILL_IN),
    )
    sheet.drop_down(options, _USE_AS_COLUMN, row)


def _waits_for_its_column(table: Table | None, answer: ColumnAnswer) -> bool:
    """Whether the answer's column is absent from this file, and the answer is kept for a later one.

    An answer that knows its column only by its letter is not kept, as another column may take that letter.
    """
    return answer.goes_by_heading and not (table and answer.headed_alike(table.headings))


def _columns_of(table: Table) -> Iterator[ColumnLine]:
    for use in column_uses(table):
        why = f"{use.why} Nobody has confirmed this." if use.is_unconfirmed else use.why
        values = _some_values(table, use.column)
        yield ColumnLine(*_letter_and_heading(table, use.column), values, use.taken_for, why, use.choice)


def _letter_and_heading(table: Table, column: int) -> tuple[str, str]:
    return get_column_letter(column + 1), as_shown(table.headings[column])


def _some_values(table: Table, column: int) -> str:
    """The first few different values, from all the rows if the first rows have too few."""
    grid = unamended(table.grid)
    values: dict[str, None] = {}
    for rows in (table.rows_beneath[:_ROWS_SAMPLED], table.rows_beneath[_ROWS_SAMPLED:]):
        if len(values) < _VALUES_SHOWN:
            different, _ = distinct_cells(grid.column(column, rows))
            values |= dict.fromkeys(filter(None, map(as_shown, different[: _VALUES_SHOWN + 1])))
    return ", ".join(quote(value) for value in list(values)[:_VALUES_SHOWN]) or "It is empty."


def _codes_of(table: Table, answers: Sequence[CodeAnswer]) -> Iterator[CodeLine]:
    for use in column_uses(table):
        answered = [answer for answer in answers if answer.column.column_among(table.headings) == use.column]
        fields = [*table.fields_of(use.column), *(answer.column.use for answer in answered)]
        if field := next((field for field in fields if field in MEANINGS), None):
            yield from _codes_in(table, use, field, {answer.code: answer.meaning for answer in answered})


def _codes_in(table: Table, use: ColumnUse, field: str, answered: Mapping[str, str]) -> Iterator[CodeLine]:
    """The commonest codes of a column, and any others that have been answered."""
    different, which = distinct_cells(unamended(table.grid).column(use.column, table.ledger.rows_read))
    counts = np.bincount(which, minlength=len(different))
    rows_by_code = Counter(dict.fromkeys(answered, 0))
    cell_by_code: dict[str, object] = {}
    for index in np.argsort(-counts, kind="stable")[:_MOST_CODES].tolist():
        code = as_shown(different[index])
        rows_by_code[code] += int(counts[index])
        cell_by_code.setdefault(code, different[index])
    cells = {code: cell_by_code.get(code, code) for code, _ in rows_by_code.most_common()}
    as_read = [answered.get(code, cell) for code, cell in cells.items()]
    meanings = MEANT[field](as_read, table.headings[use.column], table.headings)
    for (code, cell), meaning in zip(cells.items(), meanings, strict=True):
        taken_as = meaning or ("not given" if says_nothing(cell) else "not understood")
        yield CodeLine(
            *_letter_and_heading(table, use.column),
            code=as_shown(cell) or names.BLANK_CODE,
            rows=rows_by_code[code] or None,
            taken_as=taken_as if use.fields else use.taken_for,
            means=answered.get(code, ""),
            field=field,
        )
