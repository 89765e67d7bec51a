"""The top-up job from input to result, with the record that a reviewer needs of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from xlpension._base.errors import Findings, InputError
from xlpension._base.progress import stage
from xlpension._base.quantity import LARGEST_AMOUNT
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.lists import HeadingMatcher, chosen_sheets, find_table
from xlpension._inputs.lists.queries import put_queries, read_rules, refuse_if_strict
from xlpension._inputs.lists.table import Table
from xlpension._inputs.settings import Setting
from xlpension._inputs.sources import GivenList, GivenSheets, Sources
from xlpension._inputs.tables.tax_tables import default_tax_table
from xlpension._runs.record import Record
from xlpension._top_ups.inputs import OBJECTIVE_SETTINGS, TRACE
from xlpension._top_ups.inputs.basis import doubt_one_table, doubt_revaluation, settle_basis
from xlpension._top_ups.inputs.letterhead import read_letterhead
from xlpension._top_ups.inputs.member_headings import AGE_FIELDS, MEMBERS, WITHOUT_TRANSFER_VALUES
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.inputs.member_results import without_results
from xlpension._top_ups.inputs.members import Roster, read_roster
from xlpension._top_ups.inputs.own_tables import GivenTables, read_own_tables
from xlpension._top_ups.inputs.scenarios import settle_scenarios, takes_transfer_values
from xlpension._top_ups.inputs.traced import read_traced
from xlpension._top_ups.inputs.ways_to_pay import check_members, doubt_payments
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.results import MEMBER_FILE, Run
from xlpension._top_ups.model.assumptions import AGE_BANDS
from xlpension._top_ups.model.bands import in_bands
from xlpension._top_ups.model.sharing import Comparison, compare, refuse_unpaid_floors, share


@dataclass(frozen=True)
class Request:
    """A job as the user put it, unchecked. `from_flags` only decides how places and origins are named."""

    members: GivenList | GivenSheets
    terms: Mapping[str, object] = field(default_factory=dict)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    tables: GivenTables = field(default_factory=GivenTables)
    from_flags: bool = False

    def place(self, argument: str) -> str:
        return f"--{argument}" if self.from_flags else argument

    def settings(self) -> dict[str, Setting]:
        return {
            name: Setting(name, value, self.place(name), f"flag: --{name}" if self.from_flags else "Python")
            for name, value in self.terms.items()
            if value is not None
        }


def run_job(request: Request, sources: Sources, audit: Audit | None = None) -> Run:
    """A caller that wants the query workbook of a refused run gives an `audit` to fill in."""
    asked, findings, audit = request.settings(), sources.findings, audit or Audit(sources)
    terms = _read_terms(asked, findings)
    table = None
    with findings.gathering():
        table = _find_members(request, sources)
    own = read_own_tables(request.tables, sources, request.place(""))
    basis = settle_basis(sources.layers, findings, takes_objective=True, own=own, is_job=True)
    has_ages = table is not None and not table.columns.keys().isdisjoint(AGE_FIELDS)
    scenarios = settle_scenarios(basis.assumptions, sources.layers, own, has_ages, findings)
    if table and has_ages and basis.assumptions.lead_years:
        given = "Ages give" if "age" in table.columns else "Dates of birth give"
        findings.notes.append(f"{given} the exact time to retirement, so lead_years is 0.")
        origins = {
            **basis.origins,
            "lead_years": f"the members have {'ages' if 'age' in table.columns else 'dates'}",
        }
        basis = replace(basis, assumptions=replace(basis.assumptions, lead_years=0.0), origins=origins)
        scenarios = {name: replace(each, lead_years=0.0) for name, each in scenarios.items()}
    rules = read_rules(MemberRules, {**basis.job_settings, **asked}, findings)
    letterhead = read_letterhead(basis.job_settings, sources)
    if table:
        with stage("Checking"):
            audit.roster = roster = read_roster(table, basis, scenarios.values(), rules, findings)
        put_queries(table, rules, findings)
        traced = read_traced({**basis.job_settings, **asked}.get(TRACE.name), roster.ids, findings)
    saved = {name: setting for name, setting in basis.job_settings.items() if name not in asked}
    for name, value in _read_terms(saved, findings).items():
        terms[name] = value
        findings.notes.append(
            f"The {name} of {OBJECTIVE_SETTINGS[name].show(value)} is from {saved[name].place}."
        )
    target, budget = terms.get("target", 1.0), terms.get("budget")
    audit.assumptions, audit.target = basis.assumptions, target
    findings.raise_problems()
    doubt_one_table(roster.members, basis.assumptions, findings)
    doubt_revaluation(roster.members, basis, findings)
    check_members(roster, basis.assumptions, findings)
    budget_place = (saved | asked)["budget"].place if budget is not None else ""
    for each in (basis.assumptions, *scenarios.values()):
        refuse_unpaid_floors(each, len(roster.rows), budget, budget_place)
    findings.raise_problems()

    with stage("Sharing"):
        comparison = compare(roster.members, basis.assumptions)
        _refuse_too_much(comparison.cost(target))
        _warn_of_no_benefit(roster, comparison, findings)
        sharing = share(replace(comparison, confidence=terms.get("confidence")), target, budget)
        if basis.assumptions.pay_as == AGE_BANDS:
            sharing = in_bands(sharing, budget_place)
    _refuse_too_much(sharing.total)
    doubt_payments(roster, sharing, findings)
    audit.top_up = sharing.top_up
    refuse_if_strict(rules, findings)
    origins = {**basis.origins, **dict.fromkeys(OBJECTIVE_SETTINGS, "default")}
    origins |= {name: each.origin for name, each in (saved | asked).items()}
    files = sorted(sources.files, key=lambda each: each[0] != MEMBER_FILE)
    remarks = findings.warnings, findings.notes, findings.left_out, findings.queries
    record = Record(basis.assumptions.values(), origins, basis.notice, files, *remarks)
    tax_table = own.taxes.income if own.taxes else default_tax_table()
    return Run(roster, basis.name, sharing, scenarios, tax_table, record, audit, traced, letterhead)


def _find_members(request: Request, sources: Sources) -> Table:
    matcher = HeadingMatcher(MEMBERS, request.columns)
    grids = sources.open_list(request.members, "members", "Member", matcher, request.encoding)
    sources.put_beneath(grids)
    if not takes_transfer_values(sources.layers):
        matcher = HeadingMatcher(WITHOUT_TRANSFER_VALUES, request.columns)
    chosen = chosen_sheets(grids, request.sheet, request.place("sheet"))
    return find_table([without_results(grid, matcher) for grid in chosen], matcher, sources.findings)


def _warn_of_no_benefit(roster: Roster, comparison: Comparison, findings: Findings) -> None:
    paid = "no top-up is needed" if comparison.assumptions.has_way_to_pay else "there is no top-up"
    doubt = f"the scheme's rules give no benefit, so {paid}, and the level is shown as 100%"
    roster.warn(comparison.pension.db_value == 0, doubt, findings)


def _refuse_too_much(cost: float) -> None:
    if not cost <= LARGEST_AMOUNT:
        raise InputError(
            f"The top-ups at the target come to over {LARGEST_AMOUNT:,.0f}, too much to hold to the cent. "
            "Check the salaries and the growth rates."
        )


def _read_terms(settings: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    terms = {}
    for name in (name for name in settings if name in OBJECTIVE_SETTINGS):
        with findings.gathering():
            terms[name] = read_number(settings[name].value, OBJECTIVE_SETTINGS[name], settings[name].place)
    return terms
