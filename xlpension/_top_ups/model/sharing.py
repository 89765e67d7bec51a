"""Bring every member to one level, in whole cents and within a budget: the paper's section 3.5."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._base.plurals import counted
from xlpension._base.progress import advance, part
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._top_ups.model import risk
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.cents import (
    HALF_A_CENT,
    ROUND_UP_FROM,
    payable_cents,
    whole_cents,
    within_limits,
)
from xlpension._top_ups.model.conversion import Conversion
from xlpension._top_ups.model.extra import Split
from xlpension._top_ups.model.fund import Fund, is_steady, project_fund
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.pension import Pension, value_pension

TARGET = Quantity("target", "Target level", "", "rate", 0, 2, low_allowed=False).means(
    "The level to aim for: the fund after tax as a share of the pension given up."
)
BUDGET = Quantity("budget", "Budget", "", "amount", 0, LARGEST_AMOUNT).means(
    "The most that the top-ups may total."
)
CONFIDENCE = Quantity("confidence", "Confidence", "", "rate", 0.01, 0.999).means(
    "The share of simulated markets in which each top-up is to reach the level."
)

_MOST_LEVEL_MARGIN = 1e-11
_USUAL_PROBES = 12
_MOST_SECANTS = 30
# Arrays this short are reused by the allocator, and not asked of the system each time.
_BLOCK = 12_500
# Each block has to sort its members by age and sex, so under tables they are this many times as long.
# They are longer again where each has to follow a fund year by year.
_TABLES_COST = 4
# A search goes on among so few members in less time than one more pass over a large fund takes.
_FEW = 20_000
_STUDIED = 125_000
# Two shares of the same paths are equal if they are this close.
SAME_CHANCE = 1e-9
# Each market's percentile.
MARKETS = {"bad": 0.05, "middle": 0.5, "good": 0.95}


@dataclass(frozen=True)
class Comparison:
    """Both benefits of every member, on one set of assumptions.

    A `confidence` changes the top-ups. Levels are always those at the assumed return.
    """

    members: Members
    assumptions: Assumptions
    pension: Pension
    fund: Fund
    confidence: float | None = None
    _last_cents: dict[tuple[float | None, float], Floats] = field(default_factory=dict, repr=False)

    @property
    def is_simulated(self) -> bool:
        return self.confidence is not None and self.assumptions.fund_volatility > 0

    @property
    def conversion(self) -> Conversion:
        return self.fund.conversion

    def changed(self, members: Members | None = None, assumptions: Assumptions | None = None) -> "Comparison":
        return compare(members or self.members, assumptions or self.assumptions, self.confidence)

    def as_paid(self, assumptions: Assumptions, rows: slice = slice(None)) -> "Comparison":
        """On other assumptions, but a transfer value is paid once, whatever then happens."""
        members = replace(self.members, transfer_value=self.conversion.transfer_value)[rows]
        return self.changed(members, replace(assumptions, transfer_basis="given"))

    def level_with(self, top_up: Floats | float) -> Floats:
        return self.level_of(self.fund.after_tax(top_up))

    def level_of(self, after_tax: Floats) -> Floats:
        """Someone who gives up nothing is at 100%."""
        given_up = self.pension.db_value
        return np.asarray(
            np.divide(after_tax, given_up, out=np.ones(np.shape(after_tax)), where=given_up > 0)
        )

    def exact_top_up(self, level: Floats | float) -> Floats:
        return within_limits(self.assumptions, self.exact_need(level))

    def exact_need(self, level: Floats | float) -> Floats:
        """Before any floor or cap."""
        aim = level * self.pension.db_value
        if not (self.confidence and self.is_simulated):
            return self.fund.top_up_for(aim)
        needed = risk.sums_needed(self.pension.career, self.fund.needed_for(aim), self.confidence)
        return np.maximum(needed - self.conversion.transfer_value, 0)

    def split(self, top_up: Floats | float) -> Split:
        return Split.of(self.pension.career, top_up)

    def chance(self, level: Floats | float, paid: Split) -> Floats:
        """Of reaching the level in the simulated markets."""
        return risk.chances(self.pension.career, *self._aim_and_start(level, paid))

    def chance_together(self, level: float, paid: Split) -> float:
        return risk.chance_together(self.pension.career, *self._aim_and_start(level, paid))

    def _aim_and_start(self, level: Floats | float, paid: Split) -> tuple[Floats, Split]:
        held = self.conversion.transfer_value + paid.lump_sum + rounding(self.assumptions)
        return self.fund.needed_for(level * self.pension.db_value), Split(paid.extra_rate, held)

    def cents_needed(self, level: float) -> Floats:
        """A run asks for the same level twice in a row, both at the target and at the end of its search."""
        if (cents := self._last_cents.get(asked := (self.confidence, level))) is None:
            self._last_cents.clear()
            cents = self._last_cents[asked] = whole_cents(self.exact_need(level))
        return cents

    def cents(self, level: float) -> Floats:
        return within_limits(self.assumptions, self.cents_needed(level), in_cents=True)

    @property
    def floor_cents(self) -> Floats:
        return np.full(np.shape(self.pension.db_value), whole_cents(self.assumptions.minimum_top_up))

    def cost(self, level: float) -> float:
        return float(self.cents(level).sum()) / 100

    def cost_on(self, assumptions: Assumptions, level: float) -> float:
        if self.confidence is not None:
            return self.changed(assumptions=assumptions).cost(level)
        return float(whole_cents(exact_top_ups(self.members, assumptions, level)).sum()) / 100


def rounding(assumptions: Assumptions) -> float:
    """It is no shortfall. A lump sum beside extra contributions is rounded a second time."""
    return HALF_A_CENT * (1 + assumptions.pays_over_time)


def compare(members: Members, assumptions: Assumptions, confidence: float | None = None) -> Comparison:
    # With no members there is nobody to look up in any table.
    pension = value_pension(members, assumptions if np.size(members.salary) else Assumptions())
    fund = project_fund(Conversion.of(pension), assumptions.fund_return)
    advance(0)
    return Comparison(members, assumptions, pension, fund, confidence)


def exact_top_ups(members: Members, assumptions: Assumptions, level: Floats | float) -> Floats:
    """The same as through `compare`, in half the time and little memory, since the working is not kept."""
    *columns, levels = np.broadcast_arrays(*vars(members).values(), level)
    if levels.ndim != 1:
        return compare(members, assumptions).exact_top_up(levels)
    top_ups, members = np.empty(levels.size), Members(*columns)
    size = _BLOCK * (_TABLES_COST if assumptions.has_tax_tables or assumptions.life_tables else 1)
    size *= 1 if is_steady(assumptions) else _TABLES_COST
    for start in range(0, levels.size, size):
        rows = slice(start, start + size)
        top_ups[rows] = compare(members[rows], assumptions).exact_top_up(levels[rows])
    return top_ups


@dataclass(frozen=True)
class Sharing:
    """Everyone is brought up to `level`, as far as any floor and cap allow."""

    comparison: Comparison
    target: float
    budget: float | None
    level: float
    top_up: Floats
    total: float

    @cached_property
    def chance(self) -> Floats:
        return self.comparison.chance(self.level, self.split)

    @cached_property
    def chance_together(self) -> float:
        return self.comparison.chance_together(self.level, self.split)

    @cached_property
    def market_funds(self) -> dict[str, Floats]:
        """Each member's fund before tax, in each of MARKETS."""
        fund, career, paid = self.comparison.fund, self.comparison.pension.career, self.split
        held = Split(paid.extra_rate, fund.conversion.transfer_value + paid.lump_sum)
        as_assumed = fund.before_tax(paid.worth(career))
        with part(1 / len(MARKETS)):
            gains = {name: risk.market_gains(career, as_assumed, held, at) for name, at in MARKETS.items()}
        return {name: np.maximum(as_assumed + fund.growth * each, 0) for name, each in gains.items()}

    @cached_property
    def market_levels(self) -> dict[str, Floats]:
        comparison = self.comparison
        return {
            name: comparison.level_of(comparison.fund.left_of(each))
            for name, each in self.market_funds.items()
        }

    @cached_property
    def split(self) -> Split:
        return self.comparison.split(self.top_up)

    @property
    def blocks(self) -> list[slice]:
        """A study that takes the members so many at a time needs little memory."""
        return [slice(start, start + _STUDIED) for start in range(0, self.top_up.size, _STUDIED)]

    @cached_property
    def needed(self) -> Floats:
        """Each member's top-up to the target, before any floor or cap."""
        return self.comparison.cents_needed(self.target) / 100

    @cached_property
    def shortfall(self) -> Floats:
        return shortfall(self.needed, self.top_up)

    @property
    def total_shortfall(self) -> float:
        return total(self.shortfall)

    @property
    def members_short(self) -> int:
        return int(np.count_nonzero(self.shortfall))

    @cached_property
    def short_of_level(self) -> int:
        """The members whom a cap, or the way that they are paid, leaves under the level."""
        comparison = self.comparison
        if not comparison.assumptions.has_way_to_pay:
            return 0
        if comparison.confidence and comparison.is_simulated:
            return int(np.count_nonzero(self.chance < comparison.confidence - SAME_CHANCE))
        return int(np.count_nonzero(comparison.cents_needed(self.level) > whole_cents(self.top_up)))

    @property
    def stated_level(self) -> float:
        """The one that the outputs give."""
        return self.level

    @property
    def fair(self) -> "Sharing":
        """Each member's own top-up, for the same target and budget."""
        return self

    @property
    def budget_binds(self) -> bool:
        return self.level < self.target

    @property
    def left_over(self) -> float | None:
        return None if self.budget is None else round(self.budget - self.total, 2)

    @property
    def helped(self) -> int:
        return int(np.count_nonzero(self.top_up))

    @property
    def largest(self) -> float:
        return float(self.top_up.max())

    @property
    def median(self) -> float:
        """Among the members who get a top-up."""
        return round(float(np.median(self.top_up[self.top_up > 0])), 3) if self.helped else 0.0


