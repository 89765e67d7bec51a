"""The paper's four strategies. Their last ten years are counted back from retirement, for any career."""

import numpy as np

from xlpension._base.arrays import Floats

SWITCHING_YEARS = 10
MODERATE_EARLY_STOCKS = 0.8
MODERATE_LATE_STOCKS = 0.4
DESCRIPTIONS = {
    "aggressive": "All in stocks.",
    "moderate": "80% stocks and 20% corporate bonds, then 40% and 60% for the last ten years.",
    "conservative": "All in government bonds.",
    "lifecycle": "All in stocks, then 10 points a year into government bonds over the last ten years.",
    "own": "Your glide path.",
}


def paper_weights(strategy: str, years: int) -> Floats:
    """A strategy's shares of the fund, with a row for each year.

    The columns are stocks, corporate bonds and government bonds. What is not in stocks is in corporate bonds
    for the moderate strategy, and in government bonds for the others.
    """
    stocks = _share_in_stocks(strategy, years)
    bonds = 1 - stocks
    nothing = np.zeros(years)
    if strategy == "moderate":
        return np.column_stack([stocks, bonds, nothing])
    return np.column_stack([stocks, nothing, bonds])


def _share_in_stocks(strategy: str, years: int) -> Floats:
    """The share in stocks in each year. For the lifecycle strategy it is min(years to follow / 10, 1)."""
    years_to_follow = np.arange(years - 1, -1, -1)
    shares = {
        "aggressive": np.ones(years),
        "moderate": np.where(years_to_follow >= SWITCHING_YEARS, MODERATE_EARLY_STOCKS, MODERATE_LATE_STOCKS),
        "conservative": np.zeros(years),
        "lifecycle": np.minimum(years_to_follow / SWITCHING_YEARS, 1),
    }
    return shares[strategy]
