"""The tests' own quick reader and editor, held to openpyxl and to both engines."""

import zipfile
from datetime import datetime

import pytest
from openpyxl import load_workbook

import xlpension
from tests import cases
from tests.sheets.editing import bare_copy
from tests.sheets.filling import AIRTIME, DECISION, filled
from tests.sheets.formula_engine import Engine
from tests.sheets.reading import formulas, named, stored

# Every stored result is a wrong 99.
ROWS = """<row r="1"><c r="A1"><v>1</v></c><c r="B1"><f t="shared" ref="B1:B3" si="0">A1*2</f><v>99</v></c>
<c r="D1"><f t="array" ref="D1:D3">A1:A3+B1:B3</f><v>99</v></c></row>
<row r="2"><c r="A2"><v>2</v></c><c r="B2"><f t="shared" si="0"/><v>99</v></c><c r="D2"><v>99</v></c></row>
<row r="3"><c r="A3"><v>3</v></c><c r="B3" t="str"><f t="shared" si="0"></f><v>99</v></c>
<c r="D3" t="inlineStr"><is><t>99</t></is></c></row>"""


@pytest.fixture
def shared(tmp_path):
    empty, path = cases.save_xlsx(tmp_path / "empty.xlsx", Sums=[]), tmp_path / "shared.xlsx"
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(path, "w") as new:
        for part in old.namelist():
            new.writestr(part, old.read(part).decode().replace("<sheetData>", f"<sheetData>{ROWS}"))
    return path


def cells(book):
    return [
        (
            sheet.title,
            cell.coordinate,
            getattr(cell.value, "text", cell.value),
            cell.data_type,
            cell.number_format,
        )
        for sheet in book
        for row in sheet
        for cell in row
        if cell.value is not None
    ]


def test_the_reader_gives_what_openpyxl_gives(shared, libreoffice, tmp_path):
    xlpension.allocate(cases.columns()).write_report(report := tmp_path / "report.xlsx")
    odd = cases.save_xlsx(
        tmp_path / "odd.xlsx", Odd=[[True, "#N/A", " <&> ", datetime(2027, 3, 1), "=1/0", -1e-20]]
    )
    for path in (shared, report, odd, AIRTIME, cases.LIFE_EXAMPLE, *libreoffice(odd)):
        for ours, theirs in (
            (stored(path), load_workbook(path, data_only=True)),
            (formulas(path), load_workbook(path)),
        ):
            assert cells(ours) == cells(theirs)
            assert [len(list(sheet.values)) for sheet in ours] == [sheet.max_row for sheet in theirs]
            assert ours.defined_names.keys() == theirs.defined_names.keys()


def test_a_bare_copy_has_no_result_of_a_shared_or_an_array_formula(shared, libreoffice, tmp_path):
    same = bare_copy(shared, tmp_path / "same.xlsx")
    changed = bare_copy(
        shared, tmp_path / "changed.xlsx", {"Sums!B1": 10, "Sums!A3": "=A2+3", "Sums!C2": ["<a>", True]}
    )
    assert list(stored(same).active.values) == [(number, None, None, None) for number in (1, 2, 3)]
    assert [list(stored(path).active.values) for path in libreoffice(same, changed)] == [
        [(1, 2, None, 3), (2, 4, None, 6), (3, 6, None, 9)],
        [(1, 10, None, 11), (2, 4, "<a>", 6), (5, 10, True, 15)],
    ]
    assert Engine(same, formulas(same)).value("Sums", 3, 4) == 9


def test_a_filled_template_keeps_every_formula_and_none_of_their_results(tmp_path):
    book = filled(DECISION, path := tmp_path / "filled.xlsx", inserted=[("currency", "R")], salary=1)
    ours, shipped = load_workbook(path), load_workbook(DECISION)
    ours["Assumptions"].delete_rows(11)
    assert [cell for cell in cells(ours) if cell[3] == "f"] == [
        cell for cell in cells(shipped) if cell[3] == "f"
    ]
    assert {cell.stored for sheet in book for row in sheet for cell in row if cell.formula} == {None}
    assert named(book, "salary").value == 1
    assert named(book, "tax_free_minimum").value == named(shipped, "tax_free_minimum").value


def test_results_by_way_of_csv_are_those_of_a_resaved_workbook(libreoffice, recalculate, tmp_path):
    odd = [True, "=1=2", "=NA()", 'a,"b"\nc', "007", "=-1/3e20", datetime(2027, 3, 1), None, '=""', "Łódź"]
    paths = [
        cases.save_xlsx(tmp_path / "odd.xlsx", Odd=[[], [None, *odd]]),
        bare_copy(DECISION, tmp_path / "decision.xlsx"),
    ]
    for ours, theirs in zip(recalculate(*paths), map(stored, libreoffice(*paths)), strict=True):
        found, expected = ({cell[:2]: cell[2] for cell in cells(book)} for book in (ours, theirs))
        # Both have 15 digits, and a percentage may round the last the other way.
        assert found == {
            place: pytest.approx(value, rel=2e-14, abs=1e-22) if isinstance(value, float) else value
            for place, value in expected.items()
        }
