"""A revision works out only the members whose data has changed, at the offer's level and on its basis."""

import json
from dataclasses import replace
from datetime import date
from itertools import count

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from tests.cases import save_csv
from tests.sheets.reading import texts
from tests.top_ups.answering import fill_in, listed, rows_of
from tests.top_ups.inputs.test_stored_basis import OWN_TABLES
from tests.top_ups.plain_scheme import Member
from tests.top_ups.runs import ZA, edited, only, saved, with_member, without
from xlpension import InputError, allocate, offer
from xlpension._cli import commands
from xlpension._top_ups.inputs import BASES, tables_in_force
from xlpension._top_ups.model import comparison

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BASIS = ZA | {"paths": 200}
# None of them raises a query.
MEMBERS = {
    "member_id": ["001", "002", "003", "004", "005", "006"],
    "name": ["Member A", "Member B", "Member C", "Member D", "Member E", "Member F"],
    "sex": ["F", "M", "F", "M", "F", "M"],
    "date_of_birth": ["1975-03-09", "1987-06-02", "1970-02-28", "1969-11-17", "1980-06-30", "1992-12-31"],
    "date_joined": ["2002-03-01", "2015-03-01", "1996-07-15", "1999-01-02", "2010-10-01", "2019-05-05"],
    "salary": [600_000, 420_000, 312_000, 840_000, 360_000, 480_000],
    "transfer_value": [2_000_000, 500_000, 1_400_000, 3_500_000, 700_000, 300_000],
}
JOINER = {
    "member_id": "007",
    "name": "Member G",
    "sex": "M",
    "date_of_birth": "1972-05-06",
    "date_joined": "2012-01-01",
    "salary": 500_000,
    "transfer_value": 900_000,
}
RAISED = edited(MEMBERS, salary=660_000)
# 001 has a rise, 007 joins, 006 goes, 002 has a new name, and the rows are the other way up.
CORRECTED = only(
    with_member(only(edited(RAISED, 1, name="Member Z"), slice(5)), **JOINER), slice(None, None, -1)
)
UNCHANGED = ["002", "003", "004", "005"]
BANDS = [["From age", "Rate"], [18, None], [50, None]]


class Offers:
    """Makes offers in one folder. Each is known by its path."""

    def __init__(self, folder):
        self.folder = folder
        self.summaries = {}
        self._numbers = count(1)

    def new_path(self):
        return self.folder / f"file-{next(self._numbers)}.xlsx"

    def make(self, members=MEMBERS, assumptions=BASIS, **options):
        path = self.new_path()
        self.summaries[path] = offer(members, path, assumptions=assumptions, **options).summary()
        return path

    def revise(self, earlier, members, assumptions=None, **options):
        return self.make(members, assumptions, revise=earlier, **options)

    def refusal(self, earlier, members, assumptions=None, **options):
        with pytest.raises(InputError) as refused:
            self.revise(earlier, members, assumptions, **options)
        return "\n".join(refused.value.problems)

    def changes(self, path):
        return {change["member_id"]: change["change"] for change in self.summaries[path]["changes"]}

    def warnings(self, path):
        return "\n".join(self.summaries[path]["warnings"])


@pytest.fixture
def offers(tmp_path):
    return Offers(tmp_path)


def amounts(path, ids=None):
    """What the sheet Offer shows for each of these members, or for all of them."""
    rows = rows_of(load_workbook(path)["Offer"], "top_up")
    return {
        row["member_id"].value: {heading: cell.value for heading, cell in row.items() if heading != "name"}
        for row in rows
        if ids is None or row["member_id"].value in ids
    }


def top_ups(path):
    return {member_id: figures["top_up"] for member_id, figures in amounts(path).items()}


def reply(path, elections):
    book = load_workbook(path)
    for row in rows_of(book["Elections"], "election"):
        row["election"].value = elections.get(row["member_id"].value, row["election"].value)
    book.save(path)


def replies(path):
    """The election and the note of each member who has either."""
    rows = listed(path, "Elections", "member_id", "election", "note")
    return {member_id: (election, note) for member_id, election, note in rows if election or note}


