"""The mobile command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from xlpension._airtime.job import Request, run_job
from xlpension._runs import options
from xlpension._runs.options import PATH, Options


@click.command()
@click.argument("subscribers", type=PATH, required=False)
@click.option("--spending", type=PATH, metavar="FILE", help="Purchases, as subscriber, date and amount.")
@options.MORTALITY
@options.ASSUMPTIONS
@options.SET
@options.SHEET
@options.COLUMN
@options.ENCODING
@options.STRICT
@options.REPORT
@options.CSV
@options.JSON
def mobile(
    subscribers: Path | None,
    spending: Path | None,
    mortality: Sequence[str],
    sheet: str | None,
    columns: Sequence[str],
    encoding: str | None,
    strict: bool,
    **shared: Any,
) -> None:
    """Find the pension that saving a share of airtime buys.

    SUBSCRIBERS has the columns subscriber_id, age and daily_airtime. Without it, the assumptions describe
    one subscriber. With no output named, the report is mobile-report.xlsx in the current folder.
    """
    from xlpension._airtime.report import report_outputs

    given = Options(**shared)
    request = Request(
        subscribers, spending, given.mortality(mortality), sheet, given.columns(columns), encoding, strict
    )
    run = run_job(request, given.sources)
    given.hand_over(run, report_outputs, Path("mobile-report.xlsx"), run.write_csv)
