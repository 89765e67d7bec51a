"""Top-ups with a confidence, beside NumPy's partition of as many numbers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import xlpension
from benchmarks.timing import in_a_process, seconds
from benchmarks.top_ups import made_up_members, write_members

_COUNT = 10_000


def measure(folder: Path) -> Iterator[str]:
    _, *columns = made_up_members(_COUNT).values()
    ours = seconds(lambda: xlpension.ucrit(*columns, assumptions="za-2027", confidence=0.9))
    block = np.random.default_rng(1).standard_normal((_COUNT // 100, _COUNT))
    partition = seconds(lambda: [np.partition(block, 9000, axis=1) for _ in range(100)])
    yield (
        f"{_COUNT:,} members × {_COUNT:,} paths: {ours / partition:.1f} times numpy.partition ({ours:.2f} s)"
    )
    members = write_members(folder, _COUNT)
    for flags in (["--confidence", "90%"], ["--confidence", "90%", "--budget", "5e8"]):
        took, megabytes = in_a_process(
            "-m", "xlpension", "allocate", members, *flags, "--csv", folder / "out.csv"
        )
        yield f"The command, with {' '.join(flags)}: {megabytes:.0f} MB ({took:.1f} s)"
