"""The forms follow the declarations, and each problem is shown where it can be mended."""

import dataclasses
import re
import typing

import pytest

from tests import cases
from tests.page.payroll import PAYROLL, ZA, ZA_FLAGS, edited_payroll
from tests.page.visit import csv_by_command
from tests.top_ups.runs import DATED, saved
from xlpension._page import blocks
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES


def test_every_setting_and_table_can_be_given(with_payroll):
    fields = {field["key"] for field in with_payroll.blocks("Field")}
    slots = {slot["slot"] for slot in with_payroll.blocks("FileSlot")}
    assert {name for name in MODEL.definitions if f"setting:{name}" not in fields} == {"employer_logo"}
    assert slots > {"employer_logo", "tax_table", "life_table", *(table.name for table in SCHEME_TABLES)}


def test_the_pages_types_have_the_fields_of_the_blocks():
    protocol = (cases.ROOT / "scripts/release/browser/src/protocol.ts").read_text(encoding="utf-8")
    for block in typing.get_args(blocks.Block):
        body = re.search(rf"export interface {block.__name__} {{\n(.*?)\n}}", protocol, re.DOTALL)[1]
        declared = re.findall(r"^  (\w+):", body, re.MULTILINE)
        assert declared == ["kind", *(field.name for field in dataclasses.fields(block))]


def test_a_blank_field_shows_the_basis_s_value_and_says_if_it_has_no_effect(with_payroll):
    assert with_payroll.field("Fund return")["if_blank"] == "9.5%"
    assert (
        with_payroll.field("Years of pension")["note"]
        == "It has no effect while “Term of the pension” is life."
    )
    with_payroll.type("Basis", "uk-2027")
    assert with_payroll.field("Fund return")["if_blank"] == "6%"


def test_a_blank_field_shows_what_the_users_own_table_makes_of_it(with_payroll, tmp_path):
    assert with_payroll.field("Age rating")["if_blank"] == "-3"
    rates = [["Age", "qx"], *([age, age / 200] for age in range(20, 111))]
    with_payroll.load("life_table", cases.save_csv(tmp_path / "lives.csv", rates))
    assert with_payroll.field("Age rating")["if_blank"] == "0"
    field = with_payroll.field("Life table")
    assert (field["if_blank"], field["note"]) == ("own", "The table that you have loaded decides this.")


def test_a_setting_that_settles_a_query_is_offered_beside_it(with_payroll):
    with_payroll.type("Part-time salaries", "actual", step="queries")
    assert with_payroll.status("queries") == "None open"


def test_each_fault_stands_beside_its_field(with_payroll):
    with_payroll.set(fund_fee="7.5", budget="lots", transfer_date="", data_date="soon")
    assert with_payroll.figures == []
    assert "Write 7.5% or 0.075" in with_payroll.field("Fee on the fund")["errors"][0]
    assert with_payroll.field("Budget")["errors"][0].startswith("'lots' is not a number")
    assert with_payroll.field("Transfer date")["errors"] == [
        "Dates need a transfer date. Fill in Transfer date."
    ]
    assert with_payroll.field("Date of the data")["errors"]
    assert [with_payroll.status(step) for step in ("assumptions", "result", "documents")] == ["To mend"] * 3
    assert [
        group["heading"]
        for group in with_payroll.blocks("Group")
        if group["is_folded"] and group["has_errors"]
    ] == ["The new fund"]


def test_a_budget_that_cannot_pay_the_floor_is_refused_beside_the_budget(with_payroll):
    with_payroll.set(minimum_top_up="1000", budget="5")
    assert "cannot pay the minimum_top_up" in with_payroll.field("Budget")["errors"][0]
    with_payroll.set(budget="11000")
    assert with_payroll.figures[1] == "R 11,000.00"


