"""Run the top-up job on the user's work, as far as it will go.

The figures on the screen come in two parts, so that a new budget does not read the members again. A document
comes from a whole run, as the command's does, so that its record is complete.
"""

from collections.abc import Collection, Mapping
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from xlpension._base.errors import Findings, InputError
from xlpension._inputs.cells import is_blank, key
from xlpension._inputs.lists.column_uses import ColumnUse
from xlpension._inputs.settings import Setting
from xlpension._inputs.settings.models import NAMES
from xlpension._inputs.settings.settled import Settled, settle
from xlpension._inputs.tables.life_tables import GivenMortality
from xlpension._page import work as slots
from xlpension._page.answers import answers_in_the_files, with_typed_answers
from xlpension._page.sources import PageSources, typed_settings
from xlpension._page.work import ENCODING, FILE_OPTION, SETTING, Work
from xlpension._top_ups.inputs import MODEL, OBJECTIVE_SETTINGS
from xlpension._top_ups.inputs.answers.filled_workbook import Answers
from xlpension._top_ups.inputs.answers.subjects import Subjects
from xlpension._top_ups.inputs.forms import BASIS
from xlpension._top_ups.inputs.open_points import columns_to_confirm
from xlpension._top_ups.inputs.own_tables import SCHEME_TABLES, GivenTables
from xlpension._top_ups.job import Request, run_on
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.conclusions import Chance
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.reading import Inputs, read_inputs, read_objective
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import PAPER_DEFINITIONS, Assumptions
from xlpension._top_ups.report.queries.columns import CodeLine, ColumnLine, code_lines, column_lines


class Reading:
    """The work, read and checked. It has `inputs` unless it was refused.

    The settings named in `left_out` are not read.
    """

    def __init__(self, work: Work, left_out: Collection[str] = ()) -> None:
        self.work = work
        self.sources = PageSources(work, left_out)
        self.answers_in_the_files: Answers = answers_in_the_files(work, self.sources)
        members = work.file(slots.MEMBERS)
        assert members
        self.members: Path = members
        self.request = Request(
            members,
            encoding=work.text(FILE_OPTION, ENCODING) or None,
            tables=_given_tables(work, self.sources.findings),
            answers=with_typed_answers(self.answers_in_the_files, work),
        )
        self.audit = Audit(self.sources)
        # The costs that have been worked out for the chart, by confidence and level. No budget moves them.
        self.costs: dict[tuple[float | None, float], float] = {}

    @cached_property
    def inputs(self) -> Inputs | None:
        try:
            return read_inputs(self.request, self.sources, self.audit)
        except InputError as refusal:
            self.audit.problems = refusal.problems
            return None

    @cached_property
    def settled(self) -> Settled[Assumptions]:
        return settle(MODEL, self.sources.layers, Findings())

    @cached_property
    def has_a_basis(self) -> bool:
        """Whether the user named a basis, or else gave each of the paper's assumptions that the run uses."""
        given = self.settled.given
        if BASIS.name in given:
            return True
        assumptions = self.audit.assumptions or self.settled.values
        not_needed = set(assumptions.unused())
        # Ages take the place of lead_years.
        if self.audit.roster and self.audit.roster.has_ages:
            not_needed.add("lead_years")
        return all(name in given or name in not_needed for name in PAPER_DEFINITIONS)

    def refuse_without_a_basis(self) -> None:
        if not self.has_a_basis:
            raise InputError(
                f"{self.members.name}: it names no basis. Open it as the member file, and choose one. To "
                "compare it with another run, then save the work."
            )

    @cached_property
    def columns(self) -> list[ColumnLine]:
        return column_lines(self.audit)

    @cached_property
    def columns_to_confirm(self) -> list[ColumnUse]:
        return columns_to_confirm(self.audit.roster.table) if self.audit.roster else []

    @cached_property
    def subjects(self) -> Subjects | None:
        return Subjects(self.audit.roster.table) if self.audit.roster else None

    @cached_property
    def codes(self) -> list[CodeLine]:
        return code_lines(self.audit)


def _given_tables(work: Work, findings: Findings) -> GivenTables:
    scheme = {table.name: work.file(table.name) for table in SCHEME_TABLES}
    return GivenTables(work.file(slots.TAX_TABLE), _given_life_tables(work, findings), scheme)


def _given_life_tables(work: Work, findings: Findings) -> GivenMortality:
    first, mens = work.file(slots.LIFE_TABLE), work.file(slots.MENS_LIFE_TABLE)
    ending = work.life_table_choice
    if first and mens:
        return {"female": f"{first}{ending}", "male": f"{mens}{ending}"}
    if mens:
        findings.problems.append(
            f"{mens.name}: a men's life table needs the women's too. Load that above it."
        )
    return f"{first}{ending}" if first else None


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
    findings = audit.sources.findings = deepcopy(reading.sources.findings)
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
