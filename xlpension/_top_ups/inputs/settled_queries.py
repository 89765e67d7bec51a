"""The queries that were found right for an offer, which a revision does not ask again.

Each is known by the cells that it rests on, as an answer is, so it is asked again once any of those changes.
The sheet's headings are a saved format.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlpension._base.errors import Findings
from xlpension._base.plurals import counted
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.table import Table
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._top_ups.inputs.answers.subjects import Subject, Subjects

SETTLED_QUERIES = "Settled queries"
_CHECKSUM_DIGITS = 16


def settled_queries_sheet(queries: Sequence[Query], table: Table) -> StoredSheet:
    subjects = Subjects(table)
    rows = [
        (subject.member, query.kind, query.sentence, _checksum(subject))
        for query in queries
        for subject in _subjects_of(query, subjects)
    ]
    about = "The queries that were found right. A revision asks one again only if its cells have changed."
    return StoredSheet.of_lines(SETTLED_QUERIES, ("member_id", "kind", "query", "checksum"), rows, about)


def accept_settled_queries(sheet: StoredSheet, table: Table, findings: Findings) -> None:
    """Take out of the table's ledger each query that is on the earlier offer's sheet."""
    settled = set(sheet.columns["checksum"])
    subjects = Subjects(table)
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
    return hashlib.sha256(subject.reference.encode(errors="replace")).hexdigest()[:_CHECKSUM_DIGITS]
