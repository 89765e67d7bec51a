"""A waterfall: a bar for each of two totals, and between them a floating bar for each step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from openpyxl.chart import BarChart

from xlpension._sheets import styles
from xlpension._sheets.book import Sheet
from xlpension._sheets.charts import Axis, Source, bar_series, line_of, paint, place_chart, set_bar_axes

# These are the series, in the order of _Bar's fields. Dark, middling and white survive a grey printer.
_FILLS = {"Starts at": None, "Each run": styles.NAVY, "Rise": styles.ORANGE, "Fall": "FFFFFF"}
# A chart has a row for each bar, and these further rows for its title, axis and legend.
_FRAME_ROWS = 8
_MOST_ROWS = 48


class _Bar(NamedTuple):
    """The lengths of one bar's parts. `starts_at` is unseen, and only moves a rise or a fall along.

    A part that is absent is a blank, since 0 would be drawn with an outline.
    """

    starts_at: float | None = None
    total: float | None = None
    rise: float | None = None
    fall: float | None = None


@dataclass(frozen=True)
class Waterfall:
    """A chart of how `steps` lead from the total `start` to another. No running total may be below 0.

    `labels` are those of the first total, each step and the last total. `measure` says what the figures are,
    and `shown` is their number format.
    """

    title: str
    labels: Sequence[str]
    start: float
    steps: Sequence[float]
    measure: str
    shown: str

    @property
    def running(self) -> list[float]:
        """The total at the start, and after each step."""
        return list(accumulate(self.steps, initial=self.start))

    @property
    def rows(self) -> int:
        """The rows of a sheet that the chart covers."""
        return min(_FRAME_ROWS + len(self.labels), _MOST_ROWS)

    def draw(self, sheet: Sheet, figures: Sheet) -> None:
        """Add the chart to `sheet`, and the cells that it reads to the next rows of the sheet `figures`."""
        labels, *lengths = self._write_figures(figures)
        chart: Any = BarChart(barDir="bar", grouping="stacked", overlap=100, gapWidth=40, varyColors=False)
        axis, gap = self._axis_and_gap()
        set_bar_axes(chart, axis)
        chart.y_axis.majorUnit = gap
        chart.x_axis.tickLblSkip = 1
        for index, ((name, fill), source) in enumerate(zip(_FILLS.items(), lengths, strict=True)):
            if fill is None:
                # The unseen series gets a blank name. Asked to delete its entry from the legend, LibreOffice
                # would count from the wrong end.
                bars = bar_series(index, " ", labels, source, paint(None, line_of(None)))
            else:
                bars = bar_series(index, name, labels, source, paint(fill, line_of(styles.NAVY)))
            chart.series.append(bars)
        place_chart(sheet, chart, self.title, self.rows, with_legend=True)

    def _bars(self) -> list[_Bar]:
        running = self.running
        bars = [_Bar(total=running[0])]
        for before, after in pairwise(running):
            if after >= before:
                bars.append(_Bar(starts_at=before, rise=after - before))
            else:
                bars.append(_Bar(starts_at=after, fall=before - after))
        bars.append(_Bar(total=running[-1]))
        return bars

    def _write_figures(self, sheet: Sheet) -> list[Source]:
        """Add a row for each bar, and give the columns: the labels, and then each series."""
        bars = self._bars()
        sheet.headings(self.measure, *_FILLS)
        first_row = sheet.next_row
        for label, bar in zip(self.labels, bars, strict=True):
            sheet.figures(label, bar, self.shown, styles.BODY_WRAPPED)
        sources = []
        for column, cells in enumerate([self.labels, *zip(*bars, strict=True)], 1):
            reference = sheet.reference(column, first_row, sheet.next_row - 1)
            sources.append(Source(reference, ["" if cell is None else cell for cell in cells]))
        return sources

    def _axis_and_gap(self) -> tuple[Axis, float]:
        """The axis of the figures, and the gap between its marks.

        The axis starts near the lowest total, or small steps would not show.
        """
        lowest, highest = min(self.running), max(self.running)
        span = highest - lowest
        if span == 0:
            span = highest if highest != 0 else 1
        start = max(lowest - span / 4, 0)
        is_share = self.shown.endswith("%")
        # Amounts are long, so they get fewer marks.
        gap = _round_gap(highest - start, most_gaps=6 if is_share else 3)
        low = round(gap * math.floor(start / gap), 12)
        high = round(gap * (math.floor(highest / gap) + 1), 12)
        title = f"{self.measure}. The axis does not start at 0." if low > 0 else self.measure
        return Axis(title, _format_for_marks(gap, is_share), low, high), gap


def _round_gap(length: float, most_gaps: int) -> float:
    """A gap of 1, 2 or 5 times a power of ten, of which `most_gaps` are just enough to cover the length."""
    rough_gap = (length if length != 0 else 1) / most_gaps
    power = 10.0 ** math.floor(math.log10(rough_gap))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor * most_gaps >= length)


def _format_for_marks(gap: float, is_share: bool) -> str:
    """The number format with just enough decimals to tell apart marks that are `gap` apart."""
    decimals = -math.floor(round(math.log10(gap), 9))
    if is_share:
        decimals -= 2
    number_format = "#,##0"
    if decimals > 0:
        number_format += "." + "0" * decimals
    return f"{number_format}%" if is_share else number_format
