"""The top-up job from input to result, with the record that a reviewer needs of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from xlpension._base.errors import Findings, InputError
from xlpension._base.offer_files import are_an_offers_sheets
from xlpension._base.progress import stage
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.lists import find_table
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.matcher import HeadingMatcher
from xlpension._inputs.lists.queries import (
    read_rules,
    refuse_if_strict,
    report_queries,
    take_queries_on_tables,
)
from xlpension._inputs.lists.sheet_choice import chosen_sheets
from xlpension._inputs.lists.table import Table
from xlpension._inputs.settings import Setting, argument_place, argument_settings
from xlpension._inputs.sources import GivenList, GivenSheets, Sources
from xlpension._inputs.tables.tax_tables import default_tax_table
from xlpension._runs.record import Record
from xlpension._top_ups.inputs import BASES, OBJECTIVE_SETTINGS, TRACE
from xlpension._top_ups.inputs.answers import Answering
from xlpension._top_ups.inputs.answers.filled_workbook import GivenAnswers
from xlpension._top_ups.inputs.answers.reading import read_answers
from xlpension._top_ups.inputs.basis import Basis, settle_basis
from xlpension._top_ups.inputs.basis_warnings import warn_of_one_table, warn_of_unused_revaluation
from xlpension._top_ups.inputs.letterhead import Letterhead, read_letterhead
from xlpension._top_ups.inputs.member_headings import AGE_FIELDS, MEMBERS, WITHOUT_TRANSFER_VALUES
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.inputs.member_results import without_results
from xlpension._top_ups.inputs.members import Roster, read_roster
from xlpension._top_ups.inputs.offer_terms import OfferTerms, read_offer_terms
from xlpension._top_ups.inputs.open_points import open_points
from xlpension._top_ups.inputs.own_tables import GivenTables, OwnTables, read_own_tables
from xlpension._top_ups.inputs.scenarios import settle_scenarios, takes_transfer_values
from xlpension._top_ups.inputs.settled_queries import SETTLED_QUERIES, accept_settled_queries
from xlpension._top_ups.inputs.traced import read_traced
from xlpension._top_ups.inputs.ways_to_pay import warn_of_ages, warn_of_payments
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.cautions import cautions, warn_of_cautions
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.job.steps import Places, check_fund, share_out, value_benefits
from xlpension._top_ups.job.view import MEMBER_FILE
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.cents import HALF_A_CENT
from xlpension._top_ups.model.comparison import Comparison
from xlpension._top_ups.model.sharing import Sharing
from xlpension._top_ups.model.words import words_for

if TYPE_CHECKING:
    from xlpension._top_ups.inputs.earlier_offer import EarlierOffer


@dataclass(frozen=True)
class Request:
    """A job as the user put it, unchecked.

    `arguments` are the job's own settings, such as the target or `strict`, with None for one not given.
    `from_flags` only decides how places and origins are named. `answers` is a query workbook, filled in.
    A run that `is_for_an_offer` is refused while anything is open, and may revise an `earlier` one.
    """

    members: GivenList | GivenSheets
    arguments: Mapping[str, object] = field(default_factory=dict)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    tables: GivenTables = field(default_factory=GivenTables)
    answers: GivenAnswers = None
    from_flags: bool = False
    is_for_an_offer: bool = False
    earlier: "EarlierOffer | None" = None

    def place(self, argument: str) -> str:
        return argument_place(argument, self.from_flags)


@dataclass(frozen=True)
class _Inputs:
    """Everything that a run was given, read without a fault.

    `settings` are the job's own: the request's, over any that were saved beside the assumptions.
    """

    roster: Roster
    basis: Basis
    scenarios: Mapping[str, Assumptions]
    own_tables: OwnTables
    objective: Objective
    settings: Mapping[str, Setting]
    rules: MemberRules
    traced: list[int]
    letterhead: Letterhead
    offer_terms: OfferTerms


def run_job(request: Request, sources: Sources, audit: Audit | None = None) -> Run:
    """Read the inputs, share the top-ups and record the run. Raises InputError with every problem found.

    A caller that wants the query workbook of a refused run gives an `audit` to fill in.
    """
    findings = sources.findings
    if audit is None:
        audit = Audit(sources)
    inputs = _read_inputs(request, sources, audit)
    _warn_of_assumptions(inputs, findings)
    sharing = _share_top_ups(inputs, findings)
    warn_of_payments(inputs.roster, sharing, findings)
    run_cautions = cautions(sharing, inputs.basis.name)
    warn_of_cautions(inputs.roster, run_cautions, findings)
    audit.top_up = sharing.top_up
    if request.is_for_an_offer:
        _refuse_open_points(request, inputs.roster.table, findings)
    refuse_if_strict(inputs.rules, findings)
    taxes = inputs.own_tables.taxes
    return Run(
        inputs.roster,
        inputs.basis.name,
        sharing,
        inputs.scenarios,
        taxes.income if taxes else default_tax_table(),
        _record(inputs, sources, request.earlier),
        audit,
        inputs.traced,
        inputs.letterhead,
        inputs.offer_terms,
        run_cautions,
    )


def _read_inputs(request: Request, sources: Sources, audit: Audit) -> _Inputs:
    """Each step carries on past a fault, so that one refusal lists them all, in this order."""
    findings = sources.findings
    asked = argument_settings(request.arguments, request.from_flags)
    asked_objective = _read_objective(asked, findings)
    if request.answers is not None:
        with findings.gathering():
            audit.answering = Answering(read_answers(request.answers, sources), findings)
    answering = audit.answering
    table = None
    with findings.gathering():
        table = _find_members(request, sources, audit)

    if request.earlier:
        own_tables, basis = _basis_of_revision(request, request.earlier, answering, sources, table)
        scenarios = settle_scenarios(basis.assumptions, [], own_tables, False, findings)
    else:
        own_tables = read_own_tables(request.tables, sources, request.place(""))
        basis, scenarios = _settle_assumptions(sources, own_tables, table)
    saved = {name: setting for name, setting in basis.job_settings.items() if name not in asked}
    settings = answering.with_settings(saved | asked)
    rules = read_rules(MemberRules, settings, findings)
    letterhead = read_letterhead(basis.job_settings, sources)
    audit.logo = letterhead.logo
    offer_terms = read_offer_terms(settings, findings)

    # Without a table there is a problem already, so the run is refused before these are needed.
    if table:
        take_queries_on_tables(table, findings)
        with stage("Checking"):
            reader = answering.amend(ColumnReader(table, findings))
            roster = read_roster(reader, basis, scenarios.values(), rules)
        audit.roster = roster
        audit.queries_raised = list(roster.table.ledger.queries)
        answering.accept(roster.table)
        if request.earlier and (settled := request.earlier.sheets.get(SETTLED_QUERIES)):
            accept_settled_queries(settled, roster.table, findings)
        report_queries(roster.table, rules, findings)
        traced = read_traced(settings.get(TRACE.name), roster.ids, findings)

    if earlier := request.earlier:
        objective = _objective_of_revision(earlier, asked_objective, asked, saved, findings)
        settings = earlier.with_its_objective(settings)
    else:
        objective = Objective(**asked_objective, **_read_saved_objective(saved, findings))
    audit.assumptions = basis.assumptions
    audit.target = objective.target
    findings.raise_problems()
    return _Inputs(
        roster, basis, scenarios, own_tables, objective, settings, rules, traced, letterhead, offer_terms
    )


def _find_members(request: Request, sources: Sources, audit: Audit) -> Table:
    """Open the member file, add its own sheets to the sources, and find the table of members in it."""
    earlier = request.earlier
    answered_columns = audit.answering.given.every_column
    if earlier:
        answered_columns = earlier.with_its_column_choices(answered_columns)
    matcher = HeadingMatcher(MEMBERS, request.columns, answered_columns)
    grids = sources.open_list(request.members, "members", "Member", matcher, request.encoding)
    audit.sheets = [grid.sheet for grid in grids if grid.sheet]
    if are_an_offers_sheets(audit.sheets):
        raise InputError(
            f"{grids[0].file}: this is an offer, and not a member file. Settle it, or name the member file."
        )
    sources.add_lowest_layer(grids)
    if not (earlier.assumptions.takes_transfer_values if earlier else takes_transfer_values(sources.layers)):
        matcher = HeadingMatcher(WITHOUT_TRANSFER_VALUES, request.columns, answered_columns)
    audit.chosen_sheet = audit.answering.sheet_among(grids) if request.sheet is None else request.sheet
    chosen = chosen_sheets(grids, audit.chosen_sheet, request.place("sheet"))
    return find_table([without_results(grid, matcher) for grid in chosen], matcher, sources.findings)


def _settle_assumptions(
    sources: Sources, own_tables: OwnTables, table: Table | None
) -> tuple[Basis, dict[str, Assumptions]]:
    """The basis and the scenarios. Ages give the exact time to retirement, so with them lead_years is 0."""
    findings = sources.findings
    basis = settle_basis(sources.layers, findings, takes_objective=True, own=own_tables, is_job=True)
    age_field = table.first_of(AGE_FIELDS) if table else None
    has_ages = age_field is not None
    scenarios = settle_scenarios(basis.assumptions, sources.layers, own_tables, has_ages, findings)
    if not (has_ages and basis.assumptions.lead_years):
        return basis, scenarios
    if age_field == "age":
        findings.notes.append("Ages give the exact time to retirement, so lead_years is 0.")
        origin = "the members have ages"
    else:
        findings.notes.append("Dates of birth give the exact time to retirement, so lead_years is 0.")
        origin = "the members have dates"
    basis = replace(
        basis,
        assumptions=replace(basis.assumptions, lead_years=0.0),
        origins={**basis.origins, "lead_years": origin},
    )
    return basis, {name: replace(scenario, lead_years=0.0) for name, scenario in scenarios.items()}


def _basis_of_revision(
    request: Request, earlier: "EarlierOffer", answering: Answering, sources: Sources, table: Table | None
) -> tuple[OwnTables, Basis]:
    """The run's own tables, and the offer's basis. What the run was given is only compared with that."""
    from xlpension._top_ups.inputs.revised_basis import basis_in_place_of, start_from_the_offer

    start_from_the_offer(earlier, answering.given.settings, sources)
    own_tables = read_own_tables(request.tables, sources, request.place(""))
    asked, _ = _settle_assumptions(Sources(sources.layers), own_tables, table)
    basis = basis_in_place_of(asked, earlier, own_tables, request.tables, sources)
    if table and table.first_of(AGE_FIELDS) and basis.assumptions.lead_years:
        sources.findings.problems.append(
            f"{table.grid.title}: it gives ages, but the offer was made from years_to_retirement, with a "
            "lead_years. Give years_to_retirement, or make a new offer instead."
        )
    return own_tables, basis


def _objective_of_revision(
    earlier: "EarlierOffer",
    asked_objective: Mapping[str, float],
    asked: Mapping[str, Setting],
    saved: Mapping[str, Setting],
    findings: Findings,
) -> Objective:
    from xlpension._top_ups.inputs.revised_basis import check_objective

    check_objective(earlier, asked_objective, asked, is_saved=False, findings=findings)
    check_objective(earlier, _read_objective(saved, findings), saved, is_saved=True, findings=findings)
    return Objective(target=earlier.level_to_reach, confidence=earlier.offer.terms.confidence)


def _refuse_open_points(request: Request, table: Table, findings: Findings) -> None:
    """Answers that a revision has not been given again are the likeliest cause, so they are named first."""
    points = list(open_points(table, findings))
    if request.earlier and request.answers is None and (reminder := request.earlier.reminder_of_answers):
        if points:
            points.insert(0, reminder)
        else:
            findings.warnings.append(reminder)
    findings.problems.extend(points)
    findings.raise_problems()


def _read_objective(settings: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    """Those of the target, budget and confidence that are among the settings."""
    figures = {}
    for name, setting in settings.items():
        if name in OBJECTIVE_SETTINGS:
            with findings.gathering():
                figures[name] = read_number(setting.value, OBJECTIVE_SETTINGS[name], setting.place)
    return figures


def _read_saved_objective(saved: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    """The same, with a note of each, since a user may forget what is saved beside the assumptions."""
    figures = _read_objective(saved, findings)
    for name, figure in figures.items():
        shown = OBJECTIVE_SETTINGS[name].show(figure)
        findings.notes.append(f"The {name} of {shown} is from {saved[name].place}.")
    return figures


def _warn_of_assumptions(inputs: _Inputs, findings: Findings) -> None:
    """Give the warnings that need both the assumptions and the members."""
    roster = inputs.roster
    warn_of_one_table(roster.members, inputs.basis.assumptions, findings)
    warn_of_unused_revaluation(roster.members, inputs.basis.assumptions, inputs.basis.given, findings)
    warn_of_ages(roster, inputs.basis.assumptions, findings)


def _share_top_ups(inputs: _Inputs, findings: Findings) -> Sharing:
    """Take the steps of `steps.py`. A refusal belongs in those, so that `compare` meets it too."""
    roster = inputs.roster
    assumptions = inputs.basis.assumptions
    objective = inputs.objective
    budget = inputs.settings.get("budget")
    places = Places(of_budget=budget.place if budget else "", of_members=roster.place_of)
    check_fund(roster.members, assumptions, inputs.scenarios.values(), objective, places, findings)
    with stage("Sharing"):
        comparison = value_benefits(roster.members, assumptions, objective)
        _warn_of_no_benefit(roster, comparison, findings)
        _warn_of_own_terms(inputs, comparison, findings)
        return share_out(comparison, objective, places)


def _warn_of_no_benefit(roster: Roster, comparison: Comparison, findings: Findings) -> None:
    paid = "no top-up is needed" if comparison.assumptions.has_way_to_pay else "there is no top-up"
    warning = f"the scheme's rules give no benefit, so {paid}, and the level is shown as 100%"
    roster.warn(comparison.pension.db_value == 0, warning, findings)


def _warn_of_own_terms(inputs: _Inputs, comparison: Comparison, findings: Findings) -> None:
    """Warn of money paid out, or of a minimum, that could not be taken as it was given."""
    roster = inputs.roster
    assumptions = comparison.assumptions
    if (paid_out := comparison.conversion.paid_out) is not None:
        holding = words_for(assumptions).holding
        warning = f"benefit_paid_out is more than the whole {holding}, which was taken as 0. Check it"
        roster.warn(roster.members.benefit_paid_out > paid_out + HALF_A_CENT, warning, findings)
    if not assumptions.freezes:
        return
    why = "has no effect, since a freeze transfers nothing"
    roster.warn(roster.members.minimum_value > 0, f"minimum_value {why}", findings)
    # A minimum_basis that the user set has had its warning already. One that comes with the basis has not.
    if assumptions.minimum_basis == BASES[inputs.basis.name].get("minimum_basis"):
        findings.warnings.append(f"The minimum_basis of {inputs.basis.name} {why}.")


def _record(inputs: _Inputs, sources: Sources, earlier: "EarlierOffer | None") -> Record:
    """What was assumed and where each figure came from, the files that were read, and every remark."""
    basis = inputs.basis
    findings = sources.findings
    origins = {**basis.origins, **dict.fromkeys(OBJECTIVE_SETTINGS, "default")}
    origins |= {name: setting.origin for name, setting in inputs.settings.items()}
    member_files = [(label, file) for label, file in sources.files if label == MEMBER_FILE]
    other_files = [(label, file) for label, file in sources.files if label != MEMBER_FILE]
    return Record(
        assumptions=basis.assumptions.values(),
        origins=origins,
        notice=f"{earlier.notice} {basis.notice}" if earlier else basis.notice,
        files=[*member_files, *other_files],
        warnings=findings.warnings,
        notes=findings.notes,
        left_out=findings.left_out,
        queries=findings.queries,
        unread_paths=[inputs.letterhead.logo] if inputs.letterhead.logo else [],
    )
