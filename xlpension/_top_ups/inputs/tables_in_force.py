"""Give the assumptions their tables: those that they name, or the user's own."""

from dataclasses import replace
from functools import cache

from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.countries import SCHEMES
from xlpension._base.errors import Findings, InputError
from xlpension._inputs.settings.settled import Settled
from xlpension._inputs.tables.life_tables import assumed_choice, named_mortality
from xlpension._inputs.tables.life_tables.catalogue import OWN as OWN_COLUMNS
from xlpension._inputs.tables.tax_tables import named_taxes
from xlpension._top_ups.inputs.own_tables import OwnTables
from xlpension._top_ups.model.assumptions import BY_PERIOD, Assumptions
from xlpension._top_ups.model.options import ONE_PERIOD
from xlpension._top_ups.model.scheme_tables import Benefits, Period


def with_tables(settled: Settled[Assumptions], own: OwnTables, findings: Findings) -> Assumptions:
    """Each of the user's tables is put in force, unless an option chooses another in its place."""
    assumptions = replace(settled.values, **own.scheme)
    _warn_of_changes_not_used(assumptions, own, findings)
    if _lacks_its_tax_rows(assumptions, own):
        findings.problems.append(
            f"tax_rules: the Tax table has no rows for {assumptions.tax_rules}. Add them, or choose a set "
            "that it has."
        )
    else:
        assumptions = _with_taxes(assumptions, own, findings)
        assumptions = _with_life_tables(assumptions, own, "mortality" in settled.given, findings)
    _refuse_other_life_table(settled, assumptions, own, findings)
    assumptions = _with_chosen_benefits(settled, assumptions, own, findings)
    return _with_one_source_of_improvement(settled, assumptions, findings)


@cache
def named_benefits(name: str) -> Benefits:
    """The periods of service of a scheme in one of the country files."""
    scheme = SCHEMES[name]
    periods = tuple(Period(**period) for period in scheme.periods)
    places = tuple(f"{name}, period {number}" for number in range(1, len(periods) + 1))
    return Benefits(periods, places, scheme.source)


def _ask_for_table(problem: str, own: OwnTables, findings: Findings) -> None:
    # A table that was given and refused has its own faults listed already.
    if not own.was_refused:
        findings.problems.append(problem)


def _warn_of_changes_not_used(assumptions: Assumptions, own: OwnTables, findings: Findings) -> None:
    """Someone who fills in the part of a template's sheet that is for their own table expects it to count."""
    filled_in = []
    if own.changed_taxes and OWN_TABLE in own.changed_taxes:
        filled_in.append("tax_rules")
    if own.catalogue and not own.catalogue.changed.keys().isdisjoint(OWN_COLUMNS):
        filled_in.append("mortality")
    for option in filled_in:
        chosen = getattr(assumptions, option)
        if chosen != OWN_TABLE:
            findings.warnings.append(
                f"{option} is {chosen}, so your own table changes no top-up. To use it, set {option} to own."
            )


def _lacks_its_tax_rows(assumptions: Assumptions, own: OwnTables) -> bool:
    """Whether a sheet with several sets of tax rules lacks the set that is chosen."""
    if own.changed_taxes is None or not assumptions.has_tax_tables:
        return False
    return assumptions.tax_rules not in own.changed_taxes


def _with_taxes(assumptions: Assumptions, own: OwnTables, findings: Findings) -> Assumptions:
    if not assumptions.has_tax_tables:
        if own.taxes and own.taxes.lump_sum:
            findings.warnings.append(
                "tax_rules is rates, so your tax tables change no top-up. To use them, set it to own."
            )
        return assumptions
    name = assumptions.tax_rules
    taxes = own.taxes if own.changed_taxes is None else own.changed_taxes[name]
    if taxes and taxes.lump_sum:
        if name != OWN_TABLE:
            # Another year's bands leave the country's rules on cash and on contributions as they were.
            shipped = named_taxes(name)
            limit = taxes.contribution_limit or shipped.contribution_limit
            taxes = replace(taxes, cash_rule=shipped.cash_rule, contribution_limit=limit)
        return replace(assumptions, tax_rules=OWN_TABLE, taxes=taxes)
    if taxes or name == OWN_TABLE:
        problem = (
            "tax_rules: your own tables need the headings Kind, From and Rate, with bands of the kinds "
            "income and lump sum. Give them to allocate, on a sheet named Tax table, or as a range."
        )
        _ask_for_table(problem, own, findings)
        return assumptions
    return replace(assumptions, taxes=named_taxes(name))


