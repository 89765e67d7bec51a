"""The risk that members take on: their chance of the level, and what a surer one would cost."""

from dataclasses import dataclass, replace

from xlpension._base.arrays import Floats
from xlpension._top_ups.model.sharing import Sharing

CONFIDENCES = (0.5, 0.75, 0.9)


@dataclass(frozen=True)
class Assurance:
    """The top-ups that reach the run's level at one confidence."""

    top_up: Floats
    cost: float


def assurances(sharing: Sharing) -> dict[float, Assurance]:
    """The lump sums that reach the run's level at each of CONFIDENCES, and at the run's own confidence."""
    confidences = set(CONFIDENCES)
    if sharing.comparison.confidence:
        confidences.add(sharing.comparison.confidence)
    results = {}
    for confidence in sorted(confidences):
        cents = replace(sharing.comparison, confidence=confidence).cents(sharing.level)
        results[confidence] = Assurance(cents / 100, float(cents.sum()) / 100)
    return results
