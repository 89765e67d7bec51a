"""What a list's look gives away: rows that are hidden, and amounts in more than one currency."""

import re

import numpy as np

from xlpension._inputs.cells import quote, says_nothing
from xlpension._inputs.cells.numbers import CURRENCY, currency_signs
from xlpension._inputs.cells.rules import Rule
from xlpension._inputs.cells.texts import distinct_cells
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.ledger import Query
from xlpension._inputs.lists.wording import Wording

_CODES = {
    "R": "ZAR",
    "RAND": "ZAR",
    "RANDS": "ZAR",
    "STERLING": "GBP",
    "EURO": "EUR",
    "£": "GBP",
    "€": "EUR",
    "US$": "USD",
    "N$": "NAD",
    "KSH": "KES",
    "₹": "INR",
    "₦": "NGN",
}
_DOLLARS = ("USD", "NAD", "AUD", "CAD", "NZD", "SGD", "HKD")
_IN_HEADING = re.compile(rf"(?:[(\[] *| )({CURRENCY}) *[)\]]? *$")
_COLUMN = Wording("currency|ccy|curr", "code cd salary pay")


def query_hidden_rows(reader: ColumnReader) -> None:
    grid, noun = reader.table.grid, reader.table.schema.noun
    is_hidden = np.zeros(len(grid.rows) if grid.hidden_rows else 0, bool)
    for rows in grid.hidden_rows:
        is_hidden[rows.start : rows.stop] = True
    if grid.hidden_rows and (rows_hidden := reader.rows[is_hidden[reader.rows]]).size:
        count = f"{len(rows_hidden):,} {'row is' if len(rows_hidden) == 1 else 'rows are'}"
        doubt = f"{count} hidden or filtered out ({grid.name_rows(rows_hidden)})"
        assumed, cure = (
            f"Hidden rows were taken as {noun}s.",
            "Delete any that should not count, and show the rest.",
        )
        query = Query("hidden", doubt, assumed, cure, rows=rows_hidden, asked_at=int(rows_hidden[0]))
        reader.table.ledger.queries.append(query)


def check_currencies(reader: ColumnReader, expected: str | None = None) -> None:
    """Nothing is converted, so two currencies are refused. One that is not the `expected` is a query."""
    table, count = reader.table, len(reader.rows)
    fields = [
        field
        for field, each in table.schema.numbers.items()
        if field in table.columns and each.unit == "amount"
    ]
    headed = {
        field: found[1]
        for field in fields
        if (found := _IN_HEADING.search(table.heading(table.columns[field])))
    }
    shown = [
        (field, sign, np.array(at))
        for field in fields
        for sign, at in currency_signs(reader.cells(field)).items()
    ]
    shown += [(field, sign, np.arange(count)) for field, sign in headed.items()]
    for column in table.unused(_COLUMN) if fields and not headed else ():
        different, which = distinct_cells(reader.cells_to_check(column))
        named = ((at, str(each).strip()) for at, each in enumerate(different) if not says_nothing(each))
        shown += [(fields[0], sign, np.flatnonzero(which == at)) for at, sign in named]
    if not (shown and count):
        return
    field, usual, places = max(shown, key=lambda each: len(each[2]))
    for other_field, sign, at in (each for each in shown if not _are_one(each[1], usual)):
        fault = (
            f"it is in {quote(sign)}, and the {field} in {table.grid.row_name(reader.rows[places[0]])} is in "
            f"{quote(usual)}. Nothing is converted: give every amount in one currency."
        )
        reader.enforce(Rule(other_field, np.isin(np.arange(count), at), lambda _, said=fault: said))  # type: ignore[misc]
    if expected and not _are_one(usual, expected):
        doubt = (
            f"the amounts are in {quote(usual)}, but the basis and its tax tables are in {quote(expected)}"
        )
        table.query_heading(
            table.columns[field],
            "currency",
            doubt,
            "Nothing was converted.",
            "Check the basis, or set currency.",
        )


def _are_one(*signs: str) -> bool:
    codes = {_CODES.get(word := sign.upper().split()[-1], word) for sign in signs}
    return len(codes) == 1 or ("$" in codes and not codes.isdisjoint(_DOLLARS))
