"""Making an offer: what it fixes, and what must be settled first."""

import csv
import io
from datetime import date, datetime
from pathlib import Path

import pytest

import xlpension
from tests import cases
from tests.offers import made
from tests.offers.made import DATED, done, refusal
from tests.top_ups import conversions

BORN_AND_DATED = ("--basis", "za-2027", "--set", "accept_queries=amounts,service,short_service,retirement")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_a_column(heading, values):
    return [[*row, value] for row, value in zip(cases.table(), [heading, *values], strict=True)]


def test_a_plain_file_goes_straight_through_and_is_told_what_it_lacks():
    result = done("offer", cases.save_csv(Path("m.csv")), "-o", "offer.xlsx")
    assert [row["top_up"] for row in made.rows_on("offer.xlsx", "Offer")] == cases.AT_100
    assert "no date for replies" in result.stderr
    assert "no transfer_date" in result.stderr
    assert sorted(map(str, made.files())) == ["m.csv", "offer.xlsx"]


def test_the_same_input_gives_the_same_name_and_any_other_amount_or_date_another():
    def name(*flags):
        path = f"offer-{len(made.files())}.xlsx"
        return made.summary("offer", cases.save_csv(Path("m.csv")), "-o", path, *flags)["offer"]

    first = name()
    assert name() == first
    assert len({first, name("--budget", 600_000), name("--reply-by", "2199-01-01")}) == 3


def test_an_open_query_refuses_it_and_the_cure_that_is_given_works():
    rows = cases.table()
    rows[2][1] *= 100
    members = cases.save_csv(Path("members.csv"), rows)
    assert "Query on" in done("allocate", members, "--json").stderr
    message = refusal("offer", members, "-o", "offer.xlsx")
    assert "row 3" in message
    assert "set accept_queries=amounts. No offer is made until this is settled" in message
    done("offer", members, "-o", "offer.xlsx", "--set", "accept_queries=amounts")


def test_an_unconfirmed_column_refuses_it_until_the_query_workbook_says_to_ignore_it():
    members = cases.save_csv(Path("members.csv"), with_a_column("Flag", "ABABABAB"))
    result = made.run("offer", members, "-o", "offer.xlsx", "--queries", "queries.xlsx")
    assert result.exit_code == 2
    assert "column H: 'Flag' was not used, and could bear on pay" in result.stderr
    assert not Path("offer.xlsx").exists()

    def ignore_it(book):
        rows = list(book["Columns"].iter_rows())
        use_as = next(cell.column for row in rows for cell in row if cell.value == "Use as")
        next(row for row in rows if "Flag" in [cell.value for cell in row])[use_as - 1].value = "ignore"

    done("offer", members, "-o", "offer.xlsx", "--answers", made.edit("queries.xlsx", ignore_it))
    assert made.rows_on("offer.xlsx", "Columns")[-1]["chosen_as"] == "ignore"


@pytest.mark.parametrize(("heading", "value"), [("E-mail address", "x@example.org"), ("Flag", "")])
def test_a_column_that_cannot_bear_on_pay_does_not_hold_it_up(heading, value):
    offer = made.offer(rows=with_a_column(heading, [value] * 8))
    assert [row["top_up"] for row in made.rows_on(offer, "Offer")] == cases.AT_100


def test_it_replaces_no_file_of_any_kind():
    Path("offer.xlsx").write_text("mine")
    members = cases.save_csv(Path("m.csv"))
    assert "exists already" in refusal("offer", members, "-o", "offer.xlsx")
    assert "End its name with .xlsx" in refusal("offer", members, "-o", "offer.csv")


def test_it_is_written_with_its_other_outputs_or_not_at_all():
    members = cases.save_csv(Path("m.csv"))
    assert "folder does not exist" in refusal("offer", members, "-o", "offer.xlsx", "--csv", "nowhere/r.csv")
    outputs = (
        "--csv",
        "r.csv",
        "--report",
        "r.xlsx",
        "--trace",
        "0002",
        "--pack",
        "p.pdf",
        "--statements",
        "s",
    )
    done("offer", members, "-o", "offer.xlsx", *outputs)
    assert len(made.files()) == len(["m.csv", "offer.xlsx", "r.csv", "r.xlsx", "p.pdf", *cases.IDS])


