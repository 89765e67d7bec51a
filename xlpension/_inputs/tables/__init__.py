"""Small tables, such as a life table: what kind each is, and how its rows and columns are read."""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._inputs.cells import Grid, is_blank
from xlpension._inputs.cells.numbers import column_habit, column_numbers, possible_numbers
from xlpension._inputs.cells.python_columns import Columns, grid_from_columns
from xlpension._inputs.files.text_file import RowScore
from xlpension._inputs.lists.wording import heading_key

GivenTable = str | os.PathLike[str] | Columns | Iterable[Sequence[object]] | None
# The origin of a setting that follows from a table that was given for the run.
GIVEN_AS_A_TABLE = "given as a table"
_FIGURE = Quantity("figure", "Figure", "", "number", -LARGEST_AMOUNT, LARGEST_AMOUNT)


def filled_cells(cells: Sequence[object]) -> int:
    """How many of the cells are not blank."""
    return sum(not is_blank(cell) for cell in cells)


@dataclass(frozen=True)
class TableKind:
    """A kind of table. `argument` names it in Python and `sheet` in a workbook.

    `score` rates a row as its headings. `is_misnamed` says whether a sheet of another name may be meant for
    it. Without that test, a sheet may be if its name starts like `sheet`.
    """

    argument: str
    sheet: str
    score: RowScore
    is_misnamed: Callable[[Grid], bool] | None = None


def python_grid(given: Columns | Iterable[Sequence[object]], argument: str) -> Grid:
    """A grid of the named columns, or the list of rows, that was given as this Python argument."""
    if isinstance(given, Columns):
        return grid_from_columns(given, argument)
    try:
        return Grid(argument, [list(row) for row in given])
    except TypeError:
        raise InputError(f"{argument}: give a file's path, a list of rows, or named columns.") from None


def filled_rows(grid: Grid, start: int = 0) -> list[int]:
    return [row for row in range(start, len(grid.rows)) if not all(map(is_blank, grid.rows[row]))]


def sheets_in_use(grids: Sequence[Grid]) -> Sequence[Grid]:
    """The sheets that are not empty or, if all are, the first, so that a message has a sheet to name."""
    in_use = [grid for grid in grids if filled_rows(grid)]
    return in_use if in_use else grids[:1]


def rows_under(grid: Grid, heading_row: int, findings: Findings) -> list[int]:
    """The filled rows below the headings. A line of text with more values than headings is a problem."""
    rows = filled_rows(grid, heading_row + 1)
    with findings.gathering():
        refuse_split_values(grid, rows, len(grid.rows[heading_row]))
    return rows


def refuse_split_values(grid: Grid, rows: Sequence[int], width: int) -> None:
    """Refuse each of these lines of a text file that has a value past the `width` of its headings."""
    if not grid.delimiter:
        return
    split = [row for row in rows if not all(map(is_blank, grid.rows[row][width:]))]
    if split:
        raise InputError(
            *(f"{grid.place(row)}: a comma has split a value in two. Put quotes round it." for row in split)
        )


def figures(cells: Sequence[object]) -> Floats:
    """The cells as numbers of any kind, for judging what a column holds. Any other cell is NaN."""
    return possible_numbers(cells, _FIGURE)


def read_column(
    grid: Grid,
    rows: Sequence[int],
    column: int,
    quantity: Quantity,
    findings: Findings,
    optional: bool = False,
) -> Floats:
    """The column's numbers in these rows.

    NaN stands for a bad cell, whose fault is added to `findings`, and for a blank in an `optional` column.
    """
    cells = [grid.cell(row, column) for row in rows]
    numbers, faults = column_numbers(
        cells, quantity, lambda: column_habit(cells, grid.delimiter == ";"), optional
    )
    for position, fault in faults.items():
        findings.problems.append(f"{grid.place(rows[position], column)}: {fault}")
    return numbers


def is_as_shipped(given: Sequence[ArrayLike], shipped: Sequence[ArrayLike]) -> bool:
    """Whether the user's columns are those that ship, allowing for a spreadsheet keeping only 15 digits."""
    return all(
        np.shape(one) == np.shape(other) and np.allclose(one, other, rtol=1e-13, atol=0)
        for one, other in zip(given, shipped, strict=True)
    )


def headed_columns(cells: Sequence[object], headings: Iterable[Collection[str]]) -> list[int]:
    """The column under each set of `headings`. A set is skipped unless exactly one column has it."""
    columns = []
    for names in headings:
        matching = [column for column, cell in enumerate(cells) if heading_key(cell) in names]
        if len(matching) == 1:
            columns.append(matching[0])
    return columns
