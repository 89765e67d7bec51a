"""What whoever sends a payment must know of it first."""

from collections.abc import Iterator

import numpy as np

from xlpension._base.plurals import counted
from xlpension._inputs.cells import listing, quote
from xlpension._offers.offer import ACCEPT, DECLINE, MOVE, NEW, NO_REPLY
from xlpension._settlement.model.overpayments import Overpayment, overpayments
from xlpension._settlement.model.settlement import Marks, Settlement

_OVERPAYMENTS_NAMED = 100


def cautions(settlement: Settlement) -> Iterator[str]:
    yield from _on_overpayments(settlement)
    yield from _on_revised_amounts(settlement)
    yield from _on_those_with_no_reply(settlement)
    yield from _on_the_budget(settlement)
    if settlement.offer.terms.transfer_date is None:
        yield (
            "The offer has no transfer date, so the day of payment was taken for it, and no interest is "
            "added."
        )
    accepts_in_vain = ~settlement.is_offered & (np.array(settlement.elections) == ACCEPT)
    if accepts_in_vain.any():
        yield (
            f"A revision has withdrawn the offer to {_named(settlement, accepts_in_vain)}, whose acceptance "
            "is not paid."
        )
    moved_in_error = settlement.paid.has_moved & ~settlement.moves & ~settlement.overpaid.has_any
    if moved_in_error.any():
        yield (
            f"An earlier payment file moved {_named(settlement, moved_in_error)}, with no money, but they "
            "are no longer to move. Tell the administrator."
        )


def _named(settlement: Settlement, members: Marks) -> str:
    """As in "2 members ('A1', 'A7')"."""
    ids = [quote(settlement.offer.known_ids[position]) for position in np.flatnonzero(members).tolist()]
    return f"{counted(len(ids))} ({listing(ids)})"


def _on_overpayments(settlement: Settlement) -> Iterator[str]:
    overpaid = overpayments(settlement)
    for overpayment in overpaid[:_OVERPAYMENTS_NAMED]:
        yield (
            f"Member {quote(overpayment.member_id)} has been overpaid by {_excess(overpayment, settlement)} "
            f"({overpayment.reason}). Nothing was deducted for it."
        )
    if len(overpaid) > _OVERPAYMENTS_NAMED:
        yield f"In all, {counted(len(overpaid))} have been overpaid. The report lists them."


def _excess(overpayment: Overpayment, settlement: Settlement) -> str:
    money = settlement.offer.terms.money
    parts = []
    if overpayment.lump_sum:
        parts.append(f"{money(overpayment.lump_sum)} of lump sum")
    if overpayment.transfer_value:
        parts.append(f"{money(overpayment.transfer_value)} of transfer value")
    if overpayment.extra_rate:
        parts.append(f"an extra rate of {overpayment.extra_rate:.4%}")
    return " and ".join(parts)


def _on_revised_amounts(settlement: Settlement) -> Iterator[str]:
    """A reply stands after a revision, though the member might have replied otherwise to the new amount."""
    offer = settlement.offer
    if not offer.changes:
        return
    # A reply from a file of the user's has no date, so it may have been to any earlier version.
    was_higher, was_lower = np.zeros((2, len(offer.known_ids)), bool)
    position_of = {member_id: position for position, member_id in enumerate(offer.known_ids)}
    for change in offer.changes:
        if change.kind != NEW:
            position = position_of[change.member_id]
            top_up_fell_by = change.before - settlement.top_up[position]
            transfer_value_fell_by = (
                change.transfer_value_before - settlement.offered.transfer_value[position]
            )
            was_higher[position] |= max(top_up_fell_by, transfer_value_fell_by) > 0
            was_lower[position] |= min(top_up_fell_by, transfer_value_fell_by) < 0
    was_lowered = settlement.elected(ACCEPT) & ~settlement.paid.has_moved & was_higher
    if was_lowered.any():
        yield (
            f"A revision has lowered the top-up or the transfer value of {_named(settlement, was_lowered)}, "
            "and this pays the new amount. Check that their acceptance is of that amount."
        )
    was_raised = settlement.elected(DECLINE) & was_lower
    if was_raised.any():
        yield (
            f"A revision has raised the top-up or the transfer value of {_named(settlement, was_raised)} who "
            "declined. Check that they have seen the new amount."
        )


def _on_those_with_no_reply(settlement: Settlement) -> Iterator[str]:
    offered, terms = settlement.offer.terms, settlement.terms
    undecided = int(settlement.is_undecided.sum())
    if not undecided:
        return
    if terms.no_reply != offered.no_reply:
        yield (
            f"no_reply is {terms.no_reply} for {counted(undecided)}, but the option forms said "
            f"{offered.no_reply}. Check that they were told."
        )
    if terms.no_reply == MOVE and offered.reply_by and terms.paid_on <= offered.reply_by:
        yield (
            f"This moves {counted(undecided)} with no reply, though replies are not due until "
            f"{offered.reply_by}."
        )


def _on_the_budget(settlement: Settlement) -> Iterator[str]:
    if settlement.left_over is None:
        return
    money = settlement.offer.terms.money
    may_yet_reply = settlement.elected(NO_REPLY) & ~settlement.moves
    if (their_offers := int(settlement.top_up[may_yet_reply].sum())) > settlement.left_over:
        yield (
            f"The budget keeps nothing back for the {counted(int(may_yet_reply.sum()))} with no reply. If "
            f"they accept later, their offers need {money(their_offers)}, and {money(settlement.left_over)} "
            "is left."
        )
