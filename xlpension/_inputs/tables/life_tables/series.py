"""A life table's block as series of rates, one for each sex and period in it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

from xlpension._base.errors import InputError
from xlpension._inputs.cells import Grid, is_blank, quote
from xlpension._inputs.lists.wording import heading_key
from xlpension._inputs.tables import refuse_split_values
from xlpension._inputs.tables.life_tables.blocks import Block
from xlpension._inputs.tables.life_tables.headings import Column, sex_said
from xlpension._inputs.tables.life_tables.labels import (
    PEOPLE,
    Period,
    period_named,
    period_of,
    sex_code,
    sex_named,
)
from xlpension._inputs.tables.life_tables.lookalikes import refuse_lookalikes, refuse_several_places

_Label = TypeVar("_Label")
# The key of a heading such as "Sex" or "Gender code".
_SEX_HEADINGS = re.compile("(sex|gender)(code|name|label)?")
# The key of a heading such as "Year", "Reference period" or "Time".
_PERIOD_HEADINGS = re.compile("(calendar|ref|reference)?(years?|yr|period)|time(period)?")
# The sex in the name of a published file.
_FILE_NAMES = re.compile(
    r"(?<![a-z])(?P<hmd>[fm])lt(?:per|coh)_"  # the Human Mortality Database's "fltper_1x1.txt"
    r"|LifeTables_(?P<ssa>[FM])_"  # the US Social Security Administration's "PerLifeTables_M_Hist.csv"
)


@dataclass(frozen=True)
class Series:
    """The cells of one life table: its `rows` in a column of ages and a column of rates."""

    grid: Grid
    rows: Sequence[int]
    age_column: int
    column: Column
    sex: str | None
    period: Period | None

    @property
    def is_plain(self) -> bool:
        """Whether its column's own heading says all there is to say of it, so that it needs no note."""
        return not self.period and self.sex == sex_said(self.column.heading)

    @property
    def trace(self) -> str:
        """Enough for a reviewer to find the cells, as in "men, qx in column C and ages in column A, ..."."""
        grid = self.grid
        parts = []
        if self.sex:
            parts.append(PEOPLE[self.sex])
        if self.period:
            parts.append(str(self.period))
        if grid.sheet:
            parts.append(f"sheet {quote(grid.sheet)}")
        rates = grid.column_name(self.column.index)
        ages = grid.column_name(self.age_column)
        parts.append(f"qx in {rates} and ages in {ages}")
        parts.append(f"{grid.row_name(self.rows[0])} to {grid.row_name(self.rows[-1])}")
        return ", ".join(parts)

    def place_of_rate(self, position: int) -> str:
        """The cell of one rate, for a message, by its position among `rows`."""
        return self.grid.place(self.rows[position], self.column.index)


def series_in(block: Block) -> Iterator[Series]:
    """Every series in the block. A block that is not a life table of qx by single ages is refused."""
    refuse_lookalikes(block)
    grid = block.grid
    if block.headings:
        refuse_split_values(grid, block.rows, len(block.headings))
    if not block.rows:
        raise InputError(f"{grid.title}: the life table has no rates. Give a qx for each age.")
    for column in block.rates:
        sex = column.sex or _titled_sex(block)
        period = column.period or _titled_period(block)
        whole_column = Series(grid, block.rows, _age_column(block, column), column, sex, period)
        yield from _unstacked(block, whole_column)


def _unstacked(block: Block, whole_column: Series) -> Iterator[Series]:
    """The series in one column of rates, which may hold several, one under another.

    A column of sexes and a column of years then tell them apart.
    """
    ages = dict(zip(block.rows, map(str, block.cells(whole_column.age_column)), strict=True))
    if _is_stacked(block.rows, ages):
        refuse_several_places(block)
    rows_by_sex: Mapping[str | None, Sequence[int]] = {None: block.rows}
    if not whole_column.column.sex:
        rows_by_sex = _rows_by_label(block, ages, _SEX_HEADINGS, sex_code, "Give Female or Male.")
    for sex, rows_of_sex in rows_by_sex.items():
        cure = "Give a year or period, as in 2018-2020."
        rows_by_period = _rows_by_label(
            replace(block, rows=rows_of_sex), ages, _PERIOD_HEADINGS, period_of, cure
        )
        for period, rows in rows_by_period.items():
            yield replace(
                whole_column, rows=rows, sex=sex or whole_column.sex, period=period or whole_column.period
            )


def _is_stacked(rows: Sequence[int], ages: Mapping[int, str]) -> bool:
    """Whether any age comes twice in these rows. `ages` holds each row's age as it is written."""
    return len({ages[row] for row in rows}) < len(rows)


def _rows_by_label(
    block: Block,
    ages: Mapping[int, str],
    headings: re.Pattern[str],
    read: Callable[[object], _Label | None],
    cure: str,
) -> Mapping[_Label | None, Sequence[int]]:
    """The block's rows, grouped by the label that `read` finds in the column with one of these `headings`.

    They stay as one group if there is not exactly one such column, or if no age comes twice.
    """
    columns = [column for column, cell in enumerate(block.headings) if headings.fullmatch(heading_key(cell))]
    if len(columns) != 1:
        return {None: block.rows}
    (column,) = columns
    cells = block.cells(column)
    # A long file has only a few different labels, and each is read once.
    cell_by_text = {str(cell): cell for cell in cells}
    label_by_text = {text: read(cell) for text, cell in cell_by_text.items()}
    if not _is_stacked(block.rows, ages):
        # This is one table. It may follow a generation from year to year, and then has no one label.
        labels = set(label_by_text.values())
        only_label = labels.pop() if len(labels) == 1 else None
        return {only_label: block.rows}
    rows_by_label: dict[_Label | None, list[int]] = {}
    for row, cell in zip(block.rows, cells, strict=True):
        label = label_by_text[str(cell)]
        if label is None:
            fault = "there is no value" if is_blank(cell) else f"{quote(cell)} is not known"
            raise InputError(f"{block.grid.place(row, column)}: {fault}. {cure}")
        rows_by_label.setdefault(label, []).append(row)
    return rows_by_label


def _age_column(block: Block, rates: Column) -> int:
    """The column of ages that goes with a column of rates. Tables side by side each start with their own."""
    if len(block.ages) == 1:
        return block.ages[0]
    edges = [*block.ages, len(block.headings)]
    all_start_a_table = all(
        any(left < column.index < right for column in block.columns) for left, right in pairwise(edges)
    )
    if rates.index < block.ages[0] or not all_start_a_table:
        first, second = map(block.grid.column_name, block.ages[:2])
        raise InputError(f"{block.grid.title}: both {first} and {second} are headed as ages. Keep one.")
    return max(column for column in block.ages if column < rates.index)


def _titled_sex(block: Block) -> str | None:
    """The sex that the block's title gives, or else its sheet's name, or else its file's name."""
    sex = sex_named(block.title) or sex_named([block.grid.sheet])
    if sex:
        return sex
    match = _FILE_NAMES.search(block.grid.file)
    return sex_code(match["hmd"] or match["ssa"]) if match else None


def _titled_period(block: Block) -> Period | None:
    """The one period that the block's title gives, or else that of its sheet's name."""
    periods = {_period_in_title(cell) for cell in block.title} - {None}
    return periods.pop() if len(periods) == 1 else period_named(block.grid.sheet)


def _period_in_title(cell: object) -> Period | None:
    if period := period_of(cell):
        return period
    period = period_named(cell)
    # A lone year in a sentence is as likely to be the year of publication.
    return period if period and not period.is_one_year else None