def shortfall(needed: Floats, top_up: Floats) -> Floats:
    return np.maximum(whole_cents(needed) - whole_cents(top_up), 0) / 100


def total(amounts: Floats) -> float:
    """Of amounts in whole cents, exactly."""
    return float(whole_cents(amounts).sum()) / 100


def refuse_unpaid_floors(assumptions: Assumptions, count: int, budget: float | None, place: str) -> None:
    floor = float(whole_cents(assumptions.minimum_top_up))
    if budget is not None and floor * count > payable_cents(budget):
        raise InputError(
            f"{place}: {budget:,.2f} cannot pay the minimum_top_up of {floor / 100:,.2f} to "
            f"{counted(count)}, which needs {floor * count / 100:,.2f}. Raise the budget to that, or "
            "lower minimum_top_up."
        )


def share(comparison: Comparison, target: float, budget: float | None) -> Sharing:
    level = target
    if budget is not None:
        refuse_unpaid_floors(comparison.assumptions, comparison.pension.db_value.size, budget, "budget")
        budget_cents = payable_cents(budget)
        budget = budget_cents / 100
        with part(1 / _USUAL_PROBES):
            level = (_affordable_in_few_probes if comparison.is_simulated else _affordable_level)(
                comparison, target, budget_cents
            )
    with part(1 if budget is None else 1 / _USUAL_PROBES):
        cents = comparison.cents(level)
    return Sharing(comparison, target, budget, level, cents / 100, float(cents.sum()) / 100)


