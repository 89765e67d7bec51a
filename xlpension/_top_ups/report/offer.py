"""An offer's workbook, its board report and its members' statements, as files to save."""

from functools import partial
from pathlib import Path

from xlpension._base.saving import Output
from xlpension._offers.writing import write_offer
from xlpension._top_ups.job.offer.results import OfferRun
from xlpension._top_ups.report import report_outputs
from xlpension._top_ups.report.documents import Documents
from xlpension._top_ups.report.statements import statement_files


def offer_output(made: OfferRun, path: Path) -> Output:
    return path, partial(write_offer, made.offer, made.elections)


def board_report_outputs(made: OfferRun, path: Path) -> list[Output]:
    return report_outputs(made.whole_run("the board report"), path)


def statements_with_forms(made: OfferRun, folder: Path, kind: str) -> Documents:
    return statement_files(made.run, folder, kind, made.offer, made.reproduced.tolist())
