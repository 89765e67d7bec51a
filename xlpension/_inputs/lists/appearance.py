"""What a list's look gives away: rows that are hidden, and amounts in more than one currency."""

import re
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._inputs.cells import Marks, quote, says_nothing
from xlpension._inputs.cells.number_text import CURRENCY
from xlpension._inputs.cells.numbers import currency_signs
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
# A currency at the end of a heading, as in "Salary (R)", "Salary [GBP]" or "Salary EUR".
_IN_HEADING = re.compile(rf"(?:[(\[] *| )(?P<currency>{CURRENCY}) *[)\]]? *$")
_CURRENCY_COLUMN = Wording("currency|ccy|curr", "code cd salary pay")


class _CurrencyShown(NamedTuple):
    """A currency's sign or code, and the positions of the rows whose `field` is shown to be in it."""

    field: str
    sign: str
    positions: Positions


def are_hidden(reader: ColumnReader) -> Marks:
    """Whether each of the reader's rows is hidden or filtered out."""
    grid = reader.table.grid
    is_hidden = np.zeros(len(grid.rows), bool)
    for rows in grid.hidden_rows:
        is_hidden[rows.start : rows.stop] = True
    return is_hidden[reader.rows]


def query_hidden_rows(reader: ColumnReader) -> None:
    """Raise one query if any of the list's rows are hidden, since the user may think that they are gone."""
    hidden = reader.rows[are_hidden(reader)]
    if not hidden.size:
        return
    reader.table.ledger.queries.append(
        Query(
            "hidden",
            "the row is hidden or filtered out"
            if len(hidden) == 1
            else "the rows are hidden or filtered out",
            f"Hidden rows were taken as {reader.table.schema.noun}s.",
            "Delete any that should not count, and show the rest.",
            rows=hidden,
            asked_at=int(hidden[0]),
        )
    )


def check_currencies(reader: ColumnReader, expected: str | None = None) -> None:
    """Refuse amounts in two currencies, since nothing is converted. Query one that is not the `expected`."""
    currencies = _currencies_shown(reader)
    if not currencies or not len(reader.rows):
        return
    usual = max(currencies, key=lambda currency: len(currency.positions))
    for currency in currencies:
        if not are_one_currency(currency.sign, usual.sign):
            _refuse_other_currency(reader, currency, usual)
    if expected and not are_one_currency(usual.sign, expected):
        reader.table.query_heading(
            reader.table.columns[usual.field],
            "currency",
            f"the amounts are in {quote(usual.sign)}, but the basis and its tax tables are in "
            f"{quote(expected)}",
            "Nothing was converted.",
            "Check the basis, or set currency.",
        )


def _currencies_shown(reader: ColumnReader) -> list[_CurrencyShown]:
    """Each currency that stands by an amount or in its heading. If no heading has one, a column may."""
    table = reader.table
    amount_fields = [
        field
        for field, quantity in table.schema.numbers.items()
        if field in table.columns and quantity.unit == "amount"
    ]
    if not amount_fields:
        return []
    in_cells = []
    in_headings = []
    for field in amount_fields:
        for sign, positions in currency_signs(reader.cells(field)).items():
            in_cells.append(_CurrencyShown(field, sign, np.array(positions)))
        if match := _IN_HEADING.search(table.heading(table.columns[field])):
            in_headings.append(_CurrencyShown(field, match["currency"], np.arange(len(reader.rows))))
    if in_headings:
        return in_cells + in_headings
    return in_cells + _in_currency_columns(reader, amount_fields[0])


def _in_currency_columns(reader: ColumnReader, field: str) -> list[_CurrencyShown]:
    """The currencies in any column that is headed Currency or the like, as those of this field."""
    currencies = []
    for column in reader.table.unused(_CURRENCY_COLUMN):
        different, which = distinct_cells(reader.cells_to_check(column))
        for index, cell in enumerate(different):
            if not says_nothing(cell):
                currencies.append(_CurrencyShown(field, str(cell).strip(), np.flatnonzero(which == index)))
    return currencies


def _refuse_other_currency(reader: ColumnReader, other: _CurrencyShown, usual: _CurrencyShown) -> None:
    usual_row = reader.table.grid.row_name(reader.rows[usual.positions[0]])
    fault = (
        f"it is in {quote(other.sign)}, and the {usual.field} in {usual_row} is in {quote(usual.sign)}. "
        "Nothing is converted: give every amount in one currency."
    )
    is_in_other = np.isin(np.arange(len(reader.rows)), other.positions)
    reader.enforce(Rule(other.field, is_in_other, lambda _: fault))


def are_one_currency(sign: str, other_sign: str) -> bool:
    """Whether two signs could mean the same currency. A bare $ could be any dollar."""
    codes = {_code(sign), _code(other_sign)}
    return len(codes) == 1 or ("$" in codes and not codes.isdisjoint(_DOLLARS))


def _code(sign: str) -> str:
    """The currency's code, going by the last word: "R" and "in rand" both give ZAR."""
    last_word = sign.upper().split()[-1]
    return _CODES.get(last_word, last_word)
