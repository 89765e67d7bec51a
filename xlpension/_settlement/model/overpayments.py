"""Who has had more than they are now owed, and why."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from xlpension._offers.offer import DECLINE, LEFT, Offer
from xlpension._settlement.model.settlement import Settlement

WAS_WITHDRAWN = "withdrawn by a revision"
NOW_DECLINES = "now declines"
HAS_LEFT = "now marked as left"
WAS_LOWERED = "lowered by a revision"
PAID_AGAIN = "paid more than once"
_REASON_OF_ELECTION = {DECLINE: NOW_DECLINES, LEFT: HAS_LEFT}


@dataclass(frozen=True)
class Overpayment:
    """What one member has had in excess. Money is in cents, without the interest that was paid on it."""

    member_id: str
    name: str
    reason: str
    lump_sum: int
    transfer_value: int
    extra_rate: float


def overpayments(settlement: Settlement) -> list[Overpayment]:
    """Each overpaid member, in the offer's order."""
    excess = settlement.overpaid
    ids, names = settlement.offer.known_ids, settlement.names
    highest_top_ups = _highest_top_ups(settlement.offer)
    return [
        Overpayment(
            ids[position],
            names[position],
            _reason(settlement, position, highest_top_ups.get(ids[position])),
            int(excess.lump_sum[position]),
            int(excess.transfer_value[position]),
            float(excess.extra_rate[position]),
        )
        for position in np.flatnonzero(excess.has_any).tolist()
    ]


def _highest_top_ups(offer: Offer) -> dict[str, int]:
    """The most that any version offered, for each member whom a revision has changed."""
    highest: dict[str, int] = defaultdict(int)
    for change in offer.changes:
        highest[change.member_id] = max(highest[change.member_id], change.before, change.after)
    return highest


def _reason(settlement: Settlement, position: int, highest_top_up: int | None) -> str:
    """`highest_top_up` is None if no revision has changed the member."""
    if not settlement.is_offered[position]:
        return WAS_WITHDRAWN
    if not settlement.moves[position]:
        return _REASON_OF_ELECTION[settlement.elections[position]]
    paid = settlement.paid
    paid_under_the_offer = paid.parts.lump_sum[position] - paid.from_budget[position]
    # Settlements that knew of each other never pay more than the highest offer.
    if highest_top_up is None or paid_under_the_offer > highest_top_up:
        return PAID_AGAIN
    return WAS_LOWERED
