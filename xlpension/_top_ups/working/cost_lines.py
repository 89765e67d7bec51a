"""The total of the top-ups at any level, as one plain formula."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.book import Formula
from xlpension._top_ups.model.benefit import has_one_formula
from xlpension._top_ups.model.cents import whole_cents, within_limits
from xlpension._top_ups.model.fund import is_steady
from xlpension._top_ups.model.sharing import Comparison, total


@dataclass(frozen=True)
class CostLines:
    """A top-up as two straight lines in the level: one from the level before, and one from where tax starts.

    In this form one plain formula totals the cost at any level, by a route apart from the schedule's.
    """

    level_before: Floats
    slope: Floats
    taxed_from: Floats
    tax_slope: Floats

    @classmethod
    def of(cls, comparison: Comparison) -> Self:
        fund, db_value = comparison.fund, comparison.pension.db_value
        level_before, slope = comparison.level_with(0.0), db_value / fund.growth
        taxed_from = np.maximum(fund.tax_free_limit / db_value, level_before)
        return cls(level_before, slope, taxed_from, slope * fund.tax_rate / (1 - fund.tax_rate))

    def cost(self, cell: str, level: float) -> Formula:
        """The total at `level`, which a spreadsheet finds in `cell`."""
        top_ups = np.maximum(level - self.level_before, 0) * self.slope
        top_ups += np.maximum(level - self.taxed_from, 0) * self.tax_slope
        return Formula(total_cost(cell), float(whole_cents(top_ups).sum()) / 100)


def has_cost_lines(comparison: Comparison) -> bool:
    """Tax tables, simulated markets, a real scheme's rules and ways to pay are beyond these formulas."""
    assumptions = comparison.assumptions
    return (
        not (assumptions.has_tax_tables or comparison.is_simulated or assumptions.share_commuted)
        and has_one_formula(comparison.pension.career)
        and assumptions.takes_transfer_values
        and is_steady(assumptions)
        and not assumptions.has_way_to_pay
        and assumptions.instalments == 1
    )


def cost_and_count(
    comparison: Comparison, cell: str, level: float
) -> tuple[Formula | float, Formula | float]:
    """The total at `level`, and the members below it: as formulas on `cell` where those can give them."""
    if not has_cost_lines(comparison):
        need = comparison.exact_need(level)
        return total(within_limits(comparison.assumptions, need)), int(np.count_nonzero(need))
    lines = CostLines.of(comparison)
    # A template's spare rows have no slope.
    below = Formula(
        f"SUMPRODUCT((all_slope>0)*(all_level_before<{cell}))", int((lines.level_before < level).sum())
    )
    return lines.cost(cell, level), below


def total_cost(level: str) -> str:
    each = rounded_top_up(level, "all_level_before", "all_slope", "all_taxed_from", "all_tax_slope")
    return f"SUMPRODUCT({each})"


def rounded_top_up(level: str, level_before: str, slope: str, taxed_from: str, tax_slope: str) -> str:
    """The formula for one member's top-up from their cells, or for everyone's from whole columns."""
    return (
        f"ROUND(ROUND(({level}>{level_before})*({level}-{level_before})*{slope}"
        f"+({level}>{taxed_from})*({level}-{taxed_from})*{tax_slope},6),2)"
    )
