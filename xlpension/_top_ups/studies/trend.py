"""The paper's distribution curve: top-up as a share of transfer value, against years to retirement."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.comparison import Comparison

_HIGHEST_ORDER = 4
_POINTS = 33


@dataclass(frozen=True)
class Trend:
    """A least-squares polynomial of `order`, from the fewest years to the most.

    It is never below 0, and never rises past the last member who has a top-up.
    """

    order: int
    years: Floats
    share: Floats


def shares_of_transfer(transfer_value: Floats, top_up: Floats) -> Floats:
    """top-up / transfer value. It is NaN for a member who has no transfer value."""
    return top_up / np.where(transfer_value > 0, transfer_value, np.nan)


def fit_trend(comparison: Comparison, top_up: Floats) -> Trend:
    """The curve of top-up / transfer value against years to retirement, among members who have both."""
    all_shares = shares_of_transfer(comparison.conversion.holding, top_up)
    has_share = ~np.isnan(all_shares)
    years = comparison.members.years_to_retirement[has_share]
    shares = all_shares[has_share]
    # Terms under a month apart count as one, so that a cluster cannot hold up a wild curve.
    distinct_terms = len(np.unique(np.round(years * 12)))
    if distinct_terms < 2:
        mean_share = shares.sum() / max(len(shares), 1)
        return Trend(0, years[:1], np.full(distinct_terms, mean_share))
    # With fewer than about two points to a coefficient, the curve swings between them.
    order = min(_HIGHEST_ORDER, max((distinct_terms - 1) // 2, 1))
    curve_years = np.linspace(years.min(), years.max(), _POINTS)
    curve = np.maximum(Polynomial.fit(years, shares, order)(curve_years), 0)
    # A polynomial turns up again among members who all get nothing.
    tail = curve_years > years[shares > 0].max(initial=0)
    curve[tail] = np.minimum.accumulate(curve[tail])
    return Trend(order, curve_years, curve)