def _with_life_tables(
    assumptions: Assumptions, own: OwnTables, is_named_by_user: bool, findings: Findings
) -> Assumptions:
    if assumptions.pension_term != "life":
        return assumptions
    name = assumptions.mortality
    try:
        edited = own.catalogue.mortality(name) if own.catalogue else None
    except InputError as error:
        findings.problems.extend(error.problems)
        return assumptions
    if edited:
        findings.notes.append(f"The life table: {edited.source}")
        return replace(assumptions, life_tables=edited)
    if own.life_tables and (name == OWN_TABLE or not is_named_by_user):
        return replace(assumptions, mortality=OWN_TABLE, life_tables=own.life_tables)
    if name == OWN_TABLE:
        problem = (
            "mortality: own needs a table. Give it to allocate, on a sheet named Mortality, or as a range."
        )
        _ask_for_table(problem, own, findings)
        return assumptions
    return replace(assumptions, life_tables=named_mortality(name))


def _refuse_other_life_table(
    settled: Settled[Assumptions], assumptions: Assumptions, own: OwnTables, findings: Findings
) -> None:
    """Refuse a choice such as own#Pensioners that was not followed, as a scenario's would not be."""
    if not assumptions.life_tables or assumed_choice(settled) in ((), own.life_table_choice):
        return
    if own.catalogue:
        fault = f"{own.catalogue.title} has only one table of your own. Leave out the # and what follows it."
    else:
        fault = "your life table is read once, so a scenario cannot choose another. Run it on its own."
    findings.problems.append(f"{settled.place('mortality')}: {fault}")


def _with_chosen_benefits(
    settled: Settled[Assumptions], assumptions: Assumptions, own: OwnTables, findings: Findings
) -> Assumptions:
    """The user's Benefits table stays in force, unless they set benefit_rules to something else."""
    name = assumptions.benefit_rules
    place = settled.place("benefit_rules")
    if assumptions.benefits:
        if name == OWN_TABLE or "benefit_rules" not in settled.given:
            return replace(assumptions, benefit_rules=OWN_TABLE)
        findings.warnings.append(
            f"{place}: benefit_rules is {name}, so your Benefits table was not used. To use it, set it to "
            "own."
        )
    if name == OWN_TABLE:
        problem = (
            f"{place}: own needs a table. Give it to allocate, on a sheet named Benefits, or as a range."
        )
        _ask_for_table(problem, own, findings)
    if name in (OWN_TABLE, ONE_PERIOD):
        return replace(assumptions, benefits=None)
    benefits = named_benefits(name)
    findings.notes.append(f"The periods of service are those of {name}. {benefits.source}")
    for option in BY_PERIOD:
        if option not in settled.given or getattr(assumptions, option) == settled.start(option):
            continue
        findings.warnings.extend(
            f"{settled.place(option)}: {name} has its own {option} for {period.span}, which stays. To change "
            "that too, give a Benefits table."
            for period in benefits.periods
            if getattr(period, option) is not None
        )
    return replace(assumptions, benefits=benefits)


def _with_one_source_of_improvement(
    settled: Settled[Assumptions], assumptions: Assumptions, findings: Findings
) -> Assumptions:
    """An Improvement table takes the place of a basis's rate, but may not stand beside the user's own."""
    if not (assumptions.improvement and assumptions.life_tables):
        return replace(assumptions, improvement=None)
    if assumptions.mortality_improvement and "mortality_improvement" in settled.given:
        findings.problems.append(
            f"{settled.place('mortality_improvement')}: {assumptions.improvement.source} gives the rates of "
            "improvement too. Keep one of them."
        )
    return replace(assumptions, mortality_improvement=0.0)
