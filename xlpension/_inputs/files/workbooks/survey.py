"""What calamine does not tell of a workbook, gathered before it opens one.

It gives an error cell and a formula with no result as blanks, and no number formats or date system. It also
sets memory aside for every cell up to the farthest, and ends the process if there is not enough.
"""

import re
from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TypeVar

from xlpension._base.errors import InputError
from xlpension._inputs.cells import ERROR_CODES, Unreadable

Place = tuple[int, int]
_Id = TypeVar("_Id")
UNCALCULATED = Unreadable(
    "the formula has no stored result. Open the workbook in a spreadsheet, recalculate it and save it."
)


@dataclass
class SheetSurvey:
    """Rows and columns count from 0. `widths` runs to the last filled cell of each row that has one.

    `padded` holds a row, a column and a count of digits for each number that is shown with leading zeros.
    """

    name: str
    filled: int = 0
    widths: dict[int, int] = field(default_factory=dict)
    unreadable: dict[Place, Unreadable] = field(default_factory=dict)
    padded: "array[int]" = field(default_factory=lambda: array("q"))
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)

    def fill(self, row: int, column: int, count: int = 1) -> None:
        self.filled += count
        if column >= self.widths.get(row, 0):
            self.widths[row] = column + 1

    def hide(self, row: int, count: int = 1) -> None:
        self.hidden_rows.append(range(row, row + count))

    @property
    def size(self) -> Place:
        return max(self.widths, default=-1) + 1, max(self.widths.values(), default=0)


@dataclass(frozen=True)
class Survey:
    """Every sheet, charts included, in the workbook's order."""

    sheets: list[SheetSurvey]
    dates_from_1904: bool


@cache
def error_cell(error: str | int) -> Unreadable:
    """The binary formats give an error by its code."""
    shown = ERROR_CODES.get(error, "#N/A") if isinstance(error, int) else error[:20]
    return Unreadable(f"the cell shows the error {shown}. Mend its formula or type the value.")


def padded_styles(formats: Mapping[_Id, str], styles: Iterable[_Id]) -> dict[int, int]:
    """The styles that show leading zeros, with their count of digits. `styles` holds each one's format."""
    shown = (formats.get(each, "") for each in styles)
    return {style: len(code) for style, code in enumerate(shown) if re.fullmatch("0{2,30}", code)}


def has_password(file: str) -> InputError:
    return InputError(f"{file}: the workbook has a password. Save a copy without one.")
