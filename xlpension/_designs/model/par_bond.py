"""A 20-year bond with monthly coupons, which is bought at par each month and sold the next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.short_rate import BondGrid

BOND_MONTHS = 20 * MONTHS


class BondQuote(NamedTuple):
    """One month's bond market. A coupon is a nominal yearly rate, of which a twelfth is paid each month.

    With P(k) the price of 1 due in k months:

        par_coupon   = 12 (1 - P(240)) / (P(1) + ... + P(240))
        aged_annuity = (1 + P(1) + ... + P(239)) / 12
        aged_coupon  = (1 - P(239)) / aged_annuity

    The aged bond is the one that was bought a month before. `aged_annuity` is the value of a coupon of 1 on
    it, with the payment that is now due, and `aged_coupon` is the coupon at which it would be worth 1.
    """

    par_coupon: Floats
    aged_coupon: Floats
    aged_annuity: Floats

    def growth(self, coupon: Floats) -> Floats:
        """What 1 has grown to, if it bought a bond with this coupon a month before.

        It is 1 + (coupon - aged_coupon) × aged_annuity. Both coupons are read off the grid in the same way,
        so the error of reading cancels from month to month and does not build up.
        """
        return 1 + (coupon - self.aged_coupon) * self.aged_annuity


class ParBond:
    """The bond's quote at every node of the grid, from the start to the end of `months`."""

    def __init__(self, grid: BondGrid, months: int) -> None:
        self._grid = grid
        grid_shape = (grid.y.size, grid.x.size)
        self._log_quotes = np.empty((months + 1, len(BondQuote._fields), *grid_shape))
        # These are the prices of 1 due in each of the next 240 months. A maturity is stored at its month
        # modulo 240, so that each new one takes the place of the one that drops out.
        prices = np.ones((*grid_shape, BOND_MONTHS))
        for month in reversed(range(months + BOND_MONTHS)):
            prices[..., (month + 1) % BOND_MONTHS] = 1
            prices = grid.roll_back(prices, month)
            if month <= months:
                self._log_quotes[month] = np.log(_quote_on_nodes(prices, month))

    def quote(self, month: int, x: Floats, y: Floats) -> BondQuote:
        """The quote after so many months, for each scenario's factors x and y.

        The logs of its figures are nearly flat planes, so straight lines between the nodes are enough.
        """
        column, share_across = _node_below(self._grid.x, x)
        row, share_down = _node_below(self._grid.y, y)
        # Taking nodes by one flat index is faster than taking them by row and column.
        logs = self._log_quotes[month].reshape(len(BondQuote._fields), -1)
        width = self._grid.x.size
        corner = row * width + column
        on_row = logs.take(corner, axis=1)
        on_row += share_across * (logs.take(corner + 1, axis=1) - on_row)
        on_next_row = logs.take(corner + width, axis=1)
        on_next_row += share_across * (logs.take(corner + (width + 1), axis=1) - on_next_row)
        return BondQuote(*np.exp(on_row + share_down * (on_next_row - on_row)))


def _quote_on_nodes(prices: Floats, month: int) -> BondQuote:
    """The quote at `month`, from the prices of the next 240 maturities, each at its month modulo 240."""
    redemption = prices[..., (month + BOND_MONTHS) % BOND_MONTHS]
    aged_redemption = prices[..., (month + BOND_MONTHS - 1) % BOND_MONTHS]
    sum_of_prices = prices.sum(axis=-1)
    aged_annuity = (1 + sum_of_prices - redemption) / MONTHS
    return BondQuote(
        par_coupon=(1 - redemption) * MONTHS / sum_of_prices,
        aged_coupon=(1 - aged_redemption) / aged_annuity,
        aged_annuity=aged_annuity,
    )


def _node_below(nodes: Floats, values: Floats) -> tuple[NDArray[np.intp], Floats]:
    """For each value, the index of the evenly spaced node below it, and its share of the way to the next.

    A value outside the nodes is given the nearest pair, with a share below 0 or above 1.
    """
    steps = (values - nodes[0]) / (nodes[1] - nodes[0])
    below = np.minimum(np.maximum(steps.astype(np.intp), 0), nodes.size - 2)
    return below, steps - below