def test_a_workbooks_value_can_be_typed_over_cleared_and_brought_back(visit, tmp_path):
    workbook = saved(tmp_path / "fund.xlsx", DATED, ZA | {"fund_return": 0.085, "budget": 1e6})
    plain = saved(tmp_path / "plain.xlsx", DATED, ZA)
    visit.load("members", workbook)
    assert [visit.field(label)["value"] for label in ("Fund return", "Budget")] == ["8.5%", "1,000,000"]

    visit.set(fund_return="9%", budget="")
    assert visit.csv == csv_by_command(plain, "--set", "fund_return=9%")
    assert "takes the place of your file's value for: Fund return, Budget." in visit.notices
    visit.set(fund_return="")
    assert visit.csv == csv_by_command(plain)
    visit.press("Use the file's values")
    assert visit.csv == csv_by_command(workbook)
    assert not visit.notices


def test_a_workbooks_bad_value_can_be_mended_on_the_page(visit, tmp_path):
    visit.load("members", saved(tmp_path / "fund.xlsx", DATED, ZA | {"fund_return": "high"}))
    field = visit.field("Fund return")
    assert (field["value"], len(field["errors"])) == ("high", 1)
    visit.set(fund_return="9%")
    assert visit.csv == csv_by_command(saved(tmp_path / "mended.xlsx", DATED, ZA | {"fund_return": 0.09}))


def test_a_file_of_assumptions_comes_between_the_workbook_and_the_fields(visit, tmp_path):
    workbook = saved(tmp_path / "fund.xlsx", DATED, ZA | {"fund_return": 0.08, "salary_growth": 0.04})
    (assumptions := tmp_path / "basis.toml").write_text("fund_return = 0.09\nsalary_growth = 0.05\n")
    visit.load("members", workbook)
    visit.load("assumptions", assumptions)
    visit.set(salary_growth="6%")
    assert visit.field("Fund return")["value"] == "9%"
    assert visit.csv == csv_by_command(workbook, "--assumptions", assumptions, "--set", "salary_growth=6%")


@pytest.mark.parametrize(
    ("replacements", "cure"),
    [
        ([("Annual Salary", "Xyz")], "or name it under Use as in step 1, Members."),
        ([("Transfer Amount", "Xyz")], "or name their column under Use as in step 1, Members."),
        ([("Birth Date", "Xyz")], "or choose date_of_birth or age for it under Use as"),
        ([("Date Joined Fund", "Xyz")], "or choose date_joined for it under Use as"),
        (
            [("Annual Salary,Transfer Amount", "Transfer Amount,Annual Salary")],
            "swap their uses under Use as",
        ),
        ([("Resigned", "Z9")], "under What each code means in step 1, Members"),
        ([("Department", "Annual Salary")], "under Use as"),
    ],
)
def test_a_cure_names_the_pages_fields_and_no_flag(visit, tmp_path, replacements, cure):
    visit.load("members", edited_payroll(tmp_path / "payroll.csv", *replacements))
    visit.set(**ZA)
    assert cure in visit.text()
    assert not re.findall(r".*(?:--[a-z]|workbook's sheet).*", visit.text())


def test_a_files_fault_stands_beside_it_even_before_a_basis_is_chosen(visit, tmp_path):
    (assumptions := tmp_path / "basis.toml").write_text("basis = za-2027\n")
    visit.load("members", PAYROLL)
    visit.load("assumptions", assumptions)
    (slot,) = visit.blocks("FileSlot", step="assumptions")
    assert slot["errors"][0].startswith("basis.toml: this is not valid TOML")
    assert slot["errors"][0] in visit.notices


def test_a_file_that_cannot_be_read_loses_nothing_that_was_typed(with_payroll, tmp_path):
    (damaged := tmp_path / "damaged.xlsx").write_bytes(b"PK\x03\x04 and no more")
    with_payroll.load("members", damaged)
    assert "damaged.xlsx: this is damaged" in with_payroll.notices
    assert with_payroll.ask("save") is None
    with_payroll.load("members", PAYROLL)
    assert with_payroll.csv == csv_by_command(PAYROLL, *ZA_FLAGS)
