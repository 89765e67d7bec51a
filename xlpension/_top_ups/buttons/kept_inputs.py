"""The copies of a run's input that a button keeps beside what it writes."""

from pathlib import Path

from xlpension._base.saving import Output
from xlpension._excel.snapshots import copy_output
from xlpension._top_ups.job.results import Run


def answers_kept_with(members: Path) -> Path:
    return members.with_name(f"{members.stem}-answers.xlsx")


def input_copies(run: Run, copy: Path, kept: Path) -> list[Output]:
    """The members, and any answers, which the user may go on to change."""
    copies = {kept: copy}
    if run.answers_file:
        copies[answers_kept_with(kept)] = run.answers_file.path
    return [copy_output(source, path) for path, source in copies.items()]
