"""The tables that a user brings, as files, as sheets beside the members or assumptions, or in Python.

SCHEME_TABLES is the one list of the scheme's tables. The command's flags, the sheets that are looked for and
the ranges that a worksheet function knows all follow from it. Each is also a field of `options.Tables`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from xlpension._actuarial.improvement import Improvement
from xlpension._actuarial.life_table import Mortality
from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._actuarial.tax import TaxSystem
from xlpension._base.errors import Findings
from xlpension._inputs.cells import key
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.settled import Settled, settle
from xlpension._inputs.sources import Sources
from xlpension._inputs.tables import GIVEN_AS_A_TABLE, GivenTable
from xlpension._inputs.tables.life_tables import (
    MORTALITY,
    GivenMortality,
    assumed_choice,
    given_mortality,
    sheet_mortality,
    table_name,
)
from xlpension._inputs.tables.life_tables.catalogue import Catalogue
from xlpension._inputs.tables.tax_tables import changed_taxes, find_taxes, read_taxes
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.inputs.scheme_tables import bands, benefits, exits, improvement, salary_scale
from xlpension._top_ups.inputs.scheme_tables.layout import Layout
from xlpension._top_ups.model.assumptions import TABLES, Assumptions
from xlpension._top_ups.model.behaviour import Moves
from xlpension._top_ups.model.options import AGE_BANDS
from xlpension._top_ups.model.scheme_tables import AgeBands, Benefits


@dataclass(frozen=True)
class GivenTables:
    """The tables that were given for this run, unread. `scheme` has those of SCHEME_TABLES, by name."""

    tax_table: GivenTable = None
    mortality: GivenMortality = None
    scheme: Mapping[str, GivenTable] = field(default_factory=dict)


@dataclass(frozen=True)
class OwnTables:
    """The user's tables, read. `scheme` has those of SCHEME_TABLES, by name.

    `changed_taxes` and `catalogue` are from a template's sheets of several tables, which the assumptions
    choose among. `life_table_choice` is the choice in own#Pensioners by which `life_tables` was read.
    """

    scheme: Mapping[str, Any] = field(default_factory=dict)
    taxes: TaxSystem | None = None
    life_tables: Mortality | None = None
    life_table_choice: tuple[str, ...] = ()
    changed_taxes: Mapping[str, TaxSystem | None] | None = None
    catalogue: Catalogue | None = None
    was_refused: bool = False


@dataclass(frozen=True)
class SchemeTable:
    """How one of the scheme's tables is given and read.

    `read` takes what was given for this run, the sources, and the name of the argument for its messages. It
    gives None if there is no such table. `help` is for the flag, and `usual_headings` for a message.
    """

    layout: Layout
    read: Callable[[GivenTable, Sources, str], object]
    help: str
    usual_headings: str

    @property
    def name(self) -> str:
        """Its keyword in Python, and its field among the assumptions."""
        return self.layout.argument

    @property
    def is_for_a_whole_fund(self) -> bool:
        """Whether it has no bearing on one member's fair top-up."""
        return TABLES[self.name].moves is not Moves.TOP_UPS


def _settled(sources: Sources) -> Settled[Assumptions]:
    """The assumptions so far. Their faults are reported when the basis itself is settled."""
    return settle(MODEL, sources.layers, Findings())


def _choose(sources: Sources, option: str, choice: str, place: str) -> None:
    """A table that is given for this run overrides what the assumptions choose."""
    sources.layers.append(Layer([Setting(option, choice, place, GIVEN_AS_A_TABLE)]))


def _read_benefits(given: GivenTable, sources: Sources, argument: str) -> Benefits | None:
    settled = _settled(sources)
    table = benefits.own_benefits(given, sources, settled.values.date_order)
    if given is not None:
        if "benefit_rules" in settled.given and settled.values.benefit_rules != OWN_TABLE:
            sources.findings.warnings.append(
                f"{settled.place('benefit_rules')}: it has no effect, since {argument} gives the periods."
            )
        _choose(sources, "benefit_rules", OWN_TABLE, argument)
    return table


def _read_improvement(given: GivenTable, sources: Sources, argument: str) -> Improvement | None:
    """Under a fixed term, a table that is given for this run is refused. A sheet only earns a warning."""
    table = improvement.own_improvement(given, sources)
    if table and _settled(sources).values.pension_term != "life":
        message = (
            f"{table.source}: mortality improvement has no meaning while pension_term is fixed. Leave the "
            "table out, or set pension_term to life."
        )
        if given is None:
            sources.findings.warnings.append(message)
        else:
            sources.findings.problems.append(message)
    return table


