"""The settlement's report, which finance staff sign off and an auditor ticks through."""

from typing import BinaryIO

from xlpension._base.progress import part
from xlpension._runs.record import Record
from xlpension._settlement.model.overpayments import overpayments
from xlpension._settlement.model.settlement import Settlement
from xlpension._settlement.report import basis, overpaid, payroll, summary
from xlpension._settlement.report.checks import build_checks, known_answers
from xlpension._settlement.report.members import MembersSheet
from xlpension._sheets.book import Book
from xlpension._sheets.record_page import status_of
from xlpension._sheets.self_check import write_as_run


def write_report(settlement: Settlement, record: Record, stream: BinaryIO) -> None:
    """The sheets are written in the order of their tabs."""
    members = MembersSheet(settlement)
    excesses = overpayments(settlement)
    checks = build_checks(settlement, members)
    status = status_of(checks)
    tables = [
        table
        for table in (overpaid.table(settlement, excesses), payroll.table(settlement))
        if table is not None
    ]
    share_of_the_work = 1 / (len(tables) + 1)

    with Book(f"Settlement of offer {settlement.offer.name}", is_report=True) as book:
        summary.write(book, status, settlement, members, excesses, record)
        with part(share_of_the_work):
            for table in tables:
                table.write(book, status)
            members.write(book, status)
        basis.write(book, status, settlement, record, checks)
        write_as_run(book, status, known_answers(settlement, members))
        book.save(stream)
