"""From a payroll to a payment file in Chromium, offline and from file://, beside the commands."""

import json
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from tests import cases
from tests.page.payroll import edited_payroll
from tests.page.visit import command, csv_by_command
from tests.pdf import reading as pdf
from tests.top_ups.answering import fill_in

FLAGS = ["--basis", "za-2027", "--set", "transfer_date=2027-03-01", "--budget", 10_000_000]
REPLIES = [["Employee No", "Decision"], ["00101", "Accept"], ["00103", "Decline"], ["00104", "Yes"]]
STORED = """async () => ({
  local: localStorage.length,
  session: sessionStorage.length,
  cookies: document.cookie,
  databases: await indexedDB.databases(),
})"""


def numbers_in(workbook):
    book = CalamineWorkbook.from_path(workbook)
    numbers = {}
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name, load_merged_cells=False).to_python()
        numbers[name] = [cell for row in rows for cell in row if type(cell) is float]
    return numbers


def assert_same_figures(by_page, by_command):
    ours, theirs = numbers_in(by_page), numbers_in(by_command)
    assert list(ours) == list(theirs)
    assert any(theirs.values())
    for sheet, numbers in theirs.items():
        # The last digits of a power differ between a browser and the machine.
        assert ours[sheet] == pytest.approx(numbers, rel=1e-11, abs=1e-6), sheet


def unzipped(archive, folder):
    with zipfile.ZipFile(archive) as files:
        files.extractall(folder)
    return folder


def texts_in(folder):
    return {path.name: pdf.text(path) for path in folder.iterdir()}


def test_from_a_payroll_to_a_payment_file(open_the_page, tmp_path):
    user = open_the_page()
    assert "Nothing leaves this machine" in user.page.get_by_role("banner").inner_text()
    assert "Starting the engine" in user.page.get_by_role("contentinfo").inner_text()
    user.check_the_look()

    # The file is chosen while the engine is still starting.
    payroll = edited_payroll(tmp_path / "payroll.csv", ("455000", "45x000"), ("Annual Salary", "Xyz"))
    user.load("Member file", payroll)
    user.check_the_look()
    user.choose("Use column G Xyz as", "salary")
    assert "payroll.csv, row 6, column G (salary): '45x000' is not a number. Enter one" in user.text

    user.go_to("Assumptions")
    user.choose("Basis", "za-2027")
    user.check_the_look()
    user.type("Transfer date", "2027-03-01")

    user.go_to("Queries")
    user.check_the_look()
    user.press("Right: 00109 J11")
    answers = fill_in(user.download("Download the queries"), tmp_path / "answers.xlsx", {"00104": 455_000})
    user.load("Query workbook, filled in", answers)
    assert user.figures[:2] == ["100.00%", "R 13,828,792.61"]

    user.go_to("Result")
    user.type("Budget", "10 000 000")
    assert user.figures[:2] == ["91.19%", "R 10,000,000.00"]
    user.type("Member's id or name", "00101")
    assert "2,676,188.33" in user.text
    user.check_the_look()

    flags = [*FLAGS, "--answers", answers]
    documents = ["-o", tmp_path / "report.xlsx", "--pack", tmp_path / "pack.pdf"]
    as_pdf = ["--statement-format", "pdf"]
    command("allocate", payroll, *flags, *documents, "--statements", tmp_path / "statements", *as_pdf)
    user.go_to("Documents")
    assert user.download("Top-ups as CSV").read_bytes() == csv_by_command(payroll, *flags)
    assert pdf.text(user.download("Board pack")) == pdf.text(tmp_path / "pack.pdf")
    assert_same_figures(user.download("Board report"), tmp_path / "report.xlsx")
    statements = unzipped(user.download("Statements in PDF"), tmp_path / "unzipped")
    assert texts_in(statements) == texts_in(tmp_path / "statements")
    saved = user.download("Save the work")
    assert csv_by_command(saved) == csv_by_command(payroll, *flags)

    older = tmp_path / "older.xlsx"
    older.write_bytes(cases.LIFE_EXAMPLE.read_bytes())
    user.load("Earlier run", older)
    command("compare", older, saved, "-o", tmp_path / "comparison.xlsx")
    assert_same_figures(user.download("Download the comparison"), tmp_path / "comparison.xlsx")
    user.check_the_look()

    user.go_to("Offer")
    # The button is pressed straight from the field, as people do.
    user.field("Date for replies").fill("2099-02-15")
    offer = user.download("Make the offer")
    offered = ["--reply-by", "2099-02-15", "-o", tmp_path / "offer.xlsx", "--statements", tmp_path / "forms"]
    made = json.loads(command("offer", payroll, *flags, *offered, "--json").stdout)
    assert offer.name == f"offer-{made['offer']}.xlsx"
    forms = unzipped(user.download("Option forms in Excel"), tmp_path / "unzipped-forms")
    for form in (tmp_path / "forms").iterdir():
        assert_same_figures(forms / form.name, form)
    user.check_the_look()

    user.go_to("Payment")
    replies = cases.save_csv(tmp_path / "replies.csv", REPLIES)
    user.load("Offer to pay", offer)
    user.load("Replies", replies)
    user.type("Day of payment", "2027-06-30")
    user.type("Interest", "8%")
    user.choose("If there is no reply", "stay")
    terms = ["--elections", replies, "--paid-on", "2027-06-30", "--interest", "8%", "--no-reply", "stay"]
    settled = command("settle", tmp_path / "offer.xlsx", *terms, "--csv", "-", "-o", tmp_path / "paid.xlsx")
    assert user.download("Download the payment file").read_bytes() == settled.stdout_bytes
    assert_same_figures(user.download("Download the settlement report"), tmp_path / "paid.xlsx")
    user.check_the_look()

    assert user.requests == [user.address]
    assert user.errors == []
    assert user.page.evaluate(STORED) == {"local": 0, "session": 0, "cookies": "", "databases": []}
