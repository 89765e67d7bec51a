"""Run careers through a market: B_t = (B_{t-1} + payment_t)(1 + r_t)(1 - fee)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from xlpension._base.arrays import Floats
from xlpension._base.batches import Batch, batches, in_parallel
from xlpension._base.progress import advance
from xlpension._success.model import career
from xlpension._success.model.assumptions import Assumptions
from xlpension._success.model.markets import Market
from xlpension._success.model.outcome import Outcome

PERCENTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
MOST_PATHS_BY_YEAR = 200_000
_MOST_NUMBERS_HELD = 10_000_000


@dataclass(frozen=True)
class Simulator:
    """A strategy is its weights: a row for each year and a column for each of the market's assets."""

    basis: Assumptions
    market: Market

    def outcomes(self, strategies: Sequence[Floats]) -> Iterator[Outcome]:
        """One for each strategy. Where they would not fit in memory together, the draws are made again."""
        per_rate, fixed = career.payments(self.basis)
        payments = np.array([per_rate, fixed] if fixed.any() else [per_rate])
        together = max(_MOST_NUMBERS_HELD // (self.basis.paths * len(payments)), 1)
        for start in range(0, len(strategies), together):
            group = strategies[start : start + together]
            funds = np.empty((len(payments), len(group), self.basis.paths))
            fill = partial(self._fill, funds, group, payments)
            for share in in_parallel(fill, batches(self.basis.paths, self.basis.seed)):
                advance(share * len(group) / len(strategies))
            for at in range(len(group)):
                yield Outcome(funds[0, at], funds[1, at] if len(funds) > 1 else 0.0)

    def percentiles(self, strategy: Floats, rate: float) -> Floats:
        """The fund at the start and at each year's end, with a column for each of PERCENTILES."""
        per_rate, fixed = career.payments(self.basis)
        payments, count = np.array([rate * per_rate + fixed]), min(self.basis.paths, MOST_PATHS_BY_YEAR)
        streams = [
            self._years(draw, [strategy], payments, paths) for paths, draw in batches(count, self.basis.seed)
        ]
        by_year = [
            np.quantile(np.concatenate(funds, axis=-1), PERCENTILES) for funds in zip(*streams, strict=True)
        ]
        return np.array([np.full(len(PERCENTILES), self.basis.opening_balance), *by_year])

    def exact_moments(self, strategy: Floats, rate: float) -> tuple[Floats, Floats] | None:
        """The fund's mean and standard deviation at each year's end, with no simulation."""
        if (growth := self.market.moments(strategy)) is None:
            return None
        per_rate, fixed = career.payments(self.basis)
        means, variances, kept = [0.0], [0.0], 1 - self.basis.fund_fee
        for payment, mean, deviation in zip(rate * per_rate + fixed, *growth, strict=True):
            invested = means[-1] + payment
            variances.append(
                (variances[-1] * (mean**2 + deviation**2) + (invested * deviation) ** 2) * kept**2
            )
            means.append(invested * mean * kept)
        return np.array(means[1:]), np.sqrt(variances[1:])

    def _fill(self, funds: Floats, strategies: Sequence[Floats], payments: Floats, batch: Batch) -> float:
        paths, draw = batch
        *_, funds[..., paths] = self._years(draw, strategies, payments, paths)
        return int(paths.stop - paths.start) / self.basis.paths

    def _years(
        self, draw: Generator, strategies: Sequence[Floats], payments: Floats, paths: slice
    ) -> Iterator[Floats]:
        """One array, by stream of payments, strategy and path, which each year overwrites."""
        count, kept = paths.stop - paths.start, 1 - self.basis.fund_fee
        fund = np.zeros((len(payments), len(strategies), count))
        growths = self.market.growth(draw, np.stack(strategies, axis=1), count)
        for payment, growth in zip(payments.T, growths, strict=True):
            fund += payment[:, None, None]
            fund *= growth if kept == 1 else growth * kept
            yield fund
