"""Native charts, in colours and shapes that survive a grey printer.

Each `add_` function draws a chart over the sheet's next `rows` rows, from cells that are written elsewhere:

    costs = Series("Top-up", table.source("age"), table.source("top_up"), "points")
    add_scatter(sheet, "Older members need more", [costs], Axis("Age", "0"), Axis("Top-up", MONEY), rows=20)
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from openpyxl.chart import AreaChart, BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import NumericAxis
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as BarSeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties, RegularTextRun

from xlpension._sheets import styles
from xlpension._sheets.book import ROW_HEIGHT, Formula, Sheet
from xlpension._sheets.sheet_data import Value


class _Ink(NamedTuple):
    """How a series is drawn. `dashes` and `marker` are openpyxl's names for them."""

    colour: str
    dashes: Any
    marker: Any


# A drawing measures a point as so many of its own units.
_POINT = 12_700
_SMALL_TYPE = int(styles.BODY.size)
_TITLE_TYPE = 11
_INKS = (
    _Ink(styles.NAVY, "solid", "circle"),
    _Ink(styles.ORANGE, "dash", "diamond"),
    _Ink("2A9D8F", "sysDot", "triangle"),
    _Ink("8E44AD", "dashDot", "square"),
    _Ink("C0392B", "lgDash", "x"),
    _Ink("7F7F7F", "sysDash", "plus"),
    _Ink("5DADE2", "solid", "star"),
)
# A line has a marker only if it is a single point.
_MARKER_SIZES = {"points": 4, "line": 8, "marked": 12}
# Bars are dark, middling and pale in turn.
_FILLS = (styles.NAVY, styles.ORANGE, "B8DDD8")
# A spreadsheet reads the cells anyway, and a longer copy of them would slow the writing.
_MOST_CACHED = 2500


@dataclass(frozen=True)
class Source:
    """Cells that a chart reads, with what they hold now for programs that do not look them up."""

    reference: str
    values: Sequence[Value]


@dataclass(frozen=True)
class Series:
    """One series of a scatter chart. Its `look` is small points, a line, or large points that mark something.

    `ink` is the number of its colour and shape. Of the series that share one, only the first is in the
    legend.
    """

    label: str
    x: Source
    y: Source
    look: Literal["points", "line", "marked"]
    ink: int = 0


@dataclass(frozen=True)
class Axis:
    """An axis's title and number format. The spreadsheet chooses any end that is not given."""

    label: str
    number_format: str
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Band:
    """One layer of a fan chart. With no `fill` it is unseen, and only lifts the layers above it."""

    label: str
    height: Source
    fill: str | None


def add_scatter(
    sheet: Sheet, title: Formula | str, series: Sequence[Series], x: Axis, y: Axis, rows: int
) -> None:
    """Add a chart of points and lines.

    A title that is a formula goes in a cell behind the chart, and follows the figures in Excel. LibreOffice
    keeps its first wording.
    """
    chart: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    _set_axis(chart.x_axis, x, "b")
    _set_axis(chart.y_axis, y, "l")
    chart.x_axis.crossBetween = chart.y_axis.crossBetween = "midCat"
    chart.series = [_scatter_series(index, spec) for index, spec in enumerate(series)]
    inks = [spec.ink for spec in series]
    repeats = [index for index, ink in enumerate(inks) if ink in inks[:index]]
    chart.legend.legendEntry = [LegendEntry(idx=index, delete=True) for index in repeats]
    place_chart(sheet, chart, title, rows, with_legend=len(set(inks)) > 1)


def add_tornado(
    sheet: Sheet, title: str, labels: Source, changes: Mapping[str, Source], axis: Axis, rows: int
) -> None:
    """Add a chart of bars to each side of zero. `changes` has each series by its name in the legend."""
    chart: Any = BarChart(barDir="bar", grouping="clustered", overlap=100, gapWidth=50, varyColors=False)
    set_bar_axes(chart, axis)
    # The labels stay at the edge, clear of the bars that run to the left.
    chart.x_axis.tickLblPos = "low"
    _add_bars(chart, labels, changes)
    place_chart(sheet, chart, title, rows, with_legend=True)


def add_columns(
    sheet: Sheet,
    title: str,
    labels: Source,
    heights: Mapping[str, Source],
    axes: tuple[str, Axis],
    rows: int,
    stacked: bool = False,
) -> None:
    """Add a chart of upright bars. `heights` has each series by its name in the legend.

    `axes` are the title under the labels, and the axis of the heights.
    """
    chart: Any = BarChart(barDir="col", grouping="clustered", gapWidth=60, varyColors=False)
    if stacked:
        chart.grouping = "stacked"
        chart.overlap = 100
    labels_title, heights_axis = axes
    _set_axis(chart.x_axis, Axis(labels_title, "General"), "b")
    _set_axis(chart.y_axis, heights_axis, "l")
    _add_bars(chart, labels, heights)
    place_chart(sheet, chart, title, rows, with_legend=len(heights) > 1)


