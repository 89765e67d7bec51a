"""The simulate command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from xlpension._runs import options
from xlpension._runs.options import PATH, Options
from xlpension._success.job import Request, run_job


@click.command()
@options.ASSUMPTIONS
@options.SET
@click.option(
    "--assets", type=PATH, metavar="FILE", help="Your assets' returns, volatilities and correlations."
)
@click.option("--history", type=PATH, metavar="FILE", help="Yearly returns to resample.")
@click.option("--sheet", metavar="NAME", help="The sheet that holds the history.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ASSET=HEADER",
    help="Read this asset from the history. Repeatable.",
)
@click.option("--glide-path", type=PATH, metavar="FILE", help="Your strategy's weights by year.")
@options.REPORT
@options.JSON
def simulate(
    assets: Path | None,
    history: Path | None,
    glide_path: Path | None,
    sheet: str | None,
    columns: Sequence[str],
    **shared: Any,
) -> None:
    """Find the chance that a fund matches a promised pension.

    With no output named, the report is simulation-report.xlsx in the current folder.
    """
    # The report is imported here so that xlpension --help does not wait for it.
    from xlpension._success.report import report_outputs

    given = Options(**shared)
    request = Request(assets, history, glide_path, sheet, given.columns(columns), from_flags=True)
    run = run_job(request, given.sources)
    given.hand_over(run, report_outputs, Path("simulation-report.xlsx"))
