"""Economic scenarios, month by month, and our generator of them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Markets
from xlpension._designs.model.curve import MONTHS, Curve
from xlpension._designs.model.par_bond import BOND_MONTHS, ParBond
from xlpension._designs.model.short_rate import BondGrid, Factor, ShortRate

SERIES = ("inflation", "cash", "bond", "equity")
# A normal rate of inflation could in principle pass -100%.
_LEAST_PRICES = 0.1


@dataclass(frozen=True)
class Scenarios:
    """A row for each month and a column for each scenario.

    The four series are growth in the month, as 1 + rate. `long_yield` is yearly effective, at its end.
    """

    inflation: Floats
    cash: Floats
    bond: Floats
    equity: Floats
    long_yield: Floats

    def yearly(self, series: str) -> Floats:
        monthly: Floats = getattr(self, series)
        return np.asarray(monthly.reshape(-1, MONTHS, monthly.shape[1]).prod(axis=1))


def short_rate(markets: Markets) -> ShortRate:
    short = Factor(markets.short_reversion, markets.short_volatility)
    return ShortRate(short, Factor(markets.level_reversion, markets.level_volatility), markets.price_of_risk)


@lru_cache(maxsize=2)
def _solved(model: ShortRate, curve: Curve, career: int, pension: int) -> tuple[BondGrid, ParBond]:
    grid = BondGrid(model, curve, career + max(pension, BOND_MONTHS))
    return grid, ParBond(grid, career)


class ScenarioGenerator:
    """For a career of `months`, and a pension whose monthly `payments` start at its end."""

    def __init__(self, markets: Markets, curve: Curve, months: int, payments: Floats) -> None:
        self.markets, self.curve, self.months = markets, curve, months
        self.grid, self._par_bond = _solved(short_rate(markets), curve, months, len(payments))
        self._pension = self.grid.value(months, payments)

    def generate(self, draw: Generator, count: int) -> tuple[Scenarios, Floats]:
        """The scenarios, and the price of the pension on each one's own curve at retirement."""
        markets, model, grid = self.markets, self.grid.model, self.grid
        inflation, cash, bond, equity, long_yield = np.empty((5, self.months, count))
        prices = Factor(markets.inflation_reversion, markets.inflation_volatility)
        spread = markets.equity_volatility / math.sqrt(MONTHS)
        premium = math.log1p(markets.equity_premium) / MONTHS - spread**2 / 2
        x, y, excess_inflation = np.zeros((3, count))
        coupon = self._par_bond.at(0, x, y)[0]
        for month in range(self.months):
            shocks = draw.standard_normal((4, count))
            cash[month] = np.exp(np.exp(grid.shift[month] + x) / MONTHS)
            equity[month] = cash[month] * np.exp(
                premium + spread * _tied(shocks[2], shocks[1], markets.equity_rate_correlation)
            )
            inflation[month] = excess_inflation
            excess_inflation = prices.kept * excess_inflation + prices.shock * _tied(
                shocks[3], shocks[1], markets.inflation_rate_correlation
            )
            x, y = model.step(x, y, shocks, model.real_world_drift)
            long_yield[month], aged_coupon, aged_annuity = self._par_bond.at(month + 1, x, y)
            bond[month] = 1 + (coupon - aged_coupon) * aged_annuity
            coupon = long_yield[month]
        np.power(np.maximum(inflation + (1 + markets.inflation), _LEAST_PRICES), 1 / MONTHS, out=inflation)
        np.expm1(MONTHS * np.log1p(long_yield / MONTHS), out=long_yield)
        return Scenarios(inflation, cash, bond, equity, long_yield), grid.between(self._pension, x, y)

    def simulated_prices(self, draw: Generator, count: int) -> tuple[Floats, Floats]:
        """Zero-coupon prices for each year of the career, by simulation alone, and their standard errors."""
        (x, y, paid), prices = np.zeros((3, count)), []
        for month in range(self.months):
            paid += np.exp(self.grid.shift[month] + x) / MONTHS
            x, y = self.grid.model.step(x, y, draw.standard_normal((2, count)), 0.0)
            if month % MONTHS == MONTHS - 1:
                prices.append(np.exp(-paid))
        return np.mean(prices, axis=1), np.std(prices, axis=1) / math.sqrt(count)


def _tied(own: Floats, other: Floats, correlation: float) -> Floats:
    return correlation * other + math.sqrt(1 - correlation**2) * own if correlation else own
