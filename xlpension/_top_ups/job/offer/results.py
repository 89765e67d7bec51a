"""An offer that has just been made, which gives its results as a dictionary and as plain text."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from xlpension._base.arrays import Positions
from xlpension._base.errors import InputError
from xlpension._base.plurals import counted
from xlpension._inputs.cells import quote
from xlpension._offers.layout import CHANGES
from xlpension._offers.offer import Change, Offer
from xlpension._runs.record import Record, labelled_lines
from xlpension._top_ups.job.results import Run

_CHANGES_PRINTED = 100
NEXT_STEP = "From now on, record replies in the revised offer, and settle only that."


@dataclass(frozen=True)
class OfferRun:
    """`elections` are the replies that a revision keeps, by id.

    `reproduced` has the position of each member to whom the `run` gives what they are offered. That is all of
    them, unless an offer is revised by a release whose model has changed.
    """

    offer: Offer
    elections: Mapping[str, str]
    run: Run
    record: Record
    reproduced: Positions

    def whole_run(self, document: str) -> Run:
        """The run, for a `document` on all its members. It is refused if that would not match the offer."""
        if differing := self.offer.member_count - len(self.reproduced):
            raise InputError(
                f"This release would work out other amounts for {counted(differing)} whose offers stand, so "
                f"{document} would not agree with the offer. Leave it out."
            )
        return self.run

    def summary(self) -> dict[str, object]:
        """A first offer has all that `allocate` gives, too."""
        offer, terms = self.offer, self.offer.terms
        figures = {
            "offer": offer.name,
            "revision": offer.revision,
            "reply_by": terms.reply_by.isoformat() if terms.reply_by else None,
            "members": offer.member_count,
            "level": terms.level,
            "total_top_up": offer.total / 100,
        }
        if not offer.revision:
            return figures | self.run.summary() | self.record.summary()
        return figures | {
            "revises": offer.earlier_names[-1],
            "effect_on_total": offer.effect_of_revision / 100,
            "changes": [self._change_figures(change) for change in offer.latest_changes],
            **self.record.summary(),
        }

    def _change_figures(self, change: Change) -> dict[str, object]:
        return {
            "member_id": change.member_id,
            "change": change.kind,
            "top_up_before": change.before / 100,
            "top_up_after": change.after / 100,
            "election": change.election or None,
            "what_changed": change.reason,
        }

    def __str__(self) -> str:
        offer = self.offer
        lines = self.opening_lines()
        if not offer.revision:
            return f"{labelled_lines(lines)}\n\n{self.run}"
        paragraphs = [
            labelled_lines(lines | self.revision_lines()),
            "\n".join(self.change_lines()),
            NEXT_STEP,
        ]
        return "\n\n".join(filter(None, paragraphs))

    def opening_lines(self) -> dict[str, str]:
        return {"Offer": self.offer.name, "Replies by": str(self.offer.terms.reply_by or "no date is set")}

    def revision_lines(self) -> dict[str, str]:
        offer = self.offer
        money = offer.terms.money
        effect = offer.effect_of_revision
        movement = f"{'up' if effect > 0 else 'down'} by {money(abs(effect))}" if effect else "as before"
        kept = sum(bool(self.elections.get(member_id)) for member_id in offer.amounts.ids)
        marked = len(offer.changes_since_replies)
        return {
            "Revises": offer.earlier_names[-1],
            "Members": f"{offer.member_count:,}",
            "Changes": f"{len(offer.latest_changes):,}",
            "Total top-up": f"{money(offer.total)}, {movement}",
            "Replies kept": f"{kept:,}, with {marked:,} marked since the amount has changed"
            if kept
            else "none",
        }

    def change_lines(self) -> Iterator[str]:
        money = self.offer.terms.money
        changes = self.offer.latest_changes
        for change in changes[:_CHANGES_PRINTED]:
            yield (
                f"{quote(change.member_id)} is {change.kind}, and goes from {money(change.before)} to "
                f"{money(change.after)}: {change.reason}."
            )
        if len(changes) > _CHANGES_PRINTED:
            yield f"The sheet {CHANGES} has these and {len(changes) - _CHANGES_PRINTED:,} more."
