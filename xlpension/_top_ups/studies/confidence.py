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
    results = {}
    for confidence in sorted({*CONFIDENCES, sharing.comparison.confidence or CONFIDENCES[0]}):
        cents = replace(sharing.comparison, confidence=confidence).cents(sharing.level)
        results[confidence] = Assurance(cents / 100, float(cents.sum()) / 100)
    return results
