"""Compare a defined-benefit pension with a provident fund, share top-ups fairly and report to the board.

The names in `__all__` are the whole Python API. Anything under a leading underscore may change.
"""

# These two act on import, and must come first.
from xlpension._base import exit_hooks as _exit_hooks  # noqa: F401
from xlpension._base import search_path as _search_path  # noqa: F401

# isort: split
from xlpension._airtime.api import MobileSaving, mobile
from xlpension._base.errors import InputError, OutputError
from xlpension._base.version import __version__
from xlpension._designs.api import DesignStudy, designs
from xlpension._life.api import LifeTable, life_table
from xlpension._settlement.api import Settlement, settle
from xlpension._success.api import Simulation, simulate
from xlpension._top_ups.api import Allocation, allocate
from xlpension._top_ups.api.compare import Movement, compare
from xlpension._top_ups.api.formulas import (
    aftertax_annuity,
    break_even_return,
    db_value,
    provident_value,
    ucrit,
)
from xlpension._top_ups.api.offer import Offer, offer

__all__ = [
    "Allocation",
    "DesignStudy",
    "InputError",
    "LifeTable",
    "MobileSaving",
    "Movement",
    "Offer",
    "OutputError",
    "Settlement",
    "Simulation",
    "__version__",
    "aftertax_annuity",
    "allocate",
    "break_even_return",
    "compare",
    "db_value",
    "designs",
    "life_table",
    "mobile",
    "offer",
    "provident_value",
    "settle",
    "simulate",
    "ucrit",
]