def _affordable_in_few_probes(comparison: Comparison, target: float, budget_cents: int) -> float:
    """The same as below to within a cent's worth, for when each probe is a simulation."""
    from scipy.optimize import brentq

    excess = {0.0: float(comparison.floor_cents.sum()) - budget_cents - 0.5}

    def over_budget(level: float) -> float:
        if level not in excess:
            excess[level] = comparison.cents(level).sum() - budget_cents - 0.5
        return excess[level]

    if over_budget(target) > 0:
        brentq(over_budget, 0.0, target, xtol=0.1 * target / (excess[target] - excess[0.0]), maxiter=500)
    return max(level for level, over in excess.items() if over < 0)


def _affordable_level(comparison: Comparison, target: float, budget_cents: int) -> float:
    """The highest level whose rounded top-ups fit the budget.

    Searching on the rounded total leaves no spare cents to hand out, so equal members are paid
    equally, row order is irrelevant and more budget never lowers anyone.
    """
    low, high = 0.0, target
    most = comparison.cents(high)
    if most.sum() <= budget_cents:
        return target
    searched, spare = comparison, budget_cents
    if most.size > _FEW:
        (low, least), (high, most) = _near_the_budget(comparison, target, most, budget_cents)
        # The others are paid the same at every level that is left.
        may_move = least != most
        searched = comparison.changed(members=comparison.members[may_move])
        spare -= int(least[~may_move].sum())
    while low < (middle := (low + high) / 2) < high:
        if searched.cents(middle).sum() <= spare:
            low = middle
        else:
            high = middle
    return _clear_of_rounding_edge(comparison, low, budget_cents)


def _near_the_budget(
    comparison: Comparison, target: float, most: Floats, budget_cents: int
) -> list[tuple[float, Floats]]:
    """A level within the budget and one over it, with their cents, between which few members' top-ups change.

    The total is smooth until then, so secants close in on it. Each aims a little past the budget, to the side
    that is farther from it.
    """
    ends = [(0.0, comparison.floor_cents), (target, most)]
    excess = [float(cents.sum()) - budget_cents for _, cents in ends]
    (before, was), (level, now) = (0.0, excess[0]), (target, excess[1])
    for _ in range(_MOST_SECANTS):
        (low, _), (high, _) = ends
        if excess[1] - excess[0] <= _FEW:
            break
        aim = _FEW / 4 * (1 if excess[1] > -excess[0] else -1)
        guess = level + (aim - now) * (level - before) / (now - was) if now != was else low
        (before, was), level = (level, now), guess if low < guess < high else (low + high) / 2
        now = float((cents := comparison.cents(level)).sum()) - budget_cents
        ends[now > 0], excess[now > 0] = (level, cents), now
        advance(1)
    return ends


def _clear_of_rounding_edge(comparison: Comparison, edge: float, budget_cents: int) -> float:
    """A level just under `edge` that pays the same cents.

    At the edge someone's top-up is about to round up, and a spreadsheet's float error could tip it.
    """
    step = 1e-14
    # So could the float error between the members searched and all of them.
    while (cents := comparison.cents(edge)).sum() > budget_cents:
        edge, step = max(edge - step, 0.0), 8 * step
    has_risen = cents > comparison.floor_cents
    last_rise = comparison.level_with((cents - 1 + ROUND_UP_FROM) / 100)[has_risen].max(initial=0.0)
    level = edge - min(_MOST_LEVEL_MARGIN, (edge - float(last_rise)) / 2)
    return level if np.array_equal(comparison.cents(level), cents) else edge
