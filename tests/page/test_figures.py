"""The page's figures are the command's, and it shows none on a basis that nobody chose."""

import csv
import io
import json

import pytest

from tests import cases
from tests.page.payroll import PAYROLL, ZA, ZA_FLAGS
from tests.page.visit import command, csv_by_command
from tests.top_ups import plain
from tests.top_ups.answering import listed
from tests.top_ups.runs import saved
from xlpension._page import sources
from xlpension._page.steps import result

EXAMPLES = sorted((cases.ROOT / "workbooks").glob("made-up-members-*2027.xlsx"))


@pytest.mark.parametrize("workbook", EXAMPLES, ids=lambda path: path.stem)
def test_a_workbook_that_brings_its_assumptions_shows_the_commands_total_at_once(visit, workbook):
    visit.load("members", workbook)
    summary = json.loads(command("allocate", workbook, "--json").stdout)
    level, total, _ = visit.figures
    assert level == f"{summary['level']:.2%}"
    assert total.endswith(f"{summary['total_top_up']:,.2f}")
    assert visit.csv == csv_by_command(workbook)
    assert not visit.view["is_unsaved"]


def test_the_total_is_that_of_the_plain_calculation(visit, tmp_path):
    visit.load("members", cases.save_csv(tmp_path / "members.csv"))
    visit.type("Basis", "standard")
    assert visit.figures[1] == f"{plain.cost([row[1:] for row in cases.MEMBERS]):,.2f}"


def test_each_new_objective_gives_what_a_whole_run_would(with_payroll):
    flags = {}
    for name, text in [("budget", "10 000 000"), ("target", "85%"), ("confidence", "90%"), ("budget", "")]:
        with_payroll.set(**{name: text})
        flags[f"--{name}"] = text
        given = [word for flag in flags.items() if flag[1] for word in flag]
        printed = command("allocate", PAYROLL, *ZA_FLAGS, *given, "--csv", with_payroll.folder / "x.csv")
        for label, shown in with_payroll.lines("Summary").items():
            assert f"{label:<16}{shown}\n" in printed.stdout
        warnings = [line.removeprefix("Warning: ") for line in printed.stderr.splitlines() if "tax" in line]
        assert [with_payroll.text("result").count(warning) for warning in warnings] == [1]


def test_a_new_budget_does_not_read_the_members_again(with_payroll, monkeypatch):
    monkeypatch.setattr(sources.PageSources, "open_list", lambda *_: pytest.fail("They were read again."))
    with_payroll.set(budget="10000000")
    assert with_payroll.figures[:2] == ["91.19%", "R 10,000,000.00"]


def test_the_chance_and_the_charts_follow_the_budget(with_payroll):
    with_payroll.set(budget="10000000")
    (curve,) = with_payroll.blocks("Curve")
    assert curve["marked"][1] == 10_000_000
    assert dict(map(tuple, curve["points"]))[1.0] == 13_828_792.61
    (dots,) = with_payroll.blocks("Dots")
    assert dots["title"] == "Top-ups lift members aged 55 to 59 most: from 62% to 91% on average"
    assert 45 < float(with_payroll.figures[2].removesuffix("%")) < 55
    with_payroll.set(confidence="90%")
    assert with_payroll.figures[2] == "90.0%"
    with_payroll.set(confidence="", fund_volatility="0")
    assert with_payroll.figures[2] == "Not measured"


def test_a_member_is_found_by_their_id_or_a_part_of_their_name(with_payroll):
    with_payroll.set(confidence="75%")
    rows = csv.DictReader(
        io.StringIO(csv_by_command(PAYROLL, *ZA_FLAGS, "--confidence", "75%").decode("utf-8-sig"))
    )
    expected = next(row for row in rows if row["member_id"] == "00103")
    for wanted in ("00103", "UP c"):
        with_payroll.type("Member's id or name", wanted)
        lines = with_payroll.lines("The member's figures")
        assert lines["Top-up at the transfer"] == f"{float(expected['top_up']):,.2f}"
        assert (
            lines["Share of simulated markets in which they reach 100.00%"]
            == f"{float(expected['chance']):.2%}"
        )
        assert lines["Where they are"] == "made-up-payroll.csv, row 5"
    with_payroll.type("Member's id or name", "made-up")
    assert "These are the first 10 of 11 members." in with_payroll.text("result")
    with_payroll.press("Show", about="00103")
    assert with_payroll.lines("The member's figures") == lines
    with_payroll.type("Member's id or name", "00108")
    assert "No member who is valued has '00108'" in with_payroll.text("result")


