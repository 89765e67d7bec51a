"""A progressive tax table: the one that ships, or the user's own."""

import os
import tomllib
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path

from xlpension._actuarial.tax import TaxTable
from xlpension._errors import Findings, InputError
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.files import InputFile, read_file
from xlpension._inputs.headings import heading_key
from xlpension._inputs.tables import TableKind, filled_rows, read_column, rows_under, sheet_of
from xlpension._quantity import LARGEST_AMOUNT, Quantity

GivenTaxTable = str | os.PathLike[str] | Iterable[Sequence[object]] | None

_FLOOR = Quantity("from", "From", "", "amount", 0, LARGEST_AMOUNT, "Yearly income at which a band starts.")
_RATE = Quantity("rate", "Rate", "", "rate", 0, 0.99, "Tax on the income within a band.")
_FLOOR_HEADINGS = {"from", "above", "over", "incomefrom", "floor", "threshold"}
_RATE_HEADINGS = {"rate", "taxrate", "marginalrate"}


@cache
def default_tax_table() -> TaxTable:
    text = files("xlpension").joinpath("_data/tax-tables.toml").read_text(encoding="utf-8")
    table = tomllib.loads(text)["za-1997"]
    return TaxTable(tuple(map(float, table["floors"])), tuple(table["rates"]), table["source"])


def settle_tax_table(
    given: GivenTaxTable, grids: Sequence[Grid], findings: Findings
) -> tuple[TaxTable, InputFile | None]:
    """The table given, or else the one among the member workbook's `grids`, or else the default."""
    if given is None:
        sheet = _tax_sheet(grids, findings)
        return (read_tax_table(sheet) if sheet else default_tax_table()), None
    if not isinstance(given, str | os.PathLike):
        try:
            rows = [list(row) for row in (given.items() if hasattr(given, "items") else given)]
        except TypeError:
            raise InputError("tax_table: give a file's path, or a floor and a rate for each band.") from None
        return read_tax_table(Grid("tax_table", rows)), None
    file, content = read_file(Path(given))
    kind = TableKind("tax_table", "Tax table", lambda cells: int(_columns(cells) is not None))
    return read_tax_table(sheet_of(kind, file, content, findings)), file


def read_tax_table(grid: Grid) -> TaxTable:
    """The rows under the headings From and Rate. Two bare columns need no headings."""
    rows = filled_rows(grid)
    heading, columns = next(((row, at) for row in rows if (at := _columns(grid.rows[row]))), (None, (0, 1)))
    if heading is None and not _is_bare([grid.rows[row] for row in rows]):
        raise InputError(
            f"{grid.title}: a tax table needs the headings From and Rate, and a row for each band. "
            "From is the yearly income at which the band starts."
        )
    findings = Findings()
    if heading is not None:
        rows = rows_under(grid, heading, findings)
    floors, rates = (
        read_column(grid, rows, column, quantity, findings).tolist()
        for column, quantity in zip(columns, (_FLOOR, _RATE), strict=True)
    )
    findings.raise_problems()
    if floors[:1] != [0]:
        raise InputError(f"{grid.title}: the first band must start at 0. If it is free of tax, give it 0%.")
    for row, floor, previous in zip(rows[1:], floors[1:], floors, strict=False):
        if floor <= previous:
            raise InputError(
                f"{grid.place(row, columns[0])}: the bands are out of order. List them from 0 up."
            )
    return TaxTable(tuple(floors), tuple(rates), f"Given for this run, in {grid.title}.")


def _is_bare(rows: Sequence[Sequence[object]]) -> bool:
    return {len(cells) for cells in rows} == {2} and not key(rows[0][0]).isalpha()


def _columns(cells: Sequence[object]) -> tuple[int, int] | None:
    floors, rates = (
        [column for column, cell in enumerate(cells) if heading_key(cell) in headings]
        for headings in (_FLOOR_HEADINGS, _RATE_HEADINGS)
    )
    return (floors[0], rates[0]) if len(floors) == len(rates) == 1 else None


def _tax_sheet(grids: Sequence[Grid], findings: Findings) -> Grid | None:
    found = next((grid for grid in grids if key(grid.sheet) == "taxtable"), None)
    findings.warnings.extend(
        f"{grid.title} was not read. Only a sheet named Tax table is."
        for grid in grids
        if grid is not found and "tax" in key(grid.sheet) and any(map(_columns, grid.rows))
    )
    return found
