"""The report's pages on how far the answer can move. Their figures are Python's, and do not recalculate."""

from collections.abc import Callable
from typing import TypeVar

from xlpension._base.progress import advance, part
from xlpension._sheets.book import Book, Formula
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies.funding import FundingPage
from xlpension._top_ups.report.studies.other_ways import OtherWaysPage
from xlpension._top_ups.report.studies.risk import RiskPage
from xlpension._top_ups.report.studies.scenarios import ScenariosPage
from xlpension._top_ups.report.studies.sensitivity import SensitivityPage
from xlpension._top_ups.report.studies.tax import TaxPage

_Page = TypeVar("_Page")
_PAGES = 6


def _made(page: Callable[[Run], _Page], run: Run) -> _Page:
    with part(0):
        made = page(run)
    advance(1 / _PAGES)
    return made


class StudyPages:
    def __init__(self, run: Run, status: Formula) -> None:
        # Each page runs the model many times, so the bar moves by pages alone.
        risk, scenarios, sensitivity = (
            _made(RiskPage, run),
            _made(ScenariosPage, run),
            _made(SensitivityPage, run),
        )
        self.findings = [risk.finding, scenarios.finding, sensitivity.finding]
        self._pages = (
            risk,
            scenarios,
            sensitivity,
            _made(TaxPage, run),
            _made(OtherWaysPage, run),
            _made(FundingPage, run),
        )
        self._status, self._curves = status, Curves()

    def write(self, book: Book) -> None:
        for page in self._pages:
            page.write(book, self._status, self._curves)

    def write_data(self, book: Book) -> None:
        for table in (page.by_member for page in self._pages):
            sheet = table.add_sheet(book, self._status)
            with part(1 / _PAGES):
                table.write_rows(sheet, [])
        self._curves.write(book, self._status)
