"""The array type that the models work on, and helpers for it."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Positions = NDArray[np.intp]
_Kind = TypeVar("_Kind", bound=np.generic)
_MOST_COMBINATIONS = 1 << 20


def number_or_array(values: Floats) -> Floats | float:
    """A plain float where `values` has no dimensions, and otherwise the array itself."""
    return values if np.ndim(values) else float(values)


def picked(values: NDArray[_Kind], rows: Positions) -> NDArray[_Kind]:
    """The values at the flat positions `rows`. An array of one value stands for every row."""
    return values.take(rows) if np.size(values) > 1 else np.full(rows.size, np.ravel(values)[0])


def distinct(
    arrays: Sequence[Floats], shape: tuple[int, ...]
) -> tuple[Floats, NDArray[np.intp], NDArray[np.intp]]:
    """Find the distinct combinations, or cases, among arrays that broadcast to `shape`.

    A fund's members share few ages and terms, so working each case out once is most of the speed:

        cases, codes, case_of_code = distinct([ages, terms], shape)
        annuities = annuity(*cases)[case_of_code][codes]

    `cases` has a row for each array and a column for each case. `codes` has the given shape, and elements
    of one case share a code. Some codes may be unused, so `case_of_code` gives each code's column in `cases`.
    """
    # Until they are renumbered, the codes can pass 32 bits, which is all that np.intp has in a browser.
    codes = np.zeros(shape, dtype=np.int64)
    code_count = 1
    for array in arrays:
        low, high = array.min(), array.max()
        if low == high:
            continue
        # Each array adds one digit to the code, in a base of as many values as the array can have.
        digits, base = _numbered(array, low, high)
        codes *= base
        codes += digits.reshape(array.shape)
        code_count *= base
        # This frees a number for each member before the next array's are made.
        del digits
        if code_count > _MOST_COMBINATIONS:
            used_codes, renumbered = np.unique(codes, return_inverse=True)
            codes = renumbered.reshape(shape).astype(np.int64, copy=False)
            code_count = used_codes.size
    # For each code, this is the flat position of one element that has it, or -1 if none has.
    example = np.full(code_count, -1, dtype=np.int32)
    example[codes.ravel()] = np.arange(codes.size, dtype=np.int32)
    cases = np.array([np.broadcast_to(array, shape).flat[example[example >= 0]] for array in arrays])
    return cases, codes.astype(np.intp, copy=False), np.cumsum(example >= 0) - 1


def _numbered(array: Floats, low: float, high: float) -> tuple[NDArray[np.int32], int]:
    """Number the values from 0, so that equal values share a number. Also give how many numbers there are."""
    if high - low < _MOST_COMBINATIONS:
        numbers = array.astype(np.int32)
        # Whole numbers, such as ages, can number themselves, which saves a sort.
        if (numbers == array).all():
            numbers -= int(low)
            return numbers, int(high - low) + 1
    values = np.unique(array)
    return values.searchsorted(array).astype(np.int32), values.size
