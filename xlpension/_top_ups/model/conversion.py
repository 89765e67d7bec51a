"""What a member starts the new fund with: a transfer value, or a frozen benefit beside it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from xlpension._base.arrays import Floats, Positions, picked
from xlpension._top_ups.model.accrued import accrued_value, value_at_transfer
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.members import anyone_has, own_or
from xlpension._top_ups.model.pension import Pension
from xlpension._top_ups.model.together import NOTHING_KEPT, Together

# The search for a fund stops within this share of its aim, which is some fifty times a float's last digit.
_NEAR_ENOUGH = 1e-14
_MOST_STEPS = 200
# So many members' figures fit a processor's cache.
_BLOCK = 25_000


@dataclass(frozen=True)
class Conversion:
    """The `pension` that is given up, and what the member has for their past service in its place.

    That is a `transfer_value`, as at the transfer, or else a `frozen` benefit, which is valued by itself.

    A top-up must not refund money that has been `paid_out`, so it is worked out as if that were still there.
    The transfer value is what is left after it. The frozen benefit, like the pension, is as it was before.
    So `paid_out` is at most the value that it is put back into, where that value is worked out.
    """

    pension: Pension
    transfer_value: Floats
    frozen: Pension | None
    paid_out: Floats | None = None

    @classmethod
    def of(cls, pension: Pension) -> Self:
        """Freeze the benefit, or take the transfer values as given, or work them out."""
        career = pension.career
        given = career.members.benefit_paid_out
        paid_out = own_or(given, 0.0) if anyone_has(given) else None
        if career.assumptions.takes_transfer_values:
            return cls(pension, career.members.transfer_value, None, paid_out)
        if career.assumptions.freezes:
            if paid_out is not None:
                paid_out = np.minimum(paid_out, accrued_value(career, pension.annuities))
            no_transfer = np.zeros(np.shape(pension.db_value))
            return cls(pension, no_transfer, pension.on(career.left_now()), paid_out)
        worked_out = value_at_transfer(
            past_career(career), pension.annuities, career.assumptions.transfer_discount
        )
        if paid_out is None:
            return cls(pension, worked_out, None)
        paid_out = np.minimum(paid_out, worked_out)
        return cls(pension, worked_out - paid_out, None, paid_out)

    @cached_property
    def credited(self) -> Floats:
        """What the fund is taken to start with: the transfer value, and any money paid out of it."""
        if self.paid_out is None or self.frozen:
            return self.transfer_value
        return self.transfer_value + self.paid_out

    @cached_property
    def accrued(self) -> Floats:
        """The value at the transfer of the benefit earned so far, with nothing paid out."""
        return accrued_value(self.pension.career, self.pension.annuities)

    @cached_property
    def accrued_left(self) -> Floats:
        """The same, less any money paid out."""
        return self.less_paid_out(self.accrued)

    def less_paid_out(self, value: Floats, rows: slice = slice(None)) -> Floats:
        """A value of these members' benefits, less all that has been paid out of them, and not below 0."""
        if self.paid_out is None:
            return value
        return np.maximum(value - own_or(self.pension.career.members.benefit_paid_out[rows], 0.0), 0)

    @property
    def share_left(self) -> Floats:
        """The share of the benefit earned so far that has not been paid out."""
        accrued = self.accrued
        return np.asarray(np.divide(self.accrued_left, accrued, out=np.ones_like(accrued), where=accrued > 0))

    @property
    def holding(self) -> Floats:
        """What a top-up is set against: the transfer value, or the frozen benefit valued as one would be."""
        return self.accrued_left if self.frozen else self.transfer_value

    @cached_property
    def minimum(self) -> Floats | None:
        """The least that the transfer value and the lump sum may come to, or None if the run has no minimum.

        It is the greater of the member's own and, under minimum_basis, the accrued value that is left.
        """
        career = self.pension.career
        own = career.members.minimum_value
        if career.assumptions.has_accrued_minimum:
            return np.fmax(own, self.accrued_left)
        return own_or(own, 0.0) if anyone_has(own) and not self.frozen else None

    @cached_property
    def cents_to_minimum(self) -> Floats | float:
        """The lump sum that brings each transfer value up to its minimum, where both are to the cent."""
        if self.minimum is None:
            return 0.0
        return np.maximum(whole_cents(self.minimum) - whole_cents(self.transfer_value), 0)

    def after_paying_out(self) -> "Conversion":
        """What the members really have, with nothing put back. A frozen benefit is cut in proportion."""
        frozen = self.frozen.cut_to(self.share_left) if self.frozen else None
        return Conversion(self.pension, self.transfer_value, frozen)

    @property
    def kept_value(self) -> Floats | float:
        """The frozen benefit's value at retirement, after tax. It is 0 under a transfer."""
        return self.frozen.db_value if self.frozen else 0.0

    @cached_property
    def together(self) -> Together:
        """How a fund is paid out and taxed, for a run with tax tables."""
        assert self.pension.taxed
        kept = self.frozen.payout if self.frozen else NOTHING_KEPT
        return Together(self.pension.taxed, kept)

    @property
    def shares_lines(self) -> bool:
        """Whether what a fund leaves after tax tables is the same line for all members of a model point."""
        return self.frozen is None and self.together.taxed.other_income is None

    @cached_property
    def _first_guess(self) -> tuple[Floats, Floats]:
        """A fund, and what it leaves. It is the same for every aim, so no result rests on an earlier one."""
        fund = np.maximum(self.pension.db_value - self.kept_value, 1.0)
        return fund, self.together.after_tax(fund)

    def fund_for(self, aim: Floats) -> Floats:
        """The fund that leaves `aim` after tax tables, or 0 where what is kept does. It is searched for."""
        shape = np.shape(self.pension.db_value)
        kept, aim, _ = np.broadcast_arrays(self.kept_value, aim, self.pension.db_value)
        # There may be several aims for each member.
        member_of_aim = np.broadcast_to(np.arange(math.prod(shape)).reshape(shape), aim.shape).ravel()
        funds = np.zeros(aim.shape)
        unmet = np.flatnonzero(aim > kept)
        kept = kept.ravel()
        aim = aim.ravel()
        for start in range(0, unmet.size, _BLOCK):
            rows = unmet[start : start + _BLOCK]
            members = member_of_aim[rows]
            guess, guess_leaves = self._first_guess
            no_fund = _Trial(np.zeros(rows.size), kept[rows] - aim[rows])
            guessed = _Trial(picked(guess, members), picked(guess_leaves, members) - aim[rows])
            funds.flat[rows] = _solve(self.together.only(members), aim[rows], no_fund, guessed)
        return funds


