"""The root finder, against known roots and against SciPy's, whose trials the released top-ups rest on."""

import math
import platform

import numpy as np
import pytest
from scipy.optimize import brentq

from xlpension._base.roots import root_between


@pytest.mark.parametrize(
    ("function", "root"),
    [
        (lambda x: x * x - 2, math.sqrt(2)),
        (lambda x: 3 - math.exp(x), math.log(3)),
        (lambda x: (x - 0.7) ** 9, 0.7),
        (lambda x: -1 if x < 0.3 else 1, 0.3),
        (lambda x: -x, 0),
        (lambda x: x - 1, 1),
        (lambda x: x - 2, 2),
    ],
)
def test_a_known_root_is_found(function, root):
    assert root_between(function, 0.0, 2.0, 1e-12) == pytest.approx(root, abs=1e-12)


def test_a_bracket_with_no_change_of_sign_is_refused():
    with pytest.raises(ValueError, match="same sign"):
        root_between(math.exp, 0.0, 2.0, 1e-12)


def levels_tried(search, seed):
    """The levels that a search tries on a total of cents that rises in steps, as a fund's top-ups do."""
    draw = np.random.default_rng(seed)
    scale, start, power = draw.uniform([1, 0, 0.5], [10 ** (2 + seed % 7), 1, 3], (1 + seed % 40, 3)).T

    def total(level):
        return float(np.round(scale * np.maximum(level - start, 0) ** power).sum())

    limit = math.floor(total(2.0) * draw.uniform()) + 0.5
    tried = []

    def excess(level):
        tried.append(level)
        return total(level) - limit

    search(excess)
    return tried


@pytest.mark.skipif(
    platform.machine() not in ("x86_64", "AMD64"),
    reason="On other processors, SciPy's compiler may round a product and a sum as one.",
)
@pytest.mark.parametrize("tolerance", [1e-6, 1e-10, 1e-15])
def test_it_tries_the_levels_that_scipy_does(tolerance):
    for seed in range(200):
        ours = levels_tried(lambda excess: root_between(excess, 0.0, 2.0, tolerance), seed)
        theirs = levels_tried(lambda excess: brentq(excess, 0.0, 2.0, xtol=tolerance, maxiter=500), seed)
        assert ours == theirs
