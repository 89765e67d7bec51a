"""The top-up job from input to result, with the record that a reviewer needs of it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._actuarial.tax import TaxTable
from xlpension._conversion.assumptions import Assumptions
from xlpension._conversion.sharing import Sharing, compare, share
from xlpension._errors import Findings, InputError
from xlpension._inputs.basis import Basis, OwnTables, settle_basis
from xlpension._inputs.files import InputFile
from xlpension._inputs.headings import HeadingMatcher, Table, chosen_sheets, find_table
from xlpension._inputs.life_tables import (
    MORTALITY,
    GivenMortality,
    given_mortality,
    read_mortality,
    table_name,
)
from xlpension._inputs.member_headings import MEMBERS
from xlpension._inputs.members import Roster, read_roster
from xlpension._inputs.names import TERMS
from xlpension._inputs.numbers import read_number
from xlpension._inputs.python_columns import Columns
from xlpension._inputs.scenarios import settle_scenarios
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.tables import Tables, open_list
from xlpension._inputs.tax_table import GivenTaxTable, default_tax_table, own_taxes
from xlpension._jobs.record import remarks
from xlpension._progress import stage
from xlpension._quantity import LARGEST_AMOUNT
from xlpension._studies.cases import Case, rerun


@dataclass(frozen=True)
class Request:
    """A job as the user put it, unchecked. `from_flags` only decides how places and origins are named."""

    members: str | os.PathLike[str] | Columns
    target: object
    budget: object
    layers: Sequence[Layer]
    sheet: str | None
    columns: Mapping[str, str]
    from_flags: bool
    tax_table: GivenTaxTable = None
    confidence: object = None
    mortality: GivenMortality = None
    encoding: str | None = None

    def place(self, argument: str) -> str:
        return f"--{argument}" if self.from_flags else argument

    def terms(self) -> dict[str, Setting]:
        return {
            name: Setting(name, value, self.place(name), f"flag: --{name}" if self.from_flags else "Python")
            for name, value in (
                ("target", self.target),
                ("budget", self.budget),
                ("confidence", self.confidence),
            )
            if value is not None
        }


@dataclass(frozen=True)
class Run:
    roster: Roster
    basis: Basis
    sharing: Sharing
    scenarios: Mapping[str, Assumptions]
    tax_table: TaxTable
    term_origins: Mapping[str, str]
    member_file: InputFile | None
    other_files: Sequence[tuple[str, InputFile]]
    warnings: Sequence[str]
    notes: Sequence[str]
    left_out: Sequence[str]

    @property
    def remarks(self) -> list[str]:
        return remarks(self.notes, self.warnings)

    def scenario_cases(self) -> dict[str, Case]:
        return {name: rerun(self.sharing, assumptions=each) for name, each in self.scenarios.items()}

    @property
    def input_paths(self) -> list[Path]:
        return [file.path for file in (self.member_file, *(file for _, file in self.other_files)) if file]


def run_request(request: Request, findings: Findings) -> Run:
    asked = request.terms()
    terms = _read_terms(asked, findings)
    tables, table, own = Tables(request.layers, findings), None, OwnTables(was_refused=True)
    with findings.gathering():
        member_file, table = _find_members(request, tables)
    with findings.gathering():
        own = _own_tables(request, tables)
    basis = settle_basis(tables.layers, findings, takes_terms=True, own=own)
    has_births = table is not None and "date_of_birth" in table.columns
    scenarios = settle_scenarios(basis.assumptions, tables.layers, own, has_births, findings)
    if has_births and basis.assumptions.lead_years:
        findings.notes.append("Dates of birth give the exact time to retirement, so lead_years is 0.")
        origins = {**basis.origins, "lead_years": "the members have dates"}
        basis = replace(basis, assumptions=replace(basis.assumptions, lead_years=0.0), origins=origins)
        scenarios = {name: replace(each, lead_years=0.0) for name, each in scenarios.items()}
    if table:
        with stage("Checking"):
            roster = read_roster(table, basis.assumptions, findings)
    saved = {name: setting for name, setting in basis.terms.items() if name not in asked}
    for name, value in _read_terms(saved, findings).items():
        terms[name] = value
        findings.notes.append(f"The {name} of {TERMS[name].show(value)} is from {saved[name].place}.")
    findings.raise_problems()

    target, budget = terms.get("target", 1.0), terms.get("budget")
    comparison = compare(roster.members, basis.assumptions)
    _refuse_too_much(comparison.cost(target))
    with stage("Simulating"):
        sharing = share(replace(comparison, confidence=terms.get("confidence")), target, budget)
    _refuse_too_much(sharing.total)
    return Run(
        roster=roster,
        basis=basis,
        sharing=sharing,
        scenarios=scenarios,
        tax_table=own.taxes.income if own.taxes else default_tax_table(),
        term_origins=dict.fromkeys(TERMS, "default")
        | {name: each.origin for name, each in (saved | asked).items()},
        member_file=member_file,
        other_files=tables.files,
        warnings=tuple(findings.warnings),
        notes=tuple(findings.notes),
        left_out=tuple(findings.left_out),
    )


def _find_members(request: Request, tables: Tables) -> tuple[InputFile | None, Table]:
    matcher = HeadingMatcher(MEMBERS, request.columns)
    file, grids = open_list(request.members, "members", matcher, tables.findings, request.encoding)
    tables.put_beneath(grids)
    return file, find_table(
        chosen_sheets(grids, request.sheet, request.place("sheet")), matcher, tables.findings
    )


def _own_tables(request: Request, tables: Tables) -> OwnTables:
    """A life table is read only for a pension for life, so a sheet of that name is otherwise left alone."""
    taxes, given = own_taxes(request.tax_table, tables), request.mortality
    if given is not None:
        name = table_name(given) or OWN_TABLE
        tables.layers.append(
            Layer([Setting("mortality", name, request.place("mortality"), "given as a table")])
        )
        return OwnTables(taxes, given_mortality(given, tables))
    is_for_life = settle_basis(tables.layers, Findings(), takes_terms=True).assumptions.pension_term == "life"
    grid = tables.find(MORTALITY, None) if is_for_life else None
    return OwnTables(taxes, read_mortality(grid, tables.findings) if grid else None)


def _refuse_too_much(cost: float) -> None:
    if not cost <= LARGEST_AMOUNT:
        raise InputError(
            f"The top-ups at the target come to over {LARGEST_AMOUNT:,.0f}, too much to hold to the cent. "
            "Check the salaries and the growth rates."
        )


def _read_terms(settings: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    terms = {}
    for name, setting in settings.items():
        with findings.gathering():
            terms[name] = read_number(setting.value, TERMS[name], setting.place)
    return terms
