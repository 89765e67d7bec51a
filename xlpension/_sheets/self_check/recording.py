"""A workbook's cells and names kept in memory, and the ones among them that some formulas rest on."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from xlpension._sheets.book import Book, Cell, Formula, Sheet
from xlpension._sheets.paper import Paper
from xlpension._sheets.self_check.references import Reference, references_in, words_in

# A place is a row and a column, each counted from 1.
Place = tuple[int, int]
_ROWS_IN_A_SHEET = 1_048_576


@dataclass
class RecordedSheet:
    """A sheet's cells, by place.

    For each place that an array formula or a shared formula fills, `held_by` has the place of its text.
    """

    widths: Sequence[float]
    cells: dict[Place, Cell] = field(default_factory=dict)
    held_by: dict[Place, Place] = field(default_factory=dict)

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.cells[row, column] = cell
        if isinstance(cell.content, Formula) and cell.content.fills:
            rows, columns = cell.content.fills
            for down in range(rows):
                for across in range(columns):
                    self.held_by[row + down, column + across] = row, column

    def places_in(self, rows: range, columns: range) -> list[Place]:
        """The places in this area that have a cell.

        It searches the area or the cells, whichever is smaller.
        """
        if len(rows) * len(columns) > len(self.cells):
            return [(row, column) for row, column in self.cells if row in rows and column in columns]
        return [(row, column) for row in rows for column in columns if (row, column) in self.cells]


@dataclass(frozen=True)
class Recording:
    """A workbook's sheets by their titles, and the formula of each of its defined names."""

    sheets: dict[str, RecordedSheet]
    names: dict[str, str]

    def has_name_by_column(self, title: str) -> bool:
        """Whether any formula on the sheet uses a name whose result depends on the formula's column."""
        names = self._names_by_column
        formulas = (cell.content for cell in self.sheets[title].cells.values())
        return bool(names) and any(
            isinstance(formula, Formula) and names.intersection(words_in(formula.text))
            for formula in formulas
        )

    @cached_property
    def _names_by_column(self) -> set[str]:
        """The names that have a relative column, and those that read such a name."""
        found = {
            name
            for name, formula in self.names.items()
            for reference in references_in(formula)
            if not all(corner.column_is_fixed for corner in reference.corners)
        }
        while readers := {
            name
            for name, formula in self.names.items()
            if name not in found and found.intersection(words_in(formula))
        }:
            found |= readers
        return found


def record(add_sheets: Callable[[Book], object]) -> Recording:
    """Call `add_sheets` on a book that is never saved, and give what it wrote."""
    with _RecordingBook() as book:
        add_sheets(book)
        return book.recording()


class _Unread(NamedTuple):
    """A formula whose precedents are still to be found, with its sheet and how many rows below share it."""

    formula: str
    sheet: str = ""
    rows_below: int = 0


class Precedents:
    """The `names` and the `places` that some formulas read, whether directly or through other formulas.

    The names in `passed_over` are not followed. For each sheet, `last_columns` has the last column that is
    read, even if that is empty, or 0 if nothing on the sheet is read.
    """

    def __init__(self, recording: Recording, formulas: Iterable[str], passed_over: Collection[str]) -> None:
        self._recording = recording
        self._passed_over = passed_over
        self.names: set[str] = set()
        self.places: dict[str, set[Place]] = {title: set() for title in recording.sheets}
        self.last_columns = dict.fromkeys(recording.sheets, 0)
        self._areas_seen: set[tuple[str, range, range]] = set()
        self._unread = [_Unread(formula) for formula in formulas]
        while self._unread:
            self._read(self._unread.pop())

    def _read(self, unread: _Unread) -> None:
        for word in words_in(unread.formula):
            if word in self._recording.names and word not in self.names and word not in self._passed_over:
                self.names.add(word)
                # A name with a relative row follows whichever row uses it, so it may read any row.
                self._unread.append(_Unread(self._recording.names[word], rows_below=_ROWS_IN_A_SHEET))
        for reference in references_in(unread.formula):
            self._take_area(reference.sheet or unread.sheet, reference, unread.rows_below)

    def _take_area(self, title: str, reference: Reference, rows_below: int) -> None:
        """Take the cells that a reference reads, from its own row and from the `rows_below` that share it."""
        first, last = reference.corners[0], reference.corners[-1]
        columns = range(first.column, last.column + 1)
        if first.row is None or last.row is None:
            rows = range(1, _ROWS_IN_A_SHEET + 1)
        else:
            last_row = last.row if last.row_is_fixed else last.row + rows_below
            rows = range(first.row, last_row + 1)
            self.last_columns[title] = max(self.last_columns[title], last.column)
        if (title, rows, columns) not in self._areas_seen:
            self._areas_seen.add((title, rows, columns))
            self._take_cells(title, rows, columns)

    def _take_cells(self, title: str, rows: range, columns: range) -> None:
        """Take the area's cells. To take one cell of an array formula or a shared one is to take them all."""
        sheet = self._recording.sheets[title]
        taken = self.places[title]
        for place in sheet.places_in(rows, columns):
            holder = sheet.held_by.get(place, place)
            if holder in taken:
                continue
            row, column = holder
            content = sheet.cells[holder].content
            height, width = content.fills if isinstance(content, Formula) and content.fills else (1, 1)
            taken.update(sheet.places_in(range(row, row + height), range(column, column + width)))
            self.last_columns[title] = max(self.last_columns[title], column + width - 1)
            if isinstance(content, Formula):
                is_shared = content.group is not None
                self._unread.append(_Unread(content.text, title, rows_below=height - 1 if is_shared else 0))


class _RecordingSheet(Sheet):
    """A sheet that keeps its cells in memory, and writes no XML."""

    def __init__(self, worksheet: Any, widths: Sequence[float]) -> None:  # noqa: ANN401
        super().__init__(
            worksheet, widths, Paper(worksheet, widths, landscape=False), has_formulas=True, style_numbers={}
        )
        self.recorded = RecordedSheet(widths)

    def add(self, *cells: Cell | None, lines: int = 1, is_hidden: bool = False) -> int:
        row = self.next_row
        column = 1
        for cell in cells:
            if cell is None:
                column += 1
                continue
            self.recorded.put(row, column, cell)
            if cell.name:
                self.name(cell.name, self.reference(column, row))
            column += cell.span
        self.next_row += 1
        return row


class _RecordingBook(Book):
    """A book of recording sheets, which is never saved."""

    def __init__(self) -> None:
        super().__init__("")
        self._recorded: dict[str, RecordedSheet] = {}

    def add_sheet(self, title: str, widths: Sequence[float], landscape: bool = False) -> Sheet:
        sheet = _RecordingSheet(self._workbook.create_sheet(title), widths)
        self._sheets.append(sheet)
        self._recorded[title] = sheet.recorded
        return sheet

    def recording(self) -> Recording:
        names = {name: str(defined.attr_text) for name, defined in self._workbook.defined_names.items()}
        return Recording(self._recorded, names)
