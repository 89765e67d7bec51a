"""Paying an offer, from the command and from Python."""

from datetime import date
from pathlib import Path

import pytest

import xlpension
from tests import cases
from tests.offers import made
from tests.offers.made import AT_THE_TRANSFER, done, payments, refusal, reply, summary
from tests.top_ups import conversions, plain

OFFERED = dict(zip(cases.IDS, cases.WITH_600_000, strict=True))
REPLIES = ("accept", "accept", "decline", "left", None, "accept", "decline", "accept")
ACCEPTORS = ["0001", "0002", "0006", "0008"]
# This is 121 days after the transfer.
IN_JUNE = ("--paid-on", "2027-06-30", "--interest", "8%", "--no-reply", "stay")
# This is 213 days after it.
IN_SEPTEMBER = ("--paid-on", "2027-09-30", "--interest", "8%", "--no-reply", "stay")
LINES = ("accepted", "declined", "no_reply", "left", "already_paid")


@pytest.fixture
def offer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return reply(made.offer("--budget", 600_000), *REPLIES)


def total_of(*ids):
    return round(sum(OFFERED[member_id] for member_id in ids), 2)


def with_interest(lump_sum, days):
    return round(lump_sum + round(lump_sum * (1.08 ** (days / 365) - 1), 2), 2)


def column(path, heading):
    return {member_id: float(row[heading]) for member_id, row in payments(path).items()}


def revised(offer, rows, name="revised.xlsx"):
    done("offer", cases.save_csv(Path("corrected.csv"), rows), "--revise", offer, "-o", name)
    return Path(name)


def test_those_who_accept_are_paid_with_interest_and_the_rest_reconcile(offer):
    figures = summary("settle", offer, *IN_JUNE, "--csv", "june.csv")
    expected = {member_id: with_interest(OFFERED[member_id], 121) for member_id in ACCEPTORS}
    assert column("june.csv", "amount") == expected
    assert column("june.csv", "transfer_value") == {
        "0001": 520_000,
        "0002": 650_000,
        "0006": 245_100,
        "0008": 55_000,
    }
    assert figures["total_paid"] == round(sum(expected.values()), 2)
    assert figures["offered"] == {"members": 8, "top_up": 600_000}
    assert [tuple(figures[line].values()) for line in LINES] == [
        (4, total_of(*ACCEPTORS)),
        (2, total_of("0003", "0007")),
        (1, total_of("0005")),
        (1, total_of("0004")),
        (0, 0),
    ]


def test_a_half_cent_of_interest_rounds_up(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    offer = made.offer("--target", "1%", "--set", "minimum_top_up=100.10")
    done(
        "settle", offer, "--paid-on", "2028-02-29", "--interest", "5%", "--no-reply", "move", "--csv", "p.csv"
    )
    assert set(column("p.csv", "interest").values()) == {5.01}


def test_by_default_both_files_go_beside_the_offer(offer):
    result = done("settle", offer, *IN_JUNE)
    assert list(payments("offer-payments-2027-06-30.csv")) == ACCEPTORS
    assert Path("offer-settlement-2027-06-30.xlsx").exists()
    assert "Control totals   4 rows and" in result.stdout


def test_one_refusal_lists_all_that_is_missing(offer):
    message = refusal("settle", offer, "--paid-on", "2027-03-02")
    assert "1 day after the transfer on 2027-03-01, so it needs a yearly rate of interest" in message
    assert "There is no reply from 1 member: '0005'. Add --no-reply" in message


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "The day of payment is not given"),
        (("--paid-on", "2027-02-28"), "before the transfer on 2027-03-01"),
        (("--paid-on", "03/04/2027", "--interest", "0"), "--paid-on: "),
        (("--paid-on", "2027-06-30", "--interest", "8"), "--interest: "),
        ((*AT_THE_TRANSFER, "--no-reply", "perhaps"), "Use stay or move"),
        ((*AT_THE_TRANSFER, "--budget", "188964.71"), "which need 188,964.72. No offer is ever lowered"),
        ((*AT_THE_TRANSFER, "--csv", "p.csv", "-o", "nowhere/r.xlsx"), "its folder does not exist"),
    ],
)
def test_bad_terms_are_refused(offer, flags, words):
    assert words in refusal("settle", offer, "--no-reply", "stay", *flags)


