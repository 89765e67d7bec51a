"""Simulated markets, and exact answers about many members on them without trying every pair.

Amounts are as at the transfer, for a salary of 1. On a path, a member needs
    aim × the path's discount to retirement - the contributions, each at the path's discount to its year.
Members who are alike rank the paths alike. So each search bounds what a group could need on each path, drops
the paths that those bounds settle, halves the group, and goes on with the paths that are left.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats, Positions

# With fewer pairs of a member and a path than this, working them all out is quicker than ruling some out.
_FEW_PAIRS = 60_000


class Savers(NamedTuple):
    """Members who have the same whole years to go. Each field has an entry, or a column, for each of them."""

    # The fund to be reached, less the last part year's contributions, discounted at the assumed return.
    aim: Floats
    # The volatility of the last part year: fund_volatility × √(its length).
    spread: Floats
    # The sum that the fund starts with.
    held: Floats
    # A row for each year in which contributions differ: the member's own, above those that all of them pay.
    own_contributions: Floats

    @property
    def size(self) -> int:
        """How many members there are."""
        return self.aim.size

    def only(self, members: Positions | NDArray[np.bool_]) -> "Savers":
        """The same, for these members."""
        return Savers(*(figures[..., members] for figures in self))

    def halves(self) -> list[Positions]:
        """The members in two halves, split on the figure that moves their needs furthest apart."""
        figures = [self.aim, self.spread, self.held, *self.own_contributions]
        widths = [
            np.ptp(self.aim),
            # The spread acts as a share of the aim.
            np.ptp(self.spread) * self.aim.mean(),
            np.ptp(self.held),
            # Members who differ in one year's contributions tend to differ in all of them.
            *(np.ptp(self.own_contributions, axis=1) * len(self.own_contributions)),
        ]
        return np.array_split(np.argsort(figures[np.argmax(widths)]), 2)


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
        needs = np.exp(-savers.spread[:, None] * self.draw)
        needs *= self.discount
        needs *= savers.aim[:, None]
        needs -= self._contributions(savers.own_contributions.T)
        return needs

    def bounds(self, savers: Savers) -> tuple[Floats, Floats]:
        """The least and the most that `figures` could be for any of these members, on each path."""
        shocks = np.exp(-_extremes(savers.spread) * self.draw)
        least = np.minimum(*shocks) * self.discount * savers.aim.min()
        most = np.maximum(*shocks) * self.discount * savers.aim.max()
        return (
            least - self._contributions(savers.own_contributions.max(axis=1)),
            most - self._contributions(savers.own_contributions.min(axis=1)),
        )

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
        reach = np.exp(savers.spread[:, None] * self.draw)
        reach /= self.discount
        reach *= savers.held[:, None] + self._contributions(savers.own_contributions.T)
        return reach

    def bounds(self, savers: Savers) -> tuple[Floats, Floats]:
        """The least and the most that any of these members could reach, on each path."""
        shocks = np.exp(_extremes(savers.spread) * self.draw) / self.discount
        least_paid = savers.held.min() + self._contributions(savers.own_contributions.min(axis=1))
        most_paid = savers.held.max() + self._contributions(savers.own_contributions.max(axis=1))
        return np.minimum(*shocks) * least_paid, np.maximum(*shocks) * most_paid


def _extremes(figures: Floats) -> Floats:
    """The least and the most, as a column."""
    return np.array([[figures.min()], [figures.max()]])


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
