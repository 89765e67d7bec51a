"""A service table: who leaves at each age, and why."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE, whole_years

CAUSES = ("withdrawal", "ill health", "death", "retirement")
DEATH = CAUSES.index("death")
AGES = 132


@dataclass(frozen=True)
class Span:
    """The part of one year of age that each member could serve, in years from the transfer.

    The chances are of leaving on the birthday and within the span, with a row for each cause. `in_service`
    is the chance of being there in between.
    """

    starts: Floats
    ends: Floats
    on_birthday: Floats
    in_service: Floats
    within: Floats

    def served(self, start: float, end: float) -> Floats:
        """The time that is expected to be served from `start` to `end`, as far as it lies in this span."""
        low, high = (np.clip(each, self.starts, self.ends) - self.starts for each in (start, end))
        length = np.maximum(self.ends - self.starts, YEARS_TOLERANCE)
        return np.asarray(
            (high - low) * (self.in_service - self.within.sum(axis=0) * (low + high) / 2 / length)
        )


@dataclass(frozen=True, eq=False)
class Exits:
    """Each has a row for each cause and a column for each age from 0. Exits are even over a year of age."""

    on_birthday: Floats
    within_year: Floats
    first_age: int
    last_age: int
    source: str

    def spans(self, age: Floats, until: Floats) -> Iterator[Span]:
        """For members of that age who would otherwise serve `until` then."""
        first, staying = whole_years(age), np.ones(np.shape(age))
        lived = np.where(age - first > YEARS_TOLERANCE, age - first, 0.0)
        for count in range(int(np.ceil(np.max(lived + until, initial=0) - YEARS_TOLERANCE))):
            starts, ends = (np.clip(count + edge - lived, 0, until) for edge in (0, 1))
            column, gone = np.clip(first + count, 0, AGES - 1).astype(np.intp), lived * (count == 0)
            is_served = ends - starts > YEARS_TOLERANCE
            on_birthday = self.on_birthday[:, column] * (staying * (is_served & (gone == 0)))
            in_service, rates = staying - on_birthday.sum(axis=0), self.within_year[:, column]
            within = rates * (in_service * (ends - starts) * is_served / (1 - gone * rates.sum(axis=0)))
            yield Span(starts, ends, on_birthday, in_service, within)
            staying = in_service - within.sum(axis=0)

    def survival(self, age: Floats, later_age: Floats) -> Floats:
        """Of someone who can only die. Those who left for other causes were at risk for half the year."""
        deaths = self.within_year[DEATH]
        rates = deaths / (1 - (self.within_year.sum(axis=0) - deaths) / 2)
        ages, living = np.arange(AGES + 1), np.cumprod([1, *np.maximum(1 - rates, YEARS_TOLERANCE)])
        return np.asarray(np.interp(later_age, ages, living) / np.interp(age, ages, living))
