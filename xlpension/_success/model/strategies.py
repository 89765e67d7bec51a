"""The paper's four strategies. Their last ten years are counted back from retirement, for any career."""

import numpy as np

from xlpension._base.arrays import Floats

SWITCHING_YEARS = 10
MODERATE_STOCKS = (0.8, 0.4)
DESCRIPTIONS = {
    "aggressive": "All in stocks.",
    "moderate": "80% stocks and 20% corporate bonds, then 40% and 60% for the last ten years.",
    "conservative": "All in government bonds.",
    "lifecycle": "All in stocks, then 10 points a year into government bonds over the last ten years.",
    "own": "Your glide path.",
}


def paper_weights(strategy: str, years: int) -> Floats:
    """A row for each year: stocks, corporate bonds and government bonds."""
    years_after = np.arange(years - 1, -1, -1)
    stocks = {
        "aggressive": np.ones(years),
        "moderate": np.where(years_after >= SWITCHING_YEARS, *MODERATE_STOCKS),
        "conservative": np.zeros(years),
        "lifecycle": np.minimum(years_after / SWITCHING_YEARS, 1),
    }[strategy]
    bonds, nothing = 1 - stocks, np.zeros(years)
    return np.column_stack([stocks, bonds, nothing] if strategy == "moderate" else [stocks, nothing, bonds])
