"""Find the highest level that a budget buys with a confidence, in few passes over the simulated markets.

A search first estimates the level, and has the paths shortlisted around it. The estimate decides only how
quick the search is. Every trial is the exact total of the top-ups in cents, with or without a shortlist.
"""

from statistics import NormalDist

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._base.roots import root_between
from xlpension._top_ups.model.comparison import Comparison

# A line of a shortlist takes 16 bytes. A run keeps at most about so many, and so does a study's search.
_MOST_LINES = 8_000_000
# The highest level in each of a run's shortlists is so many times the lowest. A wider one is slow to read.
_RATIO = 1.2
# A shortlist keeps about this share of the paths for each 1 by which that ratio is above 1.
_SHARE_KEPT = 0.12
# A run has one shortlist about its own level, and then others that are so many shortlists away from it.
_STEPS = (0, 1, -1, 2, -2, 3, 4, 5)

# An estimate is seldom out by more than the first figure, plus that share of how far it was extrapolated.
_LEAST_ERROR = 0.002
_ERROR_BY_DISTANCE = 0.2
# An estimate that was extrapolated further than this is made again, from there.
_FAR = 0.4
_MOST_ESTIMATES = 4
# The tolerance of a level that a study only shows, and the one that leaves nothing but float error.
_CLOSE_ENOUGH = 1e-10
_FLOAT_ERROR = 1e-15


class _Trials:
    """The levels that have been tried, and how far the total at each is over the budget, in cents."""

    def __init__(self, comparison: Comparison, budget_cents: int) -> None:
        self._comparison = comparison
        # Half a cent more puts the root between a total that is within the budget and one that is not.
        self._limit = budget_cents + 0.5
        self._excess_at = {0.0: float(comparison.floor_cents.sum()) - self._limit}

    def excess(self, level: float) -> float:
        if level not in self._excess_at:
            self._excess_at[level] = float(self._comparison.cents(level).sum()) - self._limit
        return self._excess_at[level]

    def tenth_of_a_cents_worth(self, target: float) -> float:
        """The rise in the level that costs so much, on average from 0 to a target that is over the budget."""
        return 0.1 * target / (self.excess(target) - self.excess(0.0))

    def best_between(self, low: float, high: float, tolerance: float) -> float:
        """The highest level within the budget, by Brent's method from a level on each side of it."""
        root_between(self.excess, low, high, tolerance)
        return max(level for level, excess in self._excess_at.items() if excess < 0)


def with_shortlists(comparison: Comparison, target: float, budget_cents: int) -> Comparison:
    """The comparison with shortlists end to end about the level that the budget buys, unless it has some.

    They serve the run's own search, and most of its studies. A large fund has room for fewer of them, or for
    only one narrow one.
    """
    if comparison.kept_needs:
        return comparison
    level, _ = _estimate(comparison, target, target, budget_cents)
    pairs = comparison.pension.db_value.size * comparison.assumptions.paths
    ratio = min(1 + _MOST_LINES / (_SHARE_KEPT * pairs), _RATIO)
    room = _MOST_LINES
    for step in _STEPS:
        low, high = level * ratio ** (step - 0.5), level * ratio ** (step + 0.5)
        # The studies seldom ask about a level that is far above the target.
        if low > target * ratio:
            continue
        comparison = comparison.shortlisted(low, high, room)
        assert comparison.kept_needs
        lines_taken = comparison.kept_needs.shortlists[0].line_count
        room -= lines_taken
        if room < lines_taken:
            break
    return comparison


def level_to_pay(comparison: Comparison, target: float, budget_cents: int) -> float:
    """The highest level, up to the target, to within a tenth of a cent's worth.

    The last cent may depend on which levels are tried. So the search always starts from 0 and the target, and
    nobody's top-up rests on an estimate.
    """
    trials = _Trials(comparison, budget_cents)
    if trials.excess(target) < 0:
        return target
    return trials.best_between(0.0, target, trials.tenth_of_a_cents_worth(target))


def level_in_study(comparison: Comparison, runs_level: float, target: float, budget_cents: int) -> float:
    """The same for a study, in which something has changed. The search starts from the run's own level."""
    return _from_nearby(comparison, runs_level, target, budget_cents, _CLOSE_ENOUGH)


def cents_in_study(comparison: Comparison, runs_level: float, target: float, budget_cents: int) -> Floats:
    """The top-ups at `level_to_pay`, which are usually known without its many passes at far-off levels.

    That search ends within its tolerance of the very highest level. Unless someone's top-up steps up in that
    last stretch, it does not matter where.
    """
    trials = _Trials(comparison, budget_cents)
    if trials.excess(target) > 0:
        highest = _from_nearby(comparison, runs_level, target, budget_cents, _FLOAT_ERROR)
        lowest = max(highest - trials.tenth_of_a_cents_worth(target) - 10 * _FLOAT_ERROR, 0.0)
        if trials.excess(lowest) == trials.excess(highest):
            return comparison.cents(highest)
    return comparison.cents(level_to_pay(comparison, target, budget_cents))


def _from_nearby(
    comparison: Comparison, start: float, target: float, budget_cents: int, tolerance: float
) -> float:
    """Shortlist the paths about an estimate that is made at the level `start`, and search there first."""
    estimate, error = _estimate(comparison, start, target, budget_cents)
    low, high = max(estimate - error, 0.0), min(estimate + error, target)
    trials = _Trials(comparison.shortlisted(low, high, _MOST_LINES), budget_cents)
    # A change that has no effect must not seem to lower the run's level by the tolerance.
    trials.excess(start)
    while trials.excess(low) > 0:
        error *= 2
        low, high = max(low - error, 0.0), low
    while trials.excess(high) < 0:
        if high == target:
            return target
        error *= 2
        low, high = high, min(high + error, target)
    return trials.best_between(low, high, tolerance)


def _estimate(comparison: Comparison, start: float, target: float, budget_cents: int) -> tuple[float, float]:
    """Roughly the level that the budget buys, and the most by which that is likely to be out."""
    for _ in range(_MOST_ESTIMATES):
        estimate = _extrapolated(comparison, start, target, budget_cents)
        distance = abs(estimate - start)
        if distance < _FAR:
            break
        start = estimate
    return estimate, _LEAST_ERROR + _ERROR_BY_DISTANCE * distance


def _extrapolated(comparison: Comparison, start: float, target: float, budget_cents: int) -> float:
    """The level that the budget seems to buy, from the exact needs at the level `start`.

    Any more or less that a fund must reach is priced as if it came from a lump sum alone. Each 1 then costs
    exp(z × volatility × √years) / growth, where z is the standard normal quantile of the confidence.
    """
    assert comparison.confidence
    spread = comparison.assumptions.fund_volatility * np.sqrt(comparison.pension.career.years)
    price = np.exp(NormalDist().inv_cdf(comparison.confidence) * spread) / comparison.fund.growth
    gap_at_start, fund_at_start = comparison.simulated_gap(start), comparison.fund_needed(start)
    low, high = 0.0, target
    while high - low > _LEAST_ERROR / 2:
        middle = (low + high) / 2
        gap = gap_at_start + price * (comparison.fund_needed(middle) - fund_at_start)
        if 100 * comparison.within_all_limits(np.maximum(gap, 0)).sum() <= budget_cents:
            low = middle
        else:
            high = middle
    return (low + high) / 2
