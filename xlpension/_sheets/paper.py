"""How a sheet prints. In a report, no type is under 8 points on paper."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break

from xlpension._sheets.styles import BODY

# This is Excel's code for A4 paper.
_A4 = 9
_POINTS_IN_AN_INCH = 72
# The sides of A4 are in points, and the margins are in inches.
_SHORT_SIDE, _LONG_SIDE = 595.3, 841.9
_SIDE_MARGIN, _TOP_MARGIN, _BOTTOM_MARGIN = 0.35, 0.4, 0.6
# No style is smaller than the body, which prints at 8.1 points at this scale.
_LEAST_PERCENT = 81
# A unit of column width is so many points where LibreOffice has no font as narrow as Calibri, and else 5.6.
_WIDEST_UNIT = 7.0
# Only this share of a page is filled, since Excel's rows can print a little taller than they are set.
_SHARE_FILLED = 0.99
_MOST_BREAKS = 1023


def _between_margins(page_width: float) -> float:
    return page_width - 2 * _SIDE_MARGIN * _POINTS_IN_AN_INCH


def _units_across(page_width: float) -> int:
    """The units of column width that fit across a page of so many points, at the smallest scale."""
    return int(_between_margins(page_width) * 100 / _LEAST_PERCENT / _WIDEST_UNIT)


# A report's sheet that is wider than this turns on its side.
PORTRAIT_WIDTH = _units_across(_SHORT_SIDE)
# If it is wider than this too, its last columns go on to further pages.
LANDSCAPE_WIDTH = _units_across(_LONG_SIDE)


class _Strip(NamedTuple):
    """The columns that print side by side on one page."""

    first_column: int
    last_column: int


class Paper:
    """Prints a sheet on A4 and one page wide, however small that makes the type.

    Prose and charts span the first `across` columns. Set `last_printed_row` to cut a report's sheet short.
    """

    def __init__(self, worksheet: Any, widths: Sequence[float], landscape: bool) -> None:  # noqa: ANN401
        self._worksheet = worksheet
        self.across = len(widths)
        self.last_printed_row: int | None = None
        # These two lists have an entry for each row.
        self._heights: list[float] = []
        self._last_columns: list[int] = []
        # No page may start at one of these rows.
        self._tied_to_above: set[int] = set()
        worksheet.sheet_properties.pageSetUpPr.fitToPage = True
        worksheet.page_setup.fitToHeight = 0
        worksheet.page_setup.paperSize = _A4
        worksheet.page_setup.orientation = "landscape" if landscape else "portrait"
        worksheet.page_margins = PageMargins(
            _SIDE_MARGIN, _SIDE_MARGIN, _TOP_MARGIN, _BOTTOM_MARGIN, footer=0.3
        )
        worksheet.print_options.horizontalCentered = True
        footer = worksheet.oddFooter
        # In Excel's codes, &A is the sheet's name, &P the page's number and &N the count of pages.
        footer.left.text = "&A"
        footer.right.text = "Page &P of &N"
        footer.left.size = footer.right.size = int(BODY.size)

    def add_row(self, height: float, last_column: int) -> None:
        """Note the next row's height in points, and its last column, which is 0 for an empty row."""
        self._heights.append(height)
        self._last_columns.append(last_column)

    def keep_together(self, first_row: int, last_row: int) -> None:
        """Let no page break fall between these rows."""
        self._tied_to_above.update(range(first_row + 1, last_row + 1))

    def finish(self) -> None:
        """Settle how the sheet prints, once every row is in."""
        if not self._is_visible:
            # LibreOffice prints a hidden sheet that has a print area.
            self._worksheet.print_area = None

    @property
    def _is_visible(self) -> bool:
        return bool(self._worksheet.sheet_state == "visible")


