"""A pension for life under tax tables, as formulas for the report, conversion.xlsx and XP.UCRIT."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from openpyxl.utils import get_column_letter

from xlpension._sheets.book import Book, Formula
from xlpension._sheets.tables import Column, TablePage, expanded, growing
from xlpension._top_ups.working.life_formulas import kinds, taxes, years
from xlpension._top_ups.working.life_formulas.kinds import Kinds

ROWS_PRINTED, _COLUMNS_PRINTED = 46, 14


def on_sheets(page: TablePage, terms: Mapping[str, str]) -> TablePage:
    """With these `terms` written out, and a name for the cells of each member's own kind."""
    terms = {**{name: name for name in taxes.OWN_CELLS}, **terms}
    columns = [replace(each, formula=each.formula and expanded(each.formula, terms)) for each in page.columns]
    return replace(page, columns=columns, is_compact=True)


def _name_own_cells(book: Book, pension: TablePage) -> None:
    """A file holds a name's relative row as it is seen from row 1, so each of these follows its member."""
    cells = {
        each.key: f"{pension.sheet}!${get_column_letter(at)}1" for at, each in enumerate(pension.columns, 1)
    }
    for name, formula in taxes.OWN_CELLS.items():
        book.name(name, formula.format_map(cells), "For the member on this row, in each year of retirement.")


@dataclass(frozen=True)
class Shared:
    """The tables that all members' formulas read, with room for so many kinds and income tax bands.

    `rates` are the life table's two columns, by age from 0.
    """

    found: Kinds
    rates: Sequence[Column]
    most_kinds: int
    most_bands: int

    @cached_property
    def pages(self) -> list[TablePage]:
        assumptions, found = self.found.assumptions, self.found
        return [
            years.life_table(assumptions, self.rates),
            taxes.floors_table(assumptions, self.most_bands),
            years.years_table(assumptions),
            kinds.kinds_table(found, self.most_kinds),
            *kinds.weights_tables(found, self.most_kinds),
        ]

    def write(
        self,
        book: Book,
        status: Formula,
        pension: TablePage,
        prepared: Callable[[TablePage], TablePage] = replace,
    ) -> None:
        lives, floors, by_year, _, own, spouses = self.pages
        for page in self.pages:
            sheet = prepared(page).write(book, status)
            if page is not lives and page is not by_year:
                sheet.print_only(
                    min(sheet.next_row - 1, ROWS_PRINTED), min(len(page.columns), _COLUMNS_PRINTED)
                )
        _name_own_cells(book, pension)
        last, horizon = self.most_kinds, kinds.HORIZON
        names = {
            "lives": lives.block("lives_1", "lives_4"),
            "band_floors": floors.block("floor_1", f"floor_{self.most_bands}"),
            "pension_rises": growing(
                by_year.block("rise_0", f"rise_{years.MOST_WAITED}"), horizon, f"{years.MOST_WAITED + 1}"
            ),
            "instalment_times": growing(by_year.block("time", "time"), "instalment_count"),
            "instalment_worth": growing(by_year.block("worth", "worth"), "instalment_count"),
            "own_weights": growing(own.block("kind_1", f"kind_{last}"), horizon, f"{last}"),
            "spouse_weights": growing(spouses.block("kind_1", f"kind_{last}"), horizon, f"{last}"),
        }
        for name, formula in names.items():
            book.name(name, formula)
