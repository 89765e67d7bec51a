"""The four defined-contribution designs: their portfolios, and the member's account in each.

A contribution is paid at the start of each month. A portfolio's growth is 1 + its return in the month, with a
row for each month and a column for each scenario. Amounts are for each unit of starting salary above the
offset.
"""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Scheme
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.scenarios import Scenarios


def _left_after(yearly_fee: float) -> float:
    """The share of a fund that is left after one month of a fee: (1 - yearly_fee)^(1/12)."""
    return float((1 - yearly_fee) ** (1 / MONTHS))


def after_charge(growth: Floats, yearly_charge: float) -> Floats:
    """Monthly growth after a capital charge: growth × (1 - yearly_charge)^(1/12)."""
    return growth * _left_after(yearly_charge)


def balanced_growth(scheme: Scheme, scenarios: Scenarios) -> Floats:
    """The balanced portfolio's growth: the sum over the assets of share × growth × (1 - fee)^(1/12).

    The shares drift with the markets. When equities or bonds end a month outside their band, they are put
    back to its nearer edge, and cash takes up the difference.
    """
    growth = np.empty_like(scenarios.cash)
    band = scheme.allocation_band
    equities = np.full(scenarios.count, scheme.equity_share)
    bonds = np.full(scenarios.count, scheme.bond_share)
    for month in range(len(growth)):
        cash = (1 - equities - bonds) * scenarios.cash[month] * _left_after(scheme.cash_fee)
        equities *= scenarios.equity[month] * _left_after(scheme.equity_fee)
        bonds *= scenarios.bond[month] * _left_after(scheme.bond_fee)
        total = equities + bonds + cash
        growth[month] = total
        equities = np.clip(equities / total, scheme.equity_share - band, scheme.equity_share + band)
        bonds = np.clip(bonds / total, scheme.bond_share - band, scheme.bond_share + band)
        # Cash never goes below 0 to bring bonds up to their band.
        bonds = np.minimum(bonds, 1 - equities)
    return growth


def life_staged_growth(scheme: Scheme, scenarios: Scenarios, balanced: Floats) -> Floats:
    """The life-staged portfolio's growth: (1 - moved) × `balanced` + moved × that of bonds and cash.

    The share moved is max(1 - months to follow / (12 × staging_years), 0). It rises by an equal step each
    month, and the last month is wholly in bonds and cash.
    """
    months_to_follow = np.arange(len(balanced))[::-1, None]
    moved = 1 - months_to_follow / (scheme.staging_years * MONTHS)
    is_staging = moved[:, 0] > 0
    bonds = scheme.staged_bond_share * scenarios.bond[is_staging] * _left_after(scheme.bond_fee)
    cash = (1 - scheme.staged_bond_share) * scenarios.cash[is_staging] * _left_after(scheme.cash_fee)
    growth = balanced.copy()
    growth[is_staging] += moved[is_staging] * (bonds + cash - balanced[is_staging])
    return growth


def market_linked_funds(contributions: Floats, growth: Floats) -> Floats:
    """The fund at the end of each year, where each month fund = (fund + contribution) × growth.

    `contributions` has a row for each year, which holds the amount paid in each month of that year.
    """
    year_end_funds = np.empty_like(contributions)
    fund = np.zeros(growth.shape[1])
    for month, month_growth in enumerate(growth):
        year = month // MONTHS
        fund = (fund + contributions[year]) * month_growth
        year_end_funds[year] = fund
    return year_end_funds


@dataclass(frozen=True)
class SmoothedAccount:
    """Each scenario's account at retirement, and the sum that the provider paid in under the guarantee."""

    balance: Floats
    guarantee_payments: Floats


def smoothed_account(
    scheme: Scheme, contributions: Floats, growth: Floats, inflation: Floats, *, has_guarantee: bool
) -> SmoothedAccount:
    """An account that is credited with monthly bonuses, while the assets behind it earn `growth`.

    Each month the contribution is added to both the account and the assets, and then:

        assets   = assets × growth × (1 - charge)^(1/12)
        expected = account × inflation × ((1 + bonus_real_return)(1 - charge))^(1/12)
        bonus    = expected × (assets / expected)^(1 / (12 × smoothing_years)) - account

    `inflation` is 1 + the month's rate, and a bonus may be negative. With a guarantee, the account's floor is
    capital_guaranteed × the contributions + bonus_guaranteed × the positive bonuses. The provider pays into
    the assets whatever keeps the account at that floor.
    """
    account, assets, floor, guarantee_payments = np.zeros((4, growth.shape[1]))
    if not contributions.any():
        # The ratio of the assets to the account would be 0 / 0.
        return SmoothedAccount(account, guarantee_payments)
    left_after_charge = _left_after(scheme.guarantee_charge if has_guarantee else scheme.smoothing_charge)
    expected_real_growth = left_after_charge * (1 + scheme.bonus_real_return) ** (1 / MONTHS)
    share_of_gap_closed = 1 / (scheme.smoothing_years * MONTHS)
    for month, month_growth in enumerate(growth):
        contribution = contributions[month // MONTHS]
        assets = (assets + contribution) * (month_growth * left_after_charge)
        account += contribution
        expected = account * inflation[month] * expected_real_growth
        bonus = expected * (assets / expected) ** share_of_gap_closed - account
        account += bonus
        if has_guarantee:
            floor += scheme.capital_guaranteed * contribution + scheme.bonus_guaranteed * np.maximum(bonus, 0)
            shortfall = np.maximum(floor - account, 0)
            account = np.maximum(account, floor)
            assets = assets + shortfall
            guarantee_payments = guarantee_payments + shortfall
    return SmoothedAccount(account, guarantee_payments)
