"""The rules that keep any one member's figures out of the pack."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from xlpension._base.arrays import Floats, Positions

# Of two members, each could work out the other's figure from their sum.
FEWEST_IN_A_SUM = 3
FEWEST_IN_A_GROUP = 5
LARGEST_SHARE = 0.9
_MOST_GROUPS = 8
_Item = TypeVar("_Item")


def gives_away(amounts: Floats) -> bool:
    """Whether their sum is as good as one member's own amount: too few make it up, or one is most of it."""
    sizes = np.abs(amounts[amounts != 0])
    if not sizes.size:
        return False
    return bool(sizes.size < FEWEST_IN_A_SUM or sizes.max() > LARGEST_SHARE * sizes.sum())


def is_large_enough(rows: Positions, amounts: Floats | None) -> bool:
    """Whether the members in `rows` may be shown as a group, with the sum of their `amounts` if any."""
    return rows.size >= FEWEST_IN_A_GROUP and (amounts is None or not gives_away(amounts[rows]))


def merged_in_order(items: Sequence[_Item], is_safe: Callable[[list[_Item]], bool]) -> list[list[_Item]]:
    """The items in groups of neighbours. Each takes in the next item until it is safe to show.

    If the last group is not safe, it joins those before it.
    """
    groups: list[list[_Item]] = []
    for item in items:
        if not groups or is_safe(groups[-1]):
            groups.append([])
        groups[-1].append(item)
    while len(groups) > 1 and not is_safe(groups[-1]):
        last = groups.pop()
        groups[-1] += last
    return groups


def merged_bands(bands: Mapping[int, Positions], amounts: Floats | None) -> dict[tuple[int, ...], Positions]:
    """The members of each merged band, under the keys of the bands that went into it."""

    def members_of(keys: Sequence[int]) -> Positions:
        return np.concatenate([bands[key] for key in keys])

    merged = merged_in_order(list(bands), lambda keys: is_large_enough(members_of(keys), amounts))
    return {tuple(keys): members_of(keys) for keys in merged}


def merged_groups(groups: Mapping[str, Positions], amounts: Floats | None) -> list[tuple[str, Positions]]:
    """The largest groups that are safe to show, and then all the others as one."""
    by_size = sorted(groups, key=lambda name: -groups[name].size)
    # The row for all the others is not spent on just one group.
    most_kept = len(groups) if len(groups) == _MOST_GROUPS + 1 else _MOST_GROUPS
    kept = [name for name in by_size if is_large_enough(groups[name], amounts)][:most_kept]

    def others() -> list[Positions]:
        return [rows for name, rows in groups.items() if name not in kept]

    # If the others were too few, they would be found by subtraction, so the smallest kept group joins them.
    while kept and others() and not is_large_enough(np.concatenate(others()), amounts):
        kept.pop()
    shown = [(name, groups[name]) for name in kept]
    if merged := others():
        shown.append((f"All others ({len(merged):,} merged)", np.concatenate(merged)))
    return shown
