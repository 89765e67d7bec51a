"""Have Excel call every function, and compare its cells with Python's answers."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlpension import udfs
from xlpension._base.progress import stage
from xlpension._excel import own_excel
from xlpension._excel.cell_errors import error_name, reason_in
from xlpension._excel.kinds import Table
from xlpension._excel.own_excel import ExcelFailedError, TakenOverError
from xlpension._set_up import cures
from xlpension._set_up.catalogue import FUNCTIONS
from xlpension._set_up.macro_files import write_macro_workbook
from xlpension._set_up.outcome import Outcome, unfinished
from xlpension._set_up.stored_results import UNCALCULATED
from xlpension._sheets.book import Book, Cell, Formula

_SHEET = "Check"
# The sheet starts with a good member, a blank row and a bad member, in A1:D3. The calls come below them.
_MEMBERS: list[list[float | None]] = [[85_920, 520_000, 34, 0], [None] * 4, [-1, 520_000, 34, 0]]
_FIRST_CALL_ROW = len(_MEMBERS) + 1


@dataclass(frozen=True)
class _Call:
    """A formula to enter in column A of this row, and the cells that Python expects it to fill."""

    formula: str
    expected: Table
    row: int

    @property
    def height(self) -> int:
        return len(self.expected)

    @property
    def width(self) -> int:
        return len(self.expected[0])

    @property
    def last_row(self) -> int:
        return self.row + self.height - 1


@dataclass(frozen=True)
class _Difference:
    """The first cell of a call's result on which Excel and Python disagree."""

    formula: str
    in_excel: object
    in_python: object

    def __str__(self) -> str:
        return f"={self.formula} gave {self.in_excel!r} in Excel, and {self.in_python!r} in Python."


def check_functions(defenders_rule_is_on: bool) -> Outcome:
    """Check that Excel can reach Python, and then that every function gives Python's answer in Excel."""
    try:
        with stage("Calling the functions"):
            failure_to_reach_python = _first_call(defenders_rule_is_on)
            if failure_to_reach_python is not None:
                return failure_to_reach_python
            return _every_call()
    except (ExcelFailedError, TakenOverError) as error:
        return unfinished("The functions", error)


def _first_call(defenders_rule_is_on: bool) -> Outcome | None:
    """What is wrong, if Excel cannot reach Python at all.

    One call is tried alone, since Defender reports each that it blocks, and each that hangs takes a minute.
    """
    calls = [
        _Call("AFTERTAX_ANNUITY(1,0,0,0,1)", [[1.0]], _FIRST_CALL_ROW),
        _Call(f"ERROR_REASON(A{_FIRST_CALL_ROW})", [[""]], _FIRST_CALL_ROW + 1),
    ]
    [[answer]], [[reason]] = _shown_in_excel(calls)
    if isinstance(answer, float):
        return None
    if answer == UNCALCULATED:
        return Outcome("PROBLEM", "Excel left the functions uncalculated. Check again.")
    if answer == "#NAME?":
        return Outcome(
            "PROBLEM",
            "Excel did not run the functions, so macros are blocked. Ask whoever manages this computer. The "
            ".xlsx workbooks need no macros.",
        )
    if reason == cures.PYTHON_REFUSED_CURE:
        if defenders_rule_is_on:
            cause = f"The likely cause is {cures.DEFENDER_RULE}, which is on here."
            return Outcome("PROBLEM", f"Windows would not let Excel start Python. {cause} {cures.ASK_IT}")
        return Outcome("PROBLEM", cures.PYTHON_REFUSED_CURE)
    # The reason starts by advising this very check, and may go on to quote the command, with its path.
    detail = str(reason).rpartition("excel check. ")[2]
    return Outcome(
        "PROBLEM", f"Excel could not call Python: {detail}\n{cures.INSTALL_AGAIN}", private=[detail]
    )


