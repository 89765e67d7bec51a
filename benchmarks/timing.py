"""Time and memory."""

import subprocess
import sys
import time
import timeit
from collections.abc import Callable


def seconds(job: Callable[[], object], repeat: int = 3) -> float:
    return min(timeit.repeat(job, number=1, repeat=repeat))


def in_turn(*jobs: Callable[[], object], repeat: int = 15) -> list[float]:
    """The best time of each. Taking turns spreads a busy spell over all of them."""
    rounds = [[seconds(job, 1) for job in jobs] for _ in range(repeat)]
    return [min(times) for times in zip(*rounds, strict=True)]


def in_a_process(*arguments: object) -> tuple[float, float]:
    """The seconds and peak megabytes of Python with these arguments. It needs Linux."""
    # A child starts with its parent's peak, so a small process stands between.
    watcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    kibibytes = subprocess.check_output([sys.executable, "-c", watcher, sys.executable, *map(str, arguments)])
    return time.perf_counter() - start, int(kibibytes) * 1024 / 1e6
