"""Who is paid a pension in each year of retirement, with what chance, and what that is worth before tax.

Times here are in years from retirement, and values are as at retirement. Members who share an age, a sex and
a year of birth have the same chances. They form one model point, which is valued once.
"""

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
from xlpension._top_ups.model.benefit import BOTH, MEMBER_ROW, SPOUSE, SPOUSE_ROW, Payees, Payout
from xlpension._top_ups.model.career import Career, valuation_age
from xlpension._top_ups.model.members import own_or

# A long list is valued in blocks, and each block meets the same model points again.
MODEL_POINTS_KEPT = 2048
_Figure = TypeVar("_Figure", float, Floats)


class Life(NamedTuple):
    """All that sets one member's chances apart. The years of birth matter only if mortality improves."""

    age: float
    male_share: float
    born: float
    spouse_born: float


@dataclass(frozen=True)
class Payments:
    """The payments of one model point. Each array has a row for the member and one for the spouse.

    `ages` has a column for each year. `chances` are those of being paid, by year and then by instalment.
    `shares` are the member's and the spouse's shares of the pension.
    """

    ages: Floats
    shares: tuple[float, float]
    chances: Floats

    @property
    def years(self) -> Floats:
        """The time at which each year of payment starts: 0, 1, 2 and so on."""
        return np.arange(self.ages.shape[1], dtype=np.float64)

    def amounts(self, increase: float) -> Floats:
        """What each is due in year t, from a pension that starts at 1: share × (1 + increase)^t."""
        return np.outer(self.shares, (1 + increase) ** self.years)

    def weights(self, interest: float, payees: Payees = BOTH) -> Floats:
        """What 1 due in each year is worth: the mean over its instalments of chance / (1 + interest)^time.

        It is 0 for whoever is not among the payees.
        """
        _, years, instalments = self.chances.shape
        weights = (self.chances * (1 + interest) ** -_payment_times(years, instalments)).mean(axis=2)
        is_payee = [[MEMBER_ROW in payees], [SPOUSE_ROW in payees]]
        return np.asarray(weights * is_payee)

    def value(self, increase: float, interest: float, payees: Payees = BOTH) -> float:
        """The annuity factor: the sum of weight × amount over the payees and the years."""
        return float(np.sum(self.weights(interest, payees) * self.amounts(increase)))


def spouse_age(assumptions: Assumptions, age: _Figure, male_share: _Figure) -> _Figure:
    """A man's spouse is younger by spouse_age_gap, and a woman's is older: age - gap × (2 male_share - 1)."""
    return age - assumptions.spouse_age_gap * (2 * male_share - 1)


def _transfer_moment(assumptions: Assumptions) -> float:
    """The transfer as a calendar year and its part. Midday leaves no doubt about the year of a birthday."""
    day = assumptions.transfer_day
    if day is None:
        return 0.5 / 365
    days_in_year = 366 if calendar.isleap(day.year) else 365
    return day.year + (day.timetuple().tm_yday - 0.5) / days_in_year


def table_year(assumptions: Assumptions) -> int:
    """The calendar year that the life table is for, from which improvement counts."""
    return assumptions.mortality_year or int(_transfer_moment(assumptions))


def life_traits(career: Career) -> tuple[Floats, ...]:
    """Each member's figures for the fields of a Life, in their order."""
    members, assumptions = career.members, career.assumptions
    male_share = own_or(members.male, assumptions.male_share)
    born = spouse_born = np.zeros(())
    if assumptions.improves:
        moment_of_birth = _transfer_moment(assumptions) - career.age
        born = np.floor(moment_of_birth)
        spouse_born = np.floor(moment_of_birth + assumptions.spouse_age_gap * (2 * male_share - 1))
    return valuation_age(members, assumptions), male_share, born, spouse_born


@lru_cache(MODEL_POINTS_KEPT)
def payments(assumptions: Assumptions, life: Life) -> Payments:
    """The payments of a pension that starts at this life's age."""
    age_of_spouse = spouse_age(assumptions, life.age, life.male_share)
    if assumptions.pension_term == "life":
        chances = _chances_for_life(assumptions, life, age_of_spouse)
    else:
        chances = _chances_for_a_fixed_term(assumptions)
    ages = np.add.outer([life.age, age_of_spouse], np.arange(chances.shape[1], dtype=np.float64))
    return Payments(ages, (1.0, assumptions.spouse_share), chances)


