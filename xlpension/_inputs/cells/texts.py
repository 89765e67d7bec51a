"""A column of text that stays in its file's bytes. A million Python strings would be slow, and large."""

import re
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Positions
from xlpension._base.text_direction import CONTROLS, without_controls

Bytes = NDArray[np.uint8]

# Long columns are worked through this many rows at a time, so that their bytes stay in the processor's cache.
BLOCK = 8192
# UTF-8 never holds this byte, so it can fill out a short text.
PAD = 0xFF
# The most bytes of one text that `Texts.matrix` can give.
WIDEST = 4096
# Setting this bit turns an ASCII capital into its small letter.
SMALL_LETTER_BIT = 0x20
_WIDEST_COMPARED = 64
_WIDEST_SEARCHED = 256
# 2 ** 64 over the golden ratio. Multiplying by it spreads similar numbers far apart.
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# In UTF-8, every space that is not ASCII takes two or three bytes, and starts with one of these.
_UNICODE_SPACE_LEADS = (0xC2, 0xE1, 0xE2, 0xE3)
_DIRECTION_CONTROLS = [control.encode() for control in CONTROLS]


class Texts(Sequence[str]):
    """A sequence of strings, each held as a start and a length in one buffer of UTF-8.

    `data` must end in WIDEST spare bytes, so that `matrix` can take a full width from any start.
    """

    def __init__(self, data: bytes | bytearray, starts: NDArray[Any], lengths: NDArray[Any]) -> None:
        self._data = data
        self._starts = starts
        self.lengths = lengths

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Texts":
        if isinstance(texts, Texts):
            return texts
        encoded = [text.encode(errors="surrogatepass") for text in texts]
        lengths = np.fromiter(map(len, encoded), np.intp, len(encoded))
        return cls(b"".join([*encoded, bytes(WIDEST)]), np.cumsum(lengths) - lengths, lengths)

    @classmethod
    def of_cells(cls, cells: Sequence[object]) -> "Texts":
        """A sheet's cells as a text file would hold them: a blank is "", and 12.0 is "12"."""
        if isinstance(cells, Texts):
            return cells
        return cls.of(_as_written(cells))

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, index: Any) -> Any:  # noqa: ANN401
        """One string for a number. For a slice or an array, more `Texts` that share the same bytes."""
        if isinstance(index, slice | np.ndarray):
            return Texts(self._data, self._starts[index], self.lengths[index])
        start = self._starts.item(index)
        return self._data[start : start + self.lengths.item(index)].decode(errors="surrogatepass")

    def __iter__(self) -> Iterator[str]:
        data = self._data
        for block in self.blocks():
            spans = zip(block._starts.tolist(), block.lengths.tolist(), strict=True)
            yield from [
                data[start : start + length].decode("utf-8", "surrogatepass") for start, length in spans
            ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def blocks(self) -> Iterator[Self]:
        """The texts, BLOCK at a time. An empty column gives one empty block, so there is always a result."""
        return (self[start : start + BLOCK] for start in range(0, max(len(self), 1), BLOCK))

    def byte(self, index: int) -> Bytes:
        """One byte of every text: 0 is the first and -1 the last. It is meaningless past a text's end."""
        all_bytes = np.frombuffer(self._data, np.uint8)
        codes: Bytes = all_bytes[self._starts + (index if index >= 0 else self.lengths + index)]
        return codes

    def matrix(self, widest: int = WIDEST) -> Bytes:
        """A row of bytes for each text, as wide as the longest text or `widest`, whichever is less.

        The width is rounded up to a multiple of eight, and shorter texts are filled out with PAD.
        """
        longest = min(int(self.lengths.max(initial=1)), widest)
        width = (longest + 7) // 8 * 8
        # NumPy counts a view's size as its items × their width, and in a browser that must fit in 32 bits.
        if len(self._data) * width <= sys.maxsize:
            rows = self._bytes_from(self._starts, width)
        else:
            rows = np.hstack([self._bytes_from(self._starts + skipped, 8) for skipped in range(0, width, 8)])
        # The bytes past a text's end belong to other cells, so they are covered over.
        rows |= _padding(width).take(self.lengths, axis=0, mode="clip")
        return rows

    def _bytes_from(self, starts: Positions, width: int) -> Bytes:
        """A row of `width` bytes from each of these starts."""
        # Item n of this view is the `width` bytes from byte n on, so one look-up copies all the rows.
        windows: Any = np.ndarray(len(self._data) - width + 1, f"V{width}", self._data, strides=(1,))
        rows: Bytes = windows[starts].view(np.uint8).reshape(-1, width)
        return rows

    def first_equal(self, widest: int = WIDEST) -> Positions:
        """For each text, the position of the first text that is the same, as far as `widest` bytes."""
        # Eight bytes at a time are compared as one number.
        return first_alike(self.matrix(widest).view(np.uint64).T)

    def holds_any(self, stems: Sequence[bytes], widest: int = WIDEST) -> bool:
        """Whether any text may hold one of the `stems`, in small letters or capitals.

        This is a quick first test: it can also be true where other characters only look like a stem.
        """
        for block in self.blocks():
            small_letters = (block.matrix(widest) | SMALL_LETTER_BIT).tobytes()
            if any(stem in small_letters for stem in stems):
                return True
        return False

    def stripped(self) -> "Texts":
        """What `str.strip` gives for each. Only a text that may start or end in a space is decoded."""
        first, last = self.byte(0), self.byte(-1)
        may_have_spaces = (first <= ord(" ")) | (last <= ord(" ")) | np.isin(first, _UNICODE_SPACE_LEADS)
        ending_outside_ascii = np.flatnonzero(last > 127)
        for lead_index in (-2, -3):
            leads = self[ending_outside_ascii].byte(lead_index)
            may_have_spaces[ending_outside_ascii] |= np.isin(leads, _UNICODE_SPACE_LEADS)
        spaced = np.flatnonzero(may_have_spaces & (self.lengths > 0))
        if not spaced.size:
            return self
        starts = self._starts.copy()
        lengths = self.lengths.copy()
        starts[spaced] += lengths[spaced] - [len(text.lstrip().encode()) for text in self[spaced]]
        lengths[spaced] = [len(text.strip().encode()) for text in self[spaced]]
        return Texts(self._data, starts, lengths)

    def without_direction_controls(self) -> "Texts":
        """The texts without Unicode's controls of direction. Few files have any, so most are not decoded."""
        if self._data.isascii():
            return self
        for block in self.blocks():
            content = block.matrix().tobytes()
            # A search for one byte is much the quickest, and rules out nearly every block.
            if any(
                code[0] in content and code[-1] in content and code in content for code in _DIRECTION_CONTROLS
            ):
                return Texts.of(without_controls(text).strip() for text in self)
        return self


def distinct_cells(cells: Sequence[object]) -> tuple[list[object], Positions]:
    """The different cells in the order first met, and for each cell its position in that list.

    So ["F", "M", "F"] gives ["F", "M"] and [0, 1, 0], and a reader need only read each different cell once.
    """
    if isinstance(cells, Texts) and len(cells) and cells.lengths.max() <= _WIDEST_COMPARED:
        firsts = cells.first_equal()
        is_first = firsts == np.arange(len(cells))
        return list(cells[is_first]), (np.cumsum(is_first) - 1)[firsts]
    position_of: dict[object, int] = {}
    different: list[object] = []
    positions = []
    for cell in cells:
        # The type keeps True from passing as 1.
        identity = (type(cell), cell if isinstance(cell, Hashable) else id(cell))
        position = position_of.setdefault(identity, len(different))
        if position == len(different):
            different.append(cell)
        positions.append(position)
    return different, np.array(positions, dtype=np.intp)


def cells_where(cells: Sequence[object], test: Callable[[object], object]) -> NDArray[np.bool_]:
    """Which cells pass the `test`. Each different cell is tested only once."""
    different, which = distinct_cells(cells)
    return np.array([bool(test(cell)) for cell in different], bool)[which]


def cells_matching(
    cells: Sequence[object], pattern: re.Pattern[str], stems: Sequence[bytes]
) -> NDArray[np.bool_]:
    """Which cells are text in which the `pattern` is found.

    Any text that matches must hold one of the `stems`, so a block with none is never made into strings.
    """
    if not isinstance(cells, Texts):
        return np.array([isinstance(cell, str) and bool(pattern.search(cell)) for cell in cells], bool)
    matches_by_block = []
    for block in cells.blocks():
        firsts = block.first_equal(_WIDEST_SEARCHED)
        is_first = firsts == np.arange(len(block))
        different = block[is_first]
        matches = np.zeros(len(block), bool)
        if different.holds_any(stems, _WIDEST_SEARCHED):
            matches[is_first] = [bool(pattern.search(text)) for text in different]
        matches_by_block.append(matches[firsts])
    return np.concatenate(matches_by_block)


def hashed(parts: Iterable[NDArray[np.uint64]], salt: int = 0) -> NDArray[np.uint64]:
    """A hash for each item, where each array in `parts` holds one part of every item.

    Items with the same parts have the same hash, and others seldom do. Another `salt` gives other hashes.
    """
    total: Any = np.uint64(salt)
    for part in parts:
        total = (part ^ total ^ (total >> np.uint64(29))) * _MIXER
    return np.asarray(total)


def first_alike(parts: NDArray[np.uint64]) -> Positions:
    """For each item, the position of the first item that equals it. An item is a column of `parts`.

    This is a hash table, filled for all items at once. Each item goes to the slot that its hash names, and
    the earliest item in a slot holds it. Those that equal the holder are settled. The others have only
    collided with it, and try again with another salt.
    """
    item_count = parts.shape[1]
    firsts = np.empty(item_count, np.intp)
    waiting = np.arange(item_count)
    attempt = 0
    while waiting.size:
        attempt += 1
        slot_bits = waiting.size.bit_length()
        slots = (hashed(parts, salt=attempt) >> np.uint64(64 - slot_bits)).view(np.int64)
        holder_of_slot = np.full(1 << slot_bits, waiting.size)
        np.minimum.at(holder_of_slot, slots, np.arange(waiting.size))
        holders = holder_of_slot[slots]
        collided = np.any([part[holders] != part for part in parts], axis=0)
        firsts[waiting] = waiting[holders]
        waiting = waiting[collided]
        parts = parts[:, collided]
    return firsts


def _as_written(cells: Iterable[object]) -> Iterator[str]:
    for cell in cells:
        if cell is None:
            yield ""
        elif isinstance(cell, float):
            yield f"{cell:.15g}".replace("nan", "")
        else:
            yield str(cell)


@cache
def _padding(width: int) -> Bytes:
    """Row n is n zeros and then PAD. Combined by `|` with a text's bytes, it keeps the first n of them."""
    return np.triu(np.full((width + 1, width), PAD, np.uint8))
