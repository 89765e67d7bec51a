"""Results as CSV, made a block of rows at a time as bytes, since formatting each cell in Python is slow.

Cells are held in matrices of bytes, with a row for each line of the file. Short cells are filled out with
the byte PAD, which is deleted as the block is written.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.progress import advance
from xlpension._inputs.cells.texts import BLOCK, PAD, Bytes, Texts

# A column takes a slice of the rows, and gives their cells as matrices that are to be set side by side.
CsvColumn = Callable[[slice], list[Bytes]]
NO_AND_YES = ("no", "yes")

# A spreadsheet runs a cell that starts with one of these. The last four are the first four in full width.
_FORMULA_STARTS = frozenset("=+-@\uff1d\uff0b\uff0d\uff20")
# In UTF-8, each of those starts with one of these bytes.
_FORMULA_BYTES = b"=+-@\xef"
# A spreadsheet that expects semicolons or tabs ignores our quotes, and starts a cell after any of these.
_CELL_START = re.compile(r"(?<=[;\t\r\n])")
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_IS_LETTER_OR_DIGIT = np.array([bytes([code]).isalnum() for code in range(256)])
_LARGEST_EXACT = 2.0**51


def write_columns(columns: Mapping[str, CsvColumn], count: int, stream: BinaryIO) -> None:
    """Write a line of headings, which are the keys of `columns`, and then `count` rows."""
    stream.write(f"{','.join(columns)}\r\n".encode())
    for start in range(0, count, BLOCK):
        size = min(BLOCK, count - start)
        rows = slice(start, start + size)
        comma = _repeated(b",", size)
        parts = []
        for cells in columns.values():
            parts += [*cells(rows), comma]
        # The line's end takes the place of the last comma.
        parts[-1] = _repeated(b"\r\n", size)
        stream.write(_side_by_side(parts).tobytes().translate(None, bytes([PAD])))
        advance(size / count)


def text_column(texts: Sequence[str]) -> CsvColumn:
    """A column of text, which is quoted where CSV needs that, and which no spreadsheet runs as a formula."""
    packed = Texts.of(texts)

    def cells(rows: slice) -> list[Bytes]:
        block = packed[rows]
        matrix = block.matrix()
        may_be_formula = _rows_with_any(matrix, _FORMULA_BYTES) & ~_IS_LETTER_OR_DIGIT[matrix[:, 0]]
        # These few rows are left to Python. The others need at most a pair of quotes, for a comma.
        needs_care = _rows_with_any(matrix, b'";\t\r\n') | may_be_formula
        needs_quotes = _rows_with_any(matrix, b",") & ~needs_care
        quotes = np.where(needs_quotes, ord('"'), PAD).astype(np.uint8)[:, None]
        made_safe = [_quoted(as_text(text)) for text in block[needs_care]]
        return _with_rows_replaced([quotes, matrix, quotes], needs_care, made_safe)

    return cells


def flag_column(flags: NDArray[np.bool_]) -> CsvColumn:
    """A column of no and yes."""
    words = Texts.of(NO_AND_YES).matrix()[:, : len("yes")]
    return lambda rows: [words.take(flags[rows], axis=0)]


def number_column(values: Floats, decimals: int) -> CsvColumn:
    """A column of numbers, with the digits that Python's own format would give. NaN is a blank."""
    point = b"." if decimals > 0 else b""

    def cells(rows: slice) -> list[Bytes]:
        units, needs_python = in_units(values[rows], decimals)
        digits = _digits(units.astype(np.int64), decimals + 1)
        width = digits.shape[1]
        whole_digits = width - decimals
        # Leading zeros become PAD, all but the one just before the point. PAD has every bit set.
        for place in range(whole_digits - 1):
            is_leading_zero = units < 10.0 ** (width - 1 - place)
            digits[:, place] |= is_leading_zero * np.uint8(PAD)
        parts = [digits[:, :whole_digits], _repeated(point, len(units)), digits[:, whole_digits:]]
        formatted = [
            "" if math.isnan(value) else f"{value:.{decimals}f}"
            for value in values[rows][needs_python].tolist()
        ]
        return _with_rows_replaced(parts, needs_python, formatted)

    return cells


