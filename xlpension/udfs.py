"""The worksheet functions. xlwings imports this module, and Python can call them on any system.

Each takes numbers, or ranges as lists of rows, and returns the same shape. Bad input comes back as text such
as "#VALUE! salary: ...", which Excel shows as that error.
"""

import typing as _typing

from xlpension._airtime import functions as _airtime
from xlpension._designs import functions as _designs
from xlpension._excel import declarations as _declarations
from xlpension._excel import error_reason as _error_reason
from xlpension._life import functions as _life
from xlpension._success import functions as _success
from xlpension._top_ups import functions as _top_ups

_OFFERED = _declarations.declarations(_top_ups, _success, _designs, _airtime, _life, _error_reason)
# xlwings looks for each function as a name in this module. The imports are private so that no other shows.
globals().update({declaration.name: _declarations.for_xlwings(declaration) for declaration in _OFFERED})
__all__ = sorted(declaration.name for declaration in _OFFERED)

if _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> _declarations.Function: ...
