"""Who is paid a pension in each year of retirement, with what chance, and what that is worth before tax."""

import calendar
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from xlpension._actuarial.improvement import Improvement
from xlpension._actuarial.interest import geometric_sum
from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats, Positions, distinct
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import BOTH, SPOUSE, Payees, Payout
from xlpension._top_ups.model.career import Career, valuation_age
from xlpension._top_ups.model.members import own_or

# A long list is valued in blocks, and each meets the same ages again.
KINDS_KEPT = 2048
_Figure = TypeVar("_Figure", float, Floats)


class Life(NamedTuple):
    """All that sets one member's chances apart. The years of birth matter only if mortality improves."""

    age: float
    male_share: float
    born: float
    spouse_born: float


@dataclass(frozen=True)
class Payments:
    """Each array has a row for the member and one for the spouse, and a column for each year.

    `chances` are those of being paid, with one for each instalment of the year.
    """

    ages: Floats
    shares: tuple[float, float]
    chances: Floats

    @property
    def years(self) -> Floats:
        return np.arange(self.ages.shape[1], dtype=np.float64)

    def amounts(self, increase: float) -> Floats:
        """For a pension that starts at 1."""
        return np.outer(self.shares, (1 + increase) ** self.years)

    def weights(self, interest: float, payees: Payees = BOTH) -> Floats:
        """What 1 for that year is worth at retirement."""
        weights = (self.chances * (1 + interest) ** -_times(*self.chances.shape[1:])).mean(axis=2)
        return np.asarray(weights * [[0 in payees], [1 in payees]])

    def value(self, increase: float, interest: float, payees: Payees = BOTH) -> float:
        return float(np.sum(self.weights(interest, payees) * self.amounts(increase)))


def spouse_age(assumptions: Assumptions, age: _Figure, male_share: _Figure) -> _Figure:
    return age - assumptions.spouse_age_gap * (2 * male_share - 1)


def _transfer_moment(assumptions: Assumptions) -> float:
    """As a calendar year and its part. Midday leaves no doubt about the year of a birthday."""
    if (day := assumptions.transfer_day) is None:
        return 0.5 / 365
    return day.year + (day.timetuple().tm_yday - 0.5) / (365 + calendar.isleap(day.year))


def table_year(assumptions: Assumptions) -> int:
    return assumptions.mortality_year or int(_transfer_moment(assumptions))


def life_traits(career: Career) -> tuple[Floats, ...]:
    """Each member's, in the order of a Life's fields."""
    members, assumptions = career.members, career.assumptions
    male, births = own_or(members.male, assumptions.male_share), (np.zeros(()), np.zeros(()))
    if assumptions.improves:
        born = _transfer_moment(assumptions) - career.age
        births = np.floor(born), np.floor(born + assumptions.spouse_age_gap * (2 * male - 1))
    return valuation_age(members, assumptions), male, *births


@lru_cache(KINDS_KEPT)
def payments(assumptions: Assumptions, life: Life) -> Payments:
    age, other_age = life.age, spouse_age(assumptions, life.age, life.male_share)
    if assumptions.pension_term == "life":
        own = _table(assumptions, age, life.male_share, life.born)
        other = _table(assumptions, other_age, 1 - life.male_share, life.spouse_born)
        span = max(own.last_age + 1 - age, other.last_age + 1 - other_age, assumptions.guarantee_years)
        times = _times(math.ceil(span), assumptions.instalments)
        paid = np.where(times < assumptions.guarantee_years, 1.0, _alive(own, age, times))
        chances = np.array([paid, assumptions.married_share * (1 - paid) * _alive(other, other_age, times)])
    else:
        whole, part = divmod(assumptions.payout_years, 1)
        # A part year counts for what it does in the paper's equation (1).
        last = [float(geometric_sum(assumptions.pension_increase, assumptions.personal_return, part))]
        yearly = np.outer([1, 0], [1.0] * int(whole) + last * (part > 0))
        chances = np.repeat(yearly[:, :, None], assumptions.instalments, axis=2)
    ages = np.add.outer([age, other_age], np.arange(chances.shape[1], dtype=np.float64))
    return Payments(ages, (1.0, assumptions.spouse_share), chances)


def _times(years: int, instalments: int) -> Floats:
    return np.add.outer(np.arange(years), np.arange(instalments) / instalments)


def _table(assumptions: Assumptions, age: float, male_share: float, born: float) -> LifeTable:
    table = assumptions.life_table(male_share)
    if not (assumptions.improves and table.first_age <= age < table.last_age + 1):
        return table
    improvement = assumptions.improvement or Improvement.level(assumptions.mortality_improvement)
    return improvement.for_cohort(table.from_age(int(age)), male_share, int(born), table_year(assumptions))


def _alive(table: LifeTable, age: float, years: Floats) -> Floats:
    return table.survival(np.array(age), years) if age < table.last_age + 1 else np.zeros_like(years)


def kinds_of(career: Career, traits: Sequence[Floats]) -> tuple[list[list[float]], Positions]:
    """The distinct cases, and which of them each member is."""
    cases, codes, case_of_code = distinct(traits, np.shape(career.members.salary))
    return cases.T.tolist(), case_of_code[codes]


class Annuities:
    """What pensions are worth to each member before tax."""

    def __init__(self, career: Career) -> None:
        self._career, self._assumptions = career, career.assumptions

    @cached_property
    def _kinds(self) -> tuple[list[list[float]], Positions]:
        return kinds_of(self._career, life_traits(self._career))

    def factor(self, increase: float, interest: float, payees: Payees = BOTH) -> Floats:
        """For a pension that starts at 1 a year."""
        assumptions = self._assumptions
        if assumptions.pension_term == "life":
            lives, kinds = self._kinds
            return np.array(
                [life_factor(assumptions, Life(*each), increase, interest, payees) for each in lives]
            )[kinds]
        if payees == SPOUSE:
            return np.zeros(())
        within_a_year = np.mean((1 + interest) ** -_times(1, assumptions.instalments))
        return np.asarray(geometric_sum(increase, interest, assumptions.payout_years) * within_a_year)

    def value(self, payout: Payout, interest: float) -> Floats:
        """Of its pensions alone."""
        first, *others = (
            amount * self.factor(increase, interest, payees)
            for payees, pensions in payout.streams.items()
            for increase, amount in pensions.items()
        )
        return sum(others, first)


@lru_cache(KINDS_KEPT)
def life_factor(
    assumptions: Assumptions, life: Life, increase: float, interest: float, payees: Payees
) -> float:
    return payments(assumptions, life).value(increase, interest, payees)