class _Trial(NamedTuple):
    """A fund that was tried for each member, and what it leaves less their aim."""

    fund: Floats
    gap: Floats

    def only(self, rows: Positions) -> "_Trial":
        """The same, for these members."""
        return _Trial(self.fund.take(rows), self.gap.take(rows))


def _solve(together: Together, aim: Floats, previous: _Trial, latest: _Trial) -> Floats:
    """The funds that leave each aim, by the secant method.

    A secant is exact once both of its trials lie on one straight piece. A secant that falls outside the
    bracket from `low` to `high` gives way to halving it. Members drop out as they are solved.
    """
    funds = np.empty(aim.size)
    unsolved = np.arange(aim.size)
    low = np.zeros_like(aim)
    high = np.full_like(aim, np.inf)
    for _ in range(_MOST_STEPS):
        funds[unsolved] = latest.fund
        rows = np.flatnonzero((np.abs(latest.gap) > _NEAR_ENOUGH * aim) & (latest.fund != previous.fund))
        if not rows.size:
            break
        if rows.size < unsolved.size:
            together = together.only(rows)
            previous, latest = previous.only(rows), latest.only(rows)
            unsolved = unsolved.take(rows)
            aim, low, high = aim.take(rows), low.take(rows), high.take(rows)
        is_short = latest.gap < 0
        low = np.where(is_short, latest.fund, low)
        high = np.where(is_short, high, latest.fund)
        with np.errstate(divide="ignore", invalid="ignore"):
            guess = latest.fund - latest.gap * (latest.fund - previous.fund) / (latest.gap - previous.gap)
        strays = ~((low < guess) & (guess < high))
        if strays.any():
            # Until some trial is too much, the bracket has no top, and the fund is doubled.
            guess[strays] = np.minimum((low + high) / 2, 2 * latest.fund)[strays]
        previous = latest
        latest = _Trial(guess, together.after_tax(guess) - aim)
    return funds


def past_career(career: Career) -> Career:
    """The service that a transfer value is for, or that a freeze keeps."""
    return career.to_date() if career.assumptions.transfer_basis == "projected" else career.left_now()
