"""A workbook that is written row by row, in which every formula carries its result.

Write a function that adds the sheets, and hand it to `write_book`:

    def fill(book: Book) -> None:
        sheet = book.add_sheet("Cost", widths=[30, 15])
        sheet.section("Top-ups")
        sheet.add(Cell("Members"), Cell(250, BODY.number(COUNT), name="members"))
        sheet.add(Cell("Cost at 100 each"), Cell(Formula("members*100", 25_000), BODY.number(MONEY)))

    write_book("An example", fill, stream)
"""

import errno
import io
import tempfile
import textwrap
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, BinaryIO, Self

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.utils import absolute_coordinate, get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.table import Table, TableColumn
from openpyxl.writer.excel import ExcelWriter

from xlpension._base.quantity import Choice, Definition, Typed
from xlpension._sheets.paper import Paper, ReportPaper
from xlpension._sheets.sheet_data import Value, copy_with_cells, formula_cell, result_cell, value_cell
from xlpension._sheets.styles import (
    BODY,
    FONT,
    HEADING,
    INPUT,
    NOTE,
    PALE_RED,
    PROSE,
    RED,
    RULE,
    SECTION,
    Style,
)

ROW_HEIGHT = 15
_TALLEST_ROW = 409
_GAP_HEIGHT = 6
_ROWS_KEPT_WITH_A_HEADING = 3
# Past this size, a sheet's rows wait in a temporary file.
_MOST_BYTES_IN_MEMORY = 1 << 22
# This is past any number that openpyxl gives to a cell's format.
_SPARE_FORMAT = 200
# So many letters of 10-point prose fit in one unit of column width, erring low. Fewer fit in bold.
_LETTERS_PER_UNIT = 1.12
_SHARE_THAT_FITS_IN_BOLD = 0.95
# A line of text is this many times as tall as its type, and a row has a few points to spare.
_LINE_SPACING = 1.3
_ROW_PADDING = 2
_LONGEST_DROP_DOWN = 255
_UNHIDE = "right-click a tab and choose Unhide."


@dataclass(frozen=True, slots=True)
class Formula:
    """A formula's `text`, with no leading =, and the `value` that Python found for it.

    An array formula `fills` so many rows and columns. Write its other results as plain cells.

    The formulas of one `group` are stored once, as what Excel calls a shared formula. The first has the text
    and `fills` the column, and the rest have neither.
    """

    text: str
    value: Value
    fills: tuple[int, int] | None = None
    group: int | None = None

    def area(self, column: int, row: int) -> str | None:
        """The range that the formula fills from this cell, or None if it is an ordinary formula."""
        if self.fills is None:
            return None
        rows, columns = self.fills
        return _area(column, row, column + columns - 1, row + rows - 1)


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell's content and look. A str is always written as text, whatever it starts with.

    The cell is merged across `span` columns. With a `name`, formulas on any sheet can refer to it by that.
    A click on it selects the cells of its `link`, such as 'Cost'!A1.
    """

    content: Formula | Value | None
    style: Style = BODY
    span: int = 1
    name: str | None = None
    link: str | None = None

    @property
    def shown(self) -> Value | None:
        """The value that a reader sees, which for a formula is Python's result."""
        return self.content.value if isinstance(self.content, Formula) else self.content


