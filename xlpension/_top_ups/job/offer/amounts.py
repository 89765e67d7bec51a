"""A run's results as an offer fixes them."""

import math
from datetime import date

import numpy as np

from xlpension._base.arrays import Floats, Positions
from xlpension._base.progress import part, stage
from xlpension._offers.offer import RATE_DECIMALS, Amounts, Cents, Needs, Terms
from xlpension._top_ups.inputs.member_facts import as_date
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.anniversaries import YEARS_TOLERANCE, days_after
from xlpension._top_ups.model.cents import limits, nearest_cent, whole_cents
from xlpension._top_ups.model.extra import extra_career

# The higher levels are about this far apart, or further if there would be more than so many steps.
_LEVEL_STEP = 0.0025
_MOST_STEPS = 12


def terms_of(run: Run) -> Terms:
    assumptions = run.assumptions
    _, cap = limits(assumptions)
    return Terms(
        reply_by=run.offer_terms.reply_by,
        no_reply=run.offer_terms.no_reply,
        is_voluntary=run.offer_terms.is_voluntary,
        transfer_date=assumptions.transfer_day,
        conversion=assumptions.conversion,
        pay_as=assumptions.pay_as,
        basis=run.basis_name,
        level=float(run.stated_level),
        target=run.target,
        budget=run.budget,
        confidence=run.confidence,
        maximum_top_up=cap if math.isfinite(cap) else None,
        sign=assumptions.sign,
        employer=run.letterhead.employer,
    )


def amounts_of(run: Run) -> Amounts:
    roster = run.roster
    top_up = _in_cents(run.top_up)
    extra_rate = run.split.extra_rate.round(RATE_DECIMALS)
    has_rate = extra_rate > 0
    extra_years = np.where(has_rate, extra_career(run.career).ends, 0.0)
    return Amounts(
        ids=list(roster.ids),
        names=[""] * run.member_count if roster.names is None else list(roster.names),
        top_up=top_up,
        # A top-up of a few cents can round to no rate at all, and is then a lump sum.
        lump_sum=np.where(has_rate, _in_cents(run.split.lump_sum), top_up),
        extra_rate=extra_rate,
        extra_years=extra_years,
        extra_until=_last_days(run, extra_years),
        transfer_value=_in_cents(np.broadcast_to(run.transfer_value, top_up.shape)),
    )


def _in_cents(amounts: Floats) -> Cents:
    return whole_cents(amounts).astype(np.int64)


def _last_days(run: Run, years: Floats) -> list[date | None]:
    """The last day of so many years from the transfer. Those that end at retirement go by the birthday."""
    transfer_date = run.assumptions.transfer_day
    if transfer_date is None or not years.any():
        return [None] * len(years)
    born = run.roster.facts.date_of_birth
    ends_on_a_birthday = ~np.isnan(born) & (np.abs(years - run.members.years_to_retirement) < YEARS_TOLERANCE)
    ends = days_after(
        np.where(ends_on_a_birthday, born, transfer_date.toordinal()),
        np.where(ends_on_a_birthday, run.members.age_at_retirement, years),
    )
    last_days = np.maximum(ends - 1, transfer_date.toordinal())
    return [as_date(day) if is_paid else None for day, is_paid in zip(last_days, years > 0, strict=True)]


def higher_levels(terms: Terms) -> Floats:
    """Even steps from the offer's level to its target. There are none if the two are the same."""
    if terms.level >= terms.target:
        return np.empty(0)
    steps = min(math.ceil((terms.target - terms.level) / _LEVEL_STEP), _MOST_STEPS)
    return np.linspace(terms.level, terms.target, steps + 1)


def needs_of(run: Run, levels: Floats, positions: Positions) -> Needs:
    """The needs of the members at these positions, but for any whom no higher level would give more."""
    if not (levels.size and positions.size):
        return Needs(levels, [], np.empty((0, levels.size)))
    comparison = run.comparison
    if positions.size < run.member_count:
        comparison = comparison.changed(run.members[positions])
    with stage("Valuing higher levels"), part(1 / levels.size):
        amounts = nearest_cent(np.column_stack([comparison.gap(level) for level in levels.tolist()]))
    _, cap = limits(run.assumptions)
    could_rise = whole_cents(np.minimum(amounts[:, -1], cap)) > whole_cents(run.top_up[positions])
    return Needs(levels, list(run.roster.ids[positions[could_rise]]), amounts[could_rise])
