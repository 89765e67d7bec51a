"""What the defined-benefit fund would have paid: the paper's section 2.3."""

from dataclasses import dataclass, replace

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.members import Members, own_or
from xlpension._top_ups.model.retirement import (
    Taxed,
    annuity_factors,
    tax_above_allowance,
    taxed,
    valuation_age,
)

ANNUITY_QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("first_payment", "First payment", "A", "amount", 0, LARGEST_AMOUNT).means(
            "The first year's payment, before tax."
        ),
        replace(DEFINITIONS["pension_tax_rate"], name="tax_rate", high=1).means(
            "Average tax on each payment."
        ),
        replace(DEFINITIONS["pension_increase"], name="escalation").means("Yearly rise in the payment."),
        replace(DEFINITIONS["personal_return"], name="discount_rate").means("Yearly return, after tax."),
        replace(DEFINITIONS["payout_years"], name="years", low=0).means("How many yearly payments are made."),
    )
}


@dataclass(frozen=True)
class Pension:
    """Each step to expression (2), in money of the member's retirement date.

    `earned` is what the gratuity and accrual rates multiply. Under tax tables, `tax_rate` is the average,
    and `excess_tax` is the income tax on a gratuity above the allowance.
    """

    growth_years: Floats
    final_salary: Floats
    earned: Floats
    gratuity: Floats
    excess_tax: Floats
    first_pension: Floats
    tax_rate: Floats
    annuity_value: Floats
    db_value: Floats
    annuity_factor: Floats
    taxed: Taxed | None


def value_pension(members: Members, assumptions: Assumptions) -> Pension:
    # Expression (2) prints the exponent n - 1. The lines above it, and the paper's results, use n + 1.
    growth_years = members.years_to_retirement + assumptions.lead_years
    final_salary = members.salary * (1 + assumptions.salary_growth) ** growth_years
    service = np.minimum(members.service, assumptions.service_cap or np.inf)
    earned = service * final_salary * averaging(assumptions) * early_factor(members, assumptions)
    gratuity = assumptions.gratuity_rate * earned
    first_pension = assumptions.accrual_rate * earned + assumptions.flat_pension
    if assumptions.pension_term == "life" and earned.size:
        factor = annuity_factors(members, assumptions)
    else:
        factor = geometric_sum(
            assumptions.pension_increase, assumptions.personal_return, assumptions.payout_years
        )
    tables = taxed(members, assumptions, growth_years) if assumptions.has_tables and earned.size else None
    if tables:
        excess_tax = tax_above_allowance(members, assumptions, tables.index, gratuity, first_pension)
        annuity_value, lump_sum = tables.pension(first_pension), tables.lump_sum(gratuity) - excess_tax
        tax_rate = share_lost(annuity_value, first_pension * factor)
    else:
        excess_tax = np.zeros(())
        tax_rate = own_or(members.pension_tax_rate, assumptions.pension_tax_rate)
        annuity_value, lump_sum = first_pension * (1 - tax_rate) * factor, gratuity
    return Pension(
        growth_years,
        final_salary,
        earned,
        gratuity,
        excess_tax,
        first_pension,
        tax_rate,
        annuity_value,
        lump_sum + annuity_value,
        factor,
        tables,
    )


def averaging(assumptions: Assumptions) -> float:
    """The mean of the salaries that count, as a share of the final one."""
    return (
        float(geometric_sum(0.0, assumptions.salary_growth, assumptions.averaging_years))
        / assumptions.averaging_years
    )


def early_factor(members: Members, assumptions: Assumptions) -> Floats:
    early = np.maximum((assumptions.normal_retirement_age or 0) - valuation_age(members, assumptions), 0)
    return np.asarray(1 - assumptions.early_reduction * early)


def share_lost(after_tax: Floats, before_tax: Floats) -> Floats:
    kept = np.divide(after_tax, before_tax, out=np.ones(np.shape(after_tax)), where=before_tax > 0)
    return np.asarray(np.maximum(1 - kept, 0))
