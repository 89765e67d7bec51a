"""The fund return at which a given top-up is just enough."""

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.model.extra import Split
from xlpension._top_ups.model.fund import project_fund
from xlpension._top_ups.model.sharing import Comparison

RETURN = DEFINITIONS["fund_return"]
NO_RETURN = f"No fund return {RETURN.valid_range} just reaches the target. Check the top-up and the years."
HALVINGS = 48


def break_even_return(comparison: Comparison, paid: Split, level: Floats | float) -> Floats:
    """NaN where the fund is short even at the highest return, or ahead even at the lowest.

    Only fund_return moves. The pension is still valued at the member's own return, and a final_return stays.
    """
    pension = comparison.pension

    def is_enough(rate: Floats) -> NDArray[np.bool_]:
        fund = project_fund(comparison.conversion, rate)
        return fund.after_tax(paid.worth(pension.career, rate)) >= level * pension.db_value

    low, high = (np.full(np.shape(pension.db_value), edge) for edge in (RETURN.low, RETURN.high))
    has_answer = is_enough(high) & ~is_enough(low)
    for _ in range(HALVINGS):
        enough = is_enough(middle := (low + high) / 2)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.where(has_answer, high, np.nan)
