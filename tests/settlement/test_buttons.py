"""The Settle button, from its VBA to the files that it writes."""

import hashlib
import shutil
from datetime import date
from pathlib import Path

import pytest

from tests import cases
from tests.offers import made
from tests.set_up.vba_host import CANCEL, NO, YES
from tests.sheets.reading import stored, texts
from xlpension._excel.windows import LONGEST_MESSAGE

SETTLE = "XlpensionSettle"
TERMS = {"paid_on": date(2027, 6, 30), "interest": 0.08, "no_reply": "stay"}
AS_FLAGS = ("--paid-on", "2027-06-30", "--interest", "8%", "--no-reply", "stay")


def here(name):
    return Path.cwd() / name


def with_terms(offer, **terms):
    def fill_in(book):
        for _, name, value, _ in book["Payment"].iter_rows(max_col=4):
            if name.value in terms:
                value.value = terms[name.value]

    return made.edit(offer, fill_in)


@pytest.fixture
def offer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    replied = made.reply(made.offer("--budget", 600_000), "accept", "accept", "decline", "left")
    return with_terms(replied, **TERMS).absolute()


def test_the_payment_file_is_byte_for_byte_the_commands(excel, offer):
    with_terms(offer, budget=200_000)
    message = excel.press_and_answer(SETTLE, offer, NO, NO, here("Juin é.xlsx"))
    total = made.summary("settle", offer, *AS_FLAGS, "--budget", 200_000, "--csv", "by-command.csv")[
        "total_paid"
    ]
    assert here("Juin é-payments.csv").read_bytes() == here("by-command.csv").read_bytes()
    assert list(made.payments("by-command.csv")) == ["0001", "0002"]
    assert message.startswith(f"Wrote Juin é-payments.csv, whose control totals are 2 rows and {total:,.2f}.")
    assert "Warning: The budget keeps nothing back" in message
    assert excel.opened == [here("Juin é.xlsx")]
    basis = texts(stored("Juin é.xlsx")["Basis"])
    assert "Juin é-input.xlsx" in basis
    assert hashlib.sha256(here("Juin é-input.xlsx").read_bytes()).hexdigest() in basis


def test_replies_that_are_not_saved_count_and_the_real_folder_is_searched(excel, offer):
    made.done("settle", offer, "--csv", "june.csv")
    made.done("offer", "members.csv", "-o", "corrected.xlsx", "--revise", offer)
    (elsewhere := here("elsewhere")).mkdir()
    in_excel = made.reply(shutil.copy(offer, elsewhere), "accept", "accept", "accept")
    excel.open(in_excel).full_name = excel.windows.path(offer)
    excel.vba.answers[:] = [NO, NO, elsewhere / "late.xlsx"]
    *_, message = excel.press_again(SETTLE)
    assert list(made.payments(elsewhere / "late-payments.csv")) == ["0001", "0002", "0003"]
    assert "Warning: june.csv is a payment of this offer on 2027-06-30" in message
    assert "delete the new payment file, and press Settle again" in message
    assert "Warning: corrected.xlsx is another revision of this offer" in message


def test_replies_in_another_file_and_payments_from_two_folders(excel, offer):
    (sent := here("sent")).mkdir()
    paid, flags = [here("first.csv"), here("second.csv"), sent / "third.csv"], []
    for count, path in enumerate([*paid, here("by-command.csv")], 1):
        rows = [["member_id", "election"], *([member_id, "accept"] for member_id in cases.IDS[:count])]
        replies = cases.save_csv(here("replies.csv"), rows)
        made.done("settle", offer, "--elections", replies, *flags, "--csv", path)
        flags += ["--paid", path]
    expected = here("by-command.csv").rename("by-command.txt").read_bytes()
    answers = (YES, replies, YES, paid[:2], YES, paid[2:], NO, here("last.xlsx"))
    message = excel.press_and_answer(SETTLE, offer, *answers)
    assert here("last-payments.csv").read_bytes() == expected
    assert list(made.payments("last-payments.csv")) == ["0004"]
    assert "is a payment of this offer" not in message
    assert here("last-input-replies.csv").read_bytes() == replies.read_bytes()
    assert "last-input-replies.csv" in texts(stored("last.xlsx")["Basis"])