def test_it_has_every_option_of_allocate():
    def flags_of(command):
        return {word for word in done(command, "--help").stdout.split() if word.startswith("--")}

    assert flags_of("allocate") <= flags_of("offer")


@pytest.mark.parametrize(
    "settings",
    [
        "pay_as=contributions",
        "pay_as=contributions extra_rate_cap=10% pay_years=5",
        "pay_as=agebands band_count=2",
        "conversion=freeze minimum_top_up=1000",
        "transfer_basis=accrued maximum_top_up=200000",
    ],
)
def test_it_fixes_what_allocate_gives_in_every_way_to_pay(settings):
    flags = [*BORN_AND_DATED, "--budget", 2_000_000]
    flags += [part for setting in settings.split() for part in ("--set", setting)]
    offer = made.offer(*flags, rows=conversions.rows_for())
    results = csv.DictReader(
        io.StringIO(done("allocate", "members.csv", *DATED[:2], *flags, "--csv", "-").stdout)
    )
    for offered, result in zip(made.rows_on(offer, "Offer"), results, strict=True):
        for column in ("top_up", "lump_sum", "extra_rate"):
            assert offered[column] == float(result[column])


def test_extra_contributions_end_the_day_before_retirement_or_after_their_years():
    flags = (
        *BORN_AND_DATED,
        "--set",
        "pay_as=contributions",
        "--set",
        "pay_years=10",
        "--set",
        "retirement_age=65",
    )
    offer = made.offer(*flags, rows=conversions.rows_for())
    assert {row["member_id"]: row["extra_until"] for row in made.rows_on(offer, "Offer")} == {
        "E1": datetime(2037, 2, 28),
        "E2": datetime(2037, 2, 28),
        # This member is 65 on 28 February 2029.
        "leap day": datetime(2029, 2, 27),
        "late": None,
        # This one is 57 on 30 June 2029, and half of the next 365 days rounds to 182.
        "own age": datetime(2029, 12, 28),
        "ample": None,
    }


def test_a_freeze_is_asked_whether_it_is_voluntary():
    members = cases.save_csv(Path("m.csv"), conversions.rows_for())
    flags = (*BORN_AND_DATED, *DATED, "--set", "conversion=freeze")
    assert "taken to be voluntary" in done("offer", members, "-o", "a.xlsx", *flags).stderr
    assert (
        "voluntary"
        not in done("offer", members, "-o", "b.xlsx", *flags, "--set", "voluntary_offer=no").stderr
    )


def test_allocate_says_that_it_makes_no_use_of_an_offers_terms():
    result = done("allocate", cases.save_csv(Path("m.csv")), "--json", "--set", "reply_by=2027-01-31")
    assert "--set reply_by has no effect until an offer is made" in result.stderr


def test_allocate_says_that_a_column_of_elections_leaves_nobody_out():
    members = cases.save_csv(Path("m.csv"), with_a_column("Election", ["accept", "decline"] * 4))
    figures = made.summary("allocate", members)
    assert figures["total_top_up"] == round(sum(cases.AT_100), 2)
    assert any("column H: the elections were not read" in warning for warning in figures["warnings"])


def test_python_makes_the_same_offer_as_the_command():
    by_command = made.summary(
        "offer", cases.save_csv(Path("m.csv")), "-o", "a.xlsx", *DATED, "--budget", 600_000
    )
    assumptions = {"transfer_date": made.TRANSFER}
    offer = xlpension.offer(
        cases.columns(), "b.xlsx", reply_by=date(2199, 1, 31), budget=600_000, assumptions=assumptions
    )
    assert offer.name == by_command["offer"]
    assert (offer.member_id, offer.top_up.tolist(), offer.total_top_up) == (
        cases.IDS,
        cases.WITH_600_000,
        600_000,
    )
    assert len(offer.write_statements("statements")) == len(cases.IDS)
    with pytest.raises(xlpension.InputError, match="exists already"):
        xlpension.offer(cases.columns(), "b.xlsx")
    with pytest.raises(TypeError, match="budgett"):
        xlpension.offer(cases.columns(), "c.xlsx", budgett=1)
