"""Life annuities of 1 a year, summed payment by payment."""

import math
from dataclasses import dataclass
from typing import NamedTuple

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
# Annuities are valued in blocks of about this many payments, which limits the memory used.
_MOST_PAYMENTS_HELD = 50_000
# Two times that differ by less than this many years are the same time, apart from rounding.
_SAME_TIME = 1e-9
# A continuous annuity's integrand bends at the member's birthday, the spouse's birthday and the end of the
# term, which cut each year into four pieces. Within a piece it is smooth, and Gauss-Legendre quadrature on
# five points integrates it to rounding error.
PIECES_OF_A_YEAR = 4
GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)


class _Cases(NamedTuple):
    """The arguments of `Annuity.value`, for a block of annuities.

    The arrays of a valuation have three axes: the case, the year of payment, and the time within that year.
    These vary along the first axis only.
    """

    age: Floats
    interest: Floats
    term: Floats
    deferred: Floats
    escalation: Floats
    guarantee: Floats
    spouse_share: Floats
    spouse_age: Floats

    @property
    def start_age(self) -> Floats:
        """The member's age at the end of the deferment."""
        return self.age + self.deferred


@dataclass(frozen=True)
class Annuity:
    """A kind of life annuity: its life tables, and when in the year it is paid.

    Whatever may differ from one life to the next is an argument of `value`.
    """

    table: LifeTable
    timing: str = "advance"
    payments_per_year: int = 1
    spouse_table: LifeTable | None = None

    @property
    def table_for_spouse(self) -> LifeTable:
        """The spouse's life table, which is the member's unless another was given."""
        return self.table if self.spouse_table is None else self.spouse_table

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
        """The expected present value of an annuity that starts at 1 a year. Ages and periods are in years.

        For a member aged x, a spouse aged y, a deferment of u and m payments a year, it is the sum of

            (1 / m) × (1 + escalation)^k × (1 + interest)^-(u + t) × L(t) / l_x

        over the times of payment t within the term. t runs from the end of the deferment, and so do the term
        and the guarantee. k is the year that the payment belongs to, counted from 0. L(t) is the number of
        annuities in payment: l_(x+u) during the guarantee, and after it

            l_(x+u+t) + (l_(x+u) - l_(x+u+t)) × spouse_share × (u+t)p_y

        So death during the deferment leaves nothing. After it, the spouse has their share from the later of
        the member's death and the end of the guarantee. The two lives are independent. A continuous annuity
        is the integral of the same expression.
        """
        given = (age, interest, term, deferred, escalation, guarantee, spouse_share, spouse_age)
        arguments = [np.asarray(argument, dtype=np.float64) for argument in given]
        shape = np.broadcast_shapes(*(argument.shape for argument in arguments))
        if math.prod(shape) == 0:
            return np.empty(shape)
        # Many lives have the same age and term, so each distinct case is valued once.
        cases, codes, case_of_code = distinct(arguments, shape)
        block_size = max(_MOST_PAYMENTS_HELD // (OLDEST * self._times_in_a_year), 1)
        values = [
            self._present_values(_Cases(*cases[:, start : start + block_size, None, None]))
            for start in range(0, cases.shape[1], block_size)
        ]
        return np.asarray(np.concatenate(values)[case_of_code][codes])

    @property
    def _times_in_a_year(self) -> int:
        """The number of times in each year at which a payment is valued."""
        if self.timing == "continuous":
            return PIECES_OF_A_YEAR * GAUSS_POINTS.size
        return self.payments_per_year

    def _present_values(self, cases: _Cases) -> Floats:
        """The sum that `value` describes, for each of these cases."""
        years = np.arange(self._most_years_paid(cases))[:, None]
        if self.timing == "continuous":
            time_in_year, amount = _quadrature(cases)
        else:
            time_in_year, amount = self._instalments()
        time = years + time_in_year
        # A payment in arrears belongs to the period that it ends, and any other to the period that it starts.
        time_earned = time - _SAME_TIME if self.timing == "arrears" else time + _SAME_TIME

        in_payment = self._number_in_payment(cases, time, time_earned)
        force = np.log1p(cases.interest)
        # The discount is split into its yearly and its within-year parts, so that few powers are needed.
        factor_for_year = np.exp(years * (np.log1p(cases.escalation) - force))
        discounted_amount = np.exp(-force * (cases.deferred + time_in_year)) * amount
        payment_value = factor_for_year * discounted_amount
        is_within_term = time_earned < cases.term
        total = np.sum(in_payment * payment_value * is_within_term, axis=(1, 2))
        return np.asarray(total / self.table.lives(cases.age).ravel())

    def _most_years_paid(self, cases: _Cases) -> int:
        """The most years, from the end of the deferment, in which any of these annuities can be paid."""
        longest = np.maximum(self.table.last_age + 1 - cases.start_age, cases.guarantee)
        if cases.spouse_share.any():
            spouses_longest = self.table_for_spouse.last_age + 1 - cases.spouse_age - cases.deferred
            longest = np.maximum(longest, spouses_longest)
        return math.ceil(float(np.minimum(cases.term, longest).max()))

    def _instalments(self) -> tuple[Floats, Number]:
        """The times of a year's m payments, as fractions of the year, and the amount of each, 1 / m."""
        periods_gone = np.arange(self.payments_per_year, dtype=np.float64)
        if self.timing == "arrears":
            periods_gone += 1
        return periods_gone / self.payments_per_year, 1 / self.payments_per_year

    def _number_in_payment(self, cases: _Cases, time: Floats, time_earned: Floats) -> Floats:
        """L(t) in the formula of `value`. A surviving spouse counts as their share of one annuity."""
        start_age = cases.start_age
        lives_at_start = self.table.lives(start_age)
        in_payment = self.table.lives(start_age + time)
        if cases.spouse_share.any():
            # Where there is no spouse, the age that stands in for theirs may give a survival of 0/0.
            with np.errstate(invalid="ignore", divide="ignore"):
                spouse_survival = self.table_for_spouse.survival(cases.spouse_age, cases.deferred + time)
                paid_to_spouse = np.where(cases.spouse_share > 0, cases.spouse_share * spouse_survival, 0)
            in_payment = in_payment + (lives_at_start - in_payment) * paid_to_spouse
        if cases.guarantee.any():
            in_payment = np.where(time_earned < cases.guarantee, lives_at_start, in_payment)
        return in_payment


def _quadrature(cases: _Cases) -> tuple[Floats, Number]:
    """The times within a year, and their weights, at which a sum stands for a continuous annuity's integral.

    A piece of the year that starts at a and has the half-length h gets the time a + h (1 + z), with the
    weight h w, for each Gauss-Legendre point z and its weight w.
    """
    members_birthday = -cases.start_age % 1
    spouses_birthday = (-cases.spouse_age - cases.deferred) % 1
    end_of_term = np.where(np.isinf(cases.term), 0, cases.term) % 1
    bends = np.sort(np.concatenate([members_birthday, spouses_birthday, end_of_term], axis=-1), axis=-1)
    # The year's own ends, 0 and 1, go on either side of the bends.
    edges = np.pad(bends, ((0, 0), (0, 0), (1, 1)), constant_values=(0, 1))
    starts = edges[..., :-1, None]
    half_lengths = np.diff(edges)[..., None] / 2
    times = starts + half_lengths * (1 + GAUSS_POINTS)
    weights = half_lengths * GAUSS_WEIGHTS
    # The pieces and their points together make up the last axis.
    shape = (len(edges), 1, -1)
    return times.reshape(shape), weights.reshape(shape)


def life_expectancy(table: LifeTable, age: Number, curtate: bool) -> Floats:
    """The expectation of life, in years, which is a life annuity at no interest.

    The complete expectation is the integral of tp_x over t. The curtate one counts whole years only, and is
    the sum of tp_x for t = 1, 2, ...
    """
    return Annuity(table, "arrears" if curtate else "continuous").value(age, 0.0)
