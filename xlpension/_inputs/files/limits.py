"""How much input is read. Each limit is above real use, and is checked before the memory is taken."""

import sys

from xlpension._base.errors import InputError

MOST_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 2_000_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 16_384
# In a browser, Python has 32 bits and so at most 4 GB of memory.
MOST_CELLS = 10_000_000 if sys.platform == "emscripten" else 60_000_000
# Past this many faults of one kind, the rest are only counted.
MOST_LISTED = 1000


def refuse_over(limit: int, count: int, what: str, place: str) -> None:
    """Refuse the input at `place` if its `count` of `what`, such as rows, is over the `limit`."""
    if count > limit:
        raise InputError(
            f"{place}: it has over {limit:,} {what}, which is the most that is read. "
            "Delete the rows, columns and sheets that are not needed."
        )