class Book:
    """A workbook in the making.

    Use it in a `with` block, which deletes its scratch files, or use `write_book`. Without `has_formulas`,
    each cell holds just its result. With `is_report`, each sheet is laid out by `ReportPaper`, so that no
    type prints too small.
    """

    def __init__(self, title: str, has_formulas: bool = True, is_report: bool = False) -> None:
        self._paper_class = ReportPaper if is_report else Paper
        # zlib's level 3 is quicker, which suits a report. Level 6 is smaller, which suits a download.
        self._compression = 3 if is_report else 6
        self._has_formulas = has_formulas
        self._workbook = Workbook(write_only=True)
        self._workbook.properties.title = title
        self._workbook.properties.creator = "xlpension"
        self._sheets: list[Sheet] = []
        self._style_numbers: dict[Style, int] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        for sheet in self._sheets:
            sheet.discard()
        # openpyxl writes through lxml where that is installed, and lxml has its own error for a full disk.
        if type(error).__name__ == "SerialisationError":
            raise OSError(errno.ENOSPC, f"{error}: the disk may be full") from error

    @property
    def sheets(self) -> Sequence["Sheet"]:
        """The sheets so far, in the order of their tabs."""
        return self._sheets

    def put_first(self, titles: Sequence[str]) -> None:
        """Put these sheets' tabs first, in this order. Any others follow, as they stood."""
        places = {title: place for place, title in enumerate(titles)}
        self._sheets.sort(key=lambda sheet: places.get(sheet.title, len(titles)))
        for place, sheet in enumerate(self._sheets):
            self._workbook.move_sheet(sheet.title, place - self._workbook.index(sheet.worksheet))

    def add_sheet(self, title: str, widths: Sequence[float], landscape: bool = False) -> "Sheet":
        """Add a sheet with a column for each of the `widths`. A unit of width holds about one digit."""
        worksheet = self._workbook.create_sheet(title)
        paper = self._paper_class(worksheet, widths, landscape)
        sheet = Sheet(worksheet, widths, paper, self._has_formulas, self._style_numbers)
        self._sheets.append(sheet)
        return sheet

    def add_page(self, title: str, widths: Sequence[float], landscape: bool = False) -> "Sheet":
        """Add a sheet that prints on one page, unless a report's type would then be too small."""
        sheet = self.add_sheet(title, widths, landscape)
        sheet.worksheet.page_setup.fitToHeight = 1
        return sheet

    @contextmanager
    def for_the_screen(self, applies: bool = True) -> Iterator[None]:
        """Hide the sheets added in this block, which is the one sure way to keep Excel from printing them.

        If `applies` is false, they stay visible.
        """
        first = len(self._sheets)
        yield
        if applies:
            for sheet in self._sheets[first:]:
                sheet.worksheet.sheet_state = "hidden"

    def name(self, name: str, formula: str, comment: str | None = None) -> None:
        """Define a name for the whole workbook. `formula` is a reference, any other formula, or a LAMBDA."""
        self._workbook.defined_names[name] = DefinedName(name, comment, attr_text=formula)

    def save(self, stream: BinaryIO) -> None:
        """Write the .xlsx file. openpyxl drafts it with empty sheets, and our rows are then copied in."""
        self._point_to_hidden_sheets()
        for sheet in self._sheets:
            sheet.finish()
        draft = io.BytesIO()
        # Workbook.save would leave its archive open after a failure, to complain when Python exits.
        with zipfile.ZipFile(draft, "w") as archive:
            ExcelWriter(self._workbook, archive).save()
        rows_by_part = {sheet.worksheet.path.lstrip("/"): sheet.rows for sheet in self._sheets}
        copy_with_cells(draft, stream, rows_by_part, self._compression)

    def _point_to_hidden_sheets(self) -> None:
        """Note them at the foot of the first sheet, so that nobody passes the file on unaware of them."""
        hidden = [sheet.title for sheet in self._sheets if sheet.is_hidden]
        if len(hidden) == 1:
            self._sheets[0].paragraph(f"{hidden[0]} is a hidden sheet. To see it, {_UNHIDE}", NOTE)
        elif hidden:
            which = f"{len(hidden)} sheets of data and working are hidden."
            self._sheets[0].paragraph(f"{which} To see them, {_UNHIDE}", NOTE)


def write_book(title: str, fill: Callable[[Book], None], stream: BinaryIO, is_report: bool = False) -> None:
    """Make a workbook, have `fill` add its sheets, and save it to the stream."""
    with Book(title, is_report=is_report) as book:
        fill(book)
        book.save(stream)


