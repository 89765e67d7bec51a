"""The scenario generator beside pyesg's, and the whole study beside NumPy's draws."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyesg

from benchmarks.timing import in_a_process, in_turn, seconds
from xlpension import designs
from xlpension._designs.model import scenarios
from xlpension._designs.model.assumptions import Assumptions
from xlpension._designs.model.curve import SmoothCurve


def _generator() -> scenarios.ScenarioGenerator:
    scenarios._fitted_grid_and_bond.cache_clear()
    return scenarios.ScenarioGenerator(Assumptions(), SmoothCurve(0.065, 0.075, 3), 420, np.ones(41 * 12))


def _whole_study() -> None:
    scenarios._fitted_grid_and_bond.cache_clear()
    designs().summary()


def measure(folder: Path) -> Iterator[str]:
    generator, academy = _generator(), pyesg.AcademyRateProcess()
    ours, theirs, study, draws = in_turn(
        lambda: generator.generate(np.random.default_rng(1), 2500),
        lambda: academy.scenarios([0.03, 0.0024, 0.03], 1 / 12, 2500, 420, random_state=1),
        _whole_study,
        lambda: np.random.default_rng(1).standard_normal((2500, 420, 3)),
        repeat=5,
    )
    yield (
        f"2,500 × 420 months: {ours / theirs:.2f} times pyesg ({ours:.2f} s, after {seconds(_generator):.2f} "
        "s for the grid)"
    )
    yield f"The whole study, grid included: {study / draws:.0f} times 2,500 × 420 × 3 normals ({study:.2f} s)"
    took, megabytes = in_a_process(
        "-m", "xlpension", "designs", "--set", "paths=25000", "-o", folder / "r.xlsx"
    )
    yield f"designs with 25,000 scenarios: {megabytes:.0f} MB ({took:.1f} s)"
