"""Charts of the paper's distribution curve, and the sheet that holds their trend lines."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.charts import Axis, Series, Source, add_scatter
from xlpension._sheets.page import start_page
from xlpension._sheets.styles import BODY, NOTE, PERCENT, TOTAL, YEARS
from xlpension._top_ups.studies.trend import Trend

YEARS_AXIS = Axis("Years to retirement", "General", low=0)
_ORDERS = {0: "the mean", 1: "a straight line", 2: "second order", 3: "third order", 4: "fourth order"}
_FIRST_ROW = 4


class _Row(NamedTuple):
    """A row of the Curves sheet: one chart's years, or one of its trends."""

    chart_title: str
    label: str
    values: Sequence[float]
    shown: str


class Curves:
    """The charts are drawn first. `write` then adds the sheet that they read, with a row for each line."""

    def __init__(self, holding: str = "transfer value") -> None:
        self._holding = holding
        self._rows: list[_Row] = []

    def draw(
        self,
        sheet: Sheet,
        title: str,
        trends: Mapping[str, Trend],
        rows: int,
        points: Mapping[str, tuple[Source, Source]] | None = None,
    ) -> None:
        """Add a chart that is `rows` high. The trends are of the same members, so they share their years.

        `points` holds the members' own years and shares, under the labels of their trends.
        """
        first = next(iter(trends.values()))
        if not first.years.size:
            sheet.paragraph(f"No member has a {self._holding}, so there is no curve to draw.", NOTE)
            return
        years = self._keep(title, "Years to retirement", first.years.tolist(), YEARS)
        series = [
            Series(label, years, self._keep(title, label, trend.share.tolist(), PERCENT), "line", ink)
            for ink, (label, trend) in enumerate(trends.items())
        ]
        for label, (x, y) in (points or {}).items():
            series.append(Series(f"{label}: members", x, y, "points", list(trends).index(label)))
        axis = Axis(f"Years to retirement (trend: {_ORDERS[first.order]})", "General", low=0)
        add_scatter(sheet, title, series, axis, Axis(f"Top-up as % of {self._holding}", "0%", low=0), rows)

    def write(self, book: Book, status: Formula | str) -> None:
        longest = max((len(row.values) for row in self._rows), default=0)
        sheet = book.add_sheet("Curves", [60, 30, *[9.5] * longest], landscape=True)
        introduction = (
            f"Least-squares trends of top-up as a share of {self._holding}. None goes below 0, or rises past "
            "the last member who has a top-up."
        )
        start_page(sheet, "The charts' trend lines", introduction, status)
        for row in self._rows:
            style = TOTAL if row.shown == YEARS else BODY
            figures = (Cell(value, style.number(row.shown)) for value in row.values)
            sheet.add(Cell(row.chart_title, style), Cell(row.label, style), *figures)

    def _keep(self, title: str, label: str, values: Sequence[float], shown: str) -> Source:
        """Keep a row for `write`, and give the cells where it will stand."""
        row = _FIRST_ROW + len(self._rows)
        self._rows.append(_Row(title, label, values, shown))
        return Source(f"Curves!$C${row}:${get_column_letter(2 + len(values))}${row}", values)