def _add_bars(chart: Any, labels: Source, lengths: Mapping[str, Source]) -> None:  # noqa: ANN401
    for index, (label, source) in enumerate(lengths.items()):
        chart.series.append(bar_series(index, label, labels, source, paint(_FILLS[index])))


def bar_series(
    index: int, name: str, labels: Source, lengths: Source, look: GraphicalProperties
) -> BarSeries:
    """One series of a bar chart. `index` is its place among the chart's series, from 0."""
    bars = BarSeries(idx=index, order=index, tx=SeriesLabel(v=name), invertIfNegative=False)
    bars.cat = AxDataSource(strRef=_texts_of(labels))
    bars.val = NumDataSource(numRef=_numbers_of(lengths))
    bars.spPr = look
    return bars


def add_fan(
    sheet: Sheet,
    title: str,
    years: Source,
    bands: Sequence[Band],
    lines: Mapping[str, Source],
    y: Axis,
    rows: int,
) -> None:
    """Add a chart of shaded bands over the years, with `lines` drawn on top.

    The bands are stacked from 0 up.
    """
    chart: Any = AreaChart(grouping="stacked", varyColors=False)
    overlay: Any = LineChart(varyColors=False, marker=True)
    _set_axis(chart.x_axis, Axis("Years from the start", "0"), "b")
    _set_axis(chart.y_axis, y, "l")
    chart.x_axis.tickLblSkip = chart.x_axis.tickMarkSkip = 5 if len(years.values) > 15 else 1
    chart.y_axis.crossBetween = "midCat"
    for index, band in enumerate(bands):
        area = _over_categories(index, band.label, years, band.height)
        area.spPr = paint(band.fill, line_of(None))
        chart.series.append(area)
    for ink, (label, source) in enumerate(lines.items()):
        line = _over_categories(len(bands) + ink, label, years, source)
        line.spPr = GraphicalProperties(ln=_stroke(_ink(ink)))
        line.marker = Marker("none")
        line.smooth = False
        overlay.series.append(line)
    labels = [band.label for band in bands]
    unlisted = [index for index, band in enumerate(bands) if not band.fill or band.label in labels[:index]]
    chart.legend.legendEntry = [LegendEntry(idx=index, delete=True) for index in unlisted]
    chart += overlay
    place_chart(sheet, chart, title, rows, with_legend=True)


def _over_categories(index: int, label: str, categories: Source, values: Source) -> Any:  # noqa: ANN401
    series = BarSeries(idx=index, order=index, tx=SeriesLabel(v=label))
    series.cat = AxDataSource(numRef=_numbers_of(categories))
    series.val = NumDataSource(numRef=_numbers_of(values))
    return series


def place_chart(sheet: Sheet, chart: Any, title: Formula | str, rows: int, with_legend: bool) -> None:  # noqa: ANN401
    """Give one of openpyxl's charts its title and our look, and lay it over the sheet's next `rows` rows."""
    rows_above = sheet.next_row - 1
    last_row = rows_above + rows
    chart.title = _add_title(sheet, title)
    sheet.skip(last_row + 1 - sheet.next_row)
    chart.roundedCorners = False
    chart.graphical_properties = paint("FFFFFF", line_of(styles.RULE))
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=line_of(styles.RULE))
    if with_legend:
        chart.legend.position = "b"
        chart.legend.overlay = False
        chart.legend.txPr = _text(_SMALL_TYPE, styles.GREY)
    else:
        chart.legend = None
    # Anchors count from 0. The chart lies just inside its rows, or an edge could print on another page.
    start = AnchorMarker(col=0, row=rows_above, rowOff=2 * _POINT)
    end = AnchorMarker(col=sheet.paper.across, row=last_row - 1, rowOff=(ROW_HEIGHT - 2) * _POINT)
    chart.anchor = TwoCellAnchor(_from=start, to=end)
    sheet.paper.keep_together(rows_above + 1, last_row)
    sheet.worksheet.add_chart(chart)


def _add_title(sheet: Sheet, title: Formula | str) -> Title:
    """A chart's title. One that is a formula is first added to the sheet, where the chart will cover it."""
    if isinstance(title, str):
        return Title(tx=Text(rich=_text(_TITLE_TYPE, styles.NAVY, bold=True, words=title)), overlay=False)
    sheet.skip()
    row = sheet.paragraph(title, styles.NOTE)
    cell = Source(sheet.reference(1, row), [title.value])
    return Title(Text(_texts_of(cell)), overlay=False, txPr=_text(_TITLE_TYPE, styles.NAVY, bold=True))


