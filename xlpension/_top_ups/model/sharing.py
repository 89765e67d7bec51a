"""Bring every member to one level, in whole cents and within a budget: the paper's section 3.5."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._base.plurals import counted
from xlpension._base.progress import part
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity, payable_cents
from xlpension._top_ups.model import risk
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.extra import Split
from xlpension._top_ups.model.level_search import affordable_level
from xlpension._top_ups.model.simulated_search import level_to_pay, with_shortlists

TARGET = Quantity("target", "Target level", "", "rate", 0, 2, low_allowed=False).means(
    "The level to aim for: the fund after tax as a share of the pension given up."
)
BUDGET = Quantity("budget", "Budget", "", "amount", 0, LARGEST_AMOUNT).means(
    "The most that the top-ups may total."
)
CONFIDENCE = Quantity("confidence", "Confidence", "", "rate", 0.01, 0.999).means(
    "The share of simulated markets in which each top-up is to reach the level."
)

# About how many levels a search tries, which sets the pace of the progress bar.
_USUAL_TRIALS = 12
_STUDIED_AT_ONCE = 125_000
# Two shares of the same paths are equal if they are this close.
SAME_CHANCE = 1e-9
# The percentile of the simulated markets that each name stands for.
MARKETS = {"bad": 0.05, "middle": 0.5, "good": 0.95}


@dataclass(frozen=True)
class Sharing:
    """Everyone is brought up to `level`, as far as any floor and cap allow. Amounts are at the transfer."""

    comparison: Comparison
    target: float
    budget: float | None
    level: float
    top_up: Floats
    total: float

    @cached_property
    def chance(self) -> Floats:
        """For each member, the share of the simulated markets in which they reach the level."""
        return self.comparison.chance(self.level, self.split)

    def chance_of(self, members: NDArray[np.bool_]) -> Floats:
        """The same for just the members who are marked, which is quicker if no other's is wanted."""
        return risk.chances(*self.comparison.goal(self.level, self.split), among=members)[members]

    @cached_property
    def chance_of_those_in_need(self) -> Floats:
        """The same for just the members who need a top-up to reach the level."""
        needs_a_top_up = self.comparison.cents_needed(self.level) > 0
        return self.chance_of(needs_a_top_up) if needs_a_top_up.any() else np.empty(0)

    @property
    def chance_together(self) -> float:
        """The share of the simulated markets in which every member reaches the level."""
        as_run = self.comparison.assumptions.leaving_after
        return self.chances_together([as_run])[as_run]

    def chances_together(self, cases: Sequence[float | None]) -> dict[float | None, float]:
        """The same if the members leave after each of these years. Cases are quicker to simulate together."""
        known = self._chances_together
        if new_cases := [years for years in cases if years not in known]:
            goals = [self._on_leaving(years).goal(self.level, self.split) for years in new_cases]
            known.update(zip(new_cases, risk.chances_together(goals), strict=True))
        return {years: known[years] for years in cases}

    @cached_property
    def _chances_together(self) -> dict[float | None, float]:
        return {}

    def chance_on_leaving(self, years: float | None) -> Floats:
        """Each member's `chance` if they leave after so many years or, with None, stay."""
        leavers = self._on_leaving(years)
        return self.chance if leavers is self.comparison else leavers.chance(self.level, self.split)

    def _on_leaving(self, years: float | None) -> Comparison:
        assumptions = self.comparison.assumptions
        if years == assumptions.leaving_after:
            return self.comparison
        return self.comparison.as_paid(replace(assumptions, leaving_after=years))

    @cached_property
    def market_funds(self) -> dict[str, Floats]:
        """Each member's fund at retirement, before tax, in each of MARKETS."""
        with part(1 / len(MARKETS)):
            return {
                market: self.comparison.fund_in_market(self.split, percentile)
                for market, percentile in MARKETS.items()
            }

    @cached_property
    def market_levels(self) -> dict[str, Floats]:
        """Each member's level in each of MARKETS."""
        comparison = self.comparison
        return {
            market: comparison.level_of(comparison.fund.left_of(fund))
            for market, fund in self.market_funds.items()
        }

    @cached_property
    def split(self) -> Split:
        """The share of pay and the lump sum by which each top-up is paid."""
        return self.comparison.split(self.top_up)

    @property
    def blocks(self) -> list[slice]:
        """The members in blocks. A study that takes one block at a time needs little memory."""
        starts = range(0, self.top_up.size, _STUDIED_AT_ONCE)
        return [slice(start, start + _STUDIED_AT_ONCE) for start in starts]

    @cached_property
    def needed(self) -> Floats:
        """Each member's top-up to the target, before any floor or cap."""
        return self.comparison.cents_needed(self.target) / 100

    @cached_property
    def shortfall(self) -> Floats:
        """What each member's top-up lacks of the one that would reach the target."""
        return shortfall(self.needed, self.top_up)

    @property
    def total_shortfall(self) -> float:
        """The sum of the members' shortfalls."""
        return total(self.shortfall)

    @property
    def members_short(self) -> int:
        """How many members have a shortfall."""
        return int(np.count_nonzero(self.shortfall))

    @cached_property
    def short_of_level(self) -> int:
        """How many members a cap, or the way that they are paid, leaves under the level."""
        comparison = self.comparison
        if not comparison.assumptions.has_way_to_pay:
            return 0
        if comparison.confidence and comparison.is_simulated:
            return int(np.count_nonzero(self.chance < comparison.confidence - SAME_CHANCE))
        return int(np.count_nonzero(comparison.cents_needed(self.level) > whole_cents(self.top_up)))

    @property
    def stated_level(self) -> float:
        """The level that the outputs give. It differs from `level` only under age bands."""
        return self.level

    @property
    def fair(self) -> "Sharing":
        """The sharing that gives each member their own top-up, for the same target and budget."""
        return self

    @property
    def budget_binds(self) -> bool:
        """Whether the budget is too small to reach the target."""
        return self.level < self.target

    @property
    def left_over(self) -> float | None:
        """The budget less the total, or None with no budget."""
        return None if self.budget is None else round(self.budget - self.total, 2)

    @property
    def helped(self) -> int:
        """How many members get a top-up."""
        return int(np.count_nonzero(self.top_up))

    @property
    def largest(self) -> float:
        """The largest top-up."""
        return float(self.top_up.max())

    @property
    def median(self) -> float:
        """The median top-up among the members who get one. It may end in half a cent."""
        return round(float(np.median(self.top_up[self.top_up > 0])), 3) if self.helped else 0.0