def test_those_who_do_not_reply_can_be_moved_with_a_warning_that_their_forms_said_otherwise(offer):
    figures = summary("settle", offer, *AT_THE_TRANSFER, "--no-reply", "move")
    assert figures["total_paid"] == total_of(*ACCEPTORS, "0005")
    assert figures["no_reply"] == {"members": 1, "top_up": OFFERED["0005"]}
    assert any("the option forms said stay" in warning for warning in figures["warnings"])


def test_the_terms_may_be_on_the_offers_sheet_and_a_flag_overrides_them(offer):
    def fill_in(book):
        values = {"paid_on": date(2027, 6, 30), "interest": 0.08, "no_reply": "move"}
        for _, name, value, _ in book["Payment"].iter_rows(min_row=4):
            value.value = values.get(name.value)

    expected = done("settle", offer, *IN_JUNE, "--csv", "-").stdout
    result = done("settle", made.edit(offer, fill_in), "--no-reply", "stay", "--csv", "-")
    assert result.stdout == expected
    assert "interest is '0.08', from offer.xlsx, sheet 'Payment'" in result.stderr


def test_a_file_of_elections_takes_the_place_of_the_sheet_and_says_where_they_differ(offer):
    elections = cases.save_csv(Path("e.csv"), [["member_id", "election"], ["0001", "yes"], ["0003", "yes"]])
    figures = summary("settle", offer, *AT_THE_TRANSFER, "--elections", elections, "--no-reply", "stay")
    assert figures["total_paid"] == total_of("0001", "0003")
    assert any(
        "a different reply for 6 members: '0002', '0003'" in warning for warning in figures["warnings"]
    )


def test_an_offer_with_no_transfer_date_pays_no_interest_until_a_revision_gives_it_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done("offer", cases.save_csv(Path("m.csv")), "-o", "offer.xlsx")
    late = ("--paid-on", "2027-06-30", "--no-reply", "move")
    assert summary("settle", "offer.xlsx", *late)["total_paid"] == round(sum(cases.AT_100), 2)
    assert "has no transfer date" in refusal("settle", "offer.xlsx", *late, "--interest", "8%")
    done("offer", "m.csv", "--revise", "offer.xlsx", "-o", "dated.xlsx", *made.DATED)
    done("settle", "dated.xlsx", *late, "--interest", "8%", "--csv", "p.csv")
    assert list(column("p.csv", "amount").values()) == [with_interest(top_up, 121) for top_up in cases.AT_100]


def test_a_second_settlement_pays_a_late_reply_and_a_rise_and_lists_an_overpayment(offer):
    done("settle", offer, *IN_JUNE, "--csv", "june.csv")
    rows = cases.table()
    rows[1][1], rows[2][1] = 90_000, 105_000
    later = reply(revised(offer, rows), *REPLIES[:4], "accept")
    figures = summary("settle", later, *IN_SEPTEMBER, "--paid", "june.csv", "--csv", "september.csv")

    level = plain.affordable_level([member[1:] for member in cases.MEMBERS], 600_000)
    raised, lowered = (plain.top_up(*row[1:], level) for row in rows[1:3])
    lump_sums = column("september.csv", "lump_sum")
    assert lump_sums == pytest.approx({"0001": raised - OFFERED["0001"], "0005": OFFERED["0005"]}, abs=0.02)
    assert column("september.csv", "amount") == {
        key: with_interest(sum_, 213) for key, sum_ in lump_sums.items()
    }
    assert column("september.csv", "transfer_value") == {"0001": 0, "0005": 303_900}
    (overpayment,) = figures["overpayments"]
    assert overpayment["member_id"] == "0002"
    assert overpayment["lump_sum"] == pytest.approx(OFFERED["0002"] - lowered, abs=0.02)
    for measure in ("members", "top_up"):
        assert round(sum(figures[line][measure] for line in LINES), 2) == figures["offered"][measure]

    both = ("--paid", "june.csv", "--paid", "september.csv")
    assert summary("settle", later, *IN_SEPTEMBER, *both)["payments"] == 0
    assert "latest revision" in refusal("settle", offer, *IN_SEPTEMBER, *both)


