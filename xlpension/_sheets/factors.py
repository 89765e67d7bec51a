"""Single figures in named cells: the factors that many formulas share, and a page's results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.page import start_page
from xlpension._sheets.sheet_data import Value
from xlpension._sheets.styles import BODY, BODY_WRAPPED, FACTOR, HEADING, STRONG, Style


@dataclass(frozen=True)
class Factor:
    """One figure, with its label, its number format `shown`, its formula and Python's result.

        Factor("v", "Discount factor").of(1 / 1.05, "1/(1+interest)").means("The value of 1 due in a year.")

    Its cell takes its `name`, unless that is empty, so other formulas can then read `v`.
    """

    name: str
    label: str
    shown: str = FACTOR
    value: Value = 0.0
    formula: str = ""
    meaning: str = ""

    def of(self, value: Value, formula: str = "") -> Self:
        """This factor with Python's result, and the formula that must give the same."""
        return replace(self, value=value, formula=formula)

    def means(self, meaning: str) -> Self:
        """This factor with a sentence that explains it to the workbook's reader."""
        return replace(self, meaning=meaning)

    def cell(self, style: Style = BODY, guard: str = "{}") -> Cell:
        """The factor's cell.

        `guard` is a formula to put around the factor's own, which goes where it has {}.
        """
        content = Formula(guard.format(self.formula), self.value) if self.formula else self.value
        return Cell(content, style.number(self.shown), name=self.name)


def add_results(sheet: Sheet, results: Iterable[Factor], guard: str = "{}") -> None:
    """Add a row for each result: its label, its figure in bold, and its meaning. `guard` is as for `cell`."""
    columns_left = len(sheet.widths) - 2
    for result in results:
        sheet.add(Cell(result.label), result.cell(STRONG, guard), Cell(result.meaning, span=columns_left))


def add_factors(sheet: Sheet, shared: Sequence[Factor]) -> None:
    """Add headings, and then a row for each factor: its label, its name, its figure and its meaning."""
    columns_left = len(sheet.widths) - 3
    sheet.headings(
        "Factor", Cell("Name in formulas", HEADING), "Value", Cell("Meaning", HEADING, span=columns_left)
    )
    for factor in shared:
        meaning = Cell(factor.meaning, BODY_WRAPPED, span=columns_left)
        sheet.add(Cell(factor.label, BODY_WRAPPED), Cell(factor.name), factor.cell(), meaning)


def factors_page(book: Book, widths: Sequence[float], status: Formula, shared: Sequence[Factor]) -> Sheet:
    """Add the Factors sheet, with these factors on it."""
    sheet = book.add_page("Factors", widths)
    start_page(sheet, "Shared factors", "Worked out once from the assumptions.", status)
    add_factors(sheet, shared)
    return sheet
