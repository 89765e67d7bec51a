"""Pay everyone in a band of age the same share of pay, at rates that are given or chosen.

A member's top-up is their band's rate × the worth of 100% of their pay, with a lump sum on top for any legal
minimum. Chosen rates leave the least total shortfall from the top-ups that would reach the target.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._base.errors import InputError
from xlpension._top_ups.model.anniversaries import whole_years
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.best_rates import Choices, best_rates, summed
from xlpension._top_ups.model.cents import HALF_A_CENT, limits, whole_cents
from xlpension._top_ups.model.extra import Split, extra_career, rate_cap, worth_of_contributions
from xlpension._top_ups.model.options import NEVER_FALL
from xlpension._top_ups.model.sharing import Sharing

HIGHEST_RATE = 1000.0
# Past so many steps, rates are tried at ever wider gaps.
_STEPS = 4000
# The bands' ages are chosen on fewer steps, and then their rates are chosen again.
_STEPS_FOR_AGES = 400
# Many schedules may leave the same shortfall. This much weight on nearness to the fair top-ups picks one.
_TIE_BREAK = 1e-4
# Where nobody is overpaid, schedules differ in shortfall only by the money left unspent. These heavier
# weights then look for a fairer one, which may leave up to this share more of the money unspent.
_FAIRER_WEIGHTS = (0.3, 0.1, 0.03, 0.01, 0.001)
_MOST_LEFT_UNSPENT = 5e-4


@dataclass(frozen=True)
class Schedule:
    """The age at which each band starts, and its rate as a share of pay."""

    ages: Floats
    rates: Floats


@dataclass(frozen=True)
class Band:
    """One band's results. `short` counts its members who have a shortfall."""

    from_age: float
    rate: float
    members: int
    cost: float
    short: int
    shortfall: float


@dataclass(frozen=True)
class _Outcomes:
    """What each rate would do in each band: a row for each band, and a column for each rate.

    Above any floor, the `cost` either goes to make good a need or is `overpaid`. `distance` measures how far
    the payments are from the fair top-ups.
    """

    cost: Floats
    made_good: Floats
    overpaid: Floats
    distance: Floats
    never_fall: bool

    def choices(self, weight: float, most_bands: int | None = None) -> Choices:
        """The problem whose loss is weight × distance - the need made good."""
        return Choices(self.cost, weight * self.distance - self.made_good, self.never_fall, most_bands)

    def overpays(self, choice: Positions) -> bool:
        """Whether the choice pays more than members need, by 1 or more in all."""
        return not summed(self.overpaid, choice) < 1

    def best(self, money: float) -> Positions:
        """The column of each band's rate that leaves the least shortfall, or a fairer one close to it."""
        best = best_rates(self.choices(_TIE_BREAK), money)
        if self.overpays(best):
            return best
        for weight in _FAIRER_WEIGHTS:
            fairer = best_rates(self.choices(weight), money)
            given_up = summed(self.made_good, best) - summed(self.made_good, fairer)
            is_affordable = summed(self.cost, fairer) <= money
            if is_affordable and given_up <= _MOST_LEFT_UNSPENT * money and not self.overpays(fairer):
                return fairer
        return best


def highest_band_rate(assumptions: Assumptions) -> float:
    """The highest rate that may be chosen for a band."""
    return HIGHEST_RATE if assumptions.common_rate_cap is None else assumptions.common_rate_cap


