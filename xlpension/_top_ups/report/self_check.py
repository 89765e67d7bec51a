"""The report's self-check, which holds both as it was run and after a reviewer changes an input."""

from collections.abc import Sequence
from datetime import date
from functools import cache, partial

from xlpension._base.countries import DEFAULT_BASIS
from xlpension._base.examples import TWO_PERIODS
from xlpension._inputs.sources import Sources
from xlpension._sheets.book import Book, Formula
from xlpension._sheets.self_check import KnownAnswer, Part
from xlpension._sheets.self_check.rows import ROW_FAILURES, rows_in_step
from xlpension._sheets.self_check.worked_example import EXAMPLE_FAILURES, WorkedExample
from xlpension._sheets.styles import COUNT
from xlpension._sheets.tables import TablePage
from xlpension._top_ups.job import Request, run_job
from xlpension._top_ups.report import basis, member_sheets, tax_tables
from xlpension._top_ups.report.checks import build_checks
from xlpension._top_ups.report.extent import Extent
from xlpension._top_ups.report.schedule import WORKING_FAILURES
from xlpension._top_ups.working.known_answers import schedule_in_step, top_up_answers

_AS_RUN_FAILURES = "top_ups_not_as_run"
_TRANSFER = date(2027, 3, 1)
# These members differ in sex, age and tax band, and one is past the retirement age.
_MADE_UP = {
    "member_id": ["Made-up 1", "Made-up 2", "Made-up 3", "Made-up 4"],
    "sex": ["F", "M", "M", "F"],
    "date_of_birth": [date(1975, 3, 1), date(1988, 2, 29), date(1964, 11, 17), date(1981, 6, 30)],
    "date_joined": [date(2002, 3, 1), date(2015, 7, 15), date(1990, 1, 2), date(2009, 10, 1)],
    "salary": [600_000, 240_000, 1_450_000, 380_000],
    "transfer_value": [1_200_000, 150_000, 5_000_000, 400_000],
}


def write(book: Book, extent: Extent, status: Formula, workings: Sequence[TablePage]) -> None:
    example = _worked_example(extent.uses_life_formulas, extent.run.assumptions.conversion)
    _members, *working_sheets = workings
    rows = rows_in_step("all_member_id", working_sheets)
    example.write(book, status, _as_run(), rows, schedule_in_step("Schedule"))
    book.name(WORKING_FAILURES, f"{EXAMPLE_FAILURES}+{_AS_RUN_FAILURES}+{ROW_FAILURES}")


def _as_run() -> Part:
    # A top-up at exactly half a cent may round either way. The Basis sheet's checks show that.
    moved = Formula("SUMPRODUCT(--(ABS(all_top_up-all_top_up_as_run)>3*half_cent))", 0)
    answer = KnownAnswer("Members whose top-up is over a cent from Python's", moved, COUNT, 0)
    about = "Until you change an input, the formulas must give every member the top-up that Python did."
    return Part("This run", about, [answer], _AS_RUN_FAILURES, applies="inputs_changed=0")


@cache
def _worked_example(uses_life_formulas: bool, conversion: str) -> WorkedExample:
    """The made-up members, worked through by the same set of formulas as the report's own members."""
    basis_name = TWO_PERIODS if uses_life_formulas else DEFAULT_BASIS
    assumptions = {"basis": basis_name, "conversion": conversion, "transfer_date": _TRANSFER}
    run = run_job(Request(_MADE_UP), Sources.from_python(assumptions))
    return WorkedExample(partial(_add_working, Extent(run)), top_up_answers(run.sharing))


def _add_working(extent: Extent, book: Book) -> None:
    """Write only those sheets of a report that the top-ups rest on."""
    checks = build_checks(extent, bands=[], groups=[])
    workings = member_sheets.tables(extent)
    basis.write(book, extent, checks)
    tax_tables.write(book, extent, checks.status)
    member_sheets.write(book, extent, checks.status, workings)
