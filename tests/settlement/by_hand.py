"""Settlements of a small made-up offer, built without any file, and their reports."""

from datetime import date
from pathlib import Path

import numpy as np

from xlpension._inputs.files import InputFile
from xlpension._offers.offer import Amounts, Change, Needs, Offer, Terms
from xlpension._runs.record import Record
from xlpension._settlement.model.paid import Paid, Parts
from xlpension._settlement.model.settlement import PaymentTerms, Settlement
from xlpension._settlement.report import write_report

TRANSFER = date(2027, 3, 1)
PAID_ON = date(2027, 9, 30)
IN_2032, IN_2035 = date(2032, 2, 29), date(2035, 2, 28)
# The name, lump sum, worth of contributions, extra rate, last day and transfer value. Money is in cents.
OFFERED = {
    "007": ("Ann", 100_010, 0, 0, None, 5_000_000),
    "008": ("=1+1", 20_000, 300_000, 0.05, IN_2032, 6_000_000),
    "1E3": ("Cy", 0, 0, 0, None, 7_000_000),
    "D": ("Di", 400_000, 0, 0, None, 8_000_000),
    "E": ("Ed", 50_000, 100_000, 0.02, IN_2035, 9_000_000),
    "F": ("Flo", 600_000, 0, 0, None, 1_000_000),
}
ELECTIONS = {"007": "accept", "008": "accept", "1E3": "accept", "D": "decline", "F": "left"}
# 007 needs 100 more for each point of level, and E needs 300 more.
NEEDS = Needs(np.array([0.9, 1.0]), ["007", "E"], np.array([[1000.1, 2000.1], [1500.0, 4500.0]]))
SHA_256 = "ab" * 32


def changed(member_id, before, after, kind="corrected", name=""):
    return Change(1, member_id, name, kind, before, after, "accept", "")


def offer_of(offered=OFFERED, changes=(), transfer_date=TRANSFER):
    names, lump_sums, worths, rates, last_days, transfer_values = zip(*offered.values(), strict=True)
    amounts = Amounts(
        ids=list(offered),
        names=names,
        top_up=np.add(lump_sums, worths),
        lump_sum=np.array(lump_sums),
        extra_rate=np.array(rates, float),
        extra_years=np.array([day.year - TRANSFER.year if day else 0 for day in last_days], float),
        extra_until=last_days if transfer_date else [None] * len(offered),
        transfer_value=np.array(transfer_values),
    )
    terms = Terms(
        reply_by=date(2027, 6, 30),
        no_reply="stay",
        is_voluntary=True,
        transfer_date=transfer_date,
        conversion="transfer",
        pay_as="contributions",
        basis="za-2027",
        level=0.9,
        target=1.0,
        budget=None,
        confidence=None,
        maximum_top_up=None,
        sign="R ",
        employer="Made-up Ltd",
    )
    first = "OF-3F9A-12C4"
    name, earlier_names = (f"{first}-R1-7B1E", [first]) if changes else (first, [])
    return Offer(name, earlier_names, terms, amounts, NEEDS, changes, [])


def paid_of(offer, rows):
    """`rows` has, by id, the transfer value, lump sum, extra rate, last day and interest paid before."""
    nothing = (0, 0, 0, None, 0)
    paid = [rows.get(member_id, nothing) for member_id in offer.known_ids]
    transfer_values, lump_sums, rates, last_days, interest = zip(*paid, strict=True)
    return Paid(
        has_moved=np.array([member_id in rows for member_id in offer.known_ids]),
        parts=Parts(np.array(transfer_values), np.array(lump_sums), np.array(rates, float)),
        from_budget=np.zeros(len(paid), np.int64),
        interest=np.array(interest),
        extra_until=last_days,
        last_run=1 if rows else 0,
    )


def settlement_of(
    offer=None, elections=ELECTIONS, paid=(), paid_on=PAID_ON, interest=0.08, no_reply="stay", budget=None
):
    offer = offer or offer_of()
    replies = [elections.get(member_id, "") for member_id in offer.known_ids]
    terms = PaymentTerms(paid_on, interest, no_reply, budget)
    return Settlement(offer, replies, paid_of(offer, dict(paid)), terms)


def second_settlement(**terms):
    """After a revision, in which 007 rises, 008's rate falls and G is withdrawn. E replies late.

    1E3 is settled already, and F was paid but is now marked as left.
    """
    changes = [
        changed("007", 70_000, 100_010),
        changed("008", 380_000, 320_000),
        changed("G", 90_000, 0, "withdrawn", "Gil"),
        changed("H", 10_000, 0, "withdrawn", "Hal"),
    ]
    paid = {
        "007": (5_000_000, 70_000, 0, None, 700),
        "008": (6_000_000, 20_000, 0.06, IN_2032, 200),
        "1E3": (7_000_000, 0, 0, None, 0),
        "F": (1_000_000, 600_000, 0, None, 6_000),
        "G": (2_000_000, 40_000, 0.01, IN_2035, 400),
    }
    return settlement_of(offer_of(changes=changes), ELECTIONS | {"E": "accept", "G": "accept"}, paid, **terms)


def reported(settlement, path, warnings=()):
    files = [("Offer", InputFile(Path("offer.xlsx"), "offer.xlsx", SHA_256))]
    origins = {"paid_on": "--paid-on", "interest": "offer.xlsx, Payment!B6"}
    with path.open("wb") as stream:
        write_report(settlement, Record({}, origins, "", files, warnings, []), stream)
    return path
