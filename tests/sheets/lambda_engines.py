"""Work out calls to the LAMBDAs in two engines that have them. LibreOffice 7.4 and formualizer do not."""

import re
from datetime import date

import formulon
import ironcalc
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from tests.cases import ROOT
from tests.sheets.editing import Draft
from tests.sheets.reading import formulas

FUNCTIONS = ROOT / "workbooks" / "functions.xlsx"
RELEASED = ROOT / "tests" / "released" / "ce8d7b7" / "functions.xlsx"
ENGINES = ("ironcalc", "formulon")
ERROR = "an error"
_SHEET = "Examples"
_GAP = 2


class Calls:
    """Gathers ranges and formulas on one sheet, so that an engine loads the workbook once."""

    def __init__(self):
        # Below the sheet's merged cells.
        self.cells, self.places, self.top = {}, {}, 50

    def range(self, rows):
        top = self.top
        for row, cells in enumerate(rows, top):
            for column, cell in enumerate(cells, 1):
                self.cells[row, column] = to_excel(cell) if isinstance(cell, date) else cell
        self.top += len(rows) + _GAP
        return f"A{top}:{get_column_letter(len(rows[0]))}{top + len(rows) - 1}"

    def add(self, label, name, *arguments, size=(1, 1)):
        """A list of rows becomes a range, None is left out, and text that starts with = is a formula."""
        texts = [
            self.range(argument) if isinstance(argument, list) else _typed(argument) for argument in arguments
        ]
        self.places[label] = f"=XP.{name}({','.join(texts)})", self.top, size
        self.top += size[0] + _GAP

    def results(self, engine, folder, changes=()):
        """Each call's rows, or its one value."""
        draft = without_examples(FUNCTIONS)
        skip_the_self_check(draft)
        draft.change(dict(changes))
        draft.type_in(_SHEET, self.cells)
        path = draft.save(folder / f"{engine}.xlsx")
        sheet = draft.book.sheetnames.index(_SHEET)
        value = worked_out(engine, path, [(sheet, row, text) for text, row, _ in self.places.values()])
        found = {
            label: [[value(sheet, top + row, column + 1) for column in range(columns)] for row in range(rows)]
            for label, (_, top, (rows, columns)) in self.places.items()
        }
        return {
            label: rows[0][0] if self.places[label][2] == (1, 1) else rows for label, rows in found.items()
        }


def without_examples(path):
    draft = Draft(path)
    for title in (_SHEET, "Functions"):
        draft.clear(title)
    return draft


def skip_the_self_check(draft):
    """It takes seconds, and has tests of its own."""
    for title in ("Self-check", "Self-check data"):
        draft.clear(title)
    draft.change({"XP_core_failures": 0})


def _typed(value):
    if isinstance(value, str) and value.startswith("="):
        return value[1:]
    return "" if value is None else f'"{value}"' if isinstance(value, str) else repr(float(value))


def worked_out(engine, path, calls=()):
    """Gives a function of a sheet's number from 0, and a row and a column from 1."""
    if engine == "ironcalc":
        model = ironcalc.load_from_xlsx(str(path))
        for sheet, row, text in calls:
            model.set_user_input(sheet, row, 1, text)
        model.evaluate()
        return lambda *place: ERROR if str(found := model.get_cell_value(*place)).startswith("#") else found
    book = formulon.Workbook.load(path.read_bytes())
    # formulon misreads an optional parameter as a file holds it.
    for name, defined in formulas(path).defined_names.items():
        if "_xlop." in defined.attr_text:
            book.set_defined_name(name, re.sub(r"_xlop\.(\w+)", r"[_xlpm.\1]", defined.attr_text))
    for sheet, row, text in calls:
        book.set_formula(sheet, row - 1, 0, text)
    book.recalc()

    def value(sheet, row, column):
        found = book.get_value(sheet, row - 1, column - 1)
        return ERROR if found.kind == formulon.ValueKind.ERROR else found.to_python()

    return value
