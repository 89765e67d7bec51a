"""Pay everyone in a band of age the same share of pay, at rates that are given or chosen."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._base.errors import InputError
from xlpension._top_ups.model.anniversaries import whole_years
from xlpension._top_ups.model.assumptions import NEVER_FALL
from xlpension._top_ups.model.best_rates import Choices, best_rates, summed
from xlpension._top_ups.model.cents import HALF_A_CENT, limits, whole_cents, within_limits
from xlpension._top_ups.model.extra import Split, extra_career, worth_of_contributions
from xlpension._top_ups.model.sharing import Sharing

HIGHEST_RATE = 1000.0
# Past so many steps, rates are tried at ever wider gaps. Ages are chosen on fewer, and then the rates again.
_STEPS, _STEPS_FOR_AGES = 4000, 400
# Many schedules may leave the same shortfall. This much weight on nearness to the fair top-ups picks one.
_TIE_BREAK = 1e-4
# Where nobody is overpaid, schedules differ in shortfall only by the money left unspent. This share more of
# it may be left, for one that these heavier weights find.
_UNSPENT, _FAIRER = 5e-4, (0.3, 0.1, 0.03, 0.01, 0.001)


@dataclass(frozen=True)
class Schedule:
    """The age at which each band starts, and its rate."""

    ages: Floats
    rates: Floats


@dataclass(frozen=True)
class Band:
    """`short` counts its members who have a shortfall."""

    from_age: float
    rate: float
    members: int
    cost: float
    short: int
    shortfall: float


@dataclass(frozen=True)
class _Tables:
    """A row for each band and a column for each rate. `distance` is from the fair top-ups."""

    cost: Floats
    made_good: Floats
    overpaid: Floats
    distance: Floats
    never_fall: bool

    def choices(self, weight: float, most_bands: int | None = None) -> Choices:
        return Choices(self.cost, weight * self.distance - self.made_good, self.never_fall, most_bands)

    def best(self, money: float) -> Positions:
        best = best_rates(self.choices(_TIE_BREAK), money)
        for weight in _FAIRER if summed(self.overpaid, best) < 1 else ():
            other = best_rates(self.choices(weight), money)
            given_up = summed(self.made_good, best) - summed(self.made_good, other)
            if (
                summed(self.cost, other) <= money
                and given_up <= _UNSPENT * money
                and summed(self.overpaid, other) < 1
            ):
                return other
        return best


class Pricing:
    """What any schedule pays each member, against what the `fair` sharing says that they need."""

    def __init__(self, fair: Sharing) -> None:
        career = fair.comparison.pension.career
        self.fair, self.assumptions, self.ages = fair, career.assumptions, whole_years(career.age)
        self.worth = worth_of_contributions(extra_career(career))

    def band_of(self, ages: Floats) -> Positions:
        return np.maximum(np.searchsorted(ages, self.ages, "right") - 1, 0)

    def cents(self, rates: Floats) -> Floats:
        """From each member's own band's rate."""
        return within_limits(self.assumptions, whole_cents(rates * self.worth), in_cents=True)

    def paid(self, schedule: Schedule) -> "Banded":
        fair, cents = self.fair, self.cents(schedule.rates[self.band_of(schedule.ages)])
        cost = float(cents.sum()) / 100
        return Banded(
            fair.comparison, fair.target, fair.budget, fair.target, cents / 100, cost, self, schedule
        )

    def best(self, ages: Floats | None, given: Floats | None, money: float) -> Schedule:
        """Without `ages`, they are chosen too. Each rate in `given` stays, unless it is NaN."""
        # Rounding each member's top-up may take the total to either side of the tables' cost.
        for margin in np.array([1, 0, -1]) * HALF_A_CENT * self.worth.size:
            chosen = self._best_ages(money + margin) if ages is None else ages
            rates = self._rates(_STEPS, () if given is None else given[~np.isnan(given)])
            tables = self._tables(chosen, rates)
            if given is not None:
                tables = replace(
                    tables, distance=np.where(self._allows(rates, given), tables.distance, np.inf)
                )
            schedule = Schedule(chosen, rates[tables.best(money + margin)])
            if self.paid(schedule).total <= money:
                break
        return schedule

    def _best_ages(self, money: float) -> Floats:
        ages = np.unique(self.ages)
        choices = self._tables(ages, self._rates(_STEPS_FOR_AGES)).choices(
            _TIE_BREAK, self.assumptions.band_count
        )
        return np.asarray(ages[np.diff(best_rates(choices, money), prepend=-1) != 0])

    def _rates(self, count: int, given: Floats | tuple[()] = ()) -> Floats:
        """Every step up to the most that anyone could use."""
        step, cap, can_pay = self.assumptions.rate_step, self.assumptions.extra_rate_cap, self.worth > 0
        most = math.ceil(np.max(self.fair.needed[can_pay] / self.worth[can_pay], initial=0) / step)
        most = min(most, math.floor(round((HIGHEST_RATE if cap is None else cap) / step, 6)))
        wider = np.geomspace(count, max(most, count), math.ceil(count * math.log(max(most / count, 1))) + 1)
        steps = np.concatenate([np.arange(count), wider.round()]).clip(0, most)
        return np.union1d((steps * step).round(12), given)

    def _allows(self, rates: Floats, given: Floats) -> Floats:
        """To keep from falling, a chosen rate may match a given one that is between two steps."""
        steps = rates / self.assumptions.rate_step
        is_free = (np.abs(steps - steps.round()) < 1e-6) | (self.assumptions.rates_with_age == NEVER_FALL)
        return np.where(np.isnan(given)[:, None], is_free, rates == given[:, None])

    def _tables(self, ages: Floats, rates: Floats) -> _Tables:
        floor, cap = limits(self.assumptions)
        can_pay, band = self.worth > 0, self.band_of(ages)
        floors = floor * np.bincount(band, minlength=ages.size)[:, None]
        band, worth = band[can_pay], self.worth[can_pay]
        needed, fair = self.fair.needed[can_pay], self.fair.top_up[can_pay]

        def paid_above(amount: Floats | float) -> Floats:
            """For each band and rate, the sum of what the contributions are worth beyond `amount`."""
            amounts = np.broadcast_to(amount, worth.shape)
            first = band * (rates.size + 1) + rates.searchsorted(amounts / worth)
            slope, offset = (
                np.bincount(first, each, ages.size * (rates.size + 1))
                .reshape(ages.size, -1)[:, :-1]
                .cumsum(axis=1)
                for each in (worth, amounts)
            )
            return np.asarray(rates * slope - offset)

        above_floor = paid_above(floor)
        cost = floors + above_floor - (paid_above(cap) if cap < np.inf else 0)
        made_good = above_floor - paid_above(np.clip(needed, floor, cap))
        all_pay, aim = (
            np.bincount(band, each, ages.size)[:, None] for each in (worth, fair * (fair > floor))
        )
        distance = rates * (rates * all_pay - 2 * aim)
        never_fall = self.assumptions.rates_with_age == NEVER_FALL
        return _Tables(cost, made_good, cost - floors - made_good, distance, never_fall)


@dataclass(frozen=True)
class Banded(Sharing):
    """No level is common to all, so `level` is the target that each member is judged against."""

    pricing: Pricing
    schedule: Schedule

    @property
    def fair(self) -> Sharing:
        return self.pricing.fair

    @cached_property
    def needed(self) -> Floats:
        return self.fair.needed

    @cached_property
    def band_of(self) -> Positions:
        return self.pricing.band_of(self.schedule.ages)

    @cached_property
    def split(self) -> Split:
        """A cap lowers that member's rate, and a floor adds a lump sum."""
        worth, cap = self.pricing.worth, limits(self.comparison.assumptions)[1]
        rates = np.minimum(self.schedule.rates[self.band_of], cap / np.where(worth > 0, worth, 1)) * (
            worth > 0
        )
        return Split(rates, np.maximum(whole_cents(self.top_up) - whole_cents(rates * worth), 0) / 100)

    @cached_property
    def bands(self) -> list[Band]:
        ages, rates = self.schedule.ages.tolist(), self.schedule.rates.tolist()
        figures = (None, whole_cents(self.top_up), self.shortfall > 0, whole_cents(self.shortfall))
        counts, costs, short, gaps = (np.bincount(self.band_of, each, len(ages)).tolist() for each in figures)
        return [
            Band(age, rates[at], counts[at], costs[at] / 100, int(short[at]), gaps[at] / 100)
            for at, age in enumerate(ages)
        ]

    @cached_property
    def stated_level(self) -> float:
        """The lowest that any member reaches, at any confidence, up to the target."""
        comparison, is_short = self.comparison, self.shortfall > 0
        if not is_short.any():
            return self.target
        if not comparison.is_simulated:
            return float(comparison.level_with(self.top_up).min())
        from scipy.optimize import brentq

        short, paid = comparison.changed(comparison.members[is_short]), self.top_up[is_short] + HALF_A_CENT
        return float(brentq(lambda level: np.max(short.exact_need(level) - paid), 0, self.target, xtol=1e-7))


def in_bands(fair: Sharing, budget_place: str) -> Banded:
    """Blank rates spend up to the budget or, with none, up to what the fair top-ups cost."""
    pricing, table = Pricing(fair), fair.comparison.assumptions.bands
    money = fair.total if fair.budget is None else fair.budget
    if table is None or pricing.assumptions.band_count:
        return pricing.paid(pricing.best(None, None, money))
    is_blank = np.isnan(table.rates)
    schedule = (
        pricing.best(table.ages, table.rates, money) if is_blank.any() else Schedule(table.ages, table.rates)
    )
    banded = pricing.paid(schedule)
    if fair.budget is not None and banded.total > fair.budget:
        raise InputError(
            f"{budget_place}: {fair.budget:,.2f} cannot pay the rates given in {table.source}, which need "
            f"{banded.total:,.2f}. Raise the budget to that, or lower the rates, or clear them to have them "
            "chosen."
        )
    return banded
