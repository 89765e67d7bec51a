"""Columns given in Python, as a grid that the readers can check like any sheet."""

from collections.abc import Iterable
from typing import Any, Protocol, runtime_checkable

import numpy as np

from xlpension._base.errors import InputError
from xlpension._inputs.cells import Grid, quote


@runtime_checkable
class Columns(Protocol):
    """Named columns: a dict of lists or arrays, or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class _ColumnGrid(Grid):
    """Names its cells as a Python user would: by position from 0, and by the column's heading."""

    def row_name(self, row: int) -> str:
        return f"position {row - 1}" if row else "headings"

    def column_name(self, column: int) -> str:
        return f"column {quote(self.rows[0][column])}"

    def address(self, row: int, column: int | None) -> str:
        if column is None:
            return self.row_name(row)
        return f"{self.row_name(row)}, {self.column_name(column)}"


def grid_from_columns(table: Columns, argument: str) -> Grid:
    """A grid whose first row is the columns' names. `argument` names the table in messages."""
    if not hasattr(table, "items"):
        raise InputError(f"{argument}: give a file's path, a dict of columns or a DataFrame.")
    columns = []
    for heading, values in table.items():
        cells = np.asarray(values, dtype=object)
        if cells.ndim != 1:
            raise InputError(f"{argument}, column {quote(heading)}: give a list with one value for each row.")
        python_values = (cell.item() if isinstance(cell, np.generic) else cell for cell in cells)
        columns.append([heading, *python_values])
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"{column[0]} has {len(column) - 1}" for column in columns)
        raise InputError(
            f"{argument}: the columns differ in length ({lengths}). Each needs a value for every row."
        )
    return _ColumnGrid(argument, list(zip(*columns, strict=True)))
