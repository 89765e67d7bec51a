"""MC_SUCCESS, beside NumPy drawing the random numbers alone."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import in_a_process, in_turn
from xlpension.udfs import MC_SUCCESS


def measure(folder: Path) -> Iterator[str]:
    rates = [[step / 20] for step in range(1, 7)]
    draws, one, table = in_turn(
        lambda: np.random.default_rng(1).standard_normal((40, 100_000)),
        lambda: MC_SUCCESS(0.1, "lifecycle"),
        lambda: MC_SUCCESS(rates, [["aggressive", "moderate", "conservative", "lifecycle"]]),
    )
    yield f"One MC_SUCCESS: {one / draws:.2f} times drawing 40 × 100,000 normals ({one:.3f} s)"
    yield f"The 6 × 4 table: {table / draws:.2f} times the same draws ({table:.3f} s)"
    for label, more in (("", []), (" and an opening balance", ["--set", "opening_balance=1000"])):
        command = ["-m", "xlpension", "simulate", "--set", "paths=5000000", *more, "-o", folder / "r.xlsx"]
        took, megabytes = in_a_process(*command)
        yield f"simulate with 5,000,000 paths{label}: {megabytes:.0f} MB ({took:.1f} s)"