def shortfall(needed: Floats, top_up: Floats) -> Floats:
    """max(needed - top-up, 0), to the cent."""
    return np.maximum(whole_cents(needed) - whole_cents(top_up), 0) / 100


def total(amounts: Floats) -> float:
    """The exact sum of amounts that are each rounded to the cent."""
    return float(whole_cents(amounts).sum()) / 100


def refuse_unpaid_floors(assumptions: Assumptions, count: int, budget: float | None, place: str) -> None:
    """Refuse a budget that is under minimum_top_up × the number of members."""
    floor_cents = float(whole_cents(assumptions.minimum_top_up))
    if budget is not None and floor_cents * count > payable_cents(budget):
        raise InputError(
            f"{place}: {budget:,.2f} cannot pay the minimum_top_up of {floor_cents / 100:,.2f} to "
            f"{counted(count)}, which needs {floor_cents * count / 100:,.2f}. Raise the budget to that, or "
            "lower minimum_top_up."
        )


def pays_the_floors(comparison: Comparison, budget: float) -> bool:
    """Whether the budget covers the top-ups that are paid at any level."""
    return bool(comparison.floor_cents.sum() <= payable_cents(budget))


def refuse_unpaid_minimums(comparison: Comparison, budget: float | None, place: str) -> None:
    """Refuse a budget that would leave someone under their legal minimum."""
    if budget is None or not comparison.has_minimums or pays_the_floors(comparison, budget):
        return
    below = counted(int(np.count_nonzero(comparison.to_minimum)))
    and_the_floor = " and pay the minimum_top_up" if comparison.assumptions.minimum_top_up else ""
    raise InputError(
        f"{place}: {budget:,.2f} cannot bring {below} up to the legal minimum{and_the_floor}, which needs "
        f"{comparison.floor_cents.sum() / 100:,.2f}. Raise the budget to that, or check the minimums."
    )


def share(comparison: Comparison, target: float, budget: float | None) -> Sharing:
    """The top-ups that bring everyone to the target, or to the highest level that the budget pays for."""
    level = target
    share_of_work = 1.0
    if budget is not None:
        refuse_unpaid_minimums(comparison, budget, "budget")
        refuse_unpaid_floors(comparison.assumptions, comparison.pension.db_value.size, budget, "budget")
        budget_cents = payable_cents(budget)
        budget = budget_cents / 100
        share_of_work = 1 / _USUAL_TRIALS
        with part(share_of_work):
            if comparison.is_simulated:
                comparison = with_shortlists(comparison, target, budget_cents)
                level = level_to_pay(comparison, target, budget_cents)
            else:
                level = affordable_level(comparison, target, budget_cents)
    with part(share_of_work):
        cents = comparison.cents(level)
    return Sharing(comparison, target, budget, level, cents / 100, float(cents.sum()) / 100)
