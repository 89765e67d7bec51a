"""Copy a workbook without its stored values, so that an engine cannot just repeat them.

This edits the XML, in a small part of the time that openpyxl takes to load and save it.
"""

import re
import zipfile
from datetime import date
from xml.sax.saxutils import escape

from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from tests.sheets.quick_book import place_of, places_in
from tests.sheets.reading import formulas

# A cell's place and style, its type, its formula and its result.
_RESULT = re.compile(
    r'(<c r="\w+"(?: s="\d+")?)(?: t="\w+")?(><f[^>]*(?:/>|>[^<]*</f>))(?:<v>[^<]*</v>|<v ?/>)?'
)
_PRINT_NAMES = re.compile(rb'<definedName name="_xlnm.Print_[^<]*</definedName>')
_CELL = re.compile(r'<c r="(\w+)"( s="\d+")?[^>]*?(?:/>|>.*?</c>)', re.DOTALL)
_ROW = re.compile(r'<row r="(\d+)"([^>]*?)(?:/>|>(.*?)</row>)', re.DOTALL)
_ROWS = re.compile(r"<sheetData ?/>|<sheetData>(.*)</sheetData>", re.DOTALL)


def bare_copy(source, target, changes=(), charts=False):
    """Gives `target`. `changes` maps a name, or a place such as "Top-up!E8", to what is typed there.

    A list fills a column from its top. LibreOffice takes longer over charts than over formulas.
    """
    draft = Draft(source)
    draft.change(dict(changes))
    return draft.save(target, charts)


class Draft:
    """A workbook's parts, with no result of any formula. `book` is the workbook as it was."""

    def __init__(self, path):
        self.book = formulas(path)
        with zipfile.ZipFile(path) as package:
            self.parts = {name: package.read(name) for name in package.namelist()}
        # LibreOffice is slow over page layout, which bears on no value.
        self.parts["xl/workbook.xml"] = _PRINT_NAMES.sub(b"", self.parts["xl/workbook.xml"])
        self.sheets = {sheet.title: _without_results(self.parts[sheet.part].decode()) for sheet in self.book}

    def change(self, changes):
        for where, value in changes.items():
            if "!" in where:
                title, _, area = where.rpartition("!")
            else:
                ((title, area),) = self.book.defined_names[where].destinations
            values = value if isinstance(value, list) else [value]
            (top, column), *_ = places_in(area)[0]
            self.type_in(title, {(row, column): value for row, value in enumerate(values, top)})

    def type_in(self, title, values):
        """`values` is by row and column. A cell keeps its style, and text that starts with = is a formula."""
        sheet = self.sheets[title]
        for row, column in values if 't="shared"' in sheet else ():
            # The first cell of a shared formula holds it for the rest, which now need their own.
            first = rf'<c r="{get_column_letter(column)}{row}"[^>]*><f(?=[^>]* ref=)[^>]* si="(\d+)"'
            if shared := re.search(first, sheet):
                sheet = self._unshared(title, sheet, shared[1])
        self.sheets[title] = _with_values(sheet, values)

    def _unshared(self, title, sheet, number):
        def own(cell):
            return f"{cell[1]}<f>{escape(self.book[title][cell[2]].formula[1:])}</f>"

        return re.sub(rf'(<c r="(\w+)"[^>]*>)<f[^>]* si="{number}"[^>]*?(?:/>|>[^<]*</f>)', own, sheet)

    def clear(self, title):
        self.sheets[title] = _ROWS.sub("<sheetData/>", self.sheets[title])

    def insert_row(self, title, row):
        """The sheet's cells and names move down. Formulas stay as they read."""

        def moved(number):
            return f"{number[1]}{int(number[2]) + (int(number[2]) >= row)}"

        self.sheets[title] = re.sub(r'(<(?:row|c) r="[A-Z]*)(\d+)', moved, self.sheets[title])
        self.parts["xl/workbook.xml"] = re.sub(
            rf"(?<=>)'?{title}'?![^<]*",
            lambda area: re.sub(r"(\$)(\d+)", moved, area[0]),
            self.parts["xl/workbook.xml"].decode(),
        ).encode()

    def last_row(self, title):
        return max(place_of(cell[1])[0] for cell in _CELL.finditer(self.sheets[title]))

    def save(self, path, charts=False):
        sheets = {
            self.book[title].part: sheet if charts else re.sub(r"<drawing [^>]*/>", "", sheet)
            for title, sheet in self.sheets.items()
        }
        with zipfile.ZipFile(path, "w") as package:
            for name, content in (self.parts | sheets).items():
                package.writestr(name, content)
        return path


def _without_results(sheet):
    pieces = _RESULT.split(sheet)
    assert len(pieces) // 3 == len(re.findall("<f[ >/]", sheet)), "A formula has kept its result."
    # The size that a sheet states is optional, and an edit may outgrow it.
    sheet = re.sub("<dimension [^>]*/>", "", "".join(pieces), count=1)
    # Only the first cell of an array has the formula. The rest hold its results as plain values.
    arrays = re.findall(r'<f(?=[^>]* t="array")[^>]* ref="(\w+:\w+)"', sheet)
    rest = [place for area in arrays for place in [filled for row in places_in(area) for filled in row][1:]]
    return _with_values(sheet, dict.fromkeys(rest)) if rest else sheet


def _with_values(sheet, values):
    before, old, after = _ROWS.split(sheet)
    rows = {int(number): (settings, cells) for number, settings, cells in _ROW.findall(old or "")}
    by_row = {}
    for (row, column), value in values.items():
        by_row.setdefault(row, {})[column] = value
    for row, new in by_row.items():
        settings, old = rows.get(row, ("", ""))
        cells = {place_of(cell[1])[1]: (cell[2] or "", cell[0]) for cell in _CELL.finditer(old)}
        for column, value in new.items():
            style, _ = cells.get(column, ("", ""))
            cells[column] = style, f'<c r="{get_column_letter(column)}{row}"{style}{_holding(value)}</c>'
        rows[row] = settings, "".join(cells[column][1] for column in sorted(cells))
    new = "".join(f'<row r="{row}"{rows[row][0]}>{rows[row][1]}</row>' for row in sorted(rows))
    return f"{before}<sheetData>{new}</sheetData>{after}"


def _holding(value):
    if value is None:
        return ">"
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if not isinstance(value, str):
        return f"><v>{to_excel(value) if isinstance(value, date) else value}</v>"
    if value.startswith("="):
        return f"><f>{escape(value[1:])}</f>"
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is>'