class Pricing:
    """What any schedule pays each member, against what the `fair` sharing says that they need.

    `ages` are the members' ages last birthday at the transfer. `worth` is that of 100% of each one's pay.
    `rate_cap` is each one's cap by extra_rate_cap, and `highest_rate` also keeps them within maximum_top_up.
    """

    def __init__(self, fair: Sharing) -> None:
        career = fair.comparison.pension.career
        self.fair = fair
        self.assumptions = career.assumptions
        self.ages = whole_years(career.age)
        self.worth = worth_of_contributions(extra_career(career))
        # A legal minimum is paid first. These three are what is then left of the floor, the cap and the need.
        self._to_minimum = np.broadcast_to(fair.comparison.to_minimum, self.worth.shape)
        floor, cap = limits(self.assumptions)
        self._floor = np.maximum(floor - self._to_minimum, 0)
        self._cap = np.maximum(cap - self._to_minimum, 0)
        self._needed = np.maximum(fair.needed - self._to_minimum, 0)
        self.rate_cap = np.broadcast_to(rate_cap(career), self.worth.shape)
        can_pay = self.worth > 0
        rate_at_cap = self._cap / np.where(can_pay, self.worth, 1)
        self.highest_rate = np.where(can_pay, np.minimum(self.rate_cap, rate_at_cap), 0.0)

    def band_of(self, ages: Floats) -> Positions:
        """Each member's band, where the bands start at these ages."""
        return np.maximum(np.searchsorted(ages, self.ages, "right") - 1, 0)

    def cents(self, rates: Floats) -> Floats:
        """Each member's top-up in cents: any lump sum for a minimum, and rate × worth within the limits."""
        from_the_rate = whole_cents(np.minimum(rates, self.highest_rate) * self.worth)
        return whole_cents(self._to_minimum) + np.maximum(from_the_rate, whole_cents(self._floor))

    def paid(self, schedule: Schedule) -> "Banded":
        """The sharing that this schedule gives."""
        fair = self.fair
        cents = self.cents(schedule.rates[self.band_of(schedule.ages)])
        return Banded(
            fair.comparison,
            fair.target,
            fair.budget,
            level=fair.target,
            top_up=cents / 100,
            total=float(cents.sum()) / 100,
            pricing=self,
            schedule=schedule,
        )

    def best(self, ages: Floats | None, given: Floats | None, money: float) -> Schedule:
        """The schedule that leaves the least shortfall for the money.

        Without `ages`, those are chosen too. Each rate in `given` stays, unless it is NaN.
        """
        # Rounding each member's top-up may take the total to either side of the unrounded cost.
        most_rounding = HALF_A_CENT * self.worth.size
        for margin in (most_rounding, 0.0, -most_rounding):
            schedule = self._best_before_rounding(ages, given, money + margin)
            if self.paid(schedule).total <= money:
                break
        return schedule

    def _best_before_rounding(self, ages: Floats | None, given: Floats | None, money: float) -> Schedule:
        """The same, where the money is compared with the cost before any top-up is rounded."""
        if ages is None:
            ages = self._best_ages(money)
        if given is None:
            rates = self._rates_to_try(_STEPS)
            outcomes = self._outcomes(ages, rates)
        else:
            rates = self._rates_to_try(_STEPS, also=given[~np.isnan(given)])
            outcomes = self._outcomes(ages, rates)
            distance = np.where(self._is_allowed(rates, given), outcomes.distance, np.inf)
            outcomes = replace(outcomes, distance=distance)
        return Schedule(ages, rates[outcomes.best(money)])

    def _best_ages(self, money: float) -> Floats:
        """Choose a rate for every age, with at most band_count runs. A band starts where the rate changes."""
        ages = np.unique(self.ages)
        outcomes = self._outcomes(ages, self._rates_to_try(_STEPS_FOR_AGES))
        choice = best_rates(outcomes.choices(_TIE_BREAK, self.assumptions.band_count), money)
        return np.asarray(ages[np.diff(choice, prepend=-1) != 0])

    def _rates_to_try(self, count: int, also: Floats | Sequence[float] = ()) -> Floats:
        """Multiples of rate_step up to the most that anyone could use: the first `count`, then ever fewer."""
        step = self.assumptions.rate_step
        cap = highest_band_rate(self.assumptions)
        can_pay = self.worth > 0
        rates_needed = self._needed[can_pay] / self.worth[can_pay]
        highest_needed = np.max(np.minimum(rates_needed, self.rate_cap[can_pay]), initial=0)
        most_steps = min(math.ceil(highest_needed / step), math.floor(round(cap / step, 6)))
        # Beyond `count` steps, each rate is about 1 + 1 / count times the one before.
        wider_count = math.ceil(count * math.log(max(most_steps / count, 1))) + 1
        wider = np.geomspace(count, max(most_steps, count), wider_count)
        steps = np.concatenate([np.arange(count), wider.round()]).clip(0, most_steps)
        return np.union1d((steps * step).round(12), also)

    def _is_allowed(self, rates: Floats, given: Floats) -> Floats:
        """Whether each band may have each rate: only its given one, or else any multiple of the step.

        To keep from falling, a chosen rate may also match a given one that lies between two steps.
        """
        steps = rates / self.assumptions.rate_step
        is_on_a_step = np.abs(steps - steps.round()) < 1e-6
        may_be_chosen = is_on_a_step | (self.assumptions.rates_with_age == NEVER_FALL)
        return np.where(np.isnan(given)[:, None], may_be_chosen, rates == given[:, None])

    def _outcomes(self, ages: Floats, rates: Floats) -> _Outcomes:
        """What each of these rates would do in each of the bands that start at these ages."""
        band_of_member = self.band_of(ages)
        cost_of_floors = np.bincount(band_of_member, self._to_minimum + self._floor, ages.size)[:, None]
        can_pay = self.worth > 0
        band = band_of_member[can_pay]
        worth = self.worth[can_pay]
        floor = self._floor[can_pay]
        cap = self._cap[can_pay]
        if self.assumptions.keeps_to_tax_limit:
            cap = np.maximum(self.highest_rate[can_pay] * worth, floor)

        def paid_above(amounts: Floats) -> Floats:
            """For each band and rate, the sum over its members of max(rate × worth - amount, 0)."""
            # A member counts from the first rate that pays them the amount. The extra column is for never.
            columns = rates.size + 1
            first_cell = band * columns + rates.searchsorted(amounts / worth)

            def of_those_who_count(figures: Floats) -> Floats:
                entering = np.bincount(first_cell, figures, ages.size * columns).reshape(ages.size, columns)
                return np.asarray(entering[:, :-1].cumsum(axis=1))

            return np.asarray(rates * of_those_who_count(worth) - of_those_who_count(amounts))

        above_floor = paid_above(floor)
        cost = cost_of_floors + above_floor
        if np.isfinite(cap).all():
            cost = cost - paid_above(cap)
        made_good = above_floor - paid_above(np.clip(self._needed[can_pay], floor, cap))

        # The sum of worth × (rate - fair top-up / worth)², without the part that no rate changes.
        fair = (self.fair.top_up - self._to_minimum)[can_pay]
        worth_of_band = np.bincount(band, worth, ages.size)[:, None]
        fair_of_band = np.bincount(band, np.where(fair > floor, fair, 0.0), ages.size)[:, None]
        distance = rates * (rates * worth_of_band - 2 * fair_of_band)
        never_fall = self.assumptions.rates_with_age == NEVER_FALL
        return _Outcomes(cost, made_good, cost - cost_of_floors - made_good, distance, never_fall)


