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
    findings, salaries = sources.findings, []
    if given is not None:
        cells = [("salary", each) for each in np.atleast_1d(np.array(given, dtype=object)).ravel().tolist()]
    else:
        grid = sources.find(_SALARIES, None)
        cells = _cells_under_salary(grid) if grid else [("salary", each) for each in PAPER_SALARIES]
    if not 0 < len(cells) <= MOST_SALARIES:
        findings.problems.append(
            f"salaries: give from 1 to {MOST_SALARIES}. On a sheet, head their column Salary."
        )
    for place, cell in cells[:MOST_SALARIES]:
        with findings.gathering():
            salaries.append(read_number(cell, SALARY, place))
    return list(dict.fromkeys(salaries))


def _cells_under_salary(grid: Grid) -> list[tuple[str, object]]:
    for heading in filled_rows(grid):
        for column, cell in enumerate(grid.rows[heading]):
            if key(cell) in ("salary", "startingsalary"):
                below = ((row, grid.cell(row, column)) for row in filled_rows(grid, heading + 1))
                return [(grid.place(row, column), each) for row, each in below if not is_blank(each)]
    return []
