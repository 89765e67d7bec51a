"""What a conversion does to each member's tax, take-home pay and death cover. None of it moves a top-up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.accumulation import grown
from xlpension._top_ups.model.cents import nearest_cent
from xlpension._top_ups.model.extra import all_of_pay
from xlpension._top_ups.model.first_year import FirstYear
from xlpension._top_ups.model.liability import value_on_death, whole_career
from xlpension._top_ups.model.sharing import Sharing


class TopUpTax:
    """The first year's income tax, if the employer pays the top-ups. `cash` is what they bring in then."""

    def __init__(self, sharing: Sharing) -> None:
        career = sharing.comparison.pension.career
        self.year = FirstYear.of(career)
        self.cash = sharing.split.in_first_year(career)

    @cached_property
    def over_limit(self) -> Floats:
        """The excess over the limit with the top-up, less any that there would be without it."""
        return nearest_cent(self.year.excess(self.cash) - self.year.excess(0.0))

    @cached_property
    def tax(self) -> Floats:
        """The tax with the top-up, less the tax without it."""
        return nearest_cent(self.year.income_tax(self.cash) - self.year.income_tax(0.0))


@dataclass(frozen=True)
class TakeHome:
    """The effect of a new rate of members' own contributions. All are 0 for someone who pays no more in.

    `pay` is the first year's, for a whole year, and `change` is the change in what the member takes home
    from it. `own_level` is the part of the member's level that comes from paying more than before.
    """

    pay: Floats
    change: Floats
    own_level: Floats


def take_home(sharing: Sharing) -> TakeHome:
    """Contributions come off pay before income tax. At average rates of tax, the change is before tax."""
    comparison = sharing.comparison
    assumptions = comparison.assumptions
    assert assumptions.member_rate_old is not None
    assert assumptions.member_rate_new is not None
    career = whole_career(comparison.members, assumptions)
    pay = np.where(career.contributes_until > 0, career.pay(1.0), 0.0)

    def left_after(member_rate: float) -> Floats:
        taxable = pay * (1 - member_rate)
        return taxable - assumptions.taxes.due(taxable, career.age) if assumptions.taxes else taxable

    change = nearest_cent(left_after(assumptions.member_rate_new) - left_after(assumptions.member_rate_old))
    rise = max(assumptions.member_rate_new - assumptions.member_rate_old, 0.0)
    return TakeHome(pay, change, _level_bought_by(rise, sharing))


def _level_bought_by(share_of_pay: float, sharing: Sharing) -> Floats:
    """Each member's level, less the level that they would have if this much less were invested."""
    comparison = sharing.comparison
    career = comparison.pension.career
    _, from_all_pay = grown(all_of_pay(career, None), comparison.assumptions.fund_return)
    fund = comparison.fund.before_tax(sharing.top_up)
    without = fund - np.minimum(share_of_pay, career.invested_rate) * from_all_pay
    return comparison.level_with(sharing.top_up) - comparison.level_of(comparison.fund.left_of(without))


@dataclass(frozen=True)
class DeathCover:
    """What each scheme pays on a death in service just after the transfer, before tax.

    Both are 0 for a member who is deferred or retires at the transfer.
    """

    old: Floats
    new: Floats

    @property
    def fall(self) -> Floats:
        """How much less the new scheme pays, or 0."""
        return np.maximum(nearest_cent(self.old - self.new), 0)

    @property
    def rise(self) -> Floats:
        """How much more it pays, or 0."""
        return np.maximum(nearest_cent(self.new - self.old), 0)


def death_cover(sharing: Sharing) -> DeathCover:
    """Each pays its multiple of salary. The old scheme adds what on_death says, and the new one the fund.

    Under a freeze, the frozen benefit still pays what on_death says.
    """
    comparison = sharing.comparison
    assumptions = comparison.assumptions
    assert assumptions.death_cover_old is not None
    assert assumptions.death_cover_new is not None
    conversion = comparison.conversion
    career = whole_career(comparison.members, assumptions)
    for_past_service = value_on_death(career)
    if conversion.paid_out is not None:
        for_past_service = for_past_service * conversion.share_left
    kept = for_past_service if assumptions.freezes else conversion.transfer_value
    salary = comparison.members.salary
    is_in_service = career.contributes_until > 0
    old = assumptions.death_cover_old * salary + for_past_service
    new = assumptions.death_cover_new * salary + kept + sharing.split.lump_sum
    return DeathCover(
        old=np.where(is_in_service, nearest_cent(old), 0.0),
        new=np.where(is_in_service, nearest_cent(new), 0.0),
    )
