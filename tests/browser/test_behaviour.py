"""How the page takes its input, and keeps a user from a wrong figure.

The tests share one page, since it is slow to start.
"""

import base64
import csv
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from playwright.sync_api import expect

from benchmarks.payroll import write_payroll
from tests import cases
from tests.page.payroll import PAYROLL, edited_payroll
from tests.page.visit import command, csv_by_command
from xlpension._page.frame import MOST_ROWS

FUND = cases.ROOT / "workbooks" / "made-up-members-gepf-2027.xlsx"
FLAGS = ["--basis", "za-2027", "--set", "transfer_date=2027-03-01"]
DROP = """(target, [name, base64]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
  target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def total_by_command(members, *flags):
    printed = command("allocate", members, *flags, "--csv", "-").stdout
    cents = sum(round(float(row["top_up"]) * 100) for row in csv.DictReader(printed.splitlines()))
    return f"R {cents / 100:,.2f}"


@pytest.fixture(scope="module")
def shared_page(open_the_page):
    # It is online, so that only its own policy stands between it and the test's server.
    user = open_the_page(is_offline=False)
    user.wait()
    return user


@pytest.fixture
def user(shared_page):
    """The page with no file. Each test leaves the fields as it found them."""
    shared_page.go_to("Members")
    remove = shared_page.page.get_by_role("button", name="Remove")
    if remove.count():
        remove.click()
        shared_page.wait()
    return shared_page


@pytest.fixture
def on_a_basis(user, tmp_path):
    """The page with the tutorial's payroll, and a file of assumptions that other payrolls can use too."""
    assumptions = tmp_path / "basis.toml"
    assumptions.write_text('basis = "za-2027"\ntransfer_date = 2027-03-01\n')
    user.load("Member file", PAYROLL)
    user.go_to("Assumptions")
    user.load("File of assumptions", assumptions)
    user.go_to("Members")
    yield user
    user.go_to("Assumptions")
    user.press("Remove basis.toml")


def test_the_first_file_input_takes_a_workbook_and_shows_its_total_at_once(user):
    user.page.locator("input[type=file]").first.set_input_files(FUND)
    expect(user.page.get_by_text(total_by_command(FUND), exact=True).first).to_be_visible()
    user.wait()
    assert not user.page.get_by_text("Not saved").is_visible()


def test_a_file_can_be_dropped_anywhere_on_the_first_step(user):
    user.page.locator("h1").evaluate(DROP, [FUND.name, base64.b64encode(FUND.read_bytes()).decode()])
    expect(user.page.locator(".headline")).to_contain_text(total_by_command(FUND))
    user.wait()


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_kinds_of_workbook_are_read(user, libreoffice, kind):
    (workbook,) = libreoffice(FUND, kind=kind)
    user.load("Member file", workbook)
    assert user.figures[1] == total_by_command(FUND)


def test_cells_can_be_pasted(on_a_basis):
    user = on_a_basis
    user.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    cells = PAYROLL.read_text(encoding="utf-8").replace(",", "\t").replace("720000", "R 820,000.00")
    user.page.evaluate("(text) => navigator.clipboard.writeText(text)", cells)
    user.field("Or paste cells from Excel").press("ControlOrMeta+V")
    user.page.get_by_text("pasted cells.txt", exact=True).wait_for()
    user.wait()
    raised = edited_payroll(user.downloads / "raised.csv", ("720000", "820000"))
    assert user.figures[1] == total_by_command(raised, *FLAGS)


def test_a_users_text_stays_text(on_a_basis, tmp_path):
    user = on_a_basis
    markup = "<img src=x onerror=alert(1)><b>Ann</b>"
    replacements = [("Made-up I", markup), ("Department", "</td><i>Team</i>")]
    user.load("Member file", edited_payroll(tmp_path / "<u>payroll.csv", *replacements))
    assert "</td><i>Team</i>" in user.text
    user.go_to("Queries")
    assert markup in user.text
    assert user.page.locator("img, b, i, u").count() == 0


def test_it_can_be_used_by_keyboard_alone(user):
    keyboard = user.page.keyboard

    def tab_to(control):
        for _ in range(200):
            if control.evaluate("(control) => control === document.activeElement"):
                assert control.evaluate("(control) => getComputedStyle(control).outlineStyle") == "solid"
                return
            keyboard.press("Tab")
        pytest.fail("The Tab key never reaches it.")

    steps = user.page.get_by_role("navigation")
    keyboard.press("Tab")
    tab_to(user.button("Try a made-up fund"))
    keyboard.press("Enter")
    expect(user.page.locator(".headline")).to_be_visible()
    tab_to(steps.get_by_role("button", name="Result"))
    keyboard.press("Enter")
    tab_to(user.field("Budget"))
    keyboard.type("100000000\n")
    user.wait()
    assert user.figures[:2] == ["96.29%", "R 100,000,000.00"]
    expect(user.field("Budget")).to_be_focused()
    tab_to(steps.get_by_role("button", name="Documents"))
    keyboard.press("Space")
    tab_to(user.button("Top-ups as CSV"))
    with user.page.expect_download() as coming:
        keyboard.press("Enter")
    assert coming.value.path().read_bytes() == csv_by_command(FUND, "--budget", 1e8)
    user.go_to("Result")
    user.type("Budget", "")


