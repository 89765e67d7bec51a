"""The simulation's report."""

from typing import BinaryIO

from xlpension._jobs.simulation import SimulationRun
from xlpension._sheets.book import Book
from xlpension._sheets.record_page import status_of
from xlpension._sheets.simulation import basis, pictures, tables


def write_report(run: SimulationRun, stream: BinaryIO) -> None:
    years, checks = basis.years_and_checks(run)
    status = status_of(checks)
    curves, fan = pictures.curve_table(run), pictures.fan_table(run)
    with Book("The chance that the fund matches the promised pension") as book:
        pictures.write_summary(book, run, status, curves, fan)
        tables.write_success(book, run, status)
        tables.write_balances(book, run, status)
        tables.write_shortfall(book, run, status)
        basis.write(book, run, status, checks)
        for table in (years, fan, curves):
            table.write_rows(table.add_sheet(book, status), [])
        book.save(stream)