def _every_call() -> Outcome:
    calls = list(_calls())
    differences = []
    for call, shown in zip(calls, _shown_in_excel(calls), strict=True):
        difference = _first_difference(call, shown)
        if difference is not None:
            differences.append(difference)
    if not differences:
        return Outcome("ok", "Excel called every function, and its answers and errors match Python's.")
    lines = ["The functions differ in Excel and Python.", *map(str, differences), cures.INSTALL_AGAIN]
    # A reason that Excel shows may hold a traceback, with its paths.
    texts_with_paths = [
        repr(difference.in_excel)
        for difference in differences
        if isinstance(difference.in_excel, str) and "\\" in difference.in_excel
    ]
    return Outcome("PROBLEM", "\n".join(lines), private=texts_with_paths)


def _shown_in_excel(calls: Sequence[_Call]) -> list[Table]:
    """Have Excel calculate these calls, and return the cells that each one fills."""
    workbook = io.BytesIO()
    write_macro_workbook("xlpension check", partial(_fill, calls), workbook)
    size = (calls[-1].last_row, max(call.width for call in calls))
    rows = own_excel.calculate(workbook.getvalue(), ".xlsm", {_SHEET: size}).sheets[_SHEET]
    shown = [[_excels_cell_as_shown(cell) for cell in row] for row in rows]
    return [[row[: call.width] for row in shown[call.row - 1 : call.last_row]] for call in calls]


def _calls() -> Iterator[_Call]:
    """Three calls that try ranges and errors, and then every function's own example."""
    member_columns = [[[cell] for cell in cells] for cells in zip(*_MEMBERS, strict=True)]
    member_ranges = ",".join(f"{letter}1:{letter}{len(_MEMBERS)}" for letter in "ABCD")
    top_ups = udfs.UCRIT(*member_columns)
    bad_members_row = _FIRST_CALL_ROW + len(top_ups) - 1
    (bad_members_error,) = top_ups[-1]
    answers = [
        (f"UCRIT({member_ranges})", top_ups),
        (f"ERROR_REASON(A{bad_members_row})", udfs.ERROR_REASON(bad_members_error)),
        ("UCRIT(85920,520000,34,0,NA())", udfs.UCRIT(85_920, 520_000, 34, 0, "#N/A")),
    ]
    for function in FUNCTIONS:
        if function.example:
            answers.append((function.example_formula, getattr(udfs, function.name)(*function.example)))
    row = _FIRST_CALL_ROW
    for formula, answer in answers:
        table = np.atleast_2d(np.array(answer, dtype=object)).tolist()
        yield _Call(formula, [[_pythons_cell_as_shown(cell) for cell in cells] for cells in table], row)
        row += len(table)


def _excels_cell_as_shown(cell: object) -> object:
    """Excel passes a blank as None and an error as a number. They become "" and the error's name."""
    if cell is None:
        return ""
    error = error_name(cell)
    return error if error else cell


def _pythons_cell_as_shown(cell: object) -> object:
    """Python gives an error as its name and then its reason. A cell shows only the name."""
    return str(cell).partition(" ")[0] if reason_in(cell) else cell


def _fill(calls: Sequence[_Call], book: Book) -> None:
    sheet = book.add_sheet(_SHEET, [40, 20, 40, 20])
    for member in _MEMBERS:
        sheet.add(*map(Cell, member))
    for call in calls:
        sheet.skip(call.row - sheet.next_row)
        sheet.add(Cell(Formula(call.formula, UNCALCULATED, fills=(call.height, call.width))))


def _first_difference(call: _Call, shown: Table) -> _Difference | None:
    for pythons_row, excels_row in zip(call.expected, shown, strict=True):
        for in_python, in_excel in zip(pythons_row, excels_row, strict=True):
            if not _is_same(in_excel, in_python):
                return _Difference(call.formula, in_excel, in_python)
    return None


def _is_same(in_excel: object, in_python: object) -> bool:
    if isinstance(in_excel, int | float) and isinstance(in_python, float):
        return math.isclose(in_excel, in_python, rel_tol=1e-12)
    return in_excel == in_python
