"""What a member starts the new fund with: a transfer value, or a frozen benefit beside it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from xlpension._base.arrays import Floats, Positions, picked
from xlpension._top_ups.model.benefit import Payout, benefit_of
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.pension import Pension
from xlpension._top_ups.model.tax_in_retirement import Taxed

# Some fifty times a float's last digit, as a share of the aim.
_NEAR_ENOUGH = 1e-14
_MOST_STEPS = 200
# So many members' figures fit a processor's cache.
_BLOCK = 25_000


@dataclass(frozen=True)
class Together:
    """A fund taxed together with what is `kept`, so that each member has a broken line of their own."""

    taxed: Taxed
    kept: Payout

    def cash(self, fund: Floats) -> Floats:
        """All that is allowed. The rest buys an annuity."""
        room = np.maximum(self.taxed.cash_limit - self.kept.lump_sum, 0)
        return np.asarray(np.minimum(self.taxed.assumptions.cash_share * fund, room))

    def payout(self, fund: Floats) -> Payout:
        cash, increase = self.cash(fund), self.taxed.assumptions.pension_increase
        return self.kept.plus(cash, (fund - cash) / self.taxed.price, increase)

    def after_tax(self, fund: Floats) -> Floats:
        return self.taxed.worth(self.payout(fund))

    def only(self, rows: Positions) -> "Together":
        return Together(self.taxed.only(rows), self.kept.only(rows))


@dataclass(frozen=True)
class Conversion:
    """`frozen` is the benefit that is kept, valued by itself."""

    pension: Pension
    transfer_value: Floats
    frozen: Pension | None

    @classmethod
    def of(cls, pension: Pension) -> Self:
        career, assumptions = pension.career, pension.career.assumptions
        if assumptions.freezes:
            return cls(pension, np.zeros(np.shape(pension.db_value)), pension.on(career.left_now()))
        if assumptions.takes_transfer_values:
            return cls(pension, career.members.transfer_value, None)
        return cls(pension, _value_today(pension, benefit_of(past_career(career))), None)

    @cached_property
    def holding(self) -> Floats:
        """What a top-up is set against: the transfer value, or the frozen benefit valued as one would be."""
        return _value_today(self.pension, self.frozen.benefit) if self.frozen else self.transfer_value

    @property
    def kept_value(self) -> Floats | float:
        return self.frozen.db_value if self.frozen else 0.0

    @cached_property
    def together(self) -> Together:
        """Under tax tables."""
        assert self.pension.taxed
        return Together(self.pension.taxed, self.frozen.payout if self.frozen else Payout(np.zeros(()), {}))

    @property
    def shares_lines(self) -> bool:
        """Whether what a fund leaves is the same broken line for all members of a kind."""
        return self.frozen is None and self.together.taxed.other_income is None

    @cached_property
    def _first_guess(self) -> tuple[Floats, Floats]:
        """A fund, and what it leaves. It is the same for every aim, so no result rests on an earlier one."""
        fund = np.maximum(self.pension.db_value - self.kept_value, 1.0)
        return fund, self.together.after_tax(fund)

    def fund_for(self, aim: Floats) -> Floats:
        """The fund that leaves `aim`, or 0 where what is kept does."""
        shape = np.shape(self.pension.db_value)
        kept, aim = np.broadcast_arrays(self.kept_value, aim, self.pension.db_value)[:2]
        members = np.broadcast_to(np.arange(math.prod(shape)).reshape(shape), aim.shape).ravel()
        funds, short, kept, aim = np.zeros(aim.shape), np.flatnonzero(aim > kept), kept.ravel(), aim.ravel()
        for rows in (short[start : start + _BLOCK] for start in range(0, short.size, _BLOCK)):
            who = members[rows]
            guess, left = (picked(each, who) for each in self._first_guess)
            funds.flat[rows] = _solved(self.together.only(who), aim[rows], kept[rows], guess, left)
        return funds


def _solved(together: Together, aim: Floats, kept: Floats, fund: Floats, left: Floats) -> Floats:
    """By secants from 0 and `fund`, exact once both points are on one piece, and else by halving."""
    funds, at, was, gap = np.empty(aim.size), np.arange(aim.size), kept - aim, left - aim
    before, low, high = np.zeros_like(aim), np.zeros_like(aim), np.full_like(aim, np.inf)
    for _ in range(_MOST_STEPS):
        funds[at] = fund
        if not (rows := np.flatnonzero((np.abs(gap) > _NEAR_ENOUGH * aim) & (fund != before))).size:
            break
        if rows.size < at.size:
            together, at, state = together.only(rows), at[rows], (aim, before, was, fund, gap, low, high)
            aim, before, was, fund, gap, low, high = (each.take(rows) for each in state)
        low, high = np.where(gap < 0, fund, low), np.where(gap < 0, high, fund)
        with np.errstate(divide="ignore", invalid="ignore"):
            guess = fund - gap * (fund - before) / (gap - was)
        if (strays := ~((low < guess) & (guess < high))).any():
            guess[strays] = np.minimum((low + high) / 2, 2 * fund)[strays]
        before, was, fund, gap = fund, gap, guess, together.after_tax(guess) - aim
    return funds


def past_career(career: Career) -> Career:
    """The service that a transfer value is for, or that a freeze keeps."""
    return career.to_date() if career.assumptions.transfer_basis == "projected" else career.left_now()


def _value_today(pension: Pension, benefit: Payout) -> Floats:
    """Before tax and commutation, with no deaths before retirement."""
    interest = pension.career.assumptions.transfer_discount
    worth = benefit.lump_sum + pension.annuities.value(benefit, interest)
    return np.asarray(worth / (1 + interest) ** pension.career.years)