@pytest.mark.parametrize("workbook", EXAMPLES, ids=lambda path: path.stem)
def test_any_kind_of_member_can_be_shown(visit, workbook):
    visit.load("members", workbook)
    visit.type("Member's id or name", "00001")
    assert visit.lines("The member's figures")["Member ID"] == "00001"


@pytest.mark.parametrize("assumptions", [{}, {"fund_return": 0.09, "budget": 1000}])
def test_nothing_is_worked_out_on_the_1995_basis_until_it_is_chosen(visit, tmp_path, assumptions):
    members = cases.columns() | {"Status": ["?!x", *["Active"] * 7]}
    visit.load("members", saved(tmp_path / "members.xlsx", members, assumptions))
    assert visit.figures == []
    assert "until you choose a basis" in visit.notices
    assert "18%" not in visit.text()
    assert listed(visit.download("Download the queries"), "Queries", "Top-up at stake") == [(None,)]
    for action in ("download_csv", "download_pack", "download_offer"):
        assert visit.ask(action) is None
        assert "names no basis" in visit.message["lines"][0]

    visit.type("Basis", "standard")
    assert len(visit.figures) == 3
    assert "of 1995" in visit.field("Basis")["note"]


def test_a_workbook_that_gives_all_the_papers_assumptions_needs_no_basis(visit):
    visit.load("members", cases.ROOT / "workbooks" / "top-up-schedule.xlsx")
    assert (len(visit.figures), visit.status("assumptions")) == (3, "Your own")


def test_an_earlier_run_needs_its_own_basis(with_payroll, tmp_path):
    with_payroll.load("earlier_run", cases.save_csv(tmp_path / "old.csv"))
    with_payroll.press("Compare")
    assert with_payroll.message["lines"][0].startswith("old.csv: it names no basis.")


def test_two_runs_are_compared_as_the_command_compares_them(with_payroll):
    with_payroll.press("Keep this run as the earlier one")
    with_payroll.set(fund_return="9%", target="95%")
    with_payroll.press("Compare")
    (earlier,) = with_payroll.files["earlier_run"]
    steps = json.loads(command("compare", earlier, with_payroll.save(), "--json").stdout)["steps"]
    (listing,) = with_payroll.blocks("Listing", step="documents")
    assert [row["cells"][2] for row in listing["rows"]] == [f"{step['amount']:+,.2f}" for step in steps]
    assert len(steps) == 2
    assert with_payroll.download("Download the comparison").suffix == ".xlsx"

    with_payroll.set(target="90%")
    assert not with_payroll.blocks("Listing", step="documents")


def test_running_out_of_memory_is_said_once_and_keeps_the_figures(with_payroll, monkeypatch):
    def run_out(*_):
        raise MemoryError

    monkeypatch.setattr(result, "finish", run_out)
    with_payroll.set(budget="10000000")
    assert with_payroll.figures == ["91.19%", "R 10,000,000.00", "…"]
    with_payroll.ask("finish")
    assert "too little memory" in with_payroll.message["lines"][0]


def test_the_made_up_fund_is_the_shipped_one(visit):
    visit.ask("example")
    assert visit.csv == csv_by_command(cases.ROOT / "workbooks" / "made-up-members-gepf-2027.xlsx")


def test_a_sheet_with_too_many_rows_is_refused_at_the_stated_limit(visit, monkeypatch):
    monkeypatch.setattr(sources, "MOST_ROWS", 13)
    visit.load("members", PAYROLL)
    visit.set(**ZA)
    assert "it has 14 rows, and a browser takes up to 13." in visit.notices
    assert visit.figures == []
