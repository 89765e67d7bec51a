"""The saved work's sheets that hold the user's own cells: the members and the tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlpension._actuarial.life_table import LifeTable, Mortality
from xlpension._base.progress import advance
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables.life_tables import MORTALITY, given_mortality
from xlpension._inputs.tables.tax_tables import TAX_TABLE, find_taxes
from xlpension._page.saved_work import assumptions_sheet
from xlpension._page.saved_work.cells import as_it_was
from xlpension._page.scene import Scene
from xlpension._sheets.book import Book
from xlpension._top_ups.inputs.answers.filled_workbook import SAVED_SHEETS
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES, GivenTables
from xlpension._top_ups.inputs.scheme_tables.layout import NO_HEADINGS, Layout, is_named_like
from xlpension._top_ups.inputs.your_columns import FIELD, MEMBERS_SHEET, YOUR_CHOICE, YOUR_COLUMNS, choices_in

_TABLE_TITLES = (*(table.layout.sheet for table in SCHEME_TABLES), TAX_TABLE.sheet, MORTALITY.sheet)
# The saved work has what these sheets give, but in a layout of its own.
_WRITTEN_AFRESH = {key(title) for title in (assumptions_sheet.TITLE, YOUR_COLUMNS, *SAVED_SHEETS)}
# Excel limits a sheet's name in these ways, and another spreadsheet may not.
_NOT_IN_A_TITLE = re.compile(r"[\\/*?:\[\]]")
_LONGEST_TITLE = 31
_COLUMN_WIDTH = 18
_ROWS_A_STEP = 1000


def add_members(book: Book, scene: Scene) -> None:
    """Each cell keeps its place, so that every answer finds it again."""
    for grid in _member_sheets(scene):
        _copy(book, grid.sheet or MEMBERS_SHEET, grid)
    if choices := choices_in(scene.reading.sources.member_sheets):
        rows = [(FIELD, YOUR_CHOICE), *((choice.use, choice.heading) for choice in choices)]
        _copy(book, YOUR_COLUMNS, Grid("", rows))


def add_tables(book: Book, scene: Scene) -> None:
    """A table's own file takes the place of its sheet in a workbook, as it does in the run."""
    titles_taken = {grid.sheet for grid in _member_sheets(scene)}
    given = _given_tables(scene.reading.request.tables)
    for title in _TABLE_TITLES:
        for grid in given.get(title) or _sheets_named_like(title, scene):
            # A sheet such as Mortality improvement is named like two tables.
            if grid.sheet not in titles_taken:
                titles_taken.add(grid.sheet)
                _copy(book, grid.sheet or title, grid)


def left_behind(scene: Scene) -> list[str]:
    """The names of the member workbook's sheets that the saved work has nothing of."""
    kept = {grid.sheet for grid in _member_sheets(scene)}
    return [grid.sheet for grid in _other_than_settings(scene) if grid.sheet and grid.sheet not in kept]


def _member_sheets(scene: Scene) -> Sequence[Grid]:
    """The sheet that was read or, while there is any doubt, every sheet that could hold the members."""
    audit = scene.audit
    if audit.roster is None or any(query.kind == "sheets" for query in audit.queries_raised):
        return [grid for grid in _other_than_settings(scene) if grid.sheet in (None, *audit.sheets)]
    return [
        grid for grid in scene.reading.sources.member_sheets if grid.sheet == audit.roster.table.grid.sheet
    ]


def _other_than_settings(scene: Scene) -> Iterator[Grid]:
    for grid in scene.reading.sources.member_sheets:
        is_a_table = any(is_named_like(title, grid) for title in _TABLE_TITLES)
        if not (is_a_table or key(grid.sheet) in _WRITTEN_AFRESH):
            yield grid


def _sheets_named_like(title: str, scene: Scene) -> list[Grid]:
    """Those of the highest layer that has any."""
    for layer in reversed(scene.reading.sources.layers):
        sheets = [grid for grid in layer.sheets if is_named_like(title, grid)]
        if sheets:
            return sheets
    return []


def _given_tables(given: GivenTables) -> dict[str, list[Grid]]:
    """The sheets for each table that has a file of its own, by the table's title."""
    sheets = {}
    for table in SCHEME_TABLES:
        if given.scheme.get(table.name):
            sheets[table.layout.sheet] = _scheme_table(table.layout, given)
    if given.tax_table and (grid := find_taxes(given.tax_table, Sources())):
        sheets[TAX_TABLE.sheet] = [replace(grid, sheet=TAX_TABLE.sheet)]
    if given.mortality:
        sheets[MORTALITY.sheet] = [_life_table(given_mortality(given.mortality, Sources()))]
    return sheets


def _scheme_table(layout: Layout, given: GivenTables) -> list[Grid]:
    tables = layout.find_sheets(given.scheme[layout.argument], Sources())
    first = tables[0]
    if first.grid.sheet != tables[-1].grid.sheet:
        return [replace(table.grid, sheet=f"{layout.sheet} {table.sex}") for table in tables]
    rows = list(first.grid.rows)
    # A file of its own may have no headings, but a sheet must.
    if first.heading == NO_HEADINGS:
        rows.insert(0, layout.bare)
    return [replace(first.grid, rows=rows, sheet=layout.sheet)]


def _life_table(mortality: Mortality) -> Grid:
    """The rates as they were read, since a published table's file may hold many tables, in any layout."""
    women, men = mortality.female, mortality.male
    ages = range(min(women.first_age, men.first_age), max(women.last_age, men.last_age) + 1)
    rows: list[Sequence[object]] = [("Age", "Female qx", "Male qx")]
    rows += [(age, _rate_at(women, age), _rate_at(men, age)) for age in ages]
    return Grid("", rows, MORTALITY.sheet)


def _rate_at(table: LifeTable, age: int) -> float | None:
    return float(table.qx[age - table.first_age]) if table.first_age <= age <= table.last_age else None


def _copy(book: Book, title: str, grid: Grid) -> None:
    width = max(map(len, grid.rows), default=1)
    sheet = book.add_sheet(
        _NOT_IN_A_TITLE.sub(" ", title)[:_LONGEST_TITLE], [_COLUMN_WIDTH] * width, landscape=True
    )
    hidden = {row for rows in grid.hidden_rows for row in rows if row < len(grid.rows)}
    for row, cells in enumerate(grid.rows):
        sheet.add(*map(as_it_was, cells), is_hidden=row in hidden)
        if row % _ROWS_A_STEP == 0 and row:
            advance(_ROWS_A_STEP / len(grid.rows))