def set_bar_axes(chart: Any, lengths_axis: Axis) -> None:  # noqa: ANN401
    """Set the axes for bars that lie on their sides, with the first label on top and the figures below."""
    _set_axis(chart.x_axis, Axis("", "General"), "l")
    _set_axis(chart.y_axis, lengths_axis, "b")
    chart.x_axis.scaling.orientation = "maxMin"
    chart.x_axis.majorTickMark = "none"
    # With the labels in reverse, the figures would otherwise be along the top.
    chart.y_axis.crosses = "max"


def _set_axis(axis: Any, spec: Axis, side: str) -> None:  # noqa: ANN401
    """Set up one of openpyxl's axes. `side` is "l" for the left or "b" for the bottom."""
    # Left unset, `delete` makes Excel hide the axis.
    axis.delete = False
    axis.axPos = side
    axis.tickLblPos = "nextTo"
    axis.crosses = "autoZero"
    if isinstance(axis, NumericAxis):
        # Excel always says whether the data start at the axis or half a step in, as bars must.
        axis.crossBetween = "between"
    else:
        axis.auto = True
        axis.lblAlgn = "ctr"
    if spec.label:
        axis.title = Title(tx=Text(rich=_text(_SMALL_TYPE, styles.GREY, words=spec.label)), overlay=False)
    axis.number_format = spec.number_format
    axis.majorTickMark = "out"
    axis.scaling.min = spec.low
    axis.scaling.max = spec.high
    axis.txPr = _text(_SMALL_TYPE, styles.GREY)
    axis.spPr = GraphicalProperties(ln=line_of(styles.GREY))


def _scatter_series(index: int, spec: Series) -> XYSeries:
    series = XYSeries(
        idx=index,
        order=index,
        tx=SeriesLabel(v=spec.label),
        xVal=AxDataSource(numRef=_numbers_of(spec.x)),
        yVal=NumDataSource(numRef=_numbers_of(spec.y)),
        smooth=False,
    )
    ink = _ink(spec.ink)
    if spec.look == "line" and len(spec.x.values) > 1:
        series.spPr = GraphicalProperties(ln=_stroke(ink))
        series.marker = Marker("none")
    else:
        series.spPr = GraphicalProperties(ln=line_of(None))
        # Excel would fill the square behind a marker that is only strokes.
        fill = None if ink.marker in ("x", "plus", "star") else ink.colour
        series.marker = Marker(ink.marker, _MARKER_SIZES[spec.look], paint(fill, line_of(ink.colour)))
    return series


def _numbers_of(source: Source) -> NumRef:
    """A reference to the cells, with a copy of their numbers unless there are very many. Text is left out."""
    if len(source.values) > _MOST_CACHED:
        return NumRef(f=source.reference)
    points = [
        NumVal(idx=index, v=value) for index, value in enumerate(source.values) if not isinstance(value, str)
    ]
    return NumRef(
        f=source.reference, numCache=NumData(formatCode="General", ptCount=len(source.values), pt=points)
    )


def _texts_of(source: Source) -> StrRef:
    """A reference to the cells, with a copy of their text."""
    texts = [StrVal(idx=index, v=str(value)) for index, value in enumerate(source.values)]
    return StrRef(f=source.reference, strCache=StrData(ptCount=len(texts), pt=texts))


def _ink(number: int) -> _Ink:
    return _INKS[number % len(_INKS)]


def _stroke(ink: _Ink) -> LineProperties:
    line = line_of(ink.colour, points=2)
    line.prstDash = ink.dashes
    return line


def line_of(colour: str | None, points: float = 0.75) -> LineProperties:
    """A line that is so many points thick. With no colour it is unseen."""
    if colour is None:
        return LineProperties(noFill=True)
    return LineProperties(solidFill=colour, w=int(points * _POINT))


def paint(fill: str | None, outline: LineProperties | None = None) -> GraphicalProperties:
    """A shape's colour and outline. With no `fill`, what is behind it shows through."""
    if fill is None:
        return GraphicalProperties(noFill=True, ln=outline)
    return GraphicalProperties(solidFill=fill, ln=outline)


def _text(size: int, colour: str, bold: bool = False, words: str | None = None) -> RichText:
    """A font for a chart's text, with the `words` themselves if they do not come from cells."""
    font = CharacterProperties(sz=size * 100, b=bold, solidFill=colour, latin=Font(typeface=styles.FONT))
    runs = [RegularTextRun(rPr=font, t=words)] if words else []
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=font), r=runs)])
