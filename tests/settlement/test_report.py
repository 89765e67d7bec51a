"""The settlement's report, against figures worked out from the made-up offer in by_hand.py."""

from datetime import date

import pytest
from openpyxl import load_workbook

from tests.settlement.by_hand import (
    ELECTIONS,
    IN_2032,
    IN_2035,
    OFFERED,
    SHA_256,
    TRANSFER,
    changed,
    offer_of,
    reported,
    second_settlement,
    settlement_of,
)
from tests.sheets.editing import bare_copy
from tests.sheets.reading import column, failing_checks, formulas, named, stored, texts
from xlpension._settlement.report import members
from xlpension._sheets.self_check import PASSED

# 8% a year for the 213 days from 1 March to 30 September.
FACTOR = 1.08 ** (213 / 365) - 1
SETTLEMENTS = {
    "first": settlement_of,
    "no reply moves": lambda: settlement_of(no_reply="move"),
    "second": second_settlement,
    "second with a budget": lambda: second_settlement(budget=1_300_000),
    "budget": lambda: settlement_of(budget=470_010),
    # 15% of 1,000.10 is 150.015, and a float's 1.15 - 1 is just under 15%.
    "half a cent": lambda: settlement_of(paid_on=date(2028, 2, 29), interest=0.15),
    "nobody": lambda: settlement_of(elections={}, budget=0),
    "no transfer date": lambda: settlement_of(offer_of(transfer_date=None), interest=0),
}
RECONCILED = "The reconciliation comes to the offer's total"
COUNTED = "The reconciliation has every member of the offer"
BRIDGED = "The top-ups owed lead to the payment file's amount"
INTEREST = "Members whose interest is not the formula's, to the cent"
# What is typed over in which report, and the checks that must then fail.
TYPED_OVER = {
    "a top-up": ("first", {"all_top_up": [1000.11]}, {RECONCILED, BRIDGED}),
    "an election": ("first", {"all_election": ["maybe"]}, {RECONCILED, COUNTED, BRIDGED}),
    "a cent of interest": ("half a cent", {"all_interest": [150.03]}, {BRIDGED, INTEREST}),
    "the budget": ("budget", {"budget": 4700.09}, {"Spent beyond the budget"}),
    "a transfer value": ("first", {"all_transfer_value": [50_000.01]}, set()),
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("settlements")
    return {name: reported(make(), folder / f"{name}.xlsx") for name, make in SETTLEMENTS.items()}


@pytest.fixture(scope="module")
def recalculated(written, recalculate, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bare")
    copies = {name: bare_copy(path, folder / path.name) for name, path in written.items()}
    for name, (report, typed, _) in TYPED_OVER.items():
        copies[name] = bare_copy(written[report], folder / f"{name}.xlsx", typed)
    return dict(zip(copies, recalculate(*copies.values()), strict=True))


def summary_of(path):
    """The figures of each row of the Summary, by its label."""
    rows = stored(path)["Summary"].values
    return {label: [figure for figure in figures if figure is not None] for label, *figures in rows}


def rows_of(path, title):
    """A table's rows, with dates as dates."""
    rows = load_workbook(path, data_only=True)[title].iter_rows(min_row=7, values_only=True)
    return [tuple(cell.date() if hasattr(cell, "date") else cell for cell in row) for row in rows]


def assert_shows(path, expected):
    shown = summary_of(path)
    assert {label: shown.get(label) for label in expected} == {
        label: pytest.approx(figures, abs=1e-6) for label, figures in expected.items()
    }


def test_the_first_page_leads_from_the_offer_to_the_cash(written):
    interest = round(1000.10 * FACTOR, 2) + round(200 * FACTOR, 2)
    expected = {
        "Accepted": [3, 4200.10],
        "Declined": [1, 4000],
        "No reply": [1, 1500],
        "Left": [1, 6000],
        "Already paid": [0, 0],
        "Offered": [6, 15_700.10],
        "Top-ups accepted": [4200.10],
        "Less the worth of new extra contributions (see the Payroll sheet)": [-3000],
        "Interest at 8% a year, for 213 days from 2027-03-01": [interest],
        "Paid on 2027-09-30": [1200.10 + interest],
        "Members, who have one row each in this file": [0, 3],
        "Transfer values": [0, 180_000],
        "Lump sums": [0, 1200.10],
        "Lump sums with interest": [0, 1200.10 + interest],
    }
    assert_shows(written["first"], expected)
    words = texts(stored(written["first"])["Summary"])
    assert f"R {1200.10 + interest:,.2f} is paid on 2027-09-30, for 2 members." in words
    assert "The payment file also has 1 member with no lump sum." in words
    assert "No reply counts as declining, which leaves 1 member unpaid." in words
    assert "Warning" not in words


def test_those_who_move_without_a_reply_stay_on_their_line_and_join_the_cash(written):
    expected = {
        "No reply": [1, 1500],
        "Top-ups of those who move without a reply": [1500],
        "Lump sums": [0, 1700.10],
    }
    assert_shows(written["no reply moves"], expected)


def test_a_second_settlement_shows_what_was_paid_before_and_what_is_added(written):
    expected = {
        "Accepted": [2, 300.10 + 1500],
        "Left": [0, 0],
        "Already paid": [3, 700 + 3200 + 6000],
        "Offered": [6, 15_700.10],
        "Members, who have one row each in this file": [5, 2],
        "Transfer values": [210_000, 90_000],
        "Lump sums": [7300, 300.10 + 500],
        "Interest": [73, round(300.10 * FACTOR, 2) + round(500 * FACTOR, 2)],
    }
    assert_shows(written["second"], expected)


def test_a_withdrawn_member_has_a_row_only_if_they_replied_or_were_paid(written):
    book = stored(written["second"])
    assert list(zip(column(book, "all_id"), column(book, "all_line"), strict=True)) == [
        ("007", "accepted"),
        ("008", "already paid"),
        ("1E3", "already paid"),
        ("D", "declined"),
        ("E", "accepted"),
        ("F", "already paid"),
        ("G", "withdrawn"),
    ]


def test_a_budget_shows_its_share_and_its_level(written):
    # The 500 that is spare buys 007 five points of level, at 100 a point.
    expected = {
        "Budget": [4700.10],
        "Less the top-ups of those who move": [-4200.10],
        "Shared out from the budget": [500],
        "Left over": [0],
    }
    assert_shows(written["budget"], expected)
    words = texts(stored(written["budget"])["Summary"])
    assert (
        "level was 90.00%. The share raises 1 member to 95.00%. Too little is left for those with no reply"
        in words
    )


def test_a_settlement_of_nobody_says_so_and_has_no_empty_lists(written):
    book = stored(written["nobody"])
    assert book.sheetnames == ["Summary", "Members", "Basis", "Self-check"]
    assert "There is nothing to pay on 2027-09-30." in texts(book["Summary"])
    assert "Nobody moves, so nothing is shared out." in texts(book["Summary"])


def test_overpayments_are_listed_and_the_first_page_warns_of_them(written):
    assert rows_of(written["second"], "Overpayments") == [
        ("008", "=1+1", "lowered by a revision", 0, 0, 0.01),
        ("F", "Flo", "now marked as left", 6000, 10_000, 0),
        ("G", "Gil", "withdrawn by a revision", 400, 20_000, 0.01),
    ]
    assert (
        "Warning: earlier files gave 3 members more than is now owed, by R 6,400.00 in lump sums and "
        "R 30,000.00 in transfer values."
    ) in texts(stored(written["second"])["Summary"])


def test_payroll_gets_the_whole_schedule(written):
    assert rows_of(written["second"], "Payroll") == [
        ("008", "=1+1", 0.05, TRANSFER, IN_2032, 0.06, "lower"),
        ("E", "Ed", 0.02, TRANSFER, IN_2035, 0, "new"),
        ("G", "Gil", 0, None, None, 0.01, "stop"),
    ]
    assert rows_of(written["no transfer date"], "Payroll") == [("008", "=1+1", 0.05, 5, "new")]


@pytest.mark.parametrize(
    ("rate_sent", "last_day_sent", "election", "change"),
    [
        (0.05, IN_2032, "accept", "none"),
        (0.04, IN_2032, "accept", "raise"),
        (0.05, IN_2035, "accept", "new last day"),
        (0.04, IN_2035, "accept", "raise, and new last day"),
        (0.06, IN_2035, "accept", "lower, and new last day"),
        (0.05, IN_2035, "left", "stop"),
    ],
)
def test_payroll_is_told_what_changes(tmp_path, rate_sent, last_day_sent, election, change):
    offer = offer_of(changes=[changed("008", 300_000, 320_000)])
    paid = {"008": (6_000_000, 20_000, rate_sent, last_day_sent, 0)}
    path = reported(settlement_of(offer, ELECTIONS | {"008": election}, paid), tmp_path / "report.xlsx")
    ((*_, shown),) = rows_of(path, "Payroll")
    assert shown == change


def test_the_record_has_the_files_the_origins_and_the_warnings(tmp_path):
    book = stored(reported(settlement_of(), tmp_path / "report.xlsx", ["Ask about Di."]))
    basis = texts(book["Basis"])
    assert [text for text in (SHA_256, "offer.xlsx, Payment!B6", "Ask about Di.") if text not in basis] == []
    assert "The Basis sheet has 1 warning to read before you sign." in texts(book["Summary"])


def test_ids_and_names_stay_text(written):
    book = formulas(written["first"])
    assert column(book, "all_id") == list(OFFERED)
    (name,) = named(book, "all_name")[1]
    assert (name.value, name.formula) == ("=1+1", None)


def test_interest_is_a_formula_unless_a_spreadsheet_might_round_it_the_other_way(written):
    def first_interest(name):
        return named(formulas(written[name]), "all_interest")[0][0]

    assert first_interest("first").formula.startswith("=ROUND(")
    assert (first_interest("half a cent").formula, first_interest("half a cent").value) == (None, 150.02)


def test_a_long_list_has_no_formula_in_its_rows_and_keeps_its_live_totals(tmp_path, monkeypatch):
    monkeypatch.setattr(members, "_MOST_WITH_FORMULAS", 5)
    book = formulas(reported(settlement_of(), tmp_path / "report.xlsx"))
    assert {cell.formula for name in ("all_interest", "all_amount") for (cell,) in named(book, name)} == {
        None
    }
    assert named(book, "total_paid").formula.startswith("=SUM(")


@pytest.mark.parametrize("name", SETTLEMENTS)
def test_libreoffice_works_out_every_figure_as_python_did(written, recalculated, name):
    as_run, again = stored(written[name]), recalculated[name]
    assert (failing_checks(as_run), failing_checks(again)) == (set(), set())
    assert named(again, "self_check").value == PASSED
    for title in ("Summary", "Members", "Basis"):
        for python, libreoffice in zip(as_run[title].values, again[title].values, strict=True):
            figures = [
                pair for pair in zip(python, libreoffice, strict=True) if isinstance(pair[0], int | float)
            ]
            assert [found for _, found in figures] == pytest.approx([ours for ours, _ in figures], abs=1e-6)


@pytest.mark.parametrize("name", TYPED_OVER)
def test_a_figure_that_is_typed_over_fails_its_checks_and_the_first_page_warns(recalculated, name):
    book = recalculated[name]
    assert failing_checks(book) == TYPED_OVER[name][2]
    assert book["Summary"]["A3"].value.startswith("Warning")
