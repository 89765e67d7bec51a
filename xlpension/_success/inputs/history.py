"""A history of yearly returns, which may be part of a larger sheet."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from openpyxl.utils import get_column_letter

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import Grid, headed, is_blank, key, listing, quote
from xlpension._inputs.cells.numbers import looks_numeric
from xlpension._inputs.tables import TableKind, figures, filled_rows, read_column, refuse_split_values
from xlpension._success.inputs.assets import (
    MEAN,
    MOST_ASSETS,
    asset_key,
    columns_of_figures,
    read_names,
    year_column,
)

FEWEST_YEARS = 5
# A worksheet function cannot choose columns, so its messages give this cure instead.
_CURE_IN_CELLS = "Give only the years and the returns, linked to spare cells and headed by the assets' names."
_RETURN = Quantity("return", "Return", "", "rate", -1, 3).means("One year's return.")
_YEAR = Quantity("year", "Year", "", "whole", 0, 3000).means("The calendar year.")
# This matches a number of two or more nines, once it is in scientific notation without its point.
_NINES = re.compile(r"9{2,}0*e.*")
# This is higher than any asset's usual return, even in percent.
_SURELY_A_RUNNING_VALUE = 50
# Returns whose usual size is under this are decimals, such as 0.05, and not percentages typed as 5.
_LARGEST_USUAL_DECIMAL = 0.5
# A year with a mark, such as 2024*, 2024 YTD or FY2024, must be refused and not left out.
_MARKED_YEAR = re.compile(r"\D{0,4}\d{4}(?!.*\d{4}).*")


def _score(cells: Sequence[object]) -> int:
    """Rates a row as a history's headings: by its width if one of them is the year, and otherwise as 0."""
    return 0 if year_column(cells) is None else len(cells)


HISTORY = TableKind("history", "History", _score)


