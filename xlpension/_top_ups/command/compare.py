"""The compare command."""

from pathlib import Path
from typing import Any

import click

from xlpension._runs import options
from xlpension._runs.options import PATH, Options
from xlpension._top_ups.command.flags import ANSWERS
from xlpension._top_ups.inputs import BASES
from xlpension._top_ups.job.movement import analyse_movement
from xlpension._top_ups.job.movement.pair import run_both


@click.command()
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@click.option("--basis", metavar="NAME", help=f"Assumptions to start from: {', '.join(BASES)}.")
@options.ASSUMPTIONS
@options.SET
@ANSWERS
@options.REPORT
@options.JSON
def compare(old: Path, new: Path, answers: Path | None, **shared: Any) -> None:
    """Show why the cost moved between two runs, step by step.

    OLD and NEW are member workbooks, each with its own assumptions, as allocate reads them. Any assumptions
    or answers given here apply to both. With no output named, the report is written beside NEW.
    """
    from xlpension._top_ups.report.movement import movement_outputs

    given = Options(**shared)
    old_run, new_run = run_both(old, new, given.sources, answers, from_flags=True)
    analysis = analyse_movement(old_run, new_run)
    given.hand_over(analysis, movement_outputs, new.with_name(f"{new.stem}-comparison.xlsx"))
