"""Give the assumptions their scheme's tables, and refuse the rules that cannot stand together."""

import tomllib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files

from xlpension._actuarial.life_table import NEARLY_ALL_DEAD
from xlpension._actuarial.mortality_assumptions import OWN_TABLE
from xlpension._base.errors import Findings
from xlpension._inputs.settings.settled import Settled
from xlpension._top_ups.inputs.member_dates import SET_THE_DATE
from xlpension._top_ups.inputs.own_tables import OwnTables
from xlpension._top_ups.model.assumptions import AGE_BANDS, BY_PERIOD, ONE_PERIOD, TO_SPOUSE, Assumptions
from xlpension._top_ups.model.payments import table_year
from xlpension._top_ups.model.scheme_tables import Benefits, Period


@cache
def named_benefits(name: str) -> Benefits:
    rules = tomllib.loads(files("xlpension").joinpath("_data/benefits.toml").read_text("utf-8"))[name]
    periods = tuple(Period(**each) for each in rules["periods"])
    return Benefits(periods, tuple(f"{name}, period {at + 1}" for at in range(len(periods))), rules["source"])


def with_scheme_tables(
    settled: Settled[Assumptions], assumptions: Assumptions, own: OwnTables, findings: Findings
) -> Assumptions:
    """An Improvement table takes the place of a basis's rate."""
    assumptions = _with_benefits(settled, assumptions, own, findings)
    assumptions = replace(assumptions, salary_scale=own.salary_scale, bands=own.bands, exits=own.exits)
    if not (own.improvement and assumptions.life_tables):
        return assumptions
    if assumptions.mortality_improvement and "mortality_improvement" in settled.given:
        findings.problems.append(
            f"{settled.place('mortality_improvement')}: {own.improvement.source} gives the rates of "
            "improvement too. Keep one of them."
        )
    return replace(assumptions, improvement=own.improvement, mortality_improvement=0.0)


def _with_benefits(
    settled: Settled[Assumptions], assumptions: Assumptions, own: OwnTables, findings: Findings
) -> Assumptions:
    name, place = assumptions.benefit_rules, settled.place("benefit_rules")
    if own.benefits and (name == OWN_TABLE or "benefit_rules" not in settled.given):
        return replace(assumptions, benefit_rules=OWN_TABLE, benefits=own.benefits)
    if own.benefits:
        findings.warnings.append(
            f"{place}: benefit_rules is {name}, so your Benefits table was not used. To use it, set it to "
            "own."
        )
    if name == OWN_TABLE and not own.was_refused:
        findings.problems.append(
            f"{place}: own needs a table. Give it to allocate, on a sheet named Benefits, or as a range."
        )
    if name in (OWN_TABLE, ONE_PERIOD):
        return assumptions
    benefits = named_benefits(name)
    findings.notes.append(f"The periods of service are those of {name}. {benefits.source}")
    findings.warnings.extend(
        f"{settled.place(field)}: {name} has its own {field} for {period.span}, which stays. To change that "
        "too, give a Benefits table."
        for field in BY_PERIOD
        for period in benefits.periods
        if field in settled.given
        and getattr(period, field) is not None
        and getattr(assumptions, field) != settled.start(field)
    )
    return replace(assumptions, benefits=benefits)


