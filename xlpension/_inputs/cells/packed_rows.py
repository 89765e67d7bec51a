"""The rows of a text file, kept in about the memory that the file takes."""

from array import array
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Positions
from xlpension._inputs.cells.texts import WIDEST, Texts

# A file that holds this character is refused, so it is safe to end each cell with it.
_GAP = "\0"


class PackedRows(Sequence[Sequence[object]]):
    """All of a file's cells as UTF-8, end to end, with a gap of one byte after each.

    `_cell_starts` holds the byte at which each cell starts, and `_row_starts` the number of each row's first
    cell. Both have one more entry at the end, for where the next would start. `with_breaks` lists the rows
    that have a line break inside a cell.
    """

    def __init__(self) -> None:
        self.with_breaks: list[int] = []
        # `Texts` needs these spare bytes after the last cell.
        self._data = bytearray(WIDEST)
        self._cell_starts = array("i", [0])
        self._row_starts = array("i", [0])

    def add_rows(self, rows: Sequence[Sequence[str]]) -> None:
        """Add rows that have been split into strings."""
        text = _GAP.join([*chain.from_iterable(rows), ""])
        if _has_break(text):
            numbered_rows = enumerate(rows, start=len(self))
            self.with_breaks += [row for row, cells in numbered_rows if _has_break("".join(cells))]
        data = text.encode()
        gaps = np.flatnonzero(np.frombuffer(data, np.uint8) == ord(_GAP))
        self.add_split(data, gaps, np.cumsum([len(cells) for cells in rows]))

    def add_split(self, data: bytes | bytearray, gaps: Positions, row_ends: Positions) -> None:
        """Add rows that are still bytes.

        `gaps` holds the position in `data` of the byte after each cell, and `row_ends` the count of cells up
        to the end of each row.
        """
        self._row_starts.frombytes((row_ends + self.cell_count).astype(np.intc).tobytes())
        self._cell_starts.frombytes((gaps + (self._cell_starts[-1] + 1)).astype(np.intc).tobytes())
        # The new bytes go in ahead of the spare ones.
        self._data[-WIDEST:-WIDEST] = data

    @property
    def cell_count(self) -> int:
        return self._row_starts[-1]

    @property
    def widths(self) -> NDArray[np.intc]:
        """The count of cells in each row."""
        return np.diff(np.asarray(self._row_starts))

    def __len__(self) -> int:
        return len(self._row_starts) - 1

    def __getitem__(self, index: Any) -> Any:  # noqa: ANN401
        # A range deals with negative and bad indices just as a list would.
        all_rows = range(len(self))
        if isinstance(index, slice):
            return [self[row] for row in all_rows[index]]
        row = all_rows[index]
        cells = range(self._row_starts[row], self._row_starts[row + 1])
        starts = self._cell_starts
        return [self._data[starts[cell] : starts[cell + 1] - 1].decode() for cell in cells]

    def column(self, column: int, rows: Positions) -> Texts:
        """The column's cells in `rows`, which are in rising order. A row that is too short gives ""."""
        row_starts = np.asarray(self._row_starts)
        cell_starts = np.asarray(self._cell_starts)
        are_consecutive = len(rows) > 1 and rows[-1] - rows[0] == len(rows) - 1
        if are_consecutive:
            first_cells = row_starts[rows[0] : rows[-1] + 2]
            width = first_cells[1] - first_cells[0]
            # Where all rows have one width, the column is a slice with that step, which needs no copy.
            if width > column and (np.diff(first_cells) == width).all():
                top_cell = first_cells[0] + column
                starts = cell_starts[top_cell::width][: len(rows)]
                next_starts = cell_starts[top_cell + 1 :: width][: len(rows)]
                return Texts(self._data, starts, next_starts - starts - 1)
        cells = row_starts[rows] + np.intp(column)
        starts = cell_starts.take(cells, mode="clip")
        lengths = cell_starts.take(cells + 1, mode="clip") - starts - 1
        is_past_the_row = cells >= row_starts[1:][rows]
        lengths[is_past_the_row] = 0
        return Texts(self._data, starts, lengths)


def _has_break(text: str) -> bool:
    return "\n" in text or "\r" in text