def test_a_file_of_only_the_late_replies_needs_no_word_on_those_who_have_been_paid(offer):
    done("settle", offer, *IN_JUNE, "--csv", "june.csv")
    late = [["member_id", "election"], ["0003", "no"], ["0004", "died"], ["0005", "yes"], ["0007", "no"]]
    flags = ("--elections", cases.save_csv(Path("late.csv"), late), "--paid", "june.csv")
    figures = summary("settle", offer, *AT_THE_TRANSFER, *flags)
    assert (figures["total_paid"], figures["overpayments"]) == (OFFERED["0005"], [])
    assert figures["already_paid"] == {"members": 4, "top_up": total_of(*ACCEPTORS)}


def test_payments_of_another_offer_are_refused(offer):
    done("settle", made.offer(name="other.xlsx"), *IN_JUNE[:4], "--no-reply", "move", "--csv", "other.csv")
    assert "other.csv" in refusal("settle", offer, *IN_SEPTEMBER, "--paid", "other.csv")


def test_an_earlier_payment_file_is_neither_forgotten_nor_replaced(offer):
    done("settle", offer, *IN_JUNE, "--csv", "payments.csv")
    forgetting = done("settle", offer, *IN_SEPTEMBER, "--json").stderr
    assert "payments.csv is a payment of this offer on 2027-06-30, and was not given" in forgetting
    assert "may be the only record" in refusal("settle", offer, *IN_SEPTEMBER, "--csv", "payments.csv")
    assert (
        "was not given" not in done("settle", offer, *IN_SEPTEMBER, "--paid", "payments.csv", "--json").stderr
    )


def test_settling_an_offer_beside_its_revision_is_warned_of_but_not_the_other_way(offer):
    later = revised(offer, cases.table())
    assert (
        "revised.xlsx is another revision of this offer" in done("settle", offer, *IN_JUNE, "--json").stderr
    )
    assert summary("settle", later, *IN_JUNE)["warnings"] == []


def test_a_lowered_acceptance_and_a_raised_refusal_are_warned_of(offer):
    rows = cases.table()
    rows[1][1], rows[3][1], rows[8][2] = 85_000, 130_000, 54_000
    lowered, raised = summary("settle", revised(offer, rows), *IN_JUNE)["warnings"]
    assert "lowered the top-up or the transfer value of 2 members ('0001', '0008')" in lowered
    assert "raised the top-up or the transfer value of 1 member ('0003') who declined" in raised


