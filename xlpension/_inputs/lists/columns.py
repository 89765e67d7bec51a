"""Read a table's columns into checked values, keeping every fault with its place."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cached_property
from numbers import Real

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._base.errors import Findings
from xlpension._base.progress import advance
from xlpension._inputs.cells import (
    LOSES_DIGITS,
    Marks,
    Unreadable,
    is_blank,
    key,
    listing,
    quote,
    says_nothing,
)
from xlpension._inputs.cells.dates import SERIALS_DOUBT, DateColumn, possible_days
from xlpension._inputs.cells.numbers import Habit, column_numbers, decimal_marks, is_nil, possible_numbers
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import Texts, cells_where, distinct_cells
from xlpension._inputs.files.limits import MOST_LISTED
from xlpension._inputs.lists.data_rows import data_rows
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.table import Table
from xlpension._inputs.lists.totals import without_totals
from xlpension._inputs.lists.wording import Wording

SEX_WORDINGS = (Wording("sex|gender|geslag|geschlecht|mf", "code description legal"),)

_LONGEST_TEXT = 1000
_FEW_ROWS = 50_000
_NEITHER = (
    "x u o d nb nonbinary other diverse intersex genderdiverse genderfluid genderqueer indeterminate unknown "
    "unspecified undisclosed undeclared notstated notspecified notknown notdisclosed prefernottosay declined"
)
_MALE_SHARES = (
    dict.fromkeys(("m", "male", "man"), 1.0)
    | dict.fromkeys(("f", "female", "woman"), 0.0)
    | dict.fromkeys(_NEITHER.split(), math.nan)
)


class ColumnReader:
    """A column that is not there reads as blanks. Nothing is fit to use if `finish` finds a problem."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self.table, self.findings = table, findings
        self._faults: list[tuple[int, str, str]] = []
        self._counts = Counter[str]()
        self._numbers: dict[str, tuple[Floats, dict[int, str]]] = {}
        self._looked_at: set[int] = set()
        problems_before, noun = len(findings.problems), table.schema.noun
        self.rows = data_rows(table, findings) if table.columns else np.empty(0, dtype=np.intp)
        if len(self.rows):
            self.keep(without_totals(table, self.rows, self.sound_numbers, findings))
        if not len(self.rows) and table.columns and len(findings.problems) == problems_before:
            findings.problems.append(
                f"{table.grid.title}: there are no {noun}s under the headings. Add a row for each {noun}."
            )

    def keep(self, kept: Marks) -> None:
        """From now on, read only these of the rows."""
        if not kept.all():
            self.rows = self.rows[kept]
            self._numbers = {field: (each[kept], faults) for field, (each, faults) in self._numbers.items()}

    def cells(self, field: str) -> Sequence[object]:
        return self.table.grid.column(self.table.columns[field], self.rows)

    def cells_to_check(self, column: int) -> Sequence[object]:
        """The cells of a column that bears on the others."""
        self._looked_at.add(column)
        return self.table.grid.column(column, self.rows)

    def numbers_to_check(self, field: str) -> Floats:
        """NaN wherever the field's column, if it has one, does not hold such a number."""
        if (column := self.table.column_of(field)) is None:
            return self.nothing
        return possible_numbers(self.cells_to_check(column), self.table.schema.numbers[field])

    def days_to_check(self, column: int | None, order: str, latest: date) -> tuple[Floats, Floats]:
        if column is None:
            return self.nothing, self.nothing
        return possible_days(self.cells_to_check(column), latest, order, self.table.grid.dates_from_1904)

    @property
    def nothing(self) -> Floats:
        return np.broadcast_to(np.nan, len(self.rows))

    def sound_numbers(self, field: str) -> Floats:
        """As `numbers`, with the faults left for that to report."""
        if field not in self.table.columns:
            return self.nothing

        def habit() -> Habit:
            table_marks = frozenset[str]().union(*self._marks.values())
            return Habit(self._marks.get(field, frozenset()), table_marks, self.table.grid.delimiter == ";")

        if field not in self._numbers:
            quantity, is_optional = self.table.schema.numbers[field], not self._is_required(field)
            numbers, faults = column_numbers(self._read(field), quantity, habit, is_optional)
            self._numbers[field] = (
                numbers,
                dict(zip(self.rows[list(faults)].tolist(), faults.values(), strict=True)),
            )
        return self._numbers[field][0]

    def numbers(self, field: str, excused: Marks | None = None) -> Floats:
        """NaN stands for a blank. The rows `excused` may have none, or 0."""
        numbers = self.sound_numbers(field)
        if field in self._numbers:
            faults = self._numbers.pop(field)[1]
            is_faulty = np.isin(self.rows, list(faults))
            if excused is not None and (is_faulty & excused).any():
                is_faulty &= ~(excused & cells_where(self.cells(field), is_nil))
            for row in self.rows[is_faulty].tolist():
                self._fault(row, field, faults[row])
        return numbers

    def days(self, field: str, order: str, latest: date) -> Floats:
        """Dates as ordinals. A two-digit year is the last one that is not after `latest`."""
        table, (different, which) = self.table, distinct_cells(self._read(field))
        try:
            column = DateColumn(different, order, latest, table.grid.dates_from_1904)
        except ValueError as fault:
            self._fault(table.heading_row, field, str(fault))
            return self.nothing
        if column.has_serials and not table.grid.knows_day_zero:
            self.findings.warnings.append(f"{table.place(table.heading_row, field)}: {SERIALS_DOUBT}")
        days = self._read_each(field, different, which, lambda cell: column.read(cell).toordinal())
        self.query(
            "dates",
            np.array(column.may_be_swapped(different, days), bool)[which],
            field,
            "dates with a day up to 12 are real dates, and the rest are text, so a spreadsheet may have "
            "swapped day and month",
            "They were read as they stand.",
            "Export the column again, as in 1965-03-14.",
        )
        return days[which]

    def figures(self, field: str, read: Callable[[object], float]) -> Floats:
        """`read` raises a ValueError that says what is wrong with a cell."""
        if field not in self.table.columns:
            return self.nothing
        different, which = distinct_cells(self._read(field))
        return self._read_each(field, different, which, read)[which]

    def male_shares(self, field: str) -> Floats:
        """1 for a man, 0 for a woman and NaN for anyone else."""
        return self.figures(field, male_share)

    def male_shares_to_check(self, field: str) -> Floats:
        """The same, where a cell that cannot be read is no fault."""
        return self.figures(field, lambda cell: _MALE_SHARES.get(key(cell), math.nan))

    def texts(self, field: str) -> Texts | None:
        if field not in self.table.columns:
            return None
        cells, is_id = self._read(field), field == self.table.schema.id_field
        if isinstance(cells, Texts):
            lengths = (texts := cells.stripped()).lengths
            if lengths.max(initial=0) <= _LONGEST_TEXT and (lengths.all() or not is_id):
                return texts
        checked = []
        for at, cell in enumerate(cells):
            try:
                checked.append(_text(cell, is_id, self.table.schema.noun))
            except ValueError as fault:
                self._fault(self.rows[at], field, str(fault))
                checked.append("")
        return Texts.of(checked)

    def enforce(self, *rules: Rule) -> None:
        for rule in rules:
            for at, fault in rule.faults().items():
                self._fault(self.rows[at], rule.field, fault)

    def warn(self, doubts: Mapping[str, Marks]) -> None:
        """Each is said once, with the rows that it applies to."""
        grid = self.table.grid
        self.findings.warnings.extend(
            f"{grid.title}, {grid.name_rows(self.rows[applies])}: {doubt}{'' if doubt.endswith('?') else '.'}"
            for doubt, applies in doubts.items()
            if applies.any()
        )

    def query(
        self,
        kind: str,
        applies: Marks,
        about: str | int | None,
        doubt: str,
        assumed: str,
        cure: str = "",
        seen: Callable[[int], str] | None = None,
        quotes: bool = False,
    ) -> None:
        """`about` is a field or a column. `seen` is given a position among the rows."""
        if applies.any():
            column, rows = self.table.column_of(about) if isinstance(about, str) else about, self.rows
            by_row = seen and (lambda row: seen(int(rows.searchsorted(row))))
            self.table.ledger.queries.append(
                Query(kind, doubt, assumed, cure, column, rows[applies], seen=by_row, quotes=quotes)
            )

    def finish(self) -> None:
        """Hand the faults to `findings`, in the order of the cells."""
        table = self.table
        for row, field, fault in sorted(
            self._faults, key=lambda each: (each[0], table.column_of(each[1]) or 0)
        ):
            table.refuse(self.findings, row, fault, field)
        self.findings.problems.extend(
            f"{table.grid.title}: {count - MOST_LISTED:,} more values of {field} need mending."
            for field, count in self._counts.items()
            if count > MOST_LISTED
        )
        self._faults.clear()
        self._counts.clear()

    def note_other_columns(self) -> None:
        table = self.table
        others = [at for at, cell in enumerate(table.headings) if not is_blank(cell)]
        others = [at for at in others if at not in table.columns.values()]
        for label, is_check_column in (("Columns not used", False), ("Columns read only as a check", True)):
            if headings := [
                quote(table.headings[at]) for at in others if (at in self._looked_at) == is_check_column
            ]:
                self.findings.notes.append(f"{label}: {listing(headings)}.")

    def _fault(self, row: int, field: str, fault: str) -> None:
        self._counts[field] += 1
        self.table.ledger.refused.add(int(row))
        if self._counts[field] <= MOST_LISTED:
            self._faults.append((int(row), field, fault))

    def _read(self, field: str) -> Sequence[object]:
        """Its cells, as one more step for the progress bar, which a small table does not need."""
        if len(self.rows) > _FEW_ROWS:
            advance(1 / (len(self.table.columns) + 1))
        return self.cells(field)

    def _is_required(self, field: str) -> bool:
        return field in (*self.table.schema.required, *self.table.schema.standing_in)

    @cached_property
    def _marks(self) -> dict[str, frozenset[str]]:
        return {
            field: decimal_marks(self.cells(field))
            for field in self.table.columns
            if field in self.table.schema.numbers
        }

    def _read_each(
        self, field: str, different: Sequence[object], which: Positions, read: Callable[[object], float]
    ) -> Floats:
        figures, faults, required = np.full(len(different), math.nan), {}, self._is_required(field)
        for at, cell in enumerate(different):
            if required or not is_blank(cell):
                try:
                    figures[at] = read(cell)
                except ValueError as fault:
                    faults[at] = str(fault)
        if faults:
            self.enforce(Rule(field, np.isin(which, list(faults)), lambda at: faults[which[at]]))
        return figures


def are_sexes(cells: Sequence[object]) -> bool:
    return all(key(cell) in _MALE_SHARES for cell in cells if not says_nothing(cell))


def male_share(cell: object) -> float:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.reason)
    if not are_sexes([cell]):
        raise ValueError(f"{quote(cell)} is not F or M. Enter one, or X or a blank to blend the two.")
    return _MALE_SHARES.get(key(cell), math.nan)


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
