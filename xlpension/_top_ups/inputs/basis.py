"""Settle the top-up model's assumptions from a basis and the user's layers, keeping each one's origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS, OWN_TABLE
from xlpension._base.errors import Findings
from xlpension._base.quantity import Quantity
from xlpension._inputs.settings import Layer, Setting
from xlpension._inputs.settings.settled import Settled, settle, warn_of_unlikely_growth
from xlpension._inputs.tables import GIVEN_AS_A_TABLE
from xlpension._top_ups.inputs import MODEL
from xlpension._top_ups.inputs.basis_checks import faults_in
from xlpension._top_ups.inputs.basis_notice import basis_notice
from xlpension._top_ups.inputs.cash import commutation_warnings, implied_cash_limit
from xlpension._top_ups.inputs.own_tables import OwnTables
from xlpension._top_ups.inputs.tables_in_force import with_tables
from xlpension._top_ups.inputs.unused_options import remark_on_unused_options
from xlpension._top_ups.model.assumptions import DEFINITIONS, TABLES, Assumptions


@dataclass(frozen=True)
class Basis:
    """The assumptions in force, and where each came from.

    `given` names those that the user set. `job_settings` are the other settings that stood beside them, such
    as a budget, which are left for the job to read.
    """

    name: str
    named_by_user: bool
    assumptions: Assumptions
    origins: Mapping[str, str]
    given: frozenset[str]
    job_settings: Mapping[str, Setting]

    @property
    def notice(self) -> str:
        """Where the assumptions came from, in words for a trustee."""
        return basis_notice(self.name, self.named_by_user, self.assumptions, self.given)


def settle_basis(
    layers: Sequence[Layer],
    findings: Findings,
    takes_objective: bool = False,
    own: OwnTables | None = None,
    is_job: bool = False,
    is_valued: bool = True,
) -> Basis:
    """The assumptions in force. They are fit to use only if `findings` has no problems afterwards.

    A caller that would not use a target, a budget or a confidence leaves `takes_objective` off, and they are
    then refused. Only a whole job has a report in which a warning would be seen, so without `is_job` an
    option that has no effect is refused. A basis that is only listed, and not valued, needs no date or bands.
    """
    own = own or OwnTables()
    settled = settle(MODEL, layers, findings)
    given = [name for name in settled.given if name in DEFINITIONS]
    job_settings = {name: setting for name, setting in settled.given.items() if name in MODEL.job_settings}
    if not takes_objective:
        findings.problems.extend(
            f"{setting.place}: here the {name} is not an assumption, and would be ignored. Leave it out."
            for name, setting in job_settings.items()
        )
    if "basis" in settled.given:
        _warn_if_overridden(settled, given, findings)

    assumptions = with_tables(settled, own, findings)
    remark_on_unused_options(settled, assumptions, is_job, findings)
    origins = _origins(settled, given, assumptions)
    assumptions = _without_stray_adjustments(settled, assumptions, origins, findings)
    _query_missing_table_year(assumptions, findings)
    assumptions = _with_implied_cash_limit(assumptions, origins, findings)

    # A Bands table that was refused has its own faults listed already.
    needs_bands = is_valued and not own.was_refused
    findings.problems.extend(faults_in(settled, assumptions, is_job, is_valued, needs_bands))
    findings.warnings.extend(commutation_warnings(settled, assumptions))
    for name, definition in DEFINITIONS.items():
        if isinstance(definition, Quantity) and definition.is_growth_rate:
            warn_of_unlikely_growth(definition, getattr(assumptions, name) or 0, origins[name], findings)
    return Basis(
        settled.basis, "basis" in settled.given, assumptions, origins, frozenset(given), job_settings
    )


def _origins(settled: Settled[Assumptions], given: Sequence[str], assumptions: Assumptions) -> dict[str, str]:
    """Where each option's value came from, for the report."""
    starting_point = "default"
    if "basis" in settled.given:
        starting_point = f"basis {settled.basis} ({settled.origin('basis')})"
    origins = dict.fromkeys(DEFINITIONS, starting_point)
    for name in given:
        origins[name] = settled.origin(name)
    for table in TABLES.values():
        if table.chosen_by and getattr(assumptions, table.chosen_by) == OWN_TABLE:
            origins[table.chosen_by] = GIVEN_AS_A_TABLE
    return origins


def _warn_if_overridden(settled: Settled[Assumptions], given: Sequence[str], findings: Findings) -> None:
    """A basis is only the starting point, which surprises someone who names it over a full sheet."""
    overridden = ", ".join(
        f"{name} ({settled.origin(name)})"
        for name in given
        if settled.depths[name] < settled.depths["basis"]
        and settled.start(name) not in (None, getattr(settled.values, name))
    )
    if overridden:
        findings.warnings.append(
            f"{settled.place('basis')}: {settled.basis} is only the starting point. These override it: "
            f"{overridden}."
        )


def _without_stray_adjustments(
    settled: Settled[Assumptions], assumptions: Assumptions, origins: dict[str, str], findings: Findings
) -> Assumptions:
    """Drop, with a warning, each adjustment that the basis made to a life table which is not in use."""
    table_of_basis = settled.start("mortality")
    if not assumptions.life_tables or assumptions.mortality == table_of_basis:
        return assumptions
    table_in_use = "your own table" if assumptions.mortality == OWN_TABLE else assumptions.mortality
    adjustments = list(ADJUSTMENTS)
    if assumptions.improves:
        adjustments.append("mortality_year")
    for name in adjustments:
        if name not in settled.set_by_basis or name in settled.given:
            continue
        default = getattr(Assumptions, name)
        assumptions = replace(assumptions, **{name: default})
        origins[name] = "default, as the life table is not the basis's"
        if name == "mortality_year" and assumptions.mortality == OWN_TABLE:
            # The run asks for this table's year in a query.
            continue
        cure = (
            "to this one's year" if default is None else f"to adjust this one, or to {default:g} to confirm"
        )
        findings.warnings.append(
            f"{settled.place('mortality')}: the {name} of {settled.start(name):g} in {settled.basis} belongs "
            f"to the table {table_of_basis}, so it was not applied to {table_in_use}. Set {name} {cure}."
        )
    return assumptions


def _query_missing_table_year(assumptions: Assumptions, findings: Findings) -> None:
    """A life table is nearly always older than the transfer, and so needs improving from an earlier year."""
    is_own_table = assumptions.life_tables is not None and assumptions.mortality == OWN_TABLE
    if not (is_own_table and assumptions.improves) or assumptions.mortality_year:
        return
    cure = "Set mortality_year to the year that its rates are for"
    year = "the year of the transfer"
    if assumptions.transfer_day:
        year = f"{assumptions.transfer_day.year}, {year}"
    else:
        cure += ", and set transfer_date"
    findings.add_query(
        "Query on mortality_year: your own life table is improved, and its base year is not given. Its rates "
        f"were taken to be for {year}, with no improvement before then. {cure}."
    )


def _with_implied_cash_limit(
    assumptions: Assumptions, origins: dict[str, str], findings: Findings
) -> Assumptions:
    """Fill a blank cash_limit from the tax rules, if they have an allowance."""
    limit = implied_cash_limit(assumptions)
    if not limit:
        return assumptions
    origins["cash_limit"] = f"the tax rules {assumptions.tax_rules}"
    findings.notes.append(f"cash_limit is blank, so it is the tax rules' allowance of {limit:,.15g}.")
    return replace(assumptions, cash_limit=limit)
