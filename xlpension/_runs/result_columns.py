"""A run's results for each person, stated once for a CSV and for cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._runs.csv_output import (
    NO_AND_YES,
    CsvColumn,
    flag_column,
    in_units,
    number_column,
    text_column,
    write_columns,
)


@dataclass(frozen=True)
class Figures:
    """A column of numbers, which is shown to so many `decimals`."""

    values: Floats
    decimals: int

    def __len__(self) -> int:
        return len(self.values)


# A column holds numbers, flags that show as no and yes, or text.
ResultColumn = Figures | NDArray[np.bool_] | Sequence[str]


def write_csv(columns: Mapping[str, ResultColumn], stream: BinaryIO) -> None:
    """Write the columns, which are all of one length, under their keys as headings."""
    count = len(next(iter(columns.values())))
    write_columns({name: _for_csv(column) for name, column in columns.items()}, count, stream)


def column_cells(column: ResultColumn) -> Sequence[float | str]:
    """The column as values for cells. Each number is rounded as the CSV shows it, and NaN is a blank."""
    if isinstance(column, np.ndarray):
        no, yes = NO_AND_YES
        return [yes if flag else no for flag in column.tolist()]
    if not isinstance(column, Figures):
        return list(column)
    units, needs_python = in_units(column.values, column.decimals)
    cells: list[float | str] = (units / 10.0**column.decimals).tolist()
    for row in np.flatnonzero(needs_python).tolist():
        value = float(column.values[row])
        cells[row] = "" if np.isnan(value) else round(value, column.decimals)
    return cells


def _for_csv(column: ResultColumn) -> CsvColumn:
    if isinstance(column, Figures):
        return number_column(column.values, column.decimals)
    if isinstance(column, np.ndarray):
        return flag_column(column)
    return text_column(column)
