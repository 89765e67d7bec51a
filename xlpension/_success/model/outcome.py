"""The fund at retirement on every path, and what is read from it.

The fund is linear in the contribution rate, so one simulation answers for every rate and every target.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats

# Past this many rates, sorting the paths once beats a pass over them for each.
_MOST_PASSES = 30


@dataclass(frozen=True)
class Statistics:
    minimum: float
    maximum: float
    mean: float
    median: float
    standard_deviation: float
    coefficient_of_variation: float


@dataclass(frozen=True)
class Outcome:
    """The fund is rate × `per_rate` + `fixed`."""

    per_rate: Floats
    fixed: Floats | float

    def balances(self, rate: float) -> Floats:
        balances = rate * self.per_rate
        balances += self.fixed
        return balances

    def rates_needed(self, target: float) -> Floats:
        """The least contribution rate at which each path succeeds. It is infinite for a fund wiped out."""
        with np.errstate(divide="ignore", invalid="ignore"):
            needed = (target - self.fixed) / self.per_rate
        return np.fmax(needed, 0, out=needed)

    def success(self, rates: Floats, target: float) -> Floats:
        needed = self.rates_needed(target)
        if rates.size <= _MOST_PASSES:
            return np.array([np.count_nonzero(needed <= rate) for rate in rates]) / needed.size
        needed.sort()
        return np.searchsorted(needed, rates, side="right") / needed.size

    def contribution_for(self, chances: Floats, target: float) -> Floats:
        """The least rate that gives each chance."""
        return _least_covering(self.rates_needed(target), chances)

    def statistics(self, rate: float) -> Statistics:
        balances = self.balances(rate)
        least, most, mean = float(balances.min()), float(balances.max()), float(balances.mean())
        deviation = float(balances.std(ddof=1)) if most > least else 0.0
        median = float(np.median(balances, overwrite_input=True))
        return Statistics(least, most, mean, median, deviation, deviation and deviation / mean)

    def tail_risk(self, rate: float, target: float, confidences: Floats) -> tuple[Floats, Floats]:
        """VaR of the shortfall, and the mean of the shortfalls at least that large. A surplus is negative."""
        shortfalls = self.balances(rate)
        np.subtract(target, shortfalls, out=shortfalls)
        at_risk = _least_covering(shortfalls, confidences)
        return at_risk, np.array([shortfalls[shortfalls >= each].mean() for each in at_risk])


def standard_error(chance: Floats | float, paths: int) -> Floats:
    return np.asarray(np.sqrt(chance * (1 - chance) / paths))


def _least_covering(values: Floats, shares: Floats) -> Floats:
    """For each share, the least value that so many of `values` do not exceed. It reorders them."""
    # Rounding first keeps 0.07 × 100 from counting as more than 7.
    ranks = [max(math.ceil(round(share * values.size, 6)), 1) - 1 for share in shares.tolist()]
    values.partition(ranks)
    return values[ranks]
