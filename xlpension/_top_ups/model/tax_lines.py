"""What a pension, a lump sum and a fund leave after progressive tax, for one model point.

Tax in bands makes each of these a rising line that bends at each threshold, and such a line can be inverted
exactly. That holds only if the whole pension increases at one rate; yearly_tax.py does the other cases.
Amounts here are divided by the rise in the bands up to retirement, so the tables apply as they stand.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlpension._actuarial.piecewise import Line
from xlpension._base.arrays import Floats
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import BOTH, Payees
from xlpension._top_ups.model.payments import MODEL_POINTS_KEPT, Life, life_factor, payments

# It stands for a member who has no tax rate of their own. NaN would not equal itself in a cache's key.
NO_RATE = -1.0


class Taxpayer(NamedTuple):
    """A model point for tax: a life, with any tax rates of its own.

    `years_waited` are the years of the freeze on the bands that have passed by retirement.
    """

    life: Life
    years_waited: float
    pension_rate: float
    lump_sum_rate: float


def band_index(assumptions: Assumptions, years: Floats) -> Floats:
    """The tax bands so many years after the transfer, as a multiple of those in the tables.

    They rise on its anniversaries: (1 + band_indexation)^max(whole years - band_freeze_years, 0).
    """
    rises = np.maximum(np.floor(years) - assumptions.band_freeze_years, 0)
    return np.asarray((1 + assumptions.band_indexation) ** rises)


def annuity_price(assumptions: Assumptions, life: Life) -> float:
    """What the fund pays for an annuity of 1 a year, with the scheme's increases and spouse's pension."""
    return life_factor(assumptions, life, assumptions.pension_increase, assumptions.pricing_return, BOTH)


def _straight(slope: float) -> Line:
    """The line for one flat rate of tax."""
    return Line.bending(slope, np.empty(0), np.empty(0))


@lru_cache(MODEL_POINTS_KEPT)
def lump_sum_line(assumptions: Assumptions, own_rate: float) -> Line:
    """A lump sum less its tax, against the lump sum."""
    if own_rate != NO_RATE:
        return _straight(1 - own_rate)
    table = assumptions.tax.lump_sum
    assert table
    return Line.bending(1.0, np.array(table.thresholds), -table.steps)


@lru_cache(MODEL_POINTS_KEPT)
def pension_line(assumptions: Assumptions, taxpayer: Taxpayer, payees: Payees) -> Line:
    """The value at retirement of a pension after tax, against its first year's amount.

    Each year's payment to each person is taxed on top of their other income, in that year's bands. So the
    line bends at each first pension which takes some year's payment to a threshold. There its slope falls by
    that payment's worth times the step in the rate.
    """
    paid = payments(assumptions, taxpayer.life)
    amounts = paid.amounts(assumptions.pension_increase)
    worth = paid.weights(assumptions.personal_return, payees) * amounts
    annuity_factor = float(worth.sum())
    if taxpayer.pension_rate != NO_RATE:
        return _straight(annuity_factor * (1 - taxpayer.pension_rate))

    income_tax = assumptions.tax.income
    is_paid = worth > 0
    index = np.broadcast_to(band_index(assumptions, taxpayer.years_waited + paid.years), is_paid.shape)
    # A rebate pays all the tax up to some income, which is as if the thresholds below it moved up to there.
    untaxed = income_tax.income_untaxed(assumptions.tax.rebate(paid.ages[is_paid]))
    thresholds = np.maximum(income_tax.thresholds, untaxed[:, None])
    room = np.maximum(thresholds - assumptions.other_income, 0)
    knots = room * (index[is_paid] / amounts[is_paid])[:, None]
    changes_of_slope = -np.outer(worth[is_paid], income_tax.steps)
    return Line.bending(annuity_factor, knots.ravel(), changes_of_slope.ravel())


@lru_cache(MODEL_POINTS_KEPT)
def fund_line(assumptions: Assumptions, taxpayer: Taxpayer) -> Line:
    """What a fund leaves after tax, against the fund.

    The member takes cash = min(cash_share × fund, cash_limit), and the rest buys an annuity. So the fund
    leaves lump_sum_line(cash) + pension_line((fund - cash) / price).
    """
    lump_sum = lump_sum_line(assumptions, taxpayer.lump_sum_rate)
    pension = pension_line(assumptions, taxpayer, BOTH)
    price = annuity_price(assumptions, taxpayer.life)
    share = assumptions.cash_share
    limit = np.inf if assumptions.cash_limit is None else assumptions.cash_limit

    # The line bends at each fund which takes the cash to its limit, or either part to a bend of its own.
    fund_at_limit = limit / share if share else np.inf
    spent_at_bends = pension.knots * price
    with np.errstate(divide="ignore", invalid="ignore"):
        bends_of_cash = lump_sum.knots / share
        bends_of_annuity = np.fmin(spent_at_bends / (1 - share), spent_at_bends + limit)
    bends = np.concatenate([[0, fund_at_limit], bends_of_cash, bends_of_annuity])
    knots = np.unique(bends[np.isfinite(bends)])

    # A piece's slope is read at its middle, clear of the knots at its ends.
    middles = (knots + np.append(knots[1:], 2 * knots[-1] + 1)) / 2
    cash = np.minimum(share * middles, limit)
    share_to_cash = np.where(middles < fund_at_limit, share, 0.0)
    kept_of_cash = lump_sum.slopes[np.searchsorted(lump_sum.knots, cash, "right") - 1]
    kept_of_rest = pension.slopes[np.searchsorted(spent_at_bends, middles - cash, "right") - 1] / price
    slopes = share_to_cash * kept_of_cash + (1 - share_to_cash) * kept_of_rest
    return Line.bending(0.0, knots, np.diff(slopes, prepend=0.0))
