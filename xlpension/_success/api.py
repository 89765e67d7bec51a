"""The simulation as a Python function, and its result."""

import os
from functools import partial

from xlpension._errors import Findings, warn_of
from xlpension._inputs.settings import GivenAssumptions, python_layers
from xlpension._inputs.tables import GivenTable
from xlpension._jobs.simulation import SimulationRun, run_simulation
from xlpension._saving import save_report
from xlpension._sheets.simulation import write_report


class Simulation:
    """The result of `simulate`, which alone makes one. Its figures are for the assumed strategy and rate."""

    def __init__(self, _run: SimulationRun) -> None:
        self._run = _run

    @property
    def success(self) -> float:
        """The share of paths on which the fund buys the promised pension."""
        return self._run.study.chance(self._run.basis.strategy)

    @property
    def standard_error(self) -> float:
        return self._run.study.error(self._run.basis.strategy)

    @property
    def required_contribution(self) -> float | None:
        """The least rate that gives `required_chance`, or None if it would pass the whole salary."""
        return self._run.study.contribution(self._run.basis.strategy)

    def summary(self) -> dict[str, object]:
        """What `xlpension simulate --json` prints: every table, for every strategy."""
        return self._run.summary()

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Write the report, whole or not at all."""
        save_report(path, partial(write_report, self._run), self._run.record.input_paths)

    def __str__(self) -> str:
        return str(self._run)


def simulate(
    assumptions: GivenAssumptions = None,
    *,
    assets: GivenTable = None,
    history: GivenTable = None,
    glide_path: GivenTable = None,
) -> Simulation:
    """The chance that a fund matches a promised pension, by Luković and Marinković's model.

    `assumptions` is a file or a mapping. Each table is a file, a list of rows, a dict of columns or a
    DataFrame. Raises InputError with the problems found. Doubtful input gives a UserWarning.

    >>> round(simulate({"strategy": "aggressive", "contribution_rate": 0.15}).success, 2)
    0.75
    """
    findings = Findings()
    run = run_simulation(python_layers(assumptions, findings), findings, assets, history, glide_path)
    warn_of(run.record.warnings)
    return Simulation(run)