@pytest.mark.parametrize(
    ("assumptions", "options"),
    [
        ({}, {"target": 0.9}),
        ({}, {"budget": 0}),
        ({}, {"budget": 4_000_000.07, "confidence": 0.9}),
        ({"conversion": "freeze"}, {"budget": 1_000_000}),
        ({"basis": "gepf-2027", "minimum_top_up": 5_000, "maximum_top_up": 1_300_000}, {"budget": 4e6}),
        ({"pay_as": "contributions", "pay_years": 5, "extra_rate_cap": 0.2}, {"budget": 4e6}),
        ({"pay_as": "contributions", "pay_years": "to retirement"}, {"confidence": 0.75}),
        (
            {"transfer_basis": "accrued", "mortality_year": 2020},
            without(OWN_TABLES, "bands") | {"budget": 2e6},
        ),
    ],
)
def test_the_unchanged_keep_their_cents_and_the_rest_get_a_fresh_runs_at_the_level(
    offers, assumptions, options
):
    first = offers.make(MEMBERS, BASIS | assumptions, **options)
    revised = offers.revise(first, CORRECTED)
    level = offers.summaries[first]["level"]
    fresh = offers.make(CORRECTED, BASIS | assumptions, **without(options, "budget") | {"target": level})

    assert amounts(revised, UNCHANGED) == amounts(first, UNCHANGED)
    assert amounts(revised, ["001", "007"]) == amounts(fresh, ["001", "007"])
    assert offers.changes(revised) == {
        "001": "corrected",
        "002": "corrected",
        "006": "withdrawn",
        "007": "new",
    }
    summary = offers.summaries[revised]
    assert summary["level"] == level
    effect = sum(top_ups(revised).values()) - sum(top_ups(first).values())
    assert summary["effect_on_total"] == round(effect, 2)
    assert "This release would" not in offers.warnings(revised)


def test_a_corrected_member_gets_what_the_plain_calculation_gives(offers):
    first = offers.make(budget=4_000_000)
    member = Member({heading: column[0] for heading, column in RAISED.items()}, ZA, None)
    expected = member.top_up(offers.summaries[first]["level"])
    assert top_ups(offers.revise(first, RAISED))["001"] == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("assumptions", "options"), [({}, {"bands": BANDS}), ({"pay_as": "age bands", "band_count": 2}, {})]
)
def test_bands_that_were_chosen_are_not_chosen_again(offers, assumptions, options):
    first = offers.make(MEMBERS, BASIS | assumptions, budget=3_000_000, **options)
    paid = listed(first, "Bands paid", "from_age", "rate")
    revised = offers.revise(offers.revise(first, RAISED), CORRECTED)
    fresh = offers.make(CORRECTED, bands=[["From age", "Rate"], *map(list, paid)])
    assert listed(revised, "Bands paid", "from_age", "rate") == paid
    assert amounts(revised, UNCHANGED) == amounts(first, UNCHANGED)
    assert amounts(revised) == amounts(fresh)


def test_a_members_cents_at_a_confidence_do_not_depend_on_who_else_is_in_the_file():
    options = {"assumptions": BASIS | {"final_return": 0.06}, "confidence": 0.9, "target": 0.9673}
    alone = [allocate(only(MEMBERS, slice(row, row + 1)), **options).total_top_up for row in range(6)]
    assert alone == allocate(MEMBERS, **options).top_up.tolist()


def test_undoing_a_revision_gives_the_first_offers_amounts(offers):
    first = offers.make(budget=4_000_000, confidence=0.8)
    undone = offers.revise(offers.revise(first, CORRECTED), MEMBERS)
    assert amounts(undone) == amounts(first)
    assert offers.summaries[undone]["offer"].startswith(f"{offers.summaries[first]['offer']}-R2-")
    for sheet in ("Basis", "Tax", "Life table", "Higher levels"):
        assert list(load_workbook(undone)[sheet].values) == list(load_workbook(first)[sheet].values)


def test_replies_are_kept_and_marked_while_the_amount_is_not_the_one_replied_to(offers):
    first = offers.make()
    reply(first, {"001": "Yes", "002": "decline", "006": "left"})
    note = f"The amount has changed since the reply, when it was R {top_ups(first)['001']:,.2f}."

    revised = offers.revise(first, CORRECTED)
    assert replies(revised) == {"001": ("accept", note), "002": ("decline", None)}
    reply(revised, {"007": "accept"})
    again = offers.revise(revised, CORRECTED)
    assert replies(again) == {"001": ("accept", note), "002": ("decline", None), "007": ("accept", None)}
    undone = offers.revise(again, MEMBERS)
    assert replies(undone) == {"001": ("accept", None), "002": ("decline", None), "006": ("left", None)}


def test_a_reply_that_is_not_clear_refuses_the_revision(offers):
    first = offers.make()
    reply(first, {"002": "perhaps"})
    assert "'perhaps'" in offers.refusal(first, RAISED)


