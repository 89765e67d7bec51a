"""What a share of airtime buys. Each subscriber has their own account, and gains nothing from deaths.

In the formulas, x is the age at the valuation date, y is the benefit age, and n = y - x. δ is the fund's
yearly force of return after its fee, and g = ln(1 + airtime_growth) is the force at which spending grows.
"""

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
    """The subscribers' own figures, with one element for each subscriber.

    `past_airtime` is their spending so far, grown at the fund's return to the valuation date.
    `table_number` is the position of their life table in `Savings.tables`.
    """

    age: Floats
    benefit_age: Floats
    daily_airtime: Floats
    saving_share: Floats
    opening_balance: Floats
    target_pension: Floats
    past_airtime: Floats
    table_number: NDArray[np.intp]


@dataclass(frozen=True)
class Spending:
    """Each subscriber's spending on airtime over a period of `days` days, in money.

    `total` is what they spent, and `grown` is the same with the fund's return to the end of the period.
    `daily_deviation` is the standard deviation of a day's spending. A day with no purchase counts as 0.
    """

    days: int
    total: Floats
    grown: Floats
    daily_deviation: Floats

    @property
    def daily(self) -> Floats:
        """The mean spending a day, which is total / days."""
        return self.total / self.days


def net_force(basis: Assumptions) -> float:
    """δ, the fund's yearly force of return after its fee: ln((1 + fund_return) × (1 - fund_fee))."""
    return float(np.log1p(basis.fund_return) + np.log1p(-basis.fund_fee))


