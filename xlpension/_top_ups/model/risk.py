"""How the members fare in simulated markets, with the top-ups that they are paid.

The lump sum in `paid` is all that the fund starts with, so it includes the transfer value.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.batches import in_parallel
from xlpension._base.progress import advance
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.extra import Split
from xlpension._top_ups.model.market_groups import MarketGroups
from xlpension._top_ups.model.market_paths import Paths, Reach, Savers, quantiles, successes
from xlpension._top_ups.model.markets import WEEKS, draws_by_week, rank_of

# So many pairs of a member and a path fit a processor's cache.
_PAIRS_AT_ONCE = 100_000


class Goal(NamedTuple):
    """The `fund` that each member is to reach, from what is `paid` in and their contributions."""

    career: Career
    fund: Floats
    paid: Split


def market_gains(career: Career, fund: Floats, paid: Split, share: float) -> Floats:
    """How far that percentile of the paths ends above `fund`, which is what the assumed return gives.

    The gain is discounted to the transfer at the assumed return.
    """
    rank = rank_of(share, career.assumptions.paths)

    def gain(savers: Savers, paths: Paths) -> Floats:
        return np.asarray(quantiles(savers, Reach(**vars(paths)), rank) - savers.aim)

    groups = MarketGroups(career, np.shape(fund), paid)
    return groups.unit.reshape(groups.shape) * _by_member(groups, fund, gain)


def chances(career: Career, fund: Floats, paid: Split, among: NDArray[np.bool_] | bool = True) -> Floats:
    """For each member, the share of the paths on which their fund grows to `fund`.

    It is NaN for those who are not `among` the members asked about.
    """
    groups = MarketGroups(career, np.shape(fund), paid)
    return _by_member(groups, fund, successes, among) / career.assumptions.paths


def chances_together(cases: Sequence[Goal]) -> list[float]:
    """In each case, the share of the paths on which every member does so. The cases have the same markets.

    One draw for a last part year is right for each member, but would make them fail too much alike. So each
    member meets the draw for their own week. Those are slow to make, so each year's serve all the cases.
    """
    assumptions = cases[0].career.assumptions
    searches = [_FailingPaths(case) for case in cases]
    years = np.unique(np.concatenate([search.groups.whole_years for search in searches]))
    for year in years.astype(int).tolist():
        by_week = draws_by_week(assumptions, year)
        for search in searches:
            search.add_year(year, by_week)
        advance(1 / years.size)
    return [float(np.mean(~search.has_failed)) for search in searches]


class _FailingPaths:
    """The paths on which someone falls short, among the members who have been looked at so far."""

    def __init__(self, goal: Goal) -> None:
        self.groups = MarketGroups(goal.career, np.shape(goal.fund), goal.paid)
        self.has_failed = np.zeros(goal.career.assumptions.paths, bool)
        self._aims = self.groups.aims(goal.fund)

    def add_year(self, year: int, by_week: Floats) -> None:
        """Look at the members who have so many whole years to go. `by_week` has the next year's draws."""
        worst_draw = np.minimum(by_week.min(axis=0), 0)
        for rows in self.groups.rows(self.groups.whole_years == year):
            savers, paths = self.groups.one(rows, self._aims)
            part_year = (savers.spread / (self.groups.assumptions.fund_volatility or 1)) ** 2
            week_of_retiring = np.ceil(part_year * WEEKS - 1e-6).clip(1, WEEKS).astype(np.intp)
            worst_discount = paths.discount * np.exp(-savers.spread.max() * worst_draw)
            batches = math.ceil(savers.size * worst_draw.size / _PAIRS_AT_ONCE)
            for members in np.array_split(np.arange(savers.size), min(batches, savers.size)):
                some = savers.only(members)
                held = some.held[:, None]
                # Someone who has enough even in the year's worst week has enough in their own.
                most_needed = some.aim[:, None] * worst_discount - paths.contributions(some)
                is_unsure = np.any(most_needed > held, axis=0) & ~self.has_failed
                own_draws = by_week[np.ix_(week_of_retiring[members] - 1, is_unsure)]
                needs = replace(paths.only(is_unsure), draw=own_draws).figures(some)
                self.has_failed[is_unsure] = np.any(needs > held, axis=0)


def _by_member(
    groups: MarketGroups,
    fund: Floats,
    solve: Callable[[Savers, Paths], Floats],
    among: NDArray[np.bool_] | bool = True,
) -> Floats:
    """Solve every group, and put the answers in the members' order."""
    aims = groups.aims(fund)
    answers = np.full(aims.size, np.nan)
    for rows, answer in in_parallel(lambda rows: (rows, solve(*groups.one(rows, aims))), groups.rows(among)):
        answers[rows] = answer
        advance(rows.size / aims.size)
    return answers.reshape(groups.shape)
