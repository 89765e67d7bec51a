"""The three things that a member can be paid, and what earlier settlements have paid of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._offers.offer import RATE_DECIMALS, Cents


@dataclass(frozen=True)
class Parts:
    """Each member's transfer value, lump sum and extra rate. One is never set off against another."""

    transfer_value: Cents
    lump_sum: Cents
    extra_rate: Floats

    def beyond(self, other: "Parts") -> "Parts":
        """max(this - other, 0), part by part."""
        return Parts(
            np.maximum(self.transfer_value - other.transfer_value, 0),
            np.maximum(self.lump_sum - other.lump_sum, 0),
            np.maximum((self.extra_rate - other.extra_rate).round(RATE_DECIMALS), 0),
        )

    def only_for(self, members: NDArray[np.bool_]) -> "Parts":
        """The same for these members, and 0 for the others."""
        return Parts(self.transfer_value * members, self.lump_sum * members, self.extra_rate * members)

    @property
    def has_any(self) -> NDArray[np.bool_]:
        """Whether each member has anything at all."""
        return np.asarray((self.transfer_value > 0) | (self.lump_sum > 0) | (self.extra_rate > 0))


@dataclass(frozen=True)
class Paid:
    """The sums of each member's rows in the earlier payment files, in the order of the offer's `known_ids`.

    A member `has_moved` if they have any row, even one that pays nothing. `from_budget` is the part of their
    lump sums that was shared out beyond their offer. `extra_until` is from their latest row that gives it.
    `last_run` is the number of the latest of those settlements, or 0 if there has been none.
    """

    has_moved: NDArray[np.bool_]
    parts: Parts
    from_budget: Cents
    interest: Cents
    extra_until: Sequence[date | None]
    last_run: int

    @classmethod
    def nothing(cls, count: int) -> Self:
        zeros = np.zeros(count, np.int64)
        parts = Parts(zeros, zeros, np.zeros(count))
        return cls(np.zeros(count, bool), parts, zeros, zeros, [None] * count, last_run=0)
