"""The method of a run, in words for a reviewer."""

from collections.abc import Iterator

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import AGE_BANDS, DEFINITIONS, Assumptions
from xlpension._top_ups.model.tax_in_retirement import buys_annuity
from xlpension._top_ups.model.words import how_often, in_a_list

_SOURCE = (
    "The model is that of J. M. Nevin and J. Swart, ORiON 11, pp. 19-40. Numbers in brackets on the working "
    "sheets are that paper's equations. Its expression (2) prints the exponent n-1, and the rest of the "
    "paper has n+1. Here it is n + lead_years."
)
_LEVEL = "A member's level is the {words.fund} after tax divided by the {words.pension}. "
_LIMITS = (
    "Only the fund's return is ever simulated. The top-ups do not allow for death before retirement, "
    "{leaving} or changes in tax law.",
    "xlpension stored a result beside every formula. A spreadsheet replaces those when it recalculates, and "
    "the checks then compare its arithmetic with xlpension's.",
)


def method(run: Run) -> list[str]:
    assumptions = run.assumptions
    term = "for life" if assumptions.life_tables else "for a fixed term"
    if assumptions.life_tables and assumptions.spouse_share:
        term += ", and then in part to a spouse"
    pension = (
        f"The {run.words.pension} is the gratuity plus the pension, after any tax. The pension is paid "
        f"{how_often(assumptions)} in advance {term}, and is discounted to the retirement date at the "
        "member's own return."
    )
    lives = (
        [f"Life table: {assumptions.life_tables.source}{_adjusted(assumptions)}"]
        if assumptions.life_tables
        else []
    )
    rules = [f"Rules in force: {'; '.join(run.rules)}. A Trace sheet shows them year by year."] * bool(
        run.rules
    )
    leaving = "early leaving" if assumptions.leaving_after is None else "leaving at any other time"
    rest = (each.format(words=run.words, leaving=leaving) for each in (*_sharing(assumptions), *_LIMITS))
    return [_SOURCE, pension, _fund(assumptions), *rules, *lives, *rest]


def _sharing(assumptions: Assumptions) -> Iterator[str]:
    then = (
        "It is then held between the floor and the cap."
        if assumptions.has_limits
        else "A member already at or above the level gets none."
    )
    solved = "The top-up that reaches a level is solved exactly and rounded to the nearest cent."
    if assumptions.pay_as == AGE_BANDS:
        yield f"{_LEVEL}{solved} A member's shortfall is that top-up to the target, less the one paid."
        yield "Each member's top-up is their band's share of pay, held between any floor and cap."
    else:
        yield f"{_LEVEL}{solved} {then}"
        yield (
            "With a budget, the level is the highest, up to the target, at which the rounded top-ups fit "
            "the budget."
        )
    if assumptions.pays_over_time:
        yield (
            "Extra contributions are paid monthly, like the usual ones. A top-up is the lump sum at the "
            "transfer that has the same effect on the fund at its assumed return."
        )


def _fund(assumptions: Assumptions) -> str:
    paid_in = ["the transfer value"] * (not assumptions.freezes) + ["the top-up"]
    paid_in += ["future contributions"] * (assumptions.service_counted == "all")
    grown = f"The fund is {in_a_list(paid_in)}, grown at the fund return"
    if assumptions.freezes:
        grown = f"The frozen benefit is kept, and is taxed together with the fund. {grown}"
    if assumptions.fund_fee:
        grown += " less the fee"
    if buys_annuity(assumptions):
        return (
            f"{grown}. All the cash allowed is taken, and taxed as a lump sum. The rest buys an annuity in "
            "the form of the pension, which is taxed and valued as the pension is. See the Tax tables sheet."
        )
    free = "An allowance is" if assumptions.freezes else "The transfer value and an allowance are"
    tax = f"{free} free of tax; the rest is taxed at one rate."
    if assumptions.has_tax_tables:
        tax = "It is taxed as a lump sum. See the Tax tables sheet."
    return f"{grown} and taken in cash at retirement. {tax}"


def _adjusted(assumptions: Assumptions) -> str:
    changes = [
        f"{name} of {DEFINITIONS[name].show(value)}"
        for name in ADJUSTMENTS
        if (value := getattr(assumptions, name)) != getattr(Assumptions, name)
    ]
    return f" It is adjusted by the {' and the '.join(changes)}." if changes else ""
