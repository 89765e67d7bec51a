"""Runs careers through a market, where the fund is B(t) = (B(t-1) + payment(t)) (1 + r(t)) (1 - fund_fee)."""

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
from xlpension._success.model.markets import Market, Moments
from xlpension._success.model.outcome import Outcome

PERCENTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
# The percentiles by year need all their paths in memory at once, so they use only the first so many.
MOST_PATHS_BY_YEAR = 200_000
_MOST_NUMBERS_HELD = 10_000_000


@dataclass(frozen=True)
class Simulator:
    """Simulates the basis's career in a market.

    A strategy is given as its weights, with a row for each year and a column for each of the market's assets.
    """

    basis: Assumptions
    market: Market

    def outcomes(self, strategies: Sequence[Floats]) -> Iterator[Outcome]:
        """The fund at retirement on every path, for each strategy in turn.

        Strategies are run together on one set of draws. Where they would not all fit in memory, they are run
        in groups, and the same draws are made again for each group.
        """
        per_rate, fixed = career.payments(self.basis)
        # Each stream of payments grows a fund of its own, so one that is all 0 is left out.
        has_fixed = fixed.any()
        streams = np.array([per_rate, fixed] if has_fixed else [per_rate])
        group_size = max(_MOST_NUMBERS_HELD // (self.basis.paths * len(streams)), 1)
        for start in range(0, len(strategies), group_size):
            group = strategies[start : start + group_size]
            funds = np.empty((len(streams), len(group), self.basis.paths))
            run_batch = partial(self._run_batch, funds, group, streams)
            for share_of_paths in in_parallel(run_batch, batches(self.basis.paths, self.basis.seed)):
                advance(share_of_paths * len(group) / len(strategies))
            for strategy in range(len(group)):
                yield Outcome(per_rate=funds[0, strategy], fixed=funds[1, strategy] if has_fixed else 0.0)

    def percentiles(self, strategy: Floats, rate: float) -> Floats:
        """The PERCENTILES of the fund at a first-year contribution rate, with a column for each.

        The first row is the opening balance, and there is then a row for the end of each year.
        """
        streams = np.array([career.payments(self.basis).at_rate(rate)])
        path_count = min(self.basis.paths, MOST_PATHS_BY_YEAR)
        # All the batches step through the years together, so that only one year's funds are ever held.
        running_batches = [
            self._year_end_funds(draw, [strategy], streams, paths.stop - paths.start)
            for paths, draw in batches(path_count, self.basis.seed)
        ]
        rows = [np.full(len(PERCENTILES), self.basis.opening_balance)]
        for funds_by_batch in zip(*running_batches, strict=True):
            rows.append(np.quantile(np.concatenate(funds_by_batch, axis=-1), PERCENTILES))
        return np.array(rows)

    def exact_moments(self, strategy: Floats, rate: float) -> Moments | None:
        """The fund's mean and standard deviation at each year's end, with no simulation.

        With g and s the mean and the standard deviation of the year's growth, and k = 1 - fund_fee:

            invested    = mean(t-1) + payment(t)
            mean(t)     = invested × g × k
            variance(t) = (variance(t-1) × (g² + s²) + (invested × s)²) × k²

        This needs the years to be independent, so it is None for a history in blocks of more than a year.
        """
        growth = self.market.moments(strategy)
        if growth is None:
            return None
        payments = career.payments(self.basis).at_rate(rate)
        left_after_fee = 1 - self.basis.fund_fee
        means = [0.0]
        variances = [0.0]
        for payment, mean_growth, deviation in zip(payments, *growth, strict=True):
            invested = means[-1] + payment
            variance = variances[-1] * (mean_growth**2 + deviation**2) + (invested * deviation) ** 2
            variances.append(variance * left_after_fee**2)
            means.append(invested * mean_growth * left_after_fee)
        return Moments(np.array(means[1:]), np.sqrt(variances[1:]))

    def _run_batch(self, funds: Floats, strategies: Sequence[Floats], streams: Floats, batch: Batch) -> float:
        """Write one batch's funds at retirement into `funds`, and return its share of all the paths."""
        paths, draw = batch
        path_count = int(paths.stop - paths.start)
        *_, at_retirement = self._year_end_funds(draw, strategies, streams, path_count)
        funds[..., paths] = at_retirement
        return path_count / self.basis.paths

    def _year_end_funds(
        self, draw: Generator, strategies: Sequence[Floats], streams: Floats, path_count: int
    ) -> Iterator[Floats]:
        """The fund at the end of each year, by stream of payments, strategy and path.

        `streams` has a row of yearly payments for each stream. One array is yielded every time, so each year
        overwrites the last.
        """
        left_after_fee = 1 - self.basis.fund_fee
        fund = np.zeros((len(streams), len(strategies), path_count))
        yearly_growth = self.market.growth(draw, np.stack(strategies, axis=1), path_count)
        for payments, growth in zip(streams.T, yearly_growth, strict=True):
            fund += payments[:, None, None]
            # With no fee, a pass over every path is saved.
            fund *= growth if left_after_fee == 1 else growth * left_after_fee
            yield fund
