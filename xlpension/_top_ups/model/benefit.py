"""What the scheme's rules give each member at retirement, before survival, tax and interest."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats, Positions, picked
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE, years_until
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import Career, mean_share, valuation_age
from xlpension._top_ups.model.members import Members, anyone_has, own_or
from xlpension._top_ups.model.scheme_tables import FINAL, Period

# The rows of a table of payments: the member's, the spouse's, or both.
Payees = tuple[int, ...]
MEMBER, SPOUSE, BOTH = (0,), (1,), (0, 1)


@dataclass(frozen=True)
class Payout:
    """A lump sum, and the first year's pension for each rate of increase.

    A spouse gets their share of `uncut`, which is None unless some of the pension is commuted.
    """

    lump_sum: Floats
    pensions: Mapping[float, Floats]
    uncut: Mapping[float, Floats] | None = None

    def commuted(self, assumptions: Assumptions, cash_limit: Floats | float) -> "Payout":
        if not (assumptions.commutation_factor and assumptions.share_commuted):
            return self
        all_of_it = assumptions.commutation_factor * self.first_pension
        cash = np.clip(cash_limit - self.lump_sum, 0, assumptions.share_commuted * all_of_it)
        left = 1 - cash / np.where(all_of_it > 0, all_of_it, 1)
        pensions = {increase: each * left for increase, each in self.pensions.items()}
        return Payout(self.lump_sum + cash, pensions, self.pensions)

    @property
    def first_pension(self) -> Floats:
        first, *others = self.pensions.values()
        return sum(others, first)

    @property
    def streams(self) -> dict[Payees, Mapping[float, Floats]]:
        return {BOTH: self.pensions} if self.uncut is None else {MEMBER: self.pensions, SPOUSE: self.uncut}

    def plus(self, cash: Floats, annuity: Floats, increase: float) -> "Payout":
        pensions = ({**each, increase: each.get(increase, 0.0) + annuity} for each in self.streams.values())
        return Payout(self.lump_sum + cash, *pensions)

    def only(self, rows: Positions) -> "Payout":
        pensions = (
            {increase: picked(amount, rows) for increase, amount in each.items()}
            for each in self.streams.values()
        )
        return Payout(picked(self.lump_sum, rows), *pensions)


@dataclass(frozen=True)
class Earned:
    """The service of one period, from `starts` to `ends`, and what it gives at retirement.

    `accrued` is its part of an accrued pension, revalued, or NaN. `kept` is what retiring early leaves.
    """

    period: Period
    starts: Floats
    ends: Floats
    accrued: Floats
    kept: Floats
    gratuity: Floats
    pension: Floats


def has_one_formula(career: Career) -> bool:
    """Whether every benefit is a rate times service times final salary, as in the paper."""
    assumptions = career.assumptions
    return (
        career.is_whole
        and career.has_level_rises
        and not (assumptions.benefits or assumptions.qualifying_years)
        and not anyone_has(career.members.accrued_pension)
    )


def earned_in_one_formula(career: Career) -> Floats:
    """What the gratuity and accrual rates then multiply."""
    assumptions = career.assumptions
    return (
        np.minimum(career.service, assumptions.service_cap or np.inf)
        * career.final_pay
        * mean_share(assumptions.salary_growth, assumptions.averaging_years)
        * early_factor(career.members, assumptions, assumptions.normal_retirement_age)
    )


def benefit_of(career: Career) -> Payout:
    assumptions, increase = career.assumptions, career.assumptions.pension_increase
    if has_one_formula(career):
        earned = earned_in_one_formula(career)
        pension = assumptions.accrual_rate * earned + assumptions.flat_pension
        return Payout(assumptions.gratuity_rate * earned, {increase: pension})
    gratuity = np.zeros(np.shape(career.years))
    pensions = {increase: assumptions.flat_pension * qualifies(career)} if assumptions.flat_pension else {}
    for each in by_period(career):
        gratuity, increase = gratuity + each.gratuity, each.period.pension_increase or 0.0
        pensions[increase] = pensions.get(increase, 0.0) + each.pension
    return Payout(gratuity, pensions)


def qualifies(career: Career) -> Floats:
    """1 or 0. A deferred member has a pension already."""
    service = career.service if career.qualifies_at is None else career.qualifies_at - career.starts
    is_long_enough = service >= career.assumptions.qualifying_years - YEARS_TOLERANCE
    return np.asarray(is_long_enough | ~np.isnan(career.members.left), np.float64)


def early_factor(members: Members, assumptions: Assumptions, normal_age: float | None) -> Floats:
    early = np.maximum((normal_age or 0) - valuation_age(members, assumptions), 0)
    return np.asarray(np.maximum(1 - assumptions.early_reduction * early, 0))


def years_from_transfer(day: date, assumptions: Assumptions) -> float:
    transfer = assumptions.transfer_day
    assert transfer
    earlier, later = sorted((day, transfer))
    years = years_until(np.array([earlier.toordinal()], np.float64), later)[1].item()
    return years if day > transfer else -years


def period_starts(assumptions: Assumptions) -> list[float]:
    """The first period takes all earlier service."""
    later = (each.start for each in assumptions.periods[1:] if each.start)
    return [-math.inf, *(years_from_transfer(each, assumptions) for each in later)]


def by_period(career: Career) -> Iterator[Earned]:
    assumptions, qualified = career.assumptions, qualifies(career)
    edges, joins = [*period_starts(assumptions), math.inf], career.starts
    # A cap keeps the earliest years.
    stops = np.clip(career.ends, joins, joins + (assumptions.service_cap or np.inf))
    bounds = [np.clip(edge, joins, stops) for edge in edges]
    for period, starts, ends, accrued in zip(
        assumptions.periods, bounds, bounds[1:], _accrued(career, edges, bounds), strict=False
    ):
        earn = _on_final_salary if period.salary == FINAL else _on_each_year
        past, future = earn(career, starts, np.clip(0.0, starts, ends), ends)
        kept = early_factor(career.members, assumptions, period.normal_retirement_age)
        accrual_rate = period.accrual_rate or 0.0
        gratuity_rate = np.where(qualified, period.gratuity_rate or 0.0, assumptions.short_service_rate)
        pension = qualified * kept * (own_or(accrued, accrual_rate * past) + accrual_rate * future)
        yield Earned(period, starts, ends, accrued, kept, gratuity_rate * kept * (past + future), pension)


def _on_final_salary(career: Career, starts: Floats, today: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Pay times years, revalued, on each side of the transfer."""
    salary = career.mean_pay(career.assumptions.averaging_years, True) * career.revaluation(career.leaves)
    return salary * (today - starts), salary * (ends - today)


