"""What the report and the pack both tell a board, so that neither leads it to a wrong conclusion.

Each document shows amounts in its own way, and so passes in a function that does.
"""

from collections.abc import Callable
from typing import NamedTuple

from xlpension._base.plurals import counted
from xlpension._base.quantity import short_percent
from xlpension._top_ups.job.view import RunView
from xlpension._top_ups.model.assumptions import Assumptions
from xlpension._top_ups.model.sharing import total
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.studies.confidence import CONFIDENCES
from xlpension._top_ups.studies.cost_risks import in_rougher_markets
from xlpension._top_ups.studies.employer import AT_FUND_RETURN

ShowMoney = Callable[[float], str]
# A level that is this close to 100% is short only by rounding.
_ALL_OF_IT = 0.99995
HELD_FIXED = (
    "Only the fund's return is simulated. Inflation and annuity rates are held fixed, so the true chances "
    "are likely to be a little lower. For one made-up fund, a separate calculation with both random found "
    "that a chance of 90% was 87%."
)
ON_THE_GLIDE_PATH = "The fund's own return is here the one before it moves in a member's last years."


class Chance(NamedTuple):
    """The chance of the level that a board should be told. It is the mean for so many `members`."""

    value: float
    whose: str
    members: int


def chance_of_the_level(run: RunView) -> Chance:
    """The chance for those whom the level is set for. Members who are well above it would flatter a mean."""
    chances = run.sharing.chance_of_those_in_need
    if chances.size:
        return Chance(float(chances.mean()), "members who need a top-up", chances.size)
    return Chance(float(run.chance.min()), "the member who is least sure of it", 1)


def on_the_unaffected(run: RunView) -> str:
    """A sentence on the members for whom a freeze changes nothing. It is empty if there are none."""
    is_unaffected = ~run.is_affected
    if not is_unaffected.any():
        return ""
    is_deferred = run.members.is_deferred
    reasons = []
    if (is_unaffected & is_deferred).any():
        reasons.append("already left")
    if (is_unaffected & ~is_deferred).any():
        reasons.append("no service to come")
    count = run.member_count - run.members_affected
    have = "has" if count == 1 else "have"
    because = " or ".join(f"{have} {reason}" for reason in reasons)
    return f"Nothing changes for {counted(count)} who {because}."


# The employer's saving.


def _rate(rate: float) -> str:
    """A rate to two decimals at most, since a return after its fee is seldom a round figure."""
    return short_percent(round(rate, 4))


def rates_differ(assumptions: Assumptions) -> bool:
    """Whether the valuation rate and the fund's return after its fee differ, as a reader sees them."""
    return _rate(assumptions.valuation_discount) != _rate(assumptions.net_return)


def the_two_rates(assumptions: Assumptions) -> tuple[str, str]:
    """The valuation rate and the fund's return, each in words."""
    after_fees = " after fees" if assumptions.fund_fee else ""
    return (
        f"the valuation rate of {_rate(assumptions.valuation_discount)}",
        f"the fund's own return of {_rate(assumptions.net_return)}{after_fees}",
    )


def saving_at_both_rates(run: RunView, money: ShowMoney, name: str = "saving") -> str:
    """The words of `at_both_rates`, for the employer's saving that has this `name`."""
    totals = run.studies.employer_cost.totals
    return at_both_rates(run.assumptions, money, totals[name], totals[AT_FUND_RETURN[name]])


def at_both_rates(assumptions: Assumptions, money: ShowMoney, saving: float, like_for_like: float) -> str:
    """Such as "R 9 less at the valuation rate of 8%, but R 2 more at the fund's own return of 9%"."""

    def less_or_more(saving: float) -> str:
        return f"{money(abs(saving))} {'less' if saving >= 0 else 'more'}"

    valuation_rate, fund_return = the_two_rates(assumptions)
    first = f"{less_or_more(saving)} at {valuation_rate}"
    if not rates_differ(assumptions):
        return f"{first}, which is also the fund's own return"
    link = "and" if (saving >= 0) == (like_for_like >= 0) else "but"
    return f"{first}, {link} {less_or_more(like_for_like)} at {fund_return}"


