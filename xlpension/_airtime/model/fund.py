"""What a share of airtime buys. Each subscriber has their own account, and gains nothing from deaths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlpension._actuarial.interest import annuity_certain, continuous_accumulation
from xlpension._actuarial.life_annuity import Annuity
from xlpension._actuarial.life_table import LifeTable
from xlpension._airtime.model import published
from xlpension._airtime.model.assumptions import Assumptions
from xlpension._airtime.model.published import DAYS_IN_A_YEAR
from xlpension._base.arrays import Floats

MONTHS = 12


@dataclass(frozen=True)
class Subscribers:
    """`past_airtime` is spending so far, grown to today. `table` numbers each one's life table."""

    age: Floats
    benefit_age: Floats
    daily_airtime: Floats
    saving_share: Floats
    opening_balance: Floats
    target_pension: Floats
    past_airtime: Floats
    table: NDArray[np.intp]


@dataclass(frozen=True)
class Spending:
    """A figure for each subscriber, over `days` days. A day with no row is a day with no spending."""

    days: int
    total: Floats
    grown: Floats
    daily_deviation: Floats

    @property
    def daily(self) -> Floats:
        return self.total / self.days


def net_force(basis: Assumptions) -> float:
    return float(np.log1p(basis.fund_return) + np.log1p(-basis.fund_fee))


def spending(
    who: NDArray[np.intp], day: NDArray[np.intp], amount: Floats, count: int, basis: Assumptions
) -> Spending:
    """Each day's spending is spread over that day, and grows to the end of the last."""
    days, force = int(np.ptp(day)) + 1, net_force(basis) / DAYS_IN_A_YEAR
    growth = np.exp(force * (day.max() - day)) * continuous_accumulation(force, 1.0)
    pairs, pair_of = np.unique(who * days + (day - day.min()), return_inverse=True)
    squares = np.bincount(pairs // days, np.bincount(pair_of, amount) ** 2, count)
    total, grown = (np.bincount(who, each, count).astype(np.float64) for each in (amount, amount * growth))
    return Spending(days, total, grown, np.sqrt(np.maximum(squares / days - (total / days) ** 2, 0)))


@dataclass(frozen=True)
class Savings:
    subscribers: Subscribers
    basis: Assumptions
    tables: Sequence[LifeTable]

    @property
    def years(self) -> Floats:
        return self.subscribers.benefit_age - self.subscribers.age

    @property
    def daily_saving(self) -> Floats:
        return self.subscribers.daily_airtime * self.subscribers.saving_share

    @property
    def yearly_saving(self) -> Floats:
        """CCY. It is paid continuously, so interest within the year is the annuity's to count."""
        return self.daily_saving * DAYS_IN_A_YEAR

    @cached_property
    def contributions_value(self) -> Floats:
        who, values = self.subscribers, np.empty(self.years.shape)
        for number, table in enumerate(self.tables):
            own = who.table == number
            values[own] = published.contributions_value(
                table, who.age[own], who.benefit_age[own], self.basis.interest
            )
        return values

    @property
    def annuity_certain(self) -> Floats:
        return annuity_certain(self.years, self.basis.interest, "continuous")

    @property
    def scr(self) -> Floats:
        return self.contributions_value / self.annuity_certain

    @cached_property
    def pension_annuity(self) -> Floats:
        """For life from the benefit age, monthly in advance."""
        basis, values = self.basis, np.empty(self.years.shape)
        for number, table in enumerate(self.tables):
            own = self.subscribers.table == number
            monthly = Annuity(table, payments_per_year=MONTHS)
            values[own] = monthly.value(
                self.subscribers.benefit_age[own], basis.interest, escalation=basis.pension_increase
            )
        return values

    @property
    def liability(self) -> Floats:
        return published.liability(self.yearly_saving, self.contributions_value, self.pension_annuity)

    @property
    def balance(self) -> Floats:
        return (
            self.subscribers.opening_balance + self.subscribers.saving_share * self.subscribers.past_airtime
        )

    def balance_grown(self, years: Floats) -> Floats:
        return self.balance * np.exp(net_force(self.basis) * years)

    def airtime_grown(self, years: Floats) -> Floats:
        """What all the airtime of these years would grow to."""
        force, rise = net_force(self.basis), np.log1p(self.basis.airtime_growth)
        yearly = self.subscribers.daily_airtime * DAYS_IN_A_YEAR
        return np.asarray(yearly * np.exp(rise * years) * continuous_accumulation(force - rise, years))

    def fund_after(self, years: Floats) -> Floats:
        return self.balance_grown(years) + self.subscribers.saving_share * self.airtime_grown(years)

    @property
    def fund(self) -> Floats:
        return self.fund_after(self.years)

    @property
    def prices(self) -> Floats:
        """At the benefit age, against today's."""
        return (1 + self.basis.inflation) ** self.years

    @property
    def pension(self) -> Floats:
        return self.fund / (MONTHS * self.pension_annuity)

    @property
    def pension_today(self) -> Floats:
        return self.pension / self.prices

    @property
    def fund_needed(self) -> Floats:
        return self.subscribers.target_pension * self.prices * MONTHS * self.pension_annuity

    @property
    def share_needed(self) -> Floats:
        """Of future airtime, for the pension wanted. It may be over 1, and is NaN with no airtime."""
        short, airtime = (
            np.maximum(self.fund_needed - self.balance_grown(self.years), 0),
            self.airtime_grown(self.years),
        )
        return np.divide(short, airtime, out=np.where(short > 0, np.nan, 0), where=airtime > 0)
