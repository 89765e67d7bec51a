"""The fund return at which a given top-up is just enough."""

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.extra import Split
from xlpension._top_ups.model.fund import project_fund

RETURN = DEFINITIONS["fund_return"]
NO_RETURN = f"No fund return {RETURN.valid_range} just reaches the target. Check the top-up and the years."
HALVINGS = 48


def break_even_return(comparison: Comparison, paid: Split, level: Floats | float) -> Floats:
    """The yearly fund return at which each member, with the top-up `paid`, just reaches `level`.

    It is the return at which the fund after tax = level × the pension's value, and is found by bisection.
    It is NaN where the fund is short even at the highest return, or ahead even at the lowest. Only
    fund_return moves: the pension is still valued at the member's own return, and a final_return stays.
    """
    pension = comparison.pension

    def is_enough(rate: Floats) -> NDArray[np.bool_]:
        """Whether each member reaches the level if their fund earns `rate`."""
        fund = project_fund(comparison.conversion, rate)
        return fund.after_tax(paid.worth(pension.career, rate)) >= level * pension.db_value

    low = np.full(np.shape(pension.db_value), RETURN.low)
    high = np.full(np.shape(pension.db_value), RETURN.high)
    has_answer = is_enough(high) & ~is_enough(low)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        enough = is_enough(middle)
        low = np.where(enough, low, middle)
        high = np.where(enough, middle, high)
    return np.where(has_answer, high, np.nan)
