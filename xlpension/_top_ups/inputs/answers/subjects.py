"""What a line of the Queries sheet is about, in a form that finds the same cell in a later member file."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from xlpension._inputs.cells import Grid, headed, is_blank, quote
from xlpension._inputs.cells.amended import as_shown, plain_text, unamended
from xlpension._inputs.cells.dates import one_date
from xlpension._inputs.cells.numbers import checked_number, looks_numeric
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.table import DATE_FIELDS, Table
from xlpension._top_ups.inputs.member_headings import SERVICE_FIELDS

# The kind of a line that refuses a member's cell.
REFUSAL = "refusal"
# A query on one of these fields sets it against these others, so an answer rests on them too.
_SET_AGAINST = {
    "salary": ("pay_frequency",),
    "transfer_value": (
        "salary",
        *SERVICE_FIELDS,
        "date_of_birth",
        "age",
        "years_to_retirement",
        "benefit_paid_out",
    ),
    "accrued_pension": ("salary",),
    "date_of_birth": ("national_id",),
    "age": ("date_of_birth",),
    "years_to_retirement": ("date_of_birth", "age"),
    "date_joined": ("date_of_birth",),
    "service": ("date_joined",),
    "service_to_date": ("date_joined",),
    "status": ("date_left",),
    "date_left": ("status",),
}
# Whether two rows are one person, and which of them is to be paid, rests on these.
_WHO_IT_IS = ("name", "national_id", "date_of_birth", "date_joined", "status", "date_left")
_FORMAT = 1
_DIGEST_DIGITS = 12


@dataclass(frozen=True)
class Subject:
    """A saved query workbook holds one of these as each line's reference, so its fields must not change.

    `kind` is the query's kind, REFUSAL, or "" for any query. `about` is the column's label, if it has one.

    On a line for one member, `member` is their id, and `values` holds the cells that the line rests on, by
    their labels. `amended` holds those of them that an answer had changed, as they were read. If the id is
    blank or is repeated, `row` and a `digest` of that row say who is meant. That row is counted from 1, and
    is 0 where the id is enough. If the member may repeat an `other`, `pair` is a digest of who the two are.

    On any other line, `member` is None. One for several members shares its `group` with each of their lines.
    One on a whole column or file has a `digest` of the values in question.
    """

    kind: str
    member: str | None = None
    about: str = ""
    values: Mapping[str, str] = field(default_factory=dict)
    amended: Mapping[str, str] = field(default_factory=dict)
    row: int = 0
    digest: str = ""
    other: str = ""
    pair: str = ""
    group: str = ""

    @property
    def reference(self) -> str:
        filled_in = {name: value for name, value in vars(self).items() if value}
        return json.dumps({"format": _FORMAT, **filled_in, "member": self.member}, ensure_ascii=False)

    @classmethod
    def from_reference(cls, reference: str) -> Self:
        """Raises ValueError if the text is not as `reference` wrote it."""
        try:
            parts = json.loads(reference)
            is_known_format = parts.pop("format") == _FORMAT
            subject = cls(**parts)
            texts = [
                subject.kind,
                subject.member or "",
                subject.about,
                subject.other,
                subject.group,
                *subject.values.values(),
                *subject.amended.values(),
            ]
        except (AttributeError, KeyError, TypeError) as fault:
            raise ValueError(reference) from fault
        if not (is_known_format and isinstance(subject.row, int) and set(map(type, texts)) == {str}):
            raise ValueError(reference)
        return subject


class LapsedError(Exception):
    """An answer no longer fits the member file. The message says what has changed."""


class Subjects:
    """Gives the subjects of a table's lines, and finds earlier ones again in the file as it stands."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._grid = unamended(table.grid)
        self._column_by_label: dict[str, int] = {}

    def of_row(self, kind: str, row: int, column: int | None, other_row: int | None = None) -> Subject:
        """The subject of a line for one member. One that names no cell is about the member's amounts."""
        table = self._table
        if column is None:
            columns = [table.columns[name] for name in table.schema.summed if name in table.columns]
        else:
            columns = [column, *self._columns_set_against(column)]
        values = {self.labels[column]: self._text(self._grid, row, column) for column in columns}
        member = self.id_in(row)
        is_known_by_id = bool(member) and member not in self._repeated_ids
        return Subject(
            kind,
            member,
            about="" if column is None else self.labels[column],
            values=values,
            amended={
                label: text for label, text in self.as_read(row, values).items() if text != values[label]
            },
            row=0 if is_known_by_id else row + 1,
            digest="" if is_known_by_id else self._digest_of_row(row),
            other="" if other_row is None else self.id_in(other_row),
            pair="" if other_row is None else self._digest_of_pair(row, other_row),
        )

    def of_whole(self, query: Query) -> Subject:
        """The subject of a query that is about no members in particular."""
        if query.column is None:
            return Subject(query.kind, digest=_digest([query.reason]))
        digest = self.digest_of_column(query.kind, query.column)
        return Subject(query.kind, about=self.labels[query.column], digest=digest)

    def digest_of_column(self, kind: str, column: int) -> str:
        """A query on the heading does not rest on the values, so its answer holds for the next payroll."""
        if kind == "headings":
            return ""
        cells = Texts.of_cells(self._grid.column(column, self._table.ledger.rows_read))
        return _digest(sorted(map("\t".join, zip(self._ids, cells, strict=True))))

    def row_of(self, subject: Subject) -> int:
        """The row of the subject's member. Raises LapsedError if it is no longer certain which that is."""
        member = subject.member or ""
        if subject.row:
            row = subject.row - 1
            is_same_row = row < len(self._grid.rows) and self._digest_of_row(row) == subject.digest
            if not is_same_row:
                raise LapsedError(f"{self._grid.row_name(row)} has changed")
            if member and member not in self._repeated_ids:
                raise LapsedError("the id is no longer on two rows")
            return row
        if member in self._repeated_ids:
            raise LapsedError("the id is now on two rows")
        if member not in self._row_by_id:
            raise LapsedError("the member is not in the file")
        return self._row_by_id[member]

    def column_of(self, label: str) -> int:
        """Raises LapsedError if the file has no column of that label."""
        if label not in self._column_by_label:
            columns = headed(list(self.labels.values()), label)
            if len(columns) != 1:
                raise LapsedError(f"the file has no column {quote(label)}")
            self._column_by_label[label] = columns[0]
        return self._column_by_label[label]

    def check_values(self, subject: Subject, row: int, labels: Iterable[str]) -> None:
        """Raise LapsedError if the file now has another value in one of these cells of the row."""
        for label in labels:
            _check_same(label, subject.values[label], self._text(self._grid, row, self.column_of(label)))

    def check_as_read(self, subject: Subject, row: int) -> None:
        """Raise LapsedError if other answers now make the cells read differently than they did."""
        for label, now in self.as_read(row, subject.values).items():
            _check_same(
                f"with the other answers, {label}", subject.amended.get(label, subject.values[label]), now
            )

    def check_cause(self, subject: Subject, row: int) -> None:
        """Raise LapsedError if the row was queried as a duplicate or as hidden, and that has changed."""
        if subject.kind == "hidden" and not any(row in rows for rows in self._grid.hidden_rows):
            raise LapsedError("the row is no longer hidden")
        if not subject.other:
            return
        other_row = self._row_by_id.get(subject.other)
        if other_row is None:
            raise LapsedError(f"{quote(subject.other)} is not in the file")
        if self._digest_of_pair(row, other_row) != subject.pair:
            raise LapsedError(
                f"a name, a date or a status of this member or {quote(subject.other)} has changed"
            )

    def as_read(self, row: int, labels: Iterable[str]) -> dict[str, str]:
        """These cells of the row, with any corrections and meanings of codes."""
        return {label: self._text(self._table.grid, row, self.column_of(label)) for label in labels}

    def id_in(self, row: int) -> str:
        column = self._table.columns.get("member_id")
        if column is None:
            return ""
        return as_shown(self._grid.cell(row, column))

    @cached_property
    def labels(self) -> dict[int, str]:
        """Each column's heading, with its letter if another column has that heading too."""
        table = self._table
        headings = [table.heading(column) for column in range(len(table.headings))]
        counts = Counter(headings)
        return {
            column: heading if counts[heading] == 1 else f"{heading} ({self._grid.column_name(column)})"
            for column, heading in enumerate(headings)
        }

    def _text(self, grid: Grid, row: int, column: int) -> str:
        """The cell as text that is the same however the file writes it. An id keeps any zeros in front."""
        table = self._table
        cell = grid.cell(row, column)
        name = self._field_by_column.get(column, "")
        if name == "member_id":
            return as_shown(cell)
        # Only its field shows that 200,000 is an amount, or that 37316 is a date.
        with suppress(ValueError):
            if name in table.schema.summed:
                return as_shown(checked_number(cell, table.schema.numbers[name]))
            if name in DATE_FIELDS and looks_numeric(cell):
                return as_shown(one_date(cell))
        return plain_text(cell)

    def _digest_of_pair(self, row: int, other_row: int) -> str:
        """It is the same whichever of the two rows comes first."""
        columns = [column for column in map(self._table.column_of, _WHO_IT_IS) if column is not None]
        people = (
            "\t".join(self._text(self._grid, either, column) for column in columns)
            for either in (row, other_row)
        )
        return _digest(sorted(people))

    def _columns_set_against(self, column: int) -> list[int]:
        table = self._table
        others = [
            table.column_of(other)
            for name, other_names in _SET_AGAINST.items()
            if table.column_of(name) == column
            for other in other_names
        ]
        return [other for other in others if other is not None]

    def _digest_of_row(self, row: int) -> str:
        return _digest(plain_text(cell) for cell in self._grid.rows[row] if not is_blank(cell))

    @cached_property
    def _field_by_column(self) -> dict[int, str]:
        """An identity number that serves as the id counts as the id."""
        table = self._table
        fields = {match.column: name for name, matches in table.matches.items() for match in matches}
        if "member_id" in table.columns:
            fields[table.columns["member_id"]] = "member_id"
        return fields

    @cached_property
    def _ids(self) -> list[str]:
        rows = self._table.ledger.rows_read
        column = self._table.columns.get("member_id")
        if column is None:
            return [""] * len(rows)
        return list(map(as_shown, self._grid.column(column, rows)))

    @cached_property
    def _row_by_id(self) -> dict[str, int]:
        return dict(zip(self._ids, self._table.ledger.rows_read.tolist(), strict=True))

    @cached_property
    def _repeated_ids(self) -> set[str]:
        return {member for member, count in Counter(self._ids).items() if count > 1}


def what_the_cell_holds(table: Table, row: int, column: int) -> str:
    """A sentence of the query workbook, such as "FTE is '0.5'.", which also tells of any amendment."""
    in_the_file = unamended(table.grid).cell(row, column)
    as_read = table.grid.cell(row, column)
    sentence = f"{table.heading(column)} is {blank_or_quoted(in_the_file)}"
    if str(as_read) != str(in_the_file):
        sentence += f", which an answer makes {blank_or_quoted(plain_text(as_read))}"
    return f"{sentence}."


def blank_or_quoted(cell: object) -> str:
    return "blank" if is_blank(cell) else quote(cell)


def _check_same(what: str, before: str, now: str) -> None:
    if now != before:
        raise LapsedError(f"{what} was {blank_or_quoted(before)}, and is now {blank_or_quoted(now)}")


def _digest(texts: Iterable[str]) -> str:
    content = "\n".join(texts).encode(errors="replace")
    return hashlib.sha256(content).hexdigest()[:_DIGEST_DIGITS]
