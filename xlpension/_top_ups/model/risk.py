"""The fund in simulated markets, which every member shares.

Each year's 1 + return is lognormal, with its median at the assumed return. On each path a member needs some
sum at the transfer, so the sum for a confidence is a quantile over the paths. market_paths.py finds those.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from xlpension._base.arrays import Floats, Positions
from xlpension._base.batches import in_parallel
from xlpension._base.progress import advance
from xlpension._top_ups.model.accumulation import fund_year, is_steady
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.extra import Split, extra_career
from xlpension._top_ups.model.market_paths import Paths, Reach, Savers, failures, quantiles, successes

_WEEKS = 52
_Answer = TypeVar("_Answer")
_NOTHING_PAID = Split(np.zeros(()), np.zeros(()))


def sums_needed(career: Career, fund: Floats, confidence: float) -> Floats:
    """The least sum at the transfer that grows, with the contributions, to `fund` on this share of paths."""
    solve = partial(quantiles, rank=_rank(career, confidence))
    return _unit(career) * _by_member(career, solve, fund, _NOTHING_PAID)


def market_gains(career: Career, fund: Floats, paid: Split, share: float) -> Floats:
    """How far that percentile of the paths ends above `fund`, which is what the assumed return gives.

    The gain is discounted to the transfer at the assumed return. Here and below, the lump sum in `paid` is
    all that the fund starts with, so it includes the transfer value.
    """

    def gain(savers: Savers, paths: Paths) -> Floats:
        return np.asarray(quantiles(savers, Reach(**vars(paths)), _rank(career, share)) - savers.aim)

    return _unit(career) * _by_member(career, gain, fund, paid)


def chances(career: Career, fund: Floats, paid: Split) -> Floats:
    """For each member, the share of the paths on which their fund grows to `fund`."""
    return _by_member(career, successes, fund, paid) / career.assumptions.paths


def chance_together(career: Career, fund: Floats, paid: Split) -> float:
    """The share of the paths on which every member's fund does so."""
    solve = partial(_failures_by_week, assumptions=career.assumptions)
    failures_by_group = [fails for _, fails in _by_group(career, solve, fund, paid)]
    return float(np.mean(~np.any(failures_by_group, axis=0)))


def _rank(career: Career, share: float) -> int:
    """The place, counted from 0, of the path that has this share of all the paths at or below it."""
    return max(math.ceil(round(share * career.assumptions.paths, 6)), 1) - 1


def _unit(career: Career) -> Floats:
    """What each member's amounts are divided by: salary × the share of it that is invested.

    Members who have different rates then pay in alike, which the searches need to be quick. A salary or a
    share of 0 counts as 1.
    """
    return np.asarray(_or_1(career.members.salary) * _or_1(career.invested_rate))


def _or_1(figures: Floats | float) -> Floats:
    """The figures, with 1 in place of 0."""
    return np.where(figures > 0, figures, 1.0)


