"""Make offer, Revise offer and Option forms, from their VBA to the files that they write."""

import hashlib
from datetime import date
from pathlib import Path

import pytest

from tests import cases
from tests.offers import made
from tests.pdf import reading
from tests.set_up.vba_host import CANCEL, NO, YES
from tests.sheets.reading import named, stored, texts
from tests.top_ups.answering import fill_in
from xlpension._excel import buttons

OFFER, REVISE, FORMS = "XlpensionMakeOffer", "XlpensionReviseOffer", "XlpensionMakeOptionForms"
REPLY_BY = "2199-01-31"
AS_PDF, AS_WORKBOOKS = YES, NO


@pytest.fixture(autouse=True)
def _in_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def here(name):
    return Path.cwd() / name


def payroll(rows=None, **settings):
    assumptions = {"transfer_date": made.TRANSFER, **settings}
    return cases.save_xlsx(
        here("Payroll.xlsx"), Members=rows or cases.table(), Assumptions=assumptions.items()
    )


def top_ups(offer):
    return [row["top_up"] for row in made.rows_on(offer, "Offer")]


def term(offer, name):
    return next(row["value"] for row in made.rows_on(offer, "Terms") if row["name"] == name)


def words_in(statement):
    return [texts(sheet) for sheet in stored(statement)]


def test_make_offer_writes_the_commands_offer_with_its_forms_and_opens_it(excel):
    members, offer = payroll(target=0.9), here("Offre é.xlsx")
    message = excel.press_and_answer(OFFER, members, offer, REPLY_BY, YES, AS_PDF, here("forms"))
    name = made.summary("offer", members, "-o", "by-command.xlsx", "--reply-by", REPLY_BY)["offer"]
    assert (top_ups(offer), term(offer, "offer"), excel.opened) == (cases.AT_90, name, [offer])
    assert message.startswith(f"Wrote Offre é.xlsx, which offers {sum(cases.AT_90):,.2f} to 8 members.")
    assert name in message
    assert "It may not suit a fund today." in message
    assert len(list(here("forms").iterdir())) == 8
    assert name in reading.text("forms/statement-0002.pdf")
    record = [row["detail"] for row in made.rows_on(offer, "Record")]
    kept = record.index("Offre é-input.xlsx")
    assert record[kept + 1] == hashlib.sha256(here(record[kept]).read_bytes()).hexdigest()


def test_the_date_is_asked_for_only_if_the_sheet_has_none(excel):
    excel.press_and_answer(OFFER, payroll(reply_by=date(2199, 2, 1)), here("saved.xlsx"), NO)
    assert term("saved.xlsx", "reply_by") == "2199-02-01"
    message = excel.press_and_answer(OFFER, payroll(), here("none.xlsx"), "", NO)
    assert "Warning: The offer has no date for replies" in message
    assert "For the members' forms, press Option forms." in message
    message = excel.press_and_answer(OFFER, payroll(), here("unclear.xlsx"), "01/02/2199", NO)
    assert message.startswith("No offer was written. Date for replies: '01/02/2199' could have the day or")
    assert len(excel.opened) == 2


def test_the_conversion_workbook_has_a_blank_row_for_the_date(tmp_path):
    snapshot = tmp_path / "snapshot.tmp"
    snapshot.write_bytes((cases.ROOT / "workbooks" / "conversion.xlsx").read_bytes())
    assert buttons.before_an_offer(str(snapshot), "conversion.xlsx", "", "") == ["", ""]


