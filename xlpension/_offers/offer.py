"""What an offer holds. Money is in whole cents, so that every sum is exact."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._offers.stored_sheet import StoredSheet

Cents = NDArray[np.int64]

# A member's election. One who has not replied has NO_REPLY.
ACCEPT, DECLINE, LEFT, NO_REPLY = "accept", "decline", "left", ""
# What becomes of a member who does not reply.
STAY, MOVE = "stay", "move"
# What a revision did with a member.
NEW, CORRECTED, WITHDRAWN = "new", "corrected", "withdrawn"
# An extra rate of contribution is fixed to this many decimals.
RATE_DECIMALS = 10


@dataclass(frozen=True)
class Terms:
    """What is the same for every member.

    `no_reply` is what the option forms say will happen without a reply. `level` is the exact level that the
    amounts were worked out at or, under age bands, the lowest that any member reached. `sign` stands before
    an amount of money.
    """

    reply_by: date | None
    no_reply: str
    is_voluntary: bool
    transfer_date: date | None
    conversion: str
    pay_as: str
    basis: str
    level: float
    target: float
    budget: float | None
    confidence: float | None
    maximum_top_up: float | None
    sign: str
    employer: str

    def money(self, cents: int | np.integer) -> str:
        """The amount for a sentence, such as R 1,250.00."""
        whole, part = divmod(abs(int(cents)), 100)
        return f"{'-' if cents < 0 else ''}{self.sign}{whole:,}.{part:02}"


@dataclass(frozen=True)
class Amounts:
    """Each member's offer, in the member file's order. A member with no name has "".

    `top_up` is the worth of the `lump_sum` and the `extra_rate` of pay together. That rate is paid from the
    transfer for `extra_years`, and `extra_until` is its last day. A member with no rate has 0 years and no
    last day, and nobody has a last day if the offer has no transfer date.
    """

    ids: Sequence[str]
    names: Sequence[str]
    top_up: Cents
    lump_sum: Cents
    extra_rate: Floats
    extra_years: Floats
    extra_until: Sequence[date | None]
    transfer_value: Cents


@dataclass(frozen=True)
class Needs:
    """The top-up that would bring each member to each of some higher `levels`, which end at the target.

    They let a settlement share out a budget without the model. `amounts` are in money and not in cents, with
    a row for each of the `ids`. They are before any cap, and are negative where the member is above the
    level unaided. A member who is offered all that the target needs has no row.
    """

    levels: Floats
    ids: Sequence[str]
    amounts: Floats

    @classmethod
    def of_nobody(cls) -> Self:
        return cls(np.empty(0), [], np.empty((0, 0)))


@dataclass(frozen=True)
class Change:
    """What one `revision` did to one member, and why.

    `before` and `after` are their top-up, and `election` is their reply at that time.
    """

    revision: int
    member_id: str
    name: str
    kind: str
    before: int
    after: int
    election: str
    reason: str
    transfer_value_before: int = 0
    transfer_value_after: int = 0

    @property
    def moves_top_up(self) -> bool:
        return self.before != self.after

    @property
    def moves_transfer_value(self) -> bool:
        return self.transfer_value_before != self.transfer_value_after


@dataclass(frozen=True)
class Offer:
    """An offer, or a revision of one.

    `earlier_names` are those of the first offer and each revision before this one, and `changes` are those of
    every revision so far. The `background` is the data, assumptions and tables behind the amounts, which only
    a revision reads.
    """

    name: str
    earlier_names: Sequence[str]
    terms: Terms
    amounts: Amounts
    needs: Needs
    changes: Sequence[Change]
    background: Sequence[StoredSheet]

    @property
    def revision(self) -> int:
        """The first offer is revision 0."""
        return len(self.earlier_names)

    @property
    def first_name(self) -> str:
        """The first offer's name, with which every revision's starts."""
        return self.earlier_names[0] if self.earlier_names else self.name

    @property
    def member_count(self) -> int:
        return len(self.amounts.ids)

    @property
    def total(self) -> int:
        return int(self.amounts.top_up.sum())

    @property
    def latest_changes(self) -> list[Change]:
        """Those that this revision made."""
        return [change for change in self.changes if change.revision == self.revision]

    @property
    def effect_of_revision(self) -> int:
        """What those add to the total."""
        return sum(change.after - change.before for change in self.latest_changes)

    @cached_property
    def changes_since_replies(self) -> Mapping[str, Change]:
        """What has changed since each reply, where the top-up or the transfer value is no longer the same."""
        since_reply: dict[str, Change] = {}
        for change in self.changes:
            if first := since_reply.get(change.member_id):
                since_reply[change.member_id] = replace(
                    first, after=change.after, transfer_value_after=change.transfer_value_after
                )
            elif change.election != NO_REPLY:
                since_reply[change.member_id] = change
        return {
            member_id: change
            for member_id, change in since_reply.items()
            if (change.moves_top_up or change.moves_transfer_value) and member_id not in self.withdrawn
        }

    @cached_property
    def withdrawn(self) -> Mapping[str, str]:
        """The name, by id, of each member whom an earlier version had and this one has not."""
        latest = {change.member_id: change for change in self.changes}
        return {member_id: change.name for member_id, change in latest.items() if change.kind == WITHDRAWN}

    @cached_property
    def known_ids(self) -> Sequence[str]:
        """The members, and then those who were withdrawn, who may have replied or been paid all the same."""
        return [*self.amounts.ids, *self.withdrawn]
