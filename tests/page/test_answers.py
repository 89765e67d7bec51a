"""An answer that is typed on the page does what it would in a query workbook."""

from tests import cases
from tests.page.payroll import PAYROLL, ZA, ZA_FLAGS, edited_payroll, payroll_rows
from tests.page.visit import csv_by_command
from tests.top_ups.answering import fill_in, listed


def test_a_refused_cell_is_mended_in_place(visit, tmp_path):
    visit.load("members", edited_payroll(tmp_path / "payroll.csv", ("455000", "45x000")))
    visit.set(**ZA)
    assert "payroll.csv, row 6, column G (salary): '45x000' is not a number." in visit.notices

    visit.type("Answer for 00104 G6", "ask payroll")
    (error,) = visit.field("Answer for 00104 G6")["errors"]
    assert error.endswith("An answer is right, leave out or the corrected value.")
    visit.type("Answer for 00104 G6", "455 000")
    assert visit.csv == csv_by_command(PAYROLL, *ZA_FLAGS)
    assert listed(visit.download("Board report"), "Answers", "Member", "Before", "After") == [
        ("00104", "45x000", "455000")
    ]


def test_a_member_is_left_out_and_taken_back(with_payroll):
    everyone = with_payroll.csv
    with_payroll.press("Leave out", about="00109")
    assert with_payroll.csv.splitlines() == [row for row in everyone.splitlines() if b"00109" not in row]
    with_payroll.type("Answer for 00109 J11", "")
    assert (with_payroll.csv, with_payroll.status("queries")) == (everyone, "1 open")


def test_an_answer_follows_its_member_into_a_corrected_file_or_lapses(with_payroll, tmp_path):
    with_payroll.press("Right", about="00109")
    title, headings, *members = payroll_rows()
    with_payroll.load("members", cases.save_csv(tmp_path / "sorted.csv", [title, headings, *members[::-1]]))
    assert with_payroll.status("queries") == "None open"

    with_payroll.load("members", edited_payroll(tmp_path / "changed.csv", ("0.6", "0.5")))
    assert with_payroll.status("queries") == "1 open"
    assert "was not used, since FTE was '0.6', and is now '0.5'" in with_payroll.text("queries")


def test_a_column_is_named_and_a_code_is_given_its_meaning(visit, tmp_path):
    payroll = edited_payroll(tmp_path / "payroll.csv", ("Annual Salary", "Xyz"), ("Resigned", "Z9"))
    visit.load("members", payroll)
    visit.set(**ZA)
    visit.type("Use column G Xyz as", "salary")
    visit.type("Meaning of Z9 under Status", "left")
    assert visit.csv == csv_by_command(PAYROLL, *ZA_FLAGS)


def test_one_answer_serves_every_member_of_a_line_for_several(visit, tmp_path):
    _, headings, *_ = payroll_rows()
    members = []
    for number in range(1, 46):
        dates = [
            f"{1970 + number % 9}-03-{1 + number % 28:02}",
            f"2001-{1 + number % 12:02}-{1 + number % 27:02}",
        ]
        amounts = [700_000 + 100 * number, 2_500_000 + 100 * number]
        members.append([f"{number:03}", f"Made-up {number}", "Works", "F", *dates, *amounts, "Active", 0.5])
    visit.load("members", cases.save_csv(tmp_path / "payroll.csv", [headings, *members]))
    visit.set(**ZA)
    assert "Lines 1 to 20 of 45" in visit.text("queries")
    visit.press("Later lines")
    visit.press("Later lines")
    visit.press("Leave out", about="045")
    visit.press("All: right")
    assert visit.lines("Summary")["Answers"] == "44 accepted, 1 left out"
    assert visit.status("queries") == "None open"
    visit.press("Clear these answers")
    assert "Answers" not in visit.lines("Summary")


def test_payrolls_answers_are_loaded_and_keep_those_given_already(visit, tmp_path):
    payroll = edited_payroll(tmp_path / "payroll.csv", ("455000", "45x000"), ("Annual Salary", "Xyz"))
    visit.load("members", payroll)
    visit.set(**ZA)
    visit.type("Use column G Xyz as", "salary")
    visit.press("Right", about="00109")
    filled = fill_in(visit.download("Download the queries"), tmp_path / "filled.xlsx", {"00104": 455_000})
    visit.load("answers", filled)
    assert (
        visit.csv
        == csv_by_command(payroll, *ZA_FLAGS, "--answers", filled)
        == csv_by_command(PAYROLL, *ZA_FLAGS)
    )
    assert visit.lines("Summary")["Answers"] == "1 accepted, 1 corrected"
    assert not visit.notices


def test_the_user_is_told_if_what_they_typed_overrides_payrolls_answer(with_payroll, tmp_path):
    with_payroll.press("Right", about="00109")
    queries = with_payroll.download("Download the queries")
    with_payroll.load("answers", fill_in(queries, tmp_path / "filled.xlsx", {"00109": "leave out"}))
    assert "takes the place of 1 answer in filled.xlsx" in with_payroll.notices
    assert b"00109" in with_payroll.csv
    with_payroll.press("Use the file's answers")
    assert b"00109" not in with_payroll.csv


def test_the_engine_can_be_started_again_without_losing_anything(with_payroll):
    with_payroll.set(budget="10000000")
    with_payroll.press("Leave out", about="00109")
    before = with_payroll.view
    with_payroll.restart()
    assert with_payroll.view == before
