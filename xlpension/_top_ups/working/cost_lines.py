"""The total of the top-ups at any level, as one plain formula."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.book import Formula
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.coverage import FIXED_TERM_FORMULAS, WORKING
from xlpension._top_ups.model.sharing import total


@dataclass(frozen=True)
class CostLines:
    """At average rates of tax, a member's top-up is the sum of two straight lines in the level.

    top-up = slope × max(level - level_before, 0) + tax_slope × max(level - taxed_from, 0)

    In this form one plain formula totals the cost at any level, by a route apart from the schedule's.
    """

    level_before: Floats
    slope: Floats
    taxed_from: Floats
    tax_slope: Floats

    @classmethod
    def of(cls, comparison: Comparison) -> Self:
        """The slope is the pension's value / the fund's growth. Tax adds β / (1 - β) of that."""
        fund = comparison.fund
        db_value = comparison.pension.db_value
        level_before = comparison.level_with(0.0)
        slope = db_value / fund.growth
        taxed_from = np.maximum(fund.tax_free_limit / db_value, level_before)
        return cls(level_before, slope, taxed_from, tax_slope=slope * fund.tax_rate / (1 - fund.tax_rate))

    def cost(self, cell: str, level: float) -> Formula:
        """The total at `level`, which a spreadsheet finds in `cell`."""
        top_ups = np.maximum(level - self.level_before, 0) * self.slope
        top_ups += np.maximum(level - self.taxed_from, 0) * self.tax_slope
        return Formula(total_cost(cell), float(whole_cents(top_ups).sum()) / 100)


def has_cost_lines(comparison: Comparison) -> bool:
    """Whether the cost lines hold, which they do wherever the fixed-term formulas follow the run.

    They hold for a pension for life too, since they take the pension's value as it comes.
    """
    members, assumptions = comparison.members, comparison.assumptions
    if comparison.is_simulated or WORKING.not_followed(members, assumptions):
        return False
    # Asking of the same run with a fixed term passes over pension_term, and the options that need it.
    with_a_fixed_term = replace(assumptions, pension_term="fixed")
    return not FIXED_TERM_FORMULAS.not_followed(members, with_a_fixed_term)


def cost_and_count(
    comparison: Comparison, cell: str, level: float
) -> tuple[Formula | float, Formula | float]:
    """The total at `level`, and the members below it: as formulas on `cell` where those can give them."""
    if not has_cost_lines(comparison):
        need = comparison.exact_need(level)
        return total(comparison.within_all_limits(need)), int(np.count_nonzero(need))
    lines = CostLines.of(comparison)
    # A template's spare rows have no slope.
    below = Formula(
        f"SUMPRODUCT((all_slope>0)*(all_level_before<{cell}))", int((lines.level_before < level).sum())
    )
    return lines.cost(cell, level), below


def total_cost(level: str) -> str:
    """The formula for the total of every member's rounded top-up at this level."""
    top_ups = rounded_top_up(level, "all_level_before", "all_slope", "all_taxed_from", "all_tax_slope")
    return f"SUMPRODUCT({top_ups})"


def rounded_top_up(level: str, level_before: str, slope: str, taxed_from: str, tax_slope: str) -> str:
    """The formula for one member's top-up from their cells, or for everyone's from whole columns."""
    return (
        f"ROUND(ROUND(({level}>{level_before})*({level}-{level_before})*{slope}"
        f"+({level}>{taxed_from})*({level}-{taxed_from})*{tax_slope},6),2)"
    )