@dataclass(frozen=True)
class Banded(Sharing):
    """A sharing by age bands. No level is common to all, so `level` is the target that each is judged by."""

    pricing: Pricing
    schedule: Schedule

    @property
    def fair(self) -> Sharing:
        """The sharing that gives each member their own top-up, for the same target and budget."""
        return self.pricing.fair

    @cached_property
    def needed(self) -> Floats:
        """Each member's top-up to the target, which the fair sharing has already worked out."""
        return self.fair.needed

    @cached_property
    def band_of(self) -> Positions:
        """Each member's band."""
        return self.pricing.band_of(self.schedule.ages)

    @cached_property
    def split(self) -> Split:
        """Each is paid their band's rate. A cap lowers it, and a floor or a minimum adds a lump sum."""
        worth = self.pricing.worth
        rates = np.minimum(self.schedule.rates[self.band_of], self.pricing.highest_rate)
        return Split(rates, np.maximum(whole_cents(self.top_up) - whole_cents(rates * worth), 0) / 100)

    @cached_property
    def bands(self) -> list[Band]:
        """Each band's members, cost and shortfall."""
        ages = self.schedule.ages.tolist()
        rates = self.schedule.rates.tolist()
        members = np.bincount(self.band_of, minlength=len(ages)).tolist()
        cents = np.bincount(self.band_of, whole_cents(self.top_up), len(ages)).tolist()
        short = np.bincount(self.band_of, self.shortfall > 0, len(ages)).tolist()
        cents_short = np.bincount(self.band_of, whole_cents(self.shortfall), len(ages)).tolist()
        return [
            Band(
                age, rates[band], members[band], cents[band] / 100, int(short[band]), cents_short[band] / 100
            )
            for band, age in enumerate(ages)
        ]

    @cached_property
    def stated_level(self) -> float:
        """The lowest level that any member reaches, at any confidence, up to the target."""
        comparison = self.comparison
        is_short = self.shortfall > 0
        if not is_short.any():
            return self.target
        if not comparison.is_simulated:
            return float(comparison.level_with(self.top_up).min())
        from scipy.optimize import brentq

        short = comparison.changed(comparison.members[is_short])
        paid = self.top_up[is_short] + HALF_A_CENT

        def largest_gap(level: float) -> float:
            return float(np.max(short.exact_need(level) - paid))

        return float(brentq(largest_gap, 0, self.target, xtol=1e-7))


def in_bands(fair: Sharing, budget_place: str) -> Banded:
    """Pay by the run's bands. Blank rates spend up to the budget or, with none, the fair top-ups' cost."""
    pricing = Pricing(fair)
    table = pricing.assumptions.bands
    money = fair.total if fair.budget is None else fair.budget
    if table is None or pricing.assumptions.band_count:
        return pricing.paid(pricing.best(ages=None, given=None, money=money))
    if table.has_blank_rates:
        banded = pricing.paid(pricing.best(table.ages, table.rates, money))
    else:
        banded = pricing.paid(Schedule(table.ages, table.rates))
    if fair.budget is not None and banded.total > fair.budget:
        with_minimums = " with the legal minimums" if fair.comparison.has_minimums else ""
        raise InputError(
            f"{budget_place}: {fair.budget:,.2f} cannot pay the rates given in {table.source}, which need "
            f"{banded.total:,.2f}{with_minimums}. Raise the budget to that, or lower the rates, or clear "
            "them to have them chosen."
        )
    return banded
