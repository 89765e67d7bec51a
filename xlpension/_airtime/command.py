"""The mobile command."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from xlpension._cli import common
from xlpension._cli.common import PATH
from xlpension._errors import Findings
from xlpension._jobs.airtime import AirtimeRequest, run_airtime
from xlpension._saving import Writer
from xlpension._sheets.airtime import write_report


@click.command()
@click.argument("subscribers", type=PATH, required=False)
@click.option("--spending", type=PATH, metavar="FILE", help="Purchases, as subscriber, date and amount.")
@common.MORTALITY
@common.ASSUMPTIONS
@common.SET
@common.SHEET
@common.COLUMN
@common.ENCODING
@common.REPORT
@common.CSV
@common.JSON
def mobile(
    subscribers: Path | None,
    spending: Path | None,
    mortality: Sequence[str],
    assumption_files: Sequence[Path],
    settings: Sequence[str],
    sheet: str | None,
    columns: Sequence[str],
    encoding: str | None,
    report: Path | None,
    csv_path: str | None,
    as_json: bool,
) -> None:
    """Find the pension that saving a share of airtime buys.

    SUBSCRIBERS has the columns subscriber_id, age and daily_airtime. Without it, the assumptions describe
    one subscriber. With no output named, the report is mobile-report.xlsx in the current folder.
    """
    findings = Findings()
    common.refuse_shared_output(as_json, csv_path, findings)
    layers = common.read_options(assumption_files, settings, report, findings)
    table, headings = common.read_mortality(mortality, findings), common.read_columns(columns, findings)
    run = run_airtime(
        AirtimeRequest(subscribers, spending, table, sheet, headings, encoding), layers, findings
    )
    paths = common.report_path(report, "mobile-report.xlsx", as_json or csv_path is not None)
    outputs: list[tuple[Path, Writer]] = [(path, partial(write_report, run)) for path in paths]
    if csv_path not in (None, "-"):
        outputs.append((Path(str(csv_path)), run.write_csv))
    common.hand_over(run, outputs, as_json, run.write_csv if csv_path == "-" else None)
