"""Random sequences of offers, revisions, elections and payments, through the real files, against a ledger."""

import shutil
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import xlpension
from tests.settlement.ledger import LINES, PARTS, Ledger, exact, interest_on, offered_in, payments_in
from tests.sheets.reading import failing_checks, named, stored

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TRANSFER = date(2027, 3, 1)
HEADINGS = ("member_id", "sex", "date_of_birth", "date_joined", "salary", "transfer_value")
# 0004 needs no top-up after a transfer, and 1E5 is a month from retirement.
MEMBERS = {
    "0001": ("F", date(1975, 3, 1), date(2002, 3, 1), 600_000, 2_000_000),
    "0002": ("M", date(1987, 6, 9), date(2015, 3, 1), 420_000, 170_000),
    "03": ("M", date(1970, 11, 20), date(1995, 7, 1), 510_000, 2_100_000.55),
    "0004": ("F", date(1992, 1, 15), date(2020, 2, 1), 300_000, 900_000),
    "1E5": ("F", date(1967, 4, 2), date(2000, 1, 1), 350_000, 1_500_000),
    "J6": ("M", date(1979, 8, 30), date(2008, 5, 1), 480_000, 950_000),
}
# J6 is not in the first offer, so that a revision can add somebody.
FIRST_MEMBERS = {member: row for member, row in MEMBERS.items() if member != "J6"}
ACCEPTED = {"accept_queries": "amounts"}
ON = {"basis": "za-2027", "transfer_date": TRANSFER, **ACCEPTED}
# Each has a budget that binds, so that a settlement's budget has somebody to raise.
WAYS = {
    "lump sums": {"assumptions": ON, "budget": 1_500_000},
    "a floor and a cap": {
        "assumptions": ON | {"minimum_top_up": 5000, "maximum_top_up": 600_000},
        "budget": 1_200_000,
    },
    "contributions": {
        "assumptions": ON | {"pay_as": "contributions", "extra_rate_cap": 0.15},
        "budget": 1_500_000,
    },
    "age bands": {"assumptions": ON, "bands": {18: 0.02, 50: 0.12}},
    "a freeze": {"assumptions": ON | {"conversion": "freeze"}, "budget": 300_000},
}
CORRECTIONS = {
    "more pay": lambda sex, born, joined, pay, value: (sex, born, joined, round(pay * 1.08), value),
    "less pay": lambda sex, born, joined, pay, value: (sex, born, joined, round(pay * 0.93), value),
    "younger": lambda sex, born, joined, pay, value: (sex, born + timedelta(200), joined, pay, value),
    "more transfer value": lambda sex, born, joined, pay, value: (sex, born, joined, pay, value + 40_000),
    "less transfer value": lambda sex, born, joined, pay, value: (sex, born, joined, pay, value - 40_000),
}
IN_OR_OUT = "added or withdrawn"


class Round(NamedTuple):
    """Any revision, then more replies, and then a payment.

    The budget is `spare` more than the least that will do, and there is none if that is None.
    """

    corrections: dict
    replies: dict
    no_reply: str = "stay"
    days_later: int = 91
    interest: Decimal = Decimal("0.08")
    spare: Decimal | None = None


_IDS = st.sampled_from(list(MEMBERS))
ROUNDS = st.builds(
    Round,
    corrections=st.dictionaries(_IDS, st.sampled_from([*CORRECTIONS, IN_OR_OUT]), max_size=3),
    replies=st.dictionaries(_IDS, st.sampled_from(["accept", "accept", *LINES]), min_size=2),
    no_reply=st.sampled_from(["stay", "move"]),
    days_later=st.sampled_from([0, 1, 365]) | st.integers(2, 400),
    interest=st.sampled_from([Decimal(rate) for rate in ("0.15", "0.0725", "0")]),
    spare=st.none() | st.sampled_from([Decimal(spare) for spare in ("123456.78", "0", "0.01", "9000000")]),
)
# Every kind of change, after everyone has been paid and has had a share of a budget.
EVENTFUL = [
    Round({}, {"0001": "accept", "0002": "accept", "03": "accept", "0004": "accept"}, spare=Decimal(50_000)),
    Round(
        {"0001": "less pay", "0002": "more pay", "03": IN_OR_OUT, "0004": "younger", "J6": IN_OR_OUT},
        {"1E5": "accept", "J6": "decline"},
        spare=Decimal(200_000),
    ),
    Round({"0001": "more pay", "03": IN_OR_OUT}, {"0002": "left", "J6": ""}, no_reply="move"),
]


def as_columns(members):
    rows = [(member, *row) for member, row in members.items()]
    return dict(zip(HEADINGS, map(list, zip(*rows, strict=True)), strict=True))


@pytest.fixture(scope="module")
def first_offers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("offers")
    for way, options in WAYS.items():
        xlpension.offer(as_columns(FIRST_MEMBERS), folder / f"{way}.xlsx", **options)
    return {way: folder / f"{way}.xlsx" for way in WAYS}


