"""A function's range as a sheet of a workbook, so that the readers of files can take it."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time
from decimal import Decimal
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from xlpension._excel.cell_errors import mark_error
from xlpension._inputs.cells import LOSES_DIGITS, Grid, is_blank

_MIDNIGHT = time()


class RangeGrid(Grid):
    """A range that was passed to a function, whose `file` is the argument's name.

    Excel hands over only the values, so a message counts rows and columns from the range's own corner.
    """

    @property
    def title(self) -> str:
        if self.sheet is None or self.sheet.lower() == self.file:
            return f"{self.file} range"
        return f"{self.file} range ({self.sheet})"

    @property
    def knows_day_zero(self) -> bool:
        return False

    def column_name(self, column: int) -> str:
        return f"column {column + 1}"


def as_sheet(given: object, argument: str, sheet: str | None = None) -> RangeGrid:
    """The range's cells as a saved workbook would give them, without blank rows or columns at the end."""
    rows = _rows(given)
    height = len(rows)
    while height and _is_empty(rows[height - 1]):
        height -= 1
    columns = list(zip_longest(*rows[:height]))
    while columns and _is_empty(columns[-1]):
        columns.pop()
    saved_columns = map(_as_saved, columns)
    return RangeGrid(argument, list(zip(*saved_columns, strict=True)), sheet)


def contents(given: object) -> object:
    """A copy of a range, for telling whether it has changed. It keeps the types, or TRUE would equal 1."""
    rows = _rows(given)
    cells = list(chain.from_iterable(rows))
    return list(map(len, rows)), cells, list(map(type, cells))


def _rows(given: object) -> list[Any]:
    """A range, a single value or a mapping, as a list of rows."""
    if isinstance(given, Mapping):
        return list(given.items())
    if isinstance(given, list) and given and isinstance(given[0], list):
        return given
    return list(np.atleast_2d(np.array(given, dtype=object)).tolist())


def _is_empty(cells: Sequence[object]) -> bool:
    # Counting the Nones is much the quicker test, and settles the usual empty row or column.
    return cells.count(None) == len(cells) or all(map(is_blank, cells))


def _as_saved(cells: Sequence[Any]) -> Sequence[object]:
    """One column's cells, in the types that the reader of a saved workbook gives.

    Currency becomes a float, an error an Unreadable, a whole number an int, and a time at midnight a date.
    For speed, a pass is made only for each type that the column has, which is seldom more than one.
    """
    types = set(map(type, cells))
    if Decimal in types:
        cells = [float(cell) if type(cell) is Decimal else cell for cell in cells]
    if types & {int, str}:
        cells = [cell if type(cell) is str and cell[:1] != "#" else mark_error(cell) for cell in cells]
    if types & {float, Decimal}:
        cells = [
            int(cell) if type(cell) is float and cell.is_integer() and abs(cell) < LOSES_DIGITS else cell
            for cell in cells
        ]
    if datetime in types:
        cells = [
            cell.date() if type(cell) is datetime and cell.time() == _MIDNIGHT else cell for cell in cells
        ]
    return cells
