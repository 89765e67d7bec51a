"""The funding level that the transfer values imply, T / (T + u): section 3.4.

u is the top-up to 100%, whatever level, floor or cap was chosen. It is never negative, so nobody
counts as over 100%. Under a freeze, T is the value of the frozen benefit.
"""

from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.studies.scenarios import moved_together

# The paper's own steps, taken to each side of the assumptions in use.
_TAX_STEP = 0.06
_GAP_STEP = 0.02


@dataclass(frozen=True)
class Funding:
    """Funding levels, as shares. `overall` weighs each member by T + u, and `cost` is the total of u."""

    by_member: Floats
    overall: float
    cost: float


@dataclass(frozen=True)
class FundingCell:
    """Everyone pays `pension_tax_rate`, and their own return is `return_gap` above pension increases."""

    pension_tax_rate: float
    return_gap: float
    funding: Funding


def funding(comparison: Comparison) -> Funding:
    """T / (T + u) for each member, and sum(T) / (sum(T) + sum(u)) for them all."""
    holding = comparison.conversion.holding
    cents = comparison.cents_needed(1.0)
    cost = float(cents.sum()) / 100
    return Funding(_funding_level(holding, cents / 100), float(_funding_level(holding.sum(), cost)), cost)


def funding_grid(comparison: Comparison) -> list[list[FundingCell]]:
    """The funding on other assumptions: a row for each tax on the pension, and a column for each gap."""
    assumptions = comparison.assumptions
    tax_rates = _around(assumptions.pension_tax_rate, _TAX_STEP)
    gaps = _around(assumptions.personal_return - assumptions.pension_increase, _GAP_STEP)
    return [
        [_cell(comparison, tax_rate, gap) for gap in gaps]
        for tax_rate in tax_rates
        if DEFINITIONS["pension_tax_rate"].allows(tax_rate)
    ]


def _around(middle: float, step: float) -> list[float]:
    """middle - step, middle and middle + step, rounded to remove float error."""
    return [round(middle + move, 12) for move in (-step, 0, step)]


def _cell(comparison: Comparison, tax_rate: float, gap: float) -> FundingCell:
    """The funding if every pension is taxed at `tax_rate`, and personal_return = pension_increase + `gap`."""
    assumptions = comparison.assumptions
    members = replace(comparison.members, pension_tax_rate=np.full_like(comparison.members.salary, tax_rate))
    moved = moved_together(assumptions, personal_return=assumptions.pension_increase + gap)
    return FundingCell(tax_rate, gap, funding(comparison.changed(members, moved)))


def _funding_level(holding: Floats | float, top_up: Floats | float) -> Floats:
    """T / (T + u). Someone who needs nothing is fully funded, even with no transfer value."""
    needed = np.asarray(holding + top_up)
    return np.asarray(np.divide(holding, needed, out=np.ones_like(needed), where=needed > 0))
