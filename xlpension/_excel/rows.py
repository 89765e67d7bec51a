"""Line a call's arguments up row by row, and tell good rows from blank and bad ones."""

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
    """`defaults` has an entry for each optional argument. A "row" of a horizontal range is a column."""

    def __init__(
        self,
        kinds: Mapping[str, PerRow],
        given: Mapping[str, object],
        defaults: Mapping[str, Floats],
        crosses: bool,
    ) -> None:
        cells = {name: kind.cells(given[name]) for name, kind in kinds.items()}
        self._shape = _common_shape(cells, crosses)
        self._blank = self._per_row(_blank_rows(kinds, cells, defaults, self._shape))
        self._faults: defaultdict[int, list[str]] = defaultdict(list)
        values = {}
        for name, kind in kinds.items():
            shape = cells[name].shape
            read, faults = kind.read(cells[name].ravel(), defaults.get(name))
            values[name] = self._per_row(read.reshape(shape))
            if faults:
                sources = self._per_row(np.arange(read.size).reshape(shape))
                for row in np.flatnonzero(np.isin(sources, list(faults)) & ~self._blank).tolist():
                    self._faults[row].append(f"{name}{_place(sources[row], shape)}: {faults[sources[row]]}")
        self._good = ~self._blank
        self._good[list(self._faults)] = False
        self.numbers = {name: each[self._good] for name, each in values.items()}

    def set_aside(self, faults: Mapping[int, tuple[str, str]]) -> None:
        """`faults` counts the good rows."""
        rows = np.flatnonzero(self._good)
        for at, (name, fault) in faults.items():
            self._faults[rows[at]].append(f"{name}{_place(rows[at], self._shape)}: {fault}")
        self._good[rows[list(faults)]] = False
        self.numbers = {name: each[self._good[rows]] for name, each in self.numbers.items()}

    def refuse_bad_rows(self) -> None:
        reasons = list(dict.fromkeys(fault for row in sorted(self._faults) for fault in self._faults[row]))
        if len(reasons) > _MOST_REASONS:
            reasons[_MOST_REASONS:] = [f"There are {len(reasons) - _MOST_REASONS:,} more."]
        if reasons:
            raise InputError(*reasons)

    def spread(self, results: Floats, no_result: str) -> object:
        """The good rows' results, with the blanks and errors between them, in the arguments' shape."""
        if self._good.all() and np.isfinite(results).all():
            return np.broadcast_to(results, self._good.shape).reshape(self._shape).tolist()
        cells = np.full(self._good.shape, "", dtype=object)
        cells[self._good] = results
        # xlwings would show NaN as a blank.
        for row in np.flatnonzero(self._good)[~np.isfinite(results)]:
            cells[row] = f"#NUM! {no_result}"
        for row, faults in self._faults.items():
            cells[row] = error_text(*faults)
        return cells.reshape(self._shape).tolist()

    def _per_row(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.broadcast_to(np.atleast_2d(values), (1, 1, *self._shape)[-2:]).ravel()


def _place(at: int, shape: tuple[int, ...]) -> str:
    rows, columns = (1, 1, *shape)[-2:]
    row, column = divmod(at, columns)
    place = f", row {row + 1}" * (rows > 1) + f", column {column + 1}" * (columns > 1)
    return place and f"{place} of its range"


def _common_shape(cells: Mapping[str, Cells], crosses: bool) -> tuple[int, ...]:
    ranges = {name: np.atleast_2d(each).shape for name, each in cells.items() if each.size != 1}
    if len(set(ranges.values())) <= 1:
        return max(
            (each.shape for each in cells.values()), key=lambda shape: (np.prod(shape) != 1, len(shape))
        )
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
    """Rows with nothing in any range. Where the data are single cells, those must all be blank."""
    needed = [cells[name] for name in kinds if name not in defaults]
    if edges := [each for each in needed if 1 < each.size < np.prod(shape)]:
        # A blank along either edge of a grid blanks its whole row or column.
        return np.asarray(reduce(np.logical_or, map(_blanks, edges)))
    data = [cells[name] for name, kind in kinds.items() if kind.is_data]
    if not needed or any(each.size != 1 for each in needed):
        data = [each for name, each in cells.items() if each.size != 1 and kinds[name].fills_rows]
    if not data:
        return np.array(False)
    first, *others = np.broadcast_arrays(*data)
    blank = _blanks(first)
    for column in others:
        blank[blank] = _blanks(column[blank])
    return blank


def _blanks(cells: Cells) -> NDArray[np.bool_]:
    if cells.dtype == np.float64:
        return np.asarray(np.isnan(cells))
    return np.array([is_blank(cell) for cell in cells.flat], dtype=bool).reshape(cells.shape)
