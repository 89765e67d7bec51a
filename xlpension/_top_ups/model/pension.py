"""What the defined-benefit fund would have paid, after tax: the paper's section 2.3."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._top_ups.model.actuarial_interest import ActuarialInterest
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.benefit import Payout, benefit_of
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.payments import Annuities
from xlpension._top_ups.model.tax_in_retirement import AverageRate, Taxed, TaxOnBenefits, tax_on_benefits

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
    """Each step to expression (2), in the money of the member's retirement date.

    `benefit` is what the scheme's rules give, and `payout` is that after any commutation. `annuity_value` is
    what the payout's pensions are worth after tax. `db_value` adds its lump sum after tax. For a leaver who
    takes their `actuarial_interest`, both the benefit and the payout are what that comes to.
    """

    career: Career
    annuities: Annuities
    tax: TaxOnBenefits
    benefit: Payout
    payout: Payout
    annuity_value: Floats
    db_value: Floats
    actuarial_interest: ActuarialInterest | None = None

    @property
    def taxed(self) -> Taxed | None:
        """The tax by tables, for a calculation that only they need. It is None at average rates."""
        return self.tax if isinstance(self.tax, Taxed) else None

    @property
    def gratuity(self) -> Floats:
        """The lump sum that the rules give, before commutation and tax."""
        return self.benefit.lump_sum

    @property
    def first_pension(self) -> Floats:
        """The first year's pension, after commutation and before tax."""
        return self.payout.first_pension

    @cached_property
    def annuity_factor(self) -> Floats:
        """The value, at the member's own return, of 1 a year that rises by pension_increase."""
        assumptions = self.career.assumptions
        return self.annuities.factor(assumptions.pension_increase, assumptions.personal_return)

    @cached_property
    def before_tax(self) -> Floats:
        """What the payout's pensions are worth before tax, at the member's own return."""
        return self.annuities.value(self.payout, self.career.assumptions.personal_return)

    @cached_property
    def tax_rate(self) -> Floats:
        """The average rate of tax on the pensions: 1 - value after tax / value before tax."""
        if isinstance(self.tax, AverageRate):
            return self.tax.rate
        return share_lost(self.annuity_value, self.before_tax)

    def in_hand(self, payout: Payout) -> tuple[Floats, Floats]:
        """What these members keep, after tax, of a payout's first year of pension and of its lump sum."""
        return self.tax.first_year(payout), self.tax.cash(payout)

    def on(self, career: Career) -> "Pension":
        """The same members' pension for other service."""
        return _valued(career, self.annuities, self.tax, benefit_of(career))

    def cut_to(self, share: Floats) -> "Pension":
        """This share of the benefit, commuted and taxed afresh."""
        return _valued(self.career, self.annuities, self.tax, self.benefit.times(share))


def value_pension(members: Members, assumptions: Assumptions) -> Pension:
    """The pension that each member gives up, on the career that the run assumes."""
    career = Career.of(members, assumptions)
    annuities = Annuities(career)
    tax = tax_on_benefits(career, annuities)
    return _valued(career, annuities, tax, benefit_of(career), ActuarialInterest.of(career, annuities))


def _valued(
    career: Career,
    annuities: Annuities,
    tax: TaxOnBenefits,
    benefit: Payout,
    interest: ActuarialInterest | None = None,
) -> Pension:
    """db_value = lump sum after tax + value of the pensions after tax."""
    payout = benefit.commuted(career.assumptions, tax.cash_limit)
    if interest:
        benefit = interest.in_place_of(benefit, tax)
        payout = interest.in_place_of(payout, tax)
    annuity_value = tax.pensions(payout)
    db_value = tax.cash(payout) + annuity_value
    return Pension(career, annuities, tax, benefit, payout, annuity_value, db_value, interest)


def share_lost(after_tax: Floats, before_tax: Floats) -> Floats:
    """The average rate of tax: 1 - after tax / before tax. It is 0 where there is nothing to tax."""
    kept = np.divide(after_tax, before_tax, out=np.ones(np.shape(after_tax)), where=before_tax > 0)
    return np.asarray(np.maximum(1 - kept, 0))
