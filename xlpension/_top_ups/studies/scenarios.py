"""The paper's growth scenarios, as steps from any basis: sections 3.1.2 and 3.1.3."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from xlpension._top_ups.model.assumptions import MOVES_WITH, Assumptions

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


def moved_together(assumptions: Assumptions, **leaders: float) -> Assumptions:
    """The assumptions with these rates, and with each rate that moves with one moved by as many points."""
    rates: dict[str, Any] = dict(leaders)
    for follower, leader in MOVES_WITH.items():
        rate = getattr(assumptions, follower)
        # A blank rate follows already, and bands that never rise do not follow prices.
        stays = rate is None or (follower == "band_indexation" and rate == 0)
        if leader in rates and follower not in assumptions.unused() and not stays:
            rates[follower] = round(rate + rates[leader] - getattr(assumptions, leader), 12)
    return replace(assumptions, **rates)


def paper_scenarios(assumptions: Assumptions, bases: Bases) -> dict[str, Assumptions]:
    """The assumptions of each scenario in DESCRIPTIONS, whose rates in the paper are those in `bases`.

    A scenario's rate = the run's rate + the paper's rate in that scenario - the paper's standard rate.
    """
    standard = Assumptions()
    scenarios = {}
    for scenario in DESCRIPTIONS:
        rates = {
            name: round(getattr(assumptions, name) + rate - getattr(standard, name), 12)
            for name, rate in bases[scenario].items()
        }
        scenarios[scenario] = moved_together(assumptions, **rates)
    return scenarios
