"""Who is listed as overpaid, by how much, and why."""

from dataclasses import astuple

import pytest

from tests.settlement.by_hand import ELECTIONS, changed, offer_of, second_settlement, settlement_of
from xlpension._settlement.model.overpayments import overpayments

LOWERED = changed("007", 120_000, 100_010)


def test_each_excess_is_listed_with_its_reason():
    assert [astuple(excess) for excess in overpayments(second_settlement())] == [
        ("008", "=1+1", "lowered by a revision", 0, 0, 0.01),
        ("F", "Flo", "now marked as left", 600_000, 1_000_000, 0),
        ("G", "Gil", "withdrawn by a revision", 40_000, 2_000_000, 0.01),
    ]


@pytest.mark.parametrize(
    ("changes", "election", "lump_sum_paid", "reason", "excess"),
    [
        ([], "decline", 100_010, "now declines", 100_010),
        ([], "accept", 200_020, "paid more than once", 100_010),
        ([LOWERED], "", 120_000, "lowered by a revision", 19_990),
        ([LOWERED], "accept", 240_000, "paid more than once", 139_990),
    ],
)
def test_the_reason_fits_the_case(changes, election, lump_sum_paid, reason, excess):
    paid = {"007": (5_000_000, lump_sum_paid, 0, None, 0)}
    (listed,) = overpayments(settlement_of(offer_of(changes=changes), ELECTIONS | {"007": election}, paid))
    assert (listed.member_id, listed.reason, listed.lump_sum) == ("007", reason, excess)


def test_an_overpayment_is_not_taken_out_of_a_share_of_a_budget():
    paid = {"007": (5_000_000, 120_000, 0, None, 0)}
    settlement = settlement_of(offer_of(changes=[LOWERED]), ELECTIONS, paid, budget=10_000_000)
    # The target needs 1,000 more than the offer.
    assert settlement.due.lump_sum[0] == 100_000
    assert [excess.lump_sum for excess in overpayments(settlement)] == [19_990]


def test_a_member_who_was_paid_their_offer_is_not_listed():
    assert overpayments(settlement_of(paid={"007": (5_000_000, 100_010, 0, None, 4_594)})) == []