def in_units(values: Floats, decimals: int) -> tuple[Floats, NDArray[np.bool_]]:
    """Round each value to whole units of its last decimal, so that 12.34 is 1234 for two decimals.

    The second array marks the values that only Python can be sure to get right, whose units are given as 0.
    They are those that are negative, not finite, very large, or very near half a unit.
    """
    with np.errstate(invalid="ignore", over="ignore"):
        scaled = values * 10.0**decimals
        units = np.rint(scaled)
        # Scaling rounds too, so it could carry a figure across a half.
        is_clear_of_a_half = 0.5 - np.abs(scaled - units) > scaled / _LARGEST_EXACT
        needs_python = ~is_clear_of_a_half | np.signbit(scaled)
    units[needs_python] = 0
    return units, needs_python


def as_text(text: str) -> str:
    """The text, with an apostrophe wherever a spreadsheet might otherwise start a formula."""
    if _FORMULA_STARTS.isdisjoint(text):
        return text
    first, *later_cells = _CELL_START.split(text)
    # The whole text is tested for the first cell, since a formula may follow a leading tab or line break.
    opening = f"'{first}" if _starts_formula(text) else first
    return opening + "".join(f"'{cell}" if _starts_formula(cell) else cell for cell in later_cells)


def _starts_formula(text: str) -> bool:
    printable = "".join(filter(str.isprintable, text))
    return printable.lstrip(' "')[:1] in _FORMULA_STARTS


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _rows_with_any(matrix: Bytes, codes: bytes) -> NDArray[np.bool_]:
    """Whether each row holds any of these bytes."""
    has_any = np.zeros(len(matrix), bool)
    all_bytes = matrix.tobytes()
    for code in codes:
        # Most blocks have none, which a search of the plain bytes shows soonest.
        if code in all_bytes:
            has_any[np.flatnonzero(matrix == code) // matrix.shape[1]] = True
    return has_any


def _with_rows_replaced(parts: list[Bytes], rows: NDArray[np.bool_], texts: Sequence[str]) -> list[Bytes]:
    """A column's parts, with `texts` in place of the cells in the marked rows."""
    if not texts:
        return parts
    old = np.hstack(parts)
    new = Texts.of(texts).matrix()
    cells = np.full((len(old), max(old.shape[1], new.shape[1])), PAD, np.uint8)
    cells[:, : old.shape[1]] = old
    cells[rows] = PAD
    cells[rows, : new.shape[1]] = new
    return [cells]


def _side_by_side(parts: Sequence[Bytes]) -> Bytes:
    """The same as np.hstack, but quicker.

    Every line starts as a copy of the first, which settles the parts that repeat, such as the commas. Each
    row of the other parts is then copied as one item, and not byte by byte.
    """
    first_line = np.concatenate([part[0] for part in parts])
    lines = np.tile(first_line, (len(parts[0]), 1))
    ends = np.cumsum([part.shape[1] for part in parts])
    for part, end in zip(parts, ends, strict=True):
        width = part.shape[1]
        is_repeated = part.strides[0] == 0
        if width and not is_repeated:
            lines[:, end - width : end].view(f"V{width}")[:] = part.view(f"V{width}")
    return lines


def _repeated(text: bytes, count: int) -> Bytes:
    """The same text on `count` rows, held in memory once."""
    return np.broadcast_to(np.frombuffer(text, np.uint8), (count, len(text)))


def _digits(units: NDArray[np.int64], least_width: int) -> Bytes:
    """Each number's digits as a row, with zeros in front so that all are as long as the longest."""
    width = max(len(str(units.max())), least_width)
    # The digits are looked up four at a time, from the right.
    groups = np.empty((len(units), math.ceil(width / 4)), np.uint32)
    for place in reversed(range(groups.shape[1])):
        higher = units // 10_000
        groups[:, place] = _four_digits()[units - higher * 10_000]
        units = higher
    return groups.view(np.uint8)[:, -width:]


@cache
def _four_digits() -> NDArray[np.uint32]:
    """The texts 0000 to 9999, each with its four bytes as one item."""
    return np.frombuffer("".join(f"{number:04}" for number in range(10_000)).encode(), np.uint32)