def test_a_figure_that_is_out_of_date_is_marked_and_cannot_be_downloaded(on_a_basis):
    user = on_a_basis
    user.go_to("Queries")
    answer = user.field("Answer for 00109 J11")
    answer.fill("0.7")
    expect(user.page.get_by_text("Out of date", exact=True)).to_be_visible()
    expect(user.button("Download the queries")).to_be_disabled()
    user.check_the_look()

    answer.fill("")
    answer.blur()
    expect(user.page.get_by_text("Out of date", exact=True)).to_be_hidden()
    expect(user.button("Download the queries")).to_be_enabled()


def test_a_document_is_dropped_if_an_input_changes_while_it_is_made(user):
    user.load("Member file", FUND)
    downloads = []
    user.page.on("download", lambda download: downloads.append(download))
    user.go_to("Documents")
    user.button("Board report").click()
    user.go_to("Result")
    user.type("Target level", "90%")
    assert "No file was made, since you changed an input" in user.message
    assert (downloads, user.figures[0]) == ([], "90.00%")
    user.type("Target level", "")


def test_a_file_that_is_too_large_is_refused_at_the_stated_limits(on_a_basis, tmp_path):
    user = on_a_basis
    assert "It may have up to 200 MB and 150,000 rows." in user.text
    before = user.figures
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(200_000_001)
    user.field("Member file").set_input_files(tmp_path / "huge.csv")
    expect(user.page.get_by_role("status")).to_contain_text("huge.csv is too large for a browser")
    assert user.figures == before

    (tmp_path / "long.csv").write_text("member_id,salary\n" + "1,2\n" * MOST_ROWS)
    user.load("Member file", tmp_path / "long.csv")
    assert "long.csv: it has 150,001 rows, and a browser takes up to 150,000." in user.text


def test_100_000_members_get_the_commands_cents_and_long_work_can_be_cancelled(on_a_basis, tmp_path):
    user = on_a_basis
    payroll = write_payroll(tmp_path / "large.csv", 100_000)
    user.load("Member file", payroll)
    user.go_to("Documents")
    assert user.download("Top-ups as CSV").read_bytes() == csv_by_command(payroll, *FLAGS)

    user.button("Board report").click()
    # The page still answers while the engine works.
    user.go_to("Members")
    user.field("Member file").set_input_files(PAYROLL)
    user.page.get_by_text(PAYROLL.name, exact=True).wait_for()
    user.press("Cancel")
    assert "The work was cancelled" in user.message
    user.go_to("Documents")
    expect(user.button("Board report")).to_be_disabled()
    user.press("Recalculate")
    assert user.figures[1] == "R 13,828,792.61"


def test_the_policy_stops_a_request_from_the_page_or_its_worker(user):
    paths_asked_for = []

    class Server(BaseHTTPRequestHandler):
        def do_GET(self):
            paths_asked_for.append(self.path)
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Server) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        fetch = "(address) => fetch(address, { mode: 'no-cors' }).then(() => 'sent', () => 'stopped')"
        # The worker's own fetch has been replaced, so it is tried with the older way to make a request.
        old_way = """(address) => new Promise((resolve) => {
          const request = new XMLHttpRequest();
          request.onloadend = resolve;
          request.open("GET", address);
          request.send();
        })"""
        assert user.page.evaluate(fetch, f"{address}/page") == "stopped"
        (worker,) = user.page.workers
        worker.evaluate(old_way, f"{address}/worker")
        # A page with no policy does reach the server.
        other = user.page.context.new_page()
        other.goto(PAYROLL.parent.as_uri())
        assert other.evaluate(fetch, f"{address}/other") == "sent"
        other.close()
        server.shutdown()
    assert paths_asked_for == ["/other"]


def test_the_licences_are_in_the_page(user):
    user.unfold("Licences")
    for words in ("Pyodide", "numpy", "typst", "preact", "Mozilla Public License, version 2.0"):
        expect(user.page.locator(".licences pre")).to_contain_text(words)
    user.unfold("Licences")


def test_leaving_asks_first_unless_the_work_is_saved(user):
    user.load("Member file", FUND)
    user.go_to("Result")
    user.type("Budget", "5000")
    with user.page.expect_event("dialog") as asked:
        user.page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    assert user.field("Budget").input_value() == "5000"

    user.download("Save the work")
    user.page.on("dialog", lambda dialog: pytest.fail("It asked, though the work is saved."))
    # This closes the shared page, so the test comes last.
    with user.page.expect_event("close"):
        user.page.close(run_before_unload=True)
