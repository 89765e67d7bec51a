"""The top-up job from input to result, with the record that a reviewer needs of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.errors import Findings, InputError
from xlpension._base.progress import stage
from xlpension._base.quantity import LARGEST_AMOUNT
from xlpension._inputs.cells.numbers import read_number
from xlpension._inputs.lists import HeadingMatcher, chosen_sheets, find_table
from xlpension._inputs.lists.queries import put_queries, read_rules, refuse_if_strict
from xlpension._inputs.lists.table import Table
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.settled import settle
from xlpension._inputs.sources import GivenList, Sources
from xlpension._inputs.tables import GivenTable
from xlpension._inputs.tables.life_tables import (
    MORTALITY,
    GivenMortality,
    given_mortality,
    read_mortality,
    table_name,
)
from xlpension._inputs.tables.tax_tables import default_tax_table, own_taxes
from xlpension._runs.record import Record
from xlpension._top_ups.inputs import MODEL, TERMS
from xlpension._top_ups.inputs.basis import OwnTables, doubt_one_table, settle_basis
from xlpension._top_ups.inputs.member_headings import MEMBERS
from xlpension._top_ups.inputs.member_pay import MemberRules
from xlpension._top_ups.inputs.members import AGE_FIELDS, read_roster
from xlpension._top_ups.inputs.scenarios import settle_scenarios
from xlpension._top_ups.job.audit import Audit
from xlpension._top_ups.job.results import MEMBER_FILE, Run
from xlpension._top_ups.model.sharing import compare, share


@dataclass(frozen=True)
class Request:
    """A job as the user put it, unchecked. `from_flags` only decides how places and origins are named."""

    members: GivenList
    terms: Mapping[str, object] = field(default_factory=dict)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    tax_table: GivenTable = None
    mortality: GivenMortality = None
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
    table, own = None, OwnTables(was_refused=True)
    with findings.gathering():
        table = _find_members(request, sources)
    with findings.gathering():
        own = _own_tables(request, sources)
    basis = settle_basis(sources.layers, findings, takes_terms=True, own=own)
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
    rules = read_rules(MemberRules, {**basis.terms, **asked}, findings)
    if table:
        with stage("Checking"):
            audit.roster = roster = read_roster(table, basis, scenarios.values(), rules, findings)
        put_queries(table, rules, findings)
    saved = {name: setting for name, setting in basis.terms.items() if name not in asked}
    for name, value in _read_terms(saved, findings).items():
        terms[name] = value
        findings.notes.append(f"The {name} of {TERMS[name].show(value)} is from {saved[name].place}.")
    target, budget = terms.get("target", 1.0), terms.get("budget")
    audit.assumptions, audit.target = basis.assumptions, target
    findings.raise_problems()
    doubt_one_table(roster.members, basis.assumptions, findings)

    with stage("Sharing"):
        comparison = compare(roster.members, basis.assumptions)
        _refuse_too_much(comparison.cost(target))
        sharing = share(replace(comparison, confidence=terms.get("confidence")), target, budget)
    _refuse_too_much(sharing.total)
    audit.top_up = sharing.top_up
    refuse_if_strict(rules, findings)
    origins = {**basis.origins, **dict.fromkeys(TERMS, "default")}
    origins |= {name: each.origin for name, each in (saved | asked).items()}
    files = sorted(sources.files, key=lambda each: each[0] != MEMBER_FILE)
    remarks = findings.warnings, findings.notes, findings.left_out, findings.queries
    record = Record(basis.assumptions.values(), origins, basis.notice, files, *remarks)
    tax_table = own.taxes.income if own.taxes else default_tax_table()
    return Run(roster, basis.name, sharing, scenarios, tax_table, record, audit)


def _find_members(request: Request, sources: Sources) -> Table:
    matcher = HeadingMatcher(MEMBERS, request.columns)
    grids = sources.open_list(request.members, "members", "Member", matcher, request.encoding)
    sources.put_beneath(grids)
    return find_table(chosen_sheets(grids, request.sheet, request.place("sheet")), matcher, sources.findings)


def _own_tables(request: Request, sources: Sources) -> OwnTables:
    """A life table is read only for a pension for life, so a sheet of that name is otherwise left alone."""
    taxes, given = own_taxes(request.tax_table, sources), request.mortality
    if given is not None:
        name, place = table_name(given) or OWN_TABLE, request.place("mortality")
        sources.layers.append(Layer([Setting("mortality", name, place, "given as a table")]))
        return OwnTables(taxes, given_mortality(given, sources))
    term = settle(MODEL, sources.layers, Findings()).values.pension_term
    grid = sources.find(MORTALITY, None) if term == "life" else None
    return OwnTables(taxes, read_mortality(grid, sources.findings) if grid else None)


def _refuse_too_much(cost: float) -> None:
    if not cost <= LARGEST_AMOUNT:
        raise InputError(
            f"The top-ups at the target come to over {LARGEST_AMOUNT:,.0f}, too much to hold to the cent. "
            "Check the salaries and the growth rates."
        )


def _read_terms(settings: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    terms = {}
    for name in (name for name in settings if name in TERMS):
        with findings.gathering():
            terms[name] = read_number(settings[name].value, TERMS[name], settings[name].place)
    return terms
