"""Stand-ins for the SciPy functions that the plain calculations use. They share no code with the package."""

import math
from itertools import pairwise

from numpy.polynomial.legendre import leggauss

_NODES, _WEIGHTS = (array.tolist() for array in leggauss(12))
_INTEGRAL_TOLERANCE = 1e-12


def brentq(function, low, high, xtol=2e-12):
    """A root between low and high, by Ridders' method, which is nearly as quick as Brent's."""
    at_low, at_high = function(low), function(high)
    if at_low * at_high > 0:
        raise ValueError("The function has the same sign at both ends.")
    while at_low != 0 and at_high != 0 and high - low > xtol + 4 * math.ulp(high):
        middle = (low + high) / 2
        at_middle = function(middle)
        step = (middle - low) * at_middle / math.sqrt(at_middle**2 - at_low * at_high)
        guess = middle + step if at_low > 0 else middle - step
        # A guess at an end would not narrow the bracket.
        guess = min(max(guess, low + xtol / 2), high - xtol / 2)
        for position, value in ((middle, at_middle), (guess, function(guess))):
            if low < position < high and value * at_low > 0:
                low, at_low = position, value
            elif low < position < high:
                high, at_high = position, value
    return low if abs(at_low) < abs(at_high) else high


def quad(function, low, high, args=(), points=()):
    """An integral, by Gauss and Legendre's rule between the `points` where the function bends.

    SciPy gives its error too, which no test reads.
    """

    def by_the_rule(start, end):
        middle, half = (start + end) / 2, (end - start) / 2
        values = (function(middle + half * node, *args) for node in _NODES)
        return half * sum(weight * value for weight, value in zip(_WEIGHTS, values, strict=True))

    def refined(start, end, whole):
        middle = (start + end) / 2
        left, right = by_the_rule(start, middle), by_the_rule(middle, end)
        if abs(left + right - whole) <= _INTEGRAL_TOLERANCE * max(abs(whole), 1):
            return left + right
        return refined(start, middle, left) + refined(middle, end, right)

    edges = [low, *sorted(point for point in points if low < point < high), high]
    return sum(refined(start, end, by_the_rule(start, end)) for start, end in pairwise(edges)), None
