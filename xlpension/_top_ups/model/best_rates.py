"""Choose one rate for each group of members, so as to lose least within a budget.

Putting a price on cost turns the problem into one that a backward pass over the groups solves. The price at
which that just fits the budget gives a good choice, and a bound on every other. A forward search then tries
those that the bound does not rule out. It is exact until it has to drop some, and drops only the least
promising. A choice is the column of each group's rate.
"""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats, Positions

_HALVINGS = 36
# No cost saves more than itself, so at this price nothing is worth buying.
_TOO_DEAR = 2.0
_RATES_TRIED = 40
_CHOICES_KEPT = 2000


@dataclass(frozen=True)
class Choices:
    """The cost and the loss of each rate: a row for each group from the youngest, and a column for each rate.

    The rates rise along a row. `loss` is infinite where a rate is not allowed. A band is a run of groups
    that have the same rate, so `most_bands` limits how often the rate may change.
    """

    cost: Floats
    loss: Floats
    never_fall: bool
    most_bands: int | None = None

    @property
    def most_changes(self) -> int:
        """How often the rate may change. With no limit, changes are not counted, and this is 0."""
        return self.most_bands - 1 if self.most_bands else 0

    def least_to_go(self, table: Floats) -> Floats:
        """The least sum of the table from each group on, by group, changes left and the group's rate."""
        groups, rates = table.shape
        sums = np.empty((groups, self.most_changes + 1, rates))
        sums[-1] = table[-1]
        for group in reversed(range(groups - 1)):
            same_rate = sums[group + 1]
            if self.never_fall:
                # The best of this rate and all the higher ones.
                best_rate = np.minimum.accumulate(same_rate[:, ::-1], axis=1)[:, ::-1]
            else:
                best_rate = same_rate.min(axis=1, keepdims=True)
            if self.most_bands:
                # A change uses up one of those left. With none left, the rate must stay.
                sums[group] = np.vstack([same_rate[:1], np.minimum(same_rate[1:], best_rate[:-1])])
            else:
                sums[group] = best_rate
            sums[group] += table[group]
        return sums

    def best_at(self, price: float) -> Positions:
        """The choice with the least sum of loss + price × cost, whatever the budget."""
        sums = self.least_to_go(self.loss + price * self.cost)
        changes_left = self.most_changes
        choice = [int(sums[0, changes_left].argmin())]
        for to_go in sums[1:]:
            rate = choice[-1]
            if changes_left or not self.most_bands:
                lowest_allowed = rate if self.never_fall else 0
                left_after_change = max(changes_left - 1, 0)
                other_rate = lowest_allowed + int(to_go[left_after_change, lowest_allowed:].argmin())
                if to_go[left_after_change, other_rate] < to_go[changes_left, rate]:
                    rate = other_rate
                    changes_left = left_after_change
            choice.append(rate)
        return np.array(choice)


def summed(table: Floats, choice: Positions) -> float:
    """The sum over the groups of the table's figure for each one's rate."""
    return float(table[np.arange(len(table)), choice].sum())


def best_rates(choices: Choices, budget: float) -> Positions:
    """The choice that loses least within the budget. If even the cheapest is over the budget, it is that."""
    over = choices.best_at(0.0)
    if summed(choices.cost, over) <= budget:
        return over
    within = choices.best_at(_TOO_DEAR)
    if summed(choices.cost, within) > budget:
        return within
    low_price, high_price = 0.0, _TOO_DEAR
    for _ in range(_HALVINGS):
        price = (low_price + high_price) / 2
        choice = choices.best_at(price)
        if summed(choices.cost, choice) <= budget:
            high_price, within = price, choice
        else:
            low_price, over = price, choice
    return _searched(choices, budget, high_price, within, over)


def _searched(choices: Choices, budget: float, price: float, within: Positions, over: Positions) -> Positions:
    """A choice that beats `within`, or else that one. Each part-made choice is extended a group at a time.

    No way to finish one can lose less than: lost so far + price × (spent so far - budget) + the least priced
    sum to go. It is dropped if that bound is no better than `within`, or if it cannot be finished in budget.
    """
    cost, loss = choices.cost, choices.loss
    loss_to_beat = summed(loss, within)
    priced_to_go = choices.least_to_go(loss + price * cost)
    cheapest_to_go = choices.least_to_go(np.where(np.isinf(loss), np.inf, cost))

    # These four have a row for each part-made choice.
    so_far = np.zeros((1, 0), np.intp)
    spent = np.zeros(1)
    lost = np.zeros(1)
    changes_left = np.array([choices.most_changes])
    for group, rates in enumerate(_rates_to_try(choices, within, over)):
        # These have a row for each part-made choice, and a column for each rate that might come next.
        last_rate = so_far[:, -1:] if group else rates
        left_then = np.repeat(changes_left[:, None], rates.size, axis=1)
        if choices.most_bands:
            left_then -= last_rate != rates
        bound = (lost + price * (spent - budget))[:, None] + priced_to_go[group][left_then, rates]
        is_open = (left_then >= 0) & (bound < loss_to_beat)
        is_open &= spent[:, None] + cheapest_to_go[group][left_then, rates] <= budget
        if choices.never_fall:
            is_open &= last_rate <= rates

        extended, columns = np.nonzero(is_open)
        if not extended.size:
            return within
        next_rates = rates[columns]
        spent = spent[extended] + cost[group, next_rates]
        lost = lost[extended] + loss[group, next_rates]
        is_last_group = group == len(cost) - 1
        kept = lost.argmin(keepdims=True) if is_last_group else _most_promising(bound[is_open], spent)
        so_far = np.column_stack([so_far[extended[kept]], next_rates[kept]])
        spent = spent[kept]
        lost = lost[kept]
        changes_left = left_then[is_open][kept]
    return np.asarray(so_far[0]) if lost[0] < loss_to_beat else within


def _rates_to_try(choices: Choices, within: Positions, over: Positions) -> list[Positions]:
    """For each group: the rates near those of the two choices that straddle the budget, and between them."""
    groups, rate_count = choices.cost.shape
    if rate_count <= 3 * _RATES_TRIED:
        return [np.arange(rate_count)] * groups
    near = np.arange(-_RATES_TRIED // 2, _RATES_TRIED // 2 + 1)
    tried = [
        np.concatenate([one + near, other + near, np.linspace(one, other, _RATES_TRIED).round()])
        for one, other in zip(within, over, strict=True)
    ]
    if choices.most_bands:
        # A band may reach two groups further than it does in either choice.
        tried = [np.concatenate(tried[max(group - 2, 0) : group + 3]) for group in range(groups)]
    return [np.unique(rates.clip(0, rate_count - 1)).astype(np.intp) for rates in tried]


def _most_promising(bound: Floats, spent: Floats) -> Positions:
    """The best by their bound, and the best at each step of spending, so that one may use all the budget."""
    if bound.size <= _CHOICES_KEPT:
        return np.arange(bound.size)
    by_bound = np.argsort(bound, kind="stable")
    share_of_range = (spent[by_bound] - spent.min()) / max(float(np.ptp(spent)), 1e-9)
    _, first_at_each_step = np.unique((share_of_range * _CHOICES_KEPT).astype(np.int16), return_index=True)
    return np.union1d(by_bound[: _CHOICES_KEPT // 2], by_bound[first_at_each_step])