def test_ids_that_have_lost_their_zeros_are_refused(offers):
    assert "'1' for '001'" in offers.refusal(offers.make(), MEMBERS | {"member_id": [1, 2, 3, 4, 5, 6]})


def test_a_member_under_a_new_id_is_pointed_out(offers):
    revised = offers.revise(offers.make(), edited(MEMBERS, member_id="A1"))
    assert "'A1' has the same data as '001'" in offers.warnings(revised)


def test_the_shipped_basis_and_tables_of_a_later_release_are_not_used(offers, monkeypatch):
    first = offers.make(budget=4_000_000)
    expected = amounts(offers.revise(first, CORRECTED))
    named_mortality, named_taxes = tables_in_force.named_mortality, tables_in_force.named_taxes
    monkeypatch.setitem(BASES, "za-2027", {**BASES["za-2027"], "fund_return": 0.05})
    monkeypatch.setattr(tables_in_force, "named_mortality", lambda name: named_mortality("sult"))
    monkeypatch.setattr(tables_in_force, "named_taxes", lambda name: replace(named_taxes(name), rebates=()))
    assert top_ups(offers.make(budget=4_000_000)) != top_ups(first)
    assert amounts(offers.revise(first, CORRECTED, BASIS)) == expected


def test_a_model_that_has_changed_moves_nobody_whose_data_has_not(offers, monkeypatch):
    first = offers.make(MEMBERS, BASIS | {"pay_as": "contributions"})
    project_fund = comparison.project_fund
    monkeypatch.setattr(comparison, "project_fund", lambda start, rate: project_fund(start, rate - 0.01))
    revised = offer(CORRECTED, path := offers.new_path(), revise=first)

    assert amounts(path, UNCHANGED) == amounts(first, UNCHANGED)
    assert any("other amounts for 4 members" in warning for warning in revised.summary()["warnings"])
    statements = revised.write_statements(offers.folder / "statements")
    assert [statement.stem for statement in statements] == ["statement-007", "statement-001"]
    with pytest.raises(InputError, match="would not agree with the offer"):
        revised.write_pack(offers.folder / "pack.pdf")


@pytest.mark.parametrize(
    ("assumptions", "options", "words"),
    [
        ({"fund_return": 0.1}, {}, "the offer's fund_return is 9.5%"),
        ("uk-2027", {}, "the offer's basis is za-2027"),
        (None, {"budget": 5_000_000}, "the offer's budget is 4,000,000"),
        (None, {"target": 0.9}, "the offer's target is 100%"),
        (None, {"confidence": 0.9}, "the offer's confidence is not set"),
        (None, {"salary_scale": OWN_TABLES["salary_scale"]}, "salary scale"),
    ],
)
def test_another_basis_or_objective_is_refused(offers, assumptions, options, words):
    assert words in offers.refusal(offers.make(budget=4_000_000), RAISED, assumptions, **options)


def test_a_what_if_left_in_the_member_workbook_is_not_used(offers):
    first = offers.make(saved(offers.new_path(), MEMBERS, BASIS), None)
    revised = offers.revise(first, saved(offers.new_path(), RAISED, BASIS | {"fund_return": 0.05}))
    assert amounts(revised) == amounts(offers.make(RAISED))
    assert "the offer's fund_return is 9.5%" in offers.warnings(revised)


def test_the_period_of_pay_and_a_named_column_are_remembered(offers):
    def monthly(members):
        return without(members, "salary") | {"Xyz": [salary / 12 for salary in members["salary"]]}

    first = offers.make(monthly(MEMBERS), BASIS | {"salary_period": "month"}, columns={"salary": "Xyz"})
    revised = offers.revise(offers.revise(first, monthly(MEMBERS)), monthly(RAISED))
    assert offers.changes(revised) == {"001": "corrected"}
    assert amounts(revised) == amounts(offers.make(RAISED))
    assert offers.changes(offers.revise(revised, RAISED, {"salary_period": "year"})) == {}


def answered(offers, members, answer):
    """The query workbook of a refused offer, with this answer for 002."""
    queries = offers.new_path()
    with pytest.raises(InputError, match="No offer is made"):
        offers.make(members, queries=queries)
    return fill_in(queries, offers.new_path(), answers={"002": answer})


