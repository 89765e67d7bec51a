"""Arithmetic on cells, which gives a formula and its result at once."""

import operator
from collections.abc import Callable
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from xlpension._sheets.book import Formula

# These are the ranks, from the loosest to the tightest. A cell, a number or a function's call is indivisible.
_SUM, _PRODUCT, _POWER, _INDIVISIBLE = range(4)


@dataclass(frozen=True)
class Expression:
    """Part of a formula, with Python's value for it.

    Python's operators combine the texts and the values alike.

        salary, rise = Expression.of_cell(2, 7, 1000), Expression.of_cell(3, 7, 0.5)
        (salary * (ONE + rise)).formula  # This is Formula("B7*(1+C7)", 1500.0).

    `rank` is how tightly the text binds, so that it gets brackets only where it needs them.
    """

    text: str
    value: float
    rank: int = _INDIVISIBLE

    @classmethod
    def of_cell(cls, column: int, row: int, value: float) -> "Expression":
        """The cell in this column and row of the formula's own sheet, which holds `value`."""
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
        self, other: "Expression", sign: str, operation: Callable[[float, float], float], rank: int
    ) -> "Expression":
        # A spreadsheet works from the left, so only the right side needs brackets at an equal rank.
        left = self.text if self.rank >= rank else f"({self.text})"
        right = other.text if other.rank > rank else f"({other.text})"
        return Expression(f"{left}{sign}{right}", operation(self.value, other.value), rank)


ONE = Expression("1", 1.0)
ZERO = Expression("0", 0.0)


def most(one: Expression, other: Expression = ZERO) -> Expression:
    """MAX of the two. Given only one, it keeps that from going below 0."""
    return Expression(f"MAX({one.text},{other.text})", max(one.value, other.value))


def least(one: Expression, other: Expression) -> Expression:
    """MIN of the two."""
    return Expression(f"MIN({one.text},{other.text})", min(one.value, other.value))


def total(cells: list[Expression]) -> Expression:
    """SUM of cells that follow one another down a column, as one range."""
    if not cells:
        return ZERO
    return Expression(f"SUM({cells[0].text}:{cells[-1].text})", sum(cell.value for cell in cells))


def added(expressions: list[Expression]) -> Expression:
    """Any expressions with + between them, or 0 if there are none."""
    if not expressions:
        return ZERO
    first, *rest = expressions
    return sum(rest, start=first)
