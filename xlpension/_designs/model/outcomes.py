"""What each design gives in each scenario, and the statistics that are read from it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._designs.model.assumptions import Scheme
from xlpension._designs.model.scenarios import SERIES

DESIGNS = ("final salary", "career average", "balanced", "smoothed", "guaranteed", "life staged")
SPREAD_STATISTICS = ("median", "mean", "standard deviation", "lower", "upper")
STATISTICS = (*SPREAD_STATISTICS, "shortfall chance")
# These are columns of the tables that `spread` and `Outcomes.statistics` give.
MEDIAN = STATISTICS.index("median")
STANDARD_DEVIATION = STATISTICS.index("standard deviation")
SHORTFALL_CHANCE = STATISTICS.index("shortfall chance")
# The statistics "lower" and "upper" are these quantiles.
INTERVAL = (0.05, 0.95)


class YearlyRate(NamedTuple):
    """The mean and the standard deviation of a series' yearly rate, over all years and scenarios."""

    mean: float
    standard_deviation: float


@dataclass(frozen=True)
class Outcomes:
    """The results of a study. The last axis of every array is the scenarios.

    Attributes:
        pension_ratios: K for each design, which is its first year's pension over the final salary above the
            offset.
        accumulated_pay: What all the pay above the offset would have grown to in each design's portfolio,
            after fees and charges, over that same final salary.
        last_accrual_rates: The last year's accrual rate, for final salary and then for career average.
        guarantee_payments: What the provider paid in under the guarantee, for each unit of starting salary
            above the offset.
        annuity_prices: The price at retirement of a pension that starts at 1 a year.
        mean_rates: For each of the SERIES, the mean over the career of its yearly rate.
        mean_squared_rates: For each of the SERIES, the mean over the career of that rate's square.
    """

    pension_ratios: Floats
    accumulated_pay: Floats
    last_accrual_rates: Floats
    guarantee_payments: Floats
    annuity_prices: Floats
    mean_rates: Floats
    mean_squared_rates: Floats

    @classmethod
    def joined(cls, batches: Sequence[Self]) -> Self:
        """The outcomes of several batches of scenarios, one after another."""
        arrays = {
            field.name: np.concatenate([getattr(batch, field.name) for batch in batches], axis=-1)
            for field in fields(cls)
        }
        return cls(**arrays)

    @property
    def scenario_count(self) -> int:
        """The number of scenarios."""
        return self.annuity_prices.size

    @property
    def guarantee_calls(self) -> int:
        """The number of scenarios in which the provider pays in under the guarantee, in any month."""
        return int(np.count_nonzero(self.guarantee_payments))

    @property
    def guarantee_call_rate(self) -> float:
        """The share of the scenarios that call on the guarantee."""
        return self.guarantee_calls / self.scenario_count

    def replacement_ratios(self, scheme: Scheme, salary: float) -> Floats:
        """Each design's net replacement ratio for a starting salary S: grant / S + max(1 - offset / S, 0) K.

        The grant and the offset move with salaries, so their shares of the salary never change.
        """
        return scheme.state_grant / salary + max(1 - scheme.salary_offset / salary, 0) * self.pension_ratios

    def statistics(self, scheme: Scheme, salary: float) -> Floats:
        """The STATISTICS of the net replacement ratio, with a row for each design and a column for each.

        The shortfall chance is the share of scenarios in which the ratio is under `target_ratio`.
        """
        ratios = self.replacement_ratios(scheme, salary)
        return np.column_stack([spread(ratios), np.mean(ratios < scheme.target_ratio, axis=1)])

    def markets(self) -> dict[str, YearlyRate]:
        """The yearly rate of each of the SERIES. Its standard deviation is √(mean of squares - mean²)."""
        means = self.mean_rates.mean(axis=1)
        deviations = np.sqrt(np.maximum(self.mean_squared_rates.mean(axis=1) - means**2, 0))
        return {
            series: YearlyRate(mean, deviation)
            for series, mean, deviation in zip(SERIES, means.tolist(), deviations.tolist(), strict=True)
        }


def spread(values: Floats) -> Floats:
    """The SPREAD_STATISTICS of each row of `values`, with a column for each.

    The standard deviation is that of a sample, with n - 1, and the quantiles are interpolated linearly.
    """
    median, lower, upper = np.quantile(values, [0.5, *INTERVAL], axis=1)
    # Measuring from the first value makes the standard deviation of equal values exactly 0.
    deviation = (values - values[:, :1]).std(axis=1, ddof=1)
    return np.column_stack([median, values.mean(axis=1), deviation, lower, upper])
