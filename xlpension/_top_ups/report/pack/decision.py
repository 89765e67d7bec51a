"""The first page, which can be read in a minute."""

from collections.abc import Iterator

from xlpension._base.plurals import counted, plural
from xlpension._base.quantity import short_percent
from xlpension._pdf.blocks import Block, Text, Tile
from xlpension._pdf.figures import at_least, in_odds, percent
from xlpension._top_ups.job.conclusions import chance_of_the_level, on_the_unaffected, what_the_money_is_for
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.job.take_up import TAKE_UP_SHEET
from xlpension._top_ups.report.pack import take_up
from xlpension._top_ups.report.pack.facts import WITHHELD, Facts, source
from xlpension._top_ups.report.studies.cost_risks import COST_RISKS_SHEET
from xlpension._top_ups.report.studies.groups import GROUPS_SHEET
from xlpension._top_ups.studies.privacy import FEWEST_IN_A_GROUP

# A chance that is under this comes after a "but".
_LIKELY = 0.75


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
    sentences = [opening]
    if run.members_affected:
        sentences.append(_outcome(facts))
    if unaffected := on_the_unaffected(run):
        sentences.append(unaffected)
    return Text(" ".join(sentences), "lead")


def _roughly(facts: Facts, amount: float) -> str:
    """The amount to three digits, with "about" before it unless that is exact."""
    is_exact = amount == float(f"{amount:.3g}") == round(amount)
    return facts.money(amount) if is_exact else f"about {facts.money(amount)}"


def _outcome(facts: Facts) -> str:
    """The level and the chance of it share a sentence, so that nobody can quote one without the other."""
    run = facts.run
    pension = run.words.pension
    # Among so few members, the level that a budget buys would give away their own figures.
    if run.budget_binds and not facts.has_groups:
        return f"The budget does not stretch to the target, which is {facts.target} of the {pension}."
    projected = "then projected" if run.members_helped else "projected"
    text = f"{_who_is(run)} {projected} to have at least {at_least(run.level)} of the {pension}"
    text += f"{_with_what_chance(run)}."
    if not run.paying.has_common_level and facts.has_groups:
        text += f" At the assumed return, the average level is {percent(facts.mean(run.levels_after()))}."
    return text


def _who_is(run: Run) -> str:
    """Those of the affected members who reach the level."""
    affected = run.members_affected
    some = affected - run.paying.members_under_level
    whom = "" if affected == run.member_count else f" whom the {run.assumptions.conversion} affects"
    if some == affected:
        return f"Every member{whom} is"
    if some <= 0:
        return f"No member{whom} is"
    return f"{some:,} of the {counted(affected)}{whom} {'is' if some == 1 else 'are'}"


def _with_what_chance(run: Run) -> str:
    if not run.assumptions.fund_volatility:
        return ", but only if the fund earns what is assumed"
    if run.confidence:
        markets = f"{short_percent(run.confidence)} of simulated markets"
        return f" in {markets}, a chance for each of {in_odds(run.confidence)}"
    chance = chance_of_the_level(run)
    link = "and" if chance.value >= _LIKELY or run.paying.members_under_level else "but"
    verb = "averages" if chance.members > 1 else "is"
    return f", {link} for {chance.whose} the chance of reaching that level {verb} {in_odds(chance.value)}"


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
        if facts.may_show(to_the_target):
            return f"The target of {facts.target} would cost {facts.total(to_the_target)}."
    shortfall = facts.shortfall(run.top_up, run.shortfall)
    return None if shortfall == WITHHELD else f"Members are left {shortfall} short of the target."


def _helped(facts: Facts) -> Tile:
    run = facts.run
    helped = run.members_helped
    if not helped:
        text = f"The scheme has {counted(run.member_count)}, and no top-up is paid."
        return Tile("Who is helped", "Nobody", text)
    text = f"{facts.those_affected} {'gets' if helped == 1 else 'get'} a top-up"
    if facts.shows_cost and facts.has_groups:
        text += f", worth {facts.money(run.total / helped)} on average"
    return Tile("Who is helped", f"{helped:,} of {run.members_affected:,}", f"{text}.")


def _risk(facts: Facts) -> Tile:
    run = facts.run
    if not run.assumptions.fund_volatility:
        text = "Members carry the investment risk. This run takes the fund's return to be certain."
        return Tile("The main risk", "Markets", text)
    in_general = Tile("The main risk", "Markets", "Members carry the investment risk until they retire.")
    if not facts.has_groups:
        return in_general
    bad = percent(facts.mean(run.market_levels["bad"]))
    middle = percent(facts.mean(run.market_levels["middle"]))
    if bad == middle:
        return in_general
    return Tile(
        "The main risk",
        f"{bad}",
        f"of the {run.words.pension} is what {facts.those_affected} average in a bad market, which is 1 in "
        f"20. In a middle one they average {middle}.",
    )


def rest(facts: Facts) -> Iterator[Block]:
    """What the first page has under its tiles."""
    run = facts.run
    fund = run.words.fund if run.assumptions.freezes else "new fund"
    yield Text(
        f"A member's level is their {fund} at retirement, as a share of the {run.words.pension}. Both are "
        "after tax."
    )
    if facts.has_groups and (
        sentences := [*_what_it_is_for(facts), *_largest_risk(facts), *take_up.in_brief(facts)]
    ):
        yield Text(" ".join(sentences))
    # The notice comes before the chart, so that it stays on the first page however full that is.
    yield Text(" ".join([run.record.notice, *_on_queries(run)]), "notice")
    if facts.has_groups:
        yield facts.by_age.before_and_after(facts.shows_cost)
    else:
        yield Text(
            f"With fewer than {FEWEST_IN_A_GROUP} {facts.those_affected}, a chart or a study would give away "
            "someone's own figures. So this pack has none, and the workbook has them all."
        )
    studies = ["Risk"]
    if facts.has_groups:
        on_take_up = [TAKE_UP_SHEET] if run.offer_terms.is_voluntary else []
        studies = ["Employer", *on_take_up, "Risk", COST_RISKS_SHEET, GROUPS_SHEET]
    yield source("Summary", *studies)


def _on_queries(run: Run) -> Iterator[str]:
    open_count = run.ledger.query_count
    accepted = run.ledger.accepted_count
    counts = []
    if open_count:
        counts.append(f"{open_count:,} open {plural(open_count, 'query')}")
    if accepted:
        counts.append(f"{accepted:,} accepted {plural(accepted, 'query')}")
    if counts:
        yield f"The data has {' and '.join(counts)}."


def _what_it_is_for(facts: Facts) -> Iterator[str]:
    run = facts.run
    if not (run.members_helped and facts.shows_cost):
        return
    past = run.studies.for_past_service
    if facts.may_show(past, run.top_up - past):
        yield what_the_money_is_for(run, facts.money)


def _largest_risk(facts: Facts) -> Iterator[str]:
    """A sentence on the move that raises the cost most. The study is of fair top-ups, and not of bands."""
    run = facts.run
    # With nobody helped, the few who are near the level would make every risk look small.
    if not (run.members_helped and facts.shows_cost and run.paying.has_common_level):
        return
    risk = run.studies.cost_risks[0]
    is_dearer = risk.cost > run.total and facts.money(risk.cost) != facts.money(run.total)
    if is_dearer and facts.may_show(risk.top_up):
        yield (
            f"The largest risk that was tested is “{risk.label}”. With it, the same level would cost "
            f"{facts.money(risk.cost)}."
        )
