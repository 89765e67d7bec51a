"""The ribbon's buttons, from their VBA to the files that they write."""

import hashlib
import shutil

import pytest

import xlpension
from tests import cases
from tests.set_up.vba_host import Excel
from tests.sheets.reading import column, named, stored, texts
from xlpension._top_ups import buttons

CHECK, REPORT = "XlpensionCheckMembers", "XlpensionMakeReport"


@pytest.fixture
def excel(add_in, windows, tmp_path):
    """Whatever happens, no copy of the salaries is left, and Excel's alerts are on."""
    temporary, usual = tmp_path / "temp", windows.environ("TEMP")
    temporary.mkdir()
    windows.set_environ("TEMP", windows.path(temporary))
    yield (excel := Excel(add_in, windows))
    windows.set_environ("TEMP", usual)
    assert not list(temporary.glob("*"))
    assert excel.application.display_alerts


@pytest.fixture
def payroll(tmp_path):
    return lambda **sheets: cases.save_xlsx(tmp_path / "Payroll.xlsx", **sheets)


@pytest.mark.filterwarnings("ignore:.*(past the retirement age|under 10 years of service)")
def test_the_example_gets_the_cents_that_allocate_gives(excel, tmp_path):
    members = shutil.copy(cases.TODAY, tmp_path / "Salariés de Łódź.xlsx")
    (message,) = excel.press(REPORT, members, tmp_path / "Conseil d'été Łódź.xlsx")
    report, expected = stored(*excel.opened), xlpension.allocate(cases.TODAY)
    assert named(report, "total_top_up").value == expected.total_top_up
    assert column(report, "schedule_top_up") == expected.top_up.tolist()
    assert f"R {expected.total_top_up:,.2f}" in message
    assert message.endswith("The input gave 2 warnings: see the Data sheet.")
    assert not excel.system.had_alerts


def test_the_report_button_uses_the_workbooks_budget_and_keeps_what_it_read(excel, payroll, tmp_path):
    members = payroll(Members=cases.table(), Assumptions=[["budget", 6e5]])
    assert "board-input.xlsx" in excel.press(REPORT, members, tmp_path / "board.xlsx")[0]
    assert excel.opened == [tmp_path / "board.xlsx"]
    report = stored(excel.opened[0])
    assert named(report, "total_top_up").value == pytest.approx(sum(cases.WITH_600_000))
    assert hashlib.sha256((tmp_path / "board-input.xlsx").read_bytes()).hexdigest() in texts(report["Basis"])
    assert "exists already" in excel.press(REPORT, members, tmp_path / "board.xlsx")[0]
    assert len(excel.opened) == 1


def test_the_check_button_names_the_cell_and_opens_the_query_workbook(excel, payroll):
    assert excel.press(CHECK, payroll()) == ["No problems were found in 8 members."]
    rows = cases.table()
    rows[2][1] = "lots"
    assert "Payroll.xlsx, sheet 'Staff', row 3, column B" in excel.press(CHECK, payroll(Staff=rows))[0]
    clean, refused = map(stored, excel.opened)
    assert "No query stands." in texts(clean.active)
    assert [cell.value for cell in refused["Queries"][4][:4]] == ["Refusal", "0002", None, "B3"]
    for path in excel.opened:
        path.unlink()


def test_more_problems_than_a_message_holds_are_left_to_the_workbook(excel, payroll):
    rows = [cases.HEADINGS, *([f"{number}", "lots", 1, 30, 5] for number in range(40))]
    assert excel.press(CHECK, payroll(Members=rows))[0].startswith("40 to mend")
    assert texts(stored(excel.opened[0])["Queries"]).count("'lots'") == 40
    excel.opened[0].unlink()


def test_the_buttons_heed_the_workbooks_own_rules(excel, payroll, tmp_path):
    statuses = ["Status", "Resigned", "Z9", *["Active"] * 6]
    rows = [[*row, status] for row, status in zip(cases.table(), statuses, strict=True)]
    (message,) = excel.press(CHECK, payroll(Members=rows))
    assert message.startswith("No faults were found in 7 members. Rows left out: 1. Open queries: 1.")
    strict = payroll(Members=rows, Assumptions=[["strict", True]])
    assert excel.press(REPORT, strict, tmp_path / "board.xlsx")[0].startswith("No report was written. 1 to")
    assert "The run is strict" in texts(stored(excel.opened[1]).active)
    for path in excel.opened:
        path.unlink()


def test_the_buttons_do_nothing_with_no_workbook_or_after_cancel(excel, payroll):
    assert excel.press(REPORT, payroll(), save_as=False) == []
    assert excel.press(CHECK) == [
        "Open the member workbook first. If it is in Protected View, click Enable Editing."
    ]


def test_a_failure_of_python_is_named(excel, payroll):
    excel.python.vba_set("Value", r"C:\Moved\Python\python.exe")
    (message,) = excel.press(CHECK, payroll())
    assert message.startswith("Python failed. Run xlpension excel check.\nCould not load xlwings64")


def test_a_failure_of_excel_is_not_blamed_on_python(excel, payroll, tmp_path):
    excel.application.opened = [tmp_path / "elsewhere" / "board.xlsx"]
    summary, failure = excel.press(REPORT, payroll(), tmp_path / "board.xlsx")
    assert summary.startswith("Level")
    assert "board.xlsx. Close any workbook of that name" in failure
    (tmp_path / "temp").rmdir()
    assert excel.press(CHECK, payroll())[0].startswith("Excel could not copy the workbook")


@pytest.mark.parametrize(
    ("address", "folder"),
    [
        ("https://d.docs.live.net/0123456789abcdef/Fund papers", "personal/Fund papers"),
        (
            "https://example-my.sharepoint.com/personal/hr_example_org/Documents/Fund%20papers",
            "work/Fund papers",
        ),
        ("https://an-example-my.sharepoint.com/personal/hr_example_org/Documents", "work"),
        ("https://d.docs.live.net/0123456789abcdef/Not synced", "home/xlpension reports"),
        ("https://example.sharepoint.com/sites/HR/Shared Documents/Fund papers", "home/xlpension reports"),
    ],
)
def test_a_web_address_is_saved_on_this_computer(address, folder, tmp_path, monkeypatch):
    homes = {
        "OneDriveConsumer": "personal",
        "OneDriveCommercial": "work",
        "HOME": "home",
        "USERPROFILE": "home",
    }
    for variable, name in homes.items():
        (tmp_path / name / "Fund papers").mkdir(parents=True, exist_ok=True)
        monkeypatch.setenv(variable, str(tmp_path / name))
    snapshot = cases.save_xlsx(tmp_path / "snapshot.tmp")
    message, written = buttons.make_report(str(snapshot), "Payroll.xlsx", f"{address}/board.xlsx")
    assert written == str(tmp_path / folder / "board.xlsx")
    assert named(stored(written), "total_top_up").value == pytest.approx(sum(cases.AT_100))
    assert (tmp_path / folder / "board-input.xlsx").exists()
    assert f"report is in {tmp_path / folder}" in message
    assert ("not synced" in message) == folder.startswith("home")
