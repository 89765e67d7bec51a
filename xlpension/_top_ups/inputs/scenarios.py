"""The scenarios of a run: the paper's, moved to its basis, and then the user's own."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from xlpension._base.errors import Findings
from xlpension._inputs.cells import key
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.models import NAMES
from xlpension._inputs.settings.settled import settle
from xlpension._top_ups.inputs import BASES, MODEL
from xlpension._top_ups.inputs.basis import settle_basis
from xlpension._top_ups.inputs.own_tables import OwnTables
from xlpension._top_ups.model.assumptions import BEHAVIOURS, MOVES_WITH, Assumptions, options_that_move
from xlpension._top_ups.model.behaviour import Moves
from xlpension._top_ups.studies.scenarios import moved_together, paper_scenarios

_READ_WITH_THE_DATES = {name for name, behaviour in BEHAVIOURS.items() if behaviour.reads_dates}
_RETURNS = ("personal_return", "fund_return")


def settle_scenarios(
    assumptions: Assumptions,
    layers: Sequence[Layer],
    own_tables: OwnTables,
    has_dates: bool,
    findings: Findings,
) -> dict[str, Assumptions]:
    """Each scenario's assumptions, by its name. One of the user's is one more layer, over all the others."""
    scenarios = paper_scenarios(assumptions, BASES)
    users_scenarios = _users_scenarios(layers)
    beneath = [_without_job_settings(layer) for layer in layers]
    for name, settings in users_scenarios.items():
        if has_dates:
            _refuse_other_dates(settings, assumptions, findings)
        its_findings = Findings()
        basis = settle_basis([*beneath, Layer(settings)], its_findings, own=own_tables, is_job=True)
        label = f"{name} (yours)" if key(name) in map(key, scenarios) else name
        named = {setting.name for setting in settings}
        scenarios[label] = _with_returns_moved(basis.assumptions, assumptions, named)
        _warn_of_changes_outside_the_cost(name, basis.assumptions, assumptions, findings)
        # The layers beneath give the same messages again for each scenario.
        findings.problems.extend(text for text in its_findings.problems if text not in findings.problems)
        findings.warnings.extend(text for text in its_findings.warnings if text not in findings.warnings)
    if users_scenarios:
        findings.notes.append(f"Scenarios read beside the assumptions: {', '.join(users_scenarios)}.")
    return scenarios


def takes_transfer_values(layers: Sequence[Layer]) -> bool:
    """Whether the run, or any scenario of the user's, reads them from the member file."""
    if settle(MODEL, layers, Findings()).values.takes_transfer_values:
        return True
    return any(
        settle(MODEL, [*layers, Layer(settings)], Findings()).values.takes_transfer_values
        for layer in layers
        for settings in layer.scenarios.values()
    )


def _users_scenarios(layers: Sequence[Layer]) -> Mapping[str, Sequence[Setting]]:
    return {name: settings for layer in layers for name, settings in layer.scenarios.items()}


def _without_job_settings(layer: Layer) -> Layer:
    return Layer(
        [setting for setting in layer.settings if NAMES.get(key(setting.name)) not in MODEL.job_settings]
    )


def _refuse_other_dates(settings: Sequence[Setting], run: Assumptions, findings: Findings) -> None:
    for setting in settings:
        if setting.name in _READ_WITH_THE_DATES and setting.value != getattr(run, setting.name):
            findings.problems.append(
                f"{setting.place}: the members' dates are read once, so a scenario cannot change this. Run "
                "it on its own."
            )


def _warn_of_changes_outside_the_cost(
    name: str, scenario: Assumptions, run: Assumptions, findings: Findings
) -> None:
    for option in options_that_move(Moves.PAYMENT, Moves.BESIDE_TOP_UPS):
        moves_a_leaver = option == "on_withdrawal" and scenario.leaving_after is not None
        if getattr(scenario, option) != getattr(run, option) and not moves_a_leaver:
            findings.warnings.append(
                f"The scenario {name} gives the cost of the fair top-ups, which its {option} does not move. "
                "To try that, run it on its own."
            )


def _with_returns_moved(scenario: Assumptions, run: Assumptions, named: Collection[str]) -> Assumptions:
    """A return that the scenario does not name keeps its distance from the return that it moves with."""
    for follower, leader in MOVES_WITH.items():
        rate = getattr(scenario, leader)
        if leader in _RETURNS and follower not in named and rate != getattr(run, leader):
            before_the_move = replace(scenario, **{leader: getattr(run, leader)})
            scenario = moved_together(before_the_move, **{leader: rate})
    return scenario