def _chances_for_life(assumptions: Assumptions, life: Life, age_of_spouse: float) -> Floats:
    """The member's chance at time t is 1 within the guarantee, and then their chance of being alive.

    The spouse's is married_share × (1 - the member's chance) × the spouse's chance of being alive.
    """
    members_table = _cohort_table(assumptions, life.age, life.male_share, life.born)
    spouses_table = _cohort_table(assumptions, age_of_spouse, 1 - life.male_share, life.spouse_born)
    longest = max(
        members_table.last_age + 1 - life.age,
        spouses_table.last_age + 1 - age_of_spouse,
        assumptions.guarantee_years,
    )
    times = _payment_times(math.ceil(longest), assumptions.instalments)
    member = np.where(times < assumptions.guarantee_years, 1.0, _alive(members_table, life.age, times))
    spouse = assumptions.married_share * (1 - member) * _alive(spouses_table, age_of_spouse, times)
    return np.array([member, spouse])


def _chances_for_a_fixed_term(assumptions: Assumptions) -> Floats:
    """The member is sure to be paid for payout_years, and a spouse gets nothing."""
    whole_years, part_year = divmod(assumptions.payout_years, 1)
    member = [1.0] * int(whole_years)
    if part_year > 0:
        # A part year counts for what it does in the paper's equation (1).
        member.append(
            float(geometric_sum(assumptions.pension_increase, assumptions.personal_return, part_year))
        )
    by_year = np.array([member, np.zeros(len(member))])
    return np.repeat(by_year[:, :, None], assumptions.instalments, axis=2)


def _payment_times(years: int, instalments: int) -> Floats:
    """A row for each year, and a column for each instalment. Each is paid in advance."""
    return np.add.outer(np.arange(years), np.arange(instalments) / instalments)


def _cohort_table(assumptions: Assumptions, age: float, male_share: float, born: float) -> LifeTable:
    """The life table for someone born in that year, with any improvement in mortality."""
    table = assumptions.life_table(male_share)
    if not (assumptions.improves and table.first_age <= age < table.last_age + 1):
        return table
    improvement = assumptions.improvement or Improvement.level(assumptions.mortality_improvement)
    return improvement.for_cohort(table.from_age(int(age)), male_share, int(born), table_year(assumptions))


def _alive(table: LifeTable, age: float, years: Floats) -> Floats:
    """The chance of surviving so many years: l(age + years) / l(age). It is 0 past the table's end."""
    if age >= table.last_age + 1:
        return np.zeros_like(years)
    return table.survival(np.array(age), years)


def model_points(career: Career, traits: Sequence[Floats]) -> tuple[list[list[float]], Positions]:
    """Each different combination of these traits, and which of those each member has."""
    points, codes, point_of_code = distinct(traits, np.shape(career.members.salary))
    return points.T.tolist(), point_of_code[codes]


class Annuities:
    """What pensions are worth to each member at retirement, before tax."""

    def __init__(self, career: Career) -> None:
        self._career = career
        self._assumptions = career.assumptions

    @cached_property
    def _model_points(self) -> tuple[list[list[float]], Positions]:
        """Found only when needed, since a fixed term has no use for them."""
        return model_points(self._career, life_traits(self._career))

    def factor(self, increase: float, interest: float, payees: Payees = BOTH) -> Floats:
        """The value of a pension that starts at 1 a year.

        For a fixed term of L years, paid yearly, it is (1 - x^L) / (1 - x), where
        x = (1 + increase) / (1 + interest). For life, see `Payments.value`.
        """
        assumptions = self._assumptions
        if assumptions.pension_term == "life":
            lives, life_of_member = self._model_points
            factors = [life_factor(assumptions, Life(*life), increase, interest, payees) for life in lives]
            return np.array(factors)[life_of_member]
        if payees == SPOUSE:
            return np.zeros(())
        discount_within_a_year = np.mean((1 + interest) ** -_payment_times(1, assumptions.instalments))
        return np.asarray(
            geometric_sum(increase, interest, assumptions.payout_years) * discount_within_a_year
        )

    def value(self, payout: Payout, interest: float) -> Floats:
        """The sum of first year's pension × annuity factor over a payout's pensions, without its lump sum."""
        first, *others = (
            pension * self.factor(increase, interest, payees)
            for payees, pensions in payout.streams.items()
            for increase, pension in pensions.items()
        )
        return sum(others, first)


@lru_cache(MODEL_POINTS_KEPT)
def life_factor(
    assumptions: Assumptions, life: Life, increase: float, interest: float, payees: Payees
) -> float:
    """The value to one model point of a pension that starts at 1 a year."""
    return payments(assumptions, life).value(increase, interest, payees)
