"""Find a table by its headings, and account for every one of its columns."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.errors import Findings, InputError
from xlpension._base.quantity import Quantity
from xlpension._inputs.cells import Grid, is_blank, key, listing, quote
from xlpension._inputs.cells.numbers import column_habit, column_numbers, looks_numeric
from xlpension._inputs.cells.python_columns import Columns
from xlpension._inputs.languages import in_any_language
from xlpension._inputs.lists.heading_rows import ROWS_SEARCHED
from xlpension._inputs.lists.wording import heading_key
from xlpension._inputs.sources import Sources, sheet_of
from xlpension._inputs.tables import GivenTable, TableKind, figures, filled_cells, filled_rows, rows_under
from xlpension._inputs.tables.age_columns import with_ages_headed
from xlpension._inputs.tables.life_tables.labels import SEXES, sex_in_label, sex_named

Cells = Sequence[object]
AGE = Quantity("age", "Age", "", "whole", 0, 130)
AGE_HEADINGS = "(attained|exact)?ages?x?|x"
# The headings of columns that are passed over, such as Notes.
_REMARK = re.compile("(note|comment|remark|description|source|reference|name|period|label|tranche)s?")
# A last row such as "* Source: the valuation".
_FOOTNOTE = re.compile(r"\s*(?:[*#]|(?:notes?|sources?)\b)", re.IGNORECASE)
# An age or a year such as <=20 or 2037+. A file in a Windows code page has = or ? for the sign "up to".
_OPEN_ENDED = re.compile(r"\s*(?:(?:\u2264|<=|[=?])\s*(?P<least>\d+)|(?P<most>\d+)\s*\+)\s*")
# A heading such as 2030, 2030.0, 2030+ or "2030 and later".
_AND_LATER = r"\+|(and|&|or) (later|after|beyond)|onwards?"
_CALENDAR_YEAR = re.compile(rf"((?:19|2[01])\d\d)(\.0+| *(?P<and_later>{_AND_LATER}))?", re.IGNORECASE)
NO_HEADINGS = -1
# The list in the language files that has more headings for a column.
_IN_THE_LANGUAGES = {
    "age": ("tables", "age"),
    "year": ("tables", "year"),
    "sex": ("tables", "sex"),
    "female": ("sexes", "female"),
    "male": ("sexes", "male"),
    "withdrawal": ("tables", "withdrawal_rate"),
    "ill health": ("tables", "ill_health_rate"),
    "death": ("tables", "death_rate"),
    "retirement": ("tables", "retirement_rate"),
}


@dataclass
class Table:
    """A table that was found, with its columns known by name. `heading` is the row of its headings.

    Its own `findings` gather its faults, so that they can all be raised at once. `sex` is given for a table
    that is one of a pair.
    """

    grid: Grid
    heading: int
    columns: dict[str, int]
    rows: list[int]
    findings: Findings = field(default_factory=Findings)
    sex: str | None = None

    @property
    def title(self) -> list[object]:
        """The cells down to its headings."""
        return [cell for cells in self.grid.rows[: self.heading + 1] for cell in cells]

    def cells(self, name: str) -> list[object]:
        """A column's cells. They are all blank if there is no such column."""
        if name not in self.columns:
            return [None] * len(self.rows)
        return [self.grid.cell(row, self.columns[name]) for row in self.rows]

    def heading_has_percent(self, name: str) -> bool:
        """Whether the column is headed as in "Rate (%)"."""
        return self.heading != NO_HEADINGS and "%" in str(self.grid.cell(self.heading, self.columns[name]))

    def is_headed_and_later(self, name: str) -> bool:
        """Whether the column is for its year and all that follow, as under 2037+."""
        year = _CALENDAR_YEAR.fullmatch(str(self.grid.cell(self.heading, self.columns[name])).strip())
        return bool(year and year["and_later"])

    def place(self, row: int, name: str) -> str:
        return self.grid.place(row, self.columns[name])

    def fault(self, row: int, name: str, fault: object) -> None:
        self.findings.problems.append(f"{self.place(row, name)}: {fault}")

    def numbers(self, name: str, quantity: Quantity, cells: Cells = (), optional: bool = False) -> Floats:
        """Read a column, or these `cells` in its place. A bad cell, or an `optional` blank, gives NaN."""
        cells = cells or self.cells(name)
        numbers, faults = column_numbers(
            cells, quantity, lambda: column_habit(cells, self.grid.delimiter == ";"), optional
        )
        for position, fault in faults.items():
            self.fault(self.rows[position], name, fault)
        return numbers

    def series(self, name: str, quantity: Quantity) -> Floats:
        """Ages or years, which must leave no gap. The first may be written as <=20, and the last as 2037+."""
        cells = self.cells(name)
        open_ends = [_OPEN_ENDED.fullmatch(str(cell)) for cell in cells]
        for position, open_end in enumerate(open_ends):
            if open_end:
                cells[position] = open_end["least"] or open_end["most"]
        numbers = self.numbers(name, quantity, cells)
        if np.isnan(numbers).any():
            return numbers
        places = {}
        for row, open_end, number in zip(self.rows, open_ends, numbers, strict=True):
            places[int(number)] = (row, name)
            if open_end and number != (numbers.min() if open_end["least"] else numbers.max()):
                self.fault(row, name, f"{quote(open_end[0])} covers other rows. Write {number:g}.")
        self.refuse_gaps(name, places)
        return numbers

    def refuse_gaps(self, noun: str, places: Mapping[int, tuple[int, str]]) -> None:
        """`places` has the row and the column's name of each age or year that is there."""
        for low, high in pairwise(sorted(places)):
            if high - low > 1:
                gap = f"{low + 1}" if high - low == 2 else f"{low + 1} to {high - 1}"
                self.fault(*places[high], f"there is no {noun} {gap}. Give every {noun}, with none left out.")


