"""The queries that were found right for an offer, which a revision does not ask again.

Each is known by the cells that it rests on, as an answer is, so it is asked again once any of those changes.
The sheet's headings and its checksums are a saved format.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings
from xlpension._base.plurals import counted
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.cells.amended import AmendedGrid
from xlpension._inputs.cells.dates import possible_days
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.table import DATE_FIELDS, Table
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._top_ups.inputs.answers.subjects import Subject, Subjects
from xlpension._top_ups.inputs.member_facts import as_date, latest_date
from xlpension._top_ups.model.assumptions import Assumptions

SETTLED_QUERIES = "Settled queries"
_CHECKSUM_DIGITS = 16


class _SubjectsWithDatesRead(Subjects):
    """Subjects in which 02/06/1987 and 1987-06-02 are one date, if the column has the day first.

    A member file is often corrected in a spreadsheet, which then saves every date in its own way. `Subjects`
    looks at each cell alone, so it keeps a date that could be read either way as it was written.
    """

    def __init__(self, table: Table, assumptions: Assumptions) -> None:
        super().__init__(table)
        self._assumptions = assumptions
        self._date_columns = {table.column_of(field) for field in DATE_FIELDS}
        self._readings: dict[tuple[bool, int], tuple[Floats, Floats]] = {}

    def _text(self, grid: Grid, row: int, column: int) -> str:
        if column in self._date_columns:
            position = np.searchsorted(self._table.ledger.rows_read, row)
            first_reading, second_reading = self._readings_of(grid, column)
            day = first_reading[position]
            is_a_date = not np.isnan(day)
            if is_a_date and day == second_reading[position]:
                return as_date(day).isoformat()
        return super()._text(grid, row, column)

    def _readings_of(self, grid: Grid, column: int) -> tuple[Floats, Floats]:
        """The column's two readings, which differ if either the day or the month could be first."""
        has_answers_applied = isinstance(grid, AmendedGrid)
        place = has_answers_applied, column
        if place not in self._readings:
            self._readings[place] = possible_days(
                grid.column(column, self._table.ledger.rows_read),
                latest_date(self._assumptions),
                self._assumptions.date_order,
                grid.dates_from_1904,
            )
        return self._readings[place]


def settled_queries_sheet(queries: Sequence[Query], table: Table, assumptions: Assumptions) -> StoredSheet:
    subjects = _SubjectsWithDatesRead(table, assumptions)
    rows = [
        (subject.member, query.kind, query.sentence, _checksum(subject))
        for query in queries
        for subject in _subjects_of(query, subjects)
    ]
    about = "The queries that were found right. A revision asks one again only if its cells have changed."
    return StoredSheet.of_lines(SETTLED_QUERIES, ("member_id", "kind", "query", "checksum"), rows, about)


def accept_settled_queries(
    sheet: StoredSheet, table: Table, assumptions: Assumptions, findings: Findings
) -> None:
    """Take out of the table's ledger each query that is on the earlier offer's sheet."""
    settled = set(sheet.columns["checksum"])
    subjects = _SubjectsWithDatesRead(table, assumptions)
    ledger = table.ledger
    still_open = []
    for query in ledger.queries:
        is_open = np.array([_checksum(subject) not in settled for subject in _subjects_of(query, subjects)])
        if is_open.all():
            still_open.append(query)
        elif is_open.any() and query.rows is not None:
            partners = None if query.partners is None else query.partners[is_open]
            still_open.append(replace(query, rows=query.rows[is_open], partners=partners))
    count_before = ledger.query_count
    ledger.accept_all_but(still_open)
    if accepted := count_before - ledger.query_count:
        findings.notes.append(f"Accepted, as for the earlier offer: {counted(accepted, 'query')}.")


def _subjects_of(query: Query, subjects: Subjects) -> Iterator[Subject]:
    """One for each of the query's rows, or just one if it is about no members in particular."""
    if query.rows is None:
        yield subjects.of_whole(query)
        return
    partners = [None] * len(query.rows) if query.partners is None else query.partners.tolist()
    for row, partner in zip(query.rows.tolist(), partners, strict=True):
        yield subjects.of_row(query.kind, row, query.column, partner)


def _checksum(subject: Subject) -> str:
    """A checksum of the subject that ignores the case, spacing and punctuation of its headings."""
    subject = replace(
        subject,
        about=key(subject.about),
        values={key(label): text for label, text in subject.values.items()},
        amended={key(label): text for label, text in subject.amended.items()},
    )
    return hashlib.sha256(subject.reference.encode(errors="replace")).hexdigest()[:_CHECKSUM_DIGITS]
