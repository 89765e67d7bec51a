"""The worksheet functions of the simulation."""

from collections.abc import Callable

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._excel.declarations import worksheet_function
from xlpension._excel.kinds import Cells, Table
from xlpension._inputs.cells import Grid
from xlpension._success import arguments as takes
from xlpension._success.arguments import AS_ASSUMED, PAPER, USUAL_CONFIDENCE
from xlpension._success.inputs import Basis, settle_promise, settle_simulator
from xlpension._success.inputs.glide_path import named_weights, read_glide_path
from xlpension._success.inputs.history import Chosen
from xlpension._success.model import career
from xlpension._success.model.assumptions import Assumptions
from xlpension._success.model.outcome import Outcome, standard_error
from xlpension._success.model.paths import PERCENTILES, Simulator

_PAST_SALARY = "The contribution rate would pass 100% of salary."


class _Call:
    """One simulation, shared by all the rows of a call."""

    def __init__(
        self, strategy: Cells, assumptions: Basis, assets: Grid | None, history: Grid | None
    ) -> None:
        self.simulator: Simulator = settle_simulator(assumptions, assets, history, Chosen(), Findings())
        self.basis = self.simulator.basis
        self._labels = np.array([each if isinstance(each, str) else "" for each in strategy], dtype=str)
        names, years = self.simulator.market.assets.names, self.basis.career_years
        self.weights = {
            label: named_weights(label, names, years) if label else read_glide_path(strategy[0], names, years)
            for label in dict.fromkeys(self._labels.tolist())
        }

    def measure(self, read: Callable[..., Floats | float], varied: Floats | Cells, *fixed: Floats) -> Floats:
        """`read` gets an outcome and the `varied` values of the rows that share one value of each `fixed`."""
        results = np.empty(self._labels.size)
        cases = np.column_stack(fixed)
        for label, outcome in zip(
            self.weights, self.simulator.outcomes([*self.weights.values()]), strict=True
        ):
            own = self._labels == label
            for case in np.unique(cases[own], axis=0):
                rows = own & (cases == case).all(axis=1)
                results[rows] = read(outcome, varied[rows], *case)
        return results

    def at(self, rates: Floats, results: Floats) -> Floats:
        return np.where(np.isnan(career.within_salary(self.basis, rates)), np.nan, results)

    def success(self, rates: Floats, replacement: Floats) -> Floats:
        return self.at(rates, self.measure(Outcome.success, rates, _targets(self.basis, replacement)))

    def tail_risk(self, which: int, rates: Floats, confidence: Floats, replacement: Floats) -> Floats:
        def read(outcome: Outcome, confidences: Floats, rate: float, target: float) -> Floats:
            return outcome.tail_risk(rate, target, confidences)[which]

        return self.at(rates, self.measure(read, confidence, rates, _targets(self.basis, replacement)))


def _targets(basis: Assumptions, replacement: Floats) -> Floats:
    return np.where(np.isnan(replacement), basis.replacement_rate, replacement) * career.price_of_salary(
        basis
    )


@worksheet_function(0.1, "aggressive", crosses=True, no_result=_PAST_SALARY)
def MC_SUCCESS(
    contribution_rate: takes.ContributionRate,
    strategy: takes.Strategy,
    replacement_rate: takes.ReplacementRate = AS_ASSUMED,
    assumptions: takes.Basis = PAPER,
    assets: takes.Assets = None,
    history: takes.History = None,
) -> Floats:
    """The chance that the fund at retirement buys the promised pension."""
    return _Call(strategy, assumptions, assets, history).success(contribution_rate, replacement_rate)


@worksheet_function(0.1, "aggressive", crosses=True, no_result=_PAST_SALARY)
def MC_STANDARD_ERROR(
    contribution_rate: takes.ContributionRate,
    strategy: takes.Strategy,
    replacement_rate: takes.ReplacementRate = AS_ASSUMED,
    assumptions: takes.Basis = PAPER,
    assets: takes.Assets = None,
    history: takes.History = None,
) -> Floats:
    """The standard error of MC_SUCCESS, from the number of paths alone."""
    call = _Call(strategy, assumptions, assets, history)
    return standard_error(call.success(contribution_rate, replacement_rate), call.basis.paths)


