"""The paper's growth scenarios, as steps from any basis: sections 3.1.2 and 3.1.3."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlpension._top_ups.model.assumptions import Assumptions

Bases = Mapping[str, Mapping[str, Any]]
DESCRIPTIONS = {
    "low": "Low investment growth",
    "standard": "The assumptions as run",
    "high": "High investment growth",
    "LL": "Less inflation: low returns, low pay rises",
    "HL": "Less inflation: high returns, low pay rises",
    "LH": "Less inflation: low returns, high pay rises",
    "HH": "Less inflation: high returns, high pay rises",
}
GROWTH_SCENARIOS = ("low", "standard", "high")


def paper_scenarios(assumptions: Assumptions, bases: Bases) -> dict[str, Assumptions]:
    """Each is as far from `assumptions` as the paper's is from its standard set."""
    standard = Assumptions()
    return {
        scenario: replace(
            assumptions,
            **{
                name: round(getattr(assumptions, name) + rate - getattr(standard, name), 12)
                for name, rate in bases[scenario].items()
            },
        )
        for scenario in DESCRIPTIONS
    }
