"""Increasing functions that are made of straight lines and pass through 0, and so invert exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats


@dataclass(frozen=True)
class Line:
    """Each slope holds from its knot to the next, and the last for ever."""

    knots: Floats
    values: Floats
    slopes: Floats

    @classmethod
    def bending(cls, slope: float, knots: Floats, changes: Floats) -> Self:
        """It starts with `slope`, which changes by so much at each knot."""
        at, which = np.unique(np.append(0.0, knots), return_inverse=True)
        slopes = np.cumsum(np.bincount(which, np.append(slope, changes)), dtype=np.float64)
        return cls(at, np.append(0.0, np.cumsum(slopes[:-1] * np.diff(at))), slopes)

    @property
    def changes(self) -> Floats:
        return np.diff(self.slopes, prepend=0.0)


class Lines:
    """Several such functions, and which of them each element follows."""

    def __init__(self, lines: Sequence[Line], kinds: NDArray[np.intp]) -> None:
        self._knots, self._values, self._slopes = map(
            np.concatenate, zip(*(vars(each).values() for each in lines), strict=True)
        )
        sizes = np.array([each.knots.size for each in lines])
        self._first, self._last = (np.cumsum(sizes) - sizes)[kinds], (np.cumsum(sizes) - 1)[kinds]
        self._halvings = int(sizes.max()).bit_length()

    def at(self, x: Floats) -> Floats:
        piece = self._piece(self._knots, x)
        return np.asarray(self._values[piece] + self._slopes[piece] * (x - self._knots[piece]))

    def inverse(self, y: Floats) -> Floats:
        piece = self._piece(self._values, y)
        return np.asarray(self._knots[piece] + (y - self._values[piece]) / self._slopes[piece])

    def _piece(self, edges: Floats, at: Floats) -> NDArray[np.intp]:
        piece = self._first
        for power in reversed(range(self._halvings)):
            further = np.minimum(piece + (1 << power), self._last)
            piece = np.where(edges[further] <= at, further, piece)
        return np.asarray(piece)
