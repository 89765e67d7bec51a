"""The report's list of the answers that a run was given, each with the value before and after."""

from collections.abc import Iterator

from xlpension._inputs.cells.amended import as_shown
from xlpension._inputs.lists.column_uses import ColumnUse
from xlpension._sheets.book import Book, Cell, Formula
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY_WRAPPED, HEADING
from xlpension._top_ups.inputs.answers.filled_workbook import ALL_MEMBERS, BLANK_CODE, QUESTIONS
from xlpension._top_ups.inputs.answers.lines import LAPSED, LEFT_OUT, AnswerOutcome
from xlpension._top_ups.job.results import Run

_HEADINGS = ("Member", "Column", "Answer", "Before", "After", "What it was about")
_Row = tuple[str, str, str, str, str, str]


def write(book: Book, run: Run, status: Formula) -> None:
    """Add the sheet, if the run had answers."""
    if not run.answering.given.are_any:
        return
    sheet = book.add_sheet("Answers", [14, 22, 16, 18, 18, 50], landscape=True)
    source = run.answering.given.source
    introduction = f"As run: the answers from {source}. The members' own cells were not changed."
    start_page(sheet, "Answers", introduction, status)
    heading_row = sheet.add(*(Cell(heading, HEADING) for heading in _HEADINGS))
    sheet.freeze(heading_row, heading_row)
    for row in (*map(_on_a_query, run.answering.outcomes), *_on_the_file(run)):
        sheet.add(*(Cell(text, BODY_WRAPPED) for text in row))


def _on_a_query(outcome: AnswerOutcome) -> _Row:
    line = outcome.line
    is_on_a_cell = outcome.row is not None and outcome.column is not None
    before = (outcome.before or BLANK_CODE) if is_on_a_cell else outcome.before
    after = (outcome.after or BLANK_CODE) if is_on_a_cell else outcome.after
    about = line.seen
    if outcome.result == LEFT_OUT:
        after = "Left out"
    elif outcome.result == LAPSED:
        after = "Lapsed"
        about = f"The answer was not used, since {outcome.why}."
    return line.member, outcome.heading, as_shown(line.answer), before, after, about


def _on_the_file(run: Run) -> Iterator[_Row]:
    """The answers on columns, on codes and on the whole file."""
    given = run.answering.given
    uses: dict[int | None, ColumnUse] = {use.column: use for use in run.column_uses}
    headings = run.roster.table.headings
    for answer in given.columns:
        use = uses.get(answer.column_among(headings))
        name = answer.heading or f"column {answer.letter}"
        yield ALL_MEMBERS, name, answer.use, "", use.taken_for if use else "Lapsed", "What the column holds."
    for code in given.codes:
        use = uses.get(code.column.column_among(headings))
        after = code.meaning if use and use.fields else "Not used"
        yield (
            ALL_MEMBERS,
            code.column.heading,
            code.meaning,
            code.code or BLANK_CODE,
            after,
            "What a code means.",
        )
    for name, setting in given.settings.items():
        after = (run.roster.table.grid.sheet or "Lapsed") if name == "sheet" else str(setting.value)
        yield (
            ALL_MEMBERS,
            "",
            str(setting.value),
            "",
            after,
            f"The question on the whole file: {QUESTIONS[name]}.",
        )
