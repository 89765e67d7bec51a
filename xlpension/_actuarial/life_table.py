"""Life tables. Between birthdays, deaths are spread evenly: the uniform distribution of deaths."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats

# The number of lives at a table's first age.
RADIX = 100_000.0
# The highest age that an input may have.
OLDEST = 150
# A table that reaches this age stands for the whole of life, whatever its last rate.
NEARLY_ALL_DEAD = 99
# A, B and c of Makeham's law, for the Standard Ultimate Life Table.
MAKEHAM = (0.00022, 2.7e-6, 1.124)
_SULT_LAST_AGE = 130


@dataclass(frozen=True, eq=False)
class LifeTable:
    """The rates q_x for each whole age from `first_age`: the chance that a life aged x dies within a year.

    If the last rate is not 1, the table says nothing about later ages.
    """

    first_age: int
    qx: Floats

    @classmethod
    def of(cls, first_age: int, qx: Floats) -> Self:
        """The table of these rates, which ends at the first rate that is 1 or more.

        Rates that reach the age NEARLY_ALL_DEAD without such a rate get one more year, in which all die.
        """
        certain_deaths = np.flatnonzero(qx >= 1)
        if certain_deaths.size:
            return cls(first_age, np.append(qx[: certain_deaths[0]], 1.0))
        last_age = first_age + qx.size - 1
        if last_age >= NEARLY_ALL_DEAD:
            return cls(first_age, np.append(qx, 1.0))
        return cls(first_age, qx)

    @property
    def last_age(self) -> int:
        """The oldest age that has a rate."""
        return self.first_age + self.qx.size - 1

    @property
    def ages(self) -> Floats:
        """The whole age of each rate in `qx`."""
        return np.arange(self.first_age, self.last_age + 1, dtype=np.float64)

    @property
    def is_whole_life(self) -> bool:
        """Whether all have died by the table's end, so that it can value a payment for life."""
        return bool(self.qx[-1] == 1)

    @cached_property
    def _lives_at_birthdays(self) -> Floats:
        """l_x at each whole age, up to a year past the last: l_(x+1) = l_x (1 - q_x)."""
        return np.cumprod(np.append(RADIX, 1 - self.qx))

    def lives(self, age: Floats) -> Floats:
        """l_x: how many are alive at an exact age, out of RADIX at the first age.

        Between birthdays it is a straight line: l_(x+t) = l_x (1 - t q_x) for t from 0 to 1.
        """
        birthdays = np.arange(self.first_age, self.last_age + 2)
        return np.asarray(np.interp(age, birthdays, self._lives_at_birthdays))

    def survival(self, age: Floats, years: Floats) -> Floats:
        """The survival probability tp_x = l_(x+t) / l_x: the chance that a life aged x lives t more years."""
        return self.lives(age + years) / self.lives(age)

    def from_age(self, age: int) -> Self:
        """The same table without the ages below this one, so that l_x is RADIX at this age."""
        return replace(self, first_age=age, qx=self.qx[age - self.first_age :])

    def scaled(self, factor: Floats | float) -> Self:
        """The table with the rates factor × q_x, where the factor may differ by age.

        A rate of 1 marks the table's end, so it is not scaled. A rate that is scaled to 1 or more ends the
        table sooner.
        """
        return self.of(self.first_age, np.where(self.qx < 1, self.qx * factor, 1.0))

    def rated(self, years: int) -> Self:
        """The table with an age rating: a life aged x has the rate q_(x+years). No age is below 0."""
        moved = replace(self, first_age=self.first_age - years)
        return moved.from_age(max(moved.first_age, 0))


@dataclass(frozen=True, eq=False)
class Mortality:
    """A life table for each sex, and where they came from. A unisex table is the same object for both."""

    female: LifeTable
    male: LifeTable
    source: str

    def blended(self, male_share: float) -> LifeTable:
        """One table for both sexes, with q_x = female q_x + male_share × (male q_x - female q_x).

        It has the ages that both tables cover. A whole-life table covers every age past its end, with a rate
        of 1.
        """
        if male_share == 1:
            return self.male
        if male_share == 0 or self.female is self.male:
            return self.female
        tables = (self.female, self.male)
        first_age = max(table.first_age for table in tables)
        early_ends = [table.last_age for table in tables if not table.is_whole_life]
        last_age = min(early_ends) if early_ends else max(table.last_age for table in tables)
        ages = np.arange(first_age, last_age + 1)
        female_qx, male_qx = (table.qx.take(ages - table.first_age, mode="clip") for table in tables)
        return LifeTable.of(first_age, female_qx + male_share * (male_qx - female_qx))


def standard_ultimate() -> LifeTable:
    """The Standard Ultimate Life Table, from Makeham's law that the force of mortality is A + B c^x.

    Integrating that force over a year of age gives q_x = 1 - exp(-A - B c^x (c - 1) / ln c).
    """
    a, b, c = MAKEHAM
    ages = np.arange(_SULT_LAST_AGE)
    return LifeTable.of(0, -np.expm1(-a - b * c**ages * (c - 1) / np.log(c)))
