"""A life table's block as series of rates, one for each sex and period in it."""

import re
from collections.abc import Callable, Iterator, Sequence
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
    FEMALE,
    MALE,
    PEOPLE,
    Period,
    period_named,
    period_of,
    sex_code,
    sex_named,
)
from xlpension._inputs.tables.life_tables.lookalikes import refuse_lookalikes, refuse_several_places

_Label = TypeVar("_Label")
_SEX_HEADINGS = re.compile("(sex|gender)(code|name|label)?")
_PERIOD_HEADINGS = re.compile("(calendar|ref|reference)?(years?|yr|period)|time(period)?")
# The names that the Human Mortality Database and the US Social Security Administration give their files.
_FILE_NAMES = re.compile(r"(?<![a-z])([fm])lt(?:per|coh)_|LifeTables_([FM])_")


@dataclass(frozen=True)
class Series:
    grid: Grid
    rows: Sequence[int]
    age_column: int
    column: Column
    sex: str | None
    period: Period | None

    @property
    def is_plain(self) -> bool:
        """Its own heading says all there is to say of it."""
        return not self.period and self.sex == sex_said(self.column.heading)

    @property
    def trace(self) -> str:
        """Enough for a reviewer to find the cells."""
        grid = self.grid
        about = [PEOPLE.get(self.sex or ""), self.period, grid.sheet and f"sheet {quote(grid.sheet)}"]
        return (
            f"{''.join(f'{each}, ' for each in about if each)}qx in {grid.column_name(self.column.at)} and "
            f"ages in {grid.column_name(self.age_column)}, {grid.row_name(self.rows[0])} to "
            f"{grid.row_name(self.rows[-1])}"
        )


def series_in(block: Block) -> Iterator[Series]:
    refuse_lookalikes(block)
    grid = block.grid
    if block.headings:
        refuse_split_values(grid, block.rows, len(block.headings))
    if not block.rows:
        raise InputError(f"{grid.title}: the life table has no rates. Give a qx for each age.")
    for column in block.rates:
        sex, period = column.sex or _titled_sex(block), column.period or _titled_period(block)
        whole = Series(grid, block.rows, _age_column(block, column), column, sex, period)
        yield from _unstacked(block, whole)


def _unstacked(block: Block, whole: Series) -> Iterator[Series]:
    ages = dict(zip(block.rows, map(str, block.cells(whole.age_column)), strict=True))

    def is_stacked(rows: Sequence[int]) -> bool:
        return len({ages[row] for row in rows}) < len(rows)

    def groups(
        rows: Sequence[int], headings: re.Pattern[str], read: Callable[[object], _Label | None], cure: str
    ) -> dict[_Label | None, Sequence[int]]:
        found = [at for at, cell in enumerate(block.headings) if headings.fullmatch(heading_key(cell))]
        if len(found) != 1:
            return {None: rows}
        cells = replace(block, rows=rows).cells(found[0])
        labels = {str(cell): read(cell) for cell in {str(each): each for each in cells}.values()}
        if not is_stacked(rows):
            # One table, which may follow a generation from year to year.
            return {labels.popitem()[1] if len(set(labels.values())) == 1 else None: rows}
        grouped: dict[_Label | None, list[int]] = {}
        for row, cell in zip(rows, cells, strict=True):
            if labels[str(cell)] is None:
                fault = "there is no value" if is_blank(cell) else f"{quote(cell)} is not known"
                raise InputError(f"{block.grid.place(row, found[0])}: {fault}. {cure}")
            grouped.setdefault(labels[str(cell)], []).append(row)
        return dict(grouped)

    if is_stacked(whole.rows):
        refuse_several_places(block)
    by_sex: dict[str | None, Sequence[int]] = {None: whole.rows}
    if not whole.column.sex:
        by_sex = groups(whole.rows, _SEX_HEADINGS, sex_code, "Give Female or Male.")
    for sex, of_sex in by_sex.items():
        by_period = groups(of_sex, _PERIOD_HEADINGS, period_of, "Give a year or period, as in 2018-2020.")
        for period, rows in by_period.items():
            yield replace(whole, rows=rows, sex=sex or whole.sex, period=period or whole.period)


def _age_column(block: Block, column: Column) -> int:
    """Tables side by side each start with their own ages."""
    if len(block.ages) == 1:
        return block.ages[0]
    known, ends = [each.at for each in block.columns], [*block.ages, len(block.headings)]
    if column.at < ends[0] or not all(
        any(left < at < right for at in known) for left, right in pairwise(ends)
    ):
        first, second = map(block.grid.column_name, block.ages[:2])
        raise InputError(f"{block.grid.title}: both {first} and {second} are headed as ages. Keep one.")
    return max(at for at in block.ages if at < column.at)


def _titled_sex(block: Block) -> str | None:
    named = _FILE_NAMES.search(block.grid.file)
    by_name = named and {"f": FEMALE, "m": MALE}[(named[1] or named[2]).lower()]
    return sex_named(block.title) or sex_named([block.grid.sheet]) or by_name or None


def _titled_period(block: Block) -> Period | None:
    """A lone year in a sentence is as likely to be the year of publication."""
    named = {period_of(cell) or _span(period_named(cell)) for cell in block.title} - {None}
    return named.pop() if len(named) == 1 else period_named(block.grid.sheet)


def _span(period: Period | None) -> Period | None:
    return period if period and period.first < period.last else None