def _read_bands(given: GivenTable, sources: Sources, argument: str) -> AgeBands | None:
    """A table that is given for this run is meant to be paid by, unless pay_as says otherwise."""
    if given is not None and "pay_as" not in _settled(sources).given:
        _choose(sources, "pay_as", AGE_BANDS, argument)
    return bands.own_bands(given, sources, _settled(sources).values)


SCHEME_TABLES = (
    SchemeTable(
        benefits.LAYOUT,
        _read_benefits,
        help="Periods of service, each with its own rules.",
        usual_headings="From and Accrual rate for benefits",
    ),
    SchemeTable(
        salary_scale.LAYOUT,
        lambda given, sources, argument: salary_scale.own_salary_scale(given, sources),
        help="How pay moves with age.",
        usual_headings="Age and Scale for pay",
    ),
    SchemeTable(
        improvement.LAYOUT,
        _read_improvement,
        help="Mortality improvement, by age and year.",
        usual_headings="Age and Improvement",
    ),
    SchemeTable(
        bands.LAYOUT,
        _read_bands,
        help="Extra contributions by age. Blank rates are chosen.",
        usual_headings="From age and Rate for bands",
    ),
    SchemeTable(
        exits.LAYOUT,
        lambda given, sources, argument: exits.own_exits(given, sources),
        help="Rates of leaving, for the employer's costs.",
        usual_headings="Age and Withdrawal for exits",
    ),
)


def read_own_tables(given: GivenTables, sources: Sources, prefix: str) -> OwnTables:
    """Every table of the user's. Each one's faults go to the findings. A `prefix` of -- names flags."""
    findings = sources.findings
    problems_before = len(findings.problems)
    own = read_scheme_tables(given, sources, prefix)
    with findings.gathering():
        own = _with_taxes(own, given.tax_table, sources)
    with findings.gathering():
        own = _with_life_tables(own, given.mortality, sources, prefix)
    for_the_fund = _read(
        (table for table in SCHEME_TABLES if table.is_for_a_whole_fund), given, sources, prefix
    )
    was_refused = len(findings.problems) > problems_before
    return replace(own, scheme={**own.scheme, **for_the_fund}, was_refused=was_refused)


def read_scheme_tables(given: GivenTables, sources: Sources, prefix: str = "") -> OwnTables:
    """Only those of the scheme's tables that bear on one member's top-up."""
    sheets = {key(grid.sheet): grid for layer in sources.layers for grid in layer.sheets}
    for table in SCHEME_TABLES:
        sheet = sheets.get(key(table.name))
        if sheet and given.scheme.get(table.name) is not None:
            sources.findings.notes.append(f"{sheet.title} gives way to the table given for this run.")
    for_a_member = (table for table in SCHEME_TABLES if not table.is_for_a_whole_fund)
    return OwnTables(scheme=_read(for_a_member, given, sources, prefix))


def _read(
    tables: Iterable[SchemeTable], given: GivenTables, sources: Sources, prefix: str
) -> dict[str, object]:
    tables_read = {}
    for table in tables:
        with sources.findings.gathering():
            tables_read[table.name] = table.read(
                given.scheme.get(table.name), sources, f"{prefix}{table.name}"
            )
    return tables_read


def _with_taxes(own: OwnTables, given: GivenTable, sources: Sources) -> OwnTables:
    grid = find_taxes(given, sources)
    if grid is None:
        return own
    several_sets = changed_taxes(grid)
    if several_sets is None:
        return replace(own, taxes=read_taxes(grid))
    return replace(own, changed_taxes=several_sets)


def _with_life_tables(own: OwnTables, given: GivenMortality, sources: Sources, prefix: str) -> OwnTables:
    """A life table is read only for a pension for life, so a sheet of that name is otherwise left alone."""
    if given is not None:
        _choose(sources, "mortality", table_name(given) or OWN_TABLE, f"{prefix}mortality")
        return replace(own, life_tables=given_mortality(given, sources))
    settled = _settled(sources)
    if settled.values.pension_term != "life":
        return own
    grid = sources.find(MORTALITY, None)
    if grid is None:
        return own
    catalogue = Catalogue.of(grid, sources.findings)
    if catalogue:
        return replace(own, catalogue=catalogue)
    life_tables = sheet_mortality(grid, settled, sources.findings)
    return replace(own, life_tables=life_tables, life_table_choice=assumed_choice(settled))
