"""The fund at retirement on every path, and what is read from it.

The fund is linear in the contribution rate, so one simulation answers for every rate and every target.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlpension._base.arrays import Floats

# Past this many rates, sorting the paths once beats a pass over them for each.
_MOST_PASSES = 30


@dataclass(frozen=True)
class Statistics:
    """How the fund at retirement is spread over the paths. All but the last are amounts of money."""

    minimum: float
    maximum: float
    mean: float
    median: float
    standard_deviation: float
    coefficient_of_variation: float


class TailRisk(NamedTuple):
    """The VaR and the ETL of the shortfall, as amounts of money, at each of some confidences."""

    value_at_risk: Floats
    expected_tail_loss: Floats


@dataclass(frozen=True)
class Outcome:
    """One strategy's fund at retirement on each path, which is rate × `per_rate` + `fixed`.

    A rate is always the first year's contribution rate, as a share of salary. `fixed` is what the opening
    balance and the rises in the rate grow to, and is simply 0 when there are none. There may be ten million
    paths, so the methods work in place where they can.
    """

    per_rate: Floats
    fixed: Floats | float

    def balances(self, rate: float) -> Floats:
        """The fund at retirement on each path: rate × per_rate + fixed."""
        balances = rate * self.per_rate
        balances += self.fixed
        return balances

    def rates_needed(self, target: float) -> Floats:
        """The least rate at which each path reaches the target: max((target - fixed) / per_rate, 0).

        It is infinite on a path where the fund is wiped out.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            needed = (target - self.fixed) / self.per_rate
        return np.fmax(needed, 0, out=needed)

    def success(self, rates: Floats, target: float) -> Floats:
        """The chance of success at each rate: the share of paths that need no more than that rate."""
        needed = self.rates_needed(target)
        if rates.size <= _MOST_PASSES:
            return np.array([np.count_nonzero(needed <= rate) for rate in rates]) / needed.size
        needed.sort()
        return np.searchsorted(needed, rates, side="right") / needed.size

    def contribution_for(self, chances: Floats, target: float) -> Floats:
        """The least rate that gives each chance of success, which is a quantile of the rates needed."""
        return _least_covering(self.rates_needed(target), chances)

    def statistics(self, rate: float) -> Statistics:
        """The statistics of the fund at a rate.

        The standard deviation is that of a sample, with n - 1, and the coefficient of variation is that over
        the mean. Both are 0 when every path ends with the same fund.
        """
        balances = self.balances(rate)
        least = float(balances.min())
        most = float(balances.max())
        mean = float(balances.mean())
        deviation = float(balances.std(ddof=1)) if most > least else 0.0
        variation = deviation / mean if deviation else 0.0
        median = float(np.median(balances, overwrite_input=True))
        return Statistics(least, most, mean, median, deviation, variation)

    def tail_risk(self, rate: float, target: float, confidences: Floats) -> TailRisk:
        """The risk in the shortfall, which is target - fund, so that a surplus is negative.

        The VaR is the least shortfall that a share of the paths equal to the confidence do not exceed. The
        ETL is the mean of the shortfalls that are at least the VaR.
        """
        shortfalls = self.balances(rate)
        np.subtract(target, shortfalls, out=shortfalls)
        values_at_risk = _least_covering(shortfalls, confidences)
        tail_losses = [shortfalls[shortfalls >= value_at_risk].mean() for value_at_risk in values_at_risk]
        return TailRisk(values_at_risk, np.array(tail_losses))


def standard_error(chance: Floats | float, paths: int) -> Floats:
    """The sampling error of a chance that is estimated from so many paths: √(chance (1 - chance) / paths)."""
    return np.asarray(np.sqrt(chance * (1 - chance) / paths))


def _least_covering(values: Floats, shares: Floats) -> Floats:
    """For each share, the least of the `values` that at least that share of them do not exceed.

    Of n values, it is the one that ranks ceil(share × n) from the smallest. `values` is reordered in place.
    """
    # Rounding first keeps 0.07 × 100 from counting as more than 7.
    ranks = [max(math.ceil(round(share * values.size, 6)), 1) for share in shares.tolist()]
    positions = [rank - 1 for rank in ranks]
    values.partition(positions)
    return values[positions]
