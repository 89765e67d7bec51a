"""A workbook's proof that the spreadsheet which opened it calculates as Python does.

The Self-check sheet works out answers that Python knows, and one cell on the first sheet gives the verdict.
In functions.xlsx every name starts with XP, so each function here takes a `prefix` for the names.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from xlpension._sheets import styles
from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import add_status, count_failures, start_page
from xlpension._sheets.styles import AS_RUN, BODY, BODY_WRAPPED, COUNT, HEADING, STRONG, TOTAL

SHEET = "Self-check"
# These are the defined names of the verdict, the count of failed checks, and the sign of a full calculation.
VERDICT = "self_check"
FAILURES = "self_check_failures"
RAN = "self_check_ran"
NOT_CALCULATED = (
    "Self-check not run yet: these are Python's stored figures. To run it, click Enable Editing or press "
    "Ctrl+Alt+F9 (in LibreOffice, Ctrl+Shift+F9)."
)
PASSED = "Self-check passed: when last calculated, this workbook reproduced Python's known answers."
FAILED = (
    "Warning: the self-check failed, so use no figure here. This spreadsheet calculates differently from "
    "Python, or a cell that is not an input has been changed. See the Self-check sheet."
)
FAILED_AS_FORMULA = f'"{FAILED}"'
_PASSES, _FAILS, _SKIPPED = "OK", "FAILS", "Skipped"
_ABOUT = "Spreadsheets differ, so this sheet has yours work out answers that Python already knows."
_CURE = (
    "If a check fails, press Ctrl+Alt+F9. If it still fails, try a new copy of the workbook, in case a "
    "formula has been changed. If that fails too, tell xlpension's makers which spreadsheet and version you "
    "have, and take your figures from the xlpension command, whose PDF and CSV files need no spreadsheet."
)
_RELATIVE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class KnownAnswer:
    """A formula with Python's result for it, which the spreadsheet must reproduce. `shown` is its format.

    With no `tolerance`, a number must agree to nine digits, or to nine decimals if it is under 1.
    """

    label: str
    formula: Formula
    shown: str
    tolerance: float | None = None

    @property
    def allowed(self) -> float | None:
        """How far the spreadsheet's answer may be from Python's.

        It is None for text, which must be the same.
        """
        if isinstance(self.formula.value, str):
            return None
        if self.tolerance is not None:
            return self.tolerance
        return max(abs(self.formula.value), 1) * _RELATIVE_TOLERANCE


@dataclass(frozen=True)
class Part:
    """Known answers under one heading.

    `name` is given to the count of those that fail. Results can be withheld on it, where waiting for the
    whole self-check would be circular. The part is skipped unless the formula `applies` is true.
    """

    heading: str
    about: str
    answers: Sequence[KnownAnswer]
    name: str | None = None
    applies: str | None = None


def withheld(formula: str, failures: str = FAILURES) -> str:
    """The formula, changed to give #N/A unless the cell named `failures` counts no failed check."""
    return f"IF({failures}=0,{formula},NA())"


def unless_failed(status: Formula, failures: str = FAILURES) -> Formula:
    """The status line, changed to show the self-check's warning in its place while any check fails."""
    return Formula(f"IF(IFERROR({failures}=0,FALSE),{status.text},{FAILED_AS_FORMULA})", status.value)


def add_verdict(sheet: Sheet, prefix: str = "", failed: str = FAILED_AS_FORMULA) -> None:
    """Add the sentence that says how the self-check went. It belongs on the workbook's first sheet.

    `failed` is the formula for the words of a failure, which must start with "Warning".
    """
    outcome = f'IF({prefix}{RAN}=1,"{PASSED}","{NOT_CALCULATED}")'
    verdict = Formula(f"IF(IFERROR({prefix}{FAILURES}=0,FALSE),{outcome},{failed})", NOT_CALCULATED)
    add_status(sheet, verdict, styles.PROSE, lines=2)
    sheet.name(f"{prefix}{VERDICT}", sheet.reference(1, sheet.next_row - 1))


