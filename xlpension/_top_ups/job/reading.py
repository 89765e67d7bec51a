"""Read and check everything that a request names: the members, the tables and the assumptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from xlpension._base.errors import Findings, InputError
from xlpension._base.offer_files import are_an_offers_sheets
from xlpension._base.progress import stage
from xlpension._inputs.cells import Grid, key
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.lists import find_table
from xlpension._inputs.lists.columns import ColumnReader
from xlpension._inputs.lists.queries import (
    read_rules,
    report_queries,
    take_queries_on_tables,
)
from xlpension._inputs.lists.sheet_choice import chosen_sheets
from xlpension._inputs.lists.table import Table
from xlpension._inputs.settings import Setting, argument_settings
from xlpension._inputs.sources import Sources
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS, TRACE
from xlpension._top_ups.inputs.answers import Answering
from xlpension._top_ups.inputs.answers.filled_workbook import SAVED_SHEETS, Answers
from xlpension._top_ups.inputs.answers.reading import read_answers, saved_answers
from xlpension._top_ups.inputs.basis import Basis, settle_basis
from xlpension._top_ups.inputs.letterhead import Letterhead, read_letterhead
from xlpension._top_ups.inputs.member_headings import AGE_FIELDS, MEMBERS, WITHOUT_TRANSFER_VALUES
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.inputs.member_results import without_results
from xlpension._top_ups.inputs.members import Roster, read_roster
from xlpension._top_ups.inputs.offer_terms import OfferTerms, read_offer_terms
from xlpension._top_ups.inputs.own_tables import OwnTables, read_own_tables
from xlpension._top_ups.inputs.scenarios import settle_scenarios, takes_transfer_values
from xlpension._top_ups.inputs.settled_queries import SETTLED_QUERIES, accept_settled_queries
from xlpension._top_ups.inputs.traced import read_traced
from xlpension._top_ups.inputs.typed_over import warn_of_typed_cells
from xlpension._top_ups.inputs.your_columns import NamedColumns, YourColumns, without_our_own_sheets
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.objective import Objective
from xlpension._top_ups.job.request import Request
from xlpension._top_ups.model.assumptions import Assumptions

if TYPE_CHECKING:
    from xlpension._top_ups.inputs.earlier_offer import EarlierOffer


@dataclass(frozen=True)
class Inputs:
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


def read_inputs(request: Request, sources: Sources, audit: Audit) -> Inputs:
    """Each step carries on past a fault, so that one refusal lists them all, in this order."""
    findings = sources.findings
    asked = argument_settings(request.arguments, request.from_flags)
    asked_objective = read_objective(asked, findings)
    if isinstance(request.answers, Answers):
        audit.answering = Answering(request.answers, findings)
    elif request.answers is not None:
        with findings.gathering():
            audit.answering = Answering(read_answers(request.answers, sources), findings)
    table = None
    with findings.gathering():
        table = _find_members(request, sources, audit)
    answering = audit.answering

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
            accept_settled_queries(settled, roster.table, basis.assumptions, findings)
        report_queries(roster.table, rules, findings)
        traced = read_traced(settings.get(TRACE.name), roster.ids, findings)

    if earlier := request.earlier:
        objective = _objective_of_revision(earlier, asked_objective, asked, saved, findings)
        settings = earlier.with_its_objective(settings)
    else:
        objective = Objective(**asked_objective, **_read_saved_objective(saved, findings))
    warn_of_typed_cells(sources.layers, basis, settings, findings)
    audit.assumptions = basis.assumptions
    audit.target = objective.target
    findings.raise_problems()
    return Inputs(
        roster, basis, scenarios, own_tables, objective, settings, rules, traced, letterhead, offer_terms
    )


def _find_members(request: Request, sources: Sources, audit: Audit) -> Table:
    """Open the member file, add its own sheets to the sources, and find the table of members in it."""
    earlier = request.earlier
    by_offer = earlier.column_choices if earlier else []
    named = NamedColumns(request.columns, audit.answering.given.every_column, by_offer)
    grids = sources.open_list(request.members, "members", "Member", named.matcher(MEMBERS), request.encoding)
    grids = _take_saved_answers(request, grids, audit)
    named = replace(named, by_answer=audit.answering.given.every_column)
    candidates = without_our_own_sheets(grids)
    audit.sheets = [grid.sheet for grid in candidates if grid.sheet]
    if are_an_offers_sheets(audit.sheets):
        raise InputError(
            f"{grids[0].file}: this is an offer, and not a member file. Settle it, or name the member file."
        )
    sources.add_lowest_layer(grids)
    schema = MEMBERS
    if not (earlier.assumptions.takes_transfer_values if earlier else takes_transfer_values(sources.layers)):
        schema = WITHOUT_TRANSFER_VALUES
    audit.chosen_sheet = audit.answering.sheet_among(grids) if request.sheet is None else request.sheet
    is_sheet_named = audit.chosen_sheet is not None
    chosen = chosen_sheets(
        grids if is_sheet_named else candidates, audit.chosen_sheet, request.place("sheet")
    )
    your_columns = YourColumns(grids, named, sources.findings)
    matcher = your_columns.matcher(schema, chosen, is_sheet_named)
    sheets = [without_results(grid, matcher.for_sheet(grid)) for grid in chosen]
    table = find_table(sheets, matcher, sources.findings, your_columns.sheet_for_members(sheets))
    your_columns.tell_which_were_used(table)
    return table


def _take_saved_answers(request: Request, grids: Sequence[Grid], audit: Audit) -> Sequence[Grid]:
    """Use the answers that the page saved in the member workbook, and give back its other sheets."""
    findings = audit.sources.findings
    titles = {key(title) for title in SAVED_SHEETS}
    others = [grid for grid in grids if key(grid.sheet) not in titles]
    if len(others) in (0, len(grids)):
        return grids
    if request.answers is None:
        if saved := saved_answers(grids, findings):
            audit.answering = Answering(saved, findings)
            findings.notes.append(f"The answers that are saved in {saved.source} were used.")
    elif not isinstance(request.answers, Answers):
        findings.warnings.append(
            f"The answers that are saved in {grids[0].file} were not used, since a query workbook was given. "
            "One that was made from this file has them too."
        )
    return others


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
    check_objective(earlier, read_objective(saved, findings), saved, is_saved=True, findings=findings)
    return Objective(target=earlier.level_to_reach, confidence=earlier.offer.terms.confidence)


def read_objective(settings: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    """Those of the target, budget and confidence that are among the settings."""
    figures = {}
    for name, setting in settings.items():
        if name in OBJECTIVE_SETTINGS:
            with findings.gathering():
                figures[name] = read_number(setting.value, OBJECTIVE_SETTINGS[name], setting.place)
    return figures


def _read_saved_objective(saved: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    """The same, with a note of each, since a user may forget what is saved beside the assumptions."""
    figures = read_objective(saved, findings)
    for name, figure in figures.items():
        shown = OBJECTIVE_SETTINGS[name].show(figure)
        findings.notes.append(f"The {name} of {shown} is from {saved[name].place}.")
    return figures
