"""The top-up that reaches a level, found in a few trials with no Goal Seek and no circular reference.

What a fund leaves after tax is a broken line. Each trial follows the piece that the last one was on, which
is Newton's method, and the answer is exact once a trial lands on the right piece.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._sheets.styles import MONEY, PERCENT, PROJECTED
from xlpension._sheets.tables import Column, numeric
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.sharing import Comparison
from xlpension._top_ups.model.words import words_for
from xlpension._top_ups.working.life_formulas.steps import after_tax, cash_room, lump_sums, payout_steps
from xlpension._top_ups.working.life_formulas.taxes import marginal_income_tax
from xlpension._top_ups.working.paying_steps import to_the_cent

TRIALS = 6
ABOUT = (
    "What a fund leaves after tax is a broken line. Each trial finds the level that a top-up reaches, and "
    "what the next 100% would cost at that slope, and so the next top-up to try. Once two trials are the "
    "same, the rest repeat them."
)


def along(level: str, tried: str, reached: str, slope: str) -> str:
    """The top-up for `level` on a trial's piece. It is below 0 for a member who needs none."""
    return f"({tried}+({level}-{reached})*{slope})"


@dataclass(frozen=True)
class Trials:
    """In the formulas, {level_2} is the level that the second trial's pieces are solved for, and so on."""

    comparison: Comparison
    level: float
    may_freeze: bool

    @cached_property
    def _found(self) -> list[tuple[Floats, Floats, Floats]]:
        """Each trial's top-up, level and slope."""
        found, top_up = [], np.zeros_like(self.comparison.pension.db_value)
        for _ in range(TRIALS):
            found.append((top_up, self.comparison.level_with(top_up), self._slope(top_up)))
            top_up = self._next_cents(*found[-1]) / 100
        return found

    def _next_cents(self, tried: Floats, reached: Floats, slope: Floats) -> Floats:
        return whole_cents(np.maximum(tried + (self.level - reached) * slope, 0))

    @property
    def are_enough(self) -> bool:
        return np.array_equal(self._next_cents(*self._found[-1]), self.comparison.cents_needed(self.level))

    def steps(self) -> Iterator[Column]:
        for at, (top_up, reached, slope) in enumerate(self._found, 1):
            key, last = f"trial_{at}", f"trial_{at - 1}"
            fund, is_repeat = f"({{fund}}+{{{key}}}*{{growth}})", f"{{{key}}}={{{last}}}"
            cash, pension = payout_steps(self.comparison, self.may_freeze, top_up, key, fund)
            level, cost = f"({after_tax(self.may_freeze, key)})/{{db_value}}", self._cost(key, fund)
            columns = [
                numeric(key, "Top-up", "", MONEY, f"all_{key}").of(
                    top_up, to_the_cent(f"MAX({self._along(at - 1)},0)") if at > 1 else "0"
                ),
                *([cash, pension] if at > 1 else []),
                numeric(f"{key}_level", "Level reached", "", PERCENT, f"all_{key}_level").of(
                    reached, f"IF({is_repeat},{{{last}_level}},{level})" if at > 1 else "{level_before}"
                ),
                numeric(f"{key}_slope", "Cost of 100% more", "", MONEY, f"all_{key}_slope").of(
                    slope,
                    f"IF({is_repeat},{{{last}_slope}},{cost})" if at > 1 else self._cost("fund", "{fund}"),
                ),
            ]
            yield from (replace(each, subheading=f"trial {at}") for each in columns)

    def solved(self) -> Column:
        return numeric("exact", "Top-up before rounding", "from the last trial", "#,##0.0000").of(
            self.comparison.exact_need(self.level), f"MAX({self._along(TRIALS)},0)"
        )

    def outcome_steps(self, top_up: Floats) -> Iterator[Column]:
        comparison = self.comparison
        yield numeric("topped_up", "Fund with top-up", "V + u G", PROJECTED).of(
            comparison.fund.before_tax(top_up), "{fund}+{top_up}*{growth}"
        )
        yield from payout_steps(comparison, self.may_freeze, top_up, "topped_up", "{topped_up}")
        heading = f"{words_for(comparison.assumptions).fund.capitalize()} with top-up, after tax"
        yield numeric("reached", heading, "(3) again", PROJECTED, "all_reached").of(
            comparison.fund.after_tax(top_up),
            f"IF({{top_up}}={{trial_{TRIALS}}},{{trial_{TRIALS}_level}}*{{db_value}},"
            f"{after_tax(self.may_freeze, 'topped_up')})",
        )
        yield numeric("level_after", "Level after", "(3) / (2)", PERCENT).of(
            comparison.level_with(top_up), "{reached}/{db_value}"
        )
        gap, allowed = "({reached}-level*{db_value})/{growth}", "(half_cent+slack)"
        yield numeric("on_level", "On the level", "1 if so", "0", "all_on_level").of(
            np.ones_like(top_up), f"IF(AND({gap}>=-{allowed},OR({{top_up}}=0,{gap}<={allowed})),1,0)"
        )

    def _along(self, at: int) -> str:
        return along(f"{{level_{at}}}", *(f"{{trial_{at}{part}}}" for part in ("", "_level", "_slope")))

    def _cost(self, key: str, fund: str) -> str:
        in_cash = f"cash_share*(cash_share*{fund}<{cash_room(self.may_freeze)})"
        on_cash = f"SUMPRODUCT(({lump_sums(self.may_freeze, key)}>=lump_sum_floors*{{index}})*lump_sum_steps)"
        on_the_rest = f"{marginal_income_tax(f'{{{key}_pension}}')}/{{price}}"
        return f"{{db_value}}/{{growth}}/(1-{in_cash}*{on_cash}-(1-{in_cash})*{on_the_rest})"

    def _slope(self, top_up: Floats) -> Floats:
        comparison, together = self.comparison, self.comparison.conversion.together
        fund, share, taxed = (
            comparison.fund.before_tax(top_up),
            comparison.assumptions.cash_share,
            together.taxed,
        )
        in_cash = share * (share * fund < np.maximum(taxed.cash_limit - together.kept.lump_sum, 0))
        of_cash, of_pension = taxed.margins(together.payout(fund))
        kept = in_cash * of_cash + (1 - in_cash) * of_pension / taxed.price
        return np.asarray(comparison.pension.db_value / comparison.fund.growth / kept)
