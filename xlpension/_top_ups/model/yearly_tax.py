"""Income tax on a pension that no shared line can follow: it has several increases, or its own other income.

A band's tax is a plain sum for someone who is above its floor in every year, and 0 for someone who never is.
So only those who cross it are taxed year by year.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.payments import payments
from xlpension._top_ups.model.tax_lines import Kind, band_index

# So many members' years of payment fit a processor's cache.
_BLOCK = 500


class YearlyTax:
    """For the member, or for the spouse. Each table has a row for each kind and a column for each year.

    Amounts are in the bands of their own year, so `_weights` include the rise in those.
    """

    def __init__(self, assumptions: Assumptions, cases: Sequence[Kind], person: int) -> None:
        paid, tax = [payments(assumptions, each.life) for each in cases], assumptions.tax
        self._years, self._share = max((each.years for each in paid), key=len), paid[0].shares[person]
        self._bands = band_index(assumptions, np.array([[each.years_waited] for each in cases]) + self._years)
        self._weights = np.zeros_like(self._bands)
        for at, each in enumerate(paid):
            self._weights[at, : each.years.size] = each.weights(assumptions.personal_return)[person]
        self._weights *= self._bands
        rebated = tax.income.income_untaxed(
            tax.rebate(np.array([each.ages[person, :1] for each in paid]) + self._years)
        )
        bands = zip(tax.income.thresholds, tax.income.steps.tolist(), strict=True)
        self._floors = [
            (step, *self._with_summary(np.maximum(floor, rebated))) for floor, step in bands if step
        ]
        self._level, self._rising = self._weights.sum(axis=1), cache(self._rise)

    def before_tax(self, kinds: Positions, pensions: Mapping[float, Floats]) -> Floats:
        return self._summary(kinds, np.zeros(kinds.size), pensions)[2]

    def added(self, kinds: Positions, other: Floats, pensions: Mapping[float, Floats]) -> Floats:
        """The tax that the pensions add to that on the other income, as one sum."""
        return self._due(kinds, other, pensions) - (self._due(kinds, other, {}) if other.any() else 0)

    def _due(self, kinds: Positions, other: Floats, pensions: Mapping[float, Floats]) -> Floats:
        (least, most, worth), due = self._summary(kinds, other, pensions), np.zeros(kinds.size)
        for step, floors, lowest, highest, floors_worth in self._floors:
            is_above = least >= highest[kinds]
            over = is_above * (worth - floors_worth[kinds])
            crossing = np.flatnonzero(~is_above & (most > lowest[kinds]))
            for rows in (crossing[start : start + _BLOCK] for start in range(0, crossing.size, _BLOCK)):
                some = kinds[rows]
                excess = other[rows, None] - floors[some]
                for increase, first in pensions.items():
                    excess += first[rows, None] * self._rising(increase)[0][some]
                over[rows] = np.einsum("ij,ij->i", np.maximum(excess, 0, out=excess), self._weights[some])
            due += step * over
        return due

    def _summary(self, kinds: Positions, other: Floats, pensions: Mapping[float, Floats]) -> list[Floats]:
        """Bounds on each one's income in any year, and what all of it is worth."""
        figures = [other, other, other * self._level[kinds]]
        for increase, first in pensions.items():
            figures = [
                each + first * of_1[kinds]
                for each, of_1 in zip(figures, self._rising(increase)[1:], strict=True)
            ]
        return figures

    def _rise(self, increase: float) -> tuple[Floats, ...]:
        return self._with_summary(self._share * (1 + increase) ** self._years / self._bands)

    def _with_summary(self, amounts: Floats) -> tuple[Floats, ...]:
        """The amounts, and for each kind the least and the most in a year of payment, and their worth."""
        is_paid = self._weights > 0
        most = amounts.max(axis=1, where=is_paid, initial=0)
        least = np.where(is_paid, amounts, most[:, None]).min(axis=1)
        return amounts, least, most, np.sum(amounts * self._weights, axis=1)
