"""Find what has been changed on an offer's sheets since they were written.

The order of rows and columns does not count, and neither does anything that a spreadsheet does as it saves.
"""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import islice

from xlpension._base.errors import Findings
from xlpension._inputs.cells import Grid, is_blank, listing, quote
from xlpension._inputs.files.limits import MOST_LISTED
from xlpension._offers.layout import ELECTIONS
from xlpension._offers.stored_sheet import LINE, Stored, StoredSheet
from xlpension._sheets.sheet_data import DAY_ZERO

_TO_CORRECT = "To correct an offer, use offer --revise."
# A spreadsheet keeps 15 digits of a number, and may be a little out in the last of those.
_SAME_NUMBER = 2e-14
_DAYS_FROM_1900_TO_1904 = 1462
# The file format's escape for a character that cannot be printed.
_ESCAPE = re.compile("_x[0-9A-Fa-f]{4}_")
# A cell cuts a long text short, so only this much of one is compared.
_LETTERS_COMPARED = 8000


def refuse_edits(sheet: StoredSheet, grid: Grid, findings: Findings) -> None:
    """Add a problem for each cell that differs from what was stored, and for each row added or removed."""
    heading_row = _heading_row(sheet, grid)
    headings = [] if heading_row is None else list(grid.rows[heading_row])
    if heading_row is None or any(heading not in headings for heading in sheet.columns):
        missing = [heading for heading in sheet.columns if heading not in headings]
        findings.problems.append(
            f"{grid.title}: it no longer has the columns headed {listing(missing)}. Put them back, or use a "
            "copy of the offer from before they were changed."
        )
        return
    edits = _SheetAsFound(sheet, grid, heading_row).edits()
    findings.problems.extend(islice(edits, MOST_LISTED))
    if more := sum(1 for _ in edits):
        findings.problems.append(f"{grid.title}: it has {more:,} more such changes.")
    _warn_of_added_columns(sheet, grid, heading_row, findings)


def _heading_row(sheet: StoredSheet, grid: Grid) -> int | None:
    """A sort may have taken the headings for data, so they can be in any row."""
    first_two = list(sheet.columns)[:2]
    for row, cells in enumerate(grid.rows):
        if all(heading in cells for heading in first_two):
            return row
    return next((row for row, cells in enumerate(grid.rows) if sheet.columns.keys() & cells), None)


def _warn_of_added_columns(sheet: StoredSheet, grid: Grid, heading_row: int, findings: Findings) -> None:
    headings = grid.rows[heading_row]
    for column in range(max(map(len, grid.rows))):
        heading = grid.cell(heading_row, column)
        is_ours = heading in sheet.columns and headings.index(heading) == column
        if not is_ours and not all(is_blank(grid.cell(row, column)) for row in range(len(grid.rows))):
            findings.warnings.append(
                f"{grid.title}, {grid.column_name(column)}: this column has been added, and was not read. "
                f"Members' replies go on the sheet {ELECTIONS}."
            )


