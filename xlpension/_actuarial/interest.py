"""Annuities-certain: sums of payments that grow and are discounted at constant rates.

Rates are decimals, so 0.05 is 5%. They are yearly and effective, unless they are called a force.
"""

import numpy as np

from xlpension._base.arrays import Floats

# A power of two, so that multiplying by it and dividing again is exact.
_NEXT_TO_ZERO = 2.0**-200


def geometric_sum(growth: Floats | float, discount: Floats | float, payments: Floats | float) -> Floats:
    """The escalating annuity-due: the present value of yearly payments in advance, the first of which is 1.

        1 + x + ... + x^(n-1) = (1 - x^n) / (1 - x),  where x = (1 + growth) / (1 + discount)

    n is the number of `payments`, which may be fractional. The quotient as written is 0/0 at
    growth = discount, so it is worked out from ln x, which keeps full precision at and near that point.
    """
    log_ratio = _off_zero(np.log1p(growth) - np.log1p(discount))
    return np.asarray(np.expm1(payments * log_ratio) / np.expm1(log_ratio), dtype=np.float64)


def continuous_accumulation(force: Floats | float, term: Floats | float) -> Floats:
    """The accumulation s-bar: what 1 paid continuously in each unit of time has grown to after `term` units.

        (e^(force × term) - 1) / force

    `force` is the force of interest for the same unit of time. At a force of 0 the result is `term`. With
    the sign of the force reversed, it is the present value of the same payments, a-bar.
    """
    force = _off_zero(force)
    return np.asarray(np.expm1(force * term) / force, dtype=np.float64)


def _off_zero(rate: Floats | float) -> Floats:
    """The rate, with a tiny one in place of 0, so that a quotient that would be 0/0 gives its limit."""
    return np.where(np.abs(rate) < _NEXT_TO_ZERO, _NEXT_TO_ZERO, rate)


def annuity_certain(years: Floats | float, interest: Floats | float, timing: str) -> Floats:
    """The annuity-certain: the present value of 1 a year for n `years`.

    With i the interest and v = 1 / (1 + i), it is (1 - v^n) / (1 - v) in advance, (1 - v^n) / i in
    arrears, and (1 - v^n) / ln(1 + i) if continuous. At an interest of 0, all three are n.
    """
    if timing == "continuous":
        return continuous_accumulation(-np.log1p(interest), years)
    in_advance = geometric_sum(0.0, interest, years)
    if timing == "arrears":
        return in_advance / (1 + interest)
    return in_advance


def aftertax_annuity(
    first_payment: Floats,
    tax_rate: Floats,
    escalation: Floats | float,
    discount_rate: Floats | float,
    years: Floats | float,
) -> Floats:
    """The value after tax of rising yearly payments in advance, in money on the day of the first payment.

    This is Nevin and Swart's equation (1). With x = (1 + escalation) / (1 + discount_rate), it is

        first_payment × (1 - tax_rate) × (1 - x^years) / (1 - x)
    """
    return first_payment * (1 - tax_rate) * geometric_sum(escalation, discount_rate, years)