@dataclass(frozen=True)
class Layout:
    """What one kind of table looks like.

    `headings` has a pattern for the heading of each column, by the column's name. Given the names that a row
    has, `fits` says whether they are enough, and `is_near` whether the user probably meant this table.
    `needs` and `known` tell the user the headings. `bare` names two columns that may come without any.
    A table that `is_published` may come as one for each sex, and ages under any heading or none.
    """

    sheet: str
    headings: Mapping[str, str]
    fits: Callable[[set[str]], bool]
    is_near: Callable[[set[str]], bool]
    needs: str
    known: str
    bare: tuple[str, ...] = ()
    is_published: bool = False

    @property
    def argument(self) -> str:
        """Its keyword in Python."""
        return self.sheet.lower().replace(" ", "_")

    def find(self, given: GivenTable, sources: Sources) -> Table | None:
        """The table given, or else that on a sheet. It has rows, and may have faults in its findings."""
        tables = self.find_sheets(given, sources)
        return tables[0] if tables else None

    def find_sheets(self, given: GivenTable, sources: Sources) -> list[Table]:
        """The same as a list, which has the women's and then the men's if they have a table each."""
        kind = TableKind(self.argument, self.sheet, self._score, self._is_misnamed)
        if given is None:
            return self._on_sheets(kind, sources)
        grids = sources.open_table(kind, _as_table(given))
        if pair := self._pair_among(self._named_alike(grids) or grids):
            return pair
        return self._by_sex(self._given(sheet_of(kind, grids)))

    def _given(self, grid: Grid) -> Table:
        table = self._headed(grid) or self._bare(grid)
        if table is None:
            raise InputError(
                f"{grid.title}: this table needs the headings {self.needs}, and rows under them."
            )
        if not table.rows:
            raise InputError(f"{grid.title}: there are no rows under the headings. Fill them in.")
        return table

    def headings_known(self, cells: Cells) -> int:
        """How many of a row's cells are its headings, or 0 unless it has all that it needs."""
        names = self._names(cells)
        return len(names) if self.fits(names) else 0

    def _on_sheets(self, kind: TableKind, sources: Sources) -> list[Table]:
        # A layer at a time, so that an empty or unrelated sheet does not hide the real one beneath it.
        for layer in reversed(sources.layers):
            if pair := self._pair_among(self._named_alike(layer.sheets)):
                return pair
            grid = Sources([layer], sources.findings).find(kind, None)
            if grid is None:
                continue
            table = self._headed(grid)
            if table and table.rows:
                return self._by_sex(table)
            self._say_why_not_read(grid, sources.findings, has_headings=table is not None)
        return []

    def _named_alike(self, grids: Sequence[Grid]) -> list[Grid]:
        return [grid for grid in grids if is_named_like(self.sheet, grid)]

    def _pair_among(self, grids: Sequence[Grid]) -> list[Table]:
        """The women's sheet and the men's, if there are both and no sheet has the table's own name."""
        if not self.is_published or any(key(grid.sheet) == key(self.sheet) for grid in grids):
            return []
        tables = [table for table in map(self._headed, grids) if table and table.rows]
        for table in tables:
            table.sex = sex_in_label(table.grid.sheet) or sex_named(table.title)
        by_sex = [[table for table in tables if table.sex == sex] for sex in SEXES]
        if not all(by_sex):
            return []
        if any(table.sex is None for table in tables) or max(map(len, by_sex)) > 1:
            names = listing([quote(table.grid.sheet) for table in tables])
            raise InputError(
                f"{grids[0].file}: it has more than one table, on the sheets {names}. Keep one for each sex."
            )
        return [table for (table,) in by_sex]

    def _by_sex(self, table: Table) -> list[Table]:
        """The women's table and the men's, if one is beneath the other with its own title and headings."""
        grid = table.grid
        if not self.is_published or table.heading == NO_HEADINGS:
            return [table]
        repeats = [
            row for row in filled_rows(grid, table.heading + 1) if self.fits(self._names(grid.rows[row]))
        ]
        if len(repeats) != 1:
            return [table]
        (lower_heading,) = repeats
        lower_top = lower_heading
        while filled_cells(grid.rows[lower_top - 1]) <= 1 and lower_top - 1 > table.heading:
            lower_top -= 1
        upper = self._under(replace(grid, rows=grid.rows[:lower_top]), table.heading)
        # The rows above are blanked, and not dropped, so that messages give the true rows.
        lower = self._under(replace(grid, rows=[*[()] * lower_top, *grid.rows[lower_top:]]), lower_heading)
        upper.sex, lower.sex = sex_named(upper.title), sex_named(lower.title)
        if {upper.sex, lower.sex} != set(SEXES) or not (upper.rows and lower.rows):
            return [table]
        return [part for sex in SEXES for part in (upper, lower) if part.sex == sex]

    def _say_why_not_read(self, grid: Grid, findings: Findings, has_headings: bool) -> None:
        """A sheet that looks like a try at this table gets a warning, and any other only a note."""
        remarks = findings.notes
        if has_headings:
            reason = "It has no rows under its headings"
        else:
            reason = f"It would need the headings {self.needs}"
            if any(map(self.is_near, self._top(grid))) or self._bare(grid):
                remarks = findings.warnings
        message = f"{grid.title} was not read. {reason}."
        # One workbook may be two layers.
        if message not in remarks:
            remarks.append(message)

    def _headed(self, grid: Grid) -> Table | None:
        """The table under the first row that has the headings it needs."""
        heading = next((row for row, names in enumerate(self._top(grid)) if self.fits(names)), None)
        if heading is not None:
            return self._under(grid, heading)
        headed_grid = with_ages_headed(grid) if self.is_published else None
        if headed_grid and any(map(self.fits, self._top(headed_grid))):
            return self._headed(headed_grid)
        return None

    def _under(self, grid: Grid, heading: int) -> Table:
        """The table under this row of headings."""
        table = Table(grid, heading, columns={}, rows=[])
        headings = list(grid.rows[heading])
        # Headings come again where they are merged downwards, or printed on each page.
        rows = [row for row in rows_under(grid, heading, table.findings) if list(grid.rows[row]) != headings]
        while rows and _is_footnote(grid.rows[rows[-1]]):
            rows.pop()
        # In a text file, rows_under has refused whatever is beyond the headings.
        width = len(headings) if grid.delimiter else max(len(grid.rows[row]) for row in [heading, *rows])
        columns_read = []
        for column in range(width):
            title = grid.cell(heading, column)
            cells = [grid.cell(row, column) for row in rows]
            is_passed_over = _REMARK.fullmatch(heading_key(title)) or (
                column == 0 and _is_index(title, cells)
            )
            if not is_passed_over:
                columns_read.append(column)
                self._account_for(table, column, cells)
        table.rows = [
            row for row in rows if filled_cells([grid.cell(row, column) for column in columns_read])
        ]
        return table

    def _account_for(self, table: Table, column: int, cells: Cells) -> None:
        """Give the column its name. Refuse it if it repeats another, or has figures and is not known."""
        title = table.grid.cell(table.heading, column)
        place = table.grid.place(table.heading, column)
        name = self._name(title)
        if name in table.columns:
            table.findings.problems.append(f"{place}: {quote(title)} repeats another column. Keep one.")
        elif name:
            table.columns[name] = column
        elif filled_cells(cells):
            fault = "this column has no heading" if is_blank(title) else f"{quote(title)} is not known"
            table.findings.problems.append(
                f"{place}: {fault}. The headings are {self.known}. If it is only a remark, head it Notes."
            )

    def _bare(self, grid: Grid) -> Table | None:
        """Two columns of figures with no headings, if this kind of table may come so."""
        rows = filled_rows(grid)
        used = {column for row in rows for column, cell in enumerate(grid.rows[row]) if not is_blank(cell)}
        if self.bare and len(used) == 2 and any(looks_numeric(cell) for cell in grid.rows[rows[0]]):
            return Table(grid, NO_HEADINGS, dict(zip(self.bare, sorted(used), strict=True)), rows)
        return None

    def _name(self, cell: object) -> str:
        """The column that this heading stands for, or "". A calendar year may be its own name."""
        year = _CALENDAR_YEAR.fullmatch(str(cell).strip())
        if year and "year" in self.headings:
            return year[1]
        words = heading_key(cell)
        for name, pattern in self.headings.items():
            if re.fullmatch(pattern, words):
                return name
        translated = (name for name in self.headings if name in _IN_THE_LANGUAGES)
        return next((name for name in translated if words in in_any_language(*_IN_THE_LANGUAGES[name])), "")

    def _names(self, cells: Cells) -> set[str]:
        return set(map(self._name, cells)) - {""}

    def _top(self, grid: Grid) -> Iterable[set[str]]:
        """The names of the columns that each of the first rows would head."""
        return (self._names(grid.rows[row]) for row in range(min(len(grid.rows), ROWS_SEARCHED)))

    def _score(self, cells: Cells) -> int:
        """How like this table's first row these cells are: 2 for its headings, and 1 for bare figures."""
        if self.fits(self._names(cells)):
            return 2
        return 1 if 1 < filled_cells(cells) == sum(map(looks_numeric, cells)) else 0

    def _is_misnamed(self, grid: Grid) -> bool:
        """Whether a sheet with a name such as "Pay scale 2027" has this table's headings."""
        stem = key(self.sheet.split()[-1]).removesuffix("s")
        return stem in key(grid.sheet) and any(map(self.fits, self._top(grid)))


