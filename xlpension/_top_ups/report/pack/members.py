"""The pages on who wins and loses, and on the members' risk."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlpension._base.arrays import Positions
from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Bar, Bars, Block, Entry, Table, Text
from xlpension._pdf.figures import Figure, at_least, clipped, percent
from xlpension._top_ups.report.pack.facts import Facts, counted_in, source
from xlpension._top_ups.report.pack.privacy import FEWEST_IN_A_GROUP, merged_groups
from xlpension._top_ups.studies.confidence import assurances
from xlpension._top_ups.studies.winners import rows_by_label


def winners(facts: Facts) -> Iterator[Block]:
    run, stay = facts.run, facts.run.outcomes[None]
    below = int(stay.is_below_target.sum())
    who = {0: "nobody", facts.count: "everyone"}.get(below, f"{below:,} of the {counted(facts.count)}")
    yield Text(
        f"If members stay until they retire and the fund earns as assumed, {who} would be below the target "
        f"of {facts.target}. The tables are for that case. A member who leaves early is set against what "
        "the old scheme would have kept for a leaver."
    )
    yield _leaving(facts)
    yield _table(facts, f"Age at the {facts.when}", list(facts.ages.items()), has_money=True)
    for noun, labels in (("Sex", run.roster.sex_labels), ("Group", run.roster.group_labels)):
        has_money = noun == "Group"
        parts = merged_groups(rows_by_label(labels), facts.amounts if has_money else None)
        if len(parts) > 1:
            yield _table(facts, noun, parts, has_money)
        elif len(set(labels)) > 1:
            yield Text(f"There is no table by {noun.lower()}, since its groups are too small.", "note")
    if run.roster.past_retirement is None:
        yield Text("The file has no ages, so each is the retirement age less the time to it.", "note")
    yield source("Winners", "Totals")


def _leaving(facts: Facts) -> Bars:
    cases = {
        f"leave after {counted(years, 'year')}" if years else "stay": each.overall
        for years, each in facts.run.outcomes.items()
    }
    counts = {case: each.below_target for case, each in cases.items()}
    most = max(counts, key=counts.__getitem__)
    if min(counts.values()) < counts[most]:
        bars = [Bar(f"If all {case}", count, Figure(count)) for case, count in counts.items()]
        title = f"The number below the target is highest if members {most}: {counts[most]:,}"
        return Bars(title, [("Members below the target", bars)])
    bars = [Bar(f"If all {case}", each.mean_level, percent(each.mean_level)) for case, each in cases.items()]
    who = counted(counts[most]) if counts[most] else "nobody"
    return Bars(f"Staying or leaving, {who} would be below the target", [("Average level", bars)])


def _table(facts: Facts, noun: str, parts: Sequence[tuple[str, Positions]], has_money: bool) -> Table:
    stay, top_up, shows_cost = facts.run.outcomes[None], facts.sharing.top_up, has_money and facts.shows_cost
    lines = list[list[Entry]]()
    for label, rows in parts:
        money: list[Entry] = [counted_in(top_up[rows]), facts.cost(top_up[rows])] if shows_cost else []
        tally = stay.tally(rows)
        lines.append(
            [clipped(label), Figure(rows.size), *money, percent(tally.mean_level), Figure(tally.below_target)]
        )
    return Table(
        [noun, "Members", *["Helped", "Top-ups"] * shows_cost, "Average level", "Below target"], lines
    )


def risk(facts: Facts) -> Iterator[Block]:
    sharing, assumptions = facts.sharing, facts.assumptions
    yield Text(
        "The old scheme promised a pension. The new fund pays whatever its investments earn, so members "
        "carry that risk. They share the same markets, and tend to fall short together."
    )
    if not assumptions.fund_volatility:
        yield Text(
            "This run takes the fund's return to be certain, so it does not measure that risk.", "notice"
        )
        return
    levels = sharing.market_levels
    bad = facts.means_by_age(levels["bad"])
    age = min(bad, key=bad.__getitem__)
    who = "members average" if len(bad) == 1 else f"members aged {age.lower()} fare worst, and average"
    yield facts.levels_by_age(
        f"In a bad market, {who} {percent(bad[age])}",
        {f"{name.capitalize()} market": each for name, each in levels.items()},
    )
    yield Text(
        f"Of {assumptions.paths:,} simulated markets, 1 in 20 leaves a member worse off than the bad one, "
        "and 1 in 20 better off than the good one. A year's return has a volatility of "
        f"{short_percent(assumptions.fund_volatility)}. Nothing else is taken to be uncertain."
    )
    yield Text("What a surer result would cost", "subheading")
    level, helped = at_least(sharing.level), sharing.top_up > 0
    said = f"The level is {level}. "
    if np.count_nonzero(helped) >= FEWEST_IN_A_GROUP or not sharing.helped:
        who = "Members who get a top-up" if sharing.helped else "Members"
        chance = percent(sharing.chance[helped if sharing.helped else ~helped].mean())
        said = f"{who} have an average chance of {chance} of reaching a level of {level}. "
    if sharing.comparison.confidence:
        said += (
            f"The whole membership reaches {level} together in {percent(sharing.chance_together)} of "
            "markets. "
        )
    cap = ", as far as the cap allows" * (assumptions.maximum_top_up is not None)
    yield Text(f"{said}These lump sums would give each member a set chance of that level{cap}.")
    yield Table(
        ["Chance for each member", "Cost", "Members helped"],
        [
            [short_percent(chance), facts.cost(each.top_up), counted_in(each.top_up)]
            for chance, each in assurances(sharing).items()
        ],
    )
    yield source("Risk", "Winners")
