"""Random paths in batches, which give the same numbers in any order and on any number of cores."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.random import Generator

# A batch is its slice of all the paths, and the generator of its random numbers.
Batch = tuple[slice, Generator]
_Part = TypeVar("_Part")
_Result = TypeVar("_Result")
# A batch of this size stays in the processor's cache. Changing the size changes every random number.
_PATHS_IN_A_BATCH = 10_000
_MOST_THREADS = 4


def batches(paths: int, seed: int, size: int = _PATHS_IN_A_BATCH) -> Iterator[Batch]:
    """Split so many paths into batches of at most `size`.

    Each batch has a random stream of its own, so that a year's numbers do not depend on the years after it.
    """
    for number, start in enumerate(range(0, paths, size)):
        yield slice(start, min(start + size, paths)), np.random.default_rng([seed, number])


def thread_count() -> int:
    """How many threads share a piece of work. With 1, start none: a browser's Python cannot."""
    if sys.platform == "emscripten":
        return 1
    return min(os.cpu_count() or 1, _MOST_THREADS)


def in_parallel(work: Callable[[_Part], _Result], parts: Iterable[_Part]) -> Iterator[_Result]:
    """Do `work` on each part, and give the results in the parts' order.

    Threads are enough, since NumPy lets go of the interpreter while it works.
    """
    threads = thread_count()
    if threads == 1:
        yield from map(work, parts)
        return
    with ThreadPoolExecutor(threads) as pool:
        yield from pool.map(work, parts)
