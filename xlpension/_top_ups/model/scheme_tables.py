"""The tables that a scheme's rules may have: its periods of service, its salary scale and its age bands."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats

FINAL, CAREER_AVERAGE = "final", "career average"


@dataclass(frozen=True)
class Period:
    """It runs until the next one starts. None takes the assumption of that name."""

    start: date | None = None
    accrual_rate: float | None = None
    gratuity_rate: float | None = None
    salary: str = FINAL
    normal_retirement_age: float | None = None
    pension_increase: float | None = None

    @property
    def span(self) -> str:
        return f"service from {self.start}" if self.start else "the earliest service"


@dataclass(frozen=True)
class Benefits:
    """`places` says where each period was read, for messages."""

    periods: tuple[Period, ...]
    places: tuple[str, ...]
    source: str


@dataclass(frozen=True, eq=False)
class SalaryScale:
    """A figure for each whole age from `first_age`. Only their ratios count."""

    first_age: int
    scale: Floats
    source: str

    @property
    def last_age(self) -> int:
        return self.first_age + self.scale.size - 1

    def rise(self, age: Floats, years: Floats | float) -> Floats:
        """From that age, over so many years. Between birthdays it grows at a steady rate, as pay does."""
        ages, logs = np.arange(self.first_age, self.last_age + 1), np.log(self.scale)
        return np.asarray(np.exp(np.interp(age + years, ages, logs) - np.interp(age, ages, logs)))


@dataclass(frozen=True, eq=False)
class AgeBands:
    """By rising age. A rate of NaN is to be chosen. `own_rates` are a schedule that is only compared.

    Ages from `end` on are in no band. The places are of the cells that set the two ends.
    """

    ages: Floats
    rates: Floats
    own_rates: Floats | None
    end: float
    first_place: str
    end_place: str
    source: str
