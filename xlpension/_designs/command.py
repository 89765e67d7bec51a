"""The designs command."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from xlpension._cli import common
from xlpension._cli.common import PATH
from xlpension._errors import Findings
from xlpension._jobs.designs import DesignRequest, run_designs
from xlpension._sheets.designs import write_report


@click.command()
@click.option("--salary", "salaries", multiple=True, metavar="AMOUNT", help="A starting salary. Repeatable.")
@click.option("--curve", type=PATH, metavar="FILE", help="The starting yield curve, as Term and Yield.")
@click.option("--scenarios", type=PATH, metavar="FILE", help="Your provider's monthly scenarios.")
@common.MORTALITY
@common.ASSUMPTIONS
@common.SET
@common.REPORT
@common.JSON
def designs(
    salaries: Sequence[str],
    curve: Path | None,
    scenarios: Path | None,
    mortality: Sequence[str],
    assumption_files: Sequence[Path],
    settings: Sequence[str],
    report: Path | None,
    as_json: bool,
) -> None:
    """Compare six benefit designs under stochastic markets.

    With no output named, the report is designs-report.xlsx in the current folder.
    """
    findings = Findings()
    layers = common.read_options(assumption_files, settings, report, findings)
    request = DesignRequest(salaries or None, curve, scenarios, common.read_mortality(mortality, findings))
    run = run_designs(request, layers, findings)
    paths = common.report_path(report, "designs-report.xlsx", as_json)
    common.hand_over(run, [(path, partial(write_report, run)) for path in paths], as_json)
