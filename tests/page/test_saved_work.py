"""Saved work gives the same cents on the page, on the command line and from the ribbon."""

import re
import shutil

import pytest
from openpyxl import load_workbook

from tests import cases
from tests.page.payroll import (
    PAYROLL,
    ZA,
    ZA_FLAGS,
    answer_everything,
    edited_payroll,
    payroll_rows,
    untidy_workbook,
)
from tests.page.visit import Visit, command, csv_by_command
from tests.top_ups.answering import fill_in, listed
from xlpension._top_ups import buttons

AGES = range(20, 111)
TABLES = {
    "benefits": [["From", "Accrual rate", "Gratuity rate"], ["", "1/80", "3/80"], ["2015-04-01", "1/54", 0]],
    "salary_scale": [[age, 1 + age / 100] for age in range(18, 66)],
    "improvement": [["Age", "Improvement"], *([age, "1%"] for age in range(111))],
    "bands": [["From age", "Rate"], [18, "2%"], [50, "9%"]],
    "exits": [["Age", "Withdrawal"], *([age, 0.02] for age in range(18, 66))],
    "tax_table": [["Kind", "From", "Rate"], ["income", 0, "20%"], ["lump sum", 0, "10%"]],
}


def life_table(path, scale, ages=AGES):
    rates = [[age, round(min(scale * 1.1**age, 1), 6)] for age in ages]
    return cases.save_csv(path, [["Age", "qx"], *rates])


def reopened(saved, tmp_path):
    visit = Visit(tmp_path / "later")
    visit.load("members", saved)
    return visit


@pytest.fixture
def untidy(visit, tmp_path):
    visit.load("members", untidy_workbook(tmp_path / "fund.xlsx"))
    answer_everything(visit)
    visit.set(budget="R 10 000 000", employer_name="=1+1")
    return visit


def test_the_page_and_the_command_read_back_all_the_work(untidy, tmp_path):
    assert untidy.view["is_unsaved"]
    saved = untidy.save()
    assert saved.name == "fund-work.xlsx"
    assert "are not in it: 'Letter'" in untidy.message["lines"][0]
    assert not untidy.view["is_unsaved"]

    later = reopened(saved, tmp_path)
    expected = csv_by_command(PAYROLL, *ZA_FLAGS, "--set", "fund_return=9%", "--budget", 1e7)
    assert later.csv == untidy.csv == csv_by_command(saved) == expected
    assert later.lines("Summary") == untidy.lines("Summary")
    assert "hidden" in later.text("queries")
    assert later.field("Employer's name")["value"] == "=1+1"
    assert [later.field(f"Use column {letter} Note as")["value"] for letter in "KL"] == ["ignore", ""]
    assert "Scenarios read beside the assumptions: Gloomy." in later.text("result")
    assert later.save().name == "fund-work.xlsx"

    untidy.set(budget="9000000")
    assert untidy.view["is_unsaved"]


def test_the_ribbon_uses_the_saved_answers(untidy, tmp_path):
    snapshot = shutil.copy(untidy.save(), tmp_path / "snapshot.tmp")
    message, _, _ = buttons.calculate(str(snapshot), "fund-work.xlsx", "")
    assert f"{untidy.figures[0]} of the pension" in message
    assert "1 accepted, 1 corrected" in message


def test_it_is_read_the_same_once_a_spreadsheet_has_saved_it_again(untidy, libreoffice):
    (resaved,) = libreoffice(untidy.save())
    assert csv_by_command(resaved) == untidy.csv


def test_the_members_cells_are_kept_as_they_were(untidy):
    staff = load_workbook(untidy.save())["Staff"]
    assert [(staff[cell].value, staff[cell].data_type) for cell in ("A3", "K3", "G3")] == [
        ("00101", "s"),
        ("=x", "s"),
        (720_000, "n"),
    ]
    assert staff["G4"].data_type == "e"
    assert f"{staff['E3'].value:%d/%m/%Y}" == "14/03/1969"


def test_a_saved_answer_can_be_changed_later(untidy, tmp_path):
    later = reopened(untidy.save(), tmp_path)
    later.type("Answer for 00102 G4", "")
    assert later.figures == []
    later.press("Leave out", about="00102")
    assert b"00102" not in csv_by_command(later.save())


def test_a_query_workbook_takes_the_place_of_the_saved_answers_and_carries_them_on(untidy, tmp_path):
    saved = untidy.save()
    command("allocate", saved, "--queries", tmp_path / "queries.xlsx")
    assert ("00102", "540000") in listed(tmp_path / "queries.xlsx", "Queries", "Member", "Answer")
    filled = fill_in(tmp_path / "queries.xlsx", tmp_path / "filled.xlsx", {"00109": "leave out"})
    result = command("allocate", saved, "--answers", filled, "--csv", "-")
    assert "The answers that are saved in fund-work.xlsx were not used" in result.stderr
    assert ["00102" in result.stdout, "00109" in result.stdout] == [True, False]


