"""The designs command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from xlpension._designs.job import Request, run_job
from xlpension._runs import options
from xlpension._runs.options import PATH, Options


@click.command()
@click.option("--salary", "salaries", multiple=True, metavar="AMOUNT", help="A starting salary. Repeatable.")
@click.option("--curve", type=PATH, metavar="FILE", help="The starting yield curve, as Term and Yield.")
@click.option("--scenarios", type=PATH, metavar="FILE", help="Your provider's monthly scenarios.")
@options.MORTALITY
@options.ASSUMPTIONS
@options.SET
@options.REPORT
@options.JSON
def designs(
    salaries: Sequence[str],
    curve: Path | None,
    scenarios: Path | None,
    mortality: Sequence[str],
    **shared: Any,
) -> None:
    """Compare six benefit designs under stochastic markets.

    With no output named, the report is designs-report.xlsx in the current folder.
    """
    # The report is imported here so that xlpension --help does not wait for it.
    from xlpension._designs.report import report_outputs

    given = Options(**shared)
    # With no --salary, click gives an empty tuple, and the job takes None to mean that none was given.
    request = Request(salaries if salaries else None, curve, scenarios, given.mortality(mortality))
    run = run_job(request, given.sources)
    given.hand_over(run, report_outputs, Path("designs-report.xlsx"))
