"""What a pension, a lump sum and a fund leave after progressive tax, for one kind of member.

In bands of the year of retirement, each is one increasing broken line, if the pension has one increase.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlpension._actuarial.piecewise import Line
from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import BOTH, Payees
from xlpension._top_ups.model.payments import KINDS_KEPT, Life, life_factor, payments

NO_RATE = -1.0


class Kind(NamedTuple):
    """`years_waited` are those of the freeze on the bands that pass before retirement."""

    life: Life
    years_waited: float
    pension_rate: float
    lump_sum_rate: float


def band_index(assumptions: Assumptions, years: Floats) -> Floats:
    """The bands so long after the transfer, against today's. They rise on its anniversaries."""
    rises = np.maximum(np.floor(years) - assumptions.band_freeze_years, 0)
    return np.asarray((1 + assumptions.band_indexation) ** rises)


def annuity_price(assumptions: Assumptions, life: Life) -> float:
    return life_factor(assumptions, life, assumptions.pension_increase, assumptions.pricing_return, BOTH)


@lru_cache(KINDS_KEPT)
def lump_sum_line(assumptions: Assumptions, own_rate: float) -> Line:
    if own_rate != NO_RATE:
        return Line.bending(1 - own_rate, np.empty(0), np.empty(0))
    table = assumptions.tax.lump_sum
    assert table
    return Line.bending(1.0, np.array(table.thresholds), -table.steps)


@lru_cache(KINDS_KEPT)
def pension_line(assumptions: Assumptions, kind: Kind, payees: Payees) -> Line:
    """Each year's payment to each person is taxed on top of their other income, in that year's bands."""
    paid, income = payments(assumptions, kind.life), assumptions.tax.income
    amounts = paid.amounts(assumptions.pension_increase)
    worth = paid.weights(assumptions.personal_return, payees) * amounts
    if kind.pension_rate != NO_RATE:
        return Line.bending(float(worth.sum()) * (1 - kind.pension_rate), np.empty(0), np.empty(0))
    counts = worth > 0
    index = np.broadcast_to(band_index(assumptions, kind.years_waited + paid.years), counts.shape)[counts]
    floors = np.maximum(
        income.thresholds, income.income_untaxed(assumptions.tax.rebate(paid.ages[counts]))[:, None]
    )
    knots = np.maximum(floors - assumptions.other_income, 0) * (index / amounts[counts])[:, None]
    return Line.bending(float(worth.sum()), knots.ravel(), -np.outer(worth[counts], income.steps).ravel())


@lru_cache(KINDS_KEPT)
def fund_line(assumptions: Assumptions, kind: Kind) -> Line:
    """The member takes all the cash allowed, and the rest buys the annuity."""
    lump_sum, pension = lump_sum_line(assumptions, kind.lump_sum_rate), pension_line(assumptions, kind, BOTH)
    price = annuity_price(assumptions, kind.life)
    share, limit = (
        assumptions.cash_share,
        np.inf if assumptions.cash_limit is None else assumptions.cash_limit,
    )
    capped_from = limit / share if share else np.inf
    spent = pension.knots * price
    with np.errstate(divide="ignore", invalid="ignore"):
        bends = np.concatenate(
            [[0, capped_from], lump_sum.knots / share, np.fmin(spent / (1 - share), spent + limit)]
        )
    knots = np.unique(bends[np.isfinite(bends)])
    # A piece's slope is read at its middle, clear of the knots at its ends.
    middles = (knots + np.append(knots[1:], 2 * knots[-1] + 1)) / 2
    cash, cash_slope = np.minimum(share * middles, limit), share * (middles < capped_from)
    on_cash = lump_sum.slopes[np.searchsorted(lump_sum.knots, cash, "right") - 1]
    on_rest = pension.slopes[np.searchsorted(spent, middles - cash, "right") - 1] / price
    return Line.bending(0.0, knots, np.diff(cash_slope * on_cash + (1 - cash_slope) * on_rest, prepend=0.0))
