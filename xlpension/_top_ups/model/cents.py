"""Amounts in whole cents, and within the floor and the cap on a top-up."""

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import Assumptions

# A half cent rounds up even when float error leaves it just short, as in ROUND(ROUND(x, 6), 2).
ROUND_UP_FROM = 0.49995
# The most that rounding moves an amount by, with a little to spare for float error.
HALF_A_CENT = 0.00501


def whole_cents(amount: Floats | float) -> Floats:
    """The nearest number of cents. They are whole-number floats, whose sums are exact in any order."""
    return np.asarray(np.floor(amount * 100 + (1 - ROUND_UP_FROM)))


def nearest_cent(amount: Floats | float) -> Floats:
    """The amount, rounded to the cent."""
    return whole_cents(amount) / 100


def limits(assumptions: Assumptions) -> tuple[float, float]:
    """The floor and the cap on a top-up, to the cent. With no cap, the second is infinite."""
    cap = np.inf if assumptions.maximum_top_up is None else assumptions.maximum_top_up
    return float(nearest_cent(assumptions.minimum_top_up)), float(nearest_cent(cap))


def within_limits(assumptions: Assumptions, amounts: Floats, in_cents: bool = False) -> Floats:
    """min(max(amount, floor), cap), for amounts that are in money or else in cents."""
    if not assumptions.has_limits:
        return amounts
    floor, cap = limits(assumptions)
    if in_cents:
        return np.asarray(np.clip(amounts, whole_cents(floor), whole_cents(cap)))
    return np.asarray(np.clip(amounts, floor, cap))
