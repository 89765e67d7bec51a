"""A report's Basis sheet, which shows a reviewer the run's assumptions, checks, inputs and method.

Call `start_basis`, add any sections of the job's own, and then call `finish_basis`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlpension._base.plurals import plural
from xlpension._base.quantity import Definition
from xlpension._base.version import __version__
from xlpension._runs.record import Record
from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import count_failures, start_page
from xlpension._sheets.self_check import unless_failed
from xlpension._sheets.styles import AS_RUN, BODY, BODY_WRAPPED, HEADING

_PASSED = "Every check on the Basis sheet passes."
FAILED = "Warning: a check on the Basis sheet fails. Do not rely on these figures."


@dataclass(frozen=True)
class Check:
    """A figure that was `found`, which must be within `allowed` of the one `expected`.

    `shown` is the number format of all three.
    """

    label: str
    found: Formula | float
    expected: Formula | float
    allowed: float
    shown: str

    @property
    def passes(self) -> bool:
        return abs(_number_in(self.found) - _number_in(self.expected)) <= self.allowed


def _number_in(figure: Formula | float) -> float:
    """Python's value for the figure, in which a blank counts as 0."""
    return float(Cell(figure).shown or 0)


def status_of(checks: Sequence[Check]) -> Formula:
    """The status line for each of the report's sheets, which warns if a check or the self-check fails."""
    passes = all(check.passes for check in checks)
    status = Formula(f'IF(checks_failed>0,"{FAILED}","{_PASSED}")', _PASSED if passes else FAILED)
    return unless_failed(status)


def notices(record: Record) -> list[str]:
    """The sentences that a report's first page must have about the assumptions and the input."""
    sentences = [record.notice]
    if count := len(record.warnings):
        sentences.append(f"The Basis sheet has {count} {plural(count, 'warning')} about the input.")
    return sentences


def as_run_page(
    book: Book, name: str, widths: Sequence[float], title: str, about: str, status: Formula
) -> Sheet:
    """Start a page of stored figures, whose introduction says that it does not recalculate."""
    sheet = book.add_page(name, widths)
    start_page(sheet, title, f"{about} This page is as run, and does not recalculate.", status)
    return sheet


def start_basis(book: Book, record: Record, definitions: Mapping[str, Definition], status: Formula) -> Sheet:
    """Add the Basis sheet and list the assumptions. Formulas can read each assumption's cell by its name."""
    sheet = book.add_sheet("Basis", [25, 27, 17, 17, 17, 36], landscape=True)
    introduction = "Grey cells hold what was run. To change one, run xlpension again."
    start_page(sheet, "Basis, checks and method", introduction, status)
    sheet.paragraph(record.notice, styles.NOTICE)
    sheet.section("Assumptions")
    sheet.headings(
        "Assumption",
        Cell("Name", HEADING),
        "Value",
        Cell("Origin", HEADING, span=2),
        Cell("Meaning", HEADING),
    )
    for name, value in record.assumptions.items():
        definition = definitions[name]
        label = f"{definition.label} ({definition.symbol})" if definition.symbol else definition.label
        sheet.add(
            Cell(label, BODY_WRAPPED),
            Cell(name),
            Cell(value, AS_RUN.number(styles.format_of(definition)), name=name),
            Cell(record.origins[name], BODY_WRAPPED, span=2),
            Cell(definition.help, BODY_WRAPPED),
        )
    return sheet


def finish_basis(sheet: Sheet, record: Record, checks: Sequence[Check], method: Sequence[str]) -> None:
    """Add the checks, the record of the run, and the paragraphs of the `method`."""
    _add_checks(sheet, checks)
    add_record(sheet, record)
    sheet.section("Method")
    for paragraph in method:
        sheet.paragraph(paragraph)


def add_record(sheet: Sheet, record: Record, *opening: tuple[str, str]) -> None:
    """Add a section with the input files, the versions, the date, and the warnings and notes.

    `opening` has a label and a text for each row that is to come before those.
    """
    rows = list(opening)
    for label, file in record.files:
        rows += [(label, file.name), ("Its SHA-256", file.sha256)]
    # NumPy may change its random numbers between releases.
    made_by = f"xlpension {__version__} with NumPy {np.__version__}, on {date.today().isoformat()}"
    rows.append(("Made by", made_by))
    rows += [("Warning", warning) for warning in record.warnings]
    rows += [("Note", note) for note in record.notes]
    sheet.section("Record of the run")
    for label, text in rows:
        sheet.add(Cell(label), Cell(text, BODY_WRAPPED, span=len(sheet.widths) - 1))


def _add_checks(sheet: Sheet, checks: Sequence[Check]) -> None:
    """Add a row for each check, and the cell `checks_failed`, which the status line reads."""
    sheet.section("Checks")
    figure_headings = (Cell(text, HEADING.right()) for text in ("Found", "Should be", "Give or take"))
    sheet.add(Cell("Check", HEADING, span=2), *figure_headings, Cell("Result", HEADING))
    first_row = sheet.next_row
    for row, check in enumerate(checks, first_row):
        result = Formula(f'IF(ABS(C{row}-D{row})<=E{row},"OK","FAILS")', "OK" if check.passes else "FAILS")
        figures = (
            _figure_cell(figure, check.shown) for figure in (check.found, check.expected, check.allowed)
        )
        sheet.add(Cell(check.label, BODY_WRAPPED, span=2), *figures, Cell(result, styles.STRONG))
    results = f"F{first_row}:F{sheet.next_row - 1}"
    sheet.alarm(results, f'$F{first_row}<>"OK"')
    failed = Formula(count_failures(results), sum(not check.passes for check in checks))
    count = Cell(failed, styles.TOTAL.number(styles.COUNT), name="checks_failed")
    sheet.add(Cell("Checks that fail", styles.TOTAL, span=2), count, Cell(None, styles.TOTAL, span=3))


def _figure_cell(figure: Formula | float, shown: str) -> Cell:
    style = BODY if isinstance(figure, Formula) else AS_RUN
    return Cell(figure, style.number(shown))
