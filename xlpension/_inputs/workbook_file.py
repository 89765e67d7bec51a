"""The sheets of an .xlsx workbook, with every cell that only looks blank marked as unreadable."""

import io
import re
import warnings
import zipfile
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from xlpension._errors import InputError
from xlpension._inputs.cells import Grid, Unreadable

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_ZERO_PADDED = re.compile("00+")
_UNCALCULATED = Unreadable(
    "the formula has no stored result. Open the workbook in a spreadsheet, recalculate it and save it."
)
_MERGED_ACROSS = Unreadable("the cell is merged with the one on its left. Unmerge them and fill in each.")

Rows = list[list[object]]


def read_workbook(content: bytes, file: str) -> list[Grid]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of features that it would lose on saving, and this never saves.
            warnings.simplefilter("ignore")
            grids = _read_sheets(content, file)
    except MemoryError:
        raise
    except Exception as error:  # A damaged file can raise almost anything inside openpyxl.
        raise InputError(
            f"{file}: this is damaged, or is not an .xlsx workbook. "
            "Open it in a spreadsheet and save it as Excel Workbook (.xlsx)."
        ) from error
    if not grids:
        raise InputError(
            f"{file}: no sheets were found, as happens with Strict Open XML. "
            "Save it as Excel Workbook (.xlsx)."
        )
    return grids


def _read_sheets(content: bytes, file: str) -> list[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    values: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = None
    awaits_calculation = any(
        b'fullCalcOnLoad="1"' in archive.read(part)
        for part in archive.namelist()
        if part.endswith("workbook.xml")
    )
    grids = []
    for sheet in values.worksheets:
        # The stored dimension can be too small, and trusting it would drop members.
        sheet.reset_dimensions()
        rows = [[_cell_value(cell) for cell in row] for row in sheet.iter_rows()]
        xml = archive.read(sheet._worksheet_path)
        if _FORMULA.search(xml):
            formulas = formulas or load_workbook(io.BytesIO(content), read_only=True)
            _mark_uncalculated(rows, formulas[sheet.title], awaits_calculation)
        for merged in _MERGED.findall(xml):
            _fill_merged(rows, merged.decode())
        grids.append(Grid(file, rows, sheet=sheet.title, dates_from_1904=values.epoch.year == 1904))
    return grids


def _cell_value(cell: Any) -> object:  # noqa: ANN401
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"the cell shows the error {value}. Mend its formula or type the value.")
    if value is None:
        # A formula that gave empty text is a true blank.
        return "" if cell.data_type == "str" else None
    if cell.data_type == "n" and _ZERO_PADDED.fullmatch(cell.number_format) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format))
    return value


def _mark_uncalculated(rows: Rows, sheet: Any, awaits_calculation: bool) -> None:  # noqa: ANN401
    sheet.reset_dimensions()
    places = [
        (row, column)
        for row, cells in enumerate(sheet.iter_rows())
        for column, cell in enumerate(cells)
        if cell.data_type == "f"
    ]
    # Some programs store 0 for every formula and leave the sums to Excel.
    placeholders = awaits_calculation and all(rows[row][column] in (0, None) for row, column in places)
    for row, column in places:
        if placeholders or rows[row][column] is None:
            rows[row][column] = _UNCALCULATED


def _fill_merged(rows: Rows, reference: str) -> None:
    """A cell merged downwards shows its value on every row that it covers."""
    left, top, right, bottom = (int(edge or 1) - 1 for edge in range_boundaries(reference))
    if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) is None:
        return
    covered = [value] + [None if isinstance(value, str) else _MERGED_ACROSS] * (right - left)
    for cells in rows[top : bottom + 1]:
        cells.extend([None] * (left - len(cells)))
        cells[left : right + 1] = covered
