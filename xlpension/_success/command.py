"""The simulate command."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click

from xlpension._cli import common
from xlpension._cli.common import PATH
from xlpension._errors import Findings
from xlpension._jobs.simulation import run_simulation
from xlpension._sheets.simulation import write_report


@click.command()
@common.ASSUMPTIONS
@common.SET
@click.option(
    "--assets", type=PATH, metavar="FILE", help="Your assets' returns, volatilities and correlations."
)
@click.option("--history", type=PATH, metavar="FILE", help="Yearly returns to resample.")
@click.option("--glide-path", type=PATH, metavar="FILE", help="Your strategy's weights by year.")
@common.REPORT
@common.JSON
def simulate(
    assumption_files: Sequence[Path],
    settings: Sequence[str],
    assets: Path | None,
    history: Path | None,
    glide_path: Path | None,
    report: Path | None,
    as_json: bool,
) -> None:
    """Find the chance that a fund matches a promised pension.

    With no output named, the report is simulation-report.xlsx in the current folder.
    """
    findings = Findings()
    layers = common.read_options(assumption_files, settings, report, findings)
    run = run_simulation(layers, findings, assets, history, glide_path)
    paths = common.report_path(report, "simulation-report.xlsx", as_json)
    common.hand_over(run, [(path, partial(write_report, run)) for path in paths], as_json)
