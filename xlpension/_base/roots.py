"""Find where a function of one number crosses zero. SciPy would do it, but a browser has no SciPy."""

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

# Two positions that differ by less than this share of their size differ only by float error.
_FLOAT_ERROR = 4 * sys.float_info.epsilon


class _Point(NamedTuple):
    position: float
    value: float


def root_between(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """A position within `tolerance` of where the function changes sign, which it must between low and high.

    This is Brent's method. It interpolates while that closes in quickly, and otherwise halves the bracket.
    It tries the same positions as SciPy's `brentq`. Keep it so, since a top-up's last cent can rest on them.
    """
    previous, best = _Point(low, function(low)), _Point(high, function(high))
    if previous.value == 0:
        return low
    if best.value == 0:
        return high
    if (previous.value < 0) == (best.value < 0):
        raise ValueError(f"The function has the same sign at {low} and at {high}.")
    while True:
        # The root lies between `best` and `opposite`, and the value at `best` is the nearer to zero.
        if (previous.value < 0) != (best.value < 0):
            opposite = previous
            step = step_before = best.position - previous.position
        if abs(opposite.value) < abs(best.value):
            previous, best, opposite = best, opposite, best
        least_step = (tolerance + _FLOAT_ERROR * abs(best.position)) / 2
        to_middle = (opposite.position - best.position) / 2
        if best.value == 0 or abs(to_middle) < least_step:
            return best.position

        is_closing_in = abs(step_before) > least_step and abs(best.value) < abs(previous.value)
        proposed = _interpolated_step(previous, best, opposite) if is_closing_in else math.inf
        # A step must be under half of the one before last, and stay in the nearer three quarters.
        if 2 * abs(proposed) < min(abs(step_before), 3 * abs(to_middle) - least_step):
            step_before, step = step, proposed
        else:
            step_before = step = to_middle
        position = best.position + (step if abs(step) > least_step else math.copysign(least_step, to_middle))
        previous, best = best, _Point(position, function(position))


def _interpolated_step(previous: _Point, best: _Point, opposite: _Point) -> float:
    """The step from `best` to the zero of a line through two points, or of a curve where there are three."""
    if previous.position == opposite.position:
        return -best.value * (best.position - previous.position) / (best.value - previous.value)
    slope_to_previous = (previous.value - best.value) / (previous.position - best.position)
    slope_to_opposite = (opposite.value - best.value) / (opposite.position - best.position)
    return (
        -best.value
        * (opposite.value * slope_to_opposite - previous.value * slope_to_previous)
        / (slope_to_opposite * slope_to_previous * (opposite.value - previous.value))
    )