@pytest.mark.parametrize("answer", ["right", 510_000, "leave out"])
def test_the_same_answers_serve_a_revision(offers, answer):
    queried = edited(MEMBERS, 1, transfer_value=0)
    answers = answered(offers, queried, answer)
    first = offers.make(queried, answers=answers)
    revised = offers.revise(first, edited(queried, salary=660_000), answers=answers)
    assert offers.changes(revised) == {"001": "corrected"}


@pytest.mark.parametrize("answer", [510_000, "leave out"])
def test_a_revision_without_the_answers_that_changed_the_data_is_reminded_of_them(offers, answer):
    queried = edited(MEMBERS, 1, transfer_value=0)
    answers = answered(offers, queried, answer)
    first = offers.make(queried, answers=answers)
    reminder = f"The answers in {answers.name} changed what the offer read"
    assert offers.refusal(first, queried).startswith(reminder)
    mended = offers.revise(first, MEMBERS)
    assert reminder in offers.warnings(mended)
    assert "The answers in" not in offers.warnings(offers.revise(mended, MEMBERS))


@pytest.mark.parametrize("by_an_answer", [True, False])
def test_a_query_that_was_found_right_is_asked_again_only_if_its_cells_change(offers, by_an_answer):
    queried = edited(MEMBERS, 1, transfer_value=0)
    if by_an_answer:
        first = offers.make(queried, answers=answered(offers, queried, "right"))
    else:
        first = offers.make(queried, BASIS | {"accept_queries": "amounts"})
    reordered = only(edited(queried, salary=660_000), slice(None, None, -1))
    revised = offers.revise(offers.revise(first, queried), reordered)
    assert offers.changes(revised) == {"001": "corrected"}
    assert "position 1: the transfer value is 0" in offers.refusal(
        revised, edited(queried, 1, salary=430_000)
    )
    another = offers.refusal(revised, edited(queried, 4, transfer_value=0))
    assert "'transfer_value', position 4: the transfer value is 0" in another


def test_a_query_that_was_found_right_stays_so_when_the_file_is_written_another_way(offers):
    queried = edited(MEMBERS, 1, transfer_value=0)
    first = offers.make(queried, BASIS | {"accept_queries": "amounts"})
    saved_again = {heading.upper().replace("_", " "): values for heading, values in queried.items()}
    for heading in ("DATE OF BIRTH", "DATE JOINED"):
        saved_again[heading] = [f"{date.fromisoformat(day):%d/%m/%Y}" for day in saved_again[heading]]
    assert saved_again["DATE OF BIRTH"][1] == "02/06/1987"
    assert offers.changes(offers.revise(first, saved_again)) == {}
    saved_again["DATE OF BIRTH"][1] = "06/02/1987"
    assert "position 1: the transfer value is 0" in offers.refusal(first, saved_again)


def test_a_setting_in_the_workbook_that_was_overridden_stays_so_until_it_is_changed(offers):
    on_the_sheet = BASIS | {"reply_by": "2199-01-10", "no_reply": "stay", "salary_period": "month"}
    workbook = saved(offers.new_path(), MEMBERS, on_the_sheet)
    first = offers.make(workbook, {"no_reply": "move", "salary_period": "year"}, reply_by="2199-02-01")
    revised = offers.revise(offers.revise(first, MEMBERS), workbook)
    terms = dict(listed(revised, "Terms", "name", "value"))
    assert (terms["no_reply"], offers.summaries[revised]["reply_by"]) == ("move", "2199-02-01")
    assert offers.changes(revised) == {}
    assert "(no_reply): this was overridden when the offer was made" in offers.warnings(revised)
    assert "This revision changes" not in offers.warnings(revised)

    extended = offers.revise(
        revised, saved(offers.new_path(), MEMBERS, on_the_sheet | {"reply_by": "2199-03-01"})
    )
    assert "changes reply_by from 2199-02-01 to 2199-03-01." in offers.warnings(extended)
    assert offers.summaries[offers.revise(extended, workbook)]["reply_by"] == "2199-01-10"


def test_a_change_in_what_no_reply_means_is_pointed_out(offers):
    revised = offers.revise(offers.make(), MEMBERS, {"no_reply": "move"})
    assert "changes no_reply from stay to move. Send the members their new" in offers.warnings(revised)


def test_an_answer_on_the_period_of_pay_overrides_the_offers(offers):
    first = offers.make(MEMBERS, BASIS | {"salary_period": "year"})
    monthly = MEMBERS | {"salary": [salary / 12 for salary in MEMBERS["salary"]]}
    queries = offers.new_path()
    offers.refusal(first, monthly, queries=queries)
    answers = fill_in(queries, offers.new_path(), questions={"Each salary is for": "month"})
    revised = offers.revise(first, monthly, answers=answers)
    assert offers.changes(revised) == {}
    assert "changes salary_period from year to month." in offers.warnings(revised)


