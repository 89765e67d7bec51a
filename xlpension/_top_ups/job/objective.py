"""What the top-ups are to achieve."""

from dataclasses import dataclass
from typing import Self

from xlpension._top_ups.model.sharing import Sharing


@dataclass(frozen=True, kw_only=True)
class Objective:
    """Bring every member to the `target` level, with that `confidence`, as far as the `budget` allows.

    `compare` takes its steps in the order of the fields.
    """

    confidence: float | None = None
    target: float = 1.0
    budget: float | None = None

    @classmethod
    def of(cls, sharing: Sharing) -> Self:
        """The objective that these top-ups were shared for."""
        return cls(confidence=sharing.comparison.confidence, target=sharing.target, budget=sharing.budget)
