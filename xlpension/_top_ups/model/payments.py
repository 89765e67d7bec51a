"""Who is paid a pension in each year of retirement, and what 1 a year of it is worth."""

import math
from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.interest import geometric_sum
from xlpension._actuarial.life_table import LifeTable
from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import Assumptions


@dataclass(frozen=True)
class Payments:
    """Yearly in advance. Each has a row for the member and one for the spouse, and a column for each year.

    `amounts` are for a pension that starts at 1, and `chances` are those of their being paid.
    """

    ages: Floats
    amounts: Floats
    chances: Floats

    @property
    def years(self) -> Floats:
        return np.arange(self.ages.shape[1], dtype=np.float64)

    def weights(self, interest: float) -> Floats:
        return self.chances * (1 + interest) ** -self.years

    def value(self, interest: float) -> float:
        return float(np.sum(self.weights(interest) * self.amounts))


def spouse_age(assumptions: Assumptions, age: float, male_share: float) -> float:
    return age - assumptions.spouse_age_gap * (2 * male_share - 1)


def payments(assumptions: Assumptions, age: float, male_share: float) -> Payments:
    other_age = spouse_age(assumptions, age, male_share)
    if assumptions.pension_term == "life":
        own, other = (assumptions.life_table(share) for share in (male_share, 1 - male_share))
        years = np.arange(
            math.ceil(max(own.last_age + 1 - age, other.last_age + 1 - other_age)), dtype=np.float64
        )
        alive = _alive(own, age, years)
        chances = np.array([alive, (1 - alive) * _alive(other, other_age, years)])
    else:
        whole, part = divmod(assumptions.payout_years, 1)
        # A part year counts for what it does in the paper's equation (1).
        last = [float(geometric_sum(assumptions.pension_increase, assumptions.personal_return, part))] * (
            part > 0
        )
        chances = np.outer([1, 0], [1.0] * int(whole) + last)
        years = np.arange(chances.shape[1], dtype=np.float64)
    amounts = np.outer([1, assumptions.spouse_share], (1 + assumptions.pension_increase) ** years)
    return Payments(np.add.outer([age, other_age], years), amounts, chances)


def _alive(table: LifeTable, age: float, years: Floats) -> Floats:
    return table.survival(np.array(age), years) if age < table.last_age + 1 else np.zeros_like(years)
