"""Refuse a member whom one of the basis's tables does not reach."""

import math
from collections.abc import Iterator

import numpy as np

from xlpension._inputs.cells.rules import Rule, in_table
from xlpension._inputs.lists.table import Table
from xlpension._top_ups.inputs.member_headings import AGE_FIELDS, SERVICE_FIELDS
from xlpension._top_ups.inputs.scheme import youngest_life
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.benefit import period_starts, years_from_transfer
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.fund import HAAS_YEARS
from xlpension._top_ups.model.members import Members
from xlpension._top_ups.model.payments import spouse_age
from xlpension._top_ups.model.scheme_tables import FINAL


def rules_of_reach(table: Table, members: Members, assumptions: Assumptions) -> Iterator[Rule]:
    if assumptions.life_tables:
        yield from _life_table_rules(table, members, assumptions)
    if (improvement := assumptions.improvement) and "retirement_age" in table.columns:
        youngest = np.floor(members.retirement_age - youngest_life(assumptions))
        yield Rule(
            "retirement_age",
            youngest < improvement.first_age,
            lambda at: f"{improvement.source} has no age {youngest[at]:g}, which this needs. Add it.",
        )
    ages = table.first_of(AGE_FIELDS) or "years_to_retirement"
    service = table.first_of(SERVICE_FIELDS) or SERVICE_FIELDS[-1]
    yield from rules_of_the_scheme(members, assumptions, ages, service)


def rules_of_the_scheme(
    members: Members, assumptions: Assumptions, ages: str, service: str
) -> Iterator[Rule]:
    """`ages` and `service` are the fields that give them."""
    # With no date to place the periods by, the run is refused already.
    if assumptions.transfer_date or len(assumptions.periods) == 1:
        yield from _scale_rules(members, assumptions, ages)
    if assumptions.transfer_date and assumptions.benefits and (first := assumptions.periods[0].start):
        fault = (
            f"service starts before the first period, which is from {first} "
            f"({assumptions.benefits.places[0]}). "
            "Clear that date, or add a row above it for earlier service."
        )
        starts = Career.of(members, assumptions).starts
        is_early = starts < years_from_transfer(first, assumptions) - YEARS_TOLERANCE
        yield Rule(service, is_early, lambda _: fault)


def _scale_rules(members: Members, assumptions: Assumptions, field: str) -> Iterator[Rule]:
    if not (scale := assumptions.salary_scale):
        return
    career, periods = Career.of(members, assumptions), assumptions.periods
    looks_back = assumptions.averaging_years if assumptions.has_final_salary else 1
    last_pay = 0 if assumptions.freezes or assumptions.transfer_basis == "accrued" else career.leaves
    earliest = np.minimum(
        last_pay - max(looks_back, 1 if assumptions.has_tax_tables else HAAS_YEARS) + 1, 0.0
    )
    edges = [*period_starts(assumptions), math.inf]
    for period, starts, ends in zip(periods, edges, edges[1:], strict=False):
        if period.salary != FINAL:
            joins = np.maximum(career.starts, starts)
            serves = joins < np.minimum(career.ends, ends)
            earliest = np.where(serves, np.minimum(earliest, np.floor(joins + YEARS_TOLERANCE) + 1), earliest)
    low, high = (
        np.floor(career.age + earliest + YEARS_TOLERANCE),
        np.ceil(career.age + career.leaves - YEARS_TOLERANCE),
    )
    yield Rule(
        field,
        ((low < scale.first_age) | (high > scale.last_age)) & (members.salary > 0),
        lambda at: (
            f"this member's pay is needed from age {low.flat[at]:g} to {high.flat[at]:g}, but "
            f"{scale.source} has ages {scale.first_age} to {scale.last_age}. Add the missing ages to it."
        ),
    )


def _life_table_rules(table: Table, members: Members, assumptions: Assumptions) -> list[Rule]:
    """The basis's own retirement age has been checked, and these are the ages that differ from it."""
    rules, field = [], table.first_of(AGE_FIELDS)
    fault = "the spouse would be younger than the life table's first age. Give the missing ages."
    for share in (0, 1):
        lives, applies = assumptions.life_table(share), members.male != 1 - share
        if field:
            is_late = ~(members.age_at_retirement <= members.retirement_age)
            rules.append(in_table(field, members.age_at_retirement, lives, applies & is_late))
        if "retirement_age" in table.columns:
            rules.append(in_table("retirement_age", members.retirement_age, lives, applies))
            first = assumptions.life_table(1 - share).first_age
            is_too_young = members.retirement_age + spouse_age(assumptions, 0, share) < first
            rules.append(
                Rule(
                    "retirement_age", is_too_young & applies & (assumptions.spouse_share > 0), lambda _: fault
                )
            )
    return rules
