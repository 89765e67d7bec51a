"""Work a workbook out from nothing in formualizer, with the worksheet functions as Python callbacks."""

import math
from decimal import ROUND_HALF_UP, Decimal

import formualizer

from xlpension import udfs

_KINDS = {
    "#VALUE!": "Value",
    "#N/A": "Na",
    "#DIV/0!": "Div",
    "#NUM!": "Num",
    "#REF!": "Ref",
    "#NAME?": "Name",
}
_NAMES = {kind: name for name, kind in _KINDS.items()}


class Engine:
    """`book` is the same workbook as read, for its names."""

    def __init__(self, path, book, **functions):
        self.book, self.cells = book, formualizer.Workbook.load_path(str(path))
        for name in udfs.__all__:
            self.cells.register_function(name, _as_wrapper(functions.get(name, getattr(udfs, name))))
        # formualizer's own ROUND takes no array, as Excel's and LibreOffice's do.
        self.cells.register_function("ROUND", _round, allow_override_builtin=True)
        self.cells.evaluate_all()

    def value(self, sheet, row, column):
        return _each(_from_engine, self.cells.get_value(sheet, row, column))

    def __getitem__(self, name):
        ((sheet, reference),) = self.book.defined_names[name].destinations
        cells = self.book[sheet][reference]
        if isinstance(cells, tuple):
            return [self.value(sheet, cell.row, cell.column) for (cell,) in cells]
        return self.value(sheet, cells.row, cells.column)

    def change(self, sheet, row, column, value):
        if isinstance(value, str) and value.startswith("="):
            self.cells.set_formula(sheet, row, column, value)
        else:
            self.cells.set_value(sheet, row, column, value)


def _each(convert, value):
    return [_each(convert, element) for element in value] if isinstance(value, list) else convert(value)


def _from_engine(value):
    return _NAMES[value["kind"]] if isinstance(value, dict) else value


def _to_engine(value):
    kind = _KINDS.get(str(value).partition(" ")[0])
    return {"type": "Error", "kind": kind} if kind else value


def _as_wrapper(function):
    return lambda *arguments: _each(_to_engine, function(*_each(_from_engine, list(arguments))))


def _round(numbers, digits):
    def rounded(number):
        if not isinstance(number, float) or not number or not math.isfinite(number):
            return number
        return float(Decimal(f"{number:.15g}").quantize(Decimal(10) ** -int(digits), ROUND_HALF_UP))

    return _each(rounded, numbers)
