"""The same money, paid by each kind of schedule, and the shortfall that each leaves."""

from dataclasses import dataclass, replace

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.bands import HIGHEST_RATE, Banded, Pricing, Schedule
from xlpension._top_ups.model.cents import whole_cents
from xlpension._top_ups.model.sharing import TARGET, Sharing, share, shortfall, total

_HALVINGS = 60


@dataclass(frozen=True)
class Offer:
    """`rates` are by the age at which each band starts. `short` counts the members with a `shortfall`."""

    rates: dict[float, float]
    top_up: Floats
    shortfall: Floats
    cost: float
    total_shortfall: float
    short: int
    lowest_level: float


def schedules(sharing: Sharing) -> dict[str, Offer]:
    """None costs more than the run. A schedule that is scaled to that cost is not rounded to steps."""
    comparison, money = sharing.comparison, sharing.total
    table = comparison.assumptions.bands
    if isinstance(sharing, Banded):
        pricing = sharing.pricing
        offers = {"as_run": _paying(pricing, sharing.schedule)}
        if table and not np.isnan(table.rates).all():
            offers["best"] = _paying(pricing, pricing.best(table.ages, None, money))
        offers["fair"] = _offer(sharing, share(comparison, TARGET.high, money).top_up)
    else:
        pricing, offers = Pricing(sharing), {"as_run": _offer(sharing, sharing.top_up)}
    flat = Schedule(pricing.ages.min(keepdims=True), np.ones(1))
    offers["flat"] = _paying(pricing, _scaled(pricing, flat, money))
    if table and table.own_rates is not None:
        offers["own"] = _paying(pricing, _scaled(pricing, Schedule(table.ages, table.own_rates), money))
    return offers


def _offer(sharing: Sharing, top_up: Floats) -> Offer:
    gaps, lowest = shortfall(sharing.needed, top_up), float(sharing.comparison.level_with(top_up).min())
    return Offer({}, top_up.copy(), gaps, total(top_up), total(gaps), int(np.count_nonzero(gaps)), lowest)


def _paying(pricing: Pricing, schedule: Schedule) -> Offer:
    rates = dict(zip(schedule.ages.tolist(), schedule.rates.tolist(), strict=True))
    return replace(_offer(pricing.fair, pricing.paid(schedule).top_up), rates=rates)


def _scaled(pricing: Pricing, schedule: Schedule, money: float) -> Schedule:
    """Every rate times one factor, as far as the money and any cap on the rate allow."""
    cap, shape = pricing.assumptions.extra_rate_cap, schedule.rates[pricing.band_of(schedule.ages)]
    cap, cents = HIGHEST_RATE if cap is None else cap, float(whole_cents(money))
    if not (shape * pricing.worth).any():
        return replace(schedule, rates=np.zeros_like(schedule.rates))

    def cost(factor: float) -> float:
        return float(pricing.cents(np.minimum(factor * shape, cap)).sum())

    most = cap / shape[shape > 0].min()
    # Where a cap stops the cost from rising, the lowest factor that reaches it is wanted.
    aim, low, high = min(cents, cost(most)), 0.0, most
    for _ in range(_HALVINGS):
        low, high = (middle, high) if cost(middle := (low + high) / 2) < aim else (low, middle)
    factor = high if cost(high) <= cents and cost(0.0) < aim else low
    return replace(schedule, rates=np.minimum(factor * schedule.rates, cap))
