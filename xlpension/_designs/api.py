"""The study of designs as a Python function, and its result."""

import os
from collections.abc import Iterable
from functools import partial

from xlpension._arrays import Floats
from xlpension._designs.study import DESIGNS
from xlpension._errors import Findings, warn_of
from xlpension._inputs.life_tables import GivenMortality
from xlpension._inputs.numbers import read_number
from xlpension._inputs.settings import GivenAssumptions, python_layers
from xlpension._inputs.tables import GivenTable
from xlpension._jobs.designs import SALARY, DesignRequest, DesignRun, run_designs
from xlpension._saving import save_report
from xlpension._sheets.designs import write_report


class DesignStudy:
    """The result of `designs`, which alone makes one."""

    def __init__(self, _run: DesignRun) -> None:
        self._run = _run

    def ratios(self, salary: float) -> dict[str, Floats]:
        """Each design's net replacement ratio in every scenario, for any starting salary."""
        ratios = self._run.outcomes.ratios(self._run.basis, read_number(salary, SALARY, "salary"))
        return dict(zip(DESIGNS, ratios, strict=True))

    def summary(self) -> dict[str, object]:
        """What `xlpension designs --json` prints."""
        return self._run.summary()

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Write the report, whole or not at all."""
        save_report(path, partial(write_report, self._run), self._run.record.input_paths)

    def __str__(self) -> str:
        return str(self._run)


def designs(
    salaries: Iterable[float | str] | None = None,
    *,
    assumptions: GivenAssumptions = None,
    curve: GivenTable = None,
    scenarios: GivenTable = None,
    mortality: GivenMortality = None,
) -> DesignStudy:
    """What six benefit designs give a member, and at what risk, by the model of "Devil in the Detail".

    Each table is a file, a list of rows, a dict of columns or a DataFrame.
    """
    findings = Findings()
    run = run_designs(
        DesignRequest(salaries, curve, scenarios, mortality), python_layers(assumptions, findings), findings
    )
    warn_of(run.record.warnings)
    return DesignStudy(run)
