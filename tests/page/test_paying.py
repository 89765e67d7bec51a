"""The page's documents, offer and payment file are those of the commands."""

import json
import zipfile

import pytest

from tests import cases
from tests.page.payroll import PAYROLL, ZA, ZA_FLAGS, edited_payroll
from tests.page.visit import Visit, command
from tests.pdf import reading as pdf
from xlpension._page.steps import documents

OFFER_FLAGS = [*ZA_FLAGS, "--set", "salary_is=actual", "--budget", 1e7, "--reply-by", "2099-02-15"]
REPLIES = [["Employee No", "Decision"], ["00101", "Accept"], ["00102", "Yes"], ["00103", "Decline"]]


@pytest.fixture
def offered(with_payroll):
    with_payroll.set(salary_is="actual", budget="10000000", reply_by="2099-02-15")
    with_payroll.type("Use column J FTE as", "ignore")
    return with_payroll.download("Make the offer")


@pytest.fixture
def paying(offered, tmp_path):
    """A later visit, with nothing but the offer and the replies."""
    visit = Visit(tmp_path / "later")
    visit.load("offer", offered)
    visit.load("replies", cases.save_csv(tmp_path / "replies.csv", REPLIES))
    return visit


def fill_in_the_terms(visit, day="2027-06-30"):
    for label, text in {"Day of payment": day, "Interest": "8%", "If there is no reply": "stay"}.items():
        visit.type(label, text, "payment")


def test_the_zip_has_the_statements_that_the_command_writes(with_payroll, tmp_path):
    command("allocate", PAYROLL, *ZA_FLAGS, "--statements", tmp_path / "out", "--statement-format", "pdf")
    with zipfile.ZipFile(with_payroll.download("Statements in PDF")) as archive:
        archive.extractall(tmp_path / "unzipped")
    by_command, by_page = (
        {path.name: pdf.text(path) for path in (tmp_path / folder).iterdir()}
        for folder in ("out", "unzipped")
    )
    assert by_page == by_command
    assert len(by_page) == 11


def test_too_many_statements_are_refused_at_the_stated_limit(with_payroll, monkeypatch):
    monkeypatch.setattr(documents, "MOST_STATEMENTS", 10)
    assert with_payroll.press("Statements in Excel") is None
    assert "makes up to 10 statements, and this fund has 11" in with_payroll.message["lines"][0]


def test_a_logo_is_used_and_must_be_loaded_again_with_saved_work(with_payroll, tmp_path):
    logo = tmp_path / "logo.svg"
    logo.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>'
    )
    with_payroll.load("employer_logo", logo)
    assert b"/Subtype/Image" in with_payroll.download("Board pack").read_bytes()

    later = Visit(tmp_path / "later")
    later.load("members", with_payroll.save())
    assert later.press("Board pack") is None
    assert later.message["lines"][0].endswith("Load it in step 5, Documents.")
    later.type("Logo named in your file", "")
    assert b"/Subtype/Image" not in later.download("Board pack").read_bytes()


def test_no_offer_is_made_while_anything_is_open(visit, tmp_path):
    visit.load("members", edited_payroll(tmp_path / "payroll.csv", ("Department", "Xyz")))
    visit.set(**ZA)
    links = [link["label"] for link in visit.blocks("StepLink", step="offer")]
    assert links == ["Answer 1 query in step 2, Queries", "Confirm 1 unused column in step 1, Members"]
    assert not any(button["is_available"] for button in visit.blocks("Button", step="offer"))
    assert visit.ask("download_offer") is None
    assert ["--" in problem for problem in visit.message["lines"]] == [False, False]


def test_the_offer_and_its_forms_are_the_commands(with_payroll, offered, tmp_path):
    made = json.loads(command("offer", PAYROLL, *OFFER_FLAGS, "-o", tmp_path / "offer.xlsx", "--json").stdout)
    assert offered.name == f"offer-{made['offer']}.xlsx"
    with zipfile.ZipFile(with_payroll.download("Option forms in PDF")) as archive:
        first_form = archive.extract(archive.namelist()[0], tmp_path)
    assert made["offer"] in pdf.text(first_form)


def test_an_offer_is_revised_from_a_corrected_file(with_payroll, offered, tmp_path):
    corrected = edited_payroll(tmp_path / "corrected.csv", ("455000", "495000"))
    with_payroll.load("members", corrected)
    with_payroll.load("earlier_offer", offered)
    revised = with_payroll.download("Make the revised offer")
    printed = command("offer", corrected, "--revise", offered, "-o", tmp_path / "revised.xlsx", "--json")
    assert revised.name == f"offer-{json.loads(printed.stdout)['offer']}.xlsx"
    assert "'00104' is corrected" in with_payroll.text("offer")


def test_the_payment_file_is_the_commands(paying, offered, tmp_path):
    assert "The day of payment is not given. Fill in “Day of payment”." in paying.text("payment")
    assert "--" not in paying.text("payment")
    fill_in_the_terms(paying, day="2027-02-01")
    assert "is before the transfer" in paying.field("Day of payment")["errors"][0]

    fill_in_the_terms(paying)
    terms = ["--paid-on", "2027-06-30", "--interest", "8%", "--no-reply", "stay"]
    by_command = command("settle", offered, "--elections", tmp_path / "replies.csv", *terms, "--csv", "-")
    assert paying.download("Download the payment file").read_bytes() == by_command.stdout_bytes
    assert paying.lines("The payment")["Control totals"] in by_command.stderr
    assert paying.download("Download the settlement report").suffix == ".xlsx"


def test_nobody_is_paid_twice_without_a_warning(paying, tmp_path):
    fill_in_the_terms(paying)
    first = paying.download("Download the payment file")
    paying.download("Download the payment file")
    assert not paying.message["lines"]

    paying.load("replies", cases.save_csv(tmp_path / "late.csv", [*REPLIES, ["00104", "Accept"]]))
    fill_in_the_terms(paying, day="2027-07-31")
    paying.download("Download the payment file")
    assert paying.message["lines"][0].startswith(f"{first.name} was downloaded for this offer")

    paying.load("paid", first)
    _, row = paying.download("Download the payment file").read_text(encoding="utf-8").splitlines()
    assert "00104" in row
