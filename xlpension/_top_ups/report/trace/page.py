"""One member's sheet, on which each figure is either from Python or a formula on those above it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlpension._sheets.book import Cell, Formula, Sheet
from xlpension._sheets.expressions import Expression
from xlpension._sheets.page import add_status
from xlpension._sheets.styles import AS_RUN, BODY, BODY_WRAPPED, NOTE, PROJECTED, TOTAL, Style
from xlpension._top_ups.model.sharing import Comparison

WIDTHS = [15, 6, 7, 10, 15, 15, 12.5, 12.5, 15, 15, 16]
_LABEL_SPAN = len(WIDTHS) - 1
# Two roundings to the cent may differ by this much.
_A_CENT = 0.011


def one(figure: ArrayLike) -> float:
    """The comparison is of one member."""
    return float(np.ravel(figure)[0])


class Row:
    """Cells from left to right. Each figure comes back as a term for later formulas."""

    def __init__(self, sheet: Sheet, label: str, span: int = 1, style: Style = BODY_WRAPPED) -> None:
        self._sheet, self._cells = sheet, [Cell(label, style, span)]

    def put(self, figure: Expression | ArrayLike, shown: str, style: Style = BODY) -> Expression:
        column = 1 + sum(each.span for each in self._cells)
        if isinstance(figure, Expression):
            self._cells.append(Cell(figure.formula, style.number(shown)))
            return Expression.at(column, self._sheet.next_row, figure.value)
        self._cells.append(Cell(one(figure), AS_RUN.number(shown)))
        return Expression.at(column, self._sheet.next_row, one(figure))

    def skip(self, count: int = 1) -> None:
        self._cells += [Cell(None)] * count

    def end(self) -> None:
        self._sheet.add(*self._cells)


@dataclass(frozen=True)
class Page:
    sheet: Sheet
    comparison: Comparison

    def section(self, heading: str, about: str) -> None:
        self.sheet.section(heading)
        self.sheet.paragraph(about, NOTE)

    def line(
        self, label: str, figure: Expression | ArrayLike, shown: str = PROJECTED, is_total: bool = False
    ) -> Expression:
        row = Row(self.sheet, label, _LABEL_SPAN, TOTAL if is_total else BODY_WRAPPED)
        term = row.put(figure, shown, TOTAL if is_total else BODY)
        row.end()
        return term

    def check(
        self, found: Expression, label: str, expected: Expression | ArrayLike, shown: str = PROJECTED
    ) -> None:
        """Against the figure that the rest of the report has."""
        other, agrees = self.line(label, expected, shown), "The two agree to the cent."
        differs, allowed = (
            "Warning: the two differ. Do not rely on this trace.",
            _A_CENT + 1e-12 * abs(other.value),
        )
        text = f'IF(ABS({found.text}-{other.text})<{allowed:.3f},"{agrees}","{differs}")'
        add_status(self.sheet, Formula(text, agrees if abs(found.value - other.value) < allowed else differs))
