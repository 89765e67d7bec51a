"""Share what is spare of a budget, by raising the lowest of those who move to one higher level."""

from dataclasses import dataclass

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._offers.offer import Cents

# Enough halvings to bring any two levels to neighbouring floats.
_HALVINGS = 60


@dataclass(frozen=True)
class Rises:
    """What each member gains, and the level that this brings the lowest of them up to."""

    level: float
    cents: Cents


def need_at(level: float, levels: Floats, needs: Floats) -> Floats:
    """Each member's need, on the straight line through the two stored levels that are nearest.

    `needs` has a row for each member and a column for each of the `levels`.
    """
    upper = int(np.clip(np.searchsorted(levels, level), 1, len(levels) - 1))
    lower = upper - 1
    share_of_step = (level - levels[lower]) / (levels[upper] - levels[lower])
    return np.asarray(needs[:, lower] + share_of_step * (needs[:, upper] - needs[:, lower]))


def share_spare(spare: int, held: Cents, levels: Floats, needs: Floats, cap: float | None) -> Rises:
    """The rises at the highest level that `spare` pays for, up to the last of the `levels`.

    A member's rise is max(min(need at that level, cap) - what they hold, 0), so nobody's top-up falls.
    """

    def rises_at(level: float) -> Rises:
        needed = np.minimum(need_at(level, levels, needs), np.inf if cap is None else cap)
        cents = np.floor(needed * 100 + 0.5).astype(np.int64)
        return Rises(level, np.maximum(cents - held, 0))

    at_the_target = rises_at(float(levels[-1]))
    if at_the_target.cents.sum() <= spare:
        return at_the_target
    affordable = Rises(0.0, np.zeros_like(held))
    too_high = at_the_target.level
    for _ in range(_HALVINGS):
        trial = rises_at((affordable.level + too_high) / 2)
        if trial.cents.sum() <= spare:
            affordable = trial
        else:
            too_high = trial.level
    return affordable