def undated(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    """The rules that go by the calendar, where there is no transfer date."""
    if assumptions.transfer_date:
        return
    if assumptions.benefits and any(each.start for each in assumptions.benefits.periods):
        yield f"{assumptions.benefits.places[-1]}: periods of service need a transfer date. {SET_THE_DATE}"
    elif assumptions.improves and (
        assumptions.mortality_year or (assumptions.improvement and assumptions.improvement.first_year)
    ):
        place = settled.place("mortality_year", "mortality_improvement")
        yield f"{place}: improvement by calendar year needs a transfer date. {SET_THE_DATE}"


def contradictions(settled: Settled[Assumptions], assumptions: Assumptions) -> Iterator[str]:
    if assumptions.freezes and assumptions.transfer_basis != "given":
        yield (
            f"{settled.place('transfer_basis')}: a freeze transfers nothing, so there is no transfer value "
            "to work out. Leave transfer_basis out, or set conversion to transfer."
        )
    if assumptions.salary_cap and assumptions.benefit_offset >= assumptions.salary_cap:
        yield (
            f"{settled.place('benefit_offset')}: benefit_offset is not below salary_cap, so no pay would "
            "earn benefits. Lower it, or raise the cap."
        )
    if assumptions.maximum_top_up is not None and assumptions.minimum_top_up > assumptions.maximum_top_up:
        yield (
            f"{settled.place('minimum_top_up')}: minimum_top_up is above maximum_top_up. Lower it, or raise "
            "the cap."
        )
    if (
        assumptions.exits
        and assumptions.on_death == TO_SPOUSE
        and not (assumptions.life_tables and assumptions.spouse_share)
    ):
        yield (
            f"{settled.place('on_death')}: a spouse's pension needs a pension_term of life and a "
            "spouse_share. Set both, or change on_death."
        )
    yield from _faults_of_periods(assumptions)
    yield from _gaps_in_improvement(assumptions)


def _faults_of_periods(assumptions: Assumptions) -> Iterator[str]:
    periods = assumptions.periods
    places = [f"{each}: " for each in assumptions.benefits.places] if assumptions.benefits else [""]
    if not (assumptions.flat_pension or any(each.gratuity_rate or each.accrual_rate for each in periods)):
        yield (
            f"{places[0]}gratuity_rate and accrual_rate are both 0, so there is no pension to compare with. "
            "Set either."
        )
    for place, period in zip(places, periods, strict=True):
        if assumptions.early_reduction and period.normal_retirement_age is None:
            yield f"{place}early_reduction: it counts from normal_retirement_age. Set that too."
        if (
            assumptions.early_reduction * ((period.normal_retirement_age or 0) - assumptions.retirement_age)
            >= 1
        ):
            yield f"{place}early_reduction: it takes the whole pension. It is for each year early: lower it."


def missing_bands(settled: Settled[Assumptions], assumptions: Assumptions, is_job: bool) -> Iterator[str]:
    if assumptions.pay_as != AGE_BANDS:
        return
    place = settled.place("pay_as")
    if not is_job:
        yield (
            f"{place}: age bands are set for a whole fund. Use TOP_UP_TABLE, the ribbon or allocate, or "
            "leave pay_as out."
        )
    elif assumptions.service_counted == "past":
        yield f"{place}: age bands pay contributions, and service_counted of past counts none. Change either."
    elif not (assumptions.bands or assumptions.band_count):
        yield (
            f"{place}: age bands need a table with the headings From age and Rate. Give it on a sheet named "
            "Bands, or set band_count to have the ages chosen."
        )


def youngest_life(assumptions: Assumptions) -> float:
    """How much younger than the member a life that is valued can be."""
    return abs(assumptions.spouse_age_gap) if assumptions.spouse_share else 0.0


def _gaps_in_improvement(assumptions: Assumptions) -> Iterator[str]:
    if not (table := assumptions.improvement):
        return
    first = int(assumptions.retirement_age - youngest_life(assumptions))
    last = min(NEARLY_ALL_DEAD, max(assumptions.life_table(share).last_age - 1 for share in (0, 1)))
    if first < table.first_age or table.last_age < last:
        yield (
            f"{table.source}: it has ages {table.first_age} to {table.last_age}, and must run from {first} "
            f"to {last} at least. Give the missing ages."
        )
    if table.first_year and assumptions.transfer_day:
        needed = min(table_year(assumptions), assumptions.transfer_day.year) + 1
        if table.first_year > needed:
            yield (
                f"{table.source}: it starts in {table.first_year}, but improvement is needed from {needed}. "
                "Give the missing years, or check mortality_year."
            )
