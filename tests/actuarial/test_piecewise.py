"""Functions of straight pieces, on enough amounts to take the fast path."""

import numpy as np
import pytest

from xlpension._actuarial.piecewise import Line, Lines


def test_many_amounts_each_fall_in_their_own_piece():
    """The fast path reads a float's 64 bits, and a browser's default integer has only 32."""
    knots, values = np.array([0.0, 1e3, 1e6, 1e12]), np.array([0.0, 1e3, 500_500, 250_000_250_500])
    line = Line(knots, values, np.array([1, 0.5, 0.25, 0.25]))
    amounts = np.geomspace(0.01, 1e12, 5000)
    lines = Lines([line], np.zeros(amounts.size, np.intp))
    expected = np.interp(amounts, knots, values)
    assert lines.at(amounts) == pytest.approx(expected, rel=1e-12)
    assert lines.inverse(expected) == pytest.approx(amounts, rel=1e-12)
