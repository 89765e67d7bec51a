"""The report's pages of studies. Their figures are Python's, and do not recalculate."""

from dataclasses import replace
from typing import Any

from xlpension._base.progress import creeping, part
from xlpension._sheets.book import Book, Formula
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.report.curves import Curves
from xlpension._top_ups.report.studies.age_bands import AgeBandsPage
from xlpension._top_ups.report.studies.employer import EmployerPage
from xlpension._top_ups.report.studies.funding import FundingPage
from xlpension._top_ups.report.studies.layout import percent
from xlpension._top_ups.report.studies.other_ways import OtherWaysPage
from xlpension._top_ups.report.studies.risk import RiskPage
from xlpension._top_ups.report.studies.scenarios import ScenariosPage
from xlpension._top_ups.report.studies.sensitivity import SensitivityPage
from xlpension._top_ups.report.studies.tax import TaxPage
from xlpension._top_ups.report.studies.ways_to_pay import WaysToPayPage
from xlpension._top_ups.report.studies.winners import WinnersPage

# One that has a `finding` adds it to the summary, and one that has a table `by_member` adds that sheet.
_OF_THE_DECISION = (WaysToPayPage, AgeBandsPage, WinnersPage, EmployerPage)
_OF_THE_FAIR_SHARE = (ScenariosPage, SensitivityPage, TaxPage, OtherWaysPage)
_PAGES = (*_OF_THE_DECISION, RiskPage, *_OF_THE_FAIR_SHARE, FundingPage)
# The simulated markets' share of the time.
_RISK = 0.55
_NOT_THE_BANDS = (
    " On this page, the run means fair lump sums for the same target and budget, not the age bands."
)


class StudyPages:
    def __init__(self, run: Run, status: Formula) -> None:
        self._status, self._curves, self._pages = status, Curves(run.words.holding), list[Any]()
        fair = run if run.sharing.fair is run.sharing else replace(run, sharing=run.sharing.fair)
        self._stand_ins = () if fair is run else _OF_THE_FAIR_SHARE
        idle = {WaysToPayPage: not run.assumptions.has_way_to_pay, AgeBandsPage: fair is run}
        for page in _PAGES:
            with creeping(_RISK if page is RiskPage else (1 - _RISK) / (len(_PAGES) - 1)):
                if not idle.get(page):
                    self._pages.append(page(fair if page in _OF_THE_FAIR_SHARE else run))

    @property
    def findings(self) -> dict[str, list[str]]:
        """By their heading."""
        decision, moves = list[str](), list[str]()
        for page in (each for each in self._pages if hasattr(each, "finding")):
            if isinstance(page, self._stand_ins[:1]):
                moves.append(
                    f"What follows is of fair lump sums to {percent(page.run.sharing.level)}, not the bands."
                )
            (decision if isinstance(page, _OF_THE_DECISION) else moves).append(page.finding)
        return {"The members and the employer": decision, "How far the answer can move": moves}

    def write(self, book: Book) -> None:
        status = self._status
        noted = Formula(f'{status.text}&"{_NOT_THE_BANDS}"', f"{status.value}{_NOT_THE_BANDS}")
        for page in self._pages:
            page.write(book, noted if isinstance(page, self._stand_ins) else status, self._curves)

    def write_data(self, book: Book) -> None:
        tables = [page.by_member for page in self._pages if hasattr(page, "by_member")]
        for table in tables:
            with part(1 / len(tables)):
                table.write(book, self._status)
        self._curves.write(book, self._status)
