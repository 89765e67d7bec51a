"""The simulation's report."""

from functools import partial
from pathlib import Path

from xlpension._base.saving import Output
from xlpension._sheets.book import Book, write_book
from xlpension._sheets.record_page import status_of
from xlpension._sheets.self_check import write_as_run
from xlpension._success.job import Run
from xlpension._success.report import basis, pictures, tables


def report_outputs(run: Run, path: Path) -> list[Output]:
    title = "The chance that the fund matches the promised pension"
    return [(path, partial(write_book, title, partial(_fill, run), is_report=True))]


def _fill(run: Run, book: Book) -> None:
    checks = basis.checks(run)
    status = status_of(checks)
    years = basis.years_table(run)
    curves = pictures.curve_table(run)
    fan = pictures.fan_table(run)
    pictures.write_summary(book, run, status, curves, fan)
    tables.write_success(book, run, status)
    tables.write_balances(book, run, status)
    tables.write_shortfall(book, run, status)
    basis.write(book, run, status, checks)
    with book.for_the_screen():
        for table in (years, fan, curves):
            table.write(book, status)
    write_as_run(book, status, basis.known_answers(run, years))
