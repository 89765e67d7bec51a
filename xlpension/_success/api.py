"""The simulation as a Python function, and its result."""

from collections.abc import Mapping

from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable
from xlpension._runs.result import Result
from xlpension._success.job import Request, Run, run_job


class Simulation(Result[Run]):
    """The result of `simulate`, which alone makes one. Its figures are for the assumed strategy and rate."""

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


def simulate(
    assumptions: GivenAssumptions = None,
    *,
    assets: GivenTable = None,
    history: GivenTable = None,
    glide_path: GivenTable = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Simulation:
    """The chance that a fund matches a promised pension, by Luković and Marinković's model.

    `assumptions` is a file or a mapping. Each table is a file, a list of rows, a dict of columns or a
    DataFrame. `sheet` names the history's sheet, and `columns` gives each asset's heading in it, as in
    {"Stocks": "S&P 500"}. Raises InputError with the problems found. Doubtful input gives a UserWarning.

    >>> round(simulate({"strategy": "aggressive", "contribution_rate": 0.15}).success, 2)
    0.75
    """
    from xlpension._success.report import report_outputs

    request = Request(assets, history, glide_path, sheet, {} if columns is None else columns)
    run = run_job(request, Sources.from_python(assumptions))
    return Simulation(run, report_outputs)
