"""One day's payment of an offer, and how it reconciles with what was offered."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlpension._offers.offer import ACCEPT, DECLINE, LEFT, MOVE, NO_REPLY, Cents, Offer
from xlpension._settlement.model.interest import interest_on
from xlpension._settlement.model.paid import Paid, Parts
from xlpension._settlement.model.spare_budget import Rises, share_spare

Marks = NDArray[np.bool_]

# The lines of the reconciliation, under their names in the JSON. Together they come to what was offered.
LINE_OF_ELECTION = {ACCEPT: "accepted", DECLINE: "declined", NO_REPLY: "no_reply", LEFT: "left"}
ALREADY_PAID = "already_paid"


@dataclass(frozen=True)
class PaymentTerms:
    """`no_reply` is None if it was not given. `interest` is a yearly rate, and `budget` is in cents."""

    paid_on: date
    interest: float
    no_reply: str | None
    budget: int | None


@dataclass(frozen=True)
class Tally:
    """A count of members, and their top-ups in cents."""

    members: int
    top_up: int


@dataclass(frozen=True)
class Settlement:
    """Each array has a figure for each of the offer's `known_ids`, as `elections` has.

    A member who was withdrawn from the offer is offered nothing, and is on no line of the reconciliation.
    """

    offer: Offer
    elections: Sequence[str]
    paid: Paid
    terms: PaymentTerms

    # What was offered.

    @property
    def names(self) -> list[str]:
        return [*self.offer.amounts.names, *self.offer.withdrawn.values()]

    @cached_property
    def is_offered(self) -> Marks:
        return np.arange(len(self.elections)) < self.offer.member_count

    @cached_property
    def top_up(self) -> Cents:
        return np.pad(self.offer.amounts.top_up, (0, len(self.offer.withdrawn)))

    @cached_property
    def offered(self) -> Parts:
        amounts = self.offer.amounts
        withdrawn = (0, len(self.offer.withdrawn))
        return Parts(
            np.pad(amounts.transfer_value, withdrawn),
            np.pad(amounts.lump_sum, withdrawn),
            np.pad(amounts.extra_rate, withdrawn),
        )

    @cached_property
    def extra_until(self) -> list[date | None]:
        return [*self.offer.amounts.extra_until, *[None] * len(self.offer.withdrawn)]

    # Who moves.

    def elected(self, election: str) -> Marks:
        """Whether each member of the offer made this election."""
        return np.asarray((self._elections == election) & self.is_offered)

    @cached_property
    def _elections(self) -> NDArray[np.str_]:
        return np.array(self.elections, np.str_)

    @property
    def is_undecided(self) -> Marks:
        """Whether `no_reply` decides for each member. An earlier payment shows that a member has moved."""
        return self.elected(NO_REPLY) & ~self.paid.has_moved

    @cached_property
    def moves(self) -> Marks:
        """Whether each member is owed their offer."""
        moves_unless_they_say = self.paid.has_moved | (self.terms.no_reply == MOVE)
        return np.asarray(self.elected(ACCEPT) | (self.elected(NO_REPLY) & moves_unless_they_say))

    # What earlier payments have met, and what they have overpaid.

    @cached_property
    def already_met(self) -> Cents:
        """The part of each top-up that earlier payments have met.

        That is the lump sum paid, up to the one offered, and the worth of the offered contributions in
        proportion to the rate that has been started.
        """
        offered, paid = self.offered, self.paid.parts
        has_rate = offered.extra_rate > 0
        share_started = np.minimum(paid.extra_rate / np.where(has_rate, offered.extra_rate, 1), 1)
        worth_of_contributions = self.top_up - offered.lump_sum
        worth_started = np.floor(worth_of_contributions * share_started + 0.5).astype(np.int64)
        return np.asarray(np.minimum(paid.lump_sum, offered.lump_sum) + worth_started)

    @cached_property
    def overpaid(self) -> Parts:
        """What each member has had beyond what they are now owed, without the interest on it.

        One who moves keeps what was shared out to them from a budget.
        """
        with_shares = replace(self.offered, lump_sum=self.offered.lump_sum + self.paid.from_budget)
        return self.paid.parts.beyond(with_shares.only_for(self.moves))

    # The budget.

    @cached_property
    def held(self) -> Cents:
        """What each member costs before anything more is shared: their offer, or more if more was paid."""
        owed = self.offered.only_for(self.moves)
        return np.asarray(self.top_up * self.moves + self.paid.parts.beyond(owed).lump_sum)

    @property
    def committed(self) -> int:
        """The least budget that will do. Like any budget, it is at the transfer date and has no interest."""
        return int(self.held.sum())

    @cached_property
    def rises(self) -> Rises:
        """What a budget adds to each member's lump sum now."""
        terms, needs = self.offer.terms, self.offer.needs
        cents = np.zeros_like(self.top_up)
        if self.terms.budget is None or not needs.ids:
            return Rises(terms.level, cents)
        position_of = {member_id: position for position, member_id in enumerate(self.offer.amounts.ids)}
        positions = np.array([position_of[member_id] for member_id in needs.ids])
        takes_part = self.moves[positions]
        sharers = positions[takes_part]
        spare = self.terms.budget - self.committed
        # An overpayment is the employer's to recover, so it does not count towards the member's share.
        kept = self.held - self.overpaid.lump_sum
        rises = share_spare(
            spare, kept[sharers], needs.levels, needs.amounts[takes_part], terms.maximum_top_up
        )
        cents[sharers] = rises.cents
        return Rises(max(rises.level, terms.level), cents)

    @property
    def left_over(self) -> int | None:
        if self.terms.budget is None:
            return None
        return self.terms.budget - self.committed - int(self.rises.cents.sum())

    # What is paid now.

    @cached_property
    def due(self) -> Parts:
        """Whatever is owed and has not been paid. The lump sum includes any rise from a budget."""
        unpaid = self.offered.only_for(self.moves).beyond(self.paid.parts)
        return replace(unpaid, lump_sum=unpaid.lump_sum + self.rises.cents)

    @property
    def days(self) -> int:
        """The days of interest. With no transfer date, the payment is taken to be made at the transfer."""
        transfer_date = self.offer.terms.transfer_date
        return (self.terms.paid_on - transfer_date).days if transfer_date else 0

    @cached_property
    def interest(self) -> Cents:
        return interest_on(self.due.lump_sum, self.terms.interest, self.days)

    @cached_property
    def amount(self) -> Cents:
        """The lump sum with its interest."""
        return np.asarray(self.due.lump_sum + self.interest)

    @property
    def total_paid(self) -> int:
        return int(self.amount.sum())

    @cached_property
    def has_new_last_day(self) -> Marks:
        """Whether a revision has moved the last day of contributions that payroll has been sent."""
        last_days = zip(self.paid.extra_until, self.extra_until, strict=True)
        differs = [bool(sent and now and sent != now) for sent, now in last_days]
        return np.asarray(np.array(differs, bool) & self.moves)

    @cached_property
    def is_in_the_file(self) -> Marks:
        """Whether each member has a row in the payment file. One who moves with no top-up has one too."""
        moves_now = self.moves & ~self.paid.has_moved
        return np.asarray(moves_now | self.due.has_any | self.has_new_last_day)

    @property
    def run_number(self) -> int:
        """The first settlement of an offer is run 1."""
        return self.paid.last_run + 1

    # The reconciliation.

    @cached_property
    def is_settled_already(self) -> Marks:
        """Whether each member of the offer has had the whole of their top-up in earlier payments."""
        return np.asarray(self.is_offered & self.paid.has_moved & (self.outstanding == 0))

    @property
    def outstanding(self) -> Cents:
        """The part of each top-up that no earlier payment has met."""
        return np.asarray(self.top_up - self.already_met)

    @cached_property
    def reconciliation(self) -> dict[str, Tally]:
        """Each member is counted on one line, and each cent of the offer is on one line.

        What has been met is already paid, and the rest stands under the member's election. So a member who is
        due a rise has money on two lines, and is counted under their election.
        """
        lines = {}
        for election, line in LINE_OF_ELECTION.items():
            chose_this = self.elected(election)
            members = np.count_nonzero(chose_this & ~self.is_settled_already)
            lines[line] = Tally(int(members), int(self.outstanding[chose_this].sum()))
        lines[ALREADY_PAID] = Tally(int(self.is_settled_already.sum()), int(self.already_met.sum()))
        return lines
