"""A strategy as weights by year: one of the paper's, or a table of the user's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import Grid, is_blank, listing, quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.tables import TableKind, filled_cells, filled_rows, read_column, rows_under
from xlpension._success.inputs.assets import asset_key, columns_of_figures, read_names, year_column
from xlpension._success.model.markets import PAPER_ASSETS
from xlpension._success.model.strategies import paper_weights

WEIGHT = Quantity("weight", "Weight", "", "rate", 0, 1).means("Share of the fund in an asset.")
WEIGHT_SLACK = 1e-6
_YEAR = Quantity("year", "Year", "", "whole", 1, 100).means(
    "The year of the career from which the weights hold."
)
# A sheet may have columns under these headings to check its weights. They are not read.
_CHECK_HEADINGS = {"total", "sum", "check"}


def _score(cells: Sequence[object]) -> int:
    """Rates a row by its filled cells, unless one looks like numbers with another delimiter among them."""
    for cell in cells:
        is_text = not is_blank(cell) and not looks_numeric(cell)
        if is_text and any(map(str.isdigit, str(cell))):
            return 0
    return filled_cells(cells)


GLIDE_PATH = TableKind("glide_path", "Glide path", _score)


class _Layout(NamedTuple):
    """The column of years, if there is one, and the column of each asset that has one, by its position."""

    year_column: int | None
    column_of_asset: dict[int, int]


def named_weights(strategy: str, assets: Sequence[str], years: int) -> Floats:
    """One of the paper's strategies, with a row for each year and a column for each of the user's `assets`.

    It raises InputError if the strategy holds an asset that is not among them.
    """
    keys = [asset_key(name) for name in assets]
    weights = np.zeros((years, len(assets)))
    for name, shares in zip(PAPER_ASSETS, paper_weights(strategy, years).T, strict=True):
        if asset_key(name) in keys:
            weights[:, keys.index(asset_key(name))] = shares
        elif shares.any():
            raise InputError(
                f"strategy: {strategy} needs an asset named {name}, and the assets are "
                f"{listing([quote(asset) for asset in assets])}. Rename one, choose a history's column "
                "under that name, or give your own glide path."
            )
    return weights


def read_glide_path(grid: Grid, assets: Sequence[str], years: int) -> Floats:
    """The user's weights, with a row for each of the career's years and a column for each asset.

    A blank weight is 0. Each row must add to 1 within WEIGHT_SLACK, and is then scaled to add to exactly 1.
    """
    findings = Findings()
    keys = [asset_key(name) for name in assets]
    rows = filled_rows(grid)
    heading = next((row for row in rows if any(asset_key(cell) in keys for cell in grid.rows[row])), None)
    if heading is not None:
        rows = rows_under(grid, heading, findings)
    if not rows:
        raise InputError(
            f"{grid.title}: it has no weights. Give a row of them for each year, or one for all."
        )
    if heading is None:
        layout = _layout_by_order(grid, rows, assets)
    else:
        layout = _layout_by_headings(grid, heading, rows, assets)

    weights = np.zeros((len(rows), len(assets)))
    for asset, column in layout.column_of_asset.items():
        weights[:, asset] = np.nan_to_num(read_column(grid, rows, column, WEIGHT, findings, optional=True))
    first_years = None
    if layout.year_column is not None:
        first_years = read_column(grid, rows, layout.year_column, _YEAR, findings)
    findings.raise_problems()

    totals = weights.sum(axis=1)
    _refuse_wrong_totals(grid, rows, totals)
    weights /= totals[:, None]
    return weights[_row_of_each_year(grid, len(rows), first_years, years)]


def _refuse_wrong_totals(grid: Grid, rows: Sequence[int], totals: Floats) -> None:
    wrong = np.flatnonzero(abs(totals - 1) > WEIGHT_SLACK)
    if wrong.size:
        wrong_rows = [rows[position] for position in wrong.tolist()]
        raise InputError(
            f"{grid.title}, {grid.name_rows(wrong_rows)}: the weights do not add to 1. In "
            f"{grid.row_name(wrong_rows[0])} they add to {totals[wrong[0]]:.6g}. Make each row add to 100%."
        )


def _layout_by_headings(grid: Grid, heading: int, rows: list[int], assets: Sequence[str]) -> _Layout:
    """Every column of figures must be headed as the year, as a check or as one of the assets."""
    keys = [asset_key(name) for name in assets]
    column_of_years = year_column(grid.rows[heading])
    columns = [
        column
        for column in columns_of_figures(grid, rows)
        if column != column_of_years and asset_key(grid.cell(heading, column)) not in _CHECK_HEADINGS
    ]
    names = read_names(grid, [(heading, column) for column in columns])
    for column, name in zip(columns, names, strict=True):
        if asset_key(name) not in keys:
            raise InputError(
                f"{grid.place(heading, column)}: {quote(name)} is not an asset. The headings may be Year and "
                f"{listing([quote(asset) for asset in assets])}."
            )
    column_of_asset = {keys.index(asset_key(grid.cell(heading, column))): column for column in columns}
    return _Layout(column_of_years, column_of_asset)


def _layout_by_order(grid: Grid, rows: list[int], assets: Sequence[str]) -> _Layout:
    """With no headings, the columns are the assets in order, after any column of years."""
    width = max(len(grid.rows[row]) for row in rows)
    first_row = grid.rows[rows[0]]
    has_words = any(isinstance(cell, str) and cell.strip()[:1].isalpha() for cell in first_row)
    if not has_words and width == len(assets):
        return _Layout(None, {asset: asset for asset in range(len(assets))})
    # In a table of one row, a leading 1 could as well be a weight of 100%.
    starts_with_year = len(rows) > 1 and grid.cell(rows[0], 0) in (1, "1")
    if not has_words and width == len(assets) + 1 and starts_with_year:
        return _Layout(0, {asset: asset + 1 for asset in range(len(assets))})
    first_cell = next(cell for cell in first_row if not is_blank(cell))
    raise InputError(
        f"{grid.title}: it starts with {quote(first_cell)}, and is not a table of weights that add to 1. "
        f"Head the columns with the assets' names, or give {len(assets)} in this order: {listing(assets)}."
    )


def _row_of_each_year(grid: Grid, row_count: int, first_years: Floats | None, years: int) -> list[int]:
    """For each year of the career, the row of weights that holds in it, counted from 0.

    `first_years` has the year from which each row holds. Without it, one row serves every year, or else each
    year has a row of its own.
    """
    if first_years is None:
        if row_count == 1:
            return [0] * years
        if row_count == years:
            return list(range(years))
        raise InputError(
            f"{grid.title}: it has {row_count} rows of weights, and career_years is {years}. Give a row for "
            "each year, or add a Year column with the year from which each row holds."
        )
    if first_years[0] != 1 or (np.diff(first_years) <= 0).any():
        raise InputError(
            f"{grid.title}: the years must start at 1, the career's first, and rise down the rows."
        )
    return list(np.searchsorted(first_years, np.arange(1, years + 1), side="right") - 1)
