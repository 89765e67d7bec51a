"""What must be settled before amounts are offered: each query, and each column that could bear on pay."""

from collections.abc import Iterator

from xlpension._base.errors import Findings
from xlpension._inputs.cells import blanks, key, quote
from xlpension._inputs.languages import in_any_language
from xlpension._inputs.lists.column_uses import ColumnUse, column_uses
from xlpension._inputs.lists.table import Table

_BY_THE_WORKBOOK = "the query workbook (--queries, and then --answers)"


def open_points(table: Table, findings: Findings) -> Iterator[str]:
    """A problem for each, which says how to settle it. A query's starts with the query's own warning."""
    for query in findings.queries:
        yield f"{query} No offer is made until this is settled. You can also answer it in {_BY_THE_WORKBOOK}."
    for use in columns_to_confirm(table):
        yield (
            f"{table.grid.place(table.heading_row, use.column)}: {quote(use.heading)} was not used, and "
            "could bear on pay, so no offer is made until someone confirms it. Choose 'ignore' or its "
            f"field on the sheet Columns of {_BY_THE_WORKBOOK}, or name it with --column FIELD=HEADING, "
            "or delete it."
        )


def columns_to_confirm(table: Table) -> list[ColumnUse]:
    """The unused columns that stand in the way of an offer."""
    return [use for use in column_uses(table) if use.is_unconfirmed and _could_bear_on_pay(use, table)]


def _could_bear_on_pay(use: ColumnUse, table: Table) -> bool:
    """Any column could, unless it is empty, or its whole heading is a part of a name or an address."""
    if key(use.heading) in in_any_language("unused_columns", "contact_details"):
        return False
    return not blanks(table.grid.column(use.column, table.ledger.rows_read)).all()
