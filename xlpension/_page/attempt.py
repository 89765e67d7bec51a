"""Run the top-up job on the user's work, as far as it will go.

The figures on the screen come in two parts, so that a new budget does not read the members again. A document
comes from a whole run, as the command's does, so that its record is complete.
"""

from collections.abc import Mapping
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import is_blank, key
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.models import NAMES
from xlpension._page.reading import Reading
from xlpension._page.sources import typed_settings
from xlpension._page.work import SETTING, Work
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS
from xlpension._top_ups.job import run_on
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.conclusions import Chance
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.reading import read_objective
from xlpension._top_ups.job.results import Run


@dataclass
class Attempt:
    """A reading and its top-ups. There is no `run` if it was refused, or if no basis has been chosen.

    The `summary` and the `chance` take longer, and are filled in after the level and the cost are shown.
    """

    reading: Reading
    audit: Audit
    objective: Mapping[str, Setting]
    run: Run | None = None
    summary: Mapping[str, str] = field(default_factory=dict)
    chance: Chance | None = None

    @property
    def is_finished(self) -> bool:
        return self.run is None or self.chance is not None

    @property
    def findings(self) -> Findings:
        return self.audit.sources.findings

    def values_given(self) -> dict[str, object]:
        """Each setting that a file or a field gives, as it was given and whether or not it is sound."""
        values = {}
        for layer in self.reading.sources.layers:
            for setting in layer.settings:
                if not is_blank(setting.value):
                    values[NAMES.get(key(setting.name), setting.name)] = setting.value
        return values | {name: setting.value for name, setting in self.objective.items()}


def read_for_the_screen(work: Work) -> Reading:
    """Read all but the target, the budget and the confidence."""
    return Reading(work.without_the_objective(), left_out=OBJECTIVE_SETTINGS)


def attempt_on(reading: Reading, work: Work) -> Attempt:
    """Share the top-ups for the work's objective. The reading is left as it was, for the next objective."""
    inputs = reading.inputs
    audit = copy(reading.audit)
    audit.sources = copy(reading.sources)
    findings = deepcopy(reading.sources.findings)
    audit.sources.findings = findings
    findings.problems = list(audit.problems)
    settings = _objective_settings(reading, work)
    objective = Objective(**read_objective(settings, findings))
    audit.target = objective.target
    attempt = Attempt(reading, audit, settings)
    try:
        findings.raise_problems()
        if inputs and reading.has_a_basis:
            inputs = replace(inputs, objective=objective, settings={**inputs.settings, **settings})
            attempt.run = run_on(inputs, reading.request, audit)
    except InputError as refusal:
        audit.problems = refusal.problems
    return attempt


def _objective_settings(reading: Reading, work: Work) -> Mapping[str, Setting]:
    typed = {name: text for name, text in work.typed(SETTING).items() if name in OBJECTIVE_SETTINGS}
    in_the_files = {
        name: setting
        for name, setting in reading.sources.in_the_files.items()
        if name in OBJECTIVE_SETTINGS and name not in typed
    }
    return in_the_files | typed_settings(typed, OBJECTIVE_SETTINGS)


def whole_run(work: Work) -> Run:
    """The run for a document. Raises InputError if it is refused, or if no basis has been chosen."""
    reading = Reading(work)
    if reading.inputs is None:
        raise InputError(*reading.audit.problems)
    reading.refuse_without_a_basis()
    return run_on(reading.inputs, reading.request, reading.audit)
