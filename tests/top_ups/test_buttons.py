"""The ribbon's buttons, from their VBA to the files that they write."""

import hashlib
import shutil
from unittest.mock import Mock

import pytest
from openpyxl import load_workbook
from pyopenvba.interpreter import VBARuntimeError

import xlpension
from tests import cases
from tests.pdf import reading
from tests.set_up.vba_host import save_values
from tests.sheets.reading import column, named, stored, texts
from tests.top_ups import two_members
from tests.top_ups.answering import fill_in
from xlpension import udfs
from xlpension._excel import buttons as door
from xlpension._set_up.catalogue import TEMPLATES
from xlpension._set_up.macro_files import read_binding
from xlpension._top_ups import buttons
from xlpension._top_ups.templates import decision

CHECK, REPORT = "XlpensionCheckMembers", "XlpensionMakeReport"
NEW, CALCULATE, STATEMENTS = "XlpensionNewWorkbook", "XlpensionCalculate", "XlpensionMakeStatements"
PACK, PDF_STATEMENTS, COMPARE = "XlpensionMakePack", "XlpensionMakePdfStatements", "XlpensionCompare"
USE_ANSWERS, DROP_ANSWERS = "XlpensionUseAnswers", "XlpensionDropAnswers"


@pytest.fixture
def payroll(tmp_path):
    return lambda **sheets: cases.save_xlsx(tmp_path / "Payroll.xlsx", **sheets)


@pytest.mark.filterwarnings("ignore:.*(past the retirement age|under 10 years of service|yearly tax limit)")
def test_the_example_gets_the_cents_that_allocate_gives(excel, tmp_path):
    members = shutil.copy(cases.LIFE_EXAMPLE, tmp_path / "Salariés de Łódź.xlsx")
    (message,) = excel.press(REPORT, members, tmp_path / "Conseil d'été Łódź.xlsx")
    report, expected = stored(*excel.opened), xlpension.allocate(cases.LIFE_EXAMPLE)
    assert named(report, "total_top_up").value == expected.total_top_up
    assert column(report, "schedule_top_up") == expected.top_up.tolist()
    assert f"R {expected.total_top_up:,.2f}" in message
    assert message.endswith("The input gave 3 warnings: see the Data sheet.")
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
    rows = [cases.HEADINGS, *([f"{number}", "lots", 1, 30, 5] for number in range(15))]
    rows += [[f"{number}", 9e4 + number, 5e5, 30, 5] for number in range(15, 200)]
    assert (
        excel.press(CHECK, payroll(Members=rows))[0] == "15 to mend:\n\nThe list opens next, as a workbook."
    )
    assert texts(stored(excel.opened[0])["Queries"]).count("'lots'") == 15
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


def test_every_button_uses_the_answers_until_they_are_dropped(excel, payroll, tmp_path):
    rows = cases.table()
    rows[0][1], rows[2][1] = "Kolom 2", "lots"
    members = payroll(Members=rows)
    as_saved = members.read_bytes()
    excel.press(CHECK, members)
    answers = excel.application.to_open = tmp_path / "Réponses Łódź.xlsx"
    fill_in(excel.opened[-1], answers, uses={"Kolom 2": "salary"})
    assert "'lots' is not a number" in excel.press(USE_ANSWERS, members)[0]
    fill_in(excel.opened[-1], answers, answers={"0002": cases.MEMBERS[1][1]})
    queries = list(excel.opened)

    (message,) = excel.press(REPORT, members, tmp_path / "board.xlsx")
    assert message.startswith("The answers in Réponses Łódź.xlsx are in use")
    assert column(stored(tmp_path / "board.xlsx"), "schedule_top_up") == cases.AT_100
    assert (tmp_path / "board-input-answers.xlsx").read_bytes() == answers.read_bytes()
    assert members.read_bytes() == as_saved

    excel.application.to_open = tmp_path / "board-input.xlsx"
    assert "Nothing was compared" not in excel.press(COMPARE, members, tmp_path / "why.xlsx")[0]
    assert excel.press(DROP_ANSWERS, members)[0].endswith("are no longer used with Payroll.xlsx.")
    assert excel.press(DROP_ANSWERS, members) == ["No query workbook is in use with Payroll.xlsx."]
    assert "no salary column" in excel.press(CHECK, members)[0]
    for path in (*queries, excel.opened[-1]):
        path.unlink()


