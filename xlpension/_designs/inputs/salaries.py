"""The starting salaries to compare the designs at."""

from collections.abc import Iterable

import numpy as np

from xlpension._base.quantity import LARGEST_AMOUNT, Quantity
from xlpension._designs.model.assumptions import PAPER_SALARIES
from xlpension._inputs.cells import Grid, is_blank, key
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import TableKind, filled_rows

SALARY = Quantity("salary", "Starting salary", "", "amount", 1, LARGEST_AMOUNT).means(
    "Yearly salary at entry."
)
MOST_SALARIES = 50
_SALARIES = TableKind("salaries", "Salaries", len)


def read_salaries(given: Iterable[object] | None, sources: Sources) -> list[float]:
    """The salaries in the order given, without repeats. Any problem is added to the sources' findings."""
    findings = sources.findings
    cells = _salary_cells(given, sources)
    if not 0 < len(cells) <= MOST_SALARIES:
        findings.problems.append(
            f"salaries: give from 1 to {MOST_SALARIES}. On a sheet, head their column Salary."
        )
    salaries = []
    for place, cell in cells[:MOST_SALARIES]:
        with findings.gathering():
            salaries.append(read_number(cell, SALARY, place))
    return list(dict.fromkeys(salaries))


def _salary_cells(given: Iterable[object] | None, sources: Sources) -> list[tuple[str, object]]:
    """Each salary's place and its cell: those given, or else a Salaries sheet's, or else the paper's."""
    if given is not None:
        # NumPy flattens a single value, a list and a table alike.
        return [("salary", cell) for cell in np.array(given, dtype=object).ravel().tolist()]
    grid = sources.find(_SALARIES, None)
    if grid:
        return _cells_under_heading(grid)
    return [("salary", salary) for salary in PAPER_SALARIES]


def _cells_under_heading(grid: Grid) -> list[tuple[str, object]]:
    """The place and the cell of everything under the first heading that names a salary."""
    for heading in filled_rows(grid):
        for column, cell in enumerate(grid.rows[heading]):
            if key(cell) in ("salary", "startingsalary"):
                rows = [row for row in filled_rows(grid, heading + 1) if not is_blank(grid.cell(row, column))]
                return [(grid.place(row, column), grid.cell(row, column)) for row in rows]
    return []
