"""What a lower target saves: section 3.5."""

from dataclasses import dataclass

from xlpension._top_ups.model.comparison import Comparison


@dataclass(frozen=True)
class TargetLevel:
    """One level's `cost`. saving = the cost of 100% - cost, and saving_share = saving / the cost of 100%."""

    level: float
    cost: float
    saving: float
    saving_share: float


def target_levels(comparison: Comparison) -> list[TargetLevel]:
    """The cost of each whole percentage from 70% to 100%."""
    in_full = comparison.cost(1.0)
    costs = {percent / 100: comparison.cost(percent / 100) for percent in range(70, 101)}
    return [
        TargetLevel(level, cost, round(in_full - cost, 2), 1 - cost / in_full if in_full else 0.0)
        for level, cost in costs.items()
    ]