def on_the_difference(run: RunView) -> str:
    """A sentence on what the gap between the two savings is. It is empty if the rates are the same."""
    assumptions = run.assumptions
    if not rates_differ(assumptions):
        return ""
    if assumptions.net_return < assumptions.valuation_discount:
        return "The valuation rate is more than the fund is assumed to earn. Members still carry the risk."
    totals = run.studies.employer_cost.totals
    if totals["saving"] > totals["saving_at_fund_return"]:
        return "The difference is risk handed to the members, whose funds must earn the higher rate."
    return "Members' funds must earn the higher rate, and that risk is handed to them."


def on_whose_loss(run: RunView) -> str:
    """A sentence for a run that saves money while some member loses. It is empty for any other."""
    totals = run.studies.employer_cost.totals
    saves = max(totals["saving"], totals["saving_at_fund_return"]) > 0
    if not saves or run.levels_after().min() >= _ALL_OF_IT:
        return ""
    return f"Part of any saving is the members' loss, since some get less than the {run.words.pension}."


def on_earning_the_valuation_rate(run: RunView, cost: str) -> str:
    """A sentence that gives the `cost` of the same level, if the fund earned the valuation rate."""
    assumptions = run.assumptions
    only = "only " if assumptions.valuation_discount < assumptions.net_return else ""
    level = "the same level" if run.paying.has_common_level else "the level that fair lump sums reach"
    return (
        f"If the fund earned {only}{_rate(assumptions.valuation_discount)} a year after fees, "
        f"{level} would cost {cost} in top-ups."
    )


# What the top-ups are for.


def what_the_money_is_for(run: RunView, money: ShowMoney) -> str:
    """A sentence that splits the cost into low transfer values and future benefits."""
    past = total(run.studies.for_past_service)
    rest = round(run.total - past, 2)
    low_values = "transfer values that are below the value of the benefit earned so far"
    replaces = "replaces future benefits"
    if run.is_simulated:
        replaces += " or allows for bad markets"
    if run.assumptions.freezes:
        return f"Members keep the benefit earned so far, so all of the cost {replaces}."
    if not past:
        return f"None of the cost makes up {low_values}. All of it {replaces}."
    if not rest:
        return f"All of the cost makes up {low_values}. None is left to replace future benefits."
    return f"Of the cost, {money(past)} makes up {low_values}, and {money(rest)} {replaces}."


def purposes(run: RunView) -> tuple[str, str]:
    """The labels of the two parts of that split, for a table."""
    margin = ", or allowing for bad markets" if run.is_simulated else ""
    return "Making up low transfer values", f"Replacing future benefits{margin}"


def on_past_and_future(run: RunView) -> str:
    """What each part of that split is."""
    assumptions = run.assumptions
    future = "pay rises" if assumptions.service_counted == "past" else "service and pay rises"
    others = ["any difference in tax"]
    if run.has_limits or not run.paying.has_common_level:
        others.append("anything that is paid beyond a member's need")
    return (
        "A transfer value is low if it is under the benefit that the member would keep on leaving now, "
        f"valued before tax at {short_percent(assumptions.transfer_discount)}. The second part is all the "
        f"rest of the cost. Beside future {future}, it includes {' and '.join(others)}."
    )


# The risks to the cost.


def on_the_moves(assumptions: Assumptions) -> str:
    """How to read the ranking of risks, and which of them cannot apply."""
    text = (
        "The moves are judged to be about equally likely, and are not worst cases. Each could also go the "
        "other way. Once the top-ups are fixed, it is the members who bear them. Those above the level "
        "lose too, which counts here only once they fall below it."
    )
    if not buys_annuity(assumptions):
        text += " The fund is all taken as cash here, so the price of annuities does not enter."
    if assumptions.transfer_basis != "given" and not assumptions.freezes:
        text += " Transfer values are worked out again for each move."
    return text


def on_volatility(run: RunView, rougher_cost: str, cost: str) -> str:
    """What a higher volatility does to the cost of being surest, given that cost with it and as run."""
    as_run = run.assumptions
    return (
        f"With a volatility of {short_percent(in_rougher_markets(as_run).fund_volatility)} in place of "
        f"{short_percent(as_run.fund_volatility)}, a chance of {short_percent(max(CONFIDENCES))} of the "
        f"{run.paying.level_noun} would cost {rougher_cost}, and not {cost}."
    )
