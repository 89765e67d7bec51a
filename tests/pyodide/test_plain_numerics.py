"""The stand-ins for SciPy, against answers that are known exactly."""

import math

import pytest

from tests.pyodide.plain_numerics import brentq, quad


@pytest.mark.parametrize(
    ("function", "root"),
    [(lambda x: x * x - 2, math.sqrt(2)), (lambda x: 5 - x, 5), (lambda x: -1 if x < 0.3 else 1, 0.3)],
)
def test_a_root_is_found_in_a_very_wide_bracket(function, root):
    assert brentq(function, 0, 1e12) == pytest.approx(root, abs=1e-11)


def test_an_integral_is_right_whether_or_not_its_bend_is_named():
    assert quad(math.exp, 0, 30)[0] == pytest.approx(math.expm1(30), rel=1e-12)
    for points in ((), (1, 7)):
        area = quad(lambda x, bend: abs(x - bend), 0, 3, (1,), points)[0]
        assert area == pytest.approx(2.5, rel=1e-10)