class Sheet:
    """One sheet, which is written from the top down. A row cannot be changed once it is added.

    Rows and columns count from 1, and `next_row` is the number that the next row will have. `worksheet` is
    openpyxl's sheet, which holds everything but the cells. `rows` is the scratch file that has their XML.
    A book's sheets share their `style_numbers`.
    """

    def __init__(
        self,
        worksheet: Any,  # noqa: ANN401
        widths: Sequence[float],
        paper: Paper,
        has_formulas: bool,
        style_numbers: dict[Style, int],
    ) -> None:
        self._has_formulas = has_formulas
        self.worksheet = worksheet
        self.widths = widths
        self.paper = paper
        self.next_row = 1
        self.holds_a_formula = False
        self.rows = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._style_numbers = style_numbers
        self._column_styles: dict[int, Style] = {}
        self._links: list[Hyperlink] = []
        # For each column, this has the last row that an array formula fills.
        self._array_ends: dict[int, int] = {}
        # For each group of formulas, this has its number in the file.
        self._shared_numbers: dict[int, int] = {}
        for column, width in enumerate(widths, 1):
            worksheet.column_dimensions[get_column_letter(column)].width = width
        worksheet.sheet_view.showGridLines = False
        worksheet.sheet_format.defaultRowHeight = ROW_HEIGHT
        worksheet.sheet_format.customHeight = True

    @property
    def title(self) -> str:
        return str(self.worksheet.title)

    @property
    def is_hidden(self) -> bool:
        return bool(self.worksheet.sheet_state == "hidden")

    def colour_tab(self, colour: str) -> None:
        self.worksheet.sheet_properties.tabColor = f"FF{colour}"

    def lock(self) -> None:
        """Protect every cell that is not an input, with no password.

        A reader can still filter, and change widths and heights. In these settings, True forbids.
        """
        protection = self.worksheet.protection
        protection.sheet = protection.objects = protection.scenarios = True
        protection.formatColumns = protection.formatRows = protection.autoFilter = False

    def new_page(self) -> None:
        """Start a new printed page at the next row."""
        self.worksheet.row_breaks.append(Break(id=self.next_row - 1))

    def freeze(self, first_heading: int, last_heading: int) -> None:
        """Keep these rows of headings in view and on each printed page, and keep column A in view."""
        self.worksheet.freeze_panes = f"B{last_heading + 1}"
        self.worksheet.print_title_rows = f"{first_heading}:{last_heading}"

    def print_only(self, rows: int, columns: int = 0) -> None:
        """Print only the first `rows` and `columns`, on one page. By default, all the columns print.

        This is for a sheet with spare rows or columns, which would print as empty pages.
        """
        self.worksheet.print_area = _area(1, 1, columns or len(self.widths), rows)
        self.worksheet.page_setup.fitToHeight = 1

    def print_down_to(self, last_row: str) -> None:
        """Print as far as the row that the formula `last_row` gives, so that no spare row prints.

        Excel follows a print area that is a formula. LibreOffice ignores it, and prints the spare rows too.
        """
        cells = absolute_coordinate(_area(1, 1, len(self.widths), self.next_row - 1))
        area = f"OFFSET({quote_sheetname(self.title)}!{cells},0,0,{last_row})"
        # openpyxl's own print area takes only addresses.
        self.worksheet.defined_names.add(DefinedName("_xlnm.Print_Area", attr_text=area))

    def make_table(self, name: str, headings: Sequence[str], heading_row: int) -> None:
        """Make the rows so far an Excel Table, which grows as the user adds more."""
        area = _area(1, heading_row, len(headings), max(self.next_row - 1, heading_row + 1))
        columns = [TableColumn(column, name=heading) for column, heading in enumerate(headings, 1)]
        self.worksheet.tables.add(Table(displayName=name, ref=area, tableColumns=columns))

    def style_columns(self, *styles: Style, first: int = 1) -> None:
        """Give each column from the `first` a style, for the cells that the user types in later."""
        for column, style in enumerate(styles, first):
            self._column_styles[column] = style
            _apply_style(style, self.worksheet.column_dimensions[get_column_letter(column)])

    def add(self, *cells: Cell | None, lines: int = 1, is_hidden: bool = False) -> int:
        """Append a row and give its number. None leaves a column empty.

        The row is made tall enough for its wrapped text, and for at least so many `lines`.
        """
        # This loop runs for every cell of every member, so it makes as few calls as it can.
        row = self.next_row
        column = 1
        height = 0.0
        xml_by_column: dict[int, str] = {}
        for cell in cells:
            if cell is None:
                column += 1
                continue
            content = cell.content if self._has_formulas else cell.shown
            style_number = self._style_number(cell.style)
            address = f"{get_column_letter(column)}{row}"
            if isinstance(content, Formula):
                xml_by_column[column] = self._formula_cell(content, column, address, style_number)
            elif self._array_ends and self._array_ends.get(column, 0) >= row:
                # An array formula above or to the left fills this cell.
                xml_by_column[column] = result_cell(address, style_number, "" if content is None else content)
            else:
                xml_by_column[column] = value_cell(address, style_number, content)
            if lines > 1 or cell.style.wrap or cell.style.size > BODY.size:
                height = max(height, self._height(cell, column, lines))
            if cell.name:
                self.name(cell.name, self.reference(column, row))
            if cell.link:
                self._links.append(Hyperlink(address, cell.link, display=str(cell.shown)))
            if cell.span > 1:
                xml_by_column |= self._merge(column, cell.span, style_number)
            column += cell.span
        self._append(xml_by_column, min(max(height, ROW_HEIGHT), _TALLEST_ROW), column - 1, is_hidden)
        first = cells[0] if cells else None
        is_heading = first is not None and (first.style is SECTION or first.style.fill == HEADING.fill)
        if is_heading:
            self.paper.keep_together(row, row + _ROWS_KEPT_WITH_A_HEADING)
        return row

    def paragraph(self, content: Formula | str, style: Style = PROSE, lines: int = 1) -> int:
        """Add a row of text across the printed page, and give its number."""
        return self.add(Cell(content, style, span=self.paper.across), lines=lines)

    def section(self, heading: str) -> None:
        """Add a small gap and then a section's heading."""
        self.gap()
        self.add(Cell(heading, SECTION))

    def headings(self, first: str, *others: str | Cell) -> int:
        """Add the headings of a column of labels and then of columns of figures, and give the row's number.

        Pass a Cell for a later heading that is not to be set to the right.
        """
        cells = (
            Cell(heading, HEADING.right()) if isinstance(heading, str) else heading for heading in others
        )
        return self.add(Cell(first, HEADING), *cells)

    def figure_headings(self, *texts: str) -> int:
        """Add the headings of columns that all hold figures, and give the row's number."""
        return self.add(*(Cell(text, HEADING.right()) for text in texts))

    def figures(
        self,
        label: Cell | str,
        values: Iterable[Formula | Value | None],
        shown: str,
        style: Style = BODY,
    ) -> int:
        """Add a label and then figures in the number format `shown`, and give the row's number."""
        first = Cell(label, style) if isinstance(label, str) else label
        return self.add(first, *(Cell(value, style.number(shown)) for value in values))

    def skip(self, rows: int = 1) -> None:
        """Add so many empty rows. A count below 1 adds none."""
        for _ in range(rows):
            self.add()

    def gap(self) -> None:
        """Add an empty row that is lower than the others."""
        self._append({}, _GAP_HEIGHT, 0)

    def reference(self, column: int, row: int, last_row: int | None = None) -> str:
        """A reference for use on any sheet, such as 'Cost'!$B$7, or 'Cost'!$B$7:$B$9 with a `last_row`."""
        letter = get_column_letter(column)
        last = "" if last_row is None else f":${letter}${last_row}"
        return f"{quote_sheetname(self.worksheet.title)}!${letter}${row}{last}"

    def name(self, name: str, reference: str) -> None:
        """Define a name for the whole workbook, as `Book.name` does."""
        self.worksheet.parent.defined_names[name] = DefinedName(name, attr_text=reference)

    def validate(self, definition: Definition, column: int, row: int, last_row: int | None = None) -> None:
        """Have Excel check what is typed in this cell, or down to `last_row`, against the definition."""
        validation = _validation_for(definition)
        validation.add(_area(column, row, column, last_row or row))
        self.worksheet.data_validations.append(validation)

    def drop_down(
        self,
        options: Sequence[str] | str,
        column: int,
        row: int,
        last_row: int | None = None,
        takes_others: bool = False,
    ) -> None:
        """Give the cells a drop-down of these `options`, or of the cells that have that defined name.

        With `takes_others`, Excel lets any other value be typed as well.
        Options that Excel cannot hold in a drop-down get none, and are left to be typed.
        """
        formula = options if isinstance(options, str) else f'"{",".join(options)}"'
        has_marks = not isinstance(options, str) and any(set(option) & set(',"') for option in options)
        if not options or has_marks or len(formula) > _LONGEST_DROP_DOWN:
            return
        validation = DataValidation("list", formula, allow_blank=True, showErrorMessage=not takes_others)
        validation.add(_area(column, row, column, last_row or row))
        self.worksheet.data_validations.append(validation)

    def hide_column(self, column: int) -> None:
        self.worksheet.column_dimensions[get_column_letter(column)].hidden = True

    def alarm(self, area: str, condition: str) -> None:
        """Turn `area` red while `condition`, a formula, is true."""
        red = DifferentialStyle(font=Font(color=RED, bold=True), fill=PatternFill("solid", bgColor=PALE_RED))
        self._format_while(area, condition, red)

    def hide(self, area: str, condition: str) -> None:
        """Show nothing in `area` while `condition` is true, for cells that a chart needs to hold numbers."""
        nothing = DifferentialStyle(numFmt=NumberFormat(_SPARE_FORMAT, ";;;"))
        self._format_while(area, condition, nothing)

    def hide_spare(self, area: str) -> None:
        """Hide the #N/A that an array formula gives in the cells of `area` that its result does not reach.

        If the first cell is #N/A too, the whole result is an error, and it shows.
        """
        first_cell, _, _ = area.partition(":")
        condition = f"AND(ISNA({first_cell}),NOT(ISNA({absolute_coordinate(first_cell)})))"
        self._format_while(area, condition, DifferentialStyle(font=Font(color="FFFFFF")))

    def hide_errors(self, area: str) -> None:
        """Hide the #N/A of results that are withheld, on a sheet whose status line says why."""
        first_cell, _, _ = area.partition(":")
        self._format_while(area, f"ISERROR({first_cell})", DifferentialStyle(font=Font(color="FFFFFF")))

    def finish(self) -> None:
        """Add any rows that an array formula still fills, and lay out the pages. `Book.save` calls this."""
        last_filled_row = max(self._array_ends.values(), default=0)
        self.skip(last_filled_row + 1 - self.next_row)
        self.paper.finish()
        if self._links:
            # openpyxl empties its list of links when it starts to write, so ours go in after that.
            self.worksheet._get_writer()
            self.worksheet._hyperlinks = self._links

    def discard(self) -> None:
        """Delete openpyxl's scratch file and ours, which holds members' pay."""
        with suppress(OSError):
            self.rows.close()
        if not self.worksheet.closed:
            with suppress(Exception):
                self.worksheet.close()
        with suppress(Exception):
            self.worksheet._writer.cleanup()

    def _format_while(self, area: str, condition: str, style: DifferentialStyle) -> None:
        self.worksheet.conditional_formatting.add(area, Rule("expression", formula=[condition], dxf=style))

    def _merge(self, column: int, span: int, style_number: int) -> dict[int, str]:
        """Merge so many cells of the next row, and give the XML of the empty ones that the first covers."""
        row = self.next_row
        self.worksheet.merged_cells.add(_area(column, row, column + span - 1, row))
        return {
            covered: value_cell(f"{get_column_letter(covered)}{row}", style_number, None)
            for covered in range(column + 1, column + span)
        }

    def _formula_cell(self, formula: Formula, column: int, address: str, style_number: int) -> str:
        """The XML of a formula's cell in the next row.

        It also notes the cells that an array formula fills.
        """
        self.holds_a_formula = True
        row = self.next_row
        shared_number = None
        if formula.group is not None:
            # Excel numbers a sheet's shared formulas from 0, with no gaps.
            shared_number = self._shared_numbers.setdefault(formula.group, len(self._shared_numbers))
        elif formula.fills:
            rows, columns = formula.fills
            self._array_ends |= dict.fromkeys(range(column, column + columns), row + rows - 1)
        area = formula.area(column, row)
        return formula_cell(address, style_number, formula.text, formula.value, area, shared_number)

    def _with_empty_results(self, xml_by_column: dict[int, str]) -> dict[int, str]:
        """Add the row's missing cells that an array formula fills, since Excel stores a result in each."""
        for column, last_row in self._array_ends.items():
            if last_row >= self.next_row and column not in xml_by_column:
                style = self._column_styles.get(column)
                style_number = self._style_number(style) if style else 0
                address = f"{get_column_letter(column)}{self.next_row}"
                xml_by_column[column] = result_cell(address, style_number, "")
        return dict(sorted(xml_by_column.items()))

    def _append(
        self, xml_by_column: dict[int, str], height: float, last_column: int, is_hidden: bool = False
    ) -> None:
        """Write the next row to the scratch file."""
        if self._array_ends:
            xml_by_column = self._with_empty_results(xml_by_column)
        attributes = f' ht="{height:g}" customHeight="1"' if height != ROW_HEIGHT else ""
        if is_hidden:
            attributes += ' hidden="1"'
        cells = "".join(xml_by_column.values())
        self.rows.write(f'<row r="{self.next_row}"{attributes}>{cells}</row>'.encode())
        self.paper.add_row(height, last_column)
        self.next_row += 1

    def _height(self, cell: Cell, column: int, lines: int) -> float:
        """The points of height that the cell needs for its wrapped text, and for at least so many `lines`."""
        style = cell.style
        text = cell.shown
        if style.wrap and isinstance(text, str):
            width = sum(self.widths[column - 1 : column - 1 + cell.span]) - 1
            letters = width * _LETTERS_PER_UNIT * 10 / style.size
            if style.bold:
                letters *= _SHARE_THAT_FITS_IN_BOLD
            # An empty paragraph still takes a line.
            wrapped = sum(
                1 if len(paragraph) <= letters else max(len(textwrap.wrap(paragraph, int(letters))), 1)
                for paragraph in text.split("\n")
            )
            lines = max(lines, wrapped)
        return lines * style.size * _LINE_SPACING + _ROW_PADDING

    def _style_number(self, style: Style) -> int:
        """The style's number in the file. openpyxl gives it when a cell first takes that style."""
        number = self._style_numbers.get(style)
        if number is None:
            cell = WriteOnlyCell(self.worksheet)
            _apply_style(style, cell)
            number = cell.style_id
            self._style_numbers[style] = number
        return number


