"""Each rate moved by a tenth of itself, one at a time: section 3.1.1."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlpension._top_ups.model.assumptions import DEFINITIONS, GROWTH_RATES, TAX_RATES, Assumptions
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.studies.cases import Case, rerun

STEP = 0.1
# Each is moved where it is set. A blank one moves with the rate that stands in for it.
OF_THE_SCHEME = ("inflation", "revaluation_rate", "final_return", "transfer_return", "mortality_improvement")
_IN_FORCE = {"annuity_return": "pricing_return", "inflation": "price_rise"}


@dataclass(frozen=True)
class Sensitivity:
    """`name` is the assumption. It is multiplied by 0.9 in `down` and by 1.1 in `up`."""

    name: str
    down: Case
    up: Case

    @property
    def swing(self) -> float:
        """How far apart the two are: in affordable level if there is a budget, and otherwise in cost."""
        if self.down.affordable_level is None or self.up.affordable_level is None:
            return round(abs(self.up.cost - self.down.cost), 2)
        return abs(self.up.affordable_level - self.down.affordable_level)


def sensitivity(sharing: Sharing) -> list[Sensitivity]:
    """The widest swing first."""
    comparison, assumptions = sharing.comparison, sharing.comparison.assumptions
    names = [*GROWTH_RATES, *(["band_indexation"] if assumptions.has_tax_tables else TAX_RATES)]
    names += ["annuity_return"] * buys_annuity(assumptions) + ["fund_volatility"] * comparison.is_simulated
    names += [
        name for name in OF_THE_SCHEME if getattr(assumptions, name) and name not in assumptions.unused()
    ]
    moves = [
        Sensitivity(name, _scaled(sharing, name, 1 - STEP), _scaled(sharing, name, 1 + STEP))
        for name in names
    ]
    return sorted(moves, key=lambda each: (-round(each.swing, 9), -abs(each.up.cost - each.down.cost)))


def rate_of(assumptions: Assumptions, name: str) -> float:
    """Or the rate that stands in for it, if it is blank."""
    return float(getattr(assumptions, _IN_FORCE.get(name, name)))


def _scaled(sharing: Sharing, name: str, factor: float) -> Case:
    members, assumptions = sharing.comparison.members, sharing.comparison.assumptions
    rate: Any = rate_of(assumptions, name) * factor
    if name in TAX_RATES:
        # Members' own rates move too, or the test would miss everyone who has one.
        highest = DEFINITIONS[name].high
        own: dict[str, Any] = {name: np.minimum(getattr(members, name) * factor, highest)}
        members, rate = replace(members, **own), min(rate, highest)
    return rerun(sharing, members, replace(assumptions, **{name: rate}))
