"""The pages on the ways to pay, and on the employer's cost."""

import math
from collections.abc import Iterator

import numpy as np

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Bar, Bars, Block, Entry, Table, Text
from xlpension._pdf.figures import Figure, percent
from xlpension._top_ups.model.bands import Banded
from xlpension._top_ups.model.words import for_how_long
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, counted_in, source, span_of_ages
from xlpension._top_ups.report.pack.privacy import gives_away, merged_bands, merged_in_order
from xlpension._top_ups.report.studies.age_bands import SCHEDULES
from xlpension._top_ups.studies.employer import CONVERSION, OLD_SCHEME, YearOfCash, employer_cost, yearly_cash
from xlpension._top_ups.studies.other_ways import DESCRIPTIONS, other_ways
from xlpension._top_ups.studies.schedules import schedules
from xlpension._top_ups.studies.winners import rows_by_label

# The years after the transfer at which each bar of cash starts.
_PERIODS = (1, 2, 6, 11, 21)


def ways_to_pay(facts: Facts) -> Iterator[Block]:
    sharing, assumptions, paid = facts.sharing, facts.assumptions, facts.sharing.split
    yield Text(_how(facts))
    if assumptions.has_way_to_pay:
        confidence = sharing.comparison.confidence
        surely = f", at a confidence of {short_percent(confidence)}" if confidence else ""
        parts = {f"Short of the target{surely}": sharing.shortfall}
        if assumptions.pays_over_time:
            extra = np.where(paid.extra_rate > 0, sharing.top_up - paid.lump_sum, 0)
            parts = {"Paid as extra contributions": extra, "Paid as lump sums": paid.lump_sum} | parts
        rows: list[list[Entry]] = [
            [label, counted_in(each), facts.total(each)] for label, each in parts.items()
        ]
        # One part would be found from the other and the total.
        if assumptions.pays_over_time and (WITHHELD in (rows[0][2], rows[1][2]) or not facts.shows_cost):
            rows[0][2] = rows[1][2] = WITHHELD
        yield Table(["Part", "Members", f"Worth at the {facts.when}"], rows)
        if assumptions.pays_over_time and paid.extra_rate.any() and rows[0][2] != WITHHELD:
            yield _cash(facts)
    if isinstance(sharing, Banded):
        yield from _bands(facts, sharing)
    elif sharing.helped:
        yield from _other_ways(facts)
    sheets = ["Ways to pay"] * assumptions.has_way_to_pay + ["Age bands" if facts.is_banded else "Other ways"]
    yield source(*sheets)


def _how(facts: Facts) -> str:
    assumptions = facts.assumptions
    if not facts.sharing.helped:
        return "No top-up is paid in this run."
    said = (
        f"Each top-up is one lump sum, paid into the member's fund at the {facts.when}. The other way is "
        "extra contributions, which spread the cost but stop if the member leaves."
    )
    if assumptions.pays_over_time:
        whose = (
            "one share of pay for each band of age" if facts.is_banded else "each member's own share of pay"
        )
        said = (
            f"Top-ups are paid as extra contributions: {whose}, each month {for_how_long(assumptions)}. They "
            "stop if the member leaves."
        )
        said += " Any part that they do not cover is a lump sum." * bool(facts.sharing.split.lump_sum.any())
    # Rounding a limit could make it untrue.
    if assumptions.minimum_top_up:
        said += f" Every member gets at least {assumptions.sign}{assumptions.minimum_top_up:,.15g}."
    if assumptions.maximum_top_up is not None:
        said += f" Nobody gets more than {assumptions.sign}{assumptions.maximum_top_up:,.15g}."
    return said


def _cash(facts: Facts) -> Bars:
    now, *years = yearly_cash(facts.sharing)
    paid, ends = facts.sharing.split, facts.sharing.comparison.pension.career.contributes_until
    monthly = paid.extra_rate * facts.run.roster.members.salary

    def in_todays_money(period: list[YearOfCash]) -> float:
        return math.fsum(each.in_todays_money(facts.assumptions.price_rise) for each in period)

    periods = [
        list(rows)
        for rows in np.split(np.arange(len(years)), [each - 1 for each in _PERIODS[1:]])
        if rows.size
    ]
    merged = merged_in_order(periods, lambda some: not gives_away(monthly * (ends > some[0][0] + 1e-9)))
    bars = [Bar(f"At the {facts.when}", now.cash, facts.money(now.cash))] * bool(now.cash)
    for some in merged:
        period = years[some[0][0] : some[-1][-1] + 1]
        first, last = period[0].year, period[-1].year
        label = f"Year {first}" if first == last else f"Years {first} to {last}"
        bars.append(Bar(label, in_todays_money(period), facts.money(in_todays_money(period)), 1))
    total = facts.money(in_todays_money([now, *years]))
    sooner = " sooner than assumed" * (facts.assumptions.leaving_after is not None)
    title = f"The employer pays {total} over {counted(len(years), 'year')}, if nobody leaves{sooner}"
    return Bars(
        title, [("Cash for the top-ups, in today's money, and not discounted for the fund's return", bars)]
    )


