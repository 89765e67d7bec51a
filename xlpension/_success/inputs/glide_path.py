"""A strategy as weights by year: one of the paper's, or a table of the user's."""

from collections.abc import Sequence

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
# What a sheet has beside its weights to check them.
_CHECKS = {"total", "sum", "check"}
GLIDE_PATH = TableKind("glide_path", "Glide path", lambda cells: filled_cells(cells) * _is_plain(cells))


def _is_plain(cells: Sequence[object]) -> bool:
    """Headings, or numbers that no other delimiter is left among."""
    return all(
        is_blank(cell) or looks_numeric(cell) or not any(map(str.isdigit, str(cell))) for cell in cells
    )


def named_weights(strategy: str, assets: Sequence[str], years: int) -> Floats:
    keys, weights = [asset_key(name) for name in assets], np.zeros((years, len(assets)))
    for name, column in zip(PAPER_ASSETS, paper_weights(strategy, years).T, strict=True):
        if asset_key(name) in keys:
            weights[:, keys.index(asset_key(name))] = column
        elif column.any():
            raise InputError(
                f"strategy: {strategy} needs an asset named {name}, and the assets are "
                f"{listing([quote(each) for each in assets])}. Rename one, choose a history's column "
                "under that name, or give your own glide path."
            )
    return weights


def read_glide_path(grid: Grid, assets: Sequence[str], years: int) -> Floats:
    """A row for each of the career's years, and a column for each asset. A blank weight is 0."""
    findings, keys = Findings(), [asset_key(name) for name in assets]
    rows = filled_rows(grid)
    heading = next((row for row in rows if any(asset_key(cell) in keys for cell in grid.rows[row])), None)
    if heading is not None:
        rows = rows_under(grid, heading, findings)
    if not rows:
        raise InputError(
            f"{grid.title}: it has no weights. Give a row of them for each year, or one for all."
        )
    years_at, columns = _bare(grid, rows, assets) if heading is None else _headed(grid, heading, rows, assets)
    weights = np.zeros((len(rows), len(assets)))
    for asset, column in columns.items():
        weights[:, asset] = np.nan_to_num(read_column(grid, rows, column, WEIGHT, findings, optional=True))
    starts = None if years_at is None else read_column(grid, rows, years_at, _YEAR, findings)
    findings.raise_problems()
    totals = weights.sum(axis=1)
    if (wrong := np.flatnonzero(abs(totals - 1) > WEIGHT_SLACK)).size:
        raise InputError(
            f"{grid.title}, {grid.name_rows([rows[at] for at in wrong])}: the weights do not add to 1. In "
            f"{grid.row_name(rows[wrong[0]])} they add to {totals[wrong[0]]:.6g}. Make each row add to 100%."
        )
    return np.asarray((weights / totals[:, None])[_row_of_each_year(grid, len(rows), starts, years)])


def _headed(
    grid: Grid, heading: int, rows: list[int], assets: Sequence[str]
) -> tuple[int | None, dict[int, int]]:
    cells, keys = grid.rows[heading], [asset_key(name) for name in assets]
    years_at = year_column(cells)
    columns = [
        at
        for at in columns_of_figures(grid, rows)
        if at != years_at and asset_key(grid.cell(heading, at)) not in _CHECKS
    ]
    for column, name in zip(columns, read_names(grid, [(heading, at) for at in columns]), strict=True):
        if asset_key(name) not in keys:
            raise InputError(
                f"{grid.place(heading, column)}: {quote(name)} is not an asset. The headings may be Year and "
                f"{listing([quote(each) for each in assets])}."
            )
    return years_at, {keys.index(asset_key(cells[column])): column for column in columns}


def _bare(grid: Grid, rows: list[int], assets: Sequence[str]) -> tuple[int | None, dict[int, int]]:
    """With no headings the columns are the assets in order, after any column of years."""
    width = max(len(grid.rows[row]) for row in rows)
    has_words = any(isinstance(cell, str) and cell.strip()[:1].isalpha() for cell in grid.rows[rows[0]])
    if width == len(assets) and not has_words:
        return None, dict(enumerate(range(width)))
    # One row that starts with 1 could as well be a weight of 100%.
    if width == len(assets) + 1 and not has_words and len(rows) > 1 and grid.cell(rows[0], 0) in (1, "1"):
        return 0, dict(enumerate(range(1, width)))
    first = next(cell for cell in grid.rows[rows[0]] if not is_blank(cell))
    raise InputError(
        f"{grid.title}: it starts with {quote(first)}, and is not a table of weights that add to 1. Head the "
        f"columns with the assets' names, or give {len(assets)} in this order: {listing(assets)}."
    )


def _row_of_each_year(grid: Grid, count: int, starts: Floats | None, years: int) -> list[int]:
    if starts is None:
        if count not in (1, years):
            raise InputError(
                f"{grid.title}: it has {count} rows of weights, and career_years is {years}. Give a row for "
                "each year, or add a Year column with the year from which each row holds."
            )
        return list(range(count)) * (years // count)
    if starts[0] != 1 or (np.diff(starts) <= 0).any():
        raise InputError(
            f"{grid.title}: the years must start at 1, the career's first, and rise down the rows."
        )
    return list(np.searchsorted(starts, np.arange(1, years + 1), side="right") - 1)
