"""Values as COM carries them, and a stand-in for Windows.

The Windows run puts the same tests to the real thing, and compares its answers with this stand-in's.
"""

import os
import sys
from dataclasses import dataclass
from importlib import import_module
from inspect import signature
from pathlib import Path

import pytest

OMITTED = -2147352572
# An error cell is this plus its number in Microsoft's XlCVError enumeration.
ERROR_BASE = -2146828288
ERRORS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
}
NA, DIV_0, SPILL = -2146826246, -2146826281, -2146826243
_READ_AS = {"": None} | {ERROR_BASE + number: name for name, number in ERRORS.items()}


@dataclass
class Range:
    """Cells on a sheet, as a list of rows."""

    rows: list

    @classmethod
    def column(cls, cells):
        return cls([[cell] for cell in cells])

    @property
    def value(self):
        return self.rows[0][0] if len(self.rows) == len(self.rows[0]) == 1 else self.rows


def with_omitted(name, arguments):
    """A VBA wrapper passes every parameter."""
    count = len(signature(getattr(import_module("xlpension.udfs"), name)).parameters)
    return [*arguments, *[OMITTED] * (count - len(arguments))]


def as_excel_holds(cell):
    """Excel has no whole numbers. An int is left only for an error."""
    return float(cell) if type(cell) is int and cell > -2e9 else cell


def to_the_last_digits(answer):
    """The two systems' powers can differ in the last bit, and a square root near 0 widens that."""
    if isinstance(answer, dict):
        return {name: to_the_last_digits(element) for name, element in answer.items()}
    if isinstance(answer, list):
        return [to_the_last_digits(element) for element in answer]
    return pytest.approx(answer, rel=1e-11, abs=1e-8) if isinstance(answer, float) else answer


class StandInWindows:
    """A computer where nothing has been set up. tests/windows/wine.py has the same methods."""

    def __init__(self):
        self.variables = {"USERPROFILE": r"C:\Users\none"}

    def path(self, native):
        return str(native).replace("/", "\\")

    def native(self, path):
        return Path(path.replace("\\", "/"))

    def environ(self, name):
        return self.variables.get(name, "")

    def set_environ(self, name, value):
        self.variables[name] = value

    def expand(self, text):
        return text

    def attributes(self, path):
        return 0 if self.native(path).exists() else None

    def load_library(self, path):
        return self.native(path).parent == Path(sys.executable).parent

    def activate(self, command):
        pass

    def call_udf(self, module, name, arguments):
        if module.endswith("buttons"):
            return getattr(import_module(module), name)(
                *(argument.replace("\\", os.sep) for argument in arguments)
            )
        result = getattr(import_module(module), name)(*map(_as_read, arguments))
        while isinstance(result, list) and len(result) == 1:
            result = result[0]
        return result


def _as_read(argument):
    """What xlwings makes of it, given ndim=2 and err_to_str."""
    if argument == OMITTED:
        return None
    rows = argument.rows if isinstance(argument, Range) else argument
    rows = rows if isinstance(rows, list | tuple) else [[rows]]
    return [[_READ_AS.get(cell, as_excel_holds(cell)) for cell in row] for row in rows]