def test_an_open_point_opens_the_query_workbook_whose_answers_let_the_offer_through(excel):
    rows = [[*row, extra] for row, extra in zip(cases.table(), ["Kolom 9", *range(8)], strict=True)]
    members = payroll(rows, reply_by=REPLY_BY)
    message = excel.press_and_answer(OFFER, members, here("offer.xlsx"), NO)
    assert message.startswith("No offer was written. Fill in the query workbook and save it.")
    assert "'Kolom 9' was not used, and could bear on pay" in message
    (queries,) = excel.opened
    assert "is a query workbook. Switch to the member workbook" in excel.press_and_answer(OFFER, queries)
    answers = fill_in(queries, here("answers.xlsx"), uses={"Kolom 9": "ignore"})
    excel.press_and_answer("XlpensionUseAnswers", members, answers)
    for path in excel.opened:
        path.unlink()
    message = excel.press_and_answer(OFFER, members, here("offer.xlsx"), NO)
    assert message.startswith("The answers in answers.xlsx are in use")
    assert top_ups("offer.xlsx") == cases.AT_100
    assert here("offer-input-answers.xlsx").read_bytes() == answers.read_bytes()


def test_a_wrong_workbook_in_front_is_told_where_to_switch(excel):
    offer = made.offer().absolute()
    for button in (OFFER, REVISE, FORMS):
        assert excel.press_and_answer(button, offer).startswith(
            "offer.xlsx is an offer. Switch to the member"
        )
        assert excel.press_and_answer(button, None).startswith("Open the member workbook first.")
    other = cases.save_xlsx(here("Other.xlsx"), Notes=[["Call payroll"]])
    message = excel.press_and_answer(OFFER, other, here("new.xlsx"), "", NO)
    assert message.startswith("No offer was written. If this is not the member workbook, switch to that.")
    excel.opened[0].unlink()


@pytest.mark.parametrize("in_the_way", ["offer.xlsx", "offer-input.xlsx", "forms/statement-0008.xlsx"])
def test_nothing_is_written_if_anything_would_be_replaced(excel, in_the_way):
    members = payroll(reply_by=REPLY_BY)
    if in_the_way.startswith("forms"):
        made.done("allocate", members, "--json", "--statements", "forms")
    else:
        here(in_the_way).write_text("mine")
    before = made.files()
    message = excel.press_and_answer(OFFER, members, here("offer.xlsx"), YES, AS_WORKBOOKS, here("forms"))
    assert message.startswith("No offer was written.")
    assert "already. Move" in message
    assert (made.files(), excel.opened) == (before, ())


def test_cancelling_any_dialog_does_nothing(excel):
    earlier, members = made.offer().absolute(), payroll()
    for_an_offer = [here("new.xlsx"), REPLY_BY, YES, AS_WORKBOOKS, here("forms")]
    dialogs = {OFFER: for_an_offer, REVISE: [earlier, *for_an_offer], FORMS: [earlier, *for_an_offer[-2:]]}
    before = made.files()
    for button, answers in dialogs.items():
        for position, answer in enumerate(answers):
            cancel = False if isinstance(answer, Path | str) else CANCEL
            later = answers[position + 1 :]
            assert excel.press_and_answer(button, members, *answers[:position], cancel, *later) == ""
            assert excel.vba.answers == later
    assert made.files() == before


def corrected():
    rows = cases.table()
    rows[2][1] = 120_000
    return rows


def test_revise_offer_moves_only_the_corrected_member_and_keeps_the_replies_and_the_date(excel):
    earlier = made.reply(made.offer("--target", "90%"), "accept", "accept", "decline").absolute()
    members, revised = payroll(corrected()), here("revised.xlsx")
    message = excel.press_and_answer(REVISE, members, earlier, revised, "", YES, AS_WORKBOOKS, here("forms"))
    by_command = made.summary("offer", members, "-o", "by-command.xlsx", "--revise", earlier)
    assert (term(revised, "offer"), excel.opened) == (by_command["offer"], [revised])
    assert [new != old for new, old in zip(top_ups(revised), cases.AT_90, strict=True)].count(True) == 1
    assert [row["election"] for row in made.rows_on(revised, "Elections")[:3]] == [
        "accept",
        "accept",
        "decline",
    ]
    assert "The replies in offer.xlsx were read as last saved." in message
    assert f"Replies by    {REPLY_BY}" in message
    assert "'0002' is corrected" in message

    excel.press_and_answer(FORMS, members, revised, AS_WORKBOOKS, here("again"))
    assert words_in("again/statement-0002.xlsx") == words_in("forms/statement-0002.xlsx")