@pytest.mark.parametrize(
    "assumptions",
    [{}, {"tax_rules": "own"}, {"basis": "standard", "pension_term": "life", "tax_rules": "own"}],
)
def test_the_offers_own_tables_may_be_given_again_without_its_assumptions(offers, assumptions):
    settings = BASIS | {"mortality_year": 2020, "accept_queries": "amounts"} | assumptions
    first = offers.make(MEMBERS, settings, **OWN_TABLES)
    assert offers.changes(offers.revise(first, MEMBERS, **OWN_TABLES)) == {}
    other_taxes = [*OWN_TABLES["tax_table"][:-1], ["contribution limit", 360_000, None, None]]
    assert "The tax table that was given is not the offer's" in offers.refusal(
        first, MEMBERS, tax_table=other_taxes
    )


def test_the_offers_own_sheets_get_no_warning_where_flags_chose_them(offers):
    sheets = {"Tax table": OWN_TABLES["tax_table"], "Improvement": OWN_TABLES["improvement"], "Bands": BANDS}
    workbook = saved(offers.new_path(), MEMBERS, sheets=sheets)
    first = offers.make(workbook, BASIS | {"pay_as": "age bands"})
    assert offers.warnings(offers.revise(first, workbook)) == offers.warnings(first)


def test_a_new_member_outside_the_bands_that_were_given_is_pointed_out(offers):
    first = offers.make(bands=[["From age", "To age", "Rate"], [25, 44, 0.05], [45, 59, 0.08]])
    young = JOINER | {"date_of_birth": "2004-01-01", "date_joined": "2023-01-01", "transfer_value": 100_000}
    revised = offers.revise(first, with_member(MEMBERS, **young))
    assert amounts(revised)["007"]["extra_rate"] == 0.05
    assert "position 6: the age is outside the bands" in offers.warnings(revised)


def test_the_boards_documents_say_that_they_are_of_a_revision(offers):
    first = offers.make(budget=4_000_000)
    assert offers.summaries[offers.revise(first, RAISED)]["basis_note"].startswith(
        f"This is a revision of the offer {offers.summaries[first]['offer']}. Its level is shown as the "
        "target, which was 100%. The first offer's budget was R 4,000,000.00. The basis"
    )


def test_a_new_transfer_value_marks_the_reply_and_the_form_though_the_top_up_is_the_same(offers):
    first = offers.make(MEMBERS, BASIS | {"maximum_top_up": 100_000})
    reply(first, {"001": "accept"})
    path = offers.new_path()
    revised = offer(edited(MEMBERS, transfer_value=1_500_000), path, revise=first)
    note = "The transfer value has changed since the reply, when it was R 2,000,000.00."
    assert top_ups(path) == top_ups(first)
    assert replies(path) == {"001": ("accept", note)}
    statement = load_workbook(revised.write_statements(offers.folder / "forms")[0])
    words = " ".join(texts(sheet) for sheet in statement).replace("\N{NO-BREAK SPACE}", " ")
    assert "Your transfer value has changed from R 2,000,000.00 to R 1,500,000.00." in words
    assert replies(offers.revise(path, MEMBERS)) == {"001": ("accept", None)}


def test_the_command_revises_from_a_text_file_with_the_first_offers_flags_or_with_none(tmp_path):
    def run(members, output, *flags):
        result = CliRunner().invoke(commands, ["offer", str(members), "-o", str(output), "--json", *flags])
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    flags = ["--basis", "za-2027", "--set", "transfer_date=2027-03-01", "--budget", "4000000"]
    first = tmp_path / "first.xlsx"
    run(saved(tmp_path / "members.xlsx", MEMBERS), first, *flags, "--reply-by", "2199-01-15")
    corrected = save_csv(tmp_path / "corrected.csv", [list(RAISED), *zip(*RAISED.values(), strict=True)])
    bare = run(corrected, tmp_path / "bare.xlsx", "--revise", str(first))
    repeated = run(corrected, tmp_path / "repeated.xlsx", "--revise", str(first), *flags)
    assert [change["what_changed"] for change in bare["changes"]] == ["salary from 600,000 to 660,000"]
    assert bare["reply_by"] == "2199-01-15"
    assert repeated["offer"] == bare["offer"]
