"""Amounts in whole cents, and between the floor and the cap."""

from decimal import Decimal

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import Assumptions

# A half cent rounds up even when float error leaves it a hair short, as in ROUND(ROUND(x, 6), 2).
ROUND_UP_FROM = 0.49995
HALF_A_CENT = 0.00501


def whole_cents(amount: Floats | float) -> Floats:
    """Cents as whole-number floats, whose sums are exact in any order."""
    return np.asarray(np.floor(amount * 100 + (1 - ROUND_UP_FROM)))


def payable_cents(amount: float) -> int:
    """Part of a cent cannot be paid. Fifteen digits drop float noise, as in 0.29 * 100."""
    return int(Decimal(f"{amount:.15g}") * 100)


def limits(assumptions: Assumptions) -> tuple[float, float]:
    """The floor and the cap, to the cent."""
    cap = np.inf if assumptions.maximum_top_up is None else assumptions.maximum_top_up
    return float(whole_cents(assumptions.minimum_top_up)) / 100, float(whole_cents(cap)) / 100


def within_limits(assumptions: Assumptions, amounts: Floats, in_cents: bool = False) -> Floats:
    if not assumptions.has_limits:
        return amounts
    low, high = (whole_cents(each) if in_cents else each for each in limits(assumptions))
    return np.asarray(np.clip(amounts, low, high))
