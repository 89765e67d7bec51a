"""The scenarios of a run: the paper's, moved to its basis, and then the user's own."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from xlpension._base.errors import Findings
from xlpension._inputs.cells import key
from xlpension._inputs.settings import Layer
from xlpension._inputs.settings.models import NAMES
from xlpension._inputs.settings.settled import settle
from xlpension._top_ups.inputs import BASES, MODEL
from xlpension._top_ups.inputs.basis import settle_basis
from xlpension._top_ups.inputs.own_tables import OwnTables
from xlpension._top_ups.model.assumptions import FOR_BANDS, FOR_EXITS, Assumptions
from xlpension._top_ups.studies.scenarios import FOLLOWS, moved_together, paper_scenarios

_FIXED_BY_DATES = ("retirement_age", "transfer_date", "lead_years")
_NOT_IN_THE_COST = ("pay_as", "pay_years", "extra_rate_cap", *FOR_BANDS, *FOR_EXITS, "valuation_rate")


def settle_scenarios(
    assumptions: Assumptions,
    layers: Sequence[Layer],
    own_tables: OwnTables,
    has_dates: bool,
    findings: Findings,
) -> dict[str, Assumptions]:
    """A scenario of the user's is one more layer, over all the others."""
    scenarios = paper_scenarios(assumptions, BASES)
    own = {name: settings for layer in layers for name, settings in layer.scenarios.items()}
    beneath = [
        Layer([each for each in layer.settings if NAMES.get(key(each.name)) not in MODEL.job_settings])
        for layer in layers
    ]
    for name, settings in own.items():
        found = Findings()
        findings.problems.extend(
            f"{each.place}: the members' dates are read once, so a scenario cannot change this. Run it on "
            "its own."
            for each in settings
            if has_dates and each.name in _FIXED_BY_DATES and each.value != getattr(assumptions, each.name)
        )
        label = f"{name} (yours)" if key(name) in map(key, scenarios) else name
        scenario = settle_basis([*beneath, Layer(settings)], found, own=own_tables, is_job=True).assumptions
        scenarios[label] = _with_returns_moved(scenario, assumptions, {each.name for each in settings})
        findings.warnings.extend(
            f"The scenario {name} gives the cost of the fair top-ups, which its {field} does not move. To "
            "try that, run it on its own."
            for field in _NOT_IN_THE_COST
            if getattr(scenario, field) != getattr(assumptions, field)
        )
        findings.problems.extend(each for each in found.problems if each not in findings.problems)
        findings.warnings.extend(each for each in found.warnings if each not in findings.warnings)
    if own:
        findings.notes.append(f"Scenarios read beside the assumptions: {', '.join(own)}.")
    return scenarios


def takes_transfer_values(layers: Sequence[Layer]) -> bool:
    """Whether the run, or any scenario of the user's, reads them from the member file."""
    scenarios = [[], *(settings for layer in layers for settings in layer.scenarios.values())]
    return any(
        settle(MODEL, [*layers, Layer(each)], Findings()).values.takes_transfer_values for each in scenarios
    )


def _with_returns_moved(scenario: Assumptions, run: Assumptions, named: Collection[str]) -> Assumptions:
    """A return that the scenario does not name keeps its distance from the one that it follows."""
    for follower in ("annuity_return", "final_return"):
        leader = FOLLOWS[follower]
        if follower not in named and (rate := getattr(scenario, leader)) != getattr(run, leader):
            scenario = moved_together(replace(scenario, **{leader: getattr(run, leader)}), **{leader: rate})
    return scenario
