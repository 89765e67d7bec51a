"""The worksheet functions of the simulation."""

from collections.abc import Callable
from dataclasses import asdict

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
from xlpension._success.inputs.history import ChosenColumns
from xlpension._success.model import career
from xlpension._success.model.assumptions import Assumptions
from xlpension._success.model.outcome import Outcome, TailRisk, standard_error
from xlpension._success.model.paths import PERCENTILES, Simulator

_PAST_SALARY = "The contribution rate would pass 100% of salary."
# A row whose strategy is a range of weights, and not a name, goes by this label.
_GLIDE_PATH = ""


class _Call:
    """One call of a worksheet function, whose rows all share one simulation.

    Every array here has a value for each row of the call. A result is NaN where the contribution rate would
    pass the whole salary.
    """

    def __init__(
        self, strategy: Cells, assumptions: Basis, assets: Grid | None, history: Grid | None
    ) -> None:
        self.simulator: Simulator = settle_simulator(
            assumptions, assets, history, ChosenColumns(), Findings()
        )
        self.basis = self.simulator.basis
        labels = [cell if isinstance(cell, str) else _GLIDE_PATH for cell in strategy]
        self._strategy_of_row = np.array(labels, dtype=str)
        asset_names = self.simulator.market.assets.names
        self.weights: dict[str, Floats] = {}
        for label in dict.fromkeys(labels):
            if label == _GLIDE_PATH:
                # A glide path is the whole argument, so every row holds the same one.
                self.weights[label] = read_glide_path(strategy[0], asset_names, self.basis.career_years)
            else:
                self.weights[label] = named_weights(label, asset_names, self.basis.career_years)

    def success(self, rates: Floats, replacement_rates: Floats) -> Floats:
        chances = self._measure(Outcome.success, rates, _targets(self.basis, replacement_rates))
        return self._where_payable(rates, chances)

    def contribution(self, chances: Floats, replacement_rates: Floats) -> Floats:
        rates = self._measure(Outcome.contribution_for, chances, _targets(self.basis, replacement_rates))
        return career.if_payable(self.basis, rates)

    def statistic(self, rates: Floats, statistic_names: Cells) -> Floats:
        def read(outcome: Outcome, names: Cells, rate: float) -> Floats:
            statistics = asdict(outcome.statistics(rate))
            return np.array([statistics[name.replace(" ", "_")] for name in names])

        return self._where_payable(rates, self._measure(read, statistic_names, rates))

    def tail_risk(
        self,
        pick: Callable[[TailRisk], Floats],
        rates: Floats,
        confidences: Floats,
        replacement_rates: Floats,
    ) -> Floats:
        """The VaR or the ETL, whichever `pick` takes from the pair."""

        def read(outcome: Outcome, shares: Floats, rate: float, target: float) -> Floats:
            return pick(outcome.tail_risk(rate, target, shares))

        risks = self._measure(read, confidences, rates, _targets(self.basis, replacement_rates))
        return self._where_payable(rates, risks)

    def _measure(self, read: Callable[..., Floats], varied: Floats | Cells, *shared: Floats) -> Floats:
        """Each row's result, with one call of `read` for each group of rows that are alike.

        A pass over the paths is slow. So rows that have the same strategy, and the same value in each of the
        `shared` arrays, are answered together by read(outcome, their `varied` values, *their shared values).
        """
        results = np.empty(self._strategy_of_row.size)
        shared_by_row = np.column_stack(shared)
        outcomes = self.simulator.outcomes(list(self.weights.values()))
        for label, outcome in zip(self.weights, outcomes, strict=True):
            has_strategy = self._strategy_of_row == label
            for shared_values in np.unique(shared_by_row[has_strategy], axis=0):
                in_group = has_strategy & (shared_by_row == shared_values).all(axis=1)
                results[in_group] = read(outcome, varied[in_group], *shared_values)
        return results

    def _where_payable(self, rates: Floats, results: Floats) -> Floats:
        return np.where(career.is_payable(self.basis, rates), results, np.nan)


def _targets(basis: Assumptions, replacement_rates: Floats) -> Floats:
    """The price of the pension at each replacement rate, where NaN stands for the assumed rate."""
    promised = np.where(np.isnan(replacement_rates), basis.replacement_rate, replacement_rates)
    return promised * career.price_of_salary(basis)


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
    return _Call(strategy, assumptions, assets, history).contribution(chance, replacement_rate)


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
    return _Call(strategy, assumptions, assets, history).statistic(contribution_rate, statistic)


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
    return call.tail_risk(lambda risk: risk.value_at_risk, contribution_rate, confidence, replacement_rate)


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
    return call.tail_risk(
        lambda risk: risk.expected_tail_loss, contribution_rate, confidence, replacement_rate
    )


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
    if not career.is_payable(call.basis, contribution_rate.item()):
        raise InputError(f"contribution_rate: {_PAST_SALARY}")
    (weights,) = call.weights.values()
    by_year = call.simulator.percentiles(weights, contribution_rate.item())
    table: Table = [["Year", *PERCENTILES]]
    for year, percentiles in enumerate(by_year.tolist()):
        table.append([float(year), *percentiles])
    return table


@worksheet_function(0.7)
def MC_TARGET(
    replacement_rate: takes.ReplacementRate = AS_ASSUMED, assumptions: takes.Basis = PAPER
) -> Floats:
    """The price at retirement of the promised pension, which the fund must reach."""
    return _targets(settle_promise(assumptions), replacement_rate)
