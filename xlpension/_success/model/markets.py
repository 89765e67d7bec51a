"""Three ways to draw yearly returns.

`growth` takes weights by year, strategy and asset. Year by year it yields 1 + r for each strategy and path,
and never less than 0. What it draws does not depend on the weights, so every strategy meets the same markets.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator

from xlpension._base.arrays import Floats
from xlpension._success.model.assumptions import Assumptions

PAPER_ASSETS = ("Stocks", "Corporate bonds", "Government bonds")
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Assets:
    """Arithmetic means and standard deviations of yearly returns."""

    names: tuple[str, ...]
    means: Floats
    volatilities: Floats
    correlations: Floats

    @classmethod
    def of_basis(cls, basis: Assumptions) -> Self:
        first, second = basis.stock_corporate_correlation, basis.stock_government_correlation
        third = basis.corporate_government_correlation
        return cls(
            PAPER_ASSETS,
            np.array([basis.stock_return, basis.corporate_bond_return, basis.government_bond_return]),
            np.array(
                [basis.stock_volatility, basis.corporate_bond_volatility, basis.government_bond_volatility]
            ),
            np.array([[1, first, second], [first, 1, third], [second, third, 1]]),
        )

    @classmethod
    def of_history(cls, names: tuple[str, ...], returns: Floats) -> Self:
        covariances = np.atleast_2d(np.cov(returns - returns[0], rowvar=False))
        volatilities = np.sqrt(np.diag(covariances))
        scale = np.outer(volatilities, volatilities)
        correlations = np.divide(covariances, scale, out=np.eye(len(names)), where=scale > 0)
        return cls(names, returns.mean(axis=0), volatilities, correlations)

    @property
    def covariances(self) -> Floats:
        return self.correlations * np.outer(self.volatilities, self.volatilities)

    @property
    def log_covariances(self) -> Floats:
        """Of log(1 + r), for lognormal returns with these very means and covariances."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.log1p(self.covariances / np.outer(1 + self.means, 1 + self.means))

    def portfolio(self, weights: Floats) -> tuple[Floats, Floats]:
        """The mean and standard deviation of 1 + r. The last axis of `weights` is the assets."""
        variance = np.sum(weights @ self.covariances * weights, axis=-1)
        return 1 + weights @ self.means, np.sqrt(np.maximum(variance, 0))


def is_possible(covariances: Floats) -> bool:
    """Whether no mix of the assets would have a negative variance."""
    return bool(np.isfinite(covariances).all() and np.linalg.eigvalsh(covariances)[0] >= -_ROUNDING)


def square_root(covariances: Floats) -> Floats:
    """The symmetric root, which is unique, and exists for a riskless asset where Cholesky's does not."""
    values, vectors = np.linalg.eigh(covariances)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T)


@dataclass(frozen=True)
class NormalMarket:
    assets: Assets

    def growth(self, draw: Generator, weights: Floats, paths: int) -> Iterator[Floats]:
        # A mix of jointly normal returns is normal, so one number a year serves any number of assets.
        draws, growth = np.empty(paths), np.empty((weights.shape[1], paths))
        for mean, volatility in zip(*self.assets.portfolio(weights), strict=True):
            np.multiply(volatility[:, None], draw.standard_normal(out=draws), out=growth)
            growth += mean[:, None]
            # Looking for a negative is several times faster than flooring every path.
            yield growth if growth.min() >= 0 else np.maximum(growth, 0)

    def moments(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """The exact mean and standard deviation of each year's growth, with its floor at 0."""
        from scipy.special import ndtr

        mean, volatility = self.assets.portfolio(weights)
        score = mean / np.maximum(volatility, _ROUNDING)
        below, density = ndtr(-score), np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        lift = volatility * density - mean * below
        variance = volatility**2 * (1 - below) - mean * lift - lift**2
        return mean + lift, np.sqrt(variance)


@dataclass(frozen=True)
class LognormalMarket:
    assets: Assets

    def growth(self, draw: Generator, weights: Floats, paths: int) -> Iterator[Floats]:
        covariances = self.assets.log_covariances
        centre = np.log1p(self.assets.means) - np.diag(covariances) / 2
        root = square_root(covariances)
        for mix in weights:
            yield mix @ np.exp(centre[:, None] + root @ draw.standard_normal((len(centre), paths)))

    def moments(self, weights: Floats) -> tuple[Floats, Floats] | None:
        return self.assets.portfolio(weights)


@dataclass(frozen=True)
class ResampledMarket:
    """Blocks run on from the history's last year to its first, so that every year is as likely as any."""

    assets: Assets
    returns: Floats
    block_years: int

    def growth(self, draw: Generator, weights: Floats, paths: int) -> Iterator[Floats]:
        for year, mix in enumerate(weights):
            if year % self.block_years == 0:
                starts = draw.integers(len(self.returns), size=paths)
            yield (mix @ (1 + self.returns.T)).take(starts + year % self.block_years, axis=1, mode="wrap")

    def moments(self, weights: Floats) -> tuple[Floats, Floats] | None:
        """None where one year depends on the last, so that a year's moments do not give the fund's."""
        growth = weights @ (1 + self.returns.T)
        return (growth.mean(axis=-1), growth.std(axis=-1)) if self.block_years == 1 else None


Market = NormalMarket | LognormalMarket | ResampledMarket
