"""The scenarios of a run: the paper's, moved to its basis, and then the user's own."""

from collections.abc import Sequence
from dataclasses import replace

from xlpension._base.errors import Findings
from xlpension._inputs.cells import key
from xlpension._inputs.settings import Layer
from xlpension._inputs.settings.models import NAMES
from xlpension._top_ups.inputs import BASES, MODEL
from xlpension._top_ups.inputs.basis import OwnTables, settle_basis
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.studies.scenarios import moved_together, paper_scenarios

_FIXED_BY_DATES = ("retirement_age", "transfer_date", "lead_years")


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
        Layer([each for each in layer.settings if NAMES.get(key(each.name)) not in MODEL.terms])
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
        scenario = settle_basis([*beneath, Layer(settings)], found, own=own_tables).assumptions
        if all(each.name != "annuity_return" for each in settings):
            scenario = _with_annuity_moved(scenario, assumptions)
        scenarios[label] = scenario
        findings.problems.extend(each for each in found.problems if each not in findings.problems)
        findings.warnings.extend(each for each in found.warnings if each not in findings.warnings)
    if own:
        findings.notes.append(f"Scenarios read beside the assumptions: {', '.join(own)}.")
    return scenarios


def _with_annuity_moved(scenario: Assumptions, run: Assumptions) -> Assumptions:
    """The annuity's return keeps its distance from the member's own, as a blank one does."""
    if scenario.personal_return == run.personal_return:
        return scenario
    start = replace(scenario, personal_return=run.personal_return)
    return moved_together(start, personal_return=scenario.personal_return)
