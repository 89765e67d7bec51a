"""What a voluntary offer costs the employer if everyone accepts, and if only those who gain do."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.comparison import rounding
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.studies.employer import (
    AT_FUND_RETURN,
    CONVERSION,
    OLD_SCHEME,
    EmployerCost,
    side_cost,
)
from xlpension._top_ups.studies.groups import is_affected

# Each case is named for who accepts. Those who are AHEAD are the GAINERS without any who only break even.
NOBODY = "nobody"
EVERYONE = "everyone"
GAINERS = "gainers"
AHEAD = "ahead"
# A fund and a pension are equal if they differ by no more than this share, which is float error.
_FLOAT_ERROR = 1e-12


class Amount(NamedTuple):
    """What each member adds to one figure if they accept, and if they decline. None adds nothing."""

    accepting: Floats | None = None
    declining: Floats | None = None


@dataclass(frozen=True)
class TakeUp:
    """Who accepts in each of the `cases`, and the `amounts` that follow for the employer.

    A member who is not affected has no choice to make, and is in no count.
    """

    cases: Mapping[str, NDArray[np.bool_]]
    is_affected: NDArray[np.bool_]
    amounts: Mapping[str, Amount]

    def accepting(self, case: str) -> int:
        """How many members accept."""
        return int(np.count_nonzero(self.cases[case] & self.is_affected))

    def declining(self, case: str) -> int:
        """How many members decline."""
        return self.accepting(EVERYONE) - self.accepting(case)

    @property
    def breaking_even(self) -> int:
        """How many of the gainers only break even."""
        return self.accepting(GAINERS) - self.accepting(AHEAD) if AHEAD in self.cases else 0

    @property
    def case_to_watch(self) -> str | None:
        """The case that a summary gives. It is the first of GAINERS and AHEAD in which anyone declines."""
        if self.declining(GAINERS):
            return GAINERS
        return AHEAD if self.breaking_even else None

    def by_member(self, name: str, case: str) -> Floats:
        """What each member adds to one amount."""
        accepting, declining = (0.0 if side is None else side for side in self.amounts[name])
        return np.where(self.cases[case], accepting, declining)

    def total(self, name: str, case: str) -> float:
        return float(self.by_member(name, case).sum())


def take_up(sharing: Sharing, cost: EmployerCost) -> TakeUp:
    """The employer's `cost`, divided between the members who accept and those who decline.

    A member who declines goes on earning in the old scheme. One who accepts a freeze keeps their frozen
    benefit in that scheme, so it is still a liability. The amounts before whole_cost add up to it.
    """
    figures = cost.by_member
    amounts = {"top_ups": Amount(accepting=figures["lump_sums"] + figures["extra_contributions"])}
    if sharing.comparison.assumptions.freezes:
        amounts["liability"] = Amount(figures["past_service"], figures["projected_liability"])
    else:
        amounts["liability"] = Amount(declining=figures["projected_liability"])
        amounts["transfer_values"] = Amount(accepting=figures["past_service"])
    amounts["future_service"] = Amount(declining=figures["future_service"])
    amounts["fund_contributions"] = Amount(accepting=figures["fund_contributions"])
    amounts["whole_cost"] = Amount(side_cost(figures, CONVERSION), side_cost(figures, OLD_SCHEME))
    for saving, like_for_like in AT_FUND_RETURN.items():
        if saving in figures:
            amounts[saving] = Amount(accepting=figures[saving])
            amounts[like_for_like] = Amount(accepting=figures[like_for_like])
    # A budget values extra contributions at the fund's return, and with no exits.
    amounts["as_budgeted"] = Amount(accepting=sharing.top_up)
    affected = is_affected(sharing)
    return TakeUp(_cases(sharing, affected), affected, amounts)


def _cases(sharing: Sharing, affected: NDArray[np.bool_]) -> dict[str, NDArray[np.bool_]]:
    """Who accepts in each case. The last is there only if somebody breaks even.

    A member's surplus is their fund with the top-up less the pension given up, both after tax and at the
    assumed return. They gain if it is at least 0, and break even if only rounding keeps it from being 0.
    """
    comparison = sharing.comparison
    given_up = comparison.pension.db_value
    after_tax = comparison.fund.after_tax(sharing.top_up)
    with_rounding = comparison.fund.after_tax(sharing.top_up + rounding(comparison.assumptions))
    tolerance = with_rounding - after_tax + _FLOAT_ERROR * given_up
    surplus = after_tax - given_up
    gains = affected & (surplus >= -tolerance)
    is_ahead = affected & (surplus > tolerance)
    cases = {NOBODY: np.zeros_like(affected), EVERYONE: np.ones_like(affected), GAINERS: gains}
    if (gains & ~is_ahead).any():
        cases[AHEAD] = is_ahead
    return cases
