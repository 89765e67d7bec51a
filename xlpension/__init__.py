"""Compare a defined-benefit pension with a provident fund, share top-ups fairly and report to the board.

The names in `__all__` are the whole Python API. Anything under a leading underscore may change.
"""

from xlpension import _search_path  # noqa: F401  It acts on import, and must come first.
from xlpension._allocation import Allocation, allocate
from xlpension._compare_designs import DesignStudy, designs
from xlpension._errors import InputError, OutputError
from xlpension._functions import aftertax_annuity, break_even_return, db_value, provident_value, ucrit
from xlpension._life import LifeTable, life_table
from xlpension._mobile import MobileSaving, mobile
from xlpension._simulate import Simulation, simulate
from xlpension._version import __version__

__all__ = [
    "Allocation",
    "DesignStudy",
    "InputError",
    "LifeTable",
    "MobileSaving",
    "OutputError",
    "Simulation",
    "__version__",
    "aftertax_annuity",
    "allocate",
    "break_even_return",
    "db_value",
    "designs",
    "life_table",
    "mobile",
    "provident_value",
    "simulate",
    "ucrit",
]
