"""The study of designs, from input to result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.life_table import Mortality
from xlpension._base.quantity import short_percent
from xlpension._designs.inputs import MODEL, Projection, prepare
from xlpension._designs.inputs.markets import CURVE, SCENARIOS
from xlpension._designs.inputs.salaries import read_salaries
from xlpension._designs.model.assumptions import CURVE_ASSUMPTIONS, MARKET_ASSUMPTIONS, Assumptions
from xlpension._designs.model.study import DESIGNS, STATISTICS, Outcomes, spread
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable
from xlpension._inputs.tables.life_tables import GivenMortality, settle_mortality
from xlpension._runs.record import Record

DEFAULTS = (
    'the defaults: the scheme of "Devil in the Detail" (South Africa, 2009), in markets that we calibrated.'
)


@dataclass(frozen=True)
class Request:
    salaries: Iterable[object] | None = None
    curve: GivenTable = None
    scenarios: GivenTable = None
    mortality: GivenMortality = None


@dataclass(frozen=True)
class Run:
    projection: Projection
    outcomes: Outcomes
    salaries: Sequence[float]
    mortality: Mortality
    record: Record

    @property
    def basis(self) -> Assumptions:
        return self.projection.basis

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
            f"{short_percent(self.basis.target_ratio)}:"
        )
        return "\n".join([heading, *lines, "", self.record.notice])


def run_job(request: Request, sources: Sources) -> Run:
    settled, findings = sources.settle(MODEL), sources.findings
    salaries = read_salaries(request.salaries, sources)
    with findings.gathering():
        settled, mortality = settle_mortality(request.mortality, settled, sources)
        curve, scenarios = sources.find(CURVE, request.curve), sources.find(SCENARIOS, request.scenarios)
    findings.raise_problems()
    projection = prepare(settled, mortality, curve, scenarios, findings)
    unused = MARKET_ASSUMPTIONS if scenarios else CURVE_ASSUMPTIONS if curve else ()
    if ignored := [name for name in unused if getattr(projection.basis, name) != getattr(Assumptions, name)]:
        findings.warnings.append(
            f"Your {'scenarios take' if scenarios else 'curve takes'} the place of {', '.join(ignored)}."
        )
    return Run(
        projection, projection.run(), salaries, mortality, Record.of(settled, unused, DEFAULTS, sources)
    )
