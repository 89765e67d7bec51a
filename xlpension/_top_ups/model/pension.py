"""What the defined-benefit fund would have paid, after tax: the paper's section 2.3."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.benefit import Payout, benefit_of
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import Members, own_or
from xlpension._top_ups.model.payments import Annuities
from xlpension._top_ups.model.tax_in_retirement import Taxed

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

    `payout` is the `benefit` after any commutation. `annuity_value` is what its pensions are worth after tax.
    """

    career: Career
    annuities: Annuities
    taxed: Taxed | None
    benefit: Payout
    payout: Payout
    annuity_value: Floats
    db_value: Floats

    @property
    def gratuity(self) -> Floats:
        return self.benefit.lump_sum

    @property
    def first_pension(self) -> Floats:
        return self.payout.first_pension

    @cached_property
    def annuity_factor(self) -> Floats:
        """For 1 a year that rises by pension_increase, as the annuity that the fund buys does."""
        assumptions = self.career.assumptions
        return self.annuities.factor(assumptions.pension_increase, assumptions.personal_return)

    @cached_property
    def before_tax(self) -> Floats:
        """What the pensions are worth."""
        return self.annuities.value(self.payout, self.career.assumptions.personal_return)

    @cached_property
    def tax_rate(self) -> Floats:
        """On the pensions. Under tax tables it is the average."""
        return share_lost(self.annuity_value, self.before_tax) if self.taxed else _flat_rate(self.career)

    def in_hand(self, payout: Payout) -> tuple[Floats, Floats]:
        """What these members keep, after tax, of a payout's first year of pension and of its lump sum."""
        if self.taxed:
            return self.taxed.first_year(payout), self.taxed.cash(payout)
        return payout.first_pension * (1 - _flat_rate(self.career)), payout.lump_sum

    def on(self, career: Career) -> "Pension":
        """The same members' pension for other service."""
        return _valued(career, self.annuities, self.taxed)


def value_pension(members: Members, assumptions: Assumptions) -> Pension:
    career = Career.of(members, assumptions)
    return _valued(career, Annuities(career), Taxed.of(career) if assumptions.has_tax_tables else None)


def _valued(career: Career, annuities: Annuities, taxed: Taxed | None) -> Pension:
    assumptions, benefit = career.assumptions, benefit_of(career)
    payout = benefit.commuted(assumptions, taxed.cash_limit if taxed else np.inf)
    if taxed:
        pensions, lump_sum = taxed.pensions(payout), taxed.cash(payout)
    else:
        pensions = annuities.value(payout, assumptions.personal_return) * (1 - _flat_rate(career))
        lump_sum = payout.lump_sum
    return Pension(career, annuities, taxed, benefit, payout, pensions, lump_sum + pensions)


def _flat_rate(career: Career) -> Floats:
    return own_or(career.members.pension_tax_rate, career.assumptions.pension_tax_rate)


def share_lost(after_tax: Floats, before_tax: Floats) -> Floats:
    kept = np.divide(after_tax, before_tax, out=np.ones(np.shape(after_tax)), where=before_tax > 0)
    return np.asarray(np.maximum(1 - kept, 0))
