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
    def row_name(self, row: int) -> str:
        return f"position {row - 1}" if row else "headings"

    def column_name(self, column: int) -> str:
        return f"column {quote(self.rows[0][column])}"

    def address(self, row: int, column: int | None) -> str:
        return self.row_name(row) + ("" if column is None else f", {self.column_name(column)}")


def grid_from_columns(table: Columns, argument: str) -> Grid:
    if not hasattr(table, "items"):
        raise InputError(f"{argument}: give a file's path, a dict of columns or a DataFrame.")
    columns = []
    for heading, values in table.items():
        cells = np.asarray(values, dtype=object)
        if cells.ndim != 1:
            raise InputError(f"{argument}, column {quote(heading)}: give a list with one value for each row.")
        columns.append([heading, *(cell.item() if isinstance(cell, np.generic) else cell for cell in cells)])
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"{column[0]} has {len(column) - 1}" for column in columns)
        raise InputError(f"{argument}: the columns differ in length ({lengths}). Give each one value a row.")
    return _ColumnGrid(argument, list(zip(*columns, strict=True)))