class Scheme:
    """Takes each step with the package, and holds the outcome to the ledger."""

    def __init__(self, first_offer, folder):
        self.folder = folder
        self.offer = shutil.copy(first_offer, folder / "offer-0.xlsx")
        self.members = dict(FIRST_MEMBERS)
        self.ledger = Ledger(offered_in(self.offer))
        self.paid_on = TRANSFER
        self.paid = []

    def revise(self, corrections):
        members = dict(self.members)
        for member, correction in corrections.items():
            if member not in members:
                members[member] = MEMBERS[member]
            elif correction != IN_OR_OUT:
                members[member] = CORRECTIONS[correction](*members[member])
            elif len(members) > 1:
                del members[member]
        if members == self.members:
            return
        revision = self.folder / f"offer-{len(self.paid) + 1}.xlsx"
        xlpension.offer(as_columns(members), revision, revise=self.offer, assumptions=ACCEPTED)
        before, after = self.ledger.offered, offered_in(revision)
        assert set(after) == set(members)
        untouched = [member for member in members if member not in corrections]
        assert [after[member] for member in untouched] == [before[member] for member in untouched]
        self.offer, self.members, self.ledger.offered = revision, members, after

    def reply(self, replies):
        """Type the replies into the offer's own sheet, which must have kept the earlier ones."""
        book = load_workbook(self.offer)
        headings, *rows = book["Elections"].rows
        column = [cell.value for cell in headings].index("election")
        cells = {row[0].value: row[column] for row in rows}
        for member in self.members:
            assert (cells[member].value or "") == self.ledger.elections[member]
            if member in replies:
                cells[member].value = replies[member] or None
                self.ledger.elections[member] = replies[member]
        book.save(self.offer)

    def settle(self, step, budget=None):
        return xlpension.settle(
            self.offer,
            paid_on=self.paid_on,
            interest=float(step.interest),
            no_reply=step.no_reply,
            paid=self.paid,
            budget=None if budget is None else float(budget),
        )

    def pay(self, step):
        ledger = self.ledger
        self.paid_on += timedelta(step.days_later)
        least_budget = ledger.cost(step.no_reply)
        budget = None if step.spare is None else least_budget + step.spare
        if budget is not None and least_budget:
            with pytest.raises(xlpension.InputError, match="budget"):
                self.settle(step, least_budget - Decimal("0.01"))
        settlement = self.settle(step, budget)
        file, report = self.folder / f"payments-{len(self.paid) + 1}.csv", self.folder / "report.xlsx"
        settlement.write_csv(file)
        settlement.write_report(report)
        payments, summary = payments_in(file), settlement.summary()

        self.check_totals(summary, payments, stored(report))
        self.check_payments(step, payments)
        self.check_payroll(step, stored(report))
        overpaid = ledger.overpaid(step.no_reply)
        listed = {
            row["member_id"]: {part: exact(row[part]) for part in PARTS} for row in summary["overpayments"]
        }
        assert listed == overpaid

        ledger.enter(payments)
        self.paid.append(file)
        # The payment has neither overpaid anybody, nor made good an overpayment by holding something back.
        assert ledger.overpaid(step.no_reply) == overpaid
        if budget is not None:
            assert budget - ledger.cost(step.no_reply) == exact(summary["left_over"]) >= 0

    def check_totals(self, summary, payments, report):
        lines = {
            line: {"members": summary[line]["members"], "top_up": exact(summary[line]["top_up"])}
            for line in (*LINES.values(), "already_paid")
        }
        assert lines == self.ledger.reconciliation()
        total = sum(offered["top_up"] for offered in self.ledger.offered.values())
        assert sum(line["top_up"] for line in lines.values()) == exact(summary["offered"]["top_up"]) == total
        assert sum(line["members"] for line in lines.values()) == summary["offered"]["members"]
        paid = sum(exact(payment["amount"]) for payment in payments)
        assert exact(summary["total_paid"]) == exact(named(report, "total_paid").value) == paid
        assert failing_checks(report) == set()

    def check_payments(self, step, payments):
        """Each member who moves gets just what they have not had, any share, and the interest on those."""
        ledger = self.ledger
        by_member = {payment["member_id"]: payment for payment in payments}
        assert len(by_member) == len(payments)
        movers = {member for member in self.members if ledger.moves(member, step.no_reply)}
        assert set(by_member) <= movers
        for member in movers - set(by_member):
            assert ledger.accounts[member].has_moved
            assert not any(ledger.unpaid(member, step.no_reply).values())
        for member, payment in by_member.items():
            lump_sum, share = exact(payment["lump_sum"]), exact(payment["from_budget"])
            assert 0 <= share <= (step.spare or 0)
            without_share = {part: exact(payment[part]) for part in PARTS} | {"lump_sum": lump_sum - share}
            assert without_share == ledger.unpaid(member, step.no_reply)
            interest = interest_on(lump_sum, step.interest, TRANSFER, self.paid_on)
            assert (exact(payment["interest"]), exact(payment["amount"])) == (interest, lump_sum + interest)

    def check_payroll(self, step, report):
        """The schedule has the rate that is owed to everyone who has one, or has had one."""
        ledger = self.ledger
        owed = {member: ledger.owed(member, step.no_reply)["extra_rate"] for member in MEMBERS}
        rows = list(report["Payroll"].values)[6:] if "Payroll" in report.sheetnames else []
        assert {member: exact(rate) for member, rate, *_ in rows} == {
            member: rate for member, rate in owed.items() if rate or ledger.accounts[member].extra_rate
        }


@pytest.mark.parametrize("way", WAYS)
# Shrinking a failure would write thousands of workbooks.
@settings(
    max_examples=4, phases=(Phase.explicit, Phase.generate), suppress_health_check=[HealthCheck.too_slow]
)
@given(rounds=st.lists(ROUNDS, min_size=2, max_size=4))
@example(rounds=EVENTFUL)
def test_every_sequence_reconciles_and_pays_each_member_their_latest_offer_once(
    first_offers, tmp_path_factory, way, rounds
):
    scheme = Scheme(first_offers[way], tmp_path_factory.mktemp("sequence"))
    for step in rounds:
        scheme.revise(step.corrections)
        scheme.reply(step.replies)
        scheme.pay(step)
    assert scheme.settle(rounds[-1]).member_id == ()
