"""The first page, which can be read in a minute."""

from collections.abc import Iterator

from xlpension._base.plurals import counted, plural
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Block, Dots, Text, Tile
from xlpension._pdf.figures import at_least, percent
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, source
from xlpension._top_ups.studies.privacy import FEWEST_IN_A_GROUP, gives_away


def asked(facts: Facts) -> Text:
    """The decision that the board is asked to take, and what it achieves."""
    run = facts.run
    to_approve = f"The board is asked to approve {run.paying.top_ups_noun}"
    if not run.members_helped:
        opening = f"The board is asked to note that the {facts.conversion} is to have no top-ups."
    elif facts.shows_cost:
        opening = f"{to_approve} worth {_roughly(facts, run.total)}."
    else:
        opening = f"{to_approve}, as the workbook lists them."
    return Text(f"{opening} {_outcome(facts)}", "lead")


def _roughly(facts: Facts, amount: float) -> str:
    """The amount to three digits, with "about" before it unless that is exact."""
    is_exact = amount == float(f"{amount:.3g}") == round(amount)
    return facts.money(amount) if is_exact else f"about {facts.money(amount)}"


def _outcome(facts: Facts) -> str:
    run = facts.run
    of_what = f"of the {run.words.pension}"
    if run.confidence:
        of_what += f", in {short_percent(run.confidence)} of simulated markets"
    # Among so few members, the level that a budget buys would give away their own figures.
    if run.budget_binds and not facts.has_groups:
        return f"The budget does not stretch to the target, which is {facts.target} {of_what}."
    who = _who_is(run.member_count - run.paying.members_under_level, run.member_count)
    projected = "then projected" if run.members_helped else "projected"
    return f"{who} {projected} to have at least {at_least(run.level)} {of_what}."


def _who_is(some: int, member_count: int) -> str:
    if some == member_count:
        return "Every member is"
    if some == 0:
        return "No member is"
    return f"{some:,} of the {counted(member_count)} {'is' if some == 1 else 'are'}"


def tiles(facts: Facts) -> list[Tile]:
    return [_cost(facts), _helped(facts), _risk(facts)]


def _cost(facts: Facts) -> Tile:
    run = facts.run
    if not facts.shows_cost:
        return Tile("The cost", WITHHELD, "It would give away a member's own top-up. The workbook has it.")
    sentences = []
    if run.split.extra_rate.any():
        sentences.append(f"That is its worth at the {facts.conversion}. It is paid over time.")
    elif run.members_helped:
        sentences.append(f"It is paid at the {facts.conversion}.")
    if run.budget is not None and facts.has_groups:
        sentences.append(f"The budget is {facts.money(run.budget)}.")
    if against_the_target := _against_the_target(facts):
        sentences.append(against_the_target)
    return Tile("The cost", facts.money(run.total) if run.members_helped else "Nothing", " ".join(sentences))


def _against_the_target(facts: Facts) -> str | None:
    """A sentence on what more the target would take, if that can be said without giving anything away."""
    run = facts.run
    if not run.members_short:
        return f"Nobody needs more to reach {facts.target}."
    if run.budget_binds:
        to_the_target = run.top_ups_to(run.target)
        if not facts.hides(to_the_target):
            return f"The target of {facts.target} would cost {facts.cost(to_the_target)}."
    if gives_away(run.shortfall):
        return None
    return f"Members are left {facts.total(run.shortfall)} short of the target."


def _helped(facts: Facts) -> Tile:
    run = facts.run
    helped = run.members_helped
    if not helped:
        text = f"The scheme has {counted(run.member_count)}, and no top-up is paid."
        return Tile("Who is helped", "Nobody", text)
    text = "gets a top-up" if helped == 1 else "members get a top-up"
    if facts.shows_cost:
        text += f", worth {facts.money(run.total / helped)} on average"
    return Tile("Who is helped", f"{helped:,} of {run.member_count:,}", f"{text}.")


def _risk(facts: Facts) -> Tile:
    run = facts.run
    if not run.assumptions.fund_volatility:
        text = "Members carry the investment risk. This run takes the fund's return to be certain."
        return Tile("The main risk", "Markets", text)
    bad = percent(float(run.market_levels["bad"].mean()))
    middle = percent(float(run.market_levels["middle"].mean()))
    if not facts.has_groups or bad == middle:
        return Tile("The main risk", "Markets", "Members carry the investment risk until they retire.")
    return Tile(
        "The main risk",
        f"{bad}",
        f"of the {run.words.pension} is what members average in a bad market, which is 1 in 20. In a "
        f"middle one they average {middle}.",
    )


def rest(facts: Facts) -> Iterator[Block]:
    """What the first page has under its tiles."""
    run = facts.run
    fund = run.words.fund if run.assumptions.freezes else "new fund"
    text = (
        f"A member's level is their {fund} at retirement, as a share of the {run.words.pension}. Both are "
        "after tax."
    )
    if main_assumption := _main_assumption(facts):
        text += f" {main_assumption}"
    yield Text(text)
    if facts.has_groups:
        yield _chart(facts)
    else:
        yield Text(
            f"With fewer than {FEWEST_IN_A_GROUP} members, a chart or a study would give away someone's own "
            "figures. So this pack has none, and the workbook has them all."
        )
    notice = run.record.notice
    if queries := run.ledger.query_count:
        notice += f" The data has {queries:,} open {plural(queries, 'query')}."
    yield Text(notice, "notice")
    yield source("Summary", "Winners", "Risk", "Sensitivity") if facts.has_groups else source("Summary")


def _main_assumption(facts: Facts) -> str | None:
    """Two sentences on the rate that moves the cost most. The study is of fair top-ups, and not of bands."""
    if not (facts.has_groups and facts.shows_cost and facts.run.paying.has_common_level):
        return None
    move = facts.moves[0]
    if move.up.cost > move.down.cost:
        direction = "higher"
        dearer = move.up
    else:
        direction = "lower"
        dearer = move.down
    if facts.hides(dearer.top_up) or facts.money(dearer.cost) == facts.money(facts.run.total):
        return None
    return (
        f"Of the rates tested, “{DEFINITIONS[move.name].label}” moves the cost most. If it were a tenth "
        f"{direction}, the same level would cost {facts.money(dearer.cost)}."
    )


def _chart(facts: Facts) -> Dots:
    """The levels by age, before and after the top-ups if they make a difference that may be shown."""
    run = facts.run
    levels_before = run.levels_before()
    levels_after = run.levels_after()
    before = facts.means_by_age(levels_before)
    after = facts.means_by_age(levels_after)
    has_several_ages = len(before) > 1

    most_lifted = max(before, key=lambda ages: after[ages] - before[ages])
    if facts.shows_cost and percent(after[most_lifted]) != percent(before[most_lifted]):
        who = f"members aged {most_lifted.lower()} most:" if has_several_ages else "members"
        lift = f"from {percent(before[most_lifted])} to {percent(after[most_lifted])}"
        title = f"Top-ups lift {who} {lift} on average"
        return facts.levels_by_age(title, {"Without top-ups": levels_before, "With top-ups": levels_after})

    lowest = min(after, key=lambda ages: after[ages])
    opening = "Members average"
    if has_several_ages:
        opening = f"Members aged {lowest.lower()} have the lowest average level:"
    label = "With top-ups" if run.members_helped else "With no top-ups"
    return facts.levels_by_age(f"{opening} {percent(after[lowest])}", {label: levels_after})
