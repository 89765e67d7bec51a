"""Member statements."""

import zipfile

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from tests import cases
from tests.sheets.reading import texts
from tests.top_ups import plain
from xlpension import InputError, allocate
from xlpension._cli import commands

NAMES = [f"Made-up {letter * 3}" for letter in "ABCDEFGH"]


@pytest.fixture(scope="module")
def statements(tmp_path_factory):
    result = allocate(cases.columns() | {"name": NAMES}, budget=600_000)
    return result.write_statements(tmp_path_factory.mktemp("statements"))


def test_a_statement_gives_the_members_own_figures(statements):
    (sheet,) = load_workbook(statements[3])
    rows = {row[0]: [cell for cell in row[1:] if cell is not None] for row in sheet.values}
    member, paid = cases.MEMBERS[3][1:], cases.WITH_600_000[3]
    growths = (
        {"personal_return": 0.14, "fund_return": 0.17},
        {},
        {"personal_return": 0.16, "fund_return": 0.2},
    )
    assert f"Your top-up is {paid:,.2f}." in texts(sheet)
    assert rows["Both, after tax, as one sum at retirement"] == pytest.approx([cases.DB_VALUE[3]])
    assert rows["Your fund after tax, at retirement"] == pytest.approx(
        [plain.level(*member, paid) * cases.DB_VALUE[3]]
    )
    assert rows["Your fund as a share of your pension"] == pytest.approx(
        [plain.level(*member, paid, **growth) for growth in growths]
    )
    assert "1995 basis" in texts(sheet)
    assert sheet.page_setup.fitToHeight == 1
    assert "You get no top-up" in texts(load_workbook(statements[7]).active)


def test_no_part_of_a_file_holds_another_members_data(statements):
    own = [
        (name, f"member {member[0]}", f">{member[2]}<", f">{int(pension)}.")
        for name, member, pension in zip(NAMES, cases.MEMBERS, cases.DB_VALUE, strict=True)
    ]
    for at, path in enumerate(statements):
        with zipfile.ZipFile(path) as archive:
            content = "".join(archive.read(part).decode() for part in archive.namelist())
        found = [[mark in content for mark in marks] for marks in own]
        assert found == [[other == at] * 4 for other in range(8)]


def test_awkward_ids_get_files_of_their_own_and_stay_text(tmp_path):
    ids = ["../up", "a/b", "a\\b", "ab", "AB", "=1+1", "CON", "é" * 300]
    paths = allocate(cases.columns() | {"member_id": ids}).write_statements(tmp_path / "new")
    assert sorted(path for path in tmp_path.rglob("*") if path.is_file()) == sorted(paths)
    assert len({path.name.lower() for path in paths}) == 8
    for member_id, path in zip(ids, paths, strict=True):
        cell = load_workbook(path).active["A2"]
        assert (cell.data_type, f"member {member_id}." in cell.value) == ("s", True)


def test_the_command_writes_them_and_will_not_mix_two_lists(tmp_path):
    members, folder = cases.save_csv(tmp_path / "m.csv"), tmp_path / "out"
    result = CliRunner().invoke(commands, ["allocate", str(members), "--statements", str(folder)])
    assert result.exit_code == 0
    assert sorted(path.name for path in tmp_path.rglob("*.xlsx")) == [
        f"statement-{each}.xlsx" for each in cases.IDS
    ]
    with pytest.raises(InputError, match=r"not from these members, such as statement-0008\.xlsx"):
        allocate(cases.columns(cases.table()[:-1])).write_statements(folder)
