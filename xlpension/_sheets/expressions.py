"""Arithmetic on cells, which gives a formula and its result at once."""

import operator
from collections.abc import Callable
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from xlpension._sheets.book import Formula

_SUM, _PRODUCT, _POWER, _WHOLE = range(4)


@dataclass(frozen=True)
class Expression:
    """`rank` is how tightly its text binds, so that it gets brackets only where it needs them."""

    text: str
    value: float
    rank: int = _WHOLE

    @classmethod
    def at(cls, column: int, row: int, value: float) -> "Expression":
        return cls(f"{get_column_letter(column)}{row}", float(value))

    @property
    def formula(self) -> Formula:
        return Formula(self.text, self.value)

    def __add__(self, other: "Expression") -> "Expression":
        return self._with(other, "+", operator.add, _SUM)

    def __sub__(self, other: "Expression") -> "Expression":
        return self._with(other, "-", operator.sub, _SUM)

    def __mul__(self, other: "Expression") -> "Expression":
        return self._with(other, "*", operator.mul, _PRODUCT)

    def __truediv__(self, other: "Expression") -> "Expression":
        return self._with(other, "/", operator.truediv, _PRODUCT)

    def __pow__(self, other: "Expression") -> "Expression":
        return self._with(other, "^", operator.pow, _POWER)

    def _with(
        self, other: "Expression", sign: str, work: Callable[[float, float], float], rank: int
    ) -> "Expression":
        left = self.text if self.rank >= rank else f"({self.text})"
        right = other.text if other.rank > rank else f"({other.text})"
        return Expression(f"{left}{sign}{right}", work(self.value, other.value), rank)


ONE, ZERO = Expression("1", 1.0), Expression("0", 0.0)


def most(one: Expression, other: Expression = ZERO) -> Expression:
    return Expression(f"MAX({one.text},{other.text})", max(one.value, other.value))


def least(one: Expression, other: Expression) -> Expression:
    return Expression(f"MIN({one.text},{other.text})", min(one.value, other.value))


def total(cells: list[Expression]) -> Expression:
    """Of cells that follow one another down a column."""
    if not cells:
        return ZERO
    return Expression(f"SUM({cells[0].text}:{cells[-1].text})", sum(each.value for each in cells))


def added(terms: list[Expression]) -> Expression:
    return sum(terms[1:], terms[0]) if terms else ZERO