def _as_table(given: Any) -> GivenTable:  # noqa: ANN401
    """A figure for each age becomes bare rows, and a dict for each row becomes named columns."""
    if isinstance(given, Columns):
        pairs = list(given.items())
        has_columns = any(isinstance(value, Iterable) and not isinstance(value, str) for _, value in pairs)
        return given if has_columns else pairs
    if isinstance(given, Iterable) and not isinstance(given, str | os.PathLike):
        rows = list(given)
        if rows and all(isinstance(row, Mapping) for row in rows):
            names = dict.fromkeys(name for row in rows for name in row)
            return {name: [row.get(name) for row in rows] for name in names}
        return rows
    table: GivenTable = given
    return table


def _is_footnote(cells: Cells) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return len(filled) == 1 and bool(_FOOTNOTE.match(str(filled[0])))


def _is_index(heading: object, cells: Cells) -> bool:
    """Whether the column is the row numbers that pandas and R put first."""
    counts = figures(cells).tolist() if heading_key(heading) in ("", "unnamed0") else []
    return any(counts == list(range(start, start + len(cells))) for start in (0, 1))


def is_named_like(title: str, grid: Grid) -> bool:
    """A table may have a sheet for each sex, such as Improvement Male."""
    return key(title) in key(grid.sheet)