def test_use_answers_remembers_nothing_that_is_not_a_query_workbook(excel, payroll, tmp_path):
    members = excel.application.to_open = payroll()
    assert "Switch to the member workbook" in excel.press(USE_ANSWERS, members)[0]
    excel.application.to_open = cases.save_xlsx(tmp_path / "Other.xlsx", Members=cases.table())
    assert "is not a query workbook" in excel.press(USE_ANSWERS, members)[0]
    assert excel.press(DROP_ANSWERS, members) == ["No query workbook is in use with Payroll.xlsx."]


def test_the_buttons_do_nothing_with_no_workbook_or_after_cancel(excel, payroll):
    for button in (NEW, REPORT, STATEMENTS, PACK, COMPARE, USE_ANSWERS):
        assert excel.press(button, payroll(), save_as=False) == []
    for button in (CHECK, CALCULATE, REPORT, STATEMENTS, PACK, COMPARE, USE_ANSWERS, DROP_ANSWERS):
        assert excel.press(button) == [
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


def test_calculate_adds_values_on_new_sheets_each_time_and_they_are_never_read(excel, payroll, tmp_path):
    ids, names = ["00123", "=1+1"], ["#N/A x", "'1/2"]
    columns = two_members.PAIR | {"member_id": ids, "name": names, "Status": ["Active", "Z9"]}
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    book = cases.workbook(Members=rows, Assumptions=two_members.ON.items(), **{"top-ups 1": [["Mine"]]})
    book["Members"]["A3"].data_type = "s"
    book.save(path := tmp_path / "Payroll.xlsx")
    before, opened = {sheet.title: list(sheet.values) for sheet in book}, excel.open(path)
    for number in (2, 3):
        (message,) = excel.press_again(CALCULATE)
        assert message.startswith(f"The results are on the new sheets Top-ups {number} and Top-up summary")
        assert "The input gave 2 warnings" in message
        assert excel.application.active_book is opened
        save_values(opened)
    after = {sheet.title: list(sheet.values) for sheet in load_workbook(path)}
    assert list(after)[3:] == ["Top-ups 2", "Top-up summary 2", "Top-ups 3", "Top-up summary 3"]
    assert {name: after[name] for name in before} == before
    results = cases.columns(after["Top-ups 3"][3:])
    assert (results["member_id"], results["name"]) == (ids, names)
    assert results["top_up"] == [round(top_up, 2) for top_up in two_members.top_ups()]
    assert dict(after["Top-up summary 3"])["total_top_up"] == pytest.approx(sum(results["top_up"]))
    with pytest.warns(UserWarning, match="the status is not understood") as caught:
        assert xlpension.allocate(path).top_up.tolist() == results["top_up"]
    assert [text for name, text in after["Top-up summary 3"] if name == "warning"] == [
        str(warning.message) for warning in caught
    ]


@pytest.mark.parametrize("beside", [False, True])
def test_a_table_functions_results_are_not_read_as_members(payroll, beside):
    """With the leaver gone, E2's service and years stand in the leaver's row."""
    headings, first, second = two_members.ROWS
    rows = [[*headings, "Status"], [*first, "Active"], ["L", *first[1:], "Resigned"], [*second, "Active"]]
    results = udfs.TOP_UP_TABLE(rows, two_members.ON)
    sheets = {"Members": rows, "Results": results}
    if beside:
        sheets = {"Members": [[*row, *more] for row, more in zip(rows, [*results, []], strict=True)]}
    with pytest.warns(UserWarning, match="left out as a leaver") as caught:
        result = xlpension.allocate(payroll(**sheets), assumptions=two_members.ON)
    assert (result.top_up, len(cases.on_the_input(caught))) == (
        pytest.approx(two_members.top_ups(), abs=0.005),
        1,
    )


def test_results_that_were_made_into_a_list_of_members_are_read(payroll):
    results = udfs.TOP_UP_TABLE(cases.table())
    rows = [[*result, *row[1:]] for result, row in zip(results, cases.table(), strict=True)]
    assert xlpension.allocate(payroll(Members=rows)).top_up.tolist() == cases.AT_100


def test_calculate_adds_nothing_to_a_protected_workbook_or_for_bad_members(excel, payroll):
    rows = cases.table()
    rows[2][1] = "lots"
    book = excel.open(payroll(Members=rows))
    assert excel.press_again(CALCULATE)[0].startswith("Nothing was calculated. 1 to mend:\n\nPayroll.xlsx")
    excel.opened[0].unlink()
    book.Protect("secret", True)
    assert "turn off Protect Workbook" in excel.press_again(CALCULATE)[0]
    assert len(book.sheets_) == 1


def test_results_that_excel_will_not_take_are_closed_and_deleted(excel, payroll, monkeypatch):
    book = excel.open(payroll())
    books = list(excel.application.workbooks_.books)
    refusal = VBARuntimeError(1004, "Excel cannot insert the sheets into the destination workbook.")
    monkeypatch.setattr("pyopenvba.apps.excel._sheet_copy.copy_sheet", Mock(side_effect=refusal))
    assert excel.press_again(CALCULATE)[0].startswith("Excel could not add the results to Payroll.xlsx")
    assert (excel.application.workbooks_.books, len(book.sheets_)) == (books, 1)


def test_calculate_asks_for_an_old_xls_to_be_saved_anew(tmp_path):
    message, _ = buttons.calculate(str(cases.save_xlsx(tmp_path / "snapshot.tmp")), "Old.xls", "")
    assert message.startswith("Nothing was calculated. Old.xls: save it as an Excel Workbook")
    assert not list(tmp_path.iterdir())


def test_the_pack_and_pdf_statements_take_the_letterhead_from_the_sheet(excel, payroll, windows, tmp_path):
    (logo := tmp_path / "Łódź.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="3"/>'
    )
    settings = [
        ["employer_name", "Made-up Łódź 東"],
        ["employer_logo", f'"{windows.path(logo)}"'.replace("\\", "/")],
    ]
    members, pack = payroll(Members=cases.table(), Assumptions=settings), tmp_path / "Conseil d'été.pdf"
    (message,) = excel.press(PACK, members, pack)
    assert message.startswith("Wrote the board pack of run ")
    assert "Warning: The font lacks 東" in message
    assert "Made-up Łódź" in (said := reading.pages(pack)[0])
    assert f"worth about {sum(cases.AT_100) / 1e6:.2f} million" in said
    assert "exists already" in excel.press(PACK, members, pack)[0]
    excel.press(PDF_STATEMENTS, members, tmp_path / "out")
    assert f"Your top-up is {cases.AT_100[1]:,.2f}." in reading.text(tmp_path / "out" / "statement-0002.pdf")


def test_compare_gives_the_steps_from_the_workbook_chosen_to_the_open_one(excel, payroll, tmp_path):
    excel.application.to_open = cases.save_xlsx(tmp_path / "March é.xlsx", Members=cases.table())
    members = payroll(Members=cases.table()[:3] + cases.table()[4:])
    (message,) = excel.press(COMPARE, members, tmp_path / "why.xlsx")
    assert f"The total top-up fell by {cases.AT_100[2]:,.2f}" in message
    assert excel.opened == [tmp_path / "why.xlsx"]
    assert (tmp_path / "why-input.xlsx").read_bytes() == members.read_bytes()
    excel.application.to_open = tmp_path / "gone.xlsx"
    (message,) = excel.press(COMPARE, members, tmp_path / "other.xlsx")
    assert message.startswith("Nothing was compared.")
    assert "gone.xlsx: there is no such file" in message


def test_statements_go_to_the_folder_chosen(excel, payroll, tmp_path):
    (folder := tmp_path / "Relevés").mkdir()
    (message,) = excel.press(STATEMENTS, payroll(Members=cases.table()[:3]), folder)
    assert message.startswith("Wrote a statement for each member in ")
    assert sorted(path.name for path in folder.iterdir()) == ["statement-0001.xlsx", "statement-0002.xlsx"]
    page = stored(folder / "statement-0002.xlsx").active
    assert cases.AT_100[1] in [cell for row in page.values for cell in row]
    (message,) = excel.press(STATEMENTS, payroll(Members=cases.table()[:2]), folder)
    assert message.startswith("No statement was written.")
    assert "such as statement-0002.xlsx" in message


def test_new_workbook_writes_and_opens_the_first_template_and_overwrites_nothing(excel, tmp_path):
    path = tmp_path / "Fonds é.xlsx"
    assert (excel.press(NEW, save_as=path), excel.opened) == ([], [path])
    written = path.read_bytes()
    assert load_workbook(path, read_only=True).properties.title == TEMPLATES[0].title
    assert "this exists already" in excel.press(NEW, save_as=path)[0]
    assert "end its name with .xlsm" in excel.press(NEW, save_as=tmp_path / "Fonds.csv")[0]
    assert (path.read_bytes(), excel.opened) == (written, [path])


def test_a_new_workbook_named_xlsm_has_the_functions(tmp_path, monkeypatch):
    monkeypatch.setattr("xlpension._set_up.catalogue.TEMPLATES", [decision.TEMPLATE])
    assert door.new_workbook("", "", str(path := tmp_path / "Fund.XLSM")) == ["", str(path)]
    assert read_binding(path).functions == set(udfs.__all__)
