"""The study of designs, from input to result."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from xlpension._actuarial.life_table import Mortality
from xlpension._designs.assumptions import (
    CURVE_ASSUMPTIONS,
    MARKET_ASSUMPTIONS,
    PAPER_SALARIES,
    DesignAssumptions,
)
from xlpension._designs.study import DESIGNS, STATISTICS, Outcomes, spread
from xlpension._errors import Findings
from xlpension._inputs.cells import Grid, is_blank, key
from xlpension._inputs.designs import Setup, set_up
from xlpension._inputs.life_tables import GivenMortality, settle_mortality
from xlpension._inputs.names import DESIGNS as MODEL
from xlpension._inputs.numbers import read_number
from xlpension._inputs.scenario_file import CURVE, SCENARIOS
from xlpension._inputs.settings import Layer
from xlpension._inputs.settled import settle
from xlpension._inputs.tables import GivenTable, TableKind, Tables, filled_rows
from xlpension._jobs.record import Record
from xlpension._quantity import LARGEST_AMOUNT, Quantity

DEFAULTS = (
    'the defaults: the scheme of "Devil in the Detail" (South Africa, 2009), in markets that we calibrated.'
)
SALARY = Quantity("salary", "Starting salary", "", "amount", 1, LARGEST_AMOUNT, "Yearly salary at entry.")
MOST_SALARIES = 50
_SALARIES = TableKind("salaries", "Salaries", len)


@dataclass(frozen=True)
class DesignRequest:
    salaries: Iterable[object] | None = None
    curve: GivenTable = None
    scenarios: GivenTable = None
    mortality: GivenMortality = None


@dataclass(frozen=True)
class DesignRun:
    setup: Setup
    outcomes: Outcomes
    salaries: Sequence[float]
    mortality: Mortality
    record: Record

    @property
    def basis(self) -> DesignAssumptions:
        return self.setup.basis

    def summary(self) -> dict[str, object]:
        """Results alone, with no date, path or version, so that one seed gives the same bytes."""
        names = [each.replace(" ", "_") for each in STATISTICS]
        results = [
            {"salary": salary, "design": design, **dict(zip(names, row, strict=True))}
            for salary in self.salaries
            for design, row in zip(
                DESIGNS, self.outcomes.statistics(self.basis, salary).tolist(), strict=True
            )
        ]
        funded = (dict(zip(names, row, strict=False)) for row in spread(self.outcomes.funded).tolist())
        return {
            "scenarios": self.outcomes.annuity.size,
            "target_ratio": self.basis.target_ratio,
            "results": results,
            "funded_ratio": dict(zip(DESIGNS, funded, strict=True)),
            "markets": {
                name: {"mean": mean, "standard_deviation": each}
                for name, (mean, each) in self.outcomes.markets().items()
            },
            "guarantee_called": float(np.mean(self.outcomes.made_good > 0)),
        }

    def __str__(self) -> str:
        columns = [
            [
                f"{salary:,.0f}",
                *(f"{row[0]:.1%} ({row[-1]:4.0%})" for row in self.outcomes.statistics(self.basis, salary)),
            ]
            for salary in self.salaries
        ]
        lines = [
            f"{label:<16}" + "".join(f"{cell:>17}" for cell in cells)
            for label, *cells in zip(
                ("Starting salary", *map(str.capitalize, DESIGNS)), *columns, strict=True
            )
        ]
        heading = (
            "The median net replacement ratio, and the chance that it is under "
            f"{self.basis.target_ratio * 100:.4g}%:"
        )
        return "\n".join([heading, *lines, "", self.record.notice])


def run_designs(request: DesignRequest, layers: Sequence[Layer], findings: Findings) -> DesignRun:
    settled, tables = settle(DesignAssumptions, MODEL, layers, findings), Tables(layers, findings)
    salaries = _salaries(request.salaries, tables)
    with findings.gathering():
        settled, mortality = settle_mortality(request.mortality, settled, tables)
        curve, scenarios = tables.find(CURVE, request.curve), tables.find(SCENARIOS, request.scenarios)
    findings.raise_problems()
    setup = set_up(settled, mortality, curve, scenarios, findings)
    unused = MARKET_ASSUMPTIONS if scenarios else CURVE_ASSUMPTIONS if curve else ()
    if ignored := [name for name in unused if getattr(setup.basis, name) != getattr(DesignAssumptions, name)]:
        findings.warnings.append(
            f"Your {'scenarios take' if scenarios else 'curve takes'} the place of {', '.join(ignored)}."
        )
    used = {name: value for name, value in asdict(setup.basis).items() if name not in unused}
    return DesignRun(setup, setup.run(), salaries, mortality, Record.of(used, settled, DEFAULTS, tables))


def _salaries(given: Iterable[object] | None, tables: Tables) -> list[float]:
    findings, salaries = tables.findings, []
    if given is not None:
        cells = [("salary", each) for each in np.atleast_1d(np.array(given, dtype=object)).ravel().tolist()]
    else:
        grid = tables.find(_SALARIES, None)
        cells = _cells_under_salary(grid) if grid else [("salary", each) for each in PAPER_SALARIES]
    if not 0 < len(cells) <= MOST_SALARIES:
        findings.problems.append(
            f"salaries: give from 1 to {MOST_SALARIES}. On a sheet, head their column Salary."
        )
    for place, cell in cells[:MOST_SALARIES]:
        with findings.gathering():
            salaries.append(read_number(cell, SALARY, place))
    return list(dict.fromkeys(salaries))


def _cells_under_salary(grid: Grid) -> list[tuple[str, object]]:
    for heading in filled_rows(grid):
        for column, cell in enumerate(grid.rows[heading]):
            if key(cell) in ("salary", "startingsalary"):
                below = ((row, grid.cell(row, column)) for row in filled_rows(grid, heading + 1))
                return [(grid.place(row, column), each) for row, each in below if not is_blank(each)]
    return []
