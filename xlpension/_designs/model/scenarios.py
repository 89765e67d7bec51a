"""Economic scenarios, month by month, and our generator of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from xlpension._base.arrays import Floats
from xlpension._base.batches import batches
from xlpension._base.progress import advance
from xlpension._designs.model.assumptions import Markets
from xlpension._designs.model.curve import MONTHS, Curve
from xlpension._designs.model.par_bond import BOND_MONTHS, ParBond
from xlpension._designs.model.short_rate import BondGrid, RevertingFactor, ShortRate

SERIES = ("inflation", "cash", "bond", "equity")
# A normally distributed rate of inflation could in principle pass -100%, so 1 + the rate is held above this.
_LEAST_PRICE_GROWTH = 0.1
# Each batch has random numbers of its own, so a change here changes the scenarios.
_SCENARIOS_IN_A_BATCH = 2500


@dataclass(frozen=True)
class Scenarios:
    """The markets, with a row for each month and a column for each scenario.

    Each of the four SERIES is growth in the month, as 1 + the rate. `long_yield` is the yearly effective
    yield at the month's end.
    """

    inflation: Floats
    cash: Floats
    bond: Floats
    equity: Floats
    long_yield: Floats

    @property
    def count(self) -> int:
        """The number of scenarios."""
        return int(self.cash.shape[1])

    def yearly_growth(self, series: str) -> Floats:
        """1 + the rate of one of the SERIES, with a row for each year: the product of its twelve months."""
        monthly: Floats = getattr(self, series)
        return np.asarray(monthly.reshape(-1, MONTHS, self.count).prod(axis=1))


class PricedScenarios(NamedTuple):
    """Scenarios, with the price at retirement in each of a pension that starts at 1 a year."""

    scenarios: Scenarios
    annuity_prices: Floats


def short_rate(markets: Markets) -> ShortRate:
    """The model of the short rate that the assumptions describe."""
    return ShortRate(
        short=RevertingFactor(markets.short_reversion, markets.short_volatility),
        level=RevertingFactor(markets.level_reversion, markets.level_volatility),
        price_of_risk=markets.price_of_risk,
    )


@lru_cache(maxsize=2)
def _fitted_grid_and_bond(
    model: ShortRate, curve: Curve, career_months: int, pension_months: int
) -> tuple[BondGrid, ParBond]:
    """The grid fitted to the curve, and the bond priced on it. Both are slow to make, so they are cached."""
    grid = BondGrid(model, curve, career_months + max(pension_months, BOND_MONTHS))
    return grid, ParBond(grid, career_months)


class ScenarioGenerator:
    """Makes scenarios for a career of `months`, and prices the monthly `payments` that start at its end."""

    def __init__(self, markets: Markets, curve: Curve, months: int, payments: Floats) -> None:
        self.markets = markets
        self.curve = curve
        self.months = months
        self.grid, self._par_bond = _fitted_grid_and_bond(short_rate(markets), curve, months, len(payments))
        self._annuity_on_nodes = self.grid.value(months, payments)

    def in_batches(self) -> Iterator[PricedScenarios]:
        """All the scenarios that the assumptions ask for, a batch at a time so that they fit in memory."""
        for paths, draw in batches(self.markets.paths, self.markets.seed, _SCENARIOS_IN_A_BATCH):
            count = paths.stop - paths.start
            yield self.generate(draw, count)
            advance(count / self.markets.paths)

    def generate(self, draw: Generator, count: int) -> PricedScenarios:
        """So many real-world scenarios, with the pension priced on each one's own curve at retirement.

        With r the short rate and u the excess of inflation over its mean, both at the month's start:

            cash       = exp(r / 12)
            equity     = cash × exp(ln(1 + equity_premium) / 12 - s² / 2 + s × shock)
            inflation  = max(1 + mean inflation + u, 0.1)^(1/12)
            long yield = (1 + par coupon / 12)^12 - 1

        Here s = equity_volatility / √12, and u reverts to 0. The shocks to equities and to u are correlated
        with the shock to the level of interest rates. `BondQuote.growth` gives the bond's growth.
        """
        markets = self.markets
        model = self.grid.model
        inflation_factor = RevertingFactor(markets.inflation_reversion, markets.inflation_volatility)
        equity_deviation = markets.equity_volatility / math.sqrt(MONTHS)
        mean_log_premium = math.log1p(markets.equity_premium) / MONTHS - equity_deviation**2 / 2

        excess_inflations, cash, bond, equity, par_coupons = np.empty((5, self.months, count))
        x, y, excess_inflation = np.zeros((3, count))
        coupon_held = self._par_bond.quote(0, x, y).par_coupon
        for month in range(self.months):
            short_shock, level_shock, equity_shock, inflation_shock = draw.standard_normal((4, count))
            equity_shock = _correlated(equity_shock, level_shock, markets.equity_rate_correlation)
            inflation_shock = _correlated(inflation_shock, level_shock, markets.inflation_rate_correlation)

            cash[month] = np.exp(self.grid.short_rates(month, x) / MONTHS)
            equity[month] = cash[month] * np.exp(mean_log_premium + equity_deviation * equity_shock)
            excess_inflations[month] = excess_inflation
            excess_inflation = inflation_factor.step(excess_inflation, inflation_shock)

            x, y = model.step(x, y, short_shock, level_shock, model.real_world_drift)
            quote = self._par_bond.quote(month + 1, x, y)
            bond[month] = quote.growth(coupon_held)
            par_coupons[month] = quote.par_coupon
            coupon_held = quote.par_coupon

        # These two are converted in place, to save memory.
        inflation = np.power(
            np.maximum(excess_inflations + (1 + markets.inflation), _LEAST_PRICE_GROWTH),
            1 / MONTHS,
            out=excess_inflations,
        )
        long_yield = np.expm1(MONTHS * np.log1p(par_coupons / MONTHS), out=par_coupons)
        scenarios = Scenarios(inflation, cash, bond, equity, long_yield)
        return PricedScenarios(scenarios, self.grid.interpolate(self._annuity_on_nodes, x, y))

    def simulated_prices(self, draw: Generator, count: int) -> tuple[Floats, Floats]:
        """The price of 1 due at the end of each year of the career, and its standard error.

        It is the mean of exp(-Σ r / 12) over so many risk-neutral paths. It uses nothing from the grid but
        the fitted shift, and so checks the grid's prices.
        """
        x, y, summed_interest = np.zeros((3, count))
        discounts = []
        for month in range(self.months):
            summed_interest += self.grid.short_rates(month, x) / MONTHS
            short_shock, level_shock = draw.standard_normal((2, count))
            x, y = self.grid.model.step(x, y, short_shock, level_shock, drift=0.0)
            if month % MONTHS == MONTHS - 1:
                discounts.append(np.exp(-summed_interest))
        return np.mean(discounts, axis=1), np.std(discounts, axis=1) / math.sqrt(count)


def _correlated(independent: Floats, other: Floats, correlation: float) -> Floats:
    """A standard normal shock with a correlation of c to `other`: c × other + √(1 - c²) × independent."""
    if correlation == 0:
        return independent
    return correlation * other + math.sqrt(1 - correlation**2) * independent
