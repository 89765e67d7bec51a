"""The two-factor Black-Karasinski model in monthly steps, and its bond prices on a grid.

ln r = shift(t) + x, where x reverts to y and y to 0. The shift is fitted to the starting curve. Prices have
no closed form, so they are rolled back month by month, with cubic splines between the nodes.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model.curve import MONTHS, Curve

_X_NODES, _Y_NODES = 25, 21
_DEVIATIONS = 4.5
_NARROWEST = 0.05
_FIT = 1e-13
_MOST_STEPS = 50


class UnfittableCurve(ValueError):
    def __init__(self, month: int) -> None:
        self.years = month / MONTHS


@dataclass(frozen=True)
class Factor:
    reversion: float
    volatility: float

    @property
    def kept(self) -> float:
        return math.exp(-self.reversion / MONTHS)

    @property
    def shock(self) -> float:
        """The standard deviation of a month's change."""
        return self.volatility * math.sqrt((1 - self.kept**2) / (2 * self.reversion))


@dataclass(frozen=True)
class ShortRate:
    short: Factor
    level: Factor
    price_of_risk: float

    @property
    def real_world_drift(self) -> float:
        """What y moves by each month in the real world, and not in pricing."""
        return -self.price_of_risk * self.level.shock / math.sqrt(MONTHS)

    def step(self, x: Floats, y: Floats, shocks: Floats, drift: float) -> tuple[Floats, Floats]:
        short, level = self.short, self.level
        return y + short.kept * (x - y) + short.shock * shocks[0], level.kept * y + level.shock * shocks[
            1
        ] + drift

    def half_widths(self) -> tuple[float, float]:
        """How far from 0 the two factors can be expected to stray, in either world."""
        x_alone, y = (each.volatility / math.sqrt(2 * each.reversion) for each in (self.short, self.level))
        lean = abs(self.real_world_drift) / (1 - self.level.kept)
        return _DEVIATIONS * math.hypot(x_alone, y) + lean + _NARROWEST, _DEVIATIONS * y + lean + _NARROWEST


class BondGrid:
    """Values have the axes y and x, and then any others. It is fitted for `months` from the start."""

    def __init__(self, model: ShortRate, curve: Curve, months: int) -> None:
        self.model, self.months = model, months
        x_width, y_width = model.half_widths()
        self.x, self.y = np.linspace(-x_width, x_width, _X_NODES), np.linspace(-y_width, y_width, _Y_NODES)
        x_mean, y_mean = model.step(self.x, self.y[:, None], np.zeros(2), 0.0)
        self._over_x = _expectation(self.x, x_mean, model.short.shock)
        self._over_y = _expectation(self.y, y_mean[:, 0], model.level.shock)
        self.shift = self._fit(np.exp(curve.log_prices(np.arange(months + 1) / MONTHS)))

    def value(self, month: int, payments: Floats) -> Floats:
        """At `month`, of payments that fall then and in each month after."""
        values = np.zeros((_Y_NODES, _X_NODES, 1))
        for later in reversed(range(len(payments))):
            values = self.back(values, month + later) + payments[later]
        return values[..., 0]

    def at_start(self, values: Floats) -> float:
        return float(values[_Y_NODES // 2, _X_NODES // 2])

    def between(self, values: Floats, x: Floats, y: Floats) -> Floats:
        """Of values above 0, by splines through their logs."""
        by_x, by_y = _spline_weights(self.x, x), _spline_weights(self.y, y)
        return np.asarray(np.exp(np.sum(by_y @ np.log(values) * by_x, axis=-1)))

    def back(self, values: Floats, month: int) -> Floats:
        """The value at `month` of what is worth `values` a month later."""
        over_y = (self._over_y @ values.reshape(_Y_NODES, -1)).reshape(values.shape)
        return (self._discount(self.shift[month])[:, None] * self._over_x) @ over_y

    def _discount(self, shift: float) -> Floats:
        return np.exp(-np.exp(shift + self.x) / MONTHS)

    def _fit(self, prices: Floats) -> Floats:
        """Carry the price of each node forward, solving for the shift that prices the next month's bond."""
        nodes, shifts = np.zeros((_Y_NODES, _X_NODES)), np.empty(self.months)
        nodes[_Y_NODES // 2, _X_NODES // 2] = 1
        for month, ratio in enumerate((prices[1:] / prices[:-1]).tolist()):
            if not ratio < 1:
                raise UnfittableCurve(month)
            by_x, shift = nodes.sum(axis=0), math.log(-math.log(ratio) * MONTHS)
            for _ in range(_MOST_STEPS):
                discount = self._discount(shift)
                if abs(gap := by_x @ discount - ratio) < _FIT:
                    break
                shift += np.clip(gap / (by_x @ (discount * np.exp(shift + self.x) / MONTHS)), -1, 1)
            else:
                raise UnfittableCurve(month)
            shifts[month] = shift
            nodes = self._over_y.T @ np.einsum("yx,yxz->yz", nodes * discount / ratio, self._over_x)
        return shifts


def _spline_weights(nodes: Floats, at: Floats) -> Floats:
    """What each node counts for in the spline's value at each point. Past the ends the spline is flat."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(nodes, np.eye(nodes.size), bc_type="natural")
    return np.asarray(spline(np.clip(at, nodes[0], nodes[-1])), dtype=np.float64)


def _expectation(nodes: Floats, means: Floats, deviation: float) -> Floats:
    """The same for the spline's mean under a normal shock, by Gauss-Hermite quadrature."""
    points, weights = np.polynomial.hermite_e.hermegauss(5)
    return np.asarray(weights / weights.sum() @ _spline_weights(nodes, means[..., None] + deviation * points))
