"""The kinds of argument that a worksheet function takes, and how each is read from cells."""

import struct
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Choice, Definition, Quantity
from xlpension._excel.cell_errors import mark_error
from xlpension._inputs.cells import Grid, Unreadable, is_blank, key
from xlpension._inputs.cells.arrays import read_array
from xlpension._inputs.cells.numbers import checked_choice, read_value
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.models import NAME_HEADINGS, NAMES, Model
from xlpension._inputs.settings.settled import settle

Cells = NDArray[Any]
Table = list[list[object]]
# These are defaults for optional numbers: one where a blank means 0, and one where the body must know of it.
BLANK_IS_ZERO = np.array(0.0)
NOT_GIVEN = np.array(np.nan)
# Excel shows #VALUE! for all of an array from VBA if any text in it is longer, as xlwings' users report.
LONGEST_TEXT = 255
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class PerRow:
    """An argument that has a value for each row, or one value for all the rows.

    `if_blank` says in the help what a blank means. The two flags decide which rows give a blank result:

    - `is_data` is off for an argument that is often typed into the formula, and so is there even when the
      member's cells are empty.
    - `fills_rows` is off for an argument that may be filled down past the data. Those rows stay blank.
    """

    definition: Quantity | Choice
    if_blank: str = ""
    is_data: bool = True
    fills_rows: bool = True

    @property
    def help(self) -> str:
        return self.definition.help_with(self.if_blank)

    def cells(self, given: object) -> Cells:
        """What xlwings handed over, as an array. A column of plain numbers takes a fast path."""
        numbers = _column_of_numbers(given) if isinstance(self.definition, Quantity) else None
        return as_cells(given) if numbers is None else numbers

    def read(self, cells: Cells, default: Floats | None) -> tuple[NDArray[Any], dict[int, str]]:
        """The values of a flat array of cells, and the fault of each bad cell by its position.

        A blank takes the `default`. With no default, the argument is required, and a blank is a fault.
        """
        if isinstance(self.definition, Quantity):
            numbers, by_index = read_array(self.definition, cells, optional=default is not None)
            filled = numbers if default is None else np.where(np.isnan(numbers), default, numbers)
            return filled, {position: fault for (position,), fault in by_index.items()}
        words = np.empty(cells.size, dtype=object)
        faults = {}
        for position, cell in enumerate(cells):
            try:
                if default is not None and is_blank(cell):
                    words[position] = default.item()
                else:
                    words[position] = self.chosen(cell, self.definition)
            except ValueError as fault:
                faults[position] = str(fault)
        return words, faults

    def chosen(self, cell: object, choice: Choice) -> object:
        """The option that a cell names, or a ValueError. A subclass may accept more than the options."""
        return checked_choice(cell, choice)


@dataclass(frozen=True)
class Whole:
    """An argument that is read as one thing, whatever the number of rows, such as a table.

    `read` takes what xlwings handed over, and gives the body's value or raises InputError. `companions` has
    the help, by name, of optional arguments that come last in Excel. Those filled in go to `read` by name.
    """

    help: str
    read: Callable[..., object]
    companions: Mapping[str, str] = field(default_factory=dict, hash=False)


def as_cells(given: object) -> Cells:
    """A value or a range as an array of objects, in which each of Excel's errors is an Unreadable."""
    cells = np.array(given, dtype=object)
    for position, cell in enumerate(cells.flat):
        # Most cells are numbers or blanks, which need no call.
        if type(cell) is not float and cell is not None:
            cells.flat[position] = mark_error(cell)
    return cells


def is_left_blank(given: object) -> bool:
    """Whether an argument was left out, or all its cells are blank."""
    return given is None or all(map(is_blank, np.array(given, dtype=object).flat))


def _column_of_numbers(given: object) -> Floats | None:
    """One column of plain numbers as floats, without a look at each cell in Python.

    None for any other range.
    """
    if not (type(given) is list and given and type(given[0]) is list):
        return None
    try:
        cells = [cell for (cell,) in given]
        numbers = np.frombuffer(struct.pack(f"{len(cells)}d", *cells))
    except (ValueError, TypeError, OverflowError, struct.error):
        return None
    # TRUE, FALSE and the codes of errors pack as 1, 0 and negative numbers, so those cells get a closer look.
    rows_to_check = np.flatnonzero((numbers <= 0) | (numbers == 1)).tolist()
    return numbers[:, None] if all(type(cells[row]) is float for row in rows_to_check) else None


def as_grid(given: object, name: str) -> Grid:
    """The range of the argument `name` as a Grid, for a reader of tables.

    An error in its first cell is refused.
    """
    rows = np.atleast_2d(as_cells(given)).tolist()
    if isinstance(rows[0][0], Unreadable):
        raise InputError(f"{name}: {rows[0][0].reason}")
    return Grid(name, rows)


def a_table(name: str, help: str) -> Whole:
    """The kind for an argument that the body gets as a Grid."""
    return Whole(help, partial(as_grid, name=name))


def one_value(definition: Definition, if_blank: str = "") -> Whole:
    """The kind for an argument that must be a single cell, which is checked against its definition."""

    def read(given: object) -> object:
        cells = as_cells(given)
        if cells.size != 1:
            raise InputError(f"{definition.name}: give one cell, not a range of {cells.size:,}.")
        return read_value(cells.item(), definition, definition.name)

    return Whole(definition.help_with(if_blank), read)


def typed_in(definition: Quantity | Choice, if_blank: str = "") -> PerRow:
    """The kind for an argument that may differ by row, but is more often typed into the formula."""
    return PerRow(definition, if_blank, is_data=False)


def assumptions_of(model: Model[Any], help: str) -> Whole:
    """The kind for an argument that gives a model's assumptions, which the body gets as a Settled."""
    return Whole(help, partial(read_assumptions, model=model, settle=partial(settle, model)))


def read_assumptions(
    given: object, model: Model[Any], settle: Callable[[Sequence[Layer], Findings], _Result]
) -> _Result:
    """What `settle` makes of a basis's name, or of two columns of names and values. Any problem is raised."""
    settings = _settings_in(given)
    findings = Findings()
    result = settle([Layer(settings)], findings)
    names_in_model = set(model.definitions)
    if model.bases:
        names_in_model.add("basis")
    names_given = {NAMES.get(key(setting.name)) for setting in settings}
    if names_in_model.isdisjoint(names_given):
        # A cell cannot show a warning, and assumptions that are all another model's are surely a slip.
        findings.problems.extend(findings.warnings)
    findings.raise_problems()
    return result


def _settings_in(given: object) -> list[Setting]:
    """A setting for each row that is neither blank nor the headings. Python may give a mapping instead."""
    if isinstance(given, Mapping):
        given = list(given.items())
    cells = np.atleast_2d(as_cells(given))
    if cells.size == 1:
        return [Setting("basis", cells.item(), "assumptions", "")]
    if cells.shape[1:] != (2,):
        raise InputError("assumptions: give a basis's name, or two columns: the names and their values.")
    settings = []
    for row, (name, value) in enumerate(cells.tolist(), 1):
        if is_blank(name) and is_blank(value):
            continue
        is_headings = key(name) in NAME_HEADINGS and key(value) == "value"
        if not is_headings:
            settings.append(Setting(str(name or ""), value, f"assumptions, row {row}", ""))
    return settings
