"""The method of a run, in words for a reviewer."""

from xlpension._actuarial.mortality_assumptions import ADJUSTMENTS
from xlpension._top_ups.job.results import Run
from xlpension._top_ups.model.assumptions import DEFINITIONS, Assumptions
from xlpension._top_ups.model.retirement import buys_annuity

_SOURCE = (
    "The model is that of J. M. Nevin and J. Swart, ORiON 11, pp. 19-40. Numbers in brackets on the working "
    "sheets are that paper's equations. Its expression (2) prints the exponent n-1, and the rest of the "
    "paper has n+1. Here it is n + lead_years."
)
_LEVELS = (
    "A member's level is the fund after tax divided by the pension given up. The top-up that reaches a "
    "level is solved exactly and rounded to the nearest cent. A member already at or above the level gets "
    "none.",
    "With a budget, the level is the highest, up to the target, at which the rounded top-ups fit the budget.",
    "Only the fund's return is ever simulated. Death before retirement, early leaving and changes in tax law "
    "are not modelled.",
    "xlpension stored a result beside every formula. A spreadsheet replaces those when it recalculates, and "
    "the checks then compare its arithmetic with xlpension's.",
)


def method(run: Run) -> list[str]:
    assumptions = run.assumptions
    term = "for life" if assumptions.lives else "for a fixed term"
    if assumptions.lives and assumptions.spouse_share:
        term += ", and then in part to a spouse"
    pension = (
        "The pension given up is the gratuity plus the pension, after any tax. The pension is paid yearly in "
        f"advance {term}, and is discounted to the retirement date at the member's own return."
    )
    lives = [f"Life table: {assumptions.lives.source}{_adjusted(assumptions)}"] if assumptions.lives else []
    return [_SOURCE, pension, _fund(assumptions), *lives, *_LEVELS]


def _fund(assumptions: Assumptions) -> str:
    grown = "The fund is the transfer value, the top-up and future contributions, grown at the fund return"
    if assumptions.fund_fee:
        grown += " less the fee"
    if buys_annuity(assumptions):
        return (
            f"{grown}. All the cash allowed is taken, and taxed as a lump sum. The rest buys an annuity in "
            "the form of the pension, which is taxed and valued as the pension is. See the Tax tables sheet."
        )
    tax = "The transfer value and an allowance are free of tax; the rest is taxed at one rate."
    if assumptions.has_tables:
        tax = "It is taxed as a lump sum. See the Tax tables sheet."
    return f"{grown} and taken in cash at retirement. {tax}"


def _adjusted(assumptions: Assumptions) -> str:
    changes = [
        f"{name} of {DEFINITIONS[name].show(value)}"
        for name in ADJUSTMENTS
        if (value := getattr(assumptions, name)) != getattr(Assumptions, name)
    ]
    return f" It is adjusted by the {' and the '.join(changes)}." if changes else ""
