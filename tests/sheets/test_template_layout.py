"""What Excel would reject or hide, and LibreOffice would let pass."""

import re
import zipfile

import pytest
from openpyxl import load_workbook
from openpyxl.utils import FORMULAE

from tests.sheets.filling import AIRTIME, DECISION, DESIGNS, SCHEDULE, SUCCESS
from tests.sheets.reading import named
from tests.top_ups.conversions import small_template
from xlpension import udfs
from xlpension._sheets import styles


@pytest.fixture(
    scope="module",
    params=[AIRTIME, DESIGNS, DECISION, SCHEDULE, SUCCESS, None],
    ids=lambda path: path.stem if path else "conversion",
)
def template(request, tmp_path_factory):
    path = request.param or small_template(tmp_path_factory.mktemp("layout"))
    return path, load_workbook(path)


def test_it_has_no_macros_and_opens_on_the_how_to(template):
    path, book = template
    assert not [part for part in zipfile.ZipFile(path).namelist() if "vba" in part]
    assert book.active.title == "Start here"


def test_formulas_suit_every_edition_of_excel(template):
    _, book = template
    cells = [cell for sheet in book for cell in sheet._cells.values() if cell.data_type == "f"]
    formulas = {re.sub(r"(?<=[A-Z])\d+", "1", getattr(cell.value, "text", cell.value)) for cell in cells}
    texts = [text for formula in formulas for text in re.findall('"([^"]*)"', formula)]
    called = {
        name for formula in formulas for name in re.findall(r"([\w.]+)\(", re.sub('"[^"]*"', "", formula))
    }
    assert max(map(len, texts)) <= 255
    assert max(map(len, formulas)) <= 8192
    # FORMULAE lists those of Excel 2007, which need no prefix in a file.
    assert {"AFTERTAX_ANNUITY"} < called - FORMULAE <= set(udfs.__all__)
    # Excel allows a function's name, but it confuses. The assumption confidence must keep its own.
    assert {name.upper() for name in book.defined_names} & {*FORMULAE, *udfs.__all__} <= {"CONFIDENCE"}
    assert not [
        name for name in book.defined_names if re.fullmatch(r"[a-z]{1,3}\d+|[rc]", name, re.IGNORECASE)
    ]


def test_no_array_formula_is_in_a_merged_cell(template):
    arrays = [(sheet, first) for sheet in template[1] for first in sheet.array_formulae]
    assert arrays
    assert not [first for sheet, first in arrays if first in sheet.merged_cells]


def test_every_number_that_is_typed_in_is_validated(template):
    _, book = template
    inputs = [
        cell
        for sheet in book
        for cell in sheet._cells.values()
        if cell.fill.fgColor.rgb.endswith(styles.INPUT.fill) and not isinstance(cell.value, str)
    ]
    names = book.defined_names
    last = named(book, "assumption_values")[-1][0] if "assumption_values" in names else named(book, "budget")
    assert last in inputs
    for cell in inputs:
        assert any(cell.coordinate in rule for rule in cell.parent.data_validations.dataValidation)