@lru_cache(maxsize=80)
def _draws(seed: int, paths: int, year: int) -> Floats:
    """A standard normal draw for each path. Half mirror the others, which steadies the quantiles."""
    half = np.random.default_rng([seed, year]).standard_normal((paths + 1) // 2)
    return np.concatenate([half, -half])[:paths]


def _discounts(assumptions: Assumptions, last_year: int) -> Floats:
    """A row for each year from 0: exp(-volatility × the sum of the draws so far), on each path."""
    discounts = np.ones((last_year + 1, assumptions.paths))
    for year in range(last_year):
        draw = _draws(assumptions.seed, assumptions.paths, year)
        discounts[year + 1] = discounts[year] * np.exp(-assumptions.fund_volatility * draw)
    return discounts


def _by_member(career: Career, solve: Callable[[Savers, Paths], Floats], fund: Floats, paid: Split) -> Floats:
    """Solve every group, and put the answers in the members' order."""
    answers = np.empty(np.broadcast(fund, paid.lump_sum, career.years, _unit(career)).shape)
    for rows, answers_of_group in _by_group(career, solve, fund, paid):
        answers.flat[rows] = answers_of_group
    return answers


class _Timing(NamedTuple):
    """The last three arguments of `fund_year`, for some members."""

    years: Floats
    until: Floats
    age: Floats


def _by_group(
    career: Career, solve: Callable[[Savers, Paths], _Answer], fund: Floats, paid: Split
) -> Iterator[tuple[Positions, _Answer]]:
    """The rows, and the answer, of each group of members who have the same whole years to go."""
    assumptions = career.assumptions
    unit = _unit(career)
    extra = extra_career(career)
    # In these units the usual contributions are 1, or else 0 for a member who has nothing invested.
    usual_rates = np.where(career.invested_rate > 0, 1.0, 0.0)
    columns = np.broadcast_arrays(
        fund / unit,
        paid.lump_sum / unit,
        usual_rates,
        paid.extra_rate / _or_1(career.invested_rate),
        career.years,
        career.contributes_until,
        extra.contributes_until,
        career.age,
    )
    fund, held, usual_rate, extra_rate, years, until, extra_until, age = (
        column.ravel() for column in columns
    )
    whole_years, part_year = np.divmod(years, 1)
    discounts = _discounts(assumptions, int(whole_years.max(initial=0)))

    def solve_group(rows: Positions) -> tuple[Positions, _Answer]:
        year = int(whole_years[rows[0]])
        timing = _Timing(years[rows], until[rows], age[rows])
        growth, paid_in = _over_whole_years(assumptions, year, timing)
        last = fund_year(assumptions, year + 1, assumptions.fund_return, *timing)
        paid_last = last.paid_in
        if not usual_rate[rows].all():
            paid_in = paid_in * usual_rate[rows]
            paid_last = paid_last * usual_rate[rows]
        rate = extra_rate[rows]
        if rate.any():
            extra_timing = timing._replace(until=extra_until[rows])
            _, all_of_pay = _over_whole_years(assumptions, year, extra_timing)
            last_of_pay = fund_year(assumptions, year + 1, assumptions.fund_return, *extra_timing)
            paid_in = paid_in + rate * all_of_pay
            paid_last = paid_last + rate * last_of_pay.paid_in

        shared = paid_in.min(axis=1)
        years_that_differ = np.ptp(paid_in, axis=1) > 0
        savers = Savers.of(
            # The last part year's contributions are as in the paper's formula, and are certain.
            aim=np.maximum(fund[rows] - paid_last, 0) / (growth * last.growth),
            spread=assumptions.fund_volatility * np.sqrt(part_year[rows]),
            held=held[rows],
            own_contributions=(paid_in - shared[:, None])[years_that_differ],
        )
        discounts_so_far = discounts[1 : year + 1]
        paths = Paths(
            year,
            discount=discounts[year],
            shared_contributions=np.einsum("i,ij", shared, discounts_so_far),
            draw=_draws(assumptions.seed, assumptions.paths, year),
            own_discounts=discounts_so_far[years_that_differ],
        )
        return rows, solve(savers, paths)

    # Members who pay nothing in are a group apart, so that the rest still share their contributions.
    group_of_member = 2 * whole_years + (until > 0)
    groups = (np.flatnonzero(group_of_member == group) for group in np.unique(group_of_member))
    for rows, answer in in_parallel(solve_group, groups):
        advance(rows.size / fund.size)
        yield rows, answer


def _over_whole_years(assumptions: Assumptions, count: int, timing: _Timing) -> tuple[Floats, Floats]:
    """The growth over so many years at the assumed return, and each year's pay discounted at it."""
    if is_steady(assumptions):
        # One member of the group then stands for all.
        timing = _Timing(timing.years[:1], timing.until[:1], timing.age[:1])
    each_year = fund_year(assumptions, np.arange(1.0, count + 1)[:, None], assumptions.fund_return, *timing)
    return each_year.growth.prod(axis=0), each_year.paid_in / each_year.growth.cumprod(axis=0)


def _failures_by_week(savers: Savers, paths: Paths, assumptions: Assumptions) -> NDArray[np.bool_]:
    """For each path, whether any of these members falls short on it.

    One draw for a last part year is right for each member, but would make them fail too much alike. So the
    year's draw is spread over its weeks by a Brownian bridge, and each member meets their own week's.
    """
    part_year = (savers.spread / (assumptions.fund_volatility or 1)) ** 2
    week_of_retiring = np.ceil(part_year * _WEEKS - 1e-6).clip(1, _WEEKS)
    noise = np.random.default_rng([assumptions.seed, paths.year, _WEEKS])
    so_far = np.zeros_like(paths.draw)
    fails = np.zeros(paths.draw.size, bool)
    for week in range(1, int(week_of_retiring.max()) + 1):
        weeks_left = _WEEKS - week + 1
        drift = (paths.draw - so_far) / weeks_left
        deviation = math.sqrt((weeks_left - 1) / weeks_left / _WEEKS)
        so_far += drift + deviation * noise.standard_normal(fails.size)
        retire_now = week_of_retiring == week
        if retire_now.any():
            fails |= failures(savers.only(retire_now), replace(paths, draw=so_far / math.sqrt(week / _WEEKS)))
    return fails
