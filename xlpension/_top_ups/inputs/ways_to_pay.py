"""Refuse or doubt a way to pay, or a table of exits, that does not suit the members."""

from collections.abc import Iterator

import numpy as np

from xlpension._base.errors import Findings
from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._top_ups.inputs.members import Roster
from xlpension._top_ups.inputs.scheme import youngest_life
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE, whole_years
from xlpension._top_ups.model.assumptions import (
    AGE_BANDS,
    EARLY,
    FOR_EXITS,
    TO_SPOUSE,
    UNREDUCED,
    Assumptions,
)
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.career import Career
from xlpension._top_ups.model.exits import CAUSES
from xlpension._top_ups.model.sharing import SAME_CHANCE, Sharing


def check_members(roster: Roster, assumptions: Assumptions, findings: Findings) -> None:
    """For members who were read without a fault."""
    if not (assumptions.pay_as == AGE_BANDS or assumptions.exits):
        return
    career = Career.of(roster.members, assumptions)
    if roster.past_retirement is None:
        findings.warnings.append(
            f"{roster.table.grid.title} has no ages or dates of birth, so each member's age is taken as "
            "their retirement age less the time to it. Add a column if that is not so."
        )
    findings.problems.extend(_outside_the_bands(roster, career))
    findings.problems.extend(_too_young_for_a_pension(career))
    if exits := assumptions.exits:
        is_outside = (whole_years(career.age) < exits.first_age) | (
            career.age + career.leaves > exits.last_age + 1 + YEARS_TOLERANCE
        )
        doubt = (
            f"{exits.source} has ages {exits.first_age} to {exits.last_age}, so at other ages nobody leaves."
        )
        roster.warn(
            is_outside & (career.leaves > 0), f"{doubt} Add the ages that these members reach", findings
        )


def _outside_the_bands(roster: Roster, career: Career) -> Iterator[str]:
    if not (bands := career.assumptions.bands):
        return
    ages = whole_years(career.age)
    for place, is_out, cure in (
        (bands.first_place, ages < bands.ages[0], f"Start the first band at {ages.min():g} or lower."),
        (bands.end_place, ages >= bands.end, "Give the last band no end."),
    ):
        if is_out.any():
            grid = roster.table.grid
            who = f"{counted(int(is_out.sum()))} ({grid.title}, {grid.name_rows(roster.rows[is_out])})"
            yield f"{place}: the bands leave out {who}. {cure}"


def _too_young_for_a_pension(career: Career) -> Iterator[str]:
    """A pension that starts on an exit needs the life table from that age."""
    assumptions, is_active = career.assumptions, career.leaves > 0
    if not (assumptions.exits and assumptions.life_tables and is_active.any()):
        return
    firsts = [assumptions.life_table(share).first_age for share in (0, 1)]
    first = max(*firsts, assumptions.improvement.first_age if assumptions.improvement else 0)
    youngest = max(int(whole_years(career.age[is_active]).min()), 0)
    for cause, name, rates in zip(
        CAUSES, FOR_EXITS, assumptions.exits.on_birthday + assumptions.exits.within_year, strict=True
    ):
        ages = youngest + np.flatnonzero(rates[youngest:])[:1] - youngest_life(assumptions)
        if getattr(assumptions, name) in (EARLY, UNREDUCED, TO_SPOUSE) and (ages < first).any():
            yield (
                f"{assumptions.exits.source}: a pension on {cause} needs rates of death, and any "
                f"improvement, from age {int(ages[0])}, but they start at {first}. Give the younger ages, "
                f"or change {name}."
            )


def doubt_payments(roster: Roster, sharing: Sharing, findings: Findings) -> None:
    """Whoever cannot be paid as asked is named."""
    comparison = sharing.comparison
    if not comparison.assumptions.has_way_to_pay:
        return
    if isinstance(sharing, Banded):
        doubt = "there is no pay to come, so the bands pay nothing and these members are listed as short"
        roster.warn((sharing.pricing.worth == 0) & (sharing.shortfall > 0), doubt, findings)
        table = comparison.assumptions.bands
        if (
            sharing.budget is None
            and table
            and np.isnan(table.rates).any()
            and sharing.total > sharing.fair.total
        ):
            findings.warnings.append(
                f"{table.source}: the rates given cost more than the fair top-ups, so nothing was left for "
                "the blank ones. Give a budget to spend more."
            )
    elif comparison.confidence and comparison.is_simulated and comparison.assumptions.pays_over_time:
        is_paid_enough = sharing.top_up >= comparison.cents_needed(sharing.level) / 100
        is_unsure = is_paid_enough & (sharing.chance < comparison.confidence - SAME_CHANCE)
        doubt = (
            "paid as contributions, the top-up's chance of the level is under "
            f"{short_percent(comparison.confidence)}"
        )
        roster.warn(is_unsure, doubt, findings)
    doubt = "the extra rate is over 100% of pay. Set extra_rate_cap to hold it down"
    roster.warn(sharing.split.extra_rate > 1, doubt, findings)
