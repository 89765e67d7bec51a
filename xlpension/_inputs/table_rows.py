"""Tell a table's own rows from its totals and repeated headings. No row is left out unsaid."""

import math
import re
from collections.abc import Sequence

from xlpension._errors import Findings
from xlpension._inputs.cells import is_blank, key, quote
from xlpension._inputs.headings import Table
from xlpension._inputs.numbers import Habit, checked_number, decimal_marks

_TOTAL = re.compile("(grand)?totals?|sum")
_STATISTIC = re.compile(r"\b((sub)?totals?|average)\b|^\W*(sum|mean|median)\W*$", re.IGNORECASE)


def data_rows(table: Table, findings: Findings) -> list[int]:
    grid = table.grid
    _refuse_rows_above(table, findings)
    rows = []
    for row in range(table.heading_row + 1, len(grid.rows)):
        if all(map(is_blank, grid.rows[row])):
            continue
        if _repeats_headings(table, row):
            findings.leave_out(f"{grid.place(row)} repeats the headings and was left out.")
        elif all(is_blank(grid.cell(row, column)) for column in table.columns.values()):
            findings.leave_out(
                f"{grid.place(row)} has nothing in the {table.schema.noun} columns and was left out."
            )
        elif fault := _splitting_fault(table, row):
            findings.problems.append(f"{grid.place(row)}: {fault}")
        else:
            rows.append(row)
    if len(rows) > 1 and _is_totals_row(table, rows, findings):
        rows.pop()
    return [row for row in rows if not _is_statistic(table, row, findings)]


def _is_statistic(table: Table, row: int, findings: Findings) -> bool:
    """A subtotal or an average can hold valid figures, and would then be paid as a member."""
    label = (
        table.grid.cell(row, table.columns[table.schema.id_field])
        if table.schema.id_field in table.columns
        else None
    )
    if not isinstance(label, str) or not _STATISTIC.search(label):
        return False
    findings.problems.append(
        f"{table.place(row, table.schema.id_field)}: {quote(label)} looks like a subtotal or an average, not "
        f"a {table.schema.noun}. Delete the row, or give the {table.schema.noun} another id."
    )
    return True


def _repeats_headings(table: Table, row: int) -> bool:
    cell = table.grid.cell
    return all(cell(row, column) == cell(table.heading_row, column) for column in table.columns.values())


def _splitting_fault(table: Table, row: int) -> str | None:
    """Why a line of text has not split into the same columns as the headings."""
    delimiter = table.grid.delimiter
    if delimiter is None:
        return None
    headings, cells = table.grid.rows[table.heading_row], table.grid.rows[row]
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


def _is_totals_row(table: Table, rows: Sequence[int], findings: Findings) -> bool:
    """Whether the last row is a total. One that does not add up may mean that members are missing."""
    if not table.columns.keys() >= {table.schema.id_field, *table.schema.summed}:
        return False
    grid, last = table.grid, rows[-1]
    row_id = grid.cell(last, table.columns[table.schema.id_field])
    labels = grid.rows[last] if is_blank(row_id) else [row_id]
    labelled = any(_TOTAL.fullmatch(key(cell)) for cell in labels)
    if not labelled and not (is_blank(row_id) and len(rows) > 2):
        return False
    try:
        agreements = [
            _adds_up(table, rows, field)
            for field in table.schema.summed
            if not is_blank(grid.cell(last, table.columns[field]))
        ]
    except ValueError:
        # The unreadable cell is reported with its own row. A total's formula need not have a result.
        agreements = []
    if not labelled and not (agreements and all(agreements)):
        return False
    if all(agreements):
        findings.leave_out(f"{grid.place(last)} is a totals row and was left out.")
    else:
        findings.problems.append(
            f"{grid.place(last)}: it is marked as a total, but is not the sum of the rows above. "
            f"Check that no {table.schema.noun} is missing, then correct the row or delete it."
        )
    return True


def _adds_up(table: Table, rows: Sequence[int], field: str) -> bool:
    cells = [table.grid.cell(row, table.columns[field]) for row in rows]
    marks = decimal_marks(cells)
    *amounts, total = (
        checked_number(cell, table.schema.numbers[field], Habit(marks, marks)) for cell in cells
    )
    # Each figure may have been saved rounded to a whole unit.
    return math.isclose(math.fsum(amounts), total, abs_tol=len(rows) / 2)


def _refuse_rows_above(table: Table, findings: Findings) -> None:
    """Sorting a sheet together with its headings can leave members above them."""
    columns = {field: column for field, column in table.columns.items() if field in table.schema.summed}
    if len(columns) < len(table.schema.summed) or table.schema.id_field not in table.columns:
        return
    for row in range(table.heading_row):
        cells = [
            table.grid.cell(row, column)
            for column in (table.columns[table.schema.id_field], *columns.values())
        ]
        if not is_blank(cells[0]) and all(re.fullmatch(r"\D{0,4}[\d\s.,]+", str(cell)) for cell in cells[1:]):
            findings.problems.append(
                f"{table.grid.place(row)}: this looks like a {table.schema.noun}, but is above the headings. "
                "Move it below them, or delete it."
            )
