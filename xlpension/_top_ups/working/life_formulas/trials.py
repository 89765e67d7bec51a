"""The top-up that reaches a level, found in a few trials with no Goal Seek and no circular reference.

The level is a broken line in the top-up: it is straight except where the cash or some year's pension crosses
a tax threshold, or the cash meets its limit. The first trial is a top-up of 0. Each trial finds the level
that its top-up reaches and the slope there, and the next tries the top-up at which that straight piece would
meet the level wanted. This is Newton's method, and it is exact once a trial lands on the right piece.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.styles import MONEY, PERCENT, PROJECTED
from xlpension._sheets.tables import Column, numeric
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.words import words_for
from xlpension._top_ups.working import cell_in
from xlpension._top_ups.working.life_formulas.steps import after_tax, cash_room, lump_sums, payout_steps
from xlpension._top_ups.working.life_formulas.taxes import marginal_income_tax
from xlpension._top_ups.working.paying_steps import to_the_cent
from xlpension._top_ups.working.steps import UNROUNDED, on_level_step

TRIALS = 6
ABOUT = (
    "Tax bands keep the top-up from being solved in one step. Each trial finds the level that a top-up "
    "reaches, and what 100% more would cost at the tax rates that apply there. Those give the next top-up to "
    "try. Once two trials are the same, the rest repeat them."
)


class _Trial(NamedTuple):
    """Each member's top-up in one trial, the level that it reaches, and the cost there of 100% more."""

    top_up: Floats
    level: Floats
    slope: Floats


def top_up_on_piece(level: str, tried: str, reached: str, slope: str) -> str:
    """The formula for the top-up that gives `level`, on the straight piece through a trial.

    In that trial the top-up `tried` gave the level `reached`. The result is below 0 for a member who needs
    no top-up.
    """
    return f"({tried}+({level}-{reached})*{slope})"


def _cells_of_trial(number: int) -> tuple[str, str, str]:
    """The member's cells that hold a trial's top-up, level and slope."""
    key = f"trial_{number}"
    return cell_in(key), cell_in(f"{key}_level"), cell_in(f"{key}_slope")


def _top_up_from_trial(number: int) -> str:
    """The formula for the top-up that a trial points to, which is never below 0."""
    return f"MAX({top_up_on_piece(cell_in(f'level_{number}'), *_cells_of_trial(number))},0)"


