"""The funding level that the transfer values imply, T / (T + u): section 3.4.

u is the top-up to 100%, whatever level, floor or cap was chosen. It is never negative, so nobody
counts as over 100%. Under a freeze, T is the value of the frozen benefit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.studies.scenarios import moved_together

# The paper's own steps, taken to each side of the assumptions in use.
_TAX_STEP = 0.06
_GAP_STEP = 0.02


@dataclass(frozen=True)
class Funding:
    """`overall` weighs each member by T + u, and `cost` is the total of u."""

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
    transfer, cents = comparison.conversion.holding, comparison.cents_needed(1.0)
    overall = _funded(transfer.sum(), cents.sum() / 100)
    return Funding(_funded(transfer, cents / 100), float(overall), float(cents.sum()) / 100)


def funding_grid(comparison: Comparison) -> list[list[FundingCell]]:
    """A row for each tax rate and a column for each gap."""
    assumptions = comparison.assumptions
    tax_rates = _around(assumptions.pension_tax_rate, _TAX_STEP)
    gaps = _around(assumptions.personal_return - assumptions.pension_increase, _GAP_STEP)
    return [
        [_cell(comparison, assumptions, tax_rate, gap) for gap in gaps]
        for tax_rate in tax_rates
        if DEFINITIONS["pension_tax_rate"].allows(tax_rate)
    ]


def _around(middle: float, step: float) -> Sequence[float]:
    return [round(middle + each, 12) for each in (-step, 0, step)]


def _cell(comparison: Comparison, assumptions: Assumptions, tax_rate: float, gap: float) -> FundingCell:
    members = replace(comparison.members, pension_tax_rate=np.full_like(comparison.members.salary, tax_rate))
    moved = moved_together(assumptions, personal_return=assumptions.pension_increase + gap)
    return FundingCell(tax_rate, gap, funding(comparison.changed(members, moved)))


def _funded(transfer: Floats | float, top_up: Floats | float) -> Floats:
    """Someone who needs nothing is fully funded, even with no transfer value."""
    needed = np.asarray(transfer + top_up)
    return np.asarray(np.divide(transfer, needed, out=np.ones_like(needed), where=needed > 0))
