"""A 20-year bond with monthly coupons, bought at par each month and sold the next."""

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.short_rate import BondGrid

BOND_MONTHS = 20 * MONTHS


class ParBond:
    """Three figures for each month and node: the par coupon, and two for the bond bought a month before.

    That bond has earned (its coupon - the second) × the third. Both coupons are read off the grid in the same
    way, so the error of reading cancels from month to month and does not build up.
    """

    def __init__(self, grid: BondGrid, months: int) -> None:
        self._grid, shape = grid, (grid.y.size, grid.x.size)
        self._logs = np.empty((months + 1, 3, *shape))
        # A maturity's place is its month modulo 240, so each new one takes the place of the one that drops
        # out.
        prices = np.ones((*shape, BOND_MONTHS))
        for month in range(months + BOND_MONTHS - 1, -1, -1):
            prices[..., (month + 1) % BOND_MONTHS] = 1
            prices = grid.back(prices, month)
            if month <= months:
                last, one_before = (prices[..., (month - back) % BOND_MONTHS] for back in (0, 1))
                coupons = prices.sum(axis=-1)
                aged = (1 + coupons - last) / MONTHS
                self._logs[month] = np.log([(1 - last) * MONTHS / coupons, (1 - one_before) / aged, aged])

    def at(self, month: int, x: Floats, y: Floats) -> Floats:
        """The logs are nearly flat planes, so straight lines between the nodes are enough."""
        (column, across), (row, down) = _cell(self._grid.x, x), _cell(self._grid.y, y)
        logs, width = self._logs[month].reshape(3, -1), self._grid.x.size
        corner = row * width + column
        near, far = logs.take(corner, axis=1), logs.take(corner + width, axis=1)
        near += across * (logs.take(corner + 1, axis=1) - near)
        far += across * (logs.take(corner + (width + 1), axis=1) - far)
        return np.asarray(np.exp(near + down * (far - near)))


def _cell(nodes: Floats, values: Floats) -> tuple[NDArray[np.intp], Floats]:
    steps = (values - nodes[0]) / (nodes[1] - nodes[0])
    below = np.minimum(np.maximum(steps.astype(np.intp), 0), nodes.size - 2)
    return below, steps - below
