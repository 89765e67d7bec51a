"""The tables that a scheme's rules may have: its periods of service, its salary scale and its age bands."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats

FINAL = "final"
CAREER_AVERAGE = "career average"


@dataclass(frozen=True)
class Period:
    """A period of service, which runs until the next one starts. None takes the assumption of that name."""

    start: date | None = None
    accrual_rate: float | None = None
    gratuity_rate: float | None = None
    salary: str = FINAL
    normal_retirement_age: float | None = None
    pension_increase: float | None = None

    @property
    def span(self) -> str:
        """What a message calls the period."""
        return f"service from {self.start}" if self.start else "the earliest service"


@dataclass(frozen=True)
class Benefits:
    """A scheme's periods of service, from the earliest. `places` says where each was read, for messages."""

    periods: tuple[Period, ...]
    places: tuple[str, ...]
    source: str


@dataclass(frozen=True, eq=False)
class SalaryScale:
    """The level of pay at each whole age from `first_age`. Only the ratios between the figures count."""

    first_age: int
    scale: Floats
    source: str

    @property
    def last_age(self) -> int:
        """The oldest age that has a figure."""
        return self.first_age + self.scale.size - 1

    def rise(self, age: Floats, years: Floats | float) -> Floats:
        """scale(age + years) / scale(age). Between birthdays it grows at a steady rate, as pay does."""
        ages = np.arange(self.first_age, self.last_age + 1)
        logs = np.log(self.scale)
        return np.asarray(np.exp(np.interp(age + years, ages, logs) - np.interp(age, ages, logs)))


@dataclass(frozen=True, eq=False)
class AgeBands:
    """The user's Bands table: the age at which each band starts, from the youngest, and its rate.

    A rate of NaN is to be chosen. `own_rates` are a schedule that is compared but not paid. Ages from `end`
    on are in no band. The two places name the cells that set the first and the last age, for messages.
    """

    ages: Floats
    rates: Floats
    own_rates: Floats | None
    end: float
    first_place: str
    end_place: str
    source: str

    @property
    def has_blank_rates(self) -> bool:
        """Whether the table leaves any band's rate to be chosen."""
        return bool(np.isnan(self.rates).any())