def test_a_revisions_board_report_comes_from_its_level_as_the_target(excel):
    earlier = made.offer("--budget", 600_000)
    made.done("offer", payroll(corrected()), "-o", "revised.xlsx", "--revise", earlier)
    at_its_level = payroll(corrected(), target=term("revised.xlsx", "level"))
    excel.press("XlpensionMakeReport", at_its_level, here("board.xlsx"))
    total = named(stored("board.xlsx"), "total_top_up").value
    # A budget leaves one member at the very edge of a cent, where Windows may round the other way.
    assert total == pytest.approx(term("revised.xlsx", "total_top_up"), abs=0.015)


def test_revise_offer_stops_for_replies_that_are_unsaved_or_unclear(excel):
    earlier, members = made.reply(made.offer(), "perhaps").absolute(), payroll()
    open_copy = excel.open(earlier)
    open_copy.saved = False
    answers = (earlier, here("revised.xlsx"), "", NO)
    message = excel.press_and_answer(REVISE, members, *answers)
    assert message.startswith("offer.xlsx has changes that are not saved")
    assert "switch back to Payroll.xlsx" in message
    open_copy.saved = True
    message = excel.press_and_answer(REVISE, members, *answers)
    assert message.startswith("No offer was written. offer.xlsx, sheet 'Elections', row 2")
    assert (here("revised.xlsx").exists(), excel.opened) == (False, ())


def test_option_forms_are_those_that_make_offer_would_have_written(excel):
    members, offer = payroll(budget=600_000), here("offer.xlsx")
    excel.press_and_answer(OFFER, members, offer, REPLY_BY, YES, AS_WORKBOOKS, here("forms"))
    as_sent = made.reply(offer, "perhaps").read_bytes()
    message = excel.press_and_answer(FORMS, members, offer, AS_WORKBOOKS, here("again"))
    assert message.endswith(f"They are for the offer {term(offer, 'offer')}, which is unchanged.")
    assert words_in("again/statement-0002.xlsx") == words_in("forms/statement-0002.xlsx")
    excel.press_and_answer(FORMS, members, offer, AS_PDF, here("forms"))
    assert (len(list(here("forms").iterdir())), offer.read_bytes()) == (16, as_sent)


def test_option_forms_keep_to_the_offer_after_a_what_if_or_a_sort_but_not_a_correction(excel):
    offer = made.offer("--target", "90%").absolute()
    what_if = payroll([cases.HEADINGS, *reversed(cases.MEMBERS)], budget=900_000, fund_return=0.2)
    excel.press_and_answer(FORMS, what_if, offer, AS_PDF, here("forms"))
    form = reading.text("forms/statement-0002.pdf")
    assert f"Your top-up is {cases.AT_90[1]:,.2f}." in form
    assert f"offer {term(offer, 'offer')}." in form
    message = excel.press_and_answer(FORMS, payroll(corrected()), offer, AS_PDF, here("other"))
    assert "differs from offer.xlsx in the data of 1 member ('0002')" in message
    assert not here("other").exists()


def test_an_offer_for_a_folder_that_is_not_synced_is_saved_with_its_forms(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE", "APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))
    here("forms").mkdir()
    choices = f"\nhttps://example.sharepoint.com/sites/HR/offer.xlsx\n\nxlsx\n{here('forms')}"
    message, written = buttons.make_offer(str(payroll()), "Payroll.xlsx", choices, "")
    assert (written, top_ups(written)) == (str(here("xlpension reports/offer.xlsx")), cases.AT_100)
    assert "not synced" in message
    assert len(list(here("forms").iterdir())) == 8
