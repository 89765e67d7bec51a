"""Three ways to draw yearly returns: normal, lognormal, and resampled from a history.

Each market has two methods, in which a year's growth is 1 + the portfolio's return, and is never below 0.

`growth` takes weights by year, strategy and asset. Year by year, it yields the growth for each strategy and
path. Its random numbers do not depend on the weights, so every strategy meets the same markets.

`moments` takes one strategy's weights by year and asset, and gives the exact moments of each year's growth.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from xlpension._base.arrays import Floats
from xlpension._success.model.assumptions import Assumptions

PAPER_ASSETS = ("Stocks", "Corporate bonds", "Government bonds")
_ROUNDING = 1e-10


class Moments(NamedTuple):
    """The mean and the standard deviation of a quantity, in each year."""

    mean: Floats
    standard_deviation: Floats


@dataclass(frozen=True)
class Assets:
    """The arithmetic means, standard deviations and correlations of the assets' yearly returns."""

    names: tuple[str, ...]
    means: Floats
    volatilities: Floats
    correlations: Floats

    @classmethod
    def of_basis(cls, basis: Assumptions) -> Self:
        """The paper's three assets, as the assumptions describe them."""
        means = [basis.stock_return, basis.corporate_bond_return, basis.government_bond_return]
        volatilities = [
            basis.stock_volatility,
            basis.corporate_bond_volatility,
            basis.government_bond_volatility,
        ]
        correlations = [
            [1, basis.stock_corporate_correlation, basis.stock_government_correlation],
            [basis.stock_corporate_correlation, 1, basis.corporate_government_correlation],
            [basis.stock_government_correlation, basis.corporate_government_correlation, 1],
        ]
        return cls(PAPER_ASSETS, np.array(means), np.array(volatilities), np.array(correlations))

    @classmethod
    def of_history(cls, names: tuple[str, ...], returns: Floats) -> Self:
        """The sample means and covariances of `returns`, which has a row for each year.

        An asset whose return never varies is taken to have no correlation with the others.
        """
        # Measuring from the first year makes the variance of a constant return exactly 0.
        covariances = np.atleast_2d(np.cov(returns - returns[0], rowvar=False))
        volatilities = np.sqrt(np.diag(covariances))
        scale = np.outer(volatilities, volatilities)
        correlations = np.divide(covariances, scale, out=np.eye(len(names)), where=scale > 0)
        return cls(names, returns.mean(axis=0), volatilities, correlations)

    @property
    def covariances(self) -> Floats:
        """The covariance of each pair of returns: their correlation × both their volatilities."""
        return self.correlations * np.outer(self.volatilities, self.volatilities)

    @property
    def log_covariances(self) -> Floats:
        """The covariances of ln(1 + return), for lognormal returns with these means and covariances.

        For assets i and j, it is ln(1 + covariance / ((1 + mean_i)(1 + mean_j))).
        """
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.log1p(self.covariances / np.outer(1 + self.means, 1 + self.means))

    def portfolio(self, weights: Floats) -> Moments:
        """The moments of 1 + a portfolio's return: 1 + w·means, and √(w' covariances w).

        The last axis of the `weights` w is the assets.
        """
        variance = np.sum(weights @ self.covariances * weights, axis=-1)
        return Moments(1 + weights @ self.means, np.sqrt(np.maximum(variance, 0)))


def is_positive_semidefinite(covariances: Floats) -> bool:
    """Whether no mix of the assets would have a negative variance, allowing for rounding."""
    return bool(np.isfinite(covariances).all() and np.linalg.eigvalsh(covariances)[0] >= -_ROUNDING)


