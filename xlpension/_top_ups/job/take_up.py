"""What the report and the pack both say of take-up.

A run is taken to be voluntary unless it says otherwise, so the words must be true where nobody has said.
"""

from collections.abc import Iterator

from xlpension._base.plurals import counted
from xlpension._top_ups.job import conclusions
from xlpension._top_ups.job.conclusions import ShowMoney
from xlpension._top_ups.job.view import RunView
from xlpension._top_ups.studies.employer import AT_FUND_RETURN
from xlpension._top_ups.studies.take_up import AHEAD, EVERYONE, GAINERS, NOBODY, Amount

TAKE_UP_SHEET = "Take-up"
TAKE_UP_TITLE = "Take-up, if members may choose"
WHO_ACCEPTS = {
    NOBODY: "Nobody",
    EVERYONE: "Everyone",
    GAINERS: "Only those who gain",
    AHEAD: "Only those above 100%",
}
# The label of each of the study's amounts.
LABELS = {
    "top_ups": "Top-ups",
    "liability": "Liability that remains",
    "transfer_values": "Transfer values paid out",
    "future_service": "Old scheme's future service",
    "fund_contributions": "New fund's contributions",
    "whole_cost": "The whole cost",
    "saving": "Saving",
    "saving_at_fund_return": "Saving, at the fund's return",
    "own_saving": "Saving without what members pay",
    "own_saving_at_fund_return": "The same, at the fund's return",
    "as_budgeted": "Top-ups, as the first page values them",
}
NO_FORECAST = (
    "This is one way in which members could select against the employer. It is not a forecast, and the cost "
    "could be higher or lower than any of these. Members also weigh the risk, their health and their plans "
    "to leave, and some do not reply."
)


def rows(run: RunView) -> dict[str, Amount]:
    """The amounts to show, by their names. One that would only repeat another is left out."""
    repeats: list[str] = []
    if not conclusions.rates_differ(run.assumptions):
        repeats += AT_FUND_RETURN.values()
    if not run.paying.is_over_time:
        repeats.append("as_budgeted")
    return {name: amount for name, amount in run.studies.take_up.amounts.items() if name not in repeats}


def who_gains(run: RunView) -> str:
    """A sentence that counts the members who gain. It has no amount, so the pack can always give it."""
    study = run.studies.take_up
    gainers = study.accepting(GAINERS)
    even = study.breaking_even
    ending = ""
    if not gainers:
        who = "none gains"
    elif study.declining(GAINERS):
        who = f"only {gainers:,} of {run.members_affected:,} {'gains' if gainers == 1 else 'gain'}"
    elif even:
        who = "none loses"
        ending = f", but {even:,} only {'breaks' if even == 1 else 'break'} even"
    else:
        who = "all gain"
    return f"If members may choose, {who} at the assumed return{ending}."


def left_with_the_employer(run: RunView) -> str:
    """The name of the amount to set against lower top-ups. Under a freeze, most liability stays anyway."""
    return "future_service" if run.assumptions.freezes else "liability"


def if_they_decline(run: RunView, case: str, money: ShowMoney) -> str:
    """The sentence that follows, for a case in which some decline. It never gives the lower top-ups alone."""
    study = run.studies.take_up
    if not study.accepting(case):
        who = "all"
    elif case == GAINERS:
        who = "the rest"
    else:
        who = "they"
    top_ups = study.total("as_budgeted", case)
    paid = f"the top-ups cost {money(top_ups)}" if top_ups else "no top-up is paid"
    left = money(study.total(left_with_the_employer(run), case))
    if run.assumptions.freezes:
        return f"If {who} decline, {paid}, but they go on to earn benefits worth {left} in the old scheme."
    return f"If {who} decline, {paid}, but the old scheme keeps a liability of {left}."


def against_everyone(run: RunView, case: str, money: ShowMoney) -> str:
    """The sentence after that, on what their declining does to the whole cost."""
    study = run.studies.take_up
    saving, like_for_like = (
        study.total(name, case) - study.total(name, EVERYONE) for name in ("saving", "saving_at_fund_return")
    )
    change = conclusions.at_both_rates(run.assumptions, money, saving, like_for_like)
    return f"Against everyone accepting, the whole cost is then {change}."


def what_the_cases_are(run: RunView) -> str:
    """What it is to gain, how those who only break even are counted, and what it is to decline."""
    sentences = [
        "A member gains if, at the assumed return, their top-up leaves them with at least 100% of the "
        f"{run.words.pension}."
    ]
    if even := run.studies.take_up.breaking_even:
        sentences.append(
            f"That includes {counted(even)} at just 100%, who only break even, and may well decline."
        )
    if run.is_simulated:
        sentences.append("The top-ups were set in simulated markets, but this test does not use those.")
    if run.assumptions.service_counted == "past":
        sentences.append("In this run, the test counts past service alone.")
    sentences.append("A member who declines gets no top-up, and stays in the old scheme as it is.")
    if run.assumptions.freezes:
        sentences.append("The frozen benefits of those who accept remain a liability too.")
    return " ".join(sentences)


def notes(run: RunView) -> Iterator[str]:
    """How to read the table of cases."""
    valuation_rate, _ = conclusions.the_two_rates(run.assumptions)
    yield (
        f"Amounts are values at the {run.assumptions.conversion}, at {valuation_rate} unless they say "
        "otherwise. The liability is for past service, and no assets are set against it. A saving is against "
        "keeping the old scheme, and a negative one is a further cost. The whole cost includes what members "
        "pay themselves. It leaves out the old scheme's expenses, which go on while anyone has a benefit in "
        "it. A top-up that is declined is not shared out again."
    )
    if unaffected := conclusions.on_the_unaffected(run):
        yield f"{unaffected} Their benefits are in the liability, but they are in neither count."
    yield "If no member may stay in the old scheme as it is, set voluntary_offer to no to leave this out."
