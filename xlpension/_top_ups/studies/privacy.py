"""The rules that keep any one member's figures out of the pack, even from a reader who subtracts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from xlpension._base.arrays import Floats, Positions

# Of two members, each could work out the other's figure from their sum.
FEWEST_IN_A_SUM = 3
FEWEST_IN_A_GROUP = 5
LARGEST_SHARE = 0.9
# A sum is shown to three digits, so a difference of less than this share of it cannot be read off.
_LOST_IN_ROUNDING = 0.0005
_FLOAT_ERROR = 1e-9
_Item = TypeVar("_Item")
# The members in each row of one table. No member is in two rows.
Rows = Sequence[Positions]


def gives_away(amounts: Floats) -> bool:
    """Whether their sum is as good as one member's own amount: too few make it up, or one is most of it."""
    sizes = np.abs(amounts[amounts != 0])
    if not sizes.size:
        return False
    return bool(sizes.size < FEWEST_IN_A_SUM or sizes.max() > LARGEST_SHARE * sizes.sum())


class _Sum(NamedTuple):
    """An amount for each member, with their total and the size of the largest."""

    amounts: Floats
    total: float
    largest: float

    @classmethod
    def of(cls, amounts: Floats) -> "_Sum":
        return cls(amounts, float(amounts.sum()), float(np.abs(amounts).max()))

    def is_same_as(self, other: "_Sum") -> bool:
        return self.total == other.total and np.array_equal(self.amounts, other.amounts)

    def differs_by_a_member_from(self, other: "_Sum") -> bool:
        """Whether taking one total from the other would give away a member's own amount."""
        # Totals that are further apart than two members could put them need no closer look.
        if abs(self.total - other.total) > 2 * (self.largest + other.largest):
            return False
        differences = self.amounts - other.amounts
        rounding = _LOST_IN_ROUNDING * min(abs(self.total), abs(other.total))
        return bool(np.abs(differences).max() > rounding) and gives_away(differences)


class KnownSums:
    """The sums that the reader of one pack knows so far. Each is held as an amount for each member."""

    def __init__(self, known: Sequence[Floats]) -> None:
        self._known = [_Sum.of(amounts) for amounts in known]

    def admit(self, *sums: Floats) -> bool:
        """Whether all these may be shown, in which case they count as known from now on.

        None may give away a member, by itself or as its difference from another that is known.
        """
        known = list(self._known)
        for amounts in sums:
            new = _Sum.of(amounts)
            # A sum may be asked for again, by the same page or by another. It then needs no new test.
            if any(new.is_same_as(other) for other in known):
                continue
            if gives_away(amounts) or any(new.differs_by_a_member_from(other) for other in known):
                return False
            known.append(new)
        self._known = known
        return True


def solves_for_a_member(tables: Sequence[Rows], amounts: Floats) -> bool:
    """Whether the rows' totals of `amounts` can be added and subtracted so as to give away a member's own.

    The first test counts heads. If a combination of rows leaves only one or two members, one of them is at
    least half of it. The second test is of the amounts themselves.
    """
    heads = (amounts != 0).astype(float)
    share_if_too_few = 1 / (FEWEST_IN_A_SUM - 1)
    return (
        _largest_share(tables, heads) > share_if_too_few - _FLOAT_ERROR
        or _largest_share(tables, np.abs(amounts)) > LARGEST_SHARE + _FLOAT_ERROR
    )


def _largest_share(tables: Sequence[Rows], weights: Floats) -> float:
    """The most that one member makes up of any combination of the tables' rows.

    A reader may multiply each row by any number and add them up. Each member is then counted some number of
    times, c. With weights w, one member's share of the result is their w × c² / the sum of everyone's w × c².
    If rows are only added and subtracted, that is the member's plain share of what is left.

    No combination has to be tried. A member's highest share is what statisticians call their leverage, in a
    weighted least-squares fit on the rows.
    """
    row_of = np.full((len(tables), weights.size), -1)
    for table, rows in enumerate(tables):
        for row, members in enumerate(rows):
            row_of[table, members] = row
    is_counted = (weights > 0) & (row_of >= 0).all(axis=0)
    if not is_counted.any():
        return 0.0

    # Members who share a row in every table make one cell, which keeps the fit small for any fund.
    row_counts = [len(rows) for rows in tables]
    cells, cell_of = np.unique(
        np.ravel_multi_index(tuple(row_of[:, is_counted]), row_counts), return_inverse=True
    )
    rows_of_cells = np.unravel_index(cells, row_counts)
    is_in_row = np.hstack(
        [np.eye(count)[rows] for count, rows in zip(row_counts, rows_of_cells, strict=True)]
    )
    cell_weights = np.bincount(cell_of, weights[is_counted])

    # A cell's leverage is its sum of squares in the left singular vectors. Its members share that by weight.
    directions, _, _ = np.linalg.svd(is_in_row * np.sqrt(cell_weights)[:, None], full_matrices=False)
    leverage_of_cells = (directions[:, : np.linalg.matrix_rank(is_in_row)] ** 2).sum(axis=1)
    share_of_cell = weights[is_counted] / cell_weights[cell_of]
    return float((leverage_of_cells[cell_of] * share_of_cell).max())


def merged_in_order(
    items: Sequence[_Item], is_safe: Callable[[list[list[_Item]]], bool]
) -> list[list[_Item]]:
    """The items in groups of neighbours. A group ends wherever the whole table is still safe if it does."""
    closed: list[list[_Item]] = []
    start = 0
    for end in range(1, len(items)):
        group = list(items[start:end])
        if is_safe([*closed, group, list(items[end:])]):
            closed.append(group)
            start = end
    return [*closed, list(items[start:])]
