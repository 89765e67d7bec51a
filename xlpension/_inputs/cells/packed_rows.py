"""The rows of a text file, kept in about the memory that the file takes."""

from array import array
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

BLOCK = 4096
# Text that holds this is refused, so it can part the cells.
_GAP = "\0"
_BLOCKS_KEPT = 3


class PackedRows(Sequence[Sequence[object]]):
    """Each column of each block of rows is one string. `with_breaks` are the rows with a line break."""

    def __init__(self) -> None:
        self.with_breaks: list[int] = []
        self.cells = 0
        self._blocks: list[list[str]] = []
        self._widths = array("q")
        self._unpacked: dict[int, list[list[str]]] = {}

    def add_block(self, rows: Sequence[Sequence[str]]) -> None:
        """Only the last may be short."""
        columns = [_GAP.join(cells) for cells in zip_longest(*rows, fillvalue="")]
        if any(map(_has_break, columns)):
            self.with_breaks += [at for at, cells in enumerate(rows, len(self)) if _has_break("".join(cells))]
        self._blocks.append(columns)
        self._widths.extend(map(len, rows))
        self.cells += len(columns) * len(rows)

    def __len__(self) -> int:
        return len(self._widths)

    def __getitem__(self, row: Any) -> Any:  # noqa: ANN401
        if isinstance(row, slice):
            return [self[each] for each in range(len(self))[row]]
        block, at = divmod(range(len(self))[row], BLOCK)
        columns = self._unpacked.pop(block, None) or [each.split(_GAP) for each in self._blocks[block]]
        self._unpacked[block] = columns
        if len(self._unpacked) > _BLOCKS_KEPT:
            del self._unpacked[next(iter(self._unpacked))]
        return [cells[at] for cells in columns[: self._widths[row]]]

    def column(self, column: int) -> list[object]:
        cells: list[object] = []
        for columns in self._blocks:
            count = min(BLOCK, len(self) - len(cells))
            cells += columns[column].split(_GAP) if column < len(columns) else [""] * count
        return cells

    def wider_than(self, width: int) -> list[int]:
        return list(np.flatnonzero(np.array(self._widths) > width).tolist())


def _has_break(text: str) -> bool:
    return "\n" in text or "\r" in text
