"""Every reason to refuse one member whose cells were read without a fault.

`allocate` names the row and the cure. `compare` only asks who is refused, to know whether a step between two
files can be valued. In each function, `columns` are the fields that the file gives, so that a rule can name
the cell to mend.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from xlpension._base.quantity import RATE_TOLERANCE, short_percent
from xlpension._inputs.cells import Marks
from xlpension._inputs.cells.rules import Rule
from xlpension._top_ups.inputs.basis_checks import PARTS_OF_A_CONTRIBUTION
from xlpension._top_ups.inputs.member_facts import Ages, MemberFacts, Timing, as_date
from xlpension._top_ups.inputs.member_headings import AGE
from xlpension._top_ups.inputs.member_reach import rules_of_reach
from xlpension._top_ups.model.assumptions import GROWTH_RATES, MOVES_WITH, Assumptions
from xlpension._top_ups.model.liability import whole_career
from xlpension._top_ups.model.members import MEMBER_QUANTITIES, Members, anyone_has


def refused_members(
    facts: MemberFacts, timing: Timing, members: Members, assumptions: Assumptions, columns: Collection[str]
) -> Marks:
    """Who breaks any rule. The reader applies the same three groups, each as soon as it has their columns."""
    rules = chain(
        age_rules(timing.ages, assumptions, columns),
        service_rules(facts, timing, assumptions, columns),
        valuation_rules(members, [assumptions], columns),
    )
    is_refused = np.zeros_like(facts.is_deferred)
    for rule in rules:
        is_refused |= rule.broken
    return is_refused


def age_rules(ages: Ages, assumptions: Assumptions, columns: Collection[str]) -> Iterator[Rule]:
    """A date of birth must give a possible age at the transfer."""
    born = ages.born
    if not (assumptions.transfer_date and anyone_has(born.days)):
        return
    cure = f"Ages must be from {AGE.low} to {AGE.high}: check the date."
    yield Rule(
        "national_id" if "national_id" in columns else "date_of_birth",
        (born.years < AGE.low) | (born.years > AGE.high),
        lambda member: f"{as_date(born.days[member])} gives an age of {born.years[member]:.1f}. {cure}",
    )


def service_rules(
    facts: MemberFacts, timing: Timing, assumptions: Assumptions, columns: Collection[str]
) -> Iterator[Rule]:
    """A date of joining, or service to date, must fit the member's age and give a possible service."""
    age = timing.ages.at_transfer
    to_date = timing.service.to_date
    service = timing.service.at_retirement
    if not anyone_has(to_date):
        return
    if assumptions.transfer_date:
        yield from _joining_rules(timing, assumptions.transfer_date)
    field = "date_joined" if "date_joined" in columns else "service_to_date"
    most = MEMBER_QUANTITIES["service"].high
    yield Rule(field, service == 0, lambda _: "it gives no service. Check it.")
    yield Rule(
        field,
        (service > most) & ~(to_date > age),
        lambda member: (
            f"it gives {service[member]:.1f} years of service, and the most is {most:g}. Check it."
        ),
    )
    yield Rule(field, facts.service_to_date > age, lambda _: "it is more than the member's age. Check both.")


def _joining_rules(timing: Timing, transfer_date: str) -> Iterator[Rule]:
    born = timing.ages.born
    joined = timing.service.joined

    def after_the_transfer(member: int) -> str:
        return f"{as_date(joined.days[member])} is after the transfer on {transfer_date}. Check it."

    def before_the_birth(member: int) -> str:
        birth = as_date(born.days[member])
        return f"{as_date(joined.days[member])} is before the birth on {birth}. Check both."

    yield Rule("date_joined", joined.years < 0, after_the_transfer)
    yield Rule("date_joined", joined.days < born.days, before_the_birth)


def valuation_rules(
    members: Members, assumption_sets: Sequence[Assumptions], columns: Collection[str]
) -> Iterator[Rule]:
    """The members must suit the scheme's rules and tables, in the run and in each of its scenarios."""
    yield from _early_retirement_rules(members, assumption_sets)
    yield from _contribution_rules(members, assumption_sets)
    yield from _first_faults_of_reach(members, assumption_sets, columns)


def _early_retirement_rules(members: Members, assumption_sets: Sequence[Assumptions]) -> Iterator[Rule]:
    own_age = members.retirement_age
    if not anyone_has(own_age):
        return
    reductions = {
        (assumptions.early_reduction, period.normal_retirement_age or 0)
        for assumptions in assumption_sets
        for period in assumptions.periods
    }
    loses_all = np.any([yearly * (normal_age - own_age) >= 1 for yearly, normal_age in reductions], axis=0)
    fault = "is so early that early_reduction takes the whole pension. Check both."
    yield Rule("retirement_age", loses_all, lambda member: f"{own_age[member]:g} {fault}")


def _contribution_rules(members: Members, assumption_sets: Sequence[Assumptions]) -> Iterator[Rule]:
    """A member's own rate must hold the cost of cover, and the part that they pay themselves."""
    own_rate = members.own_contribution_rate
    if not anyone_has(own_rate):
        return
    parts = {
        name: max(getattr(assumptions, name) or 0.0 for assumptions in assumption_sets)
        for name in PARTS_OF_A_CONTRIBUTION
    }
    name = max(parts, key=lambda name: parts[name])
    contributes = whole_career(members, assumption_sets[0]).contributes_until > 0

    def fault(member: int) -> str:
        return (
            f"{short_percent(own_rate[member])} is under the {name} of {short_percent(parts[name])}, which "
            "is part of it. Give the whole rate, of the member and the employer together."
        )

    yield Rule("own_contribution_rate", contributes & (own_rate < parts[name] - RATE_TOLERANCE), fault)


def _first_faults_of_reach(
    members: Members, assumption_sets: Sequence[Assumptions], columns: Collection[str]
) -> Iterator[Rule]:
    """A member whom several tables do not reach is told only of the first."""
    # Most scenarios differ only in rates, which no table's reach depends on, so those are checked as one.
    no_rates: dict[str, Any] = dict.fromkeys((*GROWTH_RATES, *MOVES_WITH), 0.0)
    distinct_sets = dict.fromkeys(replace(assumptions, **no_rates) for assumptions in assumption_sets)
    has_fault = np.zeros(len(members.salary), bool)
    for assumptions in distinct_sets:
        for rule in rules_of_reach(members, assumptions, columns):
            yield replace(rule, broken=rule.broken & ~has_fault)
            has_fault |= rule.broken
