"""What the tables' sheets have in common: columns of figures, and columns that only describe those."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._offers.stored_sheet import StoredSheet

SOURCE = "source"
# The cell or the row from which a figure was read, for messages.
READ_FROM = "read_from"
END_READ_FROM = "end_read_from"
NOT_MODELLED = "not_modelled"
_DESCRIPTIONS = (SOURCE, READ_FROM, END_READ_FROM, NOT_MODELLED)


def figures_of(sheet: StoredSheet) -> dict[str, list[Any]]:
    """The sheet's columns, without those that only describe the figures."""
    return {
        heading: list(column) for heading, column in sheet.columns.items() if heading not in _DESCRIPTIONS
    }


def in_first_row(text: str, row_count: int) -> list[str | None]:
    """A column for something that is said once of the whole table."""
    return [text or None, *[None] * (row_count - 1)]


def first_text(sheet: StoredSheet, heading: str) -> str:
    """The text that `in_first_row` was given."""
    return sheet.columns[heading][0] or ""


def column_of(figures: Floats) -> list[float | None]:
    """A sheet cannot hold NaN, so that is a blank."""
    return [None if math.isnan(figure) else figure for figure in figures.tolist()]


def array_of(column: Sequence[float | None]) -> Floats:
    """The figures that `column_of` was given."""
    return np.array([np.nan if cell is None else cell for cell in column], dtype=np.float64)
