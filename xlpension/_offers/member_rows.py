"""The rows of a list that is about an offer's members, such as their elections or their payments."""

from collections.abc import Callable

import numpy as np

from xlpension._base.errors import Findings
from xlpension._inputs.cells import key
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.lists.appearance import are_hidden
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.data_rows import data_rows, omit
from xlpension._inputs.lists.table import Table
from xlpension._inputs.lists.totals import is_label_of_totals
from xlpension._offers.member_ids import MemberIds, written_texts


def member_rows(
    table: Table, member_ids: MemberIds, findings: Findings, has_content: Callable[[int], bool]
) -> tuple[ColumnReader, list[str]]:
    """A reader of the rows that are about a member, and each row's id as it is written.

    A row with no id, or with a label such as Total, is left out with a warning, unless it `has_content`.
    """
    _refuse_members_above(table, member_ids, findings)
    reader = ColumnReader(table, findings, data_rows(table, findings))
    ids = written_texts(reader, "member_id")
    heading = key(table.headings[table.columns["member_id"]])
    repeated_headings = []
    totals: list[int] = []
    remarks: list[int] = []
    for row, written in zip(reader.rows.tolist(), ids, strict=True):
        if written in member_ids.position_of or written.isdigit():
            continue
        if key(written) == heading:
            repeated_headings.append(row)
        elif (not written or is_label_of_totals(written)) and not has_content(row):
            is_totals = any(map(is_label_of_totals, table.grid.rows[row]))
            (totals if is_totals else remarks).append(row)
    omit(table, findings, "Repeated headings", repeated_headings, "repeats the headings")
    omit(table, findings, "Totals", totals, "is a totals row")
    omit(table, findings, "Rows with no member", remarks, "has no member's id")
    is_kept = ~np.isin(reader.rows, repeated_headings + totals + remarks)
    reader.keep(is_kept)
    reader.warn({"hidden or filtered out, but read like any other row": are_hidden(reader)})
    return reader, [written for written, kept in zip(ids, is_kept.tolist(), strict=True) if kept]


def _refuse_members_above(table: Table, member_ids: MemberIds, findings: Findings) -> None:
    """Sorting a list together with its headings leaves members above them, where they would not be read."""
    ids = Texts.of_cells(table.grid.column(table.columns["member_id"], np.arange(table.heading_row + 1)))
    rows = [row for row, written in enumerate(ids.stripped()) if member_ids.knows(written)]
    if rows:
        findings.problems.append(
            f"{table.grid.title}, {table.grid.name_rows(rows)}: a member's id is not under the headings. "
            "Put a row of headings above all the members."
        )
