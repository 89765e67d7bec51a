"""A service table: who leaves at each age, and why. Times are in years from the transfer."""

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
    """The part of one year of age that each member could serve, from `starts` to `ends`.

    `on_birthday` is the chance of leaving on the birthday that opens it, and `within` that of leaving during
    it. Both have a row for each cause. `in_service` is the chance of being there just after the birthday.
    """

    starts: Floats
    ends: Floats
    on_birthday: Floats
    in_service: Floats
    within: Floats

    def served(self, start: float, end: float) -> Floats:
        """The years that are expected to be served from `start` to `end`, as far as those lie in this span.

        Exits are even over the span, so this is the time × the chance of being in service at its middle.
        """
        low = np.clip(start, self.starts, self.ends) - self.starts
        high = np.clip(end, self.starts, self.ends) - self.starts
        length = np.maximum(self.ends - self.starts, YEARS_TOLERANCE)
        gone_by_the_middle = self.within.sum(axis=0) * (low + high) / 2 / length
        return np.asarray((high - low) * (self.in_service - gone_by_the_middle))


@dataclass(frozen=True, eq=False)
class Exits:
    """Dependent rates of leaving, with a row for each cause and a column for each age from 0.

    Some leave on a birthday. The rest leave evenly over the year of age that follows it.
    """

    on_birthday: Floats
    within_year: Floats
    first_age: int
    last_age: int
    source: str

    def spans(self, age: Floats, until: Floats) -> Iterator[Span]:
        """Each year of age in turn, for members of that exact age who would otherwise serve `until` then.

        With a share s of a year of age already gone, the chance of leaving by a cause in the next t of it is
        t q / (1 - s × the sum of every cause's q).
        """
        age_last_birthday = whole_years(age)
        since_birthday = np.where(age - age_last_birthday > YEARS_TOLERANCE, age - age_last_birthday, 0.0)
        staying = np.ones(np.shape(age))
        span_count = int(np.ceil(np.max(since_birthday + until, initial=0) - YEARS_TOLERANCE))
        for birthdays in range(span_count):
            starts = np.clip(birthdays - since_birthday, 0, until)
            ends = np.clip(birthdays + 1 - since_birthday, 0, until)
            is_served = ends - starts > YEARS_TOLERANCE
            already_gone = since_birthday if birthdays == 0 else np.zeros_like(since_birthday)
            column = np.clip(age_last_birthday + birthdays, 0, AGES - 1).astype(np.intp)

            meets_birthday = is_served & (already_gone == 0)
            on_birthday = self.on_birthday[:, column] * (staying * meets_birthday)
            in_service = staying - on_birthday.sum(axis=0)
            rates = self.within_year[:, column]
            exposure = in_service * (ends - starts) * is_served / (1 - already_gone * rates.sum(axis=0))
            within = rates * exposure
            yield Span(starts, ends, on_birthday, in_service, within)
            staying = in_service - within.sum(axis=0)

    def survival(self, age: Floats, later_age: Floats) -> Floats:
        """The chance of living from one age to the other, for someone who can leave only by death.

        Those who left for other causes were at risk for half the year, so the independent rate of death is
        q(death) / (1 - q(other causes) / 2).
        """
        deaths = self.within_year[DEATH]
        independent_rates = deaths / (1 - (self.within_year.sum(axis=0) - deaths) / 2)
        ages = np.arange(AGES + 1)
        living = np.cumprod([1, *np.maximum(1 - independent_rates, YEARS_TOLERANCE)])
        return np.asarray(np.interp(later_age, ages, living) / np.interp(age, ages, living))