def test_the_totals_and_both_warnings_fit_in_the_message_however_many_there_are(excel, offer):
    ids = [f"{number:03}-{'x' * 70}" for number in range(40)]
    rows = [
        cases.HEADINGS,
        *([member_id, 9e4 + 50 * n, 5e5 + n, 34, 2, 0.3, 0.36] for n, member_id in enumerate(ids)),
    ]
    large = with_terms(made.offer(rows=rows, name="large.xlsx"), **TERMS | {"no_reply": "move"}).absolute()
    made.done("settle", large, "--csv", "sent.csv")
    for number in range(12):
        shutil.copy("sent.csv", f"{'copy ' * 12}{number}.csv")
    made.reply(large, *["decline"] * 40)
    message = excel.press_and_answer(SETTLE, large, NO, YES, [here("sent.csv")], NO, here("again.xlsx"))
    overpaid = sum(row["top_up"] for row in made.rows_on(large, "Offer"))
    assert len(message) <= LONGEST_MESSAGE
    assert message.startswith("Wrote again-payments.csv, whose control totals are 0 rows and 0.00.")
    assert "The report names 11 more such files." in message
    assert f"gave 40 members more than is now owed, by {overpaid:,.2f} in lump sums" in message


def test_nothing_is_replaced_and_a_free_name_is_suggested(excel, offer):
    here("settlement-1-payments.csv").write_text("mine")
    before = made.files()
    message = excel.press_and_answer(SETTLE, offer, NO, NO, here("settlement-1.xlsx"))
    assert message.startswith("Nothing was settled.")
    assert "settlement-1-payments.csv: this exists already" in message
    assert (made.files(), excel.opened) == (before, ())
    assert excel.windows.native(excel.application.suggested) == here("settlement-2.xlsx")


def test_cancelling_any_dialog_does_nothing(excel, offer):
    answers = [YES, here("replies.csv"), YES, [here("june.csv")], NO, here("report.xlsx")]
    before = made.files()
    for position, answer in enumerate(answers):
        cancel = False if isinstance(answer, Path | list) else CANCEL
        later = answers[position + 1 :]
        assert excel.press_and_answer(SETTLE, offer, *answers[:position], cancel, *later) == ""
        assert excel.vba.answers == later
    assert made.files() == before


def test_a_wrong_workbook_in_front_is_told_where_to_switch(excel, offer):
    message = excel.press_and_answer(SETTLE, cases.save_xlsx(here("Payroll.xlsx")))
    assert message.startswith("Payroll.xlsx is not an offer. Switch to the workbook that Make offer wrote")
    assert excel.press_and_answer(SETTLE, None).startswith("Open the offer first.")


def test_a_failure_of_python_comes_before_any_question(excel, offer):
    excel.python.vba_set("Value", r"C:\Moved\Python\python.exe")
    (message,) = excel.press(SETTLE, offer)
    assert message.startswith("Python failed. Run xlpension excel check.")


def test_a_file_of_replies_with_unsaved_changes_is_not_read(excel, offer):
    replies = cases.save_xlsx(here("Replies.xlsx"), Replies=[["member_id", "election"], ["0001", "accept"]])
    excel.open(replies).saved = False
    message = excel.press_and_answer(SETTLE, offer, YES, replies, NO, here("report.xlsx"))
    assert message.startswith("Replies.xlsx has changes that are not saved")
    assert not here("report.xlsx").exists()


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        (lambda book: book["Payment"].delete_rows(4, 9), "fill in paid_on on the offer's sheet Payment"),
        (lambda book: book.remove(book["Elections"]), "In place of --elections, answer Yes"),
        (
            lambda book: book["Offer"].cell(2, 3, 1),
            "switch to the corrected member workbook and press Revise",
        ),
    ],
)
def test_a_refusal_that_names_a_flag_has_a_cure_in_excel(excel, offer, change, cure):
    message = excel.press_and_answer(SETTLE, made.edit(offer, change), NO, NO, here("report.xlsx"))
    assert message.startswith("Nothing was settled.")
    assert cure in message


def test_the_cures_for_a_file_of_replies_work(excel, offer):
    def pressed(**sheets):
        replies = cases.save_xlsx(here("Replies.xlsx"), **sheets)
        return excel.press_and_answer(SETTLE, offer, YES, replies, NO, here("report.xlsx"))

    rows = [["member_id", "election"], ["0001", "accept"]]
    assert "In place of --column, head the columns" in pressed(May=[["member_id", "Kolom 2"], ["0001", "?"]])
    assert "In place of --sheet, name the sheet Elections." in pressed(May=rows, June=rows)
    assert pressed(May=rows, Elections=rows).startswith("Wrote report-payments.csv")


def test_more_problems_than_a_message_holds_open_as_a_workbook(excel, offer):
    def change_every_amount(book):
        for row in range(2, 10):
            book["Offer"].cell(row, 3, 1)

    message = excel.press_and_answer(
        SETTLE, made.edit(offer, change_every_amount), NO, NO, here("report.xlsx")
    )
    assert message == "Nothing was settled. 8 to mend:\n\nThe list opens next, as a workbook."
    (listed,) = excel.opened
    said = texts(stored(listed).active)
    assert said.count("and is now 1. Put it back.") == 8
    assert "In place of --revise" in said
    listed.unlink()
