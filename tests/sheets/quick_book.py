"""A saved workbook, read-only, with openpyxl's names for things and its values.

openpyxl reads every sheet, style and chart before it gives one cell. This reads a sheet when it is first
asked for, and loads the workbook in openpyxl only for what it lacks, such as a cell's fill.
"""

import io
import posixpath
import zipfile
from functools import cache, cached_property
from xml.etree import ElementTree

from openpyxl import load_workbook
from openpyxl.formula.translate import Translator
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.datetime import from_excel
from openpyxl.workbook.defined_name import DefinedName

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_CELL, _FORMULA, _VALUE, _TEXT = (_MAIN + tag for tag in "cfvt")
_LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_is_date = cache(is_date_format)


def place_of(address):
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]), column_index_from_string(letters)


def places_in(area):
    """The row and column of each cell of an area such as A1:B2, by rows."""
    left, top, right, bottom = range_boundaries(area)
    return [[(row, column) for column in range(left, right + 1)] for row in range(top, bottom + 1)]


class Book:
    """With `data_only` a formula's cell holds its stored value, and otherwise its text."""

    def __init__(self, content, data_only):
        self.content, self.data_only = content, data_only
        self._package = zipfile.ZipFile(io.BytesIO(content))
        index = self.xml("xl/workbook.xml")
        parts = {
            link.get("Id"): posixpath.join("/xl", link.get("Target")).lstrip("/")
            for link in self.xml("xl/_rels/workbook.xml.rels")
        }
        self.worksheets = [
            Sheet(self, entry.get("name"), parts[entry.get(_LINK)]) for entry in index.iter(f"{_MAIN}sheet")
        ]
        self.sheetnames = [sheet.title for sheet in self]
        self.active = self.worksheets[int(index.find(f".//{_MAIN}workbookView").get("activeTab", 0))]
        self.defined_names = {
            defined.get("name"): DefinedName(defined.get("name"), attr_text=defined.text)
            for defined in index.iter(f"{_MAIN}definedName")
            if defined.get("localSheetId") is None
        }

    def __iter__(self):
        return iter(self.worksheets)

    def __contains__(self, title):
        return title in self.sheetnames

    def __getitem__(self, title):
        return {sheet.title: sheet for sheet in self}[title]

    def xml(self, part):
        return ElementTree.fromstring(self._package.read(part))

    @cached_property
    def strings(self):
        return [_text(string).replace("x005F_", "") for string in self.xml("xl/sharedStrings.xml")]

    @cached_property
    def number_formats(self):
        styles = self.xml("xl/styles.xml")
        own = {
            int(listed.get("numFmtId")): listed.get("formatCode")
            for listed in styles.findall(f"*/{_MAIN}numFmt")
        }
        codes = BUILTIN_FORMATS | own
        return [
            codes.get(int(style.get("numFmtId", 0)), "General") for style in styles.find(f"{_MAIN}cellXfs")
        ]

    @cached_property
    def in_openpyxl(self):
        return load_workbook(io.BytesIO(self.content), data_only=self.data_only)


class Sheet:
    """`after_reading` may change its cells, once they are first asked for."""

    def __init__(self, book, title, part):
        self.parent, self.title, self.part = book, title, part
        self.after_reading = lambda cells: None

    def __repr__(self):
        return f"<Sheet {self.title}>"

    def __getattr__(self, name):
        return getattr(self.parent.in_openpyxl[self.title], name)

    def __iter__(self):
        return (tuple(self.cell(*place) for place in row) for row in self._places())

    def __getitem__(self, area):
        """One cell, a whole row or column, or the rows of an area such as A1:B2."""
        if isinstance(area, int):
            return list(self)[area - 1]
        if area.isalpha():
            return tuple(row[column_index_from_string(area) - 1] for row in self)
        if ":" not in area:
            return self.cell(*place_of(area.replace("$", "")))
        return tuple(tuple(self.cell(*place) for place in row) for row in places_in(area))

    def cell(self, row, column):
        return self._cells.get((row, column)) or Cell(self, row, column)

    @property
    def values(self):
        return (tuple(cell.value for cell in row) for row in self)

    def _places(self):
        if not self._cells:
            return []
        bottom, right = map(max, zip(*self._cells, strict=True))
        return places_in(f"A1:{get_column_letter(right)}{bottom}")

    @cached_property
    def _cells(self):
        cells, shared, tree = {}, {}, self.parent.xml(self.part)
        formats = self.parent.number_formats
        for element in tree.iter(_CELL):
            place = place_of(address := element.get("r"))
            cell = cells[place] = Cell(self, *place, formats[int(element.get("s", 0))])
            if not len(element):
                continue
            cell.hold(*self._stored(element, cell.number_format))
            if (formula := element.find(_FORMULA)) is not None:
                cell._formula = f"={formula.text or ''}"
                if formula.get("t") == "shared" and formula.text:
                    shared[formula.get("si")] = Translator(cell._formula, address)
                elif formula.get("t") == "shared":
                    cell._formula = shared[formula.get("si")]
        for merged in tree.iter(f"{_MAIN}mergeCell"):
            first, *covered = (place for row in places_in(merged.get("ref")) for place in row)
            cells.setdefault(first, Cell(self, *first))
            cells.update({place: Cell(self, *place) for place in covered})
        self.after_reading(cells)
        return cells

    def _stored(self, element, number_format):
        kind = element.get("t", "n")
        if kind == "inlineStr":
            return _text(element), "s"
        if not (text := element.findtext(_VALUE)):
            return None, "n"
        if kind == "n":
            number = int(text) if text.lstrip("-").isdigit() else float(text)
            return (from_excel(number), "d") if _is_date(number_format) else (number, "n")
        if kind == "s":
            return self.parent.strings[int(text)], "s"
        return (text == "1", "b") if kind == "b" else (text, {"str": "s", "e": "e"}[kind])


class Cell:
    """Beyond openpyxl's, it has both the `formula`, if any, and the `stored` value."""

    __slots__ = ("_formula", "_kind", "column", "number_format", "parent", "row", "stored")

    def __init__(self, sheet, row, column, number_format="General"):
        self.parent, self.row, self.column, self.number_format = sheet, row, column, number_format
        self.stored, self._kind, self._formula = None, "n", None

    def __repr__(self):
        return f"<Cell {self.parent.title}!{self.coordinate}>"

    def __getattr__(self, name):
        return getattr(self.parent.parent.in_openpyxl[self.parent.title][self.coordinate], name)

    def hold(self, value, kind="n"):
        self.stored, self._kind = value, kind

    @property
    def coordinate(self):
        return f"{get_column_letter(self.column)}{self.row}"

    @property
    def formula(self):
        """As it reads in this cell, where it is shared. An array's is in its first cell."""
        if isinstance(self._formula, Translator):
            self._formula = self._formula.translate_formula(self.coordinate)
        return self._formula

    @property
    def data_type(self):
        return self._kind if self.parent.parent.data_only or not self._formula else "f"

    @property
    def value(self):
        return self.stored if self.parent.parent.data_only or not self._formula else self.formula


def _text(element):
    return "".join(run.text or "" for run in element.iter(_TEXT))
