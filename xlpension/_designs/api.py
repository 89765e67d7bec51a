"""The study of designs as a Python function, and its result."""

from collections.abc import Iterable

from xlpension._base.arrays import Floats
from xlpension._designs.inputs.salaries import SALARY
from xlpension._designs.job import Request, Run, run_job
from xlpension._designs.model.costs import costs
from xlpension._designs.model.study import DESIGNS
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.settings import GivenAssumptions
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable
from xlpension._inputs.tables.life_tables import GivenMortality
from xlpension._runs.result import Result


class DesignStudy(Result[Run]):
    """The result of `designs`, which alone makes one."""

    def ratios(self, salary: float) -> dict[str, Floats]:
        """Each design's net replacement ratio in every scenario, for any starting salary."""
        ratios = self._run.outcomes.ratios(self._run.basis, read_number(salary, SALARY, "salary"))
        return dict(zip(DESIGNS, ratios, strict=True))

    def costs(self) -> dict[str, Floats]:
        """Each design's cost in every scenario: the level share of the pay above the offset that funds it."""
        return dict(zip(DESIGNS, costs(self._run.outcomes), strict=True))


def designs(
    salaries: Iterable[float | str] | None = None,
    *,
    assumptions: GivenAssumptions = None,
    curve: GivenTable = None,
    scenarios: GivenTable = None,
    mortality: GivenMortality = None,
) -> DesignStudy:
    """What six benefit designs give a member, at what risk and cost, by the model of "Devil in the Detail".

    Each table is a file, a list of rows, a dict of columns or a DataFrame.
    """
    from xlpension._designs.report import report_outputs

    run = run_job(Request(salaries, curve, scenarios, mortality), Sources.from_python(assumptions))
    return DesignStudy(run, report_outputs)
