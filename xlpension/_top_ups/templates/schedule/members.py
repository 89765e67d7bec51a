"""The sheet that the user pastes into, and the made-up members that it opens with."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlpension._sheets.book import Book
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.tables import Column
from xlpension._top_ups.examples import fixed_term
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, Members
from xlpension._top_ups.model.sharing import Sharing, compare, share
from xlpension._top_ups.templates.basis import STANDARD

CAPACITY = 2500
_ROWS = fixed_term.made_up_members(30)
MADE_UP = dict(zip(fixed_term.FIELDS, map(list, zip(*_ROWS, strict=True)), strict=True))
COUNT = len(_ROWS)
QUANTITIES = {field: MEMBER_QUANTITIES[field] for field in fixed_term.FIELDS if field in MEMBER_QUANTITIES}


def example_sharing() -> Sharing:
    columns = {field: np.array(MADE_UP[field], dtype=np.float64) for field in QUANTITIES}
    return share(compare(Members(**columns, haas=np.full(COUNT, np.nan)), STANDARD), 1.0, None)


def write_members(book: Book) -> None:
    sheet = book.add_sheet("Members", fixed_term.SHEET.widths, landscape=True)
    sheet.freeze(1, 1)
    sheet.style_columns(*fixed_term.SHEET.looks)
    fixed_term.SHEET.add_rows(sheet, _ROWS)
    for field, quantity in QUANTITIES.items():
        sheet.validate(quantity, fixed_term.FIELDS.index(field) + 1, 2, CAPACITY + 1)
    # Whole columns, so that no sorting or deleting of rows can break a formula.
    sheet.name("member_cells", "Members!$A:$Z")


def padded(values: Sequence[Value | None], spare: Value = "") -> list[Value | None]:
    return [*values, *[spare] * (CAPACITY - len(values))]


def for_each_member(column: Column, spare: Value = "") -> Column:
    """The column at full length. A spare row shows `spare`, and a row with a fault shows #N/A."""
    otherwise = '""' if spare == "" else spare
    formula = f"IF({{usable}}=1,{column.formula},{otherwise})"
    return replace(column, formula=formula, values=padded(column.cells, spare))
