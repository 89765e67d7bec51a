"""Sums of payments that grow and are discounted at constant rates."""

import numpy as np

from xlpension._base.arrays import Floats

# A power of two, so that multiplying by it and dividing again is exact.
_NEXT_TO_ZERO = 2.0**-200


def geometric_sum(growth: Floats | float, discount: Floats | float, terms: Floats | float) -> Floats:
    """(1 - x^terms) / (1 - x) with x = (1 + growth) / (1 + discount); `terms` may be fractional.

    Full precision at and near growth = discount, where the quotient as written is 0/0.
    """
    log_ratio = _off_zero(np.log1p(growth) - np.log1p(discount))
    return np.asarray(np.expm1(terms * log_ratio) / np.expm1(log_ratio), dtype=np.float64)


def continuous_accumulation(force: Floats | float, term: Floats | float) -> Floats:
    """(e^(force × term) - 1) / force: 1 paid continuously in each unit of time, valued at the end."""
    force = _off_zero(force)
    return np.asarray(np.expm1(force * term) / force, dtype=np.float64)


def _off_zero(rate: Floats | float) -> Floats:
    return np.where(np.abs(rate) < _NEXT_TO_ZERO, _NEXT_TO_ZERO, rate)


def annuity_certain(years: Floats | float, interest: Floats | float, timing: str) -> Floats:
    if timing == "continuous":
        return continuous_accumulation(-np.log1p(interest), years)
    return geometric_sum(0.0, interest, years) / (1 + interest if timing == "arrears" else 1)


def aftertax_annuity(
    first_payment: Floats,
    tax_rate: Floats,
    escalation: Floats | float,
    discount_rate: Floats | float,
    years: Floats | float,
) -> Floats:
    """Nevin and Swart's equation (1): yearly payments in advance, valued on the day of the first."""
    return first_payment * (1 - tax_rate) * geometric_sum(escalation, discount_rate, years)
