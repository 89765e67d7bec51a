"""Named cells that many formulas share."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlpension._sheets.book import Cell, Formula, Sheet
from xlpension._sheets.styles import BODY, BODY_WRAPPED, FACTOR, HEADING


@dataclass(frozen=True)
class Factor:
    name: str
    label: str
    content: Formula | float | str
    meaning: str
    shown: str = FACTOR


def add_factors(sheet: Sheet, shared: Sequence[Factor]) -> None:
    """A row for each, with its meaning across the rest of the sheet."""
    rest = len(sheet.widths) - 3
    sheet.headings("Factor", Cell("Name in formulas", HEADING), "Value", Cell("Meaning", HEADING, span=rest))
    for factor in shared:
        value = Cell(factor.content, BODY.number(factor.shown), name=factor.name)
        sheet.add(Cell(factor.label), Cell(factor.name), value, Cell(factor.meaning, BODY_WRAPPED, span=rest))