def square_root(covariances: Floats) -> Floats:
    """The symmetric matrix whose square is `covariances`.

    It is unique, and it exists even with a riskless asset, where Cholesky's root does not.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(covariances)
    return np.asarray(eigenvectors * np.sqrt(np.maximum(eigenvalues, 0)) @ eigenvectors.T)


@dataclass(frozen=True)
class NormalMarket:
    """Jointly normal returns that are independent from year to year, as in the paper."""

    assets: Assets

    def growth(self, draw: Generator, weights: Floats, paths: int) -> Iterator[Floats]:
        """Each year's growth: max(portfolio mean + portfolio standard deviation × z, 0), for a normal z.

        A mix of jointly normal returns is normal, so one number a year serves any number of assets. The
        arrays are reused for speed, so each year overwrites the last.
        """
        strategy_count = weights.shape[1]
        shocks = np.empty(paths)
        growth = np.empty((strategy_count, paths))
        for mean, volatility in zip(*self.assets.portfolio(weights), strict=True):
            draw.standard_normal(out=shocks)
            np.multiply(volatility[:, None], shocks, out=growth)
            growth += mean[:, None]
            # Looking for a negative is several times faster than taking the maximum on every path.
            yield growth if growth.min() >= 0 else np.maximum(growth, 0)

    def moments(self, weights: Floats) -> Moments:
        """The moments of max(X, 0), where X is normal with the portfolio's mean m and standard deviation σ.

        With p the chance that X is below 0, and f the standard normal density at m / σ, holding X at 0 adds
        L = σ f - m p to the mean. The variance is σ² (1 - p) - m L - L².
        """
        from scipy.special import ndtr

        mean, volatility = self.assets.portfolio(weights)
        score = mean / np.maximum(volatility, _ROUNDING)
        chance_below_zero = ndtr(-score)
        density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        lift = volatility * density - mean * chance_below_zero
        variance = volatility**2 * (1 - chance_below_zero) - mean * lift - lift**2
        return Moments(mean + lift, np.sqrt(variance))


@dataclass(frozen=True)
class LognormalMarket:
    """Jointly lognormal returns, with the assets' own arithmetic means, volatilities and correlations."""

    assets: Assets

    def growth(self, draw: Generator, weights: Floats, paths: int) -> Iterator[Floats]:
        """Each year's growth: the sum over the assets of weight × exp(ln(1 + mean) - v / 2 + shock).

        The shocks are jointly normal with the log covariances, and v is an asset's own log variance.
        """
        covariances = self.assets.log_covariances
        log_means = np.log1p(self.assets.means) - np.diag(covariances) / 2
        root = square_root(covariances)
        for year_weights in weights:
            shocks = root @ draw.standard_normal((len(log_means), paths))
            yield year_weights @ np.exp(log_means[:, None] + shocks)

    def moments(self, weights: Floats) -> Moments:
        """The portfolio's own moments, since lognormal growth is never below 0."""
        return self.assets.portfolio(weights)


@dataclass(frozen=True)
class ResampledMarket:
    """Returns that are drawn from a history in blocks of consecutive years, all assets together.

    `returns` has a row for each year. A block runs on from the history's last year to its first, so that
    every year is as likely as any other.
    """

    assets: Assets
    returns: Floats
    block_years: int

    def growth(self, draw: Generator, weights: Floats, paths: int) -> Iterator[Floats]:
        """Each year's growth: the sum over the assets of weight × (1 + the return in the year drawn)."""
        for year, year_weights in enumerate(weights):
            year_in_block = year % self.block_years
            if year_in_block == 0:
                block_starts = draw.integers(len(self.returns), size=paths)
            growth_in_history = year_weights @ (1 + self.returns.T)
            yield growth_in_history.take(block_starts + year_in_block, axis=1, mode="wrap")

    def moments(self, weights: Floats) -> Moments | None:
        """The mean and the standard deviation of the portfolio's growth over the history's years.

        It is None for blocks of more than a year. Each year then depends on the last, so the moments of
        single years do not give those of the fund.
        """
        if self.block_years > 1:
            return None
        growth = weights @ (1 + self.returns.T)
        return Moments(growth.mean(axis=-1), growth.std(axis=-1))


Market = NormalMarket | LognormalMarket | ResampledMarket
