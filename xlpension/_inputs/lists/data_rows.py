"""Tell a table's own rows from blank ones, remarks and repeated headings. No row is left out unsaid."""

import re
from collections.abc import Sequence

import numpy as np

from xlpension._base.errors import Findings
from xlpension._inputs.cells import RowNumbers, blanks, is_blank
from xlpension._inputs.cells.packed_rows import PackedRows
from xlpension._inputs.cells.texts import Texts
from xlpension._inputs.files.limits import MOST_LISTED
from xlpension._inputs.lists.ledger import Omission
from xlpension._inputs.lists.table import Table


def data_rows(table: Table, findings: Findings) -> RowNumbers:
    grid, noun = table.grid, table.schema.noun
    _refuse_rows_above(table, findings)
    is_data = np.arange(len(grid.rows)) > table.heading_row
    is_read, repeats, remarks, faults = is_data.copy(), [], [], {}
    for row in _rows_in_doubt(table):
        cells, is_data[row] = grid.rows[row], False
        if all(map(is_blank, cells)):
            is_read[row] = False
        elif _repeats_headings(table, row):
            repeats.append(row)
        elif all(is_blank(grid.cell(row, column)) for column in table.columns.values()):
            remarks.append(row)
        elif fault := _splitting_fault(table, cells):
            faults[row] = fault
        else:
            is_data[row] = True
    table.ledger.rows_read = np.flatnonzero(is_read)
    omit(table, findings, "Repeated headings", repeats, "repeats the headings")
    omit(table, findings, f"Rows with no {noun}", remarks, f"has nothing in the {noun} columns")
    for row in list(faults)[:MOST_LISTED]:
        table.refuse(findings, row, faults[row])
    if len(faults) > MOST_LISTED:
        table.ledger.refused.update(faults)
        more = len(faults) - MOST_LISTED
        findings.problems.append(f"{grid.title}: {more:,} more rows do not split like the headings.")
    return np.flatnonzero(is_data)


def omit(table: Table, findings: Findings, kind: str, rows: Sequence[int], reason: str) -> None:
    for row in rows[:MOST_LISTED]:
        findings.leave_out(f"{table.grid.place(row)} {reason} and was left out.")
    if len(rows) > MOST_LISTED:
        findings.leave_out(
            f"{table.grid.title}: {len(rows) - MOST_LISTED:,} more rows were left out likewise."
        )
    if rows:
        table.ledger.omissions.append(Omission(kind, np.array(rows)))


def _rows_in_doubt(table: Table) -> list[int]:
    """Those that one column and their shape do not show to be data. Only they are looked at whole."""
    grid, column, rows = table.grid, next(iter(table.columns.values())), table.rows_beneath
    headings, cells = [grid.cell(row, column) for row in table.heading_rows], grid.column(column, rows)
    in_doubt = blanks(cells)
    if isinstance(cells, Texts) and isinstance(grid.rows, PackedRows):
        for heading in filter(None, (str(each or "").encode() for each in headings)):
            alike = np.flatnonzero((cells.lengths == len(heading)) & (cells.byte(-1) == heading[-1]))
            in_doubt[alike] |= np.array([cell in headings for cell in cells[alike]], bool)
        in_doubt |= np.isin(rows, grid.rows.with_breaks) | (grid.rows.widths[rows] > len(table.headings))
    else:
        in_doubt |= np.array([isinstance(cell, str) and cell in headings for cell in cells], bool)
    return list(rows[in_doubt].tolist())


def _repeats_headings(table: Table, row: int) -> bool:
    def texts(at: int) -> list[str]:
        cells = (table.grid.cell(at, column) for column in table.columns.values())
        return ["" if is_blank(cell) else str(cell) for cell in cells]

    return texts(row) in map(texts, table.heading_rows)


def _splitting_fault(table: Table, cells: Sequence[object]) -> str | None:
    """Why a line of text has not split into the same columns as the headings."""
    delimiter, headings = table.grid.delimiter, table.headings
    if delimiter is None:
        return None
    if len(cells) > len(headings):
        last_heading = max(column for column, heading in enumerate(headings) if not is_blank(heading))
        width_of_first = len(table.grid.rows[table.heading_row + 1])
        if len(cells) != width_of_first or not all(map(is_blank, cells[last_heading + 1 :])):
            return (
                f"it has {len(cells)} values under {len(headings)} headings. "
                f"Put quotes round any value that holds {delimiter!r}."
            )
    for text in map(str, cells):
        if ("\n" in text or "\r" in text) and text.count(delimiter) >= len(headings) - 1:
            return 'a quotation mark (") has swallowed the rows after it. Close it or take it out.'
    return None


def _refuse_rows_above(table: Table, findings: Findings) -> None:
    """Sorting a sheet together with its headings can leave members above them."""
    schema = table.schema
    figures = schema.summed or [field for field in schema.required if field in schema.numbers]
    fields = [schema.id_field, *figures]
    if not figures or not table.columns.keys() >= set(fields):
        return
    for row in range(table.heading_row):
        cells = [table.grid.cell(row, table.columns[field]) for field in fields]
        if not is_blank(cells[0]) and all(
            re.fullmatch(r"\D{0,4}[\d\s.,]+%?", str(cell)) for cell in cells[1:]
        ):
            fault = f"this looks like a {schema.noun}, but is above the headings."
            table.refuse(findings, row, f"{fault} Move it below them, or delete it.")
