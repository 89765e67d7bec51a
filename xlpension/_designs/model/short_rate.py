"""The two-factor Black-Karasinski model in monthly steps, and its bond prices on a grid.

The short rate r is a yearly force of interest, and ln r = shift(t) + x. The factor x reverts to the level y,
and y reverts to 0. The shift is fitted to the starting curve. Prices have no closed form, so they are rolled
back month by month, with cubic splines between the nodes.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model.curve import MONTHS, Curve

_X_NODES = 25
_Y_NODES = 21
# Both factors start at 0, which is the middle node.
_START_NODE = (_Y_NODES // 2, _X_NODES // 2)
_DEVIATIONS_COVERED = 4.5
# The nodes must stay apart even when there is no volatility.
_LEAST_HALF_WIDTH = 0.05
_FIT_TOLERANCE = 1e-13
_MOST_NEWTON_STEPS = 50
_QUADRATURE_POINTS = 5


class UnfittableCurve(ValueError):
    """No positive short rate gives the starting curve's price, so many `years` from the start."""

    def __init__(self, month: int) -> None:
        self.years = month / MONTHS


@dataclass(frozen=True)
class RevertingFactor:
    """An Ornstein-Uhlenbeck process in monthly steps, with a yearly speed of `reversion` and `volatility`."""

    reversion: float
    volatility: float

    @property
    def persistence(self) -> float:
        """The share of the distance from the mean that is left after a month: exp(-reversion / 12)."""
        return math.exp(-self.reversion / MONTHS)

    @property
    def monthly_deviation(self) -> float:
        """The standard deviation of a month's change: volatility × √((1 - persistence²) / (2 reversion))."""
        return self.volatility * math.sqrt((1 - self.persistence**2) / (2 * self.reversion))

    @property
    def long_run_deviation(self) -> float:
        """The standard deviation about the mean in the long run: volatility / √(2 reversion)."""
        return self.volatility / math.sqrt(2 * self.reversion)

    def step(self, distance: Floats, shock: Floats | float) -> Floats:
        """The distance from the mean a month later: persistence × distance + monthly_deviation × shock."""
        return self.persistence * distance + self.monthly_deviation * shock


@dataclass(frozen=True)
class ShortRate:
    """How the two factors move. `short` governs x about the level y, and `level` governs y about 0."""

    short: RevertingFactor
    level: RevertingFactor
    price_of_risk: float

    @property
    def real_world_drift(self) -> float:
        """What y moves by each month in the real world: -price_of_risk × its monthly deviation / √12.

        Prices are risk-neutral, and leave this out.
        """
        return -self.price_of_risk * self.level.monthly_deviation / math.sqrt(MONTHS)

    def step(
        self, x: Floats, y: Floats, short_shock: Floats | float, level_shock: Floats | float, drift: float
    ) -> tuple[Floats, Floats]:
        """The two factors a month later, after standard normal shocks.

        With k a factor's persistence and s its monthly deviation, they are y + k (x - y) + s × short_shock
        and k y + s × level_shock + drift.
        """
        next_x = y + self.short.persistence * (x - y) + self.short.monthly_deviation * short_shock
        next_y = self.level.step(y, level_shock) + drift
        return next_x, next_y

    def half_widths(self) -> tuple[float, float]:
        """How far the grid reaches on each side of 0, in x and in y.

        It covers 4.5 long-run standard deviations, beyond the point to which the real-world drift takes the
        mean. So it serves both for prices and for real-world scenarios.
        """
        y_deviation = self.level.long_run_deviation
        x_deviation = math.hypot(self.short.long_run_deviation, y_deviation)
        drifted_mean = abs(self.real_world_drift) / (1 - self.level.persistence)
        return (
            _DEVIATIONS_COVERED * x_deviation + drifted_mean + _LEAST_HALF_WIDTH,
            _DEVIATIONS_COVERED * y_deviation + drifted_mean + _LEAST_HALF_WIDTH,
        )