def write_self_check(book: Book, status: Formula | str, parts: Sequence[Part], prefix: str = "") -> Sheet:
    """Add the Self-check sheet, with a section for each part and the count of all the checks that fail."""
    sheet = book.add_sheet(SHEET, [36, 19, 19, 11, 10])
    start_page(sheet, SHEET, _ABOUT, status)
    sheet.paragraph(_CURE)
    # This result is stored as 0 on purpose, so that stored figures alone can never pass for a calculation.
    has_run = Cell(Formula("1", 0), STRONG.number('"Yes";;"No"'), name=f"{prefix}{RAN}")
    sheet.add(Cell("Calculated in full by this spreadsheet?"), has_run)
    count_cells = []
    for part in parts:
        count_cells.append(_add_part(sheet, part))
    sheet.skip()
    _add_count(sheet, "Checks that fail, in all", "+".join(count_cells), f"{prefix}{FAILURES}")
    return sheet


def write_as_run(book: Book, status: Formula, answers: Sequence[KnownAnswer]) -> None:
    """Add the Self-check sheet of a report with no inputs to change.

    The run's own figures are the answers.
    """
    about = "The formulas of this report must give the figures that Python found."
    write_self_check(book, status, [Part("This run", about, answers)])


def _add_part(sheet: Sheet, part: Part) -> str:
    """Add the part's section, and give the address of the cell that counts its failures."""
    sheet.section(part.heading)
    sheet.paragraph(part.about, styles.NOTE)
    applies = None
    if part.applies:
        words = Formula(f'IF(IFERROR({part.applies},FALSE),"Yes","No")', "Yes")
        row = sheet.add(Cell("Does this part apply now?"), Cell(words, STRONG.right()))
        applies = f'$B${row}="Yes"'
    sheet.headings(
        "What is checked", "Python's answer", "Worked out", "Give or take", Cell("Result", HEADING)
    )
    first = sheet.next_row
    for answer in part.answers:
        _add_answer(sheet, answer, applies)
    results = f"E{first}:E{sheet.next_row - 1}"
    sheet.alarm(results, f'$E{first}="{_FAILS}"')
    failures = count_failures(results, _PASSES)
    if applies:
        failures = f"IF({applies},{failures},0)"
    count_row = _add_count(sheet, "Checks that fail", failures, part.name)
    return f"B{count_row}"


def _add_answer(sheet: Sheet, answer: KnownAnswer, applies: str | None) -> None:
    """Add the row of one check.

    It has Python's answer in B, the spreadsheet's in C and the tolerance in D.
    """
    row = sheet.next_row
    worked_out = answer.formula
    if answer.allowed is None:
        agrees = f"C{row}=B{row}"
    else:
        agrees = f"AND(ISNUMBER(C{row}),ABS(C{row}-B{row})<=D{row})"
    result = f'IF(IFERROR({agrees},FALSE),"{_PASSES}","{_FAILS}")'
    if applies:
        worked_out = Formula(f'IF({applies},{worked_out.text},"")', worked_out.value, worked_out.fills)
        result = f'IF({applies},{result},"{_SKIPPED}")'
    sheet.add(
        Cell(answer.label, BODY_WRAPPED),
        Cell(answer.formula.value, AS_RUN.number(answer.shown)),
        Cell(worked_out, BODY.number(answer.shown)),
        Cell(answer.allowed, AS_RUN.number("0.0E+00")),
        Cell(Formula(result, _PASSES), STRONG),
    )


def _add_count(sheet: Sheet, label: str, formula: str, name: str | None) -> int:
    count = Cell(Formula(formula, 0), TOTAL.number(COUNT), name=name)
    return sheet.add(Cell(label, TOTAL), count, Cell(None, TOTAL, span=3))
