"""Have Excel calculate our workbooks in full, and compare every formula's result with Python's.

None of this needs a macro, or the link from Excel to Python.
"""

import io
import math
import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

from openpyxl.utils import get_column_letter

from xlpension._base.progress import advance, part, stage
from xlpension._base.saving import Writer
from xlpension._excel import own_excel
from xlpension._excel.cell_errors import error_name
from xlpension._excel.own_excel import ExcelFailedError, TakenOverError
from xlpension._set_up import lambda_book
from xlpension._set_up.catalogue import TEMPLATES
from xlpension._set_up.outcome import Outcome, unfinished
from xlpension._set_up.stored_results import (
    UNCALCULATED,
    NoResult,
    Result,
    SpareCell,
    SpoiltCopy,
    spoilt_copy,
)
from xlpension._sheets import self_check
from xlpension._sheets.book import Book, Cell, Formula, write_book
from xlpension._top_ups.api import allocate
from xlpension._top_ups.examples.fixed_term import write_example
from xlpension._top_ups.examples.life_pensions import write_gepf_example

_RELATIVE_TOLERANCE = 1e-9
# A difference between two totals of hundreds of millions has rounding errors of a few millionths.
_ABSOLUTE_TOLERANCE = 1e-5
_DIFFERENCES_SHOWN = 3
_LONGEST_QUOTE = 60
# FIXED and & write a number with the user's own separators, such as 1 234,50 for 1,234.50.
_SEPARATOR = re.compile(r"(?<=\d)[.,'\u2019\u066b\u066c\s](?=\d)")
_PROBE_SHEET = "Probe"
_CURE = (
    "Do not rely on this workbook in this Excel. Take your figures from the board pack or the CSV, which "
    "Python works out, and send us the check's result."
)


@dataclass(frozen=True)
class ExcelFound:
    version: str
    has_lambdas: bool
    sample_number: str


def probe_excel() -> ExcelFound:
    """Starts Excel on a workbook of two cells, to learn what it is."""

    def fill(book: Book) -> None:
        sheet = book.add_sheet(_PROBE_SHEET, [20])
        # TAKE is among the last to come of the functions that our LAMBDAs use.
        sheet.add(Cell(Formula("SUM(_xlfn.TAKE({1;2},1))", 1, fills=(1, 1))))
        sheet.add(Cell(Formula("FIXED(1234567.89,2)", "1,234,567.89")))

    with stage("Starting Excel"):
        copy = spoilt_copy(_written(partial(write_book, "xlpension check", fill)))
        calculated = own_excel.calculate(copy.content, ".xlsx", copy.sizes)
    (taken,), (sample_number,) = calculated.sheets[_PROBE_SHEET]
    return ExcelFound(calculated.excel_version, error_name(taken) != "#NAME?", str(sample_number))


def workbooks() -> dict[str, Writer]:
    """Every shipped workbook that has formulas, and a report on each of the two sets of formulas."""
    return {f"{template.stem}.xlsx": template.write for template in TEMPLATES} | {
        lambda_book.NAME: lambda_book.write,
        "A report on made-up members of 2027": partial(_write_report, write_gepf_example, 100_000_000),
        "A report on made-up members of 1995": partial(_write_report, write_example, None),
    }


def check_workbooks(excel: ExcelFound) -> Iterator[Outcome]:
    writers = workbooks()
    for position, (name, write) in enumerate(writers.items(), 1):
        if name == lambda_book.NAME and not excel.has_lambdas:
            yield Outcome(
                "not checked",
                f"{name}, because its LAMBDAs need Excel 2024 or Microsoft 365. No other workbook does.",
            )
            continue
        with stage(f"Calculating workbook {position} of {len(writers)}"):
            outcome = _check_workbook(name, write)
        yield outcome


def _write_report(write_members: Writer, budget: float | None, stream: BinaryIO) -> None:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        # Doubts about the made-up members would be taken for doubts about the user's.
        warnings.simplefilter("ignore", UserWarning)
        members, report = Path(folder, "made-up-members.xlsx"), Path(folder, "report.xlsx")
        members.write_bytes(_written(write_members))
        allocate(members, budget=budget).write_report(report)
        stream.write(report.read_bytes())


