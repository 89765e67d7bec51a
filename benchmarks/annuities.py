"""Temporary annuities beside two peers. It needs `pip install ".[peers]"`."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyliferisk
from actuarialmath import SULT

from benchmarks.timing import in_turn, seconds
from xlpension import life_table

_COUNT = 100_000


def measure(_: Path) -> Iterator[str]:
    draw = np.random.default_rng(6)
    ages, terms = draw.integers(20, 65, _COUNT), draw.integers(1, 41, _COUNT)
    pairs, table = list(zip(ages.tolist(), terms.tolist(), strict=True)), life_table("sult")

    def ours() -> object:
        return life_table("sult").annuity(ages, 0.05, term=terms)

    def by_pyliferisk() -> list[float]:
        columns = pyliferisk.Actuarial(nt=[0, *(1000 * table.qx)], i=0.05)
        return [pyliferisk.aaxn(columns, age, term) for age, term in pairs]

    def by_actuarialmath() -> list[float]:
        life = SULT(i=0.05)
        return [life.temporary_annuity(age, t=term) for age, term in pairs]

    np.testing.assert_allclose(ours(), by_pyliferisk(), rtol=1e-9)
    took, peer = in_turn(ours, by_pyliferisk)
    yield f"{_COUNT:,} temporary annuities: {peer / took:.1f} times as fast as pyliferisk ({took:.4f} s)"
    slow = seconds(lambda: np.testing.assert_allclose(by_actuarialmath(), ours(), rtol=1e-7), 1)
    yield f"The same: {slow / took:,.0f} times as fast as actuarialmath"