def test_a_budget_brings_those_who_accept_to_the_highest_level_that_it_pays_for(offer):
    figures = summary("settle", offer, *IN_JUNE, "--budget", 400_000, "--csv", "june.csv")
    acceptors = [member[1:] for member in cases.MEMBERS if member[0] in ACCEPTORS]
    level = plain.affordable_level(acceptors, 400_000)
    lump_sums = list(column("june.csv", "lump_sum").values())
    assert lump_sums == pytest.approx([plain.top_up(*member, level) for member in acceptors], abs=0.011)
    assert round(sum(lump_sums) + figures["left_over"], 2) == 400_000
    assert figures["accepted"]["top_up"] == total_of(*ACCEPTORS)
    assert any("keeps nothing back for the 1 member" in warning for warning in figures["warnings"])

    for again in ((), ("--budget", 400_000)):
        later = summary("settle", offer, *IN_SEPTEMBER, "--paid", "june.csv", *again)
        assert (later["payments"], later["overpayments"]) == (0, [])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "settings", [{"pay_as": "lump sum"}, {"pay_as": "contributions"}, {"conversion": "freeze"}]
)
def test_under_tax_tables_a_share_is_close_to_what_allocate_gives_those_who_accept(tmp_path, settings):
    headings, *members = conversions.rows_for()
    assumptions = {"basis": "gepf-2027", "transfer_date": made.TRANSFER, **settings}
    assumptions["accept_queries"] = "amounts, short_service, service, retirement"
    everyone = cases.columns([headings, *members])
    budget = round(xlpension.allocate(everyone, assumptions=assumptions).total_top_up * 0.4)
    offer = xlpension.offer(everyone, tmp_path / "offer.xlsx", budget=budget, assumptions=assumptions)
    elections = {"member_id": offer.member_id, "election": ["decline", *["accept"] * 5]}
    settled = xlpension.settle(
        tmp_path / "offer.xlsx", paid_on=made.TRANSFER, elections=elections, budget=budget
    )
    settled.write_csv(tmp_path / "p.csv")

    top_ups = offer.top_up[1:] + list(column(tmp_path / "p.csv", "from_budget").values())
    fair = xlpension.allocate(cases.columns([headings, *members[1:]]), budget=budget, assumptions=assumptions)
    assert fair.level > offer.summary()["level"]
    assert fair._run.comparison.level_with(top_ups) == pytest.approx(fair.level_after, abs=2e-4)


def test_extra_rates_have_their_dates_and_a_control_total(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    offer = made.offer("--set", "pay_as=contributions", "--set", "pay_years=1")
    result = done("settle", offer, *AT_THE_TRANSFER, "--no-reply", "move", "--csv", "p.csv")
    rates = column("p.csv", "extra_rate")
    assert list(rates.values()) == [row["extra_rate"] for row in made.rows_on(offer, "Offer")]
    assert f"extra rates that add up to {sum(rates.values()):.6%}" in result.stdout
    first = payments("p.csv")["0001"]
    assert (first["extra_from"], first["extra_until"]) == ("2027-03-01", "2028-02-29")


def test_a_budget_takes_nobody_past_the_target_or_the_cap(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    offer = made.offer("--budget", 600_000, "--set", "maximum_top_up=200000")
    done("settle", offer, *AT_THE_TRANSFER, "--no-reply", "move", "--budget", 9_000_000, "--csv", "p.csv")
    assert list(column("p.csv", "lump_sum").values()) == [min(top_up, 200_000) for top_up in cases.AT_100]


def test_a_budget_that_just_pays_the_acceptances_pays_them_as_offered(offer):
    figures = summary(
        "settle", offer, *AT_THE_TRANSFER, "--no-reply", "stay", "--budget", total_of(*ACCEPTORS)
    )
    assert (figures["total_paid"], figures["shared_out"]) == (total_of(*ACCEPTORS), 0)


def test_python_pays_what_the_command_does(offer):
    by_command = summary("settle", offer, *IN_JUNE, "--csv", "command.txt")
    elections = {"member_id": cases.IDS, "election": REPLIES}
    paid = xlpension.settle(
        offer, paid_on=date(2027, 6, 30), interest=0.08, no_reply="stay", elections=elections
    )
    paid.write_csv("python.csv")
    paid.write_report("report.xlsx")
    assert Path("python.csv").read_bytes() == Path("command.txt").read_bytes()
    assert paid.summary() == by_command
    assert dict(zip(paid.member_id, paid.amount, strict=True)) == column("python.csv", "amount")
    assert xlpension.settle(offer, paid_on=made.TRANSFER, no_reply="stay", paid="python.csv").total_paid == 0
