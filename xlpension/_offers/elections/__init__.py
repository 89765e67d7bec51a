"""Read the members' replies to an offer.

`table` finds the list, `words` says what a cell means, `answers` gives each row its election, and
`other_columns` sets that against the rest of the row.
"""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._inputs.cells import quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.lists.sheet_choice import chosen_sheets
from xlpension._inputs.lists.table import Table
from xlpension._inputs.lists.totals import is_label_of_totals
from xlpension._inputs.sources import GivenList, GivenSheets, Sources
from xlpension._offers.elections import other_columns
from xlpension._offers.elections.answers import UNCLEAR, Answers, answer_columns, read_answers
from xlpension._offers.elections.table import SCHEMA, check_whose_workbook, find_elections
from xlpension._offers.elections.words import question_in
from xlpension._offers.member_ids import NOBODY, MemberIds
from xlpension._offers.member_rows import member_rows
from xlpension._offers.offer import NO_REPLY, Offer


def read_elections(
    given: GivenList | GivenSheets,
    offer: Offer,
    sources: Sources,
    sheet: str | None = None,
    columns: Mapping[str, str] = MappingProxyType({}),
    encoding: str | None = None,
    sheet_place: str = "--sheet",
) -> list[str]:
    """The election of each of the offer's `known_ids`. They are fit to use only if no problem was found."""
    findings = sources.findings
    with findings.gathering():
        matcher = HeadingMatcher(SCHEMA, columns)
        grids = sources.open_list(given, "elections", "Elections", matcher, encoding)
        check_whose_workbook(grids, offer, findings)
        problems_before = len(findings.problems)
        table = find_elections(chosen_sheets(grids, sheet, sheet_place), matcher, offer, findings)
        if len(findings.problems) == problems_before:
            return _read_table(table, offer, sources)
    return [NO_REPLY] * len(offer.known_ids)


def _read_table(table: Table, offer: Offer, sources: Sources) -> list[str]:
    member_ids = MemberIds(offer)
    reader, ids = member_rows(table, member_ids, sources.findings, lambda row: _has_an_answer(table, row))
    members = member_ids.find(reader, ids)
    columns = answer_columns(reader)
    taken = [column.column for column in columns]
    answers = other_columns.with_leavers(reader, read_answers(reader, columns), offer, taken)
    other_columns.refuse_other_offers(reader, offer)
    other_columns.warn_of_other_names(reader, members, offer)
    other_columns.review_unused(reader, answers, taken)
    elections = _one_for_each_member(reader, members, answers, offer)
    reader.finish()
    return elections


def _has_an_answer(table: Table, row: int) -> bool:
    """Whether the row has more than a blank or a count where an election would be."""
    for match in table.matches.get("election") or table.matches["status"]:
        cell = table.grid.cell(row, match.column)
        election = question_in(table.heading(match.column)).election(cell)
        if election or (election is None and not looks_numeric(cell) and not is_label_of_totals(cell)):
            return True
    return False


def _one_for_each_member(
    reader: ColumnReader, members: Positions, answers: Answers, offer: Offer
) -> list[str]:
    """Each member's election. A row that gives a member a second, different one is refused."""
    elections = [NO_REPLY] * len(offer.known_ids)
    first_positions: dict[int, int] = {}
    counted = np.flatnonzero((members != NOBODY) & (answers != NO_REPLY) & (answers != UNCLEAR))
    rows = zip(counted.tolist(), members[counted].tolist(), answers[counted].tolist(), strict=True)
    for position, member, answer in rows:
        first = first_positions.setdefault(member, position)
        if first == position:
            elections[member] = answer
        elif answer != elections[member]:
            fault = (
                f"{quote(offer.known_ids[member])} has the answer {quote(answer)} here, but "
                f"{quote(elections[member])} in {reader.table.grid.row_name(reader.rows[first])}. Keep the "
                "one that stands, and delete the other."
            )
            reader.refuse(position, "", fault)
    return elections
