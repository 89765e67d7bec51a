"""The study of designs, from input to result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from xlpension._actuarial.life_table import Mortality
from xlpension._base.arrays import Floats
from xlpension._base.quantity import short_percent
from xlpension._designs.inputs import MODEL, Projection, prepare
from xlpension._designs.inputs.markets import CURVE, SCENARIOS
from xlpension._designs.inputs.salaries import read_salaries
from xlpension._designs.model.assumptions import CURVE_ASSUMPTIONS, MARKET_ASSUMPTIONS, Assumptions
from xlpension._designs.model.costs import cost_statistics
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

    @cached_property
    def costs(self) -> dict[str, Floats]:
        return cost_statistics(self.basis, self.outcomes)

    def summary(self) -> dict[str, object]:
        """Results alone, with no date, path or version, so that one seed gives the same bytes."""
        names = [each.replace(" ", "_") for each in STATISTICS]
        costs = {
            design: {name.replace(" ", "_"): float(each[at]) for name, each in self.costs.items()}
            for at, design in enumerate(DESIGNS)
        }
        results = [
            {"salary": salary, "design": design, **dict(zip(names, row, strict=True))}
            | {"median_cost": costs[design]["median"]}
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
            "guarantee_called": self.outcomes.guarantee_calls / self.outcomes.annuity.size,
            "contribution_rate": self.basis.contribution_rate,
            "costs": costs,
        }

    def __str__(self) -> str:
        columns = [
            [
                f"{salary:,.0f}",
                *(f"{row[0]:.1%} ({row[-1]:4.0%})" for row in self.outcomes.statistics(self.basis, salary)),
            ]
            for salary in self.salaries
        ]
        columns.append(["Median cost", *(f"{each:.1%}" for each in self.costs["median"])])
        heading = (
            "The median net replacement ratio, and the chance that it is under "
            f"{short_percent(self.basis.target_ratio)}:"
        )
        ratios = _table("Starting salary", columns)
        return "\n".join([heading, *ratios, "", *self._cost_lines(), "", self.record.notice])

    def _cost_lines(self) -> list[str]:
        costs, paid = self.costs, self.basis.contribution_rate
        ends = zip(costs["lower"], costs["upper"], strict=True)
        columns = [
            ["90% interval", *(f"{lower:.1%} to {upper:.1%}" for lower, upper in ends)],
            [f"Over {short_percent(paid)}", *(f"{each:.0%}" for each in costs["shortfall chance"])],
            *(
                [name.capitalize(), *(f"{each:z.2%}" for each in costs[name])]
                for name in ("charges", "surplus")
            ),
        ]
        calls, count = self.outcomes.guarantee_calls, self.outcomes.annuity.size
        lines = [
            "The cost is the level share of pay above the offset that would have paid for the pension. "
            f"{short_percent(paid)} is paid in.",
            "The provider's charges and surplus are shares of that pay, with all scenarios pooled. Below 0 "
            "is a loss.",
            *_table("Cost", columns),
            "",
            f"The guarantee is called on in {calls:,} of {count:,} scenarios ({calls / count:.2%}).",
        ]
        if paid:
            charges, surplus = (
                costs[name][DESIGNS.index("smoothed")] / paid for name in ("charges", "surplus")
            )
            lines.append(
                f"Smoothing leaves the provider {charges + surplus:z.1%} of the balanced fund: "
                f"{charges:.1%} in charges and {surplus:z.1%} in surplus."
            )
        return lines


def _table(corner: str, columns: Sequence[Sequence[str]]) -> list[str]:
    """Each column is a heading, and then a cell for each design."""
    rows = zip((corner, *map(str.capitalize, DESIGNS)), *columns, strict=True)
    return [f"{label:<16}" + "".join(f" {cell:>16}" for cell in cells) for label, *cells in rows]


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
