"""Take Python's results out of a workbook that we wrote, so that Excel cannot pass by repeating them.

This reads the XML as `_sheets/sheet_data.py` writes it. openpyxl is slow over the largest template, and
would not save the very file that users get.
"""

import html
import io
import re
import zipfile
from dataclasses import dataclass
from functools import partial
from xml.etree import ElementTree

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.cell import range_to_tuple
from openpyxl.utils.escape import unescape

# The copy stores this in place of every result.
UNCALCULATED = "not calculated"

# A cell's row and column, each from 1.
Place = tuple[int, int]
# Its groups are the column's letters, the row, the other attributes, any formula, and the stored value.
_CELL = re.compile(r'<c r="([A-Z]+)(\d+)"([^>]*?)(?:/>|>(<f[^>]*?(?:/>|>[^<]*</f>))?(.*?)</c>)', re.DOTALL)
_TYPE = re.compile(r' t="(\w+)"')
_ARRAY_AREA = re.compile(r'<f(?=[^>]* t="array")[^>]* ref="([A-Z\d:]+)"')
_TAG = re.compile("<[^>]*>")
_RELATIONSHIP = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


@dataclass(frozen=True)
class NoResult:
    """Python had no number here, so any error in Excel agrees with it."""


@dataclass(frozen=True)
class SpareCell:
    """A later cell of an array formula that is stored as blank. Excel shows #N/A past the result's end."""


Result = float | str | NoResult | SpareCell


@dataclass(frozen=True)
class SpoiltCopy:
    """A workbook with UNCALCULATED in place of every formula's stored result.

    `content` is the file. `results` has the results that were taken out, by sheet and then by place.
    `names` has what each defined name refers to.
    """

    content: bytes
    results: dict[str, dict[Place, Result]]
    names: dict[str, str]

    @property
    def sizes(self) -> dict[str, tuple[int, int]]:
        """For each sheet that has results, the last row and the last column that has one."""
        return {
            title: (max(row for row, _ in places), max(column for _, column in places))
            for title, places in self.results.items()
        }

    def cell_named(self, name: str) -> tuple[str, Place]:
        """The sheet and the place of the cell that has this defined name."""
        title, (column, row, _, _) = range_to_tuple(self.names[name])
        return title, (row or 1, column or 1)


def spoilt_copy(workbook: bytes) -> SpoiltCopy:
    content = io.BytesIO()
    results = {}
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as original,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        book = ElementTree.fromstring(original.read("xl/workbook.xml"))
        sheet_titles = _titles_by_part(original, book)
        for part in original.namelist():
            data = original.read(part)
            if part in sheet_titles and b"<f" in data:
                data, sheet_results = _spoil_sheet(data.decode())
                if sheet_results:
                    results[sheet_titles[part]] = sheet_results
            copy.writestr(part, data)
    names = {name.attrib["name"]: name.text or "" for name in book.iterfind(".//{*}definedName")}
    return SpoiltCopy(content.getvalue(), results, names)


def _titles_by_part(package: zipfile.ZipFile, book: ElementTree.Element) -> dict[str, str]:
    """Each sheet's title, by the name of the part of the zip file that holds the sheet."""
    links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    parts = {link.attrib["Id"]: link.attrib["Target"].lstrip("/") for link in links}
    return {
        parts[sheet.attrib[_RELATIONSHIP]]: sheet.attrib["name"] for sheet in book.iterfind(".//{*}sheet")
    }


def _spoil_sheet(sheet: str) -> tuple[bytes, dict[Place, Result]]:
    """A sheet's XML without its results, and the results."""
    # Only the first cell of an array has the formula. The rest hold its results as plain values.
    results: dict[Place, Result] = {}
    for area in _ARRAY_AREA.findall(sheet):
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(area))
        places = ((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1))
        results.update(dict.fromkeys(places, SpareCell()))
    return _CELL.sub(partial(_spoil_cell, results), sheet).encode(), results


def _spoil_cell(results: dict[Place, Result], cell: re.Match[str]) -> str:
    """The cell's XML without its result, which is added to `results`. A typed value is left as it is.

    `results` must already have the places that array formulas fill.
    """
    letters, row, attributes, formula, stored = cell.groups("")
    place = int(row), column_index_from_string(letters)
    if not formula and place not in results:
        return cell[0]
    text = _TAG.sub("", stored)
    if formula or text:
        kind = _TYPE.search(attributes)
        results[place] = _result(kind[1] if kind else "n", text)
    return f'<c r="{letters}{row}"{_TYPE.sub("", attributes)} t="str">{formula}<v>{UNCALCULATED}</v></c>'


def _result(kind: str, text: str) -> Result:
    """A stored result, from its cell's type: "e" for an error, two for text, and "n" for a number."""
    if kind == "e":
        return NoResult()
    if kind in ("str", "inlineStr"):
        return unescape(html.unescape(text))
    return float(text)
