"""Income tax on a pension that no shared line can follow: it has several increases, or its own other income.

The tax is the sum over the bands of (step in the rate) × (income above the band's threshold). For someone
who is above a threshold in every year, that part is a plain difference of two present values, and for someone
who never is, it is 0. So only those who cross the threshold are taxed year by year.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import Pensions
from xlpension._top_ups.model.payments import payments
from xlpension._top_ups.model.tax_lines import Taxpayer, band_index

# So many members' years of payment fit a processor's cache.
_BLOCK = 500


class _Stream(NamedTuple):
    """An amount for each model point and year.

    For each model point it also has the least and the most in any year of payment, and their present value.
    """

    amounts: Floats
    least: Floats
    most: Floats
    worth: Floats


class _Income(NamedTuple):
    """For each member: bounds on their income in any year, and the present value of all of it."""

    least: Floats
    most: Floats
    worth: Floats


class YearlyTax:
    """The tax of one person: the member, or the spouse. Tables have a row for each model point.

    Each year's amounts are divided by the rise in the bands since retirement, so that one set of thresholds
    serves every year. `_weights`, the present value of 1 in each year, multiplies that rise back in.
    In the methods, `points` says which model point each member is.
    """

    def __init__(self, assumptions: Assumptions, taxpayers: Sequence[Taxpayer], person: int) -> None:
        paid_by_point = [payments(assumptions, taxpayer.life) for taxpayer in taxpayers]
        self._years = max((paid.years for paid in paid_by_point), key=len)
        self._share = paid_by_point[0].shares[person]
        years_waited = np.array([[taxpayer.years_waited] for taxpayer in taxpayers])
        self._band_index = band_index(assumptions, years_waited + self._years)

        self._weights = np.zeros_like(self._band_index)
        for point, paid in enumerate(paid_by_point):
            self._weights[point, : paid.years.size] = paid.weights(assumptions.personal_return)[person]
        self._weights *= self._band_index
        self._worth_of_level_income = self._weights.sum(axis=1)

        tax = assumptions.tax
        ages = np.array([paid.ages[person, :1] for paid in paid_by_point]) + self._years
        untaxed = tax.income.income_untaxed(tax.rebate(ages))
        self._thresholds = [
            (step, self._stream(np.maximum(threshold, untaxed)))
            for threshold, step in zip(tax.income.thresholds, tax.income.steps.tolist(), strict=True)
            if step
        ]
        self._pension_of_1 = cache(self._rising_pension)

    def before_tax(self, points: Positions, pensions: Pensions) -> Floats:
        """The present value of this person's share of the pensions."""
        return self._income(points, np.zeros(points.size), pensions).worth

    def added(self, points: Positions, other_income: Floats, pensions: Pensions) -> Floats:
        """The present value of the tax on both incomes, less that of the tax on the other income alone."""
        with_pensions = self._due(points, other_income, pensions)
        if not other_income.any():
            return with_pensions
        return with_pensions - self._due(points, other_income, {})

    def _due(self, points: Positions, other_income: Floats, pensions: Pensions) -> Floats:
        """The present value of the tax: the sum of step × weight × max(income - threshold, 0)."""
        income = self._income(points, other_income, pensions)
        due = np.zeros(points.size)
        for step, threshold in self._thresholds:
            is_always_above = income.least >= threshold.most[points]
            worth_above = is_always_above * (income.worth - threshold.worth[points])
            crossing = np.flatnonzero(~is_always_above & (income.most > threshold.least[points]))
            for start in range(0, crossing.size, _BLOCK):
                rows = crossing[start : start + _BLOCK]
                their_points = points[rows]
                excess = other_income[rows, None] - threshold.amounts[their_points]
                for increase, pension in pensions.items():
                    excess += pension[rows, None] * self._pension_of_1(increase).amounts[their_points]
                np.maximum(excess, 0, out=excess)
                worth_above[rows] = np.einsum("ij,ij->i", excess, self._weights[their_points])
            due += step * worth_above
        return due

    def _income(self, points: Positions, other_income: Floats, pensions: Pensions) -> _Income:
        """The other income, which keeps pace with the bands, and the pensions together."""
        least = most = other_income
        worth = other_income * self._worth_of_level_income[points]
        for increase, pension in pensions.items():
            of_1 = self._pension_of_1(increase)
            least = least + pension * of_1.least[points]
            most = most + pension * of_1.most[points]
            worth = worth + pension * of_1.worth[points]
        return _Income(least, most, worth)

    def _rising_pension(self, increase: float) -> _Stream:
        """This person's share of a pension that starts at 1: share × (1 + increase)^t / band index."""
        return self._stream(self._share * (1 + increase) ** self._years / self._band_index)

    def _stream(self, amounts: Floats) -> _Stream:
        """The amounts, with their bounds and their present value."""
        is_paid = self._weights > 0
        most = amounts.max(axis=1, where=is_paid, initial=0)
        least = np.where(is_paid, amounts, most[:, None]).min(axis=1)
        return _Stream(amounts, least, most, np.sum(amounts * self._weights, axis=1))