def _bands(facts: Facts, sharing: Banded) -> Iterator[Block]:
    bands, rows = sharing.bands, list[list[Entry]]()
    merged = merged_bands(rows_by_label(sharing.band_of.tolist()), facts.amounts)
    for at, (places, members) in enumerate(merged.items()):
        own = [bands[int(each)] for each in places]
        end = bands[int(places[-1]) + 1].from_age if at < len(merged) - 1 else None
        rate = short_percent(own[0].rate) if len({each.rate for each in own}) == 1 else "Several"
        cost = facts.cost(sharing.top_up[members]) if facts.shows_cost else WITHHELD
        ages = span_of_ages(own[0].from_age if at else None, end)
        rows.append([ages, rate, Figure(members.size), cost, counted_in(sharing.shortfall[members])])
    yield Text("The bands", "subheading")
    yield Table(
        [f"Age at the {facts.when}", "Extra share of pay", "Members", "Worth", "Short of the target"], rows
    )
    if len(merged) < len(bands):
        yield Text("Bands with few members or none are merged here. The workbook has every rate.", "note")
    yield Text("Other schedules, for no more money", "subheading")
    yield Table(
        ["Schedule", "Cost", "Members short", "Total shortfall"],
        [
            [
                SCHEDULES[name],
                facts.cost(each.top_up) if facts.shows_cost else WITHHELD,
                Figure(each.short),
                facts.total(each.shortfall),
            ]
            for name, each in schedules(sharing).items()
        ],
        0,
    )


def _other_ways(facts: Facts) -> Iterator[Block]:
    yield Text("Other ways to share the money", "subheading")
    yield Text("Gains and losses are against the fair share, which is the one proposed.")
    yield Table(
        ["Way to share", "Cost", "Members who gain", "Members who lose"],
        [
            [
                DESCRIPTIONS[name].replace("transfer value", facts.run.words.holding),
                facts.cost(way.top_up) if facts.shows_cost else WITHHELD,
                Figure(way.gainers),
                Figure(way.losers),
            ]
            for name, way in other_ways(facts.sharing, facts.run.roster.offered).items()
        ],
        0,
    )


def employer(facts: Facts) -> Iterator[Block]:
    assumptions, figures = facts.assumptions, employer_cost(facts.sharing).by_member
    exits = (
        "They allow for the rates of leaving given."
        if assumptions.exits
        else "They allow for no rates of leaving, or of death before retirement."
    )
    yield Text(
        f"These are values at the {facts.when}, for all the years ahead, discounted at "
        f"{short_percent(assumptions.valuation_discount)}. {exits} Both sides include what members pay "
        "themselves, and leave out expenses."
    )
    old, new = (np.sum([figures[name] for name in side], axis=0) for side in (OLD_SCHEME, CONVERSION))
    if gives_away(old) or gives_away(new):
        yield Text("They are withheld, since they would give away a member's own.", "notice")
        return
    saving = float(figures["saving"].sum())
    bars = [
        Bar(label, float(each.sum()), facts.total(each), ink)
        for ink, (label, each) in enumerate({"Keeping the old scheme": old, f"The {facts.when}": new}.items())
    ]
    title = (
        f"The {facts.when} costs {facts.money(abs(saving))} {'less' if saving >= 0 else 'more'} than "
        "keeping the old scheme"
    )
    yield Bars(title, [("With the top-ups and all future service", bars)])
    kept = "frozen benefits" if assumptions.freezes else "transfer values"
    parts = {
        f"Past service: the liability, or {kept}": (figures["projected_liability"], figures["past_service"]),
        "Future service: benefits, or contributions": (
            figures["future_service"],
            figures["fund_contributions"],
        ),
        "Top-ups": (np.zeros(1), figures["lump_sums"] + figures["extra_contributions"]),
    }
    rows = [[label, *map(facts.total, sides)] for label, sides in parts.items()]
    if facts.shows_cost and not any(WITHHELD in row for row in rows):
        yield Table(["Part", "The old scheme", f"The {facts.when}"], rows)
        if assumptions.pays_over_time:
            yield Text(
                "Extra contributions are discounted here as every other cost is, so their total differs "
                "from the first page's.",
                "note",
            )
    if (pay := figures["pay_next_year"]).any() and not gives_away(pay):
        old_rate, fund, extra = (
            percent(figures[name].sum() / pay.sum(), 1)
            for name in ("projected_next_year", "fund_next_year", "extra_next_year")
        )
        more = f", and {extra} in extra contributions" * (
            extra.value > 0 and not gives_away(figures["extra_next_year"])
        )
        yield Text(f"Next year the old scheme would cost {old_rate} of pay. The new fund costs {fund}{more}.")
    yield source("Employer")
