"""Refuse a member whose ages or service one of the basis's tables does not reach."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from xlpension._base.arrays import Floats
from xlpension._inputs.cells.rules import Rule, in_table
from xlpension._top_ups.inputs.basis_checks import youngest_life
from xlpension._top_ups.inputs.member_headings import AGE_FIELDS, SERVICE_FIELDS
from xlpension._top_ups.model.actuarial_interest import takes_actuarial_interest
from xlpension._top_ups.model.allowance import HAAS_YEARS
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import period_starts, years_from_transfer
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.payments import spouse_age
from xlpension._top_ups.model.scheme_tables import FINAL


def rules_of_reach(members: Members, assumptions: Assumptions, columns: Collection[str]) -> Iterator[Rule]:
    """The rules of every table, for a member file that gives the fields in `columns`."""
    age_field = _first_given(AGE_FIELDS, columns)
    service_field = _first_given(SERVICE_FIELDS, columns)
    has_own_ages = "retirement_age" in columns
    if assumptions.life_tables:
        yield from _life_table_rules(members, assumptions, age_field, has_own_ages)
    if has_own_ages:
        yield from _improvement_rules(members, assumptions)
    yield from rules_of_the_scheme(
        members, assumptions, age_field or "years_to_retirement", service_field or "service_to_date"
    )


def rules_of_the_scheme(
    members: Members, assumptions: Assumptions, age_field: str, service_field: str
) -> Iterator[Rule]:
    """The rules of the salary scale and the periods of service. A fault is laid at the field named."""
    # With no date to place the periods by, the run is refused already.
    if assumptions.transfer_date or len(assumptions.periods) == 1:
        yield from _salary_scale_rules(members, assumptions, age_field)
    if assumptions.transfer_date:
        yield from _first_period_rules(members, assumptions, service_field)


def _first_given(fields: Sequence[str], columns: Collection[str]) -> str | None:
    return next((field for field in fields if field in columns), None)


def _life_table_rules(
    members: Members, assumptions: Assumptions, age_field: str | None, has_own_ages: bool
) -> Iterator[Rule]:
    """The basis's own retirement age has been checked, so these are for the ages that differ from it."""
    young_spouse = "the spouse would be younger than the life table's first age. Give the missing ages."
    for male_share in (0, 1):
        other_sex = 1 - male_share
        life_table = assumptions.life_table(male_share)
        # A member whose sex is not given is valued on both tables.
        uses_table = members.male != other_sex
        if age_field:
            is_not_own_age = ~(members.age_at_retirement <= members.retirement_age)
            yield in_table(age_field, members.age_at_retirement, life_table, uses_table & is_not_own_age)
        if has_own_ages:
            yield in_table("retirement_age", members.retirement_age, life_table, uses_table)
        if has_own_ages and assumptions.spouse_share > 0:
            spouses_age = members.retirement_age + spouse_age(assumptions, 0, male_share)
            is_too_young = spouses_age < assumptions.life_table(other_sex).first_age
            yield Rule("retirement_age", is_too_young & uses_table, lambda _: young_spouse)


def _improvement_rules(members: Members, assumptions: Assumptions) -> Iterator[Rule]:
    improvement = assumptions.improvement
    if not improvement:
        return
    youngest = np.floor(members.retirement_age - youngest_life(assumptions))
    yield Rule(
        "retirement_age",
        youngest < improvement.first_age,
        lambda member: f"{improvement.source} has no age {youngest[member]:g}, which this needs. Add it.",
    )


def _salary_scale_rules(members: Members, assumptions: Assumptions, field: str) -> Iterator[Rule]:
    scale = assumptions.salary_scale
    if not scale:
        return
    career = Career.of(members, assumptions)
    youngest = np.floor(career.age + _first_year_of_pay(career) + YEARS_TOLERANCE)
    pay_until = np.where(takes_actuarial_interest(career), career.years, career.leaves)
    oldest = np.ceil(career.age + pay_until - YEARS_TOLERANCE)

    def fault(member: int) -> str:
        return (
            f"this member's pay is needed from age {youngest.flat[member]:g} to {oldest.flat[member]:g}, but "
            f"{scale.source} has ages {scale.first_age} to {scale.last_age}. Add the missing ages to it."
        )

    is_outside = (youngest < scale.first_age) | (oldest > scale.last_age)
    yield Rule(field, is_outside & (members.salary > 0), fault)


def _first_year_of_pay(career: Career) -> Floats:
    """The end of the earliest year whose pay is needed, in years from the transfer. It is 0 at the latest."""
    assumptions = career.assumptions
    years_for_benefits = assumptions.averaging_years if assumptions.has_final_salary else 1
    years_for_tax = 1 if assumptions.has_tax_tables else HAAS_YEARS
    last_year = 0 if assumptions.values_accrued_benefit else career.leaves
    first_year = np.minimum(last_year - max(years_for_benefits, years_for_tax) + 1, 0.0)
    # A career average needs the pay of every year served in its period.
    edges = [*period_starts(assumptions), math.inf]
    for period, starts, ends in zip(assumptions.periods, edges, edges[1:], strict=False):
        if period.salary != FINAL:
            joins = np.maximum(career.starts, starts)
            serves = joins < np.minimum(career.ends, ends)
            first_served = np.floor(joins + YEARS_TOLERANCE) + 1
            first_year = np.where(serves, np.minimum(first_year, first_served), first_year)
    return np.asarray(first_year)


def _first_period_rules(members: Members, assumptions: Assumptions, field: str) -> Iterator[Rule]:
    first_day = assumptions.periods[0].start
    if not (assumptions.benefits and first_day):
        return
    fault = (
        f"service starts before the first period, which is from {first_day} "
        f"({assumptions.benefits.places[0]}). Clear that date, or add a row above it for earlier service."
    )
    starts = Career.of(members, assumptions).starts
    is_early = starts < years_from_transfer(first_day, assumptions) - YEARS_TOLERANCE
    yield Rule(field, is_early, lambda _: fault)
