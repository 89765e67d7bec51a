"""Mortality improvement: rates of death that fall from one calendar year to the next."""

from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Improvement:
    """An improvement scale: r(x, t), the share by which q_x in calendar year t is below q_x in year t - 1.

    `female` and `male` have a row for each age from `first_age`, and a column for each year from
    `first_year`. With no `first_year`, one column serves every year. An age or a year that is outside the
    scale has the rates of the nearest one that is in it.
    """

    first_age: int
    first_year: int | None
    female: Floats
    male: Floats
    source: str

    @classmethod
    def level(cls, rate: float) -> "Improvement":
        """The scale with one yearly rate of improvement for both sexes, at every age and in every year."""
        return cls(0, None, np.array([[rate]]), np.array([[rate]]), "")

    @property
    def last_age(self) -> int:
        """The oldest age that has its own row of rates."""
        return self.first_age + len(self.female) - 1

    def for_cohort(self, table: LifeTable, male_share: float, born: int, table_year: int) -> LifeTable:
        """The cohort life table of those born in the year `born`, from the period table of `table_year`.

        A year of age has the rates of the calendar year in which it starts, so the cohort's rate at age x is

            q_x × R(x, born + x) / R(x, table_year)

        R(x, t) is the reduction factor: the product of 1 - r(x, s) over the years s up to t. The two sexes'
        rates of improvement are blended by `male_share`.
        """
        ages = table.ages.astype(np.intp)
        blended = self.female + male_share * (self.male - self.female)
        rates_by_age = blended.take(ages - self.first_age, axis=0, mode="clip")

        earliest_year = min(born + table.first_age, table_year)
        latest_year = max(born + table.last_age, table_year)
        years = np.arange(earliest_year, latest_year + 1)
        # A scale with no first year has one column, to which every year is clipped.
        columns = years if self.first_year is None else years - self.first_year
        reduction = np.cumprod(1 - rates_by_age.take(columns, axis=1, mode="clip"), axis=1)

        when_age_is_reached = reduction[np.arange(ages.size), born + ages - earliest_year]
        in_table_year = reduction[:, table_year - earliest_year]
        return table.scaled(when_age_is_reached / in_table_year)
