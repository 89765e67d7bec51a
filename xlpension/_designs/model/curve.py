"""The starting yield curve, from three assumptions or from the user's table."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats

MONTHS = 12


@dataclass(frozen=True)
class SmoothCurve:
    """A curve whose forward rate runs from `short` to `long`, both yearly effective.

    The gap between the two forces of interest shrinks by a factor of e in every `years`.
    """

    short: float
    long: float
    years: float

    def log_prices(self, terms: Floats) -> Floats:
        """The log of the price of 1 due after each term t, in years.

        With s and l the forces of interest of `short` and `long`, it is
        -l t - (s - l) × years × (1 - exp(-t / years)).
        """
        short_force, long_force = np.log1p([self.short, self.long])
        return np.asarray(
            (short_force - long_force) * self.years * np.expm1(-terms / self.years) - long_force * terms
        )


@dataclass(frozen=True)
class TabledCurve:
    """Yearly effective zero-coupon `yields`, at rising `terms` in years."""

    terms: tuple[float, ...]
    yields: tuple[float, ...]

    def log_prices(self, terms: Floats) -> Floats:
        """The log of the price of 1 due after each term t, in years.

        At a term of the table it is -t ln(1 + yield). It is a straight line between those terms, so that the
        forward rate is flat, and the last forward rate runs on past the table's end.
        """
        known_terms = np.array([0, *self.terms])
        known_logs = -known_terms * np.log1p([0, *self.yields])
        last_forward = (known_logs[-2] - known_logs[-1]) / (known_terms[-1] - known_terms[-2])
        years_past_end = np.maximum(terms - known_terms[-1], 0)
        return np.asarray(np.interp(terms, known_terms, known_logs) - last_forward * years_past_end)


Curve = SmoothCurve | TabledCurve
