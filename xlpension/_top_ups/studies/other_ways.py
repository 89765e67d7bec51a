"""Other ways to share the same money, judged after tax like the fair one: section 3.3."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.quantity import payable_cents
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.sharing import Sharing, share
from xlpension._top_ups.model.simulated_search import cents_in_study
from xlpension._top_ups.studies.tax_methods import taxed_at

DESCRIPTIONS = {
    "fair": "The fair share",
    "equal_percentage": "Equal % of transfer value",
    "ignoring_tax": "A model that ignores tax",
    "offered": "The top-ups offered",
}


@dataclass(frozen=True)
class Way:
    """One way to share the money.

    `level` is what each member's top-up reaches after tax, and `gain` is that top-up less their fair one.
    """

    top_up: Floats
    level: Floats
    gain: Floats
    cost: float

    @property
    def gainers(self) -> int:
        """The number of members who get more than their fair top-up."""
        return int(np.count_nonzero(self.gain > 0))

    @property
    def losers(self) -> int:
        """The number of members who get less than their fair top-up."""
        return int(np.count_nonzero(self.gain < 0))


def way_label(name: str, holding: str) -> str:
    """What a document calls a way. `holding` is its word for a transfer value, which a freeze changes."""
    return DESCRIPTIONS[name].replace("transfer value", holding)


def other_ways(sharing: Sharing, offered: Floats) -> dict[str, Way]:
    """Each way in DESCRIPTIONS that applies, with the fair one first.

    The top-ups `offered` are taken as they stand, whatever they add up to. NaN there means no offer.
    """
    comparison = sharing.comparison
    fair_cents = whole_cents(sharing.top_up)
    holding = comparison.conversion.holding
    cents_by_way = {"fair": fair_cents}
    if holding.any():
        cents_by_way["equal_percentage"] = _in_proportion(float(fair_cents.sum()), holding)
    cents_by_way["ignoring_tax"] = _shared_ignoring_tax(sharing)
    if not np.isnan(offered).all():
        cents_by_way["offered"] = whole_cents(np.nan_to_num(offered))
    return {
        name: Way(
            top_up=cents / 100,
            level=comparison.level_with(cents / 100),
            gain=(cents - fair_cents) / 100,
            cost=float(cents.sum()) / 100,
        )
        for name, cents in cents_by_way.items()
    }


def _shared_ignoring_tax(sharing: Sharing) -> Floats:
    """Each top-up in cents, if the run's total were the budget of a model in which nobody pays tax."""
    comparison = sharing.comparison
    untaxed = comparison.changed(taxed_at(comparison.members, 0.0, 0.0))
    # At this level one member alone would take more than all the money.
    too_high = float(untaxed.level_with(sharing.total + 1).min())
    while untaxed.cost(too_high) < sharing.total:
        # At a low confidence a top-up is less than the assumed return would need.
        too_high *= 2
    if untaxed.is_simulated:
        return cents_in_study(untaxed, sharing.level, too_high, payable_cents(sharing.total))
    return whole_cents(share(untaxed, too_high, sharing.total).top_up)


def _in_proportion(cents: float, weights: Floats) -> Floats:
    """cents × weight / sum(weights), rounded down. The spare cents go to the largest remainders."""
    whole, remainders = np.divmod(cents * (weights / weights.sum()), 1)
    spare = max(int(cents - whole.sum()), 0)
    whole[np.argsort(-remainders, kind="stable")[:spare]] += 1
    return np.asarray(whole)
