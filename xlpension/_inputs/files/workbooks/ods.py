"""Survey an OpenDocument spreadsheet, whose rows and cells may each stand for many alike."""

import re
from itertools import product

from xlpension._inputs.cells import Unreadable
from xlpension._inputs.files import limits
from xlpension._inputs.files.workbooks.archive import Archive, Attributes
from xlpension._inputs.files.workbooks.survey import (
    UNCALCULATED,
    SheetSurvey,
    Survey,
    error_cell,
    has_password,
)

_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = frozenset(
    f"office:{kind}" for kind in ("value-type", "value", "string-value", "date-value", "boolean-value")
)
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_PADDED = re.compile(r"0\d{1,29}")


def survey_ods(archive: Archive) -> Survey:
    if "content.xml" not in archive or b"encryption-data" in b"".join(
        archive.chunks("META-INF/manifest.xml")
    ):
        raise has_password(archive.file)
    scan = _Scan(archive)
    archive.scan("content.xml", scan.start, scan.text.append, scan.end)
    return Survey(scan.sheets, scan.from_1904)


class _Scan:
    def __init__(self, archive: Archive) -> None:
        self.sheets: list[SheetSurvey] = []
        self.text: list[str] = []
        self.from_1904 = self._has_text = False
        self._archive = archive
        self._cell: Attributes = {}
        self._row = self._column = self._rows = self._spaces = 0

    def start(self, name: str, attributes: Attributes) -> None:
        if name in _CELLS:
            self._cell, self._has_text, self._spaces = attributes, False, 0
        elif name == "text:p":
            if not self._has_text:
                self.text.clear()
            self._has_text = True
        elif name == "text:s":
            self._spaces += abs(int(attributes.get("text:c", 1)))
        elif name == "table:table-row":
            self._rows, self._column = int(attributes.get("table:number-rows-repeated", 1)), 0
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheets[-1].hide(self._row, self._rows)
        elif name == "table:table":
            self.sheets.append(SheetSurvey(attributes.get("table:name", "")))
            self._row = 0
        elif name == "table:null-date":
            self.from_1904 = attributes.get("table:date-value", "").startswith("1904")

    def end(self, name: str) -> None:
        if name in _CELLS:
            columns = int(self._cell.get("table:number-columns-repeated", 1))
            if "table:formula" in self._cell or not _VALUES.isdisjoint(self._cell):
                self._filled(self.sheets[-1], columns)
            self._column += columns
        elif name == "table:table-row":
            self._row += self._rows
        elif name == "office:annotation":
            self._has_text = False

    def _filled(self, sheet: SheetSurvey, repeats: int) -> None:
        cell, file, shown = self._cell, self._archive.file, "".join(self.text).strip() * self._has_text
        rows, columns = range(self._row, self._row + self._rows), range(self._column, self._column + repeats)
        if (copies := len(rows) * repeats) > 1 or self._spaces:
            limits.refuse_over(limits.MOST_ROWS, rows.stop, "rows", file)
            limits.refuse_over(limits.MOST_CELLS, sheet.filled + copies, "cells", file)
            length = len(shown) + len(cell.get("office:string-value", "")) + self._spaces
            self._archive.count_unpacked(copies * length)
        for row in rows:
            sheet.fill(row, columns[-1], repeats)
        if fault := self._fault(shown):
            sheet.unreadable |= dict.fromkeys(product(rows, columns), fault)
        elif cell.get("office:value-type") == "float" and _PADDED.fullmatch(shown):
            for place in product(rows, columns):
                sheet.padded.extend((*place, len(shown)))
        down, across = (int(cell.get(f"table:number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if down * across > 1:
            sheet.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))

    def _fault(self, shown: str) -> Unreadable | None:
        cell = self._cell
        is_error = "error" in (cell.get("calcext:value-type"), cell.get("office:value-type"))
        if is_error or ("table:formula" in cell and _ERROR.fullmatch(shown)):
            return error_cell(shown or cell.get("office:string-value", ""))
        # A formula that gave empty text has no type, but has a paragraph.
        return UNCALCULATED if _VALUES.isdisjoint(cell) and not self._has_text else None
