"""The same money, paid by each kind of schedule, and the shortfall that each leaves."""

from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.bands import Banded, Pricing, Schedule, highest_band_rate
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.sharing import TARGET, Sharing, share, shortfall, total

DESCRIPTIONS = {
    "as_run": "The bands as run",
    "best": "The best rates for those bands",
    "fair": "Fair lump sums",
    "flat": "One flat rate",
    "own": "Your own rates, scaled",
}
_HALVINGS = 60


@dataclass(frozen=True)
class Offer:
    """What one schedule pays each member, and the shortfall to the target that it leaves.

    `rates` are shares of pay, by the age at which each band starts, and are empty for fair top-ups. `short`
    counts the members who have a shortfall.
    """

    rates: dict[float, float]
    top_up: Floats
    shortfall: Floats
    cost: float
    total_shortfall: float
    short: int
    lowest_level: float


def schedules(sharing: Sharing) -> dict[str, Offer]:
    """Each schedule in DESCRIPTIONS that applies, with the run's own first.

    No schedule costs more than the run. One that is scaled to that cost is not rounded to steps.
    """
    money = sharing.total
    table = sharing.comparison.assumptions.bands
    if isinstance(sharing, Banded):
        pricing = sharing.pricing
        offers = {"as_run": _offer_of_rates(pricing, sharing.schedule)}
        if table and not np.isnan(table.rates).all():
            offers["best"] = _offer_of_rates(pricing, pricing.best(table.ages, None, money))
        offers["fair"] = _offer(sharing, share(sharing.comparison, TARGET.high, money).top_up)
    else:
        pricing = Pricing(sharing)
        offers = {"as_run": _offer(sharing, sharing.top_up)}
    flat = Schedule(pricing.ages.min(keepdims=True), np.ones(1))
    offers["flat"] = _offer_of_rates(pricing, _scaled(pricing, flat, money))
    if table and table.own_rates is not None:
        users_own = Schedule(table.ages, table.own_rates)
        offers["own"] = _offer_of_rates(pricing, _scaled(pricing, users_own, money))
    return offers


def _offer(sharing: Sharing, top_up: Floats) -> Offer:
    """These top-ups, judged against the target: shortfall = max(the top-up needed - the one paid, 0)."""
    shortfalls = shortfall(sharing.needed, top_up)
    return Offer(
        rates={},
        top_up=top_up.copy(),
        shortfall=shortfalls,
        cost=total(top_up),
        total_shortfall=total(shortfalls),
        short=int(np.count_nonzero(shortfalls)),
        lowest_level=float(sharing.comparison.level_with(top_up).min()),
    )


def _offer_of_rates(pricing: Pricing, schedule: Schedule) -> Offer:
    """The top-ups that a schedule's rates pay, judged against the target."""
    rates = dict(zip(schedule.ages.tolist(), schedule.rates.tolist(), strict=True))
    return replace(_offer(pricing.fair, pricing.paid(schedule).top_up), rates=rates)


def _scaled(pricing: Pricing, schedule: Schedule, money: float) -> Schedule:
    """The schedule with each rate as min(factor × rate, the cap on a rate), for a factor that spends `money`.

    The factor is found by bisection, and never spends more than that.
    """
    cap = highest_band_rate(pricing.assumptions)
    member_rates = schedule.rates[pricing.band_of(schedule.ages)]
    if not (member_rates * pricing.worth).any():
        return replace(schedule, rates=np.zeros_like(schedule.rates))

    def cost(factor: float) -> float:
        """The total of the top-ups, in cents."""
        return float(pricing.cents(np.minimum(factor * member_rates, cap)).sum())

    cents = float(whole_cents(money))
    low = 0.0
    # At this factor, every member who has a rate is at the cap.
    high = cap / member_rates[member_rates > 0].min()
    # Where a cap stops the cost from rising, the lowest factor that reaches it is wanted.
    aim = min(cents, cost(high))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if cost(middle) < aim:
            low = middle
        else:
            high = middle
    factor = high if cost(high) <= cents and cost(0.0) < aim else low
    return replace(schedule, rates=np.minimum(factor * schedule.rates, cap))
