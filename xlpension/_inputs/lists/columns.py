"""Read a table's columns into checked values, keeping every fault with its place."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings
from xlpension._base.progress import advance
from xlpension._inputs.cells import LOSES_DIGITS, Unreadable, is_blank, key, quote
from xlpension._inputs.cells.dates import DateColumn
from xlpension._inputs.cells.numbers import Habit, column_numbers, decimal_marks
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.files.limits import MOST_LISTED
from xlpension._inputs.lists import Table
from xlpension._inputs.lists.data_rows import data_rows

_LONGEST_TEXT = 1000
_FEW_ROWS = 50_000
_MALE_SHARES = dict.fromkeys(("m", "male", "man"), 1.0) | dict.fromkeys(("f", "female", "woman"), 0.0)


class ColumnReader:
    """A column that is not there reads as blanks. Nothing is fit to use if `finish` finds a problem."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self.table, self.findings = table, findings
        self._faults: list[tuple[int, str, str]] = []
        self._counts = Counter[str]()
        problems_before, noun = len(findings.problems), table.schema.noun
        self.rows = data_rows(table, findings) if table.columns else np.empty(0, dtype=np.intp)
        if not len(self.rows) and table.columns and len(findings.problems) == problems_before:
            findings.problems.append(
                f"{table.grid.title}: there are no {noun}s under the headings. Add a row for each {noun}."
            )

    def cells(self, field: str) -> list[object]:
        return self.table.grid.column(self.table.columns[field], self.rows)

    def numbers(self, field: str) -> Floats:
        """NaN stands for a blank."""
        if field not in self.table.columns:
            return np.full(len(self.rows), np.nan)

        def habit() -> Habit:
            table_marks = frozenset[str]().union(*self._marks.values())
            return Habit(self._marks[field], table_marks, self.table.grid.delimiter == ";")

        quantity = self.table.schema.numbers[field]
        numbers, faults = column_numbers(self._read(field), quantity, habit, not self._is_required(field))
        for at, fault in faults.items():
            self._fault(self.rows[at], field, fault)
        return numbers

    def days(self, field: str, order: str, latest: date) -> Floats:
        """Dates as ordinals. A two-digit year is the last one that is not after `latest`."""
        if field in self.table.columns:
            try:
                column = DateColumn(self.cells(field), order, latest, self.table.grid.dates_from_1904)
            except ValueError as fault:
                self._fault(self.table.heading_row, field, str(fault))
            else:
                if column.has_serials and self.table.grid.sheet is None:
                    self.findings.warnings.append(
                        f"{self.table.place(self.table.heading_row, field)}: its numbers were read as days "
                        "from 1900. From a workbook that counts from 1904, they would be four years early."
                    )
                return self._figures(field, lambda cell: column.read(cell).toordinal())
        return np.full(len(self.rows), np.nan)

    def male_shares(self, field: str) -> Floats:
        """1 for a man, 0 for a woman and NaN for a blank."""
        return self._figures(field, _male_share)

    def texts(self, field: str) -> tuple[str, ...] | None:
        if field not in self.table.columns:
            return None
        cells: list[Any] = self._read(field)
        if set(map(type, cells)) == {str} and max(map(len, cells)) <= _LONGEST_TEXT:
            texts = tuple(map(str.strip, cells))
            if all(texts):
                return texts
        is_id = field == self.table.schema.id_field
        for at, cell in enumerate(cells):
            try:
                cells[at] = _text(cell, is_id, self.table.schema.noun)
            except ValueError as fault:
                self._fault(self.rows[at], field, str(fault))
                cells[at] = ""
        return tuple(cells)

    def refuse_repeats(self, ids: Sequence[str]) -> None:
        if len(set(ids)) == len(ids):
            return
        first_rows: dict[str, int] = {}
        schema = self.table.schema
        for row, row_id in zip(self.rows.tolist(), ids, strict=True):
            first = first_rows.setdefault(row_id, row)
            if row_id and first != row:
                fault = f"{quote(row_id)} repeats the id in {self.table.grid.row_name(first)}."
                self._fault(
                    row, schema.id_field, f"{fault} Give each {schema.noun} one row and their own id."
                )

    def enforce(self, *rules: Rule) -> None:
        for rule in rules:
            for at, fault in rule.faults().items():
                self._fault(self.rows[at], rule.field, fault)

    def warn(self, doubts: Mapping[str, NDArray[np.bool_]]) -> None:
        """Each doubt is said once, with the rows that it applies to."""
        grid = self.table.grid
        for doubt, applies in doubts.items():
            if applies.any():
                where = grid.name_rows(self.rows[applies].tolist())
                self.findings.warnings.append(
                    f"{grid.title}, {where}: {doubt}{'' if doubt.endswith('?') else '.'}"
                )

    def finish(self) -> None:
        """Hand the faults to `findings`, in the order of the cells."""
        in_order = sorted(self._faults, key=lambda fault: (fault[0], self.table.columns.get(fault[1], -1)))
        self.findings.problems.extend(
            f"{self.table.place(row, field)}: {fault}" for row, field, fault in in_order
        )
        self.findings.problems.extend(
            f"{self.table.grid.title}: {count - MOST_LISTED:,} more values of {field} need mending."
            for field, count in self._counts.items()
            if count > MOST_LISTED
        )
        self._faults.clear()
        self._counts.clear()

    def _fault(self, row: int, field: str, fault: str) -> None:
        self._counts[field] += 1
        if self._counts[field] <= MOST_LISTED:
            self._faults.append((row, field, fault))

    def _read(self, field: str) -> list[object]:
        """Its cells, as one more step for the progress bar, which a small table does not need."""
        if len(self.rows) > _FEW_ROWS:
            advance(1 / (len(self.table.columns) + 1))
        return self.cells(field)

    def _is_required(self, field: str) -> bool:
        return field in (*self.table.schema.required, *self.table.schema.stand_ins.values())

    @cached_property
    def _marks(self) -> dict[str, frozenset[str]]:
        return {
            field: decimal_marks(self.cells(field))
            for field in self.table.columns
            if field in self.table.schema.numbers
        }

    def _figures(self, field: str, read: Callable[[object], float]) -> Floats:
        figures, required = np.full(len(self.rows), math.nan), self._is_required(field)
        from_text = cache(read)
        for at, cell in enumerate(self._read(field) if field in self.table.columns else ()):
            if required or not is_blank(cell):
                try:
                    figures[at] = from_text(cell) if type(cell) is str else read(cell)
                except ValueError as fault:
                    self._fault(self.rows[at], field, str(fault))
        return figures


def _male_share(cell: object) -> float:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if key(cell) not in _MALE_SHARES:
        raise ValueError(f"{quote(cell)} is not F or M. Enter one, or leave it blank to blend the two.")
    return _MALE_SHARES[key(cell)]


def _text(cell: object, is_id: bool, noun: str) -> str:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if is_blank(cell):
        if is_id:
            raise ValueError(f"there is no id. Enter one, or delete the row if it is not a {noun}.")
        return ""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        if is_id and isinstance(cell, float) and abs(cell) >= LOSES_DIGITS:
            raise ValueError(
                "a number this long has lost digits. Format the column as text and enter it again."
            )
        return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    if is_id and not isinstance(cell, str):
        raise ValueError(f"{quote(cell)} is not text. Format the column as text and enter the id again.")
    text = str(cell).strip()
    if len(text) > _LONGEST_TEXT:
        raise ValueError(f"the text is over {_LONGEST_TEXT:,} characters long. Shorten it.")
    return text