@dataclass(frozen=True)
class ChosenColumns:
    """The columns that the user chose to read from a history, if any.

    `columns` maps an asset's name, or "year", to a column's heading or letter. `cure` is the sentence that
    tells this kind of user how to choose columns.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    cure: str = _CURE_IN_CELLS

    @property
    def year_heading(self) -> str | None:
        return next((heading for name, heading in self.columns.items() if key(name) == "year"), None)

    @property
    def asset_headings(self) -> dict[str, str]:
        return {name: heading for name, heading in self.columns.items() if key(name) != "year"}

    @property
    def kind(self) -> TableKind:
        """The kind of table to look for, which prefers one that has the chosen headings."""
        return replace(HISTORY, score=self.score)

    def score(self, cells: Sequence[object]) -> int:
        """Rates a row as the headings. Each chosen heading that it has counts as much as Year does."""
        chosen_headings = sum(bool(headed(cells, heading)) for heading in self.columns.values())
        return HISTORY.score(cells) + chosen_headings * len(cells)


def read_history(grid: Grid, chosen: ChosenColumns, findings: Findings) -> tuple[tuple[str, ...], Floats]:
    """The assets' names, and their returns with a row for each year from the earliest.

    If the user chose any asset's column, only those are read. Otherwise every column of figures is an asset.
    """
    heading, column_of_years = _find_headings(grid, chosen)
    column_of_asset = {
        name: _find_column(grid, heading, wanted) for name, wanted in chosen.asset_headings.items()
    }
    columns = list(column_of_asset.values())
    rows = _rows_of_years(grid, heading, column_of_years, columns, findings)
    if column_of_asset:
        names = _chosen_names(grid, column_of_asset, column_of_years)
        read = ", ".join(
            f"{name} from {grid.column_name(column)}" for name, column in column_of_asset.items()
        )
        findings.notes.append(
            f"{grid.title}: read {read}, {grid.row_name(rows[0])} to {grid.row_name(rows[-1])}."
        )
        _refuse_other_figures(grid, heading, rows, columns, chosen.cure)
    else:
        columns = [column for column in columns_of_figures(grid, rows) if column != column_of_years]
        if not columns:
            raise InputError(f"{grid.title}: it has years but no returns. Add a column for each asset.")
        _refuse_other_figures(grid, heading, rows, columns, chosen.cure)
        try:
            names = read_names(grid, [(heading, column) for column in columns])
        except InputError as error:
            raise InputError(f"{error} {chosen.cure}") from None
    return names, _read_returns(grid, heading, rows, column_of_years, columns)


def _not_a_history(grid: Grid, cure: str = "") -> InputError:
    return InputError(
        f"{grid.title}: a history needs the heading Year, a column of yearly returns under each asset's "
        f"name, and a row for each of at least {FEWEST_YEARS} years. {cure}".strip()
    )


def _find_headings(grid: Grid, chosen: ChosenColumns) -> tuple[int, int]:
    """The row of headings, and the column of years."""

    def known_headings(row: int) -> int:
        return chosen.score(grid.rows[row]) // len(grid.rows[row])

    # A row that holds nothing but Year scores 1, and is a title.
    candidates = [row for row in filled_rows(grid) if chosen.score(grid.rows[row]) > 1]
    if not candidates:
        raise _not_a_history(grid, chosen.cure)
    # Of the rows that have the most of Year and the chosen headings, the first is taken.
    heading = max(candidates, key=known_headings)
    if chosen.year_heading:
        return heading, _find_column(grid, heading, chosen.year_heading)
    column_of_years = year_column(grid.rows[heading])
    if column_of_years is None:
        raise _not_a_history(grid, chosen.cure)
    return heading, column_of_years


def _find_column(grid: Grid, heading: int, wanted: str) -> int:
    """The one column that has the `wanted` heading, or else the column with that letter."""
    cells = grid.rows[heading]
    letters = [get_column_letter(column + 1) for column in range(len(cells))]
    matches = headed(cells, wanted)
    if not matches and wanted.strip() in letters:
        return letters.index(wanted.strip())
    if not matches:
        headings = listing([quote(cell) for cell in cells if not is_blank(cell)])
        raise InputError(
            f"{grid.place(heading)}: no heading reads {quote(wanted)}. The headings are {headings}."
        )
    if len(matches) > 1:
        raise InputError(
            f"{grid.place(heading)}: {quote(wanted)} heads more than one column. Choose by its letter "
            f"instead: {' or '.join(letters[column] for column in matches)}."
        )
    return matches[0]


def _chosen_names(grid: Grid, column_of_asset: Mapping[str, int], column_of_years: int) -> tuple[str, ...]:
    """The names that the user gave the assets, each of which must have its own name and its own column."""
    keys = [asset_key(name) for name in column_of_asset]
    if len(keys) > MOST_ASSETS or not all(keys) or len(set(keys)) < len(keys):
        raise InputError(
            f"{grid.title}: choose at most {MOST_ASSETS} assets, and give each a name of its own."
        )
    columns = [column_of_years, *column_of_asset.values()]
    for column in columns:
        if columns.count(column) > 1:
            raise InputError(
                f"{grid.title}: {grid.column_name(column)} is chosen twice. Give each asset its own."
            )
    return tuple(name.strip() for name in column_of_asset)


def _rows_of_years(
    grid: Grid, heading: int, column_of_years: int, chosen_columns: Sequence[int], findings: Findings
) -> list[int]:
    """The rows to read, without any averages and notes that stand beneath the last year."""
    rows = filled_rows(grid, heading + 1)
    if chosen_columns:
        columns = (column_of_years, *chosen_columns)
        rows = [row for row in rows if not all(is_blank(grid.cell(row, column)) for column in columns)]
    year_rows = [row for row in rows if looks_numeric(grid.cell(row, column_of_years))]
    if len(year_rows) >= FEWEST_YEARS:
        last_year_row = year_rows[-1]
        rows_beneath = [row for row in rows if row > last_year_row]
        if rows_beneath and _starts_notes(grid, rows_beneath[0], last_year_row, column_of_years):
            place = grid.place(rows_beneath[0])
            findings.notes.append(f"{place} and any beneath are not years, and were left out.")
            rows = [row for row in rows if row <= last_year_row]
    if len(rows) < FEWEST_YEARS:
        raise _not_a_history(grid)
    refuse_split_values(grid, rows, len(grid.rows[heading]))
    return rows


def _starts_notes(grid: Grid, row: int, last_year_row: int, column_of_years: int) -> bool:
    """Whether the first row beneath the last year starts the notes, and is not a year that is mistyped."""
    label = grid.cell(row, column_of_years)
    if is_blank(label):
        # Straight under the last year, it is more likely to be a year whose label was left out.
        return row > last_year_row + 1
    return isinstance(label, str) and not _MARKED_YEAR.fullmatch(label.strip())


def _refuse_other_figures(
    grid: Grid, heading: int, rows: Sequence[int], columns: Sequence[int], cure: str
) -> None:
    """Refuse running values and missing-value codes, which would otherwise be taken for percentages."""
    numbers = {column: figures([grid.cell(row, column) for row in rows]) for column in columns}
    readable = {
        column: values[~np.isnan(values)] for column, values in numbers.items() if not np.isnan(values).all()
    }
    decimal_columns = {
        column for column, values in readable.items() if np.median(abs(values)) < _LARGEST_USUAL_DECIMAL
    }
    # Beside returns in decimals, a column that is mostly over 0.9 is the growth of 1 or of more.
    highest_median = MEAN.high if decimal_columns else _SURELY_A_RUNNING_VALUE
    running_columns = [
        column
        for column, values in readable.items()
        if values.min() > 0 and np.median(values) > highest_median
    ]
    if running_columns:
        named = listing([_name_column(grid, heading, column) for column in running_columns])
        raise InputError(
            f"{grid.title}: the figures in {named} look like running values, not yearly returns such as 0.05 "
            f"or 5%. {cure}"
        )
    problems = []
    for column in columns:
        for row, number in zip(rows, numbers[column].tolist(), strict=True):
            if _is_missing_value_code(number, in_decimals=column in decimal_columns):
                problems.append(
                    f"{grid.place(row, column)}: {quote(grid.cell(row, column))} is a missing-value code, "
                    "not a return. Enter that year's true return, or keep only a run of years that has none "
                    "missing."
                )
    if problems:
        raise InputError(*problems)


def _name_column(grid: Grid, heading: int, column: int) -> str:
    """A column's letter, with its heading in brackets."""
    title = grid.cell(heading, column)
    return f"{grid.column_name(column)} ({quote(title if title else '')})"