@worksheet_function(0.9, "lifecycle", crosses=True, no_result=_PAST_SALARY)
def MC_CONTRIBUTION(
    chance: takes.Chance,
    strategy: takes.Strategy,
    replacement_rate: takes.ReplacementRate = AS_ASSUMED,
    assumptions: takes.Basis = PAPER,
    assets: takes.Assets = None,
    history: takes.History = None,
) -> Floats:
    """The least contribution rate at which MC_SUCCESS reaches this chance."""
    call = _Call(strategy, assumptions, assets, history)
    rates = call.measure(Outcome.contribution_for, chance, _targets(call.basis, replacement_rate))
    return career.within_salary(call.basis, rates)


@worksheet_function(0.15, "lifecycle", "median", crosses=True, no_result=_PAST_SALARY)
def MC_STATISTIC(
    contribution_rate: takes.ContributionRate,
    strategy: takes.Strategy,
    statistic: takes.Statistic,
    assumptions: takes.Basis = PAPER,
    assets: takes.Assets = None,
    history: takes.History = None,
) -> Floats:
    """A statistic of the fund at retirement."""

    def read(outcome: Outcome, names: Cells, rate: float) -> Floats:
        statistics = outcome.statistics(rate)
        return np.array([getattr(statistics, name.replace(" ", "_")) for name in names])

    call = _Call(strategy, assumptions, assets, history)
    return call.at(contribution_rate, call.measure(read, statistic, contribution_rate))


@worksheet_function(0.1, "lifecycle", 0.95, crosses=True, no_result=_PAST_SALARY)
def MC_VAR(
    contribution_rate: takes.ContributionRate,
    strategy: takes.Strategy,
    confidence: takes.Confidence = USUAL_CONFIDENCE,
    replacement_rate: takes.ReplacementRate = AS_ASSUMED,
    assumptions: takes.Basis = PAPER,
    assets: takes.Assets = None,
    history: takes.History = None,
) -> Floats:
    """Value at risk: the shortfall at retirement that is not exceeded at this confidence. A surplus is
    negative."""
    call = _Call(strategy, assumptions, assets, history)
    return call.tail_risk(0, contribution_rate, confidence, replacement_rate)


@worksheet_function(0.1, "lifecycle", 0.95, crosses=True, no_result=_PAST_SALARY)
def MC_ETL(
    contribution_rate: takes.ContributionRate,
    strategy: takes.Strategy,
    confidence: takes.Confidence = USUAL_CONFIDENCE,
    replacement_rate: takes.ReplacementRate = AS_ASSUMED,
    assumptions: takes.Basis = PAPER,
    assets: takes.Assets = None,
    history: takes.History = None,
) -> Floats:
    """Expected tail loss: the mean shortfall on the paths where it is at least MC_VAR."""
    call = _Call(strategy, assumptions, assets, history)
    return call.tail_risk(1, contribution_rate, confidence, replacement_rate)


@worksheet_function(0.1, "lifecycle", row_by_row=False)
def MC_PERCENTILES(
    contribution_rate: takes.ContributionRate,
    strategy: takes.Strategy,
    assumptions: takes.Basis = PAPER,
    assets: takes.Assets = None,
    history: takes.History = None,
) -> Table:
    """A table of the fund's 5th, 25th, 50th, 75th and 95th percentiles at the end of each year."""
    if contribution_rate.size != 1:
        raise InputError("contribution_rate: give one rate and one strategy.")
    call = _Call(strategy, assumptions, assets, history)
    if np.isnan(career.within_salary(call.basis, contribution_rate)).any():
        raise InputError(f"contribution_rate: {_PAST_SALARY}")
    (weights,) = call.weights.values()
    by_year = call.simulator.percentiles(weights, contribution_rate.item())
    return [["Year", *PERCENTILES], *([float(year), *row] for year, row in enumerate(by_year.tolist()))]


@worksheet_function(0.7)
def MC_TARGET(
    replacement_rate: takes.ReplacementRate = AS_ASSUMED, assumptions: takes.Basis = PAPER
) -> Floats:
    """The price at retirement of the promised pension, which the fund must reach."""
    return _targets(settle_promise(assumptions), replacement_rate)
