"""The page on the ways to pay."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Bar, Bars, Block, Entry, Table, Text
from xlpension._pdf.figures import Figure
from xlpension._top_ups.job.paying import BandsPaid
from xlpension._top_ups.model.words import amount_in_full
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, members_with, source, span_of_ages
from xlpension._top_ups.studies import schedules
from xlpension._top_ups.studies.employer import YearOfCash
from xlpension._top_ups.studies.other_ways import way_label
from xlpension._top_ups.studies.privacy import gives_away, merged_bands, merged_in_order
from xlpension._top_ups.studies.winners import rows_by_label

# Each bar of cash starts at one of these years after the transfer.
_FIRST_YEARS = (1, 2, 6, 11, 21)


def ways_to_pay(facts: Facts) -> Iterator[Block]:
    run = facts.run
    yield Text(_how_paid(facts))
    if run.assumptions.has_way_to_pay:
        yield from _parts(facts)
    sheets = run.paying.sheets
    if age_bands := run.paying.age_bands:
        yield from _bands(facts, age_bands)
        yield from _other_schedules(facts)
    else:
        sheets = [*sheets, "Other ways"]
        if run.members_helped:
            yield from _other_ways(facts)
    yield source(*sheets)


def _how_paid(facts: Facts) -> str:
    run = facts.run
    assumptions = run.assumptions
    if not run.members_helped:
        return "No top-up is paid in this run."
    text = run.paying.how_paid()
    # A limit is given in full, since rounding it could make it untrue.
    if assumptions.minimum_top_up:
        text += f" Every member gets at least {amount_in_full(assumptions, assumptions.minimum_top_up)}."
    if assumptions.maximum_top_up is not None:
        text += f" Nobody gets more than {amount_in_full(assumptions, assumptions.maximum_top_up)}"
        text += "." if run.minimum is None else ", unless their legal minimum needs it."
    if run.minimum is not None and run.paying.is_over_time:
        text += " What a legal minimum needs is always a lump sum."
    return text


def _parts(facts: Facts) -> Iterator[Block]:
    """A table of what is paid over time, what is paid at once and what is short, and a chart of the cash."""
    run = facts.run
    rows: list[list[Entry]] = []
    shows_cash = False
    if run.paying.is_over_time:
        lump_sum = run.split.lump_sum
        extra = np.where(run.split.extra_rate > 0, run.top_up - lump_sum, 0)
        # Both parts are shown or neither is, since one would be found from the other and the total.
        shows_parts = facts.shows_cost and not gives_away(extra) and not gives_away(lump_sum)
        for label, amounts in (("Paid as extra contributions", extra), ("Paid as lump sums", lump_sum)):
            rows.append([label, members_with(amounts), facts.total(amounts) if shows_parts else WITHHELD])
        shows_cash = shows_parts and bool(run.split.extra_rate.any())
    short = "Short of the target"
    if run.confidence:
        short += f", at a confidence of {short_percent(run.confidence)}"
    rows.append([short, members_with(run.shortfall), facts.total(run.shortfall)])
    yield Table(["Part", "Members", f"Worth at the {facts.conversion}"], rows)
    if shows_cash:
        yield _cash(facts)


def _cash(facts: Facts) -> Bars:
    run = facts.run
    at_once, *later = run.studies.yearly_cash

    def in_todays_money(years: Sequence[YearOfCash]) -> float:
        return math.fsum(year.in_todays_money(run.assumptions.price_rise) for year in years)

    bars = []
    if at_once.cash:
        bars.append(Bar(f"At the {facts.conversion}", at_once.cash, facts.money(at_once.cash)))
    for period in _periods(facts, later):
        first = period[0].year
        last = period[-1].year
        label = f"Year {first}" if first == last else f"Years {first} to {last}"
        cash = in_todays_money(period)
        bars.append(Bar(label, cash, facts.money(cash), ink=1))
    total = facts.money(in_todays_money([at_once, *later]))
    title = f"The employer pays {total} over {counted(len(later), 'year')}, if nobody leaves"
    if run.assumptions.leaving_after is not None:
        title += " sooner than assumed"
    return Bars(
        title, [("Cash for the top-ups, in today's money, and not discounted for the fund's return", bars)]
    )


def _periods(facts: Facts, years: Sequence[YearOfCash]) -> list[list[YearOfCash]]:
    """The years of each bar. A period is merged with another if too few members are still paid in it."""
    run = facts.run
    extra_contribution = run.split.extra_rate * run.members.salary

    def is_safe(periods: list[list[YearOfCash]]) -> bool:
        first_year = periods[0][0].year
        is_still_paid = run.career.contributes_until > first_year - 1 + 1e-9
        return not gives_away(extra_contribution * is_still_paid)

    periods: list[list[YearOfCash]] = []
    for year in years:
        if year.year in _FIRST_YEARS:
            periods.append([])
        periods[-1].append(year)
    return [list(chain.from_iterable(merged)) for merged in merged_in_order(periods, is_safe)]


def _bands(facts: Facts, paid: BandsPaid) -> Iterator[Block]:
    run = facts.run
    merged = merged_bands(rows_by_label(paid.band_of.tolist()), facts.private_amounts)
    rows: list[list[Entry]] = []
    for number, (positions, members) in enumerate(merged.items(), 1):
        bands = [paid.bands[position] for position in positions]
        start = None if number == 1 else bands[0].from_age
        end = None if number == len(merged) else paid.bands[positions[-1] + 1].from_age
        has_one_rate = len({band.rate for band in bands}) == 1
        rows.append(
            [
                span_of_ages(start, end),
                short_percent(bands[0].rate) if has_one_rate else "Several",
                Figure(members.size),
                facts.related_cost(run.top_up[members]),
                members_with(run.shortfall[members]),
            ]
        )
    yield Text("The bands", "subheading")
    headings = [
        f"Age at the {facts.conversion}",
        "Extra share of pay",
        "Members",
        "Worth",
        "Short of the target",
    ]
    yield Table(headings, rows)
    if paid.note_on_minimums:
        yield Text(paid.note_on_minimums, "note")
    if len(merged) < len(paid.bands):
        yield Text("Bands with few members or none are merged here. The workbook has every rate.", "note")


def _other_schedules(facts: Facts) -> Iterator[Block]:
    rows: list[list[Entry]] = [
        [
            schedules.DESCRIPTIONS[name],
            facts.related_cost(offer.top_up),
            Figure(offer.short),
            facts.total(offer.shortfall),
        ]
        for name, offer in facts.run.studies.schedules.items()
    ]
    yield Text("Other schedules, for no more money", "subheading")
    yield Table(["Schedule", "Cost", "Members short", "Total shortfall"], rows, marked=0)


def _other_ways(facts: Facts) -> Iterator[Block]:
    rows: list[list[Entry]] = [
        [
            way_label(name, facts.run.words.holding),
            facts.related_cost(way.top_up),
            Figure(way.gainers),
            Figure(way.losers),
        ]
        for name, way in facts.run.studies.other_ways.items()
    ]
    yield Text("Other ways to share the money", "subheading")
    text = "Gains and losses are against the fair share, which is the one proposed."
    if facts.run.minimum is not None:
        text += " Only that, and the model that ignores tax, keep to the legal minimums."
    yield Text(text)
    yield Table(["Way to share", "Cost", "Members who gain", "Members who lose"], rows, marked=0)
