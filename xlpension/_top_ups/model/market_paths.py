"""Exact answers about many members in simulated markets, without trying every member on every path.

Amounts are as at the transfer, for yearly contributions of 1. On a path, a member needs
    aim × the path's discount to retirement - the contributions, each at the path's discount to its year.
Members who are alike rank the paths alike. So each search bounds what a group could need on each path, drops
the paths that those bounds settle, halves the group, and goes on with the paths that are left.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats, Positions

# With fewer pairs of a member and a path than this, working them all out is quicker than ruling some out.
_FEW_PAIRS = 60_000
# Two ways of working out one shortfall differ by less than this share of the amounts in it.
_FLOAT_ERROR = 1e-13
# Within a shortfall's bounds, the aim and the sum held mostly cancel. This weight only affects the speed.
_WEIGHT_OF_AMOUNTS_IN_A_SHORTFALL = 0.1


class Savers:
    """Members who have the same whole years to go.

    Their figures are the rows of one table, with a column for each member, since the searches take a great
    many subsets and extremes of them.
    """

    def __init__(self, table: Floats) -> None:
        self._table = table
        # The fund to be reached, less the last part year's contributions, discounted at the assumed return.
        self.aim = table[0]
        # The same, unless a search is to hold for every aim from that one up to this.
        self.highest_aim = table[1]
        # The volatility of the last part year: fund_volatility × √(its length).
        self.spread = table[2]
        # The sum that the fund starts with.
        self.held = table[3]
        # A row for each year in which contributions differ: the member's own, above those that all pay.
        self.own_contributions = table[4:]

    @classmethod
    def of(
        cls, aim: Floats, highest_aim: Floats, spread: Floats, held: Floats, own_contributions: Floats
    ) -> Self:
        """Put the members' figures into one table."""
        return cls(np.array([aim, highest_aim, spread, held, *own_contributions]))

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

    def halves(self, weight_of_amounts: float = 1.0) -> list[Positions]:
        """The members in two halves, split on the figure that moves their needs furthest apart."""
        ranges = Savers(np.ptp(self._table, axis=1))
        widths = [
            ranges.aim * weight_of_amounts,
            ranges.highest_aim * weight_of_amounts,
            # The spread acts as a share of the aim.
            ranges.spread * self.aim.mean(),
            ranges.held * weight_of_amounts,
            # Members who differ in one year's contributions tend to differ in all of them.
            *(ranges.own_contributions * len(ranges.own_contributions)),
        ]
        return np.array_split(np.argsort(self._table[np.argmax(widths)]), 2)


@dataclass(frozen=True)
class Paths:
    """The markets that one group of members meets. Each array has an entry, or a column, for each path.

    A path's discounts are its shocks alone, since the assumed return is already in the members' figures.
    """

    # The discount to the end of the members' whole years.
    discount: Floats
    # The present value of the contributions that all the members pay.
    shared_contributions: Floats
    # The standard normal draw for the next year, in which they retire.
    draw: Floats
    # A row for each year in which their contributions differ: the discount to its end.
    own_discounts: Floats

    def discounts(self, savers: Savers) -> Floats:
        """The discount to each member's retirement, on each path."""
        discounts: Floats = np.exp(-savers.spread[:, None] * self.draw)
        discounts *= self.discount
        return discounts

    def contributions(self, savers: Savers) -> Floats:
        """The present value of each member's contributions on each path. It is one row if they pay alike."""
        if not len(self.own_discounts):
            return self.shared_contributions
        return self.shared_contributions + savers.own_contributions.T @ self.own_discounts

    def figures(self, savers: Savers) -> Floats:
        """What each member needs at the transfer, on each path."""
        needs = self.discounts(savers)
        needs *= savers.aim[:, None]
        needs -= self.contributions(savers)
        return needs

    def bounds(self, savers: Savers) -> tuple[Floats, Floats]:
        """The least and the most that `figures` could be for any of these members, on each path."""
        low, high = savers.extremes()
        least_discount, most_discount = self._discounts_between(low, high)
        least = least_discount * low.aim - self.contributions(high)
        most = most_discount * high.aim - self.contributions(low)
        return least, most

    def bounds_of_shortfall(self, savers: Savers) -> tuple[Floats, Floats]:
        """The least and the most by which any of these members' need passes what they hold, on each path.

        Members who are topped up to one level each hold their aim, less much the same sum. So the shortfall
        is also bounded in the form aim × (discount - 1) - contributions - (held - aim), which is far closer
        for them. The closer of the two bounds is taken.
        """
        low, high = savers.extremes()
        least_discount, most_discount = self._discounts_between(low, high)
        above_aim = savers.held - savers.aim
        least_loss = np.minimum(low.aim * (least_discount - 1), high.aim * (least_discount - 1))
        most_loss = np.maximum(low.aim * (most_discount - 1), high.aim * (most_discount - 1))
        least = np.maximum(least_discount * low.aim - high.held, least_loss - above_aim.max())
        most = np.minimum(most_discount * high.aim - low.held, most_loss - above_aim.min())
        float_error = _FLOAT_ERROR * (high.aim + high.held)
        return least - self.contributions(high) - float_error, most - self.contributions(low) + float_error

    def bounds_for_ranking(self, savers: Savers, rank: int) -> tuple[Floats, Floats]:
        """Bounds that serve only to put the paths in order, and are much closer for it.

        A higher aim raises the need on every path, and leaves their order much as it was. So the order is
        judged on (need - the need on a usual path) / (aim + the aim that the usual path's contributions
        meet). What is taken off, and what divides, are the same on all of a member's paths, so no order
        changes. The ratio moves one way as the aim rises, so the two ends of the aims bound it.
        """
        low, high = savers.extremes()
        least_discount, most_discount = self._discounts_between(low, high)
        least_paid, most_paid = self.contributions(low), self.contributions(high)
        usual_discount, usual_paid = at_rank(most_discount, rank), at_rank(most_paid, rank)
        aims = np.array([[low.aim], [high.highest_aim]])
        scale = 1 / (aims + usual_paid / usual_discount)
        least = scale * aims * (least_discount - usual_discount) - scale * (most_paid - usual_paid)
        most = scale * aims * (most_discount - usual_discount) - scale * (least_paid - usual_paid)
        return np.minimum(*least), np.maximum(*most)

    def halves_for_ranking(self, savers: Savers) -> list[Positions]:
        """Under those bounds, a gap between aims counts only as far as it moves the contributions' part."""
        usual_paid = self.shared_contributions.mean() / self.discount.mean()
        lowest, highest = savers.aim.min() + usual_paid, savers.highest_aim.max() + usual_paid
        return savers.halves(weight_of_amounts=usual_paid * savers.aim.mean() / (lowest * highest))

    def only(self, kept: NDArray[np.bool_]) -> Self:
        """The same, for these paths."""
        positions = np.flatnonzero(kept)
        return type(self)(*(figures.take(positions, axis=-1) for figures in vars(self).values()))

    def _discounts_between(self, low: Savers, high: Savers) -> tuple[Floats, Floats]:
        """The least and the most discount to retirement, on each path."""
        shocks = np.exp(-np.array([[low.spread], [high.spread]]) * self.draw)
        return np.minimum(*shocks) * self.discount, np.maximum(*shocks) * self.discount


