"""A job's tables, wherever they come from: a file, a sheet beside the assumptions, or Python."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xlpension._arrays import Floats
from xlpension._errors import Findings, InputError
from xlpension._inputs.cells import Grid, is_blank, key
from xlpension._inputs.files import InputFile, read_file, read_grids
from xlpension._inputs.headings import HeadingMatcher
from xlpension._inputs.numbers import column_habit, column_numbers
from xlpension._inputs.python_columns import Columns, grid_from_columns
from xlpension._inputs.settings import Layer, assumptions_sheet, sheet_layer
from xlpension._inputs.text_file import RowScore
from xlpension._quantity import Quantity

GivenTable = str | os.PathLike[str] | Columns | Iterable[Sequence[object]] | None


def filled_cells(cells: Sequence[object]) -> int:
    return sum(not is_blank(cell) for cell in cells)


@dataclass(frozen=True)
class TableKind:
    """`argument` names it in Python and `sheet` in a workbook. `score` rates a row as its headings.

    `is_misnamed` tells a sheet that may be meant for it, where a name that starts alike is not the sign.
    """

    argument: str
    sheet: str
    score: RowScore
    is_misnamed: Callable[[Grid], bool] | None = None


class Tables:
    """Finds each table of a job, and keeps the files that it opens for the record."""

    def __init__(self, layers: Sequence[Layer], findings: Findings) -> None:
        self.files = [("Assumptions file", layer.file) for layer in layers if layer.file]
        self.findings = findings
        self.layers = list(layers)

    def find(self, kind: TableKind, given: GivenTable) -> Grid | None:
        """The table given, or else the sheet of that name beside the assumptions."""
        if given is None:
            beside = (self._beside(layer.sheets, kind) for layer in reversed(self.layers))
            return next(filter(None, beside), None)
        if not isinstance(given, str | os.PathLike):
            return python_grid(given, kind.argument)
        file, content = self.open(kind, Path(given))
        return sheet_of(kind, file, content, self.findings)

    def put_beneath(self, sheets: Sequence[Grid]) -> None:
        """A list's own workbook is the lowest layer, for its assumptions and its tables."""
        own = assumptions_sheet(sheets, self.findings)
        self.layers.insert(0, replace(sheet_layer(own, self.findings) if own else Layer([]), sheets=sheets))

    def open(self, kind: TableKind, path: Path) -> tuple[InputFile, bytes]:
        file, content = read_file(path)
        self.files.append((f"{kind.sheet} file", file))
        return file, content

    def _beside(self, sheets: Sequence[Grid], kind: TableKind) -> Grid | None:
        found, stem = _named(sheets, kind), key(kind.sheet).removesuffix("s")
        self.findings.warnings.extend(
            f"{grid.title} was not read. Only a sheet named {kind.sheet} is."
            for grid in sheets
            if grid is not found
            and (kind.is_misnamed(grid) if kind.is_misnamed else key(grid.sheet).startswith(stem))
        )
        return found


def open_list(
    given: str | os.PathLike[str] | Columns,
    argument: str,
    matcher: HeadingMatcher,
    findings: Findings,
    code_page: str | None,
) -> tuple[InputFile | None, Sequence[Grid]]:
    """The sheets among which a list of members, subscribers or spending is to be found."""
    if isinstance(given, str | os.PathLike):
        file, content = read_file(Path(given))
        return file, read_grids(content, file.name, matcher.score, findings, code_page)
    return None, [grid_from_columns(given, argument)]


def sheet_of(kind: TableKind, file: InputFile, content: bytes, findings: Findings) -> Grid:
    sheets = read_grids(content, file.name, kind.score, findings)
    sheets = [grid for grid in sheets if filled_rows(grid)] or sheets[:1]
    sheet = sheets[0] if len(sheets) == 1 else _named(sheets, kind)
    if sheet is None:
        raise InputError(f"{file.name}: no sheet is named {kind.sheet}. Give that name to the one to use.")
    return sheet


def _named(sheets: Sequence[Grid], kind: TableKind) -> Grid | None:
    return next((grid for grid in sheets if key(grid.sheet) == key(kind.sheet)), None)


def python_grid(given: Columns | Iterable[Sequence[object]], argument: str) -> Grid:
    if isinstance(given, Columns):
        return grid_from_columns(given, argument)
    try:
        return Grid(argument, [list(row) for row in given])
    except TypeError:
        raise InputError(f"{argument}: give a file's path, a list of rows, or named columns.") from None


def filled_rows(grid: Grid, start: int = 0) -> list[int]:
    return [row for row in range(start, len(grid.rows)) if not all(map(is_blank, grid.rows[row]))]


def rows_under(grid: Grid, heading_row: int, findings: Findings) -> list[int]:
    """The filled rows below the headings. A line of text with more values than headings is a problem."""
    headings, rows = grid.rows[heading_row], filled_rows(grid, heading_row + 1)
    if grid.delimiter:
        findings.problems.extend(
            f"{grid.place(row)}: a comma has split a value in two. Put quotes round it."
            for row in rows
            if not all(map(is_blank, grid.rows[row][len(headings) :]))
        )
    return rows


def read_column(
    grid: Grid,
    rows: Sequence[int],
    column: int,
    quantity: Quantity,
    findings: Findings,
    optional: bool = False,
) -> Floats:
    """NaN stands for a bad cell, which is added to `findings`, and for a blank in an `optional` column."""
    cells = [grid.cell(row, column) for row in rows]
    numbers, faults = column_numbers(
        cells, quantity, lambda: column_habit(cells, grid.delimiter == ";"), optional
    )
    findings.problems.extend(f"{grid.place(rows[at], column)}: {fault}" for at, fault in faults.items())
    return numbers
