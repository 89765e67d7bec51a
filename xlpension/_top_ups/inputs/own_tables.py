"""The tables that a user brings, as files, as sheets beside the members or assumptions, or in Python."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlpension._actuarial.improvement import Improvement
from xlpension._actuarial.life_table import Mortality
from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._actuarial.tax import TaxSystem
from xlpension._base.errors import Findings
from xlpension._inputs.cells import key
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.settled import settle
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GivenTable
from xlpension._inputs.tables.life_tables import (
    MORTALITY,
    GivenMortality,
    given_mortality,
    read_mortality,
    table_name,
)
from xlpension._inputs.tables.life_tables.catalogue import Catalogue
from xlpension._inputs.tables.tax_tables import changed_taxes, find_taxes, read_taxes
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.inputs.scheme_tables import (
    own_bands,
    own_benefits,
    own_exits,
    own_improvement,
    own_salary_scale,
)
from xlpension._top_ups.model.assumptions import AGE_BANDS
from xlpension._top_ups.model.exits import Exits
from xlpension._top_ups.model.scheme_tables import AgeBands, Benefits, SalaryScale


@dataclass(frozen=True)
class GivenTables:
    tax_table: GivenTable = None
    mortality: GivenMortality = None
    benefits: GivenTable = None
    salary_scale: GivenTable = None
    improvement: GivenTable = None
    bands: GivenTable = None
    exits: GivenTable = None


@dataclass(frozen=True)
class OwnTables:
    """`changed_taxes` and `catalogue` are from sheets of several tables, which the assumptions pick from."""

    taxes: TaxSystem | None = None
    life_tables: Mortality | None = None
    benefits: Benefits | None = None
    salary_scale: SalaryScale | None = None
    improvement: Improvement | None = None
    bands: AgeBands | None = None
    exits: Exits | None = None
    changed_taxes: Mapping[str, TaxSystem | None] | None = None
    catalogue: Catalogue | None = None
    was_refused: bool = False


def read_own_tables(given: GivenTables, sources: Sources, prefix: str) -> OwnTables:
    """Each one's faults go to the findings. `prefix` makes an argument's name a flag's."""
    findings, before = sources.findings, len(sources.findings.problems)
    own = read_scheme_tables(given, sources, prefix)
    with findings.gathering():
        own = _with_taxes(own, given.tax_table, sources)
    with findings.gathering():
        own = _with_lives(own, given.mortality, sources, prefix)
    with findings.gathering():
        own = replace(own, bands=_own_bands(given.bands, sources, prefix))
    with findings.gathering():
        own = replace(own, exits=own_exits(given.exits, sources))
    return replace(own, was_refused=len(findings.problems) > before)


def read_scheme_tables(given: GivenTables, sources: Sources, prefix: str = "") -> OwnTables:
    findings, own = sources.findings, OwnTables()
    values = (settled := settle(MODEL, sources.layers, Findings())).values
    sheets = {key(grid.sheet): grid for layer in sources.layers for grid in layer.sheets}
    findings.notes.extend(
        f"{sheets[key(name)].title} gives way to the table given for this run."
        for name in ("benefits", "salary_scale", "improvement", "bands", "exits")
        if getattr(given, name) is not None and key(name) in sheets
    )
    with findings.gathering():
        own = replace(own, benefits=own_benefits(given.benefits, sources, values.date_order))
        if given.benefits is not None:
            if "benefit_rules" in settled.given and values.benefit_rules != OWN_TABLE:
                findings.warnings.append(
                    f"{settled.place('benefit_rules')}: it has no effect, since {prefix}benefits gives the "
                    "periods."
                )
            _name_table(sources, "benefit_rules", OWN_TABLE, f"{prefix}benefits")
    with findings.gathering():
        own = replace(own, salary_scale=own_salary_scale(given.salary_scale, sources))
    with findings.gathering():
        own = replace(own, improvement=own_improvement(given.improvement, sources))
    if own.improvement and values.pension_term != "life":
        (findings.warnings if given.improvement is None else findings.problems).append(
            f"{own.improvement.source}: mortality improvement has no meaning while pension_term is fixed. "
            "Leave the table out, or set pension_term to life."
        )
    return own


def _with_taxes(own: OwnTables, given: GivenTable, sources: Sources) -> OwnTables:
    if (grid := find_taxes(given, sources)) is None:
        return own
    changed = changed_taxes(grid)
    return replace(own, taxes=read_taxes(grid)) if changed is None else replace(own, changed_taxes=changed)


def _with_lives(own: OwnTables, given: GivenMortality, sources: Sources, prefix: str) -> OwnTables:
    """A life table is read only for a pension for life, so a sheet of that name is otherwise left alone."""
    if given is not None:
        _name_table(sources, "mortality", table_name(given) or OWN_TABLE, f"{prefix}mortality")
        return replace(own, life_tables=given_mortality(given, sources))
    term = settle(MODEL, sources.layers, Findings()).values.pension_term
    grid = sources.find(MORTALITY, None) if term == "life" else None
    if grid and (catalogue := Catalogue.of(grid, sources.findings)):
        return replace(own, catalogue=catalogue)
    return replace(own, life_tables=read_mortality(grid, sources.findings) if grid else None)


def _own_bands(given: GivenTable, sources: Sources, prefix: str) -> AgeBands | None:
    """A table that is given for this run is meant to be paid by, unless pay_as says otherwise."""
    if given is not None and "pay_as" not in settle(MODEL, sources.layers, Findings()).given:
        _name_table(sources, "pay_as", AGE_BANDS, f"{prefix}bands")
    return own_bands(given, sources, settle(MODEL, sources.layers, Findings()).values)


def _name_table(sources: Sources, assumption: str, name: str, place: str) -> None:
    """A table given for this run overrides one that the assumptions name."""
    sources.layers.append(Layer([Setting(assumption, name, place, "given as a table")]))