class Reach(Paths):
    """The same paths, seen from the other end: the aim that a member's money would just meet."""

    def figures(self, savers: Savers) -> Floats:
        """(What the member holds + their contributions) / the discount, on each path."""
        reach: Floats = np.exp(savers.spread[:, None] * self.draw)
        reach /= self.discount
        reach *= savers.held[:, None] + self.contributions(savers)
        return reach

    def bounds(self, savers: Savers) -> tuple[Floats, Floats]:
        """The least and the most that any of these members could reach, on each path."""
        low, high = savers.extremes()
        shocks = np.exp(np.array([[low.spread], [high.spread]]) * self.draw) / self.discount
        least = np.minimum(*shocks) * (low.held + self.contributions(low))
        most = np.maximum(*shocks) * (high.held + self.contributions(high))
        return least, most

    def bounds_for_ranking(self, savers: Savers, rank: int) -> tuple[Floats, Floats]:
        """The plain bounds serve, since no aim comes into them."""
        return self.bounds(savers)

    def halves_for_ranking(self, savers: Savers) -> list[Positions]:
        return savers.halves()


class Narrowed(NamedTuple):
    """Some members in these `rows`, and the paths that could have the rank that is sought for any of them.

    That path has this `rank` among the ones that are left.
    """

    rows: Positions
    savers: Savers
    paths: Paths
    rank: int

    def quantiles(self) -> Floats:
        """Each member's figure on the path that has the rank."""
        figures = self.paths.figures(self.savers)
        figures.partition(self.rank)
        return figures[:, self.rank]


def at_rank(figures: Floats, rank: int) -> Floats:
    """The figure in each row that has this rank, counted from 0 for the lowest. It is a column."""
    return np.partition(figures, rank)[..., rank : rank + 1]


def in_contention(least: Floats, most: Floats, rank: int) -> tuple[NDArray[np.bool_], Positions]:
    """Which figures in each row could have this rank, given their bounds, and its rank among those.

    The figure with that rank lies between the least bound and the most bound that have it.
    """
    is_surely_below = most < at_rank(least, rank)
    is_not_surely_above = least <= at_rank(most, rank)
    return ~is_surely_below & is_not_surely_above, rank - np.count_nonzero(is_surely_below, axis=-1)


def _are_few(savers: Savers, paths: Paths) -> bool:
    """Whether to work out every member on every path."""
    return savers.size == 1 or savers.size * paths.draw.size <= _FEW_PAIRS


def narrowed(rows: Positions, savers: Savers, paths: Paths, rank: int) -> Iterator[Narrowed]:
    """These members in parts, each with few enough paths left to work them all out."""
    if not _are_few(savers, paths):
        is_unsure, rank_among_those = in_contention(*paths.bounds_for_ranking(savers, rank), rank)
        paths, rank = paths.only(is_unsure), int(rank_among_those)
    if _are_few(savers, paths):
        yield Narrowed(rows, savers, paths, rank)
        return
    for half in paths.halves_for_ranking(savers):
        yield from narrowed(rows[half], savers.only(half), paths, rank)


def quantiles(savers: Savers, paths: Paths, rank: int) -> Floats:
    """Each member's figure on the path that has this rank for them."""
    answers = np.empty(savers.size)
    for part in narrowed(np.arange(savers.size), savers, paths, rank):
        answers[part.rows] = part.quantiles()
    return answers


def successes(savers: Savers, paths: Paths) -> Floats:
    """For each member, the number of paths on which what they hold meets their need."""
    if _are_few(savers, paths):
        return np.asarray(np.sum(paths.figures(savers) <= savers.held[:, None], axis=1, dtype=np.float64))
    least, most = paths.bounds_of_shortfall(savers)
    all_succeed = most <= 0
    unsure = paths.only(~all_succeed & (least <= 0))
    counts = np.full(savers.size, float(np.count_nonzero(all_succeed)))
    for half in savers.halves(_WEIGHT_OF_AMOUNTS_IN_A_SHORTFALL):
        counts[half] += successes(savers.only(half), unsure)
    return counts
