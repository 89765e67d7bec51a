"""A settlement's report and its payment file, as files to save."""

from functools import partial
from pathlib import Path

from xlpension._base.saving import Output
from xlpension._settlement.job.other_files import refuse_to_replace_a_payment
from xlpension._settlement.job.results import Run
from xlpension._settlement.report import write_report


def report_outputs(run: Run, path: Path) -> list[Output]:
    return [(path, partial(write_report, run.settlement, run.record))]


def payment_output(run: Run, path: Path) -> Output:
    refuse_to_replace_a_payment(path, run.settlement)
    return path, run.write_csv
