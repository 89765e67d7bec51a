"""The top-up job from input to result, with the record that a reviewer needs of it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlpension._actuarial.tax import TaxTable
from xlpension._conversion.assumptions import Assumptions
from xlpension._conversion.sharing import Sharing, compare, share
from xlpension._errors import Findings, InputError
from xlpension._inputs.basis import Basis, settle_basis
from xlpension._inputs.cells import Grid
from xlpension._inputs.files import InputFile
from xlpension._inputs.headings import HeadingMatcher, chosen_sheets, find_table
from xlpension._inputs.member_headings import MEMBERS
from xlpension._inputs.members import Roster, read_roster
from xlpension._inputs.names import TERMS
from xlpension._inputs.numbers import read_number
from xlpension._inputs.python_columns import Columns
from xlpension._inputs.scenarios import settle_scenarios
from xlpension._inputs.settings import Layer, Setting, assumptions_sheet, sheet_layer
from xlpension._inputs.tables import open_list
from xlpension._inputs.tax_table import GivenTaxTable, settle_tax_table
from xlpension._jobs.record import remarks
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

    def place(self, argument: str) -> str:
        return f"--{argument}" if self.from_flags else argument

    def terms(self) -> dict[str, Setting]:
        return {
            name: Setting(name, value, self.place(name), f"flag: --{name}" if self.from_flags else "Python")
            for name, value in (("target", self.target), ("budget", self.budget))
            if value is not None
        }


@dataclass(frozen=True)
class Run:
    roster: Roster
    basis: Basis
    sharing: Sharing
    scenarios: Mapping[str, Assumptions]
    tax_table: TaxTable
    target_origin: str
    budget_origin: str
    member_file: InputFile | None
    assumption_files: Sequence[InputFile]
    warnings: Sequence[str]
    notes: Sequence[str]

    @property
    def remarks(self) -> list[str]:
        return remarks(self.notes, self.warnings)

    def scenario_cases(self) -> dict[str, Case]:
        return {name: rerun(self.sharing, assumptions=each) for name, each in self.scenarios.items()}

    @property
    def input_paths(self) -> list[Path]:
        return [file.path for file in (self.member_file, *self.assumption_files) if file]


def run_request(request: Request, findings: Findings) -> Run:
    asked = request.terms()
    terms = _read_terms(asked, findings)
    layers = list(request.layers)
    grids: Sequence[Grid] = []
    with findings.gathering():
        matcher = HeadingMatcher(MEMBERS, request.columns)
        member_file, grids = open_list(request.members, "members", matcher, findings)
        if own_sheet := assumptions_sheet(grids, findings):
            layers.insert(0, sheet_layer(own_sheet, findings))
        table = find_table(chosen_sheets(grids, request.sheet, request.place("sheet")), matcher, findings)
        roster = read_roster(table, findings)
    with findings.gathering():
        tax_table, tax_file = settle_tax_table(request.tax_table, grids, findings)
    basis = settle_basis(layers, findings, takes_terms=True)
    scenarios = settle_scenarios(basis.assumptions, layers, findings)
    saved = {name: setting for name, setting in basis.terms.items() if name not in asked}
    for name, value in _read_terms(saved, findings).items():
        terms[name] = value
        findings.notes.append(f"The {name} of {TERMS[name].show(value)} is from {saved[name].place}.")
    findings.raise_problems()

    target, budget = terms.get("target", 1.0), terms.get("budget")
    origins = {name: setting.origin for name, setting in (saved | asked).items()}
    comparison = compare(roster.members, basis.assumptions)
    if not comparison.cost(target) <= LARGEST_AMOUNT:
        raise InputError(
            f"The top-ups at the target come to over {LARGEST_AMOUNT:,.0f}, too much to hold to the cent. "
            "Check the salaries and the growth rates."
        )
    return Run(
        roster=roster,
        basis=basis,
        sharing=share(comparison, target, budget),
        scenarios=scenarios,
        tax_table=tax_table,
        target_origin=origins.get("target", "default"),
        budget_origin=origins.get("budget", "default"),
        member_file=member_file,
        assumption_files=[file for file in (*(layer.file for layer in layers), tax_file) if file],
        warnings=tuple(findings.warnings),
        notes=tuple(findings.notes),
    )


def _read_terms(settings: Mapping[str, Setting], findings: Findings) -> dict[str, float]:
    terms = {}
    for name, setting in settings.items():
        with findings.gathering():
            terms[name] = read_number(setting.value, TERMS[name], setting.place)
    return terms
