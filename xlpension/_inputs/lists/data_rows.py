"""Tell a table's own rows from its totals and repeated headings. No row is left out unsaid."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from xlpension._base.errors import Findings
from xlpension._inputs.cells import RowNumbers, is_blank, key, quote
from xlpension._inputs.cells.numbers import column_habit, column_numbers
from xlpension._inputs.cells.packed_rows import PackedRows
from xlpension._inputs.files.limits import MOST_LISTED
from xlpension._inputs.lists import Table

_TOTAL = re.compile("(grand)?totals?|sum")
_STATISTIC = re.compile(r"\b((sub)?totals?|average)\b|^\W*(sum|mean|median)\W*$", re.IGNORECASE)
_STATISTIC_WORDS = ("total", "average", "sum", "mean", "median")


def data_rows(table: Table, findings: Findings) -> RowNumbers:
    grid = table.grid
    _refuse_rows_above(table, findings)
    is_data = np.arange(len(grid.rows)) > table.heading_row
    left_out, faults = [], []
    for row in _rows_in_doubt(table, np.flatnonzero(is_data)):
        cells, is_data[row] = grid.rows[row], False
        if all(map(is_blank, cells)):
            continue
        if _repeats_headings(table, row):
            left_out.append((row, " repeats the headings and was left out."))
        elif all(is_blank(grid.cell(row, column)) for column in table.columns.values()):
            left_out.append((row, f" has nothing in the {table.schema.noun} columns and was left out."))
        elif fault := _splitting_fault(table, cells):
            faults.append((row, f": {fault}"))
        else:
            is_data[row] = True
    _tell(table, left_out, findings.leave_out, "were left out likewise")
    _tell(table, faults, findings.problems.append, "do not split like the headings")
    rows = np.flatnonzero(is_data)
    if len(rows) > 1 and _is_totals_row(table, rows, findings):
        rows = rows[:-1]
    return _without_statistics(table, rows, findings)


def _rows_in_doubt(table: Table, rows: RowNumbers) -> list[int]:
    """Those that one column and their shape do not show to be data. Only they are looked at whole."""
    grid, column = table.grid, next(iter(table.columns.values()))
    headings = [grid.cell(row, column) for row in table.heading_rows]
    in_doubt = {
        row
        for row, cell in enumerate(grid.column(column, rows), table.heading_row + 1)
        if is_blank(cell) or cell in headings
    }
    if isinstance(grid.rows, PackedRows):
        in_doubt.update(grid.rows.with_breaks, grid.rows.wider_than(len(table.headings)))
    return sorted(row for row in in_doubt if row > table.heading_row)


def _tell(table: Table, remarks: Sequence[tuple[int, str]], say: Callable[[str], None], rest: str) -> None:
    for row, remark in remarks[:MOST_LISTED]:
        say(table.grid.place(row) + remark)
    if len(remarks) > MOST_LISTED:
        say(f"{table.grid.title}: {len(remarks) - MOST_LISTED:,} more rows {rest}.")


def _without_statistics(table: Table, rows: RowNumbers, findings: Findings) -> RowNumbers:
    """A subtotal or an average can hold valid figures, and would then be paid as a member."""
    field, noun = table.schema.id_field, table.schema.noun
    labels = table.grid.column(table.columns[field], rows) if field in table.columns else []
    every_label = " ".join(map(str, labels)).casefold()
    if not any(word in every_label for word in _STATISTIC_WORDS):
        return rows
    found = [at for at, label in enumerate(labels) if isinstance(label, str) and _STATISTIC.search(label)]
    findings.problems.extend(
        f"{table.place(rows[at], field)}: {quote(labels[at])} looks like a subtotal or an average, not "
        f"a {noun}. Delete the row, or give the {noun} another id."
        for at in found
    )
    return np.delete(rows, found)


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


def _is_totals_row(table: Table, rows: RowNumbers, findings: Findings) -> bool:
    """Whether the last row is a total. One that does not add up may mean that members are missing."""
    if not table.columns.keys() >= {table.schema.id_field, *table.schema.summed}:
        return False
    grid, last = table.grid, int(rows[-1])
    row_id = grid.cell(last, table.columns[table.schema.id_field])
    labels = grid.rows[last] if is_blank(row_id) else [row_id]
    labelled = any(_TOTAL.fullmatch(key(cell)) for cell in labels)
    if not labelled and not (is_blank(row_id) and len(rows) > 2):
        return False
    agreements = [
        _adds_up(table, rows, field)
        for field in table.schema.summed
        if not is_blank(grid.cell(last, table.columns[field]))
    ]
    if None in agreements:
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


def _adds_up(table: Table, rows: RowNumbers, field: str) -> bool | None:
    cells = table.grid.column(table.columns[field], rows)
    amounts, faults = column_numbers(cells, table.schema.numbers[field], lambda: column_habit(cells))
    # Each figure may have been saved rounded to a whole unit.
    return None if faults else math.isclose(math.fsum(amounts[:-1]), amounts[-1], abs_tol=len(rows) / 2)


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
            findings.problems.append(
                f"{table.grid.place(row)}: this looks like a {table.schema.noun}, but is above the headings. "
                "Move it below them, or delete it."
            )
