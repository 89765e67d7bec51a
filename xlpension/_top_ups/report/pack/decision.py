"""The first page, which can be read in a minute."""

from collections.abc import Iterator

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Block, Dots, Text, Tile
from xlpension._pdf.figures import at_least, percent
from xlpension._top_ups.model.assumptions import DEFINITIONS
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, source
from xlpension._top_ups.report.pack.privacy import FEWEST_IN_A_GROUP, gives_away


def asked(facts: Facts) -> Text:
    sharing = facts.sharing
    kind = "top-ups by age band" if facts.is_banded else "top-ups"
    cost = f" worth {_about(facts, sharing.total)}" if facts.shows_cost else ", as the workbook lists them"
    opening = (
        f"The board is asked to approve {kind}{cost}."
        if sharing.helped
        else f"The board is asked to note that the {facts.when} is to have no top-ups."
    )
    return Text(f"{opening} {_outcome(facts)}", "lead")


def _about(facts: Facts, amount: float) -> str:
    is_round = amount == float(f"{amount:.3g}") == round(amount)
    return "about " * (not is_round) + facts.money(amount)


def _outcome(facts: Facts) -> str:
    sharing, confidence = facts.sharing, facts.sharing.comparison.confidence
    aim = (
        f"of the {facts.run.words.pension}"
        + f", in {short_percent(confidence or 0)} of simulated markets" * bool(confidence)
    )
    if not facts.has_groups and sharing.budget_binds and not facts.is_banded:
        return f"The budget does not stretch to the target, which is {facts.target} {aim}."
    level = facts.target if facts.is_banded else at_least(sharing.level)
    short = sharing.members_short if facts.is_banded else sharing.short_of_level
    reach = facts.count - short
    some = f"{reach:,} of the {counted(facts.count)} {'is' if reach == 1 else 'are'}"
    who = {0: "No member is", facts.count: "Every member is"}.get(reach, some)
    return f"{who} {'then ' * bool(sharing.helped)}projected to have at least {level} {aim}."


def tiles(facts: Facts) -> list[Tile]:
    return [_cost(facts), _helped(facts), _risk(facts)]


def _cost(facts: Facts) -> Tile:
    sharing = facts.sharing
    if not facts.shows_cost:
        return Tile("The cost", WITHHELD, "It would give away a member's own top-up. The workbook has it.")
    said = []
    if sharing.split.extra_rate.any():
        said.append(f"That is its worth at the {facts.when}. It is paid over time.")
    elif sharing.helped:
        said.append(f"It is paid at the {facts.when}.")
    if sharing.budget is not None and facts.has_groups:
        said.append(f"The budget is {facts.money(sharing.budget)}.")
    if not sharing.members_short:
        said.append(f"Nobody needs more to reach {facts.target}.")
    elif sharing.budget_binds and not facts.hides(in_full := sharing.comparison.cents(sharing.target) / 100):
        said.append(f"The target of {facts.target} would cost {facts.cost(in_full)}.")
    elif not gives_away(sharing.shortfall):
        said.append(f"Members are left {facts.total(sharing.shortfall)} short of the target.")
    return Tile("The cost", facts.money(sharing.total) if sharing.helped else "Nothing", " ".join(said))


def _helped(facts: Facts) -> Tile:
    helped = facts.sharing.helped
    if not helped:
        return Tile(
            "Who is helped", "Nobody", f"The scheme has {counted(facts.count)}, and no top-up is paid."
        )
    mean = f", worth {facts.money(facts.sharing.total / helped)} on average" * facts.shows_cost
    who = "gets" if helped == 1 else "members get"
    return Tile("Who is helped", f"{helped:,} of {facts.count:,}", f"{who} a top-up{mean}.")


def _risk(facts: Facts) -> Tile:
    bad, middle, _ = (float(each.mean()) for each in facts.sharing.market_levels.values())
    if not facts.assumptions.fund_volatility:
        said = "Members carry the investment risk. This run takes the fund's return to be certain."
        return Tile("The main risk", "Markets", said)
    if not facts.has_groups or percent(bad) == percent(middle):
        return Tile("The main risk", "Markets", "Members carry the investment risk until they retire.")
    return Tile(
        "The main risk",
        f"{percent(bad)}",
        f"of the {facts.run.words.pension} is what members average in a bad market, which is 1 in 20. In a "
        f"middle one they average {percent(middle)}.",
    )


def rest(facts: Facts) -> Iterator[Block]:
    run = facts.run
    fund = run.words.fund if facts.assumptions.freezes else "new fund"
    level = f"A member's level is their {fund} at retirement, as a share of the {run.words.pension}."
    yield Text(f"{level} Both are after tax. {_main_assumption(facts)}".strip())
    if facts.has_groups:
        yield _chart(facts)
    else:
        yield Text(
            f"With fewer than {FEWEST_IN_A_GROUP} members, a chart or a study would give away someone's own "
            "figures. So this pack has none, and the workbook has them all."
        )
    queries = run.roster.table.ledger.query_count
    doubt = f" The data has {queries:,} open quer{'y' if queries == 1 else 'ies'}." * bool(queries)
    yield Text(f"{run.record.notice}{doubt}", "notice")
    yield source("Summary", *["Winners", "Risk", "Sensitivity"] * facts.has_groups)


def _main_assumption(facts: Facts) -> str:
    if not (facts.has_groups and facts.shows_cost) or facts.is_banded:
        return ""
    move = facts.moves[0]
    side, worst = max((("lower", move.down), ("higher", move.up)), key=lambda each: each[1].cost)
    if facts.hides(worst.top_up) or facts.money(worst.cost) == facts.money(facts.sharing.total):
        return ""
    return (
        f"Of the rates tested, “{DEFINITIONS[move.name].label}” moves the cost most. If it were a tenth "
        f"{side}, the same level would cost {facts.money(worst.cost)}."
    )


def _chart(facts: Facts) -> Dots:
    without, paid = (facts.sharing.comparison.level_with(each) for each in (0.0, facts.sharing.top_up))
    before, after = facts.means_by_age(without), facts.means_by_age(paid)
    age, has_ages = max(before, key=lambda each: after[each] - before[each]), len(before) > 1
    if facts.shows_cost and percent(after[age]) != percent(before[age]):
        who = f"members aged {age.lower()} most:" if has_ages else "members"
        title = f"Top-ups lift {who} from {percent(before[age])} to {percent(after[age])} on average"
        return facts.levels_by_age(title, {"Without top-ups": without, "With top-ups": paid})
    age = min(after, key=after.__getitem__)
    lowest = f"Members aged {age.lower()} have the lowest average level:" if has_ages else "Members average"
    label = "With top-ups" if facts.sharing.helped else "With no top-ups"
    return facts.levels_by_age(f"{lowest} {percent(after[age])}", {label: paid})
