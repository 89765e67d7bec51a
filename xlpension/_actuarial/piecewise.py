"""Increasing functions that are made of straight pieces and pass through 0, and so can be inverted exactly.

What an amount leaves after progressive tax is such a function. Its inverse gives the amount that is needed
before tax, with no search for a root.

Nearly all the work is in finding the piece that each amount falls in. A binary search does that. For many
amounts there is a fast path: a table, made once, that gives the piece for each step of a fixed grid. Only an
amount whose step holds the edge of a piece still needs a search.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats

# The number of the piece that each amount falls in.
Pieces = NDArray[np.intp]

# The grid runs from 1 to 2^40, with 32 steps to each doubling. An amount's step is read from the top bits of
# its float: the exponent, which is stored plus 1023, and the first 5 of the 52 bits of the fraction.
_STEPS_TO_A_DOUBLING = 2**5
_GRID_SHIFT = 52 - 5
_GRID_START = 1023 * _STEPS_TO_A_DOUBLING
_GRID_STEPS = 40 * _STEPS_TO_A_DOUBLING
# With no more amounts than this to each line, the grid's tables would take longer to make than they save.
_AMOUNTS_WORTH_A_GRID = 200
# The fast path takes this many amounts at a time, which keeps its working arrays small.
_BLOCK = 50_000


@dataclass(frozen=True)
class Line:
    """One such function: f(x) = values[k] + slopes[k] × (x - knots[k]), where x falls in piece k.

    Piece k runs from knots[k] to the next knot. The first knot is 0, and the last piece has no end.
    """

    knots: Floats
    values: Floats
    slopes: Floats

    @classmethod
    def bending(cls, slope: float, knots: Floats, changes: Floats) -> Self:
        """The line that leaves 0 with this slope, to which each change is added from its knot onwards.

        The knots may come in any order. Changes at the same knot are added together.
        """
        sorted_knots, piece_of_change = np.unique(np.append(0.0, knots), return_inverse=True)
        slopes = np.cumsum(np.bincount(piece_of_change, np.append(slope, changes)), dtype=np.float64)
        values = np.append(0.0, np.cumsum(slopes[:-1] * np.diff(sorted_knots)))
        return cls(sorted_knots, values, slopes)

    @cached_property
    def grid_by_knots(self) -> Pieces:
        """The piece in which each step of the grid starts, when the grid is laid along x."""
        return _pieces_on_grid(self.knots)

    @cached_property
    def grid_by_values(self) -> Pieces:
        """The piece in which each step of the grid starts, when the grid is laid along f(x)."""
        return _pieces_on_grid(self.values)


def _pieces_on_grid(edges: Floats) -> Pieces:
    """The piece in which each step of the grid starts, and after those the last piece."""
    steps = np.arange(_GRID_STEPS + 1, dtype=np.int64)
    starts = ((steps + _GRID_START) << _GRID_SHIFT).view(np.float64)
    # The first step takes every amount below the grid, and the last step every amount above it.
    starts[0] = 0
    starts[-1] = np.inf
    return edges.searchsorted(starts, "right") - 1


class _Grid(NamedTuple):
    """The fast path's table for several lines, which follow one another in each array."""

    first_piece: Pieces
    has_edge: NDArray[np.bool_]

    @classmethod
    def of(cls, line_grids: Sequence[Pieces], line_starts: Pieces) -> Self:
        """Join the lines' own tables, numbering their pieces as `Lines` does."""
        first_piece = np.concatenate(
            [pieces + start for pieces, start in zip(line_grids, line_starts[:-1], strict=True)]
        )
        return cls(first_piece, np.diff(first_piece) > 0)

    def pieces(self, edges: Floats, amounts: Floats, line_numbers: NDArray[np.intp]) -> Pieces:
        """The piece that each amount falls in, on the line that `line_numbers` gives it."""
        steps = ((amounts.view(np.int64) >> _GRID_SHIFT) - _GRID_START).clip(0, _GRID_STEPS - 1)
        steps += line_numbers * (_GRID_STEPS + 1)
        pieces = self.first_piece[steps]
        to_search = np.flatnonzero(self.has_edge[steps])
        last_pieces = self.first_piece[steps[to_search] + 1]
        pieces[to_search] = _search(edges, amounts[to_search], pieces[to_search], last_pieces)
        return np.asarray(pieces)