class BondGrid:
    """Risk-neutral values at evenly spaced nodes of x and y, fitted to the curve for so many `months`.

    An array of values on the grid has the axes y and x, and then any others.
    """

    def __init__(self, model: ShortRate, curve: Curve, months: int) -> None:
        self.model = model
        self.months = months
        x_width, y_width = model.half_widths()
        self.x = np.linspace(-x_width, x_width, _X_NODES)
        self.y = np.linspace(-y_width, y_width, _Y_NODES)
        x_mean, y_mean = model.step(self.x, self.y[:, None], short_shock=0.0, level_shock=0.0, drift=0.0)
        # The two shocks are independent, so a month's move is taken in y and then in x. The weights for x
        # have the axes y, x and next x, and those for y have the axes y and next y.
        self._x_transition = _transition_weights(self.x, x_mean, model.short.monthly_deviation)
        self._y_transition = _transition_weights(self.y, y_mean[:, 0], model.level.monthly_deviation)
        self.shift = self._fitted_shifts(np.exp(curve.log_prices(np.arange(months + 1) / MONTHS)))

    def short_rates(self, month: int, x: Floats) -> Floats:
        """The yearly force of interest during a month, counted from 0: exp(shift(month) + x)."""
        return np.asarray(np.exp(self.shift[month] + x))

    def value(self, month: int, payments: Floats) -> Floats:
        """The value at each node, at `month`, of `payments` that fall then and in each month after."""
        values = np.zeros((_Y_NODES, _X_NODES, 1))
        for months_later in reversed(range(len(payments))):
            values = self.roll_back(values, month + months_later) + payments[months_later]
        return values[..., 0]

    def at_start(self, values: Floats) -> float:
        """The value at the node where both factors are 0."""
        return float(values[_START_NODE])

    def interpolate(self, values: Floats, x: Floats, y: Floats) -> Floats:
        """The value at each pair of x and y, by splines through the logs of `values`, which are above 0."""
        x_weights = _spline_weights(self.x, x)
        y_weights = _spline_weights(self.y, y)
        return np.asarray(np.exp(np.sum(y_weights @ np.log(values) * x_weights, axis=-1)))

    def roll_back(self, values: Floats, month: int) -> Floats:
        """The value at `month` of what is worth `values` a month later: exp(-r / 12) × their expectation."""
        expected_over_y = (self._y_transition @ values.reshape(_Y_NODES, -1)).reshape(values.shape)
        return (self._discount(self.shift[month])[:, None] * self._x_transition) @ expected_over_y

    def _discount(self, shift: float) -> Floats:
        """A month's discount at each node of x: exp(-exp(shift + x) / 12)."""
        return np.exp(-np.exp(shift + self.x) / MONTHS)

    def _fitted_shifts(self, prices: Floats) -> Floats:
        """The shift in each month that makes the grid give `prices`, those of 1 due after 0, 1, ... months.

        A node's state price is the value at the start of 1 paid if the factors reach that node. The state
        prices are carried forward a month at a time, and are scaled so that they add up to 1.
        """
        shifts = np.empty(self.months)
        state_prices = np.zeros((_Y_NODES, _X_NODES))
        state_prices[_START_NODE] = 1
        for month, forward_discount in enumerate((prices[1:] / prices[:-1]).tolist()):
            shifts[month], discount = self._solve_shift(month, state_prices.sum(axis=0), forward_discount)
            discounted = state_prices * discount / forward_discount
            state_prices = self._y_transition.T @ np.einsum("yx,yxz->yz", discounted, self._x_transition)
        return shifts

    def _solve_shift(self, month: int, x_weights: Floats, forward_discount: float) -> tuple[float, Floats]:
        """The shift at which Σ weight × discount over the nodes of x is the curve's, and those discounts.

        Newton's method starts from the log of the forward rate, and moves by at most 1 in a step.
        """
        if not forward_discount < 1:
            raise UnfittableCurve(month)
        shift = math.log(-math.log(forward_discount) * MONTHS)
        for _ in range(_MOST_NEWTON_STEPS):
            discount = self._discount(shift)
            gap = float(x_weights @ discount) - forward_discount
            if abs(gap) < _FIT_TOLERANCE:
                return shift, discount
            fall_per_unit_shift = x_weights @ (discount * np.exp(shift + self.x) / MONTHS)
            shift += float(np.clip(gap / fall_per_unit_shift, -1, 1))
        raise UnfittableCurve(month)


def _spline_weights(nodes: Floats, points: Floats) -> Floats:
    """The weight of each node in a natural cubic spline's value at each point. It is flat past the ends."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(nodes, np.eye(nodes.size), bc_type="natural")
    return np.asarray(spline(np.clip(points, nodes[0], nodes[-1])), dtype=np.float64)


def _transition_weights(nodes: Floats, means: Floats, deviation: float) -> Floats:
    """The weight of each node in the spline's expected value at mean + deviation × a standard normal shock.

    The expectation is taken by Gauss-Hermite quadrature.
    """
    shocks, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_POINTS)
    return np.asarray(weights / weights.sum() @ _spline_weights(nodes, means[..., None] + deviation * shocks))