def _on_each_year(career: Career, starts: Floats, today: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """A last part year earns on the pay at leaving, and is revalued from then."""
    last, revaluation = np.floor(career.leaves), career.revaluation(0)
    rest = np.maximum(ends - np.maximum(today, last), 0)
    return (
        revaluation * _sum_of_pay(career, starts, today),
        revaluation * _sum_of_pay(career, today, np.clip(last, today, ends))
        + rest * career.benefit_pay(career.leaves) * career.revaluation(career.leaves),
    )


def _sum_of_pay(career: Career, starts: Floats, ends: Floats) -> Floats:
    """Each year's, for the part of it in the span, taken back to the transfer at the rate of revaluation."""
    assumptions, total, spans = career.assumptions, np.zeros(np.shape(starts)), ends > starts
    if not spans.any():
        return total
    years = np.arange(np.floor(starts[spans].min()), np.ceil(ends[spans].max()) + 1)
    if career.has_level_rises:
        so_far = np.cumsum(((1 + assumptions.salary_growth) / (1 + assumptions.revaluation)) ** years)
        return career.members.salary * (np.interp(ends, years, so_far) - np.interp(starts, years, so_far))
    for year in years[1:].tolist():
        part = np.maximum(np.minimum(ends, year) - np.maximum(starts, year - 1), 0)
        total += part * career.benefit_pay(year) * (1 + assumptions.revaluation) ** -year
    return total


def _accrued(career: Career, edges: list[float], bounds: list[Floats]) -> list[Floats]:
    """Shared as the formula's pension on level pay would be, or else put in the last period served."""
    accrued, periods = career.members.accrued_pension, career.assumptions.periods
    if not anyone_has(accrued):
        return [accrued] * len(periods)
    past = [np.minimum(each, 0) for each in bounds]
    weights = [(each.accrual_rate or 0) * (past[at + 1] - past[at]) for at, each in enumerate(periods)]
    total, last = sum(weights), np.searchsorted(edges, np.minimum(career.ends, 0)) - 1
    revalued = accrued * career.revaluation(0)
    return [
        revalued * np.where(total > 0, each / np.where(total > 0, total, 1), last == at)
        for at, each in enumerate(weights)
    ]