class Lines:
    """Several such functions, applied to an array of amounts in which each amount has its own function.

    `line_numbers` has the position in `lines` of each amount's function. The lines' arrays are joined end
    to end, so that one number names both a line and a piece of it.
    """

    def __init__(self, lines: Sequence[Line], line_numbers: NDArray[np.intp]) -> None:
        self._line_numbers = line_numbers
        self._knots = np.concatenate([line.knots for line in lines])
        self._values = np.concatenate([line.values for line in lines])
        self._slopes = np.concatenate([line.slopes for line in lines])
        # Each line's first piece, and after those the number of pieces in all.
        self._line_starts = np.cumsum([0, *(line.knots.size for line in lines)])
        self._are_all_straight = self._knots.size == len(lines)
        self._grid_by_knots: _Grid | None = None
        self._grid_by_values: _Grid | None = None
        if line_numbers.ndim == 1 and line_numbers.size > _AMOUNTS_WORTH_A_GRID * len(lines):
            self._grid_by_knots = _Grid.of([line.grid_by_knots for line in lines], self._line_starts)
            self._grid_by_values = _Grid.of([line.grid_by_values for line in lines], self._line_starts)

    def on(self, line_numbers: NDArray[np.intp]) -> Self:
        """The same functions for another array of amounts, without making their tables again."""
        other = copy(self)
        other._line_numbers = line_numbers
        return other

    def at(self, x: Floats) -> Floats:
        """f(x) = value + slope × (x - knot), on the piece that x falls in."""
        return self._apply(self._value_on_piece, x, self._knots, self._grid_by_knots)

    def slope(self, x: Floats) -> Floats:
        """f'(x). At a knot, it is the slope of the piece that starts there."""
        return self._apply(lambda piece, _: self._slopes[piece], x, self._knots, self._grid_by_knots)

    def inverse(self, y: Floats) -> Floats:
        """The x at which f(x) = y, which is knot + (y - value) / slope on the piece that reaches y."""
        return self._apply(self._inverse_on_piece, y, self._values, self._grid_by_values)

    def _value_on_piece(self, piece: Pieces, x: Floats) -> Floats:
        """The formula of `at`, once the pieces are known."""
        return np.asarray(self._values[piece] + self._slopes[piece] * (x - self._knots[piece]))

    def _inverse_on_piece(self, piece: Pieces, y: Floats) -> Floats:
        """The formula of `inverse`, once the pieces are known."""
        return np.asarray(self._knots[piece] + (y - self._values[piece]) / self._slopes[piece])

    def _apply(
        self, formula: Callable[[Pieces, Floats], Floats], amounts: Floats, edges: Floats, grid: _Grid | None
    ) -> Floats:
        """Find each amount's piece, among pieces that start at these edges, and apply the formula there."""
        line_numbers = self._line_numbers
        if self._are_all_straight:
            # Each line is one piece, so a line's number is also its piece's.
            return np.asarray(formula(line_numbers, amounts))
        if grid is None or np.shape(amounts) != line_numbers.shape:
            pieces = _search(
                edges, amounts, self._line_starts[line_numbers], self._line_starts[line_numbers + 1] - 1
            )
            return np.asarray(formula(pieces, amounts))
        results = np.empty(amounts.size)
        for start in range(0, amounts.size, _BLOCK):
            rows = slice(start, start + _BLOCK)
            results[rows] = formula(grid.pieces(edges, amounts[rows], line_numbers[rows]), amounts[rows])
        return results


def _search(edges: Floats, amounts: Floats, piece: Pieces, last_piece: Pieces) -> Pieces:
    """For each amount, the last piece from `piece` to `last_piece` whose edge is not above the amount.

    This is a binary search of all the amounts at once. Each moves forward by strides that halve, and takes
    a stride only if it does not overshoot.
    """
    widest_range = int(np.max(last_piece - piece, initial=0))
    for power in reversed(range(widest_range.bit_length())):
        further = np.minimum(piece + 2**power, last_piece)
        piece = np.where(edges[further] <= amounts, further, piece)
    return np.asarray(piece)
