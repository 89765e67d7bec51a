"""The same decision, with something changed."""

from dataclasses import dataclass
from typing import Any

from xlpension._base.arrays import Floats
from xlpension._base.quantity import payable_cents
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.sharing import TARGET, Sharing, pays_the_floors, share
from xlpension._top_ups.model.simulated_search import level_in_study
from xlpension._top_ups.studies.trend import Trend, fit_trend


@dataclass(frozen=True)
class Case:
    """The result of a run with its members or its assumptions changed.

    `top_up` and `cost` bring the members to the run's own level. `affordable_level` is the level, up to
    200%, that the run's budget would buy instead, and is None if there was no budget. It is 0 if the budget
    `misses_minimums`, by being too small for the legal minimums. The two tax rates are each member's average
    rates on the pension and on the fund's cash.
    """

    assumptions: dict[str, Any]
    pension_tax_rate: Floats
    lump_sum_tax_rate: Floats
    top_up: Floats
    cost: float
    affordable_level: float | None
    trend: Trend
    misses_minimums: bool = False


def rerun(sharing: Sharing, members: Members | None = None, assumptions: Assumptions | None = None) -> Case:
    """The run again, with other `members` or `assumptions` where they are given."""
    comparison = sharing.comparison.changed(members, assumptions)
    cents = comparison.cents(sharing.level)
    top_up = cents / 100
    affordable_level = None
    # Other assumptions may raise the legal minimums above the budget, which then buys no level.
    misses_minimums = sharing.budget is not None and not pays_the_floors(comparison, sharing.budget)
    if misses_minimums:
        affordable_level = 0.0
    elif sharing.budget is not None and comparison.is_simulated:
        budget_cents = payable_cents(sharing.budget)
        affordable_level = level_in_study(comparison, sharing.level, TARGET.high, budget_cents)
    elif sharing.budget is not None:
        affordable_level = share(comparison, TARGET.high, sharing.budget).level
    return Case(
        assumptions=comparison.assumptions.values(),
        pension_tax_rate=comparison.pension.tax_rate.copy(),
        lump_sum_tax_rate=comparison.fund.tax_on_cash(top_up).copy(),
        top_up=top_up,
        cost=float(cents.sum()) / 100,
        affordable_level=affordable_level,
        trend=fit_trend(comparison, top_up),
        misses_minimums=misses_minimums,
    )
