"""Interest on a lump sum that is paid after the transfer."""

from decimal import ROUND_HALF_UP, Context, Decimal, localcontext

import numpy as np

from xlpension._offers.offer import Cents

DAYS_IN_A_YEAR = 365
# Decimal arithmetic gives the same cents on every computer, and is exact on a half cent.
_ARITHMETIC = Context(prec=40, rounding=ROUND_HALF_UP)


def interest_factor(rate: float, days: int) -> Decimal:
    """(1 + rate)^(days / 365) - 1."""
    with localcontext(_ARITHMETIC):
        return (1 + Decimal(f"{rate:.15g}")) ** (Decimal(days) / DAYS_IN_A_YEAR) - 1


def interest_on(lump_sums: Cents, rate: float, days: int) -> Cents:
    """Each lump sum × the factor, to the nearest cent. A half cent rounds up."""
    factor = interest_factor(rate, days)
    with localcontext(_ARITHMETIC):
        cents = [int((lump_sum * factor).to_integral_value()) for lump_sum in lump_sums.tolist()]
    return np.array(cents, np.int64)
