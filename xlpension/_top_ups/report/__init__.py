"""The board report."""

from functools import partial
from pathlib import Path
from typing import BinaryIO

from xlpension._base.progress import part
from xlpension._base.saving import Output
from xlpension._sheets.book import Book
from xlpension._sheets.tables import MOST_TABLE_ROWS
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report import (
    basis,
    data,
    member_sheets,
    schedule,
    scheme,
    self_check,
    summary,
    tax_tables,
    totals,
    trace,
)
from xlpension._top_ups.report.checks import build_checks
from xlpension._top_ups.report.cost_page import write_cost_page
from xlpension._top_ups.report.extent import Extent, has_formulas
from xlpension._top_ups.report.studies import StudyPages

# Rough shares of the time, for the progress bar.
_STUDYING, _SCHEDULE = 0.55, 0.3


def report_outputs(run: Run, path: Path) -> list[Output]:
    """The report, and beside it the schedule as CSV if a sheet cannot hold it."""
    if len(run.roster.ids) <= MOST_TABLE_ROWS:
        return [(path, partial(_write, run, None))]
    beside = path.with_name(f"{path.stem}-schedule.csv")
    return [(path, partial(_write, run, beside.name)), (beside, run.write_csv)]


def _write(run: Run, full_schedule: str | None, stream: BinaryIO) -> None:
    with part(0):
        extent = Extent(run)
        results, workings = schedule.results_table(run), member_sheets.tables(extent)
        bands, groups = totals.by_band(run), totals.by_group(run)
        checks = build_checks(extent, bands, groups)
    with part(_STUDYING):
        studies = StudyPages(run, checks.status)

    with Book("Member top-ups: report to the board", has_formulas(run), is_report=True) as book:
        with part(0):
            summary.write(book, extent, checks.status, schedule.share_chart(run, workings), studies.findings)
            write_cost_page(book, run.sharing, checks.status)
        totals.write(book, checks.status, bands, groups, run)
        studies.write(book)
        with part(_SCHEDULE):
            schedule.write(book, checks.status, results, workings, full_schedule, extent.prints_schedule)
        basis.write(book, extent, checks)
        data.write(book, run, checks.status)
        if run.assumptions.has_tax_tables:
            tax_tables.write(book, extent, checks.status)
        scheme.write(book, run, checks.status)
        with book.for_the_screen(not run.traced):
            trace.write(book, run, checks.status)
        with part((1 - _STUDYING - _SCHEDULE) / (len(workings) + 1)), book.for_the_screen():
            member_sheets.write(book, extent, checks.status, workings)
            studies.write_data(book)
        if has_formulas(run):
            with part(0):
                self_check.write(book, extent, checks.status, workings)
        book.save(stream)
