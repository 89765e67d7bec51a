"""Life annuities of 1 a year, summed payment by payment."""

import math
from dataclasses import dataclass

import numpy as np

from xlpension._actuarial.life_table import OLDEST, LifeTable
from xlpension._base.arrays import Floats, distinct
from xlpension._base.quantity import GROWTH, Choice, Quantity

AGE = Quantity("age", "Age", "x", "years", 0, OLDEST).means("Exact age.")
INTEREST = Quantity("interest", "Interest", "i", "rate", *GROWTH).means("Yearly effective rate.")
TIMING = Choice("timing", "Timing", ("advance", "arrears", "continuous")).means(
    "advance, arrears or continuous."
)
Number = Floats | float
_MOST_PAYMENTS_HELD = 50_000
_SAME_TIME = 1e-9
# Between birthdays the integrand is smooth, and five points integrate it to rounding error.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(5)


@dataclass(frozen=True)
class Annuity:
    """How an annuity is paid. `value` takes whatever may differ from life to life."""

    table: LifeTable
    timing: str = "advance"
    payments_per_year: int = 1
    spouse_table: LifeTable | None = None

    def value(
        self,
        age: Number,
        interest: Number,
        *,
        term: Number = math.inf,
        deferred: Number = 0.0,
        escalation: Number = 0.0,
        guarantee: Number = 0.0,
        spouse_share: Number = 0.0,
        spouse_age: Number = 0.0,
    ) -> Floats:
        """The term, the guarantee and the yearly increases all run from the end of the deferment.

        Death during the deferment leaves nothing. After it, the spouse has their share from the later of the
        member's death and the end of the guarantee. The two lives are independent.
        """
        given = [
            np.asarray(each, dtype=np.float64)
            for each in (age, interest, term, deferred, escalation, guarantee, spouse_share, spouse_age)
        ]
        shape = np.broadcast_shapes(*(each.shape for each in given))
        if not math.prod(shape):
            return np.empty(shape)
        cases, codes, case_of_code = distinct(given, shape)
        times = 4 * _POINTS.size if self.timing == "continuous" else self.payments_per_year
        step = max(_MOST_PAYMENTS_HELD // (OLDEST * times), 1)
        values = [self._sum(*cases[:, at : at + step, None, None]) for at in range(0, cases.shape[1], step)]
        return np.asarray(np.concatenate(values)[case_of_code][codes])

    def _sum(self, *case: Floats) -> Floats:
        """The axes are the case, the year of payment and the time within that year."""
        age, interest, term, deferred, escalation, guarantee, share, spouse_age = case
        spouse, start = self.spouse_table or self.table, age + deferred
        lifetime = np.maximum(self.table.last_age + 1 - start, guarantee)
        if share.any():
            lifetime = np.maximum(lifetime, spouse.last_age + 1 - spouse_age - deferred)
        years = np.arange(math.ceil(np.minimum(term, lifetime).max()))[:, None]
        within, weight = self._times(-start, -spouse_age - deferred, np.where(np.isinf(term), 0, term))
        time = years + within
        # A payment in arrears belongs to the period that it ends.
        period = time - _SAME_TIME if self.timing == "arrears" else time + _SAME_TIME
        at_start, alive = self.table.lives(start), self.table.lives(start + time)
        if share.any():
            with np.errstate(invalid="ignore", divide="ignore"):
                widowed = np.where(share > 0, share * spouse.survival(spouse_age, deferred + time), 0)
            alive = alive + (at_start - alive) * widowed
        if guarantee.any():
            alive = np.where(period < guarantee, at_start, alive)
        force = np.log1p(interest)
        worth = np.exp(years * (np.log1p(escalation) - force)) * (
            np.exp(-force * (deferred + within)) * weight
        )
        return np.asarray(
            np.sum(alive * worth * (period < term), axis=(1, 2)) / self.table.lives(age).ravel()
        )

    def _times(self, *kinks: Floats) -> tuple[Floats, Floats | float]:
        """When in each year it is paid, and how much. `kinks` are times at which the integrand bends."""
        if self.timing != "continuous":
            parts = self.payments_per_year
            return (np.arange(parts, dtype=np.float64) + (self.timing == "arrears")) / parts, 1 / parts
        inner = np.sort(np.concatenate(kinks, axis=-1) % 1, axis=-1)
        edges = np.pad(inner, ((0, 0), (0, 0), (1, 1)), constant_values=(0, 1))
        starts, halves = edges[..., :-1, None], np.diff(edges)[..., None] / 2
        flat = (len(edges), 1, -1)
        return (starts + halves * (1 + _POINTS)).reshape(flat), (halves * _WEIGHTS).reshape(flat)


def life_expectancy(table: LifeTable, age: Number, curtate: bool) -> Floats:
    return Annuity(table, "arrears" if curtate else "continuous").value(age, 0.0)
