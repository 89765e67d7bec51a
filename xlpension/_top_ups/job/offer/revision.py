"""Set a corrected member file against an offer. Only a member whose data is new takes the run's amounts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._base.errors import InputError
from xlpension._base.plurals import counted
from xlpension._inputs.cells import key, listing, quote
from xlpension._offers.offer import (
    CORRECTED,
    NEW,
    NO_REPLY,
    WITHDRAWN,
    Amounts,
    Change,
    Needs,
    Offer,
    Terms,
)
from xlpension._offers.stored_sheet import StoredSheet
from xlpension._top_ups.inputs import stored_members
from xlpension._top_ups.inputs.earlier_offer import EarlierOffer
from xlpension._top_ups.job.offer.amounts import amounts_of, higher_levels, needs_of, terms_of
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.anniversaries import whole_years

# The amounts that a member keeps while their data is unchanged.
_FIXED = ("top_up", "lump_sum", "extra_rate", "extra_years", "transfer_value")


class Revision:
    """The `run` is of the corrected file, on the earlier offer's basis and at its level.

    `members` is that file's data as an offer stores it. A position is a member's place in that file.
    """

    def __init__(self, earlier: EarlierOffer, run: Run, members: StoredSheet) -> None:
        self._earlier = earlier
        self._run = run
        self._worked_out = amounts_of(run)
        self._rows = dict(zip(members.keys, members.rows(), strict=True))
        earlier_members = earlier.sheets[stored_members.SHEET]
        self._earlier_rows = dict(zip(earlier_members.keys, earlier_members.rows(), strict=True))
        self._earlier_position = {
            member_id: place for place, member_id in enumerate(earlier.offer.amounts.ids)
        }
        self._new = [member_id for member_id in self._rows if member_id not in self._earlier_rows]
        self._withdrawn = [member_id for member_id in self._earlier_rows if member_id not in self._rows]
        self._differences = {
            member_id: stored_members.differences(self._earlier_rows[member_id], row)
            for member_id, row in self._rows.items()
            if member_id in self._earlier_rows
        }
        self._refuse_respelt_ids()

    def offer(self) -> Offer:
        """The revised offer, which has neither its name nor its background yet."""
        earlier = self._earlier.offer
        return Offer(
            name="",
            earlier_names=[*earlier.earlier_names, earlier.name],
            terms=self._terms(),
            amounts=self._amounts,
            needs=self._needs(),
            changes=[*earlier.changes, *self._changes()],
            background=[],
        )

    @cached_property
    def elections(self) -> Mapping[str, str]:
        """The replies so far. A member who was withdrawn and is now back has the reply that they had then."""
        earlier = self._earlier.offer
        when_withdrawn = {
            change.member_id: change.election
            for change in earlier.changes
            if change.member_id in earlier.withdrawn
        }
        return when_withdrawn | dict(self._earlier.elections)

    @property
    def reproduced(self) -> Positions:
        """The positions of the members to whom the run gives what they are offered."""
        agrees = [getattr(self._amounts, name) == getattr(self._worked_out, name) for name in _FIXED]
        return np.flatnonzero(np.all(agrees, axis=0))

    def warnings(self) -> Iterator[str]:
        yield from self._outside_the_bands()
        if self._withdrawn:
            yield (
                f"The offer is withdrawn from {counted(len(self._withdrawn))} whom the member file no longer "
                f"has, or who are now left out: {_listed(self._withdrawn)}. Someone who has declined, or has "
                "left since, should stay in the file as they were, and be marked so in the elections."
            )
        withdrawn_by_data = {
            _data_of(self._earlier_rows[member_id]): member_id for member_id in self._withdrawn
        }
        for member_id in self._new:
            if twin := withdrawn_by_data.get(_data_of(self._rows[member_id])):
                yield (
                    f"The new member {quote(member_id)} has the same data as {quote(twin)}, who is "
                    "withdrawn. If they are one person, their reply and any payment stay with the old id, "
                    "and they could be paid twice. Keep the old id."
                )

    def _outside_the_bands(self) -> Iterator[str]:
        """A first offer refuses such a member, but a revision cannot be given wider bands."""
        assumptions = self._earlier.assumptions
        bands = assumptions.bands
        if bands is None or assumptions.band_count:
            return
        ages = whole_years(self._run.career.age)
        is_outside = (ages < bands.ages[0]) | (ages >= bands.end)
        if is_outside.any():
            yield (
                f"{self._run.roster.place_of(is_outside)}: the age is outside the bands that the offer was "
                "given, so the nearest band's rate was used."
            )

    def _refuse_respelt_ids(self) -> None:
        """A file that has lost its ids' zeros would withdraw every offer, and make it again to a stranger."""
        withdrawn = {key(member_id).lstrip("0"): member_id for member_id in self._withdrawn}
        pairs = [
            f"{quote(member_id)} for {quote(withdrawn[spelling])}"
            for member_id in self._new
            if (spelling := key(member_id).lstrip("0")) in withdrawn
        ]
        if pairs:
            raise InputError(
                f"{self._run.roster.table.grid.title}: some ids are not written as the offer has them: "
                f"{listing(pairs)}. Write them as in the offer, so that replies and payments stay with the "
                "member."
            )

    def _is_kept(self, member_id: str) -> bool:
        differences = self._differences.get(member_id)
        return differences is not None and all(heading in stored_members.LABELS for heading in differences)

    @cached_property
    def _kept(self) -> dict[int, int]:
        """For each member who keeps their amounts: their position, and that in the earlier offer."""
        return {
            position: self._earlier_position[member_id]
            for position, member_id in enumerate(self._rows)
            if self._is_kept(member_id)
        }

    def _terms(self) -> Terms:
        """The run's objective is only the offer's level, so the offer's own figures are put back."""
        earlier = self._earlier.offer.terms
        return replace(terms_of(self._run), level=earlier.level, target=earlier.target, budget=earlier.budget)

    @cached_property
    def _amounts(self) -> Amounts:
        earlier = self._earlier.offer.amounts
        figures = {}
        for name in _FIXED:
            figures[name] = getattr(self._worked_out, name).copy()
            figures[name][list(self._kept)] = getattr(earlier, name)[list(self._kept.values())]
        extra_until = list(self._worked_out.extra_until)
        # An offer that had no transfer date had no last days either.
        if self._earlier.offer.terms.transfer_date:
            for position, earlier_position in self._kept.items():
                extra_until[position] = earlier.extra_until[earlier_position]
        return replace(self._worked_out, **figures, extra_until=extra_until)

    def _needs(self) -> Needs:
        earlier = self._earlier.offer
        levels = earlier.needs.levels if earlier.needs.ids else higher_levels(earlier.terms)
        worked_again = np.setdiff1d(np.arange(len(self._rows)), list(self._kept))
        fresh = needs_of(self._run, levels, worked_again)
        earlier_rows = zip(earlier.needs.ids, earlier.needs.amounts, strict=True)
        rows = {member_id: row for member_id, row in earlier_rows if self._is_kept(member_id)}
        rows |= dict(zip(fresh.ids, fresh.amounts, strict=True))
        ids = [member_id for member_id in self._rows if member_id in rows]
        return Needs(levels, ids, np.array([rows[member_id] for member_id in ids]))

    def _changes(self) -> Iterator[Change]:
        for position, member_id in enumerate(self._amounts.ids):
            if member_id not in self._earlier_rows:
                yield self._change(member_id, position, NEW, "not in the earlier member file")
            elif differences := self._differences[member_id]:
                reason = "; ".join([*differences.values(), *self._change_of_rate(member_id, position)])
                yield self._change(member_id, position, CORRECTED, reason)
        for member_id in self._withdrawn:
            yield self._change(member_id, None, WITHDRAWN, "gone from the member file, or left out")

    def _change_of_rate(self, member_id: str, position: int) -> Iterator[str]:
        before = self._earlier.offer.amounts.extra_rate[self._earlier_position[member_id]]
        after = self._amounts.extra_rate[position]
        if before != after:
            yield f"so extra_rate from {before:.4%} to {after:.4%}"

    def _change(self, member_id: str, position: int | None, kind: str, reason: str) -> Change:
        """A member who is withdrawn has no `position`."""
        earlier = self._earlier.offer
        before = _Offered.among(earlier.amounts, self._earlier_position.get(member_id))
        after = _Offered.among(self._amounts, position)
        return Change(
            revision=earlier.revision + 1,
            member_id=member_id,
            name=before.name if position is None else after.name,
            kind=kind,
            before=before.top_up,
            after=after.top_up,
            election=self.elections.get(member_id, NO_REPLY),
            reason=reason,
            transfer_value_before=before.transfer_value,
            transfer_value_after=after.transfer_value,
        )


class _Offered(NamedTuple):
    """What one version of an offer says of a member."""

    name: str
    top_up: int
    transfer_value: int

    @classmethod
    def among(cls, amounts: Amounts, position: int | None) -> Self:
        """It says nothing of a member who has no position in it."""
        if position is None:
            return cls("", 0, 0)
        return cls(
            amounts.names[position], int(amounts.top_up[position]), int(amounts.transfer_value[position])
        )


def _data_of(row: Mapping[str, Any]) -> frozenset[tuple[str, Any]]:
    """A member's facts, without their id or any label."""
    left_out = ("member_id", *stored_members.LABELS)
    return frozenset(
        (heading, value) for heading, value in row.items() if heading not in left_out and value is not None
    )


def _listed(ids: list[str]) -> str:
    return listing([quote(member_id) for member_id in ids])
