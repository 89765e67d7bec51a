"""The defined-contribution designs. A contribution is paid at the start of each month."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Scheme
from xlpension._designs.model.curve import MONTHS
from xlpension._designs.model.scenarios import Scenarios


def _kept(fee: float) -> float:
    return float((1 - fee) ** (1 / MONTHS))


def balanced_growth(scheme: Scheme, scenarios: Scenarios) -> Floats:
    """After fees. The shares drift, and one that leaves its band is put back to the edge, against cash."""
    growth, band = np.empty_like(scenarios.cash), scheme.allocation_band
    equities, bonds = (np.full(growth.shape[1], each) for each in (scheme.equity_share, scheme.bond_share))
    for month, row in enumerate(growth):
        cash = (1 - equities - bonds) * scenarios.cash[month] * _kept(scheme.cash_fee)
        equities *= scenarios.equity[month] * _kept(scheme.equity_fee)
        bonds *= scenarios.bond[month] * _kept(scheme.bond_fee)
        row[:] = equities + bonds + cash
        equities = np.clip(equities / row, scheme.equity_share - band, scheme.equity_share + band)
        # Cash never goes below 0 to bring bonds up to their band.
        bonds = np.minimum(
            np.clip(bonds / row, scheme.bond_share - band, scheme.bond_share + band), 1 - equities
        )
    return growth


def life_staged_growth(scheme: Scheme, scenarios: Scenarios, balanced: Floats) -> Floats:
    """An equal step each month, so that the last month is wholly in bonds and cash."""
    moved = 1 - np.arange(len(balanced))[::-1, None] / (scheme.staging_years * MONTHS)
    late, growth = moved[:, 0] > 0, balanced.copy()
    bonds = scheme.staged_bond_share * scenarios.bond[late] * _kept(scheme.bond_fee)
    cash = (1 - scheme.staged_bond_share) * scenarios.cash[late] * _kept(scheme.cash_fee)
    growth[late] += moved[late] * (bonds + cash - balanced[late])
    return growth


def market_linked(contributions: Floats, growth: Floats) -> Floats:
    """The fund at the end of each year. `contributions` has a row for each year, and is a month's."""
    funds, fund = np.empty_like(contributions), np.zeros(growth.shape[1])
    for month, earned in enumerate(growth):
        fund = (fund + contributions[month // MONTHS]) * earned
        funds[month // MONTHS] = fund
    return funds


def after_charge(growth: Floats, charge: float) -> Floats:
    return growth * _kept(charge)


@dataclass(frozen=True)
class Smoothed:
    account: Floats
    guaranteed: Floats
    made_good: Floats


def smoothed(
    scheme: Scheme, contributions: Floats, growth: Floats, inflation: Floats, has_guarantee: bool
) -> Smoothed:
    """The bonus is the expected return, moved by the gap between the assets and the account.

    It may be negative. With a guarantee, the provider pays into the assets whatever keeps the account at its
    floor.
    """
    kept = _kept(scheme.guarantee_charge if has_guarantee else scheme.smoothing_charge)
    expected, pace = (
        kept * (1 + scheme.bonus_real_return) ** (1 / MONTHS),
        1 / (scheme.smoothing_years * MONTHS),
    )
    account, assets, floor, made_good = np.zeros((4, growth.shape[1]))
    for month, earned in enumerate(growth if contributions.any() else growth[:0]):
        paid = contributions[month // MONTHS]
        assets = (assets + paid) * (earned * kept)
        account += paid
        unsmoothed = account * inflation[month] * expected
        bonus = unsmoothed * (assets / unsmoothed) ** pace - account
        account += bonus
        if has_guarantee:
            floor += scheme.capital_guaranteed * paid + scheme.bonus_guaranteed * np.maximum(bonus, 0)
            short = np.maximum(floor - account, 0)
            account, assets, made_good = np.maximum(account, floor), assets + short, made_good + short
    return Smoothed(account, floor, made_good)