def _is_missing_value_code(number: float, *, in_decimals: bool) -> bool:
    """Whether a number is written all in nines and cannot be an ordinary return, as -99.99 and -0.9999.

    Among percentages that are typed as plain numbers, -0.99 and -9.99 are ordinary returns.
    """
    if not _NINES.fullmatch(f"{abs(number):.6e}".replace(".", "")):
        return False
    is_huge = abs(number) >= 99
    is_nearly_total_loss = -1 < number < -0.995
    return is_huge or is_nearly_total_loss or (in_decimals and number < -0.5)


def _read_returns(
    grid: Grid, heading: int, rows: Sequence[int], column_of_years: int, columns: Sequence[int]
) -> Floats:
    """The returns in order of year. No year may be missing or repeated, and each mean must be believable."""
    findings = Findings()
    years = read_column(grid, rows, column_of_years, _YEAR, findings)
    returns = np.column_stack([read_column(grid, rows, column, _RETURN, findings) for column in columns])
    findings.raise_problems()
    order = np.argsort(years, kind="stable")
    for earlier, later in pairwise(order):
        if years[later] - years[earlier] != 1:
            findings.problems.append(
                f"{grid.place(rows[later], column_of_years)}: {years[later]:g} follows {years[earlier]:g}. "
                "Give one row for each year, with none left out."
            )
    for column, mean in zip(columns, returns.mean(axis=0), strict=True):
        if not MEAN.allows(mean):
            findings.problems.append(
                f"{grid.place(heading, column)}: the mean return is {mean:.0%} a year. Write a return of 5% "
                "as 5% or 0.05, not as 5 or 1.05."
            )
    findings.raise_problems()
    return returns[order]