def spending_by_subscriber(
    buyer: NDArray[np.intp], day: NDArray[np.intp], amount: Floats, subscriber_count: int, basis: Assumptions
) -> Spending:
    """Add up the purchases, each of which has its buyer's number, its day's number and its amount.

    The period runs from the first day with a purchase to the last. A purchase is spread over its day, and
    then grows to the end of the period. At the daily force d = δ / 365, it becomes

        amount × (e^d - 1) / d × e^(d × the days after its own)
    """
    days = int(np.ptp(day)) + 1
    daily_force = net_force(basis) / DAYS_IN_A_YEAR
    growth = np.exp(daily_force * (day.max() - day)) * continuous_accumulation(daily_force, 1.0)
    total = np.bincount(buyer, amount, subscriber_count).astype(np.float64)
    grown = np.bincount(buyer, amount * growth, subscriber_count).astype(np.float64)

    # One number stands for a buyer and a day, so that a buyer's purchases on one day can be added up.
    buyer_days, buyer_day_of_purchase = np.unique(buyer * days + (day - day.min()), return_inverse=True)
    spent_in_day = np.bincount(buyer_day_of_purchase, amount)
    sum_of_squares = np.bincount(buyer_days // days, spent_in_day**2, subscriber_count)
    variance = sum_of_squares / days - (total / days) ** 2
    return Spending(days, total, grown, np.sqrt(np.maximum(variance, 0)))


@dataclass(frozen=True)
class Savings:
    """What the subscribers' saving comes to. Each quantity has one element for each subscriber."""

    subscribers: Subscribers
    basis: Assumptions
    tables: Sequence[LifeTable]

    @property
    def years(self) -> Floats:
        """n, the years of saving still to come: y - x."""
        return self.subscribers.benefit_age - self.subscribers.age

    @property
    def daily_saving(self) -> Floats:
        """The paper's C, the money saved each day at present: daily_airtime × saving_share."""
        return self.subscribers.daily_airtime * self.subscribers.saving_share

    @property
    def yearly_saving(self) -> Floats:
        """The paper's CCY, the money saved in a year: 365 C.

        It has no interest in it. It is paid continuously, so the annuity counts the interest within the year.
        """
        return self.daily_saving * DAYS_IN_A_YEAR

    @cached_property
    def contributions_value(self) -> Floats:
        """Nbar / D: the present value of 1 a year while alive to age y, on each subscriber's life table."""
        subscribers = self.subscribers
        values = np.empty(self.years.shape)
        for number, table in enumerate(self.tables):
            on_table = subscribers.table_number == number
            values[on_table] = published.contributions_value(
                table, subscribers.age[on_table], subscribers.benefit_age[on_table], self.basis.interest
            )
        return values

    @property
    def annuity_certain(self) -> Floats:
        """The present value of 1 a year, paid continuously for n years: (1 - (1 + i)^-n) / ln(1 + i)."""
        return annuity_certain(self.years, self.basis.interest, "continuous")

    @property
    def scr(self) -> Floats:
        """The published standard contribution rate, a ratio near 1: Nbar / D over the annuity-certain."""
        return self.contributions_value / self.annuity_certain

    @cached_property
    def pension_annuity(self) -> Floats:
        """a', the price at age y of a pension of 1 a year for life.

        It is paid monthly in advance, rises each year by `pension_increase`, and is valued at `interest`.
        """
        subscribers = self.subscribers
        values = np.empty(self.years.shape)
        for number, table in enumerate(self.tables):
            on_table = subscribers.table_number == number
            values[on_table] = Annuity(table, payments_per_year=MONTHS).value(
                subscribers.benefit_age[on_table], self.basis.interest, escalation=self.basis.pension_increase
            )
        return values

    @property
    def liability(self) -> Floats:
        """The published liability, in money at the valuation date: CCY × Nbar / D × (a' - 1)."""
        return published.liability(self.yearly_saving, self.contributions_value, self.pension_annuity)

    @property
    def balance(self) -> Floats:
        """The money held at the valuation date: opening_balance + saving_share × past_airtime."""
        return (
            self.subscribers.opening_balance + self.subscribers.saving_share * self.subscribers.past_airtime
        )

    def balance_grown(self, years: Floats) -> Floats:
        """What the balance grows to in t years, in the money of that day: balance × e^(δt)."""
        return self.balance * np.exp(net_force(self.basis) * years)

    def airtime_grown(self, years: Floats) -> Floats:
        """What the next t years' airtime would grow to if all of it were saved, in the money of that day.

        It is 365 × daily_airtime × e^(gt) × (e^((δ-g)t) - 1) / (δ - g).
        """
        fund_force = net_force(self.basis)
        spending_force = np.log1p(self.basis.airtime_growth)
        yearly_airtime = self.subscribers.daily_airtime * DAYS_IN_A_YEAR
        final_yearly_airtime = yearly_airtime * np.exp(spending_force * years)
        return np.asarray(final_yearly_airtime * continuous_accumulation(fund_force - spending_force, years))

    def fund_after(self, years: Floats) -> Floats:
        """The fund after t years, in the money of that day: balance_grown + saving_share × airtime_grown."""
        return self.balance_grown(years) + self.subscribers.saving_share * self.airtime_grown(years)

    @property
    def fund(self) -> Floats:
        """The fund at age y, after n years, in the money of that day."""
        return self.fund_after(self.years)

    @property
    def price_index(self) -> Floats:
        """Prices at age y, where those at the valuation date are 1: (1 + inflation)^n."""
        return (1 + self.basis.inflation) ** self.years

    @property
    def pension(self) -> Floats:
        """The first monthly pension that the fund buys, in the money of that day: fund / (12 a')."""
        return self.fund / (MONTHS * self.pension_annuity)

    @property
    def pension_today(self) -> Floats:
        """The first monthly pension in today's money: pension / price_index."""
        return self.pension / self.price_index

    @property
    def fund_needed(self) -> Floats:
        """The fund at age y that buys the pension wanted: target_pension × price_index × 12 a'."""
        return self.subscribers.target_pension * self.price_index * MONTHS * self.pension_annuity

    @property
    def share_needed(self) -> Floats:
        """The share of future airtime that buys the pension wanted.

        It is (fund_needed - balance_grown) / airtime_grown, which may be over 1. It is 0 where the balance
        alone is enough, and NaN where the balance is not enough and there is no airtime.
        """
        shortfall = np.maximum(self.fund_needed - self.balance_grown(self.years), 0)
        airtime = self.airtime_grown(self.years)
        with_no_airtime = np.where(shortfall > 0, np.nan, 0)
        return np.divide(shortfall, airtime, out=with_no_airtime, where=airtime > 0)