def _validation_for(definition: Definition) -> DataValidation:
    validation = DataValidation(
        allow_blank=True, showErrorMessage=True, errorTitle=definition.label, error=definition.cure
    )
    if isinstance(definition, Choice):
        validation.type = "list"
        validation.formula1 = f'"{",".join(definition.options)}"'
        # Excel would refuse several options with commas between.
        validation.showErrorMessage = not definition.many
    elif isinstance(definition, Typed):
        validation.type = "date" if definition.kind == "date" else "textLength"
        validation.operator = "greaterThan"
        validation.formula1 = "0"
    else:
        # Where a word may stand for the number, Excel must only warn, so that the word can be typed.
        validation.errorStyle = "warning" if definition.word else None
        validation.type = "whole" if definition.unit == "whole" else "decimal"
        validation.operator = "between"
        low = definition.low if definition.low_allowed else definition.low + 1e-6
        validation.formula1 = f"{low:f}"
        validation.formula2 = f"{definition.high:f}"
    return validation


def _apply_style(style: Style, cells: Any) -> None:  # noqa: ANN401
    """Give the style to one of openpyxl's cells or columns."""
    cells.number_format = style.number_format
    cells.font = Font(FONT, style.size, b=style.bold, i=style.italic, u=style.underline, color=style.colour)
    indent = 1 if style.align == "left" else 0
    cells.alignment = Alignment(style.align, "center", wrap_text=style.wrap, indent=indent)
    if style.fill:
        cells.fill = PatternFill("solid", fgColor=style.fill)
    if style.unlocked or style.fill == INPUT.fill:
        cells.protection = Protection(locked=False)
    none = Side()
    if style.ruled:
        cells.border = Border(left=none, right=none, top=none, bottom=Side("thin", color=RULE), diagonal=none)
    if style.divided:
        white = Side("thin", color="FFFFFF")
        cells.border = Border(left=white, right=white, top=none, bottom=none, diagonal=none)


def _area(left: int, top: int, right: int, bottom: int) -> str:
    """A range such as B2:D9, or just B2 for one cell."""
    first = f"{get_column_letter(left)}{top}"
    last = f"{get_column_letter(right)}{bottom}"
    return first if first == last else f"{first}:{last}"
