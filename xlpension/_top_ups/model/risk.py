"""The fund in simulated markets, which every member shares.

On a path, a sum S at the transfer succeeds if S / salary >= aim × discount - contributions, where the last
two are that path's own, to the member's retirement. So the sum for a confidence is a quantile over the paths.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlpension._actuarial.interest import geometric_sum
from xlpension._base.arrays import Floats
from xlpension._base.batches import in_parallel
from xlpension._base.progress import advance
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.fund import contribution_factor

# Below this many numbers, working them all out is quicker than ruling some out.
_FEW = 60_000


@lru_cache(maxsize=80)
def _draws(seed: int, paths: int, year: int) -> Floats:
    """Half the paths mirror the other half, which steadies the quantiles."""
    half = np.random.default_rng([seed, year]).standard_normal((paths + 1) // 2)
    return np.concatenate([half, -half])[:paths]


@dataclass(frozen=True)
class _Paths:
    """The discount and the contributions' present value to a year's end. `draw` is the next year's."""

    discount: Floats
    contributions: Floats
    draw: Floats

    def needs(self, aim: Floats, spread: Floats) -> Floats:
        needs = np.exp(-spread[:, None] * self.draw)
        needs *= self.discount
        needs *= aim[:, None]
        needs -= self.contributions
        return needs

    def bounds(self, aim: Floats, spread: Floats) -> tuple[Floats, Floats]:
        """The least and the most that any of these members could need on each path."""
        shocks = np.exp(-np.array([[spread.min()], [spread.max()]]) * self.draw)
        least, most = (
            np.minimum(*shocks) * self.discount * aim.min(),
            np.maximum(*shocks) * self.discount * aim.max(),
        )
        return least - self.contributions, most - self.contributions

    def only(self, kept: NDArray[np.bool_]) -> Self:
        return replace(
            self, discount=self.discount[kept], contributions=self.contributions[kept], draw=self.draw[kept]
        )


def sums_needed(
    assumptions: Assumptions, salary: Floats, years: Floats, fund: Floats, confidence: float
) -> Floats:
    """The least sum at the transfer that grows to `fund` on this share of the paths."""
    rank = max(math.ceil(round(confidence * assumptions.paths, 6)), 1) - 1
    return salary * _by_year(assumptions, years, partial(_quantiles, rank=rank), fund / salary)


def chances(assumptions: Assumptions, salary: Floats, years: Floats, fund: Floats, held: Floats) -> Floats:
    """The share of the paths on which `held` at the transfer grows to `fund`."""
    return _by_year(assumptions, years, _successes, fund / salary, held / salary) / assumptions.paths


def _by_year(
    assumptions: Assumptions, years: Floats, solve: Callable[..., Floats], fund: Floats, *more: Floats
) -> Floats:
    shape = np.broadcast_shapes(np.shape(years), np.shape(fund))
    years, fund, *others = (np.broadcast_to(each, shape).ravel() for each in (years, fund, *more))
    whole, part = np.divmod(years, 1)
    rise, earned = assumptions.salary_growth, assumptions.net_return
    # The last part year's contributions are as in the paper's formula, and are certain.
    last = (
        contribution_factor(assumptions, earned)
        * (1 + rise) ** whole
        * geometric_sum(rise, earned, part)
        / (1 + earned)
    )
    aim = np.maximum(fund / (1 + earned) ** part - last, 0)
    members, results = (
        np.array([aim, assumptions.fund_volatility * np.sqrt(part), *others]),
        np.empty(years.size),
    )

    def work(group: tuple[NDArray[np.intp], _Paths]) -> float:
        rows, paths = group
        results[rows] = solve(members[:, rows], paths)
        return rows.size / years.size

    groups = (
        (np.flatnonzero(whole == year), paths)
        for year, paths in enumerate(_years(assumptions, int(whole.max(initial=0))))
    )
    for share in in_parallel(work, (group for group in groups if group[0].size)):
        advance(share)
    return results.reshape(shape)


def _years(assumptions: Assumptions, last: int) -> Iterator[_Paths]:
    """1 + return is lognormal, with its median at the assumed return."""
    discount, contributions = np.ones(assumptions.paths), np.zeros(assumptions.paths)
    first = contribution_factor(assumptions, assumptions.net_return)
    for year in range(last + 1):
        draw = _draws(assumptions.seed, assumptions.paths, year)
        yield _Paths(discount, contributions, draw)
        discount = discount * np.exp(-assumptions.fund_volatility * draw) / (1 + assumptions.net_return)
        contributions = contributions + first * (1 + assumptions.salary_growth) ** year * discount


def _quantiles(members: Floats, paths: _Paths, rank: int) -> Floats:
    """Like members rank the paths alike, so halving them rules out ever more paths. The result is exact."""
    if members.shape[1] == 1 or members.shape[1] * paths.draw.size <= _FEW:
        needs = paths.needs(*members)
        needs.partition(rank)
        return needs[:, rank]
    least, most = paths.bounds(*members)
    below = most < np.partition(least, rank)[rank]
    unsure = paths.only(~below & (least <= np.partition(most, rank)[rank]))
    return _in_halves(members, partial(_quantiles, paths=unsure, rank=rank - int(np.count_nonzero(below))))


def _successes(members: Floats, paths: _Paths) -> Floats:
    aim, spread, held = members
    if held.size == 1 or held.size * paths.draw.size <= _FEW:
        return np.asarray(np.sum(paths.needs(aim, spread) <= held[:, None], axis=1, dtype=np.float64))
    least, most = paths.bounds(aim, spread)
    sure = most <= held.min()
    return np.count_nonzero(sure) + _in_halves(
        members, partial(_successes, paths=paths.only(~sure & (least <= held.max())))
    )


def _in_halves(members: Floats, solve: Callable[[Floats], Floats]) -> Floats:
    """Split on whichever figure differs most."""
    widths = np.ptp(members, axis=1)
    widths[1] *= members[0].mean()
    results = np.empty(members.shape[1])
    for half in np.array_split(np.argsort(members[widths.argmax()]), 2):
        results[half] = solve(members[:, half])
    return results
