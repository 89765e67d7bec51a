"""Everything that the paper tabulates, for any inputs, from one simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._success.model import career
from xlpension._success.model.assumptions import Assumptions
from xlpension._success.model.outcome import Outcome, Statistics, TailRisk, standard_error
from xlpension._success.model.paths import Simulator

PAPER_RATES = (0.05, 0.10, 0.15, 0.20, 0.25, 0.30)
CONFIDENCES = (0.90, 0.95, 0.99)
SALARY_BASES = ("final", "average")
# The paper's Table 9 is at a rate this much above its Table 8's.
_RISK_STEP = 0.05
_USUAL_CHANCES = (0.5, 0.75, 0.9, 0.95)
# The success curve runs from a rate of 0% to 100%, in steps of half a point.
_CURVE_STEPS = 200


@dataclass(frozen=True)
class StrategyResult:
    """One strategy's figures, in the order of the lists that its `Study` holds.

    Attributes:
        success: For each salary basis, the chance of success at each of the `rates`.
        curve: The chance of success at each of the `curve_rates`.
        statistics: Those of the fund at retirement, at each of the `rates`.
        tail_risk: The VaR and the ETL, at each of the `risk_rates`.
        contributions: The least rate for each of the `chances`, or NaN if it would pass the whole salary.
    """

    success: Mapping[str, Floats]
    curve: Floats
    statistics: list[Statistics]
    tail_risk: list[TailRisk]
    contributions: Floats


@dataclass(frozen=True)
class Study:
    """The results of every strategy. A rate is the first year's contribution rate, as a share of salary.

    Attributes:
        weights: Each strategy's weights by year and asset.
        targets: The price of the promised pension on each salary basis.
        rates: The paper's six rates and the assumed one, in rising order.
        risk_rates: The two rates at which the shortfall is measured.
        curve_rates: The rates at which the success curve is drawn.
        chances: The chances of success for which a rate is found.
        percentiles: Those of the fund in each year, for the assumed strategy and rate.
    """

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
    def basis(self) -> Assumptions:
        """The assumptions that were simulated."""
        return self.simulator.basis

    @property
    def target(self) -> float:
        """The price of the promised pension, on the assumed salary basis."""
        return self.targets[self.basis.salary_basis]

    def chance(self, strategy: str) -> float:
        """The share of paths that reach the target, at the assumed rate."""
        chances = self.results[strategy].success[self.basis.salary_basis]
        return float(chances[self.rates.index(self.basis.contribution_rate)])

    def chance_error(self, strategy: str) -> float:
        """The standard error of that chance p: √(p (1 - p) / paths)."""
        return float(standard_error(self.chance(strategy), self.basis.paths))

    def statistics(self, strategy: str) -> Statistics:
        """The statistics of the fund at retirement, at the assumed rate."""
        return self.results[strategy].statistics[self.rates.index(self.basis.contribution_rate)]

    def required_contribution(self, strategy: str) -> float | None:
        """The least rate that gives `required_chance`, or None if it would pass the whole salary."""
        rate = self.results[strategy].contributions[self.chances.index(self.basis.required_chance)]
        return None if np.isnan(rate) else float(rate)


def study(simulator: Simulator, weights: Mapping[str, Floats]) -> Study:
    """Simulate each strategy in `weights`, and read from its paths the figures of the paper's tables."""
    basis = simulator.basis
    targets = {salary: career.target(replace(basis, salary_basis=salary)) for salary in SALARY_BASES}
    target = targets[basis.salary_basis]
    rates = sorted({*PAPER_RATES, basis.contribution_rate})
    chances = sorted({*_USUAL_CHANCES, basis.required_chance})
    risk_rates = [basis.contribution_rate, _second_risk_rate(basis.contribution_rate)]
    curve_rates = np.arange(_CURVE_STEPS + 1) / _CURVE_STEPS

    def read(outcome: Outcome) -> StrategyResult:
        """One strategy's figures, after which its paths can be let go."""
        return StrategyResult(
            success={salary: outcome.success(np.array(rates), price) for salary, price in targets.items()},
            curve=outcome.success(curve_rates, target),
            statistics=[outcome.statistics(rate) for rate in rates],
            tail_risk=[outcome.tail_risk(rate, target, np.array(CONFIDENCES)) for rate in risk_rates],
            contributions=career.if_payable(basis, outcome.contribution_for(np.array(chances), target)),
        )

    outcomes = simulator.outcomes(list(weights.values()))
    results = dict(zip(weights, map(read, outcomes), strict=True))
    percentiles = simulator.percentiles(weights[basis.strategy], basis.contribution_rate)
    return Study(simulator, weights, targets, rates, risk_rates, curve_rates, chances, results, percentiles)


def _second_risk_rate(rate: float) -> float:
    """The rate five points above the assumed one, or five points below if that would pass 100%."""
    if rate + _RISK_STEP <= 1:
        return round(rate + _RISK_STEP, 12)
    return round(rate - _RISK_STEP, 12)
