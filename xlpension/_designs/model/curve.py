"""The starting yield curve."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats

MONTHS = 12


@dataclass(frozen=True)
class SmoothCurve:
    """The forward rate runs from `short` to `long`, both yearly effective."""

    short: float
    long: float
    years: float

    def log_prices(self, terms: Floats) -> Floats:
        short, long = np.log1p([self.short, self.long])
        return np.asarray((short - long) * self.years * np.expm1(-terms / self.years) - long * terms)


@dataclass(frozen=True)
class TabledCurve:
    """Zero-coupon yields. The forward rate is flat between terms, and the last one runs on."""

    terms: tuple[float, ...]
    yields: tuple[float, ...]

    def log_prices(self, terms: Floats) -> Floats:
        known = np.array([0, *self.terms])
        logs = -known * np.log1p([0, *self.yields])
        last_forward = (logs[-2] - logs[-1]) / (known[-1] - known[-2])
        return np.asarray(np.interp(terms, known, logs) - last_forward * np.maximum(terms - known[-1], 0))


Curve = SmoothCurve | TabledCurve
