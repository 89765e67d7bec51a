"""Ways to estimate each member's two tax rates: section 3.2."""

from dataclasses import replace

import numpy as np

from xlpension._actuarial.tax import TaxTable
from xlpension._base.arrays import Floats
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.studies.cases import Case, rerun

DESCRIPTIONS = {
    "own": "Each member's own rates, as run",
    "constant": "The assumed rates for everyone",
    "future": "Rates from the tax table",
    "none": "No tax at all",
}


def future_pension_tax(comparison: Comparison, table: TaxTable) -> Floats:
    """The paper's estimate of α: the mean of the table's average rates on the first and last years' pensions.

    The last year's pension = the first × (1 + pension_increase)^(payout_years - 1).
    """
    assumptions = comparison.assumptions
    first = comparison.pension.first_pension
    last = first * (1 + assumptions.pension_increase) ** (assumptions.payout_years - 1)
    return (table.average_rate(first) + table.average_rate(last)) / 2


def future_lump_sum_tax(comparison: Comparison, table: TaxTable) -> Floats:
    """The paper's estimate of β: the table's average rate on the final salary."""
    return table.average_rate(comparison.pension.career.final_pay)


def taxed_at(members: Members, pension: Floats | float, lump_sum: Floats | float) -> Members:
    """The same members, with these as their own average tax rates on the pension and the lump sum."""
    zero = np.zeros_like(members.salary)
    return replace(members, pension_tax_rate=zero + pension, lump_sum_tax_rate=zero + lump_sum)


def tax_methods(sharing: Sharing, table: TaxTable) -> dict[str, Case]:
    """The run again under each method in DESCRIPTIONS that applies. `table` gives the future rates."""
    comparison = sharing.comparison
    members = comparison.members
    assumptions = comparison.assumptions
    taxed = {
        "own": members,
        "constant": taxed_at(members, assumptions.pension_tax_rate, assumptions.lump_sum_tax_rate),
    }
    # The paper's future rates only estimate what tax tables give exactly.
    if not assumptions.has_tax_tables:
        taxed["future"] = taxed_at(
            members, future_pension_tax(comparison, table), future_lump_sum_tax(comparison, table)
        )
    taxed["none"] = taxed_at(members, 0.0, 0.0)
    return {method: rerun(sharing, taxed_members) for method, taxed_members in taxed.items()}
