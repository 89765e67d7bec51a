"""Line a call's arguments up row by row, and tell good rows from blank and bad ones."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.errors import InputError
from xlpension._excel.cell_errors import error_text
from xlpension._excel.kinds import Cells, PerRow
from xlpension._inputs.cells import is_blank

_MOST_REASONS = 3


class Rows:
    """The rows of one call. A row is one cell of the result, even where the ranges lie across the sheet.

    `kinds` and `given` have each argument's kind and cells, and `defaults` has an entry for each optional
    argument. `good_values` has each argument's values in the rows that are neither blank nor bad.
    """

    def __init__(
        self,
        kinds: Mapping[str, PerRow],
        given: Mapping[str, object],
        defaults: Mapping[str, Floats],
        crosses: bool,
    ) -> None:
        cells = {name: kind.cells(given[name]) for name, kind in kinds.items()}
        self._shape = _common_shape(cells, crosses)
        self._is_blank = self._per_row(_blank_rows(kinds, cells, defaults, self._shape))
        self._faults: defaultdict[int, list[str]] = defaultdict(list)
        all_values = {}
        for name, kind in kinds.items():
            shape = cells[name].shape
            values, faults = kind.read(cells[name].ravel(), defaults.get(name))
            all_values[name] = self._per_row(values.reshape(shape))
            if faults:
                self._add_faults(name, shape, faults)
        self._is_good = ~self._is_blank
        self._is_good[list(self._faults)] = False
        self.good_values = {name: values[self._is_good] for name, values in all_values.items()}

    def set_aside(self, faults: Mapping[int, tuple[str, str]]) -> None:
        """Mark more rows as bad.

        `faults` has an argument's name and its fault, by position in `good_values`.
        """
        rows = np.flatnonzero(self._is_good)
        for position, (name, fault) in faults.items():
            row = rows[position]
            self._faults[row].append(f"{name}{_place(row, self._shape)}: {fault}")
        self._is_good[rows[list(faults)]] = False
        is_still_good = self._is_good[rows]
        self.good_values = {name: values[is_still_good] for name, values in self.good_values.items()}

    def refuse_bad_rows(self) -> None:
        """Raise an InputError with the first few faults, if any row is bad."""
        reasons = list(dict.fromkeys(fault for row in sorted(self._faults) for fault in self._faults[row]))
        if len(reasons) > _MOST_REASONS:
            reasons = [*reasons[:_MOST_REASONS], f"There are {len(reasons) - _MOST_REASONS:,} more."]
        if reasons:
            raise InputError(*reasons)

    def spread(self, results: Floats, no_result: str) -> object:
        """The good rows' results, with the blanks and errors between them, in the arguments' shape.

        A result that is not finite becomes #NUM!, with `no_result` as its reason.
        """
        if self._is_good.all() and np.isfinite(results).all():
            return np.broadcast_to(results, self._is_good.shape).reshape(self._shape).tolist()
        cells = np.full(self._is_good.shape, "", dtype=object)
        cells[self._is_good] = results
        # xlwings would show NaN as a blank.
        for row in np.flatnonzero(self._is_good)[~np.isfinite(results)]:
            cells[row] = f"#NUM! {no_result}"
        for row, faults in self._faults.items():
            cells[row] = error_text(*faults)
        return cells.reshape(self._shape).tolist()

    def _add_faults(self, name: str, shape: tuple[int, ...], faults: Mapping[int, str]) -> None:
        """Give the fault of each of an argument's bad cells to every row that reads it, but a blank row."""
        cell_of_row = self._per_row(np.arange(math.prod(shape)).reshape(shape))
        is_bad = np.isin(cell_of_row, list(faults)) & ~self._is_blank
        for row in np.flatnonzero(is_bad).tolist():
            cell = cell_of_row[row]
            self._faults[row].append(f"{name}{_place(cell, shape)}: {faults[cell]}")

    def _per_row(self, values: NDArray[Any]) -> NDArray[Any]:
        """An argument's values as a flat array, repeated where need be so that there is one for each row."""
        return np.broadcast_to(np.atleast_2d(values), _height_and_width(self._shape)).ravel()


def _height_and_width(shape: tuple[int, ...]) -> tuple[int, ...]:
    """The shape on a sheet, where a single value is one cell and a flat list lies along a row."""
    return (1, 1, *shape)[-2:]


def _place(position: int, shape: tuple[int, ...]) -> str:
    """Where a cell is in a range of this shape, as in ", row 3 of its range".

    A single cell needs no words.
    """
    height, width = _height_and_width(shape)
    row, column = divmod(position, width)
    place = ""
    if height > 1:
        place += f", row {row + 1}"
    if width > 1:
        place += f", column {column + 1}"
    return f"{place} of its range" if place else ""


def _common_shape(cells: Mapping[str, Cells], crosses: bool) -> tuple[int, ...]:
    """The shape of the result.

    Ranges of different shapes are refused, unless they may cross to make a grid.
    """
    ranges = {name: np.atleast_2d(array).shape for name, array in cells.items() if array.size != 1}
    if len(set(ranges.values())) <= 1:
        # A range wins over a single value, and then a list of rows wins over a flat list or a bare number.
        return max(cells.values(), key=lambda array: (array.size != 1, array.ndim)).shape
    if crosses:
        with suppress(ValueError):
            return np.broadcast_shapes(*ranges.values())
    sizes = ", ".join(f"{name} is {' by '.join(map(str, shape))}" for name, shape in ranges.items())
    raise InputError(f"The ranges differ in size: {sizes}. Give each the same rows, or one cell for all.")


def _blank_rows(
    kinds: Mapping[str, PerRow],
    cells: Mapping[str, Cells],
    defaults: Mapping[str, Floats],
    shape: tuple[int, ...],
) -> NDArray[np.bool_]:
    """Which rows are to give a blank, and not an error: those with nothing in any range.

    Where the required arguments are all single cells, a row is blank only if all its data are.
    """
    required = [cells[name] for name in kinds if name not in defaults]
    edges = [array for array in required if 1 < array.size < np.prod(shape)]
    if edges:
        # A blank along either edge of a grid blanks its whole row or column.
        return np.asarray(reduce(np.logical_or, map(_blanks, edges)))
    if required and all(array.size == 1 for array in required):
        data = [cells[name] for name, kind in kinds.items() if kind.is_data]
    else:
        data = [array for name, array in cells.items() if array.size != 1 and kinds[name].fills_rows]
    if not data:
        return np.array(False)
    first, *others = np.broadcast_arrays(*data)
    is_all_blank = _blanks(first)
    for column in others:
        # Only the rows that are blank so far need a look, and they are few.
        is_all_blank[is_all_blank] = _blanks(column[is_all_blank])
    return is_all_blank


def _blanks(cells: Cells) -> NDArray[np.bool_]:
    if cells.dtype == np.float64:
        return np.asarray(np.isnan(cells))
    return np.array([is_blank(cell) for cell in cells.flat], dtype=bool).reshape(cells.shape)
