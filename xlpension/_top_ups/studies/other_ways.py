"""Other ways to share the same money, judged after tax like the fair one: section 3.3."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.sharing import Sharing, share
from xlpension._top_ups.studies.tax_methods import taxed_at

DESCRIPTIONS = {
    "fair": "The fair share",
    "equal_percentage": "Equal % of transfer value",
    "ignoring_tax": "A model that ignores tax",
    "offered": "The top-ups offered",
}


@dataclass(frozen=True)
class Way:
    """`gain` is each member's top-up less their fair one, and `level` is what it reaches after tax."""

    top_up: Floats
    level: Floats
    gain: Floats
    cost: float

    @property
    def gainers(self) -> int:
        return int(np.count_nonzero(self.gain > 0))

    @property
    def losers(self) -> int:
        return int(np.count_nonzero(self.gain < 0))


def other_ways(sharing: Sharing, offered: Floats) -> dict[str, Way]:
    """The offers are taken as they stand, whatever they add up to. NaN is no offer."""
    comparison, fair = sharing.comparison, whole_cents(sharing.top_up)
    transfers = comparison.conversion.holding
    cents = {"fair": fair}
    if transfers.any():
        cents["equal_percentage"] = _in_proportion(float(fair.sum()), transfers)
    untaxed = comparison.changed(taxed_at(comparison.members, 0.0, 0.0))
    # At this level one member alone would take more than all the money.
    too_high = float(untaxed.level_with(sharing.total + 1).min())
    while untaxed.cost(too_high) < sharing.total:
        # At a low confidence a top-up is less than the assumed return would need.
        too_high *= 2
    cents["ignoring_tax"] = whole_cents(share(untaxed, too_high, sharing.total).top_up)
    if not np.isnan(offered).all():
        cents["offered"] = whole_cents(np.nan_to_num(offered))
    return {
        name: Way(each / 100, comparison.level_with(each / 100), (each - fair) / 100, float(each.sum()) / 100)
        for name, each in cents.items()
    }


def _in_proportion(cents: float, weights: Floats) -> Floats:
    """Whole cents that add up exactly. The spare ones go to the largest remainders."""
    whole, remainders = np.divmod(cents * (weights / weights.sum()), 1)
    whole[np.argsort(-remainders, kind="stable")[: max(int(cents - whole.sum()), 0)]] += 1
    return np.asarray(whole)