@dataclass(frozen=True)
class Trials:
    """The trials that find each member's top-up for `level`, with Python's values for them.

    In the formulas, {level_1} is the level that is aimed at from the first trial, and so on. The caller says
    what each stands for, since a search for a budget's level has a better estimate after every trial.
    """

    comparison: Comparison
    level: float
    may_freeze: bool

    @property
    def are_enough(self) -> bool:
        """Whether the last trial leads to the model's own top-up for every member, to the cent."""
        return np.array_equal(self._next_cents(self._trials[-1]), self.comparison.cents_needed(self.level))

    def steps(self) -> Iterator[Column]:
        """The columns of the Trials sheet."""
        for number, trial in enumerate(self._trials, 1):
            columns = (
                self._first_trial_steps(trial) if number == 1 else self._later_trial_steps(number, trial)
            )
            for column in columns:
                yield replace(column, subheading=f"trial {number}")

    def solved(self) -> Column:
        """The top-up before rounding."""
        return numeric("exact", "Top-up before rounding", "from the last trial", UNROUNDED).of(
            self.comparison.exact_need(self.level), _top_up_from_trial(TRIALS)
        )

    def outcome_steps(self, top_up: Floats) -> Iterator[Column]:
        """The fund with `top_up` put back in, the level that it reaches, and a check on that level."""
        comparison = self.comparison
        yield numeric("topped_up", "Fund with top-up", "V + u G", PROJECTED).of(
            comparison.fund.before_tax(top_up), "{fund}+{top_up}*{growth}"
        )
        yield from payout_steps(comparison, self.may_freeze, top_up, "topped_up", "{topped_up}")
        heading = f"{words_for(comparison.assumptions).fund.capitalize()} with top-up, after tax"
        # The tax is slow to work out, so the last trial's result is used if it tried this very top-up.
        last_top_up, last_level, _ = _cells_of_trial(TRIALS)
        afresh = after_tax(self.may_freeze, "topped_up")
        yield numeric("reached", heading, "(3) again", PROJECTED, "all_reached").of(
            comparison.fund.after_tax(top_up),
            f"IF({{top_up}}={last_top_up},{last_level}*{{db_value}},{afresh})",
        )
        yield numeric("level_after", "Level after", "(3) / (2)", PERCENT).of(
            comparison.level_with(top_up), "{reached}/{db_value}"
        )
        yield on_level_step(top_up)

    def _first_trial_steps(self, trial: _Trial) -> Iterator[Column]:
        """With no top-up, the cash, the pension and the level are those that the Fund sheet already has."""
        yield _trial_column("trial_1", "Top-up", MONEY).of(trial.top_up, "0")
        yield _trial_column("trial_1_level", "Level reached", PERCENT).of(trial.level, "{level_before}")
        yield _trial_column("trial_1_slope", "Cost of 100% more", MONEY).of(
            trial.slope, self._slope_formula("fund", "{fund}")
        )

    def _later_trial_steps(self, number: int, trial: _Trial) -> Iterator[Column]:
        """A trial that repeats the one before copies its results, since the tax is slow to work out."""
        key = f"trial_{number}"
        previous_top_up, previous_level, previous_slope = _cells_of_trial(number - 1)
        is_repeat = f"{cell_in(key)}={previous_top_up}"
        fund = f"({{fund}}+{cell_in(key)}*{{growth}})"
        yield _trial_column(key, "Top-up", MONEY).of(
            trial.top_up, to_the_cent(_top_up_from_trial(number - 1))
        )
        yield from payout_steps(self.comparison, self.may_freeze, trial.top_up, key, fund)
        yield _trial_column(f"{key}_level", "Level reached", PERCENT).of(
            trial.level, f"IF({is_repeat},{previous_level},({after_tax(self.may_freeze, key)})/{{db_value}})"
        )
        yield _trial_column(f"{key}_slope", "Cost of 100% more", MONEY).of(
            trial.slope, f"IF({is_repeat},{previous_slope},{self._slope_formula(key, fund)})"
        )

    def _slope_formula(self, key: str, fund: str) -> str:
        """The top-up that would add 100% to the level, if the marginal tax rates stayed as they are.

        It is (2) / G / (the share of the next 1 of fund that is left after tax). Of that 1, cash_share is
        taken in cash until the limit is met, and the rest buys pension. `fund` is the formula for the fund,
        and `key` is that of its `payout_steps`.
        """
        in_cash = f"cash_share*(cash_share*{fund}<{cash_room(self.may_freeze)})"
        all_cash = lump_sums(self.may_freeze, key)
        tax_on_cash = f"SUMPRODUCT(({all_cash}>=lump_sum_floors*{{index}})*lump_sum_steps)"
        tax_on_pension = marginal_income_tax(cell_in(f"{key}_pension")) + "/{price}"
        return f"{{db_value}}/{{growth}}/(1-{in_cash}*{tax_on_cash}-(1-{in_cash})*{tax_on_pension})"

    @cached_property
    def _trials(self) -> list[_Trial]:
        """The same trials as the formulas make, in Python."""
        trials = []
        top_up = np.zeros_like(self.comparison.pension.db_value)
        for _ in range(TRIALS):
            trial = _Trial(top_up, self.comparison.level_with(top_up), self._slope(top_up))
            trials.append(trial)
            top_up = self._next_cents(trial) / 100
        return trials

    def _next_cents(self, trial: _Trial) -> Floats:
        """The top-up that `trial` points to, in whole cents."""
        return whole_cents(np.maximum(trial.top_up + (self.level - trial.level) * trial.slope, 0))

    def _slope(self, top_up: Floats) -> Floats:
        """Python's value of `_slope_formula`, for the fund with `top_up`."""
        comparison = self.comparison
        together = comparison.conversion.together
        cash_share = comparison.assumptions.cash_share
        fund = comparison.fund.before_tax(top_up)
        most_cash = np.maximum(together.taxed.cash_limit - together.kept.lump_sum, 0)
        in_cash = cash_share * (cash_share * fund < most_cash)
        left_of_cash, left_of_pension = together.taxed.margins(together.payout(fund))
        left_after_tax = in_cash * left_of_cash + (1 - in_cash) * left_of_pension / together.taxed.price
        return np.asarray(comparison.pension.db_value / comparison.fund.growth / left_after_tax)


def _trial_column(key: str, heading: str, shown: str) -> Column:
    """A column with the name all_`key`, by which the search for a budget's level reads it."""
    return numeric(key, heading, "", shown, f"all_{key}")