class ReportPaper(Paper):
    """Takes another page, or turns the page on its side, sooner than shrink the type too far."""

    def __init__(self, worksheet: Any, widths: Sequence[float], landscape: bool) -> None:  # noqa: ANN401
        landscape = landscape or sum(widths) > PORTRAIT_WIDTH
        super().__init__(worksheet, widths, landscape)
        page_width = _LONG_SIDE if landscape else _SHORT_SIDE
        page_height = _SHORT_SIDE if landscape else _LONG_SIDE
        margins = (_TOP_MARGIN + _BOTTOM_MARGIN) * _POINTS_IN_AN_INCH
        self._usable_height = (page_height - margins) * _SHARE_FILLED
        self._strips = list(_strips(widths))
        self.across = self._strips[0].last_column
        percent_that_fits = int(100 * _between_margins(page_width) / (sum(widths) * _WIDEST_UNIT))
        self._largest_percent = min(max(percent_that_fits, _LEAST_PERCENT), 100)

    def finish(self) -> None:
        super().finish()
        worksheet = self._worksheet
        is_too_wide = len(self._strips) > 1
        least_height = sum(self._heights) * _LEAST_PERCENT / 100
        is_one_page_tall = least_height <= self._usable_height and not worksheet.row_breaks.brk
        worksheet.page_setup.fitToHeight = 1 if is_one_page_tall and not is_too_wide else 0
        if is_too_wide:
            worksheet.print_title_cols = "A:A"
        if self._is_visible:
            # Without a print area, LibreOffice also prints the column that a chart's edge touches.
            worksheet.print_area = list(self._print_areas())
        # A table that repeats its headings may break anywhere.
        if self._is_visible and not is_one_page_tall and not worksheet.print_title_rows:
            self._break_into_pages()
        elif is_too_wide:
            self._fix_scale(_LEAST_PERCENT)

    def _break_into_pages(self) -> None:
        """Choose the scale that takes the fewest pages, or the largest such scale, and set its breaks."""
        largest_first = range(self._largest_percent, _LEAST_PERCENT - 1, -1)
        page_ends = {percent: list(self._page_ends(percent)) for percent in largest_first}
        best = min(largest_first, key=lambda percent: len(page_ends[percent]))
        self._worksheet.row_breaks.brk = [Break(id=row) for row in page_ends[best][:_MOST_BREAKS]]
        self._fix_scale(best)

    def _fix_scale(self, percent: int) -> None:
        """Page breaks are only right for one scale, so the scale is not left to the spreadsheet."""
        self._worksheet.sheet_properties.pageSetUpPr.fitToPage = False
        self._worksheet.page_setup.scale = percent

    def _print_areas(self) -> Iterator[str]:
        """A range for each strip, which starts a page. A later strip has only the rows that reach it."""
        last_columns = self._last_columns[: self.last_printed_row]
        for first, last in self._strips:
            rows = [row for row, column in enumerate(last_columns, 1) if column >= first or first == 1]
            if rows:
                yield f"{get_column_letter(first)}{rows[0]}:{get_column_letter(last)}{rows[-1]}"

    def _page_ends(self, percent: int) -> Iterator[int]:
        """The row after which each page breaks, at this scale."""
        room = self._usable_height * 100 / percent
        # depths[row] is the distance from the top of the sheet to the foot of that row.
        depths = [0.0, *accumulate(self._heights)]
        asked_for = {page_break.id for page_break in self._worksheet.row_breaks.brk}
        last_end = 0
        for row in range(1, len(self._heights) + 1):
            if depths[row] - depths[last_end] > room:
                last_end = self._best_end(range(last_end + 1, row), depths, room)
                yield last_end
            if row in asked_for:
                last_end = row
                yield last_end

    def _best_end(self, rows_that_fit: range, depths: Sequence[float], room: float) -> int:
        """The row at which to end a page that is full.

        It is the last empty row, if the page is then over half full. Otherwise it is the last row that is
        not inside a chart or just under a heading, and failing that, the last row that fits.
        """
        top = depths[rows_that_fit.start - 1]
        allowed = [row for row in rows_that_fit if row + 1 not in self._tied_to_above]
        empty = [row for row in allowed if self._last_columns[row - 1] == 0 and depths[row] - top > room / 2]
        if empty:
            return empty[-1]
        if allowed:
            return allowed[-1]
        return rows_that_fit.stop - 1


def _strips(widths: Sequence[float]) -> Iterator[_Strip]:
    """Split the columns among pages side by side. Column A is repeated on the later ones."""
    first_column = 1
    width_used = widths[0]
    for column, width in enumerate(widths[1:], 2):
        if width_used + width > LANDSCAPE_WIDTH:
            yield _Strip(first_column, column - 1)
            first_column = column
            width_used = widths[0]
        width_used += width
    yield _Strip(first_column, len(widths))
