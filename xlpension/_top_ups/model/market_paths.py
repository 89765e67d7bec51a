"""Simulated markets, and exact answers about many members on them without trying every pair.

Amounts are as at the transfer, for yearly contributions of 1. On a path, a member needs
    aim × the path's discount to retirement - the contributions, each at the path's discount to its year.
Members who are alike rank the paths alike. So each search bounds what a group could need on each path, drops
the paths that those bounds settle, halves the group, and goes on with the paths that are left.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats, Positions

# With fewer pairs of a member and a path than this, working them all out is quicker than ruling some out.
_FEW_PAIRS = 60_000


class Savers:
    """Members who have the same whole years to go.

    Their figures are the rows of one table, with a column for each member, since the searches take a great
    many subsets and extremes of them.
    """

    def __init__(self, table: Floats) -> None:
        self._table = table
        # The fund to be reached, less the last part year's contributions, discounted at the assumed return.
        self.aim = table[0]
        # The volatility of the last part year: fund_volatility × √(its length).
        self.spread = table[1]
        # The sum that the fund starts with.
        self.held = table[2]
        # A row for each year in which contributions differ: the member's own, above those that all pay.
        self.own_contributions = table[3:]

    @classmethod
    def of(cls, aim: Floats, spread: Floats, held: Floats, own_contributions: Floats) -> Self:
        """Put the members' figures into one table."""
        return cls(np.array([aim, spread, held, *own_contributions]))

    @property
    def size(self) -> int:
        """How many members there are."""
        return int(self.aim.size)

    def only(self, members: Positions | NDArray[np.bool_]) -> "Savers":
        """The same, for these members."""
        return Savers(self._table[:, members])

    def extremes(self) -> tuple["Savers", "Savers"]:
        """Two made-up members: one with the lowest of every figure, and one with the highest."""
        return Savers(self._table.min(axis=1)), Savers(self._table.max(axis=1))

    def halves(self) -> list[Positions]:
        """The members in two halves, split on the figure that moves their needs furthest apart."""
        ranges = Savers(np.ptp(self._table, axis=1))
        widths = [
            ranges.aim,
            # The spread acts as a share of the aim.
            ranges.spread * self.aim.mean(),
            ranges.held,
            # Members who differ in one year's contributions tend to differ in all of them.
            *(ranges.own_contributions * len(ranges.own_contributions)),
        ]
        return np.array_split(np.argsort(self._table[np.argmax(widths)]), 2)


@dataclass(frozen=True)
class Paths:
    """The markets that one group of members meets. Each array has an entry, or a column, for each path.

    A path's discounts are its shocks alone, since the assumed return is already in the members' figures.
    """

    # The whole years that the members have to go.
    year: int
    # The discount to the end of that year.
    discount: Floats
    # The present value of the contributions that all the members pay.
    shared_contributions: Floats
    # The standard normal draw for the next year, in which they retire.
    draw: Floats
    # A row for each year in which their contributions differ: the discount to its end.
    own_discounts: Floats

    def figures(self, savers: Savers) -> Floats:
        """What each member needs at the transfer, on each path."""
        needs: Floats = np.exp(-savers.spread[:, None] * self.draw)
        needs *= self.discount
        needs *= savers.aim[:, None]
        needs -= self._contributions(savers.own_contributions.T)
        return needs

    def bounds(self, savers: Savers) -> tuple[Floats, Floats]:
        """The least and the most that `figures` could be for any of these members, on each path."""
        low, high = savers.extremes()
        shocks = np.exp(-np.array([[low.spread], [high.spread]]) * self.draw)
        least = np.minimum(*shocks) * self.discount * low.aim - self._contributions(high.own_contributions)
        most = np.maximum(*shocks) * self.discount * high.aim - self._contributions(low.own_contributions)
        return least, most

    def only(self, kept: NDArray[np.bool_]) -> Self:
        """The same, for these paths."""
        return type(self)(
            self.year,
            self.discount[kept],
            self.shared_contributions[kept],
            self.draw[kept],
            self.own_discounts[:, kept],
        )

    def _contributions(self, own: Floats) -> Floats:
        """The present value on each path of the shared contributions, and of these on top."""
        if not len(self.own_discounts):
            return self.shared_contributions
        return self.shared_contributions + own @ self.own_discounts


class Reach(Paths):
    """The same paths, seen from the other end: the aim that a member's money would just meet."""

    def figures(self, savers: Savers) -> Floats:
        """(What the member holds + their contributions) / the discount, on each path."""
        reach: Floats = np.exp(savers.spread[:, None] * self.draw)
        reach /= self.discount
        reach *= savers.held[:, None] + self._contributions(savers.own_contributions.T)
        return reach

    def bounds(self, savers: Savers) -> tuple[Floats, Floats]:
        """The least and the most that any of these members could reach, on each path."""
        low, high = savers.extremes()
        shocks = np.exp(np.array([[low.spread], [high.spread]]) * self.draw) / self.discount
        least = np.minimum(*shocks) * (low.held + self._contributions(low.own_contributions))
        most = np.maximum(*shocks) * (high.held + self._contributions(high.own_contributions))
        return least, most


def _are_few(savers: Savers, paths: Paths) -> bool:
    """Whether to work out every member on every path."""
    return savers.size == 1 or savers.size * paths.draw.size <= _FEW_PAIRS


def quantiles(savers: Savers, paths: Paths, rank: int) -> Floats:
    """Each member's figure on the path that has this rank for them, counted from 0 for the lowest."""
    if _are_few(savers, paths):
        figures = paths.figures(savers)
        figures.partition(rank)
        return figures[:, rank]
    least, most = paths.bounds(savers)
    is_surely_below = most < np.partition(least, rank)[rank]
    is_not_surely_above = least <= np.partition(most, rank)[rank]
    unsure = paths.only(~is_surely_below & is_not_surely_above)
    rank_among_those = rank - int(np.count_nonzero(is_surely_below))
    return _in_halves(savers, partial(quantiles, paths=unsure, rank=rank_among_those))


def successes(savers: Savers, paths: Paths) -> Floats:
    """For each member, the number of paths on which what they hold meets their need."""
    if _are_few(savers, paths):
        return np.asarray(np.sum(paths.figures(savers) <= savers.held[:, None], axis=1, dtype=np.float64))
    least, most = paths.bounds(savers)
    all_succeed = most <= savers.held.min()
    unsure = paths.only(~all_succeed & (least <= savers.held.max()))
    return np.count_nonzero(all_succeed) + _in_halves(savers, partial(successes, paths=unsure))


def failures(savers: Savers, paths: Paths) -> NDArray[np.bool_]:
    """For each path, whether any of these members falls short on it."""
    if _are_few(savers, paths):
        return np.asarray(np.any(paths.figures(savers) > savers.held[:, None], axis=0))
    least, most = paths.bounds(savers)
    fails = least > savers.held.min()
    may_fail = most > savers.held.min()
    for half in savers.halves():
        unsure = may_fail & ~fails
        fails[unsure] = failures(savers.only(half), paths.only(unsure))
    return np.asarray(fails)


def _in_halves(savers: Savers, solve: Callable[[Savers], Floats]) -> Floats:
    """Solve each half of the members, and put the answers back in the members' order."""
    answers = np.empty(savers.size)
    for half in savers.halves():
        answers[half] = solve(savers.only(half))
    return answers