class _SheetAsFound:
    """A sheet's cells, beside what was stored. A `position` is a row's place among those that were stored."""

    def __init__(self, sheet: StoredSheet, grid: Grid, heading_row: int) -> None:
        self._sheet = sheet
        self._grid = grid
        self._heading_row = heading_row
        headings = grid.rows[heading_row]
        self._columns = {heading: headings.index(heading) for heading in sheet.columns}
        self._key_heading = next(iter(sheet.columns))

    def edits(self) -> Iterator[str]:
        row_of_position, added_rows = self._matched_rows()
        for heading, column in self._columns.items():
            stored = self._sheet.columns[heading]
            for position, row in row_of_position.items():
                cell = self._grid.cell(row, column)
                if cell != stored[position] and not self._shows(cell, stored[position]):
                    yield self._changed(row, heading, position)
        yield from map(self._added, added_rows)
        for position, row_key in enumerate(self._sheet.keys):
            if position not in row_of_position:
                yield self._removed(position, row_key)

    def _matched_rows(self) -> tuple[dict[int, int], list[int]]:
        """The row in which each stored row now stands, and the rows that were never stored."""
        grid = self._grid
        key_column = self._columns[self._key_heading]
        waiting = {row_key: position for position, row_key in enumerate(self._sheet.keys)}
        row_of_position = {}
        unmatched = []
        for row in range(len(grid.rows)):
            position = waiting.pop(grid.cell(row, key_column), None)
            if position is not None:
                row_of_position[position] = row
            elif row != self._heading_row and not all(map(is_blank, self._cells_in(row))):
                unmatched.append(row)
        # A spreadsheet may have turned an id into a number, or dropped a character that cannot be printed.
        waiting_as_seen = {_as_seen(row_key): position for row_key, position in waiting.items()}
        added_rows = []
        for row in unmatched:
            position = waiting_as_seen.pop(_as_seen(grid.cell(row, key_column)), None)
            if position is None:
                added_rows.append(row)
            else:
                row_of_position[position] = row
        return row_of_position, added_rows

    def _cells_in(self, row: int) -> Sequence[object]:
        return [self._grid.cell(row, column) for column in self._columns.values()]

    def _shows(self, cell: object, stored: Stored) -> bool:
        """Whether the cell is the stored value, as a spreadsheet may have saved it."""
        if stored is None:
            return is_blank(cell)
        if isinstance(stored, date):
            day_zero = DAY_ZERO + (_DAYS_FROM_1900_TO_1904 if self._grid.dates_from_1904 else 0)
            midnight = datetime.combine(stored, datetime.min.time())
            return cell in (midnight, stored.isoformat(), stored.toordinal() - day_zero)
        if isinstance(stored, str):
            return _as_seen(cell) == _as_seen(stored)
        try:
            return math.isclose(float(str(cell)), stored, rel_tol=_SAME_NUMBER)
        except ValueError:
            return False

    def _row_named(self, row_key: object) -> str:
        if self._key_heading == "member_id":
            return f"member {quote(row_key)}"
        return f"line {row_key}" if self._key_heading == LINE else quote(row_key)

    def _changed(self, row: int, heading: str, position: int) -> str:
        column = self._columns[heading]
        place = self._grid.place(row, column, heading)
        whose = self._row_named(self._sheet.keys[position])
        stored = _in_a_message(self._sheet.columns[heading][position])
        found = _in_a_message(self._grid.cell(row, column))
        return f"{place}: for {whose} this was {stored}, and is now {found}. Put it back. {_TO_CORRECT}"

    def _added(self, row: int) -> str:
        row_key = self._grid.cell(row, self._columns[self._key_heading])
        which = "this row" if is_blank(row_key) else f"this row, for {self._row_named(row_key)},"
        return f"{self._grid.place(row)}: {which} has been added. Delete it. {_TO_CORRECT}"

    def _removed(self, position: int, row_key: object) -> str:
        cells = ", ".join(
            f"{heading} {_in_a_message(values[position])}" for heading, values in self._sheet.columns.items()
        )
        cure = _TO_CORRECT
        if self._key_heading == "member_id":
            cure = f"A member who declines or leaves keeps their row, and is marked on the sheet {ELECTIONS}."
        return (
            f"{self._grid.title}: the row for {self._row_named(row_key)} has been removed. Put it back, with "
            f"{cells}. {cure}"
        )


def _as_seen(value: object) -> str:
    """A value's letters, without any space or any character that cannot be printed."""
    text = "" if value is None else _ESCAPE.sub("", str(value)[:_LETTERS_COMPARED])
    return "".join(letter for letter in text if letter.isprintable() and not letter.isspace())


def _in_a_message(value: object) -> str:
    """A number is given in full, so that it can be typed in again."""
    if is_blank(value):
        return "blank"
    if isinstance(value, int | float):
        return f"{value:.15g}"
    return str(value) if isinstance(value, date) else quote(value)