def test_saved_work_can_give_its_assumptions_and_answers_to_another_payroll(with_payroll):
    with_payroll.press("Leave out", about="00109")
    saved = with_payroll.save()
    assert csv_by_command(PAYROLL, "--assumptions", saved, "--answers", saved) == with_payroll.csv


def test_work_that_is_not_finished_can_be_saved(visit, tmp_path):
    visit.load("members", edited_payroll(tmp_path / "payroll.csv", ("455000", "45x000")))
    visit.set(salary_is="actual")
    later = reopened(visit.save(), tmp_path)
    later.type("Answer for 00104 G6", "455000")
    assert "until you choose a basis" in later.notices
    later.set(**ZA)
    assert (later.csv, later.status("queries")) == (csv_by_command(PAYROLL, *ZA_FLAGS), "None open")


@pytest.mark.parametrize("name", TABLES)
def test_a_table_that_was_loaded_is_used_and_saved(with_payroll, tmp_path, name):
    table = cases.save_csv(tmp_path / "table.csv", TABLES[name])
    without_it = command("allocate", PAYROLL, *ZA_FLAGS, "--json").stdout
    flags = [*ZA_FLAGS, f"--{name.replace('_', '-')}", table]
    with_payroll.load(name, table)
    saved = with_payroll.save()
    assert with_payroll.csv == csv_by_command(saved) == csv_by_command(PAYROLL, *flags)

    def employers_costs(printed):
        return printed.partition('"employer"')[2]

    as_saved = employers_costs(command("allocate", saved, "--json").stdout)
    assert as_saved == employers_costs(command("allocate", PAYROLL, *flags, "--json").stdout)
    assert as_saved != employers_costs(without_it)


@pytest.mark.parametrize("mens_ages", [AGES, range(18, 121)])
def test_a_pair_of_life_tables_is_used_and_saved(with_payroll, tmp_path, mens_ages):
    women = life_table(tmp_path / "women.csv", 0.00003)
    men = life_table(tmp_path / "men.csv", 0.00005, mens_ages)
    with_payroll.load("mens_life_table", men)
    assert "needs the women's too" in with_payroll.notices
    with_payroll.load("life_table", women)
    flags = ["--mortality", f"female={women}", "--mortality", f"male={men}"]
    assert (
        with_payroll.csv == csv_by_command(with_payroll.save()) == csv_by_command(PAYROLL, *ZA_FLAGS, *flags)
    )


@pytest.mark.parametrize("has_its_own_file", [True, False])
def test_one_of_several_life_tables_is_chosen_and_saved(visit, tmp_path, has_its_own_file):
    rates = {"Light": 0.00003, "Heavy": 0.00005}
    rows = [["Age", *(f"{name} qx" for name in rates)]]
    rows += [[age, *(round(min(scale * 1.1**age, 1), 6) for scale in rates.values())] for age in AGES]
    sheets = {} if has_its_own_file else {"Mortality": rows}
    visit.load("members", cases.save_xlsx(tmp_path / "fund.xlsx", Members=payroll_rows(), **sheets))
    visit.set(**ZA)
    if has_its_own_file:
        visit.load("life_table", cases.save_csv(tmp_path / "two tables.csv", rows))
    assert "type one of these in “Which life table”" in visit.notices
    assert str(tmp_path) not in visit.text()
    visit.type("Which life table", re.findall(r"#Heavy\S*", visit.notices)[0])
    heavy = life_table(tmp_path / "heavy.csv", rates["Heavy"])
    assert (
        visit.csv == csv_by_command(visit.save()) == csv_by_command(PAYROLL, *ZA_FLAGS, "--mortality", heavy)
    )


@pytest.mark.parametrize("name", ["conversion.xlsx", "top-up-schedule.xlsx"])
def test_a_template_is_saved_without_its_results(visit, name):
    visit.load("members", cases.ROOT / "workbooks" / name)
    visit.set(target="90%")
    saved = visit.save()
    assert not {"Results", "Top-ups"} & set(load_workbook(saved, read_only=True).sheetnames)
    assert csv_by_command(saved) == csv_by_command(cases.ROOT / "workbooks" / name, "--target", "90%")


def test_work_is_not_saved_if_a_workbook_would_hide_a_fault(visit, tmp_path):
    # Only a text file's reader can see that a comma has split a value.
    visit.load("members", edited_payroll(tmp_path / "payroll.csv", ("230000,Active,1", "230000,Active,1,5")))
    visit.set(**ZA)
    assert visit.figures == []
    assert visit.ask("save") is None
    assert visit.message["lines"][0].startswith("The work was not saved")
    assert visit.view["is_unsaved"]
