"""The Members sheet, which the user pastes into, and the made-up members that it opens with."""

from collections.abc import Sequence

import numpy as np

from xlpension._sheets.book import Book
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.tables import Column
from xlpension._top_ups.examples import fixed_term
from xlpension._top_ups.model.comparison import compare
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, Members
from xlpension._top_ups.model.sharing import Sharing, share
from xlpension._top_ups.templates.basis import STANDARD
from xlpension._top_ups.templates.member_list import pad_to, ready_for

CAPACITY = 2500
MADE_UP_COUNT = 30
_ROWS = fixed_term.made_up_members(MADE_UP_COUNT)
# The made-up members' cells, by field.
MADE_UP = {field: [row[column] for row in _ROWS] for column, field in enumerate(fixed_term.FIELDS)}
# What each field that holds a number may be.
QUANTITIES = {field: MEMBER_QUANTITIES[field] for field in fixed_term.FIELDS if field in MEMBER_QUANTITIES}


def example_sharing() -> Sharing:
    """The made-up members' top-ups, on the paper's assumptions, at a target of 100% and with no budget."""
    columns = {field: np.array(MADE_UP[field], dtype=np.float64) for field in QUANTITIES}
    return share(compare(Members(**columns, haas=np.full(MADE_UP_COUNT, np.nan)), STANDARD), 1.0, None)


def write_members(book: Book) -> None:
    sheet = book.add_sheet("Members", fixed_term.SHEET.widths, landscape=True)
    sheet.freeze(1, 1)
    sheet.style_columns(*fixed_term.SHEET.looks)
    fixed_term.SHEET.add_rows(sheet, _ROWS)
    for field, quantity in QUANTITIES.items():
        sheet.validate(quantity, fixed_term.FIELDS.index(field) + 1, 2, CAPACITY + 1)
    # The name covers whole columns, so that no sorting or deleting of rows can break a formula.
    sheet.name("member_cells", "Members!$A:$Z")


def padded(values: Sequence[Value | None]) -> list[Value | None]:
    return pad_to(CAPACITY, values)


def for_each_member(column: Column, spare: Value = "") -> Column:
    """The column at full length. A spare row shows `spare`, and a row with a fault shows #N/A."""
    return ready_for(CAPACITY, column, spare)
