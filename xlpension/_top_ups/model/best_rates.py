"""Choose one rate for each group of members, so as to lose least within a budget.

A price on cost makes the problem one that a backward pass over the groups solves. The price at which that
just fits the budget gives a good choice, and a bound on every other. A forward search then tries those that
the bound does not rule out. It is exact until it has to drop some, and drops only the least promising.
"""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats, Positions

_HALVINGS = 36
# No cost saves more than itself, so at this price nothing is worth buying.
_TOO_DEAR = 2.0
_RATES_TRIED = 40
_KEPT = 2000


@dataclass(frozen=True)
class Choices:
    """A row for each group from the youngest, and a column for each rate from the lowest.

    `loss` is infinite where a rate is not allowed. A band is a run of groups that have the same rate.
    """

    cost: Floats
    loss: Floats
    never_fall: bool
    most_bands: int | None = None

    def to_go(self, table: Floats) -> Floats:
        """The least sum from each group on, by the changes of rate that are left and the group's own rate."""
        sums = np.empty((len(table), self.most_bands or 1, table.shape[1]))
        sums[-1] = table[-1]
        for group in reversed(range(len(table) - 1)):
            later = sums[group + 1]
            if self.never_fall:
                changed = np.minimum.accumulate(later[:, ::-1], axis=1)[:, ::-1]
            else:
                changed = later.min(axis=1, keepdims=True)
            sums[group] = (
                np.vstack([later[:1], np.minimum(later[1:], changed[:-1])]) if self.most_bands else changed
            )
            sums[group] += table[group]
        return sums

    def best_at(self, price: float) -> Positions:
        sums, left = self.to_go(self.loss + price * self.cost), (self.most_bands or 1) - 1
        path = [int(sums[0, left].argmin())]
        for options in sums[1:]:
            rate = last = path[-1]
            if left or not self.most_bands:
                lowest, after = last * self.never_fall, max(left - 1, 0)
                other = lowest + int(options[after, lowest:].argmin())
                if options[after, other] < options[left, last]:
                    rate, left = other, after
            path.append(rate)
        return np.array(path)


def summed(table: Floats, path: Positions) -> float:
    return float(table[np.arange(len(table)), path].sum())


def best_rates(choices: Choices, budget: float) -> Positions:
    """The column for each group. If even the cheapest choice is over the budget, it is that."""
    if summed(choices.cost, over := choices.best_at(0.0)) <= budget:
        return over
    low, high, within = 0.0, _TOO_DEAR, choices.best_at(_TOO_DEAR)
    if summed(choices.cost, within) > budget:
        return within
    for _ in range(_HALVINGS):
        path = choices.best_at(price := (low + high) / 2)
        if summed(choices.cost, path) <= budget:
            high, within = price, path
        else:
            low, over = price, path
    return _searched(choices, budget, high, within, over)


def _searched(choices: Choices, budget: float, price: float, within: Positions, over: Positions) -> Positions:
    cost, loss, to_beat = choices.cost, choices.loss, summed(choices.loss, within)
    priced, cheapest = (
        choices.to_go(each) for each in (loss + price * cost, np.where(np.isinf(loss), np.inf, cost))
    )
    tried = _rates_to_try(priced, within, over, choices.most_bands)
    paths, spent, lost = np.zeros((1, 0), np.intp), np.zeros(1), np.zeros(1)
    left = np.array([(choices.most_bands or 1) - 1])
    for group, rates in enumerate(tried):
        last, changes = paths[:, -1:] if group else rates, np.repeat(left[:, None], rates.size, axis=1)
        changes -= (last != rates) * bool(choices.most_bands)
        bound = (lost + price * (spent - budget))[:, None] + priced[group][changes, rates]
        is_open = (changes >= 0) & (bound < to_beat) & (last * choices.never_fall <= rates)
        is_open &= spent[:, None] + cheapest[group][changes, rates] <= budget
        which, step = np.nonzero(is_open)
        if not which.size:
            return within
        spent, lost = spent[which] + cost[group, rates[step]], lost[which] + loss[group, rates[step]]
        kept = _promising(bound[is_open], spent) if group < len(cost) - 1 else lost.argmin(keepdims=True)
        paths = np.column_stack([paths[which[kept]], rates[step[kept]]])
        spent, lost, left = spent[kept], lost[kept], changes[is_open][kept]
    return np.asarray(paths[0]) if lost[0] < to_beat else within


def _rates_to_try(
    priced: Floats, within: Positions, over: Positions, is_limited: int | None
) -> list[Positions]:
    """For each group: those near the two choices that straddle the budget, and between them."""
    near, count = np.arange(-_RATES_TRIED // 2, _RATES_TRIED // 2 + 1), priced.shape[2]
    if count <= 3 * _RATES_TRIED:
        return [np.arange(count)] * len(priced)
    tried = [
        np.concatenate([one + near, other + near, np.linspace(one, other, _RATES_TRIED).round()])
        for one, other in zip(within, over, strict=True)
    ]
    if is_limited:
        # A band may reach a little further than it does in either choice.
        tried = [np.concatenate(tried[max(at - 2, 0) : at + 3]) for at in range(len(tried))]
    return [np.unique(each.clip(0, count - 1)).astype(np.intp) for each in tried]


def _promising(bound: Floats, spent: Floats) -> Positions:
    """The best by their bound, and the best at each level of spending, so that one may use it all."""
    if bound.size <= _KEPT:
        return np.arange(bound.size)
    order = np.argsort(bound, kind="stable")
    levels = ((spent[order] - spent.min()) / max(float(np.ptp(spent)), 1e-9) * _KEPT).astype(np.int16)
    return np.union1d(order[: _KEPT // 2], order[np.unique(levels, return_index=True)[1]])
