"""The pages on who wins and loses, and on the members' risk."""

from collections.abc import Iterator, Sequence

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Bar, Bars, Block, Entry, Table, Text
from xlpension._pdf.figures import Figure, at_least, clipped, percent
from xlpension._top_ups.job.conclusions import HELD_FIXED, chance_of_the_level
from xlpension._top_ups.model.words import on_leaving
from xlpension._top_ups.report.pack.facts import Facts, members_with, source
from xlpension._top_ups.report.studies.groups import GROUPS_SHEET
from xlpension._top_ups.studies.groups import Group
from xlpension._top_ups.studies.privacy import FEWEST_IN_A_GROUP


def winners(facts: Facts) -> Iterator[Block]:
    run = facts.run
    below = int(run.studies.outcomes[None].is_below_target[run.is_affected].sum())
    affected = "" if run.members_affected == run.member_count else " affected"
    if below == run.members_affected:
        who = f"everyone{affected}"
    elif below == 0:
        who = "nobody"
    else:
        who = f"{below:,} of the {counted(run.members_affected)}{affected}"
    for_a_leaver = "what the old scheme would have kept for a leaver"
    if run.assumptions.pays_actuarial_interest:
        for_a_leaver = on_leaving(run.assumptions)
    yield Text(
        f"If members stay until they retire and the fund earns as assumed, {who} would be below the target "
        f"of {facts.target}. The tables are for that case. A member who leaves early is set against "
        f"{for_a_leaver}."
    )
    yield _leaving(facts)
    groups = facts.groups
    yield _table(facts, f"Age at the {facts.conversion}", groups.by_age, has_money=True)
    yield from _table_or_note(facts, "Sex", groups.by_sex, run.roster.sex_labels, has_money=False)
    yield from _table_or_note(facts, "Group", groups.by_group, run.roster.group_labels, has_money=True)
    yield from facts.left_out("the tables")
    if not run.has_ages:
        yield Text("The file has no ages, so each is the retirement age less the time to it.", "note")
    yield source("Winners", GROUPS_SHEET)


def _leaving(facts: Facts) -> Bars:
    """A chart of the number below the target in each case or, if that never changes, of the mean level."""
    tallies = {
        f"leave after {counted(years, 'year')}" if years else "stay": outcome.overall
        for years, outcome in facts.run.studies.outcomes.items()
    }
    counts = {case: tally.below_target for case, tally in tallies.items()}
    worst_case = max(counts, key=lambda case: counts[case])
    most = counts[worst_case]
    if min(counts.values()) < most:
        bars = [Bar(f"If all {case}", count, Figure(count)) for case, count in counts.items()]
        title = f"The number below the target is highest if members {worst_case}: {most:,}"
        return Bars(title, [("Members below the target", bars)])
    bars = [
        Bar(f"If all {case}", tally.mean_level, percent(tally.mean_level)) for case, tally in tallies.items()
    ]
    who = counted(most) if most else "nobody"
    return Bars(
        f"Staying or leaving, {who} would be below the target", [("Average level of all members", bars)]
    )


def _table_or_note(
    facts: Facts, noun: str, groups: Sequence[Group], labels: Sequence[str], has_money: bool
) -> Iterator[Block]:
    """A table of the groups, or a note if the members' `labels` differ but all had to be merged."""
    if len(groups) > 1:
        yield _table(facts, noun, groups, has_money)
    elif len(set(labels)) > 1:
        yield Text(
            f"There is no table by {noun.lower()}, since it could give away a member's figures.", "note"
        )


def _table(facts: Facts, noun: str, groups: Sequence[Group], has_money: bool) -> Table:
    """How each group fares if its members stay."""
    staying = facts.run.studies.outcomes[None]
    shows_money = has_money and facts.shows_cost
    headings = [noun, "Members"]
    if shows_money:
        headings += ["Helped", "Top-ups"]
    headings += ["Average level", "Below target"]
    lines = []
    for group in groups:
        line: list[Entry] = [clipped(group.label), Figure(group.members.size)]
        if shows_money:
            line += [members_with(facts.run.top_up[group.members]), facts.top_ups_of(group)]
        tally = staying.tally(group.members)
        lines.append([*line, percent(tally.mean_level), Figure(tally.below_target)])
    return Table(headings, lines)


def risk(facts: Facts) -> Iterator[Block]:
    run = facts.run
    assumptions = run.assumptions
    yield Text(
        "The old scheme promised a pension. The new fund pays whatever its investments earn, so members "
        "carry that risk. They share the same markets, and tend to fall short together."
    )
    if not assumptions.fund_volatility:
        yield Text(
            "This run takes the fund's return to be certain, so it does not measure that risk.", "notice"
        )
        return
    yield _chart_of_markets(facts)
    yield Text(
        f"Of {assumptions.paths:,} simulated markets, 1 in 20 leaves a member worse off than the bad one, "
        "and 1 in 20 better off than the good one. A year's return has a volatility of "
        f"{short_percent(assumptions.fund_volatility)}."
    )
    yield Text(HELD_FIXED, "notice")
    yield Text("What a surer result would cost", "subheading")
    yield Text(" ".join(_on_chances(facts)))
    rows: list[list[Entry]] = [
        [short_percent(confidence), facts.total(assurance.top_up), members_with(assurance.top_up)]
        for confidence, assurance in run.studies.confidence_costs.items()
    ]
    yield Table(["Chance for each member", "Cost", "Members helped"], rows)
    yield source("Risk", "Winners", GROUPS_SHEET)


def _chart_of_markets(facts: Facts) -> Block:
    markets = facts.run.market_levels
    in_a_bad_market = facts.by_age.means(markets["bad"])
    worst_ages = min(in_a_bad_market, key=lambda ages: in_a_bad_market[ages])
    who = "members average"
    if len(in_a_bad_market) > 1:
        who = f"members aged {worst_ages.lower()} fare worst, and average"
    return facts.by_age.chart(
        f"In a bad market, {who} {percent(in_a_bad_market[worst_ages])}",
        {f"{market.capitalize()} market": levels for market, levels in markets.items()},
    )


def _on_chances(facts: Facts) -> Iterator[str]:
    run = facts.run
    level = at_least(run.level)
    chance = chance_of_the_level(run)
    # A chance to the nearest point is given only as the mean of a group.
    if chance.members >= FEWEST_IN_A_GROUP:
        mean = percent(chance.value)
        yield f"For {chance.whose}, the chance of reaching a level of {level} averages {mean}."
    else:
        yield f"The level is {level}."
    if run.confidence:
        yield f"The whole membership reaches {level} together in {percent(run.chance_together)} of markets."
    cap = "" if run.assumptions.maximum_top_up is None else ", as far as the cap allows"
    yield f"These lump sums would give each member a set chance of that level{cap}."
