"""The user's own assets: a table of means, volatilities and correlations."""

from collections.abc import Sequence

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import GROWTH, Quantity
from xlpension._inputs.cells import Grid, Unreadable, key, listing, quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.lists.wording import heading_key
from xlpension._inputs.tables import TableKind, filled_rows, headed_columns, read_column, rows_under
from xlpension._success.model.assumptions import CORRELATION, VOLATILITY
from xlpension._success.model.markets import Assets, is_positive_semidefinite

MOST_ASSETS = 100
MEAN = Quantity("return", "Return", "", "rate", *GROWTH).means("Arithmetic mean of the yearly return.")
_VOLATILITY = Quantity("volatility", "Volatility", "", "rate", *VOLATILITY).means(
    "Standard deviation of the yearly return."
)
_CORRELATION = Quantity("correlation", "Correlation", "", "number", *CORRELATION).means(
    "Correlation of two assets' returns."
)
_HEADINGS = (
    {"asset", "assets", "assetclass", "name"},
    {"return", "mean", "meanreturn", "expectedreturn", "averagereturn"},
    {"volatility", "standarddeviation", "sd", "stdev", "stddev", "vol"},
)
_YEAR_HEADINGS = {"year", "years", "fromyear"}
_SAME_ASSET = {"stock": "stocks", "equity": "stocks", "equities": "stocks", "shares": "stocks"}
_CORRELATION_SLACK = 1e-6


def asset_key(name: object) -> str:
    """An asset's name in the form that is compared, so that Equities is Stocks, and Bond is Bonds."""
    plain = heading_key(name)
    if plain.endswith("bond"):
        return f"{plain}s"
    return _SAME_ASSET.get(plain, plain)


def year_column(cells: Sequence[object]) -> int | None:
    """The first column in a row of headings that is headed as the year, if there is one."""
    return next((column for column, cell in enumerate(cells) if key(cell) in _YEAR_HEADINGS), None)


ASSETS = TableKind("assets", "Assets", lambda cells: len(headed_columns(cells, _HEADINGS)))


def read_assets(grid: Grid) -> Assets:
    """The assets of a table with a row for each. A single asset needs no correlations."""
    heading = next((row for row in filled_rows(grid) if ASSETS.score(grid.rows[row]) == len(_HEADINGS)), None)
    findings = Findings()
    rows = [] if heading is None else rows_under(grid, heading, findings)
    if heading is None or not rows:
        raise InputError(
            f"{grid.title}: it needs the headings Asset, Return and Volatility, then a column of "
            "correlations under each asset's name, and a row for each asset."
        )
    name_column, mean_column, volatility_column = headed_columns(grid.rows[heading], _HEADINGS)
    names = read_names(grid, [(row, name_column) for row in rows])
    means = read_column(grid, rows, mean_column, MEAN, findings)
    volatilities = read_column(grid, rows, volatility_column, _VOLATILITY, findings)
    correlations = np.ones((1, 1)) if len(names) == 1 else _correlations(grid, heading, rows, names, findings)
    findings.raise_problems()
    check_correlations(correlations, grid.title)
    return Assets(names, means, volatilities, correlations)


def read_names(grid: Grid, places: Sequence[tuple[int, int]]) -> tuple[str, ...]:
    """The assets' names in the cells at `places`, each of which is a row and a column."""
    if len(places) > MOST_ASSETS:
        raise InputError(f"{grid.title}: it has {len(places):,} assets. Give at most {MOST_ASSETS}.")
    names: dict[str, str] = {}
    for row, column in places:
        cell = grid.cell(row, column)
        if isinstance(cell, Unreadable):
            raise InputError(f"{grid.place(row, column)}: {cell.reason}")
        if not asset_key(cell) or looks_numeric(cell):
            raise InputError(f"{grid.place(row, column)}: an asset needs a name here. Give it one, in words.")
        if asset_key(cell) in names:
            raise InputError(f"{grid.place(row, column)}: {quote(cell)} is there twice. Keep one.")
        names[asset_key(cell)] = str(cell).strip()
    return tuple(names.values())


def _correlations(
    grid: Grid, heading: int, rows: Sequence[int], names: Sequence[str], findings: Findings
) -> Floats:
    """The matrix of correlations. Either half of it may be left blank, and so may its diagonal."""
    keys = [asset_key(cell) for cell in grid.rows[heading]]
    missing = [quote(name) for name in names if keys.count(asset_key(name)) != 1]
    if missing:
        raise InputError(
            f"{grid.place(heading)}: each asset needs one column of correlations, headed by its name. "
            f"That is not so for {listing(missing)}."
        )
    columns = [keys.index(asset_key(name)) for name in names]
    problems_before = len(findings.problems)
    given = np.column_stack(
        [read_column(grid, rows, column, _CORRELATION, findings, optional=True) for column in columns]
    )
    matrix = np.where(np.isnan(given), given.T, given)
    np.fill_diagonal(matrix, np.nan_to_num(np.diag(matrix), nan=1))
    if len(findings.problems) > problems_before:
        # A cell that could not be read would be reported a second time, as a blank.
        return matrix
    for first, second in np.transpose(np.tril_indices(len(names))).tolist():
        place = grid.place(rows[first], columns[second])
        value = matrix[first, second]
        pair = f"{quote(names[first])} with {quote(names[second])}"
        if np.isnan(value):
            findings.problems.append(f"{place}: there is no correlation of {pair}. Enter one, or 0.")
        elif first == second and abs(value - 1) > _CORRELATION_SLACK:
            findings.problems.append(f"{place}: an asset's correlation with itself is 1, not {value:g}.")
        elif abs(value - matrix[second, first]) > _CORRELATION_SLACK:
            findings.problems.append(
                f"{place}: the correlation matrix is not symmetric. It gives {pair} as both {value:g} and "
                f"{matrix[second, first]:g}. Make them equal."
            )
    return np.asarray((matrix + matrix.T) / 2)


def check_correlations(correlations: Floats, place: str) -> None:
    """Raise InputError if no returns could have all these correlations at once."""
    if not is_positive_semidefinite(correlations):
        raise InputError(
            f"{place}: the correlation matrix is not valid, as it is not positive semi-definite: no returns "
            "could have all these correlations at once. Check their signs, or move them nearer to 0."
        )


def columns_of_figures(grid: Grid, rows: Sequence[int]) -> list[int]:
    """The columns that have a number or an unreadable cell in these rows, and so hold more than notes."""
    width = max(len(grid.rows[row]) for row in rows)
    return [column for column in range(width) if any(_is_figure(grid.cell(row, column)) for row in rows)]


def _is_figure(cell: object) -> bool:
    return looks_numeric(cell) or isinstance(cell, Unreadable)