def _written(write: Callable[[BinaryIO], None]) -> bytes:
    write(stream := io.BytesIO())
    return stream.getvalue()


def _check_workbook(name: str, write: Writer) -> Outcome:
    with part(0):
        copy = spoilt_copy(_written(write))
    advance(0.4)
    has_self_check = _expect_the_self_check_to_pass(copy)
    try:
        calculated = own_excel.calculate(copy.content, ".xlsx", copy.sizes)
    except (ExcelFailedError, TakenOverError) as error:
        return unfinished(name, error)
    advance(0.5)
    count = sum(map(len, copy.results.values()))
    if differences := list(_differences(copy, calculated)):
        return Outcome("PROBLEM", _describe(name, count, differences))
    also = ", and its self-check passed" if has_self_check else ""
    return Outcome("ok", f"{name}: Excel calculated {count:,} cells, and all match Python's{also}.")


def _expect_the_self_check_to_pass(copy: SpoiltCopy) -> bool:
    """Two of its cells are stored as they stand before any calculation. Gives whether there is one."""
    for prefix in ("", "XP_"):
        if prefix + self_check.VERDICT in copy.names:
            for name, result in ((self_check.VERDICT, self_check.PASSED), (self_check.RAN, 1.0)):
                title, place = copy.cell_named(prefix + name)
                copy.results[title][place] = result
            return True
    return False


@dataclass(frozen=True)
class _Difference:
    sheet: str
    cell: str
    in_excel: object
    in_python: Result

    def __str__(self) -> str:
        in_excel, in_python = _quote(self.in_excel), _quote(self.in_python)
        return f"{self.sheet}!{self.cell} is {in_excel} in Excel, and {in_python} in Python."


def _differences(copy: SpoiltCopy, calculated: own_excel.Calculated) -> Iterator[_Difference]:
    for title, results in copy.results.items():
        rows = calculated.sheets[title]
        for (row, column), expected in sorted(results.items()):
            if not _agrees(found := rows[row - 1][column - 1], expected):
                yield _Difference(title, f"{get_column_letter(column)}{row}", found, expected)


def _agrees(found: object, expected: Result) -> bool:
    if found == expected:
        return True
    error = error_name(found)
    if isinstance(expected, NoResult):
        return error is not None
    if isinstance(expected, SpareCell):
        return found in ("", None) or error == "#N/A"
    if error:
        return error == expected
    if isinstance(expected, float):
        return isinstance(found, float) and math.isclose(
            found, expected, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE
        )
    text = "" if found is None else found
    return isinstance(text, str) and _SEPARATOR.sub("", text) == _SEPARATOR.sub("", expected)


def _describe(name: str, count: int, differences: list[_Difference]) -> str:
    if all(difference.in_excel == UNCALCULATED for difference in differences):
        return (
            f"{name}: Excel left {len(differences):,} of its {count:,} cells uncalculated. Check again, and "
            "if this stays, send us the check's result."
        )
    by_sheet = Counter(difference.sheet for difference in differences)
    sheets = ", ".join(f"{sheet} ({number:,})" for sheet, number in by_sheet.items())
    # Later sheets often rest on earlier ones, so the first on each of several sheets says the most.
    first_on_each = {difference.sheet: difference for difference in reversed(differences)}
    examples = [str(first_on_each[sheet]) for sheet in list(by_sheet)[:_DIFFERENCES_SHOWN]]
    opening = f"{name}: Excel and Python differ in {len(differences):,} of {count:,} cells, on {sheets}."
    return "\n".join([opening, *examples, _CURE])


def _quote(value: object) -> str:
    if isinstance(value, NoResult):
        return "an error"
    if isinstance(value, SpareCell) or value in ("", None):
        return "blank"
    if isinstance(value, str):
        return f'"{value}"' if len(value) <= _LONGEST_QUOTE else f'"{value[:_LONGEST_QUOTE]}..."'
    return error_name(value) or str(value)
