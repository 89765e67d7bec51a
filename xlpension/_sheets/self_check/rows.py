"""Known answers from sheets that have a row for each person."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.book import Formula
from xlpension._sheets.self_check import KnownAnswer, Part
from xlpension._sheets.styles import COUNT
from xlpension._sheets.tables import TablePage

ROW_FAILURES = "rows_out_of_step"


def some_and_total(
    label: str, name: str, values: Floats, shown: str, tolerance: float | None = None
) -> Iterator[KnownAnswer]:
    """Known answers for the first two values and the last of the column called `name`, and for its total.

    The total stands for all the values between.
    """
    figures = np.asarray(values).tolist()
    for place in sorted({1, min(2, len(figures)), len(figures)}):
        formula = Formula(f"INDEX({name},{place},1)", figures[place - 1])
        yield KnownAnswer(f"{label}: number {place:,} of {len(figures):,}", formula, shown, tolerance)
    total = Formula(f"SUM({name})", math.fsum(figures))
    yield KnownAnswer(f"{label}: the total", total, shown, tolerance)


def rows_in_step(ids: str, tables: Sequence[TablePage]) -> Part:
    """A part that checks that each row of the `tables` reads its own member.

    Each table's first column is an id that is read row by row. Here it is compared whole with the range
    `ids`.
    """
    answers = []
    for table in tables:
        cells = table.source(table.columns[0].key).reference
        # An id that is an error is a fault in the data, which the workbook's other checks name.
        differing = Formula(f"IF(ISERROR(SUMPRODUCT(LEN({ids}))),0,SUMPRODUCT(--({cells}<>{ids})))", 0)
        answers.append(KnownAnswer(f"Rows of {table.sheet} with another row's member", differing, COUNT, 0))
    about = "On the members that are in the workbook now, every row of working must read its own member."
    return Part("Each row of the working", about, answers, ROW_FAILURES)
