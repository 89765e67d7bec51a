"""Everything that the paper tabulates, for any inputs, from one simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._success.model import career
from xlpension._success.model.outcome import Outcome, Statistics, standard_error
from xlpension._success.model.paths import Simulator

PAPER_RATES = (0.05, 0.10, 0.15, 0.20, 0.25, 0.30)
CONFIDENCES = (0.90, 0.95, 0.99)
SALARY_BASES = ("final", "average")
# The paper's Table 9 is at a rate this much above its Table 8's.
_RISK_STEP = 0.05


@dataclass(frozen=True)
class StrategyResult:
    """`success` is by salary basis and then by rate, and `tail_risk` is by rate: VaR, then ETL."""

    success: Mapping[str, Floats]
    curve: Floats
    statistics: list[Statistics]
    tail_risk: list[tuple[Floats, Floats]]
    contributions: Floats


@dataclass(frozen=True)
class Study:
    simulator: Simulator
    weights: Mapping[str, Floats]
    targets: Mapping[str, float]
    rates: list[float]
    risk_rates: list[float]
    curve_rates: Floats
    chances: list[float]
    results: Mapping[str, StrategyResult]
    percentiles: Floats

    @property
    def target(self) -> float:
        return self.targets[self.simulator.basis.salary_basis]

    def chance(self, strategy: str) -> float:
        """At the basis's own rate and target, as are the three below."""
        return float(self.results[strategy].success[self.simulator.basis.salary_basis][self._own_rate])

    def error(self, strategy: str) -> float:
        return float(standard_error(self.chance(strategy), self.simulator.basis.paths))

    def statistics(self, strategy: str) -> Statistics:
        return self.results[strategy].statistics[self._own_rate]

    def contribution(self, strategy: str) -> float | None:
        rate = self.results[strategy].contributions[self.chances.index(self.simulator.basis.required_chance)]
        return None if np.isnan(rate) else float(rate)

    @property
    def _own_rate(self) -> int:
        return self.rates.index(self.simulator.basis.contribution_rate)


def study(simulator: Simulator, weights: Mapping[str, Floats]) -> Study:
    basis = simulator.basis
    targets = {name: career.target(replace(basis, salary_basis=name)) for name in SALARY_BASES}
    target, rate = targets[basis.salary_basis], basis.contribution_rate
    rates, chances = sorted({*PAPER_RATES, rate}), sorted({0.5, 0.75, 0.9, 0.95, basis.required_chance})
    risk_rates = [rate, round(rate + (_RISK_STEP if rate + _RISK_STEP <= 1 else -_RISK_STEP), 12)]
    curve_rates = np.arange(201) / 200

    def read(outcome: Outcome) -> StrategyResult:
        return StrategyResult(
            {name: outcome.success(np.array(rates), each) for name, each in targets.items()},
            outcome.success(curve_rates, target),
            [outcome.statistics(each) for each in rates],
            [outcome.tail_risk(each, target, np.array(CONFIDENCES)) for each in risk_rates],
            career.within_salary(basis, outcome.contribution_for(np.array(chances), target)),
        )

    results = dict(zip(weights, map(read, simulator.outcomes(list(weights.values()))), strict=True))
    percentiles = simulator.percentiles(weights[basis.strategy], rate)
    return Study(simulator, weights, targets, rates, risk_rates, curve_rates, chances, results, percentiles)
